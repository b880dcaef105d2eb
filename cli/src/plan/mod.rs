//! `plan`: the smallest design for an experiment, randomised, as a field book.

mod choice;
mod field_book;

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use bibd_common::{Numbers, Params, Refusal};
use bibd_coordinator::{Coordinator, Setup, Verdict};
use serde_json::{Value, json};

use self::choice::{Choice, Wish};
use crate::arguments::{cores, positive_number, thread_count, whole_number};
use crate::exit::{Exit, bad_input};
use crate::{files, print};

/// Plan an experiment: the smallest design, randomised, as a field book in CSV
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  bibd plan --treatments 9 --block-size 3 --resolvable
  bibd plan --treatments varieties.txt --block-size 4 --max-blocks 30 --output fieldbook.csv")]
pub struct Arguments {
    /// Their number, or a file with one name a line
    #[arg(long, value_name = "N|FILE", allow_negative_numbers = true)]
    treatments: PathBuf,
    /// The plots in each block
    #[arg(long, value_name = "K", allow_negative_numbers = true, value_parser = positive_number)]
    block_size: u64,
    /// Give no plan with more blocks
    #[arg(long, value_name = "B", allow_negative_numbers = true, value_parser = positive_number)]
    max_blocks: Option<u64>,
    /// The blocks must fall into rounds, each of which holds every treatment once
    #[arg(long)]
    resolvable: bool,
    /// The same seed gives the same plan; by default a random one, which is reported
    #[arg(long, value_name = "S", allow_negative_numbers = true, value_parser = whole_number)]
    seed: Option<u64>,
    /// Where the field book goes; by default standard output
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Local worker processes; by default one a core
    #[arg(long, value_name = "N", value_parser = thread_count)]
    workers: Option<usize>,
}

pub fn run(arguments: &Arguments, json: bool) -> Result<Exit> {
    let names = treatments(&arguments.treatments, arguments.block_size)?;
    let output = arguments.output.as_deref().unwrap_or(Path::new("-"));
    if files::is_same(output, &arguments.treatments) {
        return Err(bad_input(format!("--output and --treatments both name {}", output.display())));
    }
    files::check_writable(output)?;
    let seed = match arguments.seed {
        Some(seed) => seed,
        None => getrandom::u32().map_err(|error| anyhow!("cannot draw a seed: {error}"))?.into(),
    };
    let max_blocks = arguments.max_blocks.map_or(usize::MAX, |blocks| blocks as usize);
    let wish = Wish {
        v: names.len(),
        k: arguments.block_size as usize,
        resolvable: arguments.resolvable,
        max_blocks,
    };
    let setup =
        Setup { local_workers: arguments.workers.unwrap_or_else(cores), ..Setup::default() };
    let mut coordinator = Coordinator::start(setup)?;
    let choice = Choice::make(wish, seed, &mut coordinator)?;
    if coordinator.is_interrupted() {
        return Ok(Exit::Interrupted);
    }
    coordinator.close();

    let plots = choice.plan().map(|design| field_book::randomise(design, &names, seed));
    let is_piped = plots.is_some() && files::is_standard(output);
    if let Some(plots) = plots.as_ref().filter(|_| !(json && is_piped)) {
        files::write(output, |out| Ok(bibd_formats::write_field_book(out, plots)?))?;
    }
    if json {
        print::json(&to_json(&choice, seed, plots.as_deref()))?;
    } else {
        for sentence in choice.sentences(seed) {
            if is_piped {
                print::remark(sentence)
            } else {
                print::line(format_args!("# {sentence}"))?
            }
        }
    }
    Ok(if choice.verdict() == Verdict::Undecided { Exit::Undecided } else { Exit::Decided })
}

fn treatments(given: &Path, block_size: u64) -> Result<Vec<String>> {
    let check = |count| match Numbers::new(count, block_size, 1).admit() {
        Err(Refusal::Invalid(cause)) => {
            Err(bad_input(format!("{count} treatments (v) in blocks of {block_size} (k): {cause}")))
        }
        _ => Ok(()),
    };
    if let Some(text) = given
        .to_str()
        .filter(|text| text.parse::<f64>().is_ok() && !text.contains(char::is_alphabetic))
    {
        let count = whole_number(text)
            .map_err(|cause| bad_input(format!("--treatments is '{text}': {cause}")))?;
        check(count)?;
        return Ok((1..=count).map(|number| number.to_string()).collect());
    }
    let names = bibd_formats::read_treatments(&files::read(given)?)
        .map_err(|error| files::unreadable(given, error))?;
    check(names.len() as u64)?;
    Ok(names)
}

fn to_json(choice: &Choice, seed: u64, plots: Option<&[bibd_formats::Plot]>) -> Value {
    let five =
        |p: Params| json!({ "v": p.v(), "b": p.b(), "r": p.r(), "k": p.k(), "lambda": p.lambda() });
    let params = choice.plan().map(|design| design.params());
    let plot = |it: &bibd_formats::Plot| json!({ "plot": it.plot, "block": it.block, "treatment": it.treatment, "round": it.round });
    json!({
        "v": choice.wish.v,
        "b": params.map(Params::b),
        "r": params.map(Params::r),
        "k": choice.wish.k,
        "lambda": params.map(Params::lambda),
        "verdict": choice.verdict(),
        "efficiency": params.map(Params::efficiency),
        "seed": seed,
        "reason": choice.sentences(seed).join("; "),
        "smallest": choice.smallest.as_ref().map(|design| five(design.params())),
        "undecided": Vec::from_iter(choice.undecided().map(five)),
        "plots": plots.map(|plots| Vec::from_iter(plots.iter().map(plot))),
    })
}
