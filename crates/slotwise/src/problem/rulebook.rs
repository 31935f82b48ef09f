//! All rules of a problem, and the steps, slots and periods that they speak of.

use super::days::{Days, Times};
use super::periods::{Division, Period, PeriodKey};
use super::rules::{Group, Measure, Of, Per, Rule};
use crate::support::distinct;
use crate::{Span, Time};
use rustc_hash::FxHashMap;

/// The rules of a problem, and where its jobs may start. The default has none, and lets them start anywhere.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Rulebook {
    /// The rules and wishes.
    pub rules: Vec<Rule>,
    /// Jobs start at multiples of this, from midnight or without days from 0.
    pub step: Option<Time>,
    /// A job starts when one of these does, must fit in it, and holds it to its end. No two that a resource
    /// offers may overlap.
    pub slots: Option<Times>,
    /// For each resource, those of the slots that it offers; or empty, if each offers all. The resources of one job
    /// must have the same slots, in the same periods.
    pub slots_of_resources: Vec<Times>,
    /// Columns that name periods, for [`Per::Period`] and [`Of::Period`]. They need slots.
    pub periods: Vec<Vec<Period>>,
    /// The days on which something could start, in ascending order. They say which periods count for
    /// [`Rule::everyone`], and where [`Per::RunningDays`] begin and end.
    pub planned_days: Vec<i64>,
    /// Without days, all time is one day that begins at 0.
    pub days: Option<Days>,
}

/// How long a row lasts from one start.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Extent {
    /// When it ends, as it is shown.
    pub end: Time,
    /// Until when it holds its resources and people: to the end of its last slot.
    pub held_until: Time,
}

pub(crate) type Sitting = (Extent, Vec<Option<(usize, Per)>>);

/// What a job asks of the slots.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Length {
    pub duration: Time,
    pub slots: usize,
    pub fills_slots: bool,
    pub is_instant: bool,
}

impl Rulebook {
    /// The same step, slots and days with other rules.
    pub(crate) fn with_rules(&self, rules: Vec<Rule>) -> Self {
        Self {
            rules,
            step: self.step,
            slots: self.slots.clone(),
            slots_of_resources: self.slots_of_resources.clone(),
            periods: self.periods.clone(),
            planned_days: self.planned_days.clone(),
            days: self.days.clone(),
        }
    }

    pub(crate) fn day_of(&self, time: Time) -> i64 {
        self.days.as_ref().map_or(0, |days| days.day_of(time))
    }

    pub(crate) fn midnight(&self, day: i64) -> Time {
        self.days.as_ref().map_or(0, |days| days.midnight(day))
    }

    /// The number of the day or of its week, and else 0.
    pub(crate) fn day_or_week(&self, per: Per, day: i64) -> i64 {
        match (per, &self.days) {
            (Per::Day, _) => day,
            (Per::Week, Some(days)) => days.week_of(day),
            _ => 0,
        }
    }

    /// That of a column in which a row starts.
    pub(crate) fn named_period(&self, column: usize, start: Time, resource: usize) -> Option<&Period> {
        self.periods[column].iter().find(|period| {
            (period.resources.is_empty() || period.resources.binary_search(&resource).is_ok())
                && period.times.contains(self.days.as_ref(), start)
        })
    }

    /// `None` if a row that starts there is in no period.
    pub(crate) fn period_of(&self, division: Division, start: Time, resource: usize) -> Option<PeriodKey> {
        let day = self.day_of(start);
        match division {
            Division::Plan => Some((0, 0)),
            Division::Days => Some((day, 0)),
            Division::Weeks => Some((self.day_or_week(Per::Week, day), 0)),
            Division::Slots => Some((start, 0)),
            Division::Named(column) => {
                let period = self.named_period(column, start, resource)?;
                Some((self.day_or_week(period.renews, day), period.value as i64))
            }
            Division::Blocks { days, phase } => {
                let first = day.saturating_sub(day.saturating_sub(phase).rem_euclid(days));
                // A plan of fewer days is one run.
                let is_planned =
                    self.planned_days.first().zip(self.planned_days.last()).is_none_or(|(&from, &to)| {
                        first == from || (from < first && first.saturating_add(days - 1) <= to)
                    });
                is_planned.then_some((first, 0))
            }
        }
    }

    /// When a row's period begins on its day.
    pub(crate) fn beginning(&self, division: Division, start: Time, resource: usize) -> Time {
        let midnight = self.midnight(self.day_of(start));
        match division {
            Division::Slots => start,
            Division::Named(column) => {
                let value = self.named_period(column, start, resource).map(|period| period.value);
                let entries = self.periods[column].iter().filter(|period| Some(period.value) == value);
                let so_far = Span { start: midnight, end: start.saturating_add(1) };
                let spans = entries.flat_map(|period| period.times.during(self.days.as_ref(), so_far));
                spans.map(|span| span.start.max(midnight)).min().unwrap_or(start)
            }
            _ => midnight,
        }
    }

    /// The periods in which a rule for everyone holds even if they have no row, each with its time.
    pub(crate) fn planned_periods(&self, division: Division, during: Option<&Times>) -> Vec<(PeriodKey, Span)> {
        let whole_day = |&day: &i64| Span { start: self.midnight(day), end: self.midnight(day.saturating_add(1)) };
        let days = self.planned_days.iter().map(whole_day);
        if division == Division::Plan {
            return vec![((0, 0), days.reduce(Span::hull).unwrap_or(Span { start: 0, end: 0 }))];
        }
        let mut spans = FxHashMap::<PeriodKey, Span>::default();
        let firsts_of_lanes = distinct(self.lanes());
        for day in days {
            for &resource in if firsts_of_lanes.is_empty() { &[0] } else { &firsts_of_lanes[..] } {
                let mut parts =
                    self.slots_on(resource).map_or(vec![day], |slots| slots.during(self.days.as_ref(), day));
                parts.retain(|&part| {
                    part.start >= day.start && during.is_none_or(|during| during.meets(self.days.as_ref(), part))
                });
                for (key, part) in
                    parts.into_iter().filter_map(|part| Some((self.period_of(division, part.start, resource)?, part)))
                {
                    spans.entry(key).and_modify(|span| *span = span.hull(part)).or_insert(part);
                }
            }
        }
        distinct(spans)
    }

    fn slots_on(&self, resource: usize) -> Option<&Times> {
        self.slots_of_resources.get(resource).or(self.slots.as_ref())
    }

    /// For each resource, the first that has the same slots in the same periods. Empty if all do.
    pub(crate) fn lanes(&self) -> Vec<usize> {
        let mut periods_of = vec![Vec::new(); self.slots_of_resources.len()];
        for (number, period) in self.periods.iter().flatten().enumerate() {
            for &resource in &period.resources {
                periods_of[resource].push(number);
            }
        }
        let mut firsts = FxHashMap::default();
        let traits = self.slots_of_resources.iter().zip(periods_of).enumerate();
        traits.map(|(resource, traits)| *firsts.entry(traits).or_insert(resource)).collect()
    }

    /// For each of so many resources, all that slots, periods and rules tell about it, but for the groups that are its
    /// own.
    pub(crate) fn traits_of_resources(&self, count: usize) -> Vec<Vec<Option<usize>>> {
        let lanes = self.lanes();
        let mut traits: Vec<Vec<Option<usize>>> =
            (0..count).map(|resource| Vec::from_iter(lanes.get(resource).map(|&lane| Some(lane)))).collect();
        for rule in &self.rules {
            if let Some(Of::Resource(values)) = &rule.of {
                for (traits, &value) in traits.iter_mut().zip(values) {
                    traits.push(value);
                }
            }
        }
        let groups = self.rules.iter().flat_map(|rule| &rule.groups).filter(|group| !group.resources.is_empty());
        for (number, resources) in distinct(groups.map(|group| &group.resources)).into_iter().enumerate() {
            for &resource in resources.iter() {
                traits[resource].push(Some(number));
            }
        }
        traits
    }

    /// Whether slots of different resources overlap. They cannot be counted then, and have no changeovers.
    #[doc(hidden)]
    pub fn slots_overlap(&self) -> bool {
        !self.slots_of_resources.is_empty()
            && self.slots.as_ref().is_some_and(|slots| slots.overlap(self.days.as_ref()))
    }

    /// What must be the same on all resources of a job: its extent, and its period in each column.
    pub(crate) fn sitting(&self, start: Time, length: Length, resource: usize) -> Option<Sitting> {
        let period = |column: usize| self.named_period(column, start, resource).map(|own| (own.value, own.renews));
        Some((self.extent(start, length, resource)?, (0..self.periods.len()).map(period).collect()))
    }

    /// The first multiple of the step from `from` on.
    pub(crate) fn next_step(&self, from: Time) -> Option<Time> {
        match (self.step, &self.days) {
            (None, _) => Some(from),
            (Some(step), Some(days)) => days.next_step(from, step),
            (Some(step), None) => from.checked_add((step - from.rem_euclid(step)) % step),
        }
    }

    /// `None` if the resource's slots from `start` on do not take the job.
    pub(crate) fn extent(&self, start: Time, length: Length, resource: usize) -> Option<Extent> {
        let own_end = start.saturating_add(length.duration);
        let Some(slots) = self.slots_on(resource) else { return Some(Extent { end: own_end, held_until: own_end }) };
        let (days, mut held_until) = (self.days.as_ref(), start);
        for number in 0..length.slots {
            let begin = if number == 0 { start } else { slots.next_start(days, held_until)? };
            let slot = slots
                .during(days, Span { start: begin, end: begin.checked_add(1)? })
                .into_iter()
                .find(|slot| slot.start == begin)?;
            held_until = Some(slot.end).filter(|_| self.day_of(begin) == self.day_of(start))?;
        }
        let end = if length.is_instant {
            start
        } else if length.fills_slots {
            held_until
        } else {
            own_end
        };
        (own_end <= held_until).then_some(Extent { end, held_until })
    }

    /// The groups whose least spare room replaces the need to fit, each with the indices of its rule and of itself.
    pub(crate) fn waivers(&self) -> impl Iterator<Item = ((usize, usize), &Rule, &Group)> {
        let on_spare_room = self.rules.iter().enumerate().filter(|(_, rule)| rule.measure == Measure::Spare);
        on_spare_room.flat_map(|(number, rule)| {
            let groups = rule.groups.iter().enumerate().filter(|(_, group)| group.least.is_some());
            groups.map(move |(index, group)| ((number, index), rule, group))
        })
    }

    /// Whether any of them holds only at some times.
    pub(crate) fn waives_sizes_at_times(&self) -> bool {
        self.waivers().any(|(_, rule, _)| rule.during.is_some())
    }

    /// Whether one of them lets a row that is held for this time be on a resource that is smaller than it asks for.
    pub(crate) fn waives_size(&self, row: usize, resource: usize, held: Span) -> bool {
        self.waivers().any(|(_, rule, group)| {
            (group.kept_to().is_empty() || group.kept_to().contains(&resource))
                && group.rows.binary_search(&row).is_ok()
                && rule.during.as_ref().is_none_or(|during| during.meets(self.days.as_ref(), held))
        })
    }
}
