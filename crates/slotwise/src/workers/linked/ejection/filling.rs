//! A first plan: every bundle in turn takes the first room that it finds, and ejects nothing.

use super::episodes::Ejection;
use crate::Time;
use crate::model::{Instance, Plan};
use crate::support::limits::Watch;
use crate::workers::linked::jobs::Jobs;
use crate::workers::linked::occupancy::Occupancy;
use crate::workers::linked::spots::SpotFinder;
use std::cmp::Reverse;

/// A job looks for room in this many views from its earliest start. After this many jobs in a row have found none
/// there, only one in so many still looks.
const VIEWS_FOR_ROOM: usize = 4;
const MISSES_TO_SKIP: usize = 16;
/// Even with no time left, a first plan is worth some tenths of a second.
const WORK_FOR_FIRST_PLAN: u64 = 1 << 29;

impl Ejection<'_> {
    /// Places each bundle that has room as things stand: the required first, and then those that must end soonest.
    pub fn fill(&mut self, watch: &Watch) {
        let (jobs, mut order) = (self.jobs(), self.left_out());
        order.sort_by_key(|&bundle| {
            let (own, first) = (&jobs.bundles[bundle], &jobs.list[jobs.bundles[bundle].jobs[0]]);
            let freedom = (jobs.classes(first).len(), Reverse(first.people.len()));
            (
                Reverse(own.required),
                Reverse(own.jobs.len().ilog2()),
                first.reach.end,
                freedom,
                first.group,
                Reverse(own.value),
            )
        });
        // Jobs with long windows would each look in vain through the time that is full, so they share a frontier.
        let (mut frontier, mut misses) = (Time::MIN, 0);
        for (number, bundle) in order.into_iter().enumerate() {
            if self.is_over(u64::MAX, watch) {
                break;
            }
            let job = &jobs.list[jobs.bundles[bundle].jobs[0]];
            let view = SpotFinder::view_length(&self.occupancy, job);
            let is_long = job.last_start().abs_diff(job.reach.start) / VIEWS_FOR_ROOM as u64 > view as u64;
            let looks_early = !is_long || misses < MISSES_TO_SKIP || number % MISSES_TO_SKIP == 0;
            let mut in_turn = std::iter::successors(Some(job.reach.start), |&from| {
                let next = from.saturating_add(view);
                job.windows.iter().find(|window| window.last > next).map(|window| window.first.max(next))
            })
            .take(VIEWS_FOR_ROOM);
            if looks_early && in_turn.any(|from| self.insert(bundle, Some(from), false)) {
                misses = 0;
            } else if is_long {
                (frontier, misses) = (frontier.max(job.reach.start), misses + 1);
                if !self.insert(bundle, Some(frontier), false) {
                    frontier = frontier.saturating_add(view / 4).min(self.occupancy.last_end);
                    let later = [frontier.saturating_add(view), self.occupancy.last_end, job.reach.start];
                    later.into_iter().any(|from| self.insert(bundle, Some(from), false));
                }
            }
        }
        self.next_check = 0;
        self.keep();
    }
}

/// As much of `start` as is valid, with every other bundle that then has room.
pub(crate) fn filled(instance: &Instance, jobs: &Jobs, start: &Plan, watch: &Watch) -> Plan {
    let mut search = Ejection::new(Occupancy::trimmed(instance, jobs, start), false, 0);
    if start.iter().all(Option::is_none) {
        search.next_check = WORK_FOR_FIRST_PLAN;
    }
    search.fill(watch);
    search.plan()
}
