//! Whether an unused column holds people, and whether the plan has one of them in two places at once.

use super::unused::Suspect;
use crate::cure::{Cure, Setting};
use crate::input::columns::people::PEOPLE;
use crate::input::columns::{Grounds, KINDS, Kind, Labelled, REMARKS, RESOURCE_NOUNS, Role, Shape};
use crate::input::names::{Separators, fold, shows_commas_in_names};
use crate::notes::Doubt;
use crate::text::{number, quoted};
use rustc_hash::{FxHashMap, FxHashSet};
use slotwise::Placement;

/// How English nouns for those who do something end.
const AGENT_ENDINGS: [&str; 7] = ["er", "or", "ant", "ent", "ist", "ee", "ian"];
/// Nouns with such an ending that are things, or people who need not be there.
const NO_ATTENDERS: &str = "order number semester quarter chapter tier gender center cluster filter floor color sector \
    indicator event content list fee variant plant restaurant customer booker owner agent supplier carrier vendor sponsor \
    provider publisher manufacturer producer distributor requester creator author user";
const PLACES: &str =
    "country city town region site location company organisation organization affiliation source channel";
const TITLES: [&str; 8] = ["Mr", "Mrs", "Ms", "Miss", "Dr", "Prof", "Herr", "Frau"];
/// Kinds are few, and each has many rows. People are at least this many, with at most that many rows each.
const FEWEST_PEOPLE: usize = 6;
const MOST_ROWS_EACH: usize = 8;

/// The options that read these columns as people, beside those that are read so already.
pub(super) fn as_people(table: &Labelled, columns: &[usize]) -> Vec<Setting> {
    let guessed = table.columns.who().filter(|_| table.columns.grounds(Role::Who) != Grounds::Choice);
    guessed.chain(columns.iter().copied()).map(|own| table.setting(Role::Who, own)).collect()
}

impl Suspect<'_> {
    fn header_names_people(&self) -> bool {
        let Some(last) = self.table.columns.headings[self.column]
            .words
            .iter()
            .rfind(|word| !["name", "names", "id"].contains(&word.as_str()) && word.parse::<u8>().is_err())
        else {
            return false;
        };
        let noun = last.strip_suffix('s').unwrap_or(last);
        let is_thing = noun.ends_with("ment")
            || [NO_ATTENDERS, RESOURCE_NOUNS].iter().any(|list| list.split(' ').any(|word| word == noun));
        !is_thing && AGENT_ENDINGS.iter().any(|ending| noun.len() > ending.len() + 2 && noun.ends_with(ending))
    }

    fn cells_name_people(&self, separators: Separators) -> bool {
        let (table, sample) = (self.table, self.table.sample(self.column));
        let has_title = |name: &str| {
            TITLES.iter().any(|title| name.strip_prefix(title).is_some_and(|rest| rest.starts_with([' ', '.'])))
        };
        let is_known = |cell: &str| separators.people(cell).any(|name| self.input.people.get(name).is_some());
        if table.mostly(self.column, is_known) {
            return true;
        }
        // Whoever books fixed times may well book two rooms at once.
        let names: FxHashSet<&str> = sample.iter().flat_map(|cell| separators.people(cell)).collect();
        let is_proper = |name: &&str| name.starts_with(char::is_uppercase) && name.split(' ').count() <= 4;
        let are_many = names.len() >= FEWEST_PEOPLE && names.len() * MOST_ROWS_EACH >= sample.len();
        let are_lists = table.mostly(self.column, |cell| separators.people(cell).count() > 1);
        let are_names = (are_many || are_lists || self.meets_the_people()) && names.iter().all(is_proper);
        table.columns.kind == Kind::Jobs
            && (are_names || table.mostly(self.column, |cell| has_title(cell) || cell.contains('@')))
    }

    /// Whether the rows are meetings of these with the known people: each has several, and no two meet twice.
    fn meets_the_people(&self) -> bool {
        let Some(people) = self.table.columns.get(Role::Who) else { return false };
        let rows = self.table.sampled_rows(self.column);
        let different = |columns: &[usize]| {
            rows.iter()
                .map(|row| columns.iter().map(|&column| row.cell(column)).collect::<Vec<_>>())
                .collect::<FxHashSet<_>>()
                .len()
        };
        let recurs = |column: usize| (2..=rows.len() / 2).contains(&different(&[column]));
        recurs(self.column) && recurs(people) && different(&[self.column, people]) == rows.len()
    }

    fn separators(&self) -> Separators {
        let sample = self.table.sample(self.column);
        let has_commas_in_names =
            self.table.has_commas_in_names || sample.iter().any(|cell| shows_commas_in_names(cell));
        Separators::of(|| sample.iter().copied(), has_commas_in_names)
    }

    /// This column and the others that hold the same people, as "Home" and "Away" do.
    fn with_siblings(&self) -> Vec<usize> {
        let separators = self.separators();
        let names = |column: usize| {
            self.table.sample(column).into_iter().flat_map(|cell| separators.people(cell)).collect::<FxHashSet<_>>()
        };
        let own = names(self.column);
        let is_sibling = |&column: &usize| {
            column == self.column || (Self { column, ..*self }.looks_like_people() && !own.is_disjoint(&names(column)))
        };
        self.table.columns.unread().filter(is_sibling).collect()
    }

    fn looks_like_people(&self) -> bool {
        let is_kind =
            [KINDS, REMARKS, PLACES].iter().any(|words| self.table.columns.headings[self.column].is_about(words));
        let is_flag = self.table.mostly(self.column, |cell| crate::cells::yes_or_no(cell).is_ok());
        match self.shape() {
            _ if is_flag => false,
            // A class such as 5a is people; one such as economy is a kind.
            Shape::Text if self.mentions("class") => {
                self.table.columns.kind == Kind::Jobs
                    && self.table.mostly(self.column, |cell| cell.contains(|sign: char| sign.is_ascii_digit()))
            }
            Shape::Text | Shape::Number if self.mentions(PEOPLE) => !is_kind,
            Shape::Number => self.mentions("id") && self.header_names_people(),
            Shape::Text => {
                !is_kind
                    && !self.mentions(NO_ATTENDERS)
                    && (self.header_names_people() || self.cells_name_people(self.separators()))
            }
            _ => false,
        }
    }

    /// `plan` has one placement for each row.
    pub fn person_in_two_places(&self, plan: &[&Placement]) -> Option<Doubt> {
        let (input, table, separators) = (self.input, self.table, self.separators());
        let columns =
            self.looks_like_people().then(|| self.with_siblings()).filter(|columns| columns[0] == self.column)?;
        let mut by_start = plan.to_vec();
        by_start.sort_by_key(|placed| placed.start);
        let end = |placed: &Placement| input.end(placed);
        let (mut latest, mut torn, mut example) =
            (FxHashMap::<String, &Placement>::default(), FxHashSet::default(), None);
        for placed in by_start {
            let rows = table.with_enrolled(table.row(input.first_row(placed.row)));
            let cells = rows.flat_map(|row| columns.iter().map(move |&column| row.cell(column)));
            for name in cells.flat_map(|cell| separators.people(cell)) {
                let other = latest.entry(fold(name)).or_insert(placed);
                if other.row != placed.row && placed.start < end(other) {
                    example = example.or(Some((name, other.row, placed)));
                    torn.insert(fold(name));
                }
                if end(placed) > end(other) {
                    *other = placed;
                }
            }
        }

        let (name, other, placed) = example?;
        let (rows, when) = (format!("{} and {}", input.name(other), input.name(placed.row)), input.when(placed.start));
        let effect = match torn.len() {
            1 => format!("and {} is in two places at once, in {rows} at {when}", quoted(name)),
            torn => format!(
                "and {} of its {} are in two places at once, such as {} in {rows} at {when}",
                number(torn),
                number(latest.len()),
                quoted(name)
            ),
        };
        Some(self.doubt(&effect, [Cure::new("to prevent that, give", as_people(table, &columns))]))
    }
}
