//! Designs, which exist only once they have been verified in integers.

use crate::{Params, Question, for_each_pair};

/// Points, numbered from 0.
pub type Block = Vec<u32>;
/// Positions in a design's list of blocks, from 0.
pub type Round = Vec<u32>;

/// The first thing found wrong with would-be blocks or rounds. It numbers them from 1.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Flaw {
    #[error("there are {found} blocks, not {wanted}")]
    BlockCount { found: usize, wanted: usize },
    #[error("block {} does not hold k different points of the design", .0 + 1)]
    Block(usize),
    #[error("points {} and {} share {found} blocks, not {wanted}", .p + 1, .q + 1)]
    Pair { p: usize, q: usize, found: usize, wanted: usize },
    #[error("round {} does not hold each point once, in blocks of its own", .0 + 1)]
    Round(usize),
    #[error("there are {found} rounds, not {wanted}")]
    RoundCount { found: usize, wanted: usize },
}

/// A verified design. Each block is sorted; the blocks stay in the order given.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Design {
    params: Params,
    blocks: Vec<Block>,
    rounds: Option<Vec<Round>>,
}

impl Design {
    /// Verifies the blocks. That each point is in r of them follows from the pairs.
    pub fn new(params: Params, mut blocks: Vec<Block>) -> Result<Self, Flaw> {
        if blocks.len() != params.b() {
            return Err(Flaw::BlockCount { found: blocks.len(), wanted: params.b() });
        }
        for (index, block) in blocks.iter_mut().enumerate() {
            block.sort_unstable();
            let is_block = block.len() == params.k()
                && block.is_sorted_by(|p, q| p < q)
                && (block[params.k() - 1] as usize) < params.v();
            if !is_block {
                return Err(Flaw::Block(index));
            }
        }
        let (wanted, mut flaw) = (params.lambda(), None);
        for_each_pair(params.v(), &blocks, |p, q, found| {
            if found != wanted && flaw.is_none() {
                flaw = Some(Flaw::Pair { p, q, found, wanted });
            }
        });
        flaw.map_or(Ok(Self { params, blocks, rounds: None }), Err)
    }

    /// Verifies that the rounds resolve the design, and attaches them.
    pub fn with_rounds(mut self, rounds: Vec<Round>) -> Result<Self, Flaw> {
        let (v, r) = (self.params.v(), self.params.r());
        if rounds.len() != r {
            return Err(Flaw::RoundCount { found: rounds.len(), wanted: r });
        }
        let mut is_used = vec![false; self.blocks.len()];
        let mut last_round_of = vec![usize::MAX; v];
        for (index, round) in rounds.iter().enumerate() {
            if round.len() * self.params.k() != v {
                return Err(Flaw::Round(index));
            }
            for &position in round {
                match is_used.get_mut(position as usize) {
                    Some(used) if !*used => *used = true,
                    _ => return Err(Flaw::Round(index)),
                }
                for &point in &self.blocks[position as usize] {
                    if std::mem::replace(&mut last_round_of[point as usize], index) == index {
                        return Err(Flaw::Round(index));
                    }
                }
            }
        }
        self.rounds = Some(rounds);
        Ok(self)
    }

    /// Verifies a design that is given round by round.
    pub fn from_rounds(params: Params, rounds: Vec<Vec<Block>>) -> Result<Self, Flaw> {
        let mut next = 0..;
        let positions = rounds.iter().map(|round| next.by_ref().take(round.len()).collect());
        let positions = positions.collect();
        Self::new(params, rounds.into_iter().flatten().collect())?.with_rounds(positions)
    }

    pub fn without_rounds(self) -> Self {
        Self { rounds: None, ..self }
    }

    pub fn params(&self) -> Params {
        self.params
    }

    pub fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    pub fn rounds(&self) -> Option<&[Round]> {
        self.rounds.as_deref()
    }

    pub fn is_simple(&self) -> bool {
        let mut sorted: Vec<&Block> = self.blocks.iter().collect();
        sorted.sort_unstable();
        sorted.is_sorted_by(|a, b| a < b)
    }

    /// Whether this is a design that the question asks for.
    pub fn answers(&self, question: &Question) -> bool {
        self.params == question.params
            && (!question.resolvable || self.rounds.is_some())
            && (!question.simple || self.is_simple())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pairs_of_four() -> Design {
        let blocks = [[0, 1], [2, 3], [0, 2], [1, 3], [3, 0], [1, 2]].map(Vec::from).to_vec();
        Design::new(Params::new(4, 2, 1).unwrap(), blocks).unwrap()
    }

    #[test]
    fn any_changed_point_is_a_flaw() {
        let design = pairs_of_four();
        for block in 0..6 {
            for point in (0..6).filter(|&point| point != design.blocks[block][0]) {
                let mut blocks = design.blocks.clone();
                blocks[block][0] = point;
                assert!(Design::new(design.params, blocks).is_err());
            }
        }
    }

    #[test]
    fn rounds_must_partition_the_blocks_and_the_points() {
        let with =
            |rounds: [[u32; 2]; 3]| pairs_of_four().with_rounds(rounds.map(Vec::from).into());
        assert!(with([[0, 1], [2, 3], [4, 5]]).is_ok());
        assert_eq!(with([[0, 2], [1, 3], [4, 5]]), Err(Flaw::Round(0)));
        assert_eq!(with([[0, 1], [0, 1], [4, 5]]), Err(Flaw::Round(1)));
        assert_eq!(with([[0, 1], [2, 3], [4, 6]]), Err(Flaw::Round(2)));
    }
}
