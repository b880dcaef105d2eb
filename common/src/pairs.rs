//! Counts the blocks through each pair of points.

use crate::Block;

/// Calls `visit(p, q, n)` for all points p < q below `v`, where n blocks hold both.
///
/// No block may repeat a point or hold one that is `v` or more.
pub fn for_each_pair(v: usize, blocks: &[Block], visit: impl FnMut(usize, usize, usize)) {
    let list_cost: usize = blocks.iter().map(|block| block.len() * block.len()).sum();
    if v * v * blocks.len().div_ceil(64) < list_cost {
        by_bitsets(v, blocks, visit);
    } else {
        by_lists(v, blocks, visit);
    }
}

fn by_lists(v: usize, blocks: &[Block], mut visit: impl FnMut(usize, usize, usize)) {
    let mut through = vec![Vec::new(); v];
    for (index, block) in blocks.iter().enumerate() {
        for &point in block {
            through[point as usize].push(index as u32);
        }
    }
    let mut counts = vec![0; v];
    for (p, indices) in through.iter().enumerate() {
        counts.fill(0);
        for &q in indices.iter().flat_map(|&index| &blocks[index as usize]) {
            counts[q as usize] += 1;
        }
        for (q, &count) in counts.iter().enumerate().skip(p + 1) {
            visit(p, q, count);
        }
    }
}

fn by_bitsets(v: usize, blocks: &[Block], mut visit: impl FnMut(usize, usize, usize)) {
    let mut rows = vec![vec![0u64; blocks.len().div_ceil(64)]; v];
    for (index, block) in blocks.iter().enumerate() {
        for &point in block {
            rows[point as usize][index / 64] |= 1 << (index % 64);
        }
    }
    for p in 0..v {
        for q in p + 1..v {
            let shared = rows[p].iter().zip(&rows[q]).map(|(x, y)| (x & y).count_ones() as usize);
            visit(p, q, shared.sum());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_ways_count_alike() {
        let blocks: Vec<Block> =
            (0..150u32).map(|i| (0..9).filter(|p| ((i * 37) >> p) & 1 == 1).collect()).collect();
        let (mut lists, mut bitsets) = (Vec::new(), Vec::new());
        by_lists(9, &blocks, |p, q, n| lists.push((p, q, n)));
        by_bitsets(9, &blocks, |p, q, n| bitsets.push((p, q, n)));
        assert_eq!(lists.len(), 36);
        assert_eq!(lists, bitsets);
    }
}
