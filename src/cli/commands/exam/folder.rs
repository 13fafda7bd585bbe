//! The folder of an exam. Its files are written aside, and move in only once all are there.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use crate::base::{Error, Result, some_of};

pub const KEY: &str = "key.toml";

pub struct Folder {
    target: PathBuf,
    aside: TempDir,
}

impl Folder {
    pub fn open(target: &Path, may_replace: bool) -> Result<Folder> {
        if target.exists() && !target.is_dir() {
            return Err(Error::unusable(format!("{} is a file, not a folder", target.display())));
        }
        if target.join(KEY).exists() && !may_replace {
            let key = target.join(KEY);
            return Err(Error::unusable(format!("{} exists already", key.display()))
                .note("papers that were handed out cannot be graded without their key")
                .note("name another folder, or replace the exam with `--force`"));
        }
        // On the same file system, so that moving in cannot run out of room.
        let near = target.ancestors().find(|it| it.is_dir()).unwrap_or(Path::new("."));
        let aside = tempfile::Builder::new().prefix(".hence-").tempdir_in(near);
        Ok(Folder {
            aside: aside.map_err(|error| unwritable(target, error))?,
            target: target.into(),
        })
    }

    pub fn write(&self, name: impl AsRef<Path>, bytes: &[u8]) -> Result<()> {
        let path = self.aside.path().join(&name);
        let made = path.parent().map_or(Ok(()), fs::create_dir_all);
        made.and_then(|()| fs::write(&path, bytes))
            .map_err(|error| unwritable(&self.target.join(name), error))
    }

    /// Returns a warning if papers of an earlier exam are left, which the new key does not fit.
    pub fn commit(self) -> Result<Option<Error>> {
        let listed = |folder: &Path| files(folder).map_err(|error| unwritable(&self.target, error));
        let mut new = listed(self.aside.path())?;
        let old = if self.target.is_dir() { listed(&self.target)? } else { vec![] };
        for name in &new {
            let path = self.target.join(name);
            let parent = path.parent().filter(|it| *it != self.target);
            // A link would lead a student's files out of the folder.
            if path.is_dir() || parent.is_some_and(|it| it.is_symlink() || it.is_file()) {
                return Err(Error::unusable(format!(
                    "cannot write {}: something is in its way",
                    path.display()
                )));
            }
        }
        // The key goes last: a folder that has the new key has all the rest.
        new.sort_by_key(|name| name == Path::new(KEY));
        for name in &new {
            let path = self.target.join(name);
            let made = path.parent().map_or(Ok(()), fs::create_dir_all);
            made.and_then(|()| fs::rename(self.aside.path().join(name), &path))
                .map_err(|error| unwritable(&path, error))?;
        }
        let is_stale = |name: &&PathBuf| {
            name.file_stem().is_some_and(|it| it == "paper" || it == "papers")
                && !new.contains(name)
        };
        let stale: Vec<String> =
            old.iter().filter(is_stale).map(|it| it.display().to_string()).collect();
        Ok((!stale.is_empty()).then(|| {
            Error::unusable(format!(
                "{} still has earlier papers, which the new key may not fit",
                self.target.display()
            ))
            .note(format!("remove {}", some_of(&stale, 3)))
        }))
    }
}

/// The files of a folder and of the folders in it, by their paths from there.
fn files(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = PathBuf::from(entry.file_name());
        if !entry.file_type()?.is_dir() {
            found.push(name);
        } else if !name.to_string_lossy().starts_with('.') {
            let inner = fs::read_dir(entry.path()).into_iter().flatten().flatten();
            found.extend(inner.map(|file| name.join(file.file_name())));
        }
    }
    found.sort();
    Ok(found)
}

fn unwritable(path: &Path, error: io::Error) -> Error {
    Error::unusable(format!("cannot write {}: {error}", path.display()))
}
