//! The symmetric designs of Rajkundlia, Mitchell and Brouwer, in Ionin's common form.
//!
//! A block cuts a symmetric (aq+1, q, (q−1)/a) design into a residual and a derived part. The result
//! has v = 1 + a(q + … + q^n) and k = q^n. For each direction of hyperplanes in AG(n,q) it has a
//! copy of the other blocks, in which a point of the derived part stands for a hyperplane. The
//! residual part is copied to each projective point off the direction, turned by the value that the
//! linear form takes there. These values are a balanced generalised weighing matrix.

use bibd_common::{Block, Question};

use super::frameworks::names_ending_with;
use crate::arithmetic::{exactly, geometric_sum, is_prime_power, least_prime, logarithm};
use crate::field::Field;
use crate::step::{Blocks, Step, Workshop, block, outside, plain, renamed, vkl};

/// The derived and the residual part of a block, each numbered from 0.
type Halves = (Block, Block);

pub fn symmetric(question: Question) -> Option<Step> {
    let (v, k, lambda) = vkl(question.params);
    (question.params.is_symmetric() && is_prime_power(k)).then_some(())?;
    let orders = std::iter::successors(Some(least_prime(k)), |q| Some(q * least_prime(k)));
    let (q, n, a) = orders.take_while(|q| q * q <= k).find_map(|q| {
        let (n, a) = (logarithm(k, q)?, exactly(k / q * (q - 1), lambda)?);
        let can_turn = a == 2 || (is_prime_power(a) && logarithm(q * (a - 1) + 1, a).is_some());
        (can_turn && (q - 1) % a == 0 && v == 1 + a * q * geometric_sum(q, n)).then_some((q, n, a))
    })?;
    let needs = vec![plain(a * q + 1, q, (q - 1) / a)?];
    let how = format!("Ionin's product of @ and a weighing matrix over GF({q})");
    Some(Step::using(needs, how, move |parts, workshop| product(parts[0], q, n, a, workshop)))
}

fn product(seed: &Blocks, q: usize, n: u32, a: usize, workshop: &mut Workshop) -> Option<Blocks> {
    let (field, size, residual_size) = (&Field::new(q), q.pow(n), seed.len() - q);
    let halves = halves(seed);
    // A turn moves a residual part on within its round, which shares one derived part. Where the
    // parts are halves of the residual, each can be turned into its complement instead.
    let is_round = |round: &[Halves]| round.iter().all(|half| half.0 == round[0].0);
    (a == 2 || halves.chunks(a).all(is_round)).then_some(())?;
    let turned = |at: usize, turn: usize| match (a, turn % a) {
        (2, 1) => outside(residual_size, &halves[at].1),
        (_, turn) => halves[at - at % a + (at + turn) % a].1.clone(),
    };
    let directions: Vec<usize> = (0..n).flat_map(|pivot| q.pow(pivot)..2 * q.pow(pivot)).collect();
    let mut blocks = vec![block(0..size)];
    for &form in &directions {
        let values: Vec<usize> = (0..size).map(|x| dot(field, form, x)).collect();
        for (at, (derived, _)) in halves.iter().enumerate() {
            let mut points = block((0..size).filter(|&x| derived.contains(&(values[x] as u32))));
            for (copy, &x) in directions.iter().enumerate().filter(|&(_, &x)| values[x] != 0) {
                let start = (size + copy * residual_size) as u32;
                points.extend(turned(at, field.log(values[x])).iter().map(|point| start + point));
            }
            workshop.spend(size)?;
            blocks.push(points);
        }
    }
    Some(blocks)
}

/// How the first block cuts each of the others, with equal derived parts side by side.
fn halves(seed: &Blocks) -> Vec<Halves> {
    let names = names_ending_with(seed.len(), &seed[0]);
    let residual_size = (seed.len() - seed[0].len()) as u32;
    let cut = |old: &Block| {
        let (mut derived, residual): Halves =
            renamed(old, &names).iter().partition(|&&point| point >= residual_size);
        derived.iter_mut().for_each(|point| *point -= residual_size);
        derived.sort_unstable();
        (derived, residual)
    };
    let mut halves: Vec<Halves> = seed[1..].iter().map(cut).collect();
    halves.sort_unstable();
    halves
}

fn dot(field: &Field, x: usize, y: usize) -> usize {
    let q = field.order();
    if x == 0 { 0 } else { field.add(field.mul(x % q, y % q), dot(field, x / q, y / q)) }
}
