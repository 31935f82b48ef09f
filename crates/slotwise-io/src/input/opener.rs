//! Takes one file at a time through the first two steps of reading.

use super::columns::respell::{self, Context};
use super::columns::{self, Kind, Labelled, added, patterns, selection, times};
use super::read::conventions::{Habits, Surveyed};
use crate::cells::duration::{self, Length};
use crate::cells::number::Mark;
use crate::cells::stamp;
use crate::notes::Notes;
use crate::table::{Horizon, Sought, Table};
use crate::{Error, Request, Source};
use jiff::{Timestamp, ToSpan, civil::Date, tz::TimeZone};
use std::sync::atomic::AtomicBool;

/// The day that `--from` or `--to` names, moved outwards by `margin` days to allow for zones.
fn day_of(text: Option<&str>, given: Habits, margin: i32) -> Option<Date> {
    Some(stamp::parse(text?)?.day?.date(given.day_first)?.saturating_add(margin.days()))
}

fn nanoseconds(length: &str) -> Option<i64> {
    let Ok(Length::Seconds(seconds)) = duration::parse(length, Some(Mark::Point)) else { return None };
    seconds.scaled(9).ok()
}

/// The days of a calendar that `--from` and `--to` ask for.
pub(crate) fn asked_horizon(request: &Request) -> Horizon {
    let given = Habits::given(request).unwrap_or_default();
    Horizon { first: day_of(request.from.as_deref(), given, -1), last: day_of(request.to.as_deref(), given, 1) }
}

/// The horizon with an end, for a first look at a calendar whose series may have none.
pub(crate) fn near_future(horizon: Horizon) -> Horizon {
    Horizon {
        last: horizon
            .last
            .or_else(|| Some(TimeZone::UTC.to_datetime(Timestamp::now()).date().saturating_add(2.years()))),
        ..horizon
    }
}

pub(crate) struct Opener<'a> {
    request: &'a Request,
    cancel: &'a AtomicBool,
    pub notes: &'a mut Notes,
    /// The sheets that have been read, each with its workbook.
    taken_sheets: Vec<(&'a Source, String)>,
}

impl<'a> Opener<'a> {
    pub fn new(request: &'a Request, cancel: &'a AtomicBool, notes: &'a mut Notes) -> Self {
        Self { request, cancel, notes, taken_sheets: Vec::new() }
    }

    /// Finds the table in a file.
    fn find(&mut self, source: &'a Source, kind: Kind, horizon: Horizon) -> Result<Table, Error> {
        let request = self.request;
        let is_added = request.add.as_ref().is_some_and(|add| std::ptr::eq(add, source));
        let (sheet, sheet_option) = match kind {
            _ if kind.names_rows() || is_added => (&None, None),
            Kind::Resources => (&request.resources_sheet, Some("--resources-sheet")),
            Kind::Closures => (&request.closed_sheet, Some("--closed-sheet")),
            Kind::Openings => (&request.open_sheet, Some("--open-sheet")),
            _ => (&request.sheet, Some("--sheet")),
        };
        let taken = self.taken_sheets.iter().filter(|(workbook, _)| workbook.is_same(source));
        let sought = Sought {
            merit: &|cells| columns::merit(kind, &request.columns, cells),
            name_fit: &|name| kind.name_fit(name),
            bare_header: &kind.bare_header(),
            is_plan: kind.names_rows() || is_added,
            may_be_grid: matches!(kind, Kind::Jobs | Kind::Openings),
            slot_length: request.duration.as_deref().and_then(nanoseconds),
            sheet: sheet.as_deref(),
            sheet_option,
            taken_sheets: &taken.map(|(_, sheet)| sheet.clone()).collect::<Vec<_>>(),
            encoding: request.encoding.as_deref(),
            horizon,
            wants_uid: request.columns.iter().any(|(_, header)| header.eq_ignore_ascii_case("uid")),
            cancel: self.cancel,
        };
        let table = Table::read(source, &sought, self.notes)?;
        // The plan would look like a yes to what was asked.
        if (is_added || kind == Kind::Pins) && table.len() == 0 {
            let option = if is_added { "--add" } else { "--pins" };
            self.notes.note(format!("{option} finds no rows in {}", table.name));
        }
        self.taken_sheets.extend(table.sheet.clone().map(|sheet| (source, sheet)));
        Ok(table)
    }

    /// Finds the table, the rows that count, and the columns that it can tell by itself.
    pub fn open(&mut self, source: &'a Source, kind: Kind, horizon: Horizon) -> Result<Labelled, Error> {
        let (request, is_main) = (self.request, kind == Kind::of(self.request.verb));
        let mut table = Labelled::by_header(self.find(source, kind, horizon)?, kind, &request.columns);
        if let Some(add) = request.add.as_ref().filter(|_| is_main) {
            added::append(&mut table, &self.find(add, kind, horizon)?)?;
        }
        let conditions = if is_main { &request.conditions[..] } else { &[] };
        selection::select(&mut table, conditions, self.notes)?;
        // A plan repeats the main table's columns, of which all has been said.
        let mut unheard = Notes::default();
        times::find(&mut table, if kind == Kind::Plan { &mut unheard } else { self.notes });
        if patterns::spread(&mut table, self.notes)? {
            times::find(&mut table, &mut unheard);
        }
        Ok(table)
    }

    pub(super) fn open_any(
        &mut self,
        source: Option<&'a Source>,
        kind: Kind,
        horizon: Horizon,
    ) -> Result<Option<Labelled>, Error> {
        source.map(|source| self.open(source, kind, horizon)).transpose()
    }

    /// Fixes the columns and surveys their cells.
    pub(super) fn finish(
        &mut self,
        mut table: Labelled,
        context: Context,
        given: Habits,
        main: Habits,
    ) -> Result<Surveyed, Error> {
        self.notes.columns.extend(table.uses().filter(|_| !table.columns.kind.names_rows()));
        table.settle(self.notes)?;
        respell::respell(&mut table, context, self.notes)?;
        Surveyed::new(table, given, main, self.notes)
    }
}
