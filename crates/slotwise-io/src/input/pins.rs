//! `--pins`: rows that must be placed, perhaps on given resources and at a given start.
//!
//! A pin narrows what its row allows. The one thing that it overrules is the row's own pin, a `resource` cell that names
//! a single resource.

use super::columns::Role;
use super::plan::{in_own_week, items_by_id, spellings};
use super::read::cells::Cells;
use super::read::conventions::Surveyed;
use super::read::cycle;
use super::{Input, Problem};
use crate::Error;
use crate::cells::guard::unguarded;
use crate::error::{Complaint, Fault};
use crate::notes::Notes;
use crate::table::Row;
use crate::text::{count, list, quoted};
use rustc_hash::FxHashMap;
use slotwise::{Links, Needs, Span, Time};
use std::collections::BTreeMap;

#[derive(Default)]
pub(crate) struct Pin {
    /// Empty if any will do.
    pub resources: Vec<usize>,
    /// The members of pools that it must take.
    pub members: Vec<usize>,
    pub start: Option<Time>,
    /// Whether `--now` holds the row, and no pin of the user's.
    pub has_begun: bool,
    /// Whether it has begun on these very resources. It then stays, whatever it has since come to need.
    pub is_there_already: bool,
    /// Whether they do not suit it for all that.
    pub is_misfit: bool,
    /// What the row allowed before it was pinned.
    pub own_windows: Vec<(Span, Option<Needs>)>,
}

/// By item.
pub(crate) type Pins = BTreeMap<usize, Pin>;

pub(super) fn apply(mut pins: Pins, input: &mut Input, notes: &mut Notes) {
    let (mut moved, mut known_needs) = (Vec::new(), FxHashMap::default());
    for (&item, pin) in &mut pins {
        pin.own_windows = input.windows(item).into_iter().map(|(span, needs)| (span, needs.cloned())).collect();
        let own_pin = pin.only_own_resource().filter(|own| !pin.resources.is_empty() && !pin.resources.contains(own));
        moved.extend(own_pin.map(|_| input.label(item).into_owned()));
        let mut needs = pin.needs(own_pin.is_some());
        if let Some(stock) = input.stock().filter(|_| pin.is_there_already) {
            pin.is_misfit = !needs.iter().any(|own| pin.resources.iter().all(|&resource| stock.suits(own, resource)));
            // In a shared resource, the size is also what the row takes from the others.
            let is_shared = pin.resources.iter().any(|&own| input.shared_size(own).is_some());
            for own in needs.iter_mut().filter(|_| pin.is_misfit && !input.is_divisible(item)) {
                (own.grade, own.size, own.features) = (None, own.size.filter(|_| is_shared), Vec::new());
            }
            pin.is_misfit &= !input.is_divisible(item);
        }
        input.problem.set_needs(item, needs, &mut known_needs);
        if let Problem::Fit(problem) = &mut input.problem {
            problem.jobs[item].pinned_start = pin.start;
        }
        pin_members(input, item, &pin.members);
        input.set_required(item, true);
    }
    if !moved.is_empty() {
        let (rows, main) = (count(moved.len(), "row"), &input.table.name);
        notes.note(format!("--pins takes {rows} off the resource given in {main}: {}", list(&moved, 5)));
    }
    let misfits: Vec<String> =
        pins.iter().filter(|own| own.1.is_misfit).map(|own| input.label(*own.0).into()).collect();
    // The page says so beside each, with a button.
    if !misfits.is_empty() && !input.is_for_page {
        let names = list(&misfits, 5);
        notes.warn(format!(
            "what has begun stays, though its place no longer suits it: {names}; --release lets it move"
        ));
    }
    input.pins = pins;
}

/// They take the place of those that the row's own cell names, if there is no room for both.
fn pin_members(input: &mut Input, item: usize, members: &[usize]) {
    let (links, stock) = match &mut input.problem {
        Problem::Assign(problem) => (&mut problem.links, &problem.stock),
        Problem::Fit(problem) => (&mut problem.links, &problem.stock),
        Problem::Split(_) => return,
    };
    let Some(Links { also, .. }) = links.get_mut(item) else { return };
    for (serving, extra) in stock.serving(also, members).into_iter().zip(also) {
        let own = extra.pinned.iter().copied().filter(|own| !members.contains(own));
        extra.pinned = serving.into_iter().chain(own).take(extra.count).collect();
    }
}

pub(super) fn read(file: &Surveyed, input: &Input, notes: &mut Notes) -> Result<Pins, Error> {
    let (cells, items) = (Cells::new(&file.table, file.habits, &input.scale), items_by_id(input));
    let (mut pins, mut error) = (Pins::new(), Error::default());
    for row in file.table.kept_rows() {
        let refuse = |message: String, cure: &str| Err(cells.fault(row, Role::Id, Complaint::new(message, cure)));
        let added = match spellings(cells.text(row, Role::Id)).find_map(|id| items.get(id)) {
            Some(&Some(item)) => pins.entry(item).or_default().add(&cells, row, input, item),
            Some(None) => refuse("is a row that is passed over".to_owned(), "remove the pin, or let the row count"),
            None => refuse(format!("is not an id in {}", input.table.name), "correct it, or remove the pin"),
        };
        added.unwrap_or_else(|fault| error.push(*fault));
    }
    let is_read = |column: &usize| {
        matches!(file.table.columns.roles_of(*column)[..], ["id" | "resource" | "also" | "start" | "date" | "week"])
    };
    let is_filled = |column: &usize| file.table.rows().any(|row| !row.cell(*column).is_empty());
    let unused = (0..file.table.headers.len()).filter(|column| !is_read(column)).filter(is_filled);
    let unused: Vec<String> = unused.map(|column| file.table.column_name(column)).collect();
    // A trade may have made the pins from the rows themselves.
    if !unused.is_empty() && file.table.name != input.table.name {
        notes.note(format!(
            "{}: a pin is an id, a resource and a start; not used: {}",
            file.table.name,
            list(&unused, 8)
        ));
    }
    error.or(pins)
}

impl Pin {
    /// A row with a quantity has a line for each of its resources, as in a plan.
    fn add(&mut self, cells: &Cells, row: Row, input: &Input, item: usize) -> Result<(), Box<Fault>> {
        let listed = |cell: &str| {
            let name = if input.catalogue.by_name.get(cell).is_some() { cell } else { unguarded(cell) };
            input.catalogue.listed(name, "pins.resource")
        };
        for role in [Role::Resource, Role::Also] {
            for resource in cells.read(row, role, listed)?.unwrap_or_default() {
                let Some(pool) = input.pool_of(resource) else {
                    if role == Role::Also {
                        return Err(cells.fault(
                            row,
                            role,
                            Complaint::new("names a resource that is in no pool", "write that under resource"),
                        ));
                    }
                    self.resources.push(resource);
                    continue;
                };
                self.members.extend((!self.members.contains(&resource)).then_some(resource));
                let serving = input.stock().map(|stock| stock.serving(input.also(item), &self.members));
                if serving.into_iter().flatten().flatten().count() < self.members.len() {
                    let message =
                        format!("pins more of the pool {} than the row takes", quoted(&input.catalogue.pools[pool]));
                    return Err(cells.fault(
                        row,
                        role,
                        Complaint::new(message, "remove the pin, or change the row's also"),
                    ));
                }
            }
        }
        self.resources.sort_unstable();
        self.resources.dedup();
        if !cells.is_stated(row, Role::Start) {
            return Ok(());
        }
        let start = cells.start(row)?.ticks;
        let start = match cycle::shifts(cells, row)?.first() {
            Some(week) => week + start % input.scale.week_length(),
            None => in_own_week(input, item, start),
        };
        let refuse = |message, cure| Err(cells.fault(row, Role::Start, Complaint::new(message, cure)));
        match input.problem {
            Problem::Fit(_) if self.start.replace(start).is_some_and(|earlier| earlier != start) => {
                refuse("differs from an earlier pin of this row", "remove one of the two")
            }
            Problem::Assign(_) if start != input.reach(item).start => refuse(
                "is not the start of this booking",
                "change its time in its own table, and leave this cell empty",
            ),
            _ => Ok(()),
        }
    }

    /// The resource, if every window of the row names it and no other.
    fn only_own_resource(&self) -> Option<usize> {
        let mut lists = self.own_windows.iter().map(|(_, needs)| needs.as_ref()?.allowed.as_deref());
        let first = lists.next()??;
        (first.len() == 1 && lists.all(|list| list == Some(first))).then(|| first[0])
    }

    /// What the row asks in each of its windows, which may allow nothing.
    fn needs(&self, overrules_own_list: bool) -> Vec<Needs> {
        let narrowed = |(_, needs): &(Span, Option<Needs>)| {
            let mut needs = needs.clone().unwrap_or_default();
            if !self.resources.is_empty() {
                let own = needs.allowed.take().filter(|_| !overrules_own_list);
                let is_allowed = |resource: &usize| own.as_ref().is_none_or(|own| own.contains(resource));
                needs.allowed = Some(self.resources.iter().copied().filter(is_allowed).collect());
            }
            needs
        };
        self.own_windows.iter().map(narrowed).collect()
    }
}
