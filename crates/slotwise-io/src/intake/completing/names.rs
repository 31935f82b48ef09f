//! Makes each thing go by one name, and the same in every table.

use crate::cells::list::{cell_of, cell_of_people};
use crate::input::columns::Role;
use crate::input::names::{Numbering, fold};
use crate::intake::layouts::entry_pairs;
use crate::intake::list::{List, Lists, stated};
use crate::notes::Notes;
use crate::table::Row;
use crate::text::{list as listed, quoted};
use crate::trades::{Times, Use};
use rustc_hash::{FxHashMap, FxHashSet};

/// A name in two columns: a first and a last one, or a venue and its court.
pub(super) fn join(list: &mut List) {
    for front in list.fit.matches.clone() {
        let Some(target) = front.spec.joins.as_deref().filter(|_| list.has_cells(front.column)) else { continue };
        let Some(back) = list.headed(target) else {
            let spec = list.spec.column(target).filter(|_| !front.spec.only_if_repeated);
            spec.into_iter().for_each(|spec| list.give_role(front.column, &spec.role));
            continue;
        };
        if front.spec.only_if_repeated && list.looks[back.column].is_all_different {
            continue;
        }
        let joined = |row: Row| match [front.column, back.column].map(|column| stated(row, column)) {
            [first, second] if second.starts_with(first) => second.to_owned(),
            [first, second] => format!("{first} {second}").trim_end().to_owned(),
        };
        list.rewrite(back.column, &list.plain_cells(joined));
    }
}

/// "7A/7B" and "Ames+Boll" are two, if one of them also stands alone.
pub(super) fn part_combined(rows: &mut List) {
    const SIGNS: [char; 2] = ['/', '+'];
    for own in rows.all_with(Role::Who).filter(|own| own.spec.is_many == Some(true)).collect::<Vec<_>>() {
        let alone: FxHashSet<String> = rows.rows().flat_map(|row| List::people(row, own)).map(fold).collect();
        let is_combined =
            |name: &str| name.contains(SIGNS) && name.split(SIGNS).any(|part| alone.contains(&fold(part.trim())));
        if alone.iter().any(|name| is_combined(name)) {
            let parted = |row: Row| {
                let parts = List::people(row, own)
                    .into_iter()
                    .flat_map(|name| name.split(move |sign| SIGNS.contains(&sign) && is_combined(name)));
                cell_of(&parts.map(str::trim).collect::<Vec<_>>())
            };
            rows.rewrite(own.column, &rows.plain_cells(parted));
        }
    }
}

/// A table of teachers may have their names and their initials. Its key is the one that the rows use.
pub(super) fn align(lists: &mut Lists) {
    if lists.of(Use::People).chain(lists.of(Use::Pool)).next().is_none() {
        return;
    }
    let in_rows = lists.rows().everybody();
    for list in lists.all.iter_mut().filter(|list| matches!(list.used_as, Use::People | Use::Pool)) {
        let named = |column: usize| list.rows().filter(|row| in_rows.contains(&fold(row.cell(column)))).count();
        let Some(ids) = list.get(Role::Id) else { continue };
        let is_key = |&column: &usize| list.looks[column].is_all_different && named(column) > named(ids);
        if let Some(better) =
            list.unmatched().chain(list.fit.harmless.iter().copied()).filter(is_key).max_by_key(|&column| named(column))
        {
            list.fit.harmless.retain(|&column| column != better);
            list.fit.harmless.push(ids);
            list.fit.matches.iter_mut().filter(|own| own.column == ids).for_each(|own| own.column = better);
        }
    }
}

/// Gives each row its people, and their number as its size unless it has a larger one.
pub(super) fn add_entries(lists: &mut Lists, notes: &mut Notes) {
    let (Some(entries), rows) = (lists.first(Use::Entries), lists.rows()) else { return };
    // Whoever takes a subject sits all its papers.
    let keys = rows.all_with(Role::Id).chain(rows.all_with(Role::Name)).map(|own| own.column);
    let mut by_name = FxHashMap::<String, Vec<usize>>::default();
    for column in keys.chain(rows.known.carried.iter().map(|own| own.0)).chain(rows.unmatched()) {
        let mut own = FxHashMap::<String, Vec<usize>>::default();
        rows.table.rows().for_each(|row| own.entry(fold(row.cell(column))).or_default().push(row.index()));
        own.into_iter().for_each(|(name, rows)| _ = by_name.entry(name).or_insert(rows));
    }
    let (mut people, mut unknown) = (vec![Numbering::default(); rows.table.len()], Numbering::default());
    let is_name = |name: &str| by_name.contains_key(&fold(name));
    for (_, name, person) in entry_pairs(entries, is_name).into_iter().filter(|pair| !pair.2.is_empty()) {
        match by_name.get(&fold(name)) {
            Some(named) => named.iter().for_each(|&row| _ = people[row].add(person)),
            None => _ = unknown.add(&quoted(name)),
        }
    }
    if !unknown.names.is_empty() {
        let (name, others, unknown) = (&entries.table.name, &rows.table.name, listed(&unknown.names, 6));
        notes.warn(format!(
            "{name}: the entries for {unknown} are not used, since {others} has no such {}",
            lists.trade.row
        ));
    }
    let size = |row: Row| match (rows.text(row, Role::Size), people[row.index()].names.len()) {
        (own, entered) if entered == 0 || own.parse().is_ok_and(|own: usize| own > entered) => own.to_owned(),
        (_, entered) => entered.to_string(),
    };
    let have_commas = people.iter().flat_map(|own| &own.names).any(|name| name.contains(','));
    let (sizes, who) =
        (rows.plain_cells(size), rows.plain_cells(|row| cell_of_people(&people[row.index()].names, have_commas)));
    let has_sizes = lists.first(Use::Resources).is_some_and(|stock| stock.filled(Role::Size).is_some());
    lists.rows_mut().derive("who", &who);
    if has_sizes {
        lists.rows_mut().derive("size", &sizes);
    }
}

/// Rows without ids go by their labels, so that a plan can be found again in a changed table.
pub(super) fn give_ids(rows: &mut List) {
    let is_fixed = rows.trade.times == Times::Fixed;
    tell_namesakes_apart(rows);
    if rows.filled(Role::Id).is_some() || (is_fixed && rows.get(Role::Repeat).is_none()) {
        return;
    }
    // Rows that differ only in their times are the times at which one row can be.
    let are_windows = rows.spec.is_made_from_polls && rows.get(Role::Start).or(rows.get(Role::Date)).is_some();
    // Two children of one parent are two rows, though.
    let of_names: Vec<usize> =
        rows.unmatched().filter(|&column| are_windows && rows.looks[column].is_of_names()).collect();
    let mut met = FxHashMap::<String, Vec<String>>::default();
    let id = |row: Row| {
        let times = [Role::Date, Role::Start].map(|role| if is_fixed { rows.text(row, role) } else { "" });
        let label = [rows.label(row).as_str()]
            .iter()
            .chain(&times)
            .filter(|own| !own.is_empty())
            .copied()
            .collect::<Vec<_>>()
            .join(" ");
        let label = if label.is_empty() { rows.text(row, Role::Who).to_owned() } else { label };
        let others = of_names.iter().map(|&column| row.cell(column)).collect::<Vec<_>>().join("\n");
        let namesakes = met.entry(fold(&label)).or_default();
        let number = namesakes.iter().position(|own| are_windows && *own == others).unwrap_or_else(|| {
            namesakes.push(others);
            namesakes.len() - 1
        });
        if number == 0 || label.is_empty() { label } else { format!("{label} ({})", number + 1) }
    };
    rows.derive("id", &rows.plain_cells(id));
}

/// Two years may each sit a paper called English.
fn tell_namesakes_apart(rows: &mut List) {
    let Some(ids) = rows.all_with(Role::Id).find(|own| own.spec.is_one_name == Some(true)).map(|own| own.column) else {
        return;
    };
    let are_different = |names: &[String]| {
        let mut met = FxHashSet::default();
        rows.rows().all(|row| met.insert(fold(&names[row.index()])))
    };
    if are_different(&rows.plain_cells(|row| row.cell(ids).to_owned())) {
        return;
    }
    let with_column = |column: usize| rows.plain_cells(|row| format!("{} ({})", row.cell(ids), row.cell(column)));
    let others = rows.all_with(Role::Who).map(|own| own.column).chain(rows.unmatched());
    let found = others.map(with_column).find(|names| are_different(names));
    if let Some(names) = found {
        rows.rewrite(ids, &names);
    }
}

/// Resources that no header names go by their first column with a different cell for each, or else by their types.
pub(super) fn give_ids_to_stock(stock: &mut List) {
    if stock.get(Role::Id).is_some() {
        return;
    }
    let first = stock
        .unmatched()
        .next()
        .filter(|&column| column == 0 && stock.looks[0].is_all_different && stock.get(Role::Count).is_none());
    match (first, stock.get(Role::Grade)) {
        (Some(column), _) => stock.give_role(column, "id"),
        (_, Some(types)) => stock.derive("id", &stock.plain_cells(|row| row.cell(types).to_owned())),
        _ => {}
    }
}
