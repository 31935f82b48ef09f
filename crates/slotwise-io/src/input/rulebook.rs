//! Gives the problem its rulebook: the days, the step and the slots, and then the rules.

use super::read::conventions::Surveyed;
use super::read::periods::ByOwner;
use super::read::slots::Slots;
use super::rules::measures::Quantity;
use super::rules::stated::Stated;
use super::rules::{implied, table};
use super::scale::TimeKind;
use super::{Habits, Input, Problem, planned_days};
use crate::Error;
use crate::cells::duration::DAY;
use crate::notes::Notes;
use slotwise::{Days, Rule, Rulebook, Time, Times, fit};
use std::collections::BTreeMap;

/// The first day of 1970 was a Thursday.
const FIRST_MONDAY: i64 = 4;

/// A plan is read against the slots, so they come before it.
pub(super) fn set_starts(input: &mut Input, step: Option<Time>) {
    if step.is_some() || input.slots.is_some() {
        let (days, slots) = (days(input), input.slots.as_ref().map(Slots::times));
        // Slots that every resource offers are quicker to plan with, and can be counted.
        let own = Some(slots_of_resources(input)).filter(|own| own.iter().any(|own| Some(own) != slots.as_ref()));
        if let Some(rulebook) = rulebook_mut(input) {
            (rulebook.days, rulebook.step, rulebook.slots, rulebook.slots_of_resources) =
                (days, step, slots, own.unwrap_or_default());
        }
    }
}

fn slots_of_resources(input: &Input) -> Vec<Times> {
    input.slots.as_ref().zip(input.stock()).map_or(Vec::new(), |(slots, stock)| slots.times_of_resources(stock))
}

/// `habits` are those of the main table, and `reluctant` are the answers such as "if need be" among the open times.
pub(super) fn add_rules(
    input: &mut Input,
    files: &[Surveyed],
    habits: Habits,
    reluctant: BTreeMap<u32, ByOwner>,
    notes: &mut Notes,
) -> Result<(), Error> {
    let step = input.rulebook().and_then(|rulebook| rulebook.step);
    let table::Read { mut rules, named_columns, periods } = table::read(files, input, step, notes)?;
    let preferred = implied::preferred_times(input, habits, notes)?;
    rules.extend(implied::follows(input)?);
    rules.extend(preferred.rules);
    rules.extend(implied::reluctance(input, reluctant));
    for (kind, column) in named_columns.into_iter().chain(preferred.named_columns) {
        let mut tables = [&mut input.table].into_iter().chain(&mut input.other_tables);
        if let Some(table) = tables.find(|table| table.columns.kind == kind).filter(|own| !own.ruled.contains(&column))
        {
            table.ruled.push(column);
            notes.read_as(kind.noun(), column, "rules");
        }
    }
    if rules.is_empty() {
        return Ok(());
    }

    let (days, usual_step) = (days(input), usual_step(input, &rules));
    let (mut rules, stated): (Vec<Rule>, _) = rules.into_iter().unzip();
    let planned_days =
        days.as_ref().map(|days| planned_days::of(input, days, &mut rules)).transpose()?.unwrap_or_default();
    let differ_by_resource = periods.iter().flatten().any(|period| !period.resources.is_empty());
    let own_slots = differ_by_resource.then(|| slots_of_resources(input));
    input.rules = stated;
    if let Some(rulebook) = rulebook_mut(input) {
        (rulebook.days, rulebook.rules, rulebook.step) = (days, rules, step.or(usual_step));
        (rulebook.periods, rulebook.planned_days) = (periods, planned_days);
        if let Some(own) = own_slots {
            rulebook.slots_of_resources = own;
        }
    }
    Ok(())
}

fn rulebook_mut(input: &mut Input) -> Option<&mut Rulebook> {
    match &mut input.problem {
        Problem::Assign(problem) => Some(&mut problem.rulebook),
        Problem::Fit(problem) => Some(&mut problem.rulebook),
        Problem::Split(_) => None,
    }
}

fn days(input: &Input) -> Option<Days> {
    let scale = Some(&input.scale).filter(|scale| scale.kind != TimeKind::Number)?;
    let mut days = Days::new(DAY * scale.per_second());
    days.monday = if scale.kind == TimeKind::Dated { FIRST_MONDAY } else { 0 };
    days.clock_changes = scale.clock_changes(input.horizon.start);
    Some(days)
}

/// Nobody wants a rule kept by a start at 9:00:01. So jobs start on whole days or minutes, if all their own times do.
/// In a trade they start on quarters of an hour or on five minutes, if the limits of its rules are such too.
fn usual_step(input: &Input, rules: &[(Rule, Stated)]) -> Option<Time> {
    let (Problem::Fit(problem), None) = (&input.problem, &input.slots) else { return None };
    let (scale, stock) = (Some(&input.scale).filter(|scale| scale.kind != TimeKind::Number)?, &problem.stock);
    let keeps_to = |step: Time, is_on_step: &dyn Fn(Time) -> bool| {
        let job_keeps = |(item, job): (usize, &fit::Job)| {
            let starts = job.windows.iter().map(|window| window.earliest).filter(|_| !input.is_cut_by_now(item));
            [job.duration, job.before, job.after].iter().all(|length| length % step == 0)
                && starts.chain(job.pinned_start).all(is_on_step)
        };
        let busy = stock
            .people
            .iter()
            .flat_map(|person| &person.busy)
            .chain(stock.closures.iter().map(|closure| &closure.span));
        let mut reopenings =
            busy.map(|span| span.end).filter(|&end| end < input.horizon.end && end > input.horizon.start);
        (stock.gap % step == 0 && problem.jobs.iter().enumerate().all(job_keeps) && reopenings.all(is_on_step))
            .then_some(step)
    };
    let minute = 60 * scale.per_second();
    let of_days = keeps_to(DAY * scale.per_second(), &|time| scale.is_midnight(time))
        .filter(|_| input.has_dates_only && stock.repeating.is_none());
    let all_else_keeps_to = |step: &Time| {
        let on_times = rules.iter().filter(|(_, stated)| stated.known.quantity == Quantity::Time);
        let limits = on_times.flat_map(|(rule, _)| &rule.groups).flat_map(|group| [group.least, group.most]).flatten();
        let of_people = stock.people.iter().flat_map(|person| &person.repeating);
        let of_stock = stock.repeating.iter().flat_map(|own| &own.closures).map(|closure| &closure.span);
        let current_starts = input.plan.iter().flat_map(|plan| &plan.placements).map(|placed| placed.start);
        let has_own_times = rules.iter().any(|(_, stated)| !stated.during.is_empty());
        !has_own_times
            && limits
                .chain(of_people.chain(of_stock).map(|span| span.end))
                .chain(current_starts)
                .all(|time| time % step == 0)
    };
    let round_steps = [15 * minute, 5 * minute].into_iter().filter(|_| input.trade.is_some()).filter(all_else_keeps_to);
    let of_trade = || round_steps.into_iter().find_map(|step| keeps_to(step, &|time| time % step == 0));
    of_days.or_else(of_trade).or_else(|| keeps_to(minute, &|time| time % minute == 0))
}
