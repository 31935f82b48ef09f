//! A plan that Slotwise wrote, perhaps edited since, read against today's rows and resources.

use super::columns::{Labelled, Role};
use super::read::cells::Cells;
use super::read::conventions::Surveyed;
use super::scale::TimeKind;
use super::{Input, Problem};
use crate::cells::duration::WEEK;
use crate::cells::guard::unguarded;
use crate::cells::list::items;
use crate::cells::{is_dash, meaning, number};
use crate::error::Fault;
use crate::notes::Notes;
use crate::table::Row;
use crate::{Error, Request};
use rustc_hash::{FxHashMap, FxHashSet};
use slotwise::{Placement, Time};
use std::borrow::Cow;

#[derive(Default)]
pub(crate) struct StoredPlan {
    pub placements: Vec<Placement>,
    /// Ids that are not in the table.
    pub unknown_ids: Vec<String>,
    /// Rows on a resource that is not in the stock, with its name and their start.
    pub unknown_resources: Vec<(usize, String, Time)>,
    /// The same for the members of pools.
    pub unknown_members: Vec<(usize, String, Time)>,
    /// Rows whose end is not their duration after their start, with the length that they have and their own.
    pub wrong_lengths: Vec<(usize, Time, Time)>,
    rows_without_resource: usize,
}

/// The ways in which a name may stand in a plan: as it is, guarded as a formula, or with the 0 that plans of
/// version 1 added to a stored number such as 1.101.
pub(super) fn spellings(name: &str) -> impl Iterator<Item = &str> {
    let without_zero = name.strip_suffix('0').filter(|number| number::reads_both_ways(number));
    [name, unguarded(name)].into_iter().chain(without_zero)
}

/// The item of each id. An id has none if all its rows are passed over.
pub(super) fn items_by_id(input: &Input) -> FxHashMap<Cow<'_, str>, Option<usize>> {
    let mut items = FxHashMap::<_, Option<usize>>::default();
    for index in 0..input.table.len() {
        let item = items.entry(input.table.id(index)).or_default();
        *item = item.or(input.item_of(index));
    }
    items
}

/// A start that names a weekday, within the item's own week. That may have been laid out to begin on another day than
/// Monday.
pub(super) fn in_own_week(input: &Input, item: usize, start: Time) -> Time {
    let (in_next_week, reach) = (start.saturating_add(WEEK * input.scale.per_second()), input.reach(item));
    let is_next_week = input.scale.kind == TimeKind::Weekly && start < reach.start && in_next_week <= reach.end;
    if is_next_week { in_next_week } else { start }
}

pub(super) fn read(file: &Surveyed, input: &Input, request: &Request, notes: &mut Notes) -> Result<StoredPlan, Error> {
    // Only a check asks for the times of fixed rows; in a previous plan they play no part.
    let is_checked = request.check.is_some();
    let (cells, table) = (Cells::new(&file.table, file.habits, &input.scale), &input.table);
    let is_fit = matches!(input.problem, Problem::Fit(_));
    if is_fit && file.table.columns.get(Role::Start).is_none() && file.table.len() > 0 {
        return Err(Error::new(&file.table.name, "there is no start column", "give a plan that slotwise fit wrote"));
    }
    let items = items_by_id(input);
    let mut twins = None;
    if table.columns.get(Role::Id).is_none() && table.len() > 0 && !is_checked && !request.has_same_rows {
        twins = twin_rows(table, &file.table);
        let (name, cure) = (&table.name, "add an id column");
        match twins {
            Some(_) => notes.note(format!("{name} has no id column, so rows are found in the previous plan by their cells")),
            None => notes.warn(format!("{name} has no id column, so rows are found in the previous plan by row number; if rows came or went, {cure}")),
        }
    }
    let (mut plan, mut error) = (StoredPlan::default(), Error::default());
    let (mut seen, mut listed) = (FxHashSet::default(), FxHashSet::default());
    for row in file.table.kept_rows().filter(|&row| !cells.text(row, Role::Resource).is_empty()) {
        let id = file.table.id(row.index());
        // A list of enrolments shows a job's place on each of its rows.
        let place = [Role::Resource, Role::Start].map(|role| cells.text(row, role));
        if table.has_enrolments() && !seen.insert((id.clone(), place)) {
            continue;
        }
        let found = match &twins {
            Some(twins) => twins[row.index()].map(|twin| input.item_of(twin)),
            None => spellings(&id).find_map(|id| items.get(id).copied()),
        };
        match found {
            Some(Some(item)) => {
                // Each line of a row with a quantity lists all its members.
                let also = cells.text(row, Role::Also);
                let is_first_line = !also.is_empty() && listed.insert((item, also));
                plan.add(item, &cells, row, input, is_fit || is_checked, is_first_line)
                    .unwrap_or_else(|fault| error.push(*fault))
            }
            Some(None) => {}
            None => plan.unknown_ids.push(id.into_owned()),
        }
    }
    plan.tell_members_apart(input);
    error.or(plan)
}

impl StoredPlan {
    fn add(
        &mut self,
        item: usize,
        cells: &Cells,
        row: Row,
        input: &Input,
        reads_times: bool,
        is_first_line: bool,
    ) -> Result<(), Box<Fault>> {
        let name = cells.text(row, Role::Resource);
        let named = spellings(name).find_map(|name| input.catalogue.by_name.get(name));
        let mut resource = named.filter(|resources| resources.len() == 1).map(|resources| resources.start);
        // There is one for each row that needs none, so each can have its own.
        if resource.is_none() && is_dash(unguarded(name)) && !input.nowhere.is_empty() {
            resource = Some(input.nowhere.start + self.rows_without_resource % input.nowhere.len());
            self.rows_without_resource += 1;
        }
        let mut start = input.reach(item).start;
        if reads_times && (matches!(input.problem, Problem::Fit(_)) || !cells.text(row, Role::Start).is_empty()) {
            let reading = cells.start(row)?;
            let length = cells.end(row, reading, false)?.map(|end| end.saturating_sub(reading.ticks));
            start = in_own_week(input, item, reading.ticks);
            let own = input.end(&Placement::new(item, resource.unwrap_or(0), start)).saturating_sub(start);
            self.wrong_lengths.extend(length.filter(|&length| length != own).map(|length| (item, length, own)));
        }
        match resource {
            Some(resource) => self.placements.push(Placement::new(item, resource, start)),
            None => self.unknown_resources.push((item, name.to_owned(), start)),
        }
        let also = cells.text(row, Role::Also);
        let member = |name: &str| {
            let named = spellings(name).find_map(|name| input.catalogue.by_name.get(name));
            named.filter(|own| own.len() == 1 && input.pool_of(own.start).is_some()).map(|own| own.start)
        };
        let names: Vec<&str> = if member(also).is_some() { vec![also] } else { items(unguarded(also)).collect() };
        for name in names.into_iter().filter(|_| is_first_line) {
            match member(name) {
                Some(member) => self.placements.push(Placement::new(item, member, start)),
                None => self.unknown_members.push((item, name.to_owned(), start)),
            }
        }
        Ok(())
    }

    /// A member may also have a line of its own. If it is gone, that line is one more than its row has resources.
    fn tell_members_apart(&mut self, input: &Input) {
        let mut units = FxHashMap::<usize, usize>::default();
        for placed in self
            .placements
            .iter()
            .filter(|placed| !input.also(placed.row).is_empty() && input.pool_of(placed.resource).is_none())
        {
            *units.entry(placed.row).or_default() += 1;
        }
        let is_surplus = |&mut (item, ..): &mut (usize, String, Time)| {
            units.get(&item).is_some_and(|&units| units >= input.quantity(item))
        };
        self.unknown_members.extend(self.unknown_resources.extract_if(.., is_surplus));
    }
}

/// For each row of a plan that carries the table's columns, the table's row that it stands for: the one with the same
/// cells, else one with the same name, else the one at its place if both are unmatched and have no name.
fn twin_rows(table: &Labelled, plan: &Labelled) -> Option<Vec<Option<usize>>> {
    let carried = |header: &String| {
        [format!("input {header}"), header.clone()]
            .iter()
            .find_map(|name| plan.headers.iter().position(|own| own == name))
    };
    let own_headers = &table.headers[..table.headers.len() - table.columns.known.derived.len()];
    let columns: Vec<usize> = own_headers.iter().map(carried).collect::<Option<_>>()?;
    let every_column: Vec<usize> = (0..columns.len()).collect();
    let name_column: Vec<usize> =
        table.columns.get(Role::Name).filter(|&own| own < columns.len()).into_iter().collect();
    let (mut twins, mut is_taken) = (vec![None; plan.len()], FxHashSet::default());
    for compared in [every_column, name_column.clone()].into_iter().filter(|compared| !compared.is_empty()) {
        let mut untaken = FxHashMap::<Vec<String>, Vec<usize>>::default();
        for row in (0..table.len()).rev().filter(|row| !is_taken.contains(row)).map(|row| table.row(row)) {
            untaken
                .entry(compared.iter().map(|&column| meaning::plain(row.cell(column), None)).collect())
                .or_default()
                .push(row.index());
        }
        for row in plan.rows() {
            let cells: Vec<String> =
                compared.iter().map(|&column| meaning::plain(row.cell(columns[column]), None)).collect();
            let is_repeat = row.index() > 0 && plan.id(row.index()) == plan.id(row.index() - 1);
            if twins[row.index()].is_none() && !is_repeat && cells.iter().any(|cell| !cell.is_empty()) {
                twins[row.index()] = untaken.get_mut(&cells).and_then(Vec::pop);
                is_taken.extend(twins[row.index()]);
            }
        }
    }
    // A row with a quantity stands in the plan once for each resource.
    for row in (1..plan.len()).filter(|&row| plan.id(row) == plan.id(row - 1)) {
        twins[row] = twins[row - 1];
    }
    for (row, twin) in twins.iter_mut().enumerate().take(table.len()).filter(|_| name_column.is_empty()) {
        *twin = twin.or((!is_taken.contains(&row)).then_some(row));
    }
    Some(twins)
}
