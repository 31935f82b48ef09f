//! Improves a plan by freeing the jobs around one time, and asking a learner for any better way to run them.
//!
//! The others keep their starts, but not their resources. What the learner learns there holds everywhere, so it serves
//! the next question and the proof.

use super::complete::Stated;
use super::jobs::Jobs;
use crate::engine::{Learner, Solver};
use crate::methods::standing::Standing;
use crate::model::Instance;
use crate::support::limits::Watch;
use fastrand::Rng;

/// Each question gets this much work. The number of free jobs grows while that is enough, and shrinks while it is not.
const WORK_PER_QUESTION: u64 = 4_000_000;
const FIRST_FREE_JOBS: usize = 8;

pub(crate) struct Rearranging {
    free_jobs: usize,
    random: Rng,
}

impl Default for Rearranging {
    fn default() -> Self {
        Self::freeing(FIRST_FREE_JOBS)
    }
}

impl Rearranging {
    pub fn freeing(free_jobs: usize) -> Self {
        Self { free_jobs, random: Rng::with_seed(0) }
    }

    pub fn run(
        &mut self,
        stated: &mut Stated<Learner>,
        instance: &Instance,
        jobs: &Jobs,
        standing: &mut Standing,
        mut work: u64,
        watch: &Watch,
    ) {
        while work > 0 && !standing.is_closed() && !stated.solver.is_finished() && !watch.is_over() {
            let held = self.held_starts(stated, jobs, standing);
            let spent = stated.solver.run_near(&held, WORK_PER_QUESTION, watch);
            stated.report(instance, jobs, standing);

            self.free_jobs = if spent < WORK_PER_QUESTION {
                jobs.list.len().min(self.free_jobs + 1)
            } else {
                self.free_jobs.max(2) - 1
            };
            work = work.saturating_sub(spent);
        }
    }

    /// The variables of the starts of all placed jobs but those nearest to a random one. A series is held only whole, so
    /// that it may be left out.
    fn held_starts(&mut self, stated: &Stated<Learner>, jobs: &Jobs, standing: &Standing) -> Vec<u32> {
        let start = |job: usize| standing.plan[jobs.list[job].rows.start].map(|seat| seat.start);
        let centre = self.random.usize(..jobs.list.len());
        let time = start(centre).unwrap_or(jobs.list[centre].reach.start);
        let mut placed: Vec<usize> = (0..jobs.list.len()).filter(|&job| start(job).is_some()).collect();
        placed.sort_by_key(|&job| start(job).map(|start| start.abs_diff(time)));

        let mut is_free = vec![false; jobs.bundles.len()];
        for &job in placed.iter().take(self.free_jobs) {
            is_free[jobs.list[job].bundle] = true;
        }
        let held = placed.into_iter().rev().filter(|&job| !is_free[jobs.list[job].bundle]);
        held.filter_map(|job| stated.key.variable(job, start(job)?)).collect()
    }
}
