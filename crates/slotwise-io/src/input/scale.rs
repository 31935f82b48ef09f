//! What a tick is, and how ticks are written.

use crate::cells::duration::{DAY, WEEK};
use crate::cells::number::Decimal;
use crate::cells::weekday;
use jiff::civil::{DateTime, date};
use jiff::tz::{Offset, TimeZone};
use jiff::{SignedDuration, Timestamp};
use slotwise::Time;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum TimeKind {
    Number,
    /// Times of day, counted from midnight.
    Clock,
    /// Weekdays with times, counted from the start of Monday. Times may lie in the week after.
    Weekly,
    /// Dates, with or without times, counted from 1970: in the zone if there is one, else on the wall clock.
    Dated,
}

/// A tick is `10^-digits` of a second, or of the table's own unit where times are numbers.
#[derive(Clone)]
pub(crate) struct Scale {
    pub kind: TimeKind,
    pub digits: u32,
    pub zone: Option<TimeZone>,
    pub value_digits: u32,
    pub size_digits: u32,
    pub weight_digits: u32,
    /// The names of the weeks, if a weekly timetable comes round only after several. Its times then run through all.
    pub weeks: Vec<String>,
}

impl Scale {
    #[inline]
    pub fn per_second(&self) -> i64 {
        10i64.pow(self.digits)
    }

    pub fn number(&self, ticks: impl Into<i128>) -> Decimal {
        Decimal::new(ticks.into(), self.digits)
    }

    pub fn value(&self, value: i64) -> Decimal {
        Decimal::new(value.into(), self.value_digits)
    }

    pub fn instant(&self, ticks: Time) -> Timestamp {
        let nanoseconds = i128::from(ticks) * 10i128.pow(9 - self.digits);
        let nanoseconds = nanoseconds.clamp(Timestamp::MIN.as_nanosecond(), Timestamp::MAX.as_nanosecond());
        Timestamp::from_nanosecond(nanoseconds).unwrap_or_default()
    }

    /// What the wall clock shows, and its offset if there is a zone.
    pub fn local(&self, ticks: Time) -> (DateTime, Option<Offset>) {
        let offset = self.zone.as_ref().map(|zone| zone.to_offset(self.instant(ticks)));
        // The last day of 9999 lies beyond the last instant that there is, so this does not go through one.
        let seconds =
            ticks.div_euclid(self.per_second()).saturating_add(offset.map_or(0, |offset| offset.seconds().into()));
        let nanoseconds = ticks.rem_euclid(self.per_second()) * 10i64.pow(9 - self.digits);
        (date(1970, 1, 1).at(0, 0, 0, 0).saturating_add(SignedDuration::new(seconds, nanoseconds as i32)), offset)
    }

    /// The zone's offset from about `from` on: each with the time on the wall clock from which it holds. A time that
    /// a change skips or repeats takes the offset from before.
    pub fn clock_changes(&self, from: Time) -> Vec<(Time, Time)> {
        let Some(zone) = &self.zone else { return Vec::new() };
        let first = self.instant(from.saturating_sub(52 * WEEK * self.per_second()));
        let mut before = i64::from(zone.to_offset(first).seconds());
        let mut changes = vec![(Time::MIN, before * self.per_second())];
        for change in zone.following(first) {
            let after = i64::from(change.offset().seconds());
            let Some(wall) = (change.timestamp().as_second() + before.max(after)).checked_mul(self.per_second()) else {
                break;
            };
            changes.push((wall, after * self.per_second()));
            before = after;
        }
        changes
    }

    /// The day of a weekly time, from Monday as 0, and the ticks since its midnight.
    pub fn weekday(&self, ticks: Time) -> (usize, Time) {
        let day = DAY * self.per_second();
        (ticks.div_euclid(day).rem_euclid(7) as usize, ticks.rem_euclid(day))
    }

    /// The same for any time that has days, as the wall clock shows it.
    pub fn on_wall_in_week(&self, ticks: Time) -> (usize, Time) {
        if self.kind != TimeKind::Dated {
            return self.weekday(ticks);
        }
        let (local, offset) = self.local(ticks);
        let wall = ticks.saturating_add(offset.map_or(0, |offset| offset.seconds().into()) * self.per_second());
        (local.weekday().to_monday_zero_offset() as usize, self.weekday(wall).1)
    }

    fn in_week(&self, ticks: Time, with_seconds: bool) -> String {
        let (day, since_midnight) = self.weekday(ticks);
        let week = self.week_at(ticks).map(|week| week + " ").unwrap_or_default();
        format!("{week}{} {}", weekday::SHORT_NAMES[day], self.clock(since_midnight, with_seconds))
    }

    pub fn week_length(&self) -> Time {
        WEEK * self.per_second()
    }

    /// "Week A", also where its name is only "A".
    pub fn week_called(&self, week: usize) -> String {
        let name = &self.weeks[week];
        if name.chars().count() <= 2 { format!("Week {name}") } else { name.clone() }
    }

    /// What the week of a cycle is called in which a time lies.
    pub fn week_at(&self, ticks: Time) -> Option<String> {
        let week = ticks.div_euclid(self.week_length()).checked_rem_euclid(self.weeks.len() as i64)?;
        Some(self.week_called(week as usize))
    }

    /// The week of a cycle that a text begins with, and the rest of it.
    pub fn split_week<'t>(&self, text: &'t str) -> Option<(usize, &'t str)> {
        let after = |name: &str| {
            let rest = text.get(name.len()..).filter(|_| text[..name.len()].eq_ignore_ascii_case(name))?;
            Some(rest.strip_prefix([' ', ','])?.trim_start())
        };
        let found = (0..self.weeks.len())
            .filter_map(|week| Some((week, after(&self.week_called(week)).or_else(|| after(&self.weeks[week]))?)));
        found.min_by_key(|(_, rest)| rest.len())
    }

    pub fn is_midnight(&self, ticks: Time) -> bool {
        match self.zone {
            None => ticks % (DAY * self.per_second()) == 0,
            Some(_) => self.local(ticks).0.time() == jiff::civil::Time::midnight(),
        }
    }

    /// A number, or ISO 8601. With `as_date`, only the date.
    pub fn exact(&self, ticks: Time, as_date: bool) -> String {
        match self.kind {
            TimeKind::Number => self.number(ticks).to_string(),
            TimeKind::Clock => self.clock(ticks, true),
            TimeKind::Weekly => self.in_week(ticks, true),
            TimeKind::Dated => match self.local(ticks) {
                (local, _) if as_date => local.date().to_string(),
                (local, None) => local.to_string(),
                (local, Some(offset)) => {
                    let (sign, minutes) =
                        (if offset.is_negative() { '-' } else { '+' }, (offset.seconds().abs() + 30) / 60);
                    format!("{local}{sign}{:02}:{:02}", minutes / 60, minutes % 60)
                }
            },
        }
    }

    /// For people: no `T`, no offset, and seconds only if there are any.
    pub fn readable(&self, ticks: Time, as_date: bool) -> String {
        match self.kind {
            TimeKind::Clock => self.clock(ticks, false),
            TimeKind::Weekly => self.in_week(ticks, false),
            TimeKind::Dated if !as_date => format!("{} {}", self.local(ticks).0.date(), self.time_of_day(ticks)),
            _ => self.exact(ticks, as_date),
        }
    }

    pub fn time_of_day(&self, ticks: Time) -> String {
        let text = self.local(ticks).0.time().to_string();
        if text.len() == 8 { text.strip_suffix(":00").unwrap_or(&text).to_owned() } else { text }
    }

    /// Hours may pass 24.
    fn clock(&self, ticks: Time, with_seconds: bool) -> String {
        let (per_minute, magnitude) = (60 * self.per_second() as u64, ticks.unsigned_abs());
        let (minutes, within) = (magnitude / per_minute, magnitude % per_minute);
        let text = format!("{}{:02}:{:02}", if ticks < 0 { "-" } else { "" }, minutes / 60, minutes % 60);
        let padding = if within < 10 * self.per_second() as u64 { "0" } else { "" };
        if with_seconds || within > 0 { format!("{text}:{padding}{}", self.number(within)) } else { text }
    }

    /// A length of time, as `--gap` would take it.
    pub fn length(&self, ticks: impl Into<i128>) -> String {
        let mut rest = ticks.into();
        if self.kind == TimeKind::Number {
            return self.number(rest).to_string();
        }
        let mut parts = Vec::new();
        for (seconds, unit) in [(DAY, "d"), (3600, "h"), (60, "m")] {
            let size = i128::from(seconds * self.per_second());
            parts.extend((rest >= size).then(|| format!("{}{unit}", rest / size)));
            rest %= size;
        }
        parts.extend((rest != 0 || parts.is_empty()).then(|| format!("{}s", self.number(rest))));
        parts.join(" ")
    }
}
