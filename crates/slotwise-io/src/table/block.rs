//! Rows of text cells, packed.

use crate::limits;

/// What a file says that a cell is. Delimited text does not say.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum CellType {
    #[default]
    Unstated,
    Text,
    Truth,
    /// With its number format, if that is known.
    Number(Option<String>),
    /// A date, a time or a duration, whose text is ISO 8601.
    Moment(Option<String>),
}

impl CellType {
    /// Whether this is a moment of which only the time of day is shown.
    pub fn hides_date(&self) -> bool {
        let shows_date = |code: &str| format_shows(code, 'd') || format_shows(code, 'y');
        matches!(self, Self::Moment(Some(code)) if format_shows(code, 'h') && !shows_date(code))
    }
}

/// Whether a number format has this letter outside its quotes and brackets.
pub(super) fn format_shows(code: &str, letter: char) -> bool {
    code.split(['"', '[', ']']).step_by(2).any(|part| part.contains([letter, letter.to_ascii_uppercase()]))
}

/// An index into a table's list of types, which begins with these.
pub(super) type TypeNumber = u16;
pub(super) const BASIC_TYPES: [CellType; 5] =
    [CellType::Unstated, CellType::Text, CellType::Truth, CellType::Number(None), CellType::Moment(None)];
pub(super) const UNSTATED: TypeNumber = 0;
pub(super) const TEXT: TypeNumber = 1;
pub(super) const TRUTH: TypeNumber = 2;
pub(super) const NUMBER: TypeNumber = 3;
pub(super) const MOMENT: TypeNumber = 4;

#[derive(Clone, Copy)]
pub(super) struct Record {
    pub first_cell: u32,
    pub cells: u32,
    pub line: u32,
}

/// A run of rows. A large file is read in several, at once.
#[derive(Clone)]
pub(super) struct Block {
    pub text: String,
    /// Where each cell begins, and the last one ends.
    pub bounds: Vec<u32>,
    /// The type of each cell, or nothing if the file has no types.
    pub types: Vec<TypeNumber>,
    pub records: Vec<Record>,
}

impl Default for Block {
    fn default() -> Self {
        Self { text: String::new(), bounds: vec![0], types: Vec::new(), records: Vec::new() }
    }
}

impl Block {
    /// Adds a row, unless it is blank.
    pub fn push<T: AsRef<str>>(&mut self, line: u32, cells: impl IntoIterator<Item = T>) {
        let first_cell = self.bounds.len() as u32 - 1;
        for cell in cells {
            self.text.push_str(cell.as_ref());
            self.bounds.push(self.text.len() as u32);
        }
        let record = Record { first_cell, cells: self.bounds.len() as u32 - 1 - first_cell, line };
        if !self.row(record, 0).is_blank() {
            self.records.push(record);
        }
    }

    pub fn push_typed(&mut self, line: u32, cells: &[(String, TypeNumber)]) {
        self.types.extend(cells.iter().map(|(_, number)| number));
        self.push(line, cells.iter().map(|(text, _)| text));
    }

    #[inline]
    pub fn row(&self, record: Record, index: usize) -> Row<'_> {
        Row {
            block: self,
            bounds: &self.bounds[record.first_cell as usize..][..=record.cells as usize],
            first_cell: record.first_cell,
            line: record.line,
            index: index as u32,
        }
    }

    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        self.records.iter().enumerate().map(|(index, &record)| self.row(record, index))
    }

    /// Whether so much has been read that reading on is pointless.
    pub fn is_over_limit(&self) -> bool {
        self.records.len() > limits::ROWS + super::header::DEPTH
            || self.text.len() > limits::FILE_BYTES
            || self.bounds.len() > limits::CELLS
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    block: &'a Block,
    first_cell: u32,
    bounds: &'a [u32],
    pub line: u32,
    index: u32,
}

impl<'a> Row<'a> {
    /// Its place among the rows below the header, from 0.
    #[inline(always)]
    pub fn index(&self) -> usize {
        self.index as usize
    }

    /// The cell without padding; empty if the row is shorter.
    #[inline(always)]
    pub fn cell(&self, column: usize) -> &'a str {
        #[cold]
        fn trimmed(cell: &str) -> &str {
            cell.trim_matches(|character: char| {
                character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}')
            })
        }
        let Some(&[start, end]) = self.bounds.get(column..column + 2) else { return "" };
        let cell = &self.block.text[start as usize..end as usize];
        match *cell.as_bytes() {
            [] | [b'!'..=b'~'] | [b'!'..=b'~', .., b'!'..=b'~'] => cell,
            _ => trimmed(cell),
        }
    }

    pub(super) fn type_number(&self, column: usize) -> TypeNumber {
        let stated = self.block.types.get(self.first_cell as usize + column).filter(|_| column < self.width());
        stated.copied().unwrap_or(UNSTATED)
    }

    pub(super) fn width(&self) -> usize {
        self.bounds.len() - 1
    }

    pub(super) fn bytes(&self) -> usize {
        (self.bounds[self.width()] - self.bounds[0]) as usize
    }

    pub fn cells(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let row = *self;
        (0..self.width()).map(move |column| row.cell(column))
    }

    pub(super) fn is_blank(&self) -> bool {
        self.cells().all(str::is_empty)
    }
}
