//! Reduces an instance and cuts it into parts that cannot affect each other.

use super::classes::simplified;
use super::kinds::Kinds;
use super::{Instance, Plan, Seat, StartWindow, horizon, seating};
use crate::Time;
use crate::support::sort::Sorted;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use slotwise_engine::DisjointSets;

use std::sync::Arc;

/// Settling goes on while each pass seats one in this many of the rows.
const LEAST_PROGRESS: usize = 50;
/// With more choices than this, a pass over all of them takes a tenth of a second, and only kinds are looked at.
const MOST_CHOICES: usize = 1 << 24;

/// Some rows of an instance, with the classes merged that these rows do not tell apart.
pub(crate) struct Part {
    pub instance: Instance,
    pub rows: Vec<usize>,
    members: Vec<Vec<u32>>,
}

impl Part {
    /// `plan` is one for the whole, which the part must allow.
    pub fn new(whole: &Instance, rows: Vec<usize>, plan: &Plan) -> Self {
        let (mut instance, mut sets, mut numbers) = (Instance::default(), Vec::<Vec<u32>>::new(), FxHashMap::default());
        for &row in &rows {
            let mut renumber = |window: &StartWindow| {
                *numbers.entry(window.set).or_insert_with(|| {
                    sets.push(
                        whole
                            .classes(window)
                            .iter()
                            .copied()
                            .filter(|&class| whole.capacity[class as usize] > 0)
                            .collect(),
                    );
                    sets.len() as u32 - 1
                })
            };
            instance.push(
                whole.rows[row],
                whole.windows(row).iter().map(|window| StartWindow { set: renumber(window), ..*window }),
            );
        }
        (instance.sets, instance.capacity) = (Arc::new(sets), whole.capacity.clone());
        instance.closures =
            whole.closures.clone().filter(|_| instance.windows.iter().any(|window| window.meets_closures));
        instance.links = whole.links.as_ref().map(|links| links.subset(&rows));
        horizon::shorten(&mut instance, rows.iter().map(|&row| plan[row]));
        let (mut instance, members) = simplified(instance, |_| ());
        instance.drop_idle_links();
        Self { instance, rows, members }
    }

    /// The part's share of a plan for the whole.
    pub fn restrict(&self, plan: &Plan) -> Plan {
        let merged: FxHashMap<u32, u32> = self
            .members
            .iter()
            .zip(0..)
            .flat_map(|(own, merged)| own.iter().map(move |&class| (class, merged)))
            .collect();
        let convert = |Seat { class, start }| Some(Seat { class: *merged.get(&class)?, start });
        self.rows.iter().map(|&row| plan[row].and_then(convert)).collect()
    }

    /// The part's plan in the classes of the whole.
    pub fn lift(&self, whole: &Instance, mut plan: Plan) -> Plan {
        let is_merged = self.members.iter().any(|own| own.len() > 1);
        let units = if is_merged { seating::units(&self.instance, &plan) } else { vec![0; plan.len()] };
        for (seat, mut unit) in plan.iter_mut().zip(units).filter_map(|(seat, unit)| Some((seat.as_mut()?, unit))) {
            for &class in &self.members[seat.class as usize] {
                seat.class = class;
                let Some(rest) = unit.checked_sub(whole.capacity[class as usize]) else { break };
                unit = rest;
            }
        }
        plan
    }
}

/// A window opens, or the last that could start in it ends.
#[derive(Clone, Copy)]
struct Boundary {
    row: u32,
    window: u32,
    opens: bool,
}

/// In order of time, with a window's end before another's start at one instant.
fn events(instance: &Instance) -> Vec<Boundary> {
    let owners: Vec<u32> =
        (0..instance.len()).flat_map(|row| instance.windows(row).iter().map(move |_| row as u32)).collect();
    let count = owners.len();
    let time = |event: usize| match event.checked_sub(count) {
        Some(window) => instance.windows[window].first,
        None => instance.windows[event].last + instance.rows[owners[event] as usize].length,
    };
    Sorted::by_key(2 * count, time).gather(|event| Boundary {
        row: owners[event % count],
        window: (event % count) as u32,
        opens: event >= count,
    })
}

/// Seats every row that has a class with room for all rows that might want it at the time. Such a row is in
/// nobody's way, and seating it may free the next.
fn settle(instance: &Instance, events: &mut Vec<Boundary>, plan: &mut Plan) {
    let mut opened = vec![0; instance.windows.len()];
    loop {
        let mut demand = vec![0; instance.capacity.len()];
        let mut last_crowded = vec![0; instance.capacity.len()];
        for (step, &Boundary { row, window: index, opens }) in events.iter().enumerate() {
            let (row, window) = (row as usize, &instance.windows[index as usize]);
            if opens {
                opened[index as usize] = step;
                for &class in instance.classes(window).iter() {
                    demand[class as usize] += 1;
                }
                continue;
            }
            for &class in instance.classes(window) {
                if demand[class as usize] > instance.capacity[class as usize] {
                    last_crowded[class as usize] = step;
                }
                demand[class as usize] -= 1;
            }
            if plan[row].is_none() && instance.is_best(row, window) {
                let mut roomy = instance
                    .classes(window)
                    .iter()
                    .filter(|&&class| last_crowded[class as usize] <= opened[index as usize]);
                plan[row] = roomy.find_map(|&class| instance.first_seat(row, window, class));
            }
        }
        let before = events.len();
        events.retain(|event| plan[event.row as usize].is_none());
        if before - events.len() <= before / LEAST_PROGRESS {
            return;
        }
    }
}

/// Rows with no real deadline would tie all others into one part of enormous length. If they can run one after
/// another once all others have ended, they are in nobody's way.
fn seat_those_that_can_wait(instance: &Instance, plan: &mut Plan) {
    if instance.is_fixed() {
        return;
    }
    let by_end: Vec<usize> = Sorted::by_key(instance.len(), |row| instance.reach(row).end).iter().collect();
    let end = |rank: usize| instance.reach(by_end[rank]).end;
    let Some(first_far) = (1..by_end.len()).max_by_key(|&rank| end(rank).abs_diff(end(rank - 1))) else { return };
    let mut free_from = vec![end(first_far - 1); instance.capacity.len()];
    let mut seats = Vec::new();
    for &row in &by_end[first_far..] {
        let best = instance.windows(row).iter().filter(|window| instance.is_best(row, window));
        let choices = best.flat_map(|window| instance.classes(window).iter().map(move |&class| (window, class)));
        let start = |(window, class): (&StartWindow, u32)| {
            Some((instance.first_start(row, window, class, free_from[class as usize], Time::MAX)?, class))
        };
        let Some((start, class)) =
            choices.filter(|&(_, class)| instance.capacity[class as usize] > 0).filter_map(start).min()
        else {
            return;
        };
        free_from[class as usize] = start + instance.rows[row].length;
        seats.push((row, Seat { class, start }));
    }
    for (row, seat) in seats {
        plan[row] = Some(seat);
    }
}

/// A plan for the rows that need no thought, and the others in independent parts that allow `plan`.
pub(crate) fn cut(instance: &Instance, plan: &Plan) -> (Plan, Vec<Part>) {
    let mut events = events(instance);
    let kinds = (instance.size() > MOST_CHOICES).then(|| Kinds::new(instance));
    let mut settled = vec![None; instance.len()];
    seat_those_that_can_wait(instance, &mut settled);
    events.retain(|event| settled[event.row as usize].is_none());
    if kinds.is_none() {
        settle(instance, &mut events, &mut settled);
    }
    let mut linked = DisjointSets::new(instance.len());
    instance.for_linked_pairs(|first, second| linked.join(first, second));
    let mut holders = vec![(Time::MIN, 0); instance.capacity.len()];
    for &Boundary { row, window: index, .. } in events.iter().filter(|event| event.opens) {
        let (row, window) = (row as usize, &instance.windows[index as usize]);
        for &class in kinds.as_ref().map_or(instance.classes(window), |kinds| kinds.of(window)) {
            let (until, other) = holders[class as usize];
            if until > window.first {
                linked.join(row, other);
            }
            holders[class as usize] = (until.max(window.last + instance.rows[row].length), row);
        }
    }
    let groups = linked.collect((0..instance.len()).filter(|&row| settled[row].is_none()).map(|row| (row, row)));
    (settled, groups.into_par_iter().map(|rows| Part::new(instance, rows, plan)).collect())
}

/// The rows in groups that share no class and no link.
pub(crate) fn by_class(instance: &Instance) -> Vec<Vec<usize>> {
    let mut linked = DisjointSets::new(instance.capacity.len());
    for pair in instance.sets.iter().flat_map(|set| set.windows(2)) {
        linked.join(pair[0] as usize, pair[1] as usize);
    }
    let first_class = |window: &StartWindow| instance.classes(window)[0] as usize;
    for row in 0..instance.len() {
        for pair in instance.windows(row).windows(2) {
            linked.join(first_class(&pair[0]), first_class(&pair[1]));
        }
    }
    let class_of = |row: usize| first_class(&instance.windows(row)[0]);
    instance.for_linked_pairs(|first, second| linked.join(class_of(first), class_of(second)));
    linked.collect((0..instance.len()).map(|row| (class_of(row), row)))
}
