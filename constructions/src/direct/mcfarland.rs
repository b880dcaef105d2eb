//! Difference sets in GF(q)^n × Z_m that put a different hyperplane on each level.

use bibd_common::Question;

use super::geometry::subspaces;
use crate::arithmetic::{divisors, geometric_sum, is_prime_power, logarithm};
use crate::field::Field;
use crate::step::{Blocks, Step, Workshop, block, vkl};

/// One level more than there are hyperplanes stays empty.
pub fn mcfarland(question: Question) -> Option<Step> {
    let (v, k, _) = vkl(question.params);
    question.params.is_symmetric().then_some(())?;
    let (q, n) = divisors(k).into_iter().filter(|&q| is_prime_power(q)).find_map(|q| {
        let fits = |&n: &u32| {
            let hyperplanes = geometric_sum(q, n);
            (v, k) == (q.pow(n) * (hyperplanes + 1), q.pow(n - 1) * hyperplanes)
        };
        Some((q, (2..=v.ilog(q)).find(fits)?))
    })?;
    let how = format!("McFarland's difference set in GF({q})^{n} × Z{}", v / q.pow(n));
    Some(Step::direct(how, move |workshop| {
        let field = Field::new(q);
        let levels = subspaces(&field, n, n - 1).chain([Vec::new()]).collect();
        develop(&field, q.pow(n), levels, workshop)
    }))
}

/// Over GF(3) no level stays empty if one hyperplane gives way to its complement.
pub fn spence(question: Question) -> Option<Step> {
    let (v, k, _) = vkl(question.params);
    let size = (2 * v).isqrt() + 1;
    let n = logarithm(size, 3).filter(|&n| n >= 2 && question.params.is_symmetric())?;
    (v == size * (size - 1) / 2 && k == size * (size + 1) / 6).then(|| {
        let how = format!("Spence's difference set in GF(3)^{n} × Z{}", v / size);
        Step::direct(how, move |workshop| {
            let field = Field::new(3);
            let mut levels: Vec<_> = subspaces(&field, n, n - 1).collect();
            levels[0] = (0..size).filter(|x| !levels[0].contains(x)).collect();
            develop(&field, size, levels, workshop)
        })
    })
}

fn develop(
    field: &Field,
    size: usize,
    levels: Vec<Vec<usize>>,
    workshop: &mut Workshop,
) -> Option<Blocks> {
    let m = levels.len();
    workshop.gather((0..size * m).map(|shift| {
        block(levels.iter().enumerate().flat_map(|(level, vectors)| {
            let start = (level + shift / size) % m * size;
            vectors.iter().map(move |&x| start + field.add_vectors(x, shift % size))
        }))
    }))
}
