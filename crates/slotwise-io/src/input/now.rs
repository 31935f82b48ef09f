//! `--now`: what has begun stays as it is, and nothing else starts in the past.

use super::pins::{Pin, Pins};
use super::scale::TimeKind;
use super::{Input, Problem};
use crate::cells::duration::WEEK;
use slotwise::{Time, Wishes};

/// Adds a pin for each row that has begun. What the user's own pins say comes first.
pub(super) fn apply(now: Time, input: &mut Input, pins: &mut Pins) {
    // A weekly timetable may have been laid out to begin on another day than Monday.
    let in_next_week = now.saturating_add(WEEK * input.scale.per_second());
    let is_next_week =
        input.scale.kind == TimeKind::Weekly && now < input.horizon.start && in_next_week <= input.horizon.end;
    let now = if is_next_week { in_next_week } else { now };

    for (item, begun) in begun_rows(now, input) {
        let pin = pins.entry(item).or_insert(Pin { has_begun: true, ..Pin::default() });
        pin.start = pin.start.or(begun.start);
        if pin.resources.is_empty() {
            pin.resources = begun.resources;
        }
        if pin.members.is_empty() {
            pin.members = begun.members;
        }
    }
    let Problem::Fit(problem) = &mut input.problem else { return };
    let jobs = problem.jobs.len();
    for (item, job) in problem.jobs.iter_mut().enumerate() {
        let is_held = pins.get(&item).is_some_and(|pin| pin.start.is_some());
        let first = job.windows.iter().map(|window| window.earliest).min();
        if is_held || first.is_none_or(|first| first >= now) {
            continue;
        }
        // Delay still counts from the job's own time.
        problem.wishes.resize(jobs, Wishes::default());
        problem.wishes[item].target = problem.wishes[item].target.or(first);
        for window in &mut job.windows {
            window.earliest = window.earliest.max(now).min(window.deadline);
        }
        input.cut_by_now.insert(item);
    }
}

fn begun_rows(now: Time, input: &Input) -> Pins {
    let mut begun = Pins::new();
    let Some(previous) = &input.plan else { return begun };
    let is_fit = matches!(input.problem, Problem::Fit(_));
    for placed in previous.placements.iter().filter(|placed| placed.start < now) {
        let pin = begun.entry(placed.row).or_default();
        pin.start = is_fit.then_some(placed.start);
        let held = if input.pool_of(placed.resource).is_some() { &mut pin.members } else { &mut pin.resources };
        held.push(placed.resource);
    }
    for (&item, pin) in &mut begun {
        pin.resources.sort_unstable();
        pin.resources.dedup();
        pin.members.sort_unstable();
        pin.members.dedup();
        // The table is newer than the plan. If it names other resources or more of them, the row has moved or grown.
        let mut lists =
            input.windows(item).into_iter().map(|(_, needs)| needs.and_then(|needs| needs.allowed.as_ref()));
        let is_allowed = lists.any(|list| list.is_none_or(|list| pin.resources.iter().all(|own| list.contains(own))));
        if !is_allowed || pin.resources.len() < input.quantity(item) {
            pin.resources.clear();
        }
    }
    begun
}
