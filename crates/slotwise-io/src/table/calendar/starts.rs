//! When the occurrences of a series begin: its rules and extra dates, less its exceptions.

use super::lines::{Component, Property};
use super::recurrence::Rule;
use super::zones::Moment;
use super::{Horizon, Reader, between, duration};
use crate::error::{Complaint, Fault};
use crate::limits;
use jiff::Span;
use jiff::civil::{Date, DateTime};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

#[derive(Default)]
pub(super) struct Starts {
    /// Each local start, with its own length if it has one.
    pub local: BTreeMap<DateTime, Option<Span>>,
    excluded_times: FxHashSet<DateTime>,
    excluded_days: FxHashSet<Date>,
}

impl Starts {
    pub fn excludes(&self, local: DateTime) -> bool {
        self.excluded_times.contains(&local) || self.excluded_days.contains(&local.date())
    }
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
        for property in rules(event) {
            let goes_on = self.follow_rule(property, start, horizon, &mut starts).map_err(self.fault(property))?;
            self.unfinished.extend(goes_on.then_some(event.line));
        }
        for property in event.all("RDATE").chain(event.all("EXDATE")) {
            for item in property.value.split(',').map(str::trim).filter(|item| !item.is_empty()) {
                self.take_date(property, item, start, &mut starts).map_err(self.fault(property))?;
            }
        }
        let mut local = std::mem::take(&mut starts.local);
        local.retain(|&local, _| !starts.excludes(local));
        Ok(Starts { local, ..starts })
    }

    /// Returns whether the series goes on beyond the horizon.
    fn follow_rule(
        &mut self,
        property: &Property,
        start: &Moment,
        horizon: Horizon,
        starts: &mut Starts,
    ) -> Result<bool, Complaint> {
        let rule = Rule::parse(&property.value)
            .ok_or_else(|| Complaint::new("is not a recurrence rule", "correct it in the calendar"))?;
        let until = rule.until.as_deref().map(|text| self.last_start(property, text, start)).transpose()?;
        if until.is_none() && rule.count.is_none() && horizon.last.is_none() {
            return Err(Complaint::new("repeats for ever", "say where to stop, such as --to 2027-06-30"));
        }
        let last = until.map(|until| until.date()).into_iter().chain(horizon.last).min().unwrap_or(Date::MAX);
        let mut visited = 0;
        let visit = |local: DateTime| {
            visited += 1;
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
        Ok(until.is_none_or(|until| until.date() > last) && rule.count.is_none_or(|count| visited < count))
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
        if property.name == "RDATE" {
            let length = |text| duration(text).or_else(|_| between(&moment, &self.zones.moment(property, text)?));
            starts.local.insert(local, second.map(length).transpose()?);
        } else if is_day {
            starts.excluded_days.insert(local.date());
        } else {
            starts.excluded_times.insert(local);
        }
        Ok(())
    }
}
