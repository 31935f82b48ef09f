//! The load of the busiest of some groups, less that of the least busy.

use super::ledger::Memory;
use super::tally::{Asked, Step, Tally};
use crate::timetable::domains::spots::{NONE, Place};
use slotwise_engine::{Formulation, Sum, common_divisor};
use std::sync::Arc;

/// The figure stays as it is until the last of the busiest is relieved, so the searches also lower the squared
/// distances of the loads from their mean. Those count this much beside it: enough to lead the way, and too little to
/// outweigh other wishes.
const WEIGHT_OF_SQUARES: f64 = 0.2;

pub(crate) struct Spread {
    /// For each spot.
    amounts: Vec<i64>,
    /// The greatest of them, and what all have in common.
    largest: i64,
    grain: i64,
    /// In order, and for each the pairs of a class and a group that counts it there, in order. `NONE` is any class.
    items: Arc<[u32]>,
    groups_of: Vec<Vec<(u32, u32)>>,
    /// For each item, the first that is in the same groups.
    kinds: Vec<u32>,
    groups: usize,
    periods: usize,
    minds_class: bool,
}

impl Spread {
    pub fn new(
        amounts: Vec<i64>,
        items: Arc<[u32]>,
        groups_of: Vec<Vec<(u32, u32)>>,
        groups: usize,
        periods: usize,
    ) -> Self {
        let largest = amounts.iter().copied().max().unwrap_or(0).max(1);
        let grain = amounts.iter().map(|amount| amount.unsigned_abs()).fold(0, common_divisor).max(1) as i64;
        let mut firsts = rustc_hash::FxHashMap::default();
        let kinds = items.iter().zip(&groups_of).map(|(&item, groups)| *firsts.entry(groups).or_insert(item)).collect();
        let minds_class = groups_of.iter().flatten().any(|&(class, _)| class != NONE);
        Self { amounts, largest, grain, items, groups_of, kinds, groups, periods, minds_class }
    }

    fn index(&self, item: u32) -> usize {
        self.items.partition_point(|&other| other < item)
    }

    fn groups_at(&self, item: u32, class: u32) -> impl Iterator<Item = usize> {
        let own = &self.groups_of[self.index(item)];
        let with =
            |class: u32| own[own.partition_point(|own| own.0 < class)..].iter().take_while(move |own| own.0 == class);
        with(class).chain(with(NONE)).map(|&(_, group)| group as usize)
    }

    fn loads<'m>(&self, period: usize, memory: &'m Memory, base: usize) -> &'m [i64] {
        memory.words(base + period * self.groups, self.groups)
    }

    fn figure(&self, period: usize, memory: &Memory, base: usize) -> i64 {
        let extremes = |(least, most): (i64, i64), &load: &i64| (least.min(load), most.max(load));
        let (least, most) = self.loads(period, memory, base).iter().fold((i64::MAX, 0), extremes);
        most - least
    }
}

impl Tally for Spread {
    fn words(&self) -> usize {
        self.periods * self.groups
    }

    fn change(&self, step: &Step, period: usize, memory: &mut Memory, base: usize) -> i64 {
        let before = self.figure(period, memory, base);
        for group in self.groups_at(step.item, step.place.class) {
            memory.add(base + period * self.groups + group, step.sign * self.amounts[step.place.spot as usize]);
        }
        self.figure(period, memory, base) - before
    }

    fn state(&self, asked: &Asked, formulation: &mut Formulation) -> Sum {
        let mut loads = vec![Sum::default(); self.groups];
        // For each group, the most that it could have of the items so far, and of the one at hand.
        let mut greatest = vec![(0, 0, NONE); self.groups];
        for own in asked.uses {
            let amount = self.amounts[own.place.spot as usize] / self.grain;
            for group in self.groups_at(own.item, own.place.class) {
                loads[group].add(&Sum::of([own.variable]), amount);
                let (sum, of_item, item) = &mut greatest[group];
                let counted = if std::mem::replace(item, own.item) == own.item { *of_item } else { 0 };
                *of_item = counted.max(amount);
                *sum += *of_item - counted;
            }
        }
        let greatest = || greatest.iter().map(|&(sum, ..)| sum);
        let most = formulation.number(greatest().max().unwrap_or(0));
        let least = formulation.number(greatest().min().unwrap_or(0));
        // Once these two are whole, the relaxation sees that the work does not divide evenly.
        formulation.lead(&most);
        formulation.lead(&least);
        for load in loads {
            formulation.at_most(load.clone().plus(&most, -1), 0);
            formulation.at_most(least.clone().plus(&load, -1), 0);
        }
        Sum::default().plus(&most, self.grain).plus(&least, -self.grain)
    }

    fn greatest(&self, items: usize) -> i64 {
        self.largest.saturating_mul(items as i64)
    }

    fn effort(&self) -> u64 {
        30 + 3 * self.groups as u64
    }

    fn minds_class(&self) -> bool {
        self.minds_class
    }

    fn kind_of(&self, item: u32) -> u32 {
        self.kinds[self.index(item)]
    }

    fn has_floor(&self) -> bool {
        true
    }

    /// Work that does not divide evenly leaves somebody with more.
    fn floor(&self, items: &[(u32, Vec<Place>)]) -> i64 {
        let (mut total, mut grain) = (0i128, 0);
        for (item, places) in items {
            let work = |place: &Place| (self.amounts[place.spot as usize], self.groups_at(*item, place.class).count());
            let mut works = places.iter().map(work);
            let Some((amount, groups)) = works.next().filter(|&first| works.all(|own| own == first)) else { return 0 };
            total += i128::from(amount) * groups as i128;
            grain = common_divisor(grain, if groups > 0 { amount.unsigned_abs() } else { 0 });
        }
        let is_even = total == 0 || total % (i128::from(grain) * self.groups as i128) == 0;
        if is_even { 0 } else { grain as i64 }
    }

    fn guides(&self) -> bool {
        true
    }

    fn unevenness(&self, period: usize, memory: &Memory, base: usize) -> f64 {
        let loads = self.loads(period, memory, base).iter().map(|&load| load as f64);
        let (sum, squares) = loads.fold((0.0, 0.0), |(sum, squares), load| (sum + load, squares + load * load));
        WEIGHT_OF_SQUARES * (squares - sum * sum / self.groups as f64) / self.largest as f64
    }
}
