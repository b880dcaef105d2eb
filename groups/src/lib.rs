//! Search for a design with a prescribed automorphism group: only one base block of each orbit has
//! to be found. `docs/group-search.md` explains the methods.
//!
//! This crate is internal to `bibd`; its interface may change in any release.

mod action;
mod block_orbits;
mod choice;
mod cover;
mod group;
mod kramer_mesner;
mod listed;
mod notation;
mod orbit_matrix;
mod permutation;
mod race;
mod repeats;
mod rounds;
mod semidirect;
mod short_orbits;
mod swaps;
mod symmetric;
mod system;
mod tabu;
mod unlisted;

use bibd_common::{Block, Budget, Design, Question, theorems};
use rand::SeedableRng;

pub use notation::{GroupError, cycles, parse_generators};

type Random = rand_xoshiro::Xoshiro256PlusPlus;

/// A design, and the group under which it was found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Found {
    pub design: Design,
    /// The group and its orbits on the points, in words.
    pub group: String,
    /// The images of the points, numbered from 0, under each generator.
    pub generators: Vec<Vec<u32>>,
    /// Their orbits make up the design. A block is listed once for each time that its orbit is used.
    pub base_blocks: Vec<Block>,
}

/// Looks for a design that answers the question, until the budget is over.
///
/// It searches under the group with the given generators, or else under groups of its own choice.
/// The same seed and step limit give the same result. `None` proves nothing, and is also the answer
/// to generators that are not permutations of the v points.
pub fn search(
    question: &Question,
    generators: Option<&[Vec<u32>]>,
    seed: u64,
    budget: &mut Budget,
) -> Option<Found> {
    if theorems::arithmetic(question).is_some() {
        return None;
    }
    let random = &mut Random::seed_from_u64(seed);
    let v = question.params.v();
    let Some(generators) = generators else {
        let mut chooser = choice::Chooser::new(question.params, budget);
        return race::run(question, |random, budget| chooser.next(random, budget), random, budget);
    };
    if !generators.iter().all(|generator| permutation::is_permutation(generator, v)) {
        return None;
    }
    match listed::Listed::new(generators, v, budget) {
        Some(group) => {
            let action = std::rc::Rc::new(group.into_action(random, budget)?);
            race::run(question, |_, _| Some(action.clone()), random, budget)
        }
        None => unlisted::search(question, generators, random, budget),
    }
}
