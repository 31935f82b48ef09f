//! The target, the group and the preferred resources of each row.

use super::catalogue::Catalogue;
use super::cells::Cells;
use crate::Error;
use crate::cells::is_placeholder;
use crate::error::{Complaint, Fault};
use crate::input::columns::Role;
use crate::input::names::fold;
use crate::limits;
use crate::table::Row;
use rustc_hash::FxHashMap;
use slotwise::assign::Booking;
use slotwise::{Time, Wishes};

/// The wishes of each item, or none if the table states none. `bookings` are the rows that count, and `items` gives the
/// item of each, if rows share items.
pub(crate) fn read(
    cells: &Cells,
    catalogue: &Catalogue,
    bookings: &[Booking],
    items: Option<&[u32]>,
) -> Result<Vec<Wishes>, Error> {
    let table = cells.table;
    if [Role::Target, Role::Group, Role::Preferred].iter().all(|&role| table.columns.get(role).is_none()) {
        return Ok(Vec::new());
    }
    let (mut wishes, mut groups, mut error, mut listed) = (Vec::new(), FxHashMap::default(), Error::default(), 0);
    for (index, (row, booking)) in table.kept_rows().zip(bookings).enumerate() {
        let item = items.map_or(index, |items| items[index] as usize);
        wishes.resize(wishes.len().max(item + 1), Wishes::default());
        let next = groups.len();
        let group = Some(cells.text(row, Role::Group)).filter(|name| !name.is_empty() && !is_placeholder(name));
        let group = group.map(|name| *groups.entry(fold(name)).or_insert(next));
        add(cells, catalogue, (row, booking.start), group, &mut wishes[item])
            .unwrap_or_else(|fault| error.push(*fault));
        listed += wishes[item].preferred.len();
        if listed > limits::LISTED_RESOURCES {
            let complaint = Complaint::new("brings the resources that rows prefer beyond 50,000,000", "list fewer");
            return Err((*cells.fault(row, Role::Preferred, complaint)).into());
        }
    }
    error.or(wishes)
}

/// Rows of one job may each state a wish or leave it out, but they must agree.
fn add(
    cells: &Cells,
    catalogue: &Catalogue,
    (row, start): (Row, Time),
    group: Option<usize>,
    wishes: &mut Wishes,
) -> Result<(), Box<Fault>> {
    // A weekly timetable may have moved the row into the next week, and its target goes with it.
    let moved = start - cells.start(row)?.ticks;
    let target = cells.target(row)?.map(|target| target + moved);
    let preferred = cells.read(row, Role::Preferred, |cell| catalogue.listed(cell, "preferred"))?;
    let differences = [
        (Role::Target, target.zip(wishes.target).is_some_and(|(own, known)| own != known)),
        (Role::Group, group.zip(wishes.group).is_some_and(|(own, known)| own != known)),
        (
            Role::Preferred,
            preferred.as_ref().is_some_and(|own| !wishes.preferred.is_empty() && *own != wishes.preferred),
        ),
    ];
    if let Some((role, _)) = differences.into_iter().find(|difference| difference.1) {
        return Err(cells.fault(row, role, super::jobs::disagreement()));
    }
    (wishes.target, wishes.group) = (target.or(wishes.target), group.or(wishes.group));
    wishes.preferred = preferred.unwrap_or(std::mem::take(&mut wishes.preferred));
    Ok(())
}
