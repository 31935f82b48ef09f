//! The rows that stand for nothing to plan. They go first, so that no room or name is taken from them.

use crate::Request;
use crate::input::columns::{PassedOver, Role, Shape, says_cancelled};
use crate::intake::list::List;
use crate::notes::Notes;
use crate::table::{Answer, Row, Sense, answer, days_of};
use crate::text::{count, list as listed, quoted};
use crate::trades::{self, Times, Use};

pub(super) fn pass_over_idle_rows(list: &mut List, request: &Request, notes: &mut Notes) {
    by_status(list, request, notes);
    // Rows at fixed times may be very many, and the reader finds these among them by itself.
    if list.trade.times == Times::Fixed && list.used_as == Use::Rows {
        return;
    }
    by_usability(list, notes);
    let headers = &list.table.headers;
    let repeated = list.rows_where(|row| headers.len() > 1 && (0..2).all(|column| row.cell(column) == headers[column]));
    list.pass_over(&repeated, PassedOver::RepeatedHeader);

    let is_break = |row: Row| {
        let mut of_names = list
            .all_with(Role::Name)
            .map(|own| own.column)
            .chain(list.unmatched())
            .chain(list.fit.harmless.iter().copied());
        list.used_as == Use::Slots && of_names.any(|column| is_break(row.cell(column)))
    };
    let is_nobody = |row: Row| list.all_with(Role::Who).any(|own| list.spec.nobody.has(row.cell(own.column)));
    for (noun, rows) in [("break", list.rows_where(is_break)), ("bye", list.rows_where(is_nobody))] {
        if !rows.is_empty() {
            notes.routine(format!("{}: passed over {}", list.table.name, count(rows.len(), noun)));
            list.pass_over(&rows, PassedOver::NothingToPlan);
        }
    }
}

/// "Lunch" or "Coffee break", but not "After lunch".
fn is_break(name: &str) -> bool {
    let words = crate::text::plain_words(name);
    let is_beside = words
        .iter()
        .any(|word| crate::text::is_listed(word, "after before pre post nach vor apres avant despues antes dopo"));
    words.len() <= 3 && !is_beside && trades::common().breaks.is_within(name)
}

fn by_status(list: &mut List, request: &Request, notes: &mut Notes) {
    let is_dropped = |cell: &str| says_cancelled(cell) || trades::common().dropped.has(cell);
    // Under any header, such as "Decision", these words can mean nothing else.
    let has_verdicts = |&column: &usize| {
        let look = &list.looks[column];
        look.shape == Some(Shape::Text)
            && !look.is_of_ticks()
            && !look.mostly(is_dropped)
            && look.sample.iter().any(|cell| is_dropped(cell))
    };
    let named = list.fit.matches.iter().find(|own| own.spec.role == "status").map(|own| own.column);
    let Some(column) = named.or_else(|| list.unmatched().filter(|_| list.used_as == Use::Rows).find(has_verdicts))
    else {
        return;
    };
    let header = &list.table.headers[column];
    let is_listed_by_user = request
        .conditions
        .iter()
        .any(|own| own.split_once('=').is_some_and(|own| own.0.trim().eq_ignore_ascii_case(header)));
    let mut verdicts = rustc_hash::FxHashMap::<&str, bool>::default();
    let rows = list.rows().filter(|row| {
        !is_listed_by_user && *verdicts.entry(row.cell(column)).or_insert_with_key(|cell| is_dropped(cell))
    });
    let rows: Vec<usize> = rows.map(|row| row.index()).collect();
    let mut statuses: Vec<String> = verdicts.into_iter().filter(|own| own.1).map(|own| quoted(own.0)).collect();
    statuses.sort();
    if !rows.is_empty() {
        let (name, rows, statuses) = (&list.table.name, count(rows.len(), "row"), listed(&statuses, 4));
        notes.note(format!(
            "{name}: passed over {rows} with the status {statuses}; --carry {} keeps them",
            quoted(header)
        ));
    }
    list.pass_over(&rows, PassedOver::Cancelled);
    list.retire(Role::Status);
}

/// A column of yes and no among the slots says which can be used, if its header says so.
fn by_usability(list: &mut List, notes: &mut Notes) {
    let ticks = list
        .unmatched()
        .filter(|&column| list.used_as == Use::Slots && !list.table.is_grid && list.looks[column].is_of_ticks());
    let ticks = ticks.filter(|&column| days_of(&list.table.headers[column]).is_none());
    for column in ticks.collect::<Vec<_>>() {
        let (name, header) = (list.table.name.clone(), &list.table.headers[column]);
        let unusable = match Sense::of(header) {
            Some(Sense::Busy) => Answer::Yes,
            Some(Sense::Free) => Answer::No,
            _ if trades::common().usable.is_within(header) => Answer::No,
            _ => {
                notes.unexplained.push((name, header.clone()));
                continue;
            }
        };
        let rows = list.rows_where(|row| !row.cell(column).is_empty() && answer(row.cell(column)) == Some(unusable));
        notes.note(format!("{name}: passed over {} that {} rules out", count(rows.len(), "row"), quoted(header)));
        list.pass_over(&rows, PassedOver::NothingToPlan);
        list.fit.harmless.push(column);
    }
}
