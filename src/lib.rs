//! A deterministic audit and replay ledger for PJM's reserve settlements.
#![allow(dead_code, unused_imports)]
mod audit;
mod engine;
mod error;
mod intake;
mod market;
mod progress;
mod rules;
mod store;
mod tables;
#[cfg(test)]
mod testing;
mod units;
mod wire;
pub use error::{Error, ErrorKind, Result};
pub use units::{Day, Hour};
