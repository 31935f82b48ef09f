//! Adds the columns, tables and options that the reader needs, and that go without saying in the trade.

mod current;
mod lengths;
mod links;
mod names;
mod own_times;
mod places;

mod pools;
mod rules;
mod slots;
mod tidying;
mod timing;
mod unread;

pub(super) use slots::{slot_names, use_that_names_times};

use super::list::Lists;
use super::settings::Settings;
use crate::notes::Notes;
use crate::trades::Use;
use crate::{Error, Request, Verb};
use std::sync::atomic::AtomicBool;

/// Each step may lean on those before it.
pub(super) fn complete(
    lists: &mut Lists,
    settings: &Settings,
    request: &mut Request,
    cancel: &AtomicBool,
    notes: &mut Notes,
) -> Result<(), Error> {
    if lists.rows().is_exact {
        request.verb = Verb::Fit;
        return Ok(());
    }
    for list in &mut lists.all {
        tidying::pass_over_idle_rows(list, request, notes);
        names::join(list);
    }
    names::part_combined(lists.rows_mut());
    names::align(lists);
    names::add_entries(lists, notes);
    lengths::count_slots(lists.rows_mut(), notes)?;
    lengths::add_up_shares(lists.rows_mut())?;
    for list in &mut lists.all {
        lengths::choose_units(list);
    }
    lengths::from_labels(lists.rows_mut(), notes);
    lists.first_mut(Use::Resources).into_iter().for_each(names::give_ids_to_stock);
    names::give_ids(lists.rows_mut());

    let length = lengths::usual(lists, settings, request);
    if let Some(table) = lists.first_mut(Use::Slots) {
        slots::fill_in(table, settings.get("days"), length, notes);
    }
    let naming = use_that_names_times(lists.trade, lists.first(Use::Slots).is_some());
    let names = slot_names(naming.into_iter().flat_map(|own| lists.of(own).cloned()).collect(), request, cancel);
    timing::give_named_times(lists, &names)?;
    let shortest_answer = own_times::set_apart(lists, &names, length, notes)?;

    links::link(lists, notes);
    unread::warn_of_namesakes(lists, notes);
    lists.all.iter().for_each(|list| unread::warn_of_times(list, notes));

    pools::make_from_polls(lists)?;
    timing::choose_verb(lists, request);
    links::to_slots(lists, notes);
    places::complete(lists, request, notes)?;
    pools::draw_on(lists, settings, notes)?;
    current::set_apart(lists, request)?;
    places::supply(lists, request)?;
    timing::complete(lists, settings, request, shortest_answer, cancel, notes)?;
    rules::add(lists)
}
