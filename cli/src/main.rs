//! The `bibd` command. Each subcommand has a module; this file only dispatches.

mod arguments;
mod automorphisms;
mod check_proof;
mod convert;
mod estimate;
mod exit;
mod files;
mod instances;
mod joining;
mod list;
mod manual;
mod plan;
mod print;
mod solve;
mod status;
mod verify;

use std::io::IsTerminal;

use anyhow::Result;
use clap::Parser;
use tracing_subscriber::EnvFilter;

use self::arguments::{Arguments, Command};
use self::exit::Exit;

fn main() {
    let Arguments { command, json } = Arguments::parse();
    let filter =
        EnvFilter::try_from_default_env().unwrap_or_else(|_| EnvFilter::new("error,bibd=warn"));
    tracing_subscriber::fmt()
        .with_env_filter(filter)
        .with_ansi(std::io::stderr().is_terminal())
        .with_writer(std::io::stderr)
        .init();
    // SAFETY: ignoring a signal installs no handler. A file-size limit then shows as a write error.
    unsafe { libc::signal(libc::SIGXFSZ, libc::SIG_IGN) };
    run(command, json).unwrap_or_else(|error| Exit::report(&error)).now()
}

fn run(command: Command, json: bool) -> Result<Exit> {
    match command {
        Command::Solve(arguments) => solve::run(solve::Request::to_solve(arguments)?, json),
        Command::Count(arguments) => solve::run(solve::Request::to_count(arguments)?, json),
        Command::Plan(arguments) => plan::run(&arguments, json),
        Command::List(arguments) => list::run(&arguments, json),
        Command::Verify(arguments) => verify::run(&arguments, json),
        Command::Convert(arguments) => convert::run(&arguments, json),
        Command::Estimate(arguments) => estimate::run(&arguments, json),
        Command::CheckProof(arguments) => check_proof::run(&arguments, json),
        Command::Worker(arguments) => joining::work(arguments, json),
        Command::JoinFile(arguments) => joining::make_join_file(&arguments, json),
        Command::Status(arguments) => status::run(&arguments, json),
        Command::Manual { folder } => manual::write(&folder),
    }
}
