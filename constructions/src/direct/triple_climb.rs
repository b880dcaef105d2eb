//! Stinson's hill-climbing for triple systems, here never repeating a triple.

use bibd_common::Question;
use rand::RngExt;

use crate::step::{Blocks, Step, Workshop, block, vkl};

/// The climb takes about ten moves for each block; this many means that something is wrong.
const MOVES_PER_BLOCK: usize = 2000;
/// After this many proposals in a row that are no new triple, the third point may be any at all,
/// although two triples may then have to make way.
const PATIENCE: usize = 20;

/// Simple triple systems exist for all admissible λ ≤ v−2 (Dehon). Those past half of that are
/// supplements. Larger multiples are left to unions.
pub fn hill_climb(question: Question) -> Option<Step> {
    let (v, 3, lambda) = vkl(question.params) else { return None };
    let is_wanted = (question.simple || v == 6) && 2 * lambda <= v - 2;
    is_wanted.then(|| {
        let how = format!("a ({v},3,{lambda}) triple system by hill-climbing");
        Step::direct(how, move |workshop| Packing::new(v, lambda).climb(workshop)).simple()
    })
}

/// Different triples that cover no pair more than λ times.
struct Packing {
    v: usize,
    lambda: usize,
    /// For each pair, λ slots for the third points of its triples.
    thirds: Vec<u16>,
    /// For each pair, how many of its slots are in use.
    covered: Vec<u16>,
    /// For each point, the others, each as often as their pair is still to be covered.
    wanted: Vec<Vec<u16>>,
    missing: usize,
}

impl Packing {
    fn new(v: usize, lambda: usize) -> Self {
        let others = |x| (0..v as u16).filter(|&y| y != x).collect::<Vec<_>>().repeat(lambda);
        let pairs = v * (v - 1) / 2;
        let (thirds, covered) = (vec![0; pairs * lambda], vec![0; pairs]);
        let wanted = (0..v as u16).map(others).collect();
        Self { v, lambda, thirds, covered, wanted, missing: pairs * lambda / 3 }
    }

    fn climb(mut self, workshop: &mut Workshop) -> Option<Blocks> {
        let (mut moves_left, mut refusals) = (MOVES_PER_BLOCK * self.missing, 0);
        while self.missing > 0 {
            moves_left = moves_left.checked_sub(1)?;
            workshop.spend(20 + self.lambda)?;
            let rng = &mut workshop.rng;
            let start = rng.random_range(0..self.v);
            let x = (start..self.v).chain(0..start).find(|&x| !self.wanted[x].is_empty())?;
            let [y, mut z] = [(); 2]
                .map(|()| self.wanted[x][rng.random_range(0..self.wanted[x].len())] as usize);
            if refusals > PATIENCE {
                z = rng.random_range(0..self.v);
            }
            if z == x || z == y || self.thirds_of(y, z).contains(&(x as u16)) {
                refusals += 1;
                continue;
            }
            refusals = 0;
            for (p, q) in [(y, z), (x, z)] {
                if self.thirds_of(p, q).len() == self.lambda {
                    let third = self.thirds_of(p, q)[rng.random_range(0..self.lambda)];
                    self.remove([p, q, third as usize]);
                }
            }
            self.insert([x, y, z]);
        }
        let packing = &self;
        workshop.gather((0..self.v).flat_map(|y| (0..y).map(move |x| (x, y))).flat_map(|(x, y)| {
            let last = packing.thirds_of(x, y).iter().map(|&z| z as usize).filter(move |&z| z > y);
            last.map(move |z| block([x, y, z]))
        }))
    }

    fn thirds_of(&self, x: usize, y: usize) -> &[u16] {
        let pair = pair_index(x, y);
        &self.thirds[pair * self.lambda..][..self.covered[pair] as usize]
    }

    fn insert(&mut self, [x, y, z]: [usize; 3]) {
        for (p, q, third) in [(x, y, z), (y, z, x), (z, x, y)] {
            let pair = pair_index(p, q);
            self.thirds[pair * self.lambda + self.covered[pair] as usize] = third as u16;
            self.covered[pair] += 1;
            for (point, partner) in [(p, q), (q, p)] {
                let at = position(&self.wanted[point], partner);
                self.wanted[point].swap_remove(at);
            }
        }
        self.missing -= 1;
    }

    fn remove(&mut self, [x, y, z]: [usize; 3]) {
        for (p, q, third) in [(x, y, z), (y, z, x), (z, x, y)] {
            let (pair, at) = (pair_index(p, q), position(self.thirds_of(p, q), third));
            self.covered[pair] -= 1;
            self.thirds[pair * self.lambda..].swap(at, self.covered[pair] as usize);
            self.wanted[p].push(q as u16);
            self.wanted[q].push(p as u16);
        }
        self.missing += 1;
    }
}

fn pair_index(x: usize, y: usize) -> usize {
    x.max(y) * (x.max(y) - 1) / 2 + x.min(y)
}

fn position(points: &[u16], point: usize) -> usize {
    points.iter().rposition(|&other| other as usize == point).expect("the lists agree")
}
