//! Files are written whole or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};

/// Lets `write` fill a new file beside `path`, then renames it.
///
/// A link is followed, and an old file's permissions are kept.
pub fn save(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    static SAVED: AtomicU64 = AtomicU64::new(0);
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return write(&mut File::create(path)?);
    }
    if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
    }
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let name = format!(".secant-{}-{}.tmp", std::process::id(), SAVED.fetch_add(1, Ordering::Relaxed));
    let temporary = path.with_file_name(name);
    let mut file = File::create_new(&temporary)?;
    let written = (|| {
        old.map_or(Ok(()), |old| file.set_permissions(old.permissions()))?;
        write(&mut file)?;
        file.sync_all()?;
        drop(file);
        fs::rename(&temporary, &path)
    })();
    if written.is_err() {
        // The first error is the one to report.
        let _ = fs::remove_file(&temporary);
    }
    written
}
