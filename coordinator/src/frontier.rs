//! The subtrees that are not yet exhausted. "None" is said only when there are no more.

use std::collections::{BTreeMap, HashMap};

use bibd_common::Subtree;

#[derive(Default)]
pub struct Frontier {
    /// By depth and then by number. The last goes out first, which keeps the frontier small and
    /// lets a single worker follow the tree's own order.
    waiting: BTreeMap<(usize, u64), Subtree>,
    leased: HashMap<u64, Subtree>,
}

impl Frontier {
    pub fn add(&mut self, id: u64, subtree: Subtree) {
        self.waiting.insert((subtree.depth(), id), subtree);
    }

    pub fn lease_deepest(&mut self) -> Option<(u64, Subtree)> {
        self.lease(*self.waiting.last_key_value()?.0)
    }

    /// The first in the tree's order among the shallowest, if its depth is less than the limit.
    pub fn lease_shallowest(&mut self, limit: usize) -> Option<(u64, Subtree)> {
        let depth =
            self.waiting.first_key_value().map(|(key, _)| key.0).filter(|&it| it < limit)?;
        self.lease(*self.waiting.range(..(depth + 1, 0)).next_back()?.0)
    }

    fn lease(&mut self, key: (usize, u64)) -> Option<(u64, Subtree)> {
        let subtree = self.waiting.remove(&key)?;
        self.leased.insert(key.1, subtree.clone());
        Some((key.1, subtree))
    }

    pub fn close(&mut self, id: u64) {
        self.leased.remove(&id).expect("only a leased subtree is reported, and only once");
    }

    pub fn has_waiting(&self) -> bool {
        !self.waiting.is_empty()
    }

    pub fn leased(&self) -> usize {
        self.leased.len()
    }

    pub fn len(&self) -> usize {
        self.waiting.len() + self.leased.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// At most `size` subtrees at even intervals, and how many each stands for.
    pub fn sample(&self, size: usize, offset: u64) -> (Vec<Subtree>, f64) {
        let mut all: Vec<_> = self.leased.iter().map(|(&id, it)| ((it.depth(), id), it)).collect();
        all.extend(self.waiting.iter().map(|(&key, it)| (key, it)));
        all.sort_unstable_by_key(|&(key, _)| key);
        let interval = all.len().div_ceil(size).max(1);
        let picked = all.into_iter().skip(offset as usize % interval).step_by(interval);
        (picked.map(|(_, subtree)| subtree.clone()).collect(), interval as f64)
    }
}
