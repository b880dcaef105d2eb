//! `solve` and `count`: one coordinator works through the instances, and reports each.

mod answer;
mod arguments;
mod artifacts;
mod ledgers;
mod progress_line;
mod request;

use std::io;
use std::time::{Duration, Instant};

use anyhow::Result;
use bibd_common::{Numbers, literature};
use bibd_coordinator::{Conclusion, Coordinator, Finding, LedgerError, Progress, Verdict};
use bibd_formats::{DesignWriter, Format};

use self::answer::Answer;
pub use self::arguments::{CountArguments, SolveArguments};
use self::artifacts::Artifacts;
use self::ledgers::Ledgers;
use self::progress_line::ProgressLine;
pub use self::request::Request;
use crate::exit::Exit;
use crate::print;

/// A run that took longer is worth saving.
const LONG_RUN: Duration = Duration::from_secs(10);

pub fn run(request: Request, json: bool) -> Result<Exit> {
    let start = Instant::now();
    let mut ledgers = Ledgers::open(&request)?;
    let mut coordinator = Coordinator::start(request.setup.clone())?;
    let exit = work_through(&request, &mut ledgers, &mut coordinator, json)
        .unwrap_or_else(|error| Exit::report(&error));
    if exit != Exit::Decided && request.state.is_none() && start.elapsed() >= LONG_RUN {
        ledgers.rescue(&request);
    }
    coordinator.close();
    Ok(exit)
}

fn work_through(
    request: &Request,
    ledgers: &mut Ledgers,
    coordinator: &mut Coordinator,
    json: bool,
) -> Result<Exit> {
    let (mut exit, mut artifacts) = (Exit::Decided, Artifacts::new(request));
    // A format that is a document has to hold all the designs of a batch in one.
    let is_document = !json && request.output.is_none() && request.format != Format::Blocks;
    let mut document = None;
    for (index, &numbers) in request.settings.instances.iter().enumerate() {
        let (finding, error) = match decide(request, ledgers, coordinator, index, numbers) {
            Ok(finding) => (finding, None),
            Err(error) if !request.is_batch || error.is::<LedgerError>() => return Err(error),
            Err(error) => {
                exit = exit.max(Exit::report(&error));
                (without_search(request, None), Some(format!("{error:#}")))
            }
        };
        let is_interrupted = coordinator.is_interrupted();
        let answer = Answer { request, numbers, finding: &finding, is_interrupted, error };
        // The verdict is printed even if its files cannot be written.
        let written = artifacts.write(&answer, ledgers, index);
        match finding.design.as_ref().filter(|_| request.output.is_none()) {
            _ if json => print::json(&answer.to_json())?,
            Some(design) if is_document => document
                .get_or_insert_with(|| DesignWriter::new(request.format, io::stdout()))
                .write(design, None, Some(&answer.to_text()))?,
            Some(design) => {
                let mut writer = DesignWriter::new(Format::Blocks, io::stdout());
                writer.write(design, None, Some(&answer.to_text()))?;
                writer.finish()?;
            }
            None if artifacts.use_standard_output() || (is_document && request.is_batch) => {
                print::remark(answer.to_text());
            }
            None => answer
                .to_text()
                .lines()
                .try_for_each(|line| print::line(format_args!("# {line}")))?,
        }
        if let Err(error) = written {
            exit = exit.max(Exit::report(&error));
        }
        if answer.verdict() == Verdict::Undecided {
            exit = exit.max(Exit::Undecided);
        }
        if is_interrupted
            && (answer.verdict() == Verdict::Undecided
                || index + 1 < request.settings.instances.len())
        {
            exit = Exit::Interrupted;
            break;
        }
    }
    document.map(DesignWriter::finish).transpose()?;
    Ok(exit)
}

fn decide(
    request: &Request,
    ledgers: &mut Ledgers,
    coordinator: &mut Coordinator,
    index: usize,
    numbers: Numbers,
) -> Result<Finding> {
    let params = match numbers.admit() {
        Ok(params) => params,
        Err(refusal) => {
            let conclusion = Conclusion::new(Verdict::None, "counting", refusal.to_string());
            return Ok(without_search(request, Some(conclusion)));
        }
    };
    // Whoever is about to wait for years should hear this now.
    if let Some(note) =
        literature::note(params).filter(|_| request.time_limit.is_none_or(|it| it > LONG_RUN))
    {
        print::remark(format_args!("note: {note}"));
    }
    let (start, line) = (Instant::now(), ProgressLine::new());
    let mut search = |ledger| {
        let limit = request.time_limit.map(|limit| limit.saturating_sub(start.elapsed()));
        coordinator.solve(ledger, (index, params), request.seed, limit, |status| line.show(status))
    };
    let finding = search(&mut ledgers.first)?;
    let exists =
        finding.progress.conclusion.as_ref().is_some_and(|it| it.verdict == Verdict::Exists);
    match &mut ledgers.counting {
        Some(counting) if exists => search(counting),
        _ => Ok(finding),
    }
}

fn without_search(request: &Request, conclusion: Option<Conclusion>) -> Finding {
    let progress = Progress { conclusion, seed: request.seed, ..Progress::default() };
    Finding { progress, design: None, workers: Default::default() }
}
