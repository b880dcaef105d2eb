//! Chooses groups, and their actions on the points, at random.

use std::cell::OnceCell;
use std::rc::Rc;

use bibd_common::{Budget, Params, gcd};
use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::Random;
use crate::action::Action;
use crate::group::{Cosets, Group, Subgroup, subgroup_classes};
use crate::permutation::{self, Permutation, fingerprint};
use crate::semidirect::{Abelian, Semidirect, is_prime};

const MAX_ORDER: usize = 20_000;
const MAX_COPIES: usize = 12;
/// Finding a group's subgroups costs more than trying one more action of it.
const ACTIONS_PER_GROUP: usize = 6;

/// v = copies·n + rest, for an abelian group of order n that acts regularly on each copy.
#[derive(Clone, Copy)]
struct Shape {
    n: usize,
    copies: usize,
    weight: u64,
}

/// A group, and what its actions share.
struct Candidate {
    shape: Shape,
    group: Rc<Semidirect>,
    subgroups: Rc<[Subgroup]>,
    cosets: Vec<OnceCell<Rc<Cosets>>>,
    /// The fingerprint of each action that has been drawn.
    drawn: Vec<u64>,
}

pub struct Chooser {
    params: Params,
    shapes: Vec<Shape>,
    current: Option<Candidate>,
}

impl Chooser {
    pub fn new(params: Params) -> Self {
        let v = params.v();
        let mut shapes = Vec::new();
        for copies in 1..=MAX_COPIES {
            for n in (2..=v / copies).rev().take_while(|n| v - copies * n <= max_fixed(params)) {
                let rest = v - copies * n;
                // The points outside the copies are fixed, or form orbits of a quotient.
                let suits =
                    |p: usize| (0..=rest / p).any(|cycles| may_fix(params, p, rest - cycles * p));
                if (2..=n).all(|p| !n.is_multiple_of(p) || !is_prime(p) || suits(p)) {
                    let is_plain = (2..=n)
                        .all(|p| !n.is_multiple_of(p) || !is_prime(p) || may_fix(params, p, rest));
                    let rarity =
                        if rest <= 1 { 1 } else { (3 + rest) * if is_plain { 1 } else { 3 } };
                    shapes.push(Shape {
                        n,
                        copies,
                        weight: (1 << 20) / (rarity * (copies + 1)) as u64,
                    });
                }
            }
        }
        if shapes.is_empty() {
            shapes.push(Shape { n: v, copies: 1, weight: 1 });
        }
        Self { params, shapes, current: None }
    }

    /// Draws an action; `None` if arithmetic rules it out, or it has just been drawn.
    pub fn next(&mut self, random: &mut Random, budget: &mut Budget) -> Option<Rc<Action>> {
        if self.current.as_ref().is_none_or(|current| current.drawn.len() >= ACTIONS_PER_GROUP) {
            self.current = Some(self.candidate(random, budget));
        }
        self.current.as_mut()?.action(self.params, random, budget).map(Rc::new)
    }

    fn candidate(&self, random: &mut Random, budget: &mut Budget) -> Candidate {
        let shape = *self.shapes.choose_weighted(random, |shape| shape.weight).expect("not empty");
        let base = Abelian::random(shape.n, random, budget);
        let max_order = (self.params.b() * self.params.k().min(8)).min(MAX_ORDER);
        let (multiplier, t) = extension(&base, shape, max_order / shape.n, random, budget);
        let group = Rc::new(Semidirect::new(base, &multiplier, t));
        budget.spend((100 + self.shapes.len() + group.order()) as u64);
        let subgroups: Rc<[Subgroup]> = subgroup_classes(&*group, random, budget).into();
        let cosets = vec![OnceCell::new(); subgroups.len()];
        Candidate { shape, group, subgroups, cosets, drawn: Vec::new() }
    }
}

/// A multiplier, and the order t ≤ `max_t` of the cyclic group that acts through it.
fn extension(
    base: &Abelian,
    shape: Shape,
    max_t: usize,
    random: &mut Random,
    budget: &mut Budget,
) -> (Permutation, usize) {
    if random.random_bool(0.15) {
        return (permutation::identity(shape.n), 1);
    }
    let automorphism = base.automorphism(random, budget);
    let cycles = permutation::orbits(shape.n, &[automorphism]);
    let full = cycles.iter().fold(1, |order, cycle| order / gcd(order, cycle.len()) * cycle.len());
    let orders: Vec<usize> = (1..=full.min(max_t)).filter(|&t| full.is_multiple_of(t)).collect();
    // Involutions fix many pairs, which only blocks in short orbits can cover an odd number of times.
    let weight = |&t: &usize| {
        if t == 1 {
            1
        } else if t % 2 == 1 {
            8
        } else {
            3
        }
    };
    let order = orders.choose_weighted(random, weight).map_or(1, |&order| order);
    let multiplier = cycles.power(full / order);
    budget.spend(50 + 2 * shape.n as u64);
    // A cyclic group that is larger than the multiplier's can still permute the copies.
    let extra = random.random_range(1..=shape.copies);
    let is_larger = order * extra <= max_t && random.random_ratio(1, 4);
    (multiplier, if is_larger { order * extra } else { order })
}

impl Candidate {
    fn action(
        &mut self,
        params: Params,
        random: &mut Random,
        budget: &mut Budget,
    ) -> Option<Action> {
        budget.spend(30 + 4 * self.subgroups.len() as u64);
        let classes = self.point_stabilisers(params.v(), random);
        let key = fingerprint(classes.iter().flatten().map(|&class| class as u32));
        let is_new = !self.drawn.contains(&key);
        self.drawn.push(key);
        let cosets = |&class: &usize| {
            let cosets = self.cosets[class].get_or_init(|| {
                budget.spend(self.group.order() as u64);
                Rc::new(Cosets::new(&*self.group, &self.subgroups[class]))
            });
            cosets.clone()
        };
        let orbits: Vec<Rc<Cosets>> = classes.filter(|_| is_new)?.iter().map(cosets).collect();
        let group = self.group.clone();
        let image = move |g: u32| {
            let mut images = Vec::with_capacity(params.v());
            for orbit in &orbits {
                let start = images.len() as u32;
                images.extend(orbit.images(&*group, g).map(|coset| start + coset));
            }
            images
        };
        for subgroup in self.subgroups.iter().filter(|subgroup| is_prime(subgroup.order())) {
            budget.spend(10 + params.v() as u64 / 2);
            let fixed =
                image(subgroup.elements[1]).into_iter().zip(0..).filter(|(p, q)| p == q).count();
            if fixed > max_fixed(params) || !may_fix(params, subgroup.order(), fixed) {
                return None;
            }
        }
        let (name, subgroups) = (self.group.name(), self.subgroups.clone());
        Action::new(name, self.group.clone(), subgroups, Box::new(image), budget)
    }

    /// The class of the stabiliser for each orbit of points: first the copies, then the rest.
    fn point_stabilisers(&self, v: usize, random: &mut Random) -> Option<Vec<usize>> {
        let n = self.group.base_order();
        let index = |class: usize| self.group.order() / self.subgroups[class].order();
        let avoids_base =
            |class: usize| self.subgroups[class].elements[1..].iter().all(|&g| g as usize >= n);
        let (copies, others): (Vec<usize>, Vec<usize>) =
            (0..self.subgroups.len()).partition(|&class| avoids_base(class));
        let (mut classes, on_copies) = (Vec::new(), self.shape.copies * n);
        for (choices, mut left) in [(copies, on_copies), (others, v - on_copies)] {
            while left > 0 {
                let weight =
                    |&class: &usize| if index(class) <= left { index(class) as u64 } else { 0 };
                let class = *choices.choose_weighted(random, weight).ok()?;
                classes.push(class);
                left -= index(class);
            }
        }
        Some(classes)
    }
}

/// Automorphisms that fix more points than this are rare, and leave too much to search.
fn max_fixed(params: Params) -> usize {
    (params.v() / 2).min(params.r() + (params.r() - params.lambda()).isqrt()).min(64)
}

/// Whether counting allows an automorphism of prime order p with exactly f fixed points.
///
/// Blocks that it moves come p at a time. So modulo p it fixes b blocks, r of those through a fixed
/// point and λ of those through two; and a fixed block has k fixed points, modulo p.
fn may_fix(params: Params, p: usize, f: usize) -> bool {
    let (b, r, k, lambda) = (params.b(), params.r(), params.k(), params.lambda());
    let can_hold = |least: usize| (k % p..=k.min(f)).step_by(p).find(|&fixed| fixed >= least);
    let through_point = || can_hold(1).is_some_and(|fixed| r % p * (fixed - 1) <= lambda * (f - 1));
    (b % p == 0 || can_hold(0).is_some())
        && (f < 1 || r % p == 0 || through_point())
        && (f < 2 || lambda % p == 0 || can_hold(2).is_some())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counting_leaves_the_fano_plane_its_automorphisms() {
        let fano = Params::new(7, 3, 1).unwrap();
        assert!([(2, 3), (3, 1), (7, 0)].iter().all(|&(p, f)| may_fix(fano, p, f)));
        assert!(!may_fix(fano, 5, 2));
    }
}
