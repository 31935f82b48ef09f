//! Small programmes around a previous plan, for the fewest changes on a board with loads.
//!
//! Where a pool or a dorm is full, the searches mend one pin by wandering far. Mostly a few rows beside it need only
//! exchange their resources, which a prover finds at once if all other rows have to stay.

use super::statement::Leeway;
use crate::support::limits::Watch;
use crate::timetable::board::layout::Board;
use crate::timetable::domains::spots::Place;
use crate::timetable::moves::hand_out::places_of;
use crate::timetable::moves::state::State;
use crate::{Placement, Span};

/// The leeway of each item in ever wider rings around the rows that have lost their place, or are new in `plan`.
pub(super) fn rings(board: &Board, previous: &[Placement], plan: &[Placement], watch: &Watch) -> Vec<Vec<Leeway>> {
    let mut state = State::new(board);
    state.load(&places_of(board, previous), watch);
    let (old, new) = (state.places, places_of(board, plan));
    let is_displaced = |row: usize| {
        board.items_of(row).any(|item| new[item as usize].is_somewhere() && !old[item as usize].is_somewhere())
    };
    let displaced: Vec<bool> = board.items.iter().map(|item| is_displaced(item.row)).collect();
    if !displaced.contains(&true) {
        return Vec::new();
    }

    let beside = meeting(board, &old, &displaced);
    let all_near: Vec<bool> = displaced.iter().zip(&beside).map(|(own, other)| own | other).collect();
    let ring = |is_free: &[bool], keeps_start: &[bool]| {
        let leeway = |(item, &place): (usize, &Place)| match (is_free[item], keeps_start[item]) {
            (true, _) => Leeway::Free,
            (false, true) => Leeway::At(place.spot),
            (false, false) => Leeway::Only(place),
        };
        old.iter().enumerate().map(leeway).collect()
    };
    vec![ring(&displaced, &beside), ring(&all_near, &meeting(board, &old, &all_near))]
}

/// For each item, whether its place meets any that one of the `chosen` could have.
fn meeting(board: &Board, places: &[Place], chosen: &[bool]) -> Vec<bool> {
    let offers =
        board.items.iter().zip(chosen).filter(|(_, is_chosen)| **is_chosen).flat_map(|(item, _)| &item.domain.offers);
    let spans = Span::joined(offers.map(|offer| board.spots.get(offer.spot).held_span).collect());
    let meets = |own: Span| {
        spans.get(spans.partition_point(|span| span.end <= own.start)).is_some_and(|span| span.start < own.end)
    };
    places.iter().map(|place| place.is_somewhere() && meets(board.spots.get(place.spot).held_span)).collect()
}
