//! Records to staged rows. A clean cell costs a comparison or a short loop; the rest is worked out once.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::autumn::Doubtful;
use super::header::Header;
use super::layout::{Layout, Plan, Supply, TimeCells};
use super::memo::Memo;
use super::numbers::{self, Mark, Shows};
use super::pjm::Verdict;
use super::split::Records;
use super::stage::{Pieces, Stage};
use super::{Options, lookalikes, words};
use crate::error::{Flaw, MAX_LISTED};
use crate::tables::{Cell, Column, Kind, NULL, Ramp, Value};
use crate::units::stamp::DateOrder;
use crate::units::{HOUR, Local, Name, ONE, Time};

/// What a document does not state, and its rows may disprove.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Guess {
    pub order: DateOrder,
    pub mark: Mark,
    pub windows_1252: bool,
    /// For LMPs: hourly, not five-minute.
    pub hourly: bool,
}

/// Something about a cell that bears on how the whole document is read.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sign {
    Order(DateOrder),
    /// A slashed date.
    Slashed,
    Only(Mark),
    Either(Mark),
    Rounded,
    /// A row with empty cells past the header, and one without.
    Padded,
    Unpadded,
}

/// A line, the position of a cell, and its text.
pub type Sighting = (u64, usize, String);

/// What reading showed, beside the rows.
#[derive(Default)]
pub struct Seen {
    pub rows: u64,
    pub flaws: Vec<(u64, Option<usize>, Flaw)>,
    /// Where each was first seen.
    pub signs: BTreeMap<Sign, Sighting>,
    pub skipped: BTreeMap<&'static str, u64>,
    /// The first line of each resource, account and pnode.
    pub names: BTreeMap<(&'static str, Name), u64>,
    pub doubtful: Vec<Doubtful>,
    pub starred: bool,
    pub off_hour: u64,
    /// How often a row's time is after, and before, the last row's.
    steps: [u64; 2],
}

impl Seen {
    pub fn merge(mut self, other: Self) -> Self {
        self.rows += other.rows;
        self.flaws.extend(other.flaws);
        for (sign, sighting) in other.signs {
            self.signs.entry(sign).and_modify(|first| *first = sighting.clone().min(first.clone())).or_insert(sighting);
        }
        other.skipped.into_iter().for_each(|(why, rows)| *self.skipped.entry(why).or_default() += rows);
        for (name, line) in other.names {
            self.names.entry(name).and_modify(|first| *first = line.min(*first)).or_insert(line);
        }
        self.doubtful.extend(other.doubtful);
        self.starred |= other.starred;
        self.off_hour += other.off_hour;
        self.steps = [self.steps[0] + other.steps[0], self.steps[1] + other.steps[1]];
        self
    }

    pub fn runs_backwards(&self) -> bool {
        self.steps[1] > 2 * self.steps[0] + 1
    }

    pub fn is_one_instant(&self) -> bool {
        self.steps == [0, 0]
    }

    fn note(&mut self, sign: Sign, line: u64, cell: usize, text: &str) {
        self.signs.entry(sign).or_insert_with(|| (line, cell, text.to_owned()));
    }
}

/// All that is fixed for one reading of a document.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub header: &'a Header,
    pub layout: &'a Layout,
    pub plans: &'a [Plan],
    pub guess: Guess,
    pub options: &'a Options,
    pub stage: &'a Stage,
    /// A sheet's rows end at their last value.
    pub is_sheet: bool,
}

/// One table's share of a thread's work.
struct Lane {
    pieces: Pieces,
    values: Vec<i64>,
    time_column: usize,
    /// Each column that may not be below another, that other, and the most that it may be above.
    bounds: Vec<(usize, usize, i64)>,
}

/// A flaw with the position of its cell.
type CellFlaw = (Option<usize>, Flaw);

/// A column's values, and for a time the places of each column that it is read from.
type Memos = (Memo<i64>, Vec<Memo<Local>>);

/// Reads chunks on one thread.
pub struct Reader<'a> {
    cells: CellReader<'a>,
    lanes: Vec<Lane>,
    /// For each plan and column.
    memos: Vec<Vec<Memos>>,
    last_time: Option<Time>,
    was_padded: Option<bool>,
}

struct CellReader<'a> {
    setting: Setting<'a>,
    seen: Seen,
    line: u64,
    /// Whether a plain number can tell nothing new.
    is_plain: bool,
    joined: String,
}

impl<'a> Reader<'a> {
    pub fn new(setting: Setting<'a>) -> Self {
        let lane = |plan: &Plan| {
            let table = plan.table;
            let bound = |(at, column): (usize, &Column)| {
                column.not_below.and_then(|(other, most)| Some((at, table.position(other)?, most)))
            };
            let bounds = table.columns.iter().enumerate().filter_map(bound).collect();
            Lane {
                pieces: Pieces::new(table),
                values: vec![NULL; table.columns.len()],
                time_column: table.time_column(),
                bounds,
            }
        };
        let memos = |plan: &Plan| {
            let ways = |supply: &Supply| if let Supply::Time(ways) = supply { ways.len() } else { 0 };
            plan.supplies
                .iter()
                .map(|supply| (Memo::default(), (0..ways(supply)).map(|_| Memo::default()).collect()))
                .collect()
        };
        let cells = CellReader { setting, seen: Seen::default(), line: 0, is_plain: false, joined: String::new() };
        Self {
            cells,
            lanes: setting.plans.iter().map(lane).collect(),
            memos: setting.plans.iter().map(memos).collect(),
            last_time: None,
            was_padded: None,
        }
    }

    pub fn seen(&mut self) -> &mut Seen {
        &mut self.cells.seen
    }

    /// Stages the rows of a chunk that starts on `line`.
    pub fn read(&mut self, text: &str, line: u64) -> crate::error::Result<()> {
        let Setting { header, stage, .. } = self.cells.setting;
        let (mut records, mut cells) = (Records::new(text, header.delimiter, line), Vec::new());
        while let Some((line, split)) = records.next(&mut cells) {
            self.cells.line = line;
            if line <= header.line {
                continue;
            }
            let read = split
                .map_err(|flaw| (None, flaw))
                .and_then(|()| self.record(&mut cells).or_else(|flaw| self.excuse(&cells, flaw)));
            if let Err((cell, flaw)) = read {
                self.seen().flaws.push((line, cell, flaw));
                if self.seen().flaws.len() >= MAX_LISTED {
                    break;
                }
            }
        }
        self.lanes.iter_mut().try_for_each(|lane| stage.add(&mut lane.pieces))
    }

    /// Passes over a record that is no row.
    #[cold]
    fn excuse(&mut self, cells: &[Cow<str>], flaw: CellFlaw) -> Result<(), CellFlaw> {
        let Setting { header, plans, options, guess, .. } = self.cells.setting;
        let text = |cell: usize| cells.get(cell).map_or("", |cell| words::trim(cell));
        let is_blank = |plan: &Plan| {
            plan.supplies[plan.table.key..]
                .iter()
                .all(|supply| !matches!(supply, Supply::Cell(cell) if !text(*cell).is_empty()))
        };
        let is_skipped = |way: &TimeCells| {
            let stamp = way.reading.stamp(way.date.map_or("", text), text(way.cell), guess.order);
            stamp.is_ok_and(|stamp| stamp.place(way.reading.zone(options.zone)) == Local::Never)
        };
        let in_skipped_hour =
            plans[0].supplies.iter().any(|supply| matches!(supply, Supply::Time(ways) if ways.iter().any(is_skipped)));
        if in_skipped_hour
            && plans.iter().all(is_blank)
            && !options.withdraw
            && plans[0].table.shelving != crate::tables::Shelving::Lasting
        {
            *self.seen().skipped.entry("with no values, in the hour that spring skips").or_default() += 1;
            return Ok(());
        }
        if header.is_furniture(cells) { Ok(()) } else { Err(flaw) }
    }

    #[inline]
    fn record(&mut self, cells: &mut Vec<Cow<str>>) -> Result<(), CellFlaw> {
        let Setting { header, layout, plans, .. } = self.cells.setting;
        let is_padded =
            (cells.len() != header.headings.len() || header.width != cells.len()) && self.cells.fit_width(cells)?;
        let mut derived = [""; 2];
        if let Some(feed) = layout.feed {
            let read = |nth: usize| layout.reads.get(nth).copied().flatten();
            match (feed.derive)([0, 1, 2].map(|nth| read(nth).map_or("", |cell| words::trim(&cells[cell])))) {
                Verdict::Keep(cells) => derived = cells,
                Verdict::Refuse(nth, flaw) => return Err((read(nth), flaw)),
                Verdict::Skip(why) => {
                    *self.cells.seen.skipped.entry(why).or_default() += u64::from(!header.is_furniture(cells));
                    return Ok(());
                }
            }
        }
        for (nth, ((plan, lane), memos)) in plans.iter().zip(&mut self.lanes).zip(&mut self.memos).enumerate() {
            let mut twice = None;
            for (at, ((supply, column), (memo, times))) in
                plan.supplies.iter().zip(plan.table.columns).zip(memos).enumerate()
            {
                lane.values[at] = match *supply {
                    Supply::Absent => continue,
                    Supply::Cell(cell) => {
                        self.cells.value(column, &cells[cell], cell, memo).map_err(|flaw| (Some(cell), flaw))?
                    }
                    Supply::Derived(nth) => self
                        .cells
                        .value(column, derived[nth], 0, memo)
                        .map_err(|flaw| (layout.reads.first().copied().flatten(), flaw))?,
                    Supply::Time(ref ways) => match self.cells.time(column, ways, cells, times)? {
                        (_, Local::Once(time)) => time.0,
                        (way, Local::Twice(first, later)) => {
                            twice = Some(self.cells.doubt(way, cells, later, at == lane.time_column)?);
                            first.0
                        }
                        (_, Local::Never) => NULL,
                    },
                };
            }
            lane.check_bounds(plan)?;
            let time = Time(lane.values[lane.time_column]);
            match twice {
                None => lane.pieces.push(self.cells.line, time, &lane.values),
                Some(row) => self.cells.seen.doubtful.push(Doubtful { plan: nth, values: lane.values.clone(), ..row }),
            }
        }
        self.count(Time(self.lanes[0].values[self.lanes[0].time_column]), is_padded);
        Ok(())
    }

    #[inline]
    fn count(&mut self, time: Time, is_padded: bool) {
        let seen = &mut self.cells.seen;
        if self.was_padded.replace(is_padded) != Some(is_padded) {
            seen.note(if is_padded { Sign::Padded } else { Sign::Unpadded }, self.cells.line, 0, "");
        }
        if let Some(last) = self.last_time.replace(time).filter(|&last| last != time) {
            seen.steps[usize::from(time < last)] += 1;
        }
        seen.rows += 1;
        seen.off_hour += u64::from(time.0 % HOUR != 0);
    }
}

impl Lane {
    #[inline]
    fn check_bounds(&self, plan: &Plan) -> Result<(), CellFlaw> {
        for &(at, other, most) in &self.bounds {
            let (value, floor) = (self.values[at], self.values[other]);
            if value == NULL || floor == NULL || (0..=most).contains(&(value - floor)) {
                continue;
            }
            let spell = |at: usize| {
                format!(
                    "{} {}",
                    plan.table.columns[at].name,
                    Value::of(plan.table.columns[at].kind, Cell::Int(self.values[at]))
                )
            };
            let (cell, below) = match &plan.supplies[at] {
                Supply::Time(ways) => (Some(ways[0].cell), "is before"),
                Supply::Cell(cell) => (Some(*cell), "is below"),
                _ => (None, "is below"),
            };
            let relation =
                if value < floor { below.to_owned() } else { format!("is more than {} hours after", most / HOUR) };
            return Err((cell, Flaw::new(format_args!("{} {relation} {}", spell(at), spell(other)))));
        }
        Ok(())
    }
}

impl CellReader<'_> {
    /// Gives the record a cell for each heading. Says whether it had empty cells past the header's.
    #[cold]
    fn fit_width(&mut self, cells: &mut Vec<Cow<str>>) -> Result<bool, CellFlaw> {
        let (named, found) = (self.setting.header.headings.len(), cells.len());
        let overflows = cells.iter().skip(named).any(|cell| !words::trim(cell).is_empty());
        if overflows || (found < named && !self.setting.is_sheet) {
            let flaw = Flaw::new(format_args!("expected {named} cells, as the header has, but found {found}"));
            let flaw = if overflows { flaw.help("a cell that holds the separator needs quotes") } else { flaw };
            return Err(((!overflows).then_some(found), flaw));
        }
        cells.resize(named, Cow::Borrowed(""));
        Ok(found > self.setting.header.width && !self.setting.is_sheet)
    }

    #[inline(always)]
    fn value(&mut self, column: &Column, text: &str, cell: usize, memo: &mut Memo<i64>) -> Result<i64, Flaw> {
        if !matches!(column.kind, Kind::Mw | Kind::Price | Kind::Cost | Kind::Ratio) {
            return memo.get(text, || self.any_value(column, text, cell));
        }
        match numbers::plain(text.as_bytes()) {
            Some(units) if (column.min..=column.max).contains(&units) && (self.is_plain || !text.contains('.')) => {
                Ok(units)
            }
            None if text.is_empty() && column.optional => Ok(NULL),
            _ => self.any_value(column, text, cell),
        }
    }

    #[inline(never)]
    fn any_value(&mut self, column: &Column, text: &str, cell: usize) -> Result<i64, Flaw> {
        let text = words::trim(text);
        if is_empty(text, column) {
            return if column.optional { Ok(NULL) } else { Err(required(column)) };
        }
        let word = match column.kind {
            Kind::Flag => return Ok(if words::flag(text)? { 1 } else { NULL }),
            Kind::Ramp => Name::from(Ramp::read(text, |part| self.number(part, cell))?.text()),
            kind if kind.is_text() => Name::from(&words::word(text, column)?),
            _ => {
                let units = self.number(text, cell)?;
                let limits =
                    || Flaw::expected(format_args!("a number from {} to {}", column.min / ONE, column.max / ONE), text);
                return (column.min..=column.max).contains(&units).then_some(units).ok_or_else(limits);
            }
        };
        if let Some(role) = lookalikes::role(column.name) {
            self.seen.names.entry((role, word)).or_insert(self.line);
        }
        Ok(self.setting.stage.word(word))
    }

    fn number(&mut self, text: &str, cell: usize) -> Result<i64, Flaw> {
        let mark = self.setting.guess.mark;
        let number = numbers::read(text, mark)?;
        match number.shows {
            Shows::Nothing => {}
            Shows::Only(mark) => self.seen.note(Sign::Only(mark), self.line, cell, text),
            Shows::Either(mark) => self.seen.note(Sign::Either(mark), self.line, cell, text),
        }
        self.is_plain |= mark == Mark::Point && number.shows == Shows::Only(Mark::Point);
        if number.rounded {
            self.seen.note(Sign::Rounded, self.line, cell, text);
        }
        Ok(number.units)
    }

    /// `Never` stands for an empty cell.
    #[inline]
    fn time<'w>(
        &mut self,
        column: &Column,
        ways: &'w [TimeCells],
        cells: &[Cow<str>],
        memos: &mut [Memo<Local>],
    ) -> Result<(&'w TimeCells, Local), CellFlaw> {
        for (way, memo) in ways.iter().zip(memos) {
            let (date, text) = (way.date.map_or("", |date| &cells[date]), &*cells[way.cell]);
            let local = if date.is_empty() {
                memo.get(text, || self.any_time(column, way, date, text))
            } else {
                let mut joined = std::mem::take(&mut self.joined);
                joined.clear();
                joined.extend([date, "\0", text]);
                let local = memo.get(&joined, || self.any_time(column, way, date, text));
                self.joined = joined;
                local
            };
            match local.map_err(|flaw| (Some(way.cell), flaw))? {
                Local::Never => {}
                local => return Ok((way, local)),
            }
        }
        if column.optional { Ok((&ways[0], Local::Never)) } else { Err((Some(ways[0].cell), required(column))) }
    }

    #[inline(never)]
    fn any_time(&mut self, column: &Column, way: &TimeCells, date: &str, text: &str) -> Result<Local, Flaw> {
        let (date, text) = (words::trim(date), words::trim(text));
        if is_empty(text, column) {
            return Ok(Local::Never);
        }
        words::spreadsheet_error(text).map_or(Ok(()), Err)?;
        let stamp = way.reading.stamp(date, text, self.setting.guess.order)?;
        let (cell, dated) = way.date.filter(|_| !date.is_empty()).map_or((way.cell, text), |cell| (cell, date));
        let signs = [stamp.proves.map(Sign::Order), stamp.slashed.then_some(Sign::Slashed)];
        signs.into_iter().flatten().for_each(|sign| self.seen.note(sign, self.line, cell, dated));
        self.seen.starred |= stamp.starred;
        way.reading.place(&stamp, self.setting.options.zone)
    }

    /// Only the time that places a row can be told by the order of rows.
    #[cold]
    fn doubt(&self, way: &TimeCells, cells: &[Cow<str>], later: Time, places_row: bool) -> Result<Doubtful, CellFlaw> {
        let (date, text) = (way.date.map_or("", |date| words::trim(&cells[date])), words::trim(&cells[way.cell]));
        let stamp = way.reading.stamp(date, text, self.setting.guess.order).map_err(|flaw| (Some(way.cell), flaw))?;
        let zone = way.reading.zone(self.setting.options.zone);
        match places_row {
            true => Ok(Doubtful { plan: 0, line: self.line, cell: way.cell, values: Vec::new(), later, stamp, zone }),
            false => Err((Some(way.cell), stamp.twice(zone))),
        }
    }
}

/// Databases export an empty cell as NULL, which could be a name but is no number or time.
fn is_empty(text: &str, column: &Column) -> bool {
    text.is_empty() || (text == "NULL" && column.optional && !matches!(column.kind, Kind::Name | Kind::Text))
}

fn required(column: &Column) -> Flaw {
    Flaw::new(format_args!("the cell is empty, but {} is required", column.name))
}
