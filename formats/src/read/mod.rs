//! Finds the designs in a file, whatever its form.

mod draft;

use draft::Draft;

use crate::decode::decode;
use crate::error::{ReadError, Result};
use crate::{Reading, cells};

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
    let (text, _) = decode(bytes)?;
    let mut draft = Draft::new("a list with one line a block");
    for line in cells::lines(&text) {
        let line = line?;
        if line.has_data() {
            draft.add_block(cells::split(line.text, None))?;
        }
    }
    if draft.block_count() == 0 {
        return Err(ReadError::new("the file holds no design"));
    }
    visit(draft.finish(points)?);
    Ok(())
}
