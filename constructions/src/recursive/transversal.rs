//! Transversal designs: k groups of m points, and m² blocks that cover each pair across groups once.

use bibd_common::Block;

use crate::arithmetic::prime_power_factors;
use crate::field::Field;

/// MacNeish's product of the designs that the fields give.
pub struct Transversal {
    fields: Vec<Field>,
}

impl Transversal {
    pub fn exists(k: usize, m: usize) -> bool {
        m >= 2 && prime_power_factors(m).all(|q| k <= q + 1)
    }

    pub fn is_resolvable(k: usize, m: usize) -> bool {
        Self::exists(k + 1, m)
    }

    pub fn new(m: usize) -> Self {
        Self { fields: prime_power_factors(m).map(Field::new).collect() }
    }

    /// The block with this slope and intercept, where point x of `groups` stands for the m points
    /// from x·m on. If the design is resolvable, the blocks of one slope are a round.
    pub fn line(&self, groups: &[u32], slope: usize, intercept: usize) -> Block {
        let point = |(column, &group): (usize, &u32)| {
            let (mut slope, mut intercept, mut point) = (slope, intercept, group as usize);
            for field in &self.fields {
                let q = field.order();
                let (a, c) = (slope % q, intercept % q);
                point =
                    point * q + if column == q { a } else { field.add(field.mul(a, column), c) };
                (slope, intercept) = (slope / q, intercept / q);
            }
            point as u32
        };
        groups.iter().enumerate().map(point).collect()
    }

    pub fn lines(&self, groups: &[u32]) -> impl Iterator<Item = Block> {
        let m: usize = self.fields.iter().map(Field::order).product();
        (0..m * m).map(move |n| self.line(groups, n / m, n % m))
    }
}
