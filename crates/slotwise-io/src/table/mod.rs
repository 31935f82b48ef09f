//! The first step of reading: any input as rows of text cells under a header. What the columns mean is left open.

mod answers;
mod block;
mod calendar;
mod costs;
mod decode;
mod delimited;
pub(crate) mod foreign;
mod frame;
mod grid;
mod header;
mod joining;
mod records;
mod reshaping;
mod slot_names;
mod time_columns;
mod time_lists;
mod workbook;

use crate::error::{Complaint, Fault};
use crate::notes::Notes;
use crate::text::{count, quoted};
use crate::{Error, Source, limits};
pub(crate) use answers::{Answer, Sense, answer};
use block::Block;
pub(crate) use block::{CellType, Row};
pub(crate) use calendar::{Horizon, Purpose};
pub(crate) use costs::Costs;
pub(crate) use decode::text as decoded;
pub(crate) use joining::{CellChanges, Joined};
pub(crate) use records::VERSION;
pub(crate) use reshaping::Cells;
pub(crate) use slot_names::{NamedSlot, SlotNames, clock_text, day_text, names_part_or_period, part_of_day};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
pub(crate) use time_columns::{Stretch, TimeColumns};
pub(crate) use time_lists::{FIRST_HOUR, TimeLists, day_in, days_of, labelled_range};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form {
    Delimited(u8),
    Workbook,
    Records,
    Calendar,
    /// Its rows are the columns of a file.
    Turned,
}

impl Form {
    fn line_name(self, line: u32) -> String {
        match self {
            Self::Delimited(_) | Self::Calendar => format!("line {line}"),
            Self::Workbook => format!("row {line}"),
            Self::Records => format!("record {line}"),
            Self::Turned => format!("column {line}"),
        }
    }
}

/// How good a header some cells make.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Merit {
    /// Whether they name all columns that are needed.
    pub is_complete: bool,
    pub named: usize,
}

/// The table that is looked for in a file.
pub(crate) struct Sought<'a> {
    pub merit: &'a dyn Fn(&[&str]) -> Merit,
    /// Whether the name of a sheet or list is one for this table (1), for another (-1), or neither.
    pub name_fit: &'a dyn Fn(&str) -> i8,
    /// The header of a table that has no rows to show its columns.
    pub bare_header: &'a [&'a str],
    /// Plans are written by Slotwise, with a version.
    pub is_plan: bool,
    /// Whether it may be an availability grid.
    pub may_be_grid: bool,
    /// Whether a grid, or cells that list times, become a row for each stretch of time.
    pub unfolds_times: bool,
    pub lists: TimeLists<'a>,
    pub sheet: Option<&'a str>,
    /// The option that names the sheet, if there is one.
    pub sheet_option: Option<&'a str>,
    /// Sheets of this workbook that hold other tables.
    pub taken_sheets: &'a [String],
    pub encoding: Option<&'a str>,
    pub horizon: Horizon,
    pub purpose: Purpose,
    /// The headers that options name. A calendar has some columns only then.
    pub named_headers: &'a [&'a str],
    /// Whether the user says that no status passes a row over.
    pub keeps_every_status: bool,
    pub cancel: &'a AtomicBool,
}

impl<'a> Sought<'a> {
    /// Whatever table a file holds, with its cells as they are.
    pub fn any(
        merit: &'a dyn Fn(&[&str]) -> Merit,
        lists: TimeLists<'a>,
        horizon: Horizon,
        cancel: &'a AtomicBool,
    ) -> Self {
        Self {
            merit,
            name_fit: &|_| 0,
            bare_header: &[],
            is_plan: false,
            may_be_grid: false,
            unfolds_times: false,
            lists,
            sheet: None,
            sheet_option: None,
            taken_sheets: &[],
            encoding: None,
            horizon,
            purpose: Purpose::Rows,
            named_headers: &[],
            keeps_every_status: false,
            cancel,
        }
    }
}

/// A cell of a workbook whose formula gives nothing to read.
#[derive(Clone)]
pub(crate) struct Flaw {
    pub line: u32,
    pub column: usize,
    pub complaint: Complaint,
}

/// A copy shares the cells.
#[derive(Clone)]
pub(crate) struct Table {
    /// The file, and the sheet if it has them.
    pub name: String,
    pub form: Form,
    pub sheet: Option<String>,
    pub headers: Vec<String>,
    /// Where the header is, for messages.
    pub header_place: String,
    pub flaws: Vec<Flaw>,
    /// The faults of single rows, which reading could go on without.
    pub faults: Error,
    /// Whether its rows are the yeses of an availability grid.
    pub is_grid: bool,
    costs: Costs,
    /// The rows above the header.
    pub above: Vec<Vec<String>>,
    /// In a calendar, the lines of the events whose series go on beyond the horizon.
    pub unfinished_series: Vec<u32>,
    /// For each file that further rows came from: the number from which its lines are counted on, its name and its form.
    joined: Vec<(u32, String, Form)>,
    types: Vec<CellType>,
    blocks: Vec<Arc<Block>>,
    /// How many rows lie before each block, and in all.
    rows_before: Vec<usize>,
}

impl Table {
    pub fn read(source: &Source, sought: &Sought, notes: &mut Notes) -> Result<Self, Error> {
        let bytes = source.bytes(Some(sought.cancel))?;
        let table = if workbook::is_workbook(&bytes) {
            workbook::read(source.name(), &bytes, sought, notes)?
        } else {
            Self::only_one(source, &bytes, sought, notes)?
        };
        if let Some(option) = sought.sheet_option.filter(|_| sought.sheet.is_some() && table.sheet.is_none()) {
            notes.warn(format!("{option} has no effect, since {} is no workbook", table.name));
        }
        table.headed(sought, notes)
    }

    /// Every visible sheet of a file with these `bytes`, before its header is taken.
    pub fn all(source: &Source, bytes: &[u8], sought: &Sought, notes: &mut Notes) -> Result<Vec<Self>, Error> {
        if workbook::is_workbook(bytes) {
            return workbook::read_all(source.name(), bytes);
        }
        Ok(vec![Self::only_one(source, bytes, sought, notes)?])
    }

    fn only_one(source: &Source, bytes: &[u8], sought: &Sought, notes: &mut Notes) -> Result<Self, Error> {
        if let Some(columns) = source.columns() {
            return Ok(Self::new(source.name(), Form::Records, frame::read(source.name(), columns, sought)?));
        }
        foreign::refuse(source.name(), bytes)?;
        Self::from_text(source.name(), bytes, sought, notes)
    }

    /// Before its header is taken.
    pub fn first_row_has(&self, text: &str) -> bool {
        self.blocks
            .iter()
            .flat_map(|block| block.rows())
            .next()
            .is_some_and(|row| row.cells().any(|cell| cell.eq_ignore_ascii_case(text)))
    }

    /// Whether it is a grid whose header begins within so many rows from the top. Its header must not be taken yet.
    pub fn has_grid(&self, lists: TimeLists, rows: usize) -> bool {
        let grid =
            self.blocks.iter().find(|block| !block.records.is_empty()).and_then(|first| grid::find(first, lists));
        grid.is_some_and(|grid| grid.header_rows.start <= rows)
    }

    /// Finds the header, and sets it apart from the rows.
    pub fn headed(mut self, sought: &Sought, notes: &mut Notes) -> Result<Self, Error> {
        self.take_header(sought, notes)?;
        self.check_shape(notes);
        if sought.unfolds_times {
            time_columns::unfold(&mut self, sought, notes)?;
        }
        Ok(self)
    }

    fn new(name: &str, form: Form, blocks: Vec<Block>) -> Self {
        Self {
            name: name.to_owned(),
            form,
            sheet: None,
            headers: Vec::new(),
            header_place: name.to_owned(),
            flaws: Vec::new(),
            faults: Error::default(),
            is_grid: false,
            costs: Costs::default(),
            above: Vec::new(),
            unfinished_series: Vec::new(),
            joined: Vec::new(),
            types: block::BASIC_TYPES.to_vec(),
            blocks: blocks.into_iter().map(Arc::new).collect(),
            rows_before: Vec::new(),
        }
    }

    fn from_text(name: &str, bytes: &[u8], sought: &Sought, notes: &mut Notes) -> Result<Self, Error> {
        let bytes = calendar::with_whole_letters(bytes);
        let text = decode::text(name, &bytes, sought.encoding, notes)?;
        let start = text.trim_start();
        let is_named_json = !start.is_empty() && [".json", ".jsonl"].iter().any(|end| name.ends_with(end));
        if calendar::is_calendar(start.as_bytes()) {
            calendar::read(name, &text, sought, notes)
        } else if records::is_json(start) || is_named_json {
            Ok(Self::new(name, Form::Records, vec![records::read(name, &text, sought, notes)?]))
        } else {
            let (delimiter, blocks) = delimited::read(name, &text, sought)?;
            Ok(Self::new(name, Form::Delimited(delimiter), blocks))
        }
    }

    fn take_header(&mut self, sought: &Sought, notes: &mut Notes) -> Result<(), Error> {
        self.blocks.retain(|block| !block.records.is_empty());
        let lacks_header = |first: &&Arc<Block>| sought.may_be_grid && !header::find(first, sought).merit.is_complete;
        let grid = self.blocks.first().filter(lacks_header).and_then(|first| grid::find(first, sought.lists));
        self.is_grid = grid.is_some();
        let header = match (self.blocks.first(), grid) {
            (None, _) => None,
            (_, Some(grid)) => Some((grid.header_rows, grid.headers)),
            (Some(first), _) if matches!(self.form, Form::Records | Form::Calendar) => {
                Some((0..1, first.row(first.records[0], 0).cells().map(str::to_owned).collect()))
            }
            (Some(first), _) => {
                let header = header::find(first, sought);
                Some((header.rows_above..header.rows_above + header.height, header.names))
            }
        };
        match header {
            Some((rows, names)) => self.set_header(rows, names, notes),
            None => notes.note(format!("{} is empty", self.name)),
        }

        self.rows_before = vec![0];
        for (index, block) in self.blocks.iter().enumerate() {
            self.rows_before.push(self.rows_before[index] + block.records.len());
        }
        if self.headers.last().is_some_and(String::is_empty) {
            let filled = |row: Row| (0..row.width()).rposition(|column| !row.cell(column).is_empty());
            let last_named = self.headers.iter().rposition(|header| !header.is_empty());
            let last_used = self.rows().filter_map(filled).chain(last_named).max();
            self.headers.truncate(last_used.map_or(0, |last| last + 1));
        }
        if self.len() > limits::ROWS {
            return Err(too_many_rows(&self.name));
        } else if self.headers.len() > limits::COLUMNS {
            let message = format!("there are more than {} columns", limits::COLUMNS);
            return Err(Error::new(&self.header_place, message, "remove those that are not needed"));
        } else if self.len().saturating_mul(self.headers.len()) > limits::CELLS {
            return Err(too_many_rows(&self.name));
        }
        Ok(())
    }

    /// `rows` are those of the first block that the header takes.
    fn set_header(&mut self, rows: std::ops::Range<usize>, names: Vec<String>, notes: &mut Notes) {
        let first = Arc::make_mut(&mut self.blocks[0]);
        let line = first.records[rows.start].line;
        self.above = first.rows().take(rows.start).map(|row| row.cells().map(str::to_owned).collect()).collect();
        first.records.drain(..rows.end);
        self.headers = names;
        if self.is_grid {
            self.blocks.iter_mut().for_each(|block| grid::drop_tallies(Arc::make_mut(block)));
        }
        if matches!(self.form, Form::Records | Form::Calendar) {
            return;
        }
        self.flaws.retain(|flaw| flaw.line > line);
        self.header_place = self.place(line);
        let second = if rows.len() > 1 { " with the next" } else { "" };
        let above =
            if rows.start > 0 { format!("; {} above it passed over", count(rows.start, "row")) } else { String::new() };
        if rows.end > 1 && !self.is_grid {
            notes.routine(format!("{}{second} is read as the header{above}", self.header_place));
        }
    }

    fn check_shape(&mut self, notes: &mut Notes) {
        let (mut error, mut first_short, width) = (Error::default(), None, self.headers.len());
        for row in self.blocks.iter().flat_map(|block| block.rows()) {
            if let Some(column) = (width..row.width()).find(|&column| !self.is_grid && !row.cell(column).is_empty()) {
                let cure = "put quotes around a cell that contains the separator, or give the column a header";
                error.push(self.fault(row, column, Complaint::new("lies beyond the last header", cure)));
            }
            if row.bytes() > limits::CELL_BYTES
                && let Some(column) = row.cells().position(|cell| cell.len() > limits::CELL_BYTES)
            {
                let complaint = Complaint::new("is longer than 1 MiB", "shorten it, or look for a stray quote");
                error.push(self.fault(row, column, complaint));
            }
            first_short = first_short.or((row.width() < width).then_some(row.line));
        }
        if let Some(line) = first_short.filter(|_| matches!(self.form, Form::Delimited(_))) {
            match delimited::broken_row(self.rows(), width) {
                Some(line) => notes.warn(format!(
                    "{}: a cell seems to go on in the next line, which is read as a row of its own; \
                    put quotes around cells with line breaks, or save the table as xlsx",
                    self.place(line)
                )),
                None => notes.routine(format!(
                    "{} has fewer cells than the header; missing cells are read as empty",
                    self.place(line)
                )),
            }
        }
        self.faults.append(error);
    }

    /// Replaces the rows by copies of some of them, each perhaps with other text in one column.
    pub fn rewrite(&mut self, column: usize, rows: &[(usize, Option<String>)]) -> Result<(), Error> {
        let (mut block, has_types) = (Block::default(), self.has_types());
        for (index, text) in rows {
            let row = self.row(*index);
            if has_types {
                block.types.extend((0..row.width()).map(|column| row.type_number(column)));
            }
            let cell = |(own, cell)| text.as_deref().filter(|_| own == column).unwrap_or(cell);
            block.push(row.line, row.cells().enumerate().map(cell));
            if block.is_over_limit() {
                return Err(too_many_rows(&self.name));
            }
        }
        self.replace_rows(block);
        Ok(())
    }

    fn replace_rows(&mut self, block: Block) {
        (self.rows_before, self.blocks) = (vec![0, block.records.len()], vec![Arc::new(block)]);
    }

    pub fn len(&self) -> usize {
        self.rows_before[self.blocks.len()]
    }

    #[inline]
    pub fn row(&self, index: usize) -> Row<'_> {
        self.row_near(index, &mut 0)
    }

    /// As [`row`](Self::row), for a run of rows: `block` remembers where the last one was.
    #[inline]
    pub fn row_near(&self, index: usize, block: &mut usize) -> Row<'_> {
        if !(self.rows_before[*block]..self.rows_before[*block + 1]).contains(&index) {
            *block = self.rows_before.partition_point(|&before| before <= index) - 1;
        }
        self.blocks[*block].row(self.blocks[*block].records[index - self.rows_before[*block]], index)
    }

    /// The index of the row on this line of a workbook.
    pub fn row_on(&self, line: u32) -> Option<usize> {
        self.blocks.first()?.records.binary_search_by_key(&line, |record| record.line).ok()
    }

    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        self.runs().into_iter().flatten()
    }

    /// The rows in runs that can be worked on side by side.
    pub fn runs(&self) -> Vec<impl ExactSizeIterator<Item = Row<'_>> + Send> {
        let runs = self.blocks.iter().zip(&self.rows_before);
        runs.map(|(block, &before)| {
            block.records.iter().enumerate().map(move |(index, &record)| block.row(record, before + index))
        })
        .collect()
    }

    pub fn type_of(&self, row: Row, column: usize) -> &CellType {
        &self.types[usize::from(row.type_number(column))]
    }

    pub fn number_formats(&self) -> impl Iterator<Item = &str> {
        self.types
            .iter()
            .filter_map(|cell_type| if let CellType::Number(code) = cell_type { code.as_deref() } else { None })
    }

    /// Whether a column's cells are lists of times, whatever its header.
    pub fn lists_times_in(&self, column: usize) -> bool {
        time_columns::lists_times(self, column)
    }

    pub fn has_types(&self) -> bool {
        self.blocks.iter().any(|block| !block.types.is_empty())
    }

    /// Whether `1.234` has a decimal point when nothing else in the file tells. Semicolons hint that it may not.
    pub fn presumes_point(&self) -> bool {
        self.form != Form::Delimited(b';')
    }

    /// "line 7", or what the form has for lines.
    pub fn line_name(&self, line: u32) -> String {
        if self.origin_of(line).is_some() { self.place(line) } else { self.form.line_name(line) }
    }

    pub fn place(&self, line: u32) -> String {
        let (name, form, line) = self.origin_of(line).unwrap_or((&self.name, self.form, line));
        format!("{name}, {}", form.line_name(line))
    }

    /// The header in quotes, or the column's number if it has none.
    pub fn column_name(&self, column: usize) -> String {
        let header = self.headers.get(column).filter(|header| !header.is_empty());
        header.map_or((column + 1).to_string(), |header| quoted(header))
    }

    pub fn fault(&self, row: Row, column: usize, complaint: Complaint) -> Fault {
        self.fault_on(row.line, column, row.cell(column), complaint)
    }

    pub fn fault_on(&self, line: u32, column: usize, text: &str, complaint: Complaint) -> Fault {
        let place = format!("{}, column {}", self.place(line), self.column_name(column));
        Fault { line, cell: Some((self.name.clone(), column)), ..complaint.at(place, text) }
    }
}

pub(crate) fn too_many_rows(name: &str) -> Error {
    Error::new(name, "there are more than 5,000,000 rows, 200,000,000 cells or 1 GiB of text", "split the file")
}
