//! Files that commands write: whole or not at all, and never inside a ledger.

use std::fs::File;
use std::io::Write;
use std::path::Path;

use super::Console;
use crate::error::{Error, OnFile, Result};

pub fn must_be_outside(console: &Console, path: &Path) -> Result<()> {
    match console.folder.contains(path) {
        true => {
            Err(Error::refused(format_args!("{} is inside a ledger", path.display())).help("name a place outside it"))
        }
        false => Ok(()),
    }
}

/// Replaces the file only once `fill` has finished.
pub fn fill<T>(console: &mut Console, path: &Path, fill: impl FnOnce(&mut File) -> Result<T>) -> Result<T> {
    must_be_outside(console, path)?;
    // A device or a pipe is written as it is.
    if path.metadata().is_ok_and(|file| !file.is_file()) {
        return fill(&mut File::create(path).on("write", path)?);
    }
    if crate::store::Signer::load(path).is_ok() {
        return Err(Error::refused(format_args!(
            "{} is a signing key, and a key is never overwritten",
            path.display()
        )));
    }
    let target = path.canonicalize().or_else(|_| std::path::absolute(path)).on("write", path)?;
    let draft = tempfile::Builder::new().make_in(target.parent().unwrap_or(&target), |path| File::create_new(path));
    let mut draft = draft.map_err(|error| error.kind()).on("write", path)?;
    let filled = fill(draft.as_file_mut())?;
    draft.as_file().sync_all().on("write", path)?;
    draft.persist(target).map_err(|error| error.error).on("write", path)?;
    console.has_changed = true;
    Ok(filled)
}

pub fn write(console: &mut Console, path: &Path, bytes: &[u8]) -> Result<()> {
    fill(console, path, |file| file.write_all(bytes).on("write", path))
}
