//! Designs from curves in a plane: unitals, maximal arcs and circles.

use bibd_common::{Block, Question};

use super::geometry::cosets;
use crate::arithmetic::{exactly, is_prime_power};
use crate::field::Field;
use crate::step::{Step, block, vkl};

/// The secants of the curve y^q + y = x^(q+1), which has one point at infinity. The secants of one
/// slope miss just the points where tangents have that slope, and those lie on a vertical secant.
pub fn unital(question: Question) -> Option<Step> {
    let (v, k, 1) = vkl(question.params) else { return None };
    let q = k - 1;
    (v == q.pow(3) + 1 && is_prime_power(q)).then(|| {
        Step::direct(format!("the Hermitian unital in PG(2,{})", q * q), move |workshop| {
            let f = Field::new(q * q);
            let curve = solutions(&f, |x, y| f.add(f.pow(y, q), y) == f.pow(x, q + 1));
            workshop.gather((0..q * q).flat_map(|slope| {
                let lines = sections(&f, &curve, Some(slope));
                let (mut round, tangents): (Vec<_>, _) = lines.partition(|line| line.len() == k);
                round.push([tangents.concat(), vec![v as u32 - 1]].concat());
                round
            }))
        })
    })
}

/// Denniston's arc: where an irreducible quadratic form takes a value in an additive subgroup of
/// order k. Each line meets it in k points or none, so each direction gives a round. With k = q/2
/// these are the parameters of the oval designs.
pub fn maximal_arc(question: Question) -> Option<Step> {
    let (v, k, 1) = vkl(question.params) else { return None };
    let q = exactly(v - k, k - 1)?;
    (k.is_power_of_two() && q.is_power_of_two() && k < q).then(|| {
        Step::direct(format!("a Denniston arc of degree {k} in PG(2,{q})"), move |workshop| {
            let f = Field::new(q);
            let constant = (1..q).find(|&c| (0..q).all(|x| f.mul(x, x ^ 1) != c))?;
            let arc = solutions(&f, |x, y| f.mul(x, x ^ y) ^ f.mul(constant, f.mul(y, y)) < k);
            let slopes = (0..q).map(Some).chain([None]);
            workshop.gather(slopes.flat_map(|slope| sections(&f, &arc, slope)))
        })
    })
}

/// The inversive plane: in GF(q²), the circles about each centre, and the lines with infinity.
pub fn circles(question: Question) -> Option<Step> {
    let (v, k, lambda) = vkl(question.params);
    let q = k - 1;
    (v == q * q + 1 && lambda == k && is_prime_power(q)).then(|| {
        let how = format!("the circles of the inversive plane of order {q}");
        let step = Step::direct(how, move |workshop| {
            let f = &Field::new(q * q);
            let powers =
                |start: usize, step: usize| (start..q * q - 1).step_by(step).map(|e| f.exp(e));
            let circles = (0..q - 1).flat_map(|radius| {
                (0..q * q).map(move |centre| block(powers(radius, q - 1).map(|x| f.add(x, centre))))
            });
            let lines = (0..=q).flat_map(|direction| {
                cosets(f, q * q, &powers(direction, q + 1).chain([0]).collect::<Vec<_>>())
            });
            workshop.gather(circles.chain(lines.map(|line| [line, block([q * q])].concat())))
        });
        step.simple()
    })
}

fn solutions(field: &Field, holds: impl Fn(usize, usize) -> bool) -> Vec<(usize, usize)> {
    let q = field.order();
    (0..q).flat_map(|x| (0..q).map(move |y| (x, y))).filter(|&(x, y)| holds(x, y)).collect()
}

/// The positions of the points on each line of one slope (`None` for vertical) that holds any.
fn sections(
    field: &Field,
    points: &[(usize, usize)],
    slope: Option<usize>,
) -> impl Iterator<Item = Block> + use<> {
    let mut lines = vec![Vec::new(); field.order()];
    for (position, &(x, y)) in points.iter().enumerate() {
        lines[slope.map_or(x, |slope| field.sub(y, field.mul(slope, x)))].push(position as u32);
    }
    lines.into_iter().filter(|line| !line.is_empty())
}
