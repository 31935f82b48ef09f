//! The doors of the search, and which methods each kind of instance gets.

#[cfg(test)]
mod alone;
mod answer;
mod driver;
pub(crate) mod fewest_resources;
mod fixed;
mod free;
mod learning;
mod linked;
mod round;
mod strands;

pub(crate) use answer::{Answer, Attempt, Effort, Trouble};

use crate::Method;
use crate::methods::fixed::best_fit;
use crate::methods::free::first_fit;
use crate::methods::linked::{ejection, jobs::Jobs, occupancy::Occupancy};
use crate::methods::standing::{Aim, Standing};
use crate::model::kinds::{self, Kinds};
use crate::model::{Instance, Plan, Row, seating};
use crate::support::limits::Watch;
use fixed::pooling;
use round::{Search, Toolbox};

static TOOLBOX: Toolbox = Toolbox { solve_directly, quick_plan, new_search };

fn solve_directly(instance: &Instance, standing: &mut Standing, is_part: bool, watch: &Watch) {
    if standing.is_closed() {
        standing.method = Method::Sweep;
    } else if instance.links.is_some() {
        // No method for linked rows does without search.
    } else if instance.is_fixed() {
        fixed::direct::solve_directly(instance, standing, is_part, watch);
    } else {
        free::direct::solve_directly(instance, standing, is_part, watch);
    }
}

/// A plan in about the time that sorting takes. It may leave out required rows.
pub(crate) fn quick_plan(instance: &Instance, watch: &Watch) -> Plan {
    if let Some(links) = &instance.links {
        ejection::filled(instance, &Jobs::new(instance, links), &vec![None; instance.len()], watch)
    } else if instance.is_fixed() && kinds::has_many_classes(instance) {
        best_fit::solve(instance, &Kinds::new(instance), None)
    } else {
        first_fit::solve(instance, watch)
    }
}

/// As much of a plan as is valid, with the seats of required rows dropped last.
pub(crate) fn trimmed(instance: &Instance, mut plan: Plan) -> Plan {
    if let Some(links) = &instance.links {
        return Occupancy::trimmed(instance, &Jobs::new(instance, links), &plan).plan();
    }
    seating::trim(instance, &mut plan);
    plan
}

fn new_search(instance: &Instance, standing: &Standing) -> Option<Box<dyn Search>> {
    if let Some(links) = &instance.links {
        Some(Box::new(linked::search::LinkedSearch::new(instance, links)))
    } else if !instance.is_fixed() {
        free::search::new(instance, standing)
    } else if let Some(kinds) = pooling::kinds(instance).filter(|_| standing.aim != Aim::Cost) {
        Some(Box::new(pooling::Pooling::new(instance, kinds)))
    } else {
        (instance.closures.is_none() || instance.size() <= kinds::MOST_CHOICES)
            .then(|| fixed::search::new(instance, standing))
    }
}

/// `start` must be valid and hold the required rows.
pub(crate) fn solve(instance: &Instance, aim: Aim, start: Plan, effort: Effort, watch: &Watch) -> Answer {
    TOOLBOX.solve(instance, aim, start, effort, watch)
}

/// Places every row of the instance, starting from a valid plan.
pub(crate) fn place_all(instance: Instance, start: Option<Plan>, rounds: u32, watch: &Watch) -> Attempt {
    TOOLBOX.place_all(instance, start, rounds, watch)
}

/// The most value with every required row placed. `hint` may break the limits of capacity.
pub(crate) fn best_plan(instance: &Instance, hint: Option<Plan>, effort: Effort, watch: &Watch) -> Attempt {
    let has_hint = hint.is_some();
    let mut start = hint.unwrap_or_else(|| vec![None; instance.len()]);
    if has_hint {
        start = trimmed(instance, start);
    }
    let total = instance.total_value();
    let is_needed = |row: &Row| row.required || row.value > total - effort.needed;
    if instance.rows.iter().all(is_needed) {
        return match place_all(instance.clone(), Some(start), effort.rounds, watch) {
            Attempt::Found(answer) => Attempt::Found(Answer { value: total, bound: total, ..answer }),
            other => other,
        };
    }
    if !instance.has_required(&start) {
        let required = || (0..instance.len()).filter(|&row| instance.rows[row].required);
        let own_start = required().map(|row| start[row]).collect();
        let found = match place_all(instance.subset(required()), Some(own_start), effort.rounds, &watch.silent()) {
            Attempt::Found(found) => found,
            other => return other,
        };
        if !has_hint {
            start = quick_plan(instance, watch);
        }
        for (row, seat) in required().zip(found.plan) {
            start[row] = seat;
        }
        start = trimmed(instance, start);
    }
    Attempt::Found(solve(instance, Aim::Value, start, effort, watch))
}
