//! Dates and clock times in their common spellings. Whether day or month comes first is left open here.

use super::{weekday, zone};
use crate::text::normalised;
use jiff::civil::Date;

pub(crate) const NANOSECONDS: i64 = 1_000_000_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Day {
    Known {
        year: i16,
        month: i8,
        day: i8,
    },
    /// Day and month in either order. Dots between them all but always mean day first.
    Either {
        year: i16,
        first: i8,
        second: i8,
        is_dotted: bool,
    },
    /// A day of the week with no date, from Monday as 0.
    Weekday(u8),
}

impl Day {
    /// The date, if the calendar has it. Without an order, the day is first unless that cannot be.
    #[inline(always)]
    pub fn date(self, day_first: Option<bool>) -> Option<Date> {
        match self {
            Self::Known { year, month, day } => Date::new(year, month, day),
            Self::Either { year, first, second, .. } if day_first.unwrap_or(second <= 12) => {
                Date::new(year, second, first)
            }
            Self::Either { year, first, second, .. } => Date::new(year, first, second),
            Self::Weekday(_) => return None,
        }
        .ok()
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Stamp<'a> {
    pub day: Option<Day>,
    /// Nanoseconds since midnight. Hours from 24 on lie in the days after.
    pub clock: Option<i64>,
    /// Seconds ahead of UTC.
    pub offset: Option<i32>,
    pub zone: Option<&'a str>,
}

const MONTHS: [&str; 12] = [
    "january januar jänner janvier enero gennaio januari janeiro",
    "february februar février febrero febbraio februari fevereiro",
    "march märz mrz mars marzo maart mrt março",
    "april avril abril aprile",
    "may mai mayo maggio mei maio",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august août agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember décembre diciembre dicembre dezembro",
];
const FILLERS: [&str; 17] =
    ["st", "nd", "rd", "th", "er", "of", "the", "at", "de", "den", "le", "um", "feira", "t", "年", "月", "日"];

/// `2027-03-01`, `2027-03-01 09:30` and `2027-03-01T09:30:00`: nearly every cell of a large file.
#[inline(always)]
fn plain_iso(bytes: &[u8]) -> Option<Stamp<'static>> {
    // Eight bytes at a time: each digit against a 0, each separator against itself. Gives the two-digit number that
    // begins at each byte.
    let pairs = |word: [u8; 8], pattern: &[u8; 8], separators: u64| {
        let digits = u64::from_le_bytes(word) ^ u64::from_le_bytes(*pattern);
        let others = (digits.wrapping_add(0x7676_7676_7676_7676) | digits) & 0x8080_8080_8080_8080;
        (others | (digits & separators) == 0)
            .then(|| (digits * 10 + (digits >> 8)).to_le_bytes().map(|pair| pair as i8))
    };
    let rest = match *bytes.get(8..)? {
        [tens, ones] => [tens, ones, b'0', b'0', b'0', b':', b'0', b'0'],
        [tens, ones, b'T' | b' ', a, b, c, d, e]
        | [tens, ones, b'T' | b' ', a, b, c, d, e, b':', b'0'..=b'5', b'0'..=b'9'] => [tens, ones, b'0', a, b, c, d, e],
        _ => return None,
    };
    let [century, _, year, _, _, month, ..] = pairs(*bytes.first_chunk()?, b"0000-00-", 0xff00_00ff_0000_0000)?;
    let [day, _, _, hour @ ..24, _, _, minute @ ..60, _] = pairs(rest, b"00000:00", 0xff00_0000_0000)? else {
        return None;
    };
    let second = bytes.get(17..).map_or(0, |digits| i64::from((digits[0] - b'0') * 10 + (digits[1] - b'0')));
    let clock = (bytes.len() > 10).then_some((i64::from(hour) * 3600 + i64::from(minute) * 60 + second) * NANOSECONDS);
    let day = Day::Known { year: i16::from(century) * 100 + i16::from(year), month, day };
    Some(Stamp { day: Some(day), clock, offset: None, zone: None })
}

#[inline(always)]
pub(crate) fn parse(text: &str) -> Option<Stamp<'_>> {
    match plain_iso(text.as_bytes()) {
        None => spelled_out(text),
        plain => plain,
    }
}

#[cold]
fn spelled_out(text: &str) -> Option<Stamp<'_>> {
    let is_zone = |(_, name): &(&str, &str)| {
        name.contains('/') && name.bytes().all(|byte| byte.is_ascii_alphabetic() || b"/_-".contains(&byte))
    };
    let named =
        text.strip_suffix(']').and_then(|text| text.rsplit_once('[')).or_else(|| text.rsplit_once(' ').filter(is_zone));
    let (text, zone) = named.map_or((text, None), |(text, zone)| (text, Some(zone)));
    if text.len() > 80 || text.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let mut text = normalised(text).to_lowercase().replace("a.m.", "am").replace("p.m.", "pm").replace('−', "-");
    for (word, time) in [("noon", "12:00"), ("midnight", "0:00")] {
        if let Some((before, after)) = text.split_once(word) {
            // "12:00 noon" and "12 noon" say it twice.
            let before = before.trim_end();
            let is_twelve = |rest: &&str| rest.is_empty() || rest.ends_with(' ');
            let day = ["12:00", "12.00", "12"].iter().find_map(|twelve| before.strip_suffix(twelve).filter(is_twelve));
            text = format!("{} {time}{after}", day.unwrap_or(before)).trim_start().to_owned();
        }
    }
    if text.len() >= 13 && text.as_bytes()[8] == b't' && text.bytes().take(13).filter(u8::is_ascii_digit).count() == 12
    {
        let has_seconds = text.as_bytes().get(13).is_some_and(u8::is_ascii_digit);
        let separators = [(13, ':'), (11, ':'), (6, '-'), (4, '-')];
        separators.into_iter().skip(usize::from(!has_seconds)).for_each(|(at, separator)| text.insert(at, separator));
    }
    let Some(start) = clock_start(&text) else {
        return Some(Stamp { day: Some(day(&text)?), zone, ..Stamp::default() });
    };
    let (clock, after) = clock(&text[start..])?;
    let (first_word, rest) = after.split_once(' ').unwrap_or((after, ""));
    let offset = zone::offset(first_word);
    // Without a date, `9:30-11:00` is a stretch of time and not a time eleven hours behind UTC.
    let is_range = |offset: i32| first_word.starts_with('-') && -i64::from(offset) * NANOSECONDS > clock;
    if start == 0 && offset.is_some_and(is_range) {
        return None;
    }
    let date = format!("{} {}", &text[..start], if offset.is_some() { rest } else { after });
    let day = if date.trim().is_empty() { None } else { Some(day(&date)?) };
    // Hours beyond 24:00 make sense only where the date stands apart.
    (day.is_none() || clock <= 86_400 * NANOSECONDS).then_some(Stamp { day, clock: Some(clock), offset, zone })
}

/// Where the hour begins: the digits before a colon, an `h`, or am or pm.
fn clock_start(text: &str) -> Option<usize> {
    let follows_digit = |&at: &usize| text[..at].trim_end().ends_with(|c: char| c.is_ascii_digit());
    let hour_before =
        |at: usize| text[..at].trim_end().trim_end_matches(|c: char| c.is_ascii_digit() || c == '.').len();
    [":", "am", "pm", "h"]
        .iter()
        .find_map(|sign| text.match_indices(sign).map(|found| found.0).find(follows_digit))
        .map(hour_before)
}

/// The clock time that the text begins with, and the rest.
fn clock(text: &str) -> Option<(i64, &str)> {
    fn digits(text: &str) -> (&str, &str) {
        text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()))
    }
    let (hour, mut rest) = digits(text);
    let (mut hour, mut within_hour) = (i64::from(hour.parse::<u8>().ok().filter(|&hour| hour < 100)?), 0);
    for (signs, seconds) in [(&[':', '.', 'h'][..], 60), (&[':'], 1)] {
        if let Some((part, after)) = rest.strip_prefix(signs).map(digits).filter(|(part, _)| !part.is_empty()) {
            within_hour +=
                seconds * NANOSECONDS * part.parse::<i64>().ok().filter(|&value| value < 60 && part.len() == 2)?;
            rest = after;
            if let Some((fraction, after)) =
                rest.strip_prefix(['.', ',']).map(digits).filter(|(part, _)| seconds == 1 && !part.is_empty())
            {
                within_hour += format!("{fraction:0<9}").parse::<i64>().ok().filter(|_| fraction.len() <= 9)?;
                rest = after;
            }
        }
    }
    rest = rest.trim_start();
    if let Some(half) = ["am", "pm"].iter().position(|half| rest.starts_with(half)) {
        hour = (1..=12).contains(&hour).then_some(hour % 12 + 12 * half as i64)?;
        rest = &rest[2..];
    }
    rest = ["uhr", "hrs", "h"].iter().find_map(|word| rest.strip_prefix(word)).unwrap_or(rest);
    Some((hour * 3600 * NANOSECONDS + within_hour, rest.trim()))
}

fn day(text: &str) -> Option<Day> {
    let (mut numbers, mut words) = (Vec::new(), Vec::new());
    for piece in text.split([' ', ',', '.', '/', '-']) {
        let characters: Vec<char> = piece.chars().collect();
        for run in characters.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()) {
            let word: String = run.iter().collect();
            if run[0].is_ascii_digit() {
                numbers.push((word.parse::<i16>().ok()?, run.len()));
            } else {
                words.push(word);
            }
        }
    }
    if numbers.is_empty() {
        words.retain(|word| !["at", "um", "feira"].contains(&word.as_str()));
        let [only] = &words[..] else { return None };
        return weekday::named(only).map(Day::Weekday);
    }
    // "mar" is March, but Tuesday if another month follows or the numbers make a date alone.
    let month_word = words.iter().rposition(|word| month_named(word).is_some()).filter(|_| numbers.len() < 3);
    let month = month_word.and_then(|at| month_named(&words.remove(at)));
    if !words.iter().all(|word| FILLERS.contains(&word.as_str()) || word == "ma" || weekday::named(word).is_some()) {
        return None;
    }
    let year = |(year, digits): (i16, usize)| match digits {
        4 => Some(year),
        2 => Some(year + if year < 70 { 2000 } else { 1900 }),
        _ => None,
    };
    let small = |(number, digits): (i16, usize)| (digits <= 2).then_some(number as i8);
    Some(match (&numbers[..], month) {
        (&[full @ (_, 4), day] | &[day, full], Some(month)) => {
            Day::Known { year: year(full)?, month, day: small(day)? }
        }
        (&[(year, 4), month, day], None) => Day::Known { year, month: small(month)?, day: small(day)? },
        (&[first, second, last], None) => Day::Either {
            year: year(last)?,
            first: small(first)?,
            second: small(second)?,
            is_dotted: text.contains('.'),
        },
        _ => return None,
    })
}

pub(crate) fn month_named(word: &str) -> Option<i8> {
    let begins =
        |names: &str| word.chars().count() >= 3 && names.split_ascii_whitespace().any(|name| name.starts_with(word));
    let mut months = (1..).zip(MONTHS).filter(|(_, names)| begins(names)).map(|(number, _)| number);
    months.next().filter(|_| months.next().is_none())
}

/// Whether the text would be a date if it had a year, as `3 Mar` or `Mon 3/5 9:00` would.
pub(crate) fn lacks_year(text: &str) -> bool {
    let lower = text.to_lowercase();
    let date = &lower[..clock_start(&lower).unwrap_or(lower.len())];
    let is_number = date.trim().parse::<f64>().is_ok();
    !is_number && day(date).is_none() && day(&format!("{date} 2000")).is_some_and(|day| day.date(None).is_some())
}

/// `9`, `9.30`, `930` or `0930` as `9:30`. Only their column can tell that these are clock times.
pub(crate) fn bare_clock(text: &str) -> Option<String> {
    let (hour, minute) = match text.split_once('.') {
        Some(parts) => parts,
        None if text.len() <= 2 => (text, "00"),
        None => text.split_at_checked(text.len() - 2)?,
    };
    let is_number = |part: &str, most: u8| {
        part.len() <= 2 && !part.starts_with('+') && part.parse::<u8>().is_ok_and(|number| number <= most)
    };
    (is_number(hour, 24) && is_number(minute, 59) && minute.len() == 2).then(|| format!("{hour}:{minute}"))
}

/// `20270301` as `2027-03-01`, and `202703010930` with its time. Only their column can tell that these are dates.
pub(crate) fn bare_date(text: &str) -> Option<String> {
    if ![8, 12, 14].contains(&text.len()) || !text.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let date =
        text[..8].parse::<Date>().ok().filter(|date| (1970..2100).contains(&date.year()) || date.year() == 9999)?;
    let spelled = if text.len() == 8 { date.to_string() } else { format!("{}T{}", &text[..8], &text[8..]) };
    parse(&spelled).is_some().then_some(spelled)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_reading_agrees_with_the_general_one() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let mut text = b"2027-11-19T19:49:39"[..[10, 16, 19][random.usize(..3)]].to_vec();
            let at = random.usize(..text.len());
            text[at] = b"0123456789-:T /x"[random.usize(..16)];
            assert!(plain_iso(&text).is_none_or(|quick| Some(quick) == spelled_out(str::from_utf8(&text).unwrap())));
        }
    }

    #[test]
    fn reads_each_spelling() {
        let expected = (Some(Day::Known { year: 2027, month: 3, day: 1 }), Some(52_200 * NANOSECONDS));
        let spellings = "2027-03-01 14:30|2027-03-01T14:30:00.000|2027/3/1 2:30 PM|1 Mar 2027 14:30|Monday, March 1st, 2027 at 2.30pm|\
            01-MAR-27 14:30:00|20270301T143000|1. März 2027, 14:30 Uhr|1er mars 2027 14h30|2:30 p.m. 1 March 2027|2027年3月1日 14:30|\
            Mon Mar 1 14:30:00 2027|Montag, den 1. März 2027 um 14:30|segunda-feira, 1 de março de 2027 14:30";
        for text in spellings.split('|') {
            assert_eq!(
                parse(text).map(|stamp| (stamp.day, stamp.clock, stamp.offset)),
                Some((expected.0, expected.1, None)),
                "{text}"
            );
        }
        for (text, offset) in [
            ("Z", 0),
            ("+01:00", 3600),
            (" -0530", -19_800),
            (" UTC+2", 7200),
            (" CET", 3600),
            ("+01[Europe/Oslo]", 3600),
        ] {
            assert_eq!(
                parse(&format!("2027-03-01T14:30{text}")).and_then(|stamp| stamp.offset),
                Some(offset),
                "{text}"
            );
        }
        for (text, hours) in [
            ("12am", 0),
            ("12:00 AM", 0),
            ("12 pm", 12),
            ("noon", 12),
            ("12:00 Noon", 12),
            ("12 midnight", 0),
            ("24:00", 24),
            ("9h", 9),
            ("26:00", 26),
        ] {
            assert_eq!(
                parse(text),
                Some(Stamp { clock: Some(hours * 3600 * NANOSECONDS), ..Stamp::default() }),
                "{text}"
            );
        }
        assert_eq!(
            parse("1/3/27").unwrap().day,
            Some(Day::Either { year: 2027, first: 1, second: 3, is_dotted: false })
        );
        for text in [
            "",
            "12",
            "1.5",
            "1 March",
            "13pm",
            "9:60",
            "9:5",
            "2027-03-01 25:00",
            "2027-03-01 9:00 IST",
            "soon",
            "9:00-10:00 x",
            "09:30-11:00",
        ] {
            assert_eq!(parse(text), None, "{text}");
        }
    }
}
