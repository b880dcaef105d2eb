//! The paper's subproblem (X, F, R), which is the unit of exhaustive work.

use std::sync::Arc;

use crate::{Bits, Design, Flaw, Params, Row};

/// The matrices that start with the rows X, and whose next row is 1 on F and 0 on R.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Subtree {
    /// X, shared among the subtrees that one node is split into.
    pub rows: Arc<[Row]>,
    /// F
    pub forced: Row,
    /// R
    pub refused: Row,
}

impl Subtree {
    /// Everything below these rows.
    pub fn below(rows: impl Into<Arc<[Row]>>, params: Params) -> Self {
        let none = Row::zeros(params.b());
        Self { rows: rows.into(), forced: none.clone(), refused: none }
    }

    pub fn depth(&self) -> usize {
        self.rows.len()
    }

    /// Whether this is a whole node, and not what is left of one that has been entered.
    pub fn is_whole(&self) -> bool {
        self.forced.is_empty() && self.refused.is_empty()
    }

    /// Whether F and R allow this next row.
    pub fn allows(&self, row: &Row) -> bool {
        row.covers(&self.forced) && !row.intersects(&self.refused)
    }

    pub fn contains(&self, part: &Self) -> bool {
        part.rows.starts_with(&self.rows)
            && match part.rows.get(self.depth()) {
                Some(next) => self.allows(next),
                None => part.forced.covers(&self.forced) && part.refused.covers(&self.refused),
            }
    }

    /// Whether the design's matrix, with its blocks in their order, lies in this subtree.
    pub fn holds(&self, design: &Design) -> bool {
        self.contains(&Self::below(design.rows(), design.params()))
    }
}

/// Whether the rows could start a design: sums r, inner products λ, and no column over k.
pub fn is_partial_design(params: Params, rows: &[Row]) -> bool {
    let mut sums = vec![0; params.b()];
    rows.iter().flat_map(Bits::descending).for_each(|column| sums[column] += 1);
    rows.len() <= params.v()
        && sums.iter().all(|&sum| sum <= params.k())
        && rows.iter().enumerate().all(|(index, row)| {
            row.count() == params.r()
                && rows[..index].iter().all(|above| above.meet(row) == params.lambda())
        })
}

impl Design {
    /// Verifies an incidence matrix.
    pub fn from_rows(params: Params, rows: &[impl Bits]) -> Result<Self, Flaw> {
        let mut blocks: Vec<_> = (0..params.b()).map(|_| Vec::with_capacity(params.k())).collect();
        for (point, row) in rows.iter().enumerate() {
            row.descending().for_each(|column| blocks[column].push(point as u32));
        }
        Self::new(params, blocks)
    }

    /// The incidence matrix.
    pub fn rows(&self) -> Vec<Row> {
        let mut rows = vec![Row::zeros(self.params().b()); self.params().v()];
        for (column, block) in self.blocks().iter().enumerate() {
            block.iter().for_each(|&point| rows[point as usize].insert(column));
        }
        rows
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn subtree(rows: &[&[usize]], forced: &[usize], refused: &[usize]) -> Subtree {
        let row = |ones: &[usize]| Row::of(7, ones.iter().copied());
        let rows = rows.iter().map(|ones| row(ones)).collect();
        Subtree { rows, forced: row(forced), refused: row(refused) }
    }

    #[test]
    fn a_part_keeps_the_rows_and_the_fixed_columns() {
        let whole = subtree(&[&[0, 1, 2]], &[0], &[1]);
        assert!(whole.contains(&subtree(&[&[0, 1, 2]], &[0, 3], &[1])));
        assert!(whole.contains(&subtree(&[&[0, 1, 2], &[0, 3, 4]], &[], &[])));
        assert!(!whole.contains(&subtree(&[&[0, 1, 2]], &[0], &[])));
        assert!(!whole.contains(&subtree(&[&[0, 1, 2], &[2, 3, 4]], &[], &[])));
        assert!(!whole.contains(&subtree(&[&[0, 1, 3]], &[0], &[1])));
        assert!(!whole.contains(&subtree(&[], &[0], &[1])));
    }
}
