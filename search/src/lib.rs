//! The searches: the paper's algorithm, the tuned tree and the walk, with their row solvers.
//!
//! A [`Searcher`] takes a task and stop signals, and returns an outcome. Nothing here does I/O or
//! reads a clock, so the same tasks in the same order give the same outcomes.
//!
//! This crate is internal to `bibd`; its interface may change in any release.

pub mod estimate;
mod highs;
mod meets;
mod native;
pub mod paper;
mod prefix;
mod resolution;
mod shape;
mod supply;
#[cfg(test)]
mod tests;
mod tree;
mod walk;

use std::sync::atomic::{AtomicBool, Ordering};

use bibd_common::{
    Budget, Flaw, Goal, Outcome, Params, Question, RowSolver, Subtree, Symmetry, Task, Work,
};
use rand::SeedableRng;

use self::estimate::{Coverage, Prober};
use self::tree::{AnyTree, Reach};

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("HiGHS failed: {0}")]
    Highs(String),
    #[error("the search produced a matrix that is no design: {0}")]
    NoDesign(#[from] Flaw),
}

/// How another thread ends a task early. Either way the outcome holds what was not visited.
#[derive(Debug, Default)]
pub struct Signals {
    stop: AtomicBool,
    hand_back: AtomicBool,
}

impl Signals {
    /// Ends the task at once, even inside HiGHS.
    pub fn stop(&self) {
        self.stop.store(true, Ordering::Relaxed);
    }

    /// Ends the search of a subtree as soon as it has made some progress.
    pub fn ask_for_work_back(&self) {
        self.hand_back.store(true, Ordering::Relaxed);
    }

    fn wants_work_back(&self) -> bool {
        self.hand_back.load(Ordering::Relaxed)
    }
}

/// Runs tasks one after another, and keeps what the tree has learnt between them.
#[derive(Default)]
pub struct Searcher {
    tree: Option<(TreeKey, Box<dyn AnyTree>)>,
}

type TreeKey = (Question, Goal, RowSolver);

/// The nodes of each depth in the probes that estimate what is left of a run. The narrow one
/// serves while the steps do not suffice for the wide one.
const PROGRESS_WIDTHS: [usize; 2] = [4, 24];

impl Searcher {
    pub fn run(&mut self, task: &Task, signals: &Signals) -> Result<Outcome, Error> {
        self.run_to(task, Reach::Bottom, signals)
    }

    /// Like [`Searcher::run`], but the tree hands back the children of its subtree unsearched.
    pub fn split(&mut self, task: &Task, signals: &Signals) -> Result<Outcome, Error> {
        self.run_to(task, Reach::Children, signals)
    }

    fn run_to(&mut self, task: &Task, reach: Reach, signals: &Signals) -> Result<Outcome, Error> {
        let (question, budget) = (task.question, &mut Budget::new(task.steps, &signals.stop));
        let mut outcome = match &task.work {
            Work::Tree { subtree, goal, solver } => {
                let key = (question, *goal, *solver);
                let kept = self.tree.take().filter(|(old, _)| *old == key);
                let mut tree =
                    kept.map_or_else(|| tree::plant(question, *goal, *solver), |kept| kept.1);
                let outcome = tree.run(subtree, reach, signals, budget)?;
                self.tree = Some((key, tree));
                outcome
            }
            Work::Paper { subtree, strategy } => {
                paper::search(&question, subtree, *strategy, signals, budget)?
            }
            &Work::Walk { seed, solver } => weighted(question.params, budget, |budget| {
                shape::with_shape(question.params, walk::Walk { question, seed, solver, budget })
            })?,
            Work::Group { seed, generators } => {
                let generators = Some(&generators[..]).filter(|given| !given.is_empty());
                bibd_groups::search(&question, generators, *seed, budget)
                    .map_or_else(Outcome::default, found_under_group)
            }
            Work::Probe { seed, subtrees } => probe(question, subtrees, *seed, budget)?,
        };
        outcome.tally.steps = budget.spent();
        Ok(outcome)
    }
}

fn found_under_group(found: bibd_groups::Found) -> Outcome {
    let bibd_groups::Found { design, group, generators, base_blocks } = found;
    let symmetry = Some(Symmetry { group, generators, base_blocks });
    Outcome { designs: vec![design], symmetry, ..Outcome::default() }
}

fn probe(
    question: Question,
    subtrees: &[Subtree],
    seed: u64,
    budget: &mut Budget,
) -> Result<Outcome, Error> {
    let mut prober = Prober::new(question);
    if let Some(shallowest) = subtrees.iter().min_by_key(|subtree| subtree.depth()) {
        let mut warming = budget.sibling(budget.left() / 16);
        prober.warm_up(shallowest, &mut warming)?;
        budget.spend(warming.spent());
    }
    let mut outcome = Outcome::default();
    for width in PROGRESS_WIDTHS {
        let sample = prober.probe(subtrees, width, seed, budget)?;
        if sample.coverage != Coverage::Part {
            outcome.estimate = Some(sample.steps);
        }
    }
    Ok(outcome)
}

/// Runs a kernel that counts its work as if the matrix were small.
fn weighted<T>(params: Params, budget: &mut Budget, kernel: impl FnOnce(&mut Budget) -> T) -> T {
    let weight = shape::step_weight(params);
    let mut scaled = budget.sibling(budget.left().div_ceil(weight));
    let result = kernel(&mut scaled);
    budget.spend(scaled.spent().saturating_mul(weight));
    result
}

type Rng = rand_xoshiro::Xoshiro256PlusPlus;

fn seeded(seed: u64) -> Rng {
    Rng::seed_from_u64(seed)
}
