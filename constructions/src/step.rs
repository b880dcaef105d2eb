//! What a rule offers: one way to make a design from other designs.

use bibd_common::{Block, Budget, Params, Question, theorems};
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

/// The blocks of a design, not yet verified. A resolvable design lists them round after round.
pub type Blocks = Vec<Block>;

type Build = dyn Fn(&[&Blocks], &mut Workshop) -> Option<Blocks>;

pub struct Step {
    /// A sentence fragment, in which each `@` stands for the next of the `needs`.
    pub how: String,
    pub needs: Vec<Question>,
    /// No block is repeated, provided that the needs are met.
    pub is_simple: bool,
    /// Takes the blocks of the needs. It gives up when the budget is over, or its luck is out.
    pub build: Box<Build>,
}

impl Step {
    /// A step that needs no other design.
    pub fn direct(
        how: impl Into<String>,
        build: impl Fn(&mut Workshop) -> Option<Blocks> + 'static,
    ) -> Self {
        Self::using(Vec::new(), how, move |_, workshop| build(workshop))
    }

    pub fn using(
        needs: Vec<Question>,
        how: impl Into<String>,
        build: impl Fn(&[&Blocks], &mut Workshop) -> Option<Blocks> + 'static,
    ) -> Self {
        Self { how: how.into(), needs, is_simple: false, build: Box::new(build) }
    }

    pub fn simple(self) -> Self {
        self.simple_if(true)
    }

    pub fn simple_if(self, is_simple: bool) -> Self {
        Self { is_simple, ..self }
    }
}

/// What a step may use while it builds.
pub struct Workshop<'a> {
    pub rng: Xoshiro256PlusPlus,
    pub budget: Budget<'a>,
}

impl<'a> Workshop<'a> {
    pub fn new(seed: u64, budget: Budget<'a>) -> Self {
        Self { rng: Xoshiro256PlusPlus::seed_from_u64(seed), budget }
    }

    /// Spends steps, and gives `None` when the budget is over.
    pub fn spend(&mut self, steps: usize) -> Option<()> {
        self.budget.spend(steps as u64);
        (!self.budget.is_over()).then_some(())
    }

    /// Collects blocks for as long as the budget lasts.
    pub fn gather(&mut self, blocks: impl IntoIterator<Item = Block>) -> Option<Blocks> {
        blocks.into_iter().map(|block| self.spend(block.len()).map(|()| block)).collect()
    }
}

pub fn block(points: impl IntoIterator<Item = usize>) -> Block {
    points.into_iter().map(|point| point as u32).collect()
}

/// The image of a block when each point p is renamed `names[p]`.
pub fn renamed(block: &Block, names: &[u32]) -> Block {
    block.iter().map(|&point| names[point as usize]).collect()
}

/// For each of the v points, whether the block holds it.
pub fn membership(v: usize, block: &Block) -> Vec<bool> {
    let mut is_member = vec![false; v];
    for &point in block {
        is_member[point as usize] = true;
    }
    is_member
}

/// The points below v that are not in the block.
pub fn outside(v: usize, points: &Block) -> Block {
    let is_member = membership(v, points);
    block((0..v).filter(|&point| !is_member[point]))
}

pub fn vkl(params: Params) -> (usize, usize, usize) {
    (params.v(), params.k(), params.lambda())
}

/// The question for any (v,k,λ) design, unless counting or Fisher's inequality excludes it.
pub fn plain(v: usize, k: usize, lambda: usize) -> Option<Question> {
    Params::new(v, k, lambda).filter(|p| p.b() >= v || k == v).map(Question::from)
}

/// The question for a (v,k,λ) design that is as simple and as resolvable as `model` asks.
pub fn like(model: Question, v: usize, k: usize, lambda: usize) -> Option<Question> {
    let question = Question { params: plain(v, k, lambda)?.params, ..model };
    let divides = !model.resolvable || v.is_multiple_of(k);
    (divides && theorems::arithmetic(&question).is_none()).then_some(question)
}

pub fn resolvable(v: usize, k: usize, lambda: usize) -> Option<Question> {
    like(Question { resolvable: true, ..plain(v, k, lambda)? }, v, k, lambda)
}
