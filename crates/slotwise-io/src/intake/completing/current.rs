//! What the rows say about where they are: now, for good, or by preference.

use super::slots::{DAY, MINUTE, clock_of};
use super::{lengths, timing};
use crate::cells::{range, stamp};
use crate::error::Complaint;
use crate::input::columns::Role;
use crate::intake::list::{List, Lists};
use crate::intake::matching::step;
use crate::table::{Row, day_text};
use crate::trades::{Times, Use};
use crate::{Error, Request, Verb};
use slotwise::Preference;

pub(super) fn set_apart(lists: &mut Lists, request: &mut Request) -> Result<(), Error> {
    let has_stock = lists.first(Use::Resources).is_some();
    let rows = lists.rows_mut();
    let mut goals = Vec::new();
    let current = rows.for_step(step::CURRENT).next();
    if let Some(column) = current.filter(|_| has_stock && rows.filled(Role::Resource).is_none()) {
        rows.retire(Role::Resource);
        rows.give_role(column, "resource");
        rows.known.is_resource_current = true;
        goals.push(Preference::FewestChanges);
    }
    goals.extend(rows.filled(Role::Preferred).filter(|_| has_stock).map(|_| Preference::Preferred));
    if request.verb == Verb::Fit && !timing::has_windows(rows) {
        if rows.trade.times == Times::Current && rows.filled(Role::Start).and(rows.filled(Role::Resource)).is_some() {
            as_current_plan(lists)?;
            goals.insert(0, Preference::FewestChanges);
        } else {
            as_pins(lists, request);
        }
    }
    if request.prefer.is_none() && request.check.is_none() {
        let mut goals = goals.into_iter();
        (request.prefer, request.then_prefer) = (goals.next(), goals.collect());
    }
    Ok(())
}

/// The text of a row's start, and its length in nanoseconds.
fn span_of(rows: &List, row: Row) -> Option<(String, i64)> {
    let cell = rows.text(row, Role::Start);
    let [start, end] = range::split(cell).unwrap_or_else(|| [cell.to_owned(), rows.text(row, Role::End).to_owned()]);
    let length = lengths::of_row(rows, row).or_else(|| Some((clock_of(&end)? - clock_of(&start)?).rem_euclid(DAY)))?;
    clock_of(&start).map(|_| (start, length))
}

/// An export's times and rooms are a plan to stay near. Without other times, its days keep their first start and last end.
fn as_current_plan(lists: &mut Lists) -> Result<(), Error> {
    let rows = lists.rows();
    let mut days = Vec::<(String, Row, String, [i64; 2])>::new();
    for (row, (start, length)) in rows.rows().filter_map(|row| Some((row, span_of(rows, row)?))) {
        let day = stamp::parse(&start).and_then(|own| own.day).map_or(rows.text(row, Role::Date).to_owned(), day_text);
        let clock = clock_of(&start).unwrap_or(0);
        match days.iter_mut().find(|own| own.0 == day) {
            Some(own) if clock < own.3[0] => *own = (day, row, start, [clock, own.3[1].max(clock + length)]),
            Some(own) => own.3[1] = own.3[1].max(clock + length),
            None => days.push((day, row, start, [clock, clock + length])),
        }
    }
    let hours = |(_, row, start, [first, last]): (String, Row, String, [i64; 2])| {
        (row.line, vec![rows.text(row, Role::Date).to_owned(), start, format!("{}m", (last - first) / MINUTE)])
    };
    let hours =
        rows.with_own_table(rows.table.relaid(&["date", "start", "duration"], days.into_iter().map(hours))?, Use::Open);
    let length = |row: Row| match (span_of(rows, row), rows.get(Role::Start)) {
        (Some((_, length)), _) => Ok(format!("{}m", length / MINUTE)),
        (None, Some(start)) if !rows.text(row, Role::End).is_empty() => {
            Err((start, Complaint::new("is not a time", "write it like 9:30")))
        }
        (None, _) => Ok(rows.text(row, Role::Duration).to_owned()),
    };
    let lengths = rows.cells(length)?;
    lists.current_plan =
        Some(rows.with_only(&[Role::Id, Role::Resource, Role::Date, Role::Start], &[Role::Resource, Role::Start]));
    if !timing::has_times_for_all(lists) && hours.table.len() > 0 {
        lists.all.push(hours);
    }
    let rows = lists.rows_mut();
    let unit = rows
        .get(Role::Duration)
        .and_then(|column| rows.known.units.iter().find(|own| own.0 == column))
        .map(|own| own.1);
    rows.derive("duration", &lengths);
    rows.known.units.extend(unit.map(|unit| (rows.table.headers.len() - 1, unit)));
    for role in [Role::Start, Role::End, Role::Date, Role::EndDate, Role::Resource] {
        rows.retire(role);
    }
    Ok(())
}

/// A start without an end holds its row there, and a day alone holds it on that day.
fn as_pins(lists: &mut Lists, request: &Request) {
    let rows = lists.rows();
    let is_range = |start: usize| rows.rows().any(|row| range::split(row.cell(start)).is_some());
    match rows.filled(Role::Start) {
        Some(start) if rows.filled(Role::End).is_some() || is_range(start) || request.pins.is_some() => return,
        Some(_) => lists.pins = Some(rows.with_only(&[Role::Id, Role::Date, Role::Start], &[Role::Start])),
        None => {}
    }
    let rows = lists.rows_mut();
    rows.retire(Role::Start);
    if let Some(days) = rows.filled(Role::Date).filter(|_| rows.get(Role::EndDate).is_none()) {
        let cells = rows.plain_cells(|row| rows.text(row, Role::Date).to_owned());
        rows.retire(Role::Date);
        rows.give_role(days, "start");
        rows.derive("end", &cells);
    }
}
