//! One hour's proof: what a replay of it reads, under a signed checkpoint.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::replay::{self, Later, Replay};
use super::{Run, Snapshot, explain, stale, verify};
use crate::error::{Error, ErrorKind, OnFile, Result};
use crate::store::{Bundle, Checkpoint, Folder, Log, Signer, Verifier};
use crate::tables::Line;
use crate::units::{Day, HOUR, Span, Time};
use crate::wire;

const MAX_FILE_BYTES: u64 = 1 << 30;

/// The run, and the start of the hour.
type Claim = (u64, i64);

/// Evidence that has been checked.
pub struct Proof {
    pub checkpoint: Checkpoint,
    /// The excerpt, from which the hour can be explained.
    pub snapshot: Snapshot,
    pub hour: Time,
    pub run: u64,
    pub replay: Replay,
    pub lines: Vec<Line>,
    /// Later runs that settled the day again.
    pub later_runs: Vec<u64>,
    /// Later commits with inputs that could bear on the day.
    pub later_commits: Vec<u64>,
}

/// The bytes of an evidence file, and the run that it is of.
pub fn gather(folder: &Folder, hour: Time, run: Option<u64>, signer: &Signer) -> Result<(Vec<u8>, u64)> {
    let snapshot = Snapshot::from(Log::open_unindexed(folder)?.noting());
    let (day, run) = snapshot.run_at(hour, run)?;
    let (_, verified) = verify::fit_to_sign(folder)?;
    if verified.get(snapshot.head() as usize) != Some(&snapshot.log.head_hash()) {
        return Err(Error::failed("the ledger changed while it was being read, so nothing was signed"));
    }
    if !replay::of(&snapshot, &[(day, run.clone())], Span::hour(hour), Later::Ignore)?.matches() {
        return Err(Error::failed("the hour does not replay, so nothing was signed").help("run `ledger replay`"));
    }
    Ok((Bundle::write(&snapshot.log, &wire::encode(&(run.number, hour.0)), signer)?, run.number))
}

pub fn check_file(path: &Path, key: &Verifier) -> Result<Proof> {
    let mut bytes = Vec::new();
    File::open(path).and_then(|file| file.take(MAX_FILE_BYTES).read_to_end(&mut bytes)).on("read", path)?;
    check(&bytes, key).map_err(|error| match error.kind() {
        ErrorKind::Failed => error.failing(format_args!("{} does not hold", path.display())),
        _ => error,
    })
}

/// Checks the proofs and recomputes the hour, with no ledger at hand.
pub fn check(bytes: &[u8], key: &Verifier) -> Result<Proof> {
    let Bundle { claim, checkpoint, log } = Bundle::open(bytes, key)?;
    let snapshot = Snapshot::from(log);
    let (number, hour): Claim = wire::decode(&claim)?;
    let is_recorded = (1..=snapshot.run_count()).contains(&number);
    let run = is_recorded.then(|| snapshot.run(number)).transpose()?;
    let (hour, unrecorded) = (Time(hour), || Error::failed("it claims an hour that its ledger did not settle"));
    let (day, run) = run.and_then(|run| Some((day_of(&run, hour)?, run))).ok_or_else(unrecorded)?;
    let replay = replay::of(&snapshot, &[(day, run.clone())], Span::hour(hour), Later::Ignore)
        .map_err(|error| if error.kind() == ErrorKind::Refused { Error::failed(error) } else { error })?;
    let lines = run.rows(&snapshot.log, day, Span::hour(hour))?;
    let (later_runs, later_commits) =
        (snapshot.later_runs(&run, day), stale::newer_commits(&snapshot, &run, day, snapshot.head()));
    Ok(Proof { checkpoint, hour, run: number, replay, lines, later_runs, later_commits, snapshot })
}

fn day_of(run: &Run, hour: Time) -> Option<Day> {
    Some(run.schedule.calendar.day_of(hour)).filter(|&day| run.days().contains(day) && hour.0 % HOUR == 0)
}

impl Proof {
    pub fn explain(&self, subject: &explain::Subject) -> Result<explain::Explanation> {
        explain::explain(&self.snapshot, self.hour, Some(self.run), subject, Later::Ignore)
    }
}
