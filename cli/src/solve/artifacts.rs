//! The files that a run leaves: designs for `--output`, and proofs for `--proof`.

use std::collections::HashMap;
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::Result;
use bibd_common::Numbers;
use bibd_coordinator::{Ledger, Verdict};
use bibd_formats::DesignWriter;

use super::Request;
use super::answer::Answer;
use super::ledgers::Ledgers;
use crate::{files, print};

pub struct Artifacts<'a> {
    request: &'a Request,
    /// How often each file name has been given out, as a batch may repeat an instance.
    stems: HashMap<String, usize>,
}

impl<'a> Artifacts<'a> {
    pub fn new(request: &'a Request) -> Self {
        Self { request, stems: HashMap::new() }
    }

    pub fn use_standard_output(&self) -> bool {
        [&self.request.output, &self.request.proof]
            .into_iter()
            .flatten()
            .any(|path| files::is_standard(path))
    }

    pub fn write(&mut self, answer: &Answer, ledgers: &Ledgers, index: usize) -> Result<()> {
        let Request { output, proof, format, settings, is_batch, .. } = self.request;
        let stem = self.stem(answer.numbers);
        let place = |path: &PathBuf, extension| {
            if *is_batch { path.join(format!("{stem}.{extension}")) } else { path.clone() }
        };
        if let Some(path) = output.as_ref().map(|path| place(path, format.extension())) {
            let is_empty_count = settings.goal.counts() && answer.verdict() == Verdict::None;
            if answer.verdict() == Verdict::Exists || is_empty_count {
                files::write(&path, |out| {
                    write_designs(out, answer, ledgers.with_designs(), index)
                })?;
            } else {
                warn_if_stale(&path);
            }
        }
        match proof.as_ref().map(|path| place(path, "proof")) {
            Some(path) if answer.verdict() == Verdict::None => {
                files::write(&path, |out| write_proof(out, answer, &ledgers.first, index))?;
            }
            Some(path) => warn_if_stale(&path),
            None => {}
        }
        Ok(())
    }

    fn stem(&mut self, Numbers { v, k, lambda, .. }: Numbers) -> String {
        let stem = format!("{v}-{k}-{lambda}");
        match *self.stems.entry(stem.clone()).and_modify(|uses| *uses += 1).or_insert(1) {
            1 => stem,
            uses => format!("{stem}_{uses}"),
        }
    }
}

/// An earlier run's file is not ours to delete, but must not pass for this run's.
fn warn_if_stale(path: &Path) {
    if path.is_file() {
        print::remark(format_args!(
            "nothing was written; {} is from before this run",
            path.display()
        ));
    }
}

fn write_designs(
    out: &mut dyn Write,
    answer: &Answer,
    ledger: &Ledger,
    index: usize,
) -> Result<()> {
    let mut writer = DesignWriter::new(answer.request.format, out);
    if let Ok(params) = answer.numbers.admit() {
        let comment = (!answer.request.settings.goal.counts()).then(|| answer.to_text());
        ledger.for_each_design(index, params, |design| -> Result<()> {
            Ok(writer.write(&design, None, comment.as_deref())?)
        })?;
    }
    writer.finish()?;
    Ok(())
}

/// docs/proofs.md gives the format.
fn write_proof(out: &mut dyn Write, answer: &Answer, ledger: &Ledger, index: usize) -> Result<()> {
    let (numbers @ Numbers { v, k, lambda, .. }, settings) =
        (answer.numbers, &answer.request.settings);
    write!(out, "bibd-proof 1\nclaim v={v} k={k} lambda={lambda}")?;
    // The claim names b and r only where it would be false without them.
    if numbers.admit().is_err()
        && let Ok(params) = Numbers::new(v, k, lambda).admit()
    {
        let (b, r) =
            (numbers.b.unwrap_or(params.b() as u64), numbers.r.unwrap_or(params.r() as u64));
        write!(out, " b={b} r={r}")?;
    }
    writeln!(out, " simple={} resolvable={}", settings.simple, settings.resolvable)?;
    let mut lines = 0;
    match answer.finding.progress.conclusion.as_ref().filter(|it| it.by != "tree") {
        Some(conclusion) => {
            writeln!(out, "because {}", conclusion.by)?;
            lines += 1;
        }
        None => ledger.for_each_proof_part(index, |part| -> Result<()> {
            lines += part.lines().count();
            Ok(out.write_all(part.as_bytes())?)
        })?,
    }
    Ok(writeln!(out, "end {lines}")?)
}
