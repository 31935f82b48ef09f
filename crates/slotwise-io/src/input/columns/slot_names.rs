//! The names and times of slots as their cells have them, before any scale is known.

use super::respell::{self, Context};
use super::shape::Shape;
use super::{Labelled, Role};
use crate::cells::stamp::{self, Day, Stamp};
use crate::cells::{meaning, weekday};
use crate::limits;
use crate::notes::Notes;
use crate::table::{NamedSlot, Row};

/// A slot goes by its name, and by its cell in each further column of text. Those that cannot be read are left out; their
/// faults are told when it is their turn.
pub(crate) fn of(mut table: Labelled) -> Vec<NamedSlot> {
    let context = Context { heeds_zones: false, has_units: true };
    if table.len() > limits::SLOTS || respell::respell(&mut table, context, &mut Notes::default()).is_err() {
        return Vec::new();
    }
    let further = table.columns.unused().filter(|&column| table.shape(column) == Shape::Text);
    let naming: Vec<usize> = table.columns.get(Role::Name).into_iter().chain(further).collect();
    let day_first = table.rows().flat_map(|row| row.cells()).find_map(meaning::shown_order);
    // A name that only some weeks of a cycle have could not say which.
    let weeks = table.columns.get(Role::Week).map_or(0, |column| table.vocabulary(column).len());
    let is_in_all_weeks = |row: &Row| {
        let namesakes =
            table.kept_rows().filter(|other| table.text(*other, Role::Name) == table.text(*row, Role::Name));
        let own: std::collections::BTreeSet<&str> = namesakes.map(|other| table.text(other, Role::Week)).collect();
        own.len() >= weeks || own.contains("")
    };
    let rows = table.kept_rows().filter(|row| weeks < 2 || is_in_all_weeks(row));
    rows.filter_map(|row| of_row(&table, row, &naming, day_first)).flatten().collect()
}

fn of_row(table: &Labelled, row: Row, naming: &[usize], day_first: Option<bool>) -> Option<Vec<NamedSlot>> {
    let on_the_wall = |role: Role| stamp::parse(table.text(row, role)).filter(|own: &Stamp| own.offset.is_none());
    let (start, end) = (on_the_wall(Role::Start)?, on_the_wall(Role::End)?);
    let days: Vec<Option<Day>> = match (start.day, table.text(row, Role::Date)) {
        (None, "") => vec![None],
        (None, cell) => match stamp::parse(cell) {
            Some(own) => vec![own.day],
            None => weekday::listed(cell)?.into_iter().map(|day| Some(Day::Weekday(day))).collect(),
        },
        (day, _) => vec![day],
    };
    let settled = |day: Day| match day.date(day_first).filter(|_| day_first.is_some()) {
        Some(date) => Day::Known { year: date.year(), month: date.month(), day: date.day() },
        None => day,
    };
    let with_header =
        |&column: &usize| [row.cell(column).to_owned(), format!("{} {}", table.headers[column], row.cell(column))];
    let names: Vec<String> =
        naming.iter().filter(|&&column| !row.cell(column).is_empty()).flat_map(with_header).collect();
    let (start, end) = (start.clock?, end.clock?);
    Some(days.into_iter().map(|day| NamedSlot { names: names.clone(), day: day.map(settled), start, end }).collect())
}
