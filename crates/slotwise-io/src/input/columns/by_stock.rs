//! Finds the columns that the stock and the other tables explain for each other.

use super::roles::{KINDS, REMARKS, RESOURCE_NOUNS};
use super::shape::Shape;
use super::{Grounds, Labelled, Role};
use crate::cells::list::items;
use crate::cells::yes_or_no;
use crate::input::names::fold;
use crate::notes::Notes;
use crate::table::Form;
use crate::text::quoted;
use rustc_hash::FxHashSet;

/// What a header is about that holds sizes, if it holds numbers and the other table has sizes.
const SIZES: &str = "size capacity seats seating places occupancy people guests attendees attendance participants audience \
    enrolment enrollment enrolled students pupils delegates visitors passengers partysize groupsize classsize teilnehmer \
    personen plätze";
/// A longer text is no name to show.
const LONGEST_NAME: usize = 120;

impl Labelled {
    /// The distinct items of a column, folded.
    pub fn vocabulary(&self, column: usize) -> FxHashSet<String> {
        self.kept_rows().flat_map(|row| items(row.cell(column))).map(fold).collect()
    }

    /// Whether most cells of the column hold only these words.
    pub fn speaks(&self, column: usize, words: &FxHashSet<String>) -> bool {
        self.mostly(column, |cell| items(cell).all(|item| words.contains(&fold(item))))
    }

    /// The stock's names, with those of the resources that a count stands for.
    pub fn resource_names(&self) -> FxHashSet<String> {
        let mut names = FxHashSet::default();
        for row in self.kept_rows() {
            let (name, count) = (fold(self.text(row, Role::Id)), self.text(row, Role::Count).parse().unwrap_or(0usize));
            let room = crate::limits::RESOURCES.saturating_sub(names.len());
            names.extend((1..=count.min(room)).map(|number| format!("{name}-{number}")));
            names.insert(name);
        }
        names
    }

    fn shares_header(&self, column: usize, other: &Self, role: Role) -> bool {
        other.columns.heading(role).is_some_and(|heading| heading.name == self.columns.headings[column].name)
    }

    fn looks_like_sizes(&self, column: usize, other: &Self) -> bool {
        let is_named_so = self.columns.headings[column].is_about(SIZES);
        (is_named_so || self.shares_header(column, other, Role::Size)) && self.shape(column) == Shape::Number
    }
}

/// `grades` are those of `--grades`.
pub(crate) fn join_main(main: &mut Labelled, stock: &mut Labelled, grades: &[String]) {
    find_ids(stock);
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
    if let Some(asked) = main.columns.get(Role::Grade) {
        // Without grades in the stock, no row that asks for one could be placed.
        stock.guess_only(Role::Grade, |stock, column| {
            stock.shape(column) != Shape::Number && main.speaks(asked, &stock.vocabulary(column))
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

/// A stock's id is a column whose values are all different. Only a resource with several opening hours has several rows.
fn find_ids(stock: &mut Labelled) {
    let is_repeated = |column: usize| !stock.is_all_different(column) && !stock.has_opening_hours();
    let has_ids = match stock.columns.grounds(Role::Id) {
        Grounds::Open => false,
        Grounds::Guess => !stock.columns.get(Role::Id).is_some_and(is_repeated),
        _ => true,
    };
    let rank = |&column: &usize| {
        let heading = &stock.columns.headings[column];
        let is_label = heading.mentions(KINDS) || heading.mentions(REMARKS);
        let is_named_so = heading.is_about(RESOURCE_NOUNS) || heading.is_about("id name no nr number code");
        (is_label, !is_named_so, !stock.is_all_different(column), column)
    };
    let may_be_ids = |&column: &usize| {
        let is_whole = stock.kept_rows().all(|row| !row.cell(column).is_empty());
        is_whole && !is_repeated(column) && matches!(stock.shape(column), Shape::Text | Shape::Number)
    };
    if let Some(ids) = stock.columns.unused().filter(|_| !has_ids).filter(may_be_ids).min_by_key(rank) {
        stock.columns.release(Role::Id);
        stock.columns.guess(Role::Id, ids);
    }
}

/// Rows without names, and without ids that are words, go by their first column of texts that are all different.
pub(crate) fn find_names(main: &mut Labelled) {
    let has_digit = |cell: &str| cell.contains(|sign: char| sign.is_ascii_digit());
    let has_telling_ids = main.columns.get(Role::Id).is_some_and(|ids| !main.mostly(ids, has_digit));
    let is_name = |cell: &str| {
        cell.len() <= LONGEST_NAME
            && cell.contains(char::is_alphabetic)
            && !cell.contains(['@', '\n'])
            && !cell.contains("://")
            && yes_or_no(cell).is_err()
    };
    let holds_names = |&column: &usize| {
        let heading = &main.columns.headings[column];
        !(heading.mentions(KINDS)
            || heading.mentions(REMARKS)
            || main.accounted_for.contains(&column)
            || main.filters.contains(&column))
            && main.is_all_different(column)
            && 2 * main.sample(column).len() > main.len().min(super::shape::SAMPLE)
            && main.shape(column) == Shape::Text
            && main.mostly(column, is_name)
    };
    let is_wanted = main.columns.is_open(Role::Name) && !has_telling_ids && main.form != Form::Calendar;
    if let Some(names) = is_wanted.then(|| main.columns.unused().find(holds_names)).flatten() {
        main.columns.set(Role::Name, Some(names), Grounds::StandIn);
    }
}

/// A header such as "Locked" has that meaning only beside resources, and over yes and no.
pub(crate) fn check_locks(main: &mut Labelled) {
    let Some(column) = main.columns.get(Role::Locked) else { return };
    let is_flag = main.sample(column).is_empty() || main.mostly(column, |cell| yes_or_no(cell).is_ok());
    if main.columns.grounds(Role::Locked) != Grounds::Choice && !(is_flag && main.columns.get(Role::Resource).is_some())
    {
        main.columns.release(Role::Locked);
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
        // A name that is misspelt there is then an error, and does not close everything.
        table.guess_only(Role::Resource, |table, column| {
            let names_any = table.shape(column) == Shape::Text && !table.vocabulary(column).is_disjoint(&names);
            table.shares_header(column, stock, Role::Id)
                && (names_any || table.columns.headings[column].mentions(RESOURCE_NOUNS))
        });
    }
}

/// Slots had columns of rooms before those had a meaning, so one counts only if it names some resource. Without a stock
/// and without `machines`, it says which there are.
pub(crate) fn check_slots(slots: &mut Labelled, stock: Option<&Labelled>, machines: Option<usize>, notes: &mut Notes) {
    let Some(column) = slots.unchosen(Role::Resource) else { return };
    let names = stock.map(Labelled::resource_names);
    let is_known = |name: &str| match (&names, machines) {
        (Some(names), _) => names.contains(&fold(name)),
        (None, Some(machines)) => name.parse().is_ok_and(|number: usize| (1..=machines).contains(&number)),
        (None, None) => true,
    };
    if !slots.filled(column).any(|cell| is_known(cell) || items(cell).any(is_known)) {
        let why = slots.filled(column).next().map(|cell| format!("{} is no resource", quoted(cell)));
        slots.give_up(Role::Resource, why, notes);
    }
}
