//! Lists of times in one cell: `9:00-10:00, 14:00-15:00`, `Early (08:00-13:00)`, `Wed-10, Thu-9`, `Mon 1-3`, `Tue, Fri`.

use super::slot_names::{SlotNames, clock_text, on_day};
use crate::cells::stamp::{self, Day, NANOSECONDS};
use crate::cells::weekday::{self, SHORT_NAMES};
use crate::cells::{list, range};
use crate::text::{is_listed, plain_words};

/// "Monday, March 1, 2027, 9:00-10:00" is one stretch in this many pieces.
const MOST_PIECES: usize = 4;
/// "Monday, the 1st of March 2027" has this many.
const MOST_WORDS_OF_A_DAY: usize = 6;
/// A longer item is prose, and is not worth the many tries.
const LONGEST_ITEM: usize = 120;
/// The length of a slot that has only a start, if nothing else tells.
pub(super) const HOUR: i64 = 3600 * NANOSECONDS;
/// Few have a lesson, a talk or a game before this hour.
pub(crate) const FIRST_HOUR: u8 = 7;

const WHOLE_DAY: &str = "allday all anytime wholeday fullday ganztags ganztagig ganzertag journee toutelajournee \
    todoeldia tuttoilgiorno heledag diatodo any anyday alldays bothdays both either eitherday flexible always everyday \
    egal immer beidetage toujours lesdeuxjours ambosdias cualquiera siempre sempre entrambi altijd beidedagen qualquer";

const AND: [&str; 8] = [" and ", " or ", " & ", " und ", " et ", " y ", " e ", " en "];
/// Words that add nothing to the times beside them.
const ONLY: &str = "only please just on nur am seulement uniquement le solo sólo el alleen op apenas só";
/// Those of them that may turn a cell around: "only Monday", asked when somebody cannot come.
const EXCLUSIVE: &str = "only nur seulement uniquement solo alleen apenas";
/// Words in front of a time that is the first, and of one that is the last.
const FROM: [&str; 14] = [
    "after",
    "from",
    "erst ab",
    "ab",
    "nach",
    "dès",
    "après",
    "à partir de",
    "a partir de",
    "desde",
    "dalle",
    "dopo",
    "vanaf",
    "depois de",
];
const UNTIL: [&str; 16] = [
    "before",
    "until",
    "till",
    "up to",
    "by",
    "bis",
    "vor",
    "avant",
    "jusqu'à",
    "hasta",
    "antes de",
    "fino alle",
    "entro",
    "tot",
    "voor",
    "até",
];
/// Words that turn the times after them into busy ones.
const NOT: [&str; 12] =
    ["not", "no", "except", "any except", "nicht", "außer", "pas", "sauf", "excepto", "non", "niet", "não"];

/// How an item is written, the surest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Spelling {
    Range,
    Name,
    Start,
    Day,
}

pub(super) struct Item {
    pub spelling: Spelling,
    pub stretches: Vec<[String; 2]>,
    /// The days that it names itself.
    days: Vec<String>,
}

#[derive(Clone, Copy)]
pub(crate) struct TimeLists<'a> {
    pub names: &'a SlotNames,
    /// The nanoseconds of a slot that has only a start.
    pub length: Option<i64>,
}

/// The longest run of words that is a day, as in "Which times suit you? [Monday]"; or nothing.
pub(crate) fn day_in(header: &str) -> String {
    let words = header.split([' ', '[', ']', '(', ')', '?', '_']).map(|word| word.trim_end_matches(':'));
    let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
    let runs = (1..=MOST_WORDS_OF_A_DAY).rev().flat_map(|length| words.windows(length)).map(|run| run.join(" "));
    // "Do" and "we" begin more questions than they name days.
    let is_day = |text: &String| text.len() > 2 && stamp::parse(text).is_some_and(|own| own.clock.is_none());
    runs.into_iter().find(is_day).unwrap_or_default()
}

/// The days that a text is, and nothing else: a date, or weekdays.
pub(crate) fn days_of(text: &str) -> Option<Vec<String>> {
    if stamp::parse(text).is_some_and(|own| own.clock.is_none()) {
        return Some(vec![text.to_owned()]);
    }
    // Letters such as "TR" are too often something else.
    let names_one =
        text.split(|sign: char| !sign.is_alphabetic()).any(|word| weekday::named(&word.to_lowercase()).is_some());
    let days = weekday::listed(text).filter(|_| names_one)?;
    Some(days.into_iter().map(|day| SHORT_NAMES[usize::from(day)].to_owned()).collect())
}

/// The words and the range of "Early (08:00-13:00)" or "Early: 8-13".
pub(crate) fn labelled_range(text: &str) -> Option<(&str, [String; 2])> {
    let in_brackets = text.strip_suffix([')', ']']).and_then(|text| text.rsplit_once(['(', '[']));
    let before_digits = || Some(text.split_at(text.find(|sign: char| sign.is_ascii_digit())?));
    let (label, times) = in_brackets.or_else(|| before_digits().filter(|own| own.1.contains([':', '.', 'h', 'm'])))?;
    let ends =
        range::split(times.trim()).filter(|[start, _]| stamp::parse(start).is_some_and(|own| own.clock.is_some()));
    Some((label.trim_end_matches([' ', ':', '-', '–']), ends?))
}

/// What follows the first of these phrases that the text begins with.
fn after_phrase<'a>(text: &'a str, phrases: &[&str]) -> Option<&'a str> {
    let after = |phrase: &&str| {
        let (front, rest) = text.split_at_checked(phrase.len())?;
        rest.strip_prefix(' ').filter(|_| front.to_lowercase() == *phrase)
    };
    phrases.iter().find_map(after)
}

/// The times of "not Friday".
pub(super) fn negated(cell: &str) -> Option<&str> {
    after_phrase(cell, &NOT)
}

pub(super) fn says_only(cell: &str) -> bool {
    plain_words(cell).iter().any(|word| is_listed(word, EXCLUSIVE))
}

fn without_only(item: &str) -> &str {
    let is_idle = |word: &str| is_listed(&word.to_lowercase(), ONLY);
    // "9 am" and "Friday AM" need their last word.
    let mut item = item.rsplit_once(' ').filter(|own| is_idle(own.1) && own.1.len() > 2).map_or(item, |own| own.0);
    while let Some((_, rest)) = item.split_once(' ').filter(|own| is_idle(own.0)) {
        item = rest;
    }
    item
}

pub(super) fn is_whole_day(text: &str) -> bool {
    is_listed(&plain_words(text).concat(), WHOLE_DAY)
}

/// "after 17:00" or "Friday until 12".
fn bounded(text: &str, days: &[String]) -> Option<Item> {
    let read = |(own_days, rest): (Vec<String>, &str)| {
        let clock = |phrases: &[&str]| {
            let time = after_phrase(without_only(rest), phrases)?;
            let time = time.trim_start_matches("las ").trim_end_matches("Uhr").trim_end_matches("uur").trim_end();
            let is_clock = stamp::parse(time).is_some_and(|own| own.day.is_none());
            // A bare "3" may be in the afternoon.
            if is_clock { Some(time.to_owned()) } else { stamp::bare_clock(time).filter(|_| time.len() > 1) }
        };
        let from = clock(&FROM).map(|start| [start, "24:00".to_owned()]);
        let [start, end] = from.or_else(|| Some(["00:00".to_owned(), clock(&UNTIL)?]))?;
        let on_each = if own_days.is_empty() { days } else { &own_days };
        let stretches = on_each.iter().map(|day| [on_day(day, &start), end.clone()]).collect();
        Some(Item { spelling: Spelling::Range, stretches, days: own_days })
    };
    read((Vec::new(), text)).or_else(|| after_days(text).find_map(read))
}

/// From a start for this many nanoseconds.
pub(super) fn lasting(start: &str, length: i64) -> Option<[String; 2]> {
    Some([start.to_owned(), clock_text(stamp::parse(start)?.clock?.saturating_add(length))])
}

impl TimeLists<'_> {
    /// The items of a cell. One without a day has those of the one before it, or else these `days`.
    pub(super) fn items(&self, cell: &str, days: &[String], is_free_time: bool) -> Option<Vec<Item>> {
        let mut pieces: Vec<&str> = list::items(cell).collect();
        for word in AND {
            pieces = pieces.iter().flat_map(|piece| piece.split(word)).collect();
        }
        pieces.iter_mut().for_each(|piece| *piece = without_only(piece));
        let mut days = if days.is_empty() { vec![String::new()] } else { days.to_vec() };
        let (mut items, mut rest) = (Vec::new(), &pieces[..]);
        while !rest.is_empty() {
            let (taken, item) = self.first_item(rest, &days, is_free_time)?;
            if !item.days.is_empty() && item.spelling != Spelling::Day {
                days.clone_from(&item.days);
            }
            items.push(item);
            rest = &rest[taken..];
        }
        Some(items)
    }

    /// Commas may be part of an item, so it may take several pieces. Returns how many.
    fn first_item(&self, pieces: &[&str], days: &[String], is_free_time: bool) -> Option<(usize, Item)> {
        let joined = (1..=MOST_PIECES.min(pieces.len())).map(|taken| (taken, pieces[..taken].join(", ")));
        let joined: Vec<(usize, String)> = joined.filter(|(_, text)| text.len() <= LONGEST_ITEM).collect();
        // "1-3" means periods where there are such.
        let by_name = joined.iter().find_map(|(taken, text)| Some((*taken, self.named(text, days, is_free_time)?)));
        by_name
            .or_else(|| joined.iter().find_map(|(taken, text)| Some((*taken, stretch(text, days)?))))
            .or_else(|| Some((1, bounded(&joined.first()?.1, days)?)))
            .or_else(|| joined.iter().rev().find_map(|(taken, text)| Some((*taken, self.start(text, days)?))))
            .or_else(|| joined.iter().rev().find_map(|(taken, text)| Some((*taken, whole_days(text, days)?))))
    }

    fn named(&self, text: &str, days: &[String], is_free_time: bool) -> Option<Item> {
        let read = |(own_days, name): (Vec<String>, &str)| {
            let on_each = if own_days.is_empty() { days } else { &own_days };
            let found = on_each.iter().map(|day| self.names.stretches(name, day, is_free_time));
            let stretches = found.collect::<Option<Vec<_>>>()?.concat();
            Some(Item { spelling: Spelling::Name, stretches, days: own_days })
        };
        read((Vec::new(), text)).or_else(|| after_days(text).find_map(read))
    }

    fn start(&self, text: &str, days: &[String]) -> Option<Item> {
        let (own_days, clock) = match stamp::parse(text).filter(|own| own.clock.is_some()) {
            Some(own) if own.day.is_some() => {
                let stretches = vec![lasting(text, self.length.unwrap_or(HOUR))?];
                return Some(Item { spelling: Spelling::Start, stretches, days: vec![day_in(text)] });
            }
            Some(_) => (Vec::new(), text.to_owned()),
            // Only a day of its own makes a time of a bare number.
            None => after_days(text).find_map(|(own_days, rest)| {
                let is_clock = stamp::parse(rest).is_some_and(|own| own.day.is_none());
                Some((own_days, if is_clock { rest.to_owned() } else { stamp::bare_clock(rest)? }))
            })?,
        };
        let on_each = if own_days.is_empty() { days } else { &own_days };
        let stretches = on_each.iter().map(|day| lasting(&on_day(day, &clock), self.length.unwrap_or(HOUR)));
        Some(Item { spelling: Spelling::Start, stretches: stretches.collect::<Option<_>>()?, days: own_days })
    }
}

/// Each way to read the text as days and then something else, with the most days first.
fn after_days(text: &str) -> impl Iterator<Item = (Vec<String>, &str)> {
    let begins_number = |at: usize, sign: char| sign.is_ascii_digit() && text[..at].ends_with(char::is_alphabetic);
    let cuts = text.char_indices().rev().filter(move |&(at, sign)| " -_:/".contains(sign) || begins_number(at, sign));
    cuts.filter_map(|(at, _)| {
        let rest = text[at..].trim_start_matches([' ', '-', '_', ':', '/']);
        Some((days_of(text[..at].trim_end_matches([' ', ',']))?, rest)).filter(|_| !rest.is_empty())
    })
}

/// "Sat 9-1" as "Sat 9-13", and "2-5" as "14-17". Whoever means the night writes "22-6" or "02-05".
fn on_day_clock(text: &str) -> Option<String> {
    let (front, end) = text.rsplit_once(['-', '–'])?;
    let (day, start) = front.trim_end().rsplit_once(' ').unwrap_or(("", front.trim_end()));
    let hour = |text: &str| text.parse().ok().filter(|_| !text.starts_with(['0', '+']));
    let [start, end] = range::by_day([hour(start)?, hour(end.trim_start())?], FIRST_HOUR);
    Some(on_day(day, &format!("{start}-{end}")))
}

fn stretch(text: &str, days: &[String]) -> Option<Item> {
    let respelled = on_day_clock(text);
    let text = respelled.as_deref().unwrap_or(text);
    let with_days = || after_days(text).find_map(|(own_days, rest)| Some((own_days, range::split(rest)?)));
    let with_label = || {
        let (label, ends) = labelled_range(text)?;
        Some((Vec::from_iter(Some(day_in(label)).filter(|day| !day.is_empty())), ends))
    };
    let (own_days, [start, end]) = match range::split(text) {
        Some(ends) => (Vec::new(), ends),
        None => with_days()
            .filter(|own| stamp::parse(&own.1[0]).is_some_and(|own| own.day.is_none()))
            .or_else(with_label)?,
    };
    let first = stamp::parse(&start)?;
    if matches!((first.day, first.clock), (Some(Day::Weekday(_)), None)) {
        // "Mon-Wed" is three whole days.
        return None;
    } else if first.day.is_some() {
        let spelling = if first.clock.is_some() { Spelling::Range } else { Spelling::Day };
        return Some(Item { spelling, days: vec![day_in(&start)], stretches: vec![[start, end]] });
    }
    let on_each = if own_days.is_empty() { days } else { &own_days };
    let stretches = on_each.iter().map(|day| [on_day(day, &start), end.clone()]).collect();
    Some(Item { spelling: Spelling::Range, stretches, days: own_days })
}

/// "Tue", "Mon/Wed", "Friday all day"; or "all day" under a day.
fn whole_days(text: &str, days: &[String]) -> Option<Item> {
    let own = days_of(text).or_else(|| after_days(text).find(|own| is_whole_day(own.1)).map(|own| own.0));
    let own = own.or_else(|| is_whole_day(text).then(|| days.to_vec()))?;
    Some(Item { spelling: Spelling::Day, stretches: own.iter().map(|day| whole_day(day)).collect(), days: Vec::new() })
}

/// Without a day, it is every day.
pub(super) fn whole_day(day: &str) -> [String; 2] {
    [on_day(day, "00:00"), "24:00".to_owned()]
}
