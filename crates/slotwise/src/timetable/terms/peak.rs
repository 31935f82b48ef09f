//! Counts the most items that run at one moment.
//!
//! That number is reached at some start, so only the moments are looked at, each in the period that it lies in.

use super::ledger::Memory;
use super::tally::{Asked, Side, Step, Tally, by_item};
use crate::support::distinct;
use crate::timetable::domains::spots::Cells;
use slotwise_engine::{Formulation, Sum};
use std::sync::Arc;

pub(crate) struct Peak {
    /// For each spot, the moments of its period at which it runs.
    pub running: Arc<[Cells]>,
    pub moments: usize,
    pub periods: usize,
    pub items: usize,
    /// A limit from above that must hold. Under a wish, only the peak costs anything.
    pub most: Option<usize>,
}

impl Tally for Peak {
    /// How many run at each moment; then for each period and height, at how many moments at least so many do.
    fn words(&self) -> usize {
        self.moments + self.periods * self.items
    }

    fn change(&self, step: &Step, period: usize, memory: &mut Memory, base: usize) -> i64 {
        let (heights, mut change) = (base + self.moments + period * self.items, 0);
        for moment in self.running[step.place.spot as usize].range() {
            let others = memory.add(base + moment, step.sign) - i64::from(step.sign > 0);
            change += memory.count(heights + others as usize, step.sign);
        }
        change
    }

    fn state(&self, asked: &Asked, formulation: &mut Formulation) -> Sum {
        let (peak, mut is_reached) = (formulation.number(self.items as i64), Sum::default());
        for moment in distinct(asked.uses.iter().map(|own| self.running[own.place.spot as usize].from as usize)) {
            formulation.spend(asked.uses.len() / 8);
            if formulation.is_too_large() {
                break;
            }
            let truths = by_item(asked.uses, |own| self.running[own.place.spot as usize].range().contains(&moment));
            let height = truths.iter().fold(Sum::default(), |height, truth| height.plus(truth, 1));
            if asked.side == Side::Above {
                formulation.at_most(height.plus(&peak, -1), 0);
            } else {
                let is_here = formulation.number(1);
                formulation
                    .at_most(peak.clone().plus(&height, -1).plus(&is_here, self.items as i64), self.items as i64);
                is_reached.add(&is_here, 1);
            }
        }
        if asked.side == Side::Below {
            formulation.at_most(is_reached.not(), 0);
        }
        peak
    }

    fn effort(&self) -> u64 {
        8 * self.running.first().map_or(1, |cells| cells.range().len() as u64)
    }

    fn guides(&self) -> bool {
        self.most.is_some()
    }

    /// The peak falls only when the last of the moments that reach it does. So all that is beyond the limit elsewhere
    /// counts too.
    fn unevenness(&self, period: usize, memory: &Memory, base: usize) -> f64 {
        let moments_of_height = memory.words(base + self.moments + period * self.items, self.items);
        let beyond = moments_of_height.iter().skip(self.most.unwrap_or(self.items));
        beyond.take_while(|&&moments| moments > 0).map(|moments| moments - 1).sum::<i64>() as f64
    }

    fn rises_at(&self, _: u32) -> bool {
        true
    }
}
