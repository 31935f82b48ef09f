//! The trade's own rules: the limits that columns give, and the usual wishes unless there is a table of rules.

use crate::Error;
use crate::intake::list::{Lists, stated};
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
    let table = Table::made("the usual wishes", &RuleSpec::HEADERS, rules.map(RuleSpec::cells))?;
    if table.len() > 0 {
        let mut list = lists.rows().with_own_table(table, Use::Rules);
        list.known.are_usual_rules = true;
        lists.all.push(list);
    }
    Ok(())
}
