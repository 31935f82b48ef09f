//! `locked`: for a row that is not locked, the `resource` cell says where it is now.

use super::columns::Role;
use super::{Input, Problem};
use crate::cells::{is_placeholder, list};
use rustc_hash::FxHashSet;
use slotwise::{Placement, Wishes};

/// Adds those rows to the previous plan, unless `--previous` has them. A job whose start is open has no place in a
/// plan, so it prefers its resources instead.
pub(super) fn note_where_rows_are(input: &mut Input) {
    if !input.table.columns.has_current_resources() {
        return;
    }
    let mut previous = input.plan.take().unwrap_or_default();
    let gone = previous.unknown_resources.iter().map(|entry| entry.0);
    let known: FxHashSet<usize> = previous.placements.iter().map(|placed| placed.row).chain(gone).collect();
    let mut preferences = Vec::new();
    for item in (0..input.len()).filter(|item| !known.contains(item)) {
        let (cell, start) = (input.cell(item, Role::Resource), input.reach(item).start);
        let names: Vec<&str> =
            if input.catalogue.by_name.get(cell).is_some() { vec![cell] } else { list::items(cell).collect() };
        let mut resources = Vec::new();
        for name in names {
            match input.catalogue.by_name.get(name) {
                Some(named) => resources.extend(named.clone()),
                None if is_placeholder(name) => {}
                None => previous.unknown_resources.push((item, name.to_owned(), start)),
            }
        }
        if !input.is_fixed(item) {
            preferences.extend((!resources.is_empty()).then_some((item, resources)));
        } else if resources.len() <= input.quantity(item) || input.is_divisible(item) {
            previous.placements.extend(resources.into_iter().map(|resource| Placement::new(item, resource, start)));
        }
    }
    input.plan = Some(previous);

    let Problem::Fit(problem) = &mut input.problem else { return };
    for (item, resources) in preferences {
        problem.wishes.resize(problem.jobs.len(), Wishes::default());
        if problem.wishes[item].preferred.is_empty() {
            problem.wishes[item].preferred = resources;
            input.prefers_current_resources = true;
        }
    }
}
