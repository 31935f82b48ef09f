//! Gives each divisible row a reserve for every further resource that it could take.

use super::draft::{Count, Draft, MOST_WORDS, Members};
use super::layout::Item;
use crate::model::{Model, SetTable};
use crate::problem::fit::Problem;
use crate::problem::request::Request;
use crate::support::distinct;
use crate::timetable::domains::extras::Role;
use crate::timetable::domains::listing::Domain;
use crate::timetable::domains::spots::{Offer, Spots};
use crate::timetable::terms::seating::Seating;
use crate::timetable::terms::tally::Allowance;
use crate::timetable::terms::term::Price;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// About how many words an item takes.
const WORDS_OF_AN_ITEM: usize = 50;

#[derive(Default)]
pub(crate) struct Reserves {
    pub seatings: Vec<Seating>,
    /// By the seats that are needed.
    seats: FxHashMap<i64, Arc<[i64]>>,
    /// By the offers of a first item, and a class.
    domains: FxHashMap<(Vec<Offer>, u32), Arc<Domain>>,
    words: usize,
}

impl Reserves {
    pub fn are_too_many(&self) -> bool {
        self.words > MOST_WORDS
    }

    /// Appends those of the last item, if its row is divisible. The resources of a class must have one size.
    pub fn add(
        &mut self,
        items: &mut Vec<Item>,
        (problem, model): (&Problem, &Model),
        sets: &mut SetTable,
        spots: &Spots,
    ) {
        let first = items.len() - 1;
        let Some(needed) = problem.seats(items[first].row).filter(|_| !self.are_too_many()) else { return };
        let seats_of = |resources: &Vec<u32>| problem.stock.resources[resources[0] as usize].seats_for(needed);
        let seats = self.seats.entry(needed).or_insert_with(|| model.members.iter().map(seats_of).collect()).clone();
        items[first].seating = Some(self.seatings.len() as u32);

        let Item { row, load, seating, .. } = items[first];
        let offers = items[first].domain.offers.clone();
        let classes =
            distinct(distinct(offers.iter().map(|offer| offer.set)).into_iter().flat_map(|set| sets.get(set)).copied());
        // One that is large enough by itself is never taken beside another.
        for class in classes.into_iter().filter(|&class| (1..needed).contains(&seats[class as usize])) {
            let set = sets.number(vec![class]);
            let new_domain = || {
                let own = offers.iter().filter(|offer| sets.get(offer.set).binary_search(&class).is_ok());
                self.words += 3 * offers.len();
                Arc::new(Domain::new(own.map(|&offer| Offer { set, ..offer }).collect(), spots))
            };
            let domain = self.domains.entry((offers.clone(), class)).or_insert_with(new_domain);
            let of_use = (needed as u64).div_ceil(seats[class as usize] as u64);
            let count = of_use.min(model.members[class as usize].len() as u64) as usize;
            let reserve = Item { seating, ..Item::new(row, first as u32, Role::Unit, load, domain.clone()) };
            items.extend(std::iter::repeat_n(reserve, count));
            self.words += WORDS_OF_AN_ITEM * count;
        }
        self.seatings.push(Seating { items: first as u32..items.len() as u32, needed, seats });
    }
}

/// Each divisible row must have enough seats, and no resource to spare.
pub(crate) fn hold_seatings(draft: &mut Draft) {
    let periods = draft.whole_plan();
    for seating in draft.board.seatings.clone() {
        let members = Members::anywhere(seating.items.clone());
        let allowance = Allowance::at_most(0);
        let count = Count { tally: Arc::new(seating), periods: periods.clone(), allowance, grows_with_items: false };
        draft.add_term(count, members, Price::HARD, None);
    }
}
