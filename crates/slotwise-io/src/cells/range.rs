//! A start and an end in one cell: `9:00-10:30`, `2–3:30 pm`, `Mon 9.00 to 10.00`, `1 Mar 2027 - 5 Mar 2027`.

use super::stamp::{self, NANOSECONDS};

/// The surest first, since a hyphen or a slash may also be part of a date.
const SEPARATORS: [&str; 13] = ["–", "—", "→", " to ", " until ", " till ", " bis ", " à ", " - ", "~", "..", "-", "/"];
const HALF_DAY: i64 = 12 * 3600 * NANOSECONDS;

/// The two ends, each spelled so that it can be read alone. Text such as `2027-03-01 09:00-10:00` could also end in
/// an offset; only its column can tell.
pub(crate) fn split(text: &str) -> Option<[String; 2]> {
    let has_sure_offset = |stamp: stamp::Stamp| stamp.offset.is_none() || is_machine_written(text);
    if text.len() > 100 || stamp::parse(text).is_some_and(has_sure_offset) {
        return None;
    }
    let mut cuts = SEPARATORS.iter().flat_map(|separator| text.match_indices(separator));
    cuts.find_map(|(at, separator)| ends(text[..at].trim(), text[at + separator.len()..].trim()))
}

/// Programs write a `T` or seconds before an offset; people write neither in a range.
fn is_machine_written(text: &str) -> bool {
    let has_t = text.as_bytes().windows(3).any(|run| matches!(run, [b'0'..=b'9', b'T', b'0'..=b'9']));
    let (time, offset) = text.rsplit_once('-').unwrap_or((text, ""));
    let has_seconds = time.matches(':').count() == 2 && offset.matches(':').count() < 2;
    let is_short_offset =
        !offset.contains(':') && time.contains(':') && stamp::parse(time).is_some_and(|stamp| stamp.day.is_some());
    has_t || has_seconds || is_short_offset
}

fn ends(first: &str, second: &str) -> Option<[String; 2]> {
    let (mut first, mut second) = (with_clock(first)?, with_clock(second)?);
    let (start, end) = (stamp::parse(&first)?, stamp::parse(&second)?);
    if start.clock.is_some() != end.clock.is_some() || start.offset.is_some() && end.offset.is_none() {
        return None;
    }
    let shared_zone = (start.offset.is_none() && end.offset.is_some()).then(|| second.rsplit(' ').next());
    let shared_zone = shared_zone.flatten().map(|zone| format!(" {zone}")).unwrap_or_default();
    // One "pm" speaks for both ends, unless noon lies between them.
    if let (Some(from), Some(to), None) = (start.clock, end.clock, end.day) {
        let is_hour_of_half_day = |clock: i64| (HALF_DAY / 12..HALF_DAY + HALF_DAY / 12).contains(&clock);
        let crosses = from % HALF_DAY >= to % HALF_DAY;
        match (names_half(&first), names_half(&second)) {
            (false, true) if is_hour_of_half_day(from) => {
                first += if (to >= HALF_DAY) != crosses { "pm" } else { "am" }
            }
            (true, false) if is_hour_of_half_day(to) => {
                second += if (from >= HALF_DAY) != crosses { "pm" } else { "am" }
            }
            _ => {}
        }
    }
    Some([first + &shared_zone, second])
}

/// Two hours of a twelve-hour clock, on one of 24. A stretch that would begin before the `first_hour` is after noon.
pub(crate) fn by_day([start, end]: [u8; 2], first_hour: u8) -> [u8; 2] {
    match (start, end) {
        _ if !(1..=12).contains(&start) || !(1..12).contains(&end) => [start, end],
        _ if end < start => [start, end + 12],
        _ if start < first_hour => [start + 12, end + 12],
        _ => [start, end],
    }
}

fn names_half(text: &str) -> bool {
    let text = text.to_lowercase().replace('.', "");
    let follows_digit = |(at, _): (usize, &str)| text[..at].trim_end().ends_with(|c: char| c.is_ascii_digit());
    text.contains("noon") || text.match_indices("am").chain(text.match_indices("pm")).any(follows_digit)
}

/// The text itself if it is a time, or else with its last number written as a clock time.
fn with_clock(text: &str) -> Option<String> {
    if stamp::parse(text).is_some() {
        return Some(text.to_owned());
    }
    let text = text.trim_end_matches("Uhr").trim_end();
    let (day, number) = text.rsplit_once(' ').unwrap_or(("", text));
    Some(format!("{day} {}", stamp::bare_clock(number)?).trim_start().to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_each_spelling() {
        let minutes = |text: &String| stamp::parse(text).unwrap().clock.unwrap() / NANOSECONDS / 60;
        let morning = "9:30-11:00|9:30 – 11:00|0930-1100|9.30-11.00 Uhr|9:30-11am|9h30 à 11h|Mon 9:30 to 11|\
            2027-03-01 09:30-11:00|09:30:00-11:00:00|2027-03-01T09:30/2027-03-01T11:00|9:30-11:00 CET";
        for text in morning.split('|') {
            assert_eq!(split(text).map(|ends| ends.each_ref().map(minutes)), Some([570, 660]), "{text}");
        }
        for (text, expected) in [("2-3:30 pm", [840, 930]), ("11-1pm", [660, 780]), ("11am-1", [660, 780])] {
            assert_eq!(split(text).unwrap().each_ref().map(minutes), expected, "{text}");
        }
        assert_eq!(split("1/3/2027-5/3/2027").unwrap(), ["1/3/2027", "5/3/2027"]);
        for text in ["2027-03-01", "2027-03-01T09:00-10:00", "2027-03-01 09:00:00-10:00", "9:00", "A-1", "-5", "-"] {
            assert_eq!(split(text), None, "{text}");
        }
    }
}
