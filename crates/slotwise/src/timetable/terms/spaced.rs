//! Counts the broken pairs of a group in which only some pairs count: those of different rows, and perhaps only those
//! that differ in a value. Where all do, `pairs` is quicker.

use super::ledger::Memory;
use super::pairs::{LOOKS_PER_ENTRY, Spacing};
use super::tally::{Asked, Step, Tally, Use};
use super::values::Values;
use crate::timetable::domains::spots::{Classes, Place};
use slotwise_engine::{Formulation, Sum};

pub(crate) struct SomePairs {
    pub spacing: Spacing,
    /// The items in order, each with its row.
    pub items: Vec<(u32, usize)>,
    pub classes: Classes,
    pub values: Option<Values>,
}

impl SomePairs {
    fn row(&self, item: u32) -> usize {
        self.items[self.items.partition_point(|&(own, _)| own < item)].1
    }

    /// Of items of different rows.
    #[inline]
    fn is_broken(&self, (first, here): (u32, Place), (second, there): (u32, Place)) -> bool {
        let differ =
            |values: &Values| values.of(first, here).zip(values.of(second, there)).is_some_and(|(a, b)| a != b);
        self.values.as_ref().is_none_or(differ) && self.spacing.is_broken(here.spot, there.spot)
    }
}

impl Tally for SomePairs {
    fn words(&self) -> usize {
        0
    }

    fn change(&self, step: &Step, period: usize, _: &mut Memory, _: usize) -> i64 {
        if self.values.as_ref().is_some_and(|values| values.of(step.item, step.place).is_none()) {
            return 0;
        }
        let own_row = self.row(step.item);
        let is_broken = |&&(other, row): &&(u32, usize)| {
            let place = step.places[other as usize];
            place.is_somewhere()
                && self.spacing.periods.of(place.spot) == Some(period)
                && row != own_row
                && self.classes.admit(place.class)
                && self.is_broken((step.item, step.place), (other, place))
        };
        step.sign * self.items.iter().filter(is_broken).count() as i64
    }

    /// The uses fall into sets of which one use holds at most: those of an item, or where no two items overlap those of
    /// a start. The latter are far fewer. Within a set, uses with one spot and one value are alike.
    fn state(&self, asked: &Asked, formulation: &mut Formulation) -> Sum {
        let has_one_item_a_row = self.items.windows(2).all(|pair| pair[0].1 != pair[1].1);
        let is_by_start = asked.is_exclusive && has_one_item_a_row;
        let set = |own: &Use| if is_by_start { asked.spots.get(own.place.spot).moment() } else { own.item };
        let kind =
            |own: &Use| (set(own), own.place.spot, self.values.as_ref().map(|values| values.of(own.item, own.place)));
        let mut uses = asked.uses.to_vec();
        uses.sort_by_key(kind);
        let sets: Vec<Vec<&[Use]>> = uses
            .chunk_by(|a, b| set(a) == set(b))
            .map(|own| own.chunk_by(|a, b| kind(a) == kind(b)).collect())
            .collect();

        let mut pairs = Sum::default();
        for (index, first) in sets.iter().enumerate() {
            let is_other_row =
                |second: &&Vec<&[Use]>| is_by_start || self.row(second[0][0].item) != self.row(first[0][0].item);
            for second in sets[..index].iter().filter(is_other_row) {
                formulation.spend(1 + first.len() * second.len() / LOOKS_PER_ENTRY);
                if formulation.is_too_large() {
                    return pairs;
                }
                let mut is_pair = None;
                for alike in first {
                    let at = |alike: &[Use]| (alike[0].item, alike[0].place);
                    let broken: Vec<&Use> =
                        second.iter().filter(|other| self.is_broken(at(alike), at(other))).copied().flatten().collect();
                    if !broken.is_empty() {
                        let is_pair = is_pair.get_or_insert_with(|| formulation.number(i64::from(!asked.is_forbidden)));
                        let both = Sum::of(broken.into_iter().chain(*alike).map(|own| own.variable));
                        formulation.at_most(both.plus(is_pair, -1), 1);
                    }
                }
                pairs.add(&is_pair.unwrap_or_default(), 1);
            }
        }
        pairs
    }

    fn greatest(&self, items: usize) -> i64 {
        (items * items / 2) as i64
    }

    fn effort(&self) -> u64 {
        8 + 5 * self.items.len() as u64
    }

    fn minds_class(&self) -> bool {
        self.values.as_ref().is_some_and(Values::minds_class)
    }

    fn kind_of(&self, item: u32) -> u32 {
        self.values.as_ref().map_or(0, |values| values.kind_of(item))
    }
}
