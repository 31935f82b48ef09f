//! Puts the rows of `--add` below those of the main table, so that both are read alike.

use super::{Heading, Labelled};
use crate::Error;
use crate::error::Complaint;
use crate::table::{Form, Joined, Table};
use crate::text::{list, quoted};

/// A column of the added rows has a header of the main table, or the own name of one of its columns.
pub(crate) fn append(main: &mut Labelled, added: &Table) -> Result<(), Error> {
    let mut sources = vec![None; main.headers.len()];
    let is_filled = |&(column, _): &(usize, &String)| added.rows().any(|row| !row.cell(column).is_empty());
    for (column, header) in added.headers.iter().enumerate().filter(is_filled) {
        let name = Heading::new(header).name;
        let by_role = || (0..main.headers.len()).find(|&own| main.columns.roles_of(own).contains(&name.as_str()));
        let refuse = |message: String, cure: String| Complaint::new(message, cure).at(&added.header_place, header);
        match main.columns.find(header, &main.headers).or_else(by_role) {
            Some(own) if sources[own].is_some() => {
                let message = format!("is a second column for {}", main.column_name(own));
                return Err(refuse(message, "remove one of the two".to_owned()).into());
            }
            Some(own) => {
                check_unit(main, own, added, header)?;
                sources[own] = Some(column);
            }
            // Every calendar has columns that nobody asked for.
            None if added.form == Form::Calendar
                && ["name", "location", "categories", "description"].contains(&&*name) => {}
            None => {
                let headers: Vec<String> = main.headers.iter().map(|header| quoted(header)).collect();
                let cure = format!("add it there, or use only {}", list(&headers, 12));
                return Err(refuse(format!("is no column of {}", main.name), cure).into());
            }
        }
    }
    check_flaws(added)?;
    main.table.append(added, &sources, Joined::Added)
}

/// Under another unit, the same number would mean another length.
pub(super) fn check_unit(main: &Labelled, column: usize, other: &Table, header: &str) -> Result<(), Error> {
    if Heading::new(header).unit.is_none_or(|unit| Some(unit) == main.columns.headings[column].unit) {
        return Ok(());
    }
    let message = format!("has another unit than {}", main.column_name(column));
    Err(Complaint::new(message, format!("write it as {} does", main.name)).at(&other.header_place, header).into())
}

pub(super) fn check_flaws(other: &Table) -> Result<(), Error> {
    match other.flaws.first() {
        Some(flaw) => Err(other.fault_on(flaw.line, flaw.column, "", flaw.complaint.clone()).into()),
        None => Ok(()),
    }
}
