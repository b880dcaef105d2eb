//! Yokoya and Yamada's algorithm BAB_BIBD, as it stands in the paper.
//!
//! Its recursion is a stack of subproblems (X, F, R) here, so that what is left can be handed back.

use bibd_common::{Bits, Budget, Outcome, Params, Question, Row, Strategy, Subtree, Tally};
use good_lp::{Expression, ProblemVariables, SolverModel, variable};

use crate::highs::{self, Answer, Kind};
use crate::resolution::{Finished, finish};
use crate::{Error, Signals};

const TOLERANCE: f64 = 1e-6;

/// X_2, which loses no generality: r ones; then λ ones, r-λ zeros and r-λ ones.
pub fn root(params: Params) -> Subtree {
    let (b, r, lambda) = (params.b(), params.r(), params.lambda());
    Subtree::below([Row::of(b, 0..r), Row::of(b, (0..lambda).chain(r..2 * r - lambda))], params)
}

pub fn search(
    question: &Question,
    start: &Subtree,
    strategy: Strategy,
    signals: &Signals,
    budget: &mut Budget,
) -> Result<Outcome, Error> {
    let params = question.params;
    let mut outcome = Outcome { tally: Tally::for_params(params), ..Outcome::default() };
    let mut calls = vec![start.clone()];
    while let Some(call) = calls.last().cloned() {
        if call.depth() == params.v() {
            // Step 1: X is a design.
            match finish(question, &call.rows, budget)? {
                Finished::Wanted(design) => {
                    return Ok(Outcome { designs: vec![design], ..outcome });
                }
                Finished::Unwanted => drop(calls.pop()),
                Finished::Unknown => break,
            }
        } else {
            // Step 2: is the optimum r + jλ?
            match next_row(params, &call, strategy, budget)? {
                Step::Extends(x) => {
                    calls.pop();
                    // Steps 4 and 5 run after step 3, so they go below it on the stack.
                    calls.extend(other_rows(&call, &x, strategy).into_iter().rev());
                    calls.push(Subtree::below([&call.rows[..], &[x]].concat(), params));
                    outcome.tally.nodes_by_depth[call.depth() + 1] += 1;
                    outcome.tally.highs_rows += 1;
                }
                // Step 6.
                Step::Ends => {
                    calls.pop();
                    outcome.tally.inexact = true;
                }
                Step::Interrupted => break,
            }
        }
        if budget.is_over() || signals.wants_work_back() {
            break;
        }
    }
    outcome.remainder = calls.into_iter().rev().collect();
    Ok(outcome)
}

enum Step {
    Extends(Row),
    Ends,
    Interrupted,
}

/// Step 2: (i) the relaxation, unless the strategy skips it, then (ii) the integer problem.
fn next_row(
    params: Params,
    call: &Subtree,
    strategy: Strategy,
    budget: &mut Budget,
) -> Result<Step, Error> {
    let target = (params.r() + call.depth() * params.lambda()) as f64;
    let sums: Vec<usize> =
        (0..params.b()).map(|l| call.rows.iter().filter(|row| row.has(l)).count()).collect();
    let kinds = [Kind::Linear, Kind::Integer];
    for kind in kinds.into_iter().skip(strategy.skip_relaxation.into()) {
        let x = match solve_p_j(params, call, &sums, kind, budget)? {
            Answer::Solved(x) => x,
            Answer::Infeasible => return Ok(Step::Ends),
            Answer::Unknown => return Ok(Step::Interrupted),
        };
        let z: f64 = x.iter().zip(&sums).map(|(x, &sum)| (1 + sum) as f64 * x).sum();
        if z < target - if kind == Kind::Linear { TOLERANCE * target } else { 0.5 } {
            return Ok(Step::Ends);
        }
        if kind == Kind::Integer || x.iter().all(|x| (x - x.round()).abs() < TOLERANCE) {
            let row = Row::of(params.b(), (0..params.b()).filter(|&l| x[l] > 0.5));
            let fits = call.allows(&row)
                && row.count() == params.r()
                && row.descending().all(|l| sums[l] < params.k())
                && call.rows.iter().all(|above| above.meet(&row) == params.lambda());
            if fits {
                return Ok(Step::Extends(row));
            }
        }
    }
    Err(Error::Highs("its solution is not a row that fits".into()))
}

/// P_j(X,F,R), where c holds the column sums of X:
///
/// ```text
/// max Σ (1 + c_l) x_l   subject to   Σ x_l ≤ r,   x_l ≤ k - c_l,   X_i·x ≤ λ for each row i,
///                                    x_l = 1 on F,   x_l = 0 on R,   x binary
/// ```
fn solve_p_j(
    params: Params,
    call: &Subtree,
    c: &[usize],
    kind: Kind,
    budget: &mut Budget,
) -> Result<Answer, Error> {
    let mut variables = ProblemVariables::new();
    let x: Vec<_> = (0..params.b())
        .map(|l| {
            let least = u8::from(call.forced.has(l));
            let most = u8::from(c[l] < params.k() && !call.refused.has(l));
            let x_l = variable().min(least).max(most);
            variables.add(if kind == Kind::Linear { x_l } else { x_l.integer() })
        })
        .collect();
    let objective: Expression = x.iter().zip(c).map(|(&x_l, &c_l)| (1 + c_l) as f64 * x_l).sum();
    let mut problem = variables.maximise(objective).using(good_lp::highs);
    problem.add_constraint(x.iter().sum::<Expression>().leq(params.r() as f64));
    for row in call.rows.iter() {
        let meet: Expression = row.descending().map(|l| x[l]).sum();
        problem.add_constraint(meet.leq(params.lambda() as f64));
    }
    highs::solve(problem, kind, budget)
}

/// Steps 4 and 5: with u_1 … u_p the ones of x outside F, the subproblems
/// (X, F ∪ {u_1 … u_(i-1)}, R ∪ {u_i}). Together they hold every row but x.
fn other_rows(call: &Subtree, x: &Row, strategy: Strategy) -> Vec<Subtree> {
    let mut ones = x.without(&call.forced).ascending();
    if strategy.backward {
        ones.reverse();
    }
    let mut kept = call.clone();
    let split = |u| {
        let mut other = kept.clone();
        other.refused.insert(u);
        kept.forced.insert(u);
        other
    };
    ones.into_iter().map(split).collect()
}
