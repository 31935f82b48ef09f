//! The tables of a run as they were found in their files. They are read again from here to try an option on them, or to
//! go on without faulty rows.

use super::Input;
use super::columns::{Kind, Known};
use crate::notes::Notes;
use crate::table::{SlotNames, Table};
use crate::trades::Trade;
use crate::{Error, Request};
use std::cell::{OnceCell, RefCell};
use std::sync::atomic::AtomicBool;

/// Each step of reading names all its faulty rows at once, and there are fewer steps than this.
const MOST_READINGS: usize = 12;

/// Which of the files of one kind is meant.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Slot {
    First,
    /// Where an option is repeated, the later ones from 0.
    Further(usize),
    More,
    Added,
    Edits,
}

struct Found {
    kind: Kind,
    slot: Slot,
    table: Table,
    known: Known,
    /// What was said on finding it.
    notes: Notes,
}

pub(crate) struct Shelf<'a> {
    pub cancel: &'a AtomicBool,
    /// That of the tables, if `slotwise plan` has put them here.
    pub trade: Option<&'static Trade>,
    pub(super) slot_names: OnceCell<SlotNames>,
    found: RefCell<Vec<Found>>,
    faults_to_skip: RefCell<Error>,
}

impl<'a> Shelf<'a> {
    pub fn new(cancel: &'a AtomicBool) -> Self {
        let (slot_names, found, faults_to_skip) = Default::default();
        Self { cancel, trade: None, slot_names, found, faults_to_skip }
    }

    /// Puts a table here that has been found already, so that its file is not read for it.
    pub fn stock(&mut self, kind: Kind, slot: Slot, table: Table, known: Known) {
        self.found.get_mut().push(Found { kind, slot, table, known, notes: Notes::default() });
    }

    pub(super) fn known(&self, kind: Kind, slot: Slot) -> Known {
        let found = self.found.borrow();
        found.iter().find(|own| (own.kind, own.slot) == (kind, slot)).map(|own| own.known.clone()).unwrap_or_default()
    }

    /// The input takes the `notes` along. After an error they hold what was found out before it.
    pub fn read(&self, request: &Request, notes: &mut Notes) -> Result<Input, Error> {
        let said_before = notes.clone();
        let mut read = Input::read(request, self, notes);
        for _ in 0..MOST_READINGS {
            let Some(error) = read.as_ref().err().filter(|error| request.skip_faulty && self.can_skip(request, error))
            else {
                break;
            };
            self.faults_to_skip.borrow_mut().append(error.clone());
            *notes = said_before.clone();
            read = Input::read(request, self, notes);
        }
        read
    }

    /// Whether the faults are all in rows of the main table's own file, and leave some row.
    pub fn can_skip(&self, request: &Request, error: &Error) -> bool {
        let (found, lines, known) =
            (self.found.borrow(), error.faulty_lines(), self.faults_to_skip.borrow().faulty_lines());
        let Some(main) = found.iter().find(|own| own.kind == Kind::of(request.verb) && own.slot == Slot::First) else {
            return false;
        };
        let is_new = lines.iter().any(|line| known.binary_search(line).is_err());
        let leaves_rows = lines.len() + known.len() < main.table.len();
        error.is_only_in_rows_of(&main.table.name) && !Table::is_any_added(&lines) && is_new && leaves_rows
    }

    /// Of all tables together.
    pub fn rows(&self) -> usize {
        self.found.borrow().iter().map(|own| own.table.len()).sum()
    }

    pub(super) fn faults_to_skip(&self) -> Error {
        self.faults_to_skip.borrow().clone()
    }

    /// The table of this kind. `find` is called the first time only.
    pub(super) fn table(
        &self,
        kind: Kind,
        slot: Slot,
        notes: &mut Notes,
        find: impl FnOnce(&mut Notes) -> Result<Table, Error>,
    ) -> Result<Table, Error> {
        let mut found = self.found.borrow_mut();
        let index = found.iter().position(|own| (own.kind, own.slot) == (kind, slot)).unwrap_or(found.len());
        if index == found.len() {
            let mut notes = Notes::default();
            found.push(Found { kind, slot, table: find(&mut notes)?, known: Known::default(), notes });
        }
        notes.extend(&found[index].notes);
        Ok(found[index].table.clone())
    }
}
