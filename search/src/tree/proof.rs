//! The lines that the tree adds to a proof. docs/proofs.md gives their meaning.

use std::fmt::Write;

use bibd_common::Bits;

use crate::prefix::Prefix;
use crate::shape::Shape;

pub enum Line<'a> {
    Keep,
    Leaf,
    /// The first rows of an order that makes the prefix greater.
    Cut(&'a [usize]),
}

/// Appends the line for the prefix's last row.
pub fn write<S: Shape>(proof: &mut String, prefix: &Prefix<S>, line: Line) {
    let Some(row) = prefix.rows().last() else { return };
    let word = match line {
        Line::Keep => "keep",
        Line::Leaf => "leaf",
        Line::Cut(_) => "cut",
    };
    let mut digits: String = row.words().iter().map(|word| format!("{word:016x}")).collect();
    digits.truncate(prefix.params().b().div_ceil(4));
    // Writing to a string cannot fail.
    let _ = write!(proof, "{word} {} {digits}", prefix.depth());
    if let Line::Cut(first) = line {
        let others = (0..prefix.depth()).filter(|row| !first.contains(row));
        for row in first.iter().copied().chain(others) {
            let _ = write!(proof, " {}", row + 1);
        }
    }
    proof.push('\n');
}
