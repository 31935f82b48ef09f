//! Each remedy as the changes to cells and settings with which the page applies it.

use crate::input::columns::{Labelled, Role};
use crate::input::rules::stated::Source;
use crate::input::{Input, Problem};
use crate::table::Row;
use serde_json::{Map, Value, json};
use slotwise::{Change, Limit, Remedy, Time};

/// It has `rows` to change, a number of `machines`, or `people` who need more time. It is null if it is none of these.
pub(super) fn cure(input: &Input, remedy: &Remedy) -> Value {
    let rows = match &remedy.change {
        Change::ExtraResources(copies) if !input.catalogue.is_given => {
            let more: usize = copies.iter().map(|own| own.1).sum();
            let is_counted = matches!(input.problem, Problem::Fit(_)) && !input.has_any_machines;
            return json!(is_counted.then(|| json!({"machines": input.catalogue.names.len() + more})));
        }
        Change::ExtraResources(copies) => more_resources(input, copies),
        Change::LargerResource { resource, by, .. } => larger_resource(input, *resource, *by),
        Change::LaterDeadlines(later) => later_deadlines(input, *later),
        Change::LooserRule { rule, limit, by, .. } => looser_rule(input, *rule, *limit, *by),
        Change::MoreTime(people) => return json!({"people": people}),
        _ => None,
    };
    json!(rows.map(|rows| json!({"rows": rows})))
}

/// Rows count from 0, and one without a number is new. Cells go by their headers.
fn changed_row(table: &str, row: Option<usize>, cells: impl IntoIterator<Item = (String, String)>) -> Value {
    let cells: Map<String, Value> = cells.into_iter().map(|(header, text)| (header, text.into())).collect();
    json!({"table": table, "row": row, "cells": cells})
}

/// The column with a role, if it is one that the user has.
fn own_column(table: &Labelled, role: Role) -> Option<usize> {
    table.columns.get(role).filter(|column| !table.columns.known.derived.contains(column))
}

/// A trade keeps the members of a pool in a table that the page cannot edit.
fn row_of(input: &Input, resource: usize) -> Option<(&Labelled, Row<'_>)> {
    let stock = input.stock_table().filter(|_| input.trade.is_none() || input.pool_of(resource).is_none())?;
    let row = stock.kept_rows().find(|row| stock.id(row.index()) == input.catalogue.kinds[resource])?;
    Some((stock, row))
}

fn more_resources(input: &Input, copies: &[(usize, usize)]) -> Option<Vec<Value>> {
    let called = |number: usize| format!("Extra {} {number}", input.resource_noun());
    let mut free_names = (1..).map(called).filter(|name| input.catalogue.by_name.get(name).is_none());
    let mut rows = Vec::new();
    for &(like, count) in copies {
        let (stock, model) = row_of(input, like).filter(|own| own.0.text(own.1, Role::Parts).is_empty())?;
        let id = own_column(stock, Role::Id)?;
        for name in free_names.by_ref().take(count) {
            let cell = |column: usize| match column {
                _ if column == id => name.clone(),
                _ if Some(column) == stock.columns.get(Role::Count) => "1".to_owned(),
                _ => model.cell(column).to_owned(),
            };
            let own = (0..stock.headers.len()).filter(|column| !stock.columns.known.derived.contains(column));
            rows.push(changed_row("resources", None, own.map(|column| (stock.headers[column].clone(), cell(column)))));
        }
    }
    Some(rows)
}

fn larger_resource(input: &Input, resource: usize, by: i64) -> Option<Vec<Value>> {
    let (stock, row) = row_of(input, resource)?;
    let header = stock.headers[stock.columns.get(Role::Size)?].clone();
    let size = input.size((input.shared_size(resource)? + by).into());
    Some(vec![changed_row("resources", Some(row.index()), [(header, size.to_string())])])
}

/// Only where each job has one deadline, in a cell of its own.
fn later_deadlines(input: &Input, later: Time) -> Option<Vec<Value>> {
    let (Problem::Fit(problem), table) = (&input.problem, &input.table) else { return None };
    let column = own_column(table, Role::End).filter(|&own| Some(own) != table.columns.get(Role::Start))?;
    let moved = |item: usize| {
        let ([window], row) = (&problem.jobs[item].windows[..], input.first_row(item)) else { return None };
        let cell = (table.headers[column].clone(), input.scale.exact(window.deadline.checked_add(later)?, false));
        (!input.cell(item, Role::End).is_empty()).then(|| changed_row("main", Some(table.source_row(row)), [cell]))
    };
    (0..input.len()).map(moved).collect()
}

/// Its cell goes by its role, since the table of rules is not kept.
fn looser_rule(input: &Input, number: usize, limit: Limit, by: i64) -> Option<Vec<Value>> {
    let rule = input.rule(number);
    let (Source::Table(row), false) = (rule.stated.source, input.has_usual_wishes) else { return None };
    let role = if limit == Limit::Most { "most" } else { "least" };
    let amount = rule.amount(rule.loosened(limit, by)?[1]).replace(',', "");
    Some(vec![changed_row("rules", Some(row - 1), [(role.to_owned(), amount)])])
}
