//! Finds the designs in a file, whatever its form.
//!
//! XML, LaTeX and nested brackets announce themselves. All else is some kind of table, whose shape
//! decides how it is read. Whether a reading is balanced never decides against one that shows a flaw.

mod brackets;
mod draft;
mod field_book;
mod headed;
mod list;
mod matrix;
mod nested;
mod rows;
mod sections;
mod titles;
mod xml;

use draft::Draft;

use crate::decode::{Encoding, decode};
use crate::error::{ReadError, Result};
use crate::{Reading, latex};

/// Takes each design that a reader finds.
type Emit<'a> = &'a mut dyn FnMut(Draft) -> Result<()>;

/// The would-be designs in a file; there is at least one. `points` declares their number of points.
pub fn read_designs(bytes: &[u8], points: Option<usize>) -> Result<Vec<Reading>> {
    let mut readings = Vec::new();
    for_each_design(bytes, points, |reading| readings.push(reading))?;
    Ok(readings)
}

/// As [`read_designs`], but holds one design at a time. An error may come after some visits.
pub fn for_each_design(
    bytes: &[u8],
    points: Option<usize>,
    mut visit: impl FnMut(Reading),
) -> Result<()> {
    let (text, encoding) = decode(bytes)?;
    let mut is_empty = true;
    let mut emit = |draft: Draft| {
        let mut reading = draft.finish(points)?;
        if encoding != Encoding::Utf8 {
            reading.how += &format!("; in {encoding}");
        }
        is_empty = false;
        visit(reading);
        Ok(())
    };
    if xml::is_xml(&text) {
        xml::read(&text, &mut emit)?;
    } else if latex::is_latex(&text) {
        sections::read(&latex::to_csv(&text)?, points, &mut |mut draft| {
            draft.note("in LaTeX");
            emit(draft)
        })?;
    } else if brackets::is_nested(&text) {
        nested::read(&text, points, &mut emit)?;
    } else {
        sections::read(&text, points, &mut emit)?;
    }
    if is_empty { Err(ReadError::new("the file holds no design")) } else { Ok(()) }
}
