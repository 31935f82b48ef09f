//! The names of slots, which may stand wherever a time does: `P3`, `Tue 2`, `1-4`, `Friday morning`.

use crate::cells::stamp::{self, Day, NANOSECONDS};
use crate::cells::weekday::SHORT_NAMES;
use crate::text::{is_listed, plain_words};
use rustc_hash::FxHashMap;

/// What may stand beside the number of a slot.
pub(crate) const PERIOD_WORDS: &str = "p per period periods slot slots lesson lessons hour hours block session sessions \
    st nd rd th stunde stunden std heure heures periode creneau hora horas periodo ora ore uur lesuur uren aula aulas tempo";

/// The words for each part of a day, the hour from which slots belong to it, and its hours where there are no slots.
const PARTS_OF_A_DAY: [(&str, i64, [&str; 2]); 3] = [
    (
        "morning mornings am vormittag vormittags morgens matin manana mattina mattino ochtend manha",
        0,
        ["08:00", "12:00"],
    ),
    ("afternoon afternoons pm nachmittag nachmittags apresmidi tarde pomeriggio middag", 12, ["12:00", "17:00"]),
    ("evening evenings abend abends soir soiree noche sera avond noite", 17, ["17:00", "22:00"]),
];

const HOUR: i64 = 3600 * NANOSECONDS;

/// A longer slot is no morning or afternoon, but some of each.
const LONGEST_IN_A_PART: i64 = 5 * HOUR;

pub(crate) struct NamedSlot {
    pub names: Vec<String>,
    /// Without one, it comes round daily.
    pub day: Option<Day>,
    /// Nanoseconds since midnight.
    pub start: i64,
    pub end: i64,
}

#[derive(Default)]
pub(crate) struct SlotNames {
    /// Each with the start of the next on its day, or else its own end.
    slots: Vec<(NamedSlot, i64)>,
    by_name: FxHashMap<String, Vec<usize>>,
}

/// `09:30`, with seconds only if there are any.
pub(crate) fn clock_text(nanoseconds: i64) -> String {
    let seconds = nanoseconds / NANOSECONDS;
    let minutes = format!("{:02}:{:02}", seconds / 3600, seconds / 60 % 60);
    if seconds % 60 == 0 { minutes } else { format!("{minutes}:{:02}", seconds % 60) }
}

/// A spelling that is read back as the same day.
pub(crate) fn day_text(day: Day) -> String {
    match day {
        Day::Known { year, month, day } => format!("{year:04}-{month:02}-{day:02}"),
        Day::Either { year, first, second, is_dotted: true } => format!("{first}.{second}.{year}"),
        Day::Either { year, first, second, .. } => format!("{first}/{second}/{year}"),
        Day::Weekday(day) => SHORT_NAMES[usize::from(day)].to_owned(),
    }
}

pub(super) fn on_day(day: &str, time: &str) -> String {
    format!("{day} {time}").trim_start().to_owned()
}

/// The day on which a slot falls if `wanted` is asked for, or `None` if it has no such day.
fn common_day(own: Option<Day>, wanted: Option<Day>) -> Option<Option<Day>> {
    let weekday = |day: Day| Some(day.date(None)?.weekday().to_monday_zero_offset() as u8);
    match (own, wanted) {
        (None, day) | (day, None) => Some(day),
        (Some(Day::Weekday(one)), Some(Day::Weekday(other))) => (one == other).then_some(own),
        (Some(Day::Weekday(one)), Some(date)) | (Some(date), Some(Day::Weekday(one))) => {
            (weekday(date) == Some(one)).then_some(Some(date))
        }
        (Some(one), Some(other)) => {
            [true, false].iter().any(|&order| one.date(None) == other.date(Some(order))).then_some(own)
        }
    }
}

/// The number in "3", "P3", "3rd" or "3. Stunde".
fn number_of_period(name: &str) -> Option<u32> {
    let letters: String = name.chars().map(|sign| if sign.is_ascii_digit() { ' ' } else { sign }).collect();
    let mut numbers = name.split(|sign: char| !sign.is_ascii_digit()).filter(|run| !run.is_empty());
    let is_only_a_number = plain_words(&letters).iter().all(|word| is_listed(word, PERIOD_WORDS));
    numbers.next().filter(|_| is_only_a_number && numbers.next().is_none())?.parse().ok()
}

fn key(name: &str) -> String {
    number_of_period(name).map_or_else(|| plain_words(name).join(" "), |number| number.to_string())
}

impl SlotNames {
    /// Shifts may name times too, but between two of them nobody is free unless they say so.
    pub fn new(mut slots: Vec<NamedSlot>, are_slots: bool) -> Self {
        slots.sort_by_cached_key(|slot| (slot.day.map(day_text), slot.start));
        let reach = |index: usize| {
            let next = slots.get(index + 1).filter(|next| are_slots && next.day == slots[index].day);
            next.map_or(slots[index].end, |next| next.start.max(slots[index].end))
        };
        let reaches: Vec<i64> = (0..slots.len()).map(reach).collect();
        let mut by_name = FxHashMap::<String, Vec<usize>>::default();
        for (index, slot) in slots.iter().enumerate() {
            for name in slot.names.iter().map(|name| key(name)).filter(|name| !name.is_empty()) {
                let named = by_name.entry(name).or_default();
                named.extend((named.last() != Some(&index)).then_some(index));
            }
        }
        Self { slots: slots.into_iter().zip(reaches).collect(), by_name }
    }

    /// The stretches that a name stands for on a day, or on all if that is empty. Whoever is free for two periods is
    /// free between them too, so free times go on `until_next` slot.
    pub fn stretches(&self, name: &str, day: &str, until_next: bool) -> Option<Vec<[String; 2]>> {
        let wanted = if day.is_empty() { None } else { Some(stamp::parse(day)?.day?) };
        let Some(slots) = self.called(name).or_else(|| self.between(name)).or_else(|| self.in_part_of_day(name)) else {
            let [start, end] = part_of_day(name)?;
            return Some(vec![[on_day(day, start), end.to_owned()]]);
        };
        let stretch = |index: usize| {
            let (slot, reach) = &self.slots[index];
            let day = common_day(slot.day, wanted)?.map(day_text).unwrap_or_default();
            Some([on_day(&day, &clock_text(slot.start)), clock_text(if until_next { *reach } else { slot.end })])
        };
        Some(slots.into_iter().filter_map(stretch).collect())
    }

    /// When the last of those that run past midnight ends, unless another is over by then. A night shift belongs to the day
    /// on which it begins.
    pub fn end_of_nights(&self) -> Option<i64> {
        let (nights, days): (Vec<&NamedSlot>, Vec<&NamedSlot>) =
            self.slots.iter().map(|own| &own.0).partition(|own| own.end < own.start);
        nights.iter().map(|own| own.end).max().filter(|&end| days.iter().all(|own| own.end > end))
    }

    pub fn is_empty(&self) -> bool {
        self.slots.is_empty()
    }

    pub fn has(&self, name: &str) -> bool {
        self.called(name).is_some()
    }

    fn called(&self, name: &str) -> Option<Vec<usize>> {
        self.by_name.get(&key(name)).cloned()
    }

    /// "1-4" or "P2 to P5".
    fn between(&self, text: &str) -> Option<Vec<usize>> {
        let (first, last) = ["-", "–", " to ", " bis "].iter().find_map(|sign| text.split_once(sign))?;
        let (firsts, lasts) = (self.called(first)?, self.called(last)?);
        let up_to_last = |first: usize| {
            let last = lasts.iter().find(|&&last| last >= first && self.slots[last].0.day == self.slots[first].0.day);
            first..=last.copied().unwrap_or(first)
        };
        Some(firsts.into_iter().flat_map(up_to_last).collect())
    }

    fn in_part_of_day(&self, name: &str) -> Option<Vec<usize>> {
        let lie_within_parts =
            !self.slots.is_empty() && self.slots.iter().all(|(slot, _)| slot.end - slot.start <= LONGEST_IN_A_PART);
        let part = number_of_part(name).filter(|_| lie_within_parts)?;
        let part_at = |start: i64| PARTS_OF_A_DAY.iter().rposition(|own| own.1 * HOUR <= start);
        Some((0..self.slots.len()).filter(|&index| part_at(self.slots[index].0.start) == Some(part)).collect())
    }
}

/// The hours of a morning, an afternoon or an evening.
pub(crate) fn part_of_day(name: &str) -> Option<[&'static str; 2]> {
    Some(PARTS_OF_A_DAY[number_of_part(name)?].2)
}

/// "Morning", "AM" or "Session 2".
pub(crate) fn names_part_or_period(name: &str) -> bool {
    number_of_period(name).is_some()
        || plain_words(name).iter().any(|word| number_of_part(word).is_some())
        || number_of_part(name).is_some()
}

fn number_of_part(name: &str) -> Option<usize> {
    let word = plain_words(name).concat();
    PARTS_OF_A_DAY.iter().position(|part| is_listed(&word, part.0))
}
