//! A column must be shown harmless: unused ones that could change a plan share one warning.

use super::unused::{CALENDAR_COLUMNS, Suspect};
use crate::cells::list::items;
use crate::cure::as_word;
use crate::input::Input;
use crate::input::columns::{Kind, Role, Shape};
use crate::table::Form;
use crate::text::{list, quoted};

/// A larger number is a label or a sum of money.
const LARGEST_COUNT: u32 = 999;
/// So many are named, and the cure shows how for all.
const NAMED: usize = 8;

impl Suspect<'_> {
    fn holds_times(&self) -> bool {
        let lists_times = || self.table.lists_times_in(self.column);
        matches!(self.shape(), Shape::Date | Shape::DateTime | Shape::Clock | Shape::Range | Shape::Weekdays)
            || lists_times()
    }

    fn holds_counts(&self) -> bool {
        self.may_be_amounts()
            && self.table.mostly(self.column, |cell| cell.parse().is_ok_and(|number: u32| number <= LARGEST_COUNT))
    }

    fn holds_names_of_others(&self) -> bool {
        let (input, kind) = (self.input, self.table.columns.kind);
        let is_person = |name: &str| {
            input.people.get(name).is_some()
                && (kind != input.table.columns.kind || input.other_table(Kind::People).is_some())
        };
        let is_resource = |name: &str| {
            kind != Kind::Resources && input.catalogue.is_given && input.catalogue.by_name.get(name).is_some()
        };
        self.shape() == Shape::Text
            && self.table.mostly(self.column, |cell| items(cell).all(|name| is_person(name) || is_resource(name)))
    }

    fn could_matter(&self) -> bool {
        let is_usual = self.table.form == Form::Calendar && self.column < CALENDAR_COLUMNS;
        // The further columns of slots name periods.
        let may_count = self.table.columns.kind != Kind::Slots;
        let repeats_dates = self.shape() == Shape::Weekdays
            && [Role::Date, Role::Start].iter().any(|&role| self.table.has_dates_as(role));
        !is_usual
            && !repeats_dates
            && !self.is_ruled()
            && (self.holds_times() || (may_count && self.holds_counts()) || self.holds_names_of_others())
    }
}

pub(super) fn warning(input: &Input) -> Option<String> {
    let tables = [&input.table].into_iter().chain(&input.other_tables).filter(|table| !table.columns.known.is_exact);
    let suspects = tables.flat_map(|table| Suspect::all(input, table, &input.notes)).filter(Suspect::could_matter);
    let mut columns: Vec<(&String, &String)> =
        suspects.map(|own| (&own.table.name, &own.table.headers[own.column])).collect();
    columns.extend(input.notes.unexplained.iter().map(|(table, header)| (table, header)));
    columns.dedup();
    let of_table = |own: &[(&String, &String)]| {
        format!("{} in {}", list(&own.iter().map(|own| quoted(own.1)).collect::<Vec<_>>(), NAMED), own[0].0)
    };
    let named: Vec<String> = columns.chunk_by(|one, other| one.0 == other.0).map(of_table).collect();
    let options: String = columns.iter().take(NAMED).map(|own| format!(" --carry {}", as_word(own.1))).collect();
    let [is, it_holds, it_does] =
        if columns.len() == 1 { ["is", "it holds", "it does"] } else { ["are", "they hold", "they do"] };
    (!columns.is_empty()).then(|| {
        format!(
            "{} {is} not used, though {it_holds} times, days, counts or names; if {it_does} not matter, give{options}",
            named.join("; ")
        )
    })
}
