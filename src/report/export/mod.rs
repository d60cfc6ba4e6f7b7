//! The derived tables of some settled days, for other programs.

mod parquet;
mod xlsx;

use std::sync::Arc;

use crate::audit::{Days, Run, Snapshot};
use crate::error::{Error, Result};
use crate::store::hex;
use crate::tables::Table;
use crate::units::Day;

pub struct Export<'a> {
    snapshot: &'a Snapshot,
    pub days: Vec<(Day, Arc<Run>)>,
}

/// The rows written of each table.
pub type Written = Vec<(&'static Table, u64)>;

impl<'a> Export<'a> {
    /// The days of `run`, or each settled day's current run.
    pub fn new(snapshot: &'a Snapshot, days: Option<Days>, run: Option<u64>) -> Result<Self> {
        match snapshot.settled(days, run, snapshot.head())? {
            days if days.is_empty() => Err(Error::refused("no settled day to export").help("`ledger runs` lists them")),
            days => Ok(Self { snapshot, days }),
        }
    }

    pub fn runs(&self) -> Vec<u64> {
        let runs: std::collections::BTreeSet<u64> = self.days.iter().map(|(_, run)| run.number).collect();
        runs.into_iter().collect()
    }

    /// What ties the export to its ledger.
    fn about(&self) -> Result<Vec<(&'static str, String)>> {
        let (log, runs) = (&self.snapshot.log, self.runs());
        Ok(vec![
            ("origin", log.origin()?),
            ("head", log.head().to_string()),
            ("head_hash", hex(&log.head_hash())),
            ("runs", runs.iter().map(u64::to_string).collect::<Vec<_>>().join(" ")),
            ("from", self.days[0].0.to_string()),
            ("to", self.days[self.days.len() - 1].0.to_string()),
        ])
    }
}
