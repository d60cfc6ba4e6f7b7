//! Rows of one table in memory, held as columns of integers.

use std::cmp::Ordering;
use std::sync::OnceLock;

use foldhash::HashMap;

use super::{Cell, Row, Table, Value};
use crate::units::{Name, Span, Time};

/// An empty cell. It sorts first.
pub const NULL: i64 = i64::MIN;

/// Columns that follow a table's own and say where each input row came from.
#[derive(Clone, Copy)]
pub enum Origin {
    /// The position of the row's file among its commit's sources.
    Source,
    Line,
    /// 1 where the row withdraws its key.
    Withdrawn,
    /// Filled in on reading; not stored.
    Commit,
}

const ORIGINS: usize = 4;

/// The distinct texts of a column in byte order, so that their positions sort as they do.
#[derive(Clone, Debug, Default)]
pub struct Words {
    /// Each word ends in a NUL, which no word contains.
    text: String,
    ends: Vec<usize>,
    names: OnceLock<Vec<Name>>,
}

impl Words {
    pub fn from_terminated(text: String) -> Self {
        let ends = memchr::memchr_iter(0, text.as_bytes()).collect();
        Self { text, ends, names: OnceLock::new() }
    }

    /// Sorts `words`, and gives the position that each takes.
    pub fn sorted(words: &[&str]) -> (Self, Vec<i64>) {
        let mut order: Vec<usize> = (0..words.len()).collect();
        order.sort_by_key(|&at| words[at]);
        let (mut sorted, mut positions, mut last) = (Self::default(), vec![0; words.len()], None);
        for at in order {
            if last.replace(words[at]) != Some(words[at]) {
                sorted.text.push_str(words[at]);
                sorted.ends.push(sorted.text.len());
                sorted.text.push('\0');
            }
            positions[at] = sorted.len() as i64 - 1;
        }
        (sorted, positions)
    }

    pub fn terminated(&self) -> &str {
        &self.text
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn get(&self, at: usize) -> &str {
        &self.text[at.checked_sub(1).map_or(0, |before| self.ends[before] + 1)..self.ends[at]]
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.len()).map(|at| self.get(at))
    }

    #[inline]
    pub fn names(&self) -> &[Name] {
        self.names.get_or_init(|| self.iter().map(Name::from).collect())
    }
}

/// One column. Text is held as positions in `words`; no values at all means all are empty.
#[derive(Clone, Debug, Default)]
pub struct Cells {
    pub values: Vec<i64>,
    pub words: Words,
}

impl Cells {
    pub fn of_integers(values: Vec<i64>) -> Self {
        Self { values, words: Words::default() }
    }

    /// A text column from positions in `words`, of which it keeps only those in use.
    pub fn of_words<'a>(mut values: Vec<i64>, count: usize, word: impl Fn(usize) -> &'a str) -> Self {
        let mut slots = vec![usize::MAX; count];
        let mut used = Vec::new();
        for &value in values.iter().filter(|&&value| value != NULL) {
            if slots[value as usize] == usize::MAX {
                slots[value as usize] = used.len();
                used.push(word(value as usize));
            }
        }
        let (words, positions) = Words::sorted(&used);
        values.iter_mut().filter(|value| **value != NULL).for_each(|value| *value = positions[slots[*value as usize]]);
        Self { values, words }
    }

    #[inline]
    pub fn int(&self, row: usize) -> i64 {
        self.values.get(row).copied().unwrap_or(NULL)
    }

    pub fn text(&self, row: usize) -> &str {
        self.words.get(self.int(row) as usize)
    }

    #[inline]
    pub fn name(&self, row: usize) -> Name {
        self.words.names()[self.int(row) as usize]
    }

    pub fn cell(&self, row: usize) -> Cell<'_> {
        match self.int(row) {
            NULL => Cell::Null,
            _ if self.words.len() > 0 => Cell::Text(self.text(row)),
            value => Cell::Int(value),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Frame {
    pub table: &'static Table,
    rows: usize,
    columns: Vec<Cells>,
}

impl Frame {
    /// `columns` are the table's, then any of [`Origin`].
    pub fn new(table: &'static Table, rows: usize, mut columns: Vec<Cells>) -> Self {
        columns.resize_with(table.columns.len() + ORIGINS, Cells::default);
        Self { table, rows, columns }
    }

    /// Typed rows in key order, without repeats.
    pub fn of<R: Row>(rows: &[R]) -> Self {
        let mut columns: Vec<(Vec<i64>, HashMap<&str, i64>, Vec<&str>)> =
            vec![Default::default(); R::TABLE.columns.len()];
        for row in rows {
            for (cell, (values, positions, words)) in row.cells().zip(&mut columns) {
                values.push(match cell {
                    Cell::Null => NULL,
                    Cell::Int(value) => value,
                    Cell::Text(text) => *positions.entry(text).or_insert_with(|| {
                        words.push(text);
                        words.len() as i64 - 1
                    }),
                });
            }
        }
        let cells = columns.into_iter().map(|(values, _, words)| match words.len() {
            0 => Cells::of_integers(values),
            count => Cells::of_words(values, count, |at| words[at]),
        });
        Self::new(R::TABLE, rows.len(), cells.collect()).in_force()
    }

    pub fn len(&self) -> usize {
        self.rows
    }

    #[inline]
    pub fn cells(&self, column: usize) -> &Cells {
        &self.columns[column]
    }

    pub fn origin(&self, origin: Origin) -> &Cells {
        self.cells(self.table.columns.len() + origin as usize)
    }

    pub fn set_commit(&mut self, commit: u64) {
        self.columns[self.table.columns.len() + Origin::Commit as usize].values = vec![commit as i64; self.rows];
    }

    pub fn is_withdrawn(&self, row: usize) -> bool {
        self.origin(Origin::Withdrawn).int(row) != NULL
    }

    pub fn value(&self, row: usize, column: usize) -> Value {
        Value::of(self.table.columns[column].kind, self.cells(column).cell(row))
    }

    pub fn values(&self, row: usize) -> Vec<Value> {
        (0..self.table.columns.len()).map(|column| self.value(row, column)).collect()
    }

    /// A row's key, for a message.
    pub fn key(&self, row: usize) -> String {
        let values = (0..self.table.key).map(|column| self.value(row, column)).filter(|value| *value != Value::Empty);
        values.map(|value| value.to_string()).collect::<Vec<_>>().join(", ")
    }

    /// The rows that have this key, in a frame that is in key order.
    pub fn find(&self, key: &[Value]) -> std::ops::Range<usize> {
        let order = |row: usize| (0..key.len()).map(|column| self.value(row, column)).cmp(key.iter().cloned());
        let first_where = |is_past: fn(Ordering) -> bool| {
            let (mut low, mut high) = (0, self.rows);
            while low < high {
                let middle = low.midpoint(high);
                (low, high) = if is_past(order(middle)) { (low, middle) } else { (middle + 1, high) };
            }
            low
        };
        first_where(Ordering::is_ge)..first_where(Ordering::is_gt)
    }

    pub fn times(&self) -> &[i64] {
        &self.cells(self.table.time_column()).values
    }

    /// The rows whose time is in `span`.
    pub fn within(&self, span: Span) -> impl Iterator<Item = usize> {
        self.times().iter().enumerate().filter(move |(_, time)| span.contains(Time(**time))).map(|(row, _)| row)
    }

    pub fn rows<R: Row>(&self, span: Span) -> impl Iterator<Item = R> {
        self.within(span).map(|row| R::read(self, row))
    }

    /// Compares two rows on their first `columns`.
    pub fn compare(&self, a: usize, b: usize, columns: usize) -> Ordering {
        let mut orders = self.columns[..columns].iter().map(|cells| cells.int(a).cmp(&cells.int(b)));
        orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
    }

    pub fn same_key(&self, a: usize, b: usize) -> bool {
        self.compare(a, b, self.table.key).is_eq()
    }

    pub fn same_row(&self, a: usize, b: usize) -> bool {
        self.compare(a, b, self.table.columns.len()).is_eq()
    }

    /// Row numbers by key; rows with one key keep their order.
    pub fn key_order(&self) -> Vec<usize> {
        self.packed_key_order().unwrap_or_else(|| {
            let mut order: Vec<usize> = (0..self.rows).collect();
            order.sort_by(|&a, &b| self.compare(a, b, self.table.key));
            order
        })
    }

    /// Several times faster, where key and row number fit in one word.
    fn packed_key_order(&self) -> Option<Vec<usize>> {
        let bits = |range: u64| u64::BITS - range.leading_zeros();
        let row_bits = bits(self.rows as u64);
        let mut keys: Vec<u64> = (0..self.rows as u64).collect();
        let mut shift = row_bits;
        for values in self.columns[..self.table.key].iter().rev().map(|cells| &cells.values) {
            let (min, max) =
                values.iter().fold((i64::MAX, i64::MIN), |(min, max), &value| (min.min(value), max.max(value)));
            let width = if values.is_empty() { 0 } else { bits(max.abs_diff(min)) };
            if shift + width >= u64::BITS {
                return None;
            }
            keys.iter_mut().zip(values).for_each(|(key, value)| *key |= value.abs_diff(min) << shift);
            shift += width;
        }
        keys.sort_unstable();
        Some(keys.into_iter().map(|key| (key & ((1 << row_bits) - 1)) as usize).collect())
    }

    pub fn select(&self, rows: &[usize]) -> Self {
        let pick = |cells: &Cells| {
            let values =
                if cells.values.is_empty() { Vec::new() } else { rows.iter().map(|&row| cells.values[row]).collect() };
            match cells.words.len() {
                0 => Cells::of_integers(values),
                count => Cells::of_words(values, count, |at| cells.words.get(at)),
            }
        };
        Self { table: self.table, rows: rows.len(), columns: self.columns.iter().map(pick).collect() }
    }

    /// The frames' rows, one after another.
    pub fn concat(table: &'static Table, mut frames: Vec<Self>) -> Self {
        if frames.len() == 1 {
            return frames.remove(0);
        }
        let column = |at: usize| {
            if frames.iter().all(|frame| frame.cells(at).values.is_empty()) {
                return Cells::default();
            }
            let texts: Vec<&str> = frames.iter().flat_map(|frame| frame.cells(at).words.iter()).collect();
            let (words, positions) = Words::sorted(&texts);
            let (mut values, mut first_word) = (Vec::new(), 0);
            for frame in &frames {
                values.extend((0..frame.rows).map(|row| match frame.cells(at).int(row) {
                    value if value == NULL || texts.is_empty() => value,
                    value => positions[first_word + value as usize],
                }));
                first_word += frame.cells(at).words.len();
            }
            Cells { values, words }
        };
        let rows = frames.iter().map(|frame| frame.rows).sum();
        Self { table, rows, columns: (0..table.columns.len() + ORIGINS).map(column).collect() }
    }

    /// The last row of each key, unless it withdraws the key; in key order.
    pub fn in_force(self) -> Self {
        let strictly_sorted = (1..self.rows).all(|row| self.compare(row - 1, row, self.table.key).is_lt());
        if strictly_sorted && self.origin(Origin::Withdrawn).values.is_empty() {
            return self;
        }
        let order = self.key_order();
        let last_of_each = order.chunk_by(|&a, &b| self.same_key(a, b)).filter_map(|versions| versions.last().copied());
        let rows: Vec<usize> = last_of_each.filter(|&row| !self.is_withdrawn(row)).collect();
        self.select(&rows)
    }

    pub fn heap_bytes(&self) -> usize {
        self.columns
            .iter()
            .map(|cells| 8 * cells.values.len() + cells.words.text.len() + 16 * cells.words.len() + 100)
            .sum()
    }
}
