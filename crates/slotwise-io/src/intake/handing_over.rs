//! Between the lists and the reader: its changes to them, and then the lists as its tables.

use super::list::{List, Lists};
use crate::input::columns::{Kind, Role, Shape};
use crate::input::opener::Opener;
use crate::input::{Shelf, Slot};
use crate::notes::Notes;
use crate::table::Horizon;
use crate::text::list as listed;
use crate::trades::Use;
use crate::{Error, Request, Source, Verb};
use std::sync::atomic::AtomicBool;

fn kind_of(used_as: Use, verb: Verb) -> Kind {
    if used_as == Use::Rows { Kind::of(verb) } else { super::matching::kind_of(used_as) }
}

/// The option that names the first table of a use, and the one for the others.
fn options_for(used_as: Use, request: &mut Request) -> Option<(&mut Option<Source>, Option<&mut Vec<Source>>)> {
    Some(match used_as {
        Use::Resources => (&mut request.resources, None),
        Use::People => (&mut request.people, None),
        Use::Slots => (&mut request.slots, None),
        Use::Closed => (&mut request.closed, Some(&mut request.further_closed)),
        Use::Open => (&mut request.open, Some(&mut request.further_open)),
        Use::Rules => (&mut request.rules, Some(&mut request.further_rules)),
        Use::Rows | Use::Entries | Use::Teams | Use::Pool => return None,
    })
}

/// Names the list in the request and puts it on the shelf, unless the reader has no place for it.
fn put(list: &List, request: &mut Request, shelf: &mut Shelf) -> bool {
    let slot = match options_for(list.used_as, request) {
        None if list.used_as == Use::Rows => Slot::First,
        Some((first @ None, _)) => {
            *first = Some(list.source.clone());
            Slot::First
        }
        Some((_, Some(further))) => {
            further.push(list.source.clone());
            Slot::Further(further.len() - 1)
        }
        _ => return false,
    };
    let (kind, mut known) = (kind_of(list.used_as, request.verb), list.for_reader());
    let (roles, idle): (Vec<_>, Vec<_>) = known.roles.into_iter().partition(|own| kind.name_of(own.0).is_some());
    known.roles = roles;
    known.carried.extend(idle.into_iter().map(|own| (own.1, None)));
    shelf.stock(kind, slot, list.table.clone(), known);
    true
}

/// The first list of each use that the reader knows. Returns their indices.
pub(super) fn stock_first_lists(lists: &Lists, request: &mut Request, shelf: &mut Shelf) -> Vec<usize> {
    let is_first = |index: &usize| lists.all[..*index].iter().all(|other| other.used_as != lists.all[*index].used_as);
    (0..lists.all.len()).filter(is_first).filter(|&index| put(&lists.all[index], request, shelf)).collect()
}

/// `--edits` and `--add` speak of the lists as the user has them.
pub(super) fn apply_edits(
    lists: &mut Lists,
    request: &Request,
    cancel: &AtomicBool,
    notes: &mut Notes,
) -> Result<(), Error> {
    if request.edits.is_none() && request.add.is_none() && request.new_columns.is_empty() {
        return Ok(());
    }
    let (mut own, mut shelf) =
        (Request { verb: Verb::Fit, columns: Vec::new(), ..request.clone() }, Shelf::new(cancel));
    let edited = stock_first_lists(lists, &mut own, &mut shelf);
    for index in edited {
        let list = &lists.all[index];
        let table = Opener::new(&own, &shelf, notes).as_edited(
            &list.source,
            kind_of(list.used_as, own.verb),
            Horizon::default(),
        )?;
        let cancelled: Vec<_> = (0..table.len()).filter_map(|row| Some((row, table.passed_over(row)?))).collect();
        let edited = table.columns.known.edited.clone();
        let mut changed = list.with_table(table.into_table(), list.spec, request);
        changed.known.edited = edited;
        cancelled.into_iter().for_each(|(row, why)| changed.pass_over(&[row], why));
        lists.all[index] = changed;
    }
    Ok(())
}

/// The reader never sees this list, so its other columns are judged here.
pub(super) fn account_for(list: &List, notes: &mut Notes) {
    let mut unused = Vec::new();
    for column in list.unmatched() {
        let (look, names) = (&list.looks[column], (list.table.name.clone(), list.table.headers[column].clone()));
        let is_count =
            look.shape == Some(Shape::Number) && look.mostly(|cell| cell.len() < 4) && !look.is_all_different;
        if look.is_of_times() || is_count {
            notes.unexplained.push(names)
        } else {
            unused.push(list.table.column_name(column))
        }
    }
    if !unused.is_empty() {
        notes.routine(format!("not used for planning: {} in {}", listed(&unused, 12), list.table.name));
    }
}

/// The reader takes one table of people, and needs it only for groups, sizes and what rules look at.
fn gather_people(lists: &mut Lists, notes: &mut Notes) -> Result<(), Error> {
    let has_own_rules = lists.of(Use::Rules).any(|rules| !rules.known.are_usual_rules);
    let is_needed = |list: &List| {
        let is_limit =
            |header: &String| list.trade.rules.iter().any(|rule| [&rule.least, &rule.most].contains(&header));
        [Role::Who, Role::Parts, Role::Size].iter().any(|&role| list.filled(role).is_some())
            || list.fit.matches.iter().any(|own| is_limit(&own.spec.header) && list.has_cells(own.column))
            || (has_own_rules && list.unmatched().next().is_some())
    };
    let (needed, others): (Vec<List>, Vec<List>) = lists.take(Use::People).into_iter().partition(is_needed);
    others.iter().for_each(|list| account_for(list, notes));
    let mut needed = needed.into_iter();
    let Some(mut people) = needed.next() else { return Ok(()) };
    needed.try_for_each(|other| people.absorb(&other))?;
    if lists.first(Use::Resources).is_none_or(|stock| stock.filled(Role::Size).is_none()) {
        people.retire(Role::Size);
    }
    lists.all.push(people);
    Ok(())
}

pub(super) fn stock(
    mut lists: Lists,
    request: &mut Request,
    shelf: &mut Shelf,
    notes: &mut Notes,
) -> Result<(), Error> {
    let followed: Vec<usize> = lists.all.iter().flat_map(|list| list.fit.choices.clone()).collect();
    request.columns = (0..)
        .zip(std::mem::take(&mut request.columns))
        .filter(|own| !followed.contains(&own.0))
        .map(|own| own.1)
        .collect();
    gather_people(&mut lists, notes)?;
    shelf.trade = Some(lists.trade);
    for list in &lists.all {
        if !put(list, request, shelf) {
            account_for(list, notes);
        }
    }
    let of_rows = [
        (lists.current_plan.filter(|_| request.check.is_none()), &mut request.previous, Kind::Plan),
        (lists.pins, &mut request.pins, Kind::Pins),
    ];
    for (list, option, kind) in of_rows {
        if let Some(list) = list.filter(|_| option.is_none()) {
            let mut known = list.for_reader();
            known.roles = list.fit.matches.iter().filter_map(|own| Some((own.role?, own.column))).collect();
            *option = Some(list.source);
            shelf.stock(kind, Slot::First, list.table, known);
        }
    }
    Ok(())
}
