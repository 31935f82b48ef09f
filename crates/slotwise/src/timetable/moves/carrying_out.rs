//! Makes a move whose shifts are all planned.

use super::chains::{EFFORT_OF_A_LOOK, Manner, Mover, Shift};
use super::state::State;
use crate::timetable::domains::spots::{Offer, Place};

impl Mover {
    /// Whether all items go back and forth between the same two stretches of time. Their people then cannot clash.
    #[inline]
    fn is_swap(&self, state: &State) -> bool {
        let way = |shift: &Shift| {
            let (from, to) = (Some(shift.from).filter(|from| from.is_somewhere())?.spot, shift.offer?.spot);
            Some((state.board.spots.get(from).attended, state.board.spots.get(to).attended))
        };
        let Some((here, there)) = self.shifts.first().and_then(way) else { return false };
        (here == there || !here.meets(there))
            && self.shifts[1..].iter().all(|shift| [Some((here, there)), Some((there, here))].contains(&way(shift)))
    }

    #[inline]
    pub(super) fn carry_out(&mut self, state: &mut State, manner: Manner) -> bool {
        self.place_all(state, manner, self.is_swap(state))
    }

    /// For shifts that were planned without a look at who else is in the way.
    pub(super) fn carry_out_checked(&mut self, state: &mut State, manner: Manner) -> bool {
        self.place_all(state, manner, false)
    }

    #[inline]
    fn place_all(&mut self, state: &mut State, manner: Manner, is_swap: bool) -> bool {
        for shift in self.shifts.iter().filter(|shift| shift.from.is_somewhere()) {
            if !is_swap {
                state.hold_people(shift.item, shift.from, -1);
            }
            state.hold_class(shift.item, shift.from, -1);
        }
        self.arrivals.clear();
        for shift in &self.shifts {
            let Some(offer) = shift.offer else { continue };
            let is_possible = is_swap || state.are_people_free(shift.item, state.board.spots.get(offer.spot));
            if let Some(class) = is_possible.then(|| free_class(state, shift, offer, &self.arrivals)).flatten() {
                let place = Place { spot: offer.spot, class };
                if !is_swap {
                    state.hold_people(shift.item, place, 1);
                }
                state.hold_class(shift.item, place, 1);
                self.arrivals.push((shift.item, place));
            } else if !manner.may_drop || self.arrivals.is_empty() {
                state.take_back();
                return false;
            }
        }

        if is_swap {
            state.defer_people();
        }
        for shift in self.shifts.iter().filter(|shift| shift.from.is_somewhere()) {
            state.count(shift.item, shift.from, -1);
        }
        for &(item, place) in &self.arrivals {
            state.count(item, place, 1);
        }
        true
    }
}

/// One of the two that it would like; or else the cheapest, and of those the plainest.
#[inline]
fn free_class(state: &mut State, shift: &Shift, offer: Offer, arrivals: &[(u32, Place)]) -> Option<u32> {
    let (board, spot) = (state.board, state.board.spots.get(offer.spot));
    let (classes, unary_costs) = (&board.sets[offer.set as usize], &board.item(shift.item).unary_costs);
    let has_own_row = |class: u32| {
        let is_there = |&(other, place): &(u32, Place)| {
            place.class == class && board.item(other).first == board.item(shift.item).first
        };
        board.classes[class as usize].is_shared && arrivals.iter().any(is_there)
    };
    let is_free = |&class: &u32| state.full_cell(shift.item, class, spot).is_none() && !has_own_row(class);
    let mut liked = [shift.class, shift.second_class].into_iter();
    if let Some(class) = liked.find(|class| classes.binary_search(class).is_ok() && is_free(class)) {
        return Some(class);
    }
    let unary_cost = |&class: &u32| {
        unary_costs
            .iter()
            .map(|unary_cost| unary_cost.price.each * (unary_cost.units)(Place { spot: offer.spot, class }))
            .fold(0, i64::saturating_add)
    };
    let mut free = classes.iter().copied().filter(is_free);
    let class = if unary_costs.is_empty() { free.next() } else { free.min_by_key(unary_cost) };
    state.work += EFFORT_OF_A_LOOK * classes.len() as u64;
    class
}
