//! What a run says about how it read its input.

/// What a column was read as.
pub(crate) struct ColumnUse {
    pub table: &'static str,
    pub header: String,
    /// The names of its roles, and `where` if that option looks at it.
    pub read_as: Vec<&'static str>,
}

#[derive(Default)]
pub(crate) struct Notes {
    /// Guesses that can hardly be wrong, and what was passed over.
    pub notes: Vec<String>,
    /// What may make the plan differ from the one that the user means.
    pub warnings: Vec<String>,
    pub columns: Vec<ColumnUse>,
}

impl Notes {
    pub fn note(&mut self, text: impl Into<String>) {
        self.notes.push(text.into());
    }

    pub fn warn(&mut self, text: impl Into<String>) {
        self.warnings.push(text.into());
    }
}
