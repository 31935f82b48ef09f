//! Turns single pieces of text into ticks and whole numbers.

use super::conventions::Habits;
use crate::cells::duration::{self, DAY, Length, WEEK};
use crate::cells::number::{self, Decimal};
use crate::cells::stamp::{self, Day, NANOSECONDS, Stamp};
use crate::cells::{weekday, zone};
use crate::error::Complaint;
use crate::input::scale::{Scale, TimeKind};
use crate::limits;
use jiff::SignedDuration;
use jiff::civil::{Date, date};
use jiff::tz::AmbiguousOffset;
use slotwise::Time;

const EPOCH: Date = date(1970, 1, 1);
/// The seconds from 1970 to the end of 9999, a day that people write for "never".
pub(super) const END_OF_TIME: i64 = 253_402_300_800;

/// Reads single pieces of text.
pub(crate) struct Values<'a> {
    pub scale: &'a Scale,
    pub habits: Habits,
}

/// An instant as read, with what is needed to read the end that goes with it.
#[derive(Clone, Copy)]
pub(crate) struct Reading {
    pub ticks: Time,
    /// Seconds from 1970 to its date, or from Monday to its weekday.
    pub day: Option<i64>,
    pub is_date: bool,
    /// Whether a clock change skips or repeats it.
    pub is_doubtful: bool,
}

fn out_of_range() -> Complaint {
    Complaint::new("lies outside the range of time", "correct the year, or use fewer decimal places")
}

impl Values<'_> {
    #[cold]
    pub fn unreadable(&self, text: &str) -> Complaint {
        match self.scale.kind {
            _ if stamp::lacks_year(text) => Complaint::new("has no year", "add the year, as in 3 Mar 2027"),
            _ if weekday::listed(text).is_some_and(|days| days.len() > 1) => {
                Complaint::new("names several weekdays", "write a row for each day")
            }
            _ if crate::cells::range::split(text).is_some() => Complaint::new(
                "is a stretch of time, unlike most of its column",
                "write one time here, or a start and an end in every row",
            ),
            TimeKind::Weekly => Complaint::new("is not a weekday or time", "write it like Mon or Mon 09:30"),
            TimeKind::Number => Complaint::new(
                "is not a number, as the other times are",
                "write all times as numbers, or all as dates and times",
            ),
            TimeKind::Clock => {
                Complaint::new("is not a clock time, as the other times are", "write it like 09:30 or 2:30 pm")
            }
            TimeKind::Dated => Complaint::new("is not a date or time", "write it like 2027-03-01 or 2027-03-01 09:30"),
        }
    }

    #[inline(always)]
    pub fn day(&self, day: Day) -> Result<i64, Complaint> {
        match (day, self.scale.kind) {
            (Day::Weekday(day), TimeKind::Weekly) => return Ok(i64::from(day) * DAY),
            (Day::Weekday(_), _) => return Err(Complaint::new("has no date, though other times have", "add its date")),
            (_, TimeKind::Weekly) => {
                return Err(Complaint::new("has a date, but other times have only weekdays", "write all alike"));
            }
            _ => {}
        }
        if let (Day::Either { first: first @ ..=12, second: second @ ..=12, .. }, None) = (day, self.habits.day_first)
            && first != second
        {
            return Err(Complaint::new(
                "may have the day or the month first",
                "give --date-order, or write it like 2027-03-01",
            ));
        }
        let date = day.date(self.habits.day_first).ok_or_else(|| {
            Complaint::new("is not a day of the calendar", "check the day and the month, and --date-order if given")
        })?;
        Ok(date.duration_since(EPOCH).as_secs())
    }

    /// The instant at which the wall clock shows the stamp's time on `day`.
    #[inline(always)]
    fn on_day(&self, day: i64, stamp: Stamp) -> Result<Reading, Complaint> {
        let clock = stamp.clock.unwrap_or(0);
        let (local, fraction) = (day + clock / NANOSECONDS, clock % NANOSECONDS);
        let (offset, is_doubtful) = match (stamp.offset, stamp.zone, &self.scale.zone) {
            (None, None, None) => (0, false),
            (_, _, None) => {
                return Err(Complaint::new(
                    "has a zone, but the other times have none",
                    "give --timezone, or leave the zone out",
                ));
            }
            (Some(offset), ..) => (offset, false),
            (None, name, Some(usual)) => {
                let unknown = || Complaint::new("names an unknown zone", "use a name such as Europe/Berlin");
                let named = name.map(|name| zone::named(name).ok_or_else(unknown)).transpose()?;
                let shown = EPOCH.at(0, 0, 0, 0).saturating_add(SignedDuration::from_secs(local));
                match named.as_ref().unwrap_or(usual).to_ambiguous_timestamp(shown).offset() {
                    AmbiguousOffset::Unambiguous { offset } => (offset.seconds(), false),
                    AmbiguousOffset::Gap { before, .. } | AmbiguousOffset::Fold { before, .. } => {
                        (before.seconds(), true)
                    }
                }
            }
        };
        let seconds = local - i64::from(offset);
        let ticks = match self.scale.digits {
            0 => Some(seconds),
            digits => seconds
                .checked_mul(10i64.pow(digits))
                .and_then(|whole| whole.checked_add(fraction / 10i64.pow(9 - digits))),
        };
        // "Never" stays later than all else where ticks are too fine to reach it.
        let ticks = ticks.or((day >= END_OF_TIME - 366 * DAY).then_some(Time::MAX / 8 * 7));
        Ok(Reading {
            ticks: ticks.ok_or_else(out_of_range)?,
            day: Some(day),
            is_date: stamp.clock.is_none(),
            is_doubtful,
        })
    }

    /// `day` serves a clock time that has no date. With `is_inclusive`, a date alone means the end of that day.
    #[inline(always)]
    pub fn time(&self, text: &str, day: Option<i64>, is_inclusive: bool) -> Result<Reading, Complaint> {
        if self.scale.kind == TimeKind::Number {
            let number = number::parse(text, self.habits.mark).map_err(|why| {
                if stamp::parse(text).is_some() || stamp::lacks_year(text) { self.unreadable(text) } else { why }
            })?;
            return Ok(Reading {
                ticks: number.scaled(self.scale.digits).map_err(|why| Complaint {
                    cure: why.cure + "; if it is a spreadsheet's number for a date, format it as a date",
                    ..why
                })?,
                day: None,
                is_date: false,
                is_doubtful: false,
            });
        }
        let (week, text) = self.scale.split_week(text).unwrap_or((0, text));
        let stamp = stamp::parse(text).ok_or_else(|| self.unreadable(text))?;
        let day = match (stamp.day, self.scale.kind) {
            (Some(_), TimeKind::Clock) => return Err(self.unreadable(text)),
            (None, TimeKind::Clock) => return self.on_day(0, stamp).map(|reading| Reading { day: None, ..reading }),
            (Some(own), _) => self.day(own)? + week as i64 * WEEK,
            (None, _) => day.ok_or_else(|| Complaint::new("has no day, though other times have", "add its day"))?,
        };
        self.on_day(day + if is_inclusive && stamp.clock.is_none() { DAY } else { 0 }, stamp)
    }

    /// The ticks of a time of day on the day that begins `day` seconds after 1970.
    pub fn daily(&self, day: i64, clock_ticks: Time) -> Option<Time> {
        let clock = clock_ticks.checked_mul(10i64.pow(9 - self.scale.digits))?;
        self.on_day(day, Stamp { clock: Some(clock), ..Stamp::default() }).ok().map(|reading| reading.ticks)
    }

    /// `unit` is the one that the header names.
    pub fn length(&self, text: &str, unit: Option<Decimal>) -> Result<Time, Complaint> {
        match (duration::parse(text, self.habits.mark)?, self.scale.kind, unit) {
            (Length::Bare(number), _, _) if number.units == 0 => Ok(0),
            (Length::Bare(number), TimeKind::Number, _) => number.scaled(self.scale.digits),
            (Length::Bare(number), _, Some(unit)) => {
                duration::in_seconds(number, unit).ok_or_else(out_of_range)?.scaled(self.scale.digits)
            }
            (Length::Bare(_), _, None) => Err(Complaint::new(
                "has no unit",
                "write it like 45m or 2d, name the unit in the header, like Duration (min), or give --unit min",
            )),
            (Length::Seconds(_), TimeKind::Number, _) => {
                Err(Complaint::new("has a unit, but the times are plain numbers", "write a plain number here too"))
            }
            (Length::Seconds(seconds), ..) => seconds.scaled(self.scale.digits),
        }
    }

    pub fn amount(&self, text: &str, digits: u32) -> Result<i64, Complaint> {
        let amount = number::parse(text, self.habits.mark)?.rounded(limits::VALUE_DECIMALS).scaled(digits)?;
        if amount < 0 { Err(Complaint::new("is negative", "write 0 or more")) } else { Ok(amount) }
    }
}
