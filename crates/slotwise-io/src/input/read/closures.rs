//! The table of closures.

use super::catalogue::Catalogue;
use super::cells::Cells;
use super::conventions::Surveyed;
use super::values::Values;
use crate::cells::duration::{DAY, WEEK};
use crate::cells::stamp::{self, Day};
use crate::cells::{is_dash, weekday};
use crate::error::{Complaint, Fault};
use crate::input::columns::Role;
use crate::input::scale::{Scale, TimeKind};
use crate::notes::Notes;
use crate::table::Row;
use crate::text::count;
use crate::{Error, limits};
use jiff::civil::Date;
use slotwise::{Closure, Repeating, Span, Stock, Time};

/// The first day of 1970 was a Thursday.
const FIRST_MONDAY: i64 = 4 * DAY;

pub(crate) struct Closures<'a> {
    pub file: &'a Surveyed,
    pub scale: &'a Scale,
    pub catalogue: &'a Catalogue,
    /// From the first start to the last end of the main table.
    pub horizon: Span,
    /// The last day up to which a calendar's series were followed.
    pub followed_until: Date,
    /// Whether times after the horizon may matter, as they do to a remedy.
    pub looks_beyond: bool,
}

/// How often a closure comes round, if it names less of a day than the main table does.
#[derive(Clone, Copy, PartialEq)]
enum Recurs {
    Never,
    Daily,
    Weekly,
}

impl Closures<'_> {
    pub fn read(&self, stock: &mut Stock, notes: &mut Notes) -> Result<(), Error> {
        let (table, habits) = (&self.file.table, self.file.habits);
        let scales = [TimeKind::Clock, TimeKind::Weekly].map(|kind| Scale { kind, zone: None, ..self.scale.clone() });
        let [once, daily, weekly] = [self.scale, &scales[0], &scales[1]].map(|scale| Cells::new(table, habits, scale));
        let last_days_count = self.has_row_of_one_day(&once, &weekly);
        let mut lists = [Vec::new(), Vec::new(), Vec::new()];
        let (mut error, mut empty) = (Error::default(), 0);
        for row in table.kept_rows() {
            let recurs = self.recurs(row);
            let cells = [&once, &daily, &weekly][recurs as usize];
            match self.closures_of(cells, row, recurs, last_days_count) {
                Ok(closures) if closures.is_empty() => empty += 1,
                Ok(closures) => lists[recurs as usize].extend(closures),
                Err(fault) => error.push(*fault),
            }
            if lists.iter().map(Vec::len).sum::<usize>() > limits::ROWS {
                let complaint =
                    Complaint::new("brings the closures beyond 5,000,000", "list fewer resources in each row");
                return Err((*cells.fault(row, Role::Start, complaint)).into());
            }
        }
        error.or(())?;
        let [single, every_day, every_week] = lists;
        let name = &table.name;
        let is_outside =
            |closure: &Closure| closure.span.end <= self.horizon.start || closure.span.start >= self.horizon.end;
        let is_idle = !single.is_empty() && every_day.len() + every_week.len() == 0 && single.iter().all(is_outside);
        let told = [
            (!every_day.is_empty(), format!("{name}: closures without a day repeat every day")),
            (
                !every_week.is_empty() && self.scale.kind == TimeKind::Dated,
                format!("{name}: closures on a weekday repeat every week"),
            ),
            (
                last_days_count,
                format!("{name}: some closures start and end on one day, so each is read as including its last day"),
            ),
            (empty > 0, format!("{name}: passed over {} of no length", count(empty, "closure"))),
            (
                is_idle && self.horizon.start < self.horizon.end,
                format!("{name}: no closure falls within the time that is planned"),
            ),
        ];
        notes.notes.extend(told.into_iter().filter(|note| note.0).map(|note| note.1).chain(once.doubt()));
        stock.closures = single;
        stock.closures.extend(self.after_series_end(&once, notes));
        stock.repeating = self.repeating(every_day, every_week);
        Ok(())
    }

    fn recurs(&self, row: Row) -> Recurs {
        let text = |role: Role| self.file.table.text(row, role);
        let day = stamp::parse(text(Role::Start)).map(|start| start.day);
        let given_day = stamp::parse(text(Role::Date)).and_then(|date| date.day);
        let names_weekdays =
            given_day.is_none_or(|day| matches!(day, Day::Weekday(_))) && weekday::listed(text(Role::Date)).is_some();
        match day {
            _ if !matches!(self.scale.kind, TimeKind::Dated | TimeKind::Weekly) => Recurs::Never,
            Some(Some(Day::Weekday(_))) => Recurs::Weekly,
            Some(None) if names_weekdays => Recurs::Weekly,
            // Among dated rows, a missing date is likelier a slip than a rule.
            Some(None) if text(Role::Date).is_empty() && self.file.survey.dates == 0 => Recurs::Daily,
            _ => Recurs::Never,
        }
    }

    /// A closure from a day to the same day can only mean that day, and shows how the file writes its ends.
    fn has_row_of_one_day(&self, once: &Cells, weekly: &Cells) -> bool {
        self.file.table.kept_rows().any(|row| {
            let cells = if self.recurs(row) == Recurs::Weekly { weekly } else { once };
            cells.start(row).is_ok_and(|start| {
                start.is_date && cells.end(row, start, false).is_ok_and(|end| end == Some(start.ticks))
            })
        })
    }

    fn closures_of(
        &self,
        cells: &Cells,
        row: Row,
        recurs: Recurs,
        last_days_count: bool,
    ) -> Result<Vec<Closure>, Box<Fault>> {
        let day = DAY * self.scale.per_second();
        let listed_days =
            weekday::listed(cells.text(row, Role::Date)).filter(|days| recurs == Recurs::Weekly && days.len() > 1);
        let mut spans = Vec::new();
        match listed_days {
            Some(days) => {
                for weekday in days {
                    let start = cells.start_on(row, Some(i64::from(weekday) * DAY))?;
                    spans.push(cells.span_from(row, start, last_days_count)?);
                }
            }
            None => spans.push(cells.span_from(row, cells.start(row)?, last_days_count)?),
        }
        let means_all = |cell: &str| {
            is_dash(cell) || cell == "*" || cell.split(' ').next().is_some_and(|word| word.eq_ignore_ascii_case("all"))
        };
        let resources: Vec<Option<usize>> = match cells.text(row, Role::Resource) {
            "" => vec![None],
            cell => match self.catalogue.listed(cell, "closed.resource") {
                Ok(listed) => listed.into_iter().map(Some).collect(),
                Err(_) if means_all(cell) => vec![None],
                Err(complaint) => return Err(cells.fault(row, Role::Resource, complaint)),
            },
        };
        let mut closures = Vec::new();
        for [start, mut end] in spans {
            if recurs == Recurs::Daily && end < start {
                end += day;
            }
            if end < start {
                return Err(cells.backwards(row, false));
            }
            closures
                .extend(resources.iter().filter(|_| start < end).map(|&resource| Closure::new(start, end, resource)));
        }
        Ok(closures)
    }

    /// What a series closes is not known beyond the days that were followed, so nothing may be planned there.
    fn after_series_end(&self, cells: &Cells, notes: &mut Notes) -> Vec<Closure> {
        let table = &self.file.table;
        let values = Values { scale: self.scale, habits: self.file.habits };
        let Ok(last) = values.time(&self.followed_until.to_string(), None, true) else { return Vec::new() };
        let mut resources = Vec::new();
        for row in table.rows().filter(|row| table.unfinished_series.contains(&row.line)) {
            match cells.text(row, Role::Resource) {
                "" => resources.push(None),
                cell => resources.extend(self.catalogue.listed(cell, "").into_iter().flatten().map(Some)),
            }
        }
        resources.sort_unstable();
        resources.dedup();
        if !resources.is_empty() && (self.horizon.end > last.ticks || self.looks_beyond) {
            let (name, day) = (&table.name, self.followed_until);
            notes.note(format!(
                "{name}: its series are followed up to {day}, and what they close counts as closed after that"
            ));
        }
        resources.into_iter().map(|resource| Closure::new(last.ticks, Time::MAX, resource)).collect()
    }

    fn repeating(&self, every_day: Vec<Closure>, every_week: Vec<Closure>) -> Option<Repeating> {
        let per_second = self.scale.per_second();
        let shifted = |closure: &Closure, seconds: i64| {
            Closure::new(
                closure.span.start + seconds * per_second,
                closure.span.end + seconds * per_second,
                closure.resource,
            )
        };
        let mut repeating = if every_week.is_empty() {
            Repeating::new(DAY * per_second, every_day)
        } else {
            let monday = if self.scale.kind == TimeKind::Dated { FIRST_MONDAY } else { 0 };
            let days = (0..7).flat_map(|day| every_day.iter().map(move |closure| shifted(closure, day * DAY)));
            Repeating::new(
                WEEK * per_second,
                every_week.iter().map(|closure| shifted(closure, monday)).chain(days).collect(),
            )
        };
        repeating.clock_changes = self.scale.clock_changes(self.horizon.start);
        (!repeating.closures.is_empty()).then_some(repeating)
    }
}
