//! Adds to a random problem groups of people, blocks, divisible rows, members of several pools, slots of single
//! resources, named periods, and the rules that speak of those.
//!
//! The tests of the public interface use these too.

#![allow(clippy::needless_for_each, reason = "each is one short step of a draw")]

use fastrand::Rng;
use slotwise::fit::{self, Problem};
use slotwise::{Measure, Of, Per, Period, Person, Rule, Span, Times};

const MEASURES: [Measure; 11] = [
    Measure::Different,
    Measure::Changes,
    Measure::DailyChanges,
    Measure::InARow,
    Measure::InARow,
    Measure::Span,
    Measure::Spread,
    Measure::SpreadOfTime,
    Measure::Apart,
    Measure::DaysApart,
    Measure::BackToBack,
];

fn one_in(random: &mut Rng, sides: u8) -> bool {
    random.u8(..sides) == 0
}

fn value(random: &mut Rng) -> Option<usize> {
    (!one_in(random, 6)).then(|| random.usize(..3))
}

pub fn add_periods(random: &mut Rng, problem: &mut Problem, has_fixed_times: bool) {
    if one_in(random, 3) {
        add_groups_of_people(random, problem);
    }
    if one_in(random, 3) {
        divide_rows(random, problem);
    }
    for resource in &mut problem.stock.resources {
        resource.further_pools.extend(resource.pool.filter(|_| random.bool()).map(|pool| 1 - pool));
    }
    if !has_fixed_times && random.bool() {
        add_slots(random, problem);
    }
    let days = 8 / problem.rulebook.days.as_ref().unwrap().length;
    problem.rulebook.planned_days = (0..days.max(2)).filter(|_| !one_in(random, 4)).collect();
    let mut rules = std::mem::take(&mut problem.rulebook.rules);
    for rule in &mut rules {
        change_rule(random, problem, rule);
    }
    problem.rulebook.rules = rules;

    if one_in(random, 3) {
        let without_blocks = problem.clone();
        problem.links.iter_mut().for_each(|links| links.together = (!one_in(random, 3)).then(|| random.usize(..4) / 3));
        if fit::check(problem, &[]).is_err() {
            *problem = without_blocks;
        }
    }
}

/// Two more people, who are part of the others unless those are in a pool.
fn add_groups_of_people(random: &mut Rng, problem: &mut Problem) {
    for person in 2..4 {
        let is_in_pool = |whole: usize| problem.stock.resources.iter().any(|own| own.person == Some(whole));
        let wholes = (0..person).filter(|&whole| !is_in_pool(whole) && random.bool()).collect();
        problem.stock.people.push(Person::default());
        problem.stock.people[person].part_of = wholes;
        problem.links.iter_mut().for_each(|links| links.who.extend(one_in(random, 4).then_some(person)));
    }
}

fn divide_rows(random: &mut Rng, problem: &mut Problem) {
    let divides_series = random.bool();
    for (job, links) in problem.jobs.iter().zip(&mut problem.links) {
        links.is_divisible = links.quantity == 1 && if links.series.is_some() { divides_series } else { random.bool() };
        let needs = &mut problem.needs[job.windows[0].needs.unwrap()];
        needs.size = if links.is_divisible && !one_in(random, 8) { Some(random.i64(1..=5)) } else { needs.size };
    }
}

/// Daily slots, perhaps others for some resources, and a column of periods.
fn add_slots(random: &mut Rng, problem: &mut Problem) {
    let day = problem.rulebook.days.as_ref().unwrap().length;
    let mut grid = || {
        let mut slots = Vec::new();
        let mut start = random.i64(0..2);
        while start < day {
            let end = day.min(start + random.i64(1..=2));
            slots.push(Span { start, end });
            start = end + i64::from(one_in(random, 4));
        }
        slots
    };
    let grids = [grid(), grid()];
    let daily = |slots: &[Span]| Times::new(Vec::new(), slots.to_vec(), Vec::new());
    let resources = problem.stock.resources.len();
    let has_own_slots = random.bool();
    let grid_of: Vec<usize> = (0..resources).map(|_| usize::from(has_own_slots && random.bool())).collect();
    problem.rulebook.slots = Some(daily(&grids[..1 + usize::from(has_own_slots)].concat()));
    problem.rulebook.slots_of_resources =
        grid_of.iter().filter(|_| has_own_slots).map(|&grid| daily(&grids[grid])).collect();

    let mut periods = Vec::new();
    for slot in grids.concat() {
        let Some(value) = value(random) else { continue };
        let mut period = Period::new(value, daily(&[slot]));
        period.renews = [Per::Plan, Per::Day, Per::Day, Per::Week][random.usize(..4)];
        period.resources = (0..resources).filter(|_| has_own_slots && one_in(random, 3)).collect();
        periods.push(period);
    }
    problem.rulebook.periods = vec![periods];
}

fn change_rule(random: &mut Rng, problem: &Problem, rule: &mut Rule) {
    let rulebook = &problem.rulebook;
    let resources = problem.stock.resources.len();
    if random.bool() {
        rule.measure = MEASURES[random.usize(..MEASURES.len())];
        for group in &mut rule.groups {
            group.least = group.least.map(|least| least.max(0));
            group.most = group.most.map(|most| most.max(0));
            group.values = group.rows.iter().map(|_| value(random)).collect();
        }
        let of = match random.usize(..3) {
            0 => Of::Resource((0..resources).map(|_| value(random)).collect()),
            1 if !rulebook.periods.is_empty() => Of::Period(0),
            _ => Of::Row,
        };
        rule.of = match rule.measure {
            Measure::Span | Measure::Spread | Measure::SpreadOfTime => None,
            Measure::InARow | Measure::BackToBack if one_in(random, 3) => None,
            _ => Some(of),
        };
    }
    rule.is_in_slots &= !rulebook.slots_overlap();
    rule.per = match random.usize(..6) {
        0 => Per::RunningDays,
        1 if rulebook.slots.is_some() => Per::Slot,
        2 | 3 if !rulebook.periods.is_empty() => Per::Period,
        _ => rule.per,
    };
    rule.days = random.i64(1..=3);
    rule.everyone = one_in(random, 4);
    rule.during = rule.during.take().map(|during| if random.bool() { during.outside() } else { during });
    for group in rule.groups.iter_mut().filter(|group| group.resource.is_none()) {
        if one_in(random, 5) {
            group.resources = (0..resources).filter(|_| !one_in(random, 3)).collect();
        }
    }
    if one_in(random, 4) {
        rule.groups.push(rule.groups[0].clone());
    }
    if matches!(rule.measure, Measure::Spread | Measure::SpreadOfTime) {
        let most = random.i64(0..2);
        let mut on_one_resource = rule.groups[0].clone();
        (on_one_resource.resource, on_one_resource.resources) = (Some(random.usize(..resources)), [].into());
        rule.groups.push(on_one_resource);
        rule.groups.iter_mut().for_each(|group| (group.least, group.most) = (None, Some(most)));
    }
}
