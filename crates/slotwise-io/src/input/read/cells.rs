//! Reads the cells of a row by their roles, and says where a fault is.

use super::conventions::Habits;
use super::values::{END_OF_TIME, Reading, Values};
use crate::cells::duration::{DAY, WEEK};
use crate::cells::{is_placeholder, stamp};
use crate::error::{Complaint, Fault};
use crate::input::columns::{Labelled, Role};
use crate::input::scale::{Scale, TimeKind};
use crate::table::Row;
use crate::text::quoted;
use slotwise::Time;
use std::sync::atomic::{AtomicU32, Ordering};

pub(crate) struct Cells<'a> {
    pub table: &'a Labelled,
    pub values: Values<'a>,
    /// That of a row with neither an end nor a duration.
    pub usual_duration: Option<Time>,
    /// The first line with a time that a clock change skips or repeats.
    first_doubtful: AtomicU32,
}

impl<'a> Cells<'a> {
    pub fn new(table: &'a Labelled, habits: Habits, scale: &'a Scale) -> Self {
        Self { table, values: Values { scale, habits }, usual_duration: None, first_doubtful: u32::MAX.into() }
    }

    #[inline(always)]
    pub fn text<'r>(&self, row: Row<'r>, role: Role) -> &'r str
    where
        'a: 'r,
    {
        self.table.text(row, role)
    }

    /// Whether the cell says anything.
    pub fn is_stated(&self, row: Row, role: Role) -> bool {
        !self.text(row, role).is_empty() && !is_placeholder(self.text(row, role))
    }

    #[cold]
    pub fn fault(&self, row: Row, role: Role, complaint: Complaint) -> Box<Fault> {
        let column = self.table.columns.get(role).or(self.table.columns.get(Role::Start));
        Box::new(self.table.fault(row, column.unwrap_or(0), complaint))
    }

    /// `None` for a missing column, an empty cell, or a placeholder where an empty cell would do.
    #[inline(always)]
    pub fn read<T>(
        &self,
        row: Row,
        role: Role,
        parse: impl FnOnce(&str) -> Result<T, Complaint>,
    ) -> Result<Option<T>, Box<Fault>> {
        match self.text(row, role) {
            "" => Ok(None),
            text => match parse(text) {
                Ok(value) => Ok(Some(value)),
                Err(_) if is_placeholder(text) && !matches!(role, Role::Start | Role::Date | Role::Count) => Ok(None),
                Err(complaint) => Err(self.fault(row, role, complaint)),
            },
        }
    }

    #[inline(always)]
    pub fn length(&self, row: Row, role: Role) -> Result<Option<Time>, Box<Fault>> {
        self.read(row, role, |text| {
            let (unit, of_times) = (self.table.columns.unit(role), self.table.columns.unit(Role::Start));
            let length = self.values.length(text, unit)?;
            let Some((own, of_times)) = unit.zip(of_times).filter(|_| self.values.scale.kind == TimeKind::Number)
            else {
                return Ok(length);
            };
            let (own, of_times) = (own.scaled(3)?, of_times.scaled(3)?);
            let converted = length.checked_mul(own / of_times).filter(|_| own % of_times == 0);
            converted.ok_or_else(|| Complaint::new("is in another unit than the times", "use one unit in all columns"))
        })
    }

    #[inline(always)]
    fn date(&self, row: Row, role: Role, of: Role) -> Result<Option<i64>, Box<Fault>> {
        // A time with a date of its own needs no other, so a column of weekdays beside it does no harm.
        if self.text(row, role).is_empty() || stamp::parse(self.text(row, of)).is_some_and(|stamp| stamp.day.is_some())
        {
            return Ok(None);
        }
        if !matches!(self.values.scale.kind, TimeKind::Dated | TimeKind::Weekly) {
            let apart = "stands apart from the times, but is no date that they could be on";
            return self.read(row, role, |text| {
                if stamp::lacks_year(text) || crate::cells::weekday::listed(text).is_some() {
                    return Err(self.values.unreadable(text));
                }
                Err(Complaint::new(apart, "write dates like 2027-03-01 and times like 09:30").or_without("date"))
            });
        }
        self.read(row, role, |text| {
            self.values.day(stamp::parse(text).and_then(|stamp| stamp.day).ok_or_else(|| self.values.unreadable(text))?)
        })
    }

    #[inline(always)]
    fn time(&self, row: Row, role: Role, day: Option<i64>, is_inclusive: bool) -> Result<Option<Reading>, Box<Fault>> {
        let reading = self.read(row, role, |text| self.values.time(text, day, is_inclusive))?;
        if reading.is_some_and(|reading| reading.is_doubtful) {
            self.first_doubtful.fetch_min(row.line, Ordering::Relaxed);
        }
        Ok(reading)
    }

    #[inline(always)]
    pub fn start(&self, row: Row) -> Result<Reading, Box<Fault>> {
        self.start_on(row, self.date(row, Role::Date, Role::Start)?)
    }

    /// `day` serves a start that has none of its own.
    #[inline(always)]
    pub fn start_on(&self, row: Row, day: Option<i64>) -> Result<Reading, Box<Fault>> {
        self.time(row, Role::Start, day, false)?.ok_or_else(|| self.empty(row, Role::Start))
    }

    pub fn empty(&self, row: Row, role: Role) -> Box<Fault> {
        self.fault(row, role, Complaint::new("the cell is empty", "fill it in, or remove the row"))
    }

    /// The end or deadline. A clock time or a weekday is the next such time after the start. With `is_inclusive`, a
    /// day alone means the end of that day.
    #[inline(always)]
    pub fn end(&self, row: Row, start: Reading, is_inclusive: bool) -> Result<Option<Time>, Box<Fault>> {
        let own_day = self.date(row, Role::EndDate, Role::End)?;
        let Some(mut end) = self.time(row, Role::End, own_day.or(start.day), is_inclusive)? else { return Ok(None) };
        if end.ticks < start.ticks && own_day.is_none() {
            end = self.time(row, Role::End, start.day.map(|day| day + DAY), is_inclusive)?.unwrap_or(end);
        }
        let is_earlier_day = self.values.scale.kind == TimeKind::Weekly
            && end.ticks <= start.ticks
            && (end.day != start.day || (is_inclusive && end.is_date));
        Ok(Some(end.ticks + if is_earlier_day { WEEK * self.values.scale.per_second() } else { 0 }))
    }

    /// A clock time alone is on the day of the row's start, or on the next if only that lies within its window.
    pub fn target(&self, row: Row) -> Result<Option<Time>, Box<Fault>> {
        let on = |day: Option<i64>| Ok::<_, Box<Fault>>(self.time(row, Role::Target, day, false)?.map(|own| own.ticks));
        if !self.is_stated(row, Role::Start) {
            return on(self.date(row, Role::Date, Role::Target)?);
        }
        let start = self.start(row)?;
        let (own, next_day) = (on(start.day)?, on(start.day.map(|day| day + DAY))?);
        let is_next_day = own < Some(start.ticks) && next_day <= self.end(row, start, true)?;
        Ok(if is_next_day { next_day } else { own })
    }

    /// A job's earliest start and its deadline, as far as the row gives them. A day without times is the whole day.
    #[inline(always)]
    pub fn window(&self, row: Row) -> Result<[Option<Time>; 2], Box<Fault>> {
        let midnight = |day: Option<i64>, days_on: i64| self.values.daily(day? + days_on * DAY, 0);
        if !self.is_stated(row, Role::Start) {
            let day = self.date(row, Role::Date, Role::Start)?;
            let deadline = self.is_stated(row, Role::End).then(|| self.end_alone(row, day)).transpose()?;
            return Ok([midnight(day, 0), deadline.or(midnight(day, 1))]);
        }
        let start = self.start(row)?;
        let end_of_own_day = || midnight(start.day.filter(|_| self.is_stated(row, Role::Date)), 1);
        Ok([Some(start.ticks), self.end(row, start, true)?.or_else(end_of_own_day)])
    }

    /// The end of a row that has no start. `day` serves one that has none of its own.
    pub fn end_alone(&self, row: Row, day: Option<i64>) -> Result<Time, Box<Fault>> {
        let day = if day.is_some() { day } else { self.date(row, Role::Date, Role::End)? };
        Ok(self.time(row, Role::End, day, true)?.ok_or_else(|| self.empty(row, Role::End))?.ticks)
    }

    /// The span of a booking, event or closure, from its end or its duration.
    #[inline(always)]
    pub fn span_from(&self, row: Row, start: Reading, is_inclusive: bool) -> Result<[Time; 2], Box<Fault>> {
        let scale = self.values.scale;
        let after = |length: Time| match start.day.filter(|_| start.is_date && length % (DAY * scale.per_second()) == 0)
        {
            // Whole days after a date are calendar days, however long a clock change makes them.
            Some(day) => {
                self.values.daily(day.checked_add(length / scale.per_second()).filter(|&day| day <= END_OF_TIME)?, 0)
            }
            None => start
                .ticks
                .checked_add(length)
                .filter(|&end| scale.kind != TimeKind::Dated || end / scale.per_second() <= END_OF_TIME),
        };
        let too_long =
            || self.fault(row, Role::Duration, Complaint::new("ends beyond the range of time", "shorten it"));
        let end = match self.end(row, start, is_inclusive)? {
            Some(end) => end,
            None => {
                let role = if self.table.columns.get(Role::End).is_some() { Role::End } else { Role::Duration };
                let length = self.length(row, Role::Duration)?.or(self.usual_duration);
                after(length.ok_or_else(|| self.empty(row, role))?).ok_or_else(too_long)?
            }
        };
        Ok([start.ticks, end])
    }

    /// Says that the row does not end after it starts.
    pub fn backwards(&self, row: Row, is_empty: bool) -> Box<Fault> {
        let role = if self.text(row, Role::End).is_empty() { Role::Duration } else { Role::End };
        let cure = match self.values.scale.kind {
            _ if is_empty => "give it a length, or remove the row",
            TimeKind::Clock => "if it runs past midnight, add a date column or write the hour past 24, like 26:00",
            _ => "correct one of the two",
        };
        let start = quoted(self.text(row, Role::Start));
        self.fault(
            row,
            role,
            Complaint::new(
                if is_empty {
                    "leaves the row no time at all".to_owned()
                } else {
                    format!("is before the start, {start}")
                },
                cure,
            ),
        )
    }

    pub fn doubt(&self) -> Option<String> {
        let line = Some(self.first_doubtful.load(Ordering::Relaxed)).filter(|&line| line != u32::MAX)?;
        Some(format!(
            "{} has a time that a clock change skips or repeats; such times take the offset from before the change",
            self.table.place(line)
        ))
    }
}
