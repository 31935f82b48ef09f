//! Columns that are known by their cells, whatever their headers: those whose values stand in another table too.

use crate::cells::list::{cell_of, items};
use crate::input::columns::{Role, Shape};
use crate::input::names::fold;
use crate::intake::list::{List, Lists, stated};
use crate::intake::looks::Look;
use crate::intake::matching::{Match, step};
use crate::notes::Notes;
use crate::table::{Answer, Row, Sense, answer};
use crate::text::plain_words;
use crate::trades::{Times, Use};
use rustc_hash::{FxHashMap, FxHashSet};

/// A word is taken for a form of another if they share this many letters, and differ in at most so many more.
const SHORTEST_STEM: usize = 3;
const LONGEST_ENDING: usize = 2;

pub(super) fn link(lists: &mut Lists, notes: &mut Notes) {
    to_people(lists, notes);
    let Some(index) = lists.all.iter().position(|list| list.used_as == Use::Resources) else { return };
    let mut stock = lists.all.remove(index);
    let rows = lists.rows_mut();
    to_resources(rows, &stock, notes);
    to_kinds(rows, &mut stock, notes);
    by_ticks(rows, &mut stock, notes);
    lists.all.push(stock);
}

fn values(list: &List, column: usize) -> FxHashSet<String> {
    let cells = list.rows().map(|row| stated(row, column));
    cells.flat_map(|cell| items(cell).chain([cell])).filter(|own| !own.is_empty()).map(fold).collect()
}

fn is_among(look: &Look, known: &FxHashSet<String>) -> bool {
    !look.is_of_ticks()
        && look.mostly(|cell| known.contains(&fold(cell)) || items(cell).all(|item| known.contains(&fold(item))))
}

fn is_wish(list: &List, column: usize) -> bool {
    Sense::of(&list.table.headers[column]) == Some(Sense::Liked)
}

fn unmatched_texts(list: &List) -> Vec<usize> {
    let is_text = |&column: &usize| {
        list.looks[column].shape == Some(Shape::Text) && Sense::of(&list.table.headers[column]) != Some(Sense::Busy)
    };
    unused(list).filter(is_text).collect()
}

/// What is harmless by itself, such as a talk's format, matters once another table has it too.
fn unused(list: &List) -> impl Iterator<Item = usize> {
    let is_of_trade =
        |column: &usize| list.trade.harmless.is_within(&list.table.headers[*column]) && !list.known.is_carried(*column);
    let has_no_role = |column: &usize| list.fit.matches.iter().all(|own| own.column != *column);
    list.unmatched().chain(list.fit.harmless.iter().copied().filter(is_of_trade).filter(has_no_role))
}

fn tell(list: &List, column: usize, meaning: String, notes: &mut Notes) {
    let header = list.table.column_name(column);
    notes.note(format!("{}: {header} is read as {meaning}; --carry {header} leaves it out", list.table.name));
}

fn to_people(lists: &mut Lists, notes: &mut Notes) {
    let of_people = lists.of(Use::People).chain(lists.of(Use::Pool));
    let people: FxHashSet<String> =
        of_people.filter_map(|list| Some(values(list, list.get(Role::Id)?))).flatten().collect();
    let stock = lists.first(Use::Resources);
    // Those who are away must be somebody, if they are no resource and in no other column.
    let mut absent: FxHashSet<String> =
        lists.of(Use::Closed).chain(lists.of(Use::Open)).flat_map(List::everybody).collect();
    let resources = stock.and_then(|stock| Some(values(stock, stock.get(Role::Id)?))).unwrap_or_default();
    if lists.trade.times != Times::Fixed && !absent.is_empty() {
        let in_rows = lists.rows().everybody();
        absent.retain(|name| !resources.contains(name) && !in_rows.contains(name) && !people.contains(name));
    } else {
        absent.clear();
    }
    let rows = lists.rows_mut();
    for column in unmatched_texts(rows) {
        let names_absent = !absent.is_empty() && 2 * values(rows, column).intersection(&absent).count() > absent.len();
        if (names_absent || is_among(&rows.looks[column], &people)) && !is_wish(rows, column) {
            tell(rows, column, "people who must be there".to_owned(), notes);
            rows.give_role(column, "who");
        }
    }
}

fn to_resources(rows: &mut List, stock: &List, notes: &mut Notes) {
    let Some(ids) = stock.get(Role::Id).map(|column| values(stock, column)) else { return };
    // Numbers are among the ids by chance too often, unless their header is the same.
    let header = stock.get(Role::Id).map(|column| fold(&stock.table.headers[column]));
    let is_headed_alike = |&column: &usize| {
        Some(fold(&rows.table.headers[column])) == header
            && rows.looks[column].mostly(|cell| is_among_items(cell, &ids))
    };
    let by_cells = || unmatched_texts(rows).into_iter().find(|&column| is_among(&rows.looks[column], &ids));
    let found = rows.unmatched().find(is_headed_alike).or_else(by_cells);
    // A header may have promised resources to a column that has none.
    let is_false = |own: &&Match| {
        (own.spec.role == step::CURRENT || (found.is_some() && own.role == Some(Role::Resource)))
            && rows.looks.get(own.column).is_some_and(|look| {
                !look.sample.is_empty() && !look.sample.iter().any(|cell| is_among_items(cell, &ids))
            })
    };
    for column in rows.fit.matches.iter().filter(is_false).map(|own| own.column).collect::<Vec<_>>() {
        rows.fit.matches.retain(|own| own.column != column);
        if found.is_none() {
            let (name, header, noun) = (&rows.table.name, rows.table.column_name(column), &rows.trade.resource);
            notes.warn(format!("{name}: {header} is not used, since it names no {noun} of {}", stock.table.name));
        }
    }
    let Some(column) = found else { return };
    let (noun, current) = (&rows.trade.resource, rows.spec.columns.iter().find(|own| own.role == step::CURRENT));
    if is_wish(rows, column) || stock.spec.is_made_from_polls {
        if rows.filled(Role::Preferred).is_none() {
            tell(rows, column, format!("the {noun} that is wished for"), notes);
            rows.replace_role(column, "preferred");
        }
    } else if rows.filled(Role::Resource).or(rows.for_step(step::CURRENT).next()).is_none() {
        tell(rows, column, format!("the {noun}"), notes);
        match current.filter(|_| rows.looks[column].mostly(|cell| ids.contains(&fold(cell)))) {
            Some(spec) => rows.fit.matches.push(Match { spec, column, role: None }),
            None => rows.replace_role(column, "resource"),
        }
    }
}

fn is_among_items(cell: &str, known: &FxHashSet<String>) -> bool {
    items(cell).chain([cell]).any(|item| known.contains(&fold(item)))
}

/// The resources that have each value of a column.
fn by_value(list: &List, column: usize, resources: Role) -> FxHashMap<String, Vec<String>> {
    let mut all = FxHashMap::<String, Vec<String>>::default();
    for (row, value) in list.rows().flat_map(|row| items(stated(row, column)).map(move |value| (row, value))) {
        let (known, own) = (all.entry(fold(value)).or_default(), list.text(row, resources).to_owned());
        known.extend((!known.contains(&own)).then_some(own));
    }
    all
}

fn resources_for(cell: &str, by_value: &FxHashMap<String, Vec<String>>) -> String {
    cell_of(&items(cell).filter_map(|value| by_value.get(&fold(value))).flatten().collect::<Vec<_>>())
}

/// A zone, a type or a skill that both the rows and the stock have.
fn to_kinds(rows: &mut List, stock: &mut List, notes: &mut Notes) {
    // A shift may be called by the job that it needs.
    let names: Vec<usize> =
        rows.all_with(Role::Name).map(|own| own.column).filter(|_| stock.spec.is_made_from_polls).collect();
    for partner in unmatched_texts(stock) {
        let known = values(stock, partner);
        if names.iter().filter_map(|&own| rows.looks.get(own)).any(|look| is_among(look, &known)) {
            stock.give_role(partner, "features");
        }
    }
    let without_partner = [Role::Grade, Role::Needs].into_iter().filter(|&role| stock.filled(role).is_none());
    let of_rows: Vec<usize> = without_partner
        .filter_map(|role| rows.filled(role))
        .filter(|&own| own < rows.looks.len())
        .chain(unmatched_texts(rows))
        .collect();
    for column in of_rows {
        let known = [Role::Grade, Role::Needs].into_iter().flat_map(|role| stock.all_with(role)).map(|own| own.column);
        let of_stock =
            known.chain(unmatched_texts(stock)).find(|&own| is_among(&rows.looks[column], &values(stock, own)));
        let Some(partner) = of_stock else { continue };
        let (noun, theirs) = (&rows.trade.resource, stock.table.column_name(partner));
        let are_grades = stock.get(Role::Grade) == Some(partner) || rows.get(Role::Grade) == Some(column);
        if is_wish(rows, column) {
            if rows.filled(Role::Preferred).is_none() {
                let resources = by_value(stock, partner, Role::Id);
                tell(rows, column, format!("a wish for the {noun}'s {theirs}"), notes);
                rows.derive("preferred", &rows.plain_cells(|row| resources_for(stated(row, column), &resources)));
                rows.known.carried.push((column, Some("preferred")));
            }
        } else if are_grades && rows.filled(Role::Grade).is_none_or(|own| own == column) {
            tell(rows, column, format!("the {theirs} that the {noun} must have"), notes);
            rows.replace_role(column, "grade");
            stock.replace_role(partner, "grade");
        } else if !are_grades {
            tell(rows, column, format!("the {theirs} that the {noun} must have"), notes);
            add_needs(rows, "needs", |row| items(stated(row, column)).map(str::to_owned).collect());
            rows.known.carried.push((column, Some("needs")));
            if stock.all_with(Role::Needs).all(|own| own.column != partner) {
                stock.give_role(partner, "features");
            }
        }
    }
}

/// Adds to a list's needs or features.
fn add_needs(list: &mut List, name: &str, more: impl Fn(Row) -> Vec<String>) {
    let cell = |row: Row| {
        let mut all: Vec<String> =
            list.all_with(Role::Needs).flat_map(|own| items(stated(row, own.column))).map(str::to_owned).collect();
        all.extend(more(row).into_iter().filter(|own| !all.contains(own)).collect::<Vec<_>>());
        cell_of(&all)
    };
    list.derive(name, &list.plain_cells(cell));
}

/// Whether each word of a name is in a header, perhaps with another ending: "Noite" in "Faz noites".
fn is_named_in(name: &str, header: &str) -> bool {
    let is_form = |word: &String, other: &String| {
        word == other
            || (word.len() >= SHORTEST_STEM
                && other.starts_with(word.as_str())
                && other.len() <= word.len() + LONGEST_ENDING)
    };
    let (words, others) = (plain_words(name), plain_words(header));
    !words.is_empty() && words.iter().all(|word| others.iter().any(|other| is_form(word, other)))
}

fn are_alike(one: &str, other: &str) -> bool {
    is_named_in(one, other) || is_named_in(other, one)
}

/// A column of yes and no in the stock is a feature, if rows ask for it: by name, by a tick, or by being called so.
fn by_ticks(rows: &mut List, stock: &mut List, notes: &mut Notes) {
    let is_yes = |row: Row, column: usize| answer(row.cell(column)) == Some(Answer::Yes);
    let ticks = |list: &List| -> Vec<usize> {
        let is_denial = |column: usize| Sense::of(&list.table.headers[column]) == Some(Sense::Busy);
        unused(list).filter(|&column| list.looks[column].is_of_ticks() && !is_denial(column)).collect()
    };
    for column in ticks(stock) {
        let header = stock.table.headers[column].clone();
        let is_called_so = |row: Row| {
            stock.spec.is_made_from_polls
                && rows.all_with(Role::Name).any(|own| is_named_in(row.cell(own.column), &header))
        };
        let needs = rows.filled(Role::Needs).map(|own| rows.values(own).names).unwrap_or_default();
        let need = needs.into_iter().find(|need| is_named_in(need, &header));
        let is_ticked = ticks(rows).into_iter().any(|own| are_alike(&header, &rows.table.headers[own]));
        let called_so = if stock.spec.is_made_from_polls { rows.rows_where(is_called_so) } else { Vec::new() };
        if need.is_none() && !is_ticked && called_so.is_empty() {
            continue;
        }
        let feature = need.unwrap_or(header);
        tell(stock, column, format!("something that some {}s need", rows.trade.row), notes);
        add_needs(stock, "features", |row| Vec::from_iter(is_yes(row, column).then(|| feature.clone())));
        stock.known.carried.push((column, Some("features")));
        if !called_so.is_empty() {
            add_needs(rows, "needs", |row| {
                Vec::from_iter(called_so.binary_search(&row.index()).ok().map(|_| feature.clone()))
            });
        }
    }
    let features = stock.all_with(Role::Needs).flat_map(|own| stock.values(own.column).names);
    for feature in features.collect::<Vec<String>>() {
        if let Some(column) = ticks(rows).into_iter().find(|&own| are_alike(&feature, &rows.table.headers[own])) {
            add_needs(rows, "needs", |row| Vec::from_iter(is_yes(row, column).then(|| feature.clone())));
            rows.known.carried.push((column, Some("needs")));
        }
    }
}

/// Slots that are for one division or format. That can be kept where each resource serves one throughout.
pub(super) fn to_slots(lists: &mut Lists, notes: &mut Notes) {
    let (rows, Some(slots)) = (lists.rows(), lists.first(Use::Slots).filter(|_| lists.trade.times != Times::Fixed))
    else {
        return;
    };
    let texts = |list: &List| -> Vec<usize> {
        let has_role = |column: usize| list.fit.matches.iter().any(|own| own.column == column && own.role.is_some());
        (0..list.looks.len())
            .filter(|&column| list.looks[column].shape == Some(Shape::Text) && !has_role(column))
            .collect()
    };
    let partner = |theirs: usize| {
        let known = values(slots, theirs);
        Some((texts(rows).into_iter().find(|&own| known.len() > 1 && is_among(&rows.looks[own], &known))?, theirs))
    };
    let Some((column, theirs)) = texts(slots).into_iter().find_map(partner) else { return };
    let resources = by_value(slots, theirs, Role::Resource);
    let served: Vec<&String> = resources.values().flatten().collect();
    let is_one_each =
        served.iter().collect::<FxHashSet<_>>().len() == served.len() && served.iter().all(|own| !own.is_empty());
    if !is_one_each || lists.trade.times == Times::Current && rows.filled(Role::Start).is_some() {
        let (name, header) = (&slots.table.name, slots.table.column_name(theirs));
        return notes.warn(format!(
            "{name}: any {} may get any time, whatever its {header}; a rule with where and during keeps them apart",
            lists.trade.row
        ));
    }
    tell(rows, column, format!("saying which {}s suit, as {} has it", lists.trade.resource, slots.table.name), notes);
    let place = |row: Row| match rows.text(row, Role::Resource) {
        "" => resources_for(stated(row, column), &resources),
        own => own.to_owned(),
    };
    let cells = rows.plain_cells(place);
    lists.rows_mut().derive("resource", &cells);
}
