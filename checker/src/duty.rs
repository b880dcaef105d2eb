//! What a `keep` or a `leaf` line asserts, and the effort that may go into checking it.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::listing::{self, Wanted};
use crate::prefix::Prefix;
use crate::row::Row;
use crate::{Rejection, leaf};

/// Far more than any leaf of `bibd` needs, and a few seconds' work.
const MAX_LEAF_STEPS: u64 = 1 << 30;

pub struct Duty<const WORDS: usize> {
    pub line: u64,
    pub rows: Vec<Row<WORDS>>,
    /// The next rows that the proof deals with. None for a leaf.
    pub named: Option<Vec<Row<WORDS>>>,
}

impl<const WORDS: usize> Duty<WORDS> {
    pub fn check(self, prefix: &mut Prefix<WORDS>, mut effort: Effort) -> Result<(), Rejection> {
        // No canonical design starts with rows that break the rules, so nothing is left to show.
        if !prefix.move_to(&self.rows) {
            return Ok(());
        }
        let result = match self.named {
            Some(mut named) => {
                named.sort_unstable();
                listing::for_each_row(prefix, Wanted::Next, &mut effort, |row| {
                    if named.binary_search(&row).is_ok() || !prefix.allows(row) {
                        return Ok(());
                    }
                    let (depth, row) = (self.rows.len() + 1, row.to_hex(prefix.matrix.b));
                    Err(format!("the next row {row}, at depth {depth}, is neither kept nor cut"))
                })
            }
            None => leaf::search(prefix, &mut Effort { steps_left: MAX_LEAF_STEPS, ..effort }),
        };
        result.map_err(|cause| Rejection::at(self.line, cause))
    }
}

pub struct Effort<'a> {
    steps_left: u64,
    turn: u64,
    first_fault: &'a AtomicU64,
}

impl<'a> Effort<'a> {
    /// For the duty of this turn, which is given up when an earlier one fails.
    pub fn new(turn: u64, first_fault: &'a AtomicU64) -> Self {
        Self { steps_left: u64::MAX, turn, first_fault }
    }

    pub fn spend(&mut self, steps: usize) -> Result<(), String> {
        self.steps_left = self.steps_left.saturating_sub(steps as u64);
        if self.steps_left == 0 || self.first_fault.load(Relaxed) < self.turn {
            return Err(format!("the leaf's search is past the limit of {MAX_LEAF_STEPS} steps"));
        }
        Ok(())
    }
}
