//! Keeps two runs from using one state file.
//!
//! The lock is on a file beside it: over NFS, a lock on the database itself would collide with
//! SQLite's own. The system releases it when the process ends, however that happens.

use std::fs::{File, TryLockError};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::{LedgerError, Result};

/// `bibd status` holds the lock for a moment, and so may a process that is just dying.
const TRIES: u32 = 10;
const PAUSE: Duration = Duration::from_millis(20);

pub struct Lock {
    path: PathBuf,
    _file: File,
}

fn beside(state: &Path) -> PathBuf {
    let mut name = state.as_os_str().to_owned();
    name.push("-lock");
    name.into()
}

impl Lock {
    pub fn acquire(state: &Path) -> Result<Self> {
        let path = beside(state);
        for _ in 0..TRIES {
            let file = File::options().append(true).create(true).open(&path)?;
            match file.try_lock() {
                // The last holder may have removed the file in between.
                Ok(())
                    if path.metadata().ok().map(|it| it.ino()) == Some(file.metadata()?.ino()) =>
                {
                    return Ok(Self { path, _file: file });
                }
                Ok(()) | Err(TryLockError::WouldBlock) => std::thread::sleep(PAUSE),
                Err(TryLockError::Error(error)) => return Err(error.into()),
            }
        }
        Err(LedgerError::InUse)
    }

    pub fn is_held(state: &Path) -> bool {
        File::open(beside(state))
            .is_ok_and(|file| matches!(file.try_lock_shared(), Err(TryLockError::WouldBlock)))
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        // A file that stays behind does no harm.
        let _ = std::fs::remove_file(&self.path);
    }
}
