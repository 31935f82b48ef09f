//! The figures that depend on the shape of a day: what the covered cells of one sheet come to.

use super::sheets::CELLS_IN_A_WORD;
use super::tally::Allowance;
use slotwise_engine::{Formulation, Sum};

/// The number of stretches grows with the square of the cells. This many allow for a week of lessons.
const MOST_CELLS_FOR_A_PATH: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Shape {
    /// The time between the runs of a day.
    Between,
    /// The same for those of a whole period.
    BetweenAll,
    /// The time within the runs.
    Covered,
    /// The time before the first run.
    Before,
    /// The units by which the runs miss their limits.
    Runs(Allowance),
    /// How many breaks between runs miss theirs.
    Breaks(Allowance),
    /// The time from the beginning of the first run to the end of the last.
    Whole,
}

impl Shape {
    /// Whether closed times do not count.
    pub fn is_of_free_time(self) -> bool {
        matches!(self, Self::Between | Self::BetweenAll | Self::Before)
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Ruler {
    pub shape: Shape,
    /// For each point of the sheet, the reading if a run begins there, and if one ends there. Neither ever falls.
    pub at_start: Vec<i64>,
    pub at_end: Vec<i64>,
}

/// The first cell from `from` on whose bit is `wanted`, or the end of the words.
#[inline]
fn next_cell(words: &[i64], from: usize, wanted: bool) -> usize {
    let flip = if wanted { 0 } else { u64::MAX };
    let mut mask = u64::MAX << (from % CELLS_IN_A_WORD);
    for (index, &word) in words.iter().enumerate().skip(from / CELLS_IN_A_WORD) {
        let found = (word as u64 ^ flip) & std::mem::replace(&mut mask, u64::MAX);
        if found != 0 {
            return index * CELLS_IN_A_WORD + found.trailing_zeros() as usize;
        }
    }
    words.len() * CELLS_IN_A_WORD
}

impl Ruler {
    pub fn cells(&self) -> usize {
        self.at_start.len() - 1
    }

    /// `words` have a bit for each covered cell.
    pub fn figure(&self, words: &[i64]) -> i64 {
        let (mut figure, mut last_end) = (0, None);
        loop {
            let start = next_cell(words, last_end.unwrap_or(0), true);
            if start >= self.cells() {
                return figure;
            }
            let end = next_cell(words, start, false);
            let since_last = last_end.map(|last: usize| self.at_start[start] - self.at_end[last]);
            figure += match self.shape {
                Shape::Between | Shape::BetweenAll => since_last.unwrap_or(0),
                Shape::Covered => self.at_end[end] - self.at_start[start],
                Shape::Whole => since_last.unwrap_or(0) + self.at_end[end] - self.at_start[start],
                Shape::Before => return self.at_start[start],
                Shape::Runs(allowance) => allowance.units(self.at_end[end] - self.at_start[start]),
                Shape::Breaks(allowance) => since_last.map_or(0, |length| allowance.excess(length).min(1)),
            };
            last_end = Some(end);
        }
    }

    pub fn greatest(&self) -> i64 {
        let (cells, whole) = (self.cells() as i64, self.at_start[self.cells()]);
        match self.shape {
            Shape::Between | Shape::BetweenAll | Shape::Covered | Shape::Before | Shape::Whole => whole,
            Shape::Runs(allowance) => {
                allowance.units(0).saturating_add(1).saturating_mul(cells).saturating_add(allowance.units(whole))
            }
            Shape::Breaks(_) => cells,
        }
    }

    /// The figure, given the truth that each cell is covered. If it `is_forbidden`, any sum will do that is 0 just
    /// when the figure is.
    pub fn state(&self, covered: &[Sum], is_forbidden: bool, formulation: &mut Formulation) -> Sum {
        match self.shape {
            Shape::Covered => self.time_in(formulation, |cell, _| covered[cell].clone()),
            Shape::Between | Shape::BetweenAll | Shape::Whole => {
                let (begun, mut goes_on) =
                    (so_far(covered.iter(), formulation), so_far(covered.iter().rev(), formulation));
                goes_on.reverse();
                self.time_in(formulation, |cell, formulation| {
                    let counts = if self.shape == Shape::Whole { Sum::constant(1) } else { covered[cell].not() };
                    formulation.all(&[&begun[cell], &goes_on[cell], &counts])
                })
            }
            Shape::Before => {
                let begun = so_far(covered.iter(), formulation);
                let ever = &begun[self.cells() - 1];
                self.time_in(formulation, |cell, formulation| formulation.all(&[ever, &begun[cell].not()]))
                    .plus(ever, self.at_start[0])
            }
            Shape::Runs(allowance) => {
                let length = |start: usize, end: usize| self.at_end[end] - self.at_start[start];
                let runs = Spells { cells: covered, beyond: Sum::constant(0), allowance, is_forbidden };
                runs.cost(length, |length| allowance.units(length), formulation)
            }
            Shape::Breaks(allowance) => {
                let (free, length) =
                    (covered.iter().map(Sum::not), |start: usize, end: usize| self.at_start[end] - self.at_end[start]);
                let breaks =
                    Spells { cells: &free.collect::<Vec<_>>(), beyond: Sum::constant(1), allowance, is_forbidden };
                breaks.cost(length, |length| allowance.excess(length).min(1), formulation)
            }
        }
    }

    /// The time in the cells for which a truth holds.
    fn time_in(&self, formulation: &mut Formulation, truth: impl Fn(usize, &mut Formulation) -> Sum) -> Sum {
        let mut time = Sum::default();
        for (cell, pair) in self.at_start.windows(2).enumerate().filter(|(_, pair)| pair[0] < pair[1]) {
            time.add(&truth(cell, formulation), pair[1] - pair[0]);
        }
        time
    }
}

/// For each truth, that it or any before it holds.
fn so_far<'a>(truths: impl Iterator<Item = &'a Sum>, formulation: &mut Formulation) -> Vec<Sum> {
    let mut any = Sum::default();
    let next = |truth: &Sum| {
        any = formulation.any(vec![any.clone(), truth.clone()]);
        any.clone()
    };
    truths.map(next).collect()
}

/// The longest stretches of cells for which a truth holds.
struct Spells<'a> {
    cells: &'a [Sum],
    /// What holds outside the sheet. A stretch that goes on there does not count.
    beyond: Sum,
    allowance: Allowance,
    is_forbidden: bool,
}

impl Spells<'_> {
    fn cell(&self, index: Option<usize>) -> &Sum {
        index.and_then(|index| self.cells.get(index)).unwrap_or(&self.beyond)
    }

    fn cost(
        &self,
        length: impl Fn(usize, usize) -> i64,
        cost_of: impl Fn(i64) -> i64,
        formulation: &mut Formulation,
    ) -> Sum {
        if formulation.is_for_relaxation && self.cells.len() <= MOST_CELLS_FOR_A_PATH {
            self.cost_as_path(|start, end| cost_of(length(start, end)), formulation)
        } else {
            self.cost_by_chains(length, cost_of, formulation)
        }
    }

    /// With a variable for every stretch, so that the relaxation can only mix true shapes.
    fn cost_as_path(&self, cost_of: impl Fn(usize, usize) -> i64, formulation: &mut Formulation) -> Sum {
        let (count, mut cost) = (self.cells.len(), Sum::default());
        let always_holds =
            |cell: Option<usize>| cell.and_then(|cell| self.cells.get(cell)).is_some_and(|truth| truth.is_constant(1));
        let (mut ending, mut before) = (vec![Sum::default(); count + 1], Sum::default());
        for (start, holds) in self.cells.iter().enumerate() {
            let mut starting = Sum::default();
            let ends = (start + 1..=count).take_while(|&end| !self.cells[end - 1].is_constant(0));
            for end in ends.filter(|&end| !always_holds(start.checked_sub(1)) && !always_holds(Some(end))) {
                let goes_beyond = self.beyond.is_constant(1) && (start == 0 || end == count);
                let price = if goes_beyond { 0 } else { cost_of(start, end) };
                let is_there = formulation.number((price == 0 || !self.is_forbidden).into());
                starting.add(&is_there, 1);
                ending[end].add(&is_there, 1);
                if price > 0 {
                    cost.add(&is_there, price);
                }
            }
            formulation.exactly(before.plus(&starting, 1).plus(&ending[start], -1).plus(holds, -1), 0);
            formulation.at_most(holds.clone().plus(&ending[start], 1), 1);
            before = holds.clone();
        }
        cost
    }

    /// With few variables, each of which follows from the cells by clauses.
    fn cost_by_chains(
        &self,
        length: impl Fn(usize, usize) -> i64,
        cost_of: impl Fn(i64) -> i64,
        formulation: &mut Formulation,
    ) -> Sum {
        let mut cost = Sum::default();
        for start in 0..self.cells.len() {
            let mut has_lasted = self.cell(start.checked_sub(1)).not();
            for end in start + 1..=self.cells.len() {
                has_lasted = formulation.all(&[&has_lasted, &self.cells[end - 1]]);
                let length = length(start, end);
                let is_long_enough = self.allowance.least.is_none_or(|least| length >= least);
                if has_lasted.is_constant(0)
                    || formulation.is_too_large()
                    || (is_long_enough && self.allowance.most.is_none())
                {
                    break;
                } else if is_long_enough && cost_of(length) > 0 && self.is_forbidden && self.beyond.is_constant(0) {
                    cost.add(&has_lasted, 1);
                    break;
                } else if cost_of(length) > 0 {
                    cost.add(&formulation.all(&[&has_lasted, &self.cell(Some(end)).not()]), cost_of(length));
                }
            }
        }
        cost
    }
}
