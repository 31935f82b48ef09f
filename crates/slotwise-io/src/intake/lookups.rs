//! A sheet that says more about one column of the rows, such as the panel for each post or the periods of each subject.
//! Its columns become the rows' own.

use super::choosing::{self, Choice};
use super::sheet::Sheet;
use crate::Request;
use crate::input::columns::{Role, Shape};
use crate::input::names::fold;
use crate::notes::Notes;
use crate::trades::Use;
use rustc_hash::FxHashMap;

/// The column of the rows that the other sheet's first column lists.
fn key_column(rows: &Sheet, other: &Sheet) -> Option<usize> {
    let key = other
        .looks
        .first()
        .filter(|key| key.is_all_different && key.shape == Some(Shape::Text) && other.looks.len() > 1)?;
    let is_key = |own: &super::looks::Look| {
        own.is_shared && !own.is_all_different && own.keys.iter().any(|word| key.keys.contains(word))
    };
    rows.looks.iter().position(is_key).filter(|_| other.time_columns.is_empty())
}

/// The rows' sheet, the other one, and the column that joins them.
fn find(sheets: &[Sheet], choice: &Choice) -> Option<[usize; 3]> {
    let readings = || choice.readings.iter().enumerate();
    let (rows, reading) = readings().find_map(|(index, own)| {
        Some((index, own.as_ref().filter(|own| own.spec.used_as == Use::Rows && own.fit.matrix.is_none())?))
    })?;
    readings().filter(|own| own.0 != rows && sheets[own.0].given_use.is_none()).find_map(|(other, own)| {
        let column = key_column(&sheets[rows], &sheets[other])?;
        // People and resources have tables of their own.
        let has_own_table = reading
            .fit
            .matches
            .iter()
            .any(|own| own.column == column && own.role.is_some_and(|role| role != Role::Name));
        let is_used = own.as_ref().is_some_and(|own| {
            own.fit.matches.iter().any(|own| own.column == 0 && own.role.is_some()) && own.spec.used_as != Use::Rows
        });
        (!has_own_table && !is_used).then_some([rows, other, column])
    })
}

pub(super) fn join(sheets: &mut Vec<Sheet>, mut choice: Choice, request: &Request, notes: &mut Notes) -> Choice {
    while let Some([rows, other, column]) = find(sheets, &choice) {
        let (own, lookup) = (&sheets[rows], &sheets[other].table);
        let by_key: FxHashMap<String, usize> = lookup.rows().map(|row| (fold(row.cell(0)), row.index())).collect();
        let mut table = own.table.clone();
        for added in (1..lookup.headers.len()).filter(|&added| !own.table.headers.contains(&lookup.headers[added])) {
            let cell = |key: &str| by_key.get(&fold(key)).map_or("", |&row| lookup.row(row).cell(added)).to_owned();
            table.add_column(
                &lookup.headers[added],
                &own.table.rows().map(|row| cell(row.cell(column))).collect::<Vec<_>>(),
            );
        }
        let told = format!(
            "the columns of {} are added to each {} by its {}",
            sheets[other].short_name(),
            choice.trade.row,
            own.table.column_name(column)
        );
        let looks = super::looks::of(&table);
        let mut joined = sheets.clone();
        (joined[rows].table, joined[rows].looks) = (table, looks);
        joined.remove(other);
        super::sheet::mark_shared_names(&mut joined);
        let Some(anew) = choosing::choose(&joined, Some(choice.trade), request) else { break };
        notes.note(told);
        (*sheets, choice) = (joined, Choice { rivals: choice.rivals, ..anew });
    }
    choice
}
