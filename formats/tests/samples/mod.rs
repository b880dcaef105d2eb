//! Small designs, computed, for the tests to write and read.

use bibd_common::{Block, Design, Params};
use bibd_formats::{DesignWriter, Format};

/// Names that mean something to one format or another.
#[rustfmt::skip]
pub const AWKWARD_NAMES: [&str; 40] = [
    "=1+1", "+x", "-1", "@home", "'=quoted", "a,b", "a;b", "a|b", "two words", "say \"hi\"", "\"",
    "it's", "#3", "# round 2", "<b>&amp;</b>", "]]>", "--", "50%", "$x_1^2$", "back\\slash\\",
    "{[(", "[[1]]", "rec(", "Époisses", "茶", "0", "1", "1.0", "007", "block", "treatment",
    "design", "Round 1", "v = 3", "(7,3,1)", "\\end{tabular}", "~", "TRUE", "----------", "1:",
];

/// Every k-subset of v points, `copies` times.
pub fn complete(v: usize, k: usize, copies: usize) -> Design {
    let subsets = (0u32..1 << v).filter(|set| set.count_ones() as usize == k);
    let blocks: Vec<Block> =
        subsets.map(|set| (0..v as u32).filter(|point| set >> point & 1 == 1).collect()).collect();
    let lambda = copies * blocks.len() * k * (k - 1) / (v * (v - 1));
    Design::new(Params::new(v, k, lambda).unwrap(), vec![blocks; copies].concat()).unwrap()
}

/// The translates of the squares modulo a prime that is 3 modulo 4.
pub fn paley(p: u32) -> Design {
    let block = |shift| (1..=p / 2).map(|x| (x * x + shift) % p).collect();
    let params = Params::new(p as usize, p as usize / 2, p as usize / 4).unwrap();
    Design::new(params, (0..p).map(block).collect()).unwrap()
}

/// The affine plane of a prime order, with its parallel classes as rounds.
pub fn affine_plane(p: u32) -> Design {
    let line = |slope: u32, shift: u32| -> Block {
        let point = |x| if slope == p { shift * p + x } else { x * p + (slope * x + shift) % p };
        (0..p).map(point).collect()
    };
    let rounds = (0..=p).map(|slope| (0..p).map(|shift| line(slope, shift)).collect());
    let params = Params::new((p * p) as usize, p as usize, 1).unwrap();
    Design::from_rounds(params, rounds.collect()).unwrap()
}

/// A design and the names of its points.
pub type Named = (Design, Option<Vec<String>>);

pub fn write(format: Format, designs: &[Named], comment: Option<&str>) -> Vec<u8> {
    let mut writer = DesignWriter::new(format, Vec::new());
    for (design, names) in designs {
        writer.write(design, names.as_deref(), comment).unwrap();
    }
    writer.finish().unwrap()
}
