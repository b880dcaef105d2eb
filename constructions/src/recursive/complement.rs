//! What a design leaves out: the other points of each block, or the other k-subsets.

use std::collections::HashSet;

use bibd_common::{Block, Question};

use crate::arithmetic::{binomial, exactly, subsets};
use crate::step::{Step, like, outside, plain, vkl};

pub fn complement(question: Question) -> Option<Step> {
    let (v, k, _) = vkl(question.params);
    let params = question.params.complement().filter(|_| 2 * k > v)?;
    let needs = vec![Question { params, ..question }];
    let step = Step::using(needs, "the complement of @", move |parts, workshop| {
        workshop.gather(parts[0].iter().map(|block| outside(v, block)))
    });
    Some(step.simple())
}

/// A simple design with more than half of the k-subsets is what a smaller one leaves.
pub fn supplement(question: Question) -> Option<Step> {
    let (v, k, lambda) = vkl(question.params);
    let rest = binomial(v - 2, k - 2)?.checked_sub(lambda).filter(|&rest| rest < lambda)?;
    let needs = vec![like(Question { simple: true, ..question }, v, k, rest)?];
    let step =
        Step::using(needs, format!("the {k}-subsets that are not in @"), move |parts, shop| {
            let mut taken = HashSet::new();
            for block in parts[0] {
                shop.spend(10 * k)?;
                let mut block: Block = block.clone();
                block.sort_unstable();
                taken.insert(block);
            }
            shop.gather(subsets(v, k).filter(|subset| !taken.contains(subset)))
        });
    question.simple.then(|| step.simple())
}

/// Where v = 2k, a block and its complement make a round.
pub fn with_complement(question: Question) -> Option<Step> {
    let (v, k, lambda) = vkl(question.params);
    let half = plain(v, k, exactly(lambda, 2).filter(|_| v == 2 * k && question.resolvable)?)?;
    let needs = vec![Question { simple: question.simple, ..half }];
    Some(Step::using(needs, "@ with its complement", move |parts, workshop| {
        workshop.gather(parts[0].iter().flat_map(|block| [block.clone(), outside(v, block)]))
    }))
}
