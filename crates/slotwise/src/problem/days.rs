//! Days and weeks, and times that come round with them.

use crate::{Span, Time};

const DAYS_IN_A_WEEK: i64 = 7;

/// How time falls into days. Day 0 begins when the wall clock reads 0.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Days {
    /// How long one is on the wall clock: above 0, and at most 2⁵⁸.
    pub length: Time,
    /// The number of a day with which a week begins.
    pub monday: i64,
    /// As in [`Repeating::clock_changes`](crate::Repeating::clock_changes).
    pub clock_changes: Vec<(Time, Time)>,
}

impl Days {
    /// Days of this length on a clock that never changes. A week begins at 0.
    pub fn new(length: Time) -> Self {
        Self { length, monday: 0, clock_changes: Vec::new() }
    }

    pub(crate) fn is_valid(&self) -> bool {
        (1..=1 << 58).contains(&self.length)
            && (0..DAYS_IN_A_WEEK).contains(&self.monday)
            && self.clock_changes.is_sorted_by(|earlier, later| earlier.0 < later.0)
            && self.clock_changes.iter().all(|change| change.1.unsigned_abs() <= self.length as u64)
    }

    /// When the wall clock shows this long after the midnight of a day.
    pub(crate) fn instant(&self, day: i64, since_midnight: Time) -> Time {
        let wall = i128::from(day) * i128::from(self.length) + i128::from(since_midnight);
        let changes = self.clock_changes.partition_point(|change| i128::from(change.0) <= wall);
        let ahead = changes.checked_sub(1).map_or(0, |last| self.clock_changes[last].1);
        (wall - i128::from(ahead)).clamp(Time::MIN.into(), Time::MAX.into()) as Time
    }

    /// When a day begins.
    pub fn midnight(&self, day: i64) -> Time {
        self.instant(day, 0)
    }

    /// The number of the day that a time lies in.
    pub fn day_of(&self, time: Time) -> i64 {
        let guess = time.div_euclid(self.length);
        if self.clock_changes.is_empty() {
            return guess;
        }
        let nearby = [1, 0, -1].map(|by| guess.saturating_add(by));
        nearby.into_iter().find(|&day| self.midnight(day) <= time).unwrap_or(guess)
    }

    pub(crate) fn week_of(&self, day: i64) -> i64 {
        day.saturating_sub(self.monday).div_euclid(DAYS_IN_A_WEEK)
    }

    /// The first day of a day's week.
    pub(crate) fn monday_of(&self, day: i64) -> i64 {
        self.week_of(day).saturating_mul(DAYS_IN_A_WEEK).saturating_add(self.monday)
    }

    /// The first time from `from` on at which the wall clock shows a multiple of `step`. A step of less than a day
    /// counts from each midnight, and a longer one from the day `monday`.
    pub(crate) fn next_step(&self, from: Time, step: Time) -> Option<Time> {
        let day = self.day_of(from);
        let (first_day, end) = if step < self.length { (day, self.length) } else { (self.monday, Time::MAX) };
        let elapsed = from.checked_sub(self.midnight(first_day))?;
        // A change of the clock puts the reading that is sought a little before or after the time that has passed.
        let slack = if self.clock_changes.is_empty() { 0 } else { self.length };
        let (mut low, mut high) =
            (elapsed.checked_sub(slack)?.div_euclid(step), elapsed.checked_add(slack)?.div_euclid(step) + 1);
        if step < self.length {
            low = low.max(0);
        }
        while low < high {
            let middle = low + (high - low) / 2;
            if self.instant(first_day, middle.checked_mul(step)?) >= from { high = middle } else { low = middle + 1 }
        }
        let reading = low.checked_mul(step)?;
        Some(if reading < end { self.instant(first_day, reading) } else { self.midnight(day.checked_add(1)?) })
            .filter(|&next| next >= from)
    }
}

/// Stretches of time, of which some may come round every day or every week.
///
/// ```
/// use slotwise::{Span, Times};
///
/// // In hours: from 12 to 13 on every day.
/// let lunch = Times::new(Vec::new(), vec![Span { start: 12, end: 13 }], Vec::new());
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Times {
    once: Vec<Span>,
    daily: Vec<Span>,
    weekly: Vec<Span>,
    /// Of the spans that occur once.
    longest: u64,
    /// Whether it is all the time that they leave.
    is_outside: bool,
}

impl Times {
    /// The `daily` spans count from midnight and the `weekly` ones from the beginning of the week. Both need
    /// [`Days`], and lie within two days or two weeks.
    pub fn new(once: Vec<Span>, daily: Vec<Span>, weekly: Vec<Span>) -> Self {
        let [once, daily, weekly] = [once, daily, weekly].map(|mut spans| {
            spans.retain(|span| span.start < span.end);
            spans.sort_unstable();
            spans.dedup();
            spans
        });
        let longest = once.iter().map(|span| span.end.abs_diff(span.start)).max().unwrap_or(0);
        Self { once, daily, weekly, longest, is_outside: false }
    }

    /// All other time, for [`Rule::during`](crate::Rule::during).
    #[must_use]
    pub fn outside(self) -> Self {
        Self { is_outside: !self.is_outside, ..self }
    }

    pub(crate) fn can_be_slots(&self, days: Option<&Days>) -> bool {
        self.is_valid(days) && !self.is_outside
    }

    /// Whether the others have each of its spans as it was given.
    pub(crate) fn is_part_of(&self, all: &Self) -> bool {
        [(&self.once, &all.once), (&self.daily, &all.daily), (&self.weekly, &all.weekly)]
            .iter()
            .all(|(own, all)| own.iter().all(|span| all.binary_search(span).is_ok()))
    }

    pub(crate) fn contains(&self, days: Option<&Days>, time: Time) -> bool {
        !self.during(days, Span { start: time, end: time.saturating_add(1) }).is_empty()
    }

    pub(crate) fn is_valid(&self, days: Option<&Days>) -> bool {
        let are_within = |spans: &[Span], length_in_days: i64| {
            spans
                .iter()
                .all(|span| days.is_some_and(|days| span.start >= 0 && span.end <= 2 * length_in_days * days.length))
        };
        are_within(&self.daily, 1) && are_within(&self.weekly, DAYS_IN_A_WEEK)
    }

    /// Whether any two occurrences overlap. Those that come round are looked at for two weeks.
    pub(crate) fn overlap(&self, days: Option<&Days>) -> bool {
        let meet = |spans: &[Span]| spans.windows(2).any(|pair| pair[1].start < pair[0].end);
        let Some(days) = days.filter(|_| self.repeats()) else { return meet(&self.once) };
        let (steady, rounds) =
            (Days { clock_changes: Vec::new(), ..days.clone() }, Self { once: Vec::new(), ..self.clone() });
        let meets_round = |own: &Span| {
            let first_week = Span { end: own.end.min(own.start.saturating_add(DAYS_IN_A_WEEK * days.length)), ..*own };
            rounds.during(Some(days), first_week).iter().any(|round| round != own)
        };
        let fortnight = Span { start: 0, end: 2 * DAYS_IN_A_WEEK * days.length };
        meet(&self.once) || meet(&rounds.during(Some(&steady), fortnight)) || self.once.iter().any(meets_round)
    }

    pub(crate) fn repeats(&self) -> bool {
        !(self.daily.is_empty() && self.weekly.is_empty())
    }

    /// Every span as it was given.
    pub(crate) fn given(&self) -> impl Iterator<Item = Span> {
        self.once.iter().chain(&self.daily).chain(&self.weekly).copied()
    }

    /// The first start from `from` on.
    pub(crate) fn next_start(&self, days: Option<&Days>, from: Time) -> Option<Time> {
        let once = self.once.get(self.once.partition_point(|span| span.start < from)).map(|span| span.start);
        let ahead = days.filter(|_| self.repeats()).map(|days| {
            let length_in_days = if self.weekly.is_empty() { 1 } else { DAYS_IN_A_WEEK };
            self.repeating_during(
                days,
                Span { start: from, end: from.saturating_add((length_in_days + 1) * days.length) },
            )
        });
        ahead.into_iter().flatten().map(|span| span.start).filter(|&start| start >= from).chain(once).min()
    }

    /// The occurrences that overlap `span`, in order. Takes time for each day of it, if any repeat.
    pub fn during(&self, days: Option<&Days>, span: Span) -> Vec<Span> {
        let first = self.once.partition_point(|own| own.start.saturating_add_unsigned(self.longest) <= span.start);
        let near = self.once[first..].iter().take_while(|own| own.start < span.end);
        let mut found: Vec<Span> = near.copied().filter(|own| own.end > span.start).collect();
        if let Some(days) = days.filter(|_| self.repeats()) {
            found.extend(self.repeating_during(days, span));
            found.sort_unstable();
            found.dedup();
        }
        if self.is_outside { span.outside(found) } else { found }
    }

    /// Whether any occurrence overlaps `span`, however long that is.
    pub(crate) fn meets(&self, days: Option<&Days>, span: Span) -> bool {
        let fortnight = days.filter(|_| self.repeats()).map_or(Time::MAX, |days| 2 * DAYS_IN_A_WEEK * days.length);
        (span.end.saturating_sub(span.start) > fortnight && !self.is_outside) || !self.during(days, span).is_empty()
    }

    fn repeating_during(&self, days: &Days, span: Span) -> Vec<Span> {
        let (first, last) = (days.day_of(span.start), days.day_of(span.end));
        let mondays = (days.week_of(first) - 1..=days.week_of(last))
            .map(|week| (week.saturating_mul(DAYS_IN_A_WEEK).saturating_add(days.monday), &self.weekly));
        let each_day =
            (first.saturating_sub(1)..=last).take_while(|_| !self.daily.is_empty()).map(|day| (day, &self.daily));
        let mut found = Vec::new();
        for (day, spans) in each_day.chain(mondays) {
            let occurrences =
                spans.iter().map(|own| Span { start: days.instant(day, own.start), end: days.instant(day, own.end) });
            found.extend(occurrences.filter(|own| own.start.max(span.start) < own.end.min(span.end)));
        }
        found
    }
}
