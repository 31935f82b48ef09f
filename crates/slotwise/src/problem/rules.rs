//! Rules on groups of rows.

use super::days::Times;
use std::sync::Arc;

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
    /// It says nothing of a row that [is divisible](crate::Links::is_divisible).
    Spare,
    /// How many different values they have in what the rule [looks at](Rule::of).
    Different,
    /// How often that value differs from one row to the next. Rows that start together go in the order of their
    /// values, and count once if those are equal.
    Changes,
    /// The number of rows in each such run with one value, by itself. If the rule looks at nothing, the number of days
    /// in each run of days with rows. Each row or day by which a run misses is one unit.
    InARow,
    /// The time from the first start to the last end.
    Span,
    /// The most rows that a group has, less the fewest. Empty groups count, and those without a most do not. The others
    /// must have the same most, and none a least.
    Spread,
    /// The same for their lengths, added.
    SpreadOfTime,
    /// As [`Changes`](Self::Changes) on each day, added. So there is none overnight.
    DailyChanges,
    /// As [`Idle`](Self::Idle), but from the first row to the last also if they are on different days.
    Gaps,
    /// The time during which any of the rows holds its resource. Only that within the rule's times counts.
    TimeInUse,
    /// For each pair of rows: 1 if one takes its resource just as the other leaves its own, and else 0.
    BackToBack,
}

impl Measure {
    pub(crate) fn compares_groups(self) -> bool {
        matches!(self, Self::Spread | Self::SpreadOfTime)
    }
}

/// What a measure looks at, as a number for each thing. A row that gets none is passed over, though it counts as placed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Of {
    /// The row's own value, in [`Group::values`].
    Row,
    /// That of its resource, for each of the stock. A row counts once with each resource that it has.
    Resource(Vec<Option<usize>>),
    /// That of its period, in the column with this index in [`Rulebook::periods`](crate::Rulebook::periods).
    Period(usize),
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
    /// Each slot in which rows start.
    Slot,
    /// Each period of the column [`Rule::column`].
    Period,
    /// Any [`Rule::days`] days running, within the [planned days](crate::Rulebook::planned_days) if there are any.
    RunningDays,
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
    /// For each of the rows, its value under [`Of::Row`].
    pub values: Arc<[Option<usize>]>,
    /// Only those of the rows count that are placed on this resource. Its closures are not free time.
    pub resource: Option<usize>,
    /// In place of one resource, several in ascending order. A row counts once with each of them that it has.
    pub resources: Arc<[usize]>,
    /// Whose group it is. Their busy times are not free time.
    pub people: Vec<usize>,
    /// The least that the measure may be. Only that of [`Measure::Spare`] may be below 0.
    pub least: Option<i64>,
    /// The most.
    pub most: Option<i64>,
    /// How many further groups it stands for, once like ones are [merged](super::condense).
    pub(crate) likes: usize,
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
        let values = kept().filter_map(|(place, _)| self.values.get(place).copied()).collect();
        Self { rows: kept().map(|(_, row)| row).collect(), ranks, values, ..self.clone() }
    }

    /// The resources to which it is kept. With none, its rows count anywhere.
    pub(crate) fn kept_to(&self) -> &[usize] {
        if self.resource.is_some() { self.resource.as_slice() } else { &self.resources }
    }

    /// Of one of its rows.
    pub(crate) fn value_of(&self, row: usize) -> Option<usize> {
        self.values[self.rows.partition_point(|&other| other < row)]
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

/// A measure with a least or a most. It says nothing of a group or a period that has no placed row, unless it is for
/// [`everyone`](Self::everyone).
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
    /// For [`Per::Period`], an index into [`Rulebook::periods`](crate::Rulebook::periods).
    pub column: usize,
    /// For [`Per::RunningDays`], how many: from 1 to 366.
    pub days: i64,
    /// What the measure looks at. [`Measure::Different`] and [`Measure::Changes`] need this, and [`Measure::InARow`]
    /// may have it. So may [`Measure::Apart`], [`Measure::DaysApart`] and [`Measure::BackToBack`], which then judge only
    /// the pairs that differ.
    pub of: Option<Of>,
    /// Whether the values of [`Of::Resource`] stand for the resources themselves, so that a copy has a new one.
    #[doc(hidden)]
    pub tells_copies_apart: bool,
    /// Whether it also holds where a group has no placed row, and the measure is 0: in the whole plan, or in each period
    /// of the [planned days](crate::Rulebook::planned_days) that meets its times.
    pub everyone: bool,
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
        Self {
            measure,
            groups,
            per: Per::Plan,
            column: 0,
            days: 1,
            of: None,
            tells_copies_apart: false,
            everyone: false,
            during: None,
            weight: None,
            unit: 1,
            is_in_slots: false,
        }
    }

    /// The same rule for other groups.
    pub(crate) fn with_groups(&self, groups: Vec<Group>) -> Self {
        Self { groups, of: self.of.clone(), during: self.during.clone(), ..*self }
    }

    /// Whether a group matters even if it has no row.
    pub(crate) fn counts_empty_groups(&self) -> bool {
        self.everyone || self.measure.compares_groups()
    }

    /// Whether it counts a row of the group once with each resource, and not once in all.
    pub(crate) fn counts_each_resource(&self, group: &Group) -> bool {
        !group.resources.is_empty() || matches!(self.of, Some(Of::Resource(_)))
    }
}
