//! Says whether a reading is a design, and if not, what is off.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use bibd_common::{Block, Design, Params, Round, for_each_pair};

use crate::Reading;
use crate::batch::PARAMETERS;
use crate::write::joined;

/// How many problems of one kind are spelled out, and how many points of one block.
const SHOWN: usize = 12;

/// What [`Reading::check`] found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Report {
    pub v: usize,
    pub b: usize,
    /// Like k and λ, it is given only if it is constant.
    pub r: Option<usize>,
    pub k: Option<usize>,
    pub lambda: Option<usize>,
    /// No block is repeated.
    pub simple: bool,
    /// There is one exactly when there are no problems. It has the file's rounds, if any.
    pub design: Option<Design>,
    /// Sentences, in the file's own names for points and blocks.
    pub problems: Vec<String>,
}

impl Reading {
    /// Checks the blocks, the rounds, and the parameters that the file declares.
    pub fn check(&self) -> Report {
        let (v, b) = (self.point_count(), self.blocks.len());
        let mut check = Check { reading: self, problems: self.problems.clone() };
        let sets = check.sets();
        let k = check.block_sizes();
        let r = check.replications(&sets);
        let simple = is_simple(&sets);
        let design = k.zip(r).and_then(|(k, r)| {
            let params =
                Params::new(v, k, (r * k.checked_sub(1)?).checked_div(v.checked_sub(1)?)?)?;
            Design::new(params, self.blocks.clone()).ok()
        });
        let lambda = match &design {
            Some(design) => Some(design.params().lambda()),
            None => check.pairs(sets),
        };
        check.declarations([Some(v), Some(b), r, k, lambda]);
        let design = match &self.rounds {
            Some(rounds) => {
                check.rounds(rounds);
                design.and_then(|design| design.with_rounds(rounds.clone()).ok())
            }
            None => design,
        };
        if design.is_none() {
            check.spellings();
        }
        let mut problems = check.problems;
        if design.is_none() && problems.is_empty() {
            problems.push("a design needs a block, and at least 2 points in each".to_owned());
        }
        let design = design.filter(|_| problems.is_empty());
        Report { v, b, r, k, lambda, simple, design, problems }
    }
}

fn is_simple(sets: &[Block]) -> bool {
    let mut sorted: Vec<&Block> = sets.iter().collect();
    sorted.sort_unstable();
    sorted.windows(2).all(|pair| pair[0] != pair[1])
}

/// How often each value occurs.
#[derive(Default)]
struct Tally(BTreeMap<usize, usize>);

impl Tally {
    fn of(values: impl Iterator<Item = usize>) -> Self {
        let mut tally = Self::default();
        values.for_each(|value| tally.add(value));
        tally
    }

    fn add(&mut self, value: usize) {
        *self.0.entry(value).or_default() += 1;
    }

    /// The commonest value above 0, which is what the design was presumably meant to have.
    fn usual(&self) -> usize {
        let commonest = self.0.range(1..).min_by_key(|&(value, count)| Reverse((count, value)));
        commonest.map_or(0, |(value, _)| *value)
    }

    fn constant(&self) -> Option<usize> {
        self.0.keys().next().copied().filter(|_| self.0.len() == 1)
    }
}

fn counted(count: usize, noun: &str) -> String {
    match count {
        0 => format!("no {noun}"),
        1 => format!("1 {noun}"),
        _ => format!("{count} {noun}s"),
    }
}

struct Check<'a> {
    reading: &'a Reading,
    problems: Vec<String>,
}

impl Check<'_> {
    /// Spells out the first few cases, and counts the rest.
    fn report<T>(
        &mut self,
        mut cases: impl Iterator<Item = T>,
        kind: &str,
        sentence: impl Fn(&Self, T) -> String,
    ) {
        let shown: Vec<String> =
            cases.by_ref().take(SHOWN).map(|case| sentence(self, case)).collect();
        self.problems.extend(shown);
        self.report_rest(cases.count(), kind);
    }

    fn report_rest(&mut self, count: usize, kind: &str) {
        if count > 0 {
            self.problems.push(format!("and {count} more {kind}"));
        }
    }

    fn point(&self, point: usize) -> String {
        self.reading.name(point)
    }

    fn block(&self, position: usize) -> String {
        let (block, label) =
            (&self.reading.blocks[position], self.reading.block_labels.get(position));
        let label = label.cloned().unwrap_or_else(|| (position + 1).to_string());
        let points = block.iter().take(SHOWN).map(|&point| self.point(point as usize));
        let more = if block.len() > SHOWN { ", …" } else { "" };
        format!("block {label} {{{}{more}}}", joined(points, ", "))
    }

    /// The blocks, sorted and without repeated points.
    fn sets(&mut self) -> Vec<Block> {
        let (mut sets, mut repeats) = (self.reading.blocks.clone(), Vec::new());
        for (position, set) in sets.iter_mut().enumerate() {
            set.sort_unstable();
            let repeat = set.windows(2).find(|pair| pair[0] == pair[1]);
            repeats.extend(repeat.map(|pair| (position, pair[0] as usize)));
            set.dedup();
        }
        self.report(
            repeats.into_iter(),
            "blocks that repeat a point",
            |this, (position, point)| {
                format!("{} holds point {} more than once", this.block(position), this.point(point))
            },
        );
        sets
    }

    fn block_sizes(&mut self) -> Option<usize> {
        let sizes = self.reading.blocks.iter().map(Vec::len);
        let tally = Tally::of(sizes.clone());
        let usual = tally.usual();
        let odd = sizes.enumerate().filter(|&(_, size)| size != usual);
        self.report(odd, "blocks of another size", |this, (position, size)| {
            format!("{} has {}, not {usual}", this.block(position), counted(size, "point"))
        });
        tally.constant()
    }

    fn replications(&mut self, sets: &[Block]) -> Option<usize> {
        let mut counts = vec![0; self.reading.point_count()];
        sets.iter().flatten().for_each(|&point| counts[point as usize] += 1);
        let tally = Tally::of(counts.iter().copied());
        let usual = tally.usual();
        let unused = (0..counts.len()).filter(|&point| counts[point] == 0);
        self.report(unused, "points that are in no block", |this, point| {
            format!("point {} is declared but is in no block", this.point(point))
        });
        let odd = (0..counts.len()).filter(|&point| ![0, usual].contains(&counts[point]));
        self.report(odd, "points in too many or too few blocks", |this, point| {
            format!(
                "point {} is in {}, not {usual}",
                this.point(point),
                counted(counts[point], "block")
            )
        });
        tally.constant()
    }

    /// Unused points are left out: they have been reported, and their pairs would drown the rest.
    fn pairs(&mut self, mut sets: Vec<Block>) -> Option<usize> {
        let mut used: Vec<u32> = sets.concat();
        used.sort_unstable();
        used.dedup();
        for point in sets.iter_mut().flatten() {
            *point = used.partition_point(|other| other < point) as u32;
        }
        let mut tally = Tally::default();
        for_each_pair(used.len(), &sets, |_, _, count| tally.add(count));
        let (usual, mut odd, mut rest) = (tally.usual(), Vec::new(), 0);
        for_each_pair(used.len(), &sets, |p, q, count| match count == usual {
            true => {}
            false if odd.len() < 2 * SHOWN => odd.push((used[p], used[q], count)),
            false => rest += 1,
        });
        for (p, q, count) in odd {
            let (p, q) = (self.point(p as usize), self.point(q as usize));
            let shared = counted(count, "block");
            self.problems.push(format!("points {p} and {q} are together in {shared}, not {usual}"));
        }
        self.report_rest(rest, "pairs that are off");
        tally.constant().filter(|_| used.len() == self.reading.point_count())
    }

    /// A slip in typing a name is the likeliest cause of other problems, so it is pointed out.
    fn spellings(&mut self) {
        let mut seen = BTreeMap::new();
        let names = self.reading.names().filter(|_| !self.problems.is_empty()).unwrap_or_default();
        let key = |name: &str| name.trim_end_matches('.').replace(' ', "").to_lowercase();
        let twins = names.iter().filter_map(|name| Some((seen.insert(key(name), name)?, name)));
        self.report(twins, "names that look alike", |_, (first, second)| {
            format!("\"{first}\" and \"{second}\" may be one name, spelled in two ways")
        });
    }

    fn declarations(&mut self, found: [Option<usize>; 5]) {
        for ((declared, found), spellings) in
            self.reading.declared.iter().zip(found).zip(PARAMETERS)
        {
            if let (Some(declared), Some(found)) = (declared, found)
                && *declared != found as u64
            {
                let name = spellings[0];
                self.problems.push(format!(
                    "the file declares {name} = {declared}, but its blocks have {name} = {found}"
                ));
            }
        }
    }

    fn rounds(&mut self, rounds: &[Round]) {
        let (blocks, v) = (&self.reading.blocks, self.reading.point_count());
        let mut uses = vec![0; blocks.len()];
        let mut faults = Vec::new();
        for (round, number) in rounds.iter().zip(1..) {
            let mut points = Vec::new();
            for &position in round {
                match uses.get_mut(position as usize) {
                    Some(count) => {
                        *count += 1;
                        // A block's later uses are reported by themselves.
                        points.extend(blocks[position as usize].iter().filter(|_| *count == 1));
                    }
                    None => faults.push((
                        number,
                        "names a block that is not there:",
                        position as usize + 1,
                        false,
                    )),
                }
            }
            points.sort_unstable();
            let twice = points
                .windows(2)
                .find(|pair: &&[u32]| pair[0] == pair[1])
                .map(|pair| pair[0] as usize);
            points.dedup();
            let missing = (0..v).find(|&point| points.get(point) != Some(&(point as u32)));
            faults.extend(twice.map(|point| (number, "repeats point", point, true)));
            faults.extend(missing.map(|point| (number, "lacks point", point, true)));
        }
        self.report(
            faults.into_iter(),
            "faults in rounds",
            |this, (number, fault, index, is_point)| {
                let what = if is_point { this.point(index) } else { index.to_string() };
                format!("round {number} {fault} {what}")
            },
        );
        let odd = uses.iter().enumerate().filter(|&(_, &count)| count != 1);
        self.report(odd, "blocks that are not in one round", |this, (position, &count)| {
            format!("{} is in {}, not 1", this.block(position), counted(count, "round"))
        });
    }
}
