//! What a checker returns.

use crate::{Error, Span, Time, Value};

/// A rule that a plan breaks. Rows and resources are indices into the problem.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are named for what they hold")]
pub enum Violation {
    /// A required row is not placed.
    Missing { row: usize },
    /// A row is placed more than once.
    Repeated { row: usize },
    /// A row is not at its fixed time, or not within a window that it has on its resource.
    WrongTime { row: usize },
    /// The resource does not meet the row's needs.
    Unsuitable { row: usize, resource: usize },
    /// The row, or its set-up or clearing, falls in a closure.
    Closed { row: usize, resource: usize, closure: Span },
    /// Two rows hold one resource at once, or with less than the gap between them.
    Overlap { rows: [usize; 2], resource: usize },
    /// From `at`, these rows put a greater load on a shared resource than its size.
    #[non_exhaustive]
    Overfull { rows: Vec<usize>, resource: usize, at: Time, load: i64 },
    /// Two rows are at once on different resources that have a part in common, or of which one is part of the other.
    #[non_exhaustive]
    PartTwice { rows: [usize; 2], resources: [usize; 2] },
    /// A row is given another number of a pool's members than it asks for, or not those that are pinned.
    #[non_exhaustive]
    WrongExtras { row: usize, pool: usize, given: usize },
    /// A row with a quantity is given another number of resources.
    WrongQuantity { row: usize, given: usize },
    /// The resources of a row with a quantity are not given from one start.
    StartsApart { row: usize },
    /// Two rows of a series are on different resources.
    SeriesSplit { rows: [usize; 2] },
    /// Of two rows of a series, the first is placed and the second is not.
    SeriesIncomplete { rows: [usize; 2] },
    /// Two rows of a block do not start together.
    #[non_exhaustive]
    BlockApart { rows: [usize; 2] },
    /// Of two rows of a block, the first is placed and the second is not.
    #[non_exhaustive]
    BlockIncomplete { rows: [usize; 2] },
    /// The resources of a divisible row have only so many seats.
    #[non_exhaustive]
    TooFewSeats { row: usize, seats: i64 },
    /// A divisible row could do without this resource.
    #[non_exhaustive]
    SpareResource { row: usize, resource: usize },
    /// Two rows need one person at once, or with less than the gap between them.
    PersonTwice { rows: [usize; 2], person: usize },
    /// The row needs a person who is busy then.
    PersonBusy { row: usize, person: usize, busy: Span },
    /// The job does not start on a step, or not at the start of slots that take it.
    OffStep { row: usize },
    /// A rule that must hold is broken.
    Rule(Breach),
    /// Two events in different venues run at once, or with less than the gap between them.
    BothVenues { rows: [usize; 2] },
    /// The venues change over between these events, though they have done so before.
    ExtraHandover { rows: [usize; 2] },
}

/// Where a plan is outside the limits of a rule.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Breach {
    /// The index of the rule.
    pub rule: usize,
    /// The index of the group in the rule. For a spread, it is the first that has a limit.
    pub group: usize,
    /// The rows that it concerns, in order of time.
    pub rows: Vec<usize>,
    /// When: from the first of them to the last, or for a pause the time between. With no rows, it is the period.
    pub span: Span,
    /// What the measure is. `None` where one breach stands for many pairs.
    pub measured: Option<i64>,
    /// By how many units the limit is missed.
    pub units: i64,
    /// What those rows have in the column that the rule [looks at](crate::Rule::of), in order of time and without
    /// immediate repeats.
    pub values: Vec<usize>,
    /// For a rule that holds in each named period, the value of this one.
    pub period: Option<usize>,
    /// For a spread, the busiest group and the least busy, each with its figure. The rows are those of the first.
    pub extremes: Option<[(usize, i64); 2]>,
}

/// The result of checking a plan.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verdict {
    /// What the plan is worth, if it breaks no rule.
    pub value: Value,
    /// Every broken rule.
    pub violations: Vec<Violation>,
    /// Every broken wish.
    pub broken_wishes: Vec<Breach>,
    /// What they cost together.
    pub penalty: i128,
}

impl Verdict {
    pub(crate) fn new(value: Value, violations: Vec<Violation>) -> Self {
        Self { value, violations, broken_wishes: Vec::new(), penalty: 0 }
    }

    /// The value of a solver's own plan, which must not break any rule.
    pub(crate) fn accepted(&self) -> Result<Value, Error> {
        self.violations.first().map_or(Ok(self.value), |broken| Err(Error::Internal(format!("{broken:?}"))))
    }
}
