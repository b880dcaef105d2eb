//! Designs from designs.

pub mod closure;
pub mod complement;
pub mod composition;
mod disjoint;
mod frameworks;
pub mod ionin;
pub mod sections;
pub mod transversal;
pub mod union;
