//! Baranyai's theorem: when k divides v, the k-subsets fall into rounds.
//!
//! Every round starts as v/k empty blocks, and the points are dealt out one at a time. Each set of
//! the points so far must occur as often as there are k-subsets that begin with it, which is a
//! matching problem between rounds and sets that always has a solution.

use std::collections::VecDeque;

use bibd_common::Question;

use crate::arithmetic::binomial;
use crate::step::{Blocks, Step, Workshop, vkl};

pub fn complete_in_rounds(question: Question) -> Option<Step> {
    let (v, k, _) = vkl(question.params);
    (question.resolvable && binomial(v, k)? == question.params.b()).then(|| {
        let how = format!("all {k}-subsets of {v} points, in rounds by Baranyai's method");
        Step::direct(how, move |workshop| deal(v, k, question.params.b(), workshop)).simple()
    })
}

fn deal(v: usize, k: usize, b: usize, workshop: &mut Workshop) -> Option<Blocks> {
    let mut sets: Blocks = vec![Vec::new()];
    let mut set_of_block = vec![0; b];
    for point in 0..v {
        let quotas: Vec<usize> =
            (0..k).map(|size| binomial(v - point - 1, k - size - 1)).collect::<Option<_>>()?;
        let room = sets.iter().map(|set| quotas.get(set.len()).copied().unwrap_or(0)).collect();
        let takers = Matching::new(&set_of_block, v / k, room).complete(workshop)?;
        for (set, takers) in takers.iter().enumerate().filter(|(_, takers)| !takers.is_empty()) {
            takers.iter().for_each(|&taker| set_of_block[taker] = sets.len());
            sets.push([&sets[set][..], &[point as u32]].concat());
        }
    }
    workshop.gather(set_of_block.iter().map(|&set| sets[set].clone()))
}

/// Chooses one block in each round to take the next point.
struct Matching<'a> {
    set_of_block: &'a [usize],
    round_size: usize,
    /// For each set, how many more of the blocks that equal it must take the point.
    room: Vec<usize>,
    /// For each set, how often it occurs in the rounds that have yet to choose.
    to_come: Vec<usize>,
    takers: Vec<Vec<usize>>,
    /// For each set: the round whose search last reached it, the block by which it did, and the
    /// block of the same round that would give the point up.
    reached: Vec<(usize, usize, Option<usize>)>,
}

impl<'a> Matching<'a> {
    fn new(set_of_block: &'a [usize], round_size: usize, room: Vec<usize>) -> Self {
        let (takers, reached) = (vec![vec![]; room.len()], vec![(usize::MAX, 0, None); room.len()]);
        let mut to_come = vec![0; room.len()];
        set_of_block.iter().for_each(|&set| to_come[set] += 1);
        Self { set_of_block, round_size, room, to_come, takers, reached }
    }

    fn complete(mut self, workshop: &mut Workshop) -> Option<Vec<Vec<usize>>> {
        for (round, sets) in self.set_of_block.chunks(self.round_size).enumerate() {
            sets.iter().for_each(|&set| self.to_come[set] -= 1);
            let mut set = self.find_room(round, workshop)?;
            self.room[set] -= 1;
            loop {
                let (_, taker, giver) = self.reached[set];
                self.takers[set].push(taker);
                let Some(giver) = giver else { break };
                set = self.set_of_block[giver];
                self.takers[set].retain(|&block| block != giver);
            }
        }
        Some(self.takers)
    }

    /// The share of its remaining chances that a block's set must use; 0 only if it has no room.
    fn urgency(&self, block: usize) -> usize {
        let set = self.set_of_block[block];
        if self.room[set] == 0 { 0 } else { (self.room[set] << 24) / (self.to_come[set] + 1) }
    }

    /// The end of a shortest augmenting path from a round.
    fn find_room(&mut self, start: usize, workshop: &mut Workshop) -> Option<usize> {
        let mut queue = VecDeque::from([(start, None)]);
        while let Some((round, giver)) = queue.pop_front() {
            workshop.spend(self.round_size)?;
            let blocks = round * self.round_size..(round + 1) * self.round_size;
            let best = blocks.clone().max_by_key(|&block| self.urgency(block))?;
            if self.room[self.set_of_block[best]] > 0 {
                self.reached[self.set_of_block[best]] = (start, best, giver);
                return Some(self.set_of_block[best]);
            }
            for block in blocks {
                let set = self.set_of_block[block];
                if self.reached[set].0 != start {
                    self.reached[set] = (start, block, giver);
                    let takers = self.takers[set].iter();
                    queue.extend(takers.map(|&taker| (taker / self.round_size, Some(taker))));
                }
            }
        }
        None
    }
}
