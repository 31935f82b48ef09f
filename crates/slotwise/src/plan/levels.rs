//! Seeks the best value, and then lowers one goal after another while it holds the value and the costs before it.

use super::finish;
use crate::goals;
use crate::solve::driver::Effort;
use crate::solve::task::{Prepared, Start, Task, TaskStanding};
use crate::support::limits::Watch;
use crate::workers::tasks::lower;
use crate::{Error, Goal, Method, Options, Outcome, Placement, Preference, Reason, Status, Verdict};
use std::time::Instant;

/// The share of the time that the value gets if there is a goal, or a previous plan to stay near.
const SHARE_BEFORE_GOALS: f64 = 0.7;
/// The rounds that go to staying near a previous plan when no goal asks for that.
const ROUNDS_TO_STAY_NEAR: u32 = 2;
/// The plan is checked so often once the search has stopped. Under thousands of rules that takes a second.
const CHECKS_AFTER_THE_SEARCH: u32 = 3;

pub(super) struct Levels<'a> {
    problem: &'a Prepared<'a>,
    /// Those that the outcome tells of come first.
    goals: Vec<Preference>,
    told: usize,
    previous: &'a [Placement],
    /// What the checker says of the previous plan, if that is still valid.
    of_previous: Option<Verdict>,
}

impl<'a> Levels<'a> {
    /// With any wish, the least penalty comes last unless it is named; and after it, with a previous plan, the fewest
    /// changes.
    pub fn new(problem: &'a Prepared<'a>, options: &Options, previous: &'a [Placement]) -> Self {
        let mut goals = options.goals();
        let has_wishes = problem.request.rulebook().rules.iter().any(|rule| rule.weight.is_some());
        goals.extend(Some(Preference::LeastPenalty).filter(|goal| has_wishes && !goals.contains(goal)));
        let told = goals.len();
        goals.extend(Some(Preference::FewestChanges).filter(|goal| !previous.is_empty() && !goals.contains(goal)));
        let verdict = (!previous.is_empty()).then(|| problem.request.check(previous).ok()).flatten();
        Self { problem, goals, told, previous, of_previous: verdict.filter(|verdict| verdict.violations.is_empty()) }
    }

    fn task(&self, goals: usize) -> Task<'_> {
        Task { problem: self.problem, goals: &self.goals[..goals], previous: self.previous }
    }

    /// What an earlier search has gained is not given up, however little time this one has.
    fn standing(&self, task: Task, plan: Option<Vec<Placement>>) -> TaskStanding {
        let mut standing = task.standing(plan);
        if let Some(verdict) = &self.of_previous {
            standing.by("previous plan").take(task.costs_by(Some(verdict), self.previous), self.previous.to_vec());
        }
        standing
    }

    pub fn best_value(&self, watch: &Watch) -> Result<TaskStanding, Error> {
        let task = self.task(0);
        let start = Start { hint: self.previous, is_proved: true, downgrades: self.goals.is_empty() };
        let search = |watch: &Watch| lower(task, self.standing(task, None), start, Effort::FULL, watch);
        let mut standing = search(&watch.share_if(!self.goals.is_empty(), SHARE_BEFORE_GOALS));
        if !standing.has_plan() && !standing.is_closed() && !standing.notes.is_too_large && !watch.is_over() {
            // With no plan, the goals have no use for their time.
            standing = search(watch);
        }
        let has_nothing = standing.plan.is_empty() || !self.problem.has_only_rules();
        if standing.notes.is_too_large && has_nothing && !standing.is_closed() {
            Err(Error::TimetableTooLarge)
        } else {
            Ok(standing)
        }
    }

    pub fn methods(&self, of_value: &TaskStanding) -> Vec<Method> {
        match &of_value.notes.methods[..] {
            _ if !self.problem.is_plain() => vec![Method::Search],
            [] if of_value.has_plan() => vec![Method::Sweep],
            methods => methods.to_vec(),
        }
    }

    /// Fills in all that the outcome says of the plan, but for its moves.
    pub fn pursue_goals(&self, of_value: TaskStanding, outcome: &mut Outcome, watch: &Watch) -> Result<(), Error> {
        let watch = watch.after_value(of_value.value(), of_value.bound());
        let is_value_proved = of_value.is_closed();
        let open_rows = match &of_value.notes.open_rows {
            _ if is_value_proved => Vec::new(),
            Some(rows) => rows.clone(),
            None => (0..self.problem.request.len()).collect(),
        };
        outcome.bound = of_value.bound();
        let (standing, bounds) = self.lower_in_turn(of_value, &watch)?;

        let task = self.task(self.goals.len());
        let (plan, left_out) = finish::finished(task, standing, &open_rows, self.told == 0, &watch);
        let verdict = self.problem.request.check(&plan)?;
        outcome.value = verdict.accepted()?;
        watch.verify_value(outcome.value, outcome.bound, "the search for the value");

        let mut is_all_proved = outcome.value == outcome.bound;
        for (&preference, bound) in self.goals.iter().zip(bounds) {
            let value = goals::cost(preference, &task.given(), &plan, verdict.penalty);
            if is_all_proved && is_value_proved {
                watch.verify_cost(value, bound, preference.name());
            }
            // A plan that is not best by what comes before may rightly cost less than the best can. The bound is of no
            // use then.
            outcome.goals.push(Goal { preference, value, bound: if bound > value { 0 } else { bound } });
            is_all_proved &= bound == value;
        }
        outcome.status = if is_all_proved { Status::Optimal } else { Status::Stopped };

        // A plan may meet its bound only after the search for the value has stopped, in a later step that finds room.
        outcome.left_out = left_out;
        for left in &mut outcome.left_out {
            left.proved |= outcome.value == outcome.bound && left.reason != Reason::NotReached;
        }
        outcome.broken_wishes = verdict.broken_wishes;
        outcome.plan = Some(plan);
        Ok(())
    }

    /// Returns the last standing, and the bound of each goal that is told of.
    fn lower_in_turn(&self, mut standing: TaskStanding, watch: &Watch) -> Result<(TaskStanding, Vec<i128>), Error> {
        let mut bounds = Vec::new();
        // The best plan may differ from this one in what is not proved. It is still among those that are searched if
        // that is only the level just before.
        let mut is_best_searched = true;
        for (index, &goal) in self.goals.iter().enumerate() {
            let task = self.task(index + 1);
            let start = Start { hint: &[], is_proved: is_best_searched && standing.is_closed(), downgrades: true };
            let had_board = standing.notes.has_had_board;
            let began = Instant::now();
            standing = self.standing(task, Some(standing.plan));
            let watch = watch.keeping_back(CHECKS_AFTER_THE_SEARCH * began.elapsed());
            if !standing.has_plan() {
                return Err(Error::TimetableTooLarge);
            } else if index < self.told {
                let watch = watch.share(1.0 / (self.told - index) as f64).for_goal(goal);
                standing = lower(task, standing, start, Effort::FULL, &watch);
                bounds.push(if is_best_searched { standing.least().into() } else { 0 });
            } else {
                standing = lower(task, standing, start, Effort::rounds(ROUNDS_TO_STAY_NEAR), &watch.silent());
            }
            standing.notes.has_had_board |= had_board;
            is_best_searched = start.is_proved;
        }
        Ok((standing, bounds))
    }
}
