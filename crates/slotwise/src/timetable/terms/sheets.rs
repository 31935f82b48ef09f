//! Days or periods as rows of cells, which a group's items cover.
//!
//! An item covers its time and what follows that is no break: the gap, or a changeover. So covered cells that touch are
//! one *run*.

use super::periods::Periods;
use crate::support::distinct;
use crate::timetable::domains::gauge::Gauges;
use crate::timetable::domains::spots::{Cells, Spot, Spots};
use crate::{Span, Time};

pub(crate) const CELLS_IN_A_WORD: usize = 64;

/// The points between which the cells lie.
pub(crate) struct Points {
    pub times: Vec<Time>,
    /// For each, when the last row has ended whose cover ends there or before.
    pub true_ends: Vec<Time>,
    pub of_spot: Vec<Cells>,
}

impl Points {
    /// Each item covers its time and what follows that is no break.
    pub fn of_runs(spots: &Spots, gauges: &Gauges) -> Self {
        let cover = |spot: &Spot| Span { start: spot.start, end: gauges.run_goes_on_until(spot.extent.held_until) };
        let mut points = Self::new(spots, cover);
        points.true_ends.fill(points.times.first().copied().unwrap_or(0));
        for (spot, cells) in spots.list.iter().zip(&points.of_spot) {
            points.true_ends[cells.to as usize] = spot.extent.held_until;
        }
        for point in 1..points.times.len() {
            points.true_ends[point] = points.true_ends[point].max(points.true_ends[point - 1]);
        }
        points
    }

    /// Each item covers just this.
    pub fn new(spots: &Spots, cover: impl Fn(&Spot) -> Span) -> Self {
        let covers: Vec<Span> = spots.list.iter().map(cover).collect();
        let times = distinct(covers.iter().flat_map(|cover| [cover.start, cover.end]));
        let of_spot: Vec<Cells> = covers.iter().map(|&cover| Cells::of(&times, cover)).collect();
        Self { true_ends: times.clone(), times, of_spot }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Sheet {
    /// Among all cells.
    pub cells: Cells,
    /// One of its spots.
    pub spot: u32,
    /// Where its bits, and its counts for each cell, begin among those of all sheets.
    pub first_word: usize,
    pub first_count: usize,
}

impl Sheet {
    pub fn words(&self) -> usize {
        self.cells.range().len().div_ceil(CELLS_IN_A_WORD)
    }
}

/// The cells of one sheet that a spot covers.
#[derive(Clone, Copy)]
pub(crate) struct Strip {
    pub sheet: u32,
    pub cells: Cells,
}

pub(crate) struct Sheets {
    pub list: Vec<Sheet>,
    /// For each spot that counts.
    pub strips: Vec<Strip>,
    pub words: usize,
    pub counts: usize,
}

impl Sheets {
    /// One for each of the periods.
    pub fn new(points: &Points, periods: &Periods) -> Self {
        let empty = Sheet { cells: Cells { from: u32::MAX, to: 0 }, spot: 0, first_word: 0, first_count: 0 };
        let mut list = vec![empty; periods.count];
        for (number, own) in (0..).zip(&points.of_spot) {
            if let Some(sheet) = periods.of(number).map(|period| &mut list[period]) {
                sheet.cells = Cells { from: sheet.cells.from.min(own.from), to: sheet.cells.to.max(own.to) };
                sheet.spot = number;
            }
        }
        let (mut words, mut counts) = (0, 0);
        for sheet in &mut list {
            (sheet.first_word, sheet.first_count) = (words, counts);
            (words, counts) = (words + sheet.words(), counts + sheet.cells.range().len());
        }

        let strip = |(spot, own): (u32, &Cells)| {
            let sheet = periods.of(spot);
            let first = sheet.map_or(0, |sheet| list[sheet].cells.from);
            Strip { sheet: sheet.unwrap_or(0) as u32, cells: Cells { from: own.from - first, to: own.to - first } }
        };
        Self { strips: (0..).zip(&points.of_spot).map(strip).collect(), list, words, counts }
    }

    /// Whether no run could go on from one sheet to the next.
    pub fn are_apart(&self) -> bool {
        self.list.windows(2).all(|pair| pair[0].cells.to < pair[1].cells.from)
    }
}
