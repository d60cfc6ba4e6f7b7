//! A CSV file being written.

use std::fmt::{self, Display};
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::error::{OnFile, Result};
use crate::units::decimal;

pub struct Sample {
    file: BufWriter<File>,
    path: PathBuf,
}

impl Sample {
    pub fn new(folder: &Path, table: &str, header: &str) -> Result<Self> {
        let path = folder.join(format!("{table}.csv"));
        let mut sample = Self { file: BufWriter::new(File::create(&path).on("create", &path)?), path };
        writeln!(sample, "{header}").map(|()| sample)
    }

    pub fn write_fmt(&mut self, text: fmt::Arguments) -> Result<()> {
        self.file.write_fmt(text).on("write", &self.path)
    }

    pub fn finish(mut self) -> Result<()> {
        self.file.flush().on("write", &self.path)
    }
}

/// Thousandths, which the generator counts in.
pub struct Milli(pub i64);

impl Display for Milli {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&decimal::plain(self.0.into(), 3, 0))
    }
}
