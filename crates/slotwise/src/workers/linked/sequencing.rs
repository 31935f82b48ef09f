//! The least delay where nobody would rather start later, and only one class of machines ties jobs together.
//!
//! On one machine a dynamic programme runs forward in time. Its state is when the machine is free, and which of the
//! jobs that could still start have been dealt with. Two rules keep the states few: the machine never waits while a job
//! of value would fit into the wait, and of two jobs of one length, the one whose window is earlier at both ends goes
//! first.

use super::jobs::{Jobs, LinkedJob, Spot};
use crate::model::links::CostKind;
use crate::model::{Instance, Plan};
use crate::support::limits::Watch;
use crate::{Time, Value};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap, VecDeque};

/// Each step is kept until the end, and takes 24 bytes.
const MOST_STEPS: usize = 1 << 23;
const WORK_PER_STEP: u64 = 100;
const WORK_PER_OPEN_JOB: u64 = 10;

pub(super) fn is_simple(instance: &Instance, jobs: &Jobs) -> bool {
    let is_simple = |job: &LinkedJob| {
        job.quantity() == 1
            && job.target.is_some_and(|target| target <= job.reach.start)
            && job.windows.iter().all(|window| !instance.classes(window).is_empty())
    };
    jobs.goals == [CostKind::Delay]
        && instance.capacity.len() == 1
        && instance.closures.is_none()
        && jobs.bundles.len() == jobs.list.len()
        && jobs.list.iter().all(is_simple)
}

pub(super) fn plan(jobs: &Jobs, starts: impl Iterator<Item = (usize, Time)>) -> Plan {
    let mut spots = vec![None; jobs.list.len()];
    for (job, start) in starts {
        spots[job] = Some(Spot::single(start, 0));
    }
    jobs.plan(&spots)
}

/// For equal lengths on like machines: starting some job whenever one can start makes each start as early as can be.
/// If the most urgent each time meets all deadlines, that is best. Takes O(n log n).
pub(crate) fn in_turn(instance: &Instance, jobs: &Jobs) -> Option<Plan> {
    let is_alike = |job: &LinkedJob| job.length == jobs.usual_length && job.windows.len() == 1 && job.people.is_empty();
    let must_be_placed = jobs.bundles.iter().all(|bundle| bundle.value > 0 || bundle.required);
    if !(is_simple(instance, jobs) && must_be_placed && jobs.list.iter().all(is_alike)) {
        return None;
    }
    let mut unreleased: Vec<usize> = (0..jobs.list.len()).collect();
    unreleased.sort_by_key(|&job| Reverse(jobs.list[job].reach.start));
    let mut free_from = VecDeque::from(vec![Time::MIN; jobs.list.len().min(instance.capacity[0] as usize)]);
    let (mut waiting, mut starts, mut now) = (BinaryHeap::new(), Vec::new(), Time::MIN);
    while starts.len() < jobs.list.len() {
        now = now.max(free_from.pop_front()?);
        if waiting.is_empty() {
            now = now.max(jobs.list[*unreleased.last()?].reach.start);
        }
        let released = std::iter::from_fn(|| unreleased.pop_if(|job| jobs.list[*job].reach.start <= now));
        waiting.extend(released.map(|job| Reverse((jobs.list[job].last_start(), job))));
        let Reverse((_, job)) = waiting.pop().filter(|&Reverse((last_start, _))| last_start >= now)?;
        starts.push((job, now));
        free_from.push_back(now + jobs.usual_length);
    }
    Some(plan(jobs, starts.into_iter()))
}

/// Of a partial schedule. The greater is the better, field by field.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    required: u32,
    value: Value,
    /// The delay, negated.
    punctuality: i64,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Partial {
    merit: Score,
    last_step: Option<u32>,
}

#[derive(Clone, Copy)]
struct Transition {
    job: usize,
    start: Time,
    before: Option<u32>,
}

/// The best plan on one machine, unless that takes more than about this much work.
pub(crate) fn on_one_machine(instance: &Instance, jobs: &Jobs, mut work: u64, watch: &Watch) -> Option<Plan> {
    if !(is_simple(instance, jobs) && instance.capacity == [1]) {
        return None;
    }
    let mut unopened: Vec<usize> = (0..jobs.list.len()).collect();
    unopened.sort_by_key(|&job| Reverse(jobs.list[job].reach.start));
    let mut states = BTreeMap::from([(Time::MIN, FxHashMap::from_iter([(Vec::new(), Partial::default())]))]);
    let (mut open, mut steps, mut best) = (Vec::new(), Vec::<Transition>::new(), Partial::default());
    // For each set of jobs that are dealt with, the best merit with which the machine was free no later.
    let mut seen = FxHashMap::<Vec<usize>, Score>::default();
    while let Some((now, layer)) = states.pop_first().filter(|_| !watch.is_over()) {
        let known = open.len();
        open.retain(|&job: &usize| jobs.list[job].last_start() >= now);
        if open.len() < known {
            seen.clear();
        }
        let mut layer: Vec<_> = layer.into_iter().collect();
        layer.sort_unstable();
        for (done, partial) in layer {
            let merit = partial.merit;
            if merit > best.merit {
                best = partial;
            }
            if seen.get(&done).is_some_and(|&earlier| earlier >= merit) {
                continue;
            }
            for (number, start) in next_jobs(jobs, now, &done, &mut open, &mut unopened) {
                let (job, bundle) = (&jobs.list[number], &jobs.bundles[jobs.list[number].bundle]);
                let is_dealt_with = |&other: &usize| {
                    jobs.list[other].last_start() >= start + job.length
                        && (other == number || done.contains(&other) || goes_first(jobs, other, number))
                };
                let next_done: Vec<usize> = open.iter().copied().filter(is_dealt_with).collect();
                let merit = Score {
                    required: merit.required + u32::from(bundle.required),
                    value: merit.value + bundle.value,
                    punctuality: merit.punctuality - instance.delay(job.target, start),
                };
                let known = states.entry(start + job.length).or_default().entry(next_done).or_default();
                if merit > known.merit || known.last_step.is_none() {
                    *known = Partial { merit, last_step: Some(steps.len() as u32) };
                    steps.push(Transition { job: number, start, before: partial.last_step });
                }
                work = work
                    .checked_sub(WORK_PER_STEP + WORK_PER_OPEN_JOB * open.len() as u64)
                    .filter(|_| steps.len() < MOST_STEPS)?;
            }
            seen.insert(done, merit);
        }
    }
    let chosen =
        std::iter::successors(best.last_step, |&step| steps[step as usize].before).map(|step| steps[step as usize]);
    (!watch.is_over()).then(|| plan(jobs, chosen.map(|step| (step.job, step.start))))
}

/// Whether some best plan that has both starts `first` before `second`.
fn goes_first(jobs: &Jobs, first: usize, second: usize) -> bool {
    let [a, b] = [first, second].map(|job| &jobs.list[job]);
    let is_alike = a.length == b.length && a.windows.len() == 1 && b.windows.len() == 1;
    is_alike && a.reach.start <= b.reach.start && a.reach.end <= b.reach.end && (a.reach != b.reach || first < second)
}

/// The jobs that may come next, with their starts. `open` gains those that had to be looked at.
fn next_jobs(
    jobs: &Jobs,
    now: Time,
    done: &[usize],
    open: &mut Vec<usize>,
    unopened: &mut Vec<usize>,
) -> Vec<(usize, Time)> {
    let (mut next, mut first_end, mut index) = (Vec::new(), Time::MAX, 0);
    loop {
        if index == open.len() {
            let Some(job) = unopened.pop_if(|job| jobs.list[*job].reach.start < first_end) else { break };
            open.push(job);
        }
        let (number, job) = (open[index], &jobs.list[open[index]]);
        index += 1;
        if let Some(window) = job.windows.iter().find(|window| window.last >= now).filter(|_| !done.contains(&number)) {
            let (start, bundle) = (window.first.max(now), &jobs.bundles[job.bundle]);
            next.push((number, start));
            if bundle.value > 0 || bundle.required {
                first_end = first_end.min(start + job.length);
            }
        }
    }
    next.retain(|&(_, start)| start < first_end);
    next
}
