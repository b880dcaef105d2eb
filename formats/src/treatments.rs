//! Lists of treatments' names.

use crate::cells::{self, DELIMITERS, Header, Line, cell, split};
use crate::decode::decode;
use crate::error::{ReadError, Result, excerpt};
use crate::names::{first_duplicate, tidy};

/// What experimenters call a column of treatments, the likeliest first.
pub(crate) const TREATMENT_COLUMNS: [&str; 20] = [
    "treatment",
    "treatments",
    "treatment name",
    "treatment_name",
    "trt",
    "trts",
    "treat",
    "variety",
    "varieties",
    "genotype",
    "cultivar",
    "product",
    "products",
    "name",
    "names",
    "sample",
    "samples",
    "entry",
    "item",
    "items",
];

/// The names in a file that has one a line, or in a spreadsheet's column of treatments.
pub fn read_treatments(bytes: &[u8]) -> Result<Vec<String>> {
    let (text, _) = decode(bytes)?;
    let lines: Vec<Line> = cells::lines(&text).collect::<Result<_>>()?;
    let has_column = |header: &Header| header.column(&TREATMENT_COLUMNS).is_some();
    let entries = match Header::find(&lines, &DELIMITERS[..4], has_column) {
        Some(header) if header.names.len() > 1 => column(&header, &lines)?,
        Some(header) => {
            let above = lines[..header.index].last().filter(|line| is_name(line));
            if let Some(line) = above {
                return Err(title_or_name(line));
            }
            one_a_line(&lines[header.index + 1..])
        }
        None => {
            refuse_hidden_structure(&lines)?;
            one_a_line(&lines)
        }
    };
    let (numbers, names): (Vec<usize>, Vec<String>) = entries.into_iter().unzip();
    if let Some((first, again)) = first_duplicate(&names) {
        let cause = format!("{} is already on line {}", excerpt(&names[again]), numbers[first]);
        return Err(ReadError::at(numbers[again], cause));
    }
    if names.is_empty() {
        return Err(ReadError::new("the file holds no treatments"));
    }
    Ok(names)
}

/// `#12` is a likely name, so here a comment needs a space after its `#`.
fn is_name(line: &Line) -> bool {
    !line.is_blank() && line.text.split_whitespace().next() != Some("#")
}

fn column(header: &Header, lines: &[Line]) -> Result<Vec<(usize, String)>> {
    let column = header.column(&TREATMENT_COLUMNS).unwrap_or(0);
    let entry = |line: &Line| {
        let cells = split(line.text, header.delimiter);
        match tidy(cell(&cells, column)) {
            _ if cells.len() > header.names.len() => Err(ReadError::at(
                line.number,
                "the row has more cells than the header; put quotes round a name with a delimiter",
            )),
            name if name.is_empty() => Err(ReadError::at(line.number, "the treatment has no name")),
            name => Ok((line.number, name.into_owned())),
        }
    };
    lines[header.index + 1..].iter().filter(|line| is_name(line)).map(entry).collect()
}

/// Commas stay within a name, as in `2,4-D`.
fn one_a_line(lines: &[Line]) -> Vec<(usize, String)> {
    let entry = |line: &Line| {
        let cells = split(line.text.trim_matches(cells::is_separator), Some('\0'));
        (line.number, tidy(cell(&cells, 0)).into_owned())
    };
    lines
        .iter()
        .filter(|line| is_name(line))
        .map(entry)
        .filter(|(_, name)| !name.is_empty())
        .collect()
}

/// Refuses what would turn a title, or a whole row of a table, into a treatment.
fn refuse_hidden_structure(lines: &[Line]) -> Result<()> {
    let names: Vec<&Line> = lines.iter().filter(|line| is_name(line)).collect();
    for delimiter in &DELIMITERS[..3] {
        let has_columns = |line: &&&Line| {
            split(line.text, *delimiter).iter().filter(|cell| !cell.is_empty()).count() > 1
        };
        let mut rows = names.iter().filter(has_columns);
        if let Some(first) = rows.next()
            && (1 + rows.count()) * 4 > names.len() * 3
        {
            return Err(ReadError::at(
                first.number,
                "the file seems to have several columns; head the right one \"treatment\", or \
                 write that word above names that stand one a line",
            ));
        }
    }
    let is_above_gap = |name: &Line| {
        lines.iter().find(|line| line.number > name.number).is_some_and(Line::is_blank)
    };
    match names[..] {
        [first, second, _, ..] if is_above_gap(first) && !is_above_gap(second) => {
            Err(title_or_name(first))
        }
        _ => Ok(()),
    }
}

fn title_or_name(line: &Line) -> ReadError {
    let cause = format!(
        "{} may be a title or a treatment; put \"# \" before a title, or the word \"treatment\" \
         on the first line above the names",
        excerpt(line.text)
    );
    ReadError::at(line.number, cause)
}
