//! Algebraic and recursive constructions. Every design is computed; none is stored.
//!
//! A rule looks at parameters alone and offers steps, each of which makes the design from some
//! other designs. The planner finds a tree of steps, and only then is anything built.
//!
//! This crate is internal to `bibd`; its interface may change in any release.

mod arithmetic;
mod direct;
mod field;
mod planner;
mod recursive;
mod rules;
mod step;
mod wishes;

use bibd_common::{Budget, Design, Question};

use planner::{Daring, Planner};
use step::Workshop;

/// How many plans may fail in the building before the question is left to the searches.
const ATTEMPTS: usize = 6;

/// A design, and how it was made.
#[derive(Clone, Debug)]
pub struct Construction {
    pub design: Design,
    /// A sentence fragment, such as "the residual of (the lines of PG(2,4))".
    pub how: String,
}

/// Constructs a design that answers the question, perhaps from designs in the `library`.
///
/// ```
/// use bibd_common::{Budget, Params};
///
/// let question = Params::new(21, 5, 1).unwrap().into();
/// let plane = bibd_constructions::construct(&question, &[], 1, &mut Budget::of(u64::MAX));
/// assert_eq!(plane.unwrap().how, "the lines of PG(2,4)");
/// ```
pub fn construct(
    question: &Question,
    library: &[Design],
    seed: u64,
    budget: &mut Budget,
) -> Option<Construction> {
    let mut planner = Planner::new(library, budget.sibling(budget.left()));
    let mut workshop = Workshop::new(seed, budget.sibling(budget.left()));
    let mut found = None;
    for _ in 0..ATTEMPTS {
        let plan = planner.plan(*question, Daring::Certain);
        let Some(plan) = plan.or_else(|| planner.plan(*question, Daring::Hopeful)) else { break };
        match plan.design(&mut workshop) {
            Ok(design) => {
                found = Some(Construction { design, how: plan.how() });
                break;
            }
            Err(_) if workshop.budget.is_over() => break,
            Err(failure) => planner.rule_out(failure),
        }
    }
    budget.spend(planner.steps_spent() + workshop.budget.spent());
    found
}

/// How the design would be constructed with an empty library, where that is certain to work.
pub fn recipe(question: &Question) -> Option<String> {
    Some(Planner::new(&[], Budget::of(u64::MAX)).plan(*question, Daring::Certain)?.how())
}

/// A few designs to search for, the most promising first, because [`construct`] could use them.
pub fn wishes(question: &Question, library: &[Design]) -> Vec<Question> {
    wishes::list(*question, Planner::new(library, Budget::of(u64::MAX)))
}
