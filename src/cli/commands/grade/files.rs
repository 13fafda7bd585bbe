//! The files that the paths of `grade` stand for.

use std::fs::{self, File};
use std::io::{self, BufReader, Read};
use std::path::{Path, PathBuf};

use crate::base::{Error, Result};
use crate::cli::input;
use crate::course::grading::archive::{self, Allowance};
use crate::course::grading::upload::{self, Upload};

pub struct Finder {
    /// Our own inputs and outputs, which may lie among the submissions.
    ours: Vec<PathBuf>,
    allowance: Allowance,
    pub uploads: Vec<Upload>,
}

fn is_archive(path: &Path) -> bool {
    path.extension().is_some_and(|it| it.eq_ignore_ascii_case("zip"))
}

fn name_of(path: &Path) -> Option<String> {
    Some(path.file_name()?.to_string_lossy().into_owned())
}

fn unreadable(path: &Path, error: impl std::fmt::Display) -> Error {
    Error::unusable(format!("cannot read {}: {error}", path.display()))
}

impl Finder {
    pub fn new<'a>(ours: impl IntoIterator<Item = &'a Path>) -> Finder {
        let ours = ours.into_iter().filter_map(|it| fs::canonicalize(it).ok()).collect();
        Finder { ours, allowance: Allowance::default(), uploads: vec![] }
    }

    /// A path that cannot be read is the instructor's mistake; a file under it, a student's.
    pub fn add(&mut self, path: &Path) -> Result<()> {
        let kind = match path == Path::new("-") {
            true => None,
            false => Some(fs::metadata(path).map_err(|error| unreadable(path, error))?.file_type()),
        };
        let own: Vec<String> = name_of(path).into_iter().collect();
        let parts = path.parent().and_then(name_of).into_iter().chain(own.clone()).collect();
        match kind {
            Some(kind) if kind.is_dir() => {
                self.folder(path, &own).map_err(|it| unreadable(path, it))?
            }
            Some(kind) if kind.is_file() && is_archive(path) => self.archive(path, own, true),
            Some(kind) if kind.is_file() => self.file(path, parts, true),
            // A pipe can be read only once.
            _ => {
                let (name, bytes) = input::read_bytes(path)?;
                self.known(
                    Path::new(&name),
                    vec![name_of(Path::new(&name)).unwrap_or_default()],
                    true,
                    Ok(bytes),
                );
            }
        }
        Ok(())
    }

    fn folder(&mut self, path: &Path, outer: &[String]) -> io::Result<()> {
        let mut entries = fs::read_dir(path)?.collect::<io::Result<Vec<_>>>()?;
        entries.sort_by_key(fs::DirEntry::file_name);
        for entry in entries {
            let (path, name) = (entry.path(), entry.file_name().to_string_lossy().into_owned());
            let is_ours = |ours: &PathBuf| {
                ours.file_name() == path.file_name()
                    && fs::canonicalize(&path).is_ok_and(|it| it == *ours)
            };
            if upload::is_litter(&name) || self.ours.iter().any(is_ours) {
                continue;
            }
            let (kind, parts) = (entry.file_type()?, [outer, &[name]].concat());
            if kind.is_dir() {
                if let Err(error) = self.folder(&path, &parts) {
                    self.known(&path, parts, false, Err(Error::unusable(error.to_string())));
                }
            } else if !kind.is_file() {
                // A link could lead to the key, and its solutions into a student's feedback.
                self.known(
                    &path,
                    parts,
                    false,
                    Err(Error::unusable("it is a link or a device, not a file")),
                );
            } else if is_archive(&path) {
                self.archive(&path, parts, false);
            } else {
                self.file(&path, parts, false);
            }
        }
        Ok(())
    }

    fn archive(&mut self, path: &Path, parts: Vec<String>, is_lone: bool) {
        let file = File::open(path).map_err(|error| Error::unusable(error.to_string()));
        let name = path.display().to_string();
        match file
            .and_then(|it| archive::open(&name, &parts, BufReader::new(it), &mut self.allowance))
        {
            Ok(uploads) if uploads.is_empty() => {
                self.known(path, parts, is_lone, Err(Error::unusable("it is an empty archive")))
            }
            Ok(uploads) => self.uploads.extend(uploads),
            Err(error) => self.known(path, parts, is_lone, Err(error)),
        }
    }

    fn file(&mut self, path: &Path, parts: Vec<String>, is_lone: bool) {
        let (shown, path) = (path.display().to_string(), path.to_path_buf());
        let read = move || {
            if let Some(refusal) = upload::refusal(&path.to_string_lossy()) {
                return Err(refusal);
            }
            let mut bytes = Vec::with_capacity(4096);
            let read = File::open(&path)
                .and_then(|it| it.take(upload::BYTES as u64 + 1).read_to_end(&mut bytes));
            read.map(|_| bytes).map_err(|error| Error::unusable(error.to_string()))
        };
        self.uploads.push(Upload { path: shown, parts, is_lone, read: Box::new(read) });
    }

    fn known(&mut self, path: &Path, parts: Vec<String>, is_lone: bool, bytes: Result<Vec<u8>>) {
        let read = Box::new(move || bytes.clone());
        self.uploads.push(Upload { path: path.display().to_string(), parts, is_lone, read });
    }
}
