//! `list`: admissible parameters, with what can be said of them without a search.

use std::ops::RangeInclusive;

use anyhow::Result;
use bibd_common::{MAX_POINTS, Params, Question, literature, theorems};
use bibd_coordinator::Verdict;
use serde_json::json;

use crate::arguments::positive_number;
use crate::exit::{Exit, bad_input};
use crate::print;

/// List admissible parameters, with what theorems and constructions say of each
#[derive(clap::Args)]
#[command(after_help = "\
Admissible parameters pass the counting equations and Fisher's inequality. Without --lambda,
--max-b or --max-r, each v and k comes with its least admissible lambda only.

Examples:
  bibd list --v 15 --max-b 60
  bibd list --v 10..20 --k 4 --resolvable
  bibd list --max-r 41 --nontrivial")]
pub struct Arguments {
    /// The number of points (treatments): N, or a range such as 10..20
    #[arg(long, short, value_name = "N", value_parser = range)]
    v: Option<RangeInclusive<usize>>,
    /// The block size: N or a range
    #[arg(long, short, value_name = "N", value_parser = range)]
    k: Option<RangeInclusive<usize>>,
    /// How often each pair meets: N or a range
    #[arg(long, value_name = "N", value_parser = range)]
    lambda: Option<RangeInclusive<usize>>,
    /// At most this many blocks
    #[arg(long, value_name = "B", visible_alias = "max-blocks", value_parser = positive_number)]
    max_b: Option<u64>,
    /// At most this many replications
    #[arg(long, value_name = "R", value_parser = positive_number)]
    max_r: Option<u64>,
    /// Only 3 ≤ k ≤ v/2, as in the published tables
    #[arg(long)]
    nontrivial: bool,
    /// Ask for designs without a repeated block
    #[arg(long)]
    simple: bool,
    /// Ask for resolvable designs, so that k must divide v
    #[arg(long)]
    resolvable: bool,
}

/// With `--k` alone, the list ends at this many points.
const DEFAULT_MAX_POINTS: usize = 100;

fn range(text: &str) -> Result<RangeInclusive<usize>, String> {
    let (low, high) =
        text.split_once("..").or_else(|| text.split_once('-')).unwrap_or((text, text));
    let range = positive_number(low)? as usize..=positive_number(high)? as usize;
    if range.is_empty() { Err("the range is empty".into()) } else { Ok(range) }
}

impl Arguments {
    fn points(&self) -> Result<RangeInclusive<usize>> {
        let limit = MAX_POINTS as usize;
        match (&self.v, &self.k) {
            (Some(v), _) if *v.end() > limit => {
                Err(bad_input(format!("--v is past the limit of {limit} points")))
            }
            (Some(v), _) => Ok(v.clone()),
            _ if self.max_b.or(self.max_r).is_some() => Ok(3..=limit),
            (None, Some(k)) => Ok(3..=DEFAULT_MAX_POINTS.max(k.end().saturating_mul(4)).min(limit)),
            (None, None) => Err(bad_input("say what to list: --v, --k, --max-b or --max-r")),
        }
    }

    fn takes_block_size(&self, v: usize, k: usize) -> bool {
        self.k.as_ref().is_none_or(|range| range.contains(&k))
            && (!self.nontrivial || (3..=v / 2).contains(&k))
            && (!self.resolvable || v.is_multiple_of(k))
    }

    fn multiples(&self, v: usize, k: usize) -> impl Iterator<Item = Params> {
        let least = Params::least_lambda(v, k);
        let lambdas = self.lambda.clone().unwrap_or(1..=usize::MAX);
        let is_bounded = self.lambda.is_some() || self.max_b.or(self.max_r).is_some();
        let is_within =
            |bound: Option<u64>, number: usize| bound.is_none_or(|bound| number as u64 <= bound);
        (lambdas.start().div_ceil(least)..=lambdas.end() / least)
            .map_while(move |multiple| Params::new(v, k, multiple * least))
            .take_while(move |params| {
                is_within(self.max_b, params.b()) && is_within(self.max_r, params.r())
            })
            .filter(|params| params.b() >= params.v())
            .take(if is_bounded { usize::MAX } else { 1 })
    }
}

pub fn run(arguments: &Arguments, json: bool) -> Result<Exit> {
    let points = arguments.points()?;
    if !json {
        print::line("    v      b     r    k lambda efficiency verdict   reason")?;
    }
    for v in points {
        let sizes = (2..v).filter(|&k| arguments.takes_block_size(v, k));
        for params in sizes.flat_map(|k| arguments.multiples(v, k)) {
            print_row(
                &Question { params, simple: arguments.simple, resolvable: arguments.resolvable },
                json,
            )?;
        }
    }
    Ok(Exit::Decided)
}

fn print_row(question: &Question, json: bool) -> Result<()> {
    let p = question.params;
    let (verdict, by, reason) = if let Some(obstruction) = theorems::all(question) {
        (Verdict::None, Some(obstruction.theorem.name()), obstruction.reason)
    } else if let Some(recipe) = bibd_constructions::recipe(question) {
        (Verdict::Exists, Some("construct"), recipe)
    } else {
        (
            Verdict::Undecided,
            None,
            literature::note(p).unwrap_or_else(|| "it takes a search: try bibd solve".into()),
        )
    };
    let (v, b, r, k, lambda, efficiency) = (p.v(), p.b(), p.r(), p.k(), p.lambda(), p.efficiency());
    let row = json!({
        "v": v, "b": b, "r": r, "k": k, "lambda": lambda,
        "efficiency": efficiency, "verdict": verdict, "by": by, "reason": reason,
    });
    let verdict = row["verdict"].as_str().unwrap_or_default();
    let line =
        format_args!("{v:5} {b:6} {r:5} {k:4} {lambda:6} {efficiency:10.4} {verdict:9} {reason}");
    Ok(if json { print::json(&row) } else { print::line(line) }?)
}
