//! The values of cells as text. Dates become ISO 8601, so that they mix freely with typed dates.

use calamine::{Data, ExcelDateTime};
use jiff::{SignedDuration, civil::Date};

/// `shows_time` tells a time that happens to be midnight from a date, which as a deadline would mean a day later.
pub(super) fn text(data: &Data, shows_time: bool) -> String {
    match data {
        Data::DateTime(_) | Data::DateTimeIso(_) if shows_time => {
            let text = text(data, false);
            if text.len() == 10 && !text.contains(':') { text + " 00:00:00" } else { text }
        }
        Data::DateTimeIso(text) => text.trim_end_matches("T00:00:00").to_owned(),
        Data::Float(number) => number_text(*number),
        Data::DateTime(moment) => date_text(moment).unwrap_or_else(|| moment.as_f64().to_string()),
        Data::DurationIso(text) => {
            text.parse::<SignedDuration>().map_or(text.clone(), |length| clock_text(length.as_millis() as i64))
        }
        other => other.to_string(),
    }
}

/// A spreadsheet shows 15 digits; the rest is noise such as that in 0.1 + 0.2.
fn number_text(number: f64) -> String {
    format!("{number:.14e}").parse::<f64>().unwrap_or(number).to_string()
}

fn clock_text(milliseconds: i64) -> String {
    let (sign, total) = (if milliseconds < 0 { "-" } else { "" }, milliseconds.unsigned_abs());
    let text = format!(
        "{sign}{:02}:{:02}:{:02}.{:03}",
        total / 3_600_000,
        total / 60_000 % 60,
        total / 1000 % 60,
        total % 1000
    );
    text.trim_end_matches(".000").to_owned()
}

/// Rounds to the millisecond, which is all that a serial number holds.
fn date_text(moment: &ExcelDateTime) -> Option<String> {
    const DAY: i64 = 86_400_000;
    let milliseconds =
        Some(moment.as_f64()).filter(|serial| serial.abs() < 3e6).map(|serial| (serial * DAY as f64).round() as i64)?;
    // Up to 24:00 a cell holds a time of day; nobody schedules the first day of the date system.
    if moment.is_duration() || milliseconds < 2 * DAY {
        return Some(clock_text(milliseconds));
    }
    let (year, month, day, hour, ..) = moment.to_ymd_hms_milli();
    let (date, within) = (Date::new(year as i16, month as i8, day as i8).ok()?, milliseconds % DAY);
    let date = if hour >= 23 && within == 0 { date.tomorrow().ok()? } else { date };
    Some(if within == 0 { date.to_string() } else { format!("{date} {}", clock_text(within)) })
}
