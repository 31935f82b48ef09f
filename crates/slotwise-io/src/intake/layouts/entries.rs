//! Entries, either way round: a line for each pair, for each row with its people, or for each person with their rows.

use crate::cells::list::{SEPARATORS, items};
use crate::input::columns::Role;
use crate::input::names::{Numbering, Separators, shows_commas_in_names};
use crate::intake::list::{List, stated};
use crate::table::Row;
use crate::trades::Use;
use crate::{Error, Request};

/// A name such as "Maths, Paper 1, Higher" has at most so many pieces.
const MOST_PIECES: usize = 4;

/// The items of a list. Those that together are a known name stay together.
fn names_in<'a>(cell: &'a str, is_name: &impl Fn(&str) -> bool) -> Vec<&'a str> {
    let place = |piece: &str| piece.as_ptr().addr() - cell.as_ptr().addr();
    let (pieces, mut names, mut next) = (items(cell).collect::<Vec<_>>(), Vec::new(), 0);
    while next < pieces.len() {
        let up_to = |last: usize| &cell[place(pieces[next])..place(pieces[last]) + pieces[last].len()];
        let last = (next + 1..pieces.len().min(next + MOST_PIECES)).rfind(|&last| is_name(up_to(last))).unwrap_or(next);
        names.push(up_to(last));
        next = last + 1;
    }
    names
}

/// Each line with a row that it names and a person in that. `is_name` knows the names of the rows, if there are any yet.
pub(in crate::intake) fn pairs(entries: &List, is_name: impl Fn(&str) -> bool) -> Vec<(Row<'_>, &str, &str)> {
    let of_rows: Vec<usize> = entries.all_with(Role::Id).map(|own| own.column).collect();
    let (Some(&of_row), Some(of_people)) = (of_rows.first(), entries.get(Role::Who)) else { return Vec::new() };
    let is_key = |column: usize| {
        let mut seen = Numbering::default();
        entries.rows().enumerate().all(|(index, row)| seen.add(row.cell(column)) == index)
    };
    let longest =
        |column: usize| entries.rows().map(|row| row.cell(column).matches(SEPARATORS).count()).max().unwrap_or(0);
    // One comma may be part of "Smith, Ann" or "Maths, Paper 1", so only the side that has more is a list.
    let lists_people =
        is_key(of_row) && of_rows.len() == 1 && (!is_key(of_people) || longest(of_people) > longest(of_row));
    let lists_rows = !lists_people && (is_key(of_people) || longest(of_row) > 1);
    let has_commas = entries.rows().any(|row| shows_commas_in_names(row.cell(of_people)));
    let separators = match (lists_people, has_commas) {
        (false, _) => Separators::NONE,
        (true, false) => Separators::ALL,
        (true, true) => Separators::BUT_COMMAS,
    };
    let mut pairs = Vec::new();
    for row in entries.rows() {
        for cell in of_rows.iter().map(|&column| stated(row, column)).filter(|cell| !cell.is_empty()) {
            for name in if lists_rows { names_in(cell, &is_name) } else { vec![cell] } {
                pairs.extend(separators.people(row.cell(of_people)).chain([""]).map(|person| (row, name, person)));
            }
        }
    }
    pairs
}

/// The rows that the entries name, with each column that has one value for each of them.
pub(super) fn as_rows(entries: &List, request: &Request) -> Result<List, Error> {
    let (mut names, mut first_lines, all) = (Numbering::default(), Vec::new(), pairs(entries, |_| false));
    for &(row, name, _) in &all {
        first_lines.extend((names.add(name) == first_lines.len()).then_some(row));
    }
    let is_about_people = |column: usize| {
        entries.fit.matches.iter().any(|own| {
            own.column == column && (own.spec.joins.is_some() || matches!(own.role, Some(Role::Who | Role::Id)))
        })
    };
    let has_one_row_a_line = all
        .chunk_by(|one, other| one.0.index() == other.0.index())
        .all(|line| line.iter().all(|own| own.1 == line[0].1));
    let is_about_rows = |&column: &usize| {
        let agrees = |&(row, name, _): &(Row, &str, &str)| {
            names.get(name).is_some_and(|own| first_lines[own].cell(column) == row.cell(column))
        };
        has_one_row_a_line && !is_about_people(column) && all.iter().all(agrees)
    };
    let kept: Vec<usize> = (0..entries.table.headers.len()).filter(is_about_rows).collect();
    let spec = entries.trade.table(Use::Rows).unwrap_or(entries.spec);
    let key = spec.column_called("id").map_or("id", |own| &own.header);
    let headers: Vec<&str> =
        [key].into_iter().chain(kept.iter().map(|&column| entries.table.headers[column].as_str())).collect();
    let line = |(name, row): (&String, &Row)| {
        (row.line, [name.clone()].into_iter().chain(kept.iter().map(|&own| row.cell(own).to_owned())).collect())
    };
    Ok(entries.with_table(
        entries.table.relaid(&headers, names.names.iter().zip(&first_lines).map(line))?,
        spec,
        request,
    ))
}
