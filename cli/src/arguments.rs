//! The subcommands, and the kinds of value that several of them take.

use std::path::PathBuf;
use std::time::Duration;

use bibd_formats::Format;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Parser, Subcommand};

use crate::{check_proof, convert, estimate, joining, list, plan, solve, status, verify};

/// More processes or threads than this on one machine are a typing error.
const MAX_WORKERS: u64 = 4096;

/// Finds balanced incomplete block designs, or proves that there are none
#[derive(Parser)]
#[command(
    name = "bibd",
    version,
    max_term_width = 100,
    after_help = "\
Examples:
  bibd solve 12 33 11 4 3                    one design, or the reason that there is none
  bibd solve 15 3 1 --resolvable             Kirkman's schoolgirls, day by day
  bibd count 15 3 1                          all 80 designs, up to isomorphism
  bibd solve 15 5 2 --proof none.proof       a proof that `bibd check-proof` can check
  bibd plan --treatments 9 --block-size 3    a randomised field book
  bibd verify design.txt                     is this file a design?

Exit codes:
  0 decided, either way    1 failure, or an invalid design or proof
  2 bad arguments or unreadable input    3 undecided at the limit    130 interrupted"
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Print one JSON object a line
    #[arg(long, global = true)]
    pub json: bool,
}

#[derive(Subcommand)]
pub enum Command {
    Solve(solve::SolveArguments),
    Count(solve::CountArguments),
    Plan(plan::Arguments),
    List(list::Arguments),
    Verify(verify::Arguments),
    Convert(convert::Arguments),
    Estimate(estimate::Arguments),
    CheckProof(check_proof::Arguments),
    Worker(joining::WorkerArguments),
    JoinFile(joining::JoinFileArguments),
    Status(status::Arguments),
    /// Write the man pages and shell completions, for packaging
    #[command(hide = true)]
    Manual {
        folder: PathBuf,
    },
}

pub fn whole_number(text: &str) -> Result<u64, String> {
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    text.parse().map_err(|_| {
        match text.strip_prefix('-') {
            Some(rest) if is_digits(rest) => "it is negative",
            _ if is_digits(text) => "it is too large",
            _ => "it is not a whole number",
        }
        .into()
    })
}

pub fn positive_number(text: &str) -> Result<u64, String> {
    Some(whole_number(text)?).filter(|&number| number > 0).ok_or("it must be positive".into())
}

pub fn worker_count(text: &str) -> Result<usize, String> {
    match whole_number(text)? {
        count @ 0..=MAX_WORKERS => Ok(count as usize),
        _ => Err(format!("it is past the limit of {MAX_WORKERS}")),
    }
}

pub fn thread_count(text: &str) -> Result<usize, String> {
    positive_number(text).and_then(|_| worker_count(text))
}

pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// A bare number is in seconds.
pub fn duration(text: &str) -> Result<Duration, String> {
    /// Longer limits would overflow the clock.
    const CENTURY: Duration = Duration::from_secs(100 * 365 * 86_400);
    let bare = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    match bare.or_else(|| humantime::parse_duration(text).ok()) {
        Some(Duration::ZERO) => Err("it must be positive".into()),
        Some(duration) => Ok(duration.min(CENTURY)),
        None => Err("it is not a duration such as 100ms, 90s, 10m or 2h".into()),
    }
}

pub fn format() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(Format::ALL.map(Format::name)).try_map(|name| name.parse::<Format>())
}

/// One of the names in the table.
pub fn choice<T: Copy + Send + Sync + 'static>(
    table: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(table.iter().map(|(name, _)| *name)).try_map(|name| {
        table.iter().find(|(it, _)| *it == name).map(|(_, value)| *value).ok_or("it is unknown")
    })
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    #[test]
    fn the_definitions_are_consistent() {
        super::Arguments::command().debug_assert();
    }
}
