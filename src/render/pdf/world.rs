//! A [`Project`] as the Typst compiler sees it.

use std::io;
use std::sync::{LazyLock, Mutex, PoisonError};

use rustc_hash::FxHashMap;
use typst::diag::{FileError, FileResult, SourceDiagnostic};
use typst::foundations::{Bytes, Datetime, Duration};
use typst::layout::{Abs, Frame, FrameItem};
use typst::model::{Destination, Document};
use typst::syntax::{DiagSpan, FileId, RootedPath, Source, VirtualPath, VirtualRoot};
use typst::text::{Font, FontBook};
use typst::utils::LazyHash;
use typst::{Library, LibraryExt, WorldExt};
use typst_layout::{Page, PagedDocument};
use typst_pdf::PdfOptions;

use super::{File, Problem, Project, Target, Typeset};
use crate::base::{Error, Result};

static LIBRARY: LazyLock<LazyHash<Library>> = LazyLock::new(|| LazyHash::new(Library::default()));
static FONTS: LazyLock<Vec<Font>> =
    LazyLock::new(|| typst_assets::fonts().flat_map(|font| Font::iter(Bytes::new(font))).collect());
static BOOK: LazyLock<LazyHash<FontBook>> =
    LazyLock::new(|| LazyHash::new(FontBook::from_fonts(FONTS.iter())));

pub fn has_letter(letter: char) -> bool {
    letter.is_ascii() || FONTS.iter().any(|font| font.info().coverage.contains(letter as u32))
}

pub fn typeset(project: &Project, target: Target) -> Result<Typeset> {
    let world = World::new(project)?;
    let compiled = typst::compile::<PagedDocument>(&world);
    let bytes = compiled.output.and_then(|document| match target {
        Target::Pdf => typst_pdf::pdf(&document, &Default::default()),
        Target::Svg => {
            Ok(typst_svg::svg_merged(&document, &Default::default(), Abs::zero()).into())
        }
    });
    // Typst remembers its work, which would pile up over a long `--watch`.
    typst::comemo::evict(10);
    Ok(Typeset {
        bytes: bytes.map_err(|errors| world.problem(&errors[0])),
        warnings: compiled.warnings.iter().map(|warning| world.problem(warning)).collect(),
    })
}

pub fn pages(project: &Project) -> Result<Result<PagedDocument, Problem>> {
    let world = World::new(project)?;
    let compiled = typst::compile::<PagedDocument>(&world);
    typst::comemo::evict(2);
    Ok(compiled.output.map_err(|errors| world.problem(&errors[0])))
}

/// Only the ink. Tags hold the whole source of each formula, which is most of a page's memory.
pub fn for_printer(document: &PagedDocument) -> PagedDocument {
    fn strip(frame: &mut Frame) {
        frame.retain(|item| {
            if let FrameItem::Group(group) = item {
                strip(&mut group.frame);
            }
            // A link within a document leads to a tag.
            !matches!(item, FrameItem::Tag(_) | FrameItem::Link(Destination::Location(_), _))
        });
    }
    let mut pages = document.pages().to_vec();
    pages.iter_mut().for_each(|page| strip(&mut page.frame));
    PagedDocument::new(pages.into(), document.info().clone())
}

pub fn bind(documents: &[&PagedDocument]) -> Result<Vec<u8>> {
    let mut pages: Vec<Page> = Vec::new();
    for document in documents {
        if let Some(last) = pages.last().filter(|_| pages.len() % 2 == 1) {
            pages.push(Page { frame: Frame::hard(last.frame.size()), ..last.clone() });
        }
        pages.extend_from_slice(document.pages());
    }
    let info = documents.first().map(|first| first.info().clone()).unwrap_or_default();
    // Tags describe the structure of one document, and are of no use to a printer.
    let options = PdfOptions { tagged: false, ..PdfOptions::default() };
    typst_pdf::pdf(&PagedDocument::new(pages.into(), info), &options).map_err(|errors| {
        Error::unusable(format!("Typst cannot write the PDF: {}", errors[0].message))
    })
}

struct World<'a> {
    project: &'a Project<'a>,
    main: FileId,
    // Typst asks for a file many times, and must get the same answer each time.
    files: Mutex<FxHashMap<FileId, FileResult<Bytes>>>,
    sources: Mutex<FxHashMap<FileId, FileResult<Source>>>,
}

impl<'a> World<'a> {
    fn new(project: &'a Project<'a>) -> Result<World<'a>> {
        let path = VirtualPath::new(project.path).map_err(|_| {
            Error::unusable(format!("Typst cannot use the file name {}", project.path))
        })?;
        let main = RootedPath::new(VirtualRoot::Project, path).intern();
        let files = [(main, Ok(Bytes::from_string(project.text.to_string())))];
        let files = Mutex::new(files.into_iter().collect());
        Ok(World { project, main, files, sources: Mutex::default() })
    }

    fn problem(&self, diagnostic: &SourceDiagnostic) -> Problem {
        let callers = diagnostic.trace.iter().map(|point| DiagSpan::from(point.span));
        let place = |span: DiagSpan| Some((file_of(span.id()?), self.range(span)?));
        Problem {
            message: diagnostic.message.to_string(),
            hints: diagnostic.hints.iter().map(|hint| hint.v.to_string()).collect(),
            places: [diagnostic.span].into_iter().chain(callers).filter_map(place).collect(),
        }
    }
}

fn file_of(id: FileId) -> File {
    let package = match id.get().root() {
        VirtualRoot::Project => None,
        VirtualRoot::Package(it) => Some(format!("{}/{}/{}", it.namespace, it.name, it.version)),
    };
    File { package, path: id.get().vpath().get_without_slash().to_string() }
}

fn cached<T: Clone>(cache: &Mutex<FxHashMap<FileId, T>>, id: FileId, load: impl Fn() -> T) -> T {
    cache.lock().unwrap_or_else(PoisonError::into_inner).entry(id).or_insert_with(load).clone()
}

impl typst::World for World<'_> {
    fn library(&self) -> &LazyHash<Library> {
        &LIBRARY
    }

    fn book(&self) -> &LazyHash<FontBook> {
        &BOOK
    }

    fn main(&self) -> FileId {
        self.main
    }

    fn source(&self, id: FileId) -> FileResult<Source> {
        cached(&self.sources, id, || {
            let bytes = self.file(id)?;
            let text = str::from_utf8(&bytes).map_err(|_| FileError::InvalidUtf8)?;
            Ok(Source::new(id, text.trim_start_matches('\u{feff}').to_string()))
        })
    }

    fn file(&self, id: FileId) -> FileResult<Bytes> {
        cached(&self.files, id, || {
            let file = file_of(id);
            (self.project.read)(&file).map(Bytes::new).map_err(|error| match error.kind() {
                io::ErrorKind::NotFound => FileError::NotFound(file.path.into()),
                _ => FileError::Other(Some(error.to_string().into())),
            })
        })
    }

    fn font(&self, index: usize) -> Option<Font> {
        FONTS.get(index).cloned()
    }

    fn today(&self, offset: Option<Duration>) -> Option<Datetime> {
        let seconds = self.project.now? + offset.map_or(0, |offset| offset.seconds() as i64);
        let days = seconds.div_euclid(24 * 60 * 60);
        // Typst's dates end with the year 9999, and adding beyond that panics.
        let days = Some(days).filter(|days| (0..2_900_000).contains(days))?;
        Some(Datetime::from_ymd(1970, 1, 1)? + Duration::construct(0, 0, 0, days, 0))
    }
}
