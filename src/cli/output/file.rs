//! Writing a file whole or not at all.

use std::fs;
use std::io::Write;
use std::path::Path;

use crate::base::{Error, Result};

/// Writes beside the file and then renames, so that the file is whole or as it was.
pub fn write_file(path: &Path, bytes: &[u8], is_executable: bool) -> Result<()> {
    let write = || {
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_path_buf());
        // A device or a pipe must be written to, not replaced.
        if fs::metadata(&target).is_ok_and(|metadata| !metadata.is_file()) {
            return fs::write(&target, bytes);
        }
        let folder =
            target.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new("."));
        fs::metadata(folder)?;
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(if is_executable {
            0o777
        } else {
            0o666
        }));
        let mut file = builder.tempfile_in(folder)?;
        file.write_all(bytes)?;
        file.persist(&target).map(drop).map_err(|error| error.error)
    };
    write().map_err(|error| Error::unusable(format!("cannot write {}: {error}", path.display())))
}
