//! Subspaces of projective and affine spaces. A vector's coordinates are its digits in base q.

use bibd_common::{Block, Question};

use crate::arithmetic::{divisors, exactly, geometric_sum, is_prime_power, logarithm, subsets};
use crate::field::Field;
use crate::step::{Step, block, vkl};

pub fn projective(question: Question) -> Option<Step> {
    let (v, k, lambda) = vkl(question.params);
    let (q, n, d) = field_orders(k - 1).find_map(|q| {
        let (n, d) = (logarithm(v * (q - 1) + 1, q)?, logarithm(k * (q - 1) + 1, q)?);
        (subspace_count(q, n - 2, d - 2)? == lambda).then_some((q, n, d))
    })?;
    let how = format!("the {} of PG({},{q})", flats(d - 1, n - 1), n - 1);
    let step = Step::direct(how, move |workshop| {
        let field = Field::new(q);
        workshop.gather(echelon_bases(q, n, d).map(|basis| projective_points(&field, &basis)))
    });
    Some(step.simple())
}

/// The cosets of each subspace form a round.
pub fn affine(question: Question) -> Option<Step> {
    let (v, k, lambda) = vkl(question.params);
    let (q, n, d) = field_orders(k).find_map(|q| {
        let (n, d) = (logarithm(v, q)?, logarithm(k, q)?);
        (subspace_count(q, n - 1, d - 1)? == lambda).then_some((q, n, d))
    })?;
    let step = Step::direct(format!("the {} of AG({n},{q})", flats(d, n)), move |workshop| {
        let field = Field::new(q);
        workshop.gather(subspaces(&field, n, d).flat_map(|subspace| cosets(&field, v, &subspace)))
    });
    Some(step.simple())
}

/// The cosets of the multiples of one subspace of GF(v) over its subfield GF(q).
/// Multiplication is transitive on directions, so it spreads the pairs evenly.
pub fn singer_orbit(question: Question) -> Option<Step> {
    let (v, k, lambda) = vkl(question.params);
    let q = exactly(k - 1, lambda)? + 1;
    let (n, d) = (logarithm(v, q)?, logarithm(k, q).filter(|_| is_prime_power(q))?);
    let how = format!("a Singer orbit of {} of AG({n},{q})", flats(d, n));
    let step = Step::direct(how, move |workshop| {
        let (field, directions) = (&Field::new(v), geometric_sum(q, n));
        let scalars: Vec<_> = (0..q - 1).map(|i| field.exp(i * directions)).chain([0]).collect();
        let subspace = (0..d as usize).fold(vec![0], |span, i| {
            let steps = scalars.iter().map(|&scalar| field.mul(scalar, field.exp(i)));
            steps.flat_map(|step| span.iter().map(move |&x| field.add(x, step))).collect()
        });
        workshop.gather((0..directions).flat_map(|turn| {
            let turned: Vec<_> = subspace.iter().map(|&x| field.mul(x, field.exp(turn))).collect();
            cosets(field, v, &turned)
        }))
    });
    Some(step.simple())
}

/// The vectors of each d-dimensional subspace of GF(q)^n.
pub fn subspaces(field: &Field, n: u32, d: u32) -> impl Iterator<Item = Vec<usize>> {
    let bases = echelon_bases(field.order(), n, d);
    bases.map(|basis| basis.iter().fold(vec![0], |span, &row| widened(field, &span, row)))
}

/// The cosets of a subspace in a space of `size` vectors.
pub fn cosets(field: &Field, size: usize, subspace: &[usize]) -> Vec<Block> {
    let mut is_covered = vec![false; size];
    let mut cosets = Vec::new();
    for start in 0..size {
        if !is_covered[start] {
            let coset = block(subspace.iter().map(|&x| field.add_vectors(start, x)));
            coset.iter().for_each(|&point| is_covered[point as usize] = true);
            cosets.push(coset);
        }
    }
    cosets
}

fn field_orders(multiple: usize) -> impl Iterator<Item = usize> {
    divisors(multiple).into_iter().filter(|&q| is_prime_power(q))
}

fn flats(dimension: u32, ambient: u32) -> String {
    match dimension {
        1 => "lines".into(),
        2 => "planes".into(),
        _ if dimension + 1 == ambient => "hyperplanes".into(),
        _ => format!("{dimension}-flats"),
    }
}

/// The Gaussian binomial coefficient, if it can be computed in a machine word.
fn subspace_count(q: usize, n: u32, d: u32) -> Option<usize> {
    (0..d.min(n - d)).try_fold(1usize, |count, i| {
        Some(count.checked_mul(q.pow(n - i) - 1)? / (q.pow(i + 1) - 1))
    })
}

/// The reduced echelon basis of each subspace. Each row's highest digit is 1, and they ascend.
fn echelon_bases(q: usize, n: u32, d: u32) -> impl Iterator<Item = Vec<usize>> {
    subsets(n as usize, d as usize).flat_map(move |pivots| {
        let free_places = |(row, &pivot): (usize, &u32)| {
            (0..pivot).filter(|place| !pivots.contains(place)).map(move |place| (row, q.pow(place)))
        };
        let free: Vec<(usize, usize)> = pivots.iter().enumerate().flat_map(free_places).collect();
        (0..q.pow(free.len() as u32)).map(move |mut digits| {
            let mut basis: Vec<usize> = pivots.iter().map(|&pivot| q.pow(pivot)).collect();
            for &(row, place) in &free {
                basis[row] += digits % q * place;
                digits /= q;
            }
            basis
        })
    })
}

/// The span of a subspace and one more vector.
fn widened(field: &Field, span: &[usize], row: usize) -> Vec<usize> {
    let multiples = (0..field.order()).map(|scalar| field.scale_vector(scalar, row));
    multiples.flat_map(|step| span.iter().map(move |&x| field.add_vectors(step, x))).collect()
}

/// A point is a vector whose highest digit is 1, and points are numbered in ascending order.
fn projective_points(field: &Field, basis: &[usize]) -> Block {
    let q = field.order();
    let (mut span, mut points) = (vec![0], Vec::new());
    for (index, &row) in basis.iter().enumerate() {
        let pivot = row.ilog(q);
        let skipped = q.pow(pivot) - geometric_sum(q, pivot);
        points.extend(span.iter().map(|&x| (field.add_vectors(row, x) - skipped) as u32));
        if index + 1 < basis.len() {
            span = widened(field, &span, row);
        }
    }
    points
}
