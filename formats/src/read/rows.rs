//! Parts lines into labels and cells, where no header says how.

use crate::cells::{Cell, DELIMITERS, Delimiter, Line, is_separator, split};
use crate::heading::{starts_block, starts_round};
use crate::names::whole_number;

/// A row of noughts and ones with this many cells is kept as a single word, to save memory.
const LONG_ROW: usize = 64;

#[derive(Default)]
pub struct Row<'a> {
    pub line: usize,
    pub text: &'a str,
    pub label: Option<Cell<'a>>,
    pub round: Option<Cell<'a>>,
    pub cells: Vec<Cell<'a>>,
    /// With one pair of brackets the cells are points; with several, each cell is a block.
    pub brackets: usize,
}

/// Words parted by spaces, under `# round N` comments.
pub fn plain<'a>(lines: &[Line<'a>]) -> Vec<Row<'a>> {
    let row = |(line, round): (&Line<'a>, _)| {
        let cells = long_binary_row(line.text).unwrap_or_else(|| split(line.text, None));
        Row { line: line.number, text: line.text, round, cells, ..Row::default() }
    };
    with_rounds(lines).map(row).collect()
}

/// The lines of data, each with the line above it that opened its round.
pub fn with_rounds<'a, 'b>(
    lines: &'b [Line<'a>],
) -> impl Iterator<Item = (&'b Line<'a>, Option<Cell<'a>>)> {
    let mut round = None;
    lines.iter().filter_map(move |line| {
        let bare = line.text.trim_matches(|c| is_separator(c) || c == ':');
        let marker = line.comment().or((!bare.contains(':')).then_some(bare));
        if let Some(marker) = marker.filter(|marker| starts_round(marker)) {
            round = Some(Cell::from(marker));
            return None;
        }
        line.has_data().then(|| (line, round.clone()))
    })
}

pub fn parse<'a>(lines: &[Line<'a>]) -> Vec<Row<'a>> {
    let delimiter = delimiter(lines);
    let mut rows: Vec<Row> = Vec::new();
    // R prints a wide matrix in slices, each under column numbers of its own.
    let (mut r_width, mut first_row, mut continued) = (None, 0, None);
    for (line, round) in with_rounds(lines) {
        let text = line.text.trim();
        if text.starts_with("[,") {
            r_width = Some(text.split_whitespace().count());
            if text.starts_with("[,1]") {
                first_row = rows.len();
            } else {
                continued = Some(first_row);
            }
            continue;
        } else if is_r_list_index(text) {
            continue;
        }
        let mut row = parse_line(line, delimiter);
        row.round = row.round.or(round);
        if let Some(width) = r_width.filter(|&width| row.label.is_none() && row.cells.len() > width)
        {
            let name: Vec<Cell> = row.cells.drain(..row.cells.len() - width).collect();
            row.label = Some(name.join(" ").into());
        }
        match continued.as_mut().filter(|index| **index < rows.len()) {
            Some(index) => {
                rows[*index].cells.append(&mut row.cells);
                *index += 1;
            }
            None => rows.push(row),
        }
    }
    rows
}

/// Whether it is the `[[3]]` that R prints above an element of a list.
pub fn is_r_list_index(text: &str) -> bool {
    let inner = text.strip_prefix("[[").and_then(|rest| rest.strip_suffix("]]"));
    inner.is_some_and(|inner| inner.parse::<u32>().is_ok())
}

/// The first delimiter that parts most of the last lines, which are the least likely to be titles.
fn delimiter(lines: &[Line]) -> Delimiter {
    let data = lines.iter().rev().filter(|line| line.has_data());
    let sample: Vec<&str> = data.take(20).map(|line| split_label(line.text).1).collect();
    let parts_most = |delimiter: &Delimiter| {
        let has_it =
            |text: &&&str| delimiter.is_some_and(|c| text.trim_matches(is_separator).contains(c));
        let is_parted = |text: &&&str| split(text, *delimiter).len() > 1;
        sample.iter().filter(has_it).filter(is_parted).count() * 2 > sample.len()
    };
    DELIMITERS.into_iter().find(parts_most).flatten()
}

fn parse_line<'a>(line: &Line<'a>, delimiter: Delimiter) -> Row<'a> {
    let mut row = Row { line: line.number, text: line.text, ..Row::default() };
    let (label, text) = split_label(line.text);
    match label {
        Some(label) if starts_round(label) => row.round = Some(label.into()),
        // R numbers the rows that it prints, so their positions serve as well.
        Some(label) if label.starts_with('[') => row.label = Some("".into()),
        _ => row.label = label.map(Cell::from),
    }
    if let Some(groups) = bracketed(text) {
        row.brackets = groups.len();
        row.cells = match groups[..] {
            [only] => parts(only),
            _ => groups.into_iter().map(Cell::from).collect(),
        };
        return row;
    }
    row.cells = long_binary_row(text).unwrap_or_else(|| match delimiter {
        Some(_) => split(text, delimiter),
        None => split(text.trim_matches(is_separator), None),
    });
    // A spreadsheet has put the brackets of `[1, 2, 4]` into the outer cells.
    if let [first, .., last] = &mut row.cells[..]
        && first.starts_with(['[', '{'])
        && !first.ends_with([']', '}'])
        && last.ends_with([']', '}'])
    {
        *first = first[1..].to_owned().into();
        last.to_mut().pop();
        row.brackets = 1;
    }
    // Numbers that were typed with another delimiter than the rest, or with tabs and spaces mixed.
    let is_number = |cell: &Cell| whole_number(cell).is_some();
    let is_mixed = match &row.cells[..] {
        [only] => only.contains(is_separator),
        [left, right] => delimiter == Some('\t') && (is_number(left) || is_number(right)),
        cells => delimiter == Some('\t') && cells.iter().skip(1).any(is_number),
    };
    if is_mixed && is_all_numbers(text) {
        row.cells =
            text.split(is_separator).filter(|part| !part.is_empty()).map(Cell::from).collect();
    }
    row
}

pub fn is_all_numbers(text: &str) -> bool {
    text.chars().all(|c| c.is_ascii_digit() || is_separator(c))
}

fn long_binary_row(text: &str) -> Option<Vec<Cell<'static>>> {
    let bytes = text.trim_matches(is_separator).as_bytes();
    let is_entry =
        |pair: &[u8]| matches!(pair, [b'0' | b'1'] | [b'0' | b'1', b' ' | b',' | b';' | b'\t']);
    (bytes.len() >= 2 * LONG_ROW && bytes.chunks(2).all(is_entry)).then(|| {
        vec![bytes.iter().step_by(2).map(|&byte| char::from(byte)).collect::<String>().into()]
    })
}

/// Takes off a label such as `[3,]`, `3:`, `3)`, `B3 =`, `Block 3` or `Round 3:`.
fn split_label(text: &str) -> (Option<&str>, &str) {
    let trimmed = text.trim_start();
    let (inner, closers) = match trimmed.strip_prefix('[') {
        Some(inner) => (inner, &[",]", "]"][..]),
        None => (trimmed, &[":", ".", ")", " =", "="][..]),
    };
    let number = inner.trim_start_matches(char::is_alphabetic);
    let number = if number.len() < inner.len() {
        number.trim_start_matches([' ', '-', '_'])
    } else {
        number
    };
    let after = number.trim_start_matches(|c: char| c.is_ascii_digit());
    let label = &trimmed[..trimmed.len() - after.len()];
    let is_word_and_number = starts_block(label) || starts_round(label);
    let rest = closers.iter().find_map(|closer| after.strip_prefix(closer));
    let rest = rest.or(is_word_and_number.then_some(after).filter(|after| after.starts_with(' ')));
    let is_apart = |rest: &&str| {
        (rest.starts_with([' ', '\t', '[', '{', '('])
            || after.starts_with(':') && !rest.contains(':'))
            && !rest.trim_start().starts_with([',', ';'])
            && !rest.trim().is_empty()
    };
    match rest.filter(is_apart) {
        Some(rest) if after.len() < number.len() => (Some(label), rest.trim_start()),
        _ => (None, text),
    }
}

/// What stands within each pair of brackets, if nothing else is on the line.
fn bracketed(text: &str) -> Option<Vec<&str>> {
    let (mut rest, mut groups) = (text.trim_matches(|c| is_separator(c) || c == '.'), Vec::new());
    while !rest.is_empty() {
        let pair = |(open, close)| rest.strip_prefix(open)?.split_once(close);
        let (inner, after) = [('[', ']'), ('{', '}'), ('(', ')')].into_iter().find_map(pair)?;
        groups.push(inner);
        rest = after.trim_start_matches(is_separator);
    }
    (!groups.is_empty()).then_some(groups)
}

/// The points of a block that stands in one cell, or in one pair of brackets.
pub fn parts(text: &str) -> Vec<Cell<'_>> {
    let mut parts = split(text, [',', ';'].into_iter().find(|&c| text.contains(c)));
    for part in &mut parts {
        if let Some(inner) = part.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')) {
            *part = inner.to_owned().into();
        }
    }
    parts
}
