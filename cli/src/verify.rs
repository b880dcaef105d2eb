//! `verify`: says whether a file holds a design, and if not, what is off.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use bibd_common::MAX_POINTS;
use bibd_formats::{Reading, Report};
use serde::Serialize;
use serde_json::value::RawValue;

use crate::arguments::{duration, positive_number};
use crate::exit::Exit;
use crate::{automorphisms, files, print};

/// Check that a file holds a design, whatever its form
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  bibd verify design.txt\n  bibd verify fieldbook.csv --points 15 --json"
)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// For each design's automorphism group
    #[arg(long, value_name = "DURATION", default_value = "1s", value_parser = duration)]
    time_limit: Duration,
}

#[derive(clap::Args)]
pub struct Source {
    /// One design or many; - for standard input
    pub file: PathBuf,
    /// The number of points, in case some are in no block
    #[arg(long, value_name = "V", allow_negative_numbers = true, value_parser = point_count)]
    points: Option<usize>,
}

impl Source {
    /// Visits each would-be design in turn, until a visit fails.
    pub fn for_each(&self, mut visit: impl FnMut(Reading) -> Result<()>) -> Result<()> {
        let mut result = Ok(());
        bibd_formats::for_each_design(&files::read(&self.file)?, self.points, |reading| {
            if result.is_ok() {
                result = visit(reading);
            }
        })
        .map_err(|error| files::unreadable(&self.file, error))?;
        result
    }
}

fn point_count(text: &str) -> Result<usize, String> {
    let count = Some(positive_number(text)?).filter(|&count| count <= MAX_POINTS);
    count.map(|count| count as usize).ok_or(format!("it is past the limit of {MAX_POINTS} points"))
}

#[derive(Serialize)]
struct Verdict {
    valid: bool,
    v: usize,
    b: usize,
    r: Option<usize>,
    k: Option<usize>,
    lambda: Option<usize>,
    problems: Vec<String>,
    simple: bool,
    /// The number of rounds, if the file has any.
    rounds: Option<usize>,
    group_order: Option<Box<RawValue>>,
    read_as: String,
}

pub fn run(arguments: &Arguments, json: bool) -> Result<Exit> {
    let (mut exit, mut designs) = (Exit::Decided, 0);
    arguments.source.for_each(|reading| {
        let Report { v, b, r, k, lambda, simple, design, problems } = reading.check();
        let (read_as, rounds) = (reading.how.clone(), reading.rounds.as_ref().map(Vec::len));
        drop(reading);
        let order = design
            .as_ref()
            .and_then(|design| automorphisms::group_order(design, arguments.time_limit));
        let (valid, group_order) = (design.is_some(), order.as_ref().map(print::big_number));
        let verdict =
            Verdict { valid, v, b, r, k, lambda, problems, simple, rounds, group_order, read_as };
        if !valid {
            exit = Exit::Failure;
        }
        designs += 1;
        Ok(if json { print::json(&verdict) } else { print::line(verdict.to_text(designs)) }?)
    })?;
    Ok(exit)
}

impl Verdict {
    fn to_text(&self, number: usize) -> String {
        let Self { v, b, .. } = self;
        let mut text = if number > 1 { format!("\ndesign {number}: ") } else { String::new() };
        match (self.valid, self.r, self.k, self.lambda) {
            (true, Some(r), Some(k), Some(lambda)) => {
                text += &format!("valid: a BIBD with (v,b,r,k,λ) = ({v},{b},{r},{k},{lambda})\n");
                text += if self.simple { "simple: yes" } else { "simple: no, a block is repeated" };
                text.extend(self.rounds.map(|rounds| format!("\nrounds: {rounds}")));
                let unknown = "not found in time; a longer --time-limit may do";
                let order = self.group_order.as_ref().map_or(unknown, |order| order.get());
                text += &format!("\norder of the automorphism group: {order}");
            }
            _ => {
                text += &format!("invalid: these {b} blocks on {v} points are not a BIBD");
                text.extend(self.problems.iter().map(|problem| format!("\n  {problem}")));
            }
        }
        format!("{text}\nread as {}", self.read_as)
    }
}
