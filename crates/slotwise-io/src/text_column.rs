//! A column of a data frame, as text.

/// The cells of a column, end to end.
#[derive(Clone, Debug, Default)]
pub struct TextColumn {
    /// Its header.
    pub header: String,
    text: String,
    ends: Vec<usize>,
    /// Which cells are numbers with a fraction, which no choice of decimal mark may change.
    is_fraction: Vec<bool>,
}

impl TextColumn {
    /// Adds a cell. `write` appends its text, and returns whether that is a number with a fraction.
    #[inline]
    pub fn push_with(&mut self, write: impl FnOnce(&mut String) -> bool) {
        self.is_fraction.push(write(&mut self.text));
        self.ends.push(self.text.len());
    }

    /// Adds a cell, and whether it is a number with a fraction.
    #[inline]
    pub fn push(&mut self, (cell, is_fraction): (&str, bool)) {
        self.push_with(|text| {
            text.push_str(cell);
            is_fraction
        });
    }

    /// A cell, and whether it is a number with a fraction. Beyond the end, cells are empty.
    #[inline]
    pub fn cell(&self, row: usize) -> (&str, bool) {
        let Some(&end) = self.ends.get(row) else { return ("", false) };
        (&self.text[row.checked_sub(1).map_or(0, |before| self.ends[before])..end], self.is_fraction[row])
    }

    /// The number of cells.
    pub fn rows(&self) -> usize {
        self.ends.len()
    }

    pub(crate) fn bytes(&self) -> usize {
        self.text.len()
    }
}
