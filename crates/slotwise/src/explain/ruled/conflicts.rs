//! Minimal sets of required rows and rules that cannot all hold.
//!
//! Leaving a row out can break a rule. So the rows that are dropped from a set are not gone, but need not be placed.

use super::{attempt, loads};
use crate::explain::excerpt::{self, Fit};
use crate::explain::thinning::Thinning;
use crate::explain::{cause, conflicts};
use crate::model::{Detail, Model};
use crate::problem::fit::Problem;
use crate::problem::request::Request;
use crate::support::limits::Watch;
use crate::timetable::{self, Patience};
use crate::{Cause, Conflict, Error, Group, Measure, Per, Reason, Rule, Span};
use rustc_hash::FxHashSet;
use std::cell::RefCell;
use std::collections::BTreeSet;

/// The list ends here; each takes many searches.
const MOST_CONFLICTS: usize = 20;
/// The turns for each question of the first pass, which drops what is plainly not needed.
const QUICK_TURNS: u32 = 20;
/// The turns for whether the rows that are in no conflict have a further one.
const TURNS_FOR_THE_REST: u32 = 100;

/// A part of a conflict.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Member {
    Row(usize),
    /// A rule and a group in it.
    Rule(usize, usize),
}

/// The conflicts of a problem that is impossible, and whether there may be more. `culprits` are rows that show it by
/// themselves, if any are known.
pub(crate) fn find(problem: &Problem, mut culprits: Vec<usize>, watch: &Watch) -> Result<(Vec<Conflict>, bool), Error> {
    let plain = timetable::without_rules(problem);
    let model = Model::new(&plain, Detail::default());
    let (mut found, mut rest) = (conflicts::alone(&plain, &model), problem.clone());
    for &(row, _) in &model.unplaceable {
        rest.jobs[row].required = false;
    }
    loop {
        if !found.is_empty() {
            let standing =
                attempt::best_value(&rest, &[], Patience { turns: TURNS_FOR_THE_REST, enough: i64::MAX }, watch)?;
            if !standing.is_impossible || found.len() >= MOST_CONFLICTS || watch.is_over() {
                found.sort_by_key(|conflict| (conflict.span, conflict.rows[0]));
                return Ok((found, standing.best.is_none()));
            }
            culprits = standing.culprits;
        }
        let (members, minimal) = thinned(&rest, &culprits, watch)?;
        let conflict = described(problem, &plain, &model, &members, minimal, watch);
        for &row in &conflict.rows {
            rest.jobs[row].required = false;
        }
        found.push(conflict);
    }
}

/// The required rows among `rows`, and the groups that must hold and have any of `rows`.
fn members_around(problem: &Problem, rows: &[usize]) -> Vec<Member> {
    let mut is_near = vec![false; problem.len()];
    for &row in rows {
        is_near[row] = true;
    }
    let required = rows.iter().filter(|&&row| problem.jobs[row].required).map(|&row| Member::Row(row));
    let rules = problem.rulebook.rules.iter().enumerate().filter(|(_, rule)| rule.weight.is_none());
    let groups = rules
        .flat_map(|(number, rule)| rule.groups.iter().enumerate().map(move |(index, group)| (number, index, group)));
    let near = groups.filter(|(.., group)| group.rows.iter().any(|&row| is_near[row]));
    required.chain(near.map(|(number, index, _)| Member::Rule(number, index))).collect()
}

/// Drops rules before rows, so that no rule is blamed where the rows fail by themselves.
fn thinned(problem: &Problem, culprits: &[usize], watch: &Watch) -> Result<(Vec<Member>, bool), Error> {
    let fault = RefCell::new(None);
    let fit = |members: &[Member], turns: u32| {
        let fit = attempt::place_required(&restricted(problem, members), &[], turns, watch);
        fit.map_err(|error| fault.replace(Some(error))).unwrap_or(Fit::Unknown)
    };
    let mut members = members_around(problem, culprits);
    if culprits.is_empty() || fit(&members, QUICK_TURNS) != Fit::No {
        members = members_around(problem, &(0..problem.len()).collect::<Vec<_>>());
    }

    let mut thinning = Thinning::new((0..members.len()).collect());
    let chosen = |indices: &[usize]| indices.iter().map(|&index| members[index]).collect::<Vec<_>>();
    let rules = members.iter().filter(|member| matches!(member, Member::Rule(..))).count();
    for (run, turns) in [(rules.max(1), QUICK_TURNS), (1, u32::MAX)] {
        thinning.pass(run, |kept| fit(&chosen(kept), turns), watch);
    }
    let minimal = thinning.undecided.is_empty();
    let mut members = chosen(&thinning.into_members());
    members.sort_unstable();
    fault.take().map_or(Ok((members, minimal)), Err)
}

fn rows_of(members: &[Member]) -> Vec<usize> {
    members.iter().filter_map(|&member| if let Member::Row(row) = member { Some(row) } else { None }).collect()
}

fn rules_of(members: &[Member]) -> Vec<(usize, usize)> {
    members
        .iter()
        .filter_map(|&member| if let Member::Rule(rule, group) = member { Some((rule, group)) } else { None })
        .collect()
}

/// The problem with these rules alone and these rows required. Of the other rows it has only those that could help.
fn restricted(problem: &Problem, members: &[Member]) -> Problem {
    let (rules, required) = (&problem.rulebook.rules, rows_of(members).into_iter().collect::<BTreeSet<_>>());
    let mut groups = rules_of(members);
    groups.sort_unstable();
    let may_need_more = groups.iter().map(|&(rule, group)| (&rules[rule], &rules[rule].groups[group]));
    let may_need_more = may_need_more.filter(|(rule, group)| !timetable::holds_for_fewer_rows(rule, group));
    let mut rows: BTreeSet<usize> =
        may_need_more.flat_map(|(_, group)| group.rows.iter().copied()).chain(required.iter().copied()).collect();
    let series: FxHashSet<usize> = rows.iter().filter_map(|&row| problem.links_of(row).series).collect();
    rows.extend(
        (0..problem.links.len()).filter(|&row| problem.links[row].series.is_some_and(|own| series.contains(&own))),
    );
    let rows: Vec<usize> = rows.into_iter().collect();

    let narrowed = |group: &Group| group.among(&rows);
    let rule_of = |own: &[(usize, usize)]| {
        let rule = &rules[own[0].0];
        Rule {
            groups: own.iter().map(|&(_, group)| narrowed(&rule.groups[group])).collect(),
            during: rule.during.clone(),
            ..*rule
        }
    };
    // A rule that is dropped lets go of its limits, but the need to fit that it has replaced does not come back.
    let mut restricted = problem.of_rows(&rows);
    for (job, row) in restricted.jobs.iter_mut().zip(&rows) {
        (job.required, job.value) = (required.contains(row), 0);
    }
    restricted.rulebook.rules = groups.chunk_by(|a, b| a.0 == b.0).map(rule_of).collect();
    let waivers = rules
        .iter()
        .filter(|rule| rule.measure == Measure::Spare)
        .flat_map(|rule| &rule.groups)
        .filter(|group| group.least.is_some());
    let waivers: Vec<Group> = waivers.map(narrowed).collect();
    restricted.rulebook.rules.push(Rule { weight: Some(0), ..Rule::new(Measure::Spare, waivers) });
    restricted
}

fn described(
    problem: &Problem,
    plain: &Problem,
    model: &Model,
    members: &[Member],
    minimal: bool,
    watch: &Watch,
) -> Conflict {
    let (rows, rules) = (rows_of(members), rules_of(members));
    let jobs: Vec<usize> = rows.iter().map(|&row| model.rows_of(row).start).collect();
    let classes = model.instance.classes_of(jobs.iter().copied());
    let mut resources: Vec<usize> =
        classes.iter().flat_map(|&class| &model.members[class as usize]).map(|&own| own as usize).collect();
    resources.sort_unstable();
    let has_shared = resources.iter().any(|&resource| problem.stock.resources[resource].shared);
    let has_plain_cause = rules.is_empty() && !has_shared && {
        let (alone, _) = excerpt::of(plain, rows.iter().copied());
        excerpt::fit_all_but(&alone, 0, &[], cause::ROUNDS_WITHOUT_PEOPLE, watch) == Ok(Fit::No)
    };
    if has_plain_cause {
        return cause::describe(plain, model, &jobs, minimal, watch);
    }

    let reach = |&job: &usize| model.instance.reach(job).without(problem.stock.gap);
    let mut span = jobs.iter().map(reach).reduce(Span::hull).unwrap_or(Span { start: 0, end: 0 });
    let is_in_all =
        |person: &usize| rows.len() > 1 && rows.iter().all(|&row| problem.links_of(row).who.contains(person));
    let cause = match (&rows[..], &rules[..]) {
        ([_], []) if !problem.has_loads() => Cause::Unplaceable(Reason::OffStep),
        (&[row], []) => timetable::short_pools(problem, row, watch)
            .map_or(Cause::NoArrangement, |pools| Cause::Unplaceable(loads::without_start(&pools))),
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
        Measure::DaysApart if group.least == Some(1) => (jobs.len() as i128, 1, Per::Day),
        _ => return None,
    };
    let is_whole = per != Per::Plan && rule.during.is_none() && group.resource.is_none() && rulebook.days.is_some();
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
                    periods.insert(rulebook.period_of(per, rulebook.day_of(start)));
                    from = rulebook.midnight(rulebook.day_of(start) + 1) - before;
                }
                (periods.len() as i128 * i128::from(each.max(1)) < needed).then_some(())?;
            }
        }
    }
    Some(Cause::TooFewPeriods { periods: periods.len() })
}
