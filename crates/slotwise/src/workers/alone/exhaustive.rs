//! Every valid plan of a small instance, straight from the definitions.

use crate::model::{Instance, Plan, Seat};
use crate::solve::standing::{Aim, Standing};
use crate::{Span, Value};
use std::collections::BTreeMap;

/// An instance whose plans take more steps than this to list is passed over.
const MOST_STEPS: usize = 150_000;

pub(super) struct Truth {
    /// For each value and list of held costs that some plan has, the least cost with them.
    least_costs: BTreeMap<(Value, Vec<i64>), i64>,
    /// A random plan. For costs it mostly has the best value, as it would in a search.
    pub start: Plan,
}

impl Truth {
    /// `None` if no plan has the required rows, or if there are too many to list.
    pub fn new(instance: &Instance, aim: Aim, random: &mut fastrand::Rng) -> Option<Self> {
        let wants_best_value = aim == Aim::Cost && random.u8(..4) > 0;
        let (mut least_costs, mut start) = (BTreeMap::new(), None);
        let mut visit = |plan: &Plan| {
            let value = instance.value(plan);
            let standing = Standing::new(instance, aim, plan.clone());
            let (held_costs, cost) = (standing.held_costs().to_vec(), standing.cost());
            let least = least_costs.entry((value, held_costs)).or_insert(cost);
            *least = cost.min(*least);
            let rank = (if wants_best_value { value } else { 0 }, random.u64(..));
            if start.as_ref().is_none_or(|(best, _)| rank > *best) {
                start = Some((rank, plan.clone()));
            }
        };
        let seats: Vec<Vec<Seat>> = (0..instance.len()).map(|row| seats(instance, row)).collect();
        let mut steps_left = MOST_STEPS;
        extend(instance, &seats, &mut Vec::new(), &mut steps_left, &mut visit)?;
        Some(Self { least_costs, start: start?.1 })
    }

    pub fn best_value(&self) -> Value {
        self.least_costs.keys().map(|(value, _)| *value).max().unwrap()
    }

    /// Of the plans that are no worse by the value, and by any of the costs that are held.
    pub fn least_cost(&self, value: Value, held_costs: &[i64]) -> i64 {
        let is_no_worse =
            |(own, held): &(Value, Vec<i64>)| *own >= value && held.iter().zip(held_costs).all(|(a, b)| a <= b);
        self.least_costs.iter().filter(|(key, _)| is_no_worse(key)).map(|(_, &cost)| cost).min().unwrap()
    }
}

fn seats(instance: &Instance, row: usize) -> Vec<Seat> {
    let reach = instance.reach(row);
    let all = (reach.start..reach.end)
        .flat_map(|start| (0..instance.capacity.len() as u32).map(move |class| Seat { class, start }));
    all.filter(|&seat| instance.window_of(row, seat).is_some()).collect()
}

fn extend(
    instance: &Instance,
    seats: &[Vec<Seat>],
    plan: &mut Plan,
    steps_left: &mut usize,
    visit: &mut impl FnMut(&Plan),
) -> Option<()> {
    let Some(own) = seats.get(plan.len()) else {
        visit(plan);
        return Some(());
    };
    for seat in own.iter().copied().map(Some).chain([None]) {
        *steps_left = steps_left.checked_sub(1)?;
        plan.push(seat);
        if last_row_fits(instance, plan) {
            extend(instance, seats, plan, steps_left, visit)?;
        }
        plan.pop();
    }
    Some(())
}

pub(super) fn is_valid(instance: &Instance, plan: &Plan) -> bool {
    let is_allowed = |row: usize| plan[row].is_none_or(|seat| instance.window_of(row, seat).is_some());
    plan.len() == instance.len() && (0..plan.len()).all(|row| is_allowed(row) && last_row_fits(instance, &plan[..=row]))
}

/// Whether the last row of a plan that is begun keeps every rule with those before it.
fn last_row_fits(instance: &Instance, plan: &[Option<Seat>]) -> bool {
    let row = plan.len() - 1;
    let start = |row: usize| plan[row].map(|seat| seat.start);
    if (instance.is_copy(row) && start(row) != start(row - 1)) || !keeps_to_its_series(instance, plan) {
        return false;
    }
    let Some(seat) = plan[row] else { return !instance.rows[row].required };

    let holds = |other: usize, time| {
        plan[other].is_some_and(|own| { own.class } == { seat.class } && (own.start..own.start + instance.rows[other].length).contains(&time))
    };
    let has_unit =
        |time| (0..=row).filter(|&other| holds(other, time)).count() <= instance.capacity[seat.class as usize] as usize;
    (seat.start..seat.start + instance.rows[row].length).all(has_unit) && has_its_people(instance, plan)
}

fn has_its_people(instance: &Instance, plan: &[Option<Seat>]) -> bool {
    let (Some(links), row) = (&instance.links, plan.len() - 1) else { return true };
    let attended = |row: usize| {
        let start = plan[row].filter(|_| !instance.is_copy(row))?.start + links.of_row[row].lead;
        Some(Span { start, end: start + links.of_row[row].duration + links.people.gap })
    };
    let clashes = |other: usize| {
        let meet = attended(row).zip(attended(other)).is_some_and(|(a, b)| a.start < b.end && b.start < a.end);
        meet && links.people_of(row).iter().any(|person| links.people_of(other).contains(person))
    };
    !(0..row).any(clashes)
}

fn keeps_to_its_series(instance: &Instance, plan: &[Option<Seat>]) -> bool {
    let (Some(links), row) = (&instance.links, plan.len() - 1) else { return true };
    let series = links.of_row[row].series;
    if series.is_none() || instance.is_copy(row + 1) {
        return true;
    }
    let classes = |first: usize| {
        let mut classes: Vec<Option<u32>> = instance.job(first).map(|own| plan[own].map(|seat| seat.class)).collect();
        classes.sort_unstable();
        classes
    };
    let jobs: Vec<usize> =
        (0..=row).filter(|&own| links.of_row[own].series == series && !instance.is_copy(own)).collect();
    classes(jobs[0]) == classes(jobs[jobs.len() - 1])
}
