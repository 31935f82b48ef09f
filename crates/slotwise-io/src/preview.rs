//! Shows the page its tables: the first rows with what each column was read as and the cells at fault, or all rows.

use crate::advice::Adviser;
use crate::cells::meaning;
use crate::error::Fault;
use crate::input::columns::{Kind, Labelled, Role};
use crate::input::opener::{Opener, asked_horizon, near_future};
use crate::input::{Habits, Shelf};
use crate::intake::Intake;
use crate::notes::{ColumnUse, Notes};
use crate::table::Row;
use crate::text::shortened;
use crate::trades::RuleSpec;
use crate::wording::{reasons, saying_back};
use crate::{Error, Request, Source, Verb};
use serde_json::{Value, json};
use std::sync::atomic::AtomicBool;

/// Enough to tell what a column holds, with room for three tables on a screen.
const FIRST_ROWS: usize = 4;
const MOST_CHARACTERS: usize = 80;
/// Nobody puts more than this many grades in order by hand.
const MOST_GRADES: usize = 50;

/// What reading finds out, and what is wrong.
struct Findings {
    notes: Notes,
    error: Error,
    /// The first row, said back.
    understood: Option<String>,
    usual_wishes: Vec<Value>,
}

fn rule_as_object(rule: &RuleSpec) -> Value {
    RuleSpec::HEADERS.into_iter().zip(rule.cells()).collect()
}

impl Request {
    /// Reads the tables without solving. They are shown as far as they can be read, whatever is wrong with them.
    #[doc(hidden)]
    pub fn preview(&self, cancel: &AtomicBool) -> Value {
        let Findings { notes, error, understood, usual_wishes } = self.findings(cancel);
        let mut unheard = Notes::default();
        // A calendar that could not be read for want of an end is shown with one.
        let (request, shelf) = self.as_shown(cancel);
        let mut opener = Opener::new(&request, &shelf, &mut unheard);
        let tables = request.shown_sources().map(|(kind, source)| {
            let table = opener.open(source?, kind, near_future(asked_horizon(self))).ok()?;
            Some(describe(&table, &notes, error.faults()))
        });
        let [main, resources, people, closed, open, slots, rules] = tables;
        let fault = |fault: &Fault| json!({"place": fault.place, "message": fault.message, "cure": fault.cure});
        json!({
            "tables": {"main": main, "resources": resources, "people": people, "closed": closed, "open": open, "slots": slots, "rules": rules},
            // The page has its own way to ask for a table that is lacking.
            "faults": error.faults().iter().filter(|_| error.sample.is_empty()).map(fault).collect::<Value>(),
            "lacksTable": !error.sample.is_empty(),
            "understood": understood,
            "usualWishes": usual_wishes,
            "moreFaults": error.unlisted(),
            "notes": notes.notes,
            "warnings": notes.warnings,
        })
    }

    /// Every row of each table as its files have it, and below the main table's the added ones. The page edits these, and
    /// finds them again in a new export.
    #[doc(hidden)]
    pub fn listing(&self, cancel: &AtomicBool) -> Value {
        let (notes, mut unheard) = (self.findings(cancel).notes, Notes::default());
        let (request, shelf) = self.as_shown(cancel);
        let mut opener = Opener::new(&request, &shelf, &mut unheard);
        let (horizon, given_order) =
            (near_future(asked_horizon(self)), Habits::given(self).unwrap_or_default().day_first);
        let [main, resources, people, closed, open, slots, rules] = request.shown_sources().map(|(kind, source)| {
            let mut table = opener.as_found(source?, kind, horizon).ok()?;
            let own_rows = table.len();
            // Added rows that do not suit the table are told of when it is planned.
            let _ = opener.append_added(&mut table, horizon);
            Some(list_rows(&table, own_rows, &notes, given_order))
        });
        json!({"main": main, "resources": resources, "people": people, "closed": closed, "open": open, "slots": slots, "rules": rules})
    }

    /// The id that the trade has made for each row of the main table. Null if it has made none, or cannot read them.
    #[doc(hidden)]
    pub fn made_ids(&self, cancel: &AtomicBool) -> Value {
        let (mut shelf, mut unheard) = (Shelf::new(cancel), Notes::default());
        let input = self.settled(&mut shelf, &mut unheard).and_then(|request| shelf.read(&request, &mut unheard));
        let Ok(table) = input.map(|input| input.table) else { return Value::Null };
        let are_made = table.columns.get(Role::Id).is_some_and(|own| table.columns.known.derived.contains(&own));
        let firsts = (0..table.len()).filter(|&row| row == 0 || table.source_row(row) != table.source_row(row - 1));
        if are_made { firsts.map(|row| table.id_as_found(row)).collect() } else { Value::Null }
    }

    fn findings(&self, cancel: &AtomicBool) -> Findings {
        let (mut shelf, mut notes) = (Shelf::new(cancel), Notes::default());
        let request = self.settled(&mut shelf, &mut notes);
        match request.and_then(|request| Adviser::new(&request, &shelf).read(&mut notes)) {
            Ok(input) => Findings {
                understood: (input.len() > 0).then(|| saying_back::first_row(&input)),
                usual_wishes: input.usual_wishes().map(rule_as_object).collect(),
                notes: input.notes,
                error: Error::default(),
            },
            Err(error) => Findings { notes, error, understood: None, usual_wishes: Vec::new() },
        }
    }

    /// A trade's tables are shown as lists, since those are what edits speak of.
    fn as_shown<'a>(&self, cancel: &'a AtomicBool) -> (Self, Shelf<'a>) {
        let mut shelf = Shelf::new(cancel);
        let intake = (self.verb == Verb::Plan).then(|| Intake::of(self, cancel, &mut Notes::default()).ok()).flatten();
        (intake.map_or_else(|| self.clone(), |intake| intake.show(&mut shelf)), shelf)
    }

    fn shown_sources(&self) -> [(Kind, Option<&Source>); 7] {
        [
            (Kind::of(self.verb), Some(&self.table)),
            (Kind::Resources, self.resources.as_ref()),
            (Kind::People, self.people.as_ref()),
            (Kind::Closures, self.closed.as_ref()),
            (Kind::Openings, self.open.as_ref()),
            (Kind::Slots, self.slots.as_ref()),
            (Kind::Rules, self.rules.as_ref()),
        ]
    }
}

/// The roles of each column. If reading ended before this table's turn, it has only what it can tell by itself.
fn read_as(table: &Labelled, notes: &Notes) -> Vec<Vec<&'static str>> {
    let settled = notes.columns.iter().filter(|own| own.table == table.columns.kind.noun()).take(table.headers.len());
    let settled: Vec<&ColumnUse> = settled.collect();
    if settled.iter().map(|own| &own.header).eq(&table.headers) {
        settled.into_iter().map(|own| own.read_as.clone()).collect()
    } else {
        table.uses().map(|own| own.read_as).collect()
    }
}

/// A cell whose plain spelling is another is a pair of both.
fn list_rows(table: &Labelled, own_rows: usize, notes: &Notes, given_order: Option<bool>) -> Value {
    let day_first = given_order.or_else(|| table.rows().flat_map(|row| row.cells()).find_map(meaning::shown_order));
    let cell = |text: &str| match meaning::plain(text, day_first) {
        plain if plain == text => json!(text),
        plain => json!([text, plain]),
    };
    let cells = |row: Row| (0..table.headers.len()).map(|column| cell(row.cell(column))).collect::<Value>();
    json!({
    "headers": table.headers,
    "readAs": read_as(table, notes),
    "ownRows": own_rows,
    "lines": table.rows().map(|row| shown_line(table, row)).collect::<Value>(),
    "rows": table.rows().map(cells).collect::<Value>(),
    })
}

/// The line of a row in the file that it came from.
fn shown_line(table: &Labelled, row: Row) -> u32 {
    table.origin_of(row.line).map_or(row.line, |(_, _, line)| line)
}

fn describe(table: &Labelled, notes: &Notes, faults: &[Fault]) -> Value {
    let (kind, read_as) = (table.columns.kind, read_as(table, notes));
    let faults_in = |row: Row| {
        let in_row = faults.iter().filter(move |fault| fault.line == row.line);
        in_row.filter_map(|fault| fault.cell.as_ref().filter(|cell| cell.0 == table.name).map(|cell| (cell.1, fault)))
    };
    let row = |row: Row| {
        let cells = (0..table.headers.len()).map(|column| shortened(row.cell(column), MOST_CHARACTERS));
        json!({
            "line": shown_line(table, row),
        "index": table.source_row(row.index()),
            "cells": cells.collect::<Value>(),
            "passedOver": table.passed_over(row.index()).map(reasons::passed_over),
            "faults": faults_in(row).map(|(column, fault)| json!([column, fault.message])).collect::<Value>(),
        })
    };
    // The occurrences of an event share its line.
    let is_first_on_line = |row: &Row| table.row(row.index() - 1).line != row.line;
    let is_shown = |row: &Row| row.index() < FIRST_ROWS || (faults_in(*row).next().is_some() && is_first_on_line(row));
    let in_trade = |column: usize| table.columns.known.aliases.iter().find(|own| own.1 == column).map(|own| own.0);
    let grade_column =
        kind.name_of(Role::Grade).and_then(|name| read_as.iter().position(|roles| roles.contains(&name)));
    json!({
        "rowCount": table.len(),
        "headers": table.headers,
        "readAs": read_as,
        "roles": kind.names(),
        "inTrade": (0..table.headers.len()).map(in_trade).collect::<Value>(),
        "rows": table.rows().filter(is_shown).map(row).collect::<Value>(),
        "grades": grade_column.map(|column| first_values(table, column)).unwrap_or_default(),
    })
}

/// The distinct cells of a column in the order in which they come, or none if there are too many.
fn first_values(table: &Labelled, column: usize) -> Vec<&str> {
    let mut values: Vec<&str> = Vec::new();
    for cell in table.kept_rows().map(|row| row.cell(column)).filter(|cell| !cell.is_empty()) {
        if !values.iter().any(|known| known.eq_ignore_ascii_case(cell)) {
            values.push(cell);
        }
        if values.len() > MOST_GRADES {
            return Vec::new();
        }
    }
    values
}
