//! What one heading can mean, whatever its case, spacing, unit or time zone.

use super::times::{Clock, Sense};
use crate::error::{Flaw, quoted};
use crate::tables::{Column, Kind};
use crate::units::{HOUR, INTERVAL};

const DATES: [&str; 8] =
    ["date", "day", "operatingday", "operatingdate", "marketday", "marketdate", "tradedate", "opday"];
const STAMPS: [&str; 4] = ["datetime", "timestamp", "time", "datetimestamp"];
const BEGINNINGS: [&str; 5] = ["beginning", "begin", "start", "starting", "starttime"];
const ENDINGS: [&str; 4] = ["ending", "end", "ended", "endtime"];
const FOREIGN_ZONES: [&str; 14] =
    ["ct", "cpt", "cst", "cdt", "central", "mt", "mpt", "mst", "mdt", "pt", "ppt", "pst", "pdt", "cet"];

/// Lower-case letters and digits alone: `Eco Max` and `eco_max` are one word.
pub fn squash(text: &str) -> String {
    text.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

#[derive(Clone, Debug)]
pub struct Heading {
    /// As the file has it.
    pub text: String,
    /// Squashed, without its unit.
    pub word: String,
    /// `word` without a zone at its end.
    stem: String,
    unit: String,
    pub clock: Clock,
    /// Whether `--column` gave it its meaning.
    pub renamed: bool,
}

/// How well a heading fits a column.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    /// Would do for the time of any table.
    Loose,
    Synonym,
    Exact,
    Renamed,
}

impl Heading {
    pub fn new(text: &str, renames: &[(String, String)]) -> Self {
        let text = super::words::trim(text);
        let rename = renames
            .iter()
            .find(|(theirs, _)| theirs == text || (squash(theirs) == squash(text) && !squash(text).is_empty()));
        let (own, meant) = (Self::read(text), rename.map(|(_, ours)| Self::read(ours)));
        match meant {
            // A zone in their heading still holds, unless ours names one.
            Some(meant) => {
                let keeps_zone = meant.clock == Clock::Default && own.clock != Clock::Foreign;
                Self { text: own.text, clock: if keeps_zone { own.clock } else { meant.clock }, renamed: true, ..meant }
            }
            None => own,
        }
    }

    fn read(text: &str) -> Self {
        let (name, unit) = text.split_once(['(', '[']).unwrap_or((text, ""));
        let unit: String = unit.chars().filter(|c| !" ()[]".contains(*c)).flat_map(char::to_lowercase).collect();
        let words: Vec<String> =
            name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(squash).collect();
        let word = words.concat();
        let zoned = |word: &String| clock_named(word).is_some() && words.len() > 1;
        let (stem, clock) =
            match (words.iter().find(|word| zoned(word)), word.strip_suffix("utc").or(word.strip_suffix("ept"))) {
                (Some(zone), _) => {
                    (words.iter().filter(|word| !zoned(word)).map(String::as_str).collect(), clock_named(zone))
                }
                (None, Some(stem)) if !stem.is_empty() => (stem.to_owned(), clock_named(&word[stem.len()..])),
                (None, _) => (word.clone(), None),
            };
        let clock = clock.or_else(|| clock_named(&unit)).unwrap_or(Clock::Default);
        Self { text: text.to_owned(), word, stem, unit, clock, renamed: false }
    }

    pub fn is_date(&self) -> bool {
        DATES.contains(&self.stem.as_str())
    }

    /// `places_rows` is whether the column is its table's time.
    pub fn fit(&self, column: &Column, places_rows: bool) -> Option<(Fit, Sense)> {
        let word = if column.kind.is_time() { &self.stem } else { &self.word };
        let bare = column.name.trim_end_matches("_mwh").trim_end_matches("_mw");
        let is = |name: &str| {
            let rest = word.strip_prefix(&squash(name));
            rest.is_some_and(|rest| {
                rest.is_empty() || (column.kind == Kind::Mw && matches!(rest, "mw" | "mwh") && !name.ends_with("mw"))
            })
        };
        let fit = match () {
            () if *word == squash(column.name) => Some((Fit::Exact, Sense::Plain)),
            () if is(bare) || column.synonyms.iter().any(|synonym| is(synonym)) => Some((Fit::Synonym, Sense::Plain)),
            () if places_rows => self.fit_time(column),
            () => None,
        };
        let sense = |sense| match self.unit.as_str() {
            "he" | "ending" | "hourending" | "end" | "1-24" if column.kind == Kind::Time(HOUR) => Sense::Ending,
            _ => sense,
        };
        fit.map(|(fit, found)| (if self.renamed { Fit::Renamed } else { fit }, sense(found)))
    }

    fn fit_time(&self, column: &Column) -> Option<(Fit, Sense)> {
        let (stem, Kind::Time(period)) = (self.stem.as_str(), column.kind) else { return None };
        let own = match (period, column.name) {
            (HOUR, _) => "hour",
            (INTERVAL, _) => "interval",
            (_, "time") => return STAMPS.contains(&stem).then_some((Fit::Loose, Sense::Plain)),
            _ => return None,
        };
        let sense = |rest: &str| match rest {
            "" => Some(Sense::Plain),
            _ if BEGINNINGS.contains(&rest) => Some(Sense::Beginning),
            _ => ENDINGS.contains(&rest).then_some(Sense::Ending),
        };
        match stem {
            "he" | "hrending" if period == HOUR => Some((Fit::Synonym, Sense::Ending)),
            "hb" if period == HOUR => Some((Fit::Synonym, Sense::Beginning)),
            _ => (stem.strip_prefix(own).and_then(sense).map(|sense| (Fit::Synonym, sense))).or_else(|| {
                STAMPS.iter().find_map(|stamp| sense(stem.strip_prefix(stamp)?)).map(|sense| (Fit::Loose, sense))
            }),
        }
    }

    /// A unit in brackets must be the column's own, since nothing is converted.
    pub fn check_unit(&self, column: &Column) -> Result<(), Flaw> {
        let own: &[&str] = match column.kind {
            Kind::Mw => &["mw", "mwh", "megawatts"],
            Kind::Price => &["$/mwh", "$/mw", "$", "usd", "usd/mwh", "$permwh", "$/mw-h"],
            Kind::Cost | Kind::Money => &["$", "usd", "dollars", "$/start", "$/h", "$/hr"],
            Kind::Ramp => &["mw/min", "mw/minute", "mwpermin", "mwperminute", "mw"],
            Kind::Ratio if column.name.ends_with("minutes") => &["min", "mins", "minutes"],
            Kind::Ratio if column.name.ends_with("hours") => &["h", "hr", "hrs", "hours"],
            Kind::Ratio => &["0-1", "0–1", "0to1", "0..1", "pu", "p.u.", "ratio", "fraction", "score", "share", "-"],
            _ => return Ok(()),
        };
        match self.unit.is_empty() || self.unit == "optional" || own.contains(&self.unit.as_str()) {
            true => Ok(()),
            false => Err(Flaw::expected(format_args!("the unit {} for {}", own[0], column.name), &self.unit).help(
                format_args!(
                    "convert the values; or, if they are right as they stand, add --column {}",
                    quoted(&format!("{}={}", self.text, column.name))
                ),
            )),
        }
    }
}

fn clock_named(word: &str) -> Option<Clock> {
    match word {
        "utc" | "gmt" | "z" | "utctime" => Some(Clock::Utc),
        "ept" | "et" | "eastern" | "prevailing" | "easterntime" | "easternprevailingtime" | "est/edt" => {
            Some(Clock::Eastern)
        }
        "est" => Some(Clock::EasternAt(-5 * HOUR)),
        "edt" => Some(Clock::EasternAt(-4 * HOUR)),
        "local" | "localtime" => Some(Clock::Default),
        _ => (FOREIGN_ZONES.contains(&word) || word.starts_with("utc+") || word.starts_with("utc-"))
            .then_some(Clock::Foreign),
    }
}
