//! Blocks as a file gives them, which may or may not be a design.

use bibd_common::{Block, Round};

use crate::heading::Declared;

/// The points of a [`Reading`], those that are declared and unused included.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Points {
    /// The file calls them `first`, `first + 1` and so on, where `first` is 0 or 1.
    Numbered {
        first: usize,
        count: usize,
    },
    Named(Vec<String>),
}

/// One would-be design in a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reading {
    /// How the file was read: a phrase that follows "read as".
    pub how: String,
    pub points: Points,
    /// Indices into the points, as they stand in the file: unsorted, and with any repeats.
    pub blocks: Vec<Block>,
    pub rounds: Option<Vec<Round>>,
    /// The file's own labels for the blocks; empty if it has none.
    pub(crate) block_labels: Vec<String>,
    pub(crate) declared: Declared,
    /// Problems that showed while the points were being numbered.
    pub(crate) problems: Vec<String>,
}

impl Reading {
    pub fn point_count(&self) -> usize {
        match &self.points {
            Points::Numbered { count, .. } => *count,
            Points::Named(names) => names.len(),
        }
    }

    /// The names to hand to a writer: `None` if the file merely numbers its points.
    pub fn names(&self) -> Option<&[String]> {
        match &self.points {
            Points::Numbered { .. } => None,
            Points::Named(names) => Some(names),
        }
    }

    /// What the file calls the point with this index.
    pub fn name(&self, point: usize) -> String {
        match &self.points {
            Points::Numbered { first, .. } => (first + point).to_string(),
            Points::Named(names) => names[point].clone(),
        }
    }
}
