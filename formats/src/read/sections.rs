//! Parts plain text into one section for each design, and picks the reader for a section.

use super::draft::{Draft, Roster};
use super::headed::Table;
use super::{Emit, field_book, list, matrix, rows};
use crate::cells::{self, Line};
use crate::error::{ReadError, Result};
use crate::heading::{self, BLOCK_ROUNDS, POINT_NAMES, starts_design, starts_round};
use crate::names::whole_number;

/// MiniZinc prints it after each solution.
const END_OF_SOLUTION: &str = "----------";

pub fn read(text: &str, points: Option<usize>, emit: Emit) -> Result<()> {
    let (mut section, mut data_lines) = (Vec::new(), 0);
    for line in cells::lines(text) {
        let mut line = line?;
        let is_heading = match line.comment() {
            Some(comment) => starts_design(comment),
            None => line.text.starts_with(char::is_alphabetic) && starts_design(line.text),
        };
        // Fewer lines than this above a title are more titles.
        let least_lines = if line.comment().is_some() { 1 } else { 3 };
        if is_heading && data_lines >= least_lines
            || line.text.trim() == END_OF_SOLUTION && data_lines > 1
        {
            read_section(&section, points, emit)?;
            (section, data_lines) = (Vec::new(), 0);
        }
        // MiniZinc's remarks and statistics.
        if ["% ", "%%", "====="].iter().any(|start| line.text.starts_with(start)) {
            line.text = "";
        }
        data_lines += usize::from(line.has_data() && !is_heading);
        section.push(line);
    }
    read_section(&section, points, emit)
}

/// An empty row or a remark may part two designs, or stand within one. It parts them if each side
/// has as many blocks as points, and one side is a design that is not just a part of a larger one.
fn read_section(lines: &[Line], points: Option<usize>, emit: Emit) -> Result<()> {
    let paragraphs = paragraphs(lines);
    let probe = |lines: &[Line]| {
        let mut found = Vec::new();
        read_table(lines, points, &mut |draft| {
            found.push((draft.block_count() >= draft.point_count(), draft.is_design()));
            Ok(())
        })
        .ok()?;
        matches!(found[..], [(true, _)]).then(|| found[0].1)
    };
    let are_designs: Option<Vec<bool>> = match paragraphs.len() {
        0 | 1 => None,
        _ => paragraphs.iter().map(|lines| probe(lines)).collect(),
    };
    let are_apart = are_designs.is_some_and(|are_designs| {
        are_designs.contains(&true) && (!are_designs.contains(&false) || probe(lines) != Some(true))
    });
    if !are_apart {
        return read_table(lines, points, emit);
    }
    paragraphs.iter().try_for_each(|lines| {
        read_table(lines, points, &mut |mut draft| {
            draft.note("empty lines or comments part the designs");
            emit(draft)
        })
    })
}

/// A lone line, such as a title, stays with what follows it.
fn paragraphs<'a, 'b>(lines: &'b [Line<'a>]) -> Vec<&'b [Line<'a>]> {
    let (mut paragraphs, mut start, mut data_lines) = (Vec::new(), 0, 0);
    for (index, line) in lines.iter().enumerate() {
        if line.has_data() {
            data_lines += 1;
        } else if data_lines > 1 && !line.comment().is_some_and(starts_round) {
            paragraphs.push(&lines[start..index]);
            (start, data_lines) = (index, 0);
        }
    }
    paragraphs.extend((data_lines > 0).then(|| &lines[start..]));
    paragraphs
}

/// What stands above a table.
pub struct Heading<'a> {
    /// Comments, then titles.
    texts: Vec<&'a str>,
    points: Option<usize>,
}

impl<'a> Heading<'a> {
    pub fn new(texts: Vec<&'a str>, points: Option<usize>) -> Self {
        Self { texts, points }
    }

    pub fn add_title(&mut self, title: &'a str) {
        self.texts.push(title);
    }

    /// The words of the comment that starts with this key.
    fn list(&self, key: &str) -> Option<Vec<String>> {
        let text = self.texts.iter().rev().find_map(|text| text.strip_prefix(key))?;
        Some(cells::split(text, None).into_iter().map(String::from).collect())
    }

    pub fn point_names(&self) -> Option<Vec<String>> {
        self.list(POINT_NAMES)
    }

    pub fn declared(&self) -> heading::Declared {
        heading::declared(self.texts.iter().copied().filter(|text| !text.starts_with(POINT_NAMES)))
    }

    /// The number of points, if the user or the file has given it.
    pub fn point_count(&self) -> Option<usize> {
        self.points.or(self.declared()[0].map(|v| v as usize))
    }

    /// Adds what the heading says to the blocks below it.
    pub fn apply(&self, mut draft: Draft) -> Result<Draft> {
        draft.declared = self.declared();
        if let Some(rounds) = self.list(BLOCK_ROUNDS) {
            if rounds.len() != draft.block_count() {
                let (rounds, blocks) = (rounds.len(), draft.block_count());
                return Err(ReadError::new(format!(
                    "a comment gives the rounds of {rounds} blocks, but there are {blocks}"
                )));
            }
            let mut rounds: Vec<(usize, &String)> = rounds.iter().enumerate().collect();
            rounds.sort_by_key(|(_, round)| whole_number(round));
            rounds.into_iter().for_each(|(position, round)| draft.put_in_round(position, round));
        }
        Ok(draft)
    }
}

fn read_table(lines: &[Line], points: Option<usize>, emit: Emit) -> Result<()> {
    let top = lines.iter().take_while(|line| !line.has_data());
    let mut heading = Heading::new(top.filter_map(Line::comment).collect(), points);
    if !lines.iter().any(Line::has_data) {
        return Ok(());
    }
    if let Some(names) = heading.point_names() {
        // With the points known, nothing needs to be taken for a title or a label.
        let rows = rows::plain(lines);
        let draft = if matrix::is_bare(&rows) {
            matrix::read(&rows, &mut heading)?
        } else {
            let mut draft = list::by_rows(&rows)?;
            draft.roster = Roster::Listed(names);
            draft
        };
        return emit(heading.apply(draft)?);
    }
    if let Some(draft) = field_book::read(lines, &mut heading)? {
        return emit(heading.apply(draft)?);
    }
    let table = Table::find(lines);
    if !table.as_ref().is_some_and(Table::lists_points) {
        let rows = rows::parse(lines);
        if matrix::is_matrix(&rows) {
            let draft = matrix::read(&rows, &mut heading)?;
            return emit(heading.apply(draft)?);
        } else if table.is_none() {
            let draft = list::read(rows, &mut heading)?;
            return draft.map_or(Ok(()), |draft| emit(heading.apply(draft)?));
        }
    }
    table.map_or(Ok(()), |table| table.read(lines, &mut heading, emit))
}
