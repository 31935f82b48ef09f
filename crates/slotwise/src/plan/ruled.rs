//! The path from a problem with rules, a step, slots or loads to its checked outcome.

use super::goals;
use super::shares::{SHARE_BEFORE_PREFERENCE, SHARE_BEFORE_SIDE_QUESTIONS};
use crate::explain::ruled::{conflicts, reasons, remedies, what_if};
use crate::problem::fit::Problem;
use crate::support::limits::Watch;
use crate::timetable::{self, Best, Brief, Patience, Standing, Task, VALUE};
use crate::{Error, Goal, Method, Options, Outcome, Placement, Preference, Reason, Status, Value, WhatIf, check};

/// The turns that go to staying near a previous plan when no goal asks for that.
const TURNS_TO_STAY_NEAR: u32 = 16;

/// The problem must be valid, and `previous` at its rows' own times. The outcome lacks its moves.
pub(super) fn solve(
    problem: &Problem,
    has_fixed_times: bool,
    options: &Options,
    previous: &[Placement],
    watch: &Watch,
) -> Result<Outcome, Error> {
    let (plain, goals) = (timetable::without_rules(problem), goals_of(problem, options));

    let task = Task { brief: Brief { problem, plain: &plain, goals: &goals, previous }, cost_by: goals::cost };
    let planning = watch.share_if(options.what_if || options.remedies, SHARE_BEFORE_SIDE_QUESTIONS);

    let for_value = Task { brief: Brief { goals: &[], ..task.brief }, ..task };
    let start = [previous.to_vec(), Vec::new()].into_iter().find_map(|plan| for_value.judge(plan).ok());
    let is_nothing_placed = start.as_ref().is_some_and(|start| start.plan.is_empty());
    let value_watch = planning.share_if(!goals.is_empty() || !previous.is_empty(), SHARE_BEFORE_PREFERENCE);
    let mut standing = timetable::lower(
        for_value,
        start.clone().filter(|_| !is_nothing_placed),
        previous,
        Patience::FULL,
        &value_watch,
    )?;
    standing.best = standing.best.or(start);
    if standing.best.is_none() && !standing.is_impossible {
        // With no plan, the goals have no use for their time.
        standing = timetable::lower(for_value, None, &[], Patience::FULL, &planning)?;
    }

    let total: Value = problem.jobs.iter().map(|job| job.value).sum();
    let Standing { best, least, is_impossible, culprits, .. } = standing;
    let mut outcome = Outcome { methods: vec![Method::Search], ..Outcome::new(Status::Stopped) };
    let best = match best {
        Some(best) => Some(with_plan(task, best, total, total - least, &mut outcome, &planning)?),
        None if is_impossible => {
            outcome.status = Status::Impossible;
            (outcome.conflicts, outcome.more_conflicts) = conflicts::find(problem, culprits, &planning.silent())?;
            None
        }
        None => {
            outcome.bound = total;
            None
        }
    };

    if options.what_if {
        let watch = watch.share_if(options.remedies, SHARE_BEFORE_SIDE_QUESTIONS).silent();
        outcome.what_if = match &best {
            Some(best) => what_if::solve(problem, best, outcome.value == outcome.bound, &watch)?,
            None => (0..problem.jobs.len()).map(|row| WhatIf { row, value: None, proved: is_impossible }).collect(),
        };
    }
    if options.remedies && outcome.lacks_rows() {
        outcome.remedies =
            remedies::find(problem, !has_fixed_times, outcome.plan.as_deref().unwrap_or_default(), &watch.silent())?;
    }
    Ok(outcome)
}

/// With any wish, the least penalty comes last unless it is named.
fn goals_of(problem: &Problem, options: &Options) -> Vec<Preference> {
    let mut goals = options.goals();
    let has_wishes = problem.rulebook.rules.iter().any(|rule| rule.weight.is_some());
    goals.extend(Some(Preference::LeastPenalty).filter(|goal| has_wishes && !goals.contains(goal)));
    goals
}

/// Applies the goals to a plan of the best value, and fills in all that the outcome says of it.
fn with_plan(
    task: Task,
    best: Best,
    total: Value,
    bound: Value,
    outcome: &mut Outcome,
    watch: &Watch,
) -> Result<Best, Error> {
    let Brief { problem, plain, goals, previous } = task.brief;
    let (is_value_proved, watch) =
        (total - best.costs[VALUE] == bound, watch.after_value(total - best.costs[VALUE], bound));
    let unasked = Some(Preference::FewestChanges).filter(|goal| !previous.is_empty() && !goals.contains(goal));
    let all_goals: Vec<Preference> = goals.iter().copied().chain(unasked).collect();
    let up_to = |count: usize| Task { brief: Brief { goals: &all_goals[..count], ..task.brief }, ..task };

    let (mut plan, mut bounds) = (best.plan, Vec::new());
    // The best plan may differ from this one in what is not proved. It is still among those that are searched if that is
    // only the step just before.
    let (mut is_best_searched, mut is_last_proved) = (true, is_value_proved);
    for (index, &goal) in all_goals.iter().enumerate() {
        let (task, is_asked) = (up_to(index + 1), index < goals.len());
        let starts = [plan, previous.to_vec()].into_iter().filter_map(|plan| task.judge(plan).ok());
        let start = starts.min_by_key(|start| start.costs).ok_or(Error::TimetableTooLarge)?;
        let standing = if is_asked {
            let watch = watch.share(1.0 / (goals.len() - index) as f64).for_goal(goal, 0);
            timetable::lower(task, Some(start.clone()), &[], Patience::FULL, &watch)?
        } else {
            timetable::lower(task, Some(start.clone()), &[], Patience::turns(TURNS_TO_STAY_NEAR), &watch.silent())?
        };
        let best = standing.best.unwrap_or(start);
        bounds.push(if is_best_searched { standing.least } else { 0 });
        is_best_searched &= is_last_proved;
        is_last_proved = standing.least >= best.costs[task.brief.objective()];
        plan = best.plan;
    }

    let task = up_to(all_goals.len());
    let (best, prospects) = timetable::finished(task, task.judge(plan)?, &watch)?;
    (outcome.value, outcome.bound) = (total - best.costs[VALUE], bound);
    watch.verify_value(outcome.value, bound);
    let mut is_all_proved = outcome.value == bound;
    for ((&preference, bound), &value) in goals.iter().zip(bounds).zip(&best.costs[VALUE + 1..]) {
        if is_all_proved && is_value_proved {
            watch.verify_cost(value.into(), bound.into());
        }
        // A plan that is not best by what comes before may rightly cost less than the best can.
        outcome.goals.push(Goal {
            preference,
            value: value.into(),
            bound: if bound > value { 0 } else { bound.into() },
        });
        is_all_proved &= bound == value;
    }

    outcome.status = if is_all_proved { Status::Optimal } else { Status::Stopped };
    outcome.left_out = reasons::of(problem, plain, &best.plan, &prospects, outcome.value == bound, &watch);
    for left in &mut outcome.left_out {
        left.proved |= outcome.value == bound && left.reason != Reason::NotReached;
    }
    outcome.broken_wishes = check::fit::check_valid(problem, &best.plan)?.broken_wishes;
    outcome.plan = Some(best.plan.clone());
    Ok(best)
}
