//! Rows between their files and the store: sorted onto shelves, and spilled to disk when many.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use foldhash::HashMap;

use crate::error::{Error, OnFile, Result};
use crate::tables::{Cells, Frame, NULL, Table};
use crate::units::{Name, Span, Time};

const SPILL_BYTES: usize = 48 << 20;
/// A shelf is sorted in memory. 1,400 units read every two seconds make half of this in an hour.
const MAX_SHELF_ROWS: u64 = 5_000_000;

/// One table's rows from one chunk of a file, by shelf.
pub struct Pieces {
    table: &'static Table,
    pieces: Vec<Piece>,
    positions: HashMap<Time, usize>,
    last: usize,
}

/// Rows as their line and values, each XORed with the one above it, which leaves few bytes to keep.
struct Piece {
    shelf: Span,
    rows: u64,
    bytes: Vec<u8>,
    above: Vec<i64>,
}

impl Pieces {
    pub fn new(table: &'static Table) -> Self {
        Self { table, pieces: Vec::new(), positions: HashMap::default(), last: 0 }
    }

    /// `values` are the table's columns, with each text as its [`Stage::word`].
    #[inline]
    pub fn push(&mut self, line: u64, time: Time, values: &[i64]) {
        if !self.pieces.get(self.last).is_some_and(|piece| piece.shelf.contains(time)) {
            // Every shelf starts on the hour.
            self.last = *self.positions.entry(time.floor(crate::units::HOUR)).or_insert_with(|| {
                let shelf = self.table.shelf(time);
                self.pieces.iter().rposition(|piece| piece.shelf == shelf).unwrap_or_else(|| {
                    self.pieces.push(Piece { shelf, rows: 0, bytes: Vec::new(), above: vec![0; values.len() + 1] });
                    self.pieces.len() - 1
                })
            });
        }
        let Piece { rows, bytes, above, .. } = &mut self.pieces[self.last];
        *rows += 1;
        put(bytes, line as i64 ^ std::mem::replace(&mut above[0], line as i64));
        for (&value, above) in values.iter().zip(&mut above[1..]) {
            put(bytes, value ^ std::mem::replace(above, value));
        }
    }
}

/// A length, then that many bytes. Unlike a varint, it needs no loop.
#[inline(always)]
fn put(bytes: &mut Vec<u8>, number: i64) {
    let (length, end) = ((71 - number.leading_zeros() as usize) / 8, bytes.len());
    let mut all = [length as u8; 9];
    all[1..].copy_from_slice(&number.to_le_bytes());
    bytes.extend_from_slice(&all);
    bytes.truncate(end + 1 + length);
}

/// `bytes` end in [`PADDING`], which gives 0.
#[inline(always)]
fn take(bytes: &mut &[u8]) -> i64 {
    const MASKS: [i64; 9] =
        [0, 0xFF, 0xFFFF, (1 << 24) - 1, (1 << 32) - 1, (1 << 40) - 1, (1 << 48) - 1, (1 << 56) - 1, -1];
    let Some(&[length, ref number @ ..]) = bytes.first_chunk::<9>() else { return 0 };
    let length = usize::from(length).min(8);
    *bytes = &bytes[1 + length..];
    i64::from_le_bytes(*number) & MASKS[length]
}

const PADDING: [u8; 8] = [0; 8];

/// Pieces one after another, each led by its reading and its number of rows.
#[derive(Default)]
struct Pile {
    held: Vec<u8>,
    spilled: Vec<(u64, usize)>,
    rows: BTreeMap<usize, u64>,
}

#[derive(Default)]
struct Piles {
    piles: BTreeMap<(&'static str, Time), Pile>,
    held_bytes: usize,
    spill: Option<File>,
}

pub struct Stage {
    scratch: PathBuf,
    piles: Mutex<Piles>,
    words: Mutex<(HashMap<Name, i64>, Vec<Name>)>,
    /// The source that each reading of a document became. One that was given up has none.
    pub readings: Vec<Option<usize>>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Stage {
    pub fn new(scratch: &Path) -> Self {
        Self { scratch: scratch.to_owned(), piles: Mutex::default(), words: Mutex::default(), readings: Vec::new() }
    }

    /// A number that stands for `word` in staged rows.
    pub fn word(&self, word: Name) -> i64 {
        let (numbers, words) = &mut *locked(&self.words);
        *numbers.entry(word).or_insert_with(|| {
            words.push(word);
            words.len() as i64 - 1
        })
    }

    /// Takes the rows of the newest reading.
    pub fn add(&self, pieces: &mut Pieces) -> Result<()> {
        let (all, reading, table) = (&mut *locked(&self.piles), self.readings.len() - 1, pieces.table);
        for Piece { shelf, rows, bytes, .. } in std::mem::replace(pieces, Pieces::new(table)).pieces {
            let pile = all.piles.entry((table.name, shelf.start)).or_default();
            put(&mut pile.held, reading as i64);
            put(&mut pile.held, rows as i64);
            pile.held.extend_from_slice(&bytes);
            all.held_bytes += bytes.len();
            pile.rows.retain(|&earlier, _| earlier == reading || self.readings[earlier].is_some());
            *pile.rows.entry(reading).or_default() += rows;
            if pile.rows.values().sum::<u64>() > MAX_SHELF_ROWS {
                let message = format_args!(
                    "{} has more than {MAX_SHELF_ROWS} rows in the period from {}",
                    table.name, shelf.start
                );
                return Err(Error::refused(message).help("ingest them in several parts"));
            }
        }
        if all.held_bytes > SPILL_BYTES { all.spill(&self.scratch).on("write in", &self.scratch) } else { Ok(()) }
    }

    /// Each table's name with a shelf that has rows, and how many.
    pub fn shelves(&self) -> Vec<(&'static str, Time, u64)> {
        let kept = |pile: &Pile| {
            pile.rows.iter().filter(|(reading, _)| self.readings[**reading].is_some()).map(|(_, rows)| rows).sum()
        };
        let piles = locked(&self.piles);
        piles
            .piles
            .iter()
            .map(|(&(table, shelf), pile)| (table, shelf, kept(pile)))
            .filter(|(.., rows)| *rows > 0)
            .collect()
    }

    /// Removes a shelf's rows, and gives them with their sources and lines, in no order.
    pub fn take(&self, table: &'static Table, shelf: Time, withdrawn: bool) -> Result<Frame> {
        let (bytes, rows) = locked(&self.piles).remove(table.name, shelf).on("read in", &self.scratch)?;
        let width = table.columns.len();
        let mut columns: Vec<Vec<i64>> = (0..width + 2).map(|_| Vec::with_capacity(rows)).collect();
        let (values, origins) = columns.split_at_mut(width);
        let mut bytes = &bytes[..];
        while bytes.len() > PADDING.len() {
            let (source, rows) =
                (self.readings.get(take(&mut bytes) as usize).copied().flatten(), take(&mut bytes) as usize);
            let Some(source) = source else {
                (0..rows * (width + 1)).for_each(|_| _ = take(&mut bytes));
                continue;
            };
            let (mut line, mut above) = (0, vec![0; width]);
            origins[0].extend(std::iter::repeat_n(source as i64, rows));
            for _ in 0..rows {
                line ^= take(&mut bytes);
                origins[1].push(line);
                for (column, value) in values.iter_mut().zip(&mut above) {
                    *value ^= take(&mut bytes);
                    column.push(*value);
                }
            }
        }
        let rows = columns[0].len();
        columns.extend(withdrawn.then(|| vec![1; rows]));
        let cells = columns.into_iter().enumerate().map(|(at, values)| match table.columns.get(at) {
            _ if values.iter().all(|&value| value == NULL) => Cells::default(),
            Some(column) if column.kind.is_text() => {
                let words = &locked(&self.words).1;
                Cells::of_words(values, words.len(), |at| words[at].as_str())
            }
            _ => Cells::of_integers(values),
        });
        Ok(Frame::new(table, rows, cells.collect()))
    }
}

impl Piles {
    fn spill(&mut self, scratch: &Path) -> std::io::Result<()> {
        let file = match &mut self.spill {
            Some(file) => file,
            none => none.insert(tempfile::tempfile_in(scratch)?),
        };
        let mut end = file.seek(SeekFrom::End(0))?;
        for pile in self.piles.values_mut().filter(|pile| !pile.held.is_empty()) {
            let held = std::mem::take(&mut pile.held);
            file.write_all(&held)?;
            pile.spilled.push((end, held.len()));
            end += held.len() as u64;
        }
        self.held_bytes = 0;
        Ok(())
    }

    fn remove(&mut self, table: &'static str, shelf: Time) -> std::io::Result<(Vec<u8>, usize)> {
        let Pile { mut held, spilled, rows } = self.piles.remove(&(table, shelf)).unwrap_or_default();
        held.reserve(spilled.iter().map(|(_, size)| size).sum::<usize>() + PADDING.len());
        for (mut file, (start, size)) in self.spill.iter().cycle().zip(spilled) {
            file.seek(SeekFrom::Start(start))?;
            let end = held.len();
            held.resize(end + size, 0);
            file.read_exact(&mut held[end..])?;
        }
        held.extend(PADDING);
        Ok((held, rows.values().sum::<u64>() as usize))
    }
}
