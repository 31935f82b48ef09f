//! A workbook with real dates and numbers. No cell is ever written as a formula.

use super::sheet::{Cell, Column, Sheet};
use crate::cells::duration::{self, Length};
use crate::cells::stamp::{self, Day, NANOSECONDS};
use crate::error::Complaint;
use crate::input::Problem;
use crate::input::columns::Role;
use crate::input::scale::TimeKind;
use crate::table::{CellType, Row, Table};
use crate::{Error, Report};
use jiff::civil::{Date, DateTime, date};
use rust_xlsxwriter::{Format, Workbook, Worksheet, XlsxError};
use rustc_hash::FxHashMap;
use std::borrow::Cow;

/// A spreadsheet holds this many digits.
const LONGEST_EXACT_NUMBER: usize = 15;
const LONGEST_TEXT: usize = 32_767;
const MOST_ROWS: usize = 1 << 20;

struct Formats {
    date: Format,
    /// To the minute, the second and the millisecond.
    date_time: [Format; 3],
    clock: [Format; 3],
}

impl Formats {
    fn new() -> Self {
        let of = |text: String| Format::new().set_num_format(text);
        let endings = ["", ":ss", ":ss.000"];
        Self {
            date: of("yyyy-mm-dd".to_owned()),
            date_time: endings.map(|ending| of(format!("yyyy-mm-dd hh:mm{ending}"))),
            clock: endings.map(|ending| of(format!("[hh]:mm{ending}"))),
        }
    }

    /// The serial number and its format, if a spreadsheet can hold the time exactly.
    fn serial(&self, day: Option<Date>, nanoseconds: Option<i64>) -> Option<(f64, &Format)> {
        let within = nanoseconds.unwrap_or(0);
        let precision = [60 * NANOSECONDS, NANOSECONDS, 1_000_000].iter().position(|unit| within % unit == 0)?;
        let fraction = within as f64 / (86_400 * NANOSECONDS) as f64;
        let Some(day) = day else { return (within >= 0).then_some((fraction, &self.clock[precision])) };
        // Spreadsheets disagree about the days before March 1900.
        let days = Some(day.duration_since(date(1899, 12, 30)).as_hours() / 24).filter(|&days| days > 60)?;
        Some((days as f64 + fraction, nanoseconds.map_or(&self.date, |_| &self.date_time[precision])))
    }

    fn of_time(&self, report: &Report, time: i64) -> Option<(f64, &Format)> {
        let scale = &report.input.scale;
        let since_midnight = |local: DateTime| local.duration_since(local.start_of_day()).as_nanos() as i64;
        match scale.kind {
            TimeKind::Number | TimeKind::Weekly => None,
            TimeKind::Clock => self.serial(None, Some(time.checked_mul(10i64.pow(9 - scale.digits))?)),
            TimeKind::Dated => {
                let local = scale.local(time).0;
                // A wall-clock time that occurs twice needs its offset, which only text can carry.
                let is_plain =
                    scale.zone.as_ref().is_none_or(|zone| !zone.to_ambiguous_timestamp(local).is_ambiguous());
                self.serial(Some(local.date()), (!report.as_dates).then(|| since_midnight(local))).filter(|_| is_plain)
            }
        }
    }

    /// A duration of more hours than a clock time can have.
    fn of_length(&self, text: &str) -> Option<(f64, &Format)> {
        let Ok(Length::Seconds(seconds)) = duration::parse(text, None) else { return None };
        self.serial(None, seconds.scaled(9).ok())
    }

    /// A user's cell that is plainly a date or a time.
    fn of_text(&self, text: &str, is_time_column: bool) -> Option<(f64, &Format)> {
        let is_iso = text.len() >= 10 && text.as_bytes()[4] == b'-' && text.as_bytes()[7] == b'-';
        let stamp = (is_iso || is_time_column)
            .then(|| stamp::parse(text))?
            .filter(|stamp| stamp.offset.is_none() && stamp.zone.is_none())?;
        match stamp.day {
            Some(Day::Known { year, month, day }) => self.serial(Some(Date::new(year, month, day).ok()?), stamp.clock),
            Some(Day::Either { .. } | Day::Weekday(_)) => None,
            None => self.serial(None, stamp.clock),
        }
    }
}

/// Two built-in formats show a date as the reader's country writes it. Their codes are only names for that.
fn own_format(code: &str) -> Format {
    match code {
        "mm-dd-yy" => Format::new().set_num_format_index(14),
        "m/d/yy h:mm" => Format::new().set_num_format_index(22),
        _ => Format::new().set_num_format(code),
    }
}

/// Names the cells of the user's that no workbook can hold.
fn check_lengths(table: &Table) -> Result<(), Error> {
    let mut error = Error::default();
    for row in table.rows() {
        let is_too_long = |cell: &str| cell.len() > LONGEST_TEXT && cell.chars().count() > LONGEST_TEXT;
        if let Some(column) = row.cells().position(is_too_long) {
            let message = "is longer than the 32,767 characters that a cell of a workbook holds";
            error.push(table.fault(row, column, Complaint::new(message, "shorten it, or choose CSV")));
        }
    }
    error.or(())
}

/// A number, if it would read back as the same text: `007` and long account numbers stay text.
pub(super) fn plain_number(text: &str) -> Option<f64> {
    text.parse::<f64>()
        .ok()
        .filter(|number| number.is_finite() && text.len() <= LONGEST_EXACT_NUMBER && number.to_string() == text)
}

pub(super) fn workbook(report: &Report) -> Result<Vec<u8>, Error> {
    let (mut workbook, table) = (Workbook::new(), &report.input.table);
    check_lengths(table)?;
    let fits = table.len() < MOST_ROWS && (table.len() * table.headers.len()) as u64 <= crate::limits::WORKBOOK_CELLS;
    let written = if fits { plan(report, workbook.add_worksheet()) } else { Err(XlsxError::RowColumnLimitError) };
    let written = written.and_then(|()| about(report, workbook.add_worksheet()));
    written.and_then(|()| workbook.save_to_buffer()).map_err(|error| {
        Error::new(
            "the output",
            format!("a workbook cannot hold this plan: {error}"),
            "choose CSV; a sheet ends at 1,048,576 rows or 20,000,000 cells, and a cell at 32,767 characters",
        )
    })
}

/// What is written to a cell.
enum Value<'a> {
    Text(Cow<'a, str>),
    Number(f64, Option<&'a Format>),
    Truth(bool),
}

struct Values<'a> {
    report: &'a Report,
    formats: Formats,
    /// The number formats of the workbook that was read.
    own_formats: FxHashMap<&'a str, Format>,
}

impl<'a> Values<'a> {
    fn new(report: &'a Report) -> Self {
        let codes = report.input.table.number_formats();
        let own_formats = codes.map(|code| (code, own_format(code))).collect();
        Self { report, formats: Formats::new(), own_formats }
    }

    fn has_role(&self, column: usize, roles: &[Role]) -> bool {
        roles.iter().any(|&role| self.report.input.table.columns.get(role) == Some(column))
    }

    fn of(&'a self, row: Row, column: Column, cell: Cell<'a>) -> Value<'a> {
        let formatted = |(serial, format)| Value::Number(serial, Some(format));
        match (cell, column) {
            (Cell::Time(time), _) => self
                .formats
                .of_time(self.report, time)
                .map_or_else(|| guessed(self.report.input.scale.exact(time, self.report.as_dates).into()), formatted),
            (Cell::Text(text), Column::Input(column)) => self.carried(row, column, text),
            (Cell::Text(text), Column::WhatIf | Column::Size) => guessed(text),
            (Cell::Text(text), _) => Value::Text(text),
        }
    }

    /// A cell of the user's keeps the type that its file gave it. Typed times become real ones all the same.
    fn carried(&'a self, row: Row, column: usize, text: Cow<'a, str>) -> Value<'a> {
        let is_time = self.has_role(column, &[Role::Start, Role::End, Role::Date, Role::EndDate]);
        let own = |code: &Option<String>| self.own_formats.get(code.as_deref()?);
        let kept = match self.report.input.table.type_of(row, column) {
            CellType::Truth => Some(Value::Truth(text == "true")),
            CellType::Number(code) if text.len() <= LONGEST_EXACT_NUMBER || text.contains('.') => text
                .parse()
                .ok()
                .filter(|number: &f64| number.is_finite())
                .map(|number| Value::Number(number, own(code))),
            CellType::Moment(code) => {
                let serial = self.formats.of_text(&text, true).or_else(|| self.formats.of_length(&text));
                serial.map(|(serial, usual)| Value::Number(serial, own(code).or(Some(usual))))
            }
            CellType::Text if !is_time => None,
            _ if self.has_role(column, &[Role::Id]) => None,
            _ => {
                let serial = self
                    .formats
                    .of_text(&text, is_time)
                    .or_else(|| self.as_read(row, column).filter(|_| !text.is_empty()));
                return serial.map_or_else(|| guessed(text), |(serial, format)| Value::Number(serial, Some(format)));
            }
        };
        kept.unwrap_or(Value::Text(text))
    }

    /// Where the text alone does not settle a fixed time, the reading of the whole file does.
    fn as_read(&self, row: Row, column: usize) -> Option<(f64, &Format)> {
        let input = &self.report.input;
        let is_as_written = !matches!(input.problem, Problem::Fit(_)) && !input.table.has_implied_times;
        let span = input.reach(input.item_of(row.index()).filter(|_| is_as_written)?);
        let (_, time) = [(Role::Start, span.start), (Role::End, span.end)]
            .into_iter()
            .find(|&(role, _)| self.has_role(column, &[role]))?;
        self.formats.of_time(self.report, time)
    }
}

fn guessed(text: Cow<'_, str>) -> Value<'_> {
    plain_number(&text).map_or(Value::Text(text), |number| Value::Number(number, None))
}

fn plan(report: &Report, worksheet: &mut Worksheet) -> Result<(), XlsxError> {
    let (sheet, values, input) = (Sheet::new(report), Values::new(report), &report.input);
    // The page hands its workbook to people. Its CSV has every row.
    let sheet = if input.is_for_page { sheet.condensed() } else { sheet };
    let mut widths: Vec<usize> = sheet.headers.iter().map(|header| header.chars().count() + 2).collect();
    worksheet
        .set_name("Plan")?
        .write_row_with_format(0, 0, &sheet.headers, &Format::new().set_bold())?
        .set_freeze_panes(1, 0)?;
    let mut down = 0;
    for (row, placed) in input.table.rows().flat_map(|row| sheet.lines(row).map(move |placed| (row, placed))) {
        down += 1;
        let mut cells = Vec::new();
        sheet.cells(row, placed, |column, cell| cells.push((column, cell)));
        for (number, (column, cell)) in cells.into_iter().enumerate() {
            let width = match &cell {
                Cell::Text(text) => text.chars().count(),
                Cell::Time(time) => input.scale.exact(*time, report.as_dates).len(),
            };
            widths[number] = widths[number].max(width);
            let across = number as u16;
            match values.of(row, column, cell) {
                Value::Text(text) if text.is_empty() => continue,
                Value::Text(text) => worksheet.write_string(down, across, text)?,
                Value::Number(number, Some(format)) => {
                    worksheet.write_number_with_format(down, across, number, format)?
                }
                Value::Number(number, None) => worksheet.write_number(down, across, number)?,
                Value::Truth(truth) => worksheet.write_boolean(down, across, truth)?,
            };
        }
    }
    for (column, width) in (0..).zip(widths) {
        worksheet.set_column_width(column, width.min(80) as f64 + 2.0)?;
    }
    worksheet.autofilter(0, 0, down, sheet.headers.len() as u16 - 1).map(drop)
}

fn about(report: &Report, worksheet: &mut Worksheet) -> Result<(), XlsxError> {
    let zone = report.input.scale.zone.as_ref().map(|zone| {
        format!(
            "Times are in {}.",
            zone.iana_name()
                .map_or_else(|| format!("UTC{}", zone.to_offset(jiff::Timestamp::UNIX_EPOCH)), str::to_owned)
        )
    });
    let remedies = report
        .outcome()
        .iter()
        .flat_map(|outcome| &outcome.remedies)
        .map(|remedy| crate::wording::conflicts::remedy(&report.input, remedy))
        .collect::<Vec<_>>();
    let lines = [report.summary()]
        .into_iter()
        .chain(remedies)
        .chain(zone)
        .chain(report.warnings().into_iter().map(|warning| format!("Warning: {warning}")))
        .chain(report.notes());
    worksheet.set_name("About")?.set_column_width(0, 120)?.write_column(0, 0, lines).map(drop)
}
