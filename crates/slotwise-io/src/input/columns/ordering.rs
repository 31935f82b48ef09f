//! The columns `repeat`, `follows`, `slots`, `order` and `together`. Tables had such headers before these had a meaning,
//! so each counts only if its cells fit it.

use super::{Labelled, Role};
use crate::cells::{is_placeholder, list::items, number, yes_or_no};
use crate::error::Complaint;
use crate::notes::Notes;
use crate::table::{Row, too_many_rows};
use crate::text::quoted;
use crate::{Error, Request, limits};
use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;

/// A number of repeats or of slots.
pub(crate) fn small_count(cell: &str) -> Result<usize, Complaint> {
    let spelled_out = || usize::try_from(number::parse(cell, None).ok().filter(|own| own.digits == 0)?.units).ok();
    let count = cell.parse().ok().or_else(spelled_out).filter(|count| (1..=limits::REPEATS).contains(count));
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

    /// Which of the days and repeats of its row this is, such as `/Mon/2`; or nothing if there is only one.
    pub fn occurrence(&self, index: usize) -> &str {
        let own = self.spread_ids.get(index).and_then(|(id, _)| id.strip_prefix(&*self.id_as_found(index)));
        own.filter(|own| own.starts_with('/')).unwrap_or_default()
    }

    /// Takes a role from its column if some cell does not fit it, unless the user has chosen the column.
    fn keep_if_all_fit(&mut self, role: Role, notes: &mut Notes, fits: impl Fn(&str) -> bool) {
        let Some(column) = self.unchosen(role) else { return };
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

/// Decides on these columns, and gives each repeat and each length a row of its own.
pub(crate) fn settle(table: &mut Labelled, request: &Request, notes: &mut Notes) -> Result<(), Error> {
    for (role, is_idle) in [(Role::Slots, request.slots.is_none()), (Role::Order, request.rules.is_none())] {
        if is_idle {
            table.columns.set_aside(role);
        }
    }
    // "Required days" name days.
    let names_unit = table.columns.heading(Role::Required).is_some_and(|heading| heading.unit.is_some());
    if names_unit
        && table.unchosen(Role::Required).is_some_and(|own| !table.mostly(own, |cell| yes_or_no(cell).is_ok()))
    {
        table.columns.release(Role::Required);
    }
    table.keep_if_all_fit(Role::Repeat, notes, |cell| small_count(cell).is_ok());
    // Each row then stands for one job, also in a plan that is read again.
    multiply(table, Role::Repeat, |cell| Ok(vec![1; small_count(cell)?]))?;
    multiply(table, Role::Slots, lengths)?;
    if let Some(column) = table.unchosen(Role::Together) {
        // Blocks may have numbers, but no such names.
        let is_answer = |cell: &str| yes_or_no(cell).is_ok() && cell.len() > 1;
        if table.filled(column).next().is_some() && table.filled(column).all(is_answer) {
            let why = "yes or no does not say with which rows; give those that start together the same name there";
            table.give_up(Role::Together, Some(why.to_owned()), notes);
        }
    }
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

/// Those of `2+1+1`, in slots.
fn lengths(cell: &str) -> Result<Vec<usize>, Complaint> {
    let cure = "give a whole number from 1 to 10000, or several like 2+1+1";
    cell.split('+').map(|own| small_count(own.trim()).map_err(|why| Complaint::new(why.message, cure))).collect()
}

/// Gives a row whose cell stands for several numbers a copy with each.
fn multiply(
    table: &mut Labelled,
    role: Role,
    numbers_in: impl Fn(&str) -> Result<Vec<usize>, Complaint>,
) -> Result<(), Error> {
    let Some(column) = table.columns.get(role) else { return Ok(()) };
    let (mut numbers, mut error, mut total) = (FxHashMap::<String, Vec<usize>>::default(), Error::default(), 0);
    let is_stated = |row: &Row| !row.cell(column).is_empty() && !is_placeholder(row.cell(column));
    for row in table.kept_rows().filter(is_stated) {
        let agreed = numbers_in(row.cell(column)).and_then(|own| {
            total += own.len();
            let known = numbers.entry(table.id(row.index()).into_owned()).or_insert_with(|| own.clone());
            // Rows of one job that give one length each are compared when they are joined.
            (*known == own || known.len().max(own.len()) == 1)
                .then_some(())
                .ok_or_else(|| Complaint::new("differs from an earlier row with this id", "make them agree"))
        });
        agreed.unwrap_or_else(|complaint| error.push(table.fault(row, column, complaint)));
        if total > limits::ROWS {
            return Err(too_many_rows(&table.name));
        }
    }
    error.or(())?;
    numbers.retain(|_, own| own.len() > 1);
    if numbers.is_empty() {
        return Ok(());
    }

    let (mut rows, mut ids, mut passed_over) = (Vec::new(), Vec::new(), Vec::new());
    for index in 0..table.len() {
        let (id, why, pattern) = (table.id(index), table.passed_over(index), table.pattern(index));
        let pattern = || pattern.map(str::to_owned);
        match numbers.get(&*id).filter(|_| why.is_none()) {
            Some(own) => {
                rows.extend(own.iter().map(|number| (index, Some(number.to_string()))));
                ids.extend((1..=own.len()).map(|copy| (format!("{id}/{copy}"), pattern())));
            }
            None => {
                rows.push((index, None));
                ids.push((id.to_string(), pattern()));
            }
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
