//! Works on a broken rule: some moves are tried, and if none helps, items may be taken out.

use super::{EFFORT_OF_A_TRY, PUSHING, Repair};
use crate::timetable::board::layout::Concern;
use crate::timetable::moves::chains::{Aim, chance_of_class};

/// About how many nanoseconds a look at one item or clique takes.
const EFFORT_OF_A_LOOK: u64 = 4;
/// Weights are sums of floats, so a smaller change is none.
const ROUNDING: f32 = 1e-3;
/// So many moves are tried for a broken rule; and if none helps, with this chance leaving items out.
const MOVES_TRIED: usize = 10;
const CHANCE_OF_EJECTING: f32 = 0.5;
/// The chance to move any item of a term and not one that it counts. Below a least, it is another that must come.
const CHANCE_OF_ANY_ITEM: f32 = 0.2;
const CHANCE_OF_ANY_ITEM_BELOW_LEAST: f32 = 0.5;
/// With this chance, an aim is the least crowded of so many. A short chain is quick, and breaks little.
const CHANCE_OF_CHOOSING: f32 = 0.8;
const AIMS_COMPARED: usize = 4;
/// Where a concern is about resources, so many moves give all an item's kin another.
const CHANCE_OF_REHOUSING: f32 = 0.2;

impl Repair<'_> {
    /// An item whose move could help: mostly one that is counted, or else any of the term.
    fn pick_item(&mut self, concern: Concern) -> Option<u32> {
        match concern {
            Concern::Item(item, _) => Some(item),
            Concern::Term(term, period) => {
                let own = &self.state.board.terms[term as usize];
                let is_below = own.is_below_least(period, &self.state.memory);
                let mut item = self.mover.pick(&own.items)?;
                if self.mover.random.f32() < if is_below { CHANCE_OF_ANY_ITEM_BELOW_LEAST } else { CHANCE_OF_ANY_ITEM }
                {
                    return Some(item);
                }
                for _ in 0..own.items.len() {
                    self.state.work += EFFORT_OF_A_LOOK;
                    if self.state.counts(term, period, item) {
                        break;
                    }
                    item = self.mover.pick(&own.items)?;
                }
                Some(item)
            }
        }
    }

    fn pick_aim(&mut self, item: u32) -> Option<Aim> {
        let Self { state, mover, .. } = self;
        let own = state.board.item(item);
        let draws = if !own.cliques.is_empty() && mover.random.f32() < CHANCE_OF_CHOOSING { AIMS_COMPARED } else { 1 };
        state.work += EFFORT_OF_A_LOOK * (draws * (1 + own.cliques.len())) as u64;
        let aims = (0..draws).filter_map(|_| mover.random_aim(state, item, chance_of_class(own.minds_class)));
        aims.min_by_key(|aim| state.crowd_at(item, aim.offer.spot))
    }

    fn make_move(&mut self, item: u32, concern: Concern) -> bool {
        let board = self.state.board;
        let may_rehouse = board.item(item).kin.is_some() && !board.has_loads && board.minds_class(concern);
        if may_rehouse && self.mover.random.f32() < CHANCE_OF_REHOUSING {
            return self.mover.rehouse(&mut self.state, item).is_some();
        }
        self.mover.perhaps_exchange(&mut self.state, item).unwrap_or_else(|| {
            self.pick_aim(item).is_some_and(|aim| self.mover.shift(&mut self.state, item, aim, PUSHING))
        })
    }

    /// Keeps a random move of the item unless it weighs more. Returns whether it weighed less, if it was kept.
    #[inline]
    fn try_shift(&mut self, item: u32, concern: Concern) -> Option<bool> {
        self.state.work += EFFORT_OF_A_TRY;
        self.make_move(item, concern).then_some(())?;
        let strain = self.state.ledger.strain;
        let warmth = if self.record.is_none() { self.warmth } else { 0.0 };
        if strain > ROUNDING && (warmth == 0.0 || strain > -warmth * self.mover.random.f32().ln()) {
            self.state.take_back();
            return None;
        }
        self.keep_move();
        Some(strain < -ROUNDING)
    }

    /// Returns whether some move helped.
    pub(super) fn mend(&mut self, concern: Concern) -> bool {
        for _ in 0..MOVES_TRIED {
            let Some(item) = self.pick_item(concern) else { break };

            if self.try_shift(item, concern) == Some(true) {
                return true;
            }
        }
        false
    }

    /// Leaves out an item of the concern, or all that it has on that day, if that weighs less. Many rules gain nothing
    /// before a day is empty, so no single move leads there.
    pub(super) fn perhaps_eject(&mut self, concern: Concern) {
        if self.mover.random.f32() >= CHANCE_OF_EJECTING {
            return;
        }
        let board = self.state.board;
        let Some(item) = self.pick_item(concern).filter(|&item| self.state.place(item).is_somewhere()) else { return };
        let mut items = vec![item];
        if let Concern::Term(term, period) = concern
            && self.mover.random.bool()
        {
            let day_of = |item: u32| board.spots.get(self.state.place(item).spot).day;
            items.extend(self.state.counted(term, period).filter(|&other| day_of(other) == day_of(item)));
            self.state.work += board.terms[term as usize].items.len() as u64;
        }

        self.mover.drop_out(&mut self.state, &items);
        if self.state.ledger.strain < -ROUNDING { self.keep_move() } else { self.state.take_back() }
    }
}
