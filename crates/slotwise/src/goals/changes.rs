//! The fewest placements of the previous plan that are not kept, and the fewest new members where it had some of a
//! pool.

use super::definition::{AddsUp, Definition, Distinction, Given, OnInstance, Order, Stated};
use crate::model::links::CostKind;
use crate::model::{Cost, Model, Seat, StartWindow, marking};
use crate::support::distinct;
use crate::timetable::board::draft::Draft;
use crate::timetable::board::layout::UnaryCost;
use crate::timetable::domains::extras::Role;
use crate::timetable::terms::term::Price;
use crate::{Placement, Time};
use rustc_hash::FxHashSet;
use std::sync::Arc;

pub(super) const GOAL: Definition = Definition {
    cost: Some(cost),
    counts_extras: true,
    counts_resources: false,
    survives_rounding: true,
    adds_up: AddsUp::OverAnyParts,
    tells_apart: Distinction::PreviousResource,
    minds_start: true,
    minds_downgrading: true,
    on_instance: Some(OnInstance { order: Order::Any, needs_no_links: true, state, constant }),
    on_board,
};

/// Those that are still allowed, each with the first row of its job, in order.
fn old_seats(given: &Given, model: &Model) -> Vec<(usize, Seat)> {
    model.allowed_seats(given.request, given.previous.iter().copied())
}

fn cost(given: &Given, plan: &[Placement]) -> i128 {
    let (request, key) = (given.request, |placed: Placement| (placed.row, placed.resource, placed.start));
    let (old_units, old_extras): (Vec<Placement>, Vec<Placement>) =
        given.previous.iter().partition(|old| request.is_unit(old));
    let kept: FxHashSet<_> = plan.iter().copied().map(key).collect();
    let old: FxHashSet<_> = old_units.into_iter().map(key).collect();

    let pool = |placed: &Placement| (placed.row, request.stock().resources[placed.resource].pool);
    let had_pool: FxHashSet<_> = old_extras.iter().map(pool).collect();
    let had_member: FxHashSet<_> = old_extras.iter().map(|old| (old.row, old.resource)).collect();
    let is_new =
        |placed: &&Placement| had_pool.contains(&pool(placed)) && !had_member.contains(&(placed.row, placed.resource));
    (old.difference(&kept).count() + plan.iter().filter(is_new).count()) as i128
}

fn state(given: &Given, Stated { model, instance, .. }: &mut Stated, bit: Cost) -> Option<CostKind> {
    let previous = old_seats(given, model);
    *instance = marking::marked(instance, bit, bit, |row, sets| {
        let own = &previous[previous.partition_point(|&(own, _)| own < row)..];
        let own = &own[..own.partition_point(|&(own, _)| own == row)];
        let kept = own.chunk_by(|(_, a), (_, b)| { a.start } == { b.start }).map(|together| {
            let mut classes: Vec<u32> = together.iter().map(|(_, seat)| seat.class).collect();
            classes.sort_unstable();
            classes.dedup();
            let (_, Seat { start, .. }) = together[0];
            StartWindow::new(start, start, sets.number(classes))
        });
        (!own.is_empty()).then(|| kept.collect())
    });
    Some(CostKind::Marks(bit))
}

/// The instance counts the units that keep no old seat, of the jobs that could keep one. Rows may have shrunk or grown
/// since, and old seats may be gone.
fn constant(given: &Given, model: &Model) -> i128 {
    let mut jobs: Vec<usize> = old_seats(given, model).into_iter().map(|(row, _)| row).collect();
    jobs.dedup();
    cost(given, &[]) - jobs.into_iter().map(|row| model.instance.job(row).len() as i128).sum::<i128>()
}

/// An item counts as kept anywhere in the class of an old resource. Where a class has several, that may be too kind.
fn on_board(draft: &mut Draft, price: Price, previous: &[Placement]) {
    let stock = &draft.problem.stock;
    let starts: Arc<[Time]> = draft.each_spot(|spot| spot.start).into();
    let pools: Arc<[Option<usize>]> =
        draft.board.classes.iter().map(|class| stock.resources[class.resources[0] as usize].pool).collect();
    let previous = distinct(previous.iter().map(|old| (old.row, old.start, old.resource)));
    for of_row in previous.chunk_by(|a, b| a.0 == b.0) {
        let row = of_row[0].0;
        let (units, members): (Vec<_>, Vec<_>) = of_row.iter().partition(|old| stock.resources[old.2].pool.is_none());
        let classes = |old: &[&(usize, Time, usize)]| -> Vec<(Time, u32)> {
            old.iter().filter_map(|&&(_, start, resource)| Some((start, draft.class_of[resource]?))).collect()
        };
        let (old_units, old_members) = (classes(&units), classes(&members));
        let old_pools = distinct(members.iter().map(|old| stock.resources[old.2].pool));

        let pools = pools.clone();
        let is_new_member = UnaryCost::of_class(price, move |place| {
            let had_pool = old_pools.contains(&pools[place.class as usize]);
            (had_pool && old_members.iter().all(|&(_, class)| class != place.class)).into()
        });
        for item in draft.board.items_of(row).filter(|_| !members.is_empty()) {
            let is_extra = matches!(draft.board.item(item).role, Role::Extra(_));
            draft.add_unary_cost(item, is_new_member.clone(), is_extra.into());
        }

        let starts = starts.clone();
        let is_elsewhere = UnaryCost::of_class(price, move |place| {
            (!old_units.contains(&(starts[place.spot as usize], place.class))).into()
        });
        if !units.is_empty() {
            draft.board.fixed_costs[price.level] += units.len() as i64 - draft.units_of(row).len() as i64;
            for item in draft.units_of(row) {
                draft.add_unary_cost(item, is_elsewhere.clone(), 1);
                draft.item_mut(item).absence.push(price);
            }
        }
    }
}
