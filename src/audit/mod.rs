//! The ledger's operations: intake, store and engine put together, a file for each.

mod adjustments;
mod cache;
pub mod compare;
pub mod dossier;
pub mod evidence;
pub mod explain;
mod gaps;
pub mod ingest;
pub mod provenance;
pub mod query;
pub mod reconcile;
pub mod replay;
pub mod resettlement;
mod run;
mod schedule;
pub mod settle;
pub mod signing;
mod snapshot;
pub mod stale;
pub mod statement;
pub mod summary;
pub mod totals;
pub mod verify;
mod view;

pub use run::Run;
pub use schedule::{Days, Schedule};
pub use snapshot::{Snapshot, init};
