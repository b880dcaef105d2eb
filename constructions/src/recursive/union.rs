//! Unions of designs with the same v and k.

use bibd_common::{Params, Question};

use super::disjoint;
use crate::arithmetic::divisors;
use crate::step::{Step, like, vkl};

/// In multiples of the least λ: up to here every split in two is tried. Past it, a union is many
/// copies of one design and a remainder up to here.
const SMALL: usize = 24;

pub fn sums(question: Question) -> Vec<Step> {
    let (v, k, lambda) = vkl(question.params);
    let unit = Params::least_lambda(v, k);
    let m = lambda / unit;
    let multiples = divisors(m).into_iter().filter(|&j| j < m).map(|j| vec![(j, m / j)]);
    let mixtures = (1..=m.min(SMALL) / 2).filter_map(|j| {
        let copies = if m <= SMALL { 1 } else { m / j - 1 };
        (j * 2 != m).then(|| vec![(j, copies), (m - copies * j, 1)])
    });
    let step = |terms: Vec<(usize, usize)>| {
        let needs = terms.iter().map(|&(j, _)| like(question, v, k, j * unit));
        Some(union(question, needs.collect::<Option<_>>()?, terms.iter().map(|t| t.1).collect()))
    };
    multiples.chain(mixtures).filter_map(step).collect()
}

fn union(question: Question, needs: Vec<Question>, copies: Vec<usize>) -> Step {
    let term = |&n: &usize| if n == 1 { "@".to_owned() } else { format!("{n} copies of @") };
    let mut how = copies.iter().map(term).collect::<Vec<_>>().join(" together with ");
    if question.simple {
        how += ", relabelled to share no block";
    }
    Step::using(needs, how, move |parts, workshop| {
        let terms = parts.iter().zip(&copies).flat_map(|(&part, &n)| std::iter::repeat_n(part, n));
        if question.simple {
            // The largest goes first, as it would be the hardest to fit around the others.
            disjoint::union(question.params.v(), terms.rev(), workshop)
        } else {
            workshop.gather(terms.flatten().cloned())
        }
    })
}
