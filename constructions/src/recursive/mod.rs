//! Designs from designs.

pub mod closure;
pub mod complement;
pub mod composition;
mod disjoint;
mod frameworks;
pub mod sections;
mod transversal;
pub mod union;
