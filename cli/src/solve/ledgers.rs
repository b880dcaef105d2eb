//! The ledgers of a run, and their rescue when a long run without `--state` stops early.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use bibd_common::Goal;
use bibd_coordinator::{Ledger, Settings};

use super::Request;
use crate::{files, print};

pub struct Ledgers {
    pub first: Ledger,
    /// `count --proof` first looks for a proof, and counts here if it meets a design instead.
    pub counting: Option<Ledger>,
}

impl Ledgers {
    pub fn open(request: &Request) -> Result<Self> {
        let open = |path: Option<PathBuf>, settings| match path {
            Some(path) => Ledger::open(&path, settings)
                .with_context(|| format!("cannot use the state file {}", path.display())),
            None => Ok(Ledger::temporary(settings)?),
        };
        let (state, settings) = (request.state.clone(), request.settings.clone());
        if request.proof.is_none() || !settings.goal.counts() {
            return Ok(Self { first: open(state, settings)?, counting: None });
        }
        let first = open(state.clone(), Settings { goal: Goal::Prove, ..settings.clone() })?;
        Ok(Self { first, counting: Some(open(state.as_deref().map(counting_path), settings)?) })
    }

    pub fn with_designs(&self) -> &Ledger {
        self.counting.as_ref().unwrap_or(&self.first)
    }

    /// Saves to the working folder, or else to the temporary one, and says how to resume.
    pub fn rescue(&self, request: &Request) {
        let stem = match &request.settings.instances[..] {
            [only] => format!("bibd-{}-{}-{}-", only.v, only.k, only.lambda),
            _ => "bibd-batch-".into(),
        };
        match self
            .save_in(Path::new("."), &stem)
            .or_else(|_| self.save_in(&std::env::temp_dir(), &stem))
        {
            Ok(path) => {
                let mut words: Vec<_> =
                    std::env::args_os().map(|word| word.to_string_lossy().into_owned()).collect();
                let flags_end = words.iter().position(|word| word == "--").unwrap_or(words.len());
                words.splice(
                    flags_end..flags_end,
                    ["--state".into(), path.to_string_lossy().into()],
                );
                let words: Vec<_> = words.iter().map(|word| shell_word(word)).collect();
                let is_piped = words.iter().any(|word| word == "-" || word == "--batch=-");
                let input = if is_piped { ", with the same input" } else { "" };
                print::remark(format_args!(
                    "the state is saved; to resume{input}, run:\n{}",
                    words.join(" ")
                ));
            }
            Err(error) => print::remark(format_args!("cannot save the state: {error:#}")),
        }
    }

    fn save_in(&self, folder: &Path, stem: &str) -> Result<PathBuf> {
        files::check_writable(&folder.join(stem))?;
        let file = tempfile::Builder::new().prefix(stem).suffix(".state").tempfile_in(folder)?;
        self.first.save_as(file.path())?;
        if let Some(counting) = &self.counting {
            counting.save_as(&counting_path(file.path()))?;
        }
        Ok(file.keep()?.1.components().collect())
    }
}

fn counting_path(state: &Path) -> PathBuf {
    let mut name = state.as_os_str().to_owned();
    name.push(".count");
    name.into()
}

/// Quoted so that a POSIX shell reads it back as it is.
fn shell_word(word: &str) -> Cow<'_, str> {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_./:=,+@".contains(c);
    if !word.is_empty() && word.chars().all(is_plain) {
        return word.into();
    }
    format!("'{}'", word.replace('\'', r"'\''")).into()
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_shell_reads_quoted_words_back_unchanged() {
        for word in ["plain", "two words", "it's", "$(true) `true` *", "", "a\nb"] {
            let script = format!("printf %s {}", super::shell_word(word));
            let output = std::process::Command::new("sh").args(["-c", &script]).output().unwrap();
            assert_eq!(output.stdout, word.as_bytes());
        }
    }
}
