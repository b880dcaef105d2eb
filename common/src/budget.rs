//! How long a search may go on.

use std::sync::atomic::{AtomicBool, Ordering};

/// Searches weigh their work so that a step takes about 10 ns on one core.
pub const STEPS_PER_SECOND: u64 = 100_000_000;

/// A number of steps, and a flag by which another thread ends the search early.
///
/// Work is counted in steps and not in seconds, so that a seed reproduces on any machine.
#[derive(Debug)]
pub struct Budget<'a> {
    limit: u64,
    spent: u64,
    stop: &'a AtomicBool,
}

impl<'a> Budget<'a> {
    pub fn new(limit: u64, stop: &'a AtomicBool) -> Self {
        Self { limit, spent: 0, stop }
    }

    /// A budget that nothing stops early.
    pub fn of(limit: u64) -> Budget<'static> {
        static NEVER: AtomicBool = AtomicBool::new(false);
        Budget::new(limit, &NEVER)
    }

    /// A fresh budget with the same stop flag. Charge what it spends with [`Budget::spend`].
    pub fn sibling(&self, limit: u64) -> Budget<'a> {
        Budget::new(limit, self.stop)
    }

    #[inline]
    pub fn spend(&mut self, steps: u64) {
        self.spent = self.spent.saturating_add(steps);
    }

    #[inline]
    pub fn spent(&self) -> u64 {
        self.spent
    }

    #[inline]
    pub fn left(&self) -> u64 {
        self.limit.saturating_sub(self.spent)
    }

    #[inline]
    pub fn is_stopped(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }

    /// Whether the steps are used up or the flag is raised.
    #[inline]
    pub fn is_over(&self) -> bool {
        self.spent >= self.limit || self.is_stopped()
    }

    pub fn stop_flag(&self) -> &'a AtomicBool {
        self.stop
    }
}
