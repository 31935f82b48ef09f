//! The fewest placements on a resource that is not among those that their rows prefer.

use super::definition::{AddsUp, Definition, Distinction, Given, OnInstance, Order, Stated};
use crate::Placement;
use crate::model::links::CostKind;
use crate::model::{Cost, StartWindow, classes, marking};
use crate::problem::request::Request;
use crate::support::distinct;
use crate::timetable::board::draft::Draft;
use crate::timetable::board::layout::UnaryCost;
use crate::timetable::terms::term::Price;
use std::collections::BTreeSet;

pub(super) const GOAL: Definition = Definition {
    cost: Some(cost),
    counts_extras: false,
    counts_resources: false,
    survives_rounding: true,
    adds_up: AddsUp::OverAnyParts,
    tells_apart: Distinction::Labels(labels),
    minds_start: false,
    minds_downgrading: true,
    on_instance: Some(OnInstance { order: Order::Any, needs_no_links: true, state, constant: |_, _| 0 }),
    on_board,
};

/// Resources stay together if every list has both or neither.
fn labels(request: &dyn Request) -> Vec<u32> {
    let lists = distinct(request.wishes().iter().map(|wishes| &wishes.preferred));
    let in_order = |list: &Vec<usize>| distinct(list.iter().map(|&resource| resource as u32));
    let mut lists: Vec<Vec<u32>> = lists.into_iter().map(in_order).collect();
    let mut labels = vec![0; request.stock().resources.len()];
    for (label, members) in (1..).zip(classes::merge_classes(&mut lists, |_| ())) {
        for member in members {
            labels[member as usize] = label;
        }
    }
    labels
}

fn cost(given: &Given, plan: &[Placement]) -> i128 {
    let is_elsewhere = |placed: &&Placement| {
        let preferred = &given.request.wishes_of(placed.row).preferred;
        !preferred.is_empty() && !preferred.contains(&placed.resource)
    };
    plan.iter().filter(is_elsewhere).count() as i128
}

fn state(given: &Given, Stated { model, instance, .. }: &mut Stated, bit: Cost) -> Option<CostKind> {
    let class_of = model.class_of(given.request.stock().resources.len());
    *instance = marking::marked(instance, bit, 0, |row, sets| {
        let preferred = &given.request.wishes_of(model.origin[row] as usize).preferred;
        let classes: BTreeSet<u32> = preferred.iter().filter_map(|&resource| class_of[resource]).collect();
        let narrowed = |window: &StartWindow| {
            let is_allowed = |class: &u32| instance.classes(window).binary_search(class).is_ok();
            let own: Vec<u32> = classes.iter().copied().filter(is_allowed).collect();
            (!own.is_empty()).then(|| StartWindow { set: sets.number(own), ..*window })
        };
        (!preferred.is_empty()).then(|| instance.windows(row).iter().filter_map(narrowed).collect())
    });
    Some(CostKind::Marks(bit))
}

fn on_board(draft: &mut Draft, price: Price, _: &[Placement]) {
    for row in 0..draft.problem.jobs.len() {
        let resources = &draft.problem.wishes_of(row).preferred;
        let classes = distinct(resources.iter().filter_map(|&resource| draft.class_of[resource]));
        let unary_cost = UnaryCost::of_class(price, move |place| classes.binary_search(&place.class).is_err().into());
        for item in draft.units_of(row) {
            draft.add_unary_cost(item, unary_cost.clone(), (!resources.is_empty()).into());
        }
    }
}
