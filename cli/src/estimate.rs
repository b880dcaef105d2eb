//! `estimate`: the size of the tree and the time to exhaust it, from random probes.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow};
use bibd_common::{Budget, Numbers, Question, STEPS_PER_SECOND, Subtree, literature, theorems};
use bibd_search::estimate::{Forecast, Prober, Sample};
use serde_json::json;

use crate::arguments::{cores, duration, thread_count, whole_number};
use crate::exit::Exit;
use crate::instances::{Five, Instances, check_row_search, completed};
use crate::print::{self, rounded, span};

/// This part of the time limit goes to a real search, which tunes the tree and times its steps.
/// A smaller tree is simply exhausted.
const WARM_UP_SHARE: f64 = 0.15;
const FIRST_WIDTH: usize = 4;
const MAX_WIDTH: usize = 4096;
/// Probes get wider until one takes this fraction of the time limit.
const PROBES_IN_LIMIT: u32 = 16;
/// Probing ends early once the range spans less than this factor.
const GOOD_ENOUGH: f64 = 1.3;

/// Estimate the size of the tree, and the core-hours to exhaust it
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  bibd estimate 31 10 3\n  bibd estimate 22 8 4 --time-limit 5m --json"
)]
pub struct Arguments {
    #[command(flatten)]
    instances: Instances,
    /// Only designs without a repeated block
    #[arg(long)]
    simple: bool,
    /// For each instance; longer probing narrows the range
    #[arg(long, value_name = "DURATION", default_value = "10s", value_parser = duration)]
    time_limit: Duration,
    /// Probing threads; by default one a core
    #[arg(long, value_name = "N", value_parser = thread_count)]
    workers: Option<usize>,
    /// Chooses the probes
    #[arg(long, value_name = "N", default_value = "1", value_parser = whole_number)]
    seed: u64,
}

pub fn run(arguments: &Arguments, json: bool) -> Result<Exit> {
    let question = |params| Question { params, simple: arguments.simple, resolvable: false };
    let mut exit = Exit::Decided;
    for numbers in arguments.instances.read(|params| check_row_search(&question(params)))? {
        let start = Instant::now();
        let searchable =
            numbers.admit().map_err(|refusal| refusal.to_string()).map(question).and_then(
                |question| {
                    theorems::arithmetic(&question)
                        .map_or(Ok(question), |obstruction| Err(obstruction.reason))
                },
            );
        let estimate = match searchable {
            Ok(question) => probe(question, arguments)?,
            Err(reason) => Estimate {
                note: Some(format!("there is no tree to search: {reason}")),
                ..Estimate::default()
            },
        };
        if estimate.forecast.is_lower_bound {
            exit = Exit::Undecided;
        }
        if json {
            print::json(&estimate.to_json(numbers, start.elapsed()))?;
        } else {
            print::line(estimate.to_text(numbers))?;
        }
    }
    Ok(exit)
}

#[derive(Default)]
struct Estimate {
    forecast: Forecast,
    seconds_per_step: f64,
    note: Option<String>,
}

fn probe(question: Question, arguments: &Arguments) -> Result<Estimate> {
    let (stop, seeds, samples) =
        (AtomicBool::new(false), AtomicU64::new(arguments.seed << 32), Mutex::new(Vec::new()));
    let root = [Subtree::below([], question.params)];
    let add = |sample: Sample| {
        let mut samples = samples.lock().expect("nothing panics under the lock");
        samples.push(sample);
        let forecast = Forecast::from_samples(&samples);
        stop.fetch_or(
            forecast.is_exact || forecast.high < GOOD_ENOUGH * forecast.low,
            Ordering::Relaxed,
        );
    };
    let warm_up_steps =
        arguments.time_limit.as_secs_f64() * WARM_UP_SHARE * STEPS_PER_SECOND as f64;
    let keep_probing = || -> Result<f64> {
        let (mut prober, mut budget, start) =
            (Prober::new(question), Budget::new(warm_up_steps as u64, &stop), thread_time());
        let warm_up = prober.warm_up(&root[0], &mut budget)?;
        let seconds_per_step = (thread_time() - start) / budget.spent().max(1) as f64;
        add(warm_up);
        let mut width = FIRST_WIDTH;
        while !stop.load(Ordering::Relaxed) {
            let (start, seed) = (Instant::now(), seeds.fetch_add(1, Ordering::Relaxed));
            add(prober.probe(&root, width, seed, &mut Budget::new(u64::MAX, &stop))?);
            if start.elapsed() < arguments.time_limit / PROBES_IN_LIMIT {
                width = MAX_WIDTH.min(2 * width);
            }
        }
        Ok(seconds_per_step)
    };
    let paces: Vec<f64> = std::thread::scope(|scope| {
        let (alive, all_ended) = mpsc::channel::<()>();
        let spawn = |alive| scope.spawn(|| (keep_probing(), drop::<mpsc::Sender<()>>(alive)).0);
        let threads: Vec<_> =
            vec![alive; arguments.workers.unwrap_or_else(cores)].into_iter().map(spawn).collect();
        // Nothing is ever sent: this returns at the limit, or when the last thread has ended.
        let _ = all_ended.recv_timeout(arguments.time_limit);
        stop.store(true, Ordering::Relaxed);
        threads
            .into_iter()
            .map(|thread| thread.join().map_err(|_| anyhow!("a probe crashed"))?)
            .collect::<Result<_>>()
    })?;
    let theorem = theorems::all(&question)
        .map(|it| format!("a theorem settles this without a search: {}", it.reason));
    Ok(Estimate {
        forecast: Forecast::from_samples(&samples.into_inner()?),
        seconds_per_step: paces.into_iter().fold(f64::INFINITY, f64::min),
        note: theorem.or_else(|| literature::note(question.params)),
    })
}

/// The processor time of this thread in seconds, which other programs' load does not inflate.
fn thread_time() -> f64 {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the pointer is to a live `timespec`.
    unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) };
    time.tv_sec as f64 + time.tv_nsec as f64 / 1e9
}

impl Estimate {
    /// The estimate, and the ends of its range.
    fn core_seconds(&self) -> [f64; 3] {
        [self.forecast.steps, self.forecast.low, self.forecast.high]
            .map(|steps| steps * self.seconds_per_step)
    }

    fn to_json(&self, numbers: Numbers, elapsed: Duration) -> serde_json::Value {
        let (forecast, [seconds, low, high]) = (&self.forecast, self.core_seconds());
        let mut object = json!(Five::from(numbers));
        let figures = json!({
            "nodes": forecast.nodes().round(),
            "core_seconds": seconds,
            "core_hours": seconds / 3600.0,
            "core_hours_low": low / 3600.0,
            "core_hours_high": high / 3600.0,
            "nodes_by_depth": Vec::from_iter(forecast.nodes_by_depth.iter().map(|nodes| nodes.round())),
            "probes": forecast.probes,
            "exhausted": forecast.is_exact,
            "lower_bound": forecast.is_lower_bound,
            "note": self.note,
            "seconds": print::seconds(elapsed),
        });
        figures
            .as_object()
            .into_iter()
            .flatten()
            .for_each(|(name, value)| object[name] = value.clone());
        object
    }

    fn to_text(&self, numbers: Numbers) -> String {
        let (forecast, [seconds, low, high]) = (&self.forecast, self.core_seconds());
        let (nodes, time) = (rounded(forecast.nodes()), span(seconds));
        let figures = format!(
            "{nodes} nodes and {} core-hours ({time} on one core)",
            rounded(seconds / 3600.0)
        );
        let mut text = format!("{}: ", completed(numbers));
        text += &if forecast.is_lower_bound {
            format!(
                "at least {figures}; the probes have told no more, so try a longer --time-limit"
            )
        } else if forecast.probes == 0 {
            format!("{figures}, exactly")
        } else if high.is_finite() {
            format!(
                "about {figures}; likely between {} and {}, from {} probes",
                span(low),
                span(high),
                forecast.probes
            )
        } else {
            format!(
                "very roughly {figures}; too few probes for a range, so try a longer --time-limit"
            )
        };
        text.extend(self.note.iter().map(|note| format!("\nnote: {note}")));
        for (depth, &nodes) in
            forecast.nodes_by_depth.iter().enumerate().filter(|(_, nodes)| **nodes > 0.0)
        {
            let bar = "#".repeat((40.0 * nodes / forecast.nodes()).round() as usize);
            text += format!("\n  depth {depth:3} {:>8} {bar}", rounded(nodes)).trim_end();
        }
        text
    }
}
