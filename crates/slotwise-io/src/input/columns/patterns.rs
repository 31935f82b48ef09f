//! Gives a row with several weekdays, such as `MWF`, a row for each. Together they are a series.

use super::shape::Shape;
use super::{Kind, Labelled, Role};
use crate::Error;
use crate::cells::weekday::{self, SHORT_NAMES};
use crate::cells::{range, stamp};
use crate::notes::Notes;
use crate::table::Row;
use crate::text::{count, quoted};

/// The weekdays of a cell, and the times after them, if any.
fn days_and_times(cell: &str) -> Option<(Vec<u8>, &str)> {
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

    let (mut rows, mut ids, mut passed_over) = (Vec::new(), Vec::new(), Vec::new());
    for row in table.rows() {
        let (id, why) = (table.id(row.index()).into_owned(), table.passed_over(row.index()));
        let Some((days, times)) = days_and_times(row.cell(column)).filter(|_| why.is_none()) else {
            rows.push((row.index(), None));
            ids.push((id, None));
            passed_over.push(why);
            continue;
        };
        for name in days.iter().map(|&day| SHORT_NAMES[usize::from(day)]) {
            rows.push((row.index(), Some(format!("{name} {times}").trim_end().to_owned())));
            ids.push(if days.len() > 1 { (format!("{id}/{name}"), Some(id.clone())) } else { (id.clone(), None) });
            passed_over.push(None);
        }
    }
    table.table.rewrite(column, &rows)?;
    (table.spread_ids, table.passed_over) = (ids, passed_over);
    Ok(true)
}
