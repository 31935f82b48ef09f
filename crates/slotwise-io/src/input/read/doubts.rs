//! Warnings about rows that can be read, but perhaps not as they were meant.

use super::cells::Cells;
use crate::cells::duration::DAY;
use crate::cells::{is_placeholder, stamp};
use crate::input::columns::people::PEOPLE;
use crate::input::columns::{Kind, Role};
use crate::input::names::{Separators, fold};
use crate::input::scale::TimeKind;
use crate::notes::Notes;
use crate::table::Row;
use crate::text::{count, quoted};
use rustc_hash::FxHashMap;
use slotwise::assign::Booking;

/// `bookings` are those of the rows that count, in order.
pub(crate) fn tell(cells: &Cells, bookings: &[Booking], notes: &mut Notes) {
    let rows = || cells.table.kept_rows().zip(bookings);
    notes.notes.extend(cells.doubt());
    notes.notes.extend(values_left_open(cells));
    notes.warnings.extend(long_nights(cells, rows()));
    notes.warnings.extend(other_lengths(cells, rows()));
    for column in cells.table.columns.unused().filter(|&column| {
        cells.table.columns.headings[column].mentions(PEOPLE) && cells.table.columns.kind != Kind::Events
    }) {
        notes.warnings.extend(person_in_two_rows(cells, column, rows()));
    }
}

/// Among prices, a row that counts 1 is the first to be left out.
fn values_left_open(cells: &Cells) -> Option<String> {
    let table = cells.table;
    table.columns.get(Role::Value)?;
    let rows = table.rows_where(|row| is_placeholder(table.text(row, Role::Value)));
    let first = table.line_name(table.row(*rows.first()?).line);
    Some(format!("{}: {} with no value, first at {first}; each counts 1", table.name, count(rows.len(), "row")))
}

/// An end before its start is on the next day. That is a night shift if it is short, and likelier a slip if not.
fn long_nights<'a>(cells: &Cells, rows: impl Iterator<Item = (Row<'a>, &'a Booking)>) -> Option<String> {
    let (table, scale) = (cells.table, cells.values.scale);
    let has_days_apart =
        table.columns.get(Role::Date).is_some() || table.has_implied_times || scale.kind == TimeKind::Weekly;
    let is_long = |booking: &Booking| booking.end.saturating_sub(booking.start) > DAY / 2 * scale.per_second();
    let is_rolled_over = |row: Row| {
        let [start, end] = [Role::Start, Role::End].map(|role| stamp::parse(table.text(row, role)).unwrap_or_default());
        end.day.is_none() && table.text(row, Role::EndDate).is_empty() && end.clock.is_some() && end.clock < start.clock
    };
    let may_roll = has_days_apart
        || table
            .kept_rows()
            .take(100)
            .any(|row| stamp::parse(table.text(row, Role::End)).is_some_and(|end| end.day.is_none()));
    let mut long = rows.take_while(|_| may_roll).filter(|(row, booking)| is_long(booking) && is_rolled_over(*row));
    let (row, booking) = long.next()?;
    let (start, end) = (table.columns.get(Role::Start)?, table.columns.get(Role::End)?);
    let swap = format!("{} {}", table.option_for(Role::Start, end), table.option_for(Role::End, start));
    let cure = if start == end {
        "add am or pm".to_owned()
    } else {
        format!("correct the times, or swap the columns with {swap}")
    };
    Some(format!(
        "{} ends before it starts, so it is read as ending the next day, after {} ({} in all); if that is wrong, {cure}",
        table.place(row.line),
        scale.length(booking.end - booking.start),
        count(1 + long.count(), "such row"),
    ))
}

/// Where a row has both, its end counts and not its duration.
fn other_lengths<'a>(cells: &Cells, rows: impl Iterator<Item = (Row<'a>, &'a Booking)>) -> Option<String> {
    let (table, scale) = (cells.table, cells.values.scale);
    let column = table
        .columns
        .get(Role::Duration)
        .filter(|_| table.columns.get(Role::End).is_some() && table.columns.kind != Kind::Jobs)?;
    // Nights are counted whole, whatever the hours of arrival and departure.
    let in_days = table.columns.unit(Role::Duration).is_some_and(|unit| unit.units >= DAY.into());
    let tolerance = if in_days && scale.kind != TimeKind::Number { DAY * scale.per_second() - 1 } else { 0 };
    let differs = |(row, booking): &(Row, &Booking)| {
        let length = cells.length(*row, Role::Duration).ok().flatten();
        length.is_some_and(|length| length.abs_diff(booking.end.saturating_sub(booking.start)) > tolerance as u64)
    };
    let mut differing = rows.filter(differs);
    let (row, _) = differing.next()?;
    let rows = count(1 + differing.count(), "row");
    Some(format!(
        "{}: {} disagrees with the end in {rows}, first at {}, and the end counts; to use it instead, give --column end=",
        table.name,
        table.column_name(column),
        table.line_name(row.line)
    ))
}

fn person_in_two_rows<'a>(
    cells: &Cells,
    column: usize,
    rows: impl Iterator<Item = (Row<'a>, &'a Booking)>,
) -> Option<String> {
    let table = cells.table;
    let (separators, mut rows) = (Separators::of(table.sample(column)), rows.collect::<Vec<_>>());
    rows.sort_by_key(|(_, booking)| booking.start);
    let mut latest: FxHashMap<String, (Row, &Booking)> = FxHashMap::default();
    for (row, booking) in rows {
        for name in separators.people(row.cell(column)) {
            let (other, until) = latest.entry(fold(name)).or_insert((row, booking));
            let is_same_job = table.id(row.index()) == table.id(other.index());
            if booking.start < until.end && !is_same_job {
                return Some(format!(
                    "{}: {} is not used, so {} may be in two places at once, at {} and {}; to prevent that, give {}",
                    table.name,
                    table.column_name(column),
                    quoted(name),
                    table.line_name(other.line),
                    table.line_name(row.line),
                    table.option_for(Role::Who, column)
                ));
            } else if booking.end > until.end {
                (*other, *until) = (row, booking);
            }
        }
    }
    None
}
