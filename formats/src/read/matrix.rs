//! Incidence matrices, either way round, with or without labels.

use super::draft::{Draft, Roster};
use super::rows::Row;
use super::sections::Heading;
use super::titles::note_titles;
use crate::cells::Cell;
use crate::error::{ReadError, Result, excerpt};
use crate::heading::BLOCK_WORDS;
use crate::names::whole_number;

fn entry(cell: &str) -> Option<u64> {
    match cell {
        "0" | "FALSE" | "false" | "False" => Some(0),
        "1" | "TRUE" | "true" | "True" => Some(1),
        _ => whole_number(cell).filter(|_| !cell.starts_with('0') || cell.contains(['.', ','])),
    }
}

fn is_bit(cell: &str) -> bool {
    entry(cell).is_some_and(|entry| entry <= 1)
}

/// Whether the row, after its first `skip` cells, can only be a matrix's. `0 1` may be a block.
fn is_binary(row: &Row, skip: usize) -> bool {
    match &row.cells[..] {
        [word] => is_bit(word) || word.bytes().all(|byte| matches!(byte, b'0' | b'1')),
        [left, right] => entry(left) == Some(1) && entry(right) == Some(1),
        cells => !cells.is_empty() && cells[skip..].iter().all(|cell| is_bit(cell)),
    }
}

/// Whether the rows are a matrix and nothing else.
pub fn is_bare(rows: &[Row]) -> bool {
    !rows.is_empty() && rows.iter().all(|row| is_binary(row, 0))
}

/// Whether most rows are those of a matrix, but for a label.
pub fn is_matrix(rows: &[Row]) -> bool {
    rows.iter().filter(|row| is_binary(row, 1)).count() * 2 > rows.len()
}

/// A damaged first row must not pass for a title.
fn is_mostly_binary(row: &Row) -> bool {
    match &row.cells[..] {
        [word] => word.matches(['0', '1']).count() * 2 > word.len() || is_bit(word),
        cells => cells.iter().filter(|cell| is_bit(cell)).count() * 2 > cells.len(),
    }
}

pub fn read<'a>(rows: &[Row<'a>], heading: &mut Heading<'a>) -> Result<Draft> {
    let is_header = |row: &Row| row.cells.first().is_some_and(|cell| cell.is_empty());
    let start = rows.iter().position(|row| is_mostly_binary(row) && !is_header(row)).unwrap_or(0);
    let (mut titles, body) = rows.split_at(start);
    let unlike_entries = body.iter().filter(|row| row.cells.len() > 2 && !is_bit(&row.cells[0]));
    let skip = usize::from(unlike_entries.count() * 2 > body.len());
    let (ones, width) = positions_of_ones(body, skip)?;

    let header = titles.last().map(|row| &row.cells[..]);
    let header = header.filter(|cells| width > 2 && (width..=width + skip).contains(&cells.len()));
    let (corner, column_names) =
        header.map_or((&[][..], &[][..]), |cells| cells.split_at(cells.len() - width));
    titles = &titles[..titles.len() - usize::from(header.is_some())];
    titles.iter().for_each(|row| heading.add_title(row.text));
    let label = |row: &Row| {
        row.cells[..skip]
            .first()
            .or(row.label.as_ref())
            .filter(|label| !label.is_empty())
            .map(Cell::to_string)
    };
    let row_names: Vec<String> = body.iter().map(label).collect::<Option<_>>().unwrap_or_default();
    let column_names: Vec<String> = column_names.iter().map(Cell::to_string).collect();

    let names_blocks =
        |name: &str| BLOCK_WORDS.iter().any(|word| name.to_lowercase().starts_with(word));
    let rows_are_points = match heading.point_count() {
        _ if corner.first().is_some_and(|name| names_blocks(name)) => false,
        _ if row_names.first().is_some_and(|name| names_blocks(name)) => false,
        _ if column_names.first().is_some_and(|name| names_blocks(name)) => true,
        Some(v) if v == body.len() || v == width => v == body.len(),
        // By Fisher's inequality the blocks are the longer side.
        _ => body.len() <= width,
    };
    let (mut draft, names, v);
    if rows_are_points {
        draft = Draft::new("an incidence matrix with one row a point");
        (0..width).try_for_each(|_| draft.add_block(None::<&str>).map(drop))?;
        for (point, columns) in ones.iter().enumerate() {
            let point = point.to_string();
            columns.iter().try_for_each(|&column| draft.add_point(column, &point))?;
        }
        (names, draft.block_labels, v) = (row_names, column_names, body.len());
    } else {
        draft = Draft::new("an incidence matrix with one row a block");
        for (columns, row) in ones.iter().zip(body) {
            let position = draft.add_block(columns.iter().map(usize::to_string))?;
            row.round.iter().for_each(|round| draft.put_in_round(position, round));
        }
        (names, draft.block_labels, v) = (column_names, row_names, width);
    }
    let names = heading.point_names().unwrap_or(names);
    draft.roster = Roster::for_matrix(names, v)?;
    note_titles(&mut draft, titles.iter().map(|row| row.line));
    Ok(draft)
}

/// For each row the columns of its ones, and the width. An entry of 2 is a repeated point.
fn positions_of_ones(body: &[Row], skip: usize) -> Result<(Vec<Vec<usize>>, usize)> {
    let (mut all, mut first_width) = (Vec::new(), None);
    for row in body {
        let mut ones = Vec::new();
        let mut add = |column, cell: &str| match entry(cell) {
            Some(count @ 0..=9) => {
                ones.extend((0..count.min(2)).map(|_| column));
                Ok(())
            }
            _ => Err(ReadError::at(
                row.line,
                format!("the matrix has the entry {}, not 0 or 1", excerpt(cell)),
            )),
        };
        let width = match row.cells.get(skip..).unwrap_or_default() {
            [word] if !word.contains('.') && !word.starts_with(['T', 't', 'F', 'f']) => {
                word.match_indices(|c| c != '0')
                    .try_for_each(|(column, cell)| add(column, cell))?;
                word.len()
            }
            cells => {
                cells.iter().enumerate().try_for_each(|(column, cell)| add(column, cell))?;
                cells.len()
            }
        };
        let wanted = *first_width.get_or_insert(width);
        if width != wanted || width == 0 {
            let cause =
                format!("this row of the matrix has {width} entries, but the first has {wanted}");
            return Err(ReadError::at(row.line, cause));
        }
        all.push(ones);
    }
    Ok((all, first_width.unwrap_or(0)))
}
