//! Single values as the text that Slotwise reads from files. Those that return a truth tell whether they wrote a fraction.
//!
//! Writing to a string cannot fail, so the results of that are dropped.

use jiff::civil::{self, DateTime};
use jiff::fmt::temporal::{DateTimeParser, DateTimePrinter};
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};
use std::fmt::Write;

const SECOND: i128 = 1_000_000_000;
/// As in a spreadsheet: the rest is noise such as that in 0.1 + 0.2.
const DIGITS_OF_A_FLOAT: i32 = 15;
/// Within this range, those digits can be had by one exact power of ten.
const ORDINARY: std::ops::Range<f64> = 1e-4..1e14;
const PRINTER: DateTimePrinter = DateTimePrinter::new();

pub(crate) fn truth(truth: bool) -> &'static str {
    if truth { "yes" } else { "no" }
}

pub(crate) fn whole(text: &mut String, number: impl itoa::Integer) -> bool {
    text.push_str(itoa::Buffer::new().format(number));
    false
}

/// Writes `units / 10^places` without needless zeros.
fn decimal(text: &mut String, is_negative: bool, units: impl itoa::Integer, places: usize) -> bool {
    let mut buffer = itoa::Buffer::new();
    let digits = buffer.format(units);
    let (before, after) = digits.split_at(digits.len().saturating_sub(places));
    text.push_str(if is_negative { "-" } else { "" });
    text.push_str(if before.is_empty() { "0" } else { before });
    let significant = after.trim_end_matches('0');
    if !significant.is_empty() {
        text.push('.');
        text.extend(std::iter::repeat_n('0', places - after.len()));
        text.push_str(significant);
    }
    !significant.is_empty()
}

/// NaN is an empty cell.
pub(crate) fn float(text: &mut String, number: f64) -> bool {
    if number.is_nan() {
        false
    } else if number as i64 as f64 == number && number.abs() < i64::MAX as f64 {
        whole(text, number as i64)
    } else if ORDINARY.contains(&number.abs()) {
        let places = DIGITS_OF_A_FLOAT - 1 - number.abs().log10().floor() as i32;
        let units = (number.abs() * 10u64.pow(places as u32) as f64 + 0.5) as u64;
        decimal(text, number < 0.0, units, places as usize)
    } else {
        let shown = format!("{number:.*e}", DIGITS_OF_A_FLOAT as usize - 1).parse().unwrap_or(number);
        let _ = write!(text, "{}", if number.fract() == 0.0 { number } else { shown });
        number.fract() != 0.0 && number.is_finite()
    }
}

/// The fewest digits that give this float32. Widening it first would add digits that nobody wrote.
pub(crate) fn single(text: &mut String, number: f32) -> bool {
    if number.fract() == 0.0 || !number.is_finite() {
        return float(text, number.into());
    }
    write!(text, "{number}").is_ok()
}

/// A zone by its name, or an offset such as `+01:00`.
pub(crate) fn zone(name: &str) -> Option<TimeZone> {
    DateTimeParser::new().parse_time_zone(name).ok()
}

/// `None` beyond the year 9999.
fn wall_clock(since_1970: i128) -> Option<DateTime> {
    let seconds = i64::try_from(since_1970.div_euclid(SECOND)).ok()?;
    let length = SignedDuration::new(seconds, since_1970.rem_euclid(SECOND) as i32);
    civil::date(1970, 1, 1).at(0, 0, 0, 0).checked_add(length).ok()
}

/// Such a cell is refused if its column is used.
fn out_of_range(text: &mut String) {
    text.push_str("beyond the calendar");
}

pub(crate) fn date(text: &mut String, since_1970: i128) {
    match wall_clock(since_1970) {
        Some(midnight) => drop(PRINTER.print_date(&midnight.date(), text)),
        None => out_of_range(text),
    }
}

pub(crate) fn instant(text: &mut String, since_1970: i128, zone: Option<&TimeZone>) {
    // The last hours of 9999 are no instant, and the offset of the last one serves them.
    let nearest = since_1970.clamp(Timestamp::MIN.as_nanosecond(), Timestamp::MAX.as_nanosecond());
    let offset = zone.map(|zone| zone.to_offset(Timestamp::from_nanosecond(nearest).unwrap_or_default()).seconds());
    // An offset is written to the minute.
    let minutes = offset.map(|seconds| seconds / 60);
    let Some(local) = wall_clock(since_1970 + i128::from(minutes.unwrap_or(0)) * 60 * SECOND) else {
        return out_of_range(text);
    };
    let _ = PRINTER.print_datetime(&local, &mut *text);
    if let Some(minutes) = minutes {
        let _ =
            write!(text, "{}{:02}:{:02}", if minutes < 0 { '-' } else { '+' }, minutes.abs() / 60, minutes.abs() % 60);
    }
    if let Some(name) = zone.and_then(TimeZone::iana_name) {
        text.extend(["[", name, "]"]);
    }
}

pub(crate) fn clock(text: &mut String, since_midnight: i128) {
    match wall_clock(since_midnight) {
        Some(moment) => drop(PRINTER.print_time(&moment.time(), text)),
        None => out_of_range(text),
    }
}

pub(crate) fn length(text: &mut String, nanoseconds: i128) {
    decimal(text, nanoseconds < 0, nanoseconds.unsigned_abs(), SECOND.ilog10() as usize);
    text.push('s');
}
