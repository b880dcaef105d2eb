//! Finds the best swap of one cell of a base block for another. This is the hot loop.
//!
//! Each cell that might leave has a lane, which holds the slope of the cost for every orbit of pairs
//! once that cell is gone. One pass over the block then prices an entering cell against all lanes.
//! That price ignores new pairs that share an orbit, so it is a lower bound, and only the few swaps
//! that it does not rule out are priced exactly.

use rand::RngExt;

use crate::Random;
use crate::cover::{Cover, Member};

pub const LANES: usize = 4;
type Lanes = [f32; LANES];

/// Costs that differ by less than this are equal but for rounding.
pub const TIE: f32 = 1e-3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Swap {
    pub member: usize,
    pub leaving: u32,
    pub entering: u32,
}

/// The least change of the cost so far, and one of the moves that make it, chosen evenly.
pub struct Best<T> {
    pub change: f32,
    pub choice: Option<T>,
    ties: u32,
}

impl<T> Best<T> {
    pub fn new() -> Self {
        Self { change: f32::MAX, choice: None, ties: 0 }
    }

    #[inline]
    pub fn admits(&self, change: f32) -> bool {
        change <= self.change + TIE
    }

    /// Needs a change that it admits.
    pub fn offer(&mut self, change: f32, choice: T, random: &mut Random) {
        if change < self.change - TIE {
            (self.change, self.ties) = (change, 0);
        }
        self.ties += 1;
        if self.ties == 1 || random.random_range(0..self.ties) == 0 {
            self.choice = Some(choice);
        }
    }
}

pub struct Pricer {
    /// For each orbit of pairs, the change of the cost if a full orbit of blocks gained one such pair.
    slopes: Vec<Lanes>,
    /// What the entering cell has added to each orbit so far; 0 between uses.
    added: Vec<f32>,
    /// For each point of the block, 0 in the lane in which it leaves and 1 in the others.
    stays: Vec<Lanes>,
    touched: Vec<u16>,
    /// Work done, in tenths of a step.
    pub work: usize,
}

impl Pricer {
    pub fn new(cover: &Cover) -> Self {
        let orbits = cover.excess.len();
        let (slopes, added) = (vec![[0.0; LANES]; orbits], vec![0.0; orbits]);
        let mut pricer = Self { slopes, added, stays: Vec::new(), touched: Vec::new(), work: 0 };
        pricer.refresh(cover);
        pricer
    }

    /// Catches up with a change to the cover.
    pub fn refresh(&mut self, cover: &Cover) {
        for ((slopes, excess), fixers) in
            self.slopes.iter_mut().zip(&cover.excess).zip(&cover.fixers)
        {
            *slopes = [2.0 * excess + fixers; LANES];
        }
        self.work += self.slopes.len();
    }

    /// Calls `offer(swap, change)` for the swaps whose change is within the bound; `offer` returns the
    /// new bound. At most [`LANES`] cells are `leaving`, and all cells have the same size.
    pub fn scan(
        &mut self,
        cover: &Cover,
        index: usize,
        (leaving, entering): (&[u32], &[u32]),
        mut bound: f32,
        mut offer: impl FnMut(Swap, f32) -> f32,
    ) {
        let member = &cover.members[index];
        let cells = &member.stabiliser.cells;
        let removal = self.open_lanes(cover, member, leaving);
        let is_regular = cells.get(leaving[0]).len() == member.stabiliser.order;
        self.work += entering.len()
            * (4 + member.points.len() + member.stabiliser.order.min(member.points.len()));
        for &cell in entering {
            let points = cells.get(cell);
            let row = cover.action.pairs.row(points[0]);
            if member.cells.contains(&cell) {
                continue;
            }
            // The bound holds only if the stabiliser acts regularly on the cell.
            let least = if is_regular {
                self.lower_bounds(cover, row, member, points, removal)
            } else {
                [f32::MIN; LANES]
            };
            if !least.iter().fold(false, |any, &least| any | (least <= bound)) {
                continue;
            }
            for (lane, &old) in leaving.iter().enumerate() {
                if least[lane] <= bound {
                    let change = removal[lane] + self.insertion(cover, row, member, points, lane);
                    if change <= bound {
                        bound = offer(Swap { member: index, leaving: old, entering: cell }, change);
                    }
                }
            }
        }
        for orbit in self.touched.drain(..) {
            let orbit = orbit as usize;
            self.slopes[orbit] = [2.0 * cover.excess[orbit] + cover.fixers[orbit]; LANES];
        }
    }

    /// Takes each leaving cell out of its lane, and returns what that does to the cost.
    fn open_lanes(&mut self, cover: &Cover, member: &Member, leaving: &[u32]) -> Lanes {
        let cells = &member.stabiliser.cells;
        let mut removal = [f32::INFINITY; LANES];
        self.stays.clear();
        self.stays.resize(member.points.len(), [1.0; LANES]);
        for (lane, &cell) in leaving.iter().enumerate() {
            let first = cells.get(cell)[0];
            let (row, share) = (cover.action.pairs.row(first), share(member, cells.get(cell)));
            removal[lane] = 0.0;
            for (&point, stays) in member.points.iter().zip(&mut self.stays) {
                let is_inside = cells.of[point as usize] == cell;
                stays[lane] = if is_inside { 0.0 } else { 1.0 };
                if point != first {
                    let (orbit, weight) =
                        (row[point as usize], if is_inside { share / 2.0 } else { share });
                    let (slope, fixers) =
                        (&mut self.slopes[orbit as usize][lane], cover.fixers[orbit as usize]);
                    removal[lane] += weight * (fixers * (1.0 + weight) - *slope);
                    *slope -= 2.0 * weight * fixers;
                    self.touched.push(orbit);
                }
            }
        }
        self.work += 20 + 5 * self.touched.len();
        removal
    }

    #[inline]
    fn lower_bounds(
        &self,
        cover: &Cover,
        row: &[u16],
        member: &Member,
        cell: &[u32],
        mut sum: Lanes,
    ) -> Lanes {
        for (&point, stays) in member.points.iter().zip(&self.stays) {
            let slopes = &self.slopes[row[point as usize] as usize];
            sum = std::array::from_fn(|lane| sum[lane] + slopes[lane] * stays[lane]);
        }
        for &point in &cell[1..] {
            let orbit = row[point as usize] as usize;
            let (slopes, fixers) = (&self.slopes[orbit], cover.fixers[orbit]);
            sum = std::array::from_fn(|lane| sum[lane] + 0.5 * slopes[lane] - 0.25 * fixers);
        }
        sum
    }

    /// The exact change of the cost when a cell enters the block of a lane.
    fn insertion(
        &mut self,
        cover: &Cover,
        row: &[u16],
        member: &Member,
        cell: &[u32],
        lane: usize,
    ) -> f32 {
        let share = share(member, cell);
        let mut change = 0.0;
        let mut add = |point: u32, weight: f32| {
            let orbit = row[point as usize] as usize;
            let (fixers, added) = (cover.fixers[orbit], &mut self.added[orbit]);
            change += weight * (self.slopes[orbit][lane] + fixers * (weight - 1.0 + 2.0 * *added));
            *added += weight;
        };
        member
            .points
            .iter()
            .zip(&self.stays)
            .for_each(|(&point, stays)| add(point, share * stays[lane]));
        cell[1..].iter().for_each(|&point| add(point, share / 2.0));
        for points in [&member.points[..], &cell[1..]] {
            points.iter().for_each(|&point| self.added[row[point as usize] as usize] = 0.0);
        }
        self.work += 15 + 3 * (member.points.len() + cell.len());
        change
    }
}

/// What a pair with the cell's first point counts for, against a pair in a full orbit of blocks.
#[inline]
fn share(member: &Member, cell: &[u32]) -> f32 {
    cell.len() as f32 / member.stabiliser.order as f32
}
