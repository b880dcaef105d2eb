//! The rows chosen so far, seen by row and by column, and the rules that a next row must obey.

use std::sync::Arc;

use bibd_common::{Bits, Params, Question, Row, Subtree};

use crate::meets::Meets;
use crate::shape::{Lanes, Shape};

/// The paper's F and R: columns where a row must have ones, and where it must have zeros.
#[derive(Clone, Debug)]
pub struct Fixed<B> {
    pub ones: B,
    pub zeros: B,
}

impl<B: Bits> Fixed<B> {
    #[inline(always)]
    pub fn allows(&self, row: &B) -> bool {
        row.covers(&self.ones) & !row.intersects(&self.zeros)
    }
}

#[derive(Clone)]
pub struct Column<B> {
    /// The rows with a one here, and the lane of the row sum.
    pub members: B,
    pub sum: usize,
}

/// What holds of the columns after some number of rows.
#[derive(Clone)]
pub struct Layer<B> {
    /// The first column of each cell. A cell is a run of columns that are equal so far.
    pub starts: B,
    pub full: B,
    /// The columns with room for exactly one more row.
    pub nearly_full: B,
    /// Differs for each row that is ever pushed, so that caches can tell when they are stale.
    pub stamp: u64,
}

pub struct Prefix<S: Shape> {
    pub question: Question,
    /// The room that a set of columns or of lanes needs.
    pub width: usize,
    pub all: S::Bits,
    depth: usize,
    /// The set that each lane's equation sums over: the rows, and in lane v all the columns.
    pub equations: Vec<S::Bits>,
    pub columns: Vec<Column<S::Bits>>,
    /// Each column's members again, as a vector of zeros and ones.
    pub lanes: Vec<S::Lanes>,
    pub layers: Vec<Layer<S::Bits>>,
    pub meets: Option<Meets<S::Bits>>,
    pushes: u64,
}

impl<S: Shape> Prefix<S> {
    pub fn new(question: Question) -> Self {
        let (v, b) = (question.params.v(), question.params.b());
        let width = b.max(v + 1);
        let (none, all) = (S::Bits::zeros(width), S::Bits::of(width, 0..b));
        let mut lanes = S::Lanes::zeros(v + 1);
        lanes.set(v, 1);
        let starts = S::Bits::of(width, [0]);
        Self {
            question,
            width,
            depth: 0,
            equations: vec![all.clone(); v + 1],
            columns: vec![Column { members: S::Bits::of(width, [v]), sum: 0 }; b],
            lanes: vec![lanes; b],
            layers: vec![Layer { starts, full: none.clone(), nearly_full: none, stamp: 0 }; v + 1],
            meets: Meets::new(question.params, width),
            pushes: 0,
            all,
        }
    }

    #[inline(always)]
    pub fn params(&self) -> Params {
        self.question.params
    }

    #[inline(always)]
    pub fn depth(&self) -> usize {
        self.depth
    }

    #[inline(always)]
    pub fn rows(&self) -> &[S::Bits] {
        &self.equations[..self.depth]
    }

    #[inline(always)]
    pub fn top(&self) -> &Layer<S::Bits> {
        &self.layers[self.depth]
    }

    #[inline(always)]
    pub fn none(&self) -> S::Bits {
        S::Bits::zeros(self.width)
    }

    /// How many more ones the column needs.
    #[inline(always)]
    pub fn room(&self, column: usize) -> usize {
        self.params().k() - self.columns[column].sum
    }

    /// The columns of `among` that lie in this column's cell, from it on.
    #[inline(always)]
    pub fn rest_of_cell(&self, column: usize, among: &S::Bits) -> S::Bits {
        let end = self.top().starts.onward(column + 1).first().unwrap_or(self.width);
        among.onward(column).before(end)
    }

    /// The cells, from the left.
    pub fn cells(&self) -> Vec<S::Bits> {
        let starts = self.top().starts.ascending();
        starts.into_iter().map(|start| self.rest_of_cell(start, &self.all)).collect()
    }

    /// Whether the row's ones stand at the left of each cell. Columns within a cell can be
    /// swapped freely, and this order makes the matrix greatest.
    #[inline(always)]
    pub fn is_packed(&self, row: &S::Bits) -> bool {
        row.shifted().or(&self.top().starts).covers(row)
    }

    /// The columns that every remaining row must hold, or they would stay short.
    #[inline(always)]
    pub fn urgent(&self) -> S::Bits {
        let (rows_left, mut urgent) = (self.params().v() - self.depth, self.none());
        if rows_left <= self.params().k() {
            for column in self.all.without(&self.top().full).descending() {
                if self.room(column) >= rows_left {
                    urgent.insert(column);
                }
            }
        }
        urgent
    }

    /// The first column that is not full. As rows descend, the next row must hold it: no row
    /// after that one could.
    #[inline(always)]
    pub fn open_column(&self) -> usize {
        self.all.without(&self.top().full).first().expect("fewer than v rows leave room")
    }

    /// The open column, and those that a row through it must also hold.
    #[inline(always)]
    pub fn leading_ones(&self) -> S::Bits {
        let open = self.open_column();
        let owed =
            self.meets.as_ref().and_then(|meets| meets.owed(open, self.room(open), &self.all));
        let mut ones = owed.unwrap_or_else(|| self.none());
        ones.insert(open);
        ones
    }

    /// Whether a packed row that solves the equations also leaves the blocks different, where
    /// that is asked, and their intersections within bounds.
    #[inline(always)]
    pub fn admits(&self, row: &S::Bits) -> bool {
        let top = self.top();
        if self.question.simple && !top.starts.covers(&row.and(&top.nearly_full)) {
            return false;
        }
        let Some(meets) = &self.meets else { return true };
        let mut is_allowed = true;
        for column in row.descending() {
            is_allowed &= meets.allows(row, column, self.room(column), &self.all);
        }
        is_allowed
    }

    /// Appends a packed row that [`Prefix::admits`].
    #[inline(always)]
    pub fn push(&mut self, row: &S::Bits) {
        let (depth, k) = (self.depth, self.params().k());
        let top = self.top();
        let mut next = Layer {
            starts: top.starts.or(&row.shifted().without(row).and(&self.all)),
            full: top.full.or(&top.nearly_full.and(row)),
            nearly_full: top.nearly_full.without(row),
            stamp: self.pushes + 1,
        };
        for index in row.descending() {
            let column = &mut self.columns[index];
            column.members.insert(depth);
            column.sum += 1;
            let word = if next.full.words().len() == 1 { 0 } else { index / 64 };
            next.nearly_full.words_mut()[word] |=
                u64::from(column.sum + 1 == k) << (63 - index % 64);
            self.lanes[index].set(depth, 1);
            if let Some(meets) = &mut self.meets {
                meets.add(row, index);
            }
        }
        self.equations[depth] = row.clone();
        self.layers[depth + 1] = next;
        self.depth += 1;
        self.pushes += 1;
    }

    #[inline(always)]
    pub fn pop(&mut self) {
        self.depth -= 1;
        let row = self.equations[self.depth].clone();
        for index in row.descending() {
            let column = &mut self.columns[index];
            column.members.remove(self.depth);
            column.sum -= 1;
            self.lanes[index].set(self.depth, 0);
            if let Some(meets) = &mut self.meets {
                meets.take_back(&row, index, column.sum);
            }
        }
    }

    #[inline(always)]
    pub fn truncate(&mut self, depth: usize) {
        while self.depth > depth {
            self.pop();
        }
    }

    pub fn import(&self, row: &Row) -> S::Bits {
        row.convert(self.width)
    }

    pub fn export(&self, bits: &S::Bits) -> Row {
        bits.convert(self.params().b())
    }

    fn exported_rows(&self) -> Arc<[Row]> {
        self.rows().iter().map(|row| self.export(row)).collect()
    }

    /// Everything below these rows.
    pub fn subtree(&self) -> Subtree {
        Subtree::below(self.exported_rows(), self.params())
    }

    /// One subtree below these rows for each choice of F and R.
    pub fn subtrees(&self, parts: &[Fixed<S::Bits>]) -> Vec<Subtree> {
        let rows = self.exported_rows();
        let subtree = |part: &Fixed<S::Bits>| Subtree {
            rows: rows.clone(),
            forced: self.export(&part.ones),
            refused: self.export(&part.zeros),
        };
        parts.iter().map(subtree).collect()
    }
}
