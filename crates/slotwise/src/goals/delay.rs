//! The least sum of distances, early or late, from each job's start to its target.

use super::definition::{AddsUp, Definition, Distinction, Given, OnInstance, Order, Stated};
use crate::model::Cost;
use crate::model::links::CostKind;
use crate::problem::request::Request;
use crate::timetable::board::draft::Draft;
use crate::timetable::board::layout::UnaryCost;
use crate::timetable::domains::spots::Place;
use crate::timetable::terms::term::Price;
use crate::{Placement, Time};
use std::sync::Arc;

pub(super) const GOAL: Definition = Definition {
    cost: Some(cost),
    counts_extras: false,
    counts_resources: false,
    survives_rounding: false,
    adds_up: AddsUp::OverAnyParts,
    tells_apart: Distinction::Nothing,
    minds_start: true,
    minds_downgrading: true,
    on_instance: Some(OnInstance { order: Order::Any, needs_no_links: false, state, constant: |_, _| 0 }),
    on_board,
};

fn cost(given: &Given, plan: &[Placement]) -> i128 {
    let delay = |units: &[Placement]| Some(i128::from(given.request.target(units[0].row)?.abs_diff(units[0].start)));
    plan.chunk_by(|a, b| a.row == b.row).filter_map(delay).sum()
}

fn state(given: &Given, Stated { model, instance, .. }: &mut Stated, _: Cost) -> Option<CostKind> {
    for (link, &row) in instance.links.as_mut()?.of_row.iter_mut().zip(&model.origin).filter(|(link, _)| !link.is_copy)
    {
        link.target = given.request.target(row as usize).map(|target| target.saturating_sub(link.lead));
    }
    Some(CostKind::Delay)
}

fn on_board(draft: &mut Draft, price: Price, _: &[Placement]) {
    let (starts, horizon): (Arc<[Time]>, _) = (draft.each_spot(|spot| spot.start).into(), draft.spots().horizon());
    for row in 0..draft.problem.jobs.len() {
        let (Some(item), Some(target), starts) =
            (draft.units_of(row).next(), draft.problem.target(row), starts.clone())
        else {
            continue;
        };
        let units = Arc::new(move |place: Place| starts[place.spot as usize].abs_diff(target) as i64);
        let greatest = horizon.start.abs_diff(target).max(horizon.end.abs_diff(target));
        draft.add_unary_cost(item, UnaryCost { price, units, minds_class: false, origin: None }, greatest.into());
    }
}
