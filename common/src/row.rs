//! Rows of an incidence matrix, as bitsets whose order is the lexicographic one.

use std::fmt::Debug;

/// A set of small numbers. Number 0 is the highest bit of the first word, so comparing words
/// compares rows from the left.
///
/// The search is compiled for several fixed widths and for [`Row`], which has any width.
pub trait Bits: Clone + Ord + Debug {
    /// The empty set, with room for the numbers below `width`.
    fn zeros(width: usize) -> Self;
    fn words(&self) -> &[u64];
    fn words_mut(&mut self) -> &mut [u64];

    #[inline(always)]
    fn has(&self, index: usize) -> bool {
        self.words()[word_of(self, index)] & bit(index) != 0
    }

    #[inline(always)]
    fn insert(&mut self, index: usize) {
        let word = word_of(self, index);
        self.words_mut()[word] |= bit(index);
    }

    #[inline(always)]
    fn remove(&mut self, index: usize) {
        let word = word_of(self, index);
        self.words_mut()[word] &= !bit(index);
    }

    #[inline(always)]
    fn is_empty(&self) -> bool {
        self.words().iter().all(|&word| word == 0)
    }

    #[inline(always)]
    fn count(&self) -> usize {
        self.meet(self)
    }

    /// The inner product.
    #[inline(always)]
    fn meet(&self, other: &Self) -> usize {
        self.words().iter().zip(other.words()).map(|(x, y)| (x & y).count_ones() as usize).sum()
    }

    #[inline(always)]
    fn intersects(&self, other: &Self) -> bool {
        self.words().iter().zip(other.words()).any(|(x, y)| x & y != 0)
    }

    #[inline(always)]
    fn covers(&self, other: &Self) -> bool {
        self.words().iter().zip(other.words()).all(|(x, y)| y & !x == 0)
    }

    #[inline(always)]
    fn combine(&self, other: &Self, op: impl Fn(u64, u64) -> u64) -> Self {
        let mut result = self.clone();
        for (x, &y) in result.words_mut().iter_mut().zip(other.words()) {
            *x = op(*x, y);
        }
        result
    }

    #[inline(always)]
    fn and(&self, other: &Self) -> Self {
        self.combine(other, |x, y| x & y)
    }

    #[inline(always)]
    fn or(&self, other: &Self) -> Self {
        self.combine(other, |x, y| x | y)
    }

    #[inline(always)]
    fn without(&self, other: &Self) -> Self {
        self.combine(other, |x, y| x & !y)
    }

    /// The members that are less than `end`.
    #[inline(always)]
    fn before(&self, end: usize) -> Self {
        let mut result = self.clone();
        for (index, word) in result.words_mut().iter_mut().enumerate() {
            let kept = end.saturating_sub(64 * index).min(64) as u32;
            *word &= !u64::MAX.unbounded_shr(kept);
        }
        result
    }

    /// The members that are at least `start`.
    #[inline(always)]
    fn onward(&self, start: usize) -> Self {
        self.without(&self.before(start))
    }

    /// Each member plus one.
    #[inline(always)]
    fn shifted(&self) -> Self {
        let (mut result, mut carry) = (self.clone(), 0);
        for word in result.words_mut() {
            (*word, carry) = (*word >> 1 | carry, *word << 63);
        }
        result
    }

    #[inline(always)]
    fn first(&self) -> Option<usize> {
        let (index, word) = self.words().iter().enumerate().find(|(_, word)| **word != 0)?;
        Some(64 * index + word.leading_zeros() as usize)
    }

    #[inline(always)]
    fn pop_last(&mut self) -> Option<usize> {
        let (index, word) =
            self.words_mut().iter_mut().enumerate().rfind(|(_, word)| **word != 0)?;
        let last = 64 * index + (63 ^ word.trailing_zeros() as usize);
        *word &= *word - 1;
        Some(last)
    }

    /// The members from the greatest down, which is the faster direction.
    #[inline(always)]
    fn descending(&self) -> Descending<Self> {
        Descending(self.clone())
    }

    fn ascending(&self) -> Vec<usize> {
        let mut members: Vec<_> = self.descending().collect();
        members.reverse();
        members
    }

    fn of(width: usize, members: impl IntoIterator<Item = usize>) -> Self {
        let mut result = Self::zeros(width);
        members.into_iter().for_each(|index| result.insert(index));
        result
    }

    /// The same members in another type, which must have room for them.
    fn convert<Other: Bits>(&self, width: usize) -> Other {
        let mut result = Other::zeros(width);
        result.words_mut().iter_mut().zip(self.words()).for_each(|(to, from)| *to = *from);
        result
    }
}

#[inline(always)]
fn bit(index: usize) -> u64 {
    1 << 63 >> (index % 64)
}

/// Spelling out the one-word case spares the hot loops a bounds check.
#[inline(always)]
fn word_of(bits: &impl Bits, index: usize) -> usize {
    if bits.words().len() == 1 { 0 } else { index / 64 }
}

pub struct Descending<B>(B);

impl<B: Bits> Iterator for Descending<B> {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        self.0.pop_last()
    }
}

impl<const WORDS: usize> Bits for [u64; WORDS] {
    #[inline(always)]
    fn zeros(_: usize) -> Self {
        [0; WORDS]
    }

    #[inline(always)]
    fn words(&self) -> &[u64] {
        self
    }

    #[inline(always)]
    fn words_mut(&mut self) -> &mut [u64] {
        self
    }
}

/// A set of columns, of any width.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Row(Box<[u64]>);

impl Bits for Row {
    fn zeros(width: usize) -> Self {
        Self(vec![0; width.div_ceil(64)].into())
    }

    #[inline]
    fn words(&self) -> &[u64] {
        &self.0
    }

    #[inline]
    fn words_mut(&mut self) -> &mut [u64] {
        &mut self.0
    }
}

impl Row {
    /// Eight columns a byte, the first in the highest bit.
    pub fn bytes(&self, width: usize) -> impl Iterator<Item = u8> {
        self.0.iter().flat_map(|word| word.to_be_bytes()).take(width.div_ceil(8))
    }

    /// The inverse of [`Row::bytes`], if the length is right and no bit lies past the width.
    pub fn from_bytes(bytes: &[u8], width: usize) -> Option<Self> {
        if bytes.len() != width.div_ceil(8) {
            return None;
        }
        let mut row = Self::zeros(width);
        for (index, &byte) in bytes.iter().enumerate() {
            row.0[index / 8] |= u64::from(byte) << (56 - index % 8 * 8);
        }
        row.onward(width).is_empty().then_some(row)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn operations_cross_word_boundaries() {
        let row = Row::of(130, [0, 63, 64, 128]);
        assert_eq!(row.shifted().ascending(), [1, 64, 65, 129]);
        assert_eq!(row.before(64).ascending(), [0, 63]);
        assert_eq!(row.onward(64).first(), Some(64));
        assert!(row > Row::of(130, [0, 64, 65, 66]));
        let bytes: Vec<u8> = row.bytes(130).collect();
        assert_eq!(Row::from_bytes(&bytes, 130), Some(row));
        assert_eq!(Row::from_bytes(&[1], 7), None);
    }
}
