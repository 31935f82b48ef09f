//! Recurrence rules (RFC 5545, section 3.3.10), in local time.
//!
//! Each period of the rule is walked day by day and every `BY` part acts as a filter; parts that the rule leaves out
//! are taken from the start. The crates that do this link a table of zones that costs every run of the program
//! 0.6 ms at start-up, which is a third of a small contest case.

use crate::error::Complaint;
use jiff::civil::{Date, DateTime, Weekday};
use jiff::{SignedDuration, ToSpan};

const WEEKDAYS: [&str; 7] = ["MO", "TU", "WE", "TH", "FR", "SA", "SU"];

#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
enum Frequency {
    Secondly,
    Minutely,
    Hourly,
    #[default]
    Daily,
    Weekly,
    Monthly,
    Yearly,
}

#[derive(Default)]
pub(super) struct Rule {
    frequency: Frequency,
    interval: i32,
    pub count: Option<usize>,
    pub until: Option<String>,
    week_start: i8,
    months: Vec<i32>,
    weeks: Vec<i32>,
    year_days: Vec<i32>,
    month_days: Vec<i32>,
    /// Which one in the month or year (0 for every), and the weekday from Monday as 0.
    weekdays: Vec<(i32, i8)>,
    /// Hours, minutes and seconds.
    clock: [Vec<i32>; 3],
    positions: Vec<i32>,
}

/// Whether `wanted` names item `number` of `total`, counting from the end if negative.
fn names(wanted: i32, number: i32, total: i32) -> bool {
    wanted == number || wanted == number - total - 1
}

impl Rule {
    pub fn parse(text: &str) -> Option<Self> {
        use Frequency::*;
        let (mut rule, mut frequency) = (Self { interval: 1, ..Self::default() }, None);
        let weekday = |name: &str| WEEKDAYS.iter().position(|known| *known == name).map(|index| index as i8);
        for part in text.to_uppercase().split(';').filter(|part| !part.is_empty()) {
            let (key, value) = part.split_once('=')?;
            let numbers = |least: i32, most: i32| -> Option<Vec<i32>> {
                let number = |text: &str| {
                    text.parse().ok().filter(|number| (least..=most).contains(number) && (least == 0 || *number != 0))
                };
                let mut numbers: Vec<i32> = value.split(',').map(number).collect::<Option<_>>()?;
                numbers.sort_unstable();
                numbers.dedup();
                Some(numbers)
            };
            match key {
                "FREQ" => {
                    let index = ["SECONDLY", "MINUTELY", "HOURLY", "DAILY", "WEEKLY", "MONTHLY", "YEARLY"]
                        .iter()
                        .position(|name| *name == value)?;
                    frequency = Some([Secondly, Minutely, Hourly, Daily, Weekly, Monthly, Yearly][index]);
                }
                "INTERVAL" => rule.interval = numbers(1, 1_000_000)?[0],
                // Some programs write this for a series that has no count.
                "COUNT" if value == "-1" => {}
                "COUNT" => rule.count = Some(value.parse().ok().filter(|&count| count > 0)?),
                "UNTIL" => rule.until = Some(value.to_owned()),
                "WKST" => rule.week_start = weekday(value)?,
                "BYMONTH" => rule.months = numbers(1, 12)?,
                "BYWEEKNO" => rule.weeks = numbers(-53, 53)?,
                "BYYEARDAY" => rule.year_days = numbers(-366, 366)?,
                "BYMONTHDAY" => rule.month_days = numbers(-31, 31)?,
                "BYHOUR" => rule.clock[0] = numbers(0, 23)?,
                "BYMINUTE" => rule.clock[1] = numbers(0, 59)?,
                "BYSECOND" => rule.clock[2] = numbers(0, 59)?,
                "BYSETPOS" => rule.positions = numbers(-366, 366)?,
                "BYDAY" => {
                    for item in value.split(',').map(str::trim).take(1000) {
                        let (which, name) = item.split_at_checked(item.len().checked_sub(2)?)?;
                        rule.weekdays.push((
                            if which.is_empty() { 0 } else { which.parse::<i8>().ok()?.into() },
                            weekday(name)?,
                        ));
                    }
                }
                _ if key.starts_with("X-") || part == "RSCALE=GREGORIAN" => {}
                _ => return None,
            }
        }
        Some(Self { frequency: frequency?, ..rule })
    }

    fn days_into_week(&self, date: Date) -> i32 {
        (date.weekday().to_monday_zero_offset() - self.week_start).rem_euclid(7).into()
    }

    fn allows(&self, date: Date, start: Date) -> bool {
        let any = |wanted: &[i32], number: i32, total: i32| {
            wanted.is_empty() || wanted.iter().any(|&wanted| names(wanted, number, total))
        };
        let in_month = (i32::from(date.day()), i32::from(date.days_in_month()));
        let in_year = (i32::from(date.day_of_year()), i32::from(date.days_in_year()));
        let (day, days) =
            if self.frequency == Frequency::Yearly && self.months.is_empty() { in_year } else { in_month };
        let is_weekday = |&(which, weekday): &(i32, i8)| {
            Weekday::from_monday_zero_offset(weekday).is_ok_and(|weekday| weekday == date.weekday())
                && (which == 0
                    || self.frequency < Frequency::Monthly
                    || which == (day + 6) / 7
                    || which == -((days - day) / 7 + 1))
        };
        // A week belongs to the year of its fourth day.
        let in_week = |middle: Date| {
            let (day, days) = (i32::from(middle.day_of_year()), i32::from(middle.days_in_year()));
            any(&self.weeks, (day + 6) / 7, (day + 6) / 7 + (days - day) / 7)
        };
        let names_no_day = self.weekdays.is_empty() && self.month_days.is_empty() && self.year_days.is_empty();
        let is_like_start = match self.frequency {
            Frequency::Yearly if self.weeks.is_empty() => {
                date.day() == start.day() && (!self.months.is_empty() || date.month() == start.month())
            }
            Frequency::Weekly | Frequency::Yearly => date.weekday() == start.weekday(),
            Frequency::Monthly => date.day() == start.day(),
            _ => true,
        };
        any(&self.months, date.month().into(), 12)
            && (!names_no_day || is_like_start)
            && any(&self.month_days, in_month.0, in_month.1)
            && any(&self.year_days, in_year.0, in_year.1)
            && (self.weekdays.is_empty() || self.weekdays.iter().any(is_weekday))
            && (self.weeks.is_empty() || date.checked_add((3 - self.days_into_week(date)).days()).is_ok_and(in_week))
    }

    /// Where period `index` begins, and how many days it touches.
    fn period(&self, start: DateTime, index: i64) -> Option<(DateTime, i16)> {
        let steps = index.checked_mul(self.interval.into())?;
        let later = |from: DateTime, seconds: i64| {
            from.checked_add(SignedDuration::from_secs(steps.checked_mul(seconds)?)).ok()
        };
        let months_on =
            |from: DateTime, months: i64| from.checked_add(jiff::Span::new().try_months(steps * months).ok()?).ok();
        Some(match self.frequency {
            Frequency::Secondly => (later(start, 1)?, 1),
            Frequency::Minutely => (later(start, 60)?, 1),
            Frequency::Hourly => (later(start, 3600)?, 1),
            Frequency::Daily => (later(start, 86_400)?, 1),
            Frequency::Weekly => {
                (later(start.checked_sub(self.days_into_week(start.date()).days()).ok()?, 7 * 86_400)?, 7)
            }
            Frequency::Monthly => {
                months_on(start.first_of_month(), 1).map(|first| (first, first.days_in_month().into()))?
            }
            Frequency::Yearly => months_on(start.first_of_year(), 12).map(|first| (first, first.days_in_year()))?,
        })
    }

    /// Calls `visit` with `start` and each later occurrence up to the day `last`, until it returns false.
    /// `work` is what all rules of a file may still spend.
    pub fn expand(
        &self,
        start: DateTime,
        last: Date,
        work: &mut i64,
        mut visit: impl FnMut(DateTime) -> bool,
    ) -> Result<(), Complaint> {
        let mut left = self.count.unwrap_or(usize::MAX) - 1;
        if !visit(start) {
            return Ok(());
        }
        let mut found = Vec::new();
        for (period, days) in
            (0..).map_while(|index| self.period(start, index)).take_while(|(period, _)| period.date() <= last)
        {
            let own = [period.hour(), period.minute(), period.second()].map(i32::from);
            let part = |index: usize, unit: Frequency| match &self.clock[index][..] {
                [] => &own[index..=index],
                listed if self.frequency > unit => listed,
                listed => &own[index..index + usize::from(listed.contains(&own[index]))],
            };
            let (hours, minutes, seconds) =
                (part(0, Frequency::Hourly), part(1, Frequency::Minutely), part(2, Frequency::Secondly));
            found.clear();
            for date in std::iter::successors(Some(period.date()), |date| date.tomorrow().ok()).take(days as usize) {
                let is_allowed = self.allows(date, start.date());
                *work -= 1 + if is_allowed { (hours.len() * minutes.len() * seconds.len()) as i64 } else { 0 };
                if *work < 0 {
                    return Err(Complaint::new("repeats too often or for too long", "give a shorter range with --to"));
                }
                for (&hour, &minute) in hours
                    .iter()
                    .filter(|_| is_allowed)
                    .flat_map(|hour| minutes.iter().map(move |minute| (hour, minute)))
                {
                    found.extend(seconds.iter().map(|&second| date.at(hour as i8, minute as i8, second as i8, 0)));
                }
            }
            let is_picked = |number: i32| {
                self.positions.is_empty()
                    || self.positions.iter().any(|&wanted| names(wanted, number, found.len() as i32))
            };
            for (_, &occurrence) in
                (1..).zip(&found).filter(|&(number, &occurrence)| occurrence > start && is_picked(number))
            {
                if left == 0 || occurrence.date() > last || !visit(occurrence) {
                    return Ok(());
                }
                left -= 1;
            }
            if left == 0 {
                break;
            }
        }
        Ok(())
    }
}
