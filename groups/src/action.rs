//! A group acting on the points: its orbits on points and on pairs, and those of its subgroups.

use std::cell::OnceCell;
use std::rc::Rc;

use bibd_common::{Block, Budget, Design, Question};

use crate::Found;
use crate::group::{Group, Subgroup};
use crate::permutation::{self, Orbits, Permutation};

/// The orbits of a group on the unordered pairs of points.
pub struct PairOrbits {
    v: usize,
    of: Vec<u16>,
    pub sizes: Vec<u32>,
}

impl PairOrbits {
    /// `None` if the budget ends, or there are more orbits than any search here could cover.
    pub fn new(v: usize, generators: &[Permutation], budget: &mut Budget) -> Option<Self> {
        const NONE: u16 = u16::MAX;
        let (mut of, mut sizes) = (vec![NONE; v * v], Vec::new());
        let mut pending: Vec<(u16, u16)> = Vec::new();
        // A table that outgrows the cache is several times slower to fill.
        let cost = (1 + generators.len() as u64) * if v > 700 { 256 } else { 64 };
        let mut visited = 0u32;
        for (p, q) in (0..v).flat_map(|p| (p + 1..v).map(move |q| (p, q))) {
            if of[p * v + q] != NONE {
                continue;
            }
            let orbit = u16::try_from(sizes.len()).ok().filter(|&orbit| orbit != NONE)?;
            (of[p * v + q], of[q * v + p]) = (orbit, orbit);
            pending.push((p as u16, q as u16));
            let before = visited;
            while let Some((p, q)) = pending.pop() {
                for generator in generators {
                    let (p, q) = (generator[p as usize] as usize, generator[q as usize] as usize);
                    if of[p * v + q] == NONE {
                        (of[p * v + q], of[q * v + p]) = (orbit, orbit);
                        pending.push((p as u16, q as u16));
                    }
                }
                visited += 1;
                if visited.is_multiple_of(128) {
                    budget.spend(cost);
                    if budget.is_over() {
                        return None;
                    }
                }
            }
            sizes.push(visited - before);
        }
        Some(Self { v, of, sizes })
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.sizes.len()
    }

    /// The orbit of the pair that `point` makes with each other point.
    #[inline]
    pub fn row(&self, point: u32) -> &[u16] {
        &self.of[point as usize * self.v..][..self.v]
    }

    /// Calls `visit(orbit, n)` for the pairs that a cell adds to a block, n ordered pairs at a time.
    /// Both are invariant under one subgroup, so the cell's first point speaks for all of its points.
    #[inline]
    pub fn for_each_link(&self, cell: &[u32], block: &[u32], mut visit: impl FnMut(usize, i64)) {
        let (row, size) = (self.row(cell[0]), cell.len() as i64);
        block.iter().for_each(|&point| visit(row[point as usize] as usize, 2 * size));
        cell[1..].iter().for_each(|&point| visit(row[point as usize] as usize, size));
    }
}

/// A subgroup that is to fix a base block. The block is then a union of its orbits, the cells.
pub struct Stabiliser {
    pub order: usize,
    pub cells: Orbits,
}

/// A block that stands for `length` blocks: its orbit, repeated if that is shorter.
#[derive(Clone, Debug)]
pub struct BaseBlock {
    pub points: Block,
    pub length: usize,
}

pub struct Action {
    pub name: String,
    pub group: Rc<dyn Group>,
    /// One from each known conjugacy class, the trivial one first.
    pub subgroups: Rc<[Subgroup]>,
    /// The permutation of the points by an element.
    pub image: Box<dyn Fn(u32) -> Permutation>,
    pub generators: Vec<Permutation>,
    pub points: Orbits,
    /// For each orbit of points, the class of its stabiliser, where these are known.
    pub point_fixers: Option<Vec<usize>>,
    pub pairs: PairOrbits,
    pub stabilisers: Vec<OnceCell<Rc<Stabiliser>>>,
}

impl Action {
    pub fn new(
        name: String,
        group: Rc<dyn Group>,
        subgroups: Rc<[Subgroup]>,
        image: Box<dyn Fn(u32) -> Permutation>,
        budget: &mut Budget,
    ) -> Option<Self> {
        let v = image(0).len();
        let generators: Vec<Permutation> = group.generators().into_iter().map(&image).collect();
        let points = permutation::orbits(v, &generators);
        budget.spend((100 + v * (1 + generators.len())) as u64);
        let pairs = PairOrbits::new(v, &generators, budget)?;
        let stabilisers = vec![OnceCell::new(); subgroups.len()];
        Some(Self {
            name,
            group,
            subgroups,
            image,
            generators,
            points,
            point_fixers: None,
            pairs,
            stabilisers,
        })
    }

    pub fn order(&self) -> usize {
        self.group.order()
    }

    pub fn v(&self) -> usize {
        self.points.of.len()
    }

    pub fn stabiliser_of(&self, subgroup: &Subgroup, budget: &mut Budget) -> Rc<Stabiliser> {
        let generators: Vec<_> = subgroup.generators.iter().map(|&g| (self.image)(g)).collect();
        budget.spend((20 + self.v() * (1 + generators.len())) as u64);
        let cells = permutation::orbits(self.v(), &generators);
        Rc::new(Stabiliser { order: subgroup.order(), cells })
    }

    /// The cells of one of `subgroups`.
    pub fn stabiliser(&self, class: usize, budget: &mut Budget) -> &Rc<Stabiliser> {
        self.stabilisers[class].get_or_init(|| self.stabiliser_of(&self.subgroups[class], budget))
    }

    /// The answer that these base blocks give, if they give one.
    pub fn develop(
        &self,
        question: &Question,
        base: &[BaseBlock],
        budget: &mut Budget,
    ) -> Option<Found> {
        let found = develop(question, &self.name, &self.generators, base, budget)?;
        found.design.answers(question).then_some(found)
    }
}

/// The design that these base blocks give, if they give one.
pub fn develop(
    question: &Question,
    name: &str,
    generators: &[Permutation],
    base: &[BaseBlock],
    budget: &mut Budget,
) -> Option<Found> {
    let (mut blocks, mut base_blocks) = (Vec::new(), Vec::new());
    for block in base {
        let orbit = permutation::block_orbit(&block.points, generators, block.length, budget)?;
        for _ in 0..block.length / orbit.len() {
            base_blocks.push(orbit[0].clone());
            blocks.extend_from_slice(&orbit);
        }
    }
    let design = Design::new(question.params, blocks).ok()?;
    let group = describe(name, &permutation::orbits(question.params.v(), generators));
    Some(Found { design, group, generators: generators.to_vec(), base_blocks })
}

/// For example "Z7 ⋊ Z3 on 3 orbits of 7 points and 1 fixed point".
fn describe(name: &str, points: &Orbits) -> String {
    let mut sizes: Vec<usize> = points.iter().map(<[u32]>::len).collect();
    sizes.sort_unstable_by(|a, b| b.cmp(a));
    let parts = sizes.chunk_by(|a, b| a == b).map(|equal| {
        let (count, plural) = (equal.len(), if equal.len() == 1 { "" } else { "s" });
        match equal[0] {
            1 => format!("{count} fixed point{plural}"),
            size => format!("{count} orbit{plural} of {size} points"),
        }
    });
    let mut parts: Vec<String> = parts.collect();
    let last = parts.pop().unwrap_or_default();
    let and = if parts.is_empty() { "" } else { " and " };
    format!("{name} on {}{and}{last}", parts.join(", "))
}
