//! What stands in the way of a row that is left out, on a board with loads.

use super::state::State;
use crate::timetable::domains::extras::Role;
use crate::timetable::domains::spots::{Offer, Spot};
use crate::timetable::terms::seating::Seating;
use std::collections::BTreeSet;

/// About how many nanoseconds it takes to look at one cell of a class.
const EFFORT_OF_A_LOOK: u64 = 20;
/// So many ways are tried to give the items of one row classes that have no piece in common.
const MOST_COMBINATIONS: u32 = 1000;

/// At each start of the row, one of these is short. Rows and resources are the user's.
#[derive(Default)]
pub(crate) struct Obstacles {
    /// Those that suit it, at the starts where too few have room.
    pub resources: BTreeSet<usize>,
    /// The most that is free in one of them then, if all are shared.
    pub most_free: Option<i64>,
    pub pools: BTreeSet<usize>,
    /// The members of pools who are also its own people.
    pub attending: BTreeSet<usize>,
    /// The rows that have one of its people, and all rows that are in the way.
    pub with_people: BTreeSet<usize>,
    pub rivals: BTreeSet<usize>,
}

/// `None` if the row of this first item has room at some start, whatever the rules say.
pub(crate) fn of(state: &mut State, first: u32) -> Option<Obstacles> {
    let (board, mut found) = (state.board, Obstacles { most_free: Some(0), ..Obstacles::default() });
    let items: Vec<u32> = board.items_of(board.item(first).row).filter(|&item| !board.is_reserve(item)).collect();
    let seating = board.item(first).seating.map(|seating| &board.seatings[seating as usize]);
    for offer in &board.item(first).domain.offers {
        let spot = board.spots.get(offer.spot);
        let offers: Vec<(u32, Offer)> = items
            .iter()
            .filter_map(|&item| Some((item, board.item(item).domain.beside(spot, &board.spots)?)))
            .collect();
        let sets = offers.chunk_by(|a, b| a.1.set == b.1.set).map(|alike| &board.sets[alike[0].1.set as usize]);
        let classes: usize = sets.flatten().map(|&class| 1 + board.classes[class as usize].overlapping.len()).sum();
        state.work += EFFORT_OF_A_LOOK * (offers.len() + classes * spot.held.range().len()) as u64;
        let mut alike = offers.chunk_by(|a, b| a.1.set == b.1.set);
        if seating.is_some_and(|seating| free_seats(state, first, *offer, seating) < seating.needed) {
            found.add_classes(state, first, *offer);
            found.most_free = None;
        } else if let Some(short) = alike.find(|own| resources_with_room(state, own[0].0, own[0].1) < own.len() as i64)
        {
            found.add_classes(state, short[0].0, short[0].1);
        } else if !state.are_people_free(first, spot) {
            found.add_people(state, first, spot);
        } else if !can_combine(state, &offers, &mut Vec::new(), &mut { MOST_COMBINATIONS }) {
            for &(item, offer) in &offers {
                found.add_classes(state, item, offer);
            }
            found.most_free = None;
        } else {
            return None;
        }
    }
    Some(found)
}

/// Whether the items can have classes with room of which no two have a piece in common. Once the `tries` are used up,
/// it is taken that they can.
fn can_combine(state: &State, offers: &[(u32, Offer)], chosen: &mut Vec<u32>, tries: &mut u32) -> bool {
    let (board, Some(&(item, offer))) = (state.board, offers.get(chosen.len())) else { return true };
    if (board.overlaps.is_empty() && !board.pools_overlap) || *tries == 0 {
        return true;
    }
    board.sets[offer.set as usize].iter().any(|&number| {
        *tries = tries.saturating_sub(1);
        let class = &board.classes[number as usize];
        let is_apart = chosen.iter().all(|other| !class.overlapping.contains(other));
        let earlier = chosen.iter().filter(|&&other| other == number).count() as i64;
        chosen.push(number);
        let works = is_apart
            && resources_with_room_in(state, item, offer, number) > earlier
            && can_combine(state, offers, chosen, tries);
        chosen.pop();
        works
    })
}

/// What the resources with room could give to a divisible row, if none of them shut out another.
pub(super) fn free_seats(state: &State, item: u32, offer: Offer, seating: &Seating) -> i64 {
    let of_class = |&class: &u32| resources_with_room_in(state, item, offer, class) * seating.seats[class as usize];
    state.board.sets[offer.set as usize].iter().map(of_class).sum()
}

/// What a class has free throughout a spot.
fn free(state: &State, class: u32, spot: &Spot) -> i64 {
    let peak = |class: u32| {
        spot.held.range().map(|cell| state.borne(&state.board.classes[class as usize], cell)).max().unwrap_or(0)
    };
    let own = &state.board.classes[class as usize];
    if own.overlapping.iter().any(|&other| peak(other) > 0) { 0 } else { own.capacity - peak(class) }
}

fn resources_with_room(state: &State, item: u32, offer: Offer) -> i64 {
    state.board.sets[offer.set as usize].iter().map(|&class| resources_with_room_in(state, item, offer, class)).sum()
}

fn resources_with_room_in(state: &State, item: u32, offer: Offer, number: u32) -> i64 {
    let board = state.board;
    let (class, free) = (&board.classes[number as usize], free(state, number, board.spots.get(offer.spot)));
    if class.is_shared { (free >= class.weight(board.item(item).load)).into() } else { free }
}

impl Obstacles {
    fn add_classes(&mut self, state: &State, item: u32, offer: Offer) {
        let (board, spot) = (state.board, state.board.spots.get(offer.spot));
        for &number in &board.sets[offer.set as usize] {
            let class = &board.classes[number as usize];
            let resources = class.resources.iter().map(|&resource| resource as usize);
            match board.item(item).role {
                Role::Unit => {
                    self.resources.extend(resources);
                    self.most_free =
                        self.most_free.filter(|_| class.is_shared).map(|most| most.max(free(state, number, spot)));
                }
                Role::Extra(pool) => drop(self.pools.insert(pool)),
                Role::Attendance => self.attending.extend(resources),
            }
            for &other in class.overlapping.iter().chain([&number]) {
                self.rivals.extend(
                    spot.held.range().flat_map(|cell| state.holders(other, cell)).map(|holder| board.item(holder).row),
                );
            }
        }
    }

    fn add_people(&mut self, state: &State, item: u32, spot: &Spot) {
        let board = state.board;
        for &clique in &board.item(item).cliques {
            for holder in spot.attended.range().filter_map(|cell| state.holder(board.clique_base(clique) + cell)) {
                self.with_people.insert(board.item(holder).row);
                self.rivals.insert(board.item(holder).row);
            }
        }
    }
}
