//! The ledger: a run's state in SQLite. Without `--state` it is a temporary database.
//!
//! This file opens and saves it; `write` and `read` hold the statements.

mod lock;
mod read;
mod write;

use std::path::Path;

use rusqlite::{Connection, ErrorCode, OpenFlags};

use self::lock::Lock;
use crate::Settings;

/// "BIBD", in the database's header.
const APPLICATION_ID: i32 = 0x4249_4244;
/// Changes with the tables, and whenever a stored subtree comes to mean something else.
const VERSION: i32 = 1;

#[derive(Debug, thiserror::Error)]
pub enum LedgerError {
    #[error("it is in use by another run")]
    InUse,
    #[error("it is in use on another machine; ask that run, with --join-file")]
    InUseElsewhere,
    #[error("it is not a state file of bibd")]
    Foreign,
    #[error("it has format version {0}, which needs a later release of bibd")]
    Version(i32),
    #[error("it holds a run {0}")]
    OtherRun(String),
    #[error("the state is damaged: {0}")]
    Damaged(String),
    #[error("cannot write the state, as the disk is full; what was written before is intact")]
    DiskFull,
    #[error("cannot read or write the state: {0}")]
    Storage(String),
}

impl From<rusqlite::Error> for LedgerError {
    fn from(error: rusqlite::Error) -> Self {
        match error.sqlite_error_code() {
            Some(ErrorCode::NotADatabase) => Self::Foreign,
            Some(ErrorCode::DiskFull) => Self::DiskFull,
            Some(ErrorCode::DatabaseCorrupt | ErrorCode::Unknown) | None => {
                Self::Damaged(error.to_string())
            }
            Some(ErrorCode::SystemIoFailure) => {
                Self::Storage(format!("{error}; is the disk full?"))
            }
            Some(_) => Self::Storage(error.to_string()),
        }
    }
}

impl From<std::io::Error> for LedgerError {
    fn from(error: std::io::Error) -> Self {
        match error.kind() {
            std::io::ErrorKind::StorageFull | std::io::ErrorKind::QuotaExceeded => Self::DiskFull,
            _ => Self::Storage(error.to_string()),
        }
    }
}

type Result<T> = std::result::Result<T, LedgerError>;

fn damaged<T>(what: impl ToString) -> Result<T> {
    Err(LedgerError::Damaged(what.to_string()))
}

fn checksum(parts: &[&[u8]]) -> i64 {
    let mut hasher = crc32fast::Hasher::new();
    parts.iter().for_each(|part| hasher.update(part));
    hasher.finalize().into()
}

pub struct Ledger {
    db: Connection,
    settings: Settings,
    /// Dropped after the connection.
    _lock: Option<Lock>,
}

impl Ledger {
    /// Lives in memory, and in an unnamed file once it outgrows the cache.
    pub fn temporary(settings: Settings) -> Result<Self> {
        let db = Connection::open("")?;
        db.execute_batch("PRAGMA journal_mode = MEMORY; PRAGMA synchronous = OFF")?;
        let mut ledger = Self { db, settings, _lock: None };
        ledger.create_tables()?;
        Ok(ledger)
    }

    /// Opens the file for this run alone, and creates it if it is missing or empty. A file that
    /// is refused is not written to.
    pub fn open(path: &Path, settings: Settings) -> Result<Self> {
        let path = absolute(path)?;
        let lock = Some(Lock::acquire(&path)?);
        let db = Connection::open(&path)?;
        let stored = stored_settings(&db)?;
        if let Some(difference) = stored.as_ref().and_then(|stored| stored.difference(&settings)) {
            return Err(LedgerError::OtherRun(difference));
        }
        let report: String = db.query_row("PRAGMA integrity_check(1)", [], |row| row.get(0))?;
        if report != "ok" {
            return damaged(report.replace('\n', " "));
        }
        let mut ledger = Self { db, settings, _lock: lock };
        if stored.is_some() {
            ledger.check_contents()?;
        }
        // A commit then survives a crash of the process. A power cut can lose the last few, whole.
        ledger.db.execute_batch("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL")?;
        if stored.is_none() {
            ledger.create_tables()?;
        }
        Ok(ledger)
    }

    /// Opens the file for reading, even while a run uses it; and says whether one does.
    pub fn inspect(path: &Path) -> Result<(Self, bool)> {
        let path = path.canonicalize()?;
        let is_in_use = Lock::is_held(&path)?;
        let db = Connection::open_with_flags(&path, OpenFlags::SQLITE_OPEN_READ_WRITE)?;
        // One transaction, so that all that is read belongs to one moment.
        db.execute_batch("PRAGMA query_only = ON; BEGIN")?;
        let settings = stored_settings(&db)?.ok_or(LedgerError::Foreign)?;
        Ok((Self { db, settings, _lock: None }, is_in_use))
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Copies the ledger to a file that is missing or empty.
    pub fn save_as(&self, path: &Path) -> Result<()> {
        let path = absolute(path)?;
        let name =
            path.to_str().ok_or_else(|| LedgerError::Storage("the path is not UTF-8".into()))?;
        self.db.execute("VACUUM INTO ?1", [name])?;
        Ok(std::fs::File::open(path)?.sync_all()?)
    }

    fn create_tables(&mut self) -> Result<()> {
        let settings = serde_json::to_string(&self.settings).or_else(damaged)?;
        let transaction = self.db.transaction()?;
        transaction.pragma_update(None, "application_id", APPLICATION_ID)?;
        transaction.pragma_update(None, "user_version", VERSION)?;
        transaction.execute_batch(include_str!("schema.sql"))?;
        transaction.execute(
            "INSERT INTO run VALUES (?1, ?2)",
            (&settings, checksum(&[settings.as_bytes()])),
        )?;
        Ok(transaction.commit()?)
    }
}

/// One name for each file, and none that SQLite reads as a URI or as `:memory:`.
fn absolute(path: &Path) -> Result<std::path::PathBuf> {
    Ok(path.canonicalize().or_else(|_| std::path::absolute(path))?)
}

/// None for a database with nothing in it.
fn stored_settings(db: &Connection) -> Result<Option<Settings>> {
    let number = |query| db.query_row(query, [], |row| row.get::<_, i32>(0));
    match (number("PRAGMA application_id")?, number("PRAGMA user_version")?) {
        (0, 0) if number("SELECT count(*) FROM sqlite_schema")? == 0 => return Ok(None),
        (APPLICATION_ID, VERSION) => {}
        (APPLICATION_ID, version) if version > VERSION => {
            return Err(LedgerError::Version(version));
        }
        _ => return Err(LedgerError::Foreign),
    }
    let (settings, sum): (String, i64) =
        db.query_row("SELECT settings, checksum FROM run", [], |row| row.try_into())?;
    if sum != checksum(&[settings.as_bytes()]) {
        return damaged("the settings do not match their checksum");
    }
    serde_json::from_str(&settings).map(Some).or_else(damaged)
}
