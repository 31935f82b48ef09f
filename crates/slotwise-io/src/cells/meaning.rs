//! Tells whether two cells say the same. A workbook keeps what a cell means, but not how it was spelled.

use super::guard::unguarded;
use super::number::{self, Mark};
use super::stamp::{self, Day, Stamp};

/// One spelling for all the ways in which a time, a number or a text may be written.
pub(crate) fn plain(cell: &str, day_first: Option<bool>) -> String {
    let as_time = |Stamp { day, clock, .. }: Stamp| {
        let date = |day: Day| day.date(day_first).map_or_else(|| format!("{day:?}"), |date| date.to_string());
        let day = day.map(date).unwrap_or_default();
        match clock.unwrap_or(0) {
            0 if !day.is_empty() => day,
            nanoseconds => format!("{day}+{nanoseconds}"),
        }
    };
    let as_number = || number::parse(cell, Some(Mark::Point)).ok().map(|number| number.to_string());
    stamp::parse(cell).map(as_time).or_else(as_number).unwrap_or_else(|| unguarded(cell).to_owned())
}

/// Whether the day comes before the month, if this cell can be read only one way.
pub(crate) fn shown_order(cell: &str) -> Option<bool> {
    match stamp::parse(cell)?.day? {
        Day::Either { first, second, .. } if first > 12 || second > 12 => Some(first > 12),
        _ => None,
    }
}
