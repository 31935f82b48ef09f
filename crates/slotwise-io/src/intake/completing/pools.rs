//! People who are the stock, or a pool of whom a row takes any few.

use super::places;
use crate::Error;
use crate::cells::list::cell_of;
use crate::input::columns::Role;
use crate::input::names::{Numbering, Separators, fold};
use crate::intake::list::{List, Lists, stated};
use crate::intake::settings::Settings;
use crate::notes::Notes;
use crate::table::Row;
use crate::text::{is_listed, list as listed};
use crate::trades::{Holds, Use};

/// The words of "any 2 of Ames, Boll, Cray".
const ANY: &str = "any je";
const OF: &str = "of from aus von de parmi di tra van uit entre";

fn of_names(model: &List, names: &[String], used_as: Use) -> Result<List, Error> {
    let table = model.table.relaid(&["id"], (1..).zip(names).map(|(line, name)| (line, vec![name.clone()])))?;
    Ok(model.with_own_table(table, used_as))
}

/// Those who have given their free times are the stock if there is no other; or the pool, if they are in no row.
pub(super) fn make_from_polls(lists: &mut Lists) -> Result<(), Error> {
    let (trade, rows) = (lists.trade, lists.rows());
    let are_stock = trade.table(Use::Resources).is_some_and(|spec| spec.is_made_from_polls);
    let lacks_others = rows.spec.is_made_from_polls && trade.table(Use::Pool).is_some();
    let used_as = if are_stock { Use::Resources } else { Use::Pool };
    let Some(poll) = lists.first(Use::Open).filter(|_| (are_stock || lacks_others) && lists.first(used_as).is_none())
    else {
        return Ok(());
    };
    let (in_rows, mut names) = (rows.everybody(), Numbering::default());
    let of_rows: Vec<_> =
        rows.all_with(Role::Who).filter(|own| own.column < rows.looks.len() && rows.has_cells(own.column)).collect();
    if !are_stock && of_rows.len() > 1 && rows.filled(Role::Also).is_none() {
        return Ok(());
    }
    let stock =
        lists.first(Use::Resources).and_then(|stock| Some(stock.values(stock.get(Role::Id)?))).unwrap_or_default();
    for times in lists.of(Use::Open) {
        let owners = times.all_with(Role::Who).flat_map(|own| times.rows().map(move |row| stated(row, own.column)));
        for name in
            owners.filter(|name| !name.is_empty() && !in_rows.contains(&fold(name)) && stock.get(name).is_none())
        {
            names.add(name);
        }
    }
    if !names.names.is_empty() {
        lists.all.push(of_names(poll, &names.names, used_as)?);
    }
    Ok(())
}

/// The count and the names of "any 2 of Ames, Boll, Cray".
fn choice_in(cell: &str) -> Option<(usize, Vec<&str>)> {
    let rest = cell.split_once(' ').filter(|(word, _)| is_listed(&word.to_lowercase(), ANY)).map_or(cell, |own| own.1);
    let (count, (word, names)) = rest.split_once(' ').and_then(|(count, rest)| Some((count, rest.split_once(' ')?)))?;
    let count = count.parse().ok().or_else(|| {
        Some(1 + ["one", "two", "three", "four"].iter().position(|own| count.eq_ignore_ascii_case(own))?)
    })?;
    let names = names.split(" or ").flat_map(|own| Separators::ALL.people(own.trim_matches(['(', ')'])));
    is_listed(word.trim_end_matches(':'), OF).then(|| (count, names.collect()))
}

/// Says under `also` what each row takes, and puts the members into the stock.
pub(super) fn draw_on(lists: &mut Lists, settings: &Settings, notes: &mut Notes) -> Result<(), Error> {
    let Some(spec) = lists.trade.table(Use::Pool) else { return Ok(()) };
    let (rows, mut members, mut pools_of) = (lists.rows(), Numbering::default(), Vec::<Vec<String>>::new());
    let mut enrol = |name: &str, pool: &str| {
        let member = members.add(name);
        pools_of.resize(members.names.len(), Vec::new());
        if !pools_of[member].iter().any(|own| own == pool) {
            pools_of[member].push(pool.to_owned());
        }
    };
    let listed_members: Vec<&str> = lists
        .of(Use::Pool)
        .flat_map(|pool| pool.rows().map(|row| pool.text(row, Role::Id)))
        .filter(|name| !name.is_empty())
        .collect();
    let counts =
        rows.all_with(Role::Also).find(|own| own.spec.holds == Some(Holds::Counts) && rows.has_cells(own.column));
    let in_rows = rows.everybody();
    let is_unsaid =
        rows.filled(Role::Also).is_none() && !listed_members.iter().any(|name| in_rows.contains(&fold(name)));
    let usual = settings.number("panel")?.or(is_unsaid.then_some(1)).filter(|_| !listed_members.is_empty());
    if counts.is_some() || usual.is_some() {
        listed_members.iter().for_each(|name| enrol(name, &spec.pool));
    }
    if is_unsaid && settings.get("panel").is_none() && usual.is_some() {
        let header = rows.spec.column_called("also").map_or("also", |own| &own.header);
        notes.note(format!(
            "each {} takes one of {}; a column {header} with numbers changes that",
            lists.trade.row,
            listed(&listed_members, 4)
        ));
    }

    let choosing: Vec<usize> = rows
        .all_with(Role::Who)
        .map(|own| own.column)
        .filter(|&own| rows.rows().any(|row| choice_in(row.cell(own)).is_some()))
        .collect();
    let also = |row: Row| {
        let own = counts
            .map(|own| stated(row, own.column).to_owned())
            .filter(|own| !own.is_empty())
            .or(usual.map(|own| own.to_string()));
        let mut wanted = Vec::from_iter(
            own.filter(|own| own != "0" && !listed_members.is_empty()).map(|count| format!("{count} {}", spec.pool)),
        );
        for (count, names) in choosing.iter().filter_map(|&column| choice_in(row.cell(column))) {
            let pool = names.join(" or ");
            names.iter().for_each(|name| enrol(name, &pool));
            wanted.push(format!("{count} {pool}"));
        }
        wanted.join(", ")
    };
    let cells = rows.plain_cells(also);
    if members.names.is_empty() {
        // Without anybody to count, the numbers are a column that is not used.
        lists.rows_mut().fit.matches.retain(|own| counts.is_none_or(|counts| counts.column != own.column));
        return Ok(());
    }
    let mut pool = of_names(lists.first(Use::Pool).unwrap_or(rows), &members.names, Use::Resources)?;
    pool.derive("pool", &pools_of.iter().map(|pools| cell_of(pools)).collect::<Vec<_>>());
    let rows = lists.rows_mut();
    rows.derive("also", &cells);
    for column in choosing {
        rows.rewrite(
            column,
            &rows.plain_cells(|row| {
                if choice_in(row.cell(column)).is_some() { "" } else { row.cell(column) }.to_owned()
            }),
        );
    }
    if lists.first(Use::Resources).is_none() {
        places::add_nowhere(lists, lists.rows().rows().map(|row| row.index()).collect())?;
    }
    lists.first_mut(Use::Resources).map_or(Ok(()), |stock| stock.absorb(&pool))
}
