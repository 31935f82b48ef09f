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
use slotwise::{Time, Wishes};

/// The wishes of each item, or none if the table states none. `items` gives the item of each row that counts, if rows
/// share items. In a timetable that comes round after a `week`, the targets lie in the first.
pub(crate) fn read(
    cells: &Cells,
    catalogue: &Catalogue,
    items: Option<&[u32]>,
    week: Option<Time>,
) -> Result<Vec<Wishes>, Error> {
    let table = cells.table;
    if [Role::Target, Role::Group, Role::Preferred].iter().all(|&role| table.columns.get(role).is_none()) {
        return Ok(Vec::new());
    }
    let (mut wishes, mut groups, mut error, mut listed) = (Vec::new(), FxHashMap::default(), Error::default(), 0);
    for (index, row) in table.kept_rows().enumerate() {
        let item = items.map_or(index, |items| items[index] as usize);
        wishes.resize(wishes.len().max(item + 1), Wishes::default());
        let next = groups.len();
        let group = Some(cells.text(row, Role::Group)).filter(|name| !name.is_empty() && !is_placeholder(name));
        let group = group.map(|name| *groups.entry(fold(name)).or_insert(next));
        add(cells, catalogue, row, week, group, &mut wishes[item]).unwrap_or_else(|fault| error.push(*fault));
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
    row: Row,
    week: Option<Time>,
    group: Option<usize>,
    wishes: &mut Wishes,
) -> Result<(), Box<Fault>> {
    let target = cells.target(row)?.map(|target| week.map_or(target, |week| target.rem_euclid(week)));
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
