//! Decides what a proof says of a node: a leaf for the checker to search, a cut, or a kept prefix.

use bibd_common::{Budget, Goal, RowSolver};

use super::descent::Flow;
use super::proof::Line;
use super::{Reach, Tree};
use crate::shape::Shape;
use crate::{Error, Signals};

/// The most steps of plain search that a proof leaves to its checker in one piece.
pub const LEAF_STEPS: u64 = 100_000;
/// A proof cannot take back a node that it has kept, so the last test before that is long.
const LAST_TEST_STEPS: u64 = 20 * LEAF_STEPS;

/// Searches below a prefix without cuts, to see whether a proof can call it a leaf.
pub struct Leaves<S: Shape> {
    tree: Tree<S>,
    /// For each depth, how many nodes pass without a try, and how many will after a failure.
    pauses: Vec<(u32, u32)>,
}

impl<S: Shape> Tree<S> {
    /// Writes the line of the node at the end of the path, which stays open only if it is kept.
    pub(super) fn enter_in_proof(&mut self, budget: &mut Budget) -> Result<Flow, Error> {
        let (flow, depth) = (self.try_leaf(budget)?, self.prefix.depth());
        let needs_test = flow == Flow::Open && !self.deferral.has_passed(depth);
        if needs_test && self.refute(depth, LAST_TEST_STEPS, budget) {
            return Ok(Flow::Closed);
        }
        self.record(if flow == Flow::Open { Line::Keep } else { Line::Leaf });
        Ok(flow)
    }

    /// Closes the node if a short search without cuts exhausts it. Until the first block is
    /// complete the prefixes are too symmetric for that.
    fn try_leaf(&mut self, budget: &mut Budget) -> Result<Flow, Error> {
        let (question, depth) = (self.prefix.question, self.prefix.depth());
        if !self.may_list || depth < question.params.k() {
            return Ok(Flow::Open);
        }
        let leaves = self.leaves.get_or_insert_with(|| {
            let mut tree = Tree::new(question, Goal::Find, RowSolver::Native);
            (tree.cuts, tree.is_tuning, tree.prefix.bars_outranking) = (false, false, false);
            (tree.list_depth.depth, tree.list_depth.step_limit) = (0, LEAF_STEPS);
            Box::new(Leaves { tree, pauses: vec![(0, 0); question.params.v()] })
        });
        let (pause, next_pause) = &mut leaves.pauses[depth];
        if *pause > 0 {
            *pause -= 1;
            return Ok(Flow::Open);
        }
        // The checker builds each leaf's list from scratch, so this search must too.
        leaves.tree.prefix.truncate(0);
        let mut plain = budget.sibling(LEAF_STEPS);
        let outcome = leaves.tree.search(
            &self.prefix.subtree(),
            Reach::Bottom,
            &Signals::default(),
            &mut plain,
        )?;
        budget.spend(plain.spent());
        self.outcome.tally.add(&outcome.tally);
        if !outcome.designs.is_empty() {
            self.outcome.designs = outcome.designs;
            return Ok(Flow::Found);
        }
        *next_pause =
            if outcome.remainder.is_empty() { *next_pause / 2 } else { 2 * *next_pause + 1 };
        *pause = if outcome.remainder.is_empty() { 0 } else { *next_pause };
        Ok(if outcome.remainder.is_empty() { Flow::Closed } else { Flow::Open })
    }
}
