//! Adds up an amount for each item: 1, or its length.

use super::ledger::Memory;
use super::tally::{Asked, Step, Tally};
use slotwise_engine::Term;
use slotwise_engine::{Formulation, Sum};

pub(crate) struct Total {
    /// For each spot.
    amounts: Vec<i64>,
    largest: i64,
}

impl Total {
    pub fn new(amounts: Vec<i64>) -> Self {
        Self { largest: amounts.iter().copied().max().unwrap_or(0), amounts }
    }
}

impl Tally for Total {
    fn words(&self) -> usize {
        0
    }

    fn change(&self, step: &Step, _: usize, _: &mut Memory, _: usize) -> i64 {
        step.sign * self.amounts[step.place.spot as usize]
    }

    fn state(&self, asked: &Asked, _: &mut Formulation) -> Sum {
        let terms = asked.uses.iter().map(|own| Term::new(own.variable, self.amounts[own.place.spot as usize]));
        Sum { terms: terms.collect(), constant: 0 }
    }

    fn greatest(&self, items: usize) -> i64 {
        self.largest.saturating_mul(items as i64)
    }

    fn rises_at(&self, spot: u32) -> bool {
        self.amounts[spot as usize] > 0
    }
}
