//! Candidate lists: all the rows that fit a prefix, listed once and filtered after each choice.

use bibd_common::{Bits, Budget};

use crate::native::{Next, Rows, Solver};
use crate::prefix::{Fixed, Prefix};
use crate::shape::{Shape, Sieve};

/// The most memory for one list, in words.
const MAX_LIST_WORDS: usize = 1 << 20;

/// The steps that it takes to filter this many rows.
#[inline(always)]
pub fn sifting_steps(rows: usize) -> u64 {
    3 + rows as u64 / 12
}

pub struct Candidates<S: Shape> {
    /// In descending order.
    pub rows: Vec<S::Bits>,
    /// The positions yet to be tried as the next row.
    untried: std::ops::Range<usize>,
    fixed: Fixed<S::Bits>,
}

/// What the columns will be like once a row is added.
pub struct Outlook<B> {
    sieve: Sieve<B>,
    open: usize,
    room: usize,
    rows_left: usize,
}

impl<B: Bits> Outlook<B> {
    /// The row must not be the last of the matrix.
    #[inline(always)]
    pub fn after<S: Shape<Bits = B>>(prefix: &Prefix<S>, row: &B) -> Self {
        let full = prefix.top().full.or(&prefix.top().nearly_full.and(row));
        let open = prefix.all.without(&full).first().expect("fewer than v rows leave room");
        Self {
            open,
            room: prefix.room(open) - usize::from(row.has(open)),
            rows_left: prefix.params().v() - prefix.depth() - 1,
            sieve: Sieve { row: row.clone(), lambda: prefix.params().lambda(), full },
        }
    }
}

impl<S: Shape> Candidates<S> {
    pub fn new(prefix: &Prefix<S>) -> Self {
        let fixed = Fixed { ones: prefix.none(), zeros: prefix.none() };
        Self { rows: Vec::new(), untried: 0..0, fixed }
    }

    /// Lists the rows from scratch. False if the budget or the memory does not suffice.
    #[inline(always)]
    pub fn build(
        &mut self,
        prefix: &Prefix<S>,
        solver: &mut Solver<S>,
        budget: &mut Budget,
    ) -> bool {
        self.rows.clear();
        solver.start(prefix, &Fixed { ones: prefix.none(), zeros: prefix.none() }, Rows::Later);
        budget.spend(10);
        while self.rows.len() * prefix.all.words().len() < MAX_LIST_WORDS && !budget.is_over() {
            match solver.next(prefix, Rows::Later, None, budget) {
                Next::Row(row) => self.rows.push(row),
                Next::Exhausted => return true,
                Next::Paused => {}
            }
        }
        false
    }

    /// The rows below the one last tried.
    #[inline(always)]
    pub fn tail(&self) -> &[S::Bits] {
        &self.rows[self.untried.start..]
    }

    pub fn tail_below(&self, row: &S::Bits) -> &[S::Bits] {
        &self.rows[self.rows.partition_point(|other| other >= row)..]
    }

    /// Keeps those of `rows` that fit the new row too. False, with the list unfinished, if they
    /// are too few to complete the matrix: a design needs different rows to fill every column.
    #[inline(always)]
    pub fn filter(
        &mut self,
        rows: &[S::Bits],
        outlook: &Outlook<S::Bits>,
        prefix: &Prefix<S>,
        budget: &mut Budget,
    ) -> bool {
        // The rows through the open column come first, and are too few more often than not.
        let mut open = prefix.none();
        open.insert(outlook.open);
        let (head, rest) = rows.split_at(rows.partition_point(|row| *row >= open));
        self.rows.clear();
        S::sift(head, &outlook.sieve, &mut self.rows);
        budget.spend(sifting_steps(head.len()));
        if self.rows.len() < outlook.room {
            return false;
        }
        S::sift(rest, &outlook.sieve, &mut self.rows);
        budget.spend(sifting_steps(rest.len()));
        self.can_fill(outlook, prefix)
    }

    /// After the new row is pushed, drops the rows that would make two blocks share too much.
    #[inline(always)]
    pub fn keep_blocks_apart(
        &mut self,
        outlook: &Outlook<S::Bits>,
        prefix: &Prefix<S>,
        budget: &mut Budget,
    ) -> bool {
        let (Some(meets), 2..) = (&prefix.meets, outlook.sieve.lambda) else { return true };
        budget.spend(1 + (self.rows.len() * outlook.sieve.lambda) as u64 / 8);
        let mut kept = 0;
        for index in 0..self.rows.len() {
            let row = self.rows[index].clone();
            // Only pairs of columns within the new row have changed.
            let (mut shared, mut clashes) = (row.and(&outlook.sieve.row), false);
            while let Some(column) = shared.pop_last() {
                clashes |= shared.intersects(meets.apart(column));
            }
            self.rows[kept] = row;
            kept += usize::from(!clashes);
        }
        self.rows.truncate(kept);
        self.can_fill(outlook, prefix)
    }

    #[inline(always)]
    fn can_fill(&self, outlook: &Outlook<S::Bits>, prefix: &Prefix<S>) -> bool {
        if self.rows.len() < outlook.rows_left {
            return false;
        }
        let mut covered = outlook.sieve.full.clone();
        for row in &self.rows {
            covered = covered.or(row);
        }
        covered == prefix.all
    }

    /// Starts on the next rows that the fixed columns allow.
    #[inline(always)]
    pub fn start(&mut self, prefix: &Prefix<S>, fixed: &Fixed<S::Bits>) {
        let open = prefix.open_column();
        let through_open = self.rows.partition_point(|row| row.has(open));
        // A row needs enough others below it to fill the open column.
        self.untried = 0..(through_open + 1).saturating_sub(prefix.room(open));
        self.fixed =
            Fixed { ones: fixed.ones.or(&prefix.leading_ones()), zeros: fixed.zeros.clone() };
    }

    #[inline(always)]
    fn is_next(&self, row: &S::Bits, prefix: &Prefix<S>) -> bool {
        self.fixed.allows(row) & prefix.is_packed(row)
    }

    #[inline(always)]
    pub fn next(&mut self, prefix: &Prefix<S>, budget: &mut Budget) -> Option<S::Bits> {
        let start = self.untried.start;
        let mut found = None;
        while let Some(index) = self.untried.next() {
            if self.is_next(&self.rows[index], prefix) {
                found = Some(self.rows[index].clone());
                break;
            }
        }
        budget.spend(1 + (self.untried.start - start) as u64 / 8);
        found
    }

    /// F and R for the untried rows. Each is below the row x last tried, so it first differs
    /// from x at a one u: F and R copy x left of u, and R holds u.
    pub fn remainder(&self, prefix: &Prefix<S>) -> Vec<Fixed<S::Bits>> {
        let Some(last) = self.untried.start.checked_sub(1).map(|index| &self.rows[index]) else {
            return vec![self.fixed.clone()];
        };
        let untried = self.untried.clone().map(|index| &self.rows[index]);
        let mut columns: Vec<usize> = untried
            .filter(|row| self.is_next(row, prefix))
            .filter_map(|row| last.without(row).first())
            .collect();
        columns.dedup();
        let part = |u| {
            let mut zeros = prefix.all.without(last).before(u).or(&self.fixed.zeros);
            zeros.insert(u);
            Fixed { ones: last.before(u).or(&self.fixed.ones), zeros }
        };
        columns.into_iter().map(part).collect()
    }
}
