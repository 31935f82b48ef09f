//! Chooses whole jobs whose work fits into every span of time, and then tries to schedule that choice.
//!
//! Prices let jobs run in fractions; this relaxation does not, so it is the tighter one where wide windows make the
//! problem a knapsack. The engine solves it, and only the spans that its choice overfills are added as limits. On one
//! machine, a choice that overfills none goes to Carlier's method: either it fits, and is the best plan, or some of its
//! jobs do not fit together, which is another limit.

use super::workload::{Tick, Workload};
use super::{carlier, dispatching};
use crate::model::{Instance, Seat};
use crate::solve::standing::Standing;
use crate::support::limits::Watch;
use crate::{Time, Value};
use slotwise_engine::{Branching, Constraint, Programme, Solver, Term, Variable};

/// Finding overfull spans takes the square of the number of jobs.
pub(crate) const MOST_JOBS: usize = 1500;
/// Counting jobs in part takes the cube.
const MOST_JOBS_FOR_PARTS: usize = 300;
/// Lengths are counted in at most this many parts of the horizon.
const MOST_UNITS: u64 = 100_000;
/// The engine is asked for a new solution after this much work.
const WORK_AT_A_TIME: u64 = 1 << 20;
/// The nodes in which Carlier's method must decide, and the work of one for each job.
const NODES: u64 = 300;
const WORK_PER_JOB: u64 = 1000;

#[derive(Default)]
pub(crate) struct Knapsack {
    /// The jobs that need not be placed. They are the variables.
    optional: Vec<usize>,
    limits: Vec<Constraint>,
    /// The search under the present limits.
    engine: Option<Branching>,
    /// The value of the best choice that broke no limit and could not be scheduled.
    undecided: Value,
    /// Whether the relaxation is solved, so that it has no more to tell.
    pub is_spent: bool,
}

/// The most overfull span from each release, the worst few first.
fn overfull(workload: &Workload, chosen: &[usize]) -> Vec<(Tick, Tick)> {
    let reach =
        |&job: &usize| (workload.jobs[job].last + workload.length(job), workload.jobs[job].first, workload.length(job));
    let mut jobs: Vec<_> = chosen.iter().map(reach).collect();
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

/// What lies within the span of a job wherever it starts.
#[inline]
fn work_within(workload: &Workload, job: usize, (from, end): (Tick, Tick)) -> Tick {
    let (own, length) = (&workload.jobs[job], workload.length(job));
    length.min(end - from).min((own.first + length).saturating_sub(from)).min(end.saturating_sub(own.last))
}

/// The same, counting the jobs that lie in a span only in part.
fn overfull_with_parts(workload: &Workload, chosen: &[usize]) -> Vec<(Tick, Tick)> {
    const MOST_SPANS: usize = 4;
    let ends = chosen.iter().map(|&job| workload.jobs[job].last + workload.length(job));
    let excess = |span: (Tick, Tick)| {
        let work: u128 = chosen.iter().map(|&job| u128::from(work_within(workload, job, span))).sum();
        work.checked_sub(u128::from(span.1 - span.0) * workload.machines.len() as u128 + 1).map(|excess| (excess, span))
    };
    let worst_from = |from: Tick| ends.clone().filter(|&end| from < end).filter_map(|end| excess((from, end))).max();
    let mut spans: Vec<_> = chosen.iter().filter_map(|&job| worst_from(workload.jobs[job].first)).collect();
    spans.sort_unstable_by(|a, b| b.cmp(a));
    spans.into_iter().take(MOST_SPANS).map(|(_, span)| span).collect()
}

impl Knapsack {
    /// Improves the bound and perhaps the plan, with about this much work.
    pub fn run(
        &mut self,
        workload: &Workload,
        instance: &Instance,
        standing: &mut Standing,
        mut work: u64,
        watch: &Watch,
    ) {
        let jobs = &workload.jobs;
        self.optional = (0..jobs.len()).filter(|&job| !jobs[job].required && !jobs[job].slots.is_empty()).collect();
        let certain: Value = jobs.iter().filter(|job| job.required).map(|job| job.value).sum();
        while work > 0 && !self.is_spent && !standing.is_closed() && !watch.is_over() {
            let engine = self.engine.get_or_insert_with(|| {
                let variables = self.optional.iter().map(|&job| Variable { gain: jobs[job].value, most: 1 }).collect();
                Branching::new(Programme {
                    variables,
                    constraints: self.limits.clone(),
                    items: jobs.len() as i64,
                    dives_first: true,
                    ..Programme::default()
                })
            });
            let before = engine.work();
            engine.beat(standing.value().max(self.undecided) - certain);
            engine.run(WORK_AT_A_TIME, watch);
            work = work.saturating_sub(engine.work() - before + 1);
            standing.by("knapsack").limit_value(certain + engine.bound());
            let Some(values) = engine.take_solution() else {
                self.is_spent = engine.is_finished();
                continue;
            };
            let taken = self.optional.iter().zip(values).filter(|&(_, value)| value == 1).map(|(&job, _)| job);
            let chosen: Vec<usize> = (0..jobs.len()).filter(|&job| jobs[job].required).chain(taken).collect();
            let known = self.limits.len();
            work = work.saturating_sub(self.try_choice(workload, instance, standing, &chosen, watch));
            if self.limits.len() > known {
                self.engine = None;
            } else {
                self.undecided = self.undecided.max(chosen.iter().map(|&job| jobs[job].value).sum());
            }
        }
    }

    /// Adds the limits that the choice breaks, or else offers what comes of scheduling it. Returns the work done.
    fn try_choice(
        &mut self,
        workload: &Workload,
        instance: &Instance,
        standing: &mut Standing,
        chosen: &[usize],
        watch: &Watch,
    ) -> u64 {
        let known = self.limits.len();
        let (mut spans, mut work) = (overfull(workload, chosen), 4 * (chosen.len() as u64).pow(2));
        if spans.is_empty() && chosen.len() <= MOST_JOBS_FOR_PARTS {
            spans = overfull_with_parts(workload, chosen);
            work += (chosen.len() as u64).pow(3);
        }
        for span in spans {
            let limit = self.limit(workload, span);
            let is_new = self.limits.iter().all(|other| (other.limit, &other.terms) != (limit.limit, &limit.terms));
            self.limits.extend(is_new.then_some(limit));
        }
        if self.limits.len() > known || instance.closures.is_some() {
            return work;
        }
        let rows: Vec<usize> = chosen.iter().map(|&job| workload.jobs[job].row).collect();
        let mut is_chosen = vec![false; instance.len()];
        for &row in rows.iter() {
            is_chosen[row] = true;
        }
        standing.offer(instance, dispatching::solve(instance, &is_chosen));
        if instance.capacity != [1] || instance.windows.len() != instance.len() {
            return work;
        }
        let mut schedule = |rows: &[usize]| -> Option<Option<Vec<Time>>> {
            work += WORK_PER_JOB * rows.len() as u64;
            carlier::solve(rows.iter().map(|&row| (instance.reach(row), instance.rows[row].length)), NODES, watch)
                .map(Result::ok)
        };
        match schedule(&rows) {
            Some(Some(starts)) => {
                let mut plan = vec![None; instance.len()];
                for (&row, start) in rows.iter().zip(starts) {
                    plan[row] = Some(Seat { class: 0, start });
                }
                standing.offer(instance, plan);
            }
            Some(None) => {
                // The fewer jobs a limit names, the more choices it rules out. Short ones are the likeliest to be
                // spared.
                let mut core = rows.clone();
                core.sort_by_key(|&row| instance.rows[row].length);
                for row in core.clone() {
                    let rest: Vec<usize> = core.iter().copied().filter(|&other| other != row).collect();
                    if schedule(&rest) == Some(None) {
                        core = rest;
                    }
                }
                let terms: Vec<Term> = (0..)
                    .zip(&self.optional)
                    .filter(|(_, job)| core.contains(&workload.jobs[**job].row))
                    .map(|(variable, _)| Term::new(variable, 1))
                    .collect();
                self.limits.push(Constraint::at_most(terms.clone(), terms.len() as i64 - 1));
            }
            None => {}
        }
        work
    }

    fn limit(&self, workload: &Workload, (from, end): (Tick, Tick)) -> Constraint {
        // Rounding every length and limit down keeps the limits valid and the numbers small.
        let unit = (workload.horizon / MOST_UNITS).max(1);
        let work = |job: usize| (work_within(workload, job, (from, end)) / unit) as i64;
        let taken: i64 = (0..workload.jobs.len()).filter(|&job| workload.jobs[job].required).map(work).sum();
        let terms = (0..)
            .zip(&self.optional)
            .map(|(variable, &job)| Term::new(variable, work(job)))
            .filter(|term| term.factor > 0);
        let room = (u128::from(end - from) * workload.machines.len() as u128 / u128::from(unit)) as i64;
        Constraint::at_most(terms.collect(), room - taken)
    }
}
