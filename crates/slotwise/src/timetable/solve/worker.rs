//! What the driver and its workers tell each other.

use crate::Placement;
use crate::support::limits::Watch;
use crate::timetable::terms::ledger::Costs;

/// A plan that keeps every rule.
#[derive(Clone)]
pub(crate) struct Best {
    pub plan: Vec<Placement>,
    pub costs: Costs,
}

/// How far the search for one level has come.
#[derive(Clone, Default)]
pub(crate) struct Standing {
    pub best: Option<Best>,
    /// No plan that is as good as the first best one on the earlier levels costs less on this one.
    pub least: i64,
    /// Whether no plan keeps every rule. Then these rows, if there are any, show it without the others.
    pub is_impossible: bool,
    pub culprits: Vec<usize>,
    /// The rows that a search finds hardest, while there is no plan.
    pub(in crate::timetable) suspects: Vec<usize>,
}

/// What a worker has found in its turn.
#[derive(Default)]
pub(super) struct Report {
    /// With what it costs on the worker's board. With no costs, it may also break a rule.
    pub plan: Option<(Vec<Placement>, Option<Costs>)>,
    pub least: i64,
    pub is_impossible: bool,
    /// The culprits if it is impossible, and else the suspects.
    pub rows: Vec<usize>,
    /// Whether further turns would be of no use.
    pub is_spent: bool,
}

/// A method that can be left and taken up again. Its work is counted, in about nanoseconds, so that runs repeat.
pub(super) trait Worker: Send {
    /// The part of a core's time that it should get, beside others.
    fn share(&self, standing: &Standing) -> f64;

    fn run(&mut self, standing: &Standing, work: u64, watch: &Watch) -> Report;
}
