//! Designs from the octads: the words of weight 8 in the extended quadratic residue code of length
//! 24, which are the blocks of Witt's 5-design. A word is a bit mask.

use bibd_common::Question;

use crate::arithmetic::binomial;
use crate::step::{Step, block, vkl};

const LENGTH: usize = 24;
const WEIGHT: usize = 8;
const STRENGTH: usize = 5;

/// The octads that hold some points and avoid others, on the points that remain.
pub fn octads(question: Question) -> Option<Step> {
    let (v, k, _) = vkl(question.params);
    let fixed = LENGTH.checked_sub(v).filter(|fixed| fixed + 2 <= STRENGTH)?;
    let held = WEIGHT.checked_sub(k).filter(|&held| held <= fixed)?;
    (count(held, fixed - held)? == question.params.b()).then(|| {
        let how = format!("the octads of the Golay code that hold {held} of {fixed} fixed points");
        let step = Step::direct(how, move |workshop| {
            let points = |octad: &u32| block((0..v).filter(|p| octad >> (fixed + p) & 1 == 1));
            workshop.gather(starting_with((1 << held) - 1, fixed).iter().map(points))
        });
        step.simple()
    })
}

/// Symmetric designs whose points and blocks are both octads, incident by how they meet.
pub fn on_octads(question: Question) -> Option<Step> {
    let (name, fixed, [points, blocks], meetings) = match vkl(question.params) {
        (56, 11, 2) => ("Hall's biplane", 3, [0b011, 0b011], [2, 8]),
        (176, 50, 14) => ("Higman's design", 2, [0b01, 0b10], [0, 4]),
        _ => return None,
    };
    Some(Step::direct(format!("{name} on octads of the Golay code"), move |workshop| {
        let points = starting_with(points, fixed);
        workshop.gather(starting_with(blocks, fixed).iter().map(|octad| {
            block(
                (0..points.len()).filter(|&p| meetings.contains(&(points[p] & octad).count_ones())),
            )
        }))
    }))
}

/// The number of octads that hold some given points and avoid some others.
fn count(held: usize, avoided: usize) -> Option<usize> {
    if avoided > 0 {
        return Some(count(held, avoided - 1)? - count(held + 1, avoided - 1)?);
    }
    Some(binomial(LENGTH - held, STRENGTH - held)? / binomial(WEIGHT - held, STRENGTH - held)?)
}

/// The octads whose lowest `fixed` bits are `pattern`.
fn starting_with(pattern: u32, fixed: usize) -> Vec<u32> {
    let prime = LENGTH - 1;
    let mut words = vec![0u32];
    for shift in 0..LENGTH / 2 {
        let residues = (1..=prime / 2).map(|x| 1 << ((x * x + shift) % prime));
        let generator = residues.sum::<u32>() | 1 << prime;
        words.extend(words.clone().iter().map(|word| word ^ generator));
    }
    words.retain(|word| word.count_ones() as usize == WEIGHT && word % (1 << fixed) == pattern);
    words
}
