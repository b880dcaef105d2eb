//! The paper's method and the walk.

use bibd_common::{Outcome, Question, RowSolver, Strategy, Task, Work};

use super::question;
use crate::{Searcher, Signals, paper};

fn run(question: Question, steps: u64, work: Work) -> Outcome {
    Searcher::default().run(&Task { question, steps, work }, &Signals::default()).unwrap()
}

/// Every call of BAB_BIBD is a task of its own, so this also tests what is handed back.
fn run_paper(question: Question, strategy: Strategy) -> bool {
    let mut pending = vec![paper::root(question.params)];
    while let Some(subtree) = pending.pop() {
        let outcome = run(question, 1, Work::Paper { subtree, strategy });
        if let Some(design) = outcome.designs.first() {
            return design.answers(&question);
        }
        pending.extend(outcome.remainder.into_iter().rev());
    }
    false
}

#[test]
fn each_of_the_papers_strategies_finds_and_exhausts() {
    for (backward, skip_relaxation) in [(false, false), (false, true), (true, false), (true, true)]
    {
        let strategy = Strategy { backward, skip_relaxation };
        for (v, k, lambda) in [(7, 3, 1), (6, 3, 2), (9, 3, 1), (8, 4, 3)] {
            assert!(run_paper(question(v, k, lambda), strategy), "{v} {k} {lambda} {strategy:?}");
        }
        assert!(!run_paper(Question { simple: true, ..question(3, 2, 2) }, strategy));
    }
}

#[test]
fn the_walk_finds_designs_and_a_seed_reproduces() {
    let wide = [(16, 8, 14), (27, 3, 1), (13, 4, 4)];
    for (v, k, lambda) in [(12, 4, 3), (16, 6, 2), (5, 5, 2), (6, 2, 1)].into_iter().chain(wide) {
        let walk = |seed| {
            run(question(v, k, lambda), 500_000_000, Work::Walk { seed, solver: RowSolver::Auto })
        };
        let outcome = walk(1);
        assert_eq!(outcome.designs.len(), 1, "{v} {k} {lambda}");
        assert_eq!(outcome, walk(1));
    }
}

#[test]
fn the_walk_heeds_simple_and_resolvable() {
    let question = Question { simple: true, resolvable: true, ..question(9, 3, 2) };
    let outcome = run(question, 500_000_000, Work::Walk { seed: 1, solver: RowSolver::Native });
    assert!(outcome.designs[0].is_simple() && outcome.designs[0].rounds().is_some());
}

#[test]
fn auto_hands_highs_the_hard_rows_only() {
    let highs_rows = |(v, k, lambda), seed| {
        let work = Work::Walk { seed, solver: RowSolver::Auto };
        run(question(v, k, lambda), 50_000_000, work).tally.highs_rows
    };
    assert_eq!(highs_rows((12, 4, 3), 1), 0);
    assert!((0..20).any(|seed| highs_rows((28, 7, 8), seed) > 0));
}
