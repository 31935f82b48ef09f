//! The one worker of a part that no rule, slot or load touches.

use super::level::{Level, Relaxed, goals_without_wishes};
use crate::solve::driver::Effort;
use crate::solve::task::{Start, Task, TaskStanding};
use crate::solve::worker::{Outlook, Round, Worker};
use crate::support::limits::Watch;

pub(crate) struct Plain<'a> {
    relaxed: Relaxed<'a>,
    start: Start<'a>,
    level: Option<Level>,
    /// If there is no other part to wait for it, it does all this at once.
    effort_alone: Option<Effort>,
    rounds: u32,
    /// The work that it has done beyond what it was given.
    debt: u64,
}

impl<'a> Plain<'a> {
    pub fn for_part(task: Task<'a>, start: Start<'a>, effort_alone: Option<Effort>) -> Option<Self> {
        task.problem.is_plain().then(|| {
            let relaxed = Relaxed {
                given: task.given(),
                model: task.problem.model(),
                goals: goals_without_wishes(task.goals),
                downgrades: start.downgrades,
                step: task.problem.step_of_all_times,
            };
            Self { relaxed, start, level: None, effort_alone, rounds: 0, debt: 0 }
        })
    }
}

impl Worker<Task<'_>> for Plain<'_> {
    fn name(&self) -> &'static str {
        "plain search"
    }

    fn run(&mut self, task: &Task, standing: &mut TaskStanding, round: Round, watch: &Watch) -> Outlook {
        self.debt = self.debt.saturating_sub(round.work);
        if self.debt > 0 {
            return Outlook::Open;
        } else if self.level.is_none() {
            let first = if standing.has_plan() { &standing.plan } else { self.start.hint };
            self.level = Level::new(&self.relaxed, first, watch);
        }
        let Some(level) = &mut self.level else { return Outlook::Spent };
        self.rounds += 1;
        let finding = match self.effort_alone {
            Some(effort) => level.run(&self.relaxed, effort, watch),
            None => level.run(&self.relaxed, Effort::rounds(self.rounds), &watch.silent()),
        };

        if let Some(plan) = finding.plan {
            standing.by(finding.plan_by).offer(task, plan);
        }
        match finding.least {
            Ok(least) => standing.by(finding.bound_by).raise(least),
            Err(culprits) => standing.refute(culprits),
        }
        standing.notes.methods = finding.methods;
        standing.notes.open_rows = Some(finding.open_rows);
        self.debt = finding.work.unwrap_or(0);
        Outlook::spent_if(finding.work.is_none() || self.effort_alone.is_some())
    }
}
