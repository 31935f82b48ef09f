//! `--now`: what has begun stays as it is, and nothing else starts in the past.

use super::columns::Heading;
use super::pins::{Pin, Pins};
use super::scale::TimeKind;
use super::{Input, Problem};
use crate::cells::duration::WEEK;
use crate::text::{is_listed, plain_words};
use rustc_hash::FxHashSet;
use slotwise::{Time, Wishes};

/// The statuses of guests who are here, without their spaces.
const ARRIVED: &str =
    "checkedin inhouse arrived eingecheckt angereist imhaus arrive enregistre alojado arrivato ingecheckt";

/// Adds a pin for each row that has begun. What the user's own pins say comes first. The `released` may move.
pub(super) fn apply(now: Time, input: &mut Input, pins: &mut Pins, released: &FxHashSet<usize>) {
    // A weekly timetable may have been laid out to begin on another day than Monday.
    let in_next_week = now.saturating_add(WEEK * input.scale.per_second());
    let is_next_week =
        input.scale.kind == TimeKind::Weekly && now < input.horizon.start && in_next_week <= input.horizon.end;
    let now = if is_next_week { in_next_week } else { now };

    for (item, begun) in begun_rows(now, input) {
        let pin = pins.entry(item).or_insert(Pin { has_begun: true, ..Pin::default() });
        pin.start = pin.start.or(begun.start);
        if released.contains(&item) {
            continue;
        } else if pin.resources.is_empty() {
            pin.resources.clone_from(&begun.resources);
        }
        pin.is_there_already = !pin.resources.is_empty() && pin.resources == begun.resources;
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
    let is_status =
        |heading: &Heading| ["status", "state", "statut", "estado"].iter().any(|own| heading.name.ends_with(own));
    let statuses: Vec<usize> = (0..input.table.headers.len())
        .filter(|&own| !is_fit && is_status(&input.table.columns.headings[own]))
        .collect();
    let has_arrived = |item: usize| {
        let mut cells = statuses.iter().map(|&column| input.table.row(input.first_row(item)).cell(column));
        cells.any(|cell| is_listed(&plain_words(cell).concat(), ARRIVED))
    };
    // An arrival that is written as a date is timed at midnight, so on that day only its status can tell.
    for placed in previous.placements.iter().filter(|own| own.start < now || (own.start == now && has_arrived(own.row)))
    {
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
