//! Theorems that exclude a design, each with a sentence that can be followed by hand.

use crate::{Params, Question};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Theorem {
    Counting,
    Fisher,
    Bose,
    BruckRyserChowla,
    HallConnor,
}

impl Theorem {
    /// The name in the JSON field `by`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Counting => "counting",
            Self::Fisher => "fisher",
            Self::Bose => "bose",
            Self::BruckRyserChowla => "bruck-ryser-chowla",
            Self::HallConnor => "hall-connor",
        }
    }
}

/// A theorem, and how it excludes a design.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Obstruction {
    pub theorem: Theorem,
    pub reason: String,
}

impl Theorem {
    fn because(self, reason: String) -> Option<Obstruction> {
        Some(Obstruction { theorem: self, reason })
    }
}

/// The inequalities and divisions that leave no tree to search. Every method applies them.
pub fn arithmetic(question: &Question) -> Option<Obstruction> {
    let p = question.params;
    let (v, b, r, k) = (p.v(), p.b(), p.r(), p.k());
    if k < v && b < v {
        return Theorem::Fisher.because(format!("Fisher's inequality b ≥ v fails, as {b} < {v}"));
    }
    if question.resolvable && v % k != 0 {
        return Theorem::Counting
            .because(format!("a round needs k to divide v, and {k} does not divide {v}"));
    }
    if question.resolvable && k < v && b < v + r - 1 {
        return Theorem::Bose
            .because(format!("Bose's inequality b ≥ v+r-1 fails, as {b} < {}", v + r - 1));
    }
    match subsets_below(v, k, b) {
        Some(subsets) if question.simple => Theorem::Counting.because(format!(
            "{b} different blocks are needed, and {v} points have only {subsets} subsets of size {k}"
        )),
        _ => None,
    }
}

/// Every theorem: [`arithmetic`], then Bruck–Ryser–Chowla and Hall–Connor.
pub fn all(question: &Question) -> Option<Obstruction> {
    let params = question.params;
    arithmetic(question)
        .or_else(|| bruck_ryser_chowla(params))
        .or_else(|| hall_connor(params))
        .or_else(|| {
            let complement = params.complement()?;
            let Obstruction { theorem, reason } = hall_connor(complement)?;
            theorem.because(format!("its complement would be a {complement} design; {reason}"))
        })
}

/// The number of k-subsets of v points, if it is less than `bound`.
fn subsets_below(v: usize, k: usize, bound: usize) -> Option<usize> {
    let below = |subsets: usize| (subsets < bound).then_some(subsets);
    (0..k.min(v - k)).try_fold(below(1)?, |subsets, i| below(subsets * (v - i) / (i + 1)))
}

fn bruck_ryser_chowla(p: Params) -> Option<Obstruction> {
    if !p.is_symmetric() || p.k() == p.v() {
        return None;
    }
    Theorem::BruckRyserChowla.because(symmetric_obstacle(p.v(), p.k(), p.lambda())?)
}

/// A design with r = k+λ and λ ≤ 2 is the residual of a symmetric one. For λ = 1 this is the
/// completion of an affine plane to a projective one.
fn hall_connor(p: Params) -> Option<Obstruction> {
    if p.r() != p.k() + p.lambda() || p.lambda() > 2 {
        return None;
    }
    let (v, k, lambda) = (p.v() + p.r(), p.r(), p.lambda());
    let obstacle = symmetric_obstacle(v, k, lambda)?;
    Theorem::HallConnor.because(format!(
        "as r = k+λ and λ ≤ 2, by Hall–Connor it would be the residual of a symmetric design with \
         (v,k,λ) = ({v},{k},{lambda}); for that design, {obstacle}"
    ))
}

/// Why Bruck–Ryser–Chowla excludes a symmetric (v,k,λ) design with k < v, if it does.
fn symmetric_obstacle(v: usize, k: usize, lambda: usize) -> Option<String> {
    let order = (k - lambda) as i64;
    if v.is_multiple_of(2) {
        return (square_free(order) != 1).then(|| {
            format!("v is even, so by Bruck–Ryser–Chowla k-λ must be a square, and {order} is not")
        });
    }
    let (sign, symbol) = if v % 4 == 1 { (1, '+') } else { (-1, '-') };
    // Square factors can be absorbed in y and z.
    let (a, b) = (square_free(order), sign * square_free(lambda as i64));
    // The equation has real solutions, so by Hilbert reciprocity the odd primes decide it.
    let (residue, prime) = odd_primes_of(a * b.abs()).find_map(|prime| {
        let residue = match (a % prime == 0, b % prime == 0) {
            (true, true) => -(a / prime) * (b / prime),
            (true, false) => b,
            _ => a,
        };
        let is_square = (0..prime).any(|x| (x * x - residue) % prime == 0);
        (!is_square).then_some((residue, prime))
    })?;
    Some(format!(
        "v is odd, so by Bruck–Ryser–Chowla x² = {order}y² {symbol} {lambda}z² must have a solution \
         in integers that are not all 0; the least one would make {residue} a square modulo \
         {prime}, and it is not"
    ))
}

fn square_free(mut n: i64) -> i64 {
    for root in 2..=n.isqrt() {
        while n % (root * root) == 0 {
            n /= root * root;
        }
    }
    n
}

fn odd_primes_of(mut n: i64) -> impl Iterator<Item = i64> {
    let mut factor = 1;
    std::iter::from_fn(move || {
        factor = (factor + 1..=n).find(|divisor| n % divisor == 0)?;
        while n % factor == 0 {
            n /= factor;
        }
        Some(factor)
    })
    .filter(|&prime| prime != 2)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn excluded_by(v: usize, k: usize, lambda: usize, flags: &str) -> Option<&'static str> {
        let params = Params::new(v, k, lambda).unwrap();
        let (simple, resolvable) = (flags.contains('s'), flags.contains('r'));
        all(&Question { params, simple, resolvable }).map(|found| found.theorem.name())
    }

    #[test]
    fn each_theorem_excludes_its_textbook_case() {
        assert_eq!(excluded_by(16, 6, 1, ""), Some("fisher"));
        assert_eq!(excluded_by(22, 7, 2, ""), Some("bruck-ryser-chowla"));
        assert_eq!(excluded_by(43, 7, 1, ""), Some("bruck-ryser-chowla"));
        assert_eq!(excluded_by(15, 5, 2, ""), Some("hall-connor"));
        assert_eq!(excluded_by(15, 10, 9, ""), Some("hall-connor"));
        assert_eq!(excluded_by(7, 3, 1, "r"), Some("counting"));
        assert_eq!(excluded_by(6, 3, 2, "r"), None);
        assert_eq!(excluded_by(21, 7, 3, "r"), None);
        assert_eq!(excluded_by(36, 18, 17, "r"), None);
        assert_eq!(excluded_by(45, 9, 2, "r"), None);
        assert_eq!(excluded_by(36, 6, 1, "r"), Some("hall-connor"));
        assert_eq!(excluded_by(7, 3, 5, "s"), None);
        assert_eq!(excluded_by(7, 3, 6, "s"), Some("counting"));
    }

    #[test]
    fn complete_blocks_and_open_cases_are_not_excluded() {
        assert_eq!(excluded_by(5, 5, 1, "sr"), None);
        assert_eq!(excluded_by(6, 6, 6, "r"), None);
        assert_eq!(excluded_by(5, 5, 2, "s"), Some("counting"));
        assert_eq!(excluded_by(111, 11, 1, ""), None);
        assert_eq!(excluded_by(22, 8, 4, ""), None);
    }

    #[test]
    fn the_odd_case_agrees_with_a_search_for_solutions() {
        for (v, k) in (5..200).step_by(2).flat_map(|v| (3..v).map(move |k| (v, k))) {
            if k * (k - 1) % (v - 1) != 0 {
                continue;
            }
            let lambda = k * (k - 1) / (v - 1);
            let (a, b) = ((k - lambda) as i64, lambda as i64 * if v % 4 == 1 { 1 } else { -1 });
            let is_solvable =
                (0..60).flat_map(|y| (0..60).map(move |z| (y, z))).skip(1).any(|(y, z)| {
                    let square: i64 = a * y * y + b * z * z;
                    square >= 0 && square.isqrt().pow(2) == square
                });
            assert_eq!(symmetric_obstacle(v, k, lambda).is_none(), is_solvable, "{v} {k}");
        }
    }

    #[test]
    fn ninety_nine_sets_with_r_up_to_41_are_excluded() {
        let sets = (3..=41).flat_map(|k| {
            (1..41).flat_map(move |lambda| {
                (2 * k..1700).filter_map(move |v| Params::new(v, k, lambda))
            })
        });
        let sets: Vec<_> = sets.filter(|p| p.r() <= 41 && p.b() >= p.v()).collect();
        assert_eq!(sets.len(), 1196);
        assert_eq!(sets.iter().filter(|&&p| all(&p.into()).is_some()).count(), 99);
    }
}
