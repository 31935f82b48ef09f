//! The people of a problem, and the table that says which are part of which.

use super::cells::Cells;
use super::circles::{self, Sources};
use super::links::WhoColumns;
use crate::error::{Complaint, Fault};
use crate::input::columns::{Labelled, Role};
use crate::input::names::Numbering;
use crate::notes::Notes;
use crate::table::Row;
use crate::text::{is_slip, list, quoted};
use crate::{Error, limits};
use rustc_hash::{FxHashMap, FxHashSet};
use slotwise::{Person, Stock};
use std::collections::BTreeSet;

/// All but the names are empty without a table of people.
#[derive(Default)]
pub(crate) struct People {
    numbering: Numbering,
    /// For each, the indices of their rows in that table.
    rows: Vec<Vec<usize>>,
    sizes: FxHashMap<usize, i64>,
    parts: Vec<Vec<usize>>,
    /// For each, the groups that they are part of at every depth, the nearest first.
    wholes: Vec<Vec<usize>>,
    /// For each group, those of its parts at every depth that have none.
    smallest_parts: Vec<Vec<usize>>,
}

impl std::ops::Deref for People {
    type Target = Numbering;

    fn deref(&self) -> &Numbering {
        &self.numbering
    }
}

fn entry(lists: &[Vec<usize>], person: usize) -> impl Iterator<Item = usize> + Clone {
    lists.get(person).into_iter().flatten().copied()
}

impl People {
    /// Returns their number, whether they are new or not.
    pub fn add(&mut self, name: &str) -> usize {
        self.numbering.add(name)
    }

    pub fn has_parts(&self, person: usize) -> bool {
        entry(&self.parts, person).next().is_some()
    }

    /// Whoever has no parts is their own smallest.
    pub fn smallest_parts(&self, person: usize) -> impl Iterator<Item = usize> {
        entry(&self.smallest_parts, person).chain((!self.has_parts(person)).then_some(person))
    }

    /// The person, and then the groups that they are part of.
    pub fn with_wholes(&self, person: usize) -> impl Iterator<Item = usize> {
        [person].into_iter().chain(entry(&self.wholes, person))
    }

    /// All who have a smallest part in common with the person.
    pub fn overlapping(&self, person: usize) -> FxHashSet<usize> {
        self.smallest_parts(person).flat_map(|part| self.with_wholes(part)).collect()
    }

    /// The rows of their `table` that fill a column for the person, or else for the nearest group that they are part of.
    pub fn rows_with<'t>(&self, table: &'t Labelled, column: usize, person: usize) -> Vec<Row<'t>> {
        let filled = |own: usize| {
            let rows = entry(&self.rows, own).map(|row| table.row(row));
            rows.filter(|row| !row.cell(column).is_empty()).collect::<Vec<Row>>()
        };
        self.with_wholes(person).map(filled).find(|rows| !rows.is_empty()).unwrap_or_default()
    }

    /// How many these are together, if any has a size. A group without one is as large as its parts.
    pub fn size_of(&self, people: &[usize]) -> Option<i64> {
        let (mut seen, mut sized) = (FxHashSet::default(), FxHashSet::default());
        let mut waiting = people.to_vec();
        while let Some(person) = waiting.pop() {
            if self.sizes.contains_key(&person) {
                sized.insert(person);
            } else {
                waiting.extend(entry(&self.parts, person).filter(|&part| seen.insert(part)));
            }
        }
        let is_counted = |&&person: &&usize| entry(&self.wholes, person).all(|whole| !sized.contains(&whole));
        sized.iter().filter(is_counted).map(|person| self.sizes[person]).reduce(i64::saturating_add)
    }

    pub fn have_sizes(&self) -> bool {
        !self.sizes.is_empty()
    }

    /// For each person, the columns that name them or a group of theirs. It is empty unless there are several such
    /// columns.
    pub fn columns_of_each(&self, table: &Labelled) -> Vec<Vec<usize>> {
        if table.columns.who().count() < 2 {
            return Vec::new();
        }
        let (who, mut columns) = (WhoColumns::of(table), vec![Vec::new(); self.names.len()]);
        for column in table.columns.who() {
            let named: FxHashSet<usize> =
                table.rows().flat_map(|row| who.names_in(row, column)).filter_map(|name| self.get(name)).collect();
            let is_named = |&person: &usize| self.with_wholes(person).any(|own| named.contains(&own));
            (0..self.names.len()).filter(is_named).for_each(|person| columns[person].push(column));
        }
        columns
    }

    /// Adds the table of people to those that the rows name.
    pub fn read(&mut self, cells: &Cells, notes: &mut Notes) -> Result<(), Error> {
        let (table, in_rows) = (cells.table, self.names.len());
        let [ids, parts] = [Role::Id, Role::Parts].map(|role| WhoColumns::these(table, table.columns.get(role)));
        let columns = [ids, parts, WhoColumns::of(table)];
        let (mut sources, mut error) = (Sources::new(), Error::default());
        for row in table.kept_rows() {
            self.add_row(cells, row, &columns, &mut sources).unwrap_or_else(|fault| error.push(*fault));
            if self.names.len() > limits::PEOPLE || sources.len() > limits::ROWS {
                let message = "brings the people beyond 1,000,000, or their memberships beyond 5,000,000";
                return Err(
                    (*cells.fault(row, Role::Id, Complaint::new(message, "list classes or teams instead"))).into()
                );
            }
        }
        self.parts =
            circles::parts(cells, &sources, &self.names).map_err(|fault| error.push(*fault)).unwrap_or_default();
        error.or(())?;
        let listed = sources.keys().flat_map(|&(whole, part)| [whole, part]);
        let listed: BTreeSet<usize> =
            listed.chain((0..self.rows.len()).filter(|&own| !self.rows[own].is_empty())).collect();
        let doubt = if table.columns.known.is_exact { None } else { self.doubt(&listed, in_rows) };
        notes.warnings.extend(doubt.map(|doubt| format!("{}: {doubt}", table.name)));
        let sizeless: Vec<&String> = self.parts_without_size().into_iter().map(|part| &self.names[part]).collect();
        if !sizeless.is_empty() {
            notes.warn(format!("{}: no size is given for {}, so each takes no room", table.name, list(&sizeless, 5)));
        }
        Ok(())
    }

    /// Those that make their group seem smaller than it is.
    fn parts_without_size(&self) -> BTreeSet<usize> {
        let has_size = |person: &usize| self.sizes.contains_key(person);
        let added_up =
            self.parts.iter().enumerate().filter(|(whole, parts)| !has_size(whole) && parts.iter().any(has_size));
        added_up
            .flat_map(|(_, parts)| parts)
            .copied()
            .filter(|part| !has_size(part) && !self.has_parts(*part))
            .collect()
    }

    fn add_row<'r>(
        &mut self,
        cells: &Cells,
        row: Row<'r>,
        columns: &[WhoColumns; 3],
        sources: &mut Sources<'r>,
    ) -> Result<(), Box<Fault>> {
        let [mut own, parts, wholes] = columns.each_ref().map(|own| own.names(row).collect::<Vec<&str>>());
        // The item of a real list may be "Bath and Wells".
        if self.get(cells.text(row, Role::Id)).is_some() {
            own = vec![cells.text(row, Role::Id)];
        } else if own.is_empty() {
            return Err(cells.fault(row, Role::Id, Complaint::new("names nobody", "write a name, or remove the row")));
        }
        let [own, parts, wholes] =
            [own, parts, wholes].map(|names| Vec::from_iter(names.iter().map(|name| self.add(name))));
        let size = cells.read(row, Role::Size, |size| cells.values.amount(size, cells.values.scale.size_digits))?;
        self.rows.resize(self.names.len(), Vec::new());
        for person in own {
            self.rows[person].push(row.index());
            sources.extend(wholes.iter().map(|&whole| ((whole, person), (row, Role::Who))));
            sources.extend(parts.iter().map(|&part| ((person, part), (row, Role::Parts))));
            if size.is_some_and(|size| *self.sizes.entry(person).or_insert(size) != size) {
                let complaint = Complaint::new("differs from an earlier row with this id", "make them agree");
                return Err(cells.fault(row, Role::Size, complaint));
            } else if sources.len() > limits::ROWS {
                break;
            }
        }
        Ok(())
    }

    /// A group that the rows spell otherwise would not hold its parts. The first `in_rows` people are those of the rows.
    fn doubt(&self, listed: &BTreeSet<usize>, in_rows: usize) -> Option<String> {
        /// Each is compared with all people of the rows.
        const MOST_COMPARISONS: usize = 200_000;
        let is_group_or_unlisted = |person: usize, other: usize| self.has_parts(person) || !listed.contains(&other);
        let slip = |&person: &usize| {
            let is_meant = |&other: &usize| {
                is_group_or_unlisted(person, other) && is_slip(&self.names[person], &self.names[other])
            };
            Some(format!("{} and {}", quoted(&self.names[person]), quoted(&self.names[(0..in_rows).find(is_meant)?])))
        };
        let (groups, others): (Vec<usize>, Vec<usize>) = listed.range(in_rows..).partition(|&&own| self.has_parts(own));
        let slips: Vec<String> =
            groups.iter().chain(&others).take(MOST_COMPARISONS / in_rows.max(1)).filter_map(slip).collect();
        if !slips.is_empty() {
            return Some(format!(
                "it spells names otherwise than the rows, so these count as two: {}",
                list(&slips, 3)
            ));
        }
        let has_no_effect = listed.first().is_some_and(|&first| first >= in_rows);
        has_no_effect
            .then(|| "no row names any of its people; say which column does with --column who=HEADER".to_owned())
    }

    /// Gives the stock these people, once all are known.
    pub fn join(&mut self, stock: &mut Stock) -> Result<(), Error> {
        stock.people = vec![Person::default(); self.names.len()];
        if self.parts.iter().all(Vec::is_empty) {
            return Ok(());
        }
        for (whole, parts) in self.parts.iter().enumerate() {
            parts.iter().for_each(|&part| stock.people[part].part_of.push(whole));
        }
        stock.validate_people().map_err(|error| match error {
            slotwise::Error::BadPerson { person } => {
                let message = format!("{} is in a pool, and so cannot have parts", quoted(&self.names[person]));
                Error::new("--people", message, "put its parts into the pool instead")
            }
            _ => Error::new("--people", "the groups have more than 5,000,000 parts at every depth", "list fewer"),
        })?;
        self.wholes = (0..self.names.len()).map(|person| stock.with_wholes(person).split_off(1)).collect();
        self.smallest_parts = vec![Vec::new(); self.names.len()];
        for (part, wholes) in
            self.wholes.iter().enumerate().filter(|&(own, _)| entry(&self.parts, own).next().is_none())
        {
            wholes.iter().for_each(|&whole| self.smallest_parts[whole].push(part));
        }
        Ok(())
    }
}
