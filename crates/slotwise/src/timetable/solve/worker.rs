//! What the driver and its workers tell each other.

use crate::support::limits::Watch;
use crate::timetable::board::build::Brief;
use crate::timetable::terms::ledger::{Costs, VALUE};
use crate::{Placement, Time};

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
    /// The last sketch, and how many there have been.
    pub(in crate::timetable) sketch: Sketch,
    pub(in crate::timetable) sketches: u32,
}

/// Rows and their starts, in order: a good plan but for the resources, which may not exist.
pub(in crate::timetable) type Sketch = Vec<(usize, Time)>;

impl Standing {
    /// Whether nothing is left to seek, if a plan that costs `enough` will do.
    pub(super) fn is_closed(&self, objective: usize, enough: i64) -> bool {
        self.is_impossible || self.best.as_ref().is_some_and(|best| best.costs[objective] <= enough.max(self.least))
    }

    /// Reports the progress.
    pub(super) fn tell(&self, brief: &Brief, watch: &Watch) {
        let (Some(best), objective) = (&self.best, brief.objective()) else { return };
        if objective == VALUE {
            let total: i64 = brief.problem.jobs.iter().map(|job| job.value).sum();
            watch.report(total - best.costs[VALUE], total - self.least);
        } else {
            watch.report_cost(best.costs[objective], self.least);
        }
    }
}

/// What a worker has found in its turn.
#[derive(Default)]
pub(super) struct Report {
    /// With what it costs on the worker's board. With no costs, it may also break a rule.
    pub plan: Option<(Vec<Placement>, Option<Costs>)>,
    pub sketch: Option<Sketch>,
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
