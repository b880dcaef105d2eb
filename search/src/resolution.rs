//! Decides whether a finished matrix is a design that the question asks for.

use bibd_common::{Bits, Block, Budget, Design, Question, Round};

use crate::Error;

pub enum Finished {
    Wanted(Design),
    /// It has a repeated block, or no resolution, and the question minds.
    Unwanted,
    /// The budget ran out in the search for a resolution.
    Unknown,
}

pub fn finish(
    question: &Question,
    rows: &[impl Bits],
    budget: &mut Budget,
) -> Result<Finished, Error> {
    let design = Design::from_rows(question.params, rows)?;
    budget.spend(10 * question.params.b() as u64);
    if question.simple && !design.is_simple() {
        return Ok(Finished::Unwanted);
    }
    if question.resolvable { resolve(design, budget) } else { Ok(Finished::Wanted(design)) }
}

/// An exact-cover search. Each round is filled from its first uncovered point. Rounds can be
/// reordered and equal blocks swapped, so a round starts with the first unused block through
/// point 0, and of equal blocks only the first unused one is tried.
fn resolve(design: Design, budget: &mut Budget) -> Result<Finished, Error> {
    let (params, blocks) = (design.params(), design.blocks());
    let per_round = params.v() / params.k();
    // A block fits only where its least point is the first uncovered one.
    let mut led_by = vec![Vec::new(); params.v()];
    let mut sorted: Vec<usize> = (0..blocks.len()).collect();
    sorted.sort_by_key(|&block| &blocks[block]);
    sorted.into_iter().for_each(|block| led_by[blocks[block][0] as usize].push(block));

    let mut is_used = vec![false; blocks.len()];
    // The number of chosen blocks through each point: in round i, i means uncovered.
    let mut covered = vec![0; params.v()];
    let cover = |covered: &mut [isize], block: &Block, change| {
        block.iter().for_each(|&point| covered[point as usize] += change);
    };
    let mut chosen: Vec<(usize, usize)> = Vec::new();
    let mut from = 0;
    while chosen.len() < blocks.len() {
        let round = chosen.len() / per_round;
        let is_free = |point: usize| covered[point] == round as isize;
        let point = (0..params.v()).find(|&point| is_free(point)).expect("the round is not full");
        let options = &led_by[point];
        let fits = |&place: &usize| {
            let block = options[place];
            let has_free_twin = place > 0
                && !is_used[options[place - 1]]
                && blocks[options[place - 1]] == blocks[block];
            !is_used[block] && !has_free_twin && blocks[block].iter().all(|&p| is_free(p as usize))
        };
        let places = if point == 0 { from.max(round)..round + 1 } else { from..options.len() };
        budget.spend(2 + places.len() as u64 / 2);
        if let Some(place) = places.into_iter().find(fits) {
            is_used[options[place]] = true;
            cover(&mut covered, &blocks[options[place]], 1);
            chosen.push((options[place], place));
            from = 0;
            continue;
        }
        let Some((block, place)) = chosen.pop() else { return Ok(Finished::Unwanted) };
        is_used[block] = false;
        cover(&mut covered, &blocks[block], -1);
        from = place + 1;
        if budget.is_over() {
            return Ok(Finished::Unknown);
        }
    }
    let round = |picks: &[(usize, usize)]| picks.iter().map(|&(block, _)| block as u32).collect();
    let rounds: Vec<Round> = chosen.chunks(per_round).map(round).collect();
    Ok(Finished::Wanted(design.with_rounds(rounds)?))
}
