//! Lists of blocks: one a line, one a column, or several on a line.

use std::collections::HashSet;

use super::draft::Draft;
use super::rows::{Row, parts};
use super::sections::Heading;
use super::titles::{count_titles, note_titles, take_labels};
use crate::cells::Cell;
use crate::error::{ReadError, Result};

/// Reads rows that have no header. There is no design if all of them are titles.
pub fn read<'a>(mut rows: Vec<Row<'a>>, heading: &mut Heading<'a>) -> Result<Option<Draft>> {
    let titles: Vec<Row> = rows.drain(..count_titles(&rows)?).collect();
    if rows.is_empty() {
        return Ok(None);
    }
    let has_labels = take_labels(&mut rows)?;
    let is_prose = |row: &Row| row.brackets == 0 && row.text.contains(char::is_alphabetic);
    let lone_prose = (rows.len() == 1 && is_prose(&rows[0])).then(|| rows[0].line);
    let mut draft = arrange(rows)?;
    // Any few words would pass for a design with one block.
    if let Some(line) = lone_prose.filter(|_| draft.block_count() == 1) {
        return Err(ReadError::at(
            line,
            "this may be a title with no design below it; if it is the only block, put brackets round it",
        ));
    }
    if has_labels {
        draft.note("the first column holds labels");
    }
    titles.iter().for_each(|row| heading.add_title(row.text));
    note_titles(&mut draft, titles.iter().map(|row| row.line));
    Ok(Some(draft))
}

/// Reads rows that hold nothing but points.
pub fn arrange(mut rows: Vec<Row>) -> Result<Draft> {
    if rows.iter().any(|row| row.brackets > 1) {
        return by_cells(&rows);
    } else if rows.iter().any(|row| row.brackets == 1) {
        return by_rows(&rows);
    } else if rows.iter().all(|row| row.cells.len() == 1) {
        let mut is_by_character = false;
        for row in &mut rows {
            let points: Vec<Cell> =
                unpack(&row.cells[0]).into_iter().map(|point| point.into_owned().into()).collect();
            is_by_character |= points.len() > 1 && points.concat() == row.cells[0];
            row.cells = points;
        }
        let mut draft = by_rows_or_columns(&rows)?;
        if is_by_character {
            draft.note("each character is a point");
        }
        return Ok(draft);
    }
    if are_cells_blocks(&rows) { by_cells(&rows) } else { by_rows_or_columns(&rows) }
}

/// The points of a block that is written as one cell: `1 2 4`, `1-2-4`, `{1,2,4}` or `124`.
pub fn unpack(cell: &str) -> Vec<Cell<'_>> {
    let cell = cell.trim_matches(['[', ']', '{', '}', '(', ')']);
    match parts(cell) {
        points if points.len() > 1 => points,
        _ if cell.contains('-') => cell.split('-').map(Cell::from).collect(),
        _ => cell.matches(|_| true).map(Cell::from).collect(),
    }
}

/// Cells that are points recur. Cells that are blocks seldom do, and are made of fewer points.
fn are_cells_blocks(rows: &[Row]) -> bool {
    let cells = || rows.iter().flat_map(|row| &row.cells);
    let distinct: HashSet<&Cell> = cells().collect();
    if cells().count() > 2 * distinct.len() {
        return false;
    }
    let blocks: Vec<Vec<Cell>> = distinct.iter().map(|cell| unpack(cell)).collect();
    let size = cells().last().map_or(0, |cell| unpack(cell).len());
    let alike = blocks.iter().filter(|block| block.len() == size && !has_repeat(block.iter()));
    let points: HashSet<&Cell> = blocks.iter().flatten().collect();
    let is_numbering = cells().any(|cell| cell == "1");
    !is_numbering
        && size > 1
        && alike.count() * 3 >= blocks.len() * 2
        && points.len() <= blocks.len()
}

fn has_repeat<'a>(cells: impl Iterator<Item = &'a Cell<'a>>) -> bool {
    let mut seen = HashSet::new();
    !cells.filter(|cell| !cell.is_empty()).all(|cell| seen.insert(cell))
}

pub fn by_rows(rows: &[Row]) -> Result<Draft> {
    let mut draft = Draft::new("a list with one line a block");
    for row in rows {
        let position = draft.add_block(&row.cells)?;
        row.round.iter().for_each(|round| draft.put_in_round(position, round));
    }
    let label = |row: &Row| {
        let label = row.label.as_deref().filter(|label| !label.is_empty())?;
        Some(
            label
                .strip_prefix("Block ")
                .or(label.strip_prefix("block "))
                .unwrap_or(label)
                .to_owned(),
        )
    };
    draft.block_labels = rows.iter().map(label).collect::<Option<_>>().unwrap_or_default();
    Ok(draft)
}

/// A table that is wider than it is high has too few rows for them to be incomplete blocks.
fn by_rows_or_columns(rows: &[Row]) -> Result<Draft> {
    let width = rows.iter().map(|row| row.cells.len()).min().unwrap_or(0);
    if rows.len() < 2 || width <= rows.len() || rows.iter().any(|row| row.round.is_some()) {
        return by_rows(rows);
    }
    let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let column = |index: usize| rows.iter().filter_map(move |row| row.cells.get(index));
    let mut draft = Draft::new("a table with one column a block");
    (0..width).try_for_each(|index| draft.add_block(column(index)).map(drop))?;
    if rows.iter().any(|row| has_repeat(row.cells.iter())) {
        return Ok(draft);
    }
    if draft.point_count() != width || (0..width).any(|index| has_repeat(column(index))) {
        return by_rows(rows);
    }
    if draft.is_design() {
        draft.note("each row holds every point, as in a Youden square");
        return Ok(draft);
    }
    Err(ReadError::at(
        rows[0].line,
        "the blocks may be the rows, which each hold every point, or the columns, which are not \
         balanced; put brackets round each block",
    ))
}

/// Lines are rounds if they are labelled so, or if a good part of them hold each point once.
fn by_cells(rows: &[Row]) -> Result<Draft> {
    let mut draft = Draft::new("a list with several blocks on a line");
    let mut lines = Vec::new();
    for row in rows {
        let cells = row.cells.iter().filter(|cell| !cell.is_empty());
        let blocks: Vec<Vec<Cell>> = match row.brackets {
            1 => vec![row.cells.clone()],
            _ => cells.map(|cell| unpack(cell)).collect(),
        };
        let start = draft.block_count();
        blocks.iter().try_for_each(|block| draft.add_block(block).map(drop))?;
        let points = || blocks.iter().flatten();
        lines.push((start..draft.block_count(), (!has_repeat(points())).then(|| points().count())));
    }
    let partitions = lines.iter().filter(|(_, size)| *size == Some(draft.point_count())).count();
    let is_labelled = rows.iter().any(|row| row.round.is_some());
    if is_labelled || partitions * 3 >= rows.len() {
        draft.how = "a list with one line a round".to_owned();
        for ((positions, _), row) in lines.into_iter().zip(rows) {
            let label = row.round.clone().unwrap_or_else(|| format!("line {}", row.line).into());
            positions.for_each(|position| draft.put_in_round(position, &label));
        }
    } else if rows.len() > 1 {
        draft.note("the lines are not taken for rounds");
    }
    Ok(draft)
}
