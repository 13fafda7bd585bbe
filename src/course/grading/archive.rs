//! Zip archives, read into memory within limits. No name in one is ever used as a path.

use std::io::{Read, Seek, SeekFrom};

use zip::ZipArchive;

use super::upload::{self, Upload};
use crate::base::{Error, Result};

const MOST_ENTRIES: usize = 100_000;
/// An archive may expand to this much, and [`EXPANSION`] times its own size.
const FREE_BYTES: u64 = 2 << 20;
const EXPANSION: u64 = 20;

/// What all the archives of one run may still expand to.
pub struct Allowance(u64);

impl Default for Allowance {
    fn default() -> Allowance {
        Allowance(256 << 20)
    }
}

/// The archive's files, each under the folders of `outer`.
pub fn open(
    path: &str,
    outer: &[String],
    mut file: impl Read + Seek,
    all: &mut Allowance,
) -> Result<Vec<Upload>> {
    let broken = |why: String| Error::unusable(format!("it is not a readable zip archive: {why}"));
    let size = file.seek(SeekFrom::End(0)).map_err(|error| broken(error.to_string()))?;
    let mut archive = ZipArchive::new(file).map_err(|error| broken(error.to_string()))?;
    if archive.len() > MOST_ENTRIES {
        return Err(Error::limit("it is an archive of more than 100,000 files"));
    }
    let mut entries: Vec<(u64, usize, Vec<String>)> = (0..archive.len())
        .filter_map(|index| {
            let entry = archive.by_index_data(index).ok().filter(|it| !it.is_dir())?;
            // Many tools write UTF-8 names without saying so.
            let name =
                str::from_utf8(entry.name_raw()).map(Into::into).or_else(|_| entry.name()).ok()?;
            let parts = name.split(['/', '\\']).filter(|it| !matches!(*it, "" | "." | ".."));
            Some((entry.size(), index, parts.map(String::from).collect()))
        })
        .collect();
    entries
        .retain(|(.., parts)| !parts.is_empty() && !parts.iter().any(|it| upload::is_litter(it)));
    // The smallest go first, so that a file that expands without bound costs no other its place.
    entries.sort();
    let mut room = FREE_BYTES.saturating_add(size.saturating_mul(EXPANSION));
    let mut uploads = Vec::new();
    for (declared, index, parts) in entries {
        let bytes = match parts.last().and_then(|name| upload::refusal(name)) {
            Some(refusal) => Err(refusal),
            None if declared > upload::BYTES as u64 => Err(upload::too_large()),
            None if declared > room.min(all.0) => {
                Err(Error::limit("its archive expands beyond the limit"))
            }
            None => {
                (room, all.0) = (room - declared, all.0 - declared);
                contents(&mut archive, index, declared)
            }
        };
        uploads.push(Upload {
            path: format!("{path}/{}", parts.join("/")),
            parts: [outer, &parts].concat(),
            is_lone: false,
            read: Box::new(move || bytes.clone()),
        });
    }
    uploads.sort_by(|one, other| one.path.cmp(&other.path));
    Ok(uploads)
}

fn contents(
    archive: &mut ZipArchive<impl Read + Seek>,
    index: usize,
    declared: u64,
) -> Result<Vec<u8>> {
    let damaged =
        |why: String| Error::unusable(format!("it cannot be taken from its archive: {why}"));
    let entry = archive.by_index(index).map_err(|error| damaged(error.to_string()))?;
    if entry.is_symlink() {
        return Err(Error::unusable("it is a link to another file"));
    }
    let mut bytes = Vec::with_capacity(declared as usize);
    entry.take(declared + 1).read_to_end(&mut bytes).map_err(|error| damaged(error.to_string()))?;
    match bytes.len() as u64 > declared {
        true => Err(damaged("it is larger than the archive says".into())),
        false => Ok(bytes),
    }
}
