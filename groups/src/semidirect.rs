//! An abelian group A, extended by a cyclic group that acts on it through a multiplier.

use bibd_common::{Budget, gcd};
use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::Random;
use crate::group::Group;
use crate::permutation::{self, Permutation};

/// A direct product of cyclic groups. An element is a number with one digit for each factor.
pub struct Abelian {
    factors: Vec<usize>,
    /// Each element with its digits spaced out, so that two can be added without a carry.
    spaced: Vec<u32>,
    /// The element that each such sum stands for.
    reduced: Vec<u32>,
}

impl Abelian {
    /// A random abelian group of this order.
    pub fn random(order: usize, random: &mut Random, budget: &mut Budget) -> Self {
        const MAX_RANK: usize = 8;
        let splitting = *[0.0, 0.5, 1.0, 1.0].choose(random).expect("not empty");
        // Invariant factors: each divides the one before it.
        let mut factors = vec![1; MAX_RANK];
        for prime in primes_of(order) {
            let (mut powers, mut rest) = (vec![prime], order / prime);
            while rest.is_multiple_of(prime) {
                rest /= prime;
                if powers.len() < MAX_RANK && random.random_bool(splitting) {
                    powers.push(1);
                }
                *powers.last_mut().expect("not empty") *= prime;
            }
            powers.sort_unstable_by(|a, b| b.cmp(a));
            factors.iter_mut().zip(powers).for_each(|(factor, power)| *factor *= power);
        }
        factors.retain(|&factor| factor > 1);
        let (mut spaced, mut reduced) = (vec![0], vec![0]);
        for &factor in &factors {
            let (unit, wide_unit, factor) =
                (spaced.len() as u32, reduced.len() as u32, factor as u32);
            let extend = |low: &[u32], digits: u32, value: &dyn Fn(u32) -> u32| -> Vec<u32> {
                (0..digits).map(value).flat_map(|high| low.iter().map(move |x| x + high)).collect()
            };
            spaced = extend(&spaced, factor, &|digit| digit * wide_unit);
            reduced = extend(&reduced, 2 * factor - 1, &|digit| digit % factor * unit);
        }
        budget.spend((100 + order + reduced.len()) as u64);
        Self { factors, spaced, reduced }
    }

    pub fn order(&self) -> usize {
        self.spaced.len()
    }

    pub fn rank(&self) -> usize {
        self.factors.len()
    }

    #[inline]
    fn sum(&self, a: u32, b: u32) -> u32 {
        self.reduced[(self.spaced[a as usize] + self.spaced[b as usize]) as usize]
    }

    /// The generator of each factor.
    fn units(&self) -> impl Iterator<Item = usize> {
        self.factors.iter().scan(1, |unit, factor| Some(std::mem::replace(unit, *unit * factor)))
    }

    /// A random automorphism; now and then one that multiplies every element by the same number.
    pub fn automorphism(&self, random: &mut Random, budget: &mut Budget) -> Permutation {
        let is_scalar = random.random_ratio(1, 5);
        loop {
            let scalar = random.random_range(0..self.order());
            let mut images = vec![0];
            for (&factor, own_unit) in self.factors.iter().zip(self.units()) {
                // The image of a generator is any element whose order divides the generator's.
                let digits = self.factors.iter().zip(self.units()).map(|(&other, unit)| {
                    let shared = gcd(factor, other);
                    random.random_range(0..shared) * (other / shared) * unit
                });
                let image = if is_scalar { scalar % factor * own_unit } else { digits.sum() };
                for earlier in 0..own_unit * (factor - 1) {
                    images.push(self.sum(images[earlier], image as u32));
                }
            }
            budget.spend(20 + self.order() as u64);
            if !images[1..].contains(&0) {
                return images;
            }
        }
    }
}

/// The primes that divide n, in ascending order.
pub fn primes_of(mut n: usize) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let divisor = (2..).take_while(|d| d * d <= n).find(|&d| n.is_multiple_of(d));
        let prime = divisor.or((n > 1).then_some(n))?;
        while n.is_multiple_of(prime) {
            n /= prime;
        }
        Some(prime)
    })
}

pub fn is_prime(n: usize) -> bool {
    primes_of(n).next() == Some(n)
}

/// A ⋊ Z_t. The element a + i·|A| maps x to a + αⁱ(x), for the multiplier α.
pub struct Semidirect {
    base: Abelian,
    /// The powers of the multiplier, one after another.
    powers: Vec<u32>,
    /// The a and the i·|A| of each element.
    parts: Vec<(u32, u32)>,
}

impl Semidirect {
    /// The order of the multiplier must divide t.
    pub fn new(base: Abelian, multiplier: &[u32], t: usize) -> Self {
        let n = base.order();
        let mut powers = permutation::identity(n);
        for earlier in 0..n * (t - 1) {
            powers.push(multiplier[powers[earlier] as usize]);
        }
        let parts = (0..t).flat_map(|i| (0..n as u32).map(move |a| (a, (i * n) as u32))).collect();
        Self { base, powers, parts }
    }

    pub fn base_order(&self) -> usize {
        self.base.order()
    }

    pub fn name(&self) -> String {
        let n = self.base.order();
        let factors: Vec<String> = self.base.factors.iter().map(|n| format!("Z{n}")).collect();
        let (base, t) = (factors.join(" × "), self.order() / n);
        if t == 1 {
            base
        } else if self.powers[..n] == self.powers[n..2 * n] {
            format!("{base} × Z{t}")
        } else if factors.len() == 1 {
            format!("{base} ⋊ Z{t}")
        } else {
            format!("({base}) ⋊ Z{t}")
        }
    }
}

impl Group for Semidirect {
    fn order(&self) -> usize {
        self.parts.len()
    }

    #[inline]
    fn product(&self, g: u32, h: u32) -> u32 {
        let ((a, i), (b, j)) = (self.parts[g as usize], self.parts[h as usize]);
        let turn = (i + j).min((i + j).wrapping_sub(self.parts.len() as u32));
        self.base.sum(a, self.powers[(i + b) as usize]) + turn
    }

    fn generators(&self) -> Vec<u32> {
        let multiplier = Some(self.base.order()).filter(|&n| n < self.order());
        self.base.units().chain(multiplier).map(|g| g as u32).collect()
    }

    fn product_cost(&self) -> u64 {
        1
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;

    #[test]
    fn automorphisms_respect_sums() {
        let (random, budget) = (&mut Random::seed_from_u64(1), &mut Budget::of(0));
        for order in 2..50 {
            let group = Abelian::random(order, random, budget);
            let alpha = group.automorphism(random, budget);
            assert!(permutation::is_permutation(&alpha, order));
            for (a, b) in (0..order).flat_map(|a| (0..order).map(move |b| (a, b))) {
                let sum = group.sum(a as u32, b as u32);
                assert_eq!(alpha[sum as usize], group.sum(alpha[a], alpha[b]));
            }
        }
    }
}
