//! The trade's own rules: the limits that columns give, and the usual wishes unless there is a table of rules.

use crate::Error;
use crate::cells::list::cell_of;
use crate::input::columns::Role;
use crate::input::names::Numbering;
use crate::intake::list::{List, Lists, stated};
use crate::intake::matching::Match;
use crate::table::Table;
use crate::trades::{RuleSpec, Use};

pub(super) fn add(lists: &mut Lists) -> Result<(), Error> {
    for list in &mut lists.all {
        for own in list.fit.matches.clone().into_iter().filter(|own| list.has_cells(own.column)).collect::<Vec<_>>() {
            let Some(suffix) = &own.spec.suffix else { continue };
            let with_unit = |cell: &str| {
                if cell.ends_with(|sign: char| sign.is_ascii_digit()) {
                    format!("{cell} {suffix}")
                } else {
                    cell.to_owned()
                }
            };
            list.rewrite(own.column, &list.plain_cells(|row| with_unit(stated(row, own.column))));
        }
    }
    let has_own = lists.first(Use::Rules).is_some();
    let has_limit = |limit: &String| {
        !limit.starts_with(char::is_alphabetic)
            || lists.all.iter().any(|list| list.headed(limit).is_some_and(|own| list.has_cells(own.column)))
    };
    let rules = lists
        .trade
        .rules
        .iter()
        .filter(|rule| !(has_own && rule.is_usual_wish()) && has_limit(&rule.least) && has_limit(&rule.most));
    let headers: Vec<&str> = RuleSpec::HEADERS.into_iter().chain(["only"]).collect();
    let cells = |rule: &RuleSpec| [rule.cells(), vec![people_among(lists.rows(), &rule.among)]].concat();
    let table = Table::made("the usual wishes", &headers, rules.map(cells))?;
    if table.len() > 0 {
        let mut list = lists.rows().with_own_table(table, Use::Rules);
        list.known.are_usual_rules = true;
        lists.all.push(list);
    }
    Ok(())
}

/// Those who stand under these headers; or nothing, if the rows have no other people.
fn people_among(rows: &List, headers: &[String]) -> String {
    let filled = rows.all_with(Role::Who).filter(|own| own.column < rows.looks.len() && rows.has_cells(own.column));
    let (meant, others): (Vec<Match>, Vec<Match>) = filled.partition(|own| headers.contains(&own.spec.header));
    let mut names = Numbering::default();
    for own in meant.into_iter().filter(|_| !others.is_empty()) {
        rows.rows().flat_map(|row| List::people(row, own)).for_each(|name| _ = names.add(name));
    }
    cell_of(&names.names)
}
