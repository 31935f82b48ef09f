//! The fewest placements on a higher grade than their rows ask for.

use super::definition::{AddsUp, Definition, Distinction, Given, OnInstance, Order};
use crate::Placement;
use crate::model::links::CostKind;
use crate::timetable::board::draft::Draft;
use crate::timetable::board::layout::UnaryCost;
use crate::timetable::terms::term::Price;
use rustc_hash::FxHashSet;

pub(super) const GOAL: Definition = Definition {
    cost: Some(cost),
    counts_extras: false,
    counts_resources: false,
    survives_rounding: true,
    adds_up: AddsUp::OverAnyParts,
    tells_apart: Distinction::Upgrades,
    minds_start: true,
    minds_downgrading: false,
    on_instance: Some(OnInstance {
        order: Order::First,
        needs_no_links: true,
        // Which grade a job asks for can differ between its windows, so the model is built with these marks.
        state: |_, _, bit| Some(CostKind::Marks(bit)),
        constant: |_, _| 0,
    }),
    on_board,
};

fn cost(given: &Given, plan: &[Placement]) -> i128 {
    plan.iter().filter(|placed| given.request.is_upgrade(placed)).count() as i128
}

fn on_board(draft: &mut Draft, price: Price, _: &[Placement]) {
    for item in draft.board.units().collect::<Vec<_>>() {
        let (board, own, mut upgrades) = (&draft.board, draft.board.item(item), FxHashSet::default());
        for offer in &own.domain.offers {
            let placed = |class: u32| {
                Placement::new(
                    own.row,
                    board.classes[class as usize].resources[0] as usize,
                    board.spots.get(offer.spot).start,
                )
            };
            let higher =
                board.sets[offer.set as usize].iter().filter(|&&class| draft.problem.is_upgrade(&placed(class)));
            upgrades.extend(higher.map(|&class| (offer.spot, class)));
        }
        draft.size += 2 * upgrades.len();
        let greatest = i128::from(!upgrades.is_empty());
        draft.add_unary_cost(
            item,
            UnaryCost::of_class(price, move |place| upgrades.contains(&(place.spot, place.class)).into()),
            greatest,
        );
        if draft.is_too_large() {
            return;
        }
    }
}
