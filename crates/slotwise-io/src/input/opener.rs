//! Takes one file at a time through the first two steps of reading.

use super::columns::edits::{self, Edits};
use super::columns::respell::{self, Context};
use super::columns::{
    self, Kind, Known, Labelled, PassedOver, added, lengths, more, patterns, people, selection, slot_names, span,
    terms, times,
};
use super::names::fold;
use super::read::conventions::{Habits, Surveyed};
use super::shelf::{Shelf, Slot};
use crate::cells::duration::{self, Length};
use crate::cells::number::Mark;
use crate::cells::stamp;
use crate::notes::Notes;
use crate::table::{Horizon, Purpose, SlotNames, Sought, Table, TimeLists};
use crate::text::count;
use crate::{Error, Request, Source};
use jiff::{Timestamp, ToSpan, civil::Date, tz::TimeZone};

/// The day that `--from` or `--to` names, moved outwards by `margin` days to allow for zones.
fn day_of(text: Option<&str>, given: Habits, margin: i32) -> Option<Date> {
    Some(stamp::parse(text?)?.day?.date(given.day_first)?.saturating_add(margin.days()))
}

pub(crate) fn nanoseconds(length: &str) -> Option<i64> {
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
    shelf: &'a Shelf<'a>,
    pub notes: &'a mut Notes,
    /// The sheets that have been read, each with its workbook.
    taken_sheets: Vec<(&'a Source, String)>,
}

impl<'a> Opener<'a> {
    pub fn new(request: &'a Request, shelf: &'a Shelf<'a>, notes: &'a mut Notes) -> Self {
        Self { request, shelf, notes, taken_sheets: Vec::new() }
    }

    /// Finds the table in a file.
    fn find(&mut self, source: &'a Source, kind: Kind, slot: Slot, horizon: Horizon) -> Result<Table, Error> {
        let (request, is_main) = (self.request, kind == Kind::of(self.request.verb));
        let is_added = matches!(slot, Slot::Added | Slot::Edits);
        let (sheet, sheet_option) = match kind {
            _ if is_main && slot == Slot::More => (&request.more_sheet, Some("--more-sheet")),
            _ if kind.names_rows() || slot != Slot::First => (&None, None),
            Kind::Resources => (&request.resources_sheet, Some("--resources-sheet")),
            Kind::People => (&request.people_sheet, Some("--people-sheet")),
            Kind::Closures => (&request.closed_sheet, Some("--closed-sheet")),
            Kind::Openings => (&request.open_sheet, Some("--open-sheet")),
            Kind::Slots => (&request.slots_sheet, Some("--slots-sheet")),
            Kind::Rules => (&request.rules_sheet, Some("--rules-sheet")),
            _ => (&request.sheet, Some("--sheet")),
        };
        let taken = self.taken_sheets.iter().filter(|(workbook, _)| workbook.is_same(source));
        let (unfolds_times, no_names) = (kind == Kind::Jobs || kind.lists_times(), SlotNames::default());
        let names = if unfolds_times { self.shelf.slot_names.get_or_init(|| self.slot_names()) } else { &no_names };
        let sought = Sought {
            merit: &|cells| match slot {
                Slot::Edits => edits::merit(cells),
                _ => columns::merit(kind, &request.columns, cells),
            },
            name_fit: &|name| kind.name_fit(name),
            bare_header: &kind.bare_header(),
            is_plan: kind.names_rows() || is_added,
            may_be_grid: matches!(kind, Kind::Jobs | Kind::Openings),
            unfolds_times,
            lists: TimeLists { names, length: request.duration.as_deref().and_then(nanoseconds) },
            sheet: sheet.as_deref(),
            sheet_option,
            taken_sheets: &taken.map(|(_, sheet)| sheet.clone()).collect::<Vec<_>>(),
            encoding: request.encoding.as_deref(),
            horizon,
            purpose: match kind {
                Kind::Closures => Purpose::Closures,
                Kind::Openings | Kind::Slots => Purpose::OpenTimes,
                _ => Purpose::Rows,
            },
            named_headers: &request.named_headers(),
            keeps_every_status: request.columns.contains(&(format!("{}status", kind.prefix()), String::new())),
            cancel: self.shelf.cancel,
        };
        let table = self.shelf.table(kind, slot, self.notes, |notes| Table::read(source, &sought, notes))?;
        if !(request.skip_faulty && is_main && slot == Slot::First) {
            table.faults.clone().or(())?;
        }
        // The plan would look like a yes to what was asked.
        if (is_added || kind == Kind::Pins) && table.len() == 0 {
            let option = match slot {
                Slot::Added => "--add",
                Slot::Edits => "--edits",
                _ => "--pins",
            };
            self.notes.note(format!("{option} finds no rows in {}", table.name));
        }
        self.taken_sheets.extend(table.sheet.clone().map(|sheet| (source, sheet)));
        Ok(table)
    }

    /// The slots are read for their names before their turn, and so apart from the other tables. A pipe cannot be.
    fn slot_names(&self) -> SlotNames {
        let slots =
            self.request.slots.as_ref().filter(|source| source.can_be_read_again() && self.shelf.trade.is_none());
        let (shelf, mut unheard) = (Shelf::new(self.shelf.cancel), Notes::default());
        let mut opener = Opener::new(self.request, &shelf, &mut unheard);
        let table = slots.and_then(|source| opener.open(source, Kind::Slots, near_future(Horizon::default())).ok());
        table.map(|table| SlotNames::new(slot_names::of(table), true)).unwrap_or_default()
    }

    fn labelled(&mut self, source: &'a Source, kind: Kind, slot: Slot, horizon: Horizon) -> Result<Labelled, Error> {
        let (mut table, mut known) = (self.find(source, kind, slot, horizon)?, self.shelf.known(kind, slot));
        // A trade's tables have theirs by now.
        if slot == Slot::First && self.shelf.trade.is_none() {
            edits::add_columns(&mut table, kind, &self.request.new_columns);
        }
        let is_named = |header: &String| self.request.carry.iter().any(|own| fold(own) == fold(header));
        known
            .carried
            .extend((0..table.headers.len()).filter(|&own| is_named(&table.headers[own])).map(|own| (own, None)));
        Ok(Labelled::by_header(table, kind, &self.request.columns, known))
    }

    /// The table as its files have it, with the columns that its headers name.
    pub fn as_found(&mut self, source: &'a Source, kind: Kind, horizon: Horizon) -> Result<Labelled, Error> {
        let (request, choices) = (self.request, &self.request.columns);
        let table = self.labelled(source, kind, Slot::First, horizon)?;
        let Some(second) = request.more.as_ref().filter(|_| kind == Kind::of(request.verb)) else { return Ok(table) };
        let second = self.labelled(second, kind, Slot::More, horizon)?;
        more::combine(table, &second, choices)
    }

    fn edits(&mut self) -> Result<Option<Edits>, Error> {
        let request = self.request;
        let Some(source) = &request.edits else { return Ok(None) };
        let others = [
            (&request.resources, Kind::Resources),
            (&request.people, Kind::People),
            (&request.closed, Kind::Closures),
            (&request.open, Kind::Openings),
            (&request.slots, Kind::Slots),
            (&request.rules, Kind::Rules),
        ];
        let given = others.into_iter().filter(|(source, _)| source.is_some()).map(|(_, kind)| kind);
        let given: Vec<Kind> = [Kind::of(request.verb)].into_iter().chain(given).collect();
        Edits::new(self.find(source, Kind::Pins, Slot::Edits, Horizon::default())?, &given, self.notes).map(Some)
    }

    /// The same with the changes of `--edits` and the rows of `--add`.
    pub fn as_edited(&mut self, source: &'a Source, kind: Kind, horizon: Horizon) -> Result<Labelled, Error> {
        let mut table = self.as_found(source, kind, horizon)?;
        if !kind.names_rows()
            && let Some(edits) = self.edits()?
        {
            edits.apply(&mut table, self.notes)?;
        }
        self.append_added(&mut table, horizon).map(|()| table)
    }

    /// Finds the table, the rows that count, and the columns that it can tell by itself.
    pub fn open(&mut self, source: &'a Source, kind: Kind, horizon: Horizon) -> Result<Labelled, Error> {
        // A trade makes further columns from the cells, so its tables come with their changes.
        let mut table = match self.shelf.trade {
            Some(_) => self.as_found(source, kind, horizon)?,
            None => self.as_edited(source, kind, horizon)?,
        };
        table.columns.has_usual_duration = kind == Kind::Bookings && self.request.duration.is_some();
        match kind {
            Kind::Rules => Ok(table),
            Kind::People => {
                people::find_ids(&mut table);
                Ok(table)
            }
            _ => self.study(table),
        }
    }

    pub fn append_added(&mut self, table: &mut Labelled, horizon: Horizon) -> Result<(), Error> {
        let kind = table.columns.kind;
        let Some(add) = self.request.add.as_ref().filter(|_| kind == Kind::of(self.request.verb)) else {
            return Ok(());
        };
        added::append(table, &self.find(add, kind, Slot::Added, horizon)?)
    }

    /// The tables of an option that may be repeated.
    pub(super) fn open_all(
        &mut self,
        first: Option<&'a Source>,
        further: &'a [Source],
        kind: Kind,
        horizon: Horizon,
    ) -> Vec<Result<Labelled, Error>> {
        let mut tables = Vec::from_iter(first.map(|source| self.open(source, kind, horizon)));
        for (number, source) in further.iter().enumerate() {
            let table = self.labelled(source, kind, Slot::Further(number), horizon);
            tables.push(if kind == Kind::Rules { table } else { table.and_then(|table| self.study(table)) });
        }
        tables
    }

    /// The choices of columns are those of the first table of closures, and do not reach this one.
    pub(super) fn open_more_closures(&mut self, horizon: Horizon) -> Result<Option<Labelled>, Error> {
        let Some(source) = &self.request.more_closed else { return Ok(None) };
        let table = self.find(source, Kind::Closures, Slot::More, horizon)?;
        self.study(Labelled::by_header(table, Kind::Closures, &[], Known::default())).map(Some)
    }

    fn study(&mut self, mut table: Labelled) -> Result<Labelled, Error> {
        let (request, kind) = (self.request, table.columns.kind);
        let is_main = kind == Kind::of(request.verb);
        let conditions = if is_main { &request.conditions[..] } else { &[] };
        selection::select(&mut table, conditions, self.notes)?;
        if is_main && request.skip_faulty {
            self.pass_over_faulty(&mut table);
        }
        span::by_phrase(&mut table);
        lengths::name_units(&mut table, &request.units)?;
        lengths::by_phrase(&mut table);
        terms::spread(&mut table, Habits::given(request)?.day_first, self.notes)?;
        // A plan repeats the main table's columns, of which all has been said.
        let mut unheard = Notes::default();
        times::find(&mut table, if kind == Kind::Plan { &mut unheard } else { self.notes });
        if patterns::spread(&mut table, self.notes)? {
            times::find(&mut table, &mut unheard);
        }
        // Jobs need no window, so their turn comes when it is known whether anything else bounds them.
        if !matches!(kind, Kind::Jobs | Kind::Resources) && span::by_order(&mut table) {
            times::find(&mut table, self.notes);
        }
        if kind.lists_times() || kind == Kind::Slots {
            lengths::settle(&mut table, None, false, self.notes);
        }
        Ok(table)
    }

    fn pass_over_faulty(&mut self, table: &mut Labelled) {
        let mut error = table.faults.clone();
        error.append(self.shelf.faults_to_skip());
        let (lines, Some(first)) = (error.faulty_lines(), error.faults().first()) else { return };
        let rows = table.rows_where(|row| lines.binary_search(&row.line).is_ok());
        table.pass_over(&rows, PassedOver::Faulty);
        let rows = count(lines.len(), "faulty row");
        self.notes.warn(format!("--skip-faulty passed over {rows}, such as {}: {}", first.place, first.message));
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
        lengths::name_units(&mut table, &self.request.units)?;
        self.notes.columns.extend(table.uses().filter(|_| !table.columns.kind.names_rows()));
        table.settle(self.notes)?;
        respell::respell(&mut table, context, self.notes)?;
        Surveyed::new(table, given, main, self.notes)
    }
}
