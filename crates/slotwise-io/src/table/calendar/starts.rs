//! When the occurrences of a series begin: its rules and extra dates, less its exceptions.

use super::lines::{Component, Property};
use super::recurrence::Rule;
use super::zones::Moment;
use super::{Horizon, Reader, between, duration};
use crate::error::{Complaint, Fault};
use crate::limits;
use jiff::civil::{Date, DateTime};
use jiff::{Span, Timestamp};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

#[derive(Default)]
pub(super) struct Starts {
    /// Each local start, with its own length if it has one.
    pub local: BTreeMap<DateTime, Option<Span>>,
    /// Extra dates in the second pass of an hour that the clock repeats, which no local time can name.
    pub in_repeated_hour: BTreeMap<Timestamp, Option<Span>>,
    /// The last start that the rules allow, if that is known.
    rules_end: Option<DateTime>,
    excluded_instants: FxHashSet<Timestamp>,
    excluded_times: FxHashSet<DateTime>,
    excluded_days: FxHashSet<Date>,
}

impl Starts {
    pub fn excludes(&self, local: DateTime) -> bool {
        self.excluded_times.contains(&local) || self.excluded_days.contains(&local.date())
    }

    /// Whether the series has ended before this occurrence.
    pub fn has_ended_by(&self, local: DateTime) -> bool {
        self.rules_end.is_some_and(|end| local > end) && !self.local.contains_key(&local)
    }
}

/// How far a rule goes.
struct Course {
    /// Whether that is beyond the horizon.
    goes_on: bool,
    /// Its last start, if that is known.
    end: Option<DateTime>,
}

/// Some programs give a single event an empty rule.
pub(super) fn rules(event: &Component) -> impl Iterator<Item = &Property> {
    event.all("RRULE").filter(|rule| !rule.value.is_empty())
}

impl Reader<'_> {
    pub(super) fn starts(&mut self, event: &Component, start: &Moment, horizon: Horizon) -> Result<Starts, Fault> {
        if let Some(property) = event.get("EXRULE") {
            let withdrawn = Complaint::new("is a rule that RFC 5545 withdrew", "list the exceptions as EXDATE");
            return Err(self.fault(property)(withdrawn));
        }
        let mut starts = Starts::default();
        if rules(event).next().is_none() {
            starts.local.insert(start.local, None);
        }
        let mut ends = Vec::new();
        for property in rules(event) {
            let course = self.follow_rule(property, start, horizon, &mut starts).map_err(self.fault(property))?;
            self.unfinished.extend(course.goes_on.then_some(event.line));
            ends.push(course.end);
        }
        starts.rules_end = ends.into_iter().collect::<Option<Vec<_>>>().and_then(|ends| ends.into_iter().max());
        for property in event.all("RDATE").chain(event.all("EXDATE")) {
            for item in property.value.split(',').map(str::trim).filter(|item| !item.is_empty()) {
                self.take_date(property, item, start, &mut starts).map_err(self.fault(property))?;
            }
        }
        let mut local = std::mem::take(&mut starts.local);
        local.retain(|&local, _| !starts.excludes(local));
        starts.in_repeated_hour.retain(|instant, _| !starts.excluded_instants.contains(instant));
        Ok(Starts { local, ..starts })
    }

    fn follow_rule(
        &mut self,
        property: &Property,
        start: &Moment,
        horizon: Horizon,
        starts: &mut Starts,
    ) -> Result<Course, Complaint> {
        let rule = Rule::parse(&property.value)
            .ok_or_else(|| Complaint::new("is not a recurrence rule", "correct it in the calendar"))?;
        let until = rule.until.as_deref().map(|text| self.last_start(property, text, start)).transpose()?;
        if until.is_none() && rule.count.is_none() && horizon.last.is_none() {
            return Err(Complaint::new("repeats for ever", "say where to stop, such as --to 2027-06-30"));
        }
        // Programs delete a series from its first occurrence on by ending it the day before.
        if until.is_some_and(|until| until.date() < start.local.date()) {
            self.passed_over.ended_before_start += 1;
            return Ok(Course { goes_on: false, end: until });
        }
        let last = until.map(|until| until.date()).into_iter().chain(horizon.last).min().unwrap_or(Date::MAX);
        let (mut visited, mut latest) = (0, start.local);
        let visit = |local: DateTime| {
            (visited, latest) = (visited + 1, local);
            let is_within = local == start.local || until.is_none_or(|until| local <= until);
            if is_within && horizon.first.is_none_or(|first| local.date() >= first) {
                self.occurrences += usize::from(starts.local.insert(local, None).is_none());
            }
            is_within && self.occurrences <= limits::OCCURRENCES
        };
        rule.expand(start.local, last, &mut self.work, visit)?;
        if self.occurrences > limits::OCCURRENCES {
            let cure = "give a shorter range with --from and --to";
            return Err(Complaint::new("brings the calendar beyond 200,000 occurrences", cure));
        }
        let is_counted_out = rule.count.is_some_and(|count| visited >= count);
        Ok(Course {
            goes_on: until.is_none_or(|until| until.date() > last) && !is_counted_out,
            end: until.map(|until| until.max(start.local)).or(is_counted_out.then_some(latest)),
        })
    }

    /// The `UNTIL` of a rule as a local time.
    fn last_start(&self, property: &Property, text: &str, start: &Moment) -> Result<DateTime, Complaint> {
        let until = self.zones.moment(property, text)?;
        if until.is_date {
            Ok(until.local.end_of_day())
        } else if text.ends_with('Z') {
            until.local_like(start)
        } else {
            Ok(until.local)
        }
    }

    /// One item of an `RDATE` or an `EXDATE`.
    fn take_date(&self, property: &Property, item: &str, start: &Moment, starts: &mut Starts) -> Result<(), Complaint> {
        let (first, second) = item.split_once('/').map_or((item, None), |(first, second)| (first, Some(second)));
        let moment = self.zones.moment(property, first)?;
        let is_day = moment.is_date || start.is_date;
        let local =
            if is_day { moment.local.date().to_datetime(start.local.time()) } else { moment.local_like(start)? };
        let is_second_pass = !is_day
            && moment.zone.is_some()
            && start.zone.is_some()
            && Moment { local, ..start.clone() }.instant()? != moment.instant()?;
        if property.name == "RDATE" {
            let length = |text| duration(text).or_else(|_| between(&moment, &self.zones.moment(property, text)?));
            let length = second.map(length).transpose()?;
            if is_second_pass {
                starts.in_repeated_hour.insert(moment.instant()?, length);
            } else {
                starts.local.insert(local, length);
            }
        } else if is_second_pass {
            starts.excluded_instants.insert(moment.instant()?);
        } else if is_day {
            starts.excluded_days.insert(local.date());
        } else {
            starts.excluded_times.insert(local);
        }
        Ok(())
    }
}
