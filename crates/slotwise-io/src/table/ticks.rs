//! Ticked times, as forms export them: several stretches in a cell, and perhaps a column for each day.
//!
//! As a grid does, such a table becomes an ordinary one with a row for each stretch.

use super::block::Block;
use super::{Form, Sought, Table, grid, too_many_rows};
use crate::Error;
use crate::cells::{is_placeholder, list, range, stamp};
use crate::error::Complaint;
use crate::notes::Notes;
use crate::text;

/// A column is judged by this many of its cells.
const SAMPLE: usize = 200;
/// "Monday, March 1, 2027, 9:00-10:00" is one stretch in this many pieces.
const MOST_PIECES: usize = 4;
/// "Monday, the 1st of March 2027" has this many.
const MOST_WORDS_OF_A_DAY: usize = 6;

struct TickColumn {
    column: usize,
    /// The day that its header names, or nothing.
    day: String,
}

/// The longest run of words that is a day, as in "Which times suit you? [Monday]".
fn day_in(header: &str) -> String {
    let words: Vec<&str> =
        header.split([' ', '[', ']', '(', ')', '?', ':', '_']).filter(|word| !word.is_empty()).collect();
    let runs = (1..=MOST_WORDS_OF_A_DAY).rev().flat_map(|length| words.windows(length)).map(|run| run.join(" "));
    // "Do" and "we" begin more questions than they name days.
    let is_day = |text: &String| text.len() > 2 && stamp::parse(text).is_some_and(|own| own.clock.is_none());
    runs.into_iter().find(is_day).unwrap_or_default()
}

/// The stretches that a cell lists. One without a day has that of the one before it, or else the header's.
fn stretches(cell: &str, day_of_header: &str) -> Option<Vec<[String; 2]>> {
    let pieces: Vec<&str> = list::items(cell).flat_map(|item| item.split(" and ")).collect();
    let (mut found, mut rest, mut day) = (Vec::new(), &pieces[..], day_of_header.to_owned());
    while !rest.is_empty() {
        let mut attempts = 1..=MOST_PIECES.min(rest.len());
        let (taken, [start, end]) =
            attempts.find_map(|taken| Some((taken, range::split(&rest[..taken].join(", "))?)))?;
        if stamp::parse(&start)?.day.is_some() {
            day = day_in(&start);
            found.push([start, end]);
        } else {
            found.push([format!("{day} {start}").trim_start().to_owned(), end]);
        }
        rest = &rest[taken..];
    }
    Some(found)
}

fn is_blank(cell: &str) -> bool {
    is_placeholder(cell) || grid::says_no(cell)
}

fn tick_column(table: &Table, column: usize) -> Option<TickColumn> {
    let cells = table.rows().map(|row| row.cell(column)).filter(|cell| !cell.is_empty() && !is_blank(cell));
    let sample: Vec<&str> = cells.take(SAMPLE).collect();
    let day = day_in(&table.headers[column]);
    let listed: Vec<usize> = sample.iter().filter_map(|cell| stretches(cell, &day)).map(|own| own.len()).collect();
    if 2 * listed.len() <= sample.len() {
        return None;
    }
    // "5-7, 8-10" may as well be ages.
    let is_timelike = sample.iter().any(|cell| cell.contains(|sign: char| sign == ':' || sign.is_alphabetic()));
    let has_several = || {
        let mut lists = table
            .rows()
            .map(|row| row.cell(column))
            .filter(|cell| cell.contains(list::SEPARATORS) || cell.contains(" and "));
        lists.any(|cell| stretches(cell, &day).is_some_and(|own| own.len() > 1))
    };
    (!day.is_empty() || (is_timelike && has_several())).then_some(TickColumn { column, day })
}

/// Does nothing to a table that names its times, or has no ticked ones.
pub(super) fn unfold(table: &mut Table, sought: &Sought, notes: &mut Notes) -> Result<(), Error> {
    let headers: Vec<&str> = table.headers.iter().map(String::as_str).collect();
    if table.is_grid || table.form == Form::Calendar || (sought.merit)(&headers).is_complete {
        return Ok(());
    }
    let ticked: Vec<TickColumn> = (0..headers.len()).filter_map(|column| tick_column(table, column)).collect();
    let first_of = |own: &TickColumn| table.rows().find_map(|row| stretches(row.cell(own.column), &own.day)?.pop());
    let Some([some_time, _]) = ticked.iter().find_map(first_of) else { return Ok(()) };
    let others: Vec<usize> =
        (0..headers.len()).filter(|&column| ticked.iter().all(|own| own.column != column)).collect();

    let (mut block, mut error) = (Block::default(), Error::default());
    for row in table.rows() {
        let mut windows = Vec::new();
        for TickColumn { column, day } in ticked.iter().filter(|own| !is_blank(row.cell(own.column))) {
            let complaint = || Complaint::new("is no list of times", "write it like 9:00-10:00, 14:00-15:30");
            match stretches(row.cell(*column), day) {
                Some(own) => windows.extend(own),
                None => error.push(table.fault(row, *column, complaint())),
            }
        }
        // A row without a tick gets a stretch of no length, so that it is not lost.
        if windows.is_empty() {
            windows.push([grid::as_instant(&some_time), grid::as_instant(&some_time)]);
        }
        for window in &windows {
            block
                .push(row.line, others.iter().map(|&column| row.cell(column)).chain(window.iter().map(String::as_str)));
        }
        if block.is_over_limit() {
            return Err(too_many_rows(&table.name));
        }
    }

    let names: Vec<String> = ticked.iter().map(|own| table.column_name(own.column)).collect();
    notes.note(format!("{}: read {} as lists of times", table.name, text::list(&names, 8)));
    let new_headers = others.iter().map(|&column| headers[column]).chain(sought.bare_header[..2].iter().copied());
    table.headers = new_headers.map(str::to_owned).collect();
    table.flaws.retain_mut(|flaw| others.binary_search(&flaw.column).map(|column| flaw.column = column).is_ok());
    table.is_grid = true;
    table.faults.append(error);
    table.replace_rows(block);
    Ok(())
}
