//! Randomises a design for the field.

use bibd_common::Design;
use bibd_formats::Plot;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;

/// Shuffles the treatments, the rounds, the blocks within each round and the plots within each block.
pub fn randomise<'a>(design: &Design, names: &'a [String], seed: u64) -> Vec<Plot<'a>> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut names: Vec<&str> = names.iter().map(String::as_str).collect();
    names.shuffle(&mut rng);
    let all_blocks = || vec![(0..design.blocks().len() as u32).collect()];
    let mut rounds = design.rounds().map_or_else(all_blocks, <[_]>::to_vec);
    rounds.shuffle(&mut rng);
    let mut plots = Vec::new();
    for (index, mut positions) in rounds.into_iter().enumerate() {
        positions.shuffle(&mut rng);
        let round = design.rounds().map(|_| index + 1);
        for position in positions {
            let mut points = design.blocks()[position as usize].clone();
            points.shuffle(&mut rng);
            let block = plots.len() / points.len() + 1;
            for point in points {
                plots.push(Plot {
                    plot: plots.len() + 1,
                    block,
                    treatment: names[point as usize],
                    round,
                });
            }
        }
    }
    plots
}
