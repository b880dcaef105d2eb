//! The first rows of a matrix, and the rules that each row of a canonical design obeys.
//! The rules have the numbers that docs/proofs.md gives them.

use crate::claim::Matrix;
use crate::row::Row;

/// The state of the columns after some number of rows.
#[derive(Clone, Copy)]
struct Layer<const WORDS: usize> {
    /// The first column of each cell, which is a run of columns that are equal so far.
    starts: Row<WORDS>,
    /// The columns with fewer than k ones.
    unfilled: Row<WORDS>,
}

pub struct Prefix<const WORDS: usize> {
    pub matrix: Matrix,
    pub rows: Vec<Row<WORDS>>,
    /// For each column, the rows that hold it, and how many more must.
    pub columns: Vec<Row<WORDS>>,
    pub room: Vec<usize>,
    top: Layer<WORDS>,
    earlier: Vec<Layer<WORDS>>,
}

impl<const WORDS: usize> Prefix<WORDS> {
    pub fn new(matrix: Matrix) -> Self {
        Self {
            matrix,
            rows: Vec::new(),
            columns: vec![Row::EMPTY; matrix.b],
            room: vec![matrix.k; matrix.b],
            top: Layer { starts: Row::only(0), unfilled: Row::before(matrix.b) },
            earlier: Vec::new(),
        }
    }

    /// Makes these rows the prefix. False if one of them breaks a rule.
    pub fn move_to(&mut self, rows: &[Row<WORDS>]) -> bool {
        let shared = self.rows.iter().zip(rows).take_while(|(old, new)| old == new).count();
        while self.rows.len() > shared {
            self.pop();
        }
        for &row in &rows[shared..] {
            if !self.allows(row) {
                return false;
            }
            self.push(row);
        }
        true
    }

    /// The row must hold no full column.
    pub fn push(&mut self, row: Row<WORDS>) {
        self.earlier.push(self.top);
        self.top.starts = self.top.starts | (row.shifted() - row);
        for column in row.members() {
            self.columns[column] = self.columns[column] | Row::only(self.rows.len());
            self.room[column] -= 1;
        }
        self.top.unfilled = self.top.unfilled - row.filter(|column| self.room[column] == 0);
        self.rows.push(row);
    }

    pub fn pop(&mut self) {
        let Some((row, layer)) = self.rows.pop().zip(self.earlier.pop()) else { return };
        self.top = layer;
        for column in row.members() {
            self.columns[column] = self.columns[column] - Row::only(self.rows.len());
            self.room[column] += 1;
        }
    }

    /// Whether the row can come next.
    pub fn allows(&self, row: Row<WORDS>) -> bool {
        let Matrix { r, lambda, .. } = self.matrix;
        row.len() == r
            && self.rows.iter().all(|&other| (row & other).len() == lambda)
            && self.unfilled().covers(row)
            && self.is_low_enough(row)
            && self.is_packed(row)
            && self.open_column().is_some_and(|column| row.has(column))
            && row.covers(self.urgent())
            && self.keeps_apart(row)
            && row.members().all(|column| row.covers(self.owed(column)))
    }

    /// Rule 2: the columns that a further row may hold.
    pub fn unfilled(&self) -> Row<WORDS> {
        self.top.unfilled
    }

    /// Rule 3: rows descend.
    pub fn is_low_enough(&self, row: Row<WORDS>) -> bool {
        self.rows.last().is_none_or(|&last| row <= last)
    }

    /// Rule 4: the row's ones stand at the left of each cell.
    pub fn is_packed(&self, row: Row<WORDS>) -> bool {
        (row.shifted() | self.top.starts).covers(row)
    }

    /// This column and those after it in its cell. A packed row that lacks it lacks them all.
    pub fn rest_of_cell(&self, column: usize) -> Row<WORDS> {
        let end = (self.top.starts - Row::before(column + 1)).first().unwrap_or(self.matrix.b);
        Row::before(end) - Row::before(column)
    }

    /// Rule 5: the next row holds the first column that is not full.
    pub fn open_column(&self) -> Option<usize> {
        self.unfilled().first()
    }

    /// Rule 6: the columns that need every remaining row.
    pub fn urgent(&self) -> Row<WORDS> {
        let rows_left = self.matrix.v - self.rows.len();
        self.unfilled().filter(|column| self.room[column] >= rows_left)
    }

    /// Rule 7: those of the other columns in `among` that share with this one all that they may.
    pub fn apart(&self, column: usize, among: Row<WORDS>) -> Row<WORDS> {
        if self.matrix.k - self.room[column] < self.matrix.most {
            return Row::EMPTY;
        }
        (among - Row::only(column)).filter(|other| self.shared(column, other) >= self.matrix.most)
    }

    /// Whether a further row may hold all of these columns, by rule 7.
    pub fn keeps_apart(&self, columns: Row<WORDS>) -> bool {
        columns.members().all(|it| self.apart(it, columns & Row::before(it)).is_empty())
    }

    /// Rule 8: the columns that need every further row of this one, to share enough with it.
    pub fn owed(&self, column: usize) -> Row<WORDS> {
        let Some(due) = self.matrix.least.checked_sub(self.room[column]) else { return Row::EMPTY };
        Row::before(self.matrix.b).filter(|other| self.shared(column, other) <= due)
    }

    fn shared(&self, one: usize, other: usize) -> usize {
        (self.columns[one] & self.columns[other]).len()
    }
}
