//! Writes designs, one after another, in constant memory.

mod code;
mod dtrs;
mod spreadsheet;
mod svg;
mod text;

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{self, BufWriter, Write};

use bibd_common::{Block, Design, Round};

pub use spreadsheet::{Plot, write_field_book};

use crate::error::excerpt;
use crate::names::{first_duplicate, tidy};
use crate::{Format, latex};

/// What each format provides.
pub(crate) trait Layout: Send {
    /// Writes a design, and before the first one whatever opens the file.
    fn design(&mut self, out: &mut dyn Write, entry: &Entry) -> io::Result<()>;

    /// Closes a file of `count` designs. If there were none, it opens the file too.
    fn finish(&mut self, _out: &mut dyn Write, _count: usize) -> io::Result<()> {
        Ok(())
    }
}

/// Writes any number of designs to one file. It buffers, so [`finish`](Self::finish) must be called.
pub struct DesignWriter<W: Write> {
    out: BufWriter<W>,
    layout: Box<dyn Layout>,
    count: usize,
}

impl<W: Write> DesignWriter<W> {
    pub fn new(format: Format, out: W) -> Self {
        let layout: Box<dyn Layout> = match format {
            Format::Blocks => Box::new(text::Blocks),
            Format::Matrix => Box::new(text::Matrix),
            Format::Csv => Box::new(spreadsheet::Csv::default()),
            Format::Json => Box::new(code::Json),
            Format::Gap => Box::new(code::Gap),
            Format::Sage => Box::new(code::Sage),
            Format::Dtrs => Box::new(dtrs::Dtrs),
            Format::Latex => Box::new(latex::Latex),
            Format::Svg => Box::new(svg::Svg::default()),
        };
        Self { out: BufWriter::new(out), layout, count: 0 }
    }

    /// Adds a design. Without `names` its points are numbered as is usual in the format.
    ///
    /// Fails with `InvalidInput`, before it writes anything, unless the names are v different
    /// printable ones.
    pub fn write(
        &mut self,
        design: &Design,
        names: Option<&[String]>,
        comment: Option<&str>,
    ) -> io::Result<()> {
        let names = names.map(|names| checked_names(names, design.params().v())).transpose()?;
        let lines = comment.into_iter().flat_map(|text| text.split(['\n', '\r']));
        let comment =
            lines.filter(|line| !line.is_empty()).map(|line| line.replace(is_unprintable, " "));
        self.count += 1;
        let entry = Entry { design, names, comment: comment.collect(), number: self.count };
        self.layout.design(&mut self.out, &entry)
    }

    /// Ends the file, flushes it, and hands it back.
    pub fn finish(mut self) -> io::Result<W> {
        self.layout.finish(&mut self.out, self.count)?;
        self.out.flush()?;
        self.out.into_inner().map_err(io::IntoInnerError::into_error)
    }
}

/// XML cannot hold these at all.
fn is_unprintable(c: char) -> bool {
    c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}')
}

fn checked_names(names: &[String], v: usize) -> io::Result<Vec<String>> {
    let names: Vec<String> = names.iter().map(|name| tidy(name).into_owned()).collect();
    let unfit = names.iter().find(|name| name.is_empty() || name.contains(is_unprintable));
    let cause = if names.len() != v {
        format!("there are {} names for {v} points", names.len())
    } else if let Some(name) = unfit {
        format!("the name {} is empty or holds a control character", excerpt(name))
    } else if let Some((_, again)) = first_duplicate(&names) {
        format!("two points are named {}", excerpt(&names[again]))
    } else {
        return Ok(names);
    };
    Err(io::Error::new(io::ErrorKind::InvalidInput, cause))
}

/// A design on its way into a file.
pub(crate) struct Entry<'a> {
    pub design: &'a Design,
    pub names: Option<Vec<String>>,
    /// Line by line.
    pub comment: Vec<String>,
    /// Its place in the file, from 1.
    pub number: usize,
}

impl Entry<'_> {
    /// Each point's name as `escape` writes it, or else its number from 1.
    pub fn labels(&self, escape: impl Fn(&str) -> Cow<str>) -> Vec<String> {
        match &self.names {
            Some(names) => names.iter().map(|name| escape(name).into_owned()).collect(),
            None => (1..=self.design.params().v()).map(|point| point.to_string()).collect(),
        }
    }

    /// The blocks round by round, each with its round's number from 1, or else as they stand.
    pub fn blocks_by_round(&self) -> Vec<(Option<usize>, &Block)> {
        let mut blocks: Vec<_> =
            self.rounds_of_blocks().into_iter().zip(self.design.blocks()).collect();
        blocks.sort_by_key(|(round, _)| *round);
        blocks
    }

    /// For each block, its round's number from 1.
    pub fn rounds_of_blocks(&self) -> Vec<Option<usize>> {
        let mut numbers = vec![None; self.design.blocks().len()];
        for (round, number) in self.design.rounds().unwrap_or_default().iter().zip(1..) {
            for &position in round {
                numbers[position as usize] = Some(number);
            }
        }
        numbers
    }

    /// The blocks in lexicographic order, as GAP and DTRS require, and the rounds to match.
    pub fn sorted(&self) -> (Vec<&Block>, Option<Vec<Round>>) {
        let mut blocks: Vec<_> = self.design.blocks().iter().zip(self.rounds_of_blocks()).collect();
        blocks.sort_unstable();
        let rounds = self.design.rounds().map(|rounds| {
            let mut rounds = vec![Round::new(); rounds.len()];
            for (round, position) in blocks.iter().filter_map(|(_, round)| *round).zip(0..) {
                rounds[round - 1].push(position);
            }
            rounds
        });
        (blocks.into_iter().map(|(block, _)| block).collect(), rounds)
    }

    pub fn write_comment(&self, out: &mut dyn Write, sign: &str) -> io::Result<()> {
        self.comment.iter().try_for_each(|line| writeln!(out, "{sign} {line}"))
    }
}

/// The items with a separator between them.
pub(crate) fn joined(items: impl IntoIterator<Item: Display>, separator: &str) -> String {
    use std::fmt::Write;
    let mut text = String::new();
    for (index, item) in items.into_iter().enumerate() {
        text += if index == 0 { "" } else { separator };
        write!(text, "{item}").expect("a string takes any text");
    }
    text
}

/// The labels of a block's points with a separator between them.
pub(crate) fn spelled(block: &Block, labels: &[String], separator: &str) -> String {
    joined(block.iter().map(|&point| &labels[point as usize]), separator)
}
