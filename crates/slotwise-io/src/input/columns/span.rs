//! Finds a start and an end that no usual header names: by a phrase, or as two columns of times of which one comes first.

use super::shape::Shape;
use super::{Grounds, Kind, Labelled, Role};
use crate::cells::stamp::{self, Day};

/// The most telling first.
const SHAPES: [Shape; 4] = [Shape::DateTime, Shape::Date, Shape::Clock, Shape::Weekdays];

/// A table with this many of Slotwise's own headers, but none for its times, is offered a pair and not given one.
const FEWEST_OWN_NAMES: usize = 3;

fn opposite(role: Role) -> Role {
    if role == Role::Start { Role::End } else { Role::Start }
}

impl Labelled {
    /// Whether one column's times come before the other's, whichever way dates are written. One row in four may not,
    /// as a slip or a night shift.
    pub fn precedes(&self, first: usize, second: usize) -> bool {
        let rows = self.sampled_rows(first);
        let holds = |day_first: bool| {
            let time = |cell: &str| {
                let stamp = stamp::parse(cell)?;
                let weekday = if let Some(Day::Weekday(day)) = stamp.day { day } else { 0 };
                let date = stamp.day.map(|day| day.date(Some(day_first)));
                (date != Some(None) || matches!(stamp.day, Some(Day::Weekday(_)))).then_some((
                    date,
                    weekday,
                    stamp.clock,
                ))
            };
            let pairs: Vec<_> =
                rows.iter().filter_map(|row| time(row.cell(first)).zip(time(row.cell(second)))).collect();
            let in_order = pairs.iter().filter(|(start, end)| start <= end).count();
            4 * in_order >= 3 * rows.len() && pairs.iter().any(|(start, end)| start < end)
        };
        holds(true) || holds(false)
    }

    /// Every two unused columns of one shape that could be a start and an end. Neighbours come last.
    pub(super) fn possible_spans(&self) -> Vec<[usize; 2]> {
        /// More columns of times than this are a table of another kind.
        const MOST_COLUMNS: usize = 12;
        let choices = |role: Role| match self.columns.get(role) {
            Some(own) => vec![own],
            // "Latest start" is no deadline.
            None => {
                let may_be = |&column: &usize| {
                    !self.columns.mentions(column, opposite(role)) && SHAPES.contains(&self.shape(column))
                };
                self.columns.unused().filter(may_be).take(MOST_COLUMNS).collect()
            }
        };
        let ends = choices(Role::End);
        let mut spans: Vec<[usize; 2]> =
            choices(Role::Start).into_iter().flat_map(|start| ends.iter().map(move |&end| [start, end])).collect();
        spans.retain(|&[start, end]| self.shape(start) == self.shape(end) && self.precedes(start, end));
        spans.sort_by_key(|&[start, end]| end == start + 1);
        spans
    }
}

/// "Planned start" and "Scheduled departure time". Of a date and a time with such headers, each takes its part.
pub(crate) fn by_phrase(table: &mut Labelled) {
    if table.columns.kind.names_rows() || table.columns.kind == Kind::Resources {
        return;
    }
    for role in [Role::Start, Role::End] {
        let has_duration = table.columns.kind != Kind::Jobs && table.columns.get(Role::Duration).is_some();
        if !table.columns.is_open(role) || (role == Role::End && has_duration) {
            continue;
        }
        let fits = |&column: &usize| {
            let is_named = |is_so: bool| is_so && !table.columns.mentions(column, opposite(role));
            is_named(table.columns.mentions(column, role))
                && match table.shape(column) {
                    Shape::Number => table.columns.is_about(column, role),
                    shape => shape != Shape::Text,
                }
        };
        let named: Vec<usize> = table.columns.unused().filter(fits).collect();
        let Some(&first) = named.first() else { continue };
        let rivals: Vec<usize> =
            named[1..].iter().copied().filter(|&other| table.shape(other) == table.shape(first)).collect();
        table.columns.guess(role, first);
        table.columns.rivals.extend(rivals.into_iter().map(|rival| (role, rival)));
    }
}

/// Reads the only pair of columns that can be the start and the end, as "ETA" and "ETD" can. Returns whether there is one.
pub(crate) fn by_order(table: &mut Labelled) -> bool {
    let columns = &table.columns;
    let lacks = |role: Role| columns.is_open(role);
    let has_duration = columns.kind != Kind::Jobs && columns.get(Role::Duration).is_some();
    let is_barred = [Role::Start, Role::End].iter().any(|&role| !lacks(role) && columns.get(role).is_none());
    let own_names = columns.grounds.iter().filter(|&&grounds| grounds == Grounds::OwnName).count();
    let is_written_for_slotwise = own_names >= FEWEST_OWN_NAMES && lacks(Role::Start) && lacks(Role::End);
    // The one time before a known end may as well be that of the booking, so it is only offered.
    let has_only_end = lacks(Role::Start) && !lacks(Role::End);
    if columns.kind.names_rows()
        || is_barred
        || is_written_for_slotwise
        || has_only_end
        || !(lacks(Role::Start) || (lacks(Role::End) && !has_duration))
    {
        return false;
    }
    let spans = table.possible_spans();
    let of_shape = |shape: &Shape| {
        Some(spans.iter().filter(|span| table.shape(span[0]) == *shape).collect::<Vec<_>>())
            .filter(|own| !own.is_empty())
    };
    match SHAPES.iter().find_map(of_shape).as_deref() {
        Some(&[&[start, end]]) => {
            for (role, column) in [(Role::Start, start), (Role::End, end)] {
                if table.columns.is_open(role) {
                    table.columns.guess(role, column);
                }
            }
            true
        }
        None if has_duration => {
            table.guess_only(Role::Start, |table, column| SHAPES.contains(&table.shape(column)));
            // Beside the only clock times, dates are their days.
            table.guess_only(Role::Start, |table, column| table.shape(column) == Shape::Clock);
            table.columns.get(Role::Start).is_some()
        }
        _ => false,
    }
}
