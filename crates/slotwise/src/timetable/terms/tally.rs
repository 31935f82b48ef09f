//! What every kind of count must be able to do.

use super::ledger::Memory;
use crate::Group;
use crate::timetable::domains::spots::{Cells, Place, Spots};
use slotwise_engine::{Formulation, Sum};

/// The limits of a figure, and what missing them comes to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Allowance {
    pub least: Option<i64>,
    pub most: Option<i64>,
    pub unit: i64,
}

impl Allowance {
    pub fn of(group: &Group, unit: i64) -> Self {
        Self { least: group.least, most: group.most, unit }
    }

    pub fn at_most(most: i64) -> Self {
        Self { least: None, most: Some(most), unit: 1 }
    }

    #[inline]
    pub fn excess(&self, figure: i64) -> i64 {
        let below = self.least.map_or(0, |least| least.saturating_sub(figure));
        self.most.map_or(0, |most| figure.saturating_sub(most)).max(below).max(0)
    }

    #[inline]
    pub fn units(&self, figure: i64) -> i64 {
        let excess = self.excess(figure);
        if self.unit == 1 || excess == 0 { excess } else { (excess - 1) / self.unit + 1 }
    }
}

/// An item that comes to a place, or leaves it.
pub(crate) struct Step<'a> {
    pub item: u32,
    pub place: Place,
    /// 1 if it comes, and -1 if it leaves.
    pub sign: i64,
    pub spots: &'a Spots,
    /// Where all others are. The item itself is nowhere.
    pub places: &'a [Place],
}

/// A variable that says that an item is at a spot; and in a class, if the tally minds that.
#[derive(Clone, Copy)]
pub(crate) struct Use {
    pub item: u32,
    pub place: Place,
    pub variable: u32,
}

/// For each item of `uses` that has one which `counts`, the truth that it does. They are in the order of the items.
pub(crate) fn by_item(uses: &[Use], counts: impl Fn(&Use) -> bool) -> Vec<Sum> {
    let truth = |own: &[Use]| Sum::of(own.iter().filter(|own| counts(own)).map(|own| own.variable));
    uses.chunk_by(|a, b| a.item == b.item).map(truth).filter(|truth| !truth.terms.is_empty()).collect()
}

/// The truth that any of the uses holds. They are in the order of their items, and if `are_exclusive` one holds at most.
pub(crate) fn any_of(uses: &[Use], are_exclusive: bool, formulation: &mut Formulation) -> Sum {
    if !are_exclusive || uses.len() <= 1 {
        return formulation.any(by_item(uses, |_| true));
    }
    // An equation tells the relaxation more.
    let any = formulation.number(1);
    formulation.exactly(Sum::of(uses.iter().map(|own| own.variable)).plus(&any, -1), 0);
    any
}

/// The sums of the uses that share a cell. A cell is passed over if all its uses are also in the next.
pub(crate) fn at_one_time(uses: &[Use], cells_of: impl Fn(&Use) -> Cells) -> impl Iterator<Item = Sum> {
    let mut waiting: Vec<(Cells, u32)> = uses.iter().map(|own| (cells_of(own), own.variable)).collect();
    waiting.sort_by_key(|(cells, _)| std::cmp::Reverse(cells.from));
    let mut running: Vec<(Cells, u32)> = Vec::new();
    let mut first_end = u32::MAX;
    std::iter::from_fn(move || {
        while let Some(begun) = waiting.pop_if(|(cells, _)| cells.from < first_end) {
            first_end = first_end.min(begun.0.to);
            running.push(begun);
        }
        let (together, next) =
            (Sum::of(running.iter().map(|&(_, variable)| variable)), waiting.last().map_or(u32::MAX, |own| own.0.from));
        running.retain(|(cells, _)| cells.to > next);
        first_end = running.iter().map(|(cells, _)| cells.to).min().unwrap_or(u32::MAX);
        (!together.terms.is_empty()).then_some(together)
    })
}

/// A sum that stands for a figure may err, but only so that it never hides a broken limit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    /// It is at least the figure, and can be equal. For a most.
    Above,
    /// It is at most the figure, and can be equal. For a least.
    Below,
}

/// The uses of one term in one period, in the order of their items.
pub(crate) struct Asked<'a> {
    pub uses: &'a [Use],
    pub spots: &'a Spots,
    pub side: Side,
    /// Whether the figure must be 0, so that nothing need be counted.
    pub is_forbidden: bool,
    /// Whether no two of the items can overlap.
    pub is_exclusive: bool,
}

/// A way to count a figure for a group of items in each period: as they move, and for the complete method.
pub(crate) trait Tally: Send + Sync {
    /// How much memory it needs. That is all 0 while no item is placed.
    fn words(&self) -> usize;

    /// By how much the step changes the figure of its period. Its memory begins at `base`.
    fn change(&self, step: &Step, period: usize, memory: &mut Memory, base: usize) -> i64;

    fn state(&self, asked: &Asked, formulation: &mut Formulation) -> Sum;

    /// No figure of so many items is greater.
    fn greatest(&self, items: usize) -> i64 {
        items as i64
    }

    /// About how many nanoseconds a step takes.
    fn effort(&self) -> u64 {
        4
    }

    fn minds_class(&self) -> bool {
        false
    }

    /// Whether the figure is the number of classes that the items have.
    fn counts_classes(&self) -> bool {
        false
    }

    /// Two items of one kind cannot change the figure by changing places.
    fn kind_of(&self, _item: u32) -> u32 {
        0
    }

    /// Whether its [`floor`](Self::floor) can be above 0.
    fn has_floor(&self) -> bool {
        false
    }

    /// What the figure is at least in a period that has just these items. Each comes with every place that it could have.
    fn floor(&self, _items: &[(u32, Vec<Place>)]) -> i64 {
        0
    }

    /// Whether it has an [`unevenness`](Self::unevenness).
    fn guides(&self) -> bool {
        false
    }

    /// A finer view of a figure that few moves change, in about its own units. It only guides the searches.
    fn unevenness(&self, _period: usize, _memory: &Memory, _base: usize) -> f64 {
        0.0
    }

    /// Whether the figure is above 0 as soon as an item is at this spot, if that counts at all.
    fn rises_at(&self, _spot: u32) -> bool {
        false
    }
}
