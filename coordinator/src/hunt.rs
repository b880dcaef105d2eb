//! The job of deciding one instance: which task comes next, and what each outcome means.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use bibd_common::{
    Budget, Design, Goal, Outcome, Question, RowSolver, STEPS_PER_SECOND, Subtree, Task, Work,
};
use bibd_search::{Searcher, Signals};

use crate::frontier::Frontier;
use crate::portfolio::{Kind, Portfolio, Slice, slice_seed};
use crate::scheduler::Job;
use crate::{Conclusion, Method, Progress, Settings, Verdict};

/// For each worker, the subtrees that the first split aims for, and the steps that it may take.
const SPLIT_SUBTREES: usize = 16;
const SPLIT_STEPS: u64 = 40_000;
/// Well under what it takes to start a worker.
const START_UP_STEPS: u64 = STEPS_PER_SECOND / 500;
/// The tree's steps before the first estimate of what is left.
const FIRST_PROBE_STEPS: u64 = 3 * STEPS_PER_SECOND;
/// The tree gets this many steps for each that a probe takes.
const PROBE_RATIO: u64 = 100;
const PROBED_SUBTREES: usize = 256;
/// Fewer are probed if their matrices would have more cells, as they must fit in a message.
const PROBED_CELLS: usize = 1 << 25;
/// Each slice ends in dozens of small subtrees. Slices grow by this much for each subtree under
/// way, so that the coordinator's load stays level as workers join.
const STEPS_PER_LEASE: u64 = STEPS_PER_SECOND / 20;
const LONGEST_SLICE: u64 = 120 * STEPS_PER_SECOND;

/// A change for the ledger. All that stem from one outcome enter it together.
pub enum Entry {
    /// Subtrees numbered from `first_id` down, in the order of the search.
    Opened {
        parent: Option<u64>,
        first_id: u64,
        subtrees: Vec<Subtree>,
    },
    Closed {
        id: u64,
        proof: String,
    },
    Design(Design),
}

pub enum Ticket {
    Subtree { id: u64, slice: Option<Slice> },
    Seeded(Slice),
    Probe { scale: f64, tree_steps: u64 },
}

pub struct Hunt<'a> {
    question: Question,
    settings: &'a Settings,
    /// Raised at the time limit, for the work that the coordinator does itself.
    stop: &'a AtomicBool,
    frontier: Frontier,
    portfolio: Portfolio,
    /// The steps for subtrees that came back untouched, as one step of theirs outlasts a slice.
    longer_slices: HashMap<u64, u64>,
    helpers: Helpers,
    next_probe: u64,
    pub progress: Progress,
    /// The design found, unless counting.
    pub design: Option<Design>,
    pub entries: Vec<Entry>,
}

/// Designs that were searched for because a construction can use them.
#[derive(Default)]
pub struct Helpers {
    designs: Vec<Design>,
    origins: Vec<String>,
}

impl Helpers {
    pub fn add(&mut self, design: Design, task: &Task, outcome: &Outcome) {
        self.origins.push(format!("{} found {}", design.params(), origin(task, outcome)));
        self.designs.push(design);
    }

    /// The design, if it can be constructed; or else the helpers that are still wanted.
    pub fn construct(
        &self,
        question: &Question,
        seed: u64,
        stop: &AtomicBool,
    ) -> Result<(Design, Conclusion), Vec<Question>> {
        let mut budget = Budget::new(u64::MAX, stop);
        let Some(built) = bibd_constructions::construct(question, &self.designs, seed, &mut budget)
        else {
            return Err(bibd_constructions::wishes(question, &self.designs));
        };
        let mut reason = format!("constructed as {}", built.how);
        if !self.origins.is_empty() {
            reason += &format!(", with {}", self.origins.join(" and "));
        }
        Ok((built.design, Conclusion::new(Verdict::Exists, "construct", reason)))
    }
}

fn origin(task: &Task, outcome: &Outcome) -> String {
    match (&task.work, &outcome.symmetry) {
        (_, Some(symmetry)) => format!("by group search under {}", symmetry.group),
        (Work::Paper { .. }, _) => "by the paper's method".into(),
        (work, _) => format!("by the {}", work.method()),
    }
}

/// The conclusion from a task that found the design.
pub fn found_by(task: &Task, outcome: &Outcome) -> Conclusion {
    let reason = format!("found {}", origin(task, outcome));
    let symmetry = outcome.symmetry.clone();
    Conclusion { symmetry, ..Conclusion::new(Verdict::Exists, task.work.method(), reason) }
}

/// The task for a slice of the walk or the group search.
pub fn seeded_task(slice: &Slice, seed: u64, settings: &Settings) -> Task {
    let work = match slice.kind {
        Kind::Group => Work::Group { seed, generators: settings.generators.clone() },
        _ => Work::Walk { seed, solver: settings.row_solver },
    };
    Task { question: slice.question, steps: slice.steps, work }
}

/// Passes the stop flag on to a search in this process, which may be deep inside HiGHS.
fn with_signals<T>(stop: &AtomicBool, search: impl FnOnce(&Signals) -> T) -> T {
    let signals = &Signals::default();
    std::thread::scope(|scope| {
        let (_searching, end) = mpsc::channel::<()>();
        scope.spawn(move || {
            while end.recv_timeout(Duration::from_millis(10)) == Err(RecvTimeoutError::Timeout) {
                if stop.load(Ordering::SeqCst) {
                    signals.stop();
                }
            }
        });
        search(signals)
    })
}

impl<'a> Hunt<'a> {
    /// Goes on from the ledger's progress and open subtrees; both are empty at the first start.
    pub fn new(
        question: Question,
        settings: &'a Settings,
        stop: &'a AtomicBool,
        progress: Progress,
        open: Vec<(u64, Subtree)>,
    ) -> Self {
        let mut frontier = Frontier::default();
        open.into_iter().for_each(|(id, subtree)| frontier.add(id, subtree));
        Self {
            question,
            settings,
            stop,
            frontier,
            portfolio: Portfolio::new(question, settings),
            longer_slices: HashMap::new(),
            helpers: Helpers::default(),
            next_probe: FIRST_PROBE_STEPS.max(progress.tree_steps),
            progress,
            design: None,
            entries: Vec::new(),
        }
    }

    /// What needs no worker: theorems, constructions, and the first split for this many workers.
    /// Where workers have yet to be started, a tree that takes less time than that is searched here.
    pub fn prepare(
        &mut self,
        workers: usize,
        are_unstarted: bool,
    ) -> Result<(), bibd_search::Error> {
        if self.progress.conclusion.is_none() {
            self.progress.conclusion = self.settings.obstruction(&self.question).map(Into::into);
        }
        if !self.is_over() && matches!(self.settings.method, Method::Auto | Method::Construct) {
            self.construct();
        }
        if !self.is_over() && self.portfolio.has_tree() && self.progress.subtrees == 0 {
            let params = self.question.params;
            let is_paper = self.settings.method == Method::Paper;
            let root = if is_paper {
                bibd_search::paper::root(params)
            } else {
                Subtree::below([], params)
            };
            self.open(None, vec![root]);
            with_signals(self.stop, |signals| self.split(workers, are_unstarted, signals))?;
        }
        Ok(())
    }

    fn construct(&mut self) {
        match self.helpers.construct(&self.question, self.progress.seed, self.stop) {
            Ok((design, conclusion)) => self.conclude_with(design, conclusion),
            Err(wishes) if self.settings.method == Method::Auto => self.portfolio.wish_for(&wishes),
            Err(_) => {}
        }
    }

    /// Expands the shallowest subtrees, by the same search as the workers'.
    fn split(
        &mut self,
        workers: usize,
        tries_whole: bool,
        signals: &Signals,
    ) -> Result<(), bibd_search::Error> {
        let (mut searcher, mut steps) = (Searcher::default(), SPLIT_STEPS * workers as u64);
        let shallow = self.question.params.v().div_ceil(3).max(3);
        if tries_whole && let Some((id, root)) = self.frontier.lease_shallowest(shallow) {
            let task = self.subtree_task(root, START_UP_STEPS);
            let outcome = searcher.run(&task, signals)?;
            self.complete(Ticket::Subtree { id, slice: None }, &task, outcome);
        }
        while steps > 0 && !self.is_over() && self.frontier.len() < SPLIT_SUBTREES * workers {
            let Some((id, subtree)) = self.frontier.lease_shallowest(shallow) else { break };
            let task = self.subtree_task(subtree, steps);
            let outcome = searcher.split(&task, signals)?;
            steps = steps.saturating_sub(outcome.tally.steps.max(100));
            self.complete(Ticket::Subtree { id, slice: None }, &task, outcome);
        }
        Ok(())
    }

    pub fn open_subtrees(&self) -> usize {
        self.frontier.len()
    }

    /// Whether workers could still decide the question.
    pub fn has_hope(&self) -> bool {
        !self.is_over() && !self.portfolio.is_empty()
    }

    fn subtree_task(&self, subtree: Subtree, steps: u64) -> Task {
        let Settings { goal, row_solver: solver, strategy, .. } = *self.settings;
        let work = match self.settings.method {
            Method::Paper => Work::Paper { subtree, strategy },
            _ => Work::Tree { subtree, goal, solver },
        };
        Task { question: self.question, steps, work }
    }

    fn open(&mut self, parent: Option<u64>, subtrees: Vec<Subtree>) {
        self.progress.subtrees += subtrees.len() as u64;
        let first_id = self.progress.subtrees;
        for (id, subtree) in (1..=first_id).rev().zip(&subtrees) {
            self.frontier.add(id, subtree.clone());
        }
        self.entries.push(Entry::Opened { parent, first_id, subtrees });
    }

    fn conclude_with(&mut self, design: Design, conclusion: Conclusion) {
        // Rounds that nobody asked for would only confuse the output.
        let design = if self.question.resolvable { design } else { design.without_rounds() };
        self.entries.push(Entry::Design(design.clone()));
        (self.design, self.progress.conclusion) = (Some(design), Some(conclusion));
    }

    fn next_seed(&mut self) -> u64 {
        self.progress.slices += 1;
        slice_seed(self.progress.seed, self.progress.slices)
    }

    fn probe(&mut self) -> Option<(Ticket, Task)> {
        let tree_steps = self.progress.tree_steps;
        let is_native =
            self.settings.method != Method::Paper && self.settings.row_solver != RowSolver::Highs;
        if !is_native || tree_steps < self.next_probe {
            return None;
        }
        self.next_probe = u64::MAX;
        let seed = self.next_seed();
        let cells = self.question.params.v() * self.question.params.b();
        let (subtrees, scale) =
            self.frontier.sample(PROBED_SUBTREES.min(PROBED_CELLS / cells), seed);
        let steps = (tree_steps / 20).min(60 * STEPS_PER_SECOND);
        let task = Task { question: self.question, steps, work: Work::Probe { seed, subtrees } };
        Some((Ticket::Probe { scale, tree_steps }, task))
    }

    fn complete_subtree(&mut self, id: u64, task: &Task, outcome: Outcome) {
        let Outcome { tally, designs, remainder, proof, .. } = outcome;
        let depth = task.work.subtree().map(Subtree::depth);
        tracing::debug!(id, depth, tally.steps, handed_back = remainder.len(), "closed a subtree");
        self.progress.tree_steps = self.progress.tree_steps.saturating_add(tally.steps);
        // The estimate fades as the work is done, but only exhaustion brings it to zero.
        self.progress.steps_left = self.progress.steps_left.map(|left| {
            let steps = tally.steps as f64;
            (left - steps).max(self.progress.tree_steps as f64 / 100.0).min(left)
        });
        self.frontier.close(id);
        self.entries.push(Entry::Closed { id, proof });
        if self.settings.goal == Goal::Collect {
            self.entries.extend(designs.into_iter().map(Entry::Design));
        }
        if matches!(&remainder[..], [only] if Some(only) == task.work.subtree()) {
            self.longer_slices.insert(self.progress.subtrees + 1, tally.steps.saturating_mul(2));
        }
        if !remainder.is_empty() {
            self.open(Some(id), remainder);
        }
        if self.frontier.is_empty() {
            let tally = &self.progress.tally;
            let verdict = if tally.designs() > 0 { Verdict::Exists } else { Verdict::None };
            let reason = format!("the tree is exhausted after {} nodes", tally.nodes());
            let conclusion = Conclusion::new(verdict, task.work.method(), reason);
            self.progress.conclusion = Some(Conclusion { exact: !tally.inexact, ..conclusion });
        }
    }
}

impl Job for Hunt<'_> {
    type Ticket = Ticket;

    fn next(&mut self) -> Option<(Ticket, Task)> {
        if let Some(probe) = self.probe() {
            return Some(probe);
        }
        let slice = self.portfolio.pick(self.frontier.has_waiting())?;
        if slice.kind != Kind::Tree {
            let task = seeded_task(&slice, self.next_seed(), self.settings);
            return Some((Ticket::Seeded(slice), task));
        }
        let (id, subtree) = self.frontier.lease_deepest()?;
        let crowded = LONGEST_SLICE.min(STEPS_PER_LEASE * (self.frontier.leased() as u64 - 1));
        let steps = slice.steps.max(crowded).max(self.longer_slices.remove(&id).unwrap_or(0));
        Some((Ticket::Subtree { id, slice: Some(slice) }, self.subtree_task(subtree, steps)))
    }

    fn complete(&mut self, ticket: Ticket, task: &Task, mut outcome: Outcome) {
        self.progress.tasks += 1;
        self.progress.tally.add(&outcome.tally);
        if let Ticket::Seeded(slice) | Ticket::Subtree { slice: Some(slice), .. } = &ticket {
            self.portfolio.settle(slice, outcome.tally.steps);
        }
        let found = if self.settings.goal.counts() { None } else { outcome.designs.pop() };
        match (ticket, found) {
            (_, Some(design)) if design.answers(&self.question) => {
                self.conclude_with(design, found_by(task, &outcome));
            }
            (_, Some(helper)) => {
                self.helpers.add(helper, task, &outcome);
                self.construct();
            }
            (Ticket::Subtree { id, .. }, None) => self.complete_subtree(id, task, outcome),
            (Ticket::Probe { scale, tree_steps }, None) => {
                let progress = &mut self.progress;
                self.next_probe =
                    tree_steps.saturating_add(outcome.tally.steps.saturating_mul(PROBE_RATIO));
                if let Some(steps) = outcome.estimate {
                    let since = (progress.tree_steps - tree_steps) as f64;
                    let fresh = (steps * scale - since).max(since);
                    progress.steps_left =
                        Some(progress.steps_left.map_or(fresh, |old| 0.6 * old + 0.4 * fresh));
                }
            }
            (Ticket::Seeded(_), None) => {}
        }
    }

    fn is_over(&self) -> bool {
        self.progress.conclusion.is_some()
    }
}
