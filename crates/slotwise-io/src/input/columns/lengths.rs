//! Finds the columns of lengths by phrases and units, and takes back what a header gave to metres or tonnes.

use super::shape::Shape;
use super::{BUFFERS, Grounds, Kind, Labelled, Role};
use crate::Error;
use crate::cells::duration::{self, Length};
use crate::cells::number::Mark;
use crate::cure::{Cure, Setting};
use crate::error::Complaint;
use crate::notes::Notes;

pub(super) const LENGTHS: [Role; 3] = [Role::Duration, Role::Before, Role::After];

impl Labelled {
    /// Whether the cells are lengths of time by a unit, their own or the header's.
    pub fn holds_lengths(&self, column: usize) -> bool {
        let heading = &self.columns.headings[column];
        let is_length = |cell: &str| match duration::parse(cell, Some(Mark::Point)) {
            Ok(Length::Bare(_)) => heading.unit.is_some() && !heading.may_be_metres,
            // "9:30" and "9h30" may be times of day, and "P2D" a code.
            Ok(Length::Seconds(_)) => cell.ends_with(char::is_alphabetic) || heading.unit.is_some(),
            Err(_) => false,
        };
        self.mostly(column, is_length)
    }

    fn needs_duration(&self) -> bool {
        self.columns.is_open(Role::Duration)
            && (self.columns.kind == Kind::Jobs || self.columns.get(Role::End).is_none())
    }

    fn may_be_duration(&self, column: usize) -> bool {
        let is_other = self.columns.mentions(column, Role::Start) || self.columns.headings[column].mentions(BUFFERS);
        self.holds_lengths(column) && !is_other
    }

    fn only_length(&self) -> Option<usize> {
        self.only_unused(|column| self.may_be_duration(column))
    }

    /// Offers the first of several columns that could be the duration.
    pub fn with_likeliest_duration(&self, complaint: Complaint) -> Complaint {
        let Some(column) = self.columns.unused().find(|&column| self.may_be_duration(column)) else { return complaint };
        complaint.offering(Cure::new("say which it is, perhaps with", [self.setting(Role::Duration, column)]))
    }
}

/// Applies `--unit`. A unit for all lengths reaches those that have been found so far.
pub(crate) fn name_units(table: &mut Labelled, units: &[String]) -> Result<(), Error> {
    for (number, text) in units.iter().enumerate() {
        let (header, name) =
            text.rsplit_once('=').map_or((None, &**text), |(header, name)| (Some(header.trim()), name));
        let unknown =
            || Complaint::new("names no unit", "give s, min, h, d or w, as in --unit Length=min").at("--unit", text);
        let unit = duration::unit(&name.trim().to_lowercase()).ok_or_else(unknown)?;
        let columns: Vec<usize> = match header {
            Some(header) => table.column_called(header).into_iter().collect(),
            None => LENGTHS.iter().filter_map(|&role| table.columns.get(role)).collect(),
        };
        for column in columns {
            let heading = &mut table.columns.headings[column];
            if header.is_some() || heading.unit.is_none() || heading.may_be_metres {
                (heading.unit, heading.may_be_metres) = (Some(unit), false);
                table.applied_units.push(number);
            }
        }
    }
    Ok(())
}

/// "Expected duration (min)" and "Preparation time".
pub(crate) fn by_phrase(table: &mut Labelled) {
    if table.columns.kind.names_rows() {
        return;
    }
    for role in [Role::Duration, Role::Value] {
        let is_vetoed = table.columns.heading(role).is_some_and(|heading| heading.has_physical_unit());
        if is_vetoed && table.columns.grounds(role) == Grounds::Guess {
            table.columns.release(role);
        }
    }
    let has_plain_numbers = table.shape_of(Role::Start) == Some(Shape::Number);
    for role in [Role::Before, Role::After] {
        table.guess_only(role, |table, column| {
            let heading = &table.columns.headings[column];
            let is_margin = table.columns.mentions(column, role) && !heading.mentions("before after");
            is_margin && !has_plain_numbers && table.holds_lengths(column)
        });
    }
    if table.needs_duration() {
        table.guess_only(Role::Duration, |table, column| {
            let heading = &table.columns.headings[column];
            let is_bare = matches!(table.shape(column), Shape::Number | Shape::Clock) && !heading.has_physical_unit();
            let is_margin = [Role::Before, Role::After].iter().any(|&role| table.columns.mentions(column, role));
            let is_named = heading.mentions("duration length") && (is_bare || table.holds_lengths(column));
            is_named && !is_margin
        });
    }
}

/// "Length (m)" is in minutes only if nothing speaks for metres, and a table that still needs a duration has it in its
/// only column of lengths. `has_usual` says that `--duration` is given.
pub(crate) fn settle(table: &mut Labelled, stock: Option<&Labelled>, has_usual: bool, notes: &mut Notes) {
    let is_guess = table.columns.grounds(Role::Duration) == Grounds::Guess;
    let may_be_metres = |&column: &usize| {
        let heading = &table.columns.headings[column];
        heading.may_be_metres && heading.mentions("length")
    };
    if let Some(column) = table.columns.get(Role::Duration).filter(|_| is_guess).filter(may_be_metres) {
        let has_metres = |other: &Labelled| other.columns.unused().any(|own| other.columns.headings[own].may_be_metres);
        let has_end = table.columns.kind != Kind::Jobs && table.columns.get(Role::End).is_some();
        if has_usual || has_end || table.only_length().is_some() || has_metres(table) || stock.is_some_and(has_metres) {
            table.columns.release(Role::Duration);
        } else {
            let (name, header) = (table.column_name(column), &table.headers[column]);
            let text = format!("{}: {name} is read as minutes; if it is metres, add a column of durations", table.name);
            notes.doubt(text, Cure::new("to confirm minutes, give", [Setting::column("duration", header)]));
        }
    }
    if let Some(column) = table.only_length().filter(|_| table.needs_duration() && !has_usual) {
        table.columns.guess(Role::Duration, column);
    }
}
