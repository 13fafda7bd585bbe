//! PDF and SVG, through the embedded Typst and its fonts. Touches neither files nor the network,
//! and stamps no time on its output.

#[cfg(feature = "pdf")]
mod world;

use std::io;
use std::ops::Range;

use crate::base::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Pdf,
    /// All the pages in one picture, each under the one before.
    Svg,
}

/// A file that a document imports, includes or shows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct File {
    /// As `preview/cetz/0.4.0`. None for the project's own files.
    pub package: Option<String>,
    /// From the root of the project or the package, which it cannot leave.
    pub path: String,
}

/// A user's document, and what it may ask for.
#[cfg_attr(not(feature = "pdf"), expect(dead_code))]
pub struct Project<'a> {
    /// Where the document is, from the root of the project.
    pub path: &'a str,
    pub text: &'a str,
    pub read: &'a (dyn Fn(&File) -> io::Result<Vec<u8>> + Sync),
    /// Seconds since 1970, for a document that prints the date.
    pub now: Option<i64>,
}

/// An error or a warning of Typst's.
pub struct Problem {
    pub message: String,
    pub hints: Vec<String>,
    /// Where it arose, then the calls and imports that led there. The ranges count bytes.
    pub places: Vec<(File, Range<usize>)>,
}

pub struct Typeset {
    /// The output, or the first error.
    pub bytes: Result<Vec<u8>, Problem>,
    pub warnings: Vec<Problem>,
}

/// The pages of a document, kept so that several can be bound into one PDF.
pub struct Pages(#[cfg(feature = "pdf")] typst_layout::PagedDocument);

/// Whether this build can make PDF and SVG.
pub const IS_BUILT_IN: bool = cfg!(feature = "pdf");

/// Typesets a document of our own making, which needs no other file.
pub fn typeset(text: &str, target: Target) -> Result<Vec<u8>> {
    alone(text, |project| Ok(typeset_project(project, target)?.bytes))
}

fn alone<T>(text: &str, work: impl FnOnce(&Project) -> Result<Result<T, Problem>>) -> Result<T> {
    let read = |_: &File| Err(io::ErrorKind::NotFound.into());
    work(&Project { path: "document.typ", text, read: &read, now: None })?.map_err(|problem| {
        Error::unusable(format!("Typst cannot typeset the document: {}", problem.message))
            .note("`-f typst --standalone` prints its source")
    })
}

#[cfg(feature = "pdf")]
pub fn typeset_project(project: &Project, target: Target) -> Result<Typeset> {
    world::typeset(project, target)
}

#[cfg(not(feature = "pdf"))]
pub fn typeset_project(_: &Project, target: Target) -> Result<Typeset> {
    Err(without_typst(target))
}

#[cfg(feature = "pdf")]
pub use world::has_letter;

/// Another Typst will set the document, with fonts that we do not know.
#[cfg(not(feature = "pdf"))]
pub fn has_letter(_: char) -> bool {
    true
}

#[cfg(feature = "pdf")]
impl Pages {
    pub fn of(text: &str) -> Result<Pages> {
        alone(text, world::pages).map(|document| Pages(world::for_printer(&document)))
    }

    /// One PDF, in which each document starts on a sheet of its own if both sides are printed.
    pub fn bind(all: &[Pages]) -> Result<Vec<u8>> {
        world::bind(&all.iter().map(|pages| &pages.0).collect::<Vec<_>>())
    }
}

#[cfg(not(feature = "pdf"))]
impl Pages {
    pub fn of(_: &str) -> Result<Pages> {
        Err(without_typst(Target::Pdf))
    }

    pub fn bind(_: &[Pages]) -> Result<Vec<u8>> {
        Err(without_typst(Target::Pdf))
    }
}

#[cfg(not(feature = "pdf"))]
fn without_typst(target: Target) -> Error {
    let format = if target == Target::Pdf { "PDF" } else { "SVG" };
    Error::unusable(format!("this hence was built without Typst, so it cannot make {format}"))
        .note("build it with the feature `pdf`, or write a .typ file and run `typst compile` on it")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[cfg(feature = "pdf")]
    fn the_same_source_gives_the_same_bytes() {
        for (target, start) in [(Target::Pdf, "%PDF"), (Target::Svg, "<svg")] {
            let bytes = typeset("$lambda x. x$", target).unwrap();
            assert!(bytes.starts_with(start.as_bytes()));
            assert_eq!(bytes, typeset("$lambda x. x$", target).unwrap());
            assert!(!String::from_utf8_lossy(&bytes).contains("CreationDate"));
        }
    }

    #[test]
    #[cfg(not(feature = "pdf"))]
    fn a_build_without_typst_says_so() {
        assert!(typeset("x", Target::Pdf).unwrap_err().message.contains("without Typst"));
    }
}
