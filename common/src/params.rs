//! Parameters, the counting equations that they satisfy, and the size limits.

use std::fmt;

use serde::{Deserialize, Serialize};

/// The greatest v.
pub const MAX_POINTS: u64 = 4096;
/// The greatest b·k.
pub const MAX_PLOTS: u64 = 10_000_000;

/// Parameters as a user gave them: nothing is checked yet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Numbers {
    pub v: u64,
    pub k: u64,
    pub lambda: u64,
    pub b: Option<u64>,
    pub r: Option<u64>,
}

/// Why some [`Numbers`] are not [`Params`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    /// They make no sense as a question, or are past the size limits.
    #[error("{0}")]
    Invalid(String),
    /// They fail a counting equation, so no design has them.
    #[error("{0}")]
    Counting(String),
}

/// Parameters within the size limits, with 2 ≤ k ≤ v, r(k−1) = λ(v−1) and bk = vr.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Params {
    v: usize,
    k: usize,
    lambda: usize,
    r: usize,
    b: usize,
}

/// Parameters, and what else is asked of a design.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Question {
    pub params: Params,
    /// No block is repeated.
    pub simple: bool,
    /// The blocks fall into rounds, each of which holds every point once.
    pub resolvable: bool,
}

impl From<Params> for Question {
    fn from(params: Params) -> Self {
        Self { params, simple: false, resolvable: false }
    }
}

impl Params {
    /// The parameters with this v, k and λ, if there are any within the limits.
    pub fn new(v: usize, k: usize, lambda: usize) -> Option<Self> {
        if k < 2 || k > v || lambda == 0 || v as u64 > MAX_POINTS || lambda as u64 > MAX_PLOTS {
            return None;
        }
        let r = exact_quotient(lambda as u64 * (v as u64 - 1), k as u64 - 1)?;
        let b = exact_quotient(v as u64 * r, k as u64)?;
        let (r, b) = (r as usize, b as usize);
        (v as u64 * r as u64 <= MAX_PLOTS).then_some(Self { v, k, lambda, r, b })
    }

    /// The least λ that the counting equations allow; they allow exactly its multiples.
    /// Needs 2 ≤ k ≤ v.
    pub fn least_lambda(v: usize, k: usize) -> usize {
        let for_r = (k - 1) / gcd(k - 1, v - 1);
        let for_b = k * (k - 1) / gcd(k * (k - 1), v * (v - 1));
        for_r / gcd(for_r, for_b) * for_b
    }

    #[inline]
    pub fn v(self) -> usize {
        self.v
    }

    #[inline]
    pub fn b(self) -> usize {
        self.b
    }

    #[inline]
    pub fn r(self) -> usize {
        self.r
    }

    #[inline]
    pub fn k(self) -> usize {
        self.k
    }

    #[inline]
    pub fn lambda(self) -> usize {
        self.lambda
    }

    pub fn is_symmetric(self) -> bool {
        self.v == self.b
    }

    /// The parameters of the design whose blocks are the complements of this one's.
    pub fn complement(self) -> Option<Self> {
        Self::new(self.v, self.v - self.k, self.b + self.lambda - 2 * self.r)
    }

    /// λv/(rk): the precision of a comparison, relative to complete blocks.
    pub fn efficiency(self) -> f64 {
        (self.lambda * self.v) as f64 / (self.r * self.k) as f64
    }
}

impl fmt::Display for Params {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({},{},{},{},{})", self.v, self.b, self.r, self.k, self.lambda)
    }
}

impl From<Params> for Numbers {
    fn from(p: Params) -> Self {
        let [v, b, r, k, lambda] = [p.v, p.b, p.r, p.k, p.lambda].map(|n| n as u64);
        Self { v, k, lambda, b: Some(b), r: Some(r) }
    }
}

impl fmt::Display for Numbers {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { v, k, lambda, .. } = self;
        match (self.b, self.r) {
            (Some(b), Some(r)) => write!(f, "({v},{b},{r},{k},{lambda})"),
            _ => write!(f, "({v},{k},{lambda})"),
        }
    }
}

impl Numbers {
    pub fn new(v: u64, k: u64, lambda: u64) -> Self {
        Self { v, k, lambda, b: None, r: None }
    }

    /// Checks the numbers against common sense, the size limits and the counting equations.
    pub fn admit(self) -> Result<Params, Refusal> {
        self.check_range().map_err(Refusal::Invalid)?;
        if let Some(equation) = self.failing_equation() {
            let nearest: Vec<_> = self.nearest().iter().map(Params::to_string).collect();
            let mut reason = equation;
            if !nearest.is_empty() {
                reason += &format!("; the nearest (v,b,r,k,λ) that pass: {}", nearest.join(", "));
            }
            return Err(Refusal::Counting(reason));
        }
        let params = Params::new(self.v as usize, self.k as usize, self.lambda as usize);
        Ok(params.expect("the range and the equations hold"))
    }

    fn check_range(self) -> Result<(), String> {
        let Self { v, k, lambda, b, r } = self;
        let named = [("v", Some(v)), ("b", b), ("r", r), ("k", Some(k)), ("lambda", Some(lambda))];
        if let Some((name, _)) = named.iter().find(|(_, value)| *value == Some(0)) {
            return Err(format!("{name} is 0, but must be positive"));
        }
        if k < 2 {
            return Err(format!("k is {k}, but a block needs at least 2 points"));
        }
        if k > v {
            return Err(format!("k is {k}, but a block cannot hold more than the v = {v} points"));
        }
        if v > MAX_POINTS {
            return Err(format!("v is {v}, past the limit of {MAX_POINTS} points"));
        }
        let implied = (u128::from(lambda) * u128::from(v * (v - 1))).div_ceil(u128::from(k - 1));
        let plots = implied
            .max(u128::from(b.unwrap_or(0)) * u128::from(k))
            .max(u128::from(r.unwrap_or(0)) * u128::from(v));
        if plots > u128::from(MAX_PLOTS) {
            return Err(format!("b·k = v·r would be {plots}, past the limit of {MAX_PLOTS}"));
        }
        Ok(())
    }

    fn failing_equation(self) -> Option<String> {
        let Self { v, k, lambda, .. } = self;
        let pairs = lambda * (v - 1);
        let r = match self.r {
            Some(r) if r * (k - 1) != pairs => {
                return Some(format!("r(k-1) = λ(v-1) fails, as {} ≠ {pairs}", r * (k - 1)));
            }
            _ if !pairs.is_multiple_of(k - 1) => {
                return Some(format!(
                    "r(k-1) = λ(v-1) fails, as r = {pairs}/{} is not whole",
                    k - 1
                ));
            }
            _ => pairs / (k - 1),
        };
        match self.b {
            Some(b) if b * k != v * r => Some(format!("bk = vr fails, as {} ≠ {}", b * k, v * r)),
            _ if !(v * r).is_multiple_of(k) => {
                Some(format!("bk = vr fails, as b = {}/{k} is not whole", v * r))
            }
            _ => None,
        }
    }

    /// The parameters that pass and differ least in λ alone, then in v alone.
    fn nearest(self) -> Vec<Params> {
        let (v, k, lambda) = (self.v as usize, self.k as usize, self.lambda as usize);
        if let Some(params) = Params::new(v, k, lambda) {
            return vec![params];
        }
        let least = Params::least_lambda(v, k);
        let with_points = |v| Params::new(v, k, lambda);
        [
            Params::new(v, k, lambda / least * least),
            Params::new(v, k, lambda.next_multiple_of(least)),
            (k + 1..v).rev().find_map(with_points),
            (v + 1..=MAX_POINTS as usize).find_map(with_points),
        ]
        .into_iter()
        .flatten()
        .collect()
    }
}

fn exact_quotient(dividend: u64, divisor: u64) -> Option<u64> {
    dividend.is_multiple_of(divisor).then(|| dividend / divisor)
}

/// The greatest common divisor.
pub fn gcd(a: usize, b: usize) -> usize {
    if b == 0 { a } else { gcd(b, a % b) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_admissible_lambdas_are_the_multiples_of_the_least() {
        for v in 2..30 {
            for k in 2..=v {
                let least = Params::least_lambda(v, k);
                for lambda in 1..60 {
                    assert_eq!(Params::new(v, k, lambda).is_some(), lambda % least == 0);
                }
            }
        }
    }

    #[test]
    fn a_failing_equation_is_named_with_the_nearest_that_pass() {
        let Err(Refusal::Counting(reason)) = Numbers::new(8, 3, 1).admit() else { panic!() };
        assert!(reason.contains("r = 7/2"), "{reason}");
        assert!(reason.ends_with("(8,56,21,3,6), (7,7,3,3,1), (9,12,4,3,1)"), "{reason}");
    }

    #[test]
    fn huge_numbers_are_refused_without_overflow() {
        let huge = Numbers { b: Some(u64::MAX), r: Some(u64::MAX), ..Numbers::new(7, 3, 1) };
        for numbers in [huge, Numbers::new(7, 3, u64::MAX), Numbers::new(u64::MAX, 3, 1)] {
            assert!(matches!(numbers.admit(), Err(Refusal::Invalid(_))));
        }
    }
}
