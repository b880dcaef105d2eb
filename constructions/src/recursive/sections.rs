//! The two designs into which a block cuts a symmetric design.

use bibd_common::Question;

use crate::step::{Step, membership, plain, vkl};

/// The other blocks, off the points of one block.
pub fn residual(question: Question) -> Option<Step> {
    let (p, (_, k, lambda)) = (question.params, vkl(question.params));
    let parent = (p.r() == k + lambda).then(|| plain(p.b() + 1, p.r(), lambda))??;
    // Two blocks of the parent share λ points, too few to be equal here if k > λ.
    Some(section(parent, "the residual of @", false).simple_if(k > lambda))
}

/// The other blocks, on the points of one block.
pub fn derived(question: Question) -> Option<Step> {
    let (v, k, lambda) = vkl(question.params);
    let parent = (lambda + 1 == k).then(|| plain(question.params.b() + 1, v, k))??;
    Some(section(parent, "the derived design of @", true))
}

fn section(parent: Question, how: &str, keeps_inside: bool) -> Step {
    Step::using(vec![parent], how, move |parts, workshop| {
        let (cut, others) = parts[0].split_first()?;
        let mut next = 0..;
        let names: Vec<Option<u32>> = membership(parent.params.v(), cut)
            .into_iter()
            .map(|is_inside| if is_inside == keeps_inside { next.next() } else { None })
            .collect();
        let kept = |block: &Vec<u32>| block.iter().filter_map(|&p| names[p as usize]).collect();
        workshop.gather(others.iter().map(kept))
    })
}
