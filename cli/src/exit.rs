//! The exit codes, and which errors get which.

use std::io::{self, Write};

use bibd_coordinator::LedgerError;

/// In the order in which they prevail over one another in a batch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    Decided,
    Undecided,
    Failure,
    BadInput,
    Interrupted,
}

/// Marks an error that the user can mend by changing the arguments or an input file.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct BadInput(pub String);

pub fn bad_input(cause: impl ToString) -> anyhow::Error {
    BadInput(cause.to_string()).into()
}

impl Exit {
    /// Prints the error, unless it only says that the reader of the output has gone.
    pub fn report(error: &anyhow::Error) -> Self {
        if error
            .downcast_ref::<io::Error>()
            .is_some_and(|it| it.kind() == io::ErrorKind::BrokenPipe)
        {
            return Self::Failure;
        }
        crate::print::remark(format_args!("{error:#}"));
        match error.downcast_ref::<LedgerError>() {
            Some(LedgerError::DiskFull | LedgerError::Storage(_)) => Self::Failure,
            Some(_) => Self::BadInput,
            None if error.is::<BadInput>() => Self::BadInput,
            None => Self::Failure,
        }
    }

    pub fn now(self) -> ! {
        let code = match self {
            Self::Decided => 0,
            Self::Failure => 1,
            Self::BadInput => 2,
            Self::Undecided => 3,
            Self::Interrupted => 130,
        };
        let is_flushed = io::stdout().flush().is_ok();
        // SAFETY: `_exit` has no preconditions. Unlike `exit`, it does not run HiGHS's destructors
        // under a thread that is still solving.
        unsafe { libc::_exit(if is_flushed { code } else { code.max(1) }) }
    }
}
