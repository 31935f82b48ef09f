//! What a checker returns.

use crate::{Error, Span, Value};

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
    /// A row with a quantity is given another number of resources.
    WrongQuantity { row: usize, given: usize },
    /// The resources of a row with a quantity are not given from one start.
    StartsApart { row: usize },
    /// Two rows of a series are on different resources.
    SeriesSplit { rows: [usize; 2] },
    /// Of two rows of a series, the first is placed and the second is not.
    SeriesIncomplete { rows: [usize; 2] },
    /// Two rows need one person at once, or with less than the gap between them.
    PersonTwice { rows: [usize; 2], person: usize },
    /// The row needs a person who is busy then.
    PersonBusy { row: usize, person: usize, busy: Span },
    /// Two events in different venues run at once, or with less than the gap between them.
    BothVenues { rows: [usize; 2] },
    /// The venues change over between these events, though they have done so before.
    ExtraHandover { rows: [usize; 2] },
}

/// The result of checking a plan.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verdict {
    /// What the plan is worth, if it breaks no rule.
    pub value: Value,
    /// Every broken rule.
    pub violations: Vec<Violation>,
}

impl Verdict {
    /// The value of a solver's own plan, which must not break any rule.
    pub(crate) fn accepted(self) -> Result<Value, Error> {
        self.violations.first().map_or(Ok(self.value), |broken| Err(Error::Internal(format!("{broken:?}"))))
    }
}
