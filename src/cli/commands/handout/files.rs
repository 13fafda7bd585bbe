//! The files that one build of a handout has read: those to watch, and never to overwrite.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, SystemTime};

use crate::base::Result;
use crate::cli::input;
use crate::course::handout::{Handout, Markup, SavedAs};

/// Looking at a few files this often costs nothing, and works on network drives too.
const PAUSE: Duration = Duration::from_millis(200);

/// When a file last changed, and its length. None while it does not exist.
type Stamp = Option<(SystemTime, u64)>;

/// Clones share one list.
#[derive(Clone, Default)]
pub struct Files(Arc<Mutex<BTreeMap<PathBuf, Stamp>>>);

impl Files {
    /// To be called before the file is read, so that a change during the build is not missed.
    pub fn note(&self, path: &Path) {
        self.stamps().entry(path.to_path_buf()).or_insert_with(|| stamp(path));
    }

    pub fn handout(&self, path: &Path, markup: Markup) -> Result<(Handout, SavedAs)> {
        self.note(path);
        let (name, bytes) = input::read_bytes(path)?;
        let (text, saved_as) = SavedAs::decode(&name, &bytes)?;
        Ok((Handout { name, text, markup }, saved_as))
    }

    /// Whether this file was read, under whatever name.
    pub fn has(&self, path: &Path) -> bool {
        let Ok(path) = fs::canonicalize(path) else { return false };
        self.stamps().keys().any(|read| fs::canonicalize(read).is_ok_and(|read| read == path))
    }

    pub fn wait_for_change(&self) {
        while self.stamps().iter().all(|(path, before)| stamp(path) == *before) {
            std::thread::sleep(PAUSE);
        }
        // An editor may save in several steps.
        std::thread::sleep(PAUSE / 4);
    }

    fn stamps(&self) -> MutexGuard<'_, BTreeMap<PathBuf, Stamp>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn stamp(path: &Path) -> Stamp {
    let metadata = fs::metadata(path).ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}
