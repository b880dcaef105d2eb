//! A made-up search tree whose leaves are numbered, so that each can be accounted for.
//!
//! Every node divides its leaves between two children, mostly very unevenly. The path to a node
//! is spelt as a subtree: four turns make a row of X, and those left over are in F and R.

use std::ops::Range;

use bibd_common::{Bits, Outcome, Row, Subtree, Tally};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::SplitMix64;

const TURNS_PER_ROW: usize = 4;
pub const LEAF_STEPS: u64 = 20_000;

pub struct Tree {
    pub leaves: u64,
    pub seed: u64,
}

impl Tree {
    pub fn root(&self) -> Subtree {
        spell(&[])
    }

    fn children(&self, Range { start, end }: Range<u64>) -> [Range<u64>; 2] {
        let mut rng = SplitMix64::seed_from_u64(self.seed ^ start.rotate_left(32) ^ end);
        let smaller = ((end - start) as f64 * rng.random::<f64>().powi(2) / 2.0) as u64;
        let middle = if rng.random() { start + smaller.max(1) } else { end - smaller.max(1) };
        [start..middle, middle..end]
    }

    pub fn leaves_of(&self, subtree: &Subtree) -> Range<u64> {
        let turn = |node, is_right| self.children(node)[usize::from(is_right)].clone();
        path_of(subtree).into_iter().fold(0..self.leaves, turn)
    }

    /// Visits the subtree's first leaves, at most this many, and hands back the others.
    pub fn search(&self, subtree: &Subtree, visits: u64) -> Outcome {
        let (mut node, mut path) = (self.leaves_of(subtree), path_of(subtree));
        let visits = visits.min(node.end - node.start);
        let (next, mut remainder) = (node.start + visits, Vec::new());
        if next < node.end {
            while node.start < next {
                let [left, right] = self.children(node);
                let turns_right = right.contains(&next);
                if !turns_right {
                    remainder.push(spell(&[&path[..], &[true]].concat()));
                }
                path.push(turns_right);
                node = if turns_right { right } else { left };
            }
            remainder.push(spell(&path));
            remainder.reverse();
        }
        let tally =
            Tally { steps: visits * LEAF_STEPS, nodes_by_depth: vec![visits], ..Tally::default() };
        Outcome { tally, remainder, ..Outcome::default() }
    }
}

fn spell(path: &[bool]) -> Subtree {
    let row = |turns: &[bool], side: bool| {
        Row::of(TURNS_PER_ROW, (0..turns.len()).filter(|&at| turns[at] == side))
    };
    let rows = path.chunks_exact(TURNS_PER_ROW);
    let (forced, refused) = (row(rows.remainder(), true), row(rows.remainder(), false));
    Subtree { rows: rows.map(|turns| row(turns, true)).collect(), forced, refused }
}

fn path_of(Subtree { rows, forced, refused }: &Subtree) -> Vec<bool> {
    let whole = rows.iter().flat_map(|row| (0..TURNS_PER_ROW).map(|at| row.has(at)));
    whole.chain((0..forced.count() + refused.count()).map(|at| forced.has(at))).collect()
}
