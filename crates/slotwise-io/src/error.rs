//! Bad input, with where it is and how to cure it.

use crate::cure::{Cure, Setting};
use crate::text::{printable, quoted};
use std::collections::BTreeMap;
use std::{fmt, io};

/// How many faults one error lists.
const SHOWN: usize = 20;

/// One thing that is wrong.
#[derive(Clone, Debug)]
pub(crate) struct Fault {
    /// Sorts the faults of a file.
    pub line: u32,
    /// The name of the table and the column, if the fault is in a cell of that line.
    pub cell: Option<(String, usize)>,
    pub place: String,
    pub message: String,
    pub cure: String,
    /// What to say instead of `cure`, if it proves to work.
    pub offer: Option<Box<Cure>>,
}

/// What is wrong with a piece of text, said of it: "is not a time".
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Complaint {
    pub message: String,
    pub cure: String,
    pub offer: Option<Box<Cure>>,
}

impl Complaint {
    pub fn new(message: impl Into<String>, cure: impl Into<String>) -> Self {
        Self { message: message.into(), cure: cure.into(), offer: None }
    }

    pub fn offering(self, cure: Cure) -> Self {
        Self { offer: Some(Box::new(cure)), ..self }
    }

    /// Offers to leave unused the column that has this name in `--column`.
    pub fn or_without(self, column: &str) -> Self {
        let lead = format!("{}; or leave the column out with", self.cure);
        self.offering(Cure::new(lead, [Setting::column(column, "")]))
    }

    pub fn at(self, place: impl Into<String>, text: &str) -> Fault {
        let message = if text.is_empty() { self.message } else { format!("{} {}", quoted(text), self.message) };
        Fault { line: 0, cell: None, place: place.into(), message, cure: self.cure, offer: self.offer }
    }
}

/// Input or options that cannot be used, or output that cannot be written.
///
/// Its text lists every fault found, up to twenty, each with its file, row, column and cure.
#[derive(Clone, Debug, Default)]
pub struct Error {
    faults: Vec<Fault>,
    count: usize,
    /// The lines with faults that concern only their own rows, by the name of their table if they have a cell.
    faulty_lines: BTreeMap<Option<String>, Vec<u32>>,
    /// Help with all the faults together.
    last_help: Vec<String>,
    /// The lines of a table that shows what is asked for.
    pub(crate) sample: Vec<String>,
    io_kind: Option<io::ErrorKind>,
}

impl Error {
    pub(crate) fn new(place: impl Into<String>, message: impl Into<String>, cure: impl Into<String>) -> Self {
        Complaint::new(message, cure).at(place, "").into()
    }

    pub(crate) fn io(place: impl Into<String>, error: &io::Error, cure: &str) -> Self {
        Self { io_kind: Some(error.kind()), ..Self::new(place, error.to_string(), cure) }
    }

    /// A fault in the word at `offset` of a text.
    pub(crate) fn in_text(name: &str, text: &[u8], offset: usize, message: &str, cure: &str) -> Self {
        let line = 1 + memchr::memchr_iter(b'\n', &text[..offset]).count();
        let column = offset - memchr::memrchr(b'\n', &text[..offset]).map_or(0, |end| end + 1) + 1;
        let word = text[offset..].split(u8::is_ascii_whitespace).next().filter(|word| !word.is_empty());
        let found = word.map(|word| format!(", at {}", quoted(&String::from_utf8_lossy(&word[..word.len().min(200)]))));
        Self::new(
            format!("{name}, line {line}, column {column}"),
            message.to_owned() + &found.unwrap_or_default(),
            cure,
        )
    }

    /// Adds a fault of one row. Of many, those on the earliest lines are kept.
    pub(crate) fn push(&mut self, fault: Fault) {
        self.count += 1;
        self.faulty_lines.entry(fault.cell.as_ref().map(|cell| cell.0.clone())).or_default().push(fault.line);
        self.faults.insert(self.faults.partition_point(|other| other.line <= fault.line), fault);
        self.faults.truncate(SHOWN);
    }

    /// Adds the faults of another file.
    pub(crate) fn append(&mut self, other: Self) {
        self.count += other.count;
        self.io_kind = if self.faults.is_empty() { other.io_kind } else { self.io_kind };
        self.faults.extend(other.faults);
        for (table, lines) in other.faulty_lines {
            self.faulty_lines.entry(table).or_default().extend(lines);
        }
    }

    /// The lines of the rows that are at fault, in order.
    pub(crate) fn faulty_lines(&self) -> Vec<u32> {
        let mut lines: Vec<u32> = self.faulty_lines.values().flatten().copied().collect();
        lines.sort_unstable();
        lines.dedup();
        lines
    }

    /// Whether every fault is one of a single row of this table.
    pub(crate) fn is_only_in_rows_of(&self, table: &str) -> bool {
        self.faulty_lines.get(&Some(table.to_owned())).is_some_and(|lines| lines.len() == self.count)
    }

    pub(crate) fn faults_mut(&mut self) -> &mut [Fault] {
        &mut self.faults
    }

    /// Those that are listed.
    pub(crate) fn faults(&self) -> &[Fault] {
        &self.faults
    }

    pub(crate) fn unlisted(&self) -> usize {
        self.count - self.faults.len()
    }

    pub(crate) fn with_help(mut self, help: Option<String>) -> Self {
        self.last_help.extend(help);
        self
    }

    /// `value` if there is no fault.
    pub(crate) fn or<T>(self, value: T) -> Result<T, Self> {
        if self.count == 0 { Ok(value) } else { Err(self) }
    }

    /// The kind of failure, if reading or writing a file is what failed.
    pub fn io_kind(&self) -> Option<io::ErrorKind> {
        self.io_kind
    }
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        Self { faults: vec![fault], count: 1, ..Self::default() }
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::io("the output", &error, "check that there is room and permission to write")
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        for (index, Fault { place, message, cure, .. }) in self.faults.iter().enumerate() {
            let separator = if index > 0 { "\n" } else { "" };
            write!(formatter, "{separator}{}: {}\n  help: {}", printable(place), printable(message), printable(cure))?;
        }
        if self.unlisted() > 0 {
            write!(formatter, "\n… and {} more", self.unlisted())?;
        }
        self.sample.iter().try_for_each(|line| write!(formatter, "\n        {line}"))?;
        self.last_help.iter().try_for_each(|help| write!(formatter, "\n  help: {help}"))
    }
}

impl std::error::Error for Error {}
