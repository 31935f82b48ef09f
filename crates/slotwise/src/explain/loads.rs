//! The reasons and the causes that speak of sizes and pools.

use crate::model::Model;
use crate::model::calendar::Calendar;
use crate::problem::fit::Problem;
use crate::problem::request::{Opening, Request};
use crate::timetable::moves::obstacles::Obstacles;
use crate::workers::timetable::finishing::Prospect;
use crate::{Cause, LeftOut, Placement, Reason, Span};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// How many rivals are named.
const NAMED: usize = 4;

/// What is known of the rows that are placed together or not at all.
pub(super) struct Bundles {
    /// For each row, the first of its bundle.
    firsts: Vec<usize>,
    /// By that, their value, and the first of them that lacks room.
    values: Vec<i64>,
    lacking_room: FxHashMap<usize, usize>,
}

impl Bundles {
    pub fn new(problem: &Problem, lacks_room: impl Fn(usize) -> bool) -> Self {
        let mut sets = problem.bundles();
        let firsts: Vec<usize> = (0..problem.len()).map(|row| sets.root(row)).collect();
        let mut bundles = Self { values: vec![0; firsts.len()], firsts, lacking_room: FxHashMap::default() };
        for (row, job) in problem.jobs.iter().enumerate() {
            bundles.values[bundles.firsts[row]] += job.value;
            if lacks_room(row) {
                bundles.lacking_room.entry(bundles.firsts[row]).or_insert(row);
            }
        }
        bundles
    }

    pub fn value(&self, row: usize) -> i64 {
        self.values[self.firsts[row]]
    }

    pub fn lacking_room(&self, row: usize) -> Option<usize> {
        self.lacking_room.get(&self.firsts[row]).copied()
    }
}

/// `model` is that of the plain problem. Only the rows that have no place even alone are marked as proved.
pub(super) fn left_out(
    problem: &Problem,
    model: &Model,
    plan: &[Placement],
    prospects: &FxHashMap<usize, Prospect>,
    is_value_proved: bool,
) -> Vec<LeftOut> {
    let bundles = Bundles::new(problem, |row| {
        let is_unplaceable = model.rows_of(row).is_empty();
        prospects.get(&row).map_or(is_unplaceable, |own| own.obstacles.is_some())
    });
    let with_room = |row: usize, prospect: &Prospect| match bundles.lacking_room(row) {
        Some(row) => Reason::Series { row },
        None if prospect.lacks_common_start => Reason::NoCommonStart,
        None if !prospect.has_room && !prospect.rules.is_empty() => Reason::Rules { rules: prospect.rules.clone() },
        None if bundles.value(row) == 0 => Reason::NoValue,
        None if !is_value_proved => Reason::NotReached,
        None if problem.links_of(row).together.is_some() => Reason::NoCommonStart,
        None if problem.links_of(row).series.is_some() => Reason::NoCommonResource,
        None if problem.seats(row).is_some() => Reason::TooFewSeats,
        None => Reason::NotReached,
    };
    let explained = |row: usize| {
        let unplaceable =
            model.unplaceable.binary_search_by_key(&row, |own| own.0).map(|index| &model.unplaceable[index].1);
        let (reason, proved) = match (unplaceable, prospects.get(&row)) {
            (Ok(reason), _) => (reason.clone(), true),
            (_, None) => (Reason::NotReached, false),
            (_, Some(prospect)) if prospect.spans.is_empty() => {
                (without_start(problem, row, &prospect.short_pools), true)
            }
            (_, Some(prospect @ Prospect { obstacles: Some(obstacles), .. })) => {
                (taken(problem, row, prospect, obstacles), false)
            }
            (_, Some(prospect)) => (with_room(row, prospect), false),
        };
        LeftOut { row, reason, proved }
    };
    let is_missing = |row: &usize| plan.binary_search_by_key(row, |placed| placed.row).is_err();
    (0..problem.len()).filter(is_missing).map(explained).collect()
}

/// For a row that has a place in the plain problem, but none even alone in the real one.
pub(super) fn without_start(problem: &Problem, row: usize, short_pools: &[usize]) -> Reason {
    match short_pools {
        [_, ..] => Reason::PoolTooSmall { pools: short_pools.to_vec() },
        [] if problem.seats(row).is_some() => Reason::TooFewSeats,
        [] => Reason::OffStep,
    }
}

fn taken(problem: &Problem, row: usize, prospect: &Prospect, obstacles: &Obstacles) -> Reason {
    let is_taken =
        |person: &usize| obstacles.with_people.iter().any(|&rival| problem.links_of(rival).who.contains(person));
    let attending = obstacles.attending.iter().filter_map(|&resource| problem.stock.resources[resource].person);
    let people: BTreeSet<usize> = problem.links_of(row).who.iter().copied().filter(is_taken).chain(attending).collect();
    let has_one_resource = problem.takes_one(row) && !obstacles.resources.is_empty();
    Reason::Taken {
        span: prospect.spans.iter().copied().fold(prospect.spans[0], Span::hull),
        resources: obstacles.resources.iter().copied().collect(),
        most_free: obstacles.most_free.filter(|_| has_one_resource),
        pools: obstacles.pools.iter().copied().collect(),
        people: people.into_iter().collect(),
        rivals: obstacles.rivals.iter().copied().take(NAMED).collect(),
        rival_count: obstacles.rivals.len(),
    }
}

/// The time for which a row holds its resources wherever it starts. It may be empty.
fn held_anyway(problem: &Problem, row: usize) -> Option<Span> {
    let terms = problem.terms(row);
    let windows =
        problem.openings(row).filter(|window| window.deadline.saturating_sub(window.earliest) >= terms.duration);
    let held = |window: Opening| Span {
        start: window.deadline - terms.duration - terms.before,
        end: window.earliest + terms.duration + terms.after + problem.stock.gap,
    };
    windows.map(held).reduce(Span::overlap)
}

/// When the rows that must be under way have the greatest load together.
pub(super) fn busiest_moment(problem: &Problem, rows: &[usize]) -> Option<Span> {
    let mut changes = Vec::new();
    for &row in rows {
        if let Some(held) = held_anyway(problem, row).filter(|held| held.start < held.end) {
            let load = i128::from(problem.load(row));
            changes.extend([(held.start, load), (held.end, -load)]);
        }
    }
    changes.sort_unstable();
    let mut load = 0;
    let loads = changes.windows(2).map(|pair| {
        load += pair[0].1;
        (load, Span { start: pair[0].0, end: pair[1].0 })
    });
    loads.max().map(|(_, span)| span)
}

/// The argument that the rows need too much at a time when all must be under way. `resources` are all that suit any.
pub(super) fn too_much(
    problem: &Problem,
    plain: &Problem,
    rows: &[usize],
    resources: &[usize],
) -> Option<(Span, Cause)> {
    let held = rows.iter().filter_map(|&row| held_anyway(problem, row));
    let span = held.reduce(Span::overlap).filter(|span| span.start < span.end)?;
    let cause = too_large(problem, rows, resources).or_else(|| too_few_members(problem, plain, rows, span))?;
    Some((span.without(problem.stock.gap), cause))
}

fn too_large(problem: &Problem, rows: &[usize], resources: &[usize]) -> Option<Cause> {
    let suitable = || resources.iter().map(|&own| &problem.stock.resources[own]);
    // A private room beside the dorms has no more beds for being private.
    suitable().any(|own| own.shared).then_some(())?;
    let sizes: Vec<i64> = suitable().map(|own| own.size.filter(|&size| size > 0)).collect::<Option<_>>()?;
    let smallest = sizes.iter().copied().min()?;
    // A row that gets onto too small a resource, by a rule or for want of a size, takes less than its load.
    let may_take_less = |row: usize| {
        let is_waived = || problem.rulebook.waivers().any(|(_, _, group)| group.rows.binary_search(&row).is_ok());
        problem.load(row) > smallest && (problem.size(row) != Some(problem.load(row)) || is_waived())
    };
    let has_one_size = |row: usize| {
        let mut sizes = problem.openings(row).map(|own| own.needs.and_then(|needs| problem.needs[needs].size));
        sizes.all(|size| size == problem.size(row))
    };
    rows.iter().all(|&row| !may_take_less(row) && has_one_size(row)).then_some(())?;
    let needed = rows.iter().map(|&row| i128::from(problem.load(row)) * problem.links_of(row).quantity as i128).sum();
    let available = sizes.into_iter().map(i128::from).sum();
    (needed > available).then_some(Cause::Crowded { needed, available })
}

fn too_few_members(problem: &Problem, plain: &Problem, rows: &[usize], span: Span) -> Option<Cause> {
    let (stock, (calendars, calendar_of)) = (&problem.stock, Calendar::of_stock(&plain.stock));
    let certain = span.without(stock.gap);
    let is_open = |&resource: &usize| {
        let calendar = &calendars[calendar_of[resource] as usize];
        certain.start == certain.end
            || calendar.first_start(certain.start, certain.start, certain.end - certain.start).is_some()
    };
    let extras = || rows.iter().flat_map(|&row| &problem.links_of(row).also);
    let pools: BTreeSet<usize> = extras().map(|extra| extra.pool).collect();
    pools.into_iter().filter(|&pool| stock.members(pool).all(|member| !stock.resources[member].shared)).find_map(
        |pool| {
            let needed =
                extras().filter(|extra| extra.pool == pool).map(|extra| extra.count).fold(0, usize::saturating_add);
            let available = stock.members(pool).filter(is_open).count();
            (needed > available).then_some(Cause::PoolShort { pool, needed, available })
        },
    )
}
