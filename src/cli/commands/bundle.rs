use std::path::PathBuf;
use std::{env, fs};

use clap::Args;

use super::grade::read_sheet;
use crate::base::{Error, Result};
use crate::cli::diagnostics;
use crate::cli::output::Output;
use crate::course::check::Feedback;
use crate::course::grading::bundle::{self, Linking, STATIC_BUILD};
use crate::course::grading::page::Renderer;
use crate::course::grading::results::Platform;
use crate::render::{Extent, Format, Options};

const EXAMPLES: &str = "Examples:
  hence bundle sheet.toml --platform gradescope --binary static/hence -o autograder.zip
  hence bundle exam/key.toml --platform prairielearn --feedback none -o question.zip";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Bundle {
    /// The sheet, or the key that `exam` wrote
    sheet: PathBuf,
    /// The platform that will run it
    #[arg(long)]
    platform: Platform,
    /// A static hence for Linux on x86-64; by default this one
    #[arg(long, value_name = "FILE")]
    binary: Option<PathBuf>,
    /// How much students are told; full gives away the solution to whoever submits again
    #[arg(long, value_name = "LEVEL", default_value = "locate")]
    feedback: Feedback,
}

impl Bundle {
    pub fn run(&self, output: &Output) -> Result<()> {
        if output.path.is_none() {
            return Err(Error::unusable("a bundle is a zip file")
                .note("name it, as in `-o autograder.zip`"));
        }
        let sheet = read_sheet(&self.sheet)?;
        let options = Options { colour: false, ..output.options(Format::Text, Extent::Body)? };
        let (platform, feedback, binary) = (self.platform, self.feedback, self.binary(output)?);
        let bundle = bundle::Bundle { sheet: &sheet, platform, feedback, binary };
        output.write(&bundle.zip(&Renderer::new(options, output.is_ascii())?)?)
    }

    fn binary(&self, output: &Output) -> Result<Vec<u8>> {
        let path = self.binary.clone().or(env::current_exe().ok()).unwrap_or_default();
        let name = path.display();
        let is_file = fs::metadata(&path).is_ok_and(|it| it.is_file());
        let binary = is_file.then(|| fs::read(&path).ok()).flatten();
        let binary =
            binary.ok_or_else(|| Error::unusable(format!("cannot read the file {name}")))?;
        let advised = |message: String| {
            Error::unusable(message)
                .note(format!("on Linux, in the source of hence, run\n{STATIC_BUILD}"))
                .note("then give `--binary target/x86_64-unknown-linux-gnu/release/hence`")
        };
        match bundle::linking(&binary) {
            None => return Err(advised(format!("{name} is not a program for Linux on x86-64"))),
            Some(Linking::Dynamic) => {
                let warning = format!(
                    "{name} is not static: it will not start where the C library is older than here"
                );
                diagnostics::warn(&advised(warning), output);
            }
            Some(Linking::Static) => {}
        }
        Ok(binary)
    }
}
