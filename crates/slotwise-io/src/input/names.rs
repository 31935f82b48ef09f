//! Names as people retype them.

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

/// Finds things by their exact name, or else regardless of case, spacing and the way accents are encoded.
#[derive(Default)]
pub(crate) struct Names<T> {
    exact: FxHashMap<String, T>,
    folded: FxHashMap<String, Option<T>>,
}

/// The name regardless of case, spacing and the way accents are encoded.
pub(super) fn fold(name: &str) -> String {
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
