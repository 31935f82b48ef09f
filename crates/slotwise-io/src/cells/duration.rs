//! Lengths of time: `90s`, `1h 30m`, `1:30`, `2 days`, `PT45M`, or a bare number.

use super::number::{self, Decimal, Mark};
use crate::error::Complaint;

pub(crate) const DAY: i64 = 86_400;
pub(crate) const WEEK: i64 = 7 * DAY;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Length {
    Bare(Decimal),
    Seconds(Decimal),
}

/// The seconds in a unit, given in lower case.
pub(crate) fn unit(name: &str) -> Option<Decimal> {
    let seconds = match name {
        "ms" | "msec" | "millisecond" | "milliseconds" => return Some(Decimal::new(1, 3)),
        "s" | "sec" | "secs" | "second" | "seconds" => 1,
        "m" | "min" | "mins" | "minute" | "minutes" | "minuten" | "minutos" | "minuti" => 60,
        "h" | "hr" | "hrs" | "hour" | "hours" | "std" | "stunden" | "heures" | "horas" | "ore" | "uur" => 3600,
        "d" | "day" | "days" | "night" | "nights" => DAY,
        "w" | "wk" | "week" | "weeks" => WEEK,
        _ => return None,
    };
    Some(Decimal::new(seconds.into(), 0))
}

/// A number of some unit in seconds. A formula's `1.333333333` hours are 80 minutes, not a hair less.
pub(crate) fn in_seconds(number: Decimal, unit: Decimal) -> Option<Decimal> {
    const PLACES_OF_A_CUT_FRACTION: u32 = 8;
    let seconds = number.times(unit)?;
    Some(if number.digits >= PLACES_OF_A_CUT_FRACTION && unit.units >= 60 { seconds.rounded(3) } else { seconds })
}

pub(crate) fn parse(text: &str, mark: Option<Mark>) -> Result<Length, Complaint> {
    let unreadable = || Complaint::new("is not a duration", "write it like 45m, 1h 30m, 1:30, 2d or PT45M");
    match number::parse(text, mark) {
        Ok(number) if number.units >= 0 => Ok(Length::Bare(number)),
        _ if text.starts_with(['-', '−']) => Err(Complaint::new("is negative", "write 0 or more")),
        Err(ambiguous) if number::parse(text, Some(Mark::Point)).is_ok() => Err(ambiguous),
        _ => with_units(&text.to_lowercase(), mark.unwrap_or(Mark::Point)).map(Length::Seconds).ok_or_else(unreadable),
    }
}

fn with_units(text: &str, mark: Mark) -> Option<Decimal> {
    let mut rest = match text.strip_prefix('p').map(|iso| iso.split_once('t').unwrap_or((iso, ""))) {
        // Before the T, an M is a month, which has no fixed length.
        Some((days, _)) if days.contains('m') => return None,
        Some((days, time)) => &format!("{days}{time}"),
        None => text,
    };
    let (mut total, mut last_unit) = (None, "");
    while !rest.is_empty() {
        let (amount, after) =
            rest.split_at(rest.find(|c: char| !c.is_ascii_digit() && !".,:".contains(c)).unwrap_or(rest.len()));
        let after = after.trim_start();
        let (name, after) = after.split_at(after.find(|c: char| !c.is_alphabetic()).unwrap_or(after.len()));
        let seconds = match (amount.contains(':'), name, last_unit) {
            (true, "" | "h", _) => clock_length(amount)?,
            (false, "", "h") => number::parse(amount, Some(mark)).ok()?.times(unit("m")?)?,
            _ => number::parse(amount, Some(mark)).ok()?.times(unit(name)?)?,
        };
        (total, last_unit) = (Some(seconds.plus(total.unwrap_or_default())?), name);
        rest = after.trim_start_matches([' ', ',', '\u{a0}']);
        rest = rest.strip_prefix("and ").unwrap_or(rest.trim_end_matches('.'));
    }
    total
}

/// `h:mm` or `h:mm:ss`.
fn clock_length(text: &str) -> Option<Decimal> {
    let mut parts = text.split(':');
    let (hours, minutes) =
        (parts.next()?.parse::<u32>().ok()?, parts.next()?.parse::<u8>().ok().filter(|&minutes| minutes < 60)?);
    let seconds = parts.next().map_or(Some(Decimal::default()), |seconds| {
        number::parse(&seconds.replace(',', "."), Some(Mark::Point)).ok()
    })?;
    let is_valid = parts.next().is_none() && seconds.plus(Decimal::new(-60, 0))?.units < 0;
    seconds.plus(Decimal::new(i128::from(hours) * 3600 + i128::from(minutes) * 60, 0)).filter(|_| is_valid)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_each_spelling() {
        for text in
            ["5400s", "90m", "90 min.", "1h 30m", "1h30", "1:30", "01:30:00", "1.5h", "1,5 hours", "PT1H30M", "P0DT90M"]
        {
            assert_eq!(parse(text, None), Ok(Length::Seconds(Decimal::new(5400, 0))), "{text}");
        }
        for text in ["1d 2h", "1 day, 2:00:00", "1 days 02:00:00", "P1DT2H", "26:00", "1 day and 2 hours"] {
            assert_eq!(parse(text, None), Ok(Length::Seconds(Decimal::new(93_600, 0))), "{text}");
        }
        assert_eq!(parse("250ms", None), Ok(Length::Seconds(Decimal::new(25, 2))));
        for text in ["", "P", "P1M", "-5", "-5m", "1:75", "5 months", "m", "1m 30", "1,234"] {
            assert!(parse(text, None).is_err(), "{text}");
        }
    }
}
