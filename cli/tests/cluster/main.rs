//! The cluster from end to end: real processes, on loopback.
//!
//! `cargo test --release --test cluster -- --ignored` adds the browser test and the long soak.

mod chaos;
mod dashboard;
mod lab;
mod peers;
mod security;
mod state;
mod workers;
