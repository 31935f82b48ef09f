//! Counts the pairs whose later item by rank starts before the earlier has ended.

use super::ledger::Memory;
use super::periods::Periods;
use super::tally::{Asked, Side, Step, Tally, Use};
use crate::timetable::domains::spots::{Classes, Spot};
use slotwise_engine::{Formulation, Sum};
use std::cmp::Ordering;
use std::sync::Arc;

pub(crate) struct Disorder {
    /// The items in order, each with its rank.
    pub ranked: Vec<(u32, i64)>,
    pub classes: Classes,
    pub periods: Arc<Periods>,
}

fn is_disordered(earlier: &Spot, later: &Spot) -> bool {
    later.start < earlier.extent.held_until
}

impl Disorder {
    fn rank(&self, item: u32) -> i64 {
        self.ranked[self.ranked.partition_point(|&(own, _)| own < item)].1
    }
}

impl Tally for Disorder {
    fn words(&self) -> usize {
        0
    }

    fn change(&self, step: &Step, period: usize, _: &mut Memory, _: usize) -> i64 {
        let (own_rank, own) = (self.rank(step.item), step.spots.get(step.place.spot));
        let is_pair = |&&(other, rank): &&(u32, i64)| {
            let place = step.places[other as usize];
            place.is_somewhere()
                && self.classes.admit(place.class)
                && self.periods.of(place.spot) == Some(period)
                && match own_rank.cmp(&rank) {
                    Ordering::Less => is_disordered(own, step.spots.get(place.spot)),
                    Ordering::Greater => is_disordered(step.spots.get(place.spot), own),
                    Ordering::Equal => false,
                }
        };
        step.sign * self.ranked.iter().filter(is_pair).count() as i64
    }

    fn state(&self, asked: &Asked, formulation: &mut Formulation) -> Sum {
        let items: Vec<&[Use]> = asked.uses.chunk_by(|a, b| a.item == b.item).collect();
        let mut pairs = Sum::default();
        for earlier in &items {
            for later in items.iter().filter(|later| self.rank(earlier[0].item) < self.rank(later[0].item)) {
                formulation.spend(1);
                if formulation.is_too_large() {
                    return pairs;
                }
                let is_pair = formulation.number(i64::from(!asked.is_forbidden));
                for own in *earlier {
                    let spot = |own: &Use| asked.spots.get(own.place.spot);
                    let too_soon = later.iter().filter(|other| is_disordered(spot(own), spot(other)));
                    let (too_soon, is_here) = (Sum::of(too_soon.map(|other| other.variable)), Sum::of([own.variable]));
                    let sign = if asked.side == Side::Above { 1 } else { -1 };
                    formulation.at_most(is_here.plus(&too_soon, sign).plus(&is_pair, -sign), 1);
                }
                if asked.side == Side::Below {
                    formulation.at_most(is_pair.clone().plus(&Sum::of(earlier.iter().map(|own| own.variable)), -1), 0);
                }
                pairs.add(&is_pair, 1);
            }
        }
        pairs
    }

    fn greatest(&self, items: usize) -> i64 {
        (items * items / 2) as i64
    }

    fn kind_of(&self, item: u32) -> u32 {
        item
    }

    fn effort(&self) -> u64 {
        8 + 3 * self.ranked.len() as u64
    }
}
