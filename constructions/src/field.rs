//! Finite fields. An element is a number below q, whose digits in base p are its coefficients.

use crate::arithmetic::{is_prime_power, least_prime};

pub struct Field {
    characteristic: usize,
    /// The powers of a primitive element, twice over so that sums of logarithms need no reducing.
    powers: Vec<usize>,
    logarithms: Vec<usize>,
    /// x + 1 for each x.
    successors: Vec<usize>,
}

impl Field {
    pub fn new(q: usize) -> Self {
        assert!(is_prime_power(q), "no field has {q} elements");
        let p = least_prime(q);
        let powers = (1..q).find_map(|tail| powers_of_primitive_root(p, q, tail));
        let powers = powers.expect("every degree has a primitive polynomial");
        let mut logarithms = vec![0; q];
        for (exponent, &power) in powers.iter().enumerate() {
            logarithms[power] = exponent;
        }
        let successors = (0..q).map(|x| x - x % p + (x + 1) % p).collect();
        Self { characteristic: p, powers: powers.repeat(2), logarithms, successors }
    }

    pub fn order(&self) -> usize {
        self.logarithms.len()
    }

    /// A power of the primitive element.
    pub fn exp(&self, exponent: usize) -> usize {
        self.powers[exponent % (self.order() - 1)]
    }

    /// The exponent of a non-zero element.
    pub fn log(&self, x: usize) -> usize {
        debug_assert_ne!(x, 0);
        self.logarithms[x]
    }

    pub fn add(&self, x: usize, y: usize) -> usize {
        if self.characteristic == 2 || x == 0 {
            return x ^ y;
        }
        self.mul(x, self.successors[self.div(y, x)])
    }

    pub fn sub(&self, x: usize, y: usize) -> usize {
        self.add(x, self.mul(self.characteristic - 1, y))
    }

    pub fn mul(&self, x: usize, y: usize) -> usize {
        if x == 0 || y == 0 { 0 } else { self.powers[self.log(x) + self.log(y)] }
    }

    pub fn div(&self, x: usize, y: usize) -> usize {
        self.mul(x, self.powers[self.order() - 1 - self.log(y)])
    }

    pub fn pow(&self, x: usize, exponent: usize) -> usize {
        if x == 0 { 0 } else { self.exp(self.log(x) * exponent) }
    }

    /// In a field of odd order: 1 for a non-zero square, −1 for a non-square, and 0 for 0.
    pub fn character(&self, x: usize) -> i8 {
        if x == 0 { 0 } else { 1 - 2 * (self.log(x) % 2) as i8 }
    }

    /// The sum of two vectors, whose coordinates are their digits in base q.
    pub fn add_vectors(&self, x: usize, y: usize) -> usize {
        if self.characteristic == 2 {
            return x ^ y;
        }
        digitwise(self.order(), x, y, |a, b| self.add(a, b))
    }

    pub fn scale_vector(&self, scalar: usize, x: usize) -> usize {
        digitwise(self.order(), x, 0, |a, _| self.mul(scalar, a))
    }
}

/// Combines the digits of x and y; `combine(0, 0)` must be 0.
fn digitwise(base: usize, x: usize, y: usize, combine: impl Fn(usize, usize) -> usize) -> usize {
    let (base, mut x, mut y) = (base as u32, x as u32, y as u32);
    let (mut result, mut place) = (0, 1);
    while x != 0 || y != 0 {
        result += place * combine((x % base) as usize, (y % base) as usize);
        (x, y, place) = (x / base, y / base, place * base as usize);
    }
    result
}

/// The powers of X where X^n equals the polynomial `tail`, if they are all q − 1 non-zero elements.
fn powers_of_primitive_root(p: usize, q: usize, tail: usize) -> Option<Vec<usize>> {
    if tail.is_multiple_of(p) {
        return None;
    }
    let times_root = |&x: &usize| {
        let (overflow, shifted) = (x * p / q, x * p % q);
        Some(digitwise(p, shifted, tail, |a, b| (a + overflow * b) % p)).filter(|&next| next != 1)
    };
    let powers: Vec<usize> = std::iter::successors(Some(1), times_root).collect();
    (powers.len() == q - 1).then_some(powers)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn multiplication_distributes_and_operations_invert() {
        for q in (2..33).filter(|&q| is_prime_power(q)) {
            let f = Field::new(q);
            for (x, y, z) in (0..q * q * q).map(|n| (n % q, n / q % q, n / q / q)) {
                assert_eq!(f.mul(x, f.add(y, z)), f.add(f.mul(x, y), f.mul(x, z)));
                assert_eq!(f.sub(f.add(x, y), y), x);
                assert!(y == 0 || f.div(f.mul(x, y), y) == x);
            }
        }
    }
}
