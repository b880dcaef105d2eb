//! Wilson's fundamental construction: fill the blocks and the groups of a framework with designs.
//!
//! Each point of the framework becomes `weight` points, and some `extra` points are added. Each
//! group, with the extra points, carries a design. With weight 1 so does each block. With weight
//! k−1 a block carries a design with λ = 1 less one point, whose blocks through that point are the
//! framework's points. If all these designs are resolvable, each such point yields λ rounds.

use bibd_common::{Block, Question};

use super::frameworks::{Framework, candidates, frame, names_ending_with, weighted};
use crate::arithmetic::{divisors, exactly};
use crate::step::{Blocks, Step, Workshop, block, like, plain, renamed, vkl};

/// The most fillings offered for one weight, number of extra points and index.
const MOST_OFFERS: usize = 24;
/// Frameworks of a greater index are large designs themselves, and no help.
const GREATEST_INDEX: usize = 12;

#[derive(Clone, Copy)]
struct Filling {
    question: Question,
    weight: usize,
    extra: usize,
    index: usize,
}

pub fn fillings(question: Question) -> Vec<Step> {
    let (v, k, lambda) = vkl(question.params);
    let mut steps = Vec::new();
    for (weight, extra) in [(1, 0), (1, 1), (k - 1, 1), (1, k)] {
        let Some(points) = exactly(v - extra, weight).filter(|_| k > 2) else { continue };
        for index in divisors(lambda).into_iter().take_while(|&index| index <= GREATEST_INDEX) {
            let filling = Filling { question, weight, extra, index };
            if filling.is_sound() {
                let frameworks = candidates(points, index, |size| filling.on_block(size).is_some());
                steps.extend(
                    frameworks.into_iter().filter_map(|f| filling.step(f)).take(MOST_OFFERS),
                );
            }
        }
    }
    steps
}

impl Filling {
    fn is_sound(self) -> bool {
        let Self { question, weight, extra, index } = self;
        let lambda = question.params.lambda();
        // The designs on the groups can share k extra points only as one block.
        (extra <= 1 || lambda == 1)
            && (!question.resolvable || (weight > 1 && index == 1))
            && (!question.simple || weight == 1 || index == lambda)
    }

    fn on_block(self, size: usize) -> Option<Question> {
        let (_, k, lambda) = vkl(self.question.params);
        match self.weight {
            1 => like(self.question, size, k, lambda / self.index),
            weight => like(self.question, weight * size + 1, k, 1),
        }
    }

    /// The number of points of the design on a group.
    fn group_points(self, size: usize) -> usize {
        self.weight * size + self.extra
    }

    fn step(self, framework: Framework) -> Option<Step> {
        let (v, k, lambda) = vkl(self.question.params);
        // These only put a design on each block of another, which has a rule of its own.
        let is_whole = matches!(
            (framework, self.weight, self.extra),
            (Framework::Design(_), 1, _) | (Framework::Punctured(_), 1, 1)
        );
        let (block_sizes, mut group_sizes) = framework.sizes();
        group_sizes.retain(|&size| self.group_points(size) > 1);
        let is_admissible = |&size: &usize| plain(self.group_points(size), k, lambda).is_some();
        if is_whole || !group_sizes.iter().all(is_admissible) {
            return None;
        }
        let on_blocks = block_sizes.iter().map(|&size| self.on_block(size));
        let on_groups =
            group_sizes.iter().map(|&g| like(self.question, self.group_points(g), k, lambda));
        let mut needs: Vec<Question> = on_blocks.chain(on_groups).collect::<Option<_>>()?;
        if needs.iter().any(|need| need.params.v() >= v) {
            return None;
        }
        let how = self.how(framework, block_sizes.len(), group_sizes.len());
        let simple = self.question.simple;
        needs.extend(framework.needs().into_iter().map(|need| Question { simple, ..need }));
        let step = Step::using(needs, how, move |parts, workshop| {
            let (on_blocks, rest) = parts.split_at(block_sizes.len());
            let (on_groups, given) = rest.split_at(group_sizes.len());
            let (blocks, groups) =
                framework.build((v - self.extra) / self.weight, given, workshop)?;
            let blocks = Ingredients { sets: blocks, sizes: &block_sizes, designs: on_blocks };
            let groups = Ingredients { sets: groups, sizes: &group_sizes, designs: on_groups };
            match self.weight {
                1 => self.fill(blocks, groups, workshop),
                _ => self.fill_weighted(blocks, groups, workshop),
            }
        });
        Some(step.simple_if(self.index == 1))
    }

    fn how(self, framework: Framework, on_blocks: usize, on_groups: usize) -> String {
        let mut how = vec!["@"; on_blocks].join(" or ") + " on the blocks";
        if on_groups > 0 {
            how += &format!(", and {} on the groups,", vec!["@"; on_groups].join(" or "));
        }
        how += &format!(" of {}", framework.how());
        match (self.weight, self.extra) {
            (1, 0) => how,
            (1, 1) => how + ", with one more point",
            (1, extra) => format!("{how}, with {extra} more points"),
            (weight, _) => format!("{how}, with weight {weight} and one more point"),
        }
    }

    /// The points that stand for a set of the framework's points, and then the extra points.
    fn expanded(self, set: &Block) -> Block {
        let v = self.question.params.v();
        [weighted(set, self.weight), block(v - self.extra..v)].concat()
    }

    fn fill(self, blocks: Ingredients, groups: Ingredients, shop: &mut Workshop) -> Option<Blocks> {
        let on_blocks = blocks
            .each()
            .flat_map(|(set, at)| blocks.designs[at].iter().map(move |block| renamed(block, set)));
        let mut all = shop.gather(on_blocks)?;
        let shares_block = self.extra > 1;
        for (count, (group, at)) in groups.each().enumerate() {
            let (design, mut names) = (groups.designs[at], self.expanded(group));
            if shares_block {
                names = renamed(&names_ending_with(names.len(), &design[0]), &names);
            }
            let kept = design.iter().skip(usize::from(shares_block && count > 0));
            all.extend(shop.gather(kept.map(|block| renamed(block, &names)))?);
        }
        Some(all)
    }

    fn fill_weighted(
        self,
        blocks: Ingredients,
        groups: Ingredients,
        workshop: &mut Workshop,
    ) -> Option<Blocks> {
        let (_, k, lambda) = vkl(self.question.params);
        let mut rounds = vec![Vec::new(); self.question.params.r()];
        let frames: Vec<Vec<Blocks>> = blocks.designs.iter().map(|d| frame(d, k)).collect();
        for (set, at) in blocks.each() {
            let names = self.expanded(set);
            for (&point, class) in set.iter().zip(&frames[at]) {
                for round in &mut rounds[point as usize * lambda..][..lambda / self.index] {
                    round.extend(workshop.gather(class.iter().map(|b| renamed(b, &names)))?);
                }
            }
        }
        for (group, at) in groups.each() {
            let (design, names) = (groups.designs[at], self.expanded(group));
            let round_size = design.len().div_ceil(group.len() * lambda);
            for (index, part) in design.chunks(round_size).enumerate() {
                let round = &mut rounds[group[index / lambda] as usize * lambda + index % lambda];
                round.extend(workshop.gather(part.iter().map(|block| renamed(block, &names)))?);
            }
        }
        workshop.gather(rounds.into_iter().flatten())
    }
}

/// The blocks or the groups of a framework, and a design for each of their sizes.
struct Ingredients<'a> {
    sets: Blocks,
    sizes: &'a [usize],
    designs: &'a [&'a Blocks],
}

impl Ingredients<'_> {
    /// The sets that carry a design, each with the position of that design.
    fn each(&self) -> impl Iterator<Item = (&Block, usize)> {
        let position = |set: &Block| self.sizes.iter().position(|&size| size == set.len());
        self.sets.iter().filter_map(move |set| Some((set, position(set)?)))
    }
}
