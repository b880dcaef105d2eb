//! Lists of parameters: a table with a header, or MiniZinc data.

use bibd_common::Numbers;

use crate::cells::{self, Cell, DELIMITERS, Header, Line, cell};
use crate::decode::decode;
use crate::error::{ReadError, Result, excerpt};
use crate::names::whole_number;

/// The lower-case spellings of v, b, r, k and λ, in that order.
pub(crate) const PARAMETERS: [&[&str]; 5] =
    [&["v"], &["b"], &["r"], &["k"], &["lambda", "λ", "lam", "lmbda"]];

/// The position in [`PARAMETERS`] of this name.
pub(crate) fn parameter(name: &str) -> Option<usize> {
    let name = name.to_lowercase();
    PARAMETERS.iter().position(|spellings| spellings.contains(&name.as_str()))
}

/// The parameters in a batch file, each with the number of its line.
pub fn read_batch(bytes: &[u8]) -> Result<Vec<(usize, Numbers)>> {
    let (text, _) = decode(bytes)?;
    let lines: Vec<Line> = cells::lines(&text).collect::<Result<_>>()?;
    let header_with = |count: usize| {
        Header::find(&lines, &DELIMITERS, |header| {
            let is_there = |index: &usize| header.column(PARAMETERS[*index]).is_some();
            [0, 3, 4].into_iter().filter(is_there).count() >= count
                && !header.names.iter().any(|name| name == "=")
                && !lines[header.index].text.trim_start().starts_with('%')
        })
    };
    let assignments = assignments(&text);
    let is_minizinc = assignments.len() >= 2;
    let batch = match header_with(3) {
        Some(header) if !is_minizinc || is_above_numbers(&header, &lines) => {
            table(&header, &lines)?
        }
        _ if is_minizinc => minizinc(&assignments)?,
        _ => match header_with(2) {
            Some(header) => table(&header, &lines)?,
            None if lines.iter().any(Line::has_data) => {
                return Err(ReadError::new(
                    "no line names the columns v, k and lambda; put a header such as \
                     \"v,k,lambda\" above the numbers",
                ));
            }
            None => Vec::new(),
        },
    };
    if batch.is_empty() {
        return Err(ReadError::new("the file holds no parameters"));
    }
    Ok(batch)
}

/// Tells a table from a comment in MiniZinc data that happens to name v, k and lambda.
fn is_above_numbers(header: &Header, lines: &[Line]) -> bool {
    let mut rows = header.rows(lines);
    rows.next().is_some_and(|(_, cells)| !cells.iter().any(|cell| cell.contains('=')))
}

fn table(header: &Header, lines: &[Line]) -> Result<Vec<(usize, Numbers)>> {
    let at_header = |cause| ReadError::at(lines[header.index].number, cause);
    let mut columns = [None; 5];
    for (column, name) in header.names.iter().enumerate() {
        if parameter(name).is_some_and(|index| columns[index].replace(column).is_some()) {
            return Err(at_header(format!("two columns are named {name}")));
        }
    }
    complete(columns.map(|column| column.map(|_| 0)))
        .map_err(|name| at_header(format!("no column is named {name}")))?;
    let width = header.names.len();
    let ends_in_free_text = !columns.contains(&Some(width - 1));
    // R's write.table and printed data frames leave the column of row names out of the header.
    let has_row_names = header.delimiter.is_none()
        && header.rows(lines).enumerate().all(|(index, (_, cells))| {
            cells.len() == width + 1 && whole_number(&cells[0]) == Some(index as u64 + 1)
        });
    let read_row = |(line, cells): (usize, Vec<Cell>)| {
        let cells = &cells[usize::from(has_row_names)..];
        if cells.len() > width && !ends_in_free_text {
            let cause = format!("the row has {} cells, but the header has {width}", cells.len());
            return Err(ReadError::at(line, cause));
        }
        if cells.iter().any(|cell| cell.eq_ignore_ascii_case("total")) {
            return Err(ReadError::at(line, "a row of totals is no instance; delete it"));
        }
        let mut values = [None; 5];
        for (index, column) in columns.iter().enumerate() {
            let text = column.map_or("", |column| cell(cells, column));
            if !["", "NA"].contains(&text) {
                values[index] = Some(number(line, index, text)?);
            }
        }
        let numbers = complete(values);
        Ok((line, numbers.map_err(|name| ReadError::at(line, format!("{name} has no value")))?))
    };
    header.rows(lines).map(read_row).collect()
}

/// The line, the parameter and the value of each `name = value;` that sets a parameter.
fn assignments(text: &str) -> Vec<(usize, usize, String)> {
    let (mut found, mut statement, mut start) = (Vec::new(), String::new(), 1);
    let (mut line, mut closer) = (1, None);
    let mut finish = |statement: &mut String, start| {
        if let Some((name, value)) = statement.split_once('=') {
            let name = name.rsplit([':', '\n']).find(|part| !part.trim().is_empty());
            let index = name.and_then(|name| parameter(name.trim()));
            found.extend(index.map(|index| (start, index, value.trim().to_owned())));
        }
        statement.clear();
    };
    for (at, c) in text.char_indices() {
        match (closer, c) {
            (Some(end), _) if text[..at + c.len_utf8()].ends_with(end) => closer = None,
            (Some(_), _) => {}
            (None, '%' | '#') => closer = Some("\n"),
            (None, '/') if text[at..].starts_with("/*") => closer = Some("*/"),
            (None, ';') => finish(&mut statement, start),
            (None, _) => {
                start = if c == '=' { line } else { start };
                statement.push(c);
            }
        }
        line += usize::from(c == '\n');
    }
    finish(&mut statement, start);
    found
}

/// Data files may be joined end to end: a parameter that comes again starts the next instance.
fn minizinc(assignments: &[(usize, usize, String)]) -> Result<Vec<(usize, Numbers)>> {
    let mut instances: Vec<(usize, [Option<u64>; 5])> = Vec::new();
    for (line, index, text) in assignments {
        if instances.last().is_none_or(|(_, values)| values[*index].is_some()) {
            instances.push((*line, [None; 5]));
        }
        let last = instances.len() - 1;
        instances[last].1[*index] = Some(number(*line, *index, text)?);
    }
    let finish = |(line, values)| match complete(values) {
        Ok(numbers) => Ok((line, numbers)),
        Err(name) => Err(ReadError::at(line, format!("these parameters have no {name}"))),
    };
    instances.into_iter().map(finish).collect()
}

/// The numbers, or the name of one that must not be missing.
fn complete([v, b, r, k, lambda]: [Option<u64>; 5]) -> std::result::Result<Numbers, &'static str> {
    Ok(Numbers { v: v.ok_or("v")?, k: k.ok_or("k")?, lambda: lambda.ok_or("lambda")?, b, r })
}

fn number(line: usize, index: usize, text: &str) -> Result<u64> {
    whole_number(text.strip_prefix('+').unwrap_or(text)).ok_or_else(|| {
        let value = text.replace(',', ".").parse::<f64>().ok();
        let fault = match value.filter(|_| text.contains(|c: char| c.is_ascii_digit())) {
            Some(value) if value < 0.0 => "is negative",
            Some(value) if value >= 1e15 => "is too large",
            Some(value) if value.fract() == 0.0 => "is ambiguous; write it in plain digits",
            Some(_) => "is not a whole number",
            None => "is not a number",
        };
        ReadError::at(line, format!("{} is {}, which {fault}", PARAMETERS[index][0], excerpt(text)))
    })
}
