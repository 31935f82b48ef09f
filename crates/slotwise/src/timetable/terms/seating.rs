//! Whether the resources of a divisible row have enough seats, and none to spare.
//!
//! Its first item may be in any class. Each further one, a *reserve*, stands for one resource and may stay unplaced.

use super::ledger::Memory;
use super::tally::{Asked, Step, Tally, Use, by_item};
use crate::support::distinct;
use crate::timetable::domains::spots::Place;
use slotwise_engine::{Formulation, Sum};
use std::ops::Range;
use std::sync::Arc;

#[derive(Clone)]
pub(crate) struct Seating {
    /// The first item, and then the reserves in the order of their classes.
    pub items: Range<u32>,
    pub needed: i64,
    /// For each class, what one of its resources gives. That is no more than is needed.
    pub seats: Arc<[i64]>,
}

impl Seating {
    /// 1 if these places of its items will not do.
    fn figure(&self, places: impl Iterator<Item = Place>) -> i64 {
        let mut places = places.peekable();
        let has_first = places.peek().is_some_and(|place| place.is_somewhere());
        let seats = places.filter(|place| place.is_somewhere()).map(|place| self.seats[place.class as usize]);
        let (sum, smallest) = seats.fold((0, i64::MAX), |(sum, smallest), seats| (sum + seats, smallest.min(seats)));
        let will_do = has_first && sum >= self.needed && sum - smallest < self.needed;
        i64::from(smallest < i64::MAX && !will_do)
    }

    /// The fewest of these resources that will do.
    fn fewest(&self, mut seats: Vec<i64>) -> i64 {
        seats.sort_unstable();
        let mut missing = self.needed;
        let still_needed = |seats: &&i64| {
            missing -= **seats;
            missing + **seats > 0
        };
        seats.iter().rev().take_while(still_needed).count() as i64
    }
}

impl Tally for Seating {
    fn words(&self) -> usize {
        0
    }

    fn change(&self, step: &Step, _: usize, _: &mut Memory, _: usize) -> i64 {
        let with = |place: Place| {
            self.figure(
                self.items.clone().map(|item| if item == step.item { place } else { step.places[item as usize] }),
            )
        };
        step.sign * (with(step.place) - with(Place::NOWHERE))
    }

    /// It must hold, so the figure is 0. That reserves start with the first item is stated with their variables.
    fn state(&self, asked: &Asked, formulation: &mut Formulation) -> Sum {
        let seats_of = |own: &Use| self.seats[own.place.class as usize];
        let seats_in = |uses: &[Use]| {
            uses.iter().fold(Sum::default(), |sum, own| sum.plus(&Sum::of([own.variable]), seats_of(own)))
        };
        let is_first = |own: &&Use| own.item == self.items.start;
        let mut uses = asked.uses.to_vec();
        uses.sort_by_key(|own| own.place.spot);
        for at_spot in uses.chunk_by(|a, b| a.place.spot == b.place.spot) {
            let is_here = Sum::of(at_spot.iter().filter(is_first).map(|own| own.variable));
            formulation.at_most(Sum::default().plus(&is_here, self.needed).plus(&seats_in(at_spot), -1), 0);
            // The relaxation would otherwise take a part of the last resource.
            let reserves = at_spot.iter().filter(|own| !is_first(own)).map(seats_of);
            let of_first = at_spot.iter().filter(is_first).map(seats_of).max();
            let fewest = self.fewest(reserves.chain(of_first).collect());
            formulation.at_most(
                Sum::default().plus(&is_here, fewest).plus(&Sum::of(at_spot.iter().map(|own| own.variable)), -1),
                0,
            );
        }

        // For each size: with a resource of it or a smaller one, the others have too few seats.
        let sizes = distinct(uses.iter().map(seats_of));
        let most = self.needed - 1 + sizes.last().copied().unwrap_or(0);
        let mut all_seats = seats_in(asked.uses);
        let mut has_as_small = Sum::default();
        for pair in sizes.windows(2) {
            let mut truths = by_item(asked.uses, |own| seats_of(own) == pair[0]);
            truths.push(has_as_small);
            has_as_small = formulation.any(truths);
            all_seats.add(&has_as_small, pair[1] - pair[0]);
        }
        formulation.at_most(all_seats, most);
        Sum::default()
    }

    fn greatest(&self, _: usize) -> i64 {
        1
    }

    fn effort(&self) -> u64 {
        8 + 2 * self.items.len() as u64
    }

    fn minds_class(&self) -> bool {
        true
    }

    fn kind_of(&self, item: u32) -> u32 {
        item
    }
}
