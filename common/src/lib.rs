//! The vocabulary of `bibd`: parameters, verified designs, theorems, and the work that a
//! coordinator and its workers exchange. No I/O happens here.
//!
//! This crate is internal to `bibd`; its interface may change in any release.

mod budget;
mod design;
pub mod literature;
mod pairs;
mod params;
pub mod theorems;

pub use budget::{Budget, STEPS_PER_SECOND};
pub use design::{Block, Design, Flaw, Round};
pub use pairs::for_each_pair;
pub use params::{MAX_PLOTS, MAX_POINTS, Numbers, Params, Question, Refusal, gcd};
