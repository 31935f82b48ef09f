//! The matrices that any trade may have, told by their cells.

use super::matrix::Matrix;
use crate::cells::mentions;
use crate::input::columns::{Role, Shape};
use crate::intake::matching::Match;
use crate::intake::sheet::Sheet;
use crate::table::{Sense, answer, days_of, names_part_or_period};
use crate::trades::{self, ColumnSpec, TableSpec, Use};

pub(super) fn find(sheet: &Sheet, spec: &'static TableSpec, matches: &[Match], free: &[usize]) -> Option<Matrix> {
    let is_other =
        |header: &String| header.is_empty() || trades::common().harmless.has(header) || Sense::of(header).is_some();
    let free: Vec<usize> = free.iter().copied().filter(|&column| !is_other(&sheet.table.headers[column])).collect();
    match spec.used_as {
        Use::Slots => {
            starts_by_part_or_room(sheet, spec, matches, &free).or_else(|| grid_to_fill(sheet, spec, matches, &free))
        }
        Use::Rows => counts_by_kind(sheet, spec, matches, &free),
        Use::Teams => side_by_side(sheet, spec, &free),
        _ => None,
    }
}

fn across(across: &'static ColumnSpec, columns: Vec<usize>) -> Matrix {
    Matrix { columns, across, values: Vec::new(), is_to_be_filled: false, number: None, text: None, is_telling: false }
}

fn has(matches: &[Match], role: Role) -> bool {
    matches.iter().any(|own| own.role == Some(role))
}

/// A row for each day, and its times under "Morning" and "Afternoon", or under each room.
fn starts_by_part_or_room(
    sheet: &Sheet,
    spec: &'static TableSpec,
    matches: &[Match],
    free: &[usize],
) -> Option<Matrix> {
    let is_part = |column: &usize| names_part_or_period(&sheet.table.headers[*column]);
    let is_room = |column: &usize| {
        spec.column_called("resource").is_some_and(|own| own.words.within(&sheet.table.headers[*column]).is_some())
    };
    let has_times = |column: &usize| match sheet.looks[*column].shape {
        // Two clock times would be a start and an end.
        Some(Shape::Clock) => is_part(column) || is_room(column),
        Some(Shape::Text) if is_part(column) => {
            sheet.looks[*column].sample.iter().any(|cell| mentions::hours(cell).is_some())
        }
        shape => shape == Some(Shape::Range) || sheet.table.lists_times_in(*column),
    };
    let columns: Vec<usize> = free.iter().copied().filter(has_times).collect();
    let heading = spec.column_called(if columns.iter().any(is_part) { "name" } else { "resource" })?;
    let is_so = columns.len() > 1 && has(matches, Role::Date) && !has(matches, Role::Start);
    is_so.then(|| Matrix { text: spec.column_called("start"), ..across(heading, columns) })
}

/// A row for each time, and a column for each room or day that is empty where it is free.
fn grid_to_fill(sheet: &Sheet, spec: &'static TableSpec, matches: &[Match], free: &[usize]) -> Option<Matrix> {
    let is_mostly_free = |&column: &usize| {
        let taken = sheet
            .table
            .rows()
            .filter(|row| answer(row.cell(column)).is_none() && !trades::common().breaks.is_within(row.cell(column)));
        2 * taken.count() < sheet.table.len()
    };
    let is_so =
        has(matches, Role::Start) && !has(matches, Role::Resource) && free.len() > 1 && free.iter().all(is_mostly_free);
    let are_ticked = free.iter().any(|&column| sheet.looks[column].is_of_ticks());
    let are_days =
        !has(matches, Role::Date) && free.iter().all(|&column| days_of(&sheet.table.headers[column]).is_some());
    let heading = spec.column_called(if are_days { "date" } else { "resource" })?;
    let is_so = is_so && (are_days || sheet.time_columns.is_empty()) && !are_ticked;
    is_so.then(|| Matrix { is_to_be_filled: true, ..across(heading, free.to_vec()) })
}

/// How many are needed of each kind of people that another table has.
fn counts_by_kind(sheet: &Sheet, spec: &'static TableSpec, matches: &[Match], free: &[usize]) -> Option<Matrix> {
    let number = spec.column_called("repeat").filter(|_| !has(matches, Role::Needs))?;
    // The word for one of the kinds may have been taken for the number of all.
    let of_all = matches.iter().filter(|own| own.role == Some(Role::Repeat)).map(|own| own.column);
    let (columns, values): (Vec<usize>, Vec<String>) = free
        .iter()
        .copied()
        .chain(of_all.clone())
        .filter_map(|column| Some((column, sheet.looks[column].kind_counted.clone()?)))
        .unzip();
    let needs = spec
        .column_called("needs")
        .filter(|_| columns.len() > 1 && of_all.into_iter().all(|own| columns.contains(&own)))?;
    Some(Matrix { values, number: Some(number), is_telling: true, ..across(needs, columns) })
}

/// The teams of each division under its name.
fn side_by_side(sheet: &Sheet, spec: &'static TableSpec, free: &[usize]) -> Option<Matrix> {
    let division = spec.columns.iter().find(|own| own.role.is_empty())?;
    let is_division = |&column: &usize| {
        let look = &sheet.looks[column];
        division.words.within(&sheet.table.headers[column]).is_some()
            && look.shape == Some(Shape::Text)
            && look.is_all_different
    };
    let is_so = free.len() > 1 && free.len() == sheet.looks.len() && free.iter().all(is_division);
    is_so.then(|| Matrix { text: spec.column_called("id"), is_telling: true, ..across(division, free.to_vec()) })
}
