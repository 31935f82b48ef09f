//! Tables that are made from others, or from nothing. Their rows keep the lines that they came from, for messages.

use super::block::{self, Block, Row};
use super::{Form, Table, too_many_rows};
use crate::{Error, limits};

/// A row's line, and its cells.
pub(crate) type Cells = (u32, Vec<String>);

impl Table {
    /// A table that no file holds as such.
    pub fn made(
        name: &str,
        headers: &[impl AsRef<str>],
        rows: impl IntoIterator<Item = Vec<String>>,
    ) -> Result<Self, Error> {
        Self::new(name, Form::Records, Vec::new()).relaid(headers, (1..).zip(rows))
    }

    /// Other columns and rows in this table's place.
    pub fn relaid(&self, headers: &[impl AsRef<str>], rows: impl IntoIterator<Item = Cells>) -> Result<Self, Error> {
        let mut block = Block::default();
        for (line, cells) in rows {
            block.push(line, cells);
            if block.is_over_limit() {
                return Err(too_many_rows(&self.name));
            }
        }
        let headers = headers.iter().map(|header| header.as_ref().to_owned()).collect();
        let mut table = Self { headers, flaws: Vec::new(), is_grid: false, costs: Default::default(), ..self.clone() };
        table.replace_rows(block);
        Ok(table)
    }

    /// Adds a column with a cell for each row, and returns its index.
    pub fn add_column(&mut self, header: &str, cells: &[String]) -> usize {
        let (mut block, width, has_types) = (Block::default(), self.headers.len(), self.has_types());
        for (row, added) in self.rows().zip(cells) {
            if has_types {
                let types = (0..width).map(|column| row.type_number(column));
                block.types.extend(types.chain([block::UNSTATED]));
            }
            block.push(row.line, (0..width).map(|column| row.cell(column)).chain([added.as_str()]));
        }
        self.headers.push(header.to_owned());
        self.replace_rows(block);
        width
    }

    /// Its rows from the top, whether its header is taken or not.
    pub fn top(&self, rows: usize) -> Vec<Row<'_>> {
        self.blocks.iter().flat_map(|block| block.rows()).take(rows).collect()
    }

    /// Keeps only the first rows.
    pub fn truncate(&mut self, rows: usize) {
        for (index, block) in self.blocks.iter_mut().enumerate().filter(|(index, _)| self.rows_before[index + 1] > rows)
        {
            std::sync::Arc::make_mut(block).records.truncate(rows.saturating_sub(self.rows_before[index]));
        }
        self.rows_before.iter_mut().for_each(|before| *before = rows.min(*before));
    }

    /// Gives some cells other text, whether its header is taken or not.
    pub fn respell(&mut self, mut spelling: impl FnMut(Row, usize) -> Option<String>) {
        for old in &mut self.blocks {
            let mut block = Block::default();
            for row in old.rows() {
                let cell = |column: usize| match spelling(row, column) {
                    Some(text) => (text, block::UNSTATED),
                    None => (row.cell(column).to_owned(), row.type_number(column)),
                };
                block.push_typed(row.line, &(0..row.width()).map(cell).collect::<Vec<_>>());
            }
            block.types.truncate(if old.types.is_empty() { 0 } else { usize::MAX });
            *old = block.into();
        }
    }

    /// The same with its header as the first row, under this one.
    pub fn with_header_as_row(&self, header: &str) -> Result<Self, Error> {
        let line = self.rows().next().map_or(1, |row| row.line.saturating_sub(1));
        let rows = self.rows().map(|row| (row.line, row.cells().map(str::to_owned).collect()));
        self.relaid(&[header], [(line, self.headers.clone())].into_iter().chain(rows))
    }

    /// The same before its header is taken, with rows and columns exchanged; unless it has too many rows for that.
    pub fn turned(&self) -> Option<Self> {
        let rows: Vec<_> = self.rows().take(limits::COLUMNS + 1).collect();
        let mut block = Block::default();
        for column in (0..self.headers.len()).take_while(|_| rows.len() < limits::COLUMNS) {
            let cells = rows.iter().map(|row| row.cell(column));
            block.push(column as u32 + 1, [self.headers[column].as_str()].into_iter().chain(cells));
        }
        let turned = Self { sheet: self.sheet.clone(), ..Self::new(&self.name, Form::Turned, vec![block]) };
        (rows.len() < limits::COLUMNS).then_some(turned)
    }
}
