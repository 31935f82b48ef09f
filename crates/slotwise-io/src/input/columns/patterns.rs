//! Gives a row with several weekdays, such as `MWF`, a row for each. Together they are a series.

use super::shape::Shape;
use super::{Kind, Labelled, Role};
use crate::cells::weekday::{self, SHORT_NAMES};
use crate::cells::{range, stamp};
use crate::error::Fault;
use crate::notes::Notes;
use crate::table::{Row, too_many_rows};
use crate::text::{count, quoted};
use crate::{Error, limits};

/// The weekdays of a cell, and the times after them, if any.
pub(in crate::input) fn days_and_times(cell: &str) -> Option<(Vec<u8>, &str)> {
    let (days, times) = cell.split_at(cell.find(|sign: char| sign.is_ascii_digit()).unwrap_or(cell.len()));
    let has_no_day = |time: &str| stamp::parse(time).is_some_and(|stamp| stamp.day.is_none());
    let is_clock = times.is_empty()
        || has_no_day(times)
        || range::split(times).is_some_and(|ends| ends.iter().all(|end| has_no_day(end)));
    Some((weekday::listed(days.trim_end_matches([':', ',', ' '])).filter(|_| is_clock)?, times))
}

impl Labelled {
    fn column_of_patterns(&self) -> Option<usize> {
        let beside_times = self.columns.get(Role::Date).filter(|&column| {
            self.shape(column) == Shape::Weekdays
                && (self.lacks_days() || self.shape_of(Role::Start) == Some(Shape::Number))
        });
        let has_times =
            |&column: &usize| self.mostly(column, |cell| days_and_times(cell).is_some_and(|own| !own.1.is_empty()));
        let with_times = || match self.columns.get(Role::Start) {
            Some(start) => Some(start).filter(has_times),
            None => self.columns.unused().find(has_times),
        };
        beside_times.or_else(with_times)
    }
}

/// Returns whether any row had several.
pub(crate) fn spread(table: &mut Labelled, notes: &mut Notes) -> Result<bool, Error> {
    let Some(column) = table.column_of_patterns().filter(|_| matches!(table.columns.kind, Kind::Bookings | Kind::Jobs))
    else {
        return Ok(false);
    };
    let several = |row: Row<'_>| days_and_times(row.cell(column)).is_some_and(|own| own.0.len() > 1);
    let patterns = table.rows_where(several);
    let Some(&first) = patterns.first() else { return Ok(false) };
    let (example, rows) = (quoted(table.row(first).cell(column)), count(patterns.len(), "row"));
    let choice =
        if table.columns.kind == Kind::Jobs { "; for a choice of days, write a row for each with one id" } else { "" };
    notes.note(format!(
        "{}: read {rows} with several weekdays, such as {example}, as series with a row for each day{choice}",
        table.name
    ));

    let each_day = |_: &Labelled, row: Row| {
        let (days, times) = days_and_times(row.cell(column)).unwrap_or_default();
        let names = days.into_iter().map(|day| SHORT_NAMES[usize::from(day)].to_owned());
        Ok(names.map(|name| (name, times.to_owned())).collect())
    };
    table.spread_over(column, each_day).map(|()| true)
}

impl Labelled {
    /// `each_day` gives a row's days, each with the times that stand beside it in `column`. A row with none stays as it is.
    pub(super) fn spread_over(
        &mut self,
        column: usize,
        each_day: impl Fn(&Self, Row) -> Result<Vec<(String, String)>, Box<Fault>>,
    ) -> Result<(), Error> {
        let (mut rows, mut ids, mut passed_over, mut error) = (Vec::new(), Vec::new(), Vec::new(), Error::default());
        for row in self.rows() {
            let (id, why) = (self.id(row.index()).into_owned(), self.passed_over(row.index()));
            let days = if why.is_some() { Ok(Vec::new()) } else { each_day(self, row) };
            let days = days.map_err(|fault| error.push(*fault)).unwrap_or_default();
            if days.is_empty() {
                rows.push((row.index(), None));
                ids.push((id.clone(), None));
            }
            for (day, times) in &days {
                rows.push((row.index(), Some(format!("{day} {times}").trim_end().to_owned())));
                ids.push(if days.len() > 1 { (format!("{id}/{day}"), Some(id.clone())) } else { (id.clone(), None) });
            }
            passed_over.resize(rows.len(), why);
            if rows.len() > limits::ROWS {
                return Err(too_many_rows(&self.name));
            }
        }
        error.or(())?;
        self.table.rewrite(column, &rows)?;
        self.spread_from = rows.iter().map(|&(row, _)| self.source_row(row)).collect();
        (self.spread_ids, self.passed_over) = (ids, passed_over);
        Ok(())
    }
}
