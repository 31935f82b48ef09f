//! Times from a twelve-hour clock without am or pm: a period from 12:30 to 1:20, an evening from 4:00 to 7:00.

use crate::input::columns::Role;
use crate::intake::list::List;
use crate::notes::Notes;
use crate::trades::{Times, Use};
use std::ops::Range;

/// Nobody has a lesson, a talk or a game before this hour.
const FIRST_HOUR: u8 = 7;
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

/// Rows at fixed times may well be at night.
pub(in crate::intake) fn spell_out(list: &mut List, notes: &mut Notes) {
    if list.trade.times == Times::Fixed || list.used_as == Use::Rules {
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
