//! A bound from choosing whole jobs whose work fits into every span of time, if they could be interrupted.
//!
//! Prices let jobs run in fractions; this relaxation does not, so it is the tighter one where wide windows make the
//! problem a knapsack. The engine solves it, and only the spans that its choice overfills are added as limits.

use super::workload::{Tick, Workload};
use crate::Value;
use crate::engine::{Constraint, Programme};
use crate::model::Plan;
use crate::support::limits::Watch;

/// Finding overfull spans takes the square of the number of jobs.
pub(crate) const MOST_JOBS: usize = 1500;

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

impl Energy {
    /// A bound on the value, if the engine gives one. `plan` is the best so far.
    pub fn bound(&mut self, workload: &Workload, plan: &Plan, nodes: u64, watch: &Watch) -> Option<Value> {
        let optional: Vec<usize> = (0..workload.jobs.len())
            .filter(|&job| !workload.jobs[job].required && !workload.jobs[job].slots.is_empty())
            .collect();
        let start: Vec<i32> = optional.iter().map(|&job| plan[workload.jobs[job].row].is_some().into()).collect();
        let certain: Value = workload.jobs.iter().filter(|job| job.required).map(|job| job.value).sum();
        // Rounding every length and limit down keeps the limits valid and the numbers small.
        let unit = (workload.horizon / 100_000).max(1);
        let limit = |&(from, end): &(Tick, Tick)| {
            let work = |job: usize| {
                (workload.jobs[job].first >= from && workload.jobs[job].last + workload.length(job) <= end)
                    .then(|| (workload.length(job) / unit) as i64)
            };
            let taken: i64 = (0..workload.jobs.len()).filter(|&job| workload.jobs[job].required).filter_map(work).sum();
            let terms = optional
                .iter()
                .enumerate()
                .filter_map(|(variable, &job)| Some((variable, work(job).filter(|&work| work > 0)?)));
            Constraint {
                terms: terms.collect(),
                limit: (u128::from(end - from) * workload.machines.len() as u128 / u128::from(unit)) as i64 - taken,
            }
        };
        let mut best = None;
        for _ in 0..12 {
            let variables = optional.iter().map(|&job| (workload.jobs[job].value, 1)).collect();
            let programme = Programme { variables, constraints: self.spans.iter().map(limit).collect() };
            let solved = programme.solve(&start, nodes, watch);
            let Some((values, bound)) = solved.values.zip(solved.bound) else { break };
            best = Some(best.unwrap_or(Value::MAX).min(certain + bound));
            let mut is_chosen: Vec<bool> = workload.jobs.iter().map(|job| job.required).collect();
            optional.iter().zip(&values).for_each(|(&job, &value)| is_chosen[job] = value == 1);
            let fresh: Vec<_> =
                overfull(workload, &is_chosen).into_iter().filter(|span| !self.spans.contains(span)).collect();
            if fresh.is_empty() {
                self.is_spent = bound == programme.objective(&values);
                break;
            }
            self.spans.extend(fresh);
        }
        best
    }
}
