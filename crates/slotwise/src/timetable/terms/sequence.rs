//! The items of a group as a sequence of values: how often it changes, and how long its runs are.
//!
//! A *cell* is a start and a value. The sequence is the cells that some item has, in their order.

use super::ledger::Memory;
use super::periods::Periods;
use super::sheets::CELLS_IN_A_WORD;
use super::tally::{Allowance, Asked, Side, Step, Tally, Use, any_of};
use super::values::Values;
use crate::timetable::domains::spots::{Place, Spot, Spots};
use slotwise_engine::{Formulation, Sum};
use std::ops::Range;
use std::sync::Arc;

/// The starts of each stretch, numbered through. A *stretch* has a sequence of its own, and is a period or a part of one.
pub(crate) struct Positions {
    stretches: Arc<Periods>,
    of_spot: Vec<u32>,
    /// For each stretch, its first; and then how many there are.
    firsts: Vec<usize>,
}

impl Positions {
    pub fn new(spots: &Spots, stretches: Arc<Periods>) -> Self {
        let (known, of_spot) = stretches.keyed(spots, Spot::moment);
        let first_of = |stretch: usize| known.partition_point(|&(own, _)| (own as usize) < stretch);
        Self { of_spot, firsts: (0..=stretches.count).map(first_of).collect(), stretches }
    }

    /// For a spot that counts.
    #[inline]
    fn stretch_of(&self, place: Place) -> usize {
        self.stretches.of(place.spot).unwrap_or(0)
    }
}

pub(crate) struct Sequence {
    pub positions: Arc<Positions>,
    pub values: Values,
    /// With limits for the length of a run, the figure is how far the runs miss them. Otherwise it is the changes.
    pub runs: Option<Allowance>,
}

/// A bit for each cell that some item has, of which only those of one stretch count.
struct Bits<'a> {
    words: &'a [i64],
    cells: Range<usize>,
}

impl Bits<'_> {
    fn before(&self, cell: usize) -> Option<usize> {
        let mut index = cell / CELLS_IN_A_WORD;
        let mut word = self.words[index] as u64 & !(u64::MAX << (cell % CELLS_IN_A_WORD));
        while word == 0 {
            index = index.checked_sub(1).filter(|&index| index >= self.cells.start / CELLS_IN_A_WORD)?;
            word = self.words[index] as u64;
        }
        Some(index * CELLS_IN_A_WORD + word.ilog2() as usize).filter(|found| self.cells.contains(found))
    }

    fn after(&self, cell: usize) -> Option<usize> {
        let mut index = cell / CELLS_IN_A_WORD;
        let mut word = self.words[index] as u64 & (u64::MAX << (cell % CELLS_IN_A_WORD) << 1);
        while word == 0 {
            index = Some(index + 1).filter(|&index| index * CELLS_IN_A_WORD < self.cells.end)?;
            word = self.words[index] as u64;
        }
        Some(index * CELLS_IN_A_WORD + word.trailing_zeros() as usize).filter(|found| self.cells.contains(found))
    }
}

/// Cells with one value that follow each other.
#[derive(Clone, Copy)]
struct Run {
    value: usize,
    length: i64,
}

impl Sequence {
    /// The cells of one start. With a power of two, a cell's value takes no division.
    #[inline]
    fn stride(&self) -> usize {
        self.values.count.next_power_of_two()
    }

    #[inline]
    fn value_in(&self, cell: usize) -> usize {
        cell & (self.stride() - 1)
    }

    fn cells(&self) -> usize {
        self.positions.firsts[self.positions.firsts.len() - 1].saturating_mul(self.stride())
    }

    #[inline]
    fn cell(&self, item: u32, place: Place) -> Option<usize> {
        Some(self.positions.of_spot[place.spot as usize] as usize * self.stride() + self.values.of(item, place)?)
    }

    /// Beyond this length, each further cell of a run costs the same.
    fn longest_of_interest(&self) -> i64 {
        self.runs.and_then(|limits| limits.least.max(limits.most)).unwrap_or(0).max(1)
    }

    /// The run that begins beside a cell and goes the way that `next` does, as far as it is of interest.
    #[inline]
    fn run_from(&self, cell: usize, next: impl Fn(usize) -> Option<usize>) -> Option<Run> {
        let first = next(cell)?;
        let value = self.value_in(first);
        let (mut last, mut length) = (first, 1);
        while length < self.longest_of_interest()
            && let Some(cell) = next(last).filter(|&cell| self.value_in(cell) == value)
        {
            (last, length) = (cell, length + 1);
        }
        Some(Run { value, length })
    }

    /// What a cell with this value adds between two runs.
    #[inline]
    fn gain(&self, before: Option<Run>, value: usize, after: Option<Run>) -> i64 {
        let cost = |length: i64| self.runs.map_or(1, |limits| limits.excess(length));
        let without = match (before, after) {
            (Some(before), Some(after)) if before.value == after.value => cost(before.length + after.length),
            // The first run is no change.
            (None, None) => i64::from(self.runs.is_none()),
            _ => before.map_or(0, |run| cost(run.length)) + after.map_or(0, |run| cost(run.length)),
        };
        let (mut own_length, mut others) = (1, 0);
        for run in [before, after].into_iter().flatten() {
            if run.value == value { own_length += run.length } else { others += cost(run.length) }
        }
        cost(own_length) + others - without
    }

    /// What the runs of one value come to, or for changes their number. Each cell comes with the truth that it is had.
    fn state_runs(&self, value: usize, cells: &[(usize, Sum)], formulation: &mut Formulation) -> Sum {
        let (least, most) = self.runs.map_or((0, None), |limits| (limits.least.unwrap_or(0), limits.most));
        let of_value = cells.iter().filter(|(cell, _)| self.value_in(*cell) == value).count() as i64;
        // For each length from 0, the truth that the run at hand has reached it.
        let mut reached = vec![Sum::default(); self.longest_of_interest().min(of_value) as usize + 1];
        reached[0] = Sum::constant(1);
        let mut figure = Sum::default();
        let mut others = Vec::new();
        for next in cells.iter().map(Some).chain([None]) {
            if formulation.is_too_large() {
                break;
            } else if let Some((_, truth)) = next.filter(|(cell, _)| self.value_in(*cell) != value) {
                others.push(truth.clone());
                continue;
            }
            let ends = if next.is_some() { formulation.any(std::mem::take(&mut others)) } else { Sum::constant(1) };
            for length in 2..(reached.len() as i64).min(least + 1) as usize {
                figure.add(&formulation.all(&[&ends, &reached[1], &reached[length].not()]), 1);
            }
            if let beyond_reach @ 1.. = least - (reached.len() as i64 - 1).max(1) {
                figure.add(&formulation.all(&[&ends, reached.get(1).unwrap_or(&Sum::default())]), beyond_reach);
            }
            let Some((_, is_had)) = next else { break };

            for truth in &mut reached[1..] {
                *truth = formulation.all(&[truth, &ends.not()]);
            }
            if self.runs.is_none() {
                figure.add(&formulation.all(&[is_had, &reached[1].not()]), 1);
            } else if let Some(is_full) = most.and_then(|most| reached.get(usize::try_from(most).ok()?)) {
                figure.add(&formulation.all(&[is_had, is_full]), 1);
            }
            for length in (1..reached.len()).rev() {
                let grows = formulation.all(&[is_had, &reached[length - 1]]);
                reached[length] = formulation.any(vec![reached[length].clone(), grows]);
            }
        }
        figure
    }

    /// `uses` are those of one stretch, in the order of their cells.
    fn state_stretch(&self, uses: &[Use], asked: &Asked, formulation: &mut Formulation) -> Sum {
        let cell = |own: &Use| self.cell(own.item, own.place);
        let with_truth = |own: &[Use]| Some((cell(&own[0])?, any_of(own, asked.is_exclusive, formulation)));
        let cells: Vec<(usize, Sum)> = uses.chunk_by(|a, b| cell(a) == cell(b)).filter_map(with_truth).collect();

        let mut figure = Sum::default();
        let mut values_had = Vec::new();
        for value in 0..self.values.count {
            formulation.spend(cells.len());
            if formulation.is_too_large() {
                break;
            }
            let of_value = self.state_runs(value, &cells, formulation);
            figure.add(&of_value, 1);
            if self.runs.is_none() {
                let own = cells.iter().filter(|(cell, _)| self.value_in(*cell) == value);
                let is_had = formulation.any(own.map(|(_, truth)| truth.clone()).collect());
                // The relaxation would otherwise see no run in a value that is spread thinly.
                if asked.side == Side::Above {
                    formulation.at_most(is_had.clone().plus(&of_value, -1), 0);
                }
                values_had.push(is_had);
            }
        }
        figure.plus(&formulation.any(values_had), -1)
    }
}

impl Tally for Sequence {
    /// How many items have each cell, and then the bits.
    fn words(&self) -> usize {
        self.cells() + self.cells().div_ceil(CELLS_IN_A_WORD)
    }

    fn change(&self, step: &Step, _: usize, memory: &mut Memory, base: usize) -> i64 {
        let Some(cell) = self.cell(step.item, step.place) else { return 0 };
        if memory.count(base + cell, step.sign) == 0 {
            return 0;
        }
        let first_word = base + self.cells();
        let word = first_word + cell / CELLS_IN_A_WORD;
        memory.set(word, memory.get(word) ^ 1 << (cell % CELLS_IN_A_WORD));

        let stretch = self.positions.stretch_of(step.place);
        let [first, end] = [stretch, stretch + 1].map(|stretch| self.positions.firsts[stretch] * self.stride());
        let bits = Bits { words: memory.words(first_word, self.cells().div_ceil(CELLS_IN_A_WORD)), cells: first..end };
        let before = self.run_from(cell, |cell| bits.before(cell));
        let after = self.run_from(cell, |cell| bits.after(cell));
        step.sign * self.gain(before, self.value_in(cell), after)
    }

    fn state(&self, asked: &Asked, formulation: &mut Formulation) -> Sum {
        let cell = |own: &Use| self.cell(own.item, own.place);
        let mut uses: Vec<Use> = asked.uses.iter().copied().filter(|own| cell(own).is_some()).collect();
        uses.sort_by_key(cell);
        let mut figure = Sum::default();
        for own in uses.chunk_by(|a, b| self.positions.stretch_of(a.place) == self.positions.stretch_of(b.place)) {
            figure.add(&self.state_stretch(own, asked, formulation), 1);
        }
        figure
    }

    fn greatest(&self, items: usize) -> i64 {
        match self.runs {
            Some(limits) => (items as i64).saturating_mul(limits.least.unwrap_or(0).max(1)),
            None if self.values.count > 1 => items.saturating_sub(1) as i64,
            None => 0,
        }
    }

    fn effort(&self) -> u64 {
        20 + 6 * self.longest_of_interest().min(10) as u64
    }

    fn minds_class(&self) -> bool {
        self.values.minds_class()
    }

    fn kind_of(&self, item: u32) -> u32 {
        self.values.kind_of(item)
    }
}
