//! Decides when a prefix is tested for canonicity.
//!
//! Most prefixes die within a few steps, sooner than a test would take. So a test waits until
//! the search below the prefix has cost a fair part of what tests at that depth pay for one
//! refutation. The search stays right, as the test may be skipped at any depth but the last.

/// Older tests weigh half as much after this many.
const MEMORY: u64 = 512;

#[derive(Clone, Copy, Default)]
struct History {
    tests: u64,
    steps: u64,
    refutations: u64,
    wait: u64,
}

pub struct Deferral(Vec<History>);

impl Deferral {
    pub fn new(v: usize) -> Self {
        Self(vec![History::default(); v + 1])
    }

    /// The steps that may be spent below a prefix of this depth before it is tested.
    #[inline(always)]
    pub fn wait(&self, depth: usize) -> u64 {
        self.0[depth].wait
    }

    #[inline(always)]
    pub fn note_test(&mut self, depth: usize, steps: u64, is_refuted: bool) {
        let history = &mut self.0[depth];
        history.tests += 1;
        history.steps += steps;
        history.refutations += u64::from(is_refuted);
        history.wait = history.steps / (history.refutations + 1) / 2;
        if history.tests == MEMORY {
            history.tests /= 2;
            history.steps /= 2;
            history.refutations /= 2;
        }
    }
}
