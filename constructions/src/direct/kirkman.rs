//! Kirkman systems and their analogue with k = 4, on copies of a field. The translates of a base
//! round are further rounds. The triple systems are Ray-Chaudhuri and Wilson's; k = 4 is Moore's.

use bibd_common::{Block, Question};

use crate::arithmetic::{exactly, is_prime_power};
use crate::field::Field;
use crate::step::{Step, block, vkl};

/// Points as (copy, element). The copy after the last is the single point at infinity.
type BaseBlock = Vec<(usize, usize)>;

/// v = 2q+1 with q = 6t+1.
pub fn two_fields_and_a_point(question: Question) -> Option<Step> {
    let (v, 3, 1) = vkl(question.params) else { return None };
    let (q, t) = field_order(v - 1, 2, 6)?;
    Some(Step::direct(format!("a Kirkman system on 2 × GF({q}) and a point"), move |workshop| {
        let f = Field::new(q);
        let m = f.log(f.div(f.add(f.exp(t), 1), 2));
        let mut round = vec![vec![(0, 0), (1, 0), (2, 0)]];
        for i in 0..t {
            let thirds = [i, i + 2 * t, i + 4 * t];
            round.extend(thirds.map(|j| vec![(0, f.exp(j)), (0, f.exp(j + t)), (1, f.exp(j + m))]));
            round.push(thirds.map(|j| (1, f.exp(j + m + t))).into());
        }
        workshop.gather(translates(&f, v, &round))
    }))
}

/// v = 3q with q = 6t+1.
pub fn three_fields(question: Question) -> Option<Step> {
    let (v, 3, 1) = vkl(question.params) else { return None };
    let (q, t) = field_order(v, 3, 6)?;
    Some(Step::direct(format!("a Kirkman system on 3 × GF({q})"), move |workshop| {
        let f = Field::new(q);
        let triple = |i: usize, copies: [usize; 3]| -> BaseBlock {
            (0..3).map(|j| (copies[j], f.exp(i + 2 * t * j))).collect()
        };
        let mut round = vec![vec![(0, 0), (1, 0), (2, 0)]];
        round.extend((0..3 * t).map(|n| triple(n / 3, [n % 3; 3])));
        let across = |parity| (0..6 * t).filter(move |i| i / t % 2 == parity);
        round.extend(across(1).map(|i| triple(i, [0, 1, 2])));
        // The translates of a block that meets each copy once are a round by themselves.
        let others: Vec<BaseBlock> = across(0).map(|i| triple(i, [0, 1, 2])).collect();
        let others = others.chunks(1).flat_map(|base| translates(&f, v, base));
        workshop.gather(translates(&f, v, &round).chain(others))
    }))
}

/// k = 4 and v = 3q+1 with q = 4t+1.
pub fn three_fields_and_a_point(question: Question) -> Option<Step> {
    let (v, 4, 1) = vkl(question.params) else { return None };
    let (q, t) = field_order(v - 1, 3, 4)?;
    Some(Step::direct(format!("Moore's design on 3 × GF({q}) and a point"), move |workshop| {
        let f = Field::new(q);
        let mut round = vec![vec![(0, 0), (1, 0), (2, 0), (3, 0)]];
        for (i, copy) in (0..3 * t).map(|n| (n / 3, n % 3)) {
            round.push((0..4).map(|j| ((copy + j % 2) % 3, f.exp(i + j * t))).collect());
        }
        workshop.gather(translates(&f, v, &round))
    }))
}

/// q and t, if the points are some copies of a field of order q = modulus·t + 1.
fn field_order(points: usize, copies: usize, modulus: usize) -> Option<(usize, usize)> {
    let q = exactly(points, copies).filter(|&q| is_prime_power(q))?;
    Some((q, exactly(q - 1, modulus)?))
}

fn translates(field: &Field, v: usize, bases: &[BaseBlock]) -> impl Iterator<Item = Block> {
    let q = field.order();
    (0..q).flat_map(move |shift| {
        let moved = move |&(copy, x): &(usize, usize)| (copy * q + field.add(x, shift)).min(v - 1);
        bases.iter().map(move |base| block(base.iter().map(moved)))
    })
}
