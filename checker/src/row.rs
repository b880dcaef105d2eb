//! A row of the matrix, or any other set of columns or of rows.

use std::ops::{BitAnd, BitOr, Sub};

/// Column 0 is the top bit of the first word, so the derived order is the lexicographic one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Row<const WORDS: usize>([u64; WORDS]);

impl<const WORDS: usize> Row<WORDS> {
    pub const EMPTY: Self = Self([0; WORDS]);

    /// The columns left of `end`.
    pub fn before(end: usize) -> Self {
        Self(std::array::from_fn(|word| match end.saturating_sub(64 * word) {
            ones @ ..64 => !(u64::MAX >> ones),
            _ => u64::MAX,
        }))
    }

    pub fn only(column: usize) -> Self {
        Self(std::array::from_fn(|word| u64::from(word == column / 64) << (63 - column % 64)))
    }

    /// Takes exactly the digits that `width` columns need, with zeros past the last column.
    pub fn from_hex(digits: &str, width: usize) -> Option<Self> {
        if digits.len() != width.div_ceil(4) {
            return None;
        }
        let mut row = Self::EMPTY;
        for (place, digit) in digits.chars().enumerate() {
            row.0[place / 16] |= u64::from(digit.to_digit(16)?) << (60 - place % 16 * 4);
        }
        Self::before(width).covers(row).then_some(row)
    }

    pub fn to_hex(self, width: usize) -> String {
        self.0.map(|word| format!("{word:016x}")).concat()[..width.div_ceil(4)].to_owned()
    }

    pub fn len(self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn is_empty(self) -> bool {
        self == Self::EMPTY
    }

    pub fn has(self, column: usize) -> bool {
        !(self & Self::only(column)).is_empty()
    }

    pub fn covers(self, other: Self) -> bool {
        (other - self).is_empty()
    }

    pub fn first(self) -> Option<usize> {
        let word = self.0.iter().position(|&word| word != 0)?;
        Some(64 * word + self.0[word].leading_zeros() as usize)
    }

    /// The members, from the right.
    pub fn members(mut self) -> impl Iterator<Item = usize> {
        std::iter::from_fn(move || {
            let word = self.0.iter().rposition(|&word| word != 0)?;
            let column = 64 * word + 63 - self.0[word].trailing_zeros() as usize;
            self.0[word] &= self.0[word] - 1;
            Some(column)
        })
    }

    /// Each member moved one column to the right.
    pub fn shifted(self) -> Self {
        let carry = |word: usize| word.checked_sub(1).map_or(0, |left| self.0[left] << 63);
        Self(std::array::from_fn(|word| self.0[word] >> 1 | carry(word)))
    }

    pub fn filter(self, is_wanted: impl Fn(usize) -> bool) -> Self {
        self.members().filter(|&it| is_wanted(it)).fold(Self::EMPTY, |set, it| set | Self::only(it))
    }

    fn combine(self, other: Self, operation: impl Fn(u64, u64) -> u64) -> Self {
        Self(std::array::from_fn(|word| operation(self.0[word], other.0[word])))
    }
}

impl<const WORDS: usize> BitAnd for Row<WORDS> {
    type Output = Self;
    fn bitand(self, other: Self) -> Self {
        self.combine(other, |x, y| x & y)
    }
}

impl<const WORDS: usize> BitOr for Row<WORDS> {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        self.combine(other, |x, y| x | y)
    }
}

impl<const WORDS: usize> Sub for Row<WORDS> {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self.combine(other, |x, y| x & !y)
    }
}
