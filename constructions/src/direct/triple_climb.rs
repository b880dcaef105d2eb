//! Stinson's hill-climbing for triple systems, here never repeating a triple.

use bibd_common::Question;
use rand::RngExt;

use crate::step::{Blocks, Step, Workshop, block, vkl};

/// The climb takes about ten moves for each block; this many means that something is wrong.
const MOVES_PER_BLOCK: usize = 2000;
/// After this many proposals for each point without a new triple, the third point may be any at
/// all, although two triples may then have to make way.
const PATIENCE: usize = 2;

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
    /// For each point, those with which it shares fewer than λ triples.
    wanted: Vec<Vec<u16>>,
    /// Where y stands in the list of x, at x·v + y.
    places: Vec<u16>,
    missing: usize,
}

impl Packing {
    fn new(v: usize, lambda: usize) -> Self {
        let pairs = v * (v - 1) / 2;
        let (thirds, covered) = (vec![0; pairs * lambda], vec![0; pairs]);
        let points = 0..v as u16;
        let wanted = points.clone().map(|x| points.clone().filter(|&y| y != x).collect()).collect();
        let places = points.clone().flat_map(|x| points.clone().map(move |y| y - u16::from(y > x)));
        let (places, missing) = (places.collect(), pairs * lambda / 3);
        Self { v, lambda, thirds, covered, wanted, places, missing }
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
            if refusals > PATIENCE * self.v {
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
            if self.covered[pair] as usize == self.lambda {
                self.stop_wanting(p, q);
                self.stop_wanting(q, p);
            }
        }
        self.missing -= 1;
    }

    fn remove(&mut self, [x, y, z]: [usize; 3]) {
        for (p, q, third) in [(x, y, z), (y, z, x), (z, x, y)] {
            let pair = pair_index(p, q);
            let at = self.thirds_of(p, q).iter().position(|&other| other as usize == third);
            if self.covered[pair] as usize == self.lambda {
                self.want(p, q);
                self.want(q, p);
            }
            self.covered[pair] -= 1;
            let last = self.covered[pair] as usize;
            self.thirds[pair * self.lambda..].swap(at.expect("the triple is there"), last);
        }
        self.missing += 1;
    }

    fn want(&mut self, x: usize, y: usize) {
        self.places[x * self.v + y] = self.wanted[x].len() as u16;
        self.wanted[x].push(y as u16);
    }

    fn stop_wanting(&mut self, x: usize, y: usize) {
        let place = self.places[x * self.v + y];
        self.wanted[x].swap_remove(place as usize);
        if let Some(&moved) = self.wanted[x].get(place as usize) {
            self.places[x * self.v + moved as usize] = place;
        }
    }
}

fn pair_index(x: usize, y: usize) -> usize {
    x.max(y) * (x.max(y) - 1) / 2 + x.min(y)
}
