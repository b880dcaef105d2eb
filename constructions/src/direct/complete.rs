//! Complete designs: all the k-subsets, perhaps several times.

use bibd_common::Question;

use crate::arithmetic::{binomial, exactly, subsets};
use crate::step::{Step, vkl};

pub fn copies(question: Question) -> Option<Step> {
    let (v, k, _) = vkl(question.params);
    let copies = exactly(question.params.b(), binomial(v, k)?)?;
    if question.resolvable && k < v {
        return None;
    }
    let mut how = if k == v {
        format!("the block of all {v} points")
    } else {
        format!("all {k}-subsets of {v} points")
    };
    if copies > 1 {
        how += &format!(", {copies} times");
    }
    let build = move || (0..copies).flat_map(move |_| subsets(v, k));
    Some(Step::direct(how, move |workshop| workshop.gather(build())).simple_if(copies == 1))
}
