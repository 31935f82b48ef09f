//! What a run says about how it read its input.

use crate::cure::Cure;

/// What a column was read as.
#[derive(Clone)]
pub(crate) struct ColumnUse {
    pub table: &'static str,
    pub header: String,
    /// The names of its roles, and `where` if that option looks at it.
    pub read_as: Vec<&'static str>,
}

/// A warning whose cures have yet to be tried.
#[derive(Clone)]
pub(crate) struct Doubt {
    pub text: String,
    /// The one that places most is offered.
    pub cures: Vec<Cure>,
    /// Whether there is nothing to warn of if no cure works, because the column then cannot be what it looked like.
    pub needs_cure: bool,
}

impl Doubt {
    pub fn new(text: String, cures: impl IntoIterator<Item = Cure>) -> Self {
        Self { text, cures: cures.into_iter().collect(), needs_cure: false }
    }

    pub fn if_curable(self) -> Self {
        Self { needs_cure: true, ..self }
    }
}

#[derive(Clone, Default)]
pub(crate) struct Notes {
    /// Guesses that can hardly be wrong, and what was passed over.
    pub notes: Vec<String>,
    /// Those among them that nobody needs to read unless something seems wrong.
    pub routine: Vec<String>,
    /// What may make the plan differ from the one that the user means.
    pub warnings: Vec<String>,
    /// What `slotwise plan` takes each file for.
    pub uses: Option<String>,
    pub doubts: Vec<Doubt>,
    pub columns: Vec<ColumnUse>,
    /// The unused columns of times, counts or names in tables that the reader never sees, each after its table's name.
    pub unexplained: Vec<(String, String)>,
}

impl Notes {
    pub fn note(&mut self, text: impl Into<String>) {
        self.notes.push(text.into());
    }

    pub fn routine(&mut self, text: String) {
        self.notes.push(text.clone());
        self.routine.push(text);
    }

    /// The notes that are no routine.
    pub fn told(&self) -> impl Iterator<Item = &String> {
        self.notes.iter().filter(|note| !self.routine.contains(note))
    }

    /// Adds what was said on finding a table.
    pub fn extend(&mut self, other: &Self) {
        self.notes.extend_from_slice(&other.notes);
        self.routine.extend_from_slice(&other.routine);
        self.warnings.extend_from_slice(&other.warnings);
    }

    pub fn doubt(&mut self, text: String, cure: Cure) {
        self.doubts.push(Doubt::new(text, [cure]));
    }

    /// Says of a column that had no role what it has since been read as.
    pub fn read_as(&mut self, table: &str, column: usize, name: &'static str) {
        let used = self.columns.iter_mut().filter(|own| own.table == table).nth(column);
        if let Some(used) = used.filter(|used| used.read_as.is_empty()) {
            used.read_as.push(name);
        }
    }

    /// Whether some warning about the table names this column.
    pub fn warns_of(&self, table: &str, column: &str) -> bool {
        let mut texts = self.warnings.iter().chain(self.doubts.iter().map(|doubt| &doubt.text));
        texts.any(|text| text.starts_with(table) && text.contains(column))
    }

    pub fn warn(&mut self, text: impl Into<String>) {
        self.warnings.push(text.into());
    }
}
