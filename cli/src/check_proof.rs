//! `check-proof`: hands a file to the checker, and reports its judgement.

use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::PathBuf;

use anyhow::Result;
use bibd_checker::{Checked, Claim};
use serde_json::json;

use crate::arguments::cores;
use crate::exit::Exit;
use crate::{files, print};

/// Check a proof that a design does not exist
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  bibd solve 15 5 2 --proof none.proof\n  bibd check-proof none.proof"
)]
pub struct Arguments {
    /// The proof; - for standard input
    file: PathBuf,
}

pub fn run(Arguments { file }: &Arguments, json: bool) -> Result<Exit> {
    let source: Box<dyn Read + Send> = if files::is_standard(file) {
        Box::new(io::stdin())
    } else {
        Box::new(File::open(file).map_err(|error| files::unreadable(file, error))?)
    };
    let judgement = bibd_checker::check(BufReader::with_capacity(1 << 16, source), cores());
    let claim = match &judgement {
        Ok(checked) => Some(checked.claim),
        Err(rejection) if rejection.is_unreadable => {
            return Err(files::unreadable(file, &rejection.cause));
        }
        Err(rejection) => rejection.claim,
    };
    match &judgement {
        _ if json => print::json(&json!({
            "valid": judgement.is_ok(),
            "v": claim.map(|it| it.v),
            "b": claim.and_then(|it| it.b),
            "r": claim.and_then(|it| it.r),
            "k": claim.map(|it| it.k),
            "lambda": claim.map(|it| it.lambda),
            "simple": claim.map(|it| it.simple),
            "resolvable": claim.map(|it| it.resolvable),
            "problems": Vec::from_iter(judgement.as_ref().err().map(ToString::to_string)),
        }))?,
        Ok(checked) => print::line(sentence(checked))?,
        Err(rejection) => print::line(format_args!("invalid: {rejection}"))?,
    }
    Ok(if judgement.is_ok() { Exit::Decided } else { Exit::Failure })
}

fn sentence(checked: &Checked) -> String {
    let Checked {
        claim: Claim { v, b, r, k, lambda, simple, resolvable },
        kept,
        leaves,
        cuts,
        because,
    } = checked;
    let grounds = match because {
        Some(condition) => format!("by {condition}"),
        None => format!("{kept} prefixes kept, {cuts} cut, {leaves} searched as leaves"),
    };
    let sizes = b.zip(*r).map_or(String::new(), |(b, r)| format!("{b},{r},"));
    format!(
        "valid: no {}({v},{sizes}{k},{lambda}) design exists; {grounds}",
        print::qualities(*simple, *resolvable)
    )
}
