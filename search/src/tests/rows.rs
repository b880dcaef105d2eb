//! Both row solvers list the rows that brute force lists.

use bibd_common::{Bits, Budget, Question, Row, RowSolver, Tally};
use proptest::prelude::*;
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::{question, seeded_cases};
use crate::native::{Next, Rows, Solver};
use crate::prefix::{Fixed, Prefix};
use crate::shape::{AnySize, ForShape, Shape, with_shape};
use crate::supply::Supply;
use crate::{meets, seeded};

/// Narrow enough to try every row.
const NARROW: [(usize, usize, usize); 12] = [
    (4, 4, 3),
    (4, 3, 6),
    (5, 2, 1),
    (5, 3, 3),
    (6, 3, 2),
    (7, 3, 2),
    (7, 4, 2),
    (8, 4, 3),
    (9, 3, 1),
    (10, 4, 2),
    (13, 4, 1),
    (16, 6, 2),
];

/// The rules for the next row, spelled out. Bit b-1-c of a number is column c.
fn brute_force(question: Question, x: &[u32], rows: Rows) -> Vec<u32> {
    let p = question.params;
    let has = |row: u32, column: usize| row >> (p.b() - 1 - column) & 1 == 1;
    let members =
        |x: &[u32], c: usize| x.iter().fold(0u32, |set, &row| 2 * set + u32::from(has(row, c)));
    let size = |set: u32| set.count_ones() as usize;
    let (least, most) = meets::bounds(p).filter(|_| p.k() < p.v()).unwrap_or((0, p.k()));
    let open = (0..p.b()).find(|&c| size(members(x, c)) < p.k()).unwrap();
    let is_next = |&row: &u32| {
        let longer = [x, &[row]].concat();
        let columns: Vec<u32> = (0..p.b()).map(|c| members(&longer, c)).collect();
        let can_meet = |c: usize, d: usize| {
            let shared = size(columns[c] & columns[d]);
            shared <= most && shared + p.k() >= least + size(columns[c])
        };
        let is_repeated = |pair: &[u32]| pair[0] == pair[1] && size(pair[0]) == p.k();
        columns.iter().all(|&c| size(c) <= p.k() && size(c) + p.v() >= p.k() + longer.len())
            && columns.is_sorted_by(|left, right| left >= right)
            && (0..p.b()).all(|c| (0..p.b()).all(|d| c == d || can_meet(c, d)))
            && !(question.simple && columns.windows(2).any(is_repeated))
            && (rows == Rows::Unordered
                || has(row, open) && x.last().is_none_or(|&last| row <= last))
    };
    let fits =
        |&row: &u32| size(row) == p.r() && x.iter().all(|above| size(above & row) == p.lambda());
    (0..1 << p.b()).filter(fits).filter(is_next).collect()
}

struct Listing<'a> {
    question: Question,
    x: &'a [u32],
    fixed: [u32; 2],
    rows: Rows,
    solver: RowSolver,
}

impl ForShape for Listing<'_> {
    type Output = Vec<u32>;

    fn run<S: Shape>(self) -> Vec<u32> {
        let (mut prefix, b) = (Prefix::<S>::new(self.question), self.question.params.b());
        let width = prefix.width;
        let bits =
            |row: u32| Row::of(b, (0..b).filter(|c| row >> (b - 1 - c) & 1 == 1)).convert(width);
        self.x.iter().for_each(|&row| prefix.push(&bits(row)));
        let (mut solver, mut supply) = (Solver::new(), Supply::new(self.solver, &prefix));
        let [ones, zeros] = self.fixed.map(bits);
        solver.start(&prefix, &Fixed { ones, zeros }, self.rows, &mut Budget::of(0));
        let (mut listed, tally, budget) =
            (Vec::new(), &mut Tally::default(), &mut Budget::of(u64::MAX));
        loop {
            match supply.next(&mut solver, &prefix, self.rows, None, tally, budget).unwrap() {
                Next::Row(row) if prefix.admits(&row) => {
                    listed.push(row.descending().map(|c| 1 << (b - 1 - c)).sum());
                }
                Next::Row(_) | Next::Paused => {}
                Next::Exhausted => break,
            }
        }
        listed.sort_unstable();
        listed
    }
}

proptest! {
    #![proptest_config(seeded_cases(400))]

    #[test]
    fn both_solvers_list_what_brute_force_lists(
        (v, k, lambda) in prop::sample::select(&NARROW[..]),
        simple: bool,
        is_ordered: bool,
        seed: u64,
    ) {
        let question = Question { simple, ..question(v, k, lambda) };
        let (mut rng, b) = (seeded(seed), question.params.b());
        let rows = if is_ordered { Rows::Next } else { Rows::Unordered };
        let mut x = Vec::new();
        for _ in 0..rng.random_range(0..v) {
            x.extend(brute_force(question, &x, rows).choose(&mut rng));
        }
        let mut expected = brute_force(question, &x, rows);
        // F and R mostly agree with some row, or nearly every list would be empty.
        let like = expected.choose(&mut rng).copied().filter(|_| rng.random_bool(0.8));
        let like = like.unwrap_or_else(|| rng.random());
        let some: u32 = (0..b).map(|c| u32::from(rng.random_bool(0.15)) << c).sum();
        let fixed = [some & like, some & !like];
        expected.retain(|row| row & some == like & some);

        let listing = |solver| Listing { question, x: &x, fixed, rows, solver };
        prop_assert_eq!(&with_shape(question.params, listing(RowSolver::Native)), &expected);
        prop_assert_eq!(&listing(RowSolver::Native).run::<AnySize>(), &expected);
        prop_assert_eq!(&with_shape(question.params, listing(RowSolver::Highs)), &expected);
    }
}
