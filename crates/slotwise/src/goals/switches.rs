//! The fewest resources that groups use beyond their first.

use super::definition::{AddsUp, Definition, Distinction, Given, OnInstance, Order, Stated};
use crate::Placement;
use crate::model::Cost;
use crate::model::links::CostKind;
use crate::problem::request::Request;
use crate::timetable::board::draft::Draft;
use crate::timetable::terms::term::Price;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

pub(super) const GOAL: Definition = Definition {
    cost: Some(cost),
    counts_extras: false,
    counts_resources: false,
    survives_rounding: true,
    adds_up: AddsUp::OverWholeGroups,
    tells_apart: Distinction::ResourceInGroups,
    minds_start: false,
    minds_downgrading: true,
    on_instance: Some(OnInstance { order: Order::Any, needs_no_links: false, state, constant: |_, _| 0 }),
    on_board,
};

fn cost(given: &Given, plan: &[Placement]) -> i128 {
    let visit = |placed: &Placement| Some((given.request.wishes_of(placed.row).group?, placed.resource));
    let visits: FxHashSet<(usize, usize)> = plan.iter().filter_map(visit).collect();
    (visits.len() - visits.iter().map(|&(group, _)| group).collect::<FxHashSet<_>>().len()) as i128
}

fn state(given: &Given, Stated { model, instance, .. }: &mut Stated, _: Cost) -> Option<CostKind> {
    let mut numbers = FxHashMap::default();
    for (link, &row) in instance.links.as_mut()?.of_row.iter_mut().zip(&model.origin) {
        let next = numbers.len() as u32;
        link.group = given.request.wishes_of(row as usize).group.map(|group| *numbers.entry(group).or_insert(next));
    }
    Some(CostKind::Switches)
}

fn on_board(draft: &mut Draft, price: Price, _: &[Placement]) {
    let mut groups = BTreeMap::<usize, Vec<u32>>::new();
    for item in draft.board.units() {
        if let Some(group) = draft.problem.wishes_of(draft.board.item(item).row).group {
            groups.entry(group).or_default().push(item);
        }
    }
    for items in groups.into_values() {
        draft.limit_resources(items, 1, price);
    }
}
