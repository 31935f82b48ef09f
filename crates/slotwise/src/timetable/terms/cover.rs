//! Keeps the cells that a group covers as bits, and reads its figure from those.

use super::ledger::Memory;
use super::ruler::Ruler;
use super::sheets::{CELLS_IN_A_WORD, Sheets};
use super::tally::{Asked, Step, Tally, Use, any_of};
use slotwise_engine::{Formulation, Sum};
use std::sync::Arc;

/// A sheet of up to this many cells, such as a school day, has the figure of every shape in a table.
pub(crate) const MOST_CELLS_FOR_A_TABLE: usize = 12;

/// A ruler, perhaps with its table.
pub(crate) struct Reader {
    ruler: Ruler,
    table: Vec<i64>,
}

impl Reader {
    pub fn new(ruler: Ruler, has_table: bool) -> Self {
        let shapes = if has_table { 1 << ruler.cells() } else { 0 };
        Self { table: (0..shapes).map(|bits| ruler.figure(&[bits])).collect(), ruler }
    }

    #[inline]
    fn figure(&self, words: &[i64]) -> i64 {
        self.table.get(words[0] as usize).copied().unwrap_or_else(|| self.ruler.figure(words))
    }
}

pub(crate) struct Cover {
    pub sheets: Arc<Sheets>,
    /// For each sheet.
    pub readers: Arc<[Arc<Reader>]>,
    /// Whether no two of the items can cover one cell. Otherwise each cell has a count.
    pub is_exclusive: bool,
}

impl Tally for Cover {
    fn words(&self) -> usize {
        self.sheets.words + if self.is_exclusive { 0 } else { self.sheets.counts }
    }

    fn change(&self, step: &Step, _: usize, memory: &mut Memory, base: usize) -> i64 {
        let strip = self.sheets.strips[step.place.spot as usize];
        let (sheet, reader) = (&self.sheets.list[strip.sheet as usize], &self.readers[strip.sheet as usize]);
        let (bits, counts) = (base + sheet.first_word, base + self.sheets.words + sheet.first_count);
        let before = reader.figure(memory.words(bits, sheet.words()));

        let mut flipped = 0;
        for cell in strip.cells.range() {
            if self.is_exclusive || memory.count(counts + cell, step.sign) != 0 {
                flipped |= 1 << (cell % CELLS_IN_A_WORD);
            }
            if cell + 1 == strip.cells.to as usize || (cell + 1) % CELLS_IN_A_WORD == 0 {
                let word = bits + cell / CELLS_IN_A_WORD;
                memory.set(word, memory.get(word) ^ std::mem::take(&mut flipped));
            }
        }
        reader.figure(memory.words(bits, sheet.words())) - before
    }

    fn state(&self, asked: &Asked, formulation: &mut Formulation) -> Sum {
        let strip = |own: &Use| self.sheets.strips[own.place.spot as usize];
        let mut uses = asked.uses.to_vec();
        uses.sort_by_key(|own| strip(own).sheet);

        let mut figure = Sum::default();
        for on_sheet in uses.chunk_by(|a, b| strip(a).sheet == strip(b).sheet) {
            let ruler = &self.readers[strip(&on_sheet[0]).sheet as usize].ruler;
            formulation.spend(on_sheet.iter().map(|own| strip(own).cells.range().len()).sum::<usize>() + ruler.cells());
            if formulation.is_too_large() {
                break;
            }
            let mut covering = vec![Vec::new(); ruler.cells()];
            for own in on_sheet {
                for cell in strip(own).cells.range() {
                    covering[cell].push(*own);
                }
            }
            let covered: Vec<Sum> = covering.iter().map(|own| any_of(own, self.is_exclusive, formulation)).collect();
            figure.add(&ruler.state(&covered, asked.is_forbidden, formulation), 1);
        }
        figure
    }

    fn greatest(&self, _: usize) -> i64 {
        self.readers.iter().map(|reader| reader.ruler.greatest()).fold(0, i64::saturating_add)
    }

    fn effort(&self) -> u64 {
        let cells = self.sheets.strips.first().map_or(1, |strip| strip.cells.range().len() as u64);
        let reading = self
            .readers
            .first()
            .map_or(0, |reader| if reader.table.is_empty() { 30 + reader.ruler.cells() as u64 / 4 } else { 6 });
        reading + cells * if self.is_exclusive { 1 } else { 3 }
    }
}
