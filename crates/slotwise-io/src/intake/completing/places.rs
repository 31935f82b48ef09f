//! The stock, and which of it each row may have.

use crate::cells::list::{cell_of, items};
use crate::input::columns::Role;
use crate::input::names::{Numbering, fold};
use crate::intake::asking;
use crate::intake::list::{List, Lists, stated};
use crate::intake::matching::step;
use crate::notes::Notes;
use crate::table::Row;
use crate::text::list as listed;
use crate::trades::{self, NOWHERE, Times, Use};
use crate::{Error, Request, Verb, limits};
use rustc_hash::{FxHashMap, FxHashSet};

/// What stands between resources of which any will do, beside commas.
const OR: [&str; 5] = [" / ", " or ", " oder ", " ou ", "/"];

pub(super) fn complete(lists: &mut Lists, request: &Request, notes: &mut Notes) -> Result<(), Error> {
    let rows = lists.rows_mut();
    if let Some(column) = rows
        .get(Role::Resource)
        .filter(|&own| rows.looks.get(own).is_some_and(|look| look.sample.iter().any(|cell| says_any(cell))))
    {
        rows.derive(
            "resource",
            &rows.plain_cells(|row| if says_any(row.cell(column)) { "" } else { row.cell(column) }.to_owned()),
        );
    }
    give_homes(lists);
    let is_given = lists.first(Use::Resources).is_some();
    if !is_given && request.machines.is_none() && !request.any_machines {
        make_stock(lists, notes)?;
    }
    let rows = lists.rows();
    let Some(index) = lists.all.iter().position(|list| list.used_as == Use::Resources) else {
        warn_of_idle_needs(rows, notes);
        lists.rows_mut().retire(Role::Grade);
        lists.rows_mut().retire(Role::Needs);
        lists.rows_mut().retire(Role::Size);
        return Ok(());
    };
    let mut stock = lists.all.remove(index);
    share_dorms(&mut stock);
    match_features(lists.rows_mut(), &mut stock);
    for list in lists.all.iter_mut().filter(|list| list.filled(Role::Resource).is_some()) {
        spell_out_kinds(list, &stock);
    }
    divide_large_rows(lists.rows_mut(), &stock);
    lists.all.push(stock);
    if lists.trade.times == Times::Free {
        place_undemanding_rows(lists, is_given, notes)?;
    }
    Ok(())
}

/// A row that names no resource has that of its people: a class's room, or the ground of the team at home.
fn give_homes(lists: &mut Lists) {
    let of_list = |list: &List| {
        let column = list.for_step(step::HOME).next();
        let homes =
            list.rows().filter_map(|row| Some((fold(list.text(row, Role::Id)), stated(row, column?).to_owned())));
        homes.filter(|own| !own.1.is_empty()).collect::<Vec<_>>()
    };
    let homes: FxHashMap<String, String> = lists.all[1..].iter().flat_map(of_list).collect();
    let hosts = if lists.first(Use::Teams).is_some() { 1 } else { usize::MAX };
    let rows = lists.rows_mut();
    let place = |row: Row| match [Role::Resource, Role::Needs].map(|role| rows.text(row, role)) {
        ["", ""] => {
            let mut people = rows.all_with(Role::Who).take(hosts).flat_map(|own| List::people(row, own));
            people.find_map(|name| homes.get(&fold(name))).cloned().unwrap_or_default()
        }
        [own, _] => own.to_owned(),
    };
    if !homes.is_empty() {
        rows.derive("resource", &rows.plain_cells(place));
    }
}

fn says_any(cell: &str) -> bool {
    trades::common().any.has(cell)
}

fn alternatives(cell: &str) -> impl Iterator<Item = &str> {
    items(cell)
        .flat_map(|item| item.split(OR.iter().find(|word| item.contains(**word)).unwrap_or(&OR[0])))
        .map(str::trim)
}

/// Without a table of them, the resources are those that the rows and the slots name.
fn make_stock(lists: &mut Lists, notes: &mut Notes) -> Result<(), Error> {
    let rows = lists.rows();
    let column = rows.filled(Role::Resource).or(rows.for_step(step::CURRENT).next());
    if column.is_none() && lists.of(Use::Slots).all(|slots| slots.filled(Role::Resource).is_none()) {
        return Ok(());
    }
    let of_slots =
        lists.of(Use::Slots).flat_map(|slots| slots.rows().flat_map(|row| items(slots.text(row, Role::Resource))));
    let is_one_name = lists.first(Use::Teams).is_some() || lists.trade.times == Times::Current;
    let (mut names, mut stock) = (Numbering::default(), Vec::new());
    for (row, cell) in rows.rows().filter_map(|row| Some((row, stated(row, column?)))).filter(|own| !own.1.is_empty()) {
        let is_derived_list = column >= Some(rows.looks.len())
            && lists.first(Use::Slots).is_some_and(|own| own.filled(Role::Resource).is_some());
        let is_list =
            (!is_one_name || is_derived_list) && OR[..4].iter().chain(&[",", ";"]).any(|word| cell.contains(word));
        for name in if is_list { alternatives(cell).collect() } else { vec![cell] } {
            stock.extend(
                (names.add(name) == stock.len())
                    .then(|| (row.line, vec![name.to_owned(), rows.text(row, Role::Grade).to_owned()])),
            );
        }
    }
    for name in of_slots {
        stock.extend((names.add(name) == stock.len()).then(|| (0, vec![name.to_owned(), String::new()])));
    }
    let text = format!(
        "no table lists the {}s, so they are those that are named: {}",
        lists.trade.resource,
        listed(&names.names, 6)
    );
    if lists.trade.times == Times::Free {
        notes.routine(text)
    } else {
        notes.note(text)
    }
    let stock = rows.with_own_table(rows.table.relaid(&["id", "grade"], stock)?, Use::Resources);
    let needs = rows.filled(Role::Needs);
    if let Some(column) = needs {
        notes.warn(idle_need(rows, column));
    }
    lists.rows_mut().retire(Role::Needs);
    lists.rows_mut().retire(Role::Size);
    lists.all.push(stock);
    Ok(())
}

fn idle_need(rows: &List, column: usize) -> String {
    let (name, header, trade) = (&rows.table.name, rows.table.column_name(column), rows.trade);
    format!(
        "{name}: {header} is not used, since no table says which {}s have that; slotwise new {} shows one",
        trade.resource, trade.name
    )
}

fn warn_of_idle_needs(rows: &List, notes: &mut Notes) {
    notes.warnings.extend(
        [Role::Grade, Role::Needs]
            .into_iter()
            .filter_map(|role| rows.filled(role))
            .map(|column| idle_need(rows, column)),
    );
}

/// Beds are a size only where they are shared: a double room for two has one.
fn share_dorms(stock: &mut List) {
    let beds = stock.for_step(step::BEDS).next();
    let is_dorm = |row: Row| match stock.get(Role::Shared) {
        Some(column) => crate::cells::yes_or_no(row.cell(column)) == Ok(true),
        None => [Role::Id, Role::Grade].iter().any(|&role| stock.trade.shared.is_within(stock.text(row, role))),
    };
    let size = |row: Row| match (beds.map_or("", |column| stated(row, column)), stock.text(row, Role::Size)) {
        (beds, size) if size.is_empty() || (is_dorm(row) && !beds.is_empty()) => beds.to_owned(),
        (_, size) => size.to_owned(),
    };
    if beds.or(stock.get(Role::Size)).is_some() && stock.rows().any(is_dorm) {
        let (sizes, shared) =
            (stock.plain_cells(size), stock.plain_cells(|row| if is_dorm(row) { "yes" } else { "" }.to_owned()));
        stock.derive("size", &sizes);
        stock.derive("shared", &shared);
    }
}

/// What one side leaves unsaid, its names may tell: a shift called "First aid", or a room called "Lab 2".
fn match_features(rows: &mut List, stock: &mut List) {
    let columns: Vec<usize> =
        stock.all_with(Role::Needs).map(|own| own.column).filter(|&own| stock.has_cells(own)).collect();
    let features =
        |row: Row| columns.iter().flat_map(|&column| items(stated(row, column))).map(str::to_owned).collect::<Vec<_>>();
    if rows.filled(Role::Needs).is_some() && stock.spec.is_for_some {
        let with_name = |row: Row| {
            let name = stock.text(row, Role::Id).trim_end_matches(|sign: char| sign.is_ascii_digit() || sign == ' ');
            cell_of(&[features(row), Vec::from_iter(Some(name.to_owned()).filter(|own| !own.is_empty()))].concat())
        };
        return stock.derive("features", &stock.plain_cells(with_name));
    }
    let offered: FxHashSet<String> = stock.rows().flat_map(features).map(|own| fold(&own)).collect();
    let can_do_all = |row: Row| columns.iter().any(|&column| items(row.cell(column)).any(says_any));
    if columns.len() > 1 || stock.rows().any(can_do_all) {
        let mut all = Numbering::default();
        stock.rows().flat_map(features).for_each(|feature| _ = all.add(&feature));
        stock.derive(
            "features",
            &stock.plain_cells(|row| cell_of(&if can_do_all(row) { all.names.clone() } else { features(row) })),
        );
    }
    let need = |row: Row| {
        let mut names = rows
            .all_with(Role::Name)
            .map(|own| row.cell(own.column))
            .filter(|_| rows.text(row, Role::Resource).is_empty());
        names.find(|name| offered.contains(&fold(name))).map(|name| cell_of(&[name])).unwrap_or_default()
    };
    let may_be_named = !offered.is_empty()
        && rows.filled(Role::Needs).is_none()
        && (stock.spec.is_for_some || stock.spec.is_made_from_polls);
    if may_be_named && rows.rows().any(|row| !need(row).is_empty()) {
        rows.derive("needs", &rows.plain_cells(need));
    }
}

/// A cell may name a kind of room or a venue, and so each of its resources.
fn spell_out_kinds(list: &mut List, stock: &List) {
    let names: FxHashSet<String> = stock.rows().map(|row| fold(stock.text(row, Role::Id))).collect();
    let mut of_kind = FxHashMap::<String, Vec<&str>>::default();
    for own in stock
        .fit
        .matches
        .iter()
        .filter(|own| own.spec.joins.is_some() || own.spec.role.is_empty() || own.role == Some(Role::Needs))
    {
        for (row, kind) in stock.rows().flat_map(|row| items(row.cell(own.column)).map(move |kind| (row, kind))) {
            of_kind.entry(fold(kind)).or_default().push(stock.text(row, Role::Id));
        }
    }
    let spelled_out = |cell: &str| {
        let resources = |name: &'_ str| {
            if names.contains(&fold(name)) {
                Some(vec![name.to_owned()])
            } else {
                Some(of_kind.get(&fold(name))?.iter().map(|own| (*own).to_owned()).collect())
            }
        };
        let all = alternatives(cell).map(resources).collect::<Option<Vec<Vec<String>>>>();
        all.filter(|_| !cell.is_empty() && !names.contains(&fold(cell))).map(|all| cell_of(&all.concat()))
    };
    if !(of_kind.is_empty() && list.trade.times == Times::Fixed)
        && list.rows().any(|row| spelled_out(list.text(row, Role::Resource)).is_some())
    {
        let cell = |row: Row| {
            spelled_out(list.text(row, Role::Resource)).unwrap_or_else(|| list.text(row, Role::Resource).to_owned())
        };
        list.derive("resource", &list.plain_cells(cell));
    }
}

/// A row that some resource is too small for may take several.
fn divide_large_rows(rows: &mut List, stock: &List) {
    let size = |list: &List, row: Row| list.text(row, Role::Size).parse::<u64>().ok();
    let is_divisible = rows.spec.columns.iter().any(|own| own.is_divisible) && rows.get(Role::Quantity).is_none();
    let Some(smallest) = stock.rows().filter_map(|row| size(stock, row)).min().filter(|_| is_divisible) else { return };
    let is_large = |row: Row| size(rows, row) > Some(smallest);
    if stock.rows().count() > 1 && stock.get(Role::Shared).is_none() && rows.rows().any(is_large) {
        rows.derive("quantity", &rows.plain_cells(|row| if is_large(row) { "any" } else { "" }.to_owned()));
    }
}

/// Where only some rows ask for a resource, the others get ordinary ones; or none, if there are only those.
fn place_undemanding_rows(lists: &mut Lists, is_given: bool, notes: &mut Notes) -> Result<(), Error> {
    let (rows, Some(stock)) = (lists.rows(), lists.first(Use::Resources)) else { return Ok(()) };
    let plain =
        rows.rows_where(|row| [Role::Resource, Role::Needs].iter().all(|&role| rows.text(row, role).is_empty()));
    let asked: FxHashSet<String> = rows
        .rows()
        .flat_map(|row| [Role::Resource, Role::Needs].map(|role| rows.text(row, role)))
        .flat_map(|cell| items(cell).chain([cell]))
        .map(fold)
        .collect();
    let is_asked_for = |row: &Row| {
        items(stock.text(*row, Role::Needs)).chain([stock.text(*row, Role::Id)]).any(|own| asked.contains(&fold(own)))
    };
    let ordinary: Vec<&str> =
        stock.rows().filter(|row| !is_asked_for(row)).map(|row| stock.text(row, Role::Id)).collect();
    if plain.is_empty() || ordinary.len() == stock.rows().count() || (is_given && !stock.spec.is_for_some) {
        return Ok(());
    } else if ordinary.is_empty() {
        let (row, resource) = (&lists.trade.row, &lists.trade.resource);
        notes.note(format!(
            "{row}s that ask for no {resource} get none, since {} has only {resource}s that some ask for",
            stock.table.name
        ));
        return add_nowhere(lists, plain);
    }
    let classes = rows.get(Role::Who).map_or(usize::MAX, |column| rows.values(column).names.len());
    if ordinary.len() >= classes {
        let ordinary = cell_of(&ordinary);
        send_to(lists.rows_mut(), &plain, &ordinary);
    }
    Ok(())
}

fn send_to(rows: &mut List, chosen: &[usize], resources: &str) {
    let cell = |row: Row| {
        if chosen.binary_search(&row.index()).is_ok() { resources } else { rows.text(row, Role::Resource) }.to_owned()
    };
    rows.derive("resource", &rows.plain_cells(cell));
}

/// Gives these rows a resource each that stands for none.
pub(super) fn add_nowhere(lists: &mut Lists, chosen: Vec<usize>) -> Result<(), Error> {
    let rows = lists.rows();
    let jobs = |row: Row| {
        rows.text(row, Role::Slots).split('+').count()
            * rows.text(row, Role::Repeat).parse().unwrap_or(1usize).min(limits::REPEATS)
    };
    let count: usize = chosen.iter().map(|&row| jobs(rows.table.row(row))).sum();
    let table = rows
        .table
        .relaid(&["id", "count"], [(0, vec![NOWHERE.to_owned(), count.clamp(1, limits::RESOURCES / 2).to_string()])])?;
    let nowhere = rows.with_own_table(table, Use::Resources);
    let Some(stock) = lists.first_mut(Use::Resources) else {
        lists.all.push(nowhere);
        return Ok(());
    };
    stock.absorb(&nowhere)?;
    // Every other row names its resources or needs a feature, and so keeps off these.
    send_to(lists.rows_mut(), &chosen, NOWHERE);
    Ok(())
}

/// Without any stock, asks for one; or plans the people alone.
pub(super) fn supply(lists: &Lists, request: &mut Request) -> Result<(), Error> {
    let has_stock = lists.first(Use::Resources).is_some()
        || lists.of(Use::Slots).any(|slots| slots.filled(Role::Resource).is_some());
    let rows = lists.rows();
    if has_stock || request.machines.is_some() || request.any_machines {
        return Ok(());
    } else if let Some(spec) = lists.trade.table(Use::Resources).filter(|spec| spec.is_needed) {
        return Err(asking::for_table(lists.trade, spec, request));
    }
    // Candidates alone are seen one after another.
    let are_seen_by_one = rows.spec.is_made_from_polls
        && rows.rows().all(|row| {
            rows.all_with(Role::Who)
                .filter(|own| own.column < rows.looks.len())
                .flat_map(|own| List::people(row, own))
                .count()
                <= 1
        });
    request.any_machines = request.verb == Verb::Fit && !are_seen_by_one;
    Ok(())
}
