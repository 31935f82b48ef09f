//! The times in a row of closures, open times or opening hours, and how often they come round.

use super::cells::Cells;
use super::conventions::Surveyed;
use super::cycle;
use super::values::Reading;
use crate::cells::duration::DAY;
use crate::cells::stamp::{self, Day};
use crate::cells::weekday;
use crate::error::Fault;
use crate::input::columns::{Kind, PassedOver, Role};
use crate::input::scale::{Scale, TimeKind};
use crate::table::{Row, Table};
use slotwise::{Span, Time};

/// How often a period comes round, if it names less of a day than the main table does.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Recurs {
    Never,
    Daily,
    Weekly,
}

/// The scale in which each way to recur is written.
pub(super) fn scales(scale: &Scale) -> [Scale; 3] {
    let repeating = |kind: TimeKind| Scale { kind, zone: None, ..scale.clone() };
    [scale.clone(), repeating(TimeKind::Clock), repeating(TimeKind::Weekly)]
}

pub(super) struct Spans<'a> {
    file: &'a Surveyed,
    scale: &'a Scale,
    cells: [Cells<'a>; 3],
    /// Whether a day without a time is included as an end.
    pub last_days_count: bool,
}

impl<'a> Spans<'a> {
    pub fn new(file: &'a Surveyed, scales: &'a [Scale; 3]) -> Self {
        let cells = scales.each_ref().map(|scale| Cells::new(&file.table, file.habits, scale));
        let spans = Self { file, scale: &scales[0], cells, last_days_count: true };
        let columns = &file.table.columns;
        Self {
            last_days_count: columns.kind != Kind::Closures
                || columns.known.includes_last_days
                || spans.has_row_of_one_day(),
            ..spans
        }
    }

    pub fn cells(&self, recurs: Recurs) -> &Cells<'a> {
        &self.cells[recurs as usize]
    }

    pub fn read(&self, row: Row) -> Result<(Recurs, Vec<Span>), Box<Fault>> {
        let recurs = self.recurs(row);
        Ok((recurs, self.in_row(self.cells(recurs), row, recurs)?))
    }

    /// The same, but the times of a row that names weeks of a cycle occur once in each.
    pub fn read_in_cycle(&self, row: Row) -> Result<(Recurs, Vec<Span>), Box<Fault>> {
        let (recurs, spans) = self.read(row)?;
        let shifts = cycle::shifts(self.cells(Recurs::Never), row)?;
        Ok(if shifts.is_empty() { (recurs, spans) } else { (Recurs::Never, self.in_weeks(recurs, &spans, &shifts)) })
    }

    /// The occurrences in the weeks that begin at these times.
    pub fn in_weeks(&self, recurs: Recurs, spans: &[Span], weeks: &[Time]) -> Vec<Span> {
        let days = match recurs {
            Recurs::Never => return spans.to_vec(),
            Recurs::Daily => 0..7,
            Recurs::Weekly => 0..1,
        };
        let shifts =
            weeks.iter().flat_map(|week| days.clone().map(move |day| week + day * DAY * self.scale.per_second()));
        shifts.flat_map(|by| spans.iter().map(move |&span| cycle::shifted(span, by))).collect()
    }

    fn recurs(&self, row: Row) -> Recurs {
        let text = |role: Role| self.file.table.text(row, role);
        let first_time = if text(Role::Start).is_empty() { text(Role::End) } else { text(Role::Start) };
        let day = stamp::parse(first_time).map(|start| start.day);
        let given_day = stamp::parse(text(Role::Date)).and_then(|date| date.day);
        let names_weekdays =
            given_day.is_none_or(|day| matches!(day, Day::Weekday(_))) && weekday::listed(text(Role::Date)).is_some();
        match day {
            _ if !matches!(self.scale.kind, TimeKind::Dated | TimeKind::Weekly) => Recurs::Never,
            Some(Some(Day::Weekday(_))) => Recurs::Weekly,
            Some(None) if names_weekdays => Recurs::Weekly,
            None if self.whole_weekdays(row).is_some() => Recurs::Weekly,
            // Among dated rows, a missing date is likelier a slip than a rule.
            Some(None) if text(Role::Date).is_empty() && self.file.survey.dates == 0 => Recurs::Daily,
            _ => Recurs::Never,
        }
    }

    /// The days of a row that lists weekdays and no times.
    fn whole_weekdays(&self, row: Row) -> Option<Vec<u8>> {
        let [date, start, end] = [Role::Date, Role::Start, Role::End].map(|role| self.file.table.text(row, role));
        weekday::listed(if start.is_empty() { date } else { start }).filter(|_| end.is_empty() || end == start)
    }

    /// A closure from a day to the same day can only mean that day.
    fn is_of_one_day(&self, row: Row) -> bool {
        let cells = self.cells(if self.recurs(row) == Recurs::Weekly { Recurs::Weekly } else { Recurs::Never });
        let ends_then = |start: Reading| cells.end(row, start, false).is_ok_and(|end| end == Some(start.ticks));
        cells.start(row).is_ok_and(|start| start.is_date && ends_then(start))
    }

    /// Such a row shows how the file writes its ends. One that was typed beside the file shows nothing of that.
    fn has_row_of_one_day(&self) -> bool {
        let table = &self.file.table;
        let is_typed = |row: &Row| Table::is_typed(row.line) || table.columns.known.edited.contains(&row.index());
        let was_kept = |row: &Row| matches!(table.passed_over(row.index()), None | Some(PassedOver::Cancelled));
        table.rows().filter(was_kept).any(|row| self.is_of_one_day(row) && !is_typed(&row))
    }

    /// Those that have some length.
    fn in_row(&self, cells: &Cells, row: Row, recurs: Recurs) -> Result<Vec<Span>, Box<Fault>> {
        let day = DAY * self.scale.per_second();
        if let Some(days) =
            self.whole_weekdays(row).filter(|_| recurs == Recurs::Weekly && !cells.is_stated(row, Role::Duration))
        {
            return Ok(days
                .into_iter()
                .map(|own| Span { start: i64::from(own) * day, end: (i64::from(own) + 1) * day })
                .collect());
        }
        let listed =
            weekday::listed(cells.text(row, Role::Date)).filter(|days| recurs == Recurs::Weekly && days.len() > 1);
        let days: Vec<Option<i64>> =
            listed.map_or(vec![None], |days| days.into_iter().map(|own| Some(i64::from(own) * DAY)).collect());
        let mut spans = Vec::new();
        for weekday in days {
            let [start, mut end] = self.span(cells, row, weekday, recurs)?;
            if recurs == Recurs::Daily && end < start {
                end += day;
            }
            if end < start {
                return Err(cells.backwards(row, false));
            }
            spans.extend((start < end).then_some(Span { start, end }));
        }
        Ok(spans)
    }

    /// Opening hours in the stock may leave out either end.
    fn span(&self, cells: &Cells, row: Row, weekday: Option<i64>, recurs: Recurs) -> Result<[Time; 2], Box<Fault>> {
        let start = || if weekday.is_some() { cells.start_on(row, weekday) } else { cells.start(row) };
        let (day, is_stock) = (DAY * self.scale.per_second(), self.file.table.columns.kind == Kind::Resources);
        let midnight = |time: Time| time.div_euclid(day) * day;
        match (cells.is_stated(row, Role::Start) || !is_stock, cells.is_stated(row, Role::End) || !is_stock) {
            (true, true) => cells.span_from(row, start()?, self.last_days_count || self.is_of_one_day(row)),
            (true, false) => start()
                .map(|own| [own.ticks, if recurs == Recurs::Never { Time::MAX } else { midnight(own.ticks) + day }]),
            (false, true) => cells
                .end_alone(row, weekday)
                .map(|end| [if recurs == Recurs::Never { Time::MIN } else { midnight(end - 1) }, end]),
            (false, false) => Ok([Time::MIN, Time::MAX]),
        }
    }
}
