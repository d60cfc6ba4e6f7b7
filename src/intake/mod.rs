//! Users' files to rows. What can be read two ways is refused, never guessed.
//!
//! `files` turns each file or sheet into UTF-8 text, `header` and `layout` work out what its columns
//! are, `document` reads its rows in parallel into a `stage`, and `batch` hands them out a shelf at a time.

mod autumn;
mod batch;
mod cells;
mod chunks;
mod clean;
mod document;
mod files;
mod header;
mod heading;
mod layout;
mod lookalikes;
mod memo;
mod numbers;
mod ods;
mod pieces;
mod pjm;
mod rows;
mod seen;
mod split;
mod stage;
mod times;
mod unzip;
mod words;
mod workbook;

pub use batch::{Batch, Shelf};
pub use numbers::Mark;
pub use words::FORMULA_STARTS;

use crate::tables::Table;
use crate::units::Zone;

/// What the user says about the files.
#[derive(Clone, Default)]
pub struct Options {
    pub table: Option<&'static Table>,
    /// Their heading, and the column that it means.
    pub columns: Vec<(String, String)>,
    /// Of times with no offset; Eastern if `None`.
    pub zone: Option<Zone>,
    pub decimal: Option<Mark>,
    pub day_first: bool,
    /// Read only the keys, as rows that withdraw them.
    pub withdraw: bool,
}
