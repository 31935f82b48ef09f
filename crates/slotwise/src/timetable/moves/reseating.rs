//! A move for packing rows tightly: an item takes a place, and those who must leave for it take any that is free.

use super::chains::{Aim, Manner, Mover};
use super::settle::GENTLY;
use super::state::State;

const EJECTING: Manner = Manner { longest_chain: 0, may_drop: true };
/// A move that sends more rows away than this is hardly ever worth finishing.
const MOST_EJECTED: usize = 4;
/// Of a longer domain, a random stretch is searched for a free place.
const MOST_OFFERS: usize = 48;
/// About how many nanoseconds it takes to see whether a class is free.
const EFFORT_OF_A_LOOK: u64 = 20;

/// Knows which rows are missing, and keeps the moves near them.
#[derive(Default)]
pub(crate) struct Reseater {
    /// First items. Some may have been placed since.
    missing: Vec<u32>,
    is_listed: Vec<bool>,
    ejected: Vec<u32>,
}

impl Reseater {
    /// Must be called whenever the state has been loaded.
    pub fn take_stock(&mut self, state: &State) {
        let board = state.board;
        let is_missing = |item: u32| {
            board.item(item).first == item
                && !state.place(item).is_somewhere()
                && !board.item(item).domain.offers.is_empty()
        };
        self.is_listed = (0..board.items.len() as u32).map(is_missing).collect();
        self.missing = (0..board.items.len() as u32).filter(|&item| self.is_listed[item as usize]).collect();
    }

    /// Must be called after each move that is kept.
    pub fn note_ejected(&mut self, state: &State, mover: &Mover) {
        for item in mover.dropped(state).chain(self.ejected.drain(..)) {
            if !state.place(item).is_somewhere() && !std::mem::replace(&mut self.is_listed[item as usize], true) {
                self.missing.push(item);
            }
        }
    }

    pub fn pick_missing(&mut self, state: &State, mover: &mut Mover) -> Option<u32> {
        while !self.missing.is_empty() {
            let index = mover.random.usize(..self.missing.len());
            if !state.place(self.missing[index]).is_somewhere() {
                return Some(self.missing[index]);
            }
            self.is_listed[self.missing.swap_remove(index) as usize] = false;
        }
        None
    }

    /// One that has some place which the item could have.
    pub fn pick_rival(state: &State, mover: &mut Mover, item: u32) -> Option<u32> {
        let board = state.board;
        let items = board.bundle_of(&item);
        let own = mover.pick(items)?;
        let offer = mover.pick(&board.item(own).domain.offers)?;
        let (class, cells) = (mover.pick(&board.sets[offer.set as usize])?, board.spots.get(offer.spot).held.range());
        let (overlapping, cell) = (&board.classes[class as usize].overlapping, mover.random.usize(cells));
        let rivals = || overlapping.iter().chain([&class]).flat_map(|&class| state.holders(class, cell));
        rivals().nth(mover.random.usize(..rivals().count().max(1)))
    }

    /// Makes the move, which the caller then keeps or takes back. If it fails, nothing has changed.
    pub fn shift(&mut self, state: &mut State, mover: &mut Mover, item: u32, aim: Aim) -> bool {
        self.ejected.clear();
        if !mover.shift(state, item, aim, EJECTING) {
            return false;
        }
        let board = state.board;
        self.ejected.extend(mover.dropped(state));
        if self.ejected.len() > MOST_EJECTED {
            return true;
        }
        self.ejected.sort_unstable_by_key(|&other| std::cmp::Reverse(board.item(other).load));
        for &other in &self.ejected {
            let offers = &board.item(other).domain.offers;
            let (early, late) = offers.split_at(mover.random.usize(..offers.len().max(1)).min(offers.len()));
            for &offer in late.iter().chain(early).take(MOST_OFFERS) {
                let (spot, classes) = (board.spots.get(offer.spot), &board.sets[offer.set as usize]);
                state.work += EFFORT_OF_A_LOOK * classes.len() as u64;
                let has_room = state.are_people_free(other, spot)
                    && classes.iter().any(|&class| state.full_cell(other, class, spot).is_none());
                if state.place(other).is_somewhere()
                    || has_room && mover.shift(state, other, Aim { offer, class: None, retreat: spot.moment() }, GENTLY)
                {
                    break;
                } else if !state.is_amid_a_move() {
                    // A move that fails halfway takes back all that was not kept.
                    return false;
                }
            }
        }
        true
    }
}
