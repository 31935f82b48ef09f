//! The fewest resources in use.

use super::definition::{AddsUp, Definition, Distinction, Given, OnInstance, Order, Stated};
use crate::Placement;
use crate::model::links::CostKind;
use crate::model::{Cost, marking, seating};
use crate::timetable::board::draft::Draft;
use crate::timetable::terms::term::Price;
use rustc_hash::FxHashSet;

pub(super) const GOAL: Definition = Definition {
    cost: Some(cost),
    counts_extras: false,
    counts_resources: true,
    survives_rounding: true,
    adds_up: AddsUp::Never,
    tells_apart: Distinction::Resource,
    minds_start: false,
    minds_downgrading: false,
    on_instance: Some(OnInstance { order: Order::Last, needs_no_links: false, state, constant: |_, _| 0 }),
    on_board,
};

fn cost(_: &Given, plan: &[Placement]) -> i128 {
    plan.iter().map(|placed| placed.resource).collect::<FxHashSet<_>>().len() as i128
}

fn state(_: &Given, Stated { instance, plan, .. }: &mut Stated, bit: Cost) -> Option<CostKind> {
    let (free, used) = (vec![0; instance.capacity.len()], seating::peaks(instance, plan));
    *instance = marking::resources(instance, &free, &used, plan, bit)?;
    Some(CostKind::Marks(bit))
}

fn on_board(draft: &mut Draft, price: Price, _: &[Placement]) {
    draft.limit_resources(draft.board.units().collect(), 0, price);
}
