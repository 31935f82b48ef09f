//! `--edits`: changed cells, cancelled rows and new rows, kept apart from the tables that they concern.

use super::{Kind, Labelled, PassedOver};
use crate::Error;
use crate::cells::guard::unguarded;
use crate::cells::{meaning, yes_or_no};
use crate::error::{Complaint, Fault};
use crate::notes::Notes;
use crate::table::{CellChanges, Merit, Row, Table};
use crate::text::{count, list, quoted};
use std::collections::{BTreeMap, BTreeSet};

const HEADERS: [&str; 6] = ["table", "row", "column", "was", "value", "cancel"];
const TABLE: usize = 0;
const ROW: usize = 1;
const COLUMN: usize = 2;
const WAS: usize = 3;
const VALUE: usize = 4;
const CANCEL: usize = 5;

fn place_of(name: &str, headers: &[impl AsRef<str>]) -> Option<usize> {
    headers.iter().position(|header| header.as_ref().eq_ignore_ascii_case(name))
}

pub(crate) fn merit(cells: &[&str]) -> Merit {
    let named = HEADERS.iter().filter(|name| place_of(name, cells).is_some()).count();
    Merit { is_complete: place_of(HEADERS[ROW], cells).is_some(), named }
}

/// What the column `table` calls a table.
fn keyword(kind: Kind) -> &'static str {
    match kind.prefix() {
        "" => "main",
        prefix => prefix.trim_end_matches('.'),
    }
}

/// `--new-column`: empty columns for edits to fill. That of another table than the main one has its prefix.
pub(crate) fn add_columns(table: &mut Table, kind: Kind, names: &[String]) {
    for name in names.iter().filter(|_| !kind.names_rows()) {
        let others = [Kind::Resources, Kind::People, Kind::Closures, Kind::Openings, Kind::Slots, Kind::Rules];
        let prefix = others.map(Kind::prefix).into_iter().find(|own| name.starts_with(own)).unwrap_or_default();
        let header = name[prefix.len()..].trim();
        if prefix == kind.prefix() && !header.is_empty() && place_of(header, &table.headers).is_none() {
            table.add_column(header, &vec![String::new(); table.len()]);
        }
    }
}

pub(crate) struct Edits {
    table: Table,
    /// Where each of [`HEADERS`] is.
    columns: [Option<usize>; HEADERS.len()],
}

/// What the edits do to one table.
#[derive(Default)]
struct Patch {
    cells: CellChanges,
    cancelled: BTreeSet<usize>,
    /// For each row beyond the table's end, its first line among the edits.
    new_rows: BTreeMap<usize, u32>,
}

impl Edits {
    /// `given` are the kinds of table that the run has.
    pub fn new(table: Table, given: &[Kind], notes: &mut Notes) -> Result<Self, Error> {
        let edits = Self { columns: HEADERS.map(|name| place_of(name, &table.headers)), table };
        let (table, mut error) = (&edits.table, Error::default());
        if table.len() > 0 && edits.columns[ROW].is_none() {
            return Err(Error::new(
                &table.header_place,
                "there is no row column",
                format!("use the headers {}", list(&HEADERS, 6)),
            ));
        }
        for header in table.headers.iter().filter(|header| place_of(header, &HEADERS).is_none()) {
            let warning = format!("{}: {} is no column of edits, and is not used", table.name, quoted(header));
            // Each table that is opened reads the edits.
            if !notes.warnings.contains(&warning) {
                notes.warn(warning);
            }
        }
        let known: Vec<&str> = given.iter().map(|&kind| keyword(kind)).collect();
        for line in table.rows().filter(|&line| place_of(edits.table_of(line), &known).is_none()) {
            error.push(*edits.fault(
                line,
                TABLE,
                "is no table of this run",
                format!("write one of {}", list(&known, known.len())),
            ));
        }
        error.or(edits)
    }

    fn cell<'a>(&self, line: Row<'a>, header: usize) -> &'a str {
        self.columns[header].map_or("", |column| unguarded(line.cell(column)))
    }

    fn table_of<'a>(&self, line: Row<'a>) -> &'a str {
        Some(self.cell(line, TABLE)).filter(|name| !name.is_empty()).unwrap_or("main")
    }

    fn fault(&self, line: Row, header: usize, message: impl Into<String>, cure: impl Into<String>) -> Box<Fault> {
        let column = self.columns[header].or(self.columns[ROW]).unwrap_or(0);
        Box::new(self.table.fault(line, column, Complaint::new(message, cure)))
    }

    pub fn apply(&self, target: &mut Labelled, notes: &mut Notes) -> Result<(), Error> {
        let (mut patch, mut error) = (Patch::default(), Error::default());
        for line in
            self.table.rows().filter(|&line| self.table_of(line).eq_ignore_ascii_case(keyword(target.columns.kind)))
        {
            self.read(line, target, &mut patch).unwrap_or_else(|fault| error.push(*fault));
        }
        let mut expected = target.len()..;
        if let Some((row, &line)) = patch.new_rows.iter().find(|(row, _)| Some(**row) != expected.next()) {
            let message = format!("{} has {}", target.name, count(target.len(), "row"));
            let complaint = Complaint::new(format!("is too high: {message}"), "number new rows on from there");
            error.push(self.table.fault_on(line, self.columns[ROW].unwrap_or(0), &(row + 1).to_string(), complaint));
        }
        error.or(())?;
        patch.apply(target, &self.table, notes);
        Ok(())
    }

    fn read(&self, line: Row, target: &Labelled, patch: &mut Patch) -> Result<(), Box<Fault>> {
        let number =
            meaning::plain(self.cell(line, ROW), None).parse::<usize>().ok().and_then(|number| number.checked_sub(1));
        let row =
            number.ok_or_else(|| self.fault(line, ROW, "is no number of a row", "count from 1 below the header"))?;
        let cancels = match self.cell(line, CANCEL) {
            "" => false,
            cell => {
                yes_or_no(cell).map_err(|_| self.fault(line, CANCEL, "is neither yes nor no", "write yes or no"))?
            }
        };
        if row >= target.len() {
            patch.new_rows.entry(row).or_insert(line.line);
        }
        if cancels {
            patch.cancelled.insert(row);
            if self.cell(line, COLUMN).is_empty() {
                return Ok(());
            }
        }

        let column = target.column_called(self.cell(line, COLUMN)).ok_or_else(|| {
            let headers: Vec<String> = target.headers.iter().map(|header| quoted(header)).collect();
            let message = format!("is no column of {}", target.name);
            self.fault(line, COLUMN, message, format!("write one of {}", list(&headers, 12)))
        })?;
        let (was, value) = (self.cell(line, WAS), self.cell(line, VALUE));
        let found = if row < target.len() { target.row(row).cell(column) } else { "" };
        let is_found = |text: &str| meaning::plain(text, None) == meaning::plain(found, None);
        // Rows go by their numbers, which a new export may have given to others.
        if self.columns[WAS].is_some() && row < target.len() && !is_found(was) && (cancels || !is_found(value)) {
            let message = format!("is not in {}, which has {}", target.place(target.row(row).line), quoted(found));
            return Err(self.fault(line, WAS, message, "the table has changed; correct the edit, or remove it"));
        }
        if !cancels && self.columns[VALUE].is_none() {
            return Err(self.fault(line, COLUMN, "gets no new text", "add the column value"));
        } else if !cancels {
            patch.cells.entry(row).or_default().insert(column, value.to_owned());
        }
        Ok(())
    }
}

impl Patch {
    fn apply(mut self, target: &mut Labelled, edits: &Table, notes: &mut Notes) {
        let (old_length, width) = (target.len(), target.headers.len());
        let typed = self.cells.split_off(&old_length);
        let is_emptied = |row: usize, own: &BTreeMap<usize, String>| {
            (0..width).all(|column| own.get(&column).map_or(target.row(row).cell(column), |text| text).is_empty())
        };
        // Whoever empties a row means to be rid of it.
        self.cancelled.extend(self.cells.iter().filter(|(row, own)| is_emptied(**row, own)).map(|(row, _)| row));
        self.cells.retain(|row, _| !self.cancelled.contains(row));
        target.columns.known.edited.extend(self.cells.keys());
        if !self.cells.is_empty() {
            target.table.change_cells(&self.cells);
        }

        let cells_of = |row: usize| {
            let cell = |column: usize| typed.get(&row).and_then(|own| own.get(&column)).map_or("", String::as_str);
            (0..width).map(cell).collect::<Vec<&str>>()
        };
        let wanted = self.new_rows.iter().filter(|(row, _)| !self.cancelled.contains(row));
        let new_rows: Vec<(u32, Vec<&str>)> = wanted.map(|(&row, &line)| (line, cells_of(row))).collect();
        if !new_rows.is_empty() {
            target.table.append_typed(edits, &new_rows);
        }
        let cancelled: Vec<usize> = self.cancelled.range(..old_length).copied().collect();
        target.pass_over(&cancelled, PassedOver::Cancelled);

        let changed_cells = self.cells.values().map(BTreeMap::len).sum();
        let effects =
            [("changes", changed_cells, "cell"), ("cancels", cancelled.len(), "row"), ("adds", new_rows.len(), "row")];
        let effects = effects.into_iter().filter(|effect| effect.1 > 0);
        let effects: Vec<String> =
            effects.map(|(verb, number, noun)| format!("{verb} {}", count(number, noun))).collect();
        if !effects.is_empty() {
            notes.note(format!("{}: --edits {}", target.name, list(&effects, 3)));
        }
    }
}
