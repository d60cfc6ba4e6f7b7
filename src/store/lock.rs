//! One writer at a time. The system frees the lock when its holder ends, however it ends.

use std::fs::{File, TryLockError};
use std::io::{Read, Write};
use std::time::{Duration, Instant};

use super::Folder;
use crate::error::{Error, OnFile, Result};

const PATIENCE: Duration = Duration::from_secs(3);

pub struct Lock(File);

impl Lock {
    /// `holder` is what a second writer is told.
    pub fn take(folder: &Folder, holder: &str) -> Result<Self> {
        let path = folder.path().join("lock");
        let open = File::options().read(true).write(true).create(true).truncate(false).open(&path);
        let (mut file, began) = (open.on("write to the ledger at", folder.path())?, Instant::now());
        loop {
            match file.try_lock() {
                Ok(()) => break,
                Err(TryLockError::Error(error)) => return Err(error).on("lock", &path),
                Err(TryLockError::WouldBlock) if began.elapsed() < PATIENCE => {
                    std::thread::sleep(Duration::from_millis(10));
                }
                Err(TryLockError::WouldBlock) => {
                    let mut other = String::new();
                    let _ = file.take(500).read_to_string(&mut other);
                    let other = if other.is_empty() { "another process" } else { &other };
                    return Err(Error::refused(format_args!("the ledger is locked: it is held by {other}"))
                        .help("try again when that has finished; reading needs no lock"));
                }
            }
        }
        // Only a courtesy, so a full disk need not stop here.
        let _ = file.set_len(0).and_then(|()| file.write_all(holder.as_bytes()));
        Ok(Self(file))
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        let _ = self.0.set_len(0);
    }
}
