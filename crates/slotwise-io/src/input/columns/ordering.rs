//! The columns `repeat`, `follows`, `slots` and `order`. Tables had such headers before these had a meaning, so each
//! counts only if its cells fit it.

use super::{Grounds, Labelled, Role};
use crate::cells::{is_placeholder, list::items};
use crate::error::Complaint;
use crate::notes::Notes;
use crate::table::{Row, too_many_rows};
use crate::text::quoted;
use crate::{Error, Request, limits};
use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;

/// A number of repeats or of slots.
pub(crate) fn small_count(cell: &str) -> Result<usize, Complaint> {
    let count =
        cell.strip_suffix(".0").unwrap_or(cell).parse().ok().filter(|count| (1..=limits::REPEATS).contains(count));
    count.ok_or_else(|| Complaint::new("is no count", "give a whole number from 1 to 10000"))
}

/// The ids that a cell lists, unless it is one id as a whole.
pub(crate) fn listed_ids(cell: &str, is_id: impl Fn(&str) -> bool) -> Vec<&str> {
    if is_id(cell) { vec![cell] } else { items(cell).filter(|item| is_id(item) || !is_placeholder(item)).collect() }
}

impl Labelled {
    /// The id of the row as it was found, which all its days and repeats share.
    pub fn id_as_found(&self, index: usize) -> Cow<'_, str> {
        match self.columns.get(Role::Id).map(|column| self.row(index).cell(column)) {
            None | Some("") => (self.source_row(index) + 1).to_string().into(),
            Some(id) => id.into(),
        }
    }

    /// Takes a role from its column if some cell does not fit it, unless the user has chosen the column.
    fn keep_if_all_fit(&mut self, role: Role, notes: &mut Notes, fits: impl Fn(&str) -> bool) {
        let Some(column) = self.columns.get(role).filter(|_| self.columns.grounds(role) != Grounds::Choice) else {
            return;
        };
        let filled =
            || self.kept_rows().filter(|row| !row.cell(column).is_empty() && !is_placeholder(row.cell(column)));
        let Some(misfit) = filled().find(|row| !fits(row.cell(column))) else { return };
        let is_too_many =
            |cell: &str| role == Role::Repeat && cell.parse().is_ok_and(|count: f64| count > limits::REPEATS as f64);
        if filled().any(|row| fits(row.cell(column)) || is_too_many(row.cell(column))) {
            let what = if role == Role::Follows { "is not an id" } else { "is no count from 1 to 10000" };
            let (cell, line) = (quoted(misfit.cell(column)), self.line_name(misfit.line));
            notes.warn(format!(
                "{}: {} is not used, since {cell} at {line} {what}",
                self.name,
                self.column_name(column)
            ));
        }
        self.columns.set_aside(role);
    }
}

/// Decides on the four columns, and gives each repeat a row of its own.
pub(crate) fn settle(table: &mut Labelled, request: &Request, notes: &mut Notes) -> Result<(), Error> {
    for (role, is_idle) in [(Role::Slots, request.slots.is_none()), (Role::Order, request.rules.is_none())] {
        if is_idle {
            table.columns.set_aside(role);
        }
    }
    table.keep_if_all_fit(Role::Repeat, notes, |cell| small_count(cell).is_ok());
    repeat(table)?;
    if table.columns.get(Role::Follows).is_some() {
        let ids =
            (0..table.len()).flat_map(|index| [table.id(index).into_owned(), table.id_as_found(index).into_owned()]);
        let ids: FxHashSet<String> = ids.collect();
        table.keep_if_all_fit(Role::Follows, notes, |cell| {
            listed_ids(cell, |id| ids.contains(id)).iter().all(|&id| ids.contains(id))
        });
    }
    Ok(())
}

fn repeat(table: &mut Labelled) -> Result<(), Error> {
    let Some(column) = table.columns.get(Role::Repeat) else { return Ok(()) };
    let (mut counts, mut error) = (FxHashMap::<String, usize>::default(), Error::default());
    let is_stated = |row: &Row| !row.cell(column).is_empty() && !is_placeholder(row.cell(column));
    for row in table.kept_rows().filter(is_stated) {
        let agreed = small_count(row.cell(column)).and_then(|count| {
            let is_same = *counts.entry(table.id(row.index()).into_owned()).or_insert(count) == count;
            is_same
                .then_some(())
                .ok_or_else(|| Complaint::new("differs from an earlier row with this id", "make them agree"))
        });
        agreed.unwrap_or_else(|complaint| error.push(table.fault(row, column, complaint)));
    }
    error.or(())?;
    if counts.values().all(|&count| count == 1) {
        return Ok(());
    }

    let (mut rows, mut ids, mut passed_over) = (Vec::new(), Vec::new(), Vec::new());
    for index in 0..table.len() {
        let (id, why, pattern) = (table.id(index), table.passed_over(index), table.pattern(index));
        let count = counts.get(&*id).copied().filter(|_| why.is_none()).unwrap_or(1);
        for number in 1..=count {
            // Each row now stands for one job, also in a plan that is read again.
            rows.push((index, (count > 1).then(|| "1".to_owned())));
            ids.push((if count > 1 { format!("{id}/{number}") } else { id.to_string() }, pattern.map(str::to_owned)));
        }
        passed_over.resize(rows.len(), why);
        if rows.len() > limits::ROWS {
            return Err(too_many_rows(&table.name));
        }
    }
    table.spread_from = rows.iter().map(|&(row, _)| table.source_row(row)).collect();
    table.table.rewrite(column, &rows)?;
    (table.spread_ids, table.passed_over) = (ids, passed_over);
    Ok(())
}
