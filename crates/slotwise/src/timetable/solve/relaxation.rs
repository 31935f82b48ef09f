//! Solves the problem without its rules. That bounds the value, and where the rules bite little, its plan keeps them.

use super::worker::{Report, Standing, Worker};
use crate::model::{Detail, Model};
use crate::problem::fit::Problem;
use crate::search::{self, Attempt, Effort};
use crate::support::limits::Watch;

/// About what the first rounds of that search take for each row. Each further round takes as long as all before it.
const FIRST_WORK_PER_ROW: u64 = 40_000;
const FIRST_ROUNDS: u32 = 2;
const FURTHER_ROUNDS: u32 = 2;
/// Beyond this its turns would keep the other core waiting.
const MOST_ROUNDS: u32 = 8;

pub(super) struct Relaxation<'b> {
    plain: &'b Problem,
    rounds: u32,
    /// The work that it has saved up.
    saved: u64,
}

impl<'b> Relaxation<'b> {
    pub fn new(plain: &'b Problem) -> Self {
        Self { plain, rounds: FIRST_ROUNDS, saved: 0 }
    }
}

impl Worker for Relaxation<'_> {
    fn share(&self, _: &Standing) -> f64 {
        0.2
    }

    fn run(&mut self, _: &Standing, work: u64, watch: &Watch) -> Report {
        self.saved += work;
        if self.saved < (FIRST_WORK_PER_ROW * self.plain.jobs.len() as u64) << (self.rounds - FIRST_ROUNDS) {
            return Report::default();
        }
        let (model, effort) = (Model::new(self.plain, Detail::default()), Effort::rounds(self.rounds));
        (self.saved, self.rounds) = (0, self.rounds + FURTHER_ROUNDS);
        let is_spent = self.rounds > MOST_ROUNDS;
        match search::best_plan(&model.instance, None, effort, &watch.silent()) {
            Attempt::Found(answer) => Report {
                plan: Some((model.placements(self.plain, &answer.plan), None)),
                least: self.plain.jobs.iter().map(|job| job.value).sum::<i64>() - answer.bound,
                is_spent: is_spent || answer.proved,
                ..Report::default()
            },
            Attempt::Impossible(_) => Report { is_impossible: true, is_spent: true, ..Report::default() },
            Attempt::Unknown(_) => Report { is_spent, ..Report::default() },
        }
    }
}
