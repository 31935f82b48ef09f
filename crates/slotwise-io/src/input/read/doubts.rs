//! Warnings about rows that can be read, but perhaps not as they were meant.

use super::cells::Cells;
use crate::cells::duration::DAY;
use crate::cells::{is_placeholder, stamp};
use crate::cure::{Cure, Setting};
use crate::input::columns::{Kind, Labelled, Role};
use crate::input::names::halves_of_names;
use crate::input::scale::TimeKind;
use crate::notes::{Doubt, Notes};
use crate::table::Row;
use crate::text::{count, quoted};
use rustc_hash::FxHashSet;
use slotwise::assign::Booking;

/// `bookings` are those of the rows that count, in order.
pub(crate) fn tell(cells: &Cells, bookings: &[Booking], notes: &mut Notes) {
    let rows = || cells.table.kept_rows().zip(bookings);
    notes.notes.extend(cells.doubt());
    notes.notes.extend(values_left_open(cells));
    notes.doubts.extend(long_nights(cells, rows()));
    notes.doubts.extend(other_lengths(cells, rows()));
    notes.warnings.extend(cells.table.columns.who().filter_map(|column| names_or_pairs(cells.table, column)));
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
fn long_nights<'a>(cells: &Cells, rows: impl Iterator<Item = (Row<'a>, &'a Booking)>) -> Option<Doubt> {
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
    let swap =
        Cure::new("or swap the columns with", [table.setting(Role::Start, end), table.setting(Role::End, start)]);
    let text = format!(
        "{} ends before it starts, so it is read as ending the next day, after {} ({} in all); if that is wrong, {}",
        table.place(row.line),
        scale.length(booking.end - booking.start),
        count(1 + long.count(), "such row"),
        if start == end { "add am or pm" } else { "correct the times" },
    );
    Some(Doubt::new(text, (start != end).then_some(swap)))
}

/// Where a row has both, its end counts and not its duration.
fn other_lengths<'a>(cells: &Cells, rows: impl Iterator<Item = (Row<'a>, &'a Booking)>) -> Option<Doubt> {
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
    let (name, first) = (table.column_name(column), table.line_name(row.line));
    let text = format!("{}: {name} disagrees with the end in {rows}, first at {first}, and the end counts", table.name);
    Some(Doubt::new(text, [Cure::new("to use it instead, give", [Setting::column("end", "")])]))
}

/// Whether "Smith, Ann" is one person or two, no table tells. Two rules out more, so that is how it is read.
fn names_or_pairs(table: &Labelled, column: usize) -> Option<String> {
    let cells = || table.kept_rows().map(|row| row.cell(column));
    let is_open = !table.has_commas_in_names && table.mostly(column, |cell| cell.contains(','));
    let halves = is_open.then(|| halves_of_names(cells()))??;
    let [last_names, first_names] = [0, 1].map(|side| halves.iter().map(|both| both[side]).collect::<FxHashSet<_>>());
    let is_of_consequence = last_names.len().min(first_names.len()) < halves.len();
    // People who are paired with each other stand on both sides, or have full names.
    let is_one_word = |name: &&str| !name.contains(' ');
    let could_be_names = last_names.is_disjoint(&first_names) && last_names.iter().any(is_one_word);
    let example = cells().find(|cell| cell.contains(',')).filter(|_| is_of_consequence && could_be_names)?;
    Some(format!(
        "{}: {} under {} is read as two people; if it is one name, end the cell with a semicolon, and if two, part them with one",
        table.name,
        quoted(example),
        table.column_name(column)
    ))
}
