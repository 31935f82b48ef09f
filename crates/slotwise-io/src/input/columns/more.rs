//! Makes one table of the main table and that of `--more`.

use super::added::{check_flaws, check_unit};
use super::{Labelled, Role};
use crate::Error;
use crate::error::Complaint;
use crate::table::Joined;
use rustc_hash::FxHashSet;

/// If one id clashes, most do, and all have the same cure.
const MOST_CLASHES_TOLD: usize = 3;

/// Columns are paired by their headers, else by what they are read as. The others become further columns.
pub(crate) fn combine(main: Labelled, more: &Labelled, choices: &[(String, String)]) -> Result<Labelled, Error> {
    check_flaws(more)?;
    check_ids(&main, more)?;
    let mut sources: Vec<Option<usize>> =
        main.headers.iter().map(|header| more.columns.find(header, &more.headers)).collect();
    let mut new_headers = Vec::new();
    for (column, header) in more.headers.iter().enumerate() {
        if sources.contains(&Some(column)) {
            continue;
        }
        let roles = more.columns.roles_of(column);
        let is_twin = |&own: &usize| sources[own].is_none() && !roles.is_empty() && main.columns.roles_of(own) == roles;
        match (0..main.headers.len()).find(is_twin) {
            Some(own) => {
                check_unit(&main, own, more, header)?;
                sources[own] = Some(column);
            }
            None => {
                new_headers.push(header.clone());
                sources.push(Some(column));
            }
        }
    }

    let (known, mut table) = (main.columns.known.clone(), main.table);
    table.headers.extend(new_headers);
    table.append(more, &sources, Joined::More)?;
    let mut combined = Labelled::by_header(table, main.columns.kind, choices, known);
    combined.columns.applied_choices.extend(&more.columns.applied_choices);
    Ok(combined)
}

/// Two files that count from 1 would otherwise make windows of one job out of two jobs.
fn check_ids(main: &Labelled, more: &Labelled) -> Result<(), Error> {
    let Some(column) = more.columns.get(Role::Id) else { return Ok(()) };
    let taken: FxHashSet<&str> = main.rows().map(|row| main.text(row, Role::Id)).filter(|id| !id.is_empty()).collect();
    let mut error = Error::default();
    for row in more.rows().filter(|row| taken.contains(row.cell(column))) {
        let cure = "keep the row in one file only; if each file counts by itself, leave the ids out with --column id=";
        error.append(more.fault(row, column, Complaint::new(format!("is an id in {} too", main.name), cure)).into());
        if error.faults().len() == MOST_CLASHES_TOLD {
            break;
        }
    }
    error.or(())
}
