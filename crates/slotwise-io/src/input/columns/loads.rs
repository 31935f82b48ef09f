//! The columns `shared`, `parts`, `part-of`, `pool` and `also`. Tables had such headers before these had a meaning, so
//! each counts only if its cells fit it.

use super::shape::Shape;
use super::{Labelled, Role};
use crate::cells::{list::items, yes_or_no};
use crate::cure::Cure;
use crate::input::names::fold;
use crate::notes::Notes;
use crate::text::{nearest, quoted};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

/// What the size of a dorm or a berth is called.
pub(crate) const BEDS: &str = "bed beds bunk bunks berth berths sleeps betten";

/// Each pool is sought in every cell, so with more of them none is.
const MOST_POOLS_COMPARED: usize = 50;

impl Labelled {
    /// Whether any resource of the stock is shared.
    pub fn has_shared(&self) -> bool {
        self.columns.get(Role::Shared).is_some_and(|column| self.filled(column).any(|cell| yes_or_no(cell) == Ok(true)))
    }
}

pub(crate) fn settle(main: &mut Labelled, stock: Option<&mut Labelled>, notes: &mut Notes) {
    let has_pools = stock.is_some_and(|stock| {
        settle_shared(main, stock, notes);
        settle_parts(stock, notes);
        if stock.unchosen(Role::Least).is_some_and(|column| stock.shape(column) != Shape::Number) {
            stock.columns.release(Role::Least);
        }
        settle_pools(main, stock, notes);
        stock.columns.get(Role::Pool).is_some()
    });
    if let Some(column) = main.unchosen(Role::Also).filter(|_| !has_pools) {
        let why = "no resource is in a pool; to take more than one thing, give the stock a column pool";
        let is_filled = main.filled(column).next().is_some();
        main.give_up(Role::Also, is_filled.then(|| why.to_owned()), notes);
    }
}

fn settle_shared(main: &mut Labelled, stock: &mut Labelled, notes: &mut Notes) {
    if let Some(column) = stock.unchosen(Role::Shared) {
        let misfit = stock.filled(column).find(|cell| yes_or_no(cell).is_err()).map(quoted);
        let has_answers = stock.filled(column).any(|cell| yes_or_no(cell).is_ok());
        if let Some(misfit) = misfit {
            stock.give_up(Role::Shared, has_answers.then(|| format!("{misfit} is neither yes nor no")), notes);
        }
    }
    // Beds are a size only where they are shared: a double room for two has one.
    if stock.has_shared() {
        let has_beds = |table: &Labelled, column: usize| {
            table.columns.headings[column].mentions(BEDS) && table.shape(column) == Shape::Number
        };
        stock.guess_only(Role::Size, has_beds);
        main.guess_only(Role::Size, has_beds);
    }
}

fn settle_parts(stock: &mut Labelled, notes: &mut Notes) {
    for role in [Role::Parts, Role::PartOf] {
        let Some(column) = stock.unchosen(role) else { continue };
        let names = stock.resource_names();
        let is_name = |name: &str| names.contains(&fold(name));
        let named = stock.filled(column).filter(|cell| is_name(cell) || items(cell).any(is_name)).count();
        // Among rooms with numbers, a count of spare parts may be the name of one by chance.
        let is_count = role == Role::Parts && stock.filled(column).all(|cell| cell.parse::<u32>().is_ok());
        if named == 0 || is_count {
            let first = stock.filled(column).next().filter(|_| role == Role::Parts && !is_count).map(quoted);
            stock.give_up(
                role,
                first.map(|cell| format!("{cell} names no resource; each part needs a row of its own")),
                notes,
            );
        } else if role == Role::PartOf {
            notes.note(format!(
                "{}: {} makes those resources the parts of the ones that it names",
                stock.name,
                stock.column_name(column)
            ));
        }
    }
}

fn settle_pools(main: &Labelled, stock: &mut Labelled, notes: &mut Notes) {
    let Some(column) = stock.unchosen(Role::Pool) else { return };
    let members = stock.filled(column).count();
    if stock.filled(column).all(|cell| yes_or_no(cell).is_ok()) {
        stock.give_up(Role::Pool, None, notes);
    } else if main.columns.get(Role::Also).is_none() {
        let cure =
            Cure::new("to keep rows off those resources all the same, give", [stock.setting(Role::Pool, column)]);
        let why = (members < stock.kept_rows().count()).then(|| format!("{} has no column also; {cure}", main.name));
        stock.give_up(Role::Pool, why, notes);
    } else {
        warn_of_slips(main, stock, column, notes);
    }
}

/// A member under a misspelt pool would be missing from the real one, and no row would ever get it.
fn warn_of_slips(main: &Labelled, stock: &Labelled, column: usize, notes: &mut Notes) {
    let pools: BTreeMap<String, &str> = stock.filled(column).flat_map(items).map(|pool| (fold(pool), pool)).collect();
    let Some(also) = main.columns.get(Role::Also).filter(|_| (2..=MOST_POOLS_COMPARED).contains(&pools.len())) else {
        return;
    };
    let cells: FxHashSet<&str> = main.filled(also).collect();
    let wishes: Vec<String> = cells.into_iter().map(fold).collect();
    let (wanted, idle): (Vec<_>, Vec<_>) =
        pools.iter().partition(|(key, _)| wishes.iter().any(|wish| wish.contains(*key)));
    for (_, pool) in idle {
        if let Some(near) = nearest(pool, wanted.iter().map(|(_, name)| **name)) {
            notes.warn(format!(
                "{}: no row asks for the pool {}; did you mean {}?",
                stock.name,
                quoted(pool),
                quoted(near)
            ));
        }
    }
}
