//! An absurd reading is no result: if most rows fit nowhere even alone, some column is likely misread.

use crate::input::Input;
use crate::input::columns::{Kind, Role};
use crate::text::number;
use crate::wording::reasons;
use slotwise::{Cause, Outcome, Reason, Unmet};

/// What is at fault if a row has this reason; or `None` if others are in its way.
fn at_fault(input: &Input, reason: &Reason) -> Option<String> {
    let of_rows = |roles: &[Role]| {
        let column = roles.iter().find_map(|&role| input.table.columns.get(role))?;
        Some(format!("{}, column {}", input.table.name, input.table.column_name(column)))
    };
    let of_times = || {
        let mut tables = [Kind::Openings, Kind::Closures, Kind::Slots, Kind::Resources]
            .into_iter()
            .filter_map(|kind| input.other_table(kind));
        tables.next().map(|table| format!("the times in {}", table.name))
    };
    let column = match reason {
        Reason::NoResource(Unmet::Grade) => of_rows(&[Role::Grade]),
        Reason::NoResource(Unmet::Size) | Reason::TooFewSeats => of_rows(&[Role::Size]),
        Reason::NoResource(Unmet::Feature(_)) => of_rows(&[Role::Needs]),
        Reason::NoResource(_) => of_rows(&[Role::Resource, Role::Size]),
        Reason::TooFew { .. } => of_rows(&[Role::Quantity]),
        Reason::PoolTooSmall { .. } => of_rows(&[Role::Also]),
        Reason::WindowTooShort { .. } | Reason::OffStep => of_rows(&[Role::Duration, Role::Slots, Role::End]),
        Reason::Closed | Reason::Busy { .. } => of_times(),
        _ => return None,
    };
    Some(column.unwrap_or_else(|| input.table.name.clone()))
}

pub(crate) fn warn_if_absurd(input: &mut Input, outcome: &Outcome) {
    let left_out = outcome.left_out.iter().filter(|left| left.proved).map(|left| (left.row, &left.reason));
    let in_conflicts = outcome.conflicts.iter().filter_map(|conflict| match &conflict.cause {
        Cause::Unplaceable(reason) => Some((*conflict.rows.first()?, reason)),
        _ => None,
    });
    let (mut misfits, mut first) = (0, None);
    for (row, reason) in left_out
        .chain(in_conflicts)
        .take_while(|_| 2 * (outcome.left_out.len() + outcome.conflicts.len()) > input.len())
    {
        let Some(place) = at_fault(input, reason) else { continue };
        misfits += 1;
        first = first.or(Some((place, row, reason)));
    }
    // One row says nothing about a column.
    let Some((place, row, reason)) = first.filter(|_| misfits > 1 && 2 * misfits > input.len()) else { return };
    let (all, name, why) = (input.items(input.len()), input.name(row), reasons::reason(input, row, reason));
    let warning = format!(
        "{place}: {} of {all} fit nowhere even alone, so check that it is read as you mean; for {name}, {why}",
        number(misfits)
    );
    let first_without_cure = input.notes.warnings.iter().take_while(|own| own.contains(" --column ")).count();
    input.notes.warnings.insert(first_without_cure, warning);
}
