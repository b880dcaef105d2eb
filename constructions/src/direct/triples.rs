//! Triple systems with the least λ for their v, from idempotent quasigroups.

use bibd_common::{Block, Params, Question};

use crate::step::{Step, block, vkl};

pub fn from_quasigroup(question: Question) -> Option<Step> {
    let (v, 3, lambda) = vkl(question.params) else { return None };
    // There is no idempotent quasigroup of order 2.
    if lambda != Params::least_lambda(v, 3) || v == 6 || question.simple {
        return None;
    }
    let name = match (lambda, v % 3) {
        (1, 0) => "Bose's triple system",
        (1, _) => "Skolem's triple system",
        _ => "a triple system from a quasigroup",
    };
    Some(Step::direct(format!("{name} on {v} points"), move |workshop| match lambda {
        1 if v % 3 == 0 => workshop.gather(bose(v / 3)),
        1 => workshop.gather(skolem(v / 3)),
        2 => workshop.gather(twofold(v)),
        3 => workshop.gather(pairs(v).map(|(x, y)| block([x, y, idempotent(v, x, y)]))),
        _ => workshop.gather(ordered_pairs(v).map(|(x, y)| block([x, y, idempotent(v, x, y)]))),
    }))
}

fn bose(n: usize) -> impl Iterator<Item = Block> {
    let stacks = (0..n).map(|x| block(3 * x..3 * x + 3));
    stacks.chain(pairs(n).flat_map(move |(x, y)| on_three_levels(x, y, idempotent(n, x, y))))
}

/// For even n, halving sums gives a commutative quasigroup in which x∘x = x for the lower half.
fn skolem(n: usize) -> impl Iterator<Item = Block> {
    let half = move |sum: usize| sum % n / 2 + sum % 2 * (n / 2);
    let stacks = (0..n / 2).map(|x| block(3 * x..3 * x + 3));
    let through_infinity = (0..3 * n / 2).map(move |p| block([3 * n, p + 3 * n / 2, above(p)]));
    let others = pairs(n).flat_map(move |(x, y)| on_three_levels(x, y, half(x + y)));
    stacks.chain(through_infinity).chain(others)
}

fn twofold(v: usize) -> impl Iterator<Item = Block> {
    let n = v / 3;
    let stacks = (0..n).flat_map(move |x| {
        let stack = block(3 * x..3 * x + 3);
        let others = match v % 3 {
            0 => vec![stack.clone()],
            _ => (3 * x..3 * x + 3).map(|p| block([3 * n, p, above(p)])).collect(),
        };
        others.into_iter().chain([stack])
    });
    let others =
        ordered_pairs(n).flat_map(move |(x, y)| on_three_levels(x, y, idempotent(n, x, y)));
    stacks.chain(others)
}

/// Point 3x + i is x on level i; this is x on the next level.
fn above(point: usize) -> usize {
    point - point % 3 + (point + 1) % 3
}

fn on_three_levels(x: usize, y: usize, product: usize) -> [Block; 3] {
    [0, 1, 2].map(|level| block([3 * x + level, 3 * y + level, above(3 * product + level)]))
}

/// x∘y for x ≠ y in an idempotent quasigroup of order n ≠ 2. For odd n it is the midpoint. For even
/// n a new element takes the cells (x, x+1) of that square, whose entries go to its row and column.
fn idempotent(n: usize, x: usize, y: usize) -> usize {
    if n % 2 == 1 {
        return (x + y) * n.div_ceil(2) % n;
    }
    let new = n - 1;
    match (x == new, y == new) {
        (true, _) => idempotent(new, y + new - 1, y),
        (_, true) => idempotent(new, x, x + 1),
        _ if y == (x + 1) % new => new,
        _ => idempotent(new, x, y),
    }
}

fn pairs(n: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..n).flat_map(move |x| (x + 1..n).map(move |y| (x, y)))
}

fn ordered_pairs(n: usize) -> impl Iterator<Item = (usize, usize)> {
    pairs(n).flat_map(|(x, y)| [(x, y), (y, x)])
}
