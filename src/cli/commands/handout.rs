mod block;
mod files;
mod project;

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};

use crate::base::{Error, Result};
use crate::cli::output::{Format, Output};
use crate::cli::{diagnostics, streams};
use crate::course::handout::{self, Markup, mdbook::Book};
use crate::render::{self, pdf::Target};
use block::Builder;
use files::Files;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Solutions {
    Show,
    /// Leave room to write in
    Hide,
}

#[derive(Args)]
#[command(after_help = BLOCKS)]
pub struct Handout {
    /// The handout: a .typ, .tex or .md file
    #[arg(value_name = "FILE", required_unless_present = "mdbook")]
    file: Option<PathBuf>,
    /// What becomes of the blocks that say --solution
    #[arg(long, default_value = "show")]
    solutions: Solutions,
    /// Build again whenever the handout, or a file that it uses, changes; needs -o
    #[arg(long)]
    watch: bool,
    /// For a PDF, the folder that imports and images must be in; by default the handout's
    #[arg(long, value_name = "FOLDER")]
    root: Option<PathBuf>,
    /// Work as an mdBook preprocessor; mdBook supplies the arguments
    #[arg(long, value_name = "QUERY", num_args = 0..=2, conflicts_with_all = ["file", "watch", "root"])]
    mdbook: Option<Vec<String>>,
}

const BLOCKS: &str = r"A block is a command and its program; a term is set in the line:

  Typst and Markdown           LaTeX
  ```hence type -l stlc        \begin{hence}{type -l stlc}
  \f x. f (f x)                \f x. f (f x)
  ```                          \end{hence}
  `hence:stlc \x. x`           \henceterm{stlc}{\x. x}

A block may also say --expect-failure, --solution or --solution=LINES.

Examples:
  hence handout notes.typ -o notes.pdf
  hence handout notes.tex --solutions hide -o sheet.tex";

/// What is made of a handout.
#[derive(Clone, Copy)]
enum Product {
    /// The source again, with results in this format.
    Source(render::Format),
    Pages(Target),
}

impl Handout {
    pub fn run(&self, output: &Output) -> Result<()> {
        let Some(file) = &self.file else { return self.preprocess(output) };
        let markup = markup_of(file).ok_or_else(|| {
            Error::unusable(format!("cannot tell which markup {} is in", file.display()))
                .note("a handout's name ends in .typ, .tex or .md")
        })?;
        let product = Product::asked_for(markup, output)?;
        let is_printed = output.path.is_none() && streams::output_is_terminal();
        if is_printed && matches!(product, Product::Pages(Target::Pdf)) {
            return Err(Error::unusable("a PDF needs a file: add `-o FILE`"));
        }
        let build = |files: &Files| self.build(file, markup, product, files, output);
        match (self.watch, &output.path) {
            (false, _) => build(&Files::default()),
            (true, None) => Err(Error::unusable("`--watch` needs a file to write: add `-o FILE`")),
            (true, Some(path)) => loop {
                let files = Files::default();
                match build(&files) {
                    Ok(()) => streams::say(&format!("wrote {}", path.display())),
                    Err(error) => diagnostics::print(&error, output),
                }
                files.wait_for_change();
            },
        }
    }

    fn builder<'a>(
        &self,
        format: render::Format,
        files: &'a Files,
        output: &'a Output,
    ) -> Builder<'a> {
        Builder { format, hides_solutions: self.solutions == Solutions::Hide, files, output }
    }

    /// Writes nothing until every block has run.
    fn build(
        &self,
        file: &Path,
        markup: Markup,
        product: Product,
        files: &Files,
        output: &Output,
    ) -> Result<()> {
        let bytes = match product {
            Product::Source(format) => {
                let (handout, saved_as) = files.handout(file, markup)?;
                let expansion = self.builder(format, files, output).expand(&handout, file)?;
                saved_as.encode(&handout.name, &expansion.text)?
            }
            Product::Pages(target) => {
                let builder = self.builder(render::Format::Typst, files, output);
                project::typeset(&builder, file, self.root.as_deref(), target)?
            }
        };
        if let Some(path) = output.path.as_deref().filter(|path| files.has(path)) {
            let message =
                format!("the output would overwrite {}, which is an input", path.display());
            return Err(Error::unusable(message).note("give `-o` another name or another folder"));
        }
        output.write(&bytes)
    }

    fn preprocess(&self, output: &Output) -> Result<()> {
        match self.mdbook.iter().flatten().next().map(String::as_str) {
            None => {}
            // Every renderer is supported: those other than HTML get trees as text.
            Some("supports") => return Ok(()),
            Some(other) => {
                return Err(Error::unusable(format!("`--mdbook` reads no file, so not {other}")));
            }
        }
        let mut json = Vec::new();
        let read = io::stdin().read_to_end(&mut json);
        read.map_err(|error| Error::unusable(format!("cannot read the book: {error}")))?;
        let (book, files) = (Book::parse(&json)?, Files::default());
        let is_html = book.is_for_html() && output.format != Some(Format::Text);
        let format = if is_html { render::Format::Html } else { render::Format::Text };
        let expanded = book.expand(|path, text| {
            let (name, text) = (path.display().to_string(), text.to_string());
            let chapter = handout::Handout { name, text, markup: Markup::Markdown };
            Ok(self.builder(format, &files, output).expand(&chapter, path)?.text)
        })?;
        output.write(expanded.as_bytes())
    }
}

fn markup_of(path: &Path) -> Option<Markup> {
    Markup::for_extension(path.extension()?.to_str()?)
}

impl Product {
    fn asked_for(markup: Markup, output: &Output) -> Result<Product> {
        let named = output.path.as_deref().filter(|path| markup_of(path) != Some(markup));
        let format = match (output.format, named.and_then(Path::extension)) {
            (None, Some(extension)) if extension.eq_ignore_ascii_case("pdf") => Some(Format::Pdf),
            (None, Some(extension)) if extension.eq_ignore_ascii_case("svg") => Some(Format::Svg),
            (None, Some(_)) => return Err(Product::impossible(markup)),
            (format, _) => format,
        };
        Ok(match (markup, format) {
            (Markup::Typst, None | Some(Format::Typst)) => Product::Source(render::Format::Typst),
            (Markup::Typst, Some(Format::Pdf)) => Product::Pages(Target::Pdf),
            (Markup::Typst, Some(Format::Svg)) => Product::Pages(Target::Svg),
            (Markup::Latex, None | Some(Format::Latex)) => Product::Source(render::Format::Latex),
            (Markup::Markdown, None | Some(Format::Text)) => Product::Source(render::Format::Text),
            (Markup::Markdown, Some(Format::Html)) => Product::Source(render::Format::Html),
            _ => return Err(Product::impossible(markup)),
        })
    }

    fn impossible(markup: Markup) -> Error {
        match markup {
            Markup::Typst => Error::unusable("a Typst handout becomes a .typ, .pdf or .svg file"),
            Markup::Latex => Error::unusable("a LaTeX handout becomes a .tex file")
                .note("for a PDF, run pdflatex on that file"),
            Markup::Markdown => Error::unusable("a Markdown handout becomes a .md file")
                .note("its trees are text, or HTML with `-f html`"),
        }
    }
}
