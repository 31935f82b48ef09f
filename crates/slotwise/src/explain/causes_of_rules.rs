//! The simplest argument for a conflict under rules, slots or loads.

use super::question::{self, Fit};
use super::{cause, excerpt, loads};
use crate::model::Model;
use crate::problem::fit::Problem;
use crate::problem::request::Request;
use crate::support::limits::Watch;
use crate::timetable::board::brief::Brief;
use crate::timetable::terms::term::Origin;
use crate::workers::timetable::finishing::without_start;
use crate::{Cause, Conflict, Measure, Per, Span};
use std::collections::BTreeSet;

/// `model` is that of the plain problem.
pub(super) fn describe(
    &Brief { problem, plain, .. }: &Brief,
    model: &Model,
    rows: Vec<usize>,
    rules: Vec<Origin>,
    minimal: bool,
    watch: &Watch,
) -> Conflict {
    let jobs: Vec<usize> = rows.iter().map(|&row| model.rows_of(row).start).collect();
    let classes = model.instance.classes_of(jobs.iter().copied());
    let mut resources: Vec<usize> =
        classes.iter().flat_map(|&class| &model.members[class as usize]).map(|&own| own as usize).collect();
    resources.sort_unstable();
    let has_shared = resources.iter().any(|&resource| problem.stock.resources[resource].shared);
    let has_plain_cause = rules.is_empty() && !has_shared && {
        let (alone, _) = excerpt::of(plain, rows.iter().copied());
        question::all_fit(alone, &[], &[], cause::ROUNDS_WITHOUT_PEOPLE, watch) == Fit::No
    };
    if has_plain_cause {
        return cause::describe(plain, model, &jobs, minimal, watch);
    }

    let reach = |&job: &usize| model.instance.reach(job).without(problem.stock.gap);
    let mut span = jobs.iter().map(reach).reduce(Span::hull).unwrap_or(Span { start: 0, end: 0 });
    let is_in_all =
        |person: &usize| rows.len() > 1 && rows.iter().all(|&row| problem.links_of(row).who.contains(person));
    let cause = match (&rows[..], &rules[..]) {
        (&[row], []) => without_start(&problem.of_rows(&[row]), watch)
            .remove(&0)
            .map_or(Cause::NoArrangement, |pools| Cause::Unplaceable(loads::without_start(problem, row, &pools))),
        (_, []) if problem.has_loads() => {
            loads::too_much(problem, plain, &rows, &resources).map_or(Cause::NoArrangement, |(when, cause)| {
                span = when;
                cause
            })
        }
        (_, &[(rule, group)]) => too_few_periods(problem, model, &jobs, rule, group).unwrap_or(Cause::NoArrangement),
        _ => Cause::NoArrangement,
    };
    Conflict {
        span,
        resources,
        people: rows
            .first()
            .into_iter()
            .flat_map(|&row| problem.links_of(row).who.iter().copied())
            .filter(is_in_all)
            .collect(),
        rows,
        rules,
        minimal,
        cause,
    }
}

/// The argument that the rows need more than a most allows in all the days or weeks that they could start in.
fn too_few_periods(problem: &Problem, model: &Model, jobs: &[usize], rule: usize, group: usize) -> Option<Cause> {
    let (rulebook, instance) = (&problem.rulebook, &model.instance);
    let (rule, group) = (&rulebook.rules[rule], &rulebook.rules[rule].groups[group]);
    let rows = || jobs.iter().map(|&job| model.origin[job] as usize);
    let (needed, each, per) = match rule.measure {
        Measure::Rows => (jobs.len() as i128, group.most?, rule.per),
        Measure::Time if rule.is_in_slots => {
            (rows().map(|row| problem.jobs[row].slots as i128).sum(), group.most?, rule.per)
        }
        Measure::Time => (rows().map(|row| i128::from(problem.jobs[row].duration)).sum(), group.most?, rule.per),
        Measure::DaysApart if group.least == Some(1) && matches!(rule.per, Per::Plan | Per::Day | Per::Week) => {
            (jobs.len() as i128, 1, Per::Day)
        }
        _ => return None,
    };
    let counts_all = rule.during.is_none() && rule.of.is_none() && group.kept_to().is_empty();
    let is_whole = matches!(per, Per::Day | Per::Week) && counts_all && rulebook.days.is_some() && !jobs.is_empty();
    rows().all(|row| is_whole && group.rows.binary_search(&row).is_ok()).then_some(())?;

    let mut periods = BTreeSet::new();
    for (job, row) in jobs.iter().copied().zip(rows()) {
        let before = problem.jobs[row].before;
        for (class, window) in instance.choices(job) {
            let mut from = window.first;
            while let Some(open) = instance.first_start(job, window, class, from, window.last) {
                let start = match &rulebook.slots {
                    Some(slots) => slots.next_start(rulebook.days.as_ref(), open + before),
                    None => rulebook.next_step(open + before),
                };
                let Some(start) = start else { break };
                from = start - before;
                if start == open + before {
                    periods.insert(rulebook.day_or_week(per, rulebook.day_of(start)));
                    from = rulebook.midnight(rulebook.day_of(start) + 1) - before;
                }
                (periods.len() as i128 * i128::from(each.max(1)) < needed).then_some(())?;
            }
        }
    }
    Some(Cause::TooFewPeriods { periods: periods.len() })
}
