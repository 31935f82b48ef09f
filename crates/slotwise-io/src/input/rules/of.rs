//! The column that a measure looks at, with the value of each row, resource or slot in it.

use super::groups::Grouper;
use super::keys::Key;
use super::listings::Listing;
use super::measures::{Known, Looks};
use crate::error::Complaint;
use crate::input::Input;
use crate::input::names::{Numbering, fold};
use slotwise::Group;
use std::sync::Arc;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Subject {
    Key(Key),
    /// The header under which the group's person stands.
    Role,
}

/// `None` if the rule looks at nothing.
pub(super) fn subject(cell: &str, known: Known, grouper: &mut Grouper) -> Result<Option<Subject>, Complaint> {
    match (cell, known.looks) {
        ("", Looks::Must) => {
            Err(Complaint::new("has no column to look at", "name one under of, such as Subject or Building"))
        }
        ("", _) => Ok(None),
        (_, Looks::Never) => Err(Complaint::new(
            format!("has no meaning for the measure {}", known.name),
            "leave it empty; of goes with different, changes, in a row, apart, days apart and out of order",
        )),
        _ => match grouper.headers.key(cell) {
            Some(Key::Member) => Err(Complaint::new(
                "names what a row takes from pools",
                "a rule cannot look at that; to keep one person for a course, name them under who",
            )),
            Some(key) => Ok(Some(Subject::Key(key))),
            None if fold(cell) == "role" => Ok(Some(Subject::Role)),
            None => Err(grouper.headers.unknown(cell, cell, &["resource", "role"])),
        },
    }
}

/// One value for each thing of a listing, however many it lists; and the name of each value.
pub(super) fn values(listing: &Listing) -> (Vec<Option<usize>>, Vec<String>) {
    let mut values = Numbering::default();
    let value = |own: &Vec<usize>| {
        let names: Vec<&str> = own.iter().map(|&value| listing.values.names[value].as_str()).collect();
        (!names.is_empty()).then(|| values.add(&names.join(" + ")))
    };
    (listing.of.iter().map(value).collect(), values.names)
}

/// Groups on several resources share their list of rows, and then that of values too.
pub(super) fn give_values(groups: &mut [Group], value: impl Fn(&Group, usize) -> Option<usize>) {
    for alike in groups.chunk_by_mut(|a, b| Arc::ptr_eq(&a.rows, &b.rows) && a.people == b.people) {
        let values: Arc<[Option<usize>]> = alike[0].rows.iter().map(|&item| value(&alike[0], item)).collect();
        alike.iter_mut().for_each(|group| group.values = values.clone());
    }
}

/// Gives each row of each group the role of the group's person in it. Returns the names of the roles.
pub(super) fn give_roles(input: &Input, groups: &mut [Group], grouper: &mut Grouper) -> Vec<String> {
    let listings: Vec<_> = input.table.columns.who().map(|column| grouper.listings.get(Key::Column(column))).collect();
    let values_of = |name: &String| listings.iter().map(|listing| listing.values.get(name)).collect();
    let values_of_people: Vec<Vec<Option<usize>>> = input.people.names.iter().map(values_of).collect();
    give_values(groups, |group, item| {
        let values = &values_of_people[*group.people.first()?];
        let stands_under =
            |role: &usize| values[*role].is_some_and(|own| listings[*role].of[item].binary_search(&own).is_ok());
        (0..listings.len()).find(stands_under)
    });
    input.table.columns.who().map(|column| input.table.headers[column].clone()).collect()
}
