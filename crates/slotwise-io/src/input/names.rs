//! Names as people retype them.

use crate::cells::is_placeholder;
use crate::cells::list::{self, CONJUNCTIONS, SEPARATORS};
use crate::text::normalised;
use rustc_hash::{FxHashMap, FxHashSet};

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
    normalised(name).to_lowercase().split_whitespace().collect::<Vec<_>>().join(" ")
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

/// Numbers names in the order in which they are first met, and keeps that spelling.
#[derive(Clone, Default)]
pub(crate) struct Numbering {
    pub names: Vec<String>,
    numbers: FxHashMap<String, usize>,
}

impl Numbering {
    pub fn get(&self, name: &str) -> Option<usize> {
        self.numbers.get(&fold(name)).copied()
    }

    /// Returns its number, whether it is new or not.
    pub fn add(&mut self, name: &str) -> usize {
        *self.numbers.entry(fold(name)).or_insert_with(|| {
            self.names.push(name.to_owned());
            self.names.len() - 1
        })
    }
}

/// What parts the people in a column.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Separators(&'static [char]);

/// Whether a cell shows that commas belong to names: "Ames, Jo; Boll, Kit", or a real list with such an item.
pub(crate) fn shows_commas_in_names(cell: &str) -> bool {
    if let Some(items) = list::in_brackets(cell) {
        return items.iter().any(|item| item.contains(','));
    }
    cell.contains(';') && cell.trim_end_matches(';').split(';').all(|name| name.matches(',').count() == 1)
}

impl Separators {
    pub const ALL: Self = Self(&SEPARATORS);
    pub const NONE: Self = Self(&[]);
    pub const BUT_COMMAS: Self = Self(&[';', '|', '\n']);

    /// Where some table has commas in names, every column has, unless its cells can only be lists.
    pub fn of<'a, Cells: Iterator<Item = &'a str>>(cells: impl Fn() -> Cells, has_commas_in_names: bool) -> Self {
        let has_names =
            has_commas_in_names && (cells().any(shows_commas_in_names) || halves_of_names(cells()).is_some());
        if has_names { Self::BUT_COMMAS } else { Self::ALL }
    }

    /// A team with "and" in its name becomes two who always go together, which rules out no less.
    pub fn people(self, cell: &str) -> impl Iterator<Item = &str> {
        let whole = list::in_brackets(cell).or_else(|| (self == Self::NONE).then(|| vec![cell]));
        let typed = if whole.is_some() { "" } else { cell };
        let [first, second, third, fourth] = CONJUNCTIONS;
        let parts =
            typed.split(self.0).flat_map(move |part| part.split(first)).flat_map(move |part| part.split(second));
        let parts = parts.flat_map(move |part| part.split(third)).flat_map(move |part| part.split(fourth));
        // "Na" and "Nan" are names, unless they are written as programs write them.
        let is_name = |name: &&str| ["Na", "Nan", "Nil"].contains(name) || !(name.is_empty() || is_placeholder(name));
        let names = whole.into_iter().flatten().chain(parts).map(str::trim).filter(is_name);
        names.filter(|name| !NOBODY.iter().any(|word| name.eq_ignore_ascii_case(word)))
    }
}

/// The two sides of each different entry with a comma, if all could be a last name and a first name. They cannot where
/// an entry has two commas or a digit, or a side also stands alone.
pub(crate) fn halves_of_names<'a>(cells: impl Iterator<Item = &'a str>) -> Option<FxHashSet<[&'a str; 2]>> {
    let (mut halves, mut alone) = (FxHashSet::default(), FxHashSet::default());
    for name in cells.flat_map(|cell| Separators::BUT_COMMAS.people(cell)) {
        match name.split_once(',') {
            Some((_, first_name)) if first_name.contains(',') || name.contains(|sign: char| sign.is_ascii_digit()) => {
                return None;
            }
            Some((last_name, first_name)) => halves.insert([last_name.trim(), first_name.trim()]),
            None => alone.insert(name),
        };
    }
    halves.iter().flatten().all(|half| !alone.contains(half)).then_some(halves)
}

const NOBODY: [&str; 8] =
    ["n.n.", "t.b.a.", "t.b.d.", "to be announced", "to be confirmed", "unassigned", "unknown", "staff"];
