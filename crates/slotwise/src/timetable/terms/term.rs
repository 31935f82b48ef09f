//! One group under one rule: a figure for each period, held against its limits.

use super::ledger::{Ledger, Memory};
use super::periods::Periods;
use super::tally::{Allowance, Asked, Side, Step, Tally, Use, by_item};
use crate::support::levels::HARD;
use crate::timetable::domains::spots::{Classes, Spots};
use slotwise_engine::{Formulation, Sum};
use std::sync::Arc;

/// The indices of a rule and of a group in it.
pub(crate) type Origin = (usize, usize);

/// What each unit costs, and on which level.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Price {
    pub level: usize,
    pub each: i64,
}

impl Price {
    pub const HARD: Self = Self { level: HARD, each: 1 };
}

pub(crate) struct Term {
    pub tally: Arc<dyn Tally>,
    pub periods: Arc<Periods>,
    pub allowance: Allowance,
    pub price: Price,
    /// In order.
    pub items: Arc<[u32]>,
    pub classes: Classes,
    /// Whether the figure of some of the items is never above that of all.
    pub grows_with_items: bool,
    /// Whether no two of the items can overlap, or come closer than the gap.
    pub is_exclusive: bool,
    /// Whether its tally [guides](Tally::guides).
    pub is_guided: bool,
    pub origin: Option<Origin>,
    /// Where its memory begins: the figure and the number of items of each period, and then the tally's own.
    pub base: usize,
    /// That of its first period.
    pub first_concern: u32,
}

impl Term {
    pub fn words(&self) -> usize {
        2 * self.periods.count + self.tally.words()
    }

    pub fn minds_class(&self) -> bool {
        !self.classes.is_any() || self.tally.minds_class()
    }

    #[inline]
    fn cost_of(&self, period: usize, figure: i64, items: i64) -> i64 {
        if items == 0 && !self.periods.always_count[period] {
            0
        } else {
            self.allowance.units(figure) * self.price.each
        }
    }

    pub fn cost(&self, period: usize, memory: &Memory) -> i64 {
        let at = self.base + 2 * period;
        self.cost_of(period, memory.get(at), if self.allowance.least.is_some() { memory.get(at + 1) } else { 1 })
    }

    /// What it costs while no item is placed.
    pub fn cost_when_empty(&self) -> i64 {
        let empty = self.periods.always_count.iter().filter(|&&counts| counts).count() as i64;
        self.allowance.units(0).saturating_mul(self.price.each).saturating_mul(empty)
    }

    pub fn is_below_least(&self, period: usize, memory: &Memory) -> bool {
        self.allowance.least.is_some_and(|least| memory.get(self.base + 2 * period) < least)
    }

    /// What it could cost at worst.
    pub fn greatest_cost(&self) -> i128 {
        let figure = self.tally.greatest(self.items.len());
        let units = self.allowance.units(0).max(self.allowance.units(figure));
        let empty = self.periods.always_count.iter().filter(|&&counts| counts).count();
        let periods = self.periods.count.min(self.items.len() + empty);
        let cost = (i128::from(units) * i128::from(self.price.each)).saturating_mul(periods as i128);
        cost.max(figure.into())
    }

    #[inline]
    pub fn change(&self, step: &Step, memory: &mut Memory, ledger: &mut Ledger) {
        let Some(period) = self.periods.of(step.place.spot) else { return };
        if self.is_guided {
            let before = self.guidance(period, memory);
            self.count(step, period, memory, ledger);
            ledger.lean(self.first_concern + period as u32, self.price.level, self.guidance(period, memory) - before);
        } else {
            self.count(step, period, memory, ledger);
        }
    }

    /// It pulls only while the limit is missed.
    fn guidance(&self, period: usize, memory: &Memory) -> f64 {
        let unevenness = self.tally.unevenness(period, memory, self.base + 2 * self.periods.count);
        let price = if self.cost(period, memory) > 0 { self.price.each as f64 } else { 0.0 };
        price * unevenness / self.allowance.unit as f64
    }

    #[inline]
    fn count(&self, step: &Step, period: usize, memory: &mut Memory, ledger: &mut Ledger) {
        let at = self.base + 2 * period;
        let change = self.tally.change(step, period, memory, self.base + 2 * self.periods.count);
        // An empty period is within any most, so only a least needs to know of it.
        let items = if self.allowance.least.is_some() {
            let now = memory.add(at + 1, step.sign);
            [now - step.sign, now]
        } else if change == 0 {
            return;
        } else {
            [1, 1]
        };
        let figure = memory.add(at, change);
        let cost = self.cost_of(period, figure, items[1]) - self.cost_of(period, figure - change, items[0]);
        ledger.charge(self.first_concern + period as u32, self.price.level, cost);
    }

    /// Returns its units, which for a hard term it holds at 0 as far as it can. `uses` are in the order of their items. Unless they
    /// are `whole`, items may be missing from them.
    pub fn state(&self, mut uses: Vec<Use>, is_whole: bool, spots: &Spots, formulation: &mut Formulation) -> Sum {
        uses.retain(|own| self.periods.of(own.place.spot).is_some());
        uses.sort_by_key(|own| self.periods.of(own.place.spot));
        let (is_hard, Allowance { least, most, unit }) = (self.price.level == HARD, self.allowance);
        let (greatest, is_exclusive, mut units) =
            (self.tally.greatest(self.items.len()), self.is_exclusive, Sum::default());

        let mut later = &uses[..];
        for (period, &always_counts) in self.periods.always_count.iter().enumerate() {
            let uses;
            (uses, later) =
                later.split_at(later.partition_point(|own| self.periods.of(own.place.spot) == Some(period)));
            if uses.is_empty() {
                let missed = Sum::constant(if always_counts && is_whole { self.allowance.units(0) } else { 0 });
                units.add(&missed, 1);
                continue;
            }
            if let Some(most) = most.filter(|&most| most < greatest && (is_whole || self.grows_with_items)) {
                let figure = self.tally.state(
                    &Asked { uses, spots, side: Side::Above, is_forbidden: is_hard && most == 0, is_exclusive },
                    formulation,
                );
                let is_whole_units =
                    figure.constant % unit == 0 && figure.terms.iter().all(|term| term.factor % unit == 0);
                if !is_hard && most == 0 && is_whole_units {
                    units.add(&figure.divided(unit), 1);
                } else {
                    let over = formulation.number(if is_hard { 0 } else { self.allowance.units(greatest) });
                    formulation.at_most(figure.plus(&over, -unit), most);
                    units.add(&over, 1);
                }
            }
            if let Some(least) = least.filter(|&least| least > 0 && is_whole) {
                let figure = self
                    .tally
                    .state(&Asked { uses, spots, side: Side::Below, is_forbidden: false, is_exclusive }, formulation);
                let is_in_use = if always_counts { Sum::constant(1) } else { formulation.any(by_item(uses, |_| true)) };
                let under = formulation.number(if is_hard { 0 } else { self.allowance.units(0) });
                formulation.at_most(Sum::default().plus(&is_in_use, least).plus(&figure, -1).plus(&under, -unit), 0);
                units.add(&under, 1);
            }
        }
        units
    }
}
