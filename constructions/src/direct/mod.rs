//! Families of designs that come from algebra and geometry.

pub mod baranyai;
pub mod complete;
pub mod curves;
pub mod cyclotomy;
pub mod geometry;
pub mod golay;
pub mod grids;
pub mod hadamard;
pub mod kirkman;
pub mod mcfarland;
pub mod menon;
pub mod round_robin;
pub mod triple_climb;
pub mod triples;
