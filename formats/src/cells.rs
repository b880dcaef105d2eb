//! Lines and cells of delimited text: CSV in its dialects, and words parted by spaces.
//!
//! One splitter serves them all, since hand-made files mix their habits.

use std::borrow::Cow;

use crate::error::{ReadError, Result};

/// What parts the cells of a line; `None` is any white space.
pub type Delimiter = Option<char>;
pub type Cell<'a> = Cow<'a, str>;

/// In order of preference: a file with tabs or semicolons may well have commas in its names.
pub const DELIMITERS: [Delimiter; 5] = [Some('\t'), Some(';'), Some(','), Some('|'), None];
/// How many lines may stand above a header.
pub const MAX_TITLE_LINES: usize = 30;

/// A line, or several if a quoted cell holds line breaks.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub number: usize,
    pub text: &'a str,
}

pub fn is_separator(c: char) -> bool {
    c.is_whitespace() || matches!(c, ',' | ';' | '|')
}

impl<'a> Line<'a> {
    /// The text after `#`, unless that is a column's name or a spreadsheet's error value.
    pub fn comment(&self) -> Option<&'a str> {
        let text = self.text.trim_start().strip_prefix('#')?;
        let cells = [",", ";", "\t", "DIV/0!", "N/A", "NAME?", "NULL!", "NUM!", "REF!", "VALUE!"];
        (!cells.iter().any(|cell| text.starts_with(cell))).then(|| text.trim_matches(is_separator))
    }

    /// Whether it is empty, a spreadsheet's empty row or `sep=` hint, or Markdown's rule or fence.
    pub fn is_blank(&self) -> bool {
        let text = self.text.trim();
        let is_rule = text.starts_with(['|', '+', '-', '=']) && text.len() > 4;
        text.chars().all(|c| is_separator(c) || c == '"' || is_rule && "-=:+".contains(c))
            || text.starts_with("```")
            || text.len() <= 5 && text.starts_with("sep=")
    }

    pub fn has_data(&self) -> bool {
        !self.is_blank() && self.comment().is_none()
    }
}

pub fn lines(text: &str) -> impl Iterator<Item = Result<Line<'_>>> {
    let (mut rest, mut number) = (text, 1);
    std::iter::from_fn(move || {
        if rest.is_empty() {
            return None;
        }
        let mut line = Line { number, text: rest.split('\n').next()? };
        if line.text.contains('"') && line.comment().is_none() {
            let Some(end) = end_of_quoted_line(rest) else {
                rest = "";
                return Some(Err(ReadError::at(number, "a quotation mark is never closed")));
            };
            line.text = &rest[..end];
            number += line.text.matches('\n').count();
        }
        number += 1;
        rest = rest.get(line.text.len() + 1..).unwrap_or("");
        Some(Ok(line))
    })
}

fn end_of_quoted_line(text: &str) -> Option<usize> {
    let (mut at, mut may_open) = (0, true);
    while let Some(c) = text[at..].chars().next().filter(|&c| c != '\n') {
        at += if c == '"' && may_open { quoted_length(&text[at..])? } else { c.len_utf8() };
        may_open = is_separator(c) || "[{(".contains(c);
    }
    Some(at)
}

/// The length of the quoted text at the start, in which `""` stands for `"`.
fn quoted_length(text: &str) -> Option<usize> {
    let mut at = 0;
    while text[at..].starts_with('"') {
        at += text[at + 1..].find('"')? + 2;
    }
    Some(at)
}

/// The trimmed cells of a line, without the empty ones at its end.
pub fn split(text: &str, delimiter: Delimiter) -> Vec<Cell<'_>> {
    let is_end = |c: char| delimiter.map_or(c.is_whitespace(), |delimiter| c == delimiter);
    let is_padding = |c: char| c.is_whitespace() && Some(c) != delimiter;
    let mut rest = text.trim_start_matches(is_padding);
    if delimiter == Some('|') {
        rest = rest.strip_prefix('|').unwrap_or(rest);
    }
    let mut cells = Vec::new();
    while !rest.is_empty() {
        rest = rest.trim_start_matches(is_padding);
        let quoted = quoted_length(rest).unwrap_or(0);
        let end = rest[quoted..].find(is_end).map_or(rest.len(), |end| quoted + end);
        let cell = rest[..end].trim_end();
        let cell = if quoted > 0 && cell.len() == quoted { unquote(cell) } else { cell.into() };
        cells.push(if delimiter.is_some() { unguard(cell) } else { cell });
        let mut after = rest[end..].chars();
        after.next();
        rest = after.as_str();
    }
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    cells
}

fn unquote(cell: &str) -> Cell<'_> {
    let inner = cell[1..cell.len() - 1].trim();
    if inner.contains('"') { inner.replace("\"\"", "\"").into() } else { inner.into() }
}

/// The text as one cell under any delimiter.
pub fn quote(text: &str) -> Cow<'_, str> {
    let is_plain = |c: char| c.is_alphanumeric() || "_-.".contains(c);
    if text.starts_with(char::is_alphanumeric) && text.chars().all(is_plain) {
        text.into()
    } else {
        format!("\"{}\"", text.replace('"', "\"\"")).into()
    }
}

/// Apostrophes in front count too, so that taking one off undoes the guard exactly.
fn needs_guard(text: &str) -> bool {
    text.trim_start_matches(['\'', ' ']).starts_with(['=', '+', '-', '@', '\t', '\r', '\n'])
}

/// The text as a CSV cell, with an apostrophe in front if a spreadsheet would take it for a formula.
pub fn spreadsheet_cell(text: &str) -> Cow<'_, str> {
    if needs_guard(text) { quote(&format!("'{text}")).into_owned().into() } else { quote(text) }
}

pub fn unguard(cell: Cell<'_>) -> Cell<'_> {
    match cell.strip_prefix('\'') {
        Some(text) if needs_guard(text) => text.trim().to_owned().into(),
        _ => cell,
    }
}

/// A row of column names.
#[derive(Clone)]
pub struct Header {
    /// Its position among the lines.
    pub index: usize,
    pub delimiter: Delimiter,
    /// In lower case.
    pub names: Vec<String>,
}

impl Header {
    /// The first of the top lines that is accepted as a header under one of the delimiters.
    pub fn find(
        lines: &[Line],
        delimiters: &[Delimiter],
        accept: impl Fn(&Self) -> bool,
    ) -> Option<Self> {
        let top = lines.iter().enumerate().filter(|(_, line)| line.has_data());
        top.take(MAX_TITLE_LINES)
            .filter(|(_, line)| {
                line.text.contains(char::is_alphabetic)
                    || line.text.starts_with([',', ';', '\t', '"'])
            })
            .flat_map(|(index, line)| {
                delimiters.iter().map(move |&delimiter| {
                    let cells = split(line.text, delimiter);
                    let names = cells.iter().map(|cell| cell.to_lowercase()).collect();
                    Self { index, delimiter, names }
                })
            })
            .find(accept)
    }

    /// The column with the earliest of these names that is there.
    pub fn column(&self, names: &[&str]) -> Option<usize> {
        names.iter().find_map(|wanted| self.names.iter().position(|name| name == wanted))
    }

    /// The number and cells of each line of data below it. Repeats of the header are left out.
    pub fn rows<'a>(&self, lines: &[Line<'a>]) -> impl Iterator<Item = (usize, Vec<Cell<'a>>)> {
        let own_text = lines[self.index].text.trim();
        let below = lines[self.index + 1..].iter();
        below
            .filter(move |line| line.has_data() && line.text.trim() != own_text)
            .map(|line| (line.number, split(line.text, self.delimiter)))
    }
}

/// The cell in this column, which is empty if the row ends before it.
pub fn cell<'c>(cells: &'c [Cell], column: usize) -> &'c str {
    cells.get(column).map_or("", |cell| cell)
}
