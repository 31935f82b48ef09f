//! Time zones by name.

use jiff::tz::{Offset, TimeZone};
use std::str::FromStr;
use windows_timezones::WindowsTimezone;

/// The offset in seconds that `+01:00`, `-0530`, `+1`, `Z`, `UTC+2` or an unmistakable abbreviation stands for.
pub(crate) fn offset(text: &str) -> Option<i32> {
    let text = text.to_ascii_uppercase();
    let hours = match text.as_str() {
        "Z" | "UTC" | "GMT" | "WET" => 0,
        "CET" | "WEST" => 1,
        "CEST" | "EET" => 2,
        "EEST" => 3,
        "JST" => 9,
        "EDT" => -4,
        "EST" => -5,
        "MDT" => -6,
        "MST" | "PDT" => -7,
        "PST" => -8,
        _ => {
            let text = text.trim_start_matches("UTC").trim_start_matches("GMT");
            let (sign, digits) =
                text.strip_prefix('+').map(|rest| (1, rest)).or(text.strip_prefix('-').map(|rest| (-1, rest)))?;
            let (hours, minutes) = digits
                .split_once(':')
                .or_else(|| digits.split_at_checked(2).filter(|_| digits.len() == 4))
                .unwrap_or((digits, "0"));
            let (hours, minutes) =
                (hours.parse::<u8>().ok().filter(|&h| h <= 18)?, minutes.parse::<u8>().ok().filter(|&m| m < 60)?);
            return Some(sign * (i32::from(hours) * 3600 + i32::from(minutes) * 60));
        }
    };
    Some(hours * 3600)
}

pub(crate) fn fixed(seconds: i32) -> TimeZone {
    TimeZone::fixed(Offset::from_seconds(seconds).unwrap_or(Offset::UTC))
}

/// The zone with this IANA or Windows name, or a fixed offset. A vendor's prefix before an IANA name is passed over.
pub(crate) fn named(name: &str) -> Option<TimeZone> {
    let mut tails = std::iter::successors(Some(name), |name| name.split_once('/').map(|(_, tail)| tail));
    let windows = || TimeZone::get(WindowsTimezone::from_str(name).ok()?.tzdb_id()).ok();
    tails
        .find_map(|tail| TimeZone::get(tail).ok().filter(|zone| !zone.is_unknown()))
        .or_else(windows)
        .or_else(|| offset(name).map(fixed))
}

/// As [`named`], for the names that stand for a place and not just for an offset.
pub(crate) fn of_place(name: &str) -> Option<TimeZone> {
    named(name).filter(|_| name.contains('/') || name == "UTC" || WindowsTimezone::from_str(name).is_ok())
}
