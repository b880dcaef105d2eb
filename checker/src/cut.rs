//! The test of a `cut` line.

use crate::row::Row;

/// Whether the rows in this order, with the `width` columns sorted again, make a greater matrix.
pub fn is_greater<const WORDS: usize>(rows: &[Row<WORDS>], order: &[usize], width: usize) -> bool {
    // The columns that agree on the rows placed so far, in the order that sorting gives them.
    let (mut cells, mut finer) = (Vec::with_capacity(width), Vec::with_capacity(width));
    cells.push(Row::before(width));
    for (&old, &pick) in rows.iter().zip(order) {
        let (mut new, mut start) = (Row::EMPTY, 0);
        for cell in cells.drain(..) {
            let (ones, zeros) = (cell & rows[pick], cell - rows[pick]);
            new = new | (Row::before(start + ones.len()) - Row::before(start));
            start += cell.len();
            finer.extend([ones, zeros].into_iter().filter(|part| !part.is_empty()));
        }
        if new != old {
            return new > old;
        }
        std::mem::swap(&mut cells, &mut finer);
    }
    false
}
