//! Checking a ledger three ways, and signing a checkpoint of one that holds.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::replay::{self, Difference, Later};
use super::run::{DIGESTS, HEADERS};
use super::{Days, Snapshot, view};
use crate::error::{Error, ErrorKind, OnFile, Result};
use crate::store::{Block, Checkpoint, Damage, Folder, Hash, Log, Signer, Survey, Verifier};
use crate::tables::{INPUTS, Shelving};
use crate::units::{DAY, Day, Span, Time};

const MAX_NOTE_BYTES: u64 = 1 << 20;

#[derive(Default)]
pub struct Request {
    pub checkpoints: Vec<PathBuf>,
    pub keys: Vec<Verifier>,
    pub replay: bool,
}

#[derive(Debug, serde::Serialize)]
pub struct Harm {
    pub commit: u64,
    pub file: String,
    pub problem: String,
    /// Empty where no manifest is left to tell.
    pub tables: Vec<&'static str>,
    pub days: Vec<Day>,
}

#[derive(Debug, serde::Serialize)]
pub struct Attested {
    pub file: String,
    /// The commits that it covers, if its signature holds.
    pub size: Option<u64>,
    pub problem: Option<String>,
}

#[derive(Debug, serde::Serialize)]
pub struct Replayed {
    pub run: u64,
    pub hours: u64,
    pub difference_count: u64,
    pub differences: Vec<Difference>,
    /// Why it could not be replayed.
    pub problem: Option<String>,
}

impl Replayed {
    pub fn holds(&self) -> bool {
        self.difference_count == 0 && self.problem.is_none()
    }
}

#[derive(Debug)]
pub struct Verification {
    pub origin: Option<String>,
    pub head: u64,
    /// If the chain reaches the newest commit.
    pub head_hash: Option<Hash>,
    pub bytes: u64,
    pub damage: Vec<Harm>,
    pub checkpoints: Vec<Attested>,
    /// `None` if it was not asked for, or the chain is too broken to read.
    pub replays: Option<Vec<Replayed>>,
    pub notices: Vec<String>,
}

impl Verification {
    pub fn holds(&self) -> bool {
        self.damage.is_empty()
            && self.checkpoints.iter().all(|checkpoint| checkpoint.problem.is_none())
            && self.replays.iter().flatten().all(Replayed::holds)
    }

    /// The last commit before any damage.
    pub fn sound_through(&self) -> Option<u64> {
        self.damage.first().map_or(Some(self.head), |harm| harm.commit.checked_sub(1))
    }
}

pub fn verify(folder: &Folder, request: &Request) -> Result<Verification> {
    let notes: Vec<Vec<u8>> = request.checkpoints.iter().map(|path| read_note(path)).collect::<Result<_>>()?;
    let survey = Survey::of(folder)?;
    let attest = |(path, note): (&PathBuf, &Vec<u8>)| {
        let checkpoint = Checkpoint::open(note, &request.keys);
        let size = checkpoint.as_ref().ok().map(|checkpoint| checkpoint.size);
        let checked = checkpoint.and_then(|checkpoint| {
            checkpoint.check(survey.origin.as_ref().unwrap_or(&checkpoint.origin), &survey.hashes)
        });
        Attested { file: path.display().to_string(), size, problem: checked.err().map(|error| error.to_string()) }
    };
    let mut verification = Verification {
        origin: survey.origin.clone(),
        head: survey.head,
        head_hash: survey.hashes.get(survey.head as usize).copied(),
        bytes: survey.bytes,
        damage: survey.damage.iter().map(|damage| harm(folder, damage)).collect(),
        checkpoints: request.checkpoints.iter().zip(&notes).map(attest).collect(),
        replays: None,
        notices: survey.strays.iter().map(|name| format!("log/{name} is no part of the record")).collect(),
    };
    if request.replay && verification.head_hash.is_some() {
        let snapshot = Snapshot::from(Log::open_unindexed(folder)?);
        let numbers = (1..=snapshot.run_count())
            .filter(|&number| snapshot.run(number).map_or(true, |run| run.commit <= survey.head));
        verification.replays = Some(
            numbers.map(|number| replay_run(&snapshot, number, &mut verification.notices)).collect::<Result<_>>()?,
        );
        if verification.damage.is_empty() {
            verification.damage.extend(understated_reach(folder, &snapshot));
        }
    }
    Ok(verification)
}

/// A checkpoint saved by a Windows shell has gained a mark and carriage returns.
fn read_note(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path).and_then(|file| file.take(MAX_NOTE_BYTES).read_to_end(&mut bytes)).on("read", path)?;
    Ok(encoding_rs::UTF_8.decode(&bytes).0.replace("\r\n", "\n").into_bytes())
}

fn harm(folder: &Folder, Damage { commit, problem, blocks }: &Damage) -> Harm {
    let name = |block: &Block| {
        crate::tables::named(&block.table)
            .map_or(if block.table == DIGESTS { DIGESTS } else { HEADERS }, |table| table.name)
    };
    let day = |block: &Block| match block.table.as_str() {
        HEADERS => None,
        DIGESTS => Some(Day::from_number(block.shelf / DAY)),
        // Before 2007 a daily shelf may start an hour before the day that it mostly holds.
        table => Some(
            Time(
                block.shelf
                    + i64::from(crate::tables::named(table).is_ok_and(|table| table.shelving != Shelving::Hourly))
                        * DAY
                        / 2,
            )
            .day(),
        ),
    };
    let (mut tables, mut days): (Vec<_>, Vec<_>) =
        (blocks.iter().map(name).collect(), blocks.iter().filter_map(day).collect());
    tables.sort_unstable();
    tables.dedup();
    days.sort_unstable();
    days.dedup();
    Harm {
        commit: *commit,
        file: folder.commit_path(*commit).display().to_string(),
        problem: problem.clone(),
        tables,
        days,
    }
}

fn replay_run(snapshot: &Snapshot, number: u64, notices: &mut Vec<String>) -> Result<Replayed> {
    let days = snapshot.settled(None, Some(number), snapshot.head());
    match days.and_then(|days| replay::of(snapshot, &days, Span::ALL, Later::Ignore)) {
        Ok(mut replay) => {
            notices.append(&mut replay.notices);
            Ok(Replayed {
                run: number,
                hours: replay.hours(),
                difference_count: replay.difference_count,
                differences: replay.differences,
                problem: None,
            })
        }
        Err(error) if error.kind() == ErrorKind::Failed => {
            let problem = error.to_string().lines().next().map(str::to_owned);
            Ok(Replayed { run: number, hours: 0, difference_count: 0, differences: Vec::new(), problem })
        }
        Err(error) => Err(error),
    }
}

/// A manifest that understates how long a shelf's rows last would hide them from settlement.
fn understated_reach(folder: &Folder, snapshot: &Snapshot) -> Option<Harm> {
    for &table in INPUTS {
        for entry in snapshot.log.entries(table.name, i64::MIN, i64::MAX) {
            let shelf = Time(entry.shelf);
            let reach = match table.shelving {
                Shelving::Lasting => {
                    snapshot.view(entry.commit).in_force(table, shelf).map(|rows| view::reach(&rows, shelf))
                }
                _ => Ok(table.shelf(shelf).end.0),
            };
            if reach.is_err() || reach.is_ok_and(|reach| reach != entry.until) {
                let (file, days) =
                    (folder.commit_path(entry.commit).display().to_string(), Days::of(table.shelf(shelf)).list());
                return Some(Harm {
                    commit: entry.commit,
                    file,
                    problem: "its manifest misstates a block".into(),
                    tables: vec![table.name],
                    days,
                });
            }
        }
    }
    None
}

/// Reads every byte back, and gives the hashes of a chain that is sound and durable.
pub(super) fn fit_to_sign(folder: &Folder) -> Result<(String, Vec<Hash>)> {
    let survey = Survey::of(folder)?;
    // A power cut must not take back a commit that was signed. A read-only copy cannot be synced, and need not be.
    let _ = folder.sync();
    match (survey.damage.first(), survey.origin) {
        (None, Some(origin)) => Ok((origin, survey.hashes)),
        (damage, _) => {
            let commit = damage.map_or(0, |damage| damage.commit);
            Err(Error::failed(format_args!("commit {commit} is damaged, so nothing was signed"))
                .help("run `ledger verify`"))
        }
    }
}

pub fn checkpoint(folder: &Folder, signer: &Signer) -> Result<String> {
    let (origin, hashes) = fit_to_sign(folder)?;
    Ok(Checkpoint::of(&origin, &hashes).sign(signer))
}
