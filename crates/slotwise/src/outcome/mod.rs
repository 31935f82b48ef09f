//! What a solver returns. Rows and resources are indices into the problem.

pub(crate) mod error;
pub(crate) mod explanation;
pub(crate) mod verdict;

use self::verdict::Breach;
use crate::{Conflict, Goal, LeftOut, Remedy, Time, Value};

/// How much is known about the answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// No plan is better, by value or by any preference.
    Optimal,
    /// A limit came first. The best value lies between the outcome's value and its bound.
    Stopped,
    /// No plan places all required rows.
    Impossible,
}

/// A way in which part of a problem was solved. `docs/algorithms.md` says which case gets which.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Method {
    /// One pass through time.
    Sweep,
    /// A maximum flow along the timeline.
    Flow,
    /// A cheapest flow along the timeline.
    MinimumCostFlow,
    /// Earliest deadline first.
    EarliestDeadline,
    /// The greedy method for a matroid.
    Matroid,
    /// First come, first served.
    FirstCome,
    /// Earliest deadline first outside forbidden regions.
    ForbiddenRegions,
    /// Earliest deadline first with barriers, on several machines.
    Barriers,
    /// A dynamic programme.
    DynamicProgramme,
    /// Carlier's branch and bound.
    BranchAndBound,
    /// Local search, closed by relaxations and exact search.
    Search,
}

impl Method {
    /// The name that results carry.
    pub fn name(self) -> &'static str {
        match self {
            Self::Sweep => "sweep",
            Self::Flow => "flow",
            Self::MinimumCostFlow => "minimum-cost flow",
            Self::EarliestDeadline => "earliest deadline first",
            Self::Matroid => "matroid greedy",
            Self::FirstCome => "first come first served",
            Self::ForbiddenRegions => "forbidden regions",
            Self::Barriers => "barriers",
            Self::DynamicProgramme => "dynamic programme",
            Self::BranchAndBound => "branch and bound",
            Self::Search => "search",
        }
    }
}

/// Where and when one row takes place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Placement {
    /// The booking, job or event.
    pub row: usize,
    /// The resource, machine or venue.
    pub resource: usize,
    /// When the row itself starts, after any set-up.
    pub start: Time,
}

impl Placement {
    /// Puts `row` on `resource` from `start`.
    pub fn new(row: usize, resource: usize, start: Time) -> Self {
        Self { row, resource, start }
    }
}

/// The best value if one row must be placed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WhatIf {
    /// The row.
    pub row: usize,
    /// The value, or `None` if no plan with the row was found.
    pub value: Option<Value>,
    /// Whether the value is the best, or no such plan exists. If not, a limit came first.
    pub proved: bool,
}

/// A row that does not keep its place in the previous plan, or takes another member of a pool.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Move {
    /// Where it was.
    pub from: Placement,
    /// Where it is now, or `None` if it is left out.
    pub to: Option<Placement>,
}

/// A plan, what is proved about it, and the answers to the side questions.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// How much is proved.
    pub status: Status,
    /// The sum of the placed rows' values; in a split, the size of the smaller programme.
    pub value: Value,
    /// No plan is worth more.
    pub bound: Value,
    /// One entry for each preference, if there is a plan.
    pub goals: Vec<Goal>,
    /// The methods that solved the problem's parts.
    pub methods: Vec<Method>,
    /// The placed rows in order, each once for every resource that it takes, the members of pools last; or `None` if no
    /// plan with all required rows was found.
    pub plan: Option<Vec<Placement>>,
    /// The rows that the plan leaves out, in order.
    pub left_out: Vec<LeftOut>,
    /// The wishes that the plan breaks.
    pub broken_wishes: Vec<Breach>,
    /// If the status is impossible, sets of required rows that cannot all be placed. No two share a row.
    pub conflicts: Vec<Conflict>,
    /// Whether a limit ended the list of conflicts while more may exist.
    pub more_conflicts: bool,
    /// One entry for each row, if asked for.
    pub what_if: Vec<WhatIf>,
    /// Changes that would place everything, if asked for.
    pub remedies: Vec<Remedy>,
    /// The differences from the previous plan, if one was given.
    pub moves: Vec<Move>,
    /// In a split, every unbeaten pair of programme sizes, if asked for and finished in time.
    pub tradeoff: Vec<(usize, usize)>,
}

impl Outcome {
    pub(crate) fn lacks_rows(&self) -> bool {
        self.plan.is_none() || !self.left_out.is_empty()
    }

    pub(crate) fn new(status: Status) -> Self {
        Self {
            status,
            value: 0,
            bound: 0,
            goals: Vec::new(),
            methods: Vec::new(),
            plan: None,
            left_out: Vec::new(),
            broken_wishes: Vec::new(),
            conflicts: Vec::new(),
            more_conflicts: false,
            what_if: Vec::new(),
            remedies: Vec::new(),
            moves: Vec::new(),
            tradeoff: Vec::new(),
        }
    }
}
