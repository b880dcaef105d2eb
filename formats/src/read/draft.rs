//! Collects the blocks that a reader finds, and settles what the points are.

use std::collections::HashMap;

use bibd_common::{Block, MAX_PLOTS, MAX_POINTS, Round};

use crate::error::{ReadError, Result, excerpt};
use crate::heading::Declared;
use crate::names::{first_duplicate, tidy, values, whole_number};
use crate::{Points, Reading};

/// What a file says of its points, apart from using them in blocks.
#[derive(Clone, Default)]
pub enum Roster {
    #[default]
    Unstated,
    /// Blocks hold these names.
    Listed(Vec<String>),
    /// Blocks hold numbers from `first` on, which stand for the names if there are any.
    Indexed { first: u64, names: Vec<String> },
}

impl Roster {
    /// For blocks that hold the positions, from 0, of a matrix's `v` rows or columns.
    pub fn for_matrix(names: Vec<String>, v: usize) -> Result<Self> {
        let names = match names.len() {
            _ if v as u64 > MAX_POINTS => return Err(too_many_points()),
            0 => (1..=v).map(|number| number.to_string()).collect(),
            count if count == v => names,
            count => return Err(ReadError::new(format!("there are {count} names for {v} points"))),
        };
        Ok(Self::Indexed { first: 0, names })
    }
}

#[derive(Clone, Default)]
pub struct Draft {
    pub how: String,
    pub roster: Roster,
    pub declared: Declared,
    pub rounds: Vec<Round>,
    pub block_labels: Vec<String>,
    /// Indices into `spellings`.
    blocks: Vec<Block>,
    spellings: Vec<String>,
    index_of: HashMap<String, u32>,
    round_of: HashMap<String, usize>,
    plots: u64,
}

fn too_many_points() -> ReadError {
    ReadError::new(format!("there are more points than the limit of {MAX_POINTS}"))
}

impl Draft {
    pub fn new(how: impl Into<String>) -> Self {
        Self { how: how.into(), ..Self::default() }
    }

    pub fn block_count(&self) -> usize {
        self.blocks.len()
    }

    /// How many different spellings of points the blocks hold.
    pub fn point_count(&self) -> usize {
        self.spellings.len()
    }

    /// Adds a block, and gives its position.
    pub fn add_block(&mut self, points: impl IntoIterator<Item: AsRef<str>>) -> Result<usize> {
        let position = self.blocks.len();
        self.blocks.push(Block::new());
        points.into_iter().try_for_each(|point| self.add_point(position, point.as_ref()))?;
        Ok(position)
    }

    /// An empty cell is no point.
    pub fn add_point(&mut self, position: usize, name: &str) -> Result<()> {
        let name = tidy(name);
        if name.is_empty() {
            return Ok(());
        }
        self.plots += 1;
        if self.plots > MAX_PLOTS {
            return Err(ReadError::new(format!("b·k is past the limit of {MAX_PLOTS}")));
        }
        let index = self.index(&name)?;
        self.blocks[position].push(index);
        Ok(())
    }

    fn index(&mut self, name: &str) -> Result<u32> {
        if let Some(&index) = self.index_of.get(name) {
            return Ok(index);
        }
        let index = self.spellings.len() as u32;
        if u64::from(index) == MAX_POINTS {
            return Err(too_many_points());
        }
        self.spellings.push(name.to_owned());
        self.index_of.insert(name.to_owned(), index);
        Ok(index)
    }

    /// Puts a block in the round with this label. Rounds keep the order of their first mention.
    pub fn put_in_round(&mut self, position: usize, label: &str) {
        let round = *self.round_of.entry(label.to_owned()).or_insert(self.rounds.len());
        self.rounds.resize(self.rounds.len().max(round + 1), Round::new());
        self.rounds[round].push(position as u32);
    }

    pub fn note(&mut self, remark: &str) {
        self.how += "; ";
        self.how += remark;
    }

    /// Whether the blocks, taken by themselves, are a design.
    pub fn is_design(&self) -> bool {
        let bare = Self { declared: [None; 5], rounds: Vec::new(), ..self.clone() };
        bare.finish(None).is_ok_and(|reading| reading.check().design.is_some())
    }

    /// Numbers the points. `points` is how many the user says that there are.
    pub fn finish(mut self, points: Option<usize>) -> Result<Reading> {
        let wanted = points.map(|v| v as u64).or(self.declared[0]);
        if wanted.is_some_and(|v| v > MAX_POINTS) {
            return Err(too_many_points());
        }
        let mut problems = Vec::new();
        let (found, indices) = match std::mem::take(&mut self.roster) {
            Roster::Unstated => self.infer(wanted),
            Roster::Listed(names) => self.match_names(checked(names)?, &mut problems),
            Roster::Indexed { first, names } => {
                self.match_indices(first, checked(names)?, wanted, &mut problems)
            }
        };
        self.blocks.iter_mut().flatten().for_each(|point| *point = indices[*point as usize]);
        match &found {
            Points::Numbered { first, .. } => self.note(&format!("points numbered from {first}")),
            Points::Named(_) => self.note("named points"),
        }
        let Self { how, blocks, block_labels, declared, rounds, .. } = self;
        let rounds = (!rounds.is_empty()).then_some(rounds);
        let mut reading =
            Reading { how, points: found, blocks, rounds, block_labels, declared, problems };
        let count = reading.point_count();
        if count as u64 > MAX_POINTS {
            return Err(too_many_points());
        }
        if let Some(v) = points.filter(|&v| v != count) {
            reading.problems.push(format!("{v} points are declared, but the file has {count}"));
        }
        Ok(reading)
    }

    /// Gives the points, and for each spelling the index of its point.
    fn infer(&mut self, wanted: Option<u64>) -> (Points, Vec<u32>) {
        let Some(values) = values(&self.spellings) else {
            let mut names = self.spellings.clone();
            // T2 comes before T10.
            names.sort_by_cached_key(|name| {
                (
                    name.trim_end_matches(|c: char| c.is_ascii_digit()).to_owned(),
                    name.len(),
                    name.clone(),
                )
            });
            return self.match_names(names, &mut Vec::new());
        };
        let mut distinct: Vec<(u64, &String)> =
            values.iter().copied().zip(&self.spellings).collect();
        distinct.sort_by_key(|(value, _)| *value);
        distinct.dedup_by_key(|(value, _)| *value);
        let first = distinct.first().map_or(1, |(value, _)| *value.min(&1));
        let count = wanted.unwrap_or(0).max(distinct.len() as u64);
        if values.iter().all(|value| value - first < count) {
            let indices = values.iter().map(|value| (value - first) as u32).collect();
            return (Points::Numbered { first: first as usize, count: count as usize }, indices);
        }
        let index = |value: &u64| distinct.partition_point(|(other, _)| other < value) as u32;
        let indices = values.iter().map(index).collect();
        let names = distinct.iter().map(|(_, name)| name.to_string()).collect();
        if let Some(gap) =
            distinct.windows(2).find(|pair| pair[0].0 + 1 < pair[1].0).map(|pair| pair[0].0 + 1)
        {
            self.note(&format!("the numbers skip {gap}, so they are taken as names"));
        }
        (Points::Named(names), indices)
    }

    fn match_names(
        &self,
        mut names: Vec<String>,
        problems: &mut Vec<String>,
    ) -> (Points, Vec<u32>) {
        let mut indices = vec![None; self.spellings.len()];
        for (name, index) in names.iter().zip(0..) {
            if let Some(&spelling) = self.index_of.get(name) {
                indices[spelling as usize] = Some(index);
            }
        }
        let indices = self.adopt_strays(indices, &mut names, problems);
        (numbered_if_plain(names), indices)
    }

    fn match_indices(
        &self,
        first: u64,
        mut names: Vec<String>,
        wanted: Option<u64>,
        problems: &mut Vec<String>,
    ) -> (Points, Vec<u32>) {
        let index = |name: &String| whole_number(name)?.checked_sub(first);
        if names.is_empty() {
            let used =
                self.spellings.iter().filter_map(index).filter(|&index| index < MAX_POINTS).max();
            let count = self.declared[0].or(used.map(|last| last + 1)).max(wanted).unwrap_or(0);
            names = (first..first + count.min(MAX_POINTS + 1))
                .map(|number| number.to_string())
                .collect();
        }
        let within = |name| {
            index(name).filter(|&index| index < names.len() as u64).map(|index| index as u32)
        };
        let indices = self.spellings.iter().map(within).collect();
        let indices = self.adopt_strays(indices, &mut names, problems);
        (numbered_if_plain(names), indices)
    }

    /// Adds the points that blocks hold but the file does not declare, and reports them.
    fn adopt_strays(
        &self,
        indices: Vec<Option<u32>>,
        names: &mut Vec<String>,
        problems: &mut Vec<String>,
    ) -> Vec<u32> {
        let declared = names.len();
        let adopt = |(index, spelling): (Option<u32>, &String)| {
            index.unwrap_or_else(|| {
                names.push(spelling.clone());
                names.len() as u32 - 1
            })
        };
        let indices = indices.into_iter().zip(&self.spellings).map(adopt).collect();
        if let [stray, others @ ..] = &names[declared..] {
            let more = if others.is_empty() {
                String::new()
            } else {
                format!(" (and {} more)", others.len())
            };
            problems
                .push(format!("point {stray}{more} is not among the {declared} that are declared"));
        }
        indices
    }
}

fn checked(names: Vec<String>) -> Result<Vec<String>> {
    let names: Vec<String> = names.iter().map(|name| tidy(name).into_owned()).collect();
    match first_duplicate(&names) {
        Some((_, again)) => {
            Err(ReadError::new(format!("two points are named {}", excerpt(&names[again]))))
        }
        None => Ok(names),
    }
}

fn numbered_if_plain(names: Vec<String>) -> Points {
    let counts_from = |first: &usize| {
        names.iter().zip(*first..).all(|(name, number)| *name == number.to_string())
    };
    match [1, 0].into_iter().find(counts_from) {
        Some(first) => Points::Numbered { first, count: names.len() },
        None => Points::Named(names),
    }
}
