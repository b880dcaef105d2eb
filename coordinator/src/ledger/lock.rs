//! Keeps two runs from using one state file.
//!
//! The lock is on a file beside it: over NFS, a lock on the database itself would collide with
//! SQLite's own. The system releases it when the process ends, however that happens.

use std::fs::{File, TryLockError};
use std::io::Write;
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

/// The same in all the containers of one machine.
fn this_machine() -> Vec<u8> {
    std::fs::read("/proc/sys/kernel/random/boot_id")
        .unwrap_or_else(|_| gethostname::gethostname().into_encoded_bytes())
}

impl Lock {
    pub fn acquire(state: &Path) -> Result<Self> {
        let path = beside(state);
        for _ in 0..TRIES {
            let mut file = File::options().append(true).create(true).open(&path)?;
            match file.try_lock() {
                // The last holder may have removed the file in between.
                Ok(())
                    if path.metadata().ok().map(|it| it.ino()) == Some(file.metadata()?.ino()) =>
                {
                    file.set_len(0)?;
                    file.write_all(&this_machine())?;
                    file.sync_data()?;
                    return Ok(Self { path, _file: file });
                }
                Ok(()) | Err(TryLockError::WouldBlock) => std::thread::sleep(PAUSE),
                Err(TryLockError::Error(error)) => return Err(error.into()),
            }
        }
        Err(LedgerError::InUse)
    }

    /// Whether a run on this machine holds it. One on another is an error: SQLite's readers and
    /// writer share memory, so reading across a network file system could damage the state.
    pub fn is_held(state: &Path) -> Result<bool> {
        let path = beside(state);
        let is_held = File::open(&path)
            .is_ok_and(|file| matches!(file.try_lock_shared(), Err(TryLockError::WouldBlock)));
        let holder = std::fs::read(&path).unwrap_or_default();
        if is_held && !holder.is_empty() && holder != this_machine() {
            return Err(LedgerError::InUseElsewhere);
        }
        Ok(is_held)
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        // A file that stays behind does no harm.
        let _ = std::fs::remove_file(&self.path);
    }
}
