//! The column `together`: rows that start at one time, repeat by repeat.

use super::cells::Cells;
use crate::Error;
use crate::error::Complaint;
use crate::input::columns::Role;
use crate::input::names::Numbering;
use crate::notes::Notes;
use crate::table::Row;
use crate::text::{count, list, quoted};
use rustc_hash::FxHashMap;
use slotwise::Links;
use std::collections::BTreeSet;

/// A row of a block as it was found, with the days and repeats that it has become.
struct Member<'a> {
    row: Row<'a>,
    occurrences: BTreeSet<&'a str>,
}

/// `items` gives the item of each row that counts, if rows share items.
pub(crate) fn read(cells: &Cells, items: Option<&[u32]>, links: &mut [Links], notes: &mut Notes) -> Result<(), Error> {
    let (table, mut error) = (cells.table, Error::default());
    if table.columns.get(Role::Together).is_none() {
        return Ok(());
    }
    let (mut names, mut blocks) = (Numbering::default(), FxHashMap::default());
    let (mut members, mut places) = (Vec::<Vec<Member>>::new(), FxHashMap::default());
    for (index, row) in table.kept_rows().enumerate().filter(|&(_, row)| cells.is_stated(row, Role::Together)) {
        let (name, occurrence) = (names.add(cells.text(row, Role::Together)), table.occurrence(row.index()));
        let next = blocks.len();
        let block = *blocks.entry((name, occurrence)).or_insert(next);
        let item = items.map_or(index, |items| items[index] as usize);
        if links[item].together.replace(block).is_some_and(|earlier| earlier != block) {
            error.push(*cells.fault(row, Role::Together, super::jobs::disagreement()));
        }
        members.resize_with(names.names.len(), Vec::new);
        let place = *places.entry((name, table.id_as_found(row.index()))).or_insert_with(|| {
            members[name].push(Member { row, occurrences: BTreeSet::new() });
            members[name].len() - 1
        });
        members[name][place].occurrences.insert(occurrence);
    }

    for (first, others) in members.iter().filter_map(|own| own.split_first()) {
        for other in others.iter().filter(|other| other.occurrences != first.occurrences) {
            let (own, wanted) = (other.occurrences.len(), first.occurrences.len());
            let line = table.line_name(first.row.line);
            let message = if own == wanted {
                format!("ties this row to that at {line}, which has other days or repeats")
            } else {
                format!("ties a row with {} to one with {wanted}, at {line}", count(own, "repeat"))
            };
            let cure = "give the rows of a block the same repeat; write any further repeats in a row of their own";
            error.push(*cells.fault(other.row, Role::Together, Complaint::new(message, cure)));
        }
    }
    let lone: Vec<String> =
        names.names.iter().zip(&members).filter(|(_, own)| own.len() == 1).map(|(name, _)| quoted(name)).collect();
    if !lone.is_empty() {
        let lone = list(&lone, 5);
        notes.warn(format!("{}: only one row has {lone} under together, so it is tied to no other", table.name));
    }
    error.or(())
}
