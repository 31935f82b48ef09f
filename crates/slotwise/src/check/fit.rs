//! Checks a schedule against the rules. It shares no logic with the solvers.

use super::Suitability;
use crate::problem::fit::Problem;
use crate::problem::request::Request;
use crate::{Error, Placement, Span, Verdict, Violation};

/// Lists every rule that `plan` breaks, and its value. Takes O(n) for a bounded number of windows for each job.
///
/// # Errors
///
/// Fails if the problem itself is invalid, or a placement names a row or machine that does not exist.
pub fn check(problem: &Problem, plan: &[Placement]) -> Result<Verdict, Error> {
    super::whole(problem, plan, check_valid)
}

pub(crate) fn check_valid(problem: &Problem, plan: &[Placement]) -> Result<Verdict, Error> {
    let Problem { jobs, stock, rulebook, .. } = problem;
    let (whole_plan, plan) = (plan, &*super::units(stock, plan)?);
    let takes_one = |row: usize| problem.takes_one(row);
    let mut violations =
        super::roll_call(plan, jobs.len(), stock.resources.len(), |row| jobs[row].required, takes_one)?;
    let (mut suitability, mut windows) = (Suitability::new(problem), Vec::new());
    let of_row = super::RowPlaces::new(problem, whole_plan);
    let sitting = |placed: &Placement| rulebook.sitting(placed.start, jobs[placed.row].length(), placed.resource);
    for placed @ &Placement { row, resource, start } in plan {
        windows.clear();
        let held = Span { start, end: problem.held_until(placed) };
        let suitable = jobs[row].windows.iter().filter(|window| suitability.allows(row, window.needs, resource, held));
        windows.extend(suitable.map(|window| (window.earliest, window.deadline)));
        windows.sort_unstable();
        let covered_until = windows
            .iter()
            .fold(start, |until, &(earliest, deadline)| if earliest <= until { until.max(deadline) } else { until });
        if windows.is_empty() {
            violations.push(Violation::Unsuitable { row, resource });
        } else if covered_until.abs_diff(start) < (jobs[row].duration as u64).max(problem.end(placed).abs_diff(start))
            || jobs[row].pinned_start.is_some_and(|pinned| pinned != start)
        {
            violations.push(Violation::WrongTime { row });
        } else if rulebook.next_step(start) != Some(start)
            || problem.extent(placed).is_none()
            || (of_row.own(placed).resource != resource && sitting(&of_row.own(placed)) != sitting(placed))
        {
            violations.push(Violation::OffStep { row });
        }
    }
    violations.extend(super::holding(problem, whole_plan, |placed @ &Placement { row, start, .. }| {
        let held_until = problem.held_until(&of_row.own(placed));
        [start.saturating_sub(jobs[row].before), held_until.saturating_add(jobs[row].after)]
    })?);
    violations.extend(super::links::violations(problem, plan));
    Ok(super::rules::judged(problem, whole_plan, Verdict::new(super::value(problem, plan), violations)))
}
