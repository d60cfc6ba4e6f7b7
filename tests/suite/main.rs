//! The program, tested as its users run it. One binary, so that it is linked once.

mod bad_input;
mod common;
mod concurrency;
mod corrections;
#[cfg(target_os = "linux")]
mod crash_consistency;
mod determinism;
mod evidence;
mod exports;
mod file_forms;
mod frozen;
mod golden;
mod index;
mod layout;
mod manual;
mod market_findings;
mod pages;
mod pjm_layouts;
mod properties;
mod random_market;
mod reconciliation;
mod tampering;
