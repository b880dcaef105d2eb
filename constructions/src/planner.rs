//! Finds a tree of steps from parameters alone, and builds it.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use bibd_common::{Budget, Design, Question, theorems};

use crate::rules::{Offer, RULES};
use crate::step::{Blocks, Step, Workshop};

/// The cost of asking one rule about one question.
const STEPS_PER_RULE: u64 = 20;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Daring {
    /// Only steps that follow from the parameters.
    Certain,
    /// Also short searches, and steps that may turn out to repeat a block.
    Hopeful,
}

/// One of the steps offered for a question.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Choice {
    question: Question,
    rule: usize,
    offer: usize,
}

pub struct Plan {
    choice: Choice,
    step: Rc<Step>,
    parts: Vec<Rc<Plan>>,
}

pub struct Planner<'a> {
    library: &'a [Design],
    budget: Budget<'a>,
    offers: HashMap<(Question, usize), Vec<Rc<Step>>>,
    plans: HashMap<(Question, Daring), Option<Rc<Plan>>>,
    ruled_out: HashSet<Choice>,
}

impl<'a> Planner<'a> {
    pub fn new(library: &'a [Design], budget: Budget<'a>) -> Self {
        let (offers, plans, ruled_out) = Default::default();
        Self { library, budget, offers, plans, ruled_out }
    }

    pub fn steps_spent(&self) -> u64 {
        self.budget.spent()
    }

    /// Leaves a step that failed out of all later plans.
    pub fn rule_out(&mut self, choice: Choice) {
        self.ruled_out.insert(choice);
        self.plans.retain(|_, plan| plan.is_none());
    }

    pub fn plan(&mut self, question: Question, daring: Daring) -> Option<Rc<Plan>> {
        let question = essence(question);
        if let Some(known) = self.plans.get(&(question, daring)) {
            return known.clone();
        }
        // Entered first as a failure, so that no design is made from itself.
        self.plans.insert((question, daring), None);
        let plan = self.first_plan(question, daring).map(Rc::new);
        self.plans.insert((question, daring), plan.clone());
        plan
    }

    /// The steps of all the rules that do not search.
    pub fn steps(&mut self, question: Question) -> Vec<Rc<Step>> {
        let rules = (0..RULES.len()).filter(|&rule| !RULES[rule].searches());
        rules.flat_map(|rule| self.offers(question, rule)).collect()
    }

    fn first_plan(&mut self, question: Question, daring: Daring) -> Option<Plan> {
        if theorems::all(&question).is_some() || self.budget.is_over() {
            return None;
        }
        if let Some(design) = self.library.iter().find(|design| design.answers(&question)) {
            let choice = Choice { question, rule: RULES.len(), offer: 0 };
            return Some(Plan { choice, step: Rc::new(from_library(design)), parts: Vec::new() });
        }
        let is_hopeful = daring == Daring::Hopeful;
        for rule in (0..RULES.len()).filter(|&rule| is_hopeful || !RULES[rule].searches()) {
            for (offer, step) in self.offers(question, rule).into_iter().enumerate() {
                let choice = Choice { question, rule, offer };
                let may_repeat = question.simple && !step.is_simple;
                if (may_repeat && !is_hopeful) || self.ruled_out.contains(&choice) {
                    continue;
                }
                let parts = step.needs.iter().map(|&need| self.plan(need, daring)).collect();
                if let Some(parts) = parts {
                    return Some(Plan { choice, step, parts });
                }
            }
        }
        None
    }

    fn offers(&mut self, question: Question, rule: usize) -> Vec<Rc<Step>> {
        if !RULES[rule].applies_to(question) {
            return Vec::new();
        }
        self.budget.spend(STEPS_PER_RULE);
        let budget = &mut self.budget;
        let remembered = self.offers.entry((question, rule));
        match RULES[rule].offer {
            Offer::One(offer) => offer(question).map(Rc::new).into_iter().collect(),
            Offer::Many(offer) => remembered
                .or_insert_with(|| offer(question).into_iter().map(Rc::new).collect())
                .clone(),
            Offer::Searched(search) => remembered
                .or_insert_with(|| search(question, budget).map(Rc::new).into_iter().collect())
                .clone(),
        }
    }
}

/// Drops the demand for simplicity where every design meets it: two equal blocks would cover a
/// pair twice, and two blocks of a symmetric design meet in λ < k points.
pub fn essence(question: Question) -> Question {
    let p = question.params;
    let is_implied = p.lambda() == 1 || (p.is_symmetric() && p.k() < p.v());
    Question { simple: question.simple && !is_implied, ..question }
}

fn from_library(design: &Design) -> Step {
    let blocks: Blocks = match design.rounds() {
        Some(rounds) => {
            rounds.iter().flatten().map(|&at| design.blocks()[at as usize].clone()).collect()
        }
        None => design.blocks().to_vec(),
    };
    let how = format!("a {} design found by search", design.params());
    Step::direct(how, move |_| Some(blocks.clone())).simple()
}

impl Plan {
    pub fn how(&self) -> String {
        let mut parts = self.parts.iter();
        let mut pieces = self.step.how.split('@');
        let start = pieces.next().unwrap_or_default().to_owned();
        pieces
            .zip(&mut parts)
            .fold(start, |how, (piece, part)| format!("{how}({}){piece}", part.how()))
    }

    /// Builds and verifies the design, or names the step that failed.
    pub fn design(&self, workshop: &mut Workshop) -> Result<Design, Choice> {
        let Question { params, resolvable, .. } = self.choice.question;
        let blocks = self.blocks(workshop)?;
        let design = Design::new(params, blocks).and_then(|design| {
            if !resolvable {
                return Ok(design);
            }
            let positions: Vec<u32> = (0..params.b() as u32).collect();
            design.with_rounds(positions.chunks(params.v() / params.k()).map(Vec::from).collect())
        });
        debug_assert!(design.is_ok(), "{} is flawed: {design:?}", self.how());
        design.map_err(|_| self.choice)
    }

    fn blocks(&self, workshop: &mut Workshop) -> Result<Blocks, Choice> {
        let parts: Vec<Blocks> =
            self.parts.iter().map(|part| part.blocks(workshop)).collect::<Result<_, _>>()?;
        let parts: Vec<&Blocks> = parts.iter().collect();
        let mut blocks = (self.step.build)(&parts, workshop).ok_or(self.choice)?;
        if self.choice.question.simple && !self.step.is_simple {
            blocks.iter_mut().for_each(|block| block.sort_unstable());
            let mut seen = HashSet::new();
            if !blocks
                .iter()
                .all(|block| workshop.spend(block.len()).is_some() && seen.insert(block))
            {
                return Err(self.choice);
            }
        }
        workshop.spend(0).map(|()| blocks).ok_or(self.choice)
    }
}
