//! Finds the columns that the stock and the other tables explain for each other.

use super::roles::RESOURCE_NOUNS;
use super::shape::Shape;
use super::{Labelled, Role};
use crate::input::names::{fold, items};
use crate::table::Form;
use rustc_hash::FxHashSet;

/// Headers that are sizes if they hold numbers and the other table has sizes.
const SIZES: &str = "participants attendance audience enrolment enrollment enrolled pupils delegates visitors passengers \
    partysize groupsize classsize occupancy maxoccupancy maxcapacity roomcapacity seating seatingcapacity places \
    expectedattendance expectedattendees numberofpeople numberofguests numberofparticipants teilnehmer personen plätze";

impl Labelled {
    /// The distinct items of a column, folded.
    pub(super) fn vocabulary(&self, column: usize) -> FxHashSet<String> {
        self.kept_rows().flat_map(|row| items(row.cell(column))).map(fold).collect()
    }

    /// Whether most cells of the column hold only these words.
    pub(super) fn speaks(&self, column: usize, words: &FxHashSet<String>) -> bool {
        self.mostly(column, |cell| items(cell).all(|item| words.contains(&fold(item))))
    }

    /// The stock's names, with those of the resources that a count stands for.
    pub(super) fn resource_names(&self) -> FxHashSet<String> {
        let mut names = FxHashSet::default();
        for row in self.kept_rows() {
            let (name, count) = (fold(self.text(row, Role::Id)), self.text(row, Role::Count).parse().unwrap_or(0usize));
            let room = crate::limits::RESOURCES.saturating_sub(names.len());
            names.extend((1..=count.min(room)).map(|number| format!("{name}-{number}")));
            names.insert(name);
        }
        names
    }

    fn guess_only(&mut self, role: Role, fits: impl Fn(&Self, usize) -> bool) {
        if !self.columns.is_open(role) {
            return;
        }
        let found: Vec<usize> = self.columns.unused().filter(|&column| fits(self, column)).collect();
        if let [only] = found[..] {
            self.columns.guess(role, only);
        }
    }

    fn shares_header(&self, column: usize, other: &Self, role: Role) -> bool {
        other.columns.heading(role).is_some_and(|heading| heading.name == self.columns.headings[column].name)
    }

    fn looks_like_sizes(&self, column: usize, other: &Self) -> bool {
        let is_named_so = SIZES.split(' ').any(|name| name == self.columns.headings[column].name);
        (is_named_so || self.shares_header(column, other, Role::Size)) && self.shape(column) == Shape::Number
    }
}

/// `grades` are those of `--grades`.
pub(crate) fn join_main(main: &mut Labelled, stock: &mut Labelled, grades: &[String]) {
    find_names(stock, main);
    if main.form == Form::Calendar {
        return;
    }
    if main.columns.is_open(Role::Resource) && main.columns.unused().next().is_some() {
        let names = stock.resource_names();
        main.guess_only(Role::Resource, |main, column| {
            main.shares_header(column, stock, Role::Id) && main.speaks(column, &names)
        });
    }
    if !grades.is_empty() {
        let grades = grades.iter().map(|grade| fold(grade)).collect();
        // Grades such as 1, 2 and 3 could be any small numbers.
        let fits =
            |table: &Labelled, column: usize| table.speaks(column, &grades) && table.shape(column) != Shape::Number;
        stock.guess_only(Role::Grade, fits);
        main.guess_only(Role::Grade, |main, column| {
            fits(main, column) || main.shares_header(column, stock, Role::Grade)
        });
    }
    let has_sizes = |table: &Labelled, other: &Labelled| {
        table.columns.get(Role::Size).is_some()
            || table.columns.unused().any(|column| table.looks_like_sizes(column, other))
    };
    if has_sizes(main, stock) && has_sizes(stock, main) {
        stock.guess_only(Role::Size, |stock, column| stock.looks_like_sizes(column, main));
        main.guess_only(Role::Size, |main, column| main.looks_like_sizes(column, stock));
    }
}

/// A stock without an id column is named by its first column that says what resources are, or that the main table has too.
fn find_names(stock: &mut Labelled, main: &Labelled) {
    let is_for_names = |&column: &usize| {
        let heading = &stock.columns.headings[column];
        let is_shared = main.columns.headings.iter().any(|other| !other.name.is_empty() && other.name == heading.name);
        let is_noun = heading.words.first().is_some_and(|word| RESOURCE_NOUNS.split(' ').any(|noun| noun == word))
            && heading.words[1..]
                .iter()
                .all(|word| ["id", "name", "no", "nr", "number", "code"].contains(&word.as_str()));
        let sample = stock.sample(column);
        (is_noun || is_shared) && sample.iter().collect::<FxHashSet<_>>().len() == sample.len()
    };
    let names = stock.columns.unused().find(is_for_names);
    if let Some(names) = names.filter(|_| stock.columns.is_open(Role::Id)) {
        stock.columns.guess(Role::Id, names);
    }
}

/// Passing over the column that says which resource is closed would close them all, so any column of their names is read.
pub(crate) fn join_other(table: &mut Labelled, stock: &Labelled) {
    let names = stock.resource_names();
    table.guess_only(Role::Resource, |table, column| {
        table.shares_header(column, stock, Role::Id) && table.speaks(column, &names)
    });
    if table.columns.kind.lists_times() && table.form != Form::Calendar {
        let is_count = |table: &Labelled, column: usize| {
            table.columns.headings[column].mentions("id no nr ref")
                && !table.columns.headings[column].mentions(RESOURCE_NOUNS)
        };
        table.guess_only(Role::Resource, |table, column| table.speaks(column, &names) && !is_count(table, column));
        table.guess_only(Role::Resource, |table, column| {
            table.shares_header(column, stock, Role::Id) && table.columns.headings[column].mentions(RESOURCE_NOUNS)
        });
    }
}
