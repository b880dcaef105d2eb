//! Relabels designs so that they share no block.

use std::collections::HashSet;

use rand::RngExt;
use rand::seq::SliceRandom;

use crate::step::{Blocks, Workshop, renamed};

/// A relabelling is given up after this many swaps for each point without a new best.
const PATIENCE: usize = 40;
/// One swap in this many is kept although it adds a clash.
const UPHILL_ODDS: u32 = 20;

/// The union of simple designs on v points, each relabelled to avoid the blocks before it.
///
/// A block is known by the exclusive or of random keys of its points. Equal blocks always clash;
/// that different ones do is most unlikely, and harmless.
pub fn union<'a>(
    v: usize,
    designs: impl Iterator<Item = &'a Blocks>,
    workshop: &mut Workshop,
) -> Option<Blocks> {
    let keys: Vec<u64> = (0..v).map(|_| workshop.rng.random()).collect();
    let (mut taken, mut union) = (HashSet::new(), Vec::new());
    for blocks in designs {
        let mut names: Vec<u32> = (0..v as u32).collect();
        names.shuffle(&mut workshop.rng);
        let mut labelling = Labelling::new(blocks, names, &keys, &taken);
        labelling.avoid_clashes(workshop)?;
        let Labelling { names, prints, .. } = labelling;
        union.extend(workshop.gather(blocks.iter().map(|block| renamed(block, &names)))?);
        taken.extend(prints);
    }
    Some(union)
}

struct Labelling<'a> {
    blocks: &'a Blocks,
    keys: &'a [u64],
    taken: &'a HashSet<u64>,
    names: Vec<u32>,
    through: Vec<Vec<usize>>,
    prints: Vec<u64>,
}

impl<'a> Labelling<'a> {
    fn new(blocks: &'a Blocks, names: Vec<u32>, keys: &'a [u64], taken: &'a HashSet<u64>) -> Self {
        let (mut through, mut prints) = (vec![Vec::new(); names.len()], vec![0; blocks.len()]);
        for (index, block) in blocks.iter().enumerate() {
            for &point in block {
                through[point as usize].push(index);
                prints[index] ^= keys[names[point as usize] as usize];
            }
        }
        Self { blocks, keys, taken, names, through, prints }
    }

    fn clashes(&self, block: usize) -> bool {
        self.taken.contains(&self.prints[block])
    }

    /// Swaps the name of a point in a clashing block with another, until no block clashes.
    fn avoid_clashes(&mut self, workshop: &mut Workshop) -> Option<()> {
        let v = self.names.len();
        let mut clashing: Vec<usize> =
            (0..self.blocks.len()).filter(|&b| self.clashes(b)).collect();
        let (mut fewest, mut idle) = (clashing.len(), 0);
        while !clashing.is_empty() {
            workshop.spend(6 * self.through[0].len() + 2 * clashing.len())?;
            let rng = &mut workshop.rng;
            let block = &self.blocks[clashing[rng.random_range(0..clashing.len())]];
            let (p, q) = (block[rng.random_range(0..block.len())] as usize, rng.random_range(0..v));
            self.swap(p, q);
            let suspects = clashing.iter().chain(&self.through[p]).chain(&self.through[q]);
            let mut now: Vec<usize> = suspects.copied().filter(|&b| self.clashes(b)).collect();
            now.sort_unstable();
            now.dedup();
            if now.len() <= clashing.len() + usize::from(rng.random_ratio(1, UPHILL_ODDS)) {
                clashing = now;
            } else {
                self.swap(p, q);
            }
            idle = if clashing.len() < fewest { 0 } else { idle + 1 };
            fewest = fewest.min(clashing.len());
            // The more clashes remain, the less hope there is.
            if idle * fewest > PATIENCE * v {
                return None;
            }
        }
        Some(())
    }

    fn swap(&mut self, p: usize, q: usize) {
        let change = self.keys[self.names[p] as usize] ^ self.keys[self.names[q] as usize];
        for &block in self.through[p].iter().chain(&self.through[q]) {
            self.prints[block] ^= change;
        }
        self.names.swap(p, q);
    }
}
