//! Days, hours and lengths that stand within other text: "Which times? [Fri 10 July]", "4pm to 7pm, 10 minutes each".

use super::duration;
use super::stamp::{self, Day, NANOSECONDS};
use super::{range, weekday};
use std::ops::Range;

/// "Monday, the 1st of March 2027" has this many.
const MOST_WORDS: usize = 6;
/// A longer text is prose, and is not worth the many tries.
const LONGEST_TEXT: usize = 2000;
/// A year in which every day of every month exists.
const LEAP_YEAR: i16 = 2000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Mentioned {
    Whole(Day),
    /// In [`LEAP_YEAR`].
    WithoutYear(Day),
    /// "Friday 16".
    WithoutMonth(i8),
}

pub(crate) struct Mention {
    pub place: Range<usize>,
    pub weekday: Option<u8>,
    pub day: Mentioned,
}

/// Where the words of a text are.
fn words(text: &str) -> Vec<Range<usize>> {
    let start_of = |word: &str| word.as_ptr() as usize - text.as_ptr() as usize;
    let all = text.split([' ', ',', ';', '|', '[', ']', '(', ')', '?', '\n', '–', '_']).filter(|word| !word.is_empty());
    let place = |word: &str| start_of(word)..start_of(word) + word.trim_end_matches(':').len();
    all.map(place).collect()
}

fn weekday_of(word: &str) -> Option<u8> {
    weekday::named(word.to_lowercase().trim_end_matches('.').trim_end_matches("-feira"))
}

fn is_month(word: &str) -> bool {
    stamp::month_named(&word.to_lowercase()).is_some()
}

/// The day that these words are, if they are nothing else.
fn day_of(text: &str, weekday: Option<u8>) -> Option<Mentioned> {
    if let Some(stamp) = stamp::parse(text) {
        return stamp.day.filter(|day| stamp.clock.is_none() && day.date(None).is_some()).map(Mentioned::Whole);
    }
    // By itself, "1/2" is a half and "9.10" a time.
    let names_month = text.split(|sign: char| !sign.is_alphabetic()).any(is_month);
    // "Mo 1.-2." are periods, and "1.2." a chapter.
    let numbers =
        text.rsplit(' ').next().filter(|own| own.ends_with('.') && own.matches('.').count() == 2 && !own.contains('-'));
    let is_dotted = numbers.is_some_and(|own| weekday.is_some() || own.len() > 4);
    let is_sure = names_month || (weekday.is_some() && text.contains('/')) || is_dotted;
    let with_year =
        stamp::parse(&format!("{text} {LEAP_YEAR}")).filter(|own| is_sure && own.clock.is_none()).map(|own| own.day);
    if let Some(day) = with_year.flatten().filter(|day| day.date(None).is_some()) {
        return Some(Mentioned::WithoutYear(day));
    }
    let (_, number) = text.split_once(' ').filter(|_| weekday.is_some())?;
    let digits = ["st", "nd", "rd", "th"].iter().find_map(|ending| number.strip_suffix(ending)).unwrap_or(number);
    digits.parse().ok().filter(|day| (1..=31).contains(day)).map(Mentioned::WithoutMonth)
}

/// The days in a text, from left to right.
pub(crate) fn days(text: &str) -> Vec<Mention> {
    if text.len() > LONGEST_TEXT || !text.contains(|sign: char| sign.is_ascii_digit()) {
        return Vec::new();
    }
    let words = words(text);
    let word = |index: usize| words.get(index).map_or("", |place| &text[place.clone()]);
    // "9 Mar, 16 Mar" and "9 Mar 10 am" have no years, and "9 Mar - 12 Mar" is two days.
    let belongs_to_previous = |index: usize, first: usize| {
        let between = &text[words[index - 1].end..words[index].start];
        let is_year = word(index).len() == 4 && word(index).parse::<u16>().is_ok();
        let is_hour = ["am", "pm", "h", "uhr"].iter().any(|unit| word(index + 1).eq_ignore_ascii_case(unit));
        let is_joined = between == " "
            || (between == ", " && (is_year || (index == first + 1 && weekday_of(word(first)).is_some())));
        is_joined
            && word(index).contains(char::is_alphanumeric)
            && (!is_hour || word(index).contains(char::is_alphabetic))
    };
    let (mut found, mut first) = (Vec::new(), 0);
    while first < words.len() {
        let weekday = weekday_of(word(first));
        let may_begin = weekday.is_some()
            || word(first).starts_with(|sign: char| sign.is_ascii_digit())
            || word(first).split(|sign: char| !sign.is_alphabetic()).next().is_some_and(is_month);
        let further =
            (first + 1..words.len().min(first + MOST_WORDS)).take_while(|&own| belongs_to_previous(own, first));
        let lasts = (first..=first + further.count()).rev().filter(|_| may_begin);
        let read = |last: usize| {
            let place = words[first].start..words[last].end;
            // "Mar" is March, and no Tuesday, unless the date is whole without it.
            let weekday = weekday.filter(|_| !is_month(word(first)) || last > first + 1 && is_month(word(first + 2)));
            let ends_well =
                word(last).contains(|sign: char| sign.is_ascii_digit()) || is_month(word(last).trim_end_matches('.'));
            Some((last, Mention { day: day_of(&text[place.clone()], weekday).filter(|_| ends_well)?, place, weekday }))
        };
        match lasts.into_iter().find_map(read) {
            Some((last, mention)) => {
                found.push(mention);
                first = last + 1;
            }
            None => first += 1,
        }
    }
    found
}

/// "9-11 March" as "9 March - 11 March", with the year if there is one. So too "9 and 10 March" and "1st to 14th March".
pub(crate) fn with_both_months(text: &str) -> Option<String> {
    const BETWEEN: [&str; 14] =
        ["-", "–", " to ", " and ", " & ", " bis ", " und ", " au ", " et ", " al ", " y ", " e ", " a ", " en "];
    let number = |word: &str| word.trim_end_matches(['s', 't', 'n', 'd', 'r', 'h', 'e', '.']).parse::<u8>().ok();
    let at_cut = |(at, between): (usize, &str)| {
        let (before, after) = (text[..at].trim_end(), text[at + between.len()..].trim_start());
        let first = number(before.rsplit([' ', '(']).next()?)?;
        let (second, rest) = after.split_once(' ')?;
        let rest = rest.strip_prefix("de ").unwrap_or(rest);
        let month = rest.split([' ', ',', ')']).next().filter(|word| is_month(word))?;
        let year = rest[month.len()..]
            .trim_start_matches(" de")
            .get(..5)
            .filter(|year| year.trim_start().parse::<u16>().is_ok_and(|own| own > 1900));
        let between = if between.len() > 1 && between.starts_with(' ') { between } else { " - " };
        (first < number(second)?).then(|| format!("{before} {month}{}{between}{after}", year.unwrap_or("")))
    };
    let could_be =
        text.len() <= LONGEST_TEXT && text.contains(|sign: char| sign.is_ascii_digit()) && text.contains(' ');
    BETWEEN.iter().filter(|_| could_be).flat_map(|between| text.match_indices(between)).find_map(at_cut)
}

/// The first stretch of clock times in a text.
pub(crate) fn hours(text: &str) -> Option<[String; 2]> {
    let words = words(text);
    let runs = (1..=MOST_WORDS).rev().flat_map(|length| words.windows(length));
    let is_clock = |end: &String| stamp::parse(end).is_some_and(|own| own.day.is_none());
    // "7-9" may as well be years of a school.
    let is_timelike = |run: &&str| run.contains([':', '.']) || run.ends_with(['m', 'h', 'r']);
    let texts = runs.map(|run| &text[run[0].start..run[run.len() - 1].end]).filter(is_timelike);
    texts.filter_map(range::split).find(|ends| ends.iter().all(is_clock))
}

/// The first number with a unit of minutes or hours, in nanoseconds: "Workshop (90 min)", "10-minute slots".
pub(crate) fn length(text: &str) -> Option<i64> {
    const UNITS: [i128; 2] = [60, 3600];
    let text = text.to_lowercase();
    let pieces: Vec<&str> =
        text.split([' ', '(', ')', '[', ']', '-']).map(|own| own.trim_end_matches([',', '.'])).collect();
    let of_piece = |at: usize| {
        let (number, unit) = pieces[at].split_at(pieces[at].find(char::is_alphabetic).unwrap_or(pieces[at].len()));
        // "16h" is a time of day.
        let unit = if unit.is_empty() { pieces.get(at + 1)? } else { Some(unit).filter(|own| own.len() > 1)? };
        let seconds = duration::unit(unit).filter(|own| UNITS.contains(&own.units))?.units as f64;
        let amount: f64 = number.replace(',', ".").parse().ok().filter(|own| (0.1..1000.0).contains(own))?;
        Some((amount * seconds).round() as i64 * NANOSECONDS)
    };
    (0..pieces.len()).find_map(of_piece)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn found(text: &str) -> Vec<&str> {
        days(text).into_iter().map(|mention| &text[mention.place]).collect()
    }

    #[test]
    fn days_are_found_among_other_words() {
        assert_eq!(found("Thu 4 Feb 10:00-13:00, Tue 9 Feb 10-13"), ["Thu 4 Feb", "Tue 9 Feb"]);
        assert_eq!(found("9 Mar, 16 Mar - 2 Apr 10 am"), ["9 Mar", "16 Mar", "2 Apr"]);
        assert_eq!(found("Which times? [Friday, July 10th]"), ["Friday, July 10th"]);
        assert_eq!(found("escala de 01/03/2027 a 14/03/2027"), ["01/03/2027", "14/03/2027"]);
        assert_eq!(found("Mo 12.03. und Viernes 16"), ["Mo 12.03.", "Viernes 16"]);
        for text in ["1/2", "Mon 9.10", "Room 12", "7A/7B", "Mon 1-2", "Mo 1.-2. Std.", "March"] {
            assert!(found(text).is_empty(), "{text}");
        }
        assert_eq!(with_both_months("Forum, 9-11 March 2027").unwrap(), "Forum, 9 March 2027 - 11 March 2027");
    }

    #[test]
    fn hours_and_lengths_are_found_among_other_words() {
        let title = "Year 7-9, 4.00pm to 7.00pm, 10 minute appointments";
        assert_eq!(hours(title).unwrap(), ["4.00pm", "7.00pm"]);
        assert_eq!(length(title), Some(600 * NANOSECONDS));
        assert_eq!(length("Taller (1,5 horas)"), Some(5400 * NANOSECONDS));
        assert_eq!((hours("Years 7-9"), length("from 16h")), (None, None));
    }
}
