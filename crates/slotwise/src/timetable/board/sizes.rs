//! A rule on spare room replaces the need to fit only at the times that it is for. The domains have dropped that need
//! for good, so here it comes back for all other times.

use super::draft::Draft;
use super::layout::UnaryCost;
use crate::problem::request::Request;
use crate::timetable::domains::spots::{Offer, Place};
use crate::timetable::terms::term::{Origin, Price};
use crate::{Placement, Span};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

pub(crate) fn hold_outside_waivers(draft: &mut Draft) {
    let mut origins = BTreeMap::<usize, Origin>::new();
    for (origin, _, group) in draft.problem.rulebook.waivers().filter(|(_, rule, _)| rule.during.is_some()) {
        origins.extend(group.rows.iter().map(|&row| (row, origin)));
    }
    for (row, origin) in origins.into_iter().filter(|&(row, _)| draft.problem.seats(row).is_none()) {
        for item in draft.units_of(row) {
            let board = &draft.board;
            let places = |offer: &Offer| {
                let spot = offer.spot;
                board.sets[offer.set as usize].iter().map(move |&class| Place { spot, class })
            };
            let is_too_small = |place: &Place| {
                let spot = board.spots.get(place.spot);
                let placed = Placement::new(row, board.classes[place.class as usize].resources[0] as usize, spot.start);
                !draft.problem.rulebook.waives_size(row, placed.resource, spot.span()) && !fits(draft, placed)
            };
            let all = board.item(item).domain.offers.iter().flat_map(places);
            let banned: FxHashSet<(u32, u32)> =
                all.filter(is_too_small).map(|place| (place.spot, place.class)).collect();
            let greatest = i128::from(!banned.is_empty());
            draft.size += 2 * banned.len();
            let cost =
                UnaryCost::of_class(Price::HARD, move |place| banned.contains(&(place.spot, place.class)).into());
            draft.add_unary_cost(item, UnaryCost { origin: Some(origin), ..cost }, greatest);
            if draft.is_too_large() {
                return;
            }
        }
    }
}

/// Whether the windows that the resource suits with its size cover the row.
fn fits(draft: &Draft, placed: Placement) -> bool {
    let problem = draft.problem;
    let windows = problem.jobs[placed.row].windows.iter();
    let suitable = windows
        .filter(|window| window.needs.is_none_or(|needs| problem.stock.suits(&problem.needs[needs], placed.resource)));
    let open = Span::joined(suitable.map(|window| Span { start: window.earliest, end: window.deadline }).collect());
    let end = problem.end_of(&placed).max(placed.start + problem.jobs[placed.row].duration);
    open.iter().any(|span| span.start <= placed.start && end <= span.end)
}
