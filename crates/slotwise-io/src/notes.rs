//! What a run says about how it read its input.

#[derive(Default)]
pub(crate) struct Notes {
    /// Guesses that can hardly be wrong, and what was passed over.
    pub notes: Vec<String>,
    /// What may make the plan differ from the one that the user means.
    pub warnings: Vec<String>,
}

impl Notes {
    pub fn note(&mut self, text: impl Into<String>) {
        self.notes.push(text.into());
    }

    pub fn warn(&mut self, text: impl Into<String>) {
        self.warnings.push(text.into());
    }
}
