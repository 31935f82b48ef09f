//! The worker of a part that no rule, slot or load touches. Only in a tight timetable do others join it.

use super::level::{Level, ROUNDS_TO_FIT_ALL, Relaxed, goals_without_wishes};
use crate::solve::driver::Effort;
use crate::solve::task::{Start, Task, TaskStanding};
use crate::solve::worker::{Outlook, Round, Worker};
use crate::support::limits::Watch;

/// Its share beside the searches of a board, while all rows may fit. Its rounds take several times the work that they count.
const SHARE_BESIDE_BOARDS: f64 = 0.3;

pub(crate) struct Plain<'a> {
    relaxed: Relaxed<'a>,
    start: Start<'a>,
    level: Option<Level>,
    /// If there is no other part to wait for it, it does all this at once.
    effort_alone: Option<Effort>,
    rounds: u32,
    /// The work that it has done beyond what it was given.
    debt: u64,
    /// Whether boards wait for it to falter.
    has_boards: bool,
}

impl<'a> Plain<'a> {
    pub fn for_part(task: Task<'a>, start: Start<'a>, effort_alone: Option<Effort>, has_boards: bool) -> Option<Self> {
        task.problem.is_plain().then(|| {
            let relaxed = Relaxed {
                given: task.given(),
                model: task.problem.model(),
                goals: goals_without_wishes(task.goals),
                downgrades: start.downgrades,
                step: task.problem.step_of_all_times,
            };
            Self { relaxed, start, level: None, effort_alone, rounds: 0, debt: 0, has_boards }
        })
    }
}

impl Worker<Task<'_>> for Plain<'_> {
    fn name(&self) -> &'static str {
        "plain search"
    }

    fn share(&self, standing: &TaskStanding) -> f64 {
        if standing.notes.relaxation_leads || standing.least() > 0 { 1.0 } else { SHARE_BESIDE_BOARDS }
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
        let effort = match self.effort_alone {
            Some(effort) if self.has_boards && self.rounds == 0 => Effort { rounds: ROUNDS_TO_FIT_ALL, ..effort },
            Some(effort) => effort,
            None => Effort::rounds(self.rounds + 1),
        };
        self.rounds = effort.rounds;
        let is_last_turn = self.effort_alone.is_some_and(|whole| whole.rounds == effort.rounds);
        let silent = watch.silent();
        let finding = level.run(&self.relaxed, effort, if self.effort_alone.is_some() { watch } else { &silent });
        if self.has_boards && self.rounds == ROUNDS_TO_FIT_ALL && matches!(finding.least, Ok(0)) {
            standing.notes.relaxation_leads = false;
            self.effort_alone = None;
        }

        if let Some(plan) = finding.plan {
            standing.by(finding.plan_by).offer(task, plan);
        }
        match finding.least {
            Ok(least) => standing.by(finding.bound_by).raise(least),
            Err(culprits) => standing.refute(culprits),
        }
        standing.notes.methods = finding.methods;
        // What it has settled is settled in its own plan, and a board may bring another.
        standing.notes.open_rows = standing.notes.relaxation_leads.then_some(finding.open_rows);
        self.debt = finding.work.filter(|_| self.effort_alone.is_none()).unwrap_or(0);
        Outlook::spent_if(finding.work.is_none() || is_last_turn)
    }
}
