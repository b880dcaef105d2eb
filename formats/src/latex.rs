//! LaTeX tables with one row a block: writing them, and turning them back into CSV.

use std::borrow::Cow;
use std::io::{self, Write};

use crate::cells::spreadsheet_cell;
use crate::error::{ReadError, Result};
use crate::write::{Entry, Layout, joined, spelled};

/// The characters that LaTeX would obey, or print as something else.
const ESCAPES: [(char, &str); 15] = [
    ('\\', r"\textbackslash{}"),
    ('~', r"\textasciitilde{}"),
    ('^', r"\textasciicircum{}"),
    ('<', r"\textless{}"),
    ('>', r"\textgreater{}"),
    ('|', r"\textbar{}"),
    ('[', "{[}"),
    (']', "{]}"),
    ('&', r"\&"),
    ('%', r"\%"),
    ('$', r"\$"),
    ('#', r"\#"),
    ('_', r"\_"),
    ('{', r"\{"),
    ('}', r"\}"),
];
const ENVIRONMENTS: [&str; 3] = ["{tabular}", "{longtable}", "{array}"];

fn escape(name: &str) -> Cow<'_, str> {
    let escaped = |c: char| match ESCAPES.iter().find(|(special, _)| *special == c) {
        Some((_, command)) => command.to_string(),
        None => c.to_string(),
    };
    name.chars().map(escaped).collect()
}

pub struct Latex;

impl Layout for Latex {
    fn design(&mut self, out: &mut dyn Write, entry: &Entry) -> io::Result<()> {
        if entry.number > 1 {
            writeln!(out)?;
        }
        entry.write_comment(out, "%")?;
        let k = entry.design.params().k();
        let (column, name) =
            if entry.design.rounds().is_some() { ("r", "Round & ") } else { ("", "") };
        writeln!(out, r"\begin{{tabular}}{{{column}r|*{{{k}}}{{l}}}}")?;
        writeln!(out, r"{name}Block & \multicolumn{{{k}}}{{l}}{{Points}} \\ \hline")?;
        let labels = entry.labels(escape);
        for ((round, block), number) in entry.blocks_by_round().into_iter().zip(1..) {
            let place = joined(round.into_iter().chain([number]), " & ");
            writeln!(out, r"{place} & {} \\", spelled(block, &labels, " & "))?;
        }
        writeln!(out, r"\end{{tabular}}")
    }
}

fn has_command(line: &str, command: &str) -> bool {
    let rest = line.trim_start_matches([' ', '\t', '$']).strip_prefix(command);
    rest.is_some_and(|rest| ENVIRONMENTS.iter().any(|name| rest.starts_with(name)))
}

pub fn is_latex(text: &str) -> bool {
    text.contains(r"\begin") && text.lines().any(|line| has_command(line, r"\begin"))
}

/// The tables as CSV, line for line, with a rule after each.
pub fn to_csv(text: &str) -> Result<String> {
    let (mut csv, mut opened_on) = (String::new(), None);
    for (line, number) in text.lines().zip(1..) {
        if has_command(line, r"\begin") {
            opened_on = Some(number);
        } else if has_command(line, r"\end") {
            opened_on = None;
            csv += "----------";
        } else if opened_on.is_some() {
            let cells = row(line).map_err(|cause| ReadError::at(number, cause))?;
            csv += &joined(cells.iter().map(|cell| spreadsheet_cell(cell.trim())), ",");
        }
        csv.push('\n');
    }
    opened_on.map_or(Ok(csv), |line| Err(ReadError::at(line, "this table never ends")))
}

/// The text of the cells on a line, without commands, braces and comments.
fn row(mut rest: &str) -> std::result::Result<Vec<String>, &'static str> {
    let (mut cells, mut cell, mut has_ended) = (Vec::new(), String::new(), false);
    while let Some(c) = rest.chars().next().filter(|&c| c != '%') {
        let mut length = c.len_utf8();
        let is_escape =
            |(_, command): &&(char, &str)| "\\{".contains(c) && rest.starts_with(command);
        if let Some((special, command)) = ESCAPES.iter().find(is_escape) {
            cell.push(*special);
            length = command.len();
        } else if rest.starts_with(r"\\") {
            (length, has_ended) = (2, true);
        } else if c == '\\' {
            let name = rest[1..].split(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or("");
            let arguments = match name {
                "multicolumn" => 2,
                "cline" | "cmidrule" | "caption" | "label" => 1,
                _ => 0,
            };
            let skipped = rest.split_inclusive('}').take(arguments).map(str::len).sum();
            length = (1 + name.len()).max(skipped);
            let is_style = ["text", "math", "bf", "it", "emph", "end"]
                .iter()
                .any(|style| name.starts_with(style));
            if arguments == 0 && !is_style && !name.ends_with("rule") && name != "hline" {
                // A symbol such as \infty is a point's name.
                cell += name;
            }
        } else if has_ended && c == '&' {
            return Err("two rows of the table share a line; give each its own");
        } else if c == '&' {
            cells.push(std::mem::take(&mut cell));
        } else if !has_ended && !"{}$".contains(c) {
            cell.push(c);
        }
        rest = &rest[length..];
    }
    cells.push(cell);
    Ok(cells)
}
