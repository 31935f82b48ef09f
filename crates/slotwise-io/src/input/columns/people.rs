//! Finds the columns that name people, where no header says `who`.

use super::shape::Shape;
use super::{Grounds, Kind, Labelled, Role};
use crate::input::names::{Separators, fold};
use crate::notes::Notes;
use crate::table::Form;
use crate::text::quoted;
use rustc_hash::{FxHashMap, FxHashSet};

/// Headers that can only mean people who must be there. They may stand in the plural, or before "name" or a number.
const UNMISTAKABLE: [&str; 10] = [
    "speaker",
    "presenter",
    "teacher",
    "interviewer",
    "applicant",
    "instructor",
    "lecturer",
    "examiner",
    "cospeaker",
    "interviewee",
];
/// Headers that may mean people.
pub(crate) const PEOPLE: &str = "who speaker speakers presenter presenters teacher teachers instructor lecturer tutor \
    trainer coach interviewer interviewers applicant candidate examiner examiners host chair moderator organiser \
    organizer staff doctor therapist person team home away referee professor";

impl Labelled {
    /// The names in a column, folded. They are parted at every comma, since it is not known yet what commas mean.
    pub fn names_in(&self, column: usize) -> FxHashSet<String> {
        let cells = self.rows().map(|row| row.cell(column));
        cells.flat_map(|cell| Separators::ALL.people(cell)).flat_map(|name| name.split(',')).map(fold).collect()
    }

    fn is_unmistakably_people(&self, column: usize) -> bool {
        let name = self.columns.headings[column].name.trim_end_matches(|sign: char| sign.is_ascii_digit());
        let name = name.strip_suffix('s').unwrap_or(name);
        let name = name.strip_suffix("name").unwrap_or(name);
        // A number of speakers is no list of them.
        UNMISTAKABLE.contains(&name) && self.shape(column) != Shape::Number
    }

    /// The column that says whose each row of a grid is.
    fn first_of_grid(&self) -> Option<usize> {
        let is_free = |column: usize| matches!(self.columns.roles_of(column)[..], [] | ["name" | "who"]);
        let filled = (0..self.headers.len())
            .filter(|&column| self.is_grid && is_free(column) && !self.sample(column).is_empty());
        filled.min_by_key(|&column| {
            [Shape::Number, Shape::Text].iter().rev().position(|&shape| shape == self.shape(column)).unwrap_or(2)
        })
    }
}

/// In `fit`, reads the columns that can only be people, unless they name the stock.
pub(crate) fn in_main(main: &mut Labelled, stock: Option<&Labelled>, notes: &mut Notes) {
    if main.columns.kind == Kind::Jobs && main.columns.grounds(Role::Who) != Grounds::Choice {
        let mut found: Vec<usize> =
            main.columns.unused().filter(|&column| main.is_unmistakably_people(column)).collect();
        if let Some(names) = stock.filter(|_| !found.is_empty()).map(Labelled::resource_names) {
            found.retain(|&column| !main.speaks(column, &names));
        }
        found.into_iter().for_each(|column| main.columns.add_who(column, Grounds::Guess));
    }
    if let Some(names) = main.first_of_grid().filter(|_| main.columns.is_open(Role::Id)) {
        main.columns.guess(Role::Id, names);
        let mut first_lines = FxHashMap::default();
        let again = main.kept_rows().find(|row| *first_lines.entry(row.cell(names)).or_insert(row.line) != row.line);
        notes.warnings.extend(again.map(|row| {
            let (place, name) = (main.place(row.line), quoted(row.cell(names)));
            format!("{place}: {name} has an earlier row, and the two are read as one job; if they are two, rename one")
        }));
    } else if main.is_grid && main.columns.get(Role::Id).is_none() {
        main.spread_ids = main.rows().map(|row| (row.line.to_string(), None)).collect();
    }
}

/// Passing over the column that says who is busy would close every resource, so any column of their names is read.
pub(crate) fn in_times(table: &mut Labelled, main: &Labelled, people: Option<&Labelled>) {
    if table.columns.grounds(Role::Who) == Grounds::Choice || table.form == Form::Calendar {
        return;
    }
    let mut known: FxHashSet<String> = main.columns.who().flat_map(|column| main.names_in(column)).collect();
    if let Some(people) = people {
        let columns = people.columns.who().chain(people.columns.get(Role::Id));
        known.extend(columns.flat_map(|column| people.names_in(column)));
    }
    let names_people = |&column: &usize| {
        let heading = &table.columns.headings[column];
        let has_same_header = main
            .columns
            .who()
            .any(|other| !heading.name.is_empty() && main.columns.headings[other].name == heading.name);
        let names = table.names_in(column);
        let known_names = names.iter().filter(|name| known.contains(*name)).count();
        let is_telling = table.shape(column) != Shape::Number && 2 * known_names > names.len();
        has_same_header || is_telling || (known_names > 0 && heading.mentions(PEOPLE))
    };
    let found: Vec<usize> = table.columns.unused().filter(|_| !known.is_empty()).filter(names_people).collect();
    found.into_iter().for_each(|column| table.columns.add_who(column, Grounds::Guess));
    let has_owner = [Role::Who, Role::Resource].iter().any(|&role| table.columns.get(role).is_some());
    if let Some(names) = table.first_of_grid().filter(|&names| !has_owner && table.shape(names) == Shape::Text) {
        table.columns.add_who(names, Grounds::Guess);
    }
}

/// In the table of people, the first column says who each is, unless a header does.
pub(crate) fn find_ids(people: &mut Labelled) {
    let first = people.columns.unused().find(|&column| people.filled(column).next().is_some());
    if let Some(ids) = first.filter(|_| people.columns.is_open(Role::Id)) {
        people.columns.guess(Role::Id, ids);
    }
    // "Members" may as well say how many there are.
    if people.unchosen(Role::Parts).is_some_and(|column| people.shape(column) == Shape::Number) {
        people.columns.recast(Role::Parts, Role::Size);
    }
}
