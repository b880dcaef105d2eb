//! PARAMS: the parameters of one instance, or a file of them.

use std::path::PathBuf;

use anyhow::Result;
use bibd_common::{
    MAX_MATRIX_SIZE, MAX_ROW_WIDTH, Numbers, Question, Refusal, fits_row_search, theorems,
};
use serde::Serialize;

use crate::arguments::whole_number;
use crate::exit::bad_input;
use crate::files;

#[derive(clap::Args)]
pub struct Instances {
    /// V K LAMBDA, or V B R K LAMBDA
    #[arg(value_name = "PARAMS", allow_negative_numbers = true, conflicts_with = "batch")]
    numbers: Vec<String>,
    /// A table with the columns v, k and lambda; - for standard input
    #[arg(long, value_name = "FILE")]
    pub batch: Option<PathBuf>,
}

impl Instances {
    /// Every instance, checked against the size limits and by `check`. Those that only fail a
    /// counting equation are fair questions, and pass.
    pub fn read(
        &self,
        check: impl Fn(bibd_common::Params) -> Result<(), String>,
    ) -> Result<Vec<Numbers>> {
        let checked = |numbers: Numbers| match numbers.admit() {
            Ok(params) => check(params).map(|()| numbers),
            Err(Refusal::Counting(_)) => Ok(numbers),
            Err(Refusal::Invalid(cause)) => Err(cause),
        };
        let Some(path) = &self.batch else {
            return self.single().and_then(checked).map(|numbers| vec![numbers]).map_err(bad_input);
        };
        let lines = bibd_formats::read_batch(&files::read(path)?)
            .map_err(|error| files::unreadable(path, error))?;
        let on_line = |(line, numbers)| {
            checked(numbers)
                .map_err(|cause| files::unreadable(path, format_args!("line {line}: {cause}")))
        };
        lines.into_iter().map(on_line).collect()
    }

    fn single(&self) -> Result<Numbers, String> {
        let number = |name, text: &String| {
            whole_number(text).map_err(|cause| format!("{name} is '{text}': {cause}"))
        };
        match &self.numbers[..] {
            [v, k, lambda] => {
                Ok(Numbers::new(number("v", v)?, number("k", k)?, number("lambda", lambda)?))
            }
            [v, b, r, k, lambda] => Ok(Numbers {
                v: number("v", v)?,
                b: Some(number("b", b)?),
                r: Some(number("r", r)?),
                k: number("k", k)?,
                lambda: number("lambda", lambda)?,
            }),
            other => Err(format!(
                "expected 3 arguments (V K LAMBDA), 5 (V B R K LAMBDA) or --batch FILE, but got {}",
                other.len()
            )),
        }
    }
}

/// Refuses a question that would need a row-by-row search past that search's limits.
pub fn check_row_search(question: &Question) -> Result<(), String> {
    if fits_row_search(question.params) || theorems::arithmetic(question).is_some() {
        return Ok(());
    }
    Err(format!(
        "{} is past the limits of a row-by-row search, b ≤ {MAX_ROW_WIDTH} and v·b ≤ {MAX_MATRIX_SIZE}",
        question.params
    ))
}

/// The five parameters as JSON has them. b and r are null where they are not whole.
#[derive(Clone, Copy, Serialize)]
pub struct Five {
    v: u64,
    b: Option<u64>,
    r: Option<u64>,
    k: u64,
    lambda: u64,
}

impl From<Numbers> for Five {
    fn from(numbers: Numbers) -> Self {
        let Numbers { v, k, lambda, b, r } = completed(numbers);
        Self { v, b, r, k, lambda }
    }
}

/// With b and r, where they follow.
pub fn completed(numbers: Numbers) -> Numbers {
    numbers.admit().map_or(numbers, Numbers::from)
}
