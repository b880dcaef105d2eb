//! The tuned tree: the paper's branch-and-bound, visiting only canonical matrices.
//!
//! This file runs one task: it moves to the subtree, lets `descent` search it, and turns whatever
//! is left into subtrees again. A [`Tree`] lives on from task to task, and keeps what it has
//! measured and the candidate lists along its path.

mod block;
mod candidates;
mod canonical;
mod deferral;
mod descent;
mod leaves;
mod list_depth;
mod proof;

use bibd_common::{Budget, Goal, Outcome, Question, RowSolver, Subtree, Tally};

use self::block::Lookahead;
use self::candidates::{Candidates, Outlook};
use self::deferral::Deferral;
use self::descent::Flow;
use self::leaves::Leaves;
use self::list_depth::{ListDepth, Trial};
use crate::native::Solver;
use crate::prefix::{Fixed, Prefix};
use crate::shape::{ForShape, Shape, step_weight, with_shape};
use crate::supply::Supply;
use crate::{Error, Signals};

/// The steps between two looks at the signals, which is also the least progress of a task.
const BURST_STEPS: u64 = 20_000;
/// A task ends early when its designs or proof lines take this many bytes.
const MAX_PAYLOAD: usize = 1 << 20;

/// How far down a task goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    Bottom,
    /// The children that are not cut are handed back, as whole subtrees.
    Children,
}

/// A [`Tree`] of any shape.
pub trait AnyTree {
    fn run(
        &mut self,
        subtree: &Subtree,
        reach: Reach,
        signals: &Signals,
        budget: &mut Budget,
    ) -> Result<Outcome, Error>;

    /// The steps of the last run that went to moving to its subtree, and not to searching it.
    fn approach_steps(&self) -> u64;

    /// Keeps the list depth where it is, as samples that jump around would mislead its choice.
    fn stop_tuning(&mut self);
}

pub fn plant(question: Question, goal: Goal, solver: RowSolver) -> Box<dyn AnyTree> {
    struct Plant(Question, Goal, RowSolver);
    impl ForShape for Plant {
        type Output = Box<dyn AnyTree>;
        fn run<S: Shape>(self) -> Self::Output {
            Box::new(Tree::<S>::new(self.0, self.1, self.2))
        }
    }
    with_shape(question.params, Plant(question, goal, solver))
}

/// Where the next rows of one node on the path come from.
struct Level<S: Shape> {
    solver: Solver<S>,
    candidates: Candidates<S>,
    is_listed: bool,
}

struct Tree<S: Shape> {
    goal: Goal,
    prefix: Prefix<S>,
    levels: Vec<Level<S>>,
    supply: Supply,
    test: canonical::Test<S>,
    deferral: Deferral,
    lookahead: Lookahead<S>,
    list_depth: ListDepth<S::Bits>,
    may_list: bool,
    is_tuning: bool,
    /// False in the tree that searches a proof's leaves as the checker will.
    cuts: bool,
    leaves: Option<Box<Leaves<S>>>,
    /// The depth from which the path has just turned out to be exhausted or not canonical.
    closed: Option<usize>,
    /// The depth of the subtree being searched, and the depth at which nodes are handed back.
    root: usize,
    horizon: usize,
    /// The steps after which the search for one design's resolution is given up.
    resolution_limit: u64,
    approach_steps: u64,
    outcome: Outcome,
}

impl<S: Shape> Tree<S> {
    fn new(question: Question, goal: Goal, solver: RowSolver) -> Self {
        let mut prefix = Prefix::new(question);
        prefix.bars_outranking = goal != Goal::Prove && solver != RowSolver::Highs;
        let (v, k) = (question.params.v(), question.params.k());
        let level = |_| Level {
            solver: Solver::new(),
            candidates: Candidates::new(&prefix),
            is_listed: false,
        };
        // Lists hold each row once, and the rows are all the same when k = v.
        let may_list = solver != RowSolver::Highs && k < v;
        Self {
            goal,
            levels: (0..=v).map(level).collect(),
            supply: Supply::new(solver, &prefix),
            test: canonical::Test::new(&prefix),
            deferral: Deferral::new(v),
            lookahead: Lookahead::new(&prefix),
            list_depth: ListDepth::new(v),
            may_list,
            is_tuning: may_list && goal != Goal::Prove,
            cuts: true,
            leaves: None,
            closed: None,
            root: 0,
            horizon: usize::MAX,
            resolution_limit: 0,
            approach_steps: 0,
            outcome: Outcome::default(),
            prefix,
        }
    }

    fn search(
        &mut self,
        subtree: &Subtree,
        reach: Reach,
        signals: &Signals,
        budget: &mut Budget,
    ) -> Result<Outcome, Error> {
        self.outcome =
            Outcome { tally: Tally::for_params(self.prefix.params()), ..Outcome::default() };
        self.horizon = if reach == Reach::Children { subtree.depth() + 1 } else { usize::MAX };
        self.resolution_limit = budget.left().max(BURST_STEPS);
        self.approach_steps = 0;
        let mut pending = vec![subtree.clone()];
        let mut must_end = false;
        while !must_end && let Some(part) = pending.pop() {
            let mut flow = self.enter_subtree(&part, budget)?;
            while flow == Flow::Open {
                let start = budget.spent();
                let until = start + BURST_STEPS.min(budget.left()).max(1);
                flow = S::accelerate(
                    #[inline(always)]
                    || self.descend(until, budget),
                )?;
                self.list_depth.note_steps(budget.spent() - start);
                must_end = budget.is_over() || signals.wants_work_back() || self.is_payload_full();
                if flow == Flow::Open && (must_end || self.is_review_due()) {
                    flow = Flow::Suspended;
                }
            }
            match flow {
                Flow::Found => return Ok(std::mem::take(&mut self.outcome)),
                Flow::Suspended => pending.extend(self.unvisited().into_iter().rev()),
                Flow::Open | Flow::Closed => {}
            }
            must_end |= budget.is_over();
            if !must_end && self.is_review_due() {
                self.review_list_depth(budget);
            }
        }
        self.outcome.remainder.extend(pending.into_iter().rev());
        Ok(std::mem::take(&mut self.outcome))
    }

    fn is_review_due(&self) -> bool {
        self.is_tuning && self.list_depth.is_due()
    }

    fn is_payload_full(&self) -> bool {
        let params = self.prefix.params();
        self.outcome.proof.len() + self.outcome.designs.len() * params.b() * params.k()
            > MAX_PAYLOAD
    }

    fn enter_subtree(&mut self, subtree: &Subtree, budget: &mut Budget) -> Result<Flow, Error> {
        let start = budget.spent();
        let rows: Vec<_> = subtree.rows.iter().map(|row| self.prefix.import(row)).collect();
        let ones = self.prefix.import(&subtree.forced);
        let fixed = Fixed { ones, zeros: self.prefix.import(&subtree.refused) };
        self.root = rows.len();
        S::accelerate(
            #[inline(always)]
            || {
                if !self.move_to(&rows, budget) {
                    return Ok(Flow::Closed);
                }
                self.note_approach(budget.spent() - start);
                self.visit_root(&fixed, subtree.is_whole(), budget)
            },
        )
    }

    /// Steps that a search from further up would not have taken do not count as work below a node.
    fn note_approach(&mut self, steps: u64) {
        self.approach_steps += steps;
        self.deferral.discount(steps);
    }

    /// Makes these rows the path. The lists of the part that stays are filtered down the rest.
    /// False if that shows the subtree to be empty.
    #[inline(always)]
    fn move_to(&mut self, rows: &[S::Bits], budget: &mut Budget) -> bool {
        let shared =
            self.prefix.rows().iter().zip(rows).take_while(|(old, new)| old == new).count();
        self.prefix.truncate(shared);
        self.closed = None;
        (shared + 1..=rows.len()).for_each(|depth| self.deferral.enter(depth, budget));
        // More subtrees are likely to follow below a node that two in succession have shared.
        if self.cuts && shared + 1 == rows.len() {
            self.build_list(budget);
        }
        for row in &rows[shared..] {
            let depth = self.prefix.depth();
            let [parent, child] = &mut self.levels[depth..=depth + 1] else { unreachable!() };
            child.is_listed = parent.is_listed && depth + 2 < self.prefix.params().v();
            let outlook = child.is_listed.then(|| Outlook::after(&self.prefix, row));
            self.prefix.push(row);
            if let Some(outlook) = outlook {
                let (tail, list) = (parent.candidates.tail_below(row), &mut child.candidates);
                if !list.filter(tail, &outlook, &self.prefix, None, budget)
                    || !list.keep_blocks_apart(&outlook, &self.prefix, budget)
                {
                    self.prefix.pop();
                    return false;
                }
            }
        }
        true
    }

    /// What the open nodes have left, the deepest first.
    fn unvisited(&mut self) -> Vec<Subtree> {
        let mut subtrees = Vec::new();
        let path = self.prefix.rows().to_vec();
        let mut shadow = Prefix::<S>::new(self.prefix.question);
        path.iter().for_each(|row| shadow.push(row));
        for depth in (self.root..=path.len()).rev() {
            shadow.truncate(depth);
            let level = &self.levels[depth];
            subtrees.extend(if depth == shadow.params().v() {
                vec![shadow.subtree()]
            } else if level.is_listed {
                shadow.subtrees(&level.candidates.remainder(&shadow))
            } else {
                shadow.subtrees(&level.solver.remainder(&shadow))
            });
        }
        subtrees
    }

    fn review_list_depth(&mut self, budget: &mut Budget) {
        let mut prefix = Prefix::<S>::new(self.prefix.question);
        let (mut list, mut solver) = (Candidates::new(&prefix), Solver::new());
        self.list_depth.review(|rows, allowance| {
            prefix.truncate(0);
            rows.iter().for_each(|row| prefix.push(row));
            let mut trial = budget.sibling(allowance);
            let length = list.build(&prefix, &mut solver, 0, &mut trial);
            budget.spend(trial.spent());
            length.map(|length| Trial { steps: trial.spent(), length })
        });
    }
}

impl<S: Shape> AnyTree for Tree<S> {
    fn run(
        &mut self,
        subtree: &Subtree,
        reach: Reach,
        signals: &Signals,
        budget: &mut Budget,
    ) -> Result<Outcome, Error> {
        crate::weighted(self.prefix.params(), budget, |budget| {
            let outcome = self.search(subtree, reach, signals, budget);
            self.deferral.end_task(budget);
            outcome
        })
    }

    fn approach_steps(&self) -> u64 {
        self.approach_steps * step_weight(self.prefix.params())
    }

    fn stop_tuning(&mut self) {
        self.is_tuning = false;
    }
}
