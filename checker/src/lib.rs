//! Checks a proof that a design does not exist. docs/proofs.md gives the format and the argument.

use std::io::BufRead;

/// No design has these parameters and these properties.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Claim {
    pub v: u64,
    pub k: u64,
    pub lambda: u64,
    pub simple: bool,
    pub resolvable: bool,
}

/// A valid proof: what it shows, and its lines of each kind.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Checked {
    pub claim: Claim,
    pub kept: u64,
    pub leaves: u64,
    pub cuts: u64,
    /// The condition that fails, in a proof by arithmetic.
    pub because: Option<String>,
}

/// Why a file proves nothing.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {cause}")]
pub struct Rejection {
    pub claim: Option<Claim>,
    pub line: u64,
    pub cause: String,
    /// Reading failed, so the proof itself may be sound.
    pub is_unreadable: bool,
}

/// Reads the proof once, from start to end, and checks it on this many threads.
pub fn check(_proof: impl BufRead + Send, _threads: usize) -> Result<Checked, Rejection> {
    let cause = "this build cannot check proofs".to_owned();
    Err(Rejection { claim: None, line: 1, cause, is_unreadable: false })
}
