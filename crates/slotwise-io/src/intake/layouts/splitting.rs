//! Cells and tables that hold several things.

use crate::cells::list::cell_of;
use crate::cells::stamp;
use crate::error::Complaint;
use crate::input::columns::{Role, Shape};
use crate::input::names::{Separators, fold};
use crate::intake::list::{List, Lists};
use crate::intake::matching::step;
use crate::table::{Cells, Row, Table, labelled_range};
use crate::trades::Use;
use crate::{Error, Request};

/// What stands between the sides of a game. A dash comes last, since names have them too.
const VERSUS: [&str; 9] = [" v ", " v. ", " vs ", " vs. ", " versus ", " gegen ", " x ", " – ", " - "];

fn owned(row: Row, width: usize) -> Vec<String> {
    (0..width).map(|column| row.cell(column).to_owned()).collect()
}

/// A class or a day that is written once for several rows, as merged cells are when they are saved as text.
pub(super) fn filled_down(list: &List) -> Result<Option<Table>, Error> {
    let is_heading = list
        .fit
        .matches
        .iter()
        .any(|own| own.column == 0 && matches!(own.role, Some(Role::Who | Role::Name | Role::Date)));
    // In other tables, an empty cell means everybody or every day.
    let is_day_of_slots = list.used_as == Use::Slots
        && list.get(Role::Date) == Some(0)
        && list.looks[0].mostly(|cell| stamp::parse(cell).is_some());
    let may_be = is_heading
        && (matches!(list.used_as, Use::Rows | Use::Entries) || is_day_of_slots)
        && list.looks[0].sample.len() > 1;
    let blanks = || list.table.rows().filter(|row| row.cell(0).is_empty()).count();
    if !may_be
        || list.table.row(0).cell(0).is_empty()
        || !list.looks[0].is_all_different
        || 3 * blanks() < list.table.len()
    {
        return Ok(None);
    }
    let mut above = String::new();
    let filled = |row: Row| {
        let mut cells = owned(row, list.table.headers.len());
        if cells[0].is_empty() {
            cells[0].clone_from(&above)
        } else {
            above.clone_from(&cells[0])
        }
        (row.line, cells)
    };
    list.table.relaid(&list.table.headers, list.table.rows().map(filled)).map(Some)
}

/// "Ants v Bats" becomes the trade's first two columns of people.
pub(super) fn pairs(list: &List) -> Result<Option<Table>, Error> {
    let Some(column) = list.for_step(step::PAIR).next().filter(|_| list.get(Role::Who).is_none()) else {
        return Ok(None);
    };
    let mut table = list.table.clone();
    for (side, spec) in list.spec.columns.iter().filter(|spec| spec.role == "who").take(2).enumerate() {
        let cells = list.cells(|row| {
            let cell = row.cell(column);
            let between = VERSUS.iter().find_map(|word| Some((cell.to_ascii_lowercase().find(word)?, word.len())));
            let (at, length) =
                between.ok_or_else(|| (column, Complaint::new("names no two sides", "write it like Ashby v Brook")))?;
            Ok([&cell[..at], &cell[at + length..]][side].trim().to_owned())
        })?;
        table.add_column(&spec.header, &cells);
    }
    Ok(Some(table))
}

/// Names such as "Early (08:00-13:00)" give their times to a table that has no others.
pub(super) fn labelled_times(list: &List) -> Result<Option<Table>, Error> {
    let has_times = list.looks.iter().any(|look| matches!(look.shape, Some(Shape::Clock | Shape::Range)));
    let is_named = |own: &&_| list.looks[usize::clone(own)].has_labelled_ranges();
    let columns: Vec<usize> = list.all_with(Role::Name).map(|own| own.column).collect();
    let Some(&column) = columns.iter().find(is_named).filter(|_| !has_times && list.get(Role::Start).is_none()) else {
        return Ok(None);
    };
    let mut table = list.table.clone();
    for (end, header) in ["Start", "End"].into_iter().enumerate() {
        let unreadable = || (column, Complaint::new("has no times", "write it like Early (08:00-13:00)"));
        table.add_column(
            header,
            &list.cells(|row| Ok(labelled_range(row.cell(column)).ok_or_else(unreadable)?.1[end].clone()))?,
        );
    }
    Ok(Some(table))
}

/// A family that lists three teachers has three meetings.
pub(super) fn one_row_each(list: &List) -> Result<Option<Table>, Error> {
    let each: Vec<_> = list.fit.matches.iter().filter(|own| own.spec.is_one_row_each == Some(true)).collect();
    let names_of = |row: Row<'_>| -> Vec<String> {
        each.iter().flat_map(|own| Separators::ALL.people(row.cell(own.column))).map(|name| cell_of(&[name])).collect()
    };
    if !list.rows().any(|row| names_of(row).len() > 1) {
        return Ok(None);
    }
    let others: Vec<usize> =
        (0..list.table.headers.len()).filter(|&column| each.iter().all(|own| own.column != column)).collect();
    let with_name =
        |row: Row, name: String| (row.line, others.iter().map(|&own| row.cell(own).to_owned()).chain([name]).collect());
    let rows_of = |row: Row| -> Vec<Cells> {
        let names = Some(names_of(row)).filter(|names| !names.is_empty()).unwrap_or_else(|| vec![String::new()]);
        names.into_iter().map(|name| with_name(row, name)).collect()
    };
    let headers: Vec<&String> =
        others.iter().map(|&own| &list.table.headers[own]).chain([&each[0].spec.header]).collect();
    list.table.relaid(&headers, list.rows().flat_map(rows_of)).map(Some)
}

/// One poll for several kinds of people: those whom a column calls the panel, or the like, are a pool and no rows.
pub(super) fn kinds_of_people(lists: &mut Lists, request: &Request) -> Result<(), Error> {
    let rows = lists.rows();
    let Some(spec) = lists.trade.table(Use::Pool).filter(|_| rows.spec.is_made_from_polls) else { return Ok(()) };
    let is_member =
        |cell: &str| [cell.to_owned(), format!("{}s", fold(cell))].iter().any(|own| spec.called.within(own).is_some());
    let is_of_kinds = |&column: &usize| {
        let members = rows.rows().filter(|row| is_member(row.cell(column))).count();
        members > 0 && members < rows.table.len() && rows.values(column).names.len() <= 3
    };
    let Some(column) = rows.unmatched().chain(rows.fit.harmless.iter().copied()).find(is_of_kinds) else {
        return Ok(());
    };
    let part = |are_members: bool| {
        let own = rows.rows().filter(|row| is_member(row.cell(column)) == are_members);
        let table =
            rows.table.relaid(&rows.table.headers, own.map(|row| (row.line, owned(row, rows.table.headers.len()))));
        let mut table = table?;
        table.is_grid = rows.table.is_grid;
        let mut list = rows.with_table(table, if are_members { spec } else { rows.spec }, request);
        list.fit.harmless.push(column);
        Ok::<_, Error>(list)
    };
    let (members, others) = (part(true)?, part(false)?);
    *lists.rows_mut() = others;
    lists.all.push(members);
    Ok(())
}
