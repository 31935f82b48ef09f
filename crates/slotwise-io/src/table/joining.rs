//! Gives a table the rows and cells of other files, and remembers where each came from.

use super::block::{self, Block, TypeNumber};
use super::{CellType, Form, Row, Table, too_many_rows};
use crate::cells::guard::unguarded;
use crate::{Error, limits};
use std::collections::BTreeMap;
use std::sync::Arc;

/// Why rows were put below a table's own. Their lines are counted on from this number, beyond those of any file.
#[derive(Clone, Copy, PartialEq)]
#[repr(u32)]
pub(crate) enum Joined {
    More = 1 << 30,
    Edits = 3 << 29,
    Added = 1 << 31,
}

/// For each row, the new text of some of its columns.
pub(crate) type CellChanges = BTreeMap<usize, BTreeMap<usize, String>>;

impl Table {
    /// Adds the rows of another table. `sources` has for each of this table's columns the other's that fills it.
    pub fn append(&mut self, other: &Table, sources: &[Option<usize>], why: Joined) -> Result<(), Error> {
        self.append_from(other, sources, why as u32)
    }

    /// The same for a table that stands beside this one as an equal.
    pub fn stack(&mut self, other: &Table, sources: &[Option<usize>]) -> Result<(), Error> {
        let last_line = self.rows().map(|row| row.line).max().unwrap_or(0);
        self.faults.append(other.faults.clone());
        self.append_from(other, sources, last_line + 1)
    }

    fn append_from(&mut self, other: &Table, sources: &[Option<usize>], first_line: u32) -> Result<(), Error> {
        let mut block = Block::default();
        for row in other.rows() {
            let cell = |source: &Option<usize>| {
                let Some(column) = *source else { return Default::default() };
                // The other table's number formats are not this one's.
                let is_number = matches!(other.type_of(row, column), CellType::Number(_));
                (unguarded(row.cell(column)).to_owned(), if is_number { block::NUMBER } else { block::UNSTATED })
            };
            block.push_typed(first_line + row.line, &sources.iter().map(cell).collect::<Vec<_>>());
            if block.is_over_limit() || self.len() + block.records.len() > limits::ROWS {
                return Err(too_many_rows(&other.name));
            }
        }
        if !other.has_types() {
            block.types.clear();
        }
        self.push_block(block, other, first_line);
        Ok(())
    }

    /// Adds rows that the table of `edits` spells out, each with its first line there.
    pub fn append_typed(&mut self, edits: &Table, rows: &[(u32, Vec<&str>)]) {
        let mut block = Block::default();
        for (line, cells) in rows {
            block.push(Joined::Edits as u32 + line, cells);
        }
        self.push_block(block, edits, Joined::Edits as u32);
    }

    fn push_block(&mut self, block: Block, origin: &Table, first_line: u32) {
        self.rows_before.push(self.len() + block.records.len());
        self.blocks.push(Arc::new(block));
        self.joined.push((first_line, origin.name.clone(), origin.form));
    }

    /// No row may become blank, since the later ones would get other numbers.
    pub fn change_cells(&mut self, changes: &CellChanges) {
        let mut block = Block::default();
        for row in self.rows() {
            let cell = |column: usize| -> (String, TypeNumber) {
                match changes.get(&row.index()).and_then(|own| own.get(&column)) {
                    Some(text) => (text.clone(), block::UNSTATED),
                    None => (row.cell(column).to_owned(), row.type_number(column)),
                }
            };
            block.push_typed(row.line, &(0..self.headers.len()).map(cell).collect::<Vec<_>>());
        }
        if !self.has_types() {
            block.types.clear();
        }
        for (&row, cells) in changes {
            let line = self.row(row).line;
            self.flaws.retain(|flaw| flaw.line != line || !cells.contains_key(&flaw.column));
        }
        self.replace_rows(block);
    }

    /// Whether a line is that of a row which edits spell out.
    pub fn is_typed(line: u32) -> bool {
        (Joined::Edits as u32..Joined::Added as u32).contains(&line)
    }

    /// Whether some line of an added row is among these.
    pub fn is_any_added(lines: &[u32]) -> bool {
        lines.iter().any(|&line| line >= Joined::Added as u32)
    }

    /// The line of an added row in its own file.
    pub fn added_line(&self, row: Row) -> Option<u32> {
        row.line.checked_sub(Joined::Added as u32)
    }

    /// For a line that is not the table's own: its file's name and form, and its number there.
    pub fn origin_of(&self, line: u32) -> Option<(&str, Form, u32)> {
        let (first_line, name, form) = self.joined.iter().rfind(|(first_line, ..)| line >= *first_line)?;
        Some((name, *form, line - first_line))
    }
}
