//! Counts how many different days, starts, resources or values the items have.

use super::ledger::Memory;
use super::periods::Periods;
use super::tally::{Asked, Side, Step, Tally, Use, at_one_time, by_item};
use super::values::Values;
use crate::timetable::domains::spots::{Place, Spot, Spots};
use slotwise_engine::{Formulation, Sum};

pub(crate) enum Variety {
    /// Each spot has a key, and each key lies in one period.
    Times {
        key_of_spot: Vec<u32>,
        keys: usize,
    },
    /// Each class must be one resource.
    Classes {
        classes: usize,
        periods: usize,
    },
    Values {
        values: Values,
        periods: usize,
    },
}

impl Variety {
    pub fn of_times<K: Ord + Copy>(spots: &Spots, periods: &Periods, key_of: impl Fn(&Spot) -> K) -> Self {
        let (keys, key_of_spot) = periods.keyed(spots, key_of);
        Self::Times { keys: keys.len(), key_of_spot }
    }

    #[inline]
    fn key(&self, item: u32, place: Place, period: usize) -> Option<usize> {
        match self {
            Self::Times { key_of_spot, .. } => Some(key_of_spot[place.spot as usize] as usize),
            Self::Classes { classes, .. } => Some(period * classes + place.class as usize),
            Self::Values { values, .. } => Some(period * values.count + values.of(item, place)?),
        }
    }
}

impl Tally for Variety {
    fn words(&self) -> usize {
        match self {
            Self::Times { keys, .. } => *keys,
            Self::Classes { classes, periods } => classes * periods,
            Self::Values { values, periods } => values.count * periods,
        }
    }

    fn change(&self, step: &Step, period: usize, memory: &mut Memory, base: usize) -> i64 {
        self.key(step.item, step.place, period).map_or(0, |key| memory.count(base + key, step.sign))
    }

    fn state(&self, asked: &Asked, formulation: &mut Formulation) -> Sum {
        let key = |own: &Use| self.key(own.item, own.place, 0);
        let mut uses: Vec<Use> = asked.uses.iter().copied().filter(|own| key(own).is_some()).collect();
        uses.sort_by_key(key);
        let mut variety = Sum::default();
        for with_key in uses.chunk_by(|a, b| key(a) == key(b)) {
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

    fn greatest(&self, items: usize) -> i64 {
        if let Self::Values { values, .. } = self { items.min(values.count) as i64 } else { items as i64 }
    }

    fn minds_class(&self) -> bool {
        self.counts_classes() || matches!(self, Self::Values { values, .. } if values.minds_class())
    }

    fn counts_classes(&self) -> bool {
        matches!(self, Self::Classes { .. })
    }

    fn kind_of(&self, item: u32) -> u32 {
        if let Self::Values { values, .. } = self { values.kind_of(item) } else { 0 }
    }

    fn rises_at(&self, _: u32) -> bool {
        !matches!(self, Self::Values { .. })
    }
}
