//! Times from a twelve-hour clock without am or pm: a period from 12:30 to 1:20, an evening from 4:00 to 7:00.

use crate::cells::{range, stamp};
use crate::input::columns::{Role, Shape};
use crate::intake::list::List;
use crate::notes::Notes;
use crate::table::{FIRST_HOUR, Row};
use crate::trades::{Times, Use};
use std::ops::Range;

/// Shifts and bookings may begin sooner than lessons, but hardly before this hour unless their clock has 24.
const FIRST_HOUR_OF_FIXED: u8 = 5;
/// Where all hours are below this, they are those of one evening.
const LATE_EVENING: u8 = 10;

/// Each hour in a text with its place. Those with am or pm count as 13 and more, since they leave no doubt.
fn hours(text: &str) -> Vec<(Range<usize>, u8)> {
    // A program has written it, with 24 hours and perhaps an offset that looks like one.
    if text.contains('+') || text.as_bytes().windows(3).any(|run| matches!(run, [b'0'..=b'9', b'T', b'0'..=b'9'])) {
        return vec![(0..0, 13)];
    }
    let is_digit = |sign: char| sign.is_ascii_digit();
    let hour_before = |(at, sign): (usize, &str)| {
        let (before, after) = (text[..at].trim_end_matches(is_digit), text[at + 1..].trim_start_matches(is_digit));
        let is_in_longer = before.ends_with([':', '.']) || (sign == "." && after.starts_with('.'));
        let hour =
            text[before.len()..at].parse().ok().filter(|_| !is_in_longer && text.len() - after.len() == at + 3)?;
        let names_half =
            after.trim_start().get(..1).is_some_and(|own| "apAP".contains(own)) && after.contains(['m', 'M']);
        Some((before.len()..at, if names_half { 13 } else { hour }))
    };
    text.match_indices([':', '.']).filter_map(hour_before).collect()
}

/// "9.30" and "12" among times of day are such times too.
fn spell_bare_clocks(list: &mut List, columns: &[usize]) {
    let is_clock = |cell: &String| stamp::parse(cell).is_some_and(|own| own.day.is_none());
    let bare = |cell: &str| stamp::bare_clock(cell).filter(|_| cell.len() <= 2 || cell.contains('.'));
    let is_mixed = |column: usize| list.looks[column].sample.iter().any(|cell| bare(cell).is_some());
    let has_clocks = columns.iter().any(|&column| list.looks[column].sample.iter().any(is_clock));
    let mixed: Vec<usize> = columns.iter().copied().filter(|&column| has_clocks && is_mixed(column)).collect();
    if !mixed.is_empty() {
        list.table.respell(|row, column| bare(row.cell(column)).filter(|_| mixed.contains(&column)));
        mixed.iter().for_each(|&column| list.looks[column].shape = Some(Shape::Clock));
    }
}

/// Rows at fixed times may well be at night, so each start is judged with its own end.
fn spell_out_pairs(list: &mut List, columns: &[usize], notes: &mut Notes) {
    let in_row = |row: Row| -> Vec<(usize, Range<usize>, u8)> {
        let in_cell = |&column: &usize| hours(row.cell(column)).into_iter().map(move |own| (column, own.0, own.1));
        columns.iter().flat_map(in_cell).collect()
    };
    let shows_24_hours = |row: Row| {
        in_row(row).into_iter().any(|(column, place, hour)| hour > 12 || row.cell(column)[place].starts_with('0'))
    };
    let has_clocks = columns.iter().any(|&column| list.looks[column].shape != Some(Shape::Date));
    if !has_clocks || list.table.rows().any(shows_24_hours) {
        return;
    }
    let respelled = |row: Row, column: usize| {
        let [start, end] = <[_; 2]>::try_from(in_row(row)).ok()?;
        let meant = range::by_day([start.2, end.2], FIRST_HOUR_OF_FIXED);
        let mut text = row.cell(column).to_owned();
        for ((_, place, _), hour) in [start, end].into_iter().zip(meant).rev().filter(|own| own.0.0 == column) {
            text.replace_range(place, &hour.to_string());
        }
        Some(text).filter(|text| text != row.cell(column))
    };
    let changed =
        |row: Row| columns.iter().find_map(|&own| Some((row.line, row.cell(own).to_owned(), respelled(row, own)?)));
    let Some((line, written, meant)) = list.table.rows().find_map(changed) else { return };
    let place = list.table.place(line);
    notes.note(format!("{place}: {written} is read as {meant}, and others likewise; for the night, write 01:00"));
    list.table.respell(|row, column| respelled(row, column).filter(|_| columns.contains(&column)));
}

pub(in crate::intake) fn spell_out(list: &mut List, notes: &mut Notes) {
    if list.used_as == Use::Rules {
        return;
    }
    let of_ends: Vec<usize> = [Role::Start, Role::End].into_iter().filter_map(|role| list.get(role)).collect();
    let of_ends: Vec<usize> = of_ends.into_iter().filter(|&column| column < list.looks.len()).collect();
    spell_bare_clocks(list, &of_ends);
    if list.trade.times == Times::Fixed {
        let are_within_days = !list.trade.counts_nights() && list.get(Role::EndDate).is_none();
        let has_own_days = of_ends.iter().any(|&column| list.looks[column].shape == Some(Shape::DateTime));
        if are_within_days && !has_own_days {
            spell_out_pairs(list, &of_ends, notes);
        }
        return;
    }
    let has_times = |&column: &usize| {
        let role = list.fit.matches.iter().find(|own| own.column == column).map(|own| own.role);
        let is_unknown = role.is_none() && !list.fit.harmless.contains(&column);
        let is_of_times =
            || (list.used_as != Use::Rows && list.looks[column].is_of_times()) || list.table.lists_times_in(column);
        matches!(role, Some(Some(Role::Start | Role::End))) || (is_unknown && is_of_times())
    };
    let columns: Vec<usize> = (0..list.looks.len()).filter(has_times).collect();
    let cells = list.table.rows().flat_map(|row| columns.iter().map(move |&column| row.cell(column)));
    let all: Vec<u8> = cells.flat_map(hours).map(|own| own.1).collect();
    let Some((&first, &last)) = all.iter().min().zip(all.iter().max()) else { return };
    if !(1..FIRST_HOUR).contains(&first) || last > 12 {
        return;
    }
    let first_of_morning = if last < LATE_EVENING && first > 2 { LATE_EVENING } else { FIRST_HOUR };
    list.table.respell(|row, column| {
        let mut text = columns.contains(&column).then(|| row.cell(column).to_owned())?;
        for (place, hour) in hours(row.cell(column)).into_iter().rev().filter(|own| own.1 < first_of_morning) {
            text.replace_range(place, &(hour + 12).to_string());
        }
        Some(text)
    });
    notes.note(format!(
        "{}: times from {first}:00 to {}:59 are read as after noon",
        list.table.name,
        first_of_morning - 1
    ));
}
