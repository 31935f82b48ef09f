//! Names as people retype them.

use crate::cells::is_placeholder;
use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

/// Finds things by their exact name, or else regardless of case, spacing and the way accents are encoded.
#[derive(Default)]
pub(crate) struct Names<T> {
    exact: FxHashMap<String, T>,
    folded: FxHashMap<String, Option<T>>,
}

/// The name regardless of case, spacing and the way accents are encoded.
pub(crate) fn fold(name: &str) -> String {
    if name.bytes().all(|byte| byte.is_ascii_graphic()) {
        return name.to_ascii_lowercase();
    }
    name.nfkc().collect::<String>().to_lowercase().split_whitespace().collect::<Vec<_>>().join(" ")
}

impl<T: Clone> Names<T> {
    /// Returns false if the exact name is taken.
    pub fn insert(&mut self, name: &str, thing: T) -> bool {
        if self.exact.contains_key(name) {
            return false;
        }
        // Where two names differ only in spelling, a third spelling means neither.
        self.folded.entry(fold(name)).and_modify(|known| *known = None).or_insert(Some(thing.clone()));
        self.exact.insert(name.to_owned(), thing);
        true
    }

    pub fn get(&self, name: &str) -> Option<&T> {
        self.exact.get(name).or_else(|| self.folded.get(&fold(name))?.as_ref())
    }
}

/// The items of a list in a cell.
pub(super) fn items(cell: &str) -> impl Iterator<Item = &str> {
    cell.split([',', ';', '|', '\n']).map(str::trim).filter(|item| !item.is_empty())
}

/// What parts the people in a column.
#[derive(Clone, Copy)]
pub(crate) struct Separators(&'static [char]);

impl Separators {
    /// Beside a semicolon, a comma is part of a name: "Ames, Jo; Boll, Kit".
    pub fn of<'a>(cells: impl IntoIterator<Item = &'a str>) -> Self {
        let has_both = cells
            .into_iter()
            .any(|cell| cell.contains(';') && cell.split(';').all(|name| name.matches(',').count() == 1));
        Self(if has_both { &[';', '|', '\n'] } else { &[',', ';', '|', '\n'] })
    }

    /// A team with "and" in its name becomes two who always go together, which rules out no less.
    pub fn people(self, cell: &str) -> impl Iterator<Item = &str> {
        let parts = cell.split(self.0).flat_map(|part| part.split(" & ")).flat_map(|part| part.split(" and "));
        let names = parts.flat_map(|part| part.split(" + ")).flat_map(|part| part.split(" / ")).map(str::trim);
        // "Na" and "Nan" are names, unless they are written as programs write them.
        let is_name = |name: &&str| ["Na", "Nan", "Nil"].contains(name) || !(name.is_empty() || is_placeholder(name));
        names.filter(is_name).filter(|name| !NOBODY.iter().any(|word| name.eq_ignore_ascii_case(word)))
    }
}

const NOBODY: [&str; 8] =
    ["n.n.", "t.b.a.", "t.b.d.", "to be announced", "to be confirmed", "unassigned", "unknown", "staff"];
