//! Tells titles and a column of labels from blocks, where no header says which is which.

use std::collections::{HashMap, HashSet};

use super::draft::Draft;
use super::headed::numbered_family;
use super::list;
use super::rows::{Row, is_all_numbers};
use crate::cells::{Cell, MAX_TITLE_LINES};
use crate::error::{ReadError, Result, excerpt};
use crate::heading::{declared, starts_design};
use crate::names::whole_number;

/// Says which lines were left out, so that a mistake here is in plain sight.
pub fn note_titles(draft: &mut Draft, lines: impl Iterator<Item = usize>) {
    match lines.collect::<Vec<_>>()[..] {
        [] => {}
        [line] => draft.note(&format!("line {line} is a title")),
        [first, .., last] => draft.note(&format!("lines {first} to {last} are titles")),
    }
}

/// What the cells of a table are like.
pub struct Vocabulary<'a> {
    counts: HashMap<&'a str, usize>,
    /// If cells seldom recur, each may be a whole block: this is the size of the last.
    packed_size: Option<usize>,
}

impl<'a> Vocabulary<'a> {
    pub fn of(rows: &'a [Row]) -> Self {
        let mut counts = HashMap::new();
        for cell in rows.iter().flat_map(|row| &row.cells) {
            *counts.entry(cell.as_ref()).or_default() += 1;
        }
        let last_cells =
            || rows.iter().rev().take(rows.len().div_ceil(2)).filter_map(|row| row.cells.last());
        let lone = last_cells().filter(|cell| counts[cell.as_ref()] == 1).count();
        let is_packed = lone * 2 > last_cells().count();
        let packed_size =
            last_cells().next().filter(|_| is_packed).map(|cell| list::unpack(cell).len());
        Self { counts, packed_size }
    }

    fn is_usual(&self, cell: &str) -> bool {
        match self.packed_size {
            Some(size) => list::unpack(cell).len() == size,
            None => self.counts.get(cell).is_some_and(|&count| count > 1),
        }
    }
}

fn is_number(cell: &Cell) -> bool {
    whole_number(cell).is_some()
}

/// How many of the first rows are titles. A row that may as well be a faulty block is an error.
pub fn count_titles(rows: &[Row]) -> Result<usize> {
    let Some(last) = rows.last() else { return Ok(0) };
    let vocabulary = Vocabulary::of(rows);
    for (index, row) in rows.iter().enumerate().take(MAX_TITLE_LINES) {
        let declares = || declared([row.text].into_iter()) != [None; 5];
        if row.brackets == 0 && (starts_design(row.text) || declares()) {
            continue;
        }
        let is_marked = row.brackets > 0
            || row.label.is_some()
            || row.round.is_some()
            || is_all_numbers(row.text);
        let Some(next) = rows.get(index + 1).filter(|_| !is_marked) else { return Ok(index) };
        let cells = || row.cells.iter().filter(|cell| !cell.is_empty());
        let is_like_point = |cell: &Cell| is_number(cell) || vocabulary.is_usual(cell);
        let (like_points, width) =
            (cells().filter(|cell| is_like_point(cell)).count(), cells().count());
        let has_usual_width =
            row.cells.len() == last.cells.len() && last.brackets == 0 && last.label.is_none();
        let is_title = match has_usual_width {
            true => like_points * 2 < width && !cells().next().is_some_and(is_like_point),
            false => like_points * 2 <= width,
        };
        if !is_title {
            return Ok(index);
        }
        let is_short = |row: &Row| row.cells.iter().all(|cell| cell.chars().count() <= 2);
        let stands_out = !has_usual_width
            || next.line > row.line + 1
            || vocabulary.packed_size.is_some_and(|_| width == 1)
            || last.cells.iter().all(is_number)
            || is_short(last) && !is_short(row)
            || numbered_family(&row.cells).len() > 1;
        if !stands_out {
            let cause = format!(
                "{} may be a title, or a block of points that are in no other; put # before a title",
                excerpt(row.text)
            );
            return Err(ReadError::at(row.line, cause));
        }
    }
    Ok(rows.len().min(MAX_TITLE_LINES))
}

/// Moves the first column into the labels if it cannot hold points, and says whether it did.
pub fn take_labels(rows: &mut [Row]) -> Result<bool> {
    let is_bare = |row: &Row| row.label.is_none() && row.brackets == 0 && row.cells.len() > 1;
    if rows.len() < 2 || !rows.iter().all(is_bare) || !has_labels(rows)? {
        return Ok(false);
    }
    for row in rows {
        row.label = Some(row.cells.remove(0));
    }
    Ok(true)
}

fn has_labels(rows: &[Row]) -> Result<bool> {
    let firsts = || rows.iter().map(|row| &row.cells[0]);
    let mut seen = HashSet::new();
    if !firsts().all(|cell| seen.insert(cell)) {
        return Ok(false);
    }
    let vocabulary = Vocabulary::of(rows);
    let is_wide = vocabulary.packed_size.is_some() || rows[0].cells.len() > 2;
    if is_wide && !firsts().any(|cell| vocabulary.is_usual(cell)) {
        return Ok(true);
    }
    let counts_from =
        |first: u64| firsts().zip(first..).all(|(cell, number)| whole_number(cell) == Some(number));
    if !is_wide || !counts_from(0) && !counts_from(1) {
        return Ok(false);
    }
    // In a design with several blocks every point recurs.
    if firsts().rev().take(2).all(|cell| !vocabulary.is_usual(cell)) {
        return Ok(true);
    }
    // A cyclic design has such a column too, and there it holds points.
    let from_column = |start: usize| {
        let mut draft = Draft::default();
        rows.iter().try_for_each(|row| draft.add_block(&row.cells[start..]).map(drop))?;
        Ok(draft.is_design())
    };
    if from_column(0)? || !from_column(1)? {
        return Ok(false);
    }
    if rows.iter().any(|row| row.cells[1..].contains(&row.cells[0])) {
        return Ok(true);
    }
    Err(ReadError::at(
        rows[0].line,
        "the first column may number the blocks or hold points; write labels as \"1:\", or put \
         brackets round each block",
    ))
}
