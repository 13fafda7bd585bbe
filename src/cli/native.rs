//! Assembling with `cc`, and running the result.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use tempfile::TempDir;

use crate::base::{Error, Result, counted};
use crate::x86;

/// A linked program, in a folder that goes away with it.
pub struct Executable {
    path: PathBuf,
    _folder: TempDir,
}

impl Executable {
    pub fn link(assembly: &str) -> Result<Executable> {
        if !cfg!(all(target_arch = "x86_64", target_os = "linux")) {
            return Err(Error::unusable("native code needs Linux on x86-64")
                .note("`--emit asm` prints the code, and `run` without `--engine native` runs the program"));
        }
        let no_room = |error| Error::unusable(format!("cannot write a temporary file: {error}"));
        let folder = tempfile::tempdir().map_err(no_room)?;
        let (source, path) = (folder.path().join("program.s"), folder.path().join("program"));
        fs::write(&source, assembly).map_err(no_room)?;
        let linked =
            Command::new("cc").arg(&source).arg("-o").arg(&path).output().map_err(|error| {
                Error::unusable(format!("cannot run `cc`: {error}"))
                    .note("native code needs a C compiler")
            })?;
        if !linked.status.success() {
            let complaint = String::from_utf8_lossy(&linked.stderr).trim().to_string();
            return Err(Error::unusable("`cc` could not assemble the program").note(complaint));
        }
        Ok(Executable { path, _folder: folder })
    }

    pub fn bytes(&self) -> Result<Vec<u8>> {
        fs::read(&self.path)
            .map_err(|error| Error::unusable(format!("`cc` left no program: {error}")))
    }

    /// What the program prints. `max_calls` is the limit that it was compiled with.
    pub fn run(&self, max_calls: Option<usize>) -> Result<String> {
        let ran = Command::new(&self.path).stdin(Stdio::null()).output();
        let ran =
            ran.map_err(|error| Error::unusable(format!("cannot run the program: {error}")))?;
        let text = |bytes| String::from_utf8_lossy(bytes).trim().to_string();
        match (ran.status.code(), max_calls) {
            (Some(0), _) => Ok(text(&ran.stdout)),
            (Some(x86::EXIT_LIMIT), Some(calls)) if text(&ran.stderr) == "too many calls" => {
                Err(Error::limit(format!("stopped at the limit of {}", counted(calls, "call")))
                    .note("`--max-steps N` sets another limit, and `--max-steps 0` lifts it"))
            }
            (Some(x86::EXIT_LIMIT), _) => Err(Error::limit(text(&ran.stderr))),
            _ => Err(Error::internal(format!("the native program ended with {}", ran.status))),
        }
    }
}
