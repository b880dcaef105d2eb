//! Tables with one row a block, under a header that says which column holds labels.

use super::rows::{Row, with_rounds};
use super::sections::Heading;
use super::titles::note_titles;
use super::{Emit, list};
use crate::cells::{Cell, DELIMITERS, Header, Line, cell, split};
use crate::error::Result;
use crate::heading::{BLOCK_WORDS, ROUND_WORDS};
use crate::names::{canonical, whole_number};
use crate::write::joined;

/// Names of a column of labels that is the first.
const INDEX_WORDS: [&str; 6] = ["", "#", "no", "no.", "id", "row"];
/// Names that stand above all the points together.
const POINTS_WORDS: [&str; 5] = ["points", "treatments", "elements", "samples", "varieties"];

/// The columns whose names are one stem with successive numbers, such as `V1`, `V2`, `V3`.
pub fn numbered_family(names: &[impl AsRef<str>]) -> Vec<usize> {
    let parted = |column: usize| {
        let name = names[column].as_ref();
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        Some((column, stem, name[stem.len()..].parse::<u32>().ok()?))
    };
    let numbered: Vec<_> = (0..names.len()).filter_map(parted).collect();
    let runs = numbered.chunk_by(|a, b| a.1 == b.1 && a.2.abs_diff(b.2) == 1);
    let longest = runs.max_by_key(|run| run.len()).filter(|run| run.len() > 1);
    let is_whole = |run: &&[(usize, &str, u32)]| {
        numbered.iter().filter(|other| other.1 == run[0].1).count() == run.len()
    };
    longest.filter(is_whole).unwrap_or_default().iter().map(|(column, ..)| *column).collect()
}

pub struct Table {
    header: Header,
    design: Option<usize>,
    round: Option<usize>,
    block: Option<usize>,
    /// For each column of the header, whether it holds points. Those past its end do.
    holds_points: Vec<bool>,
}

impl Table {
    pub fn find(lines: &[Line]) -> Option<Self> {
        let is_header = |header: &Header| {
            // An unnamed first column holds labels only if it holds anything.
            let has_label =
                || header.rows(lines).next().is_some_and(|(_, cells)| !cell(&cells, 0).is_empty());
            Self::new(header.clone()).is_some() && (!header.names[0].is_empty() || has_label())
        };
        Self::new(Header::find(lines, &DELIMITERS, is_header)?)
    }

    fn new(header: Header) -> Option<Self> {
        let first = header.names.first()?;
        let index = INDEX_WORDS.contains(&first.as_str()).then_some(0);
        let (design, round) = (header.column(&["design"]), header.column(&ROUND_WORDS));
        let block = header.column(&BLOCK_WORDS).or(index);
        block.or(round)?;
        let family = numbered_family(&header.names);
        let is_label = |column| [design, round, block, index].contains(&Some(column));
        let mut holds_points: Vec<bool> =
            (0..header.names.len()).map(|column| !is_label(column) && family.is_empty()).collect();
        family.iter().for_each(|&column| holds_points[column] = true);
        let others = || (0..header.names.len()).filter(|&column| !is_label(column));
        let is_stray_number = |column: usize| {
            whole_number(&header.names[column]).is_some() && family.binary_search(&column).is_err()
        };
        let is_header = match header.delimiter {
            _ if others().any(is_stray_number) => false,
            _ if others().count() == 1 => header.column(&POINTS_WORDS).is_some(),
            // Spaces part the words of a title too.
            None => !family.is_empty() && others().count() == family.len(),
            Some(_) => {
                others().count() > 1 && (block != index || round.is_some() || !family.is_empty())
            }
        };
        is_header.then_some(Self { header, design, round, block, holds_points })
    }

    /// Whether the header rules out an incidence matrix.
    pub fn lists_points(&self) -> bool {
        self.design.is_some() || self.header.column(&POINTS_WORDS[..1]).is_some()
    }

    /// A new header, or a new value in the column `design`, starts the next design.
    pub fn read<'a>(
        mut self,
        lines: &[Line<'a>],
        heading: &mut Heading<'a>,
        emit: Emit,
    ) -> Result<()> {
        let (above, below) = lines.split_at(self.header.index);
        let titles: Vec<&Line> = above.iter().filter(|line| line.has_data()).collect();
        titles.iter().for_each(|line| heading.add_title(line.text));
        let mut finish = |table: &Self, rows: Vec<Row>| {
            if rows.is_empty() {
                return Ok(());
            }
            let mut draft = if table.lists_points() && rows[0].cells.len() > 1 {
                list::by_rows(&rows)?
            } else {
                list::arrange(rows)?
            };
            draft.note(&table.describe());
            note_titles(&mut draft, titles.iter().map(|line| line.number));
            emit(heading.apply(draft)?)
        };
        let (mut rows, mut design) = (Vec::new(), String::new());
        for (line, round) in with_rounds(&below[1..]) {
            let cells = split(line.text, self.header.delimiter);
            if cell(&cells, 0).eq_ignore_ascii_case(&self.header.names[0]) {
                let names = cells.iter().map(|cell| cell.to_lowercase()).collect();
                if let Some(table) = Self::new(Header { names, ..self.header }) {
                    finish(&self, std::mem::take(&mut rows))?;
                    self = table;
                    continue;
                }
            }
            if let Some(label) = self
                .design
                .map(|column| canonical(cell(&cells, column)))
                .filter(|label| !label.is_empty() && *label != design)
            {
                design = label.into_owned();
                finish(&self, std::mem::take(&mut rows))?;
            }
            let mut row = self.row(line, cells);
            // A row of units, or a note in a column that is left out.
            let is_filled = |cell: &Cell| !cell.is_empty() && cell != "-";
            if !row.cells.iter().chain(&row.label).chain(&row.round).any(is_filled) {
                continue;
            }
            // A sheet often names a round on its first row only.
            row.round =
                row.round.or(round).or_else(|| rows.last().and_then(|row: &Row| row.round.clone()));
            rows.push(row);
        }
        finish(&self, rows)
    }

    fn row<'a>(&self, line: &Line<'a>, cells: Vec<Cell<'a>>) -> Row<'a> {
        let take =
            |column: Option<usize>| cells.get(column?).filter(|cell| !cell.is_empty()).cloned();
        let (label, round) = (take(self.block), take(self.round));
        let is_point = |column: usize| self.holds_points.get(column).copied().unwrap_or(true);
        let cells = cells.into_iter().enumerate().filter(|(column, _)| is_point(*column));
        let cells = cells.map(|(_, cell)| cell).collect();
        Row { line: line.number, text: line.text, label, round, cells, brackets: 0 }
    }

    fn describe(&self) -> String {
        let labels = [self.design, self.round, self.block];
        let is_ignored =
            |column: &usize| !self.holds_points[*column] && !labels.contains(&Some(*column));
        let ignored = (0..self.holds_points.len()).filter(is_ignored);
        match joined(ignored.map(|column| format!("\"{}\"", self.header.names[column])), ", ") {
            ignored if ignored.is_empty() => "under a header, with a column of labels".to_owned(),
            ignored => format!("under a header, with a column of labels; {ignored} left out"),
        }
    }
}
