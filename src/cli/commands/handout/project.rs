//! Typesets a Typst handout, with the files that it imports, includes and shows.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::time::{SystemTime, UNIX_EPOCH};
use std::{env, fs, io};

use super::block::Builder;
use super::files::Files;
use crate::base::{Error, Result};
use crate::cli::diagnostics;
use crate::course::handout::{Expansion, Handout, Markup};
use crate::render::pdf::{self, File, Problem, Project, Target};

/// The project's Typst files that have been expanded, by their paths from its root.
struct Sources<'a> {
    root: &'a Path,
    files: &'a Files,
    expanded: BTreeMap<String, (Handout, Expansion)>,
}

pub fn typeset(
    builder: &Builder,
    file: &Path,
    root: Option<&Path>,
    target: Target,
) -> Result<Vec<u8>> {
    // A missing handout is to be reported, and watched for, as that and not as a wrong root.
    builder.files.handout(file, Markup::Typst)?;
    let root = root.or(file.parent()).unwrap_or(Path::new(""));
    let main = path_from(root, file).ok_or_else(|| {
        Error::unusable(format!("{} is not inside the root, {}", file.display(), root.display()))
    })?;
    let mut sources = Sources { root, files: builder.files, expanded: BTreeMap::new() };
    let mut next = main.clone();
    // Only Typst can tell which files are included, and it asks on threads of its own. So it stops
    // at each file that is new to us, and starts again once that file's blocks have run.
    loop {
        let path = root.join(&next);
        let (handout, _) = builder.files.handout(&path, Markup::Typst)?;
        let expansion = builder.expand(&handout, &path)?;
        sources.expanded.insert(next, (handout, expansion));
        let new = OnceLock::new();
        let read = |file: &File| sources.read(file, &new);
        let text = &sources.expanded[&main].1.text;
        let typeset =
            pdf::typeset_project(&Project { path: &main, text, read: &read, now: now() }, target)?;
        let Some(path) = new.into_inner() else {
            for warning in &typeset.warnings {
                diagnostics::warn(&sources.error(warning), builder.output);
            }
            return typeset.bytes.map_err(|problem| sources.error(&problem));
        };
        next = path;
    }
}

impl Sources<'_> {
    fn read(&self, file: &File, new: &OnceLock<String>) -> io::Result<Vec<u8>> {
        if let Some(package) = &file.package {
            return fs::read(installed(package)?.join(&file.path));
        }
        if let Some((_, expansion)) = self.expanded.get(&file.path) {
            return Ok(expansion.text.clone().into_bytes());
        }
        let path = self.root.join(&file.path);
        self.files.note(&path);
        if super::markup_of(&path) == Some(Markup::Typst) && path.is_file() {
            new.get_or_init(|| file.path.clone());
            return Err(io::ErrorKind::Interrupted.into());
        }
        fs::read(path)
    }

    /// Points at the innermost place that the author wrote.
    fn error(&self, problem: &Problem) -> Error {
        let hints =
            problem.hints.iter().map(|hint| hint.replace("--root argument", "option `--root`"));
        let error = hints.fold(Error::unusable(&problem.message), Error::note);
        let mut own = problem.places.iter().filter(|(file, _)| file.package.is_none());
        match own.find_map(|(file, range)| Some((self.expanded.get(&file.path)?, range))) {
            Some(((handout, expansion), range)) => {
                handout.error_at(error, expansion.origin(range.clone()))
            }
            None => error,
        }
    }
}

/// The way from `root` to `file`, as Typst writes paths.
fn path_from(root: &Path, file: &Path) -> Option<String> {
    let absolute = |folder: &Path| fs::canonicalize(Path::new(".").join(folder)).ok();
    let path = absolute(file.parent()?)?.join(file.file_name()?);
    let parts = path.strip_prefix(absolute(root)?).ok()?.iter().map(|part| part.to_str());
    Some(parts.collect::<Option<Vec<_>>>()?.join("/"))
}

/// The folder of a package that Typst's own command line has installed or downloaded.
fn installed(package: &str) -> io::Result<PathBuf> {
    let variable = |name| env::var_os(name).map(PathBuf::from);
    let given = ["TYPST_PACKAGE_PATH", "TYPST_PACKAGE_CACHE_PATH"].into_iter().filter_map(variable);
    let system = ["XDG_DATA_HOME", "XDG_CACHE_HOME", "APPDATA", "LOCALAPPDATA"];
    let in_home = [".local/share", ".cache", "Library/Application Support", "Library/Caches"];
    let in_home = in_home.into_iter().filter_map(|folder| Some(env::home_dir()?.join(folder)));
    let usual = system.into_iter().filter_map(variable).chain(in_home);
    let folders = given.chain(usual.map(|folder| folder.join("typst/packages")));
    folders.map(|folder| folder.join(package)).find(|folder| folder.is_dir()).ok_or_else(|| {
        io::Error::other(format!(
            "the package {package} is not installed, and hence downloads nothing; \
             `typst compile` on the handout fetches it"
        ))
    })
}

/// Reproducible builds fix the date with `SOURCE_DATE_EPOCH`.
fn now() -> Option<i64> {
    let fixed = env::var("SOURCE_DATE_EPOCH").ok().and_then(|seconds| seconds.parse().ok());
    fixed.or_else(|| SystemTime::now().duration_since(UNIX_EPOCH).ok()?.as_secs().try_into().ok())
}
