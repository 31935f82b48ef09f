//! A bound from the groups whose rows must be far apart.
//!
//! Such rows are jobs on one machine, each followed by the least distance. The plain search solves that whatever the
//! number of starts, where a programme would need a limit for each. The losses of groups add up if they share no row.

use crate::model::{Detail, Model};
use crate::problem::fit::{Job, Problem, Window};
use crate::problem::request::Request;
use crate::solve::driver::Effort;
use crate::solve::search::{Attempt, Trouble, work_of};
use crate::solve::task::{Task, TaskStanding};
use crate::solve::worker::{Outlook, Round, Worker};
use crate::support::limits::Watch;
use crate::{Group, Measure, Per, Stock};

/// It is of use at once or hardly ever, so it gets little time, and no more passes than this.
const SHARE: f64 = 0.2;
const MOST_PASSES: u32 = 6;

pub(super) struct OneMachine<'a> {
    problem: &'a Problem,
    groups: Vec<&'a Group>,
    passes: u32,
    /// The work that it has done beyond what it was given.
    debt: u64,
}

impl<'a> OneMachine<'a> {
    /// It bounds the value.
    pub fn new(problem: &'a Problem) -> Option<Self> {
        let rules = problem.rulebook.rules.iter().filter(|rule| {
            let is_always = rule.weight.is_none() && rule.per == Per::Plan && rule.during.is_none();
            rule.measure == Measure::Apart && is_always && problem.rulebook.slots.is_none()
        });
        let spaces_all = |group: &&Group| group.least.is_some() && group.resource.is_none() && group.rows.len() > 1;
        let groups: Vec<&Group> = rules.flat_map(|rule| &rule.groups).filter(spaces_all).collect();
        (!groups.is_empty()).then_some(Self { problem, groups, passes: 0, debt: 0 })
    }

    /// `None` if a time would overflow.
    fn machine(&self, group: &Group) -> Option<Problem> {
        let job = |&row: &usize| {
            let job = &self.problem.jobs[row];
            let windows = job.windows.iter().map(|window| Window { needs: None, ..*window }).collect();
            Job { windows, before: 0, after: group.least.unwrap_or(0), ..job.clone() }
        };
        Some(Problem::new(group.rows.iter().map(job).collect(), Stock::like(1)))
            .filter(|machine| machine.validate().is_ok())
    }
}

impl Worker<Task<'_>> for OneMachine<'_> {
    fn name(&self) -> &'static str {
        "one machine"
    }

    fn share(&self, _: &TaskStanding) -> f64 {
        SHARE
    }

    fn run(&mut self, _: &Task, standing: &mut TaskStanding, round: Round, watch: &Watch) -> Outlook {
        self.debt = self.debt.saturating_sub(round.work);
        if self.debt > 0 {
            return Outlook::Open;
        }
        self.passes += 1;
        let mut is_counted = vec![false; self.problem.len()];
        let mut loss = 0;
        for group in self.groups.iter().take_while(|_| !watch.is_over()) {
            let is_missing = |row: &usize| standing.plan.binary_search_by_key(row, |placed| placed.row).is_err();
            let may_add = group.rows.iter().any(is_missing) && group.rows.iter().all(|&row| !is_counted[row]);
            let Some(machine) = may_add.then(|| self.machine(group)).flatten() else { continue };
            let instance = Model::new(&machine, Detail::default()).instance;
            self.debt += work_of(self.passes, instance.len());
            match round.toolbox.best_plan(&instance, None, Effort::rounds(self.passes), &watch.silent()) {
                Attempt::Found(answer) if answer.totals.bound < instance.total_value() => {
                    loss += instance.total_value() - answer.totals.bound;
                    for &row in group.rows.iter() {
                        is_counted[row] = true;
                    }
                }
                Attempt::Impossible(_) => {
                    standing.refute(Trouble { rows: group.rows.to_vec(), span: None });
                    return Outlook::Spent;
                }
                _ => {}
            }
        }
        standing.raise(loss);
        Outlook::spent_if(self.passes >= MOST_PASSES)
    }
}
