//! A deterministic audit and replay ledger for PJM's reserve settlements.
#![allow(dead_code, unused_imports)]
mod engine;
mod error;
mod market;
mod rules;
mod tables;
#[cfg(test)]
mod testing;
mod units;
mod wire;
pub use error::{Error, ErrorKind, Result};
pub use units::{Day, Hour};
