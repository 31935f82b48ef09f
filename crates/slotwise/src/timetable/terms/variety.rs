//! Counts how many different days, starts or resources the items have.

use super::ledger::Memory;
use super::tally::{Asked, Side, Step, Tally, at_one_time, by_item};
use crate::support::distinct;
use crate::timetable::domains::spots::Place;
use slotwise_engine::{Formulation, Sum};

pub(crate) enum Variety {
    /// Each spot has a key, and each key lies in one period.
    OfTimes { key_of_spot: Vec<u32>, keys: usize },
    /// Each class must be one resource.
    OfClasses { classes: usize, periods: usize },
}

impl Variety {
    pub fn of_times(key_of_spot: Vec<u32>) -> Self {
        Self::OfTimes { keys: key_of_spot.iter().max().map_or(0, |&last| last as usize + 1), key_of_spot }
    }

    #[inline]
    fn key(&self, place: Place, period: usize) -> usize {
        match self {
            Self::OfTimes { key_of_spot, .. } => key_of_spot[place.spot as usize] as usize,
            Self::OfClasses { classes, .. } => period * classes + place.class as usize,
        }
    }
}

impl Tally for Variety {
    fn words(&self) -> usize {
        match self {
            Self::OfTimes { keys, .. } => *keys,
            Self::OfClasses { classes, periods } => classes * periods,
        }
    }

    fn change(&self, step: &Step, period: usize, memory: &mut Memory, base: usize) -> i64 {
        memory.count(base + self.key(step.place, period), step.sign)
    }

    fn state(&self, asked: &Asked, formulation: &mut Formulation) -> Sum {
        let mut uses = asked.uses.to_vec();
        uses.sort_by_key(|own| self.key(own.place, 0));
        let mut variety = Sum::default();
        for with_key in uses.chunk_by(|a, b| self.key(a.place, 0) == self.key(b.place, 0)) {
            let is_met = formulation.any(by_item(with_key, |_| true));
            // The relaxation would otherwise spread the items thinly, and count each key only in part.
            for together in at_one_time(with_key, |own| asked.spots.get(own.place.spot).attended)
                .take_while(|_| asked.is_exclusive && asked.side == Side::Above)
            {
                formulation.at_most(together.plus(&is_met, -1), 0);
                if formulation.is_too_large() {
                    break;
                }
            }
            variety.add(&is_met, 1);
        }
        variety
    }

    fn minds_class(&self) -> bool {
        matches!(self, Self::OfClasses { .. })
    }

    fn rises_at(&self, _: u32) -> bool {
        true
    }
}

/// Numbers the distinct values from 0, in order.
pub(crate) fn ranks(values: &[i64]) -> Vec<u32> {
    let known = distinct(values.iter().copied());
    values.iter().map(|value| known.partition_point(|other| other < value) as u32).collect()
}
