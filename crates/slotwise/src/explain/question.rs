//! Asks the solver about a changed problem. Every plan behind an answer has passed the checker.

use crate::Placement;
use crate::problem::fit::Problem;
use crate::solve::driver::Effort;
use crate::solve::task::{Prepared, Start, Task, TaskStanding};
use crate::support::limits::Watch;
use crate::workers::tasks;
use crate::workers::timetable::finishing;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fit {
    Yes,
    No,
    Unknown,
}

impl Fit {
    pub fn of(standing: &TaskStanding) -> Self {
        match standing.has_plan() {
            true => Self::Yes,
            false if standing.is_impossible => Self::No,
            false => Self::Unknown,
        }
    }
}

/// Seeks the best value, beginning near the `hint`. The problem must be valid.
pub(super) fn best_value(problem: &Problem, hint: &[Placement], effort: Effort, watch: &Watch) -> TaskStanding {
    let problem = Prepared::new(problem, &[]);
    let task = Task::for_value(&problem);
    let mut standing = task.standing(None);
    if !hint.is_empty() {
        standing.take(task.costs_by(task.verdict(hint).as_ref(), hint), hint.to_vec());
    }
    let standing = tasks::lower(task, standing, Start { hint, ..Start::default() }, effort, &watch.silent());
    if problem.is_plain() && standing.has_plan() && standing.plan != hint {
        let violations = task.verdict(&standing.plan).map(|verdict| verdict.violations);
        if violations.as_ref().is_none_or(|violations| !violations.is_empty()) {
            watch.fail(format!("a plan for a changed problem has {violations:?}"));
        }
    }
    standing
}

/// Whether all rows fit but those `beyond_help`.
pub(super) fn all_fit(
    mut problem: Problem,
    beyond_help: &[usize],
    hint: &[Placement],
    rounds: u32,
    watch: &Watch,
) -> Fit {
    for (row, job) in problem.jobs.iter_mut().enumerate() {
        job.value = 0;
        job.required = beyond_help.binary_search(&row).is_err();
    }
    Fit::of(&best_value(&problem, hint, Effort::rounds(rounds), watch))
}

/// The rows that have no place even alone and without rules, with those that need them, in order.
pub(super) fn unplaceable(problem: &Problem, watch: &Watch) -> Vec<usize> {
    let prepared = Prepared::new(problem, &[]);
    let without_place = prepared.model().unplaceable.iter().map(|&(row, _)| row);
    let is_any_divisible = problem.links.iter().any(|links| links.is_divisible);
    let has_grid = problem.rulebook.slots.is_some() || prepared.is_off_step() || is_any_divisible;
    let off_the_grid = has_grid.then(|| finishing::without_start(problem, watch));
    problem.with_their_bundles(without_place.chain(off_the_grid.into_iter().flat_map(FxHashMap::into_keys)).collect())
}
