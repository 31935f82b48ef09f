//! Gets a missing item in: by a chain of moves that leaves nobody out, or else at the place where those who must leave,
//! and the rules that it breaks, weigh least.

use super::{EFFORT_OF_A_TRY, PUSHING, Repair};
use crate::support::levels::{HARD, VALUE};
use crate::timetable::moves::chains::{Aim, Manner};
use crate::timetable::moves::scout::Rating;

/// Those in the way are left out.
const EJECTING: Manner = Manner { longest_chain: 0, may_drop: true };
const CHAINS_TRIED: usize = 6;
/// The scout does not see most rules, so its lightest aims are tried in full for as long as one could be the best. That is
/// seldom more than a few; but at most a school week's. Their weights are first blurred by up to this part.
const AIMS_TRIED: usize = 40;
const BLUR: f32 = 0.3;
/// Breaks the ties between aims that weigh nothing.
const TIE_BREAK: f32 = 0.01;
/// With this chance, an item that must be placed goes in although that weighs more. Else it waits, and grows heavier.
const CHANCE_OF_FORCING: f32 = 0.3;

impl Repair<'_> {
    /// `level` is the one on which its absence is felt.
    pub(super) fn bring_in(&mut self, item: u32, level: usize) {
        let is_following = self.relaxed_plan.is_some();
        let is_needed = level == HARD || self.wants_all;
        if is_needed && !is_following && self.mover.random.f32() < self.pushes.chance() {
            let is_in = self.push_in(item);
            if self.pushes.note(is_in) {
                return;
            }
        }
        // Waiting lets the weights of rules catch up. Without any, it is time lost.
        let is_forced =
            is_following || (is_needed && (self.has_only_clashes || self.mover.random.f32() < CHANCE_OF_FORCING));
        self.insert(item, is_forced);
    }

    /// Where its class is free at one time and its teacher at another, a swap of those two times along a chain can make
    /// both free at once. Returns whether such a move weighed less, and was kept.
    fn push_in(&mut self, item: u32) -> bool {
        self.scout.find_openings(&mut self.state, item, &mut self.mover.random);
        for _ in 0..CHAINS_TRIED {
            self.state.work += EFFORT_OF_A_TRY;
            let [Some(offer), Some(other)] = [(); 2].map(|()| self.mover.pick(&self.scout.openings)) else { break };
            let aim = Aim { offer, class: None, retreat: self.state.board.spots.get(other.spot).moment() };
            if offer.spot != other.spot && self.mover.shift(&mut self.state, item, aim, PUSHING) {
                if self.state.ledger.strain < 0.0 {
                    self.keep_move();
                    return true;
                }
                self.state.take_back();
            }
        }
        false
    }

    /// If it `is_forced`, it goes in even if that weighs more.
    fn insert(&mut self, item: u32, is_forced: bool) {
        self.scout.rate(&mut self.state, item, &mut self.mover.random);
        for Rating { weight, .. } in &mut self.scout.rated {
            *weight = *weight * (1.0 + BLUR * self.mover.random.f32()) + TIE_BREAK * self.mover.random.f32();
        }
        let gain = self.state.weight_of(item);
        // A grudge decides between aims, but not whether the item goes in. Of the best aim it keeps the strain with
        // the grudge, and the aim itself if that may be taken.
        let mut best: Option<(f32, Option<Aim>)> = None;
        for _ in 0..AIMS_TRIED {
            let rated = &mut self.scout.rated;
            self.state.work += rated.len() as u64;
            let lightest = (0..rated.len()).min_by(|&a, &b| rated[a].weight.total_cmp(&rated[b].weight));
            let Some(Rating { aim, weight, grudge }) = lightest.map(|index| rated.swap_remove(index)) else { break };
            if best.is_some_and(|(felt, _)| weight - gain >= felt) {
                break;
            } else if self.mover.shift(&mut self.state, item, aim, EJECTING) {
                let strain = self.state.ledger.strain;
                let (felt, may_be_kept) = (strain + grudge, strain < 0.0 || is_forced);
                let is_best = best.is_none_or(|(known, _)| felt < known);
                if is_best && felt <= weight - gain && may_be_kept {
                    return self.keep_ousting(item);
                }
                self.state.take_back();
                best = if is_best { Some((felt, may_be_kept.then_some(aim))) } else { best };
            }
        }
        if best.and_then(|(_, aim)| aim).is_some_and(|aim| self.mover.shift(&mut self.state, item, aim, EJECTING)) {
            self.keep_ousting(item);
        }
    }

    /// Grudges drive a search away from where it is, so one that is to stay near a good plan bears none.
    fn keep_ousting(&mut self, item: u32) {
        if self.state.board.objective == VALUE && !self.is_homing {
            for ousted in self.mover.dropped(&self.state) {
                self.scout.grudges.note(item, ousted);
            }
        }
        self.keep_move();
    }
}
