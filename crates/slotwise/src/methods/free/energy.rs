//! A bound from choosing whole jobs whose work fits into every span of time, if they could be interrupted.
//!
//! Prices let jobs run in fractions; this relaxation does not, so it is the tighter one where wide windows make the
//! problem a knapsack. The engine solves it, and only the spans that its choice overfills are added as limits.

use super::workload::{Tick, Workload};
use crate::Value;
use crate::engine::{Constraint, Engine, Programme, Variable};
use crate::support::limits::Watch;

/// Finding overfull spans takes the square of the number of jobs.
pub(crate) const MOST_JOBS: usize = 1500;

/// Lengths are counted in at most this many parts of the horizon.
const MOST_UNITS: u64 = 100_000;

#[derive(Default)]
pub(crate) struct Energy {
    spans: Vec<(Tick, Tick)>,
    /// Whether the relaxation is solved, so that it has no more to tell.
    pub is_spent: bool,
}

/// The most overfull span from each release, the worst few first.
fn overfull(workload: &Workload, is_chosen: &[bool]) -> Vec<(Tick, Tick)> {
    let chosen = (0..workload.jobs.len()).filter(|&job| is_chosen[job]);
    let mut jobs: Vec<_> = chosen
        .map(|job| (workload.jobs[job].last + workload.length(job), workload.jobs[job].first, workload.length(job)))
        .collect();
    jobs.sort_unstable();
    let worst_from = |from: Tick| {
        let excess = |work: &mut i128, &(end, _, length): &(Tick, Tick, Tick)| {
            *work += i128::from(length);
            Some((*work - i128::from(end - from) * workload.machines.len() as i128, from, end))
        };
        jobs.iter().filter(|job| job.1 >= from).scan(0, excess).max().filter(|worst| worst.0 > 0)
    };
    let mut spans: Vec<_> = jobs.iter().filter_map(|job| worst_from(job.1)).collect();
    spans.sort_unstable_by(|a, b| b.cmp(a));
    spans.dedup_by_key(|span| span.2);
    spans.into_iter().take(4 + jobs.len() / 20).map(|(_, from, end)| (from, end)).collect()
}

/// The limit of a span, on the `optional` jobs.
fn limit(workload: &Workload, optional: &[usize], (from, end): (Tick, Tick)) -> Constraint {
    // Rounding every length and limit down keeps the limits valid and the numbers small.
    let unit = (workload.horizon / MOST_UNITS).max(1);
    let work = |job: usize| {
        let is_within = workload.jobs[job].first >= from && workload.jobs[job].last + workload.length(job) <= end;
        if is_within { (workload.length(job) / unit) as i64 } else { 0 }
    };
    let taken: i64 = (0..workload.jobs.len()).filter(|&job| workload.jobs[job].required).map(work).sum();
    let terms = (0..).zip(optional).map(|(variable, &job)| (variable, work(job))).filter(|term| term.1 > 0);
    let room = (u128::from(end - from) * workload.machines.len() as u128 / u128::from(unit)) as i64;
    Constraint::at_most(terms.collect(), room - taken)
}

impl Energy {
    /// A bound on the value, never below `reached`, from about this much work.
    pub fn bound(&mut self, workload: &Workload, reached: Value, mut work: u64, watch: &Watch) -> Value {
        let jobs = &workload.jobs;
        let optional: Vec<usize> =
            (0..jobs.len()).filter(|&job| !jobs[job].required && !jobs[job].slots.is_empty()).collect();
        let certain: Value = jobs.iter().filter(|job| job.required).map(|job| job.value).sum();
        let mut best = Value::MAX;
        while work > 0 && !watch.is_over() {
            let variables = optional.iter().map(|&job| Variable { gain: jobs[job].value, most: 1 }).collect();
            let constraints = self.spans.iter().map(|&span| limit(workload, &optional, span)).collect();
            let mut engine =
                Engine::new(Programme { variables, constraints, items: jobs.len() as i64, dives_first: true });
            engine.beat(reached - certain);
            engine.run(work / 2, watch);
            work = work.saturating_sub(engine.work() + (jobs.len() * jobs.len()) as u64);
            best = best.min(certain + engine.bound()).max(reached);
            let Some(values) = engine.take_solution() else { break };
            let mut is_chosen: Vec<bool> = jobs.iter().map(|job| job.required).collect();
            optional.iter().zip(&values).for_each(|(&job, &value)| is_chosen[job] = value == 1);
            let fresh: Vec<_> =
                overfull(workload, &is_chosen).into_iter().filter(|span| !self.spans.contains(span)).collect();
            if fresh.is_empty() {
                self.is_spent = engine.is_finished();
                break;
            }
            self.spans.extend(fresh);
        }
        best
    }
}
