//! Rules on groups of rows, and the steps and slots on which jobs start.

use super::days::{Days, Times};
use crate::{Error, Span, Stock, Time};
use std::sync::Arc;

/// The most pairs that the groups of all rules on pairs may have together. Checking a plan may look at each.
pub const MOST_PAIRS: usize = 1_000_000_000;
/// Limits and weights up to this leave room to add and subtract them.
const LARGEST_NUMBER: i64 = 1 << 60;
/// Times that repeat are spelled out for each day of a row.
const MOST_DAYS_OF_A_ROW: i64 = 10_000;

/// What a rule limits, of the placed rows of a group.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Measure {
    /// Their number.
    Rows,
    /// Their lengths, added.
    Time,
    /// On how many different days they start.
    Days,
    /// How many different starts they have.
    Starts,
    /// How many different resources they have.
    Resources,
    /// The most that run at one moment.
    AtOnce,
    /// On each day, the free time between the first and the last, added.
    Idle,
    /// On each day, the free time from midnight to the first, added.
    LateStart,
    /// The length of each unbroken run, by itself.
    Stretch,
    /// The length of each break between two runs, by itself.
    Pause,
    /// For each pair, the time from the end of one to the start of the other.
    Apart,
    /// For each pair, the difference of their days.
    DaysApart,
    /// The number of pairs whose later one by [`Group::ranks`] starts before the earlier has ended.
    OutOfOrder,
    /// For each row, its resource's size less its own. Where the rule counts a row, a least replaces the need to fit.
    Spare,
}

/// The stretch of time for which a rule's limits hold. A row belongs to the day on which it starts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Per {
    /// The whole plan.
    #[default]
    Plan,
    /// Each day.
    Day,
    /// Each week.
    Week,
}

/// Rows for which a rule holds together, and its limits for them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Group {
    /// In ascending order, each once. Groups may share one list.
    pub rows: Arc<[usize]>,
    /// For each of the rows, its place in the order that [`Measure::OutOfOrder`] judges. If this is empty, that is the
    /// order of the rows.
    pub ranks: Arc<[i64]>,
    /// Only those of the rows count that are placed on this resource. Its closures are not free time.
    pub resource: Option<usize>,
    /// Whose group it is. Their busy times are not free time.
    pub people: Vec<usize>,
    /// The least that the measure may be. Only that of [`Measure::Spare`] may be below 0.
    pub least: Option<i64>,
    /// The most.
    pub most: Option<i64>,
}

impl Group {
    /// These rows, with no limits yet.
    pub fn new(rows: impl IntoIterator<Item = usize>) -> Self {
        let mut rows: Vec<usize> = rows.into_iter().collect();
        rows.sort_unstable();
        rows.dedup();
        Self { rows: rows.into(), ..Self::default() }
    }

    /// The same for a problem that has only these rows, which are in order.
    pub(crate) fn among(&self, rows: &[usize]) -> Self {
        let kept =
            || self.rows.iter().enumerate().filter_map(|(place, row)| Some((place, rows.binary_search(row).ok()?)));
        let ranks = kept().filter_map(|(place, _)| self.ranks.get(place).copied()).collect();
        Self { rows: kept().map(|(_, row)| row).collect(), ranks, ..self.clone() }
    }

    /// Of one of its rows.
    pub(crate) fn rank_of(&self, row: usize) -> i64 {
        let place = self.rows.partition_point(|&other| other < row);
        self.ranks.get(place).copied().unwrap_or(place as i64)
    }

    /// The same with a least.
    #[must_use]
    pub fn at_least(self, least: i64) -> Self {
        Self { least: Some(least), ..self }
    }

    /// The same with a most.
    #[must_use]
    pub fn at_most(self, most: i64) -> Self {
        Self { most: Some(most), ..self }
    }
}

/// A measure with a least or a most. It says nothing of a group or a period that has no placed row.
///
/// ```
/// use slotwise::fit::{self, Job, Problem, Window};
/// use slotwise::{Days, Group, Measure, Options, Per, Rule, Stock};
///
/// // In hours: three lessons on two days, and at most one a day.
/// let mut problem = Problem::new(vec![Job::new(1, vec![Window::new(0, 48)]); 3], Stock::like(1));
/// let mut once_a_day = Rule::new(Measure::Rows, vec![Group::new(0..3).at_most(1)]);
/// once_a_day.per = Per::Day;
/// problem.rulebook.days = Some(Days::new(24));
/// problem.rulebook.rules.push(once_a_day);
/// assert_eq!(fit::solve(&problem, &Options::default())?.value, 2);
/// # Ok::<(), slotwise::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rule {
    /// What is limited.
    pub measure: Measure,
    /// It holds for each of these by itself.
    pub groups: Vec<Group>,
    /// And for each such period.
    pub per: Per,
    /// Only the rows that overlap these times count. For [`Measure::Time`] only that part of them does, and for
    /// [`Measure::Starts`] only the starts within.
    pub during: Option<Times>,
    /// With none, the rule must hold. Otherwise it is a wish, and each unit by which it is missed costs this much.
    pub weight: Option<i64>,
    /// How much of the measure makes such a unit, rounded up: at least 1. A pair or a pause is one unit, however far
    /// out.
    pub unit: i64,
    /// Whether the times of the measure and its limits are numbers of slots.
    pub is_in_slots: bool,
}

impl Rule {
    /// A rule that must hold, over the whole plan.
    pub fn new(measure: Measure, groups: Vec<Group>) -> Self {
        Self { measure, groups, per: Per::Plan, during: None, weight: None, unit: 1, is_in_slots: false }
    }
}

/// The rules of a problem, and where its jobs may start. The default has none, and lets them start anywhere.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Rulebook {
    /// The rules and wishes.
    pub rules: Vec<Rule>,
    /// Jobs start at multiples of this, from midnight or without days from 0.
    pub step: Option<Time>,
    /// A job starts when one of these does, must fit in it, and holds it to its end. No two may overlap.
    pub slots: Option<Times>,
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
        Self { rules, step: self.step, slots: self.slots.clone(), days: self.days.clone() }
    }

    pub(crate) fn day_of(&self, time: Time) -> i64 {
        self.days.as_ref().map_or(0, |days| days.day_of(time))
    }

    pub(crate) fn midnight(&self, day: i64) -> Time {
        self.days.as_ref().map_or(0, |days| days.midnight(day))
    }

    pub(crate) fn period_of(&self, per: Per, day: i64) -> i64 {
        match (per, &self.days) {
            (Per::Day, _) => day,
            (Per::Week, Some(days)) => days.week_of(day),
            _ => 0,
        }
    }

    /// The first multiple of the step from `from` on.
    pub(crate) fn next_step(&self, from: Time) -> Option<Time> {
        match (self.step, &self.days) {
            (None, _) => Some(from),
            (Some(step), Some(days)) => days.next_step(from, step),
            (Some(step), None) => from.checked_add((step - from.rem_euclid(step)) % step),
        }
    }

    /// `None` if the slots from `start` on do not take the job.
    pub(crate) fn extent(&self, start: Time, length: Length) -> Option<Extent> {
        let own_end = start.saturating_add(length.duration);
        let Some(slots) = &self.slots else { return Some(Extent { end: own_end, held_until: own_end }) };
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
            group.resource.is_none_or(|only| only == resource)
                && group.rows.binary_search(&row).is_ok()
                && rule.during.as_ref().is_none_or(|during| during.meets(self.days.as_ref(), held))
        })
    }

    /// `longest` is the duration of the longest row.
    pub(crate) fn validate(&self, rows: usize, longest: Time, stock: &Stock) -> Result<(), Error> {
        let days = self.days.as_ref();
        if self.step.is_some_and(|step| step <= 0)
            || days.is_some_and(|days| !days.is_valid())
            || self.slots.as_ref().is_some_and(|slots| !slots.is_valid(days) || slots.overlap(days))
        {
            return Err(Error::BadStarts);
        }
        let has_too_long_rows = days.is_some_and(|days| longest / days.length > MOST_DAYS_OF_A_ROW);
        let mut pairs = 0usize;
        for (number, rule) in self.rules.iter().enumerate() {
            let is_in_range = |number: i64| {
                (rule.measure == Measure::Spare || number >= 0) && number.unsigned_abs() <= LARGEST_NUMBER as u64
            };
            let has_sound_terms = rule.unit >= 1
                && rule.weight.is_none_or(|weight| (0..=LARGEST_NUMBER).contains(&weight))
                && (self.slots.is_some() || !rule.is_in_slots)
                && rule
                    .during
                    .as_ref()
                    .is_none_or(|during| during.is_valid(days) && !(during.repeats() && has_too_long_rows));
            let mut checked_rows: &[usize] = &[];
            for group in &rule.groups {
                let is_sound = has_sound_terms
                    && (std::ptr::eq(checked_rows, &*group.rows) || group.rows.is_sorted_by(|a, b| a < b))
                    && [0, group.rows.len()].contains(&group.ranks.len())
                    && group.least.into_iter().chain(group.most).all(is_in_range)
                    && group.least.zip(group.most).is_none_or(|(least, most)| least <= most);
                if !is_sound {
                    return Err(Error::BadRule { rule: number });
                }
                if matches!(rule.measure, Measure::Apart | Measure::DaysApart | Measure::OutOfOrder)
                    && !std::ptr::eq(checked_rows, &*group.rows)
                {
                    pairs = pairs.saturating_add(group.rows.len().saturating_mul(group.rows.len()) / 2);
                }
                checked_rows = &group.rows;
                group.rows.last().map_or(Ok(()), |&row| Error::limit_index("row", row, rows))?;
                group
                    .resource
                    .map_or(Ok(()), |resource| Error::limit_index("resource", resource, stock.resources.len()))?;
                group.people.iter().try_for_each(|&person| Error::limit_index("person", person, stock.people.len()))?;
            }
        }
        if pairs > MOST_PAIRS { Err(Error::TooManyPairs { limit: MOST_PAIRS }) } else { Ok(()) }
    }
}
