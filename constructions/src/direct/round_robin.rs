//! Round robins: all pairs of an even number of points, in rounds.

use bibd_common::Question;

use crate::step::{Step, block, vkl};

/// One point stays put, and the others turn in a circle.
pub fn circle_method(question: Question) -> Option<Step> {
    let (v, 2, 1) = vkl(question.params) else { return None };
    let n = v - 1;
    let pair = move |round: usize, distance: usize| match distance {
        0 => block([round, n]),
        _ => block([(round + distance) % n, (round + n - distance) % n]),
    };
    v.is_multiple_of(2).then(|| {
        Step::direct(format!("the round robin of {v} points"), move |workshop| {
            workshop.gather((0..n).flat_map(|round| (0..v / 2).map(move |d| pair(round, d))))
        })
    })
}
