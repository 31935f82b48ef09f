//! The values that rows, people and resources have under a key. Cells are lists.

use super::keys::Key;
use crate::cells::{is_placeholder, list::items};
use crate::input::Input;
use crate::input::columns::{Kind, Role};
use crate::input::names::{Numbering, fold};
use crate::input::read::links::WhoColumns;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use std::rc::Rc;

#[derive(Default)]
pub(super) struct Listing {
    pub values: Numbering,
    /// For each item, or under a key of the stock for each resource, in order.
    pub of: Vec<Vec<usize>>,
    /// The same for each person, under a column of theirs.
    pub of_person: Vec<Vec<usize>>,
    /// Whole cells that are lists, folded, with their items.
    whole_cells: FxHashMap<String, Vec<usize>>,
    /// Groups of people, folded, with the values that their smallest parts are.
    groups: FxHashMap<String, Vec<usize>>,
}

fn stated(cell: &str) -> impl Iterator<Item = &str> {
    items(cell).filter(|name| !is_placeholder(name))
}

impl Listing {
    fn new(input: &Input, key: Key) -> Self {
        let things = if key.is_of_stock() { input.catalogue.names.len() } else { input.len() };
        let mut listing = Self { of: vec![Vec::new(); things], ..Self::default() };
        match key {
            _ if key.names_people(input) => listing.add_people(input, key),
            Key::Column(column) => listing.add_cells(input, column),
            Key::OfPeople(column) => listing.add_cells_of_people(input, column),
            Key::OfStock(column) => listing.add_cells_of_stock(input, column),
            _ => listing.add_resources(input),
        }
        for values in &mut listing.of {
            values.sort_unstable();
            values.dedup();
        }
        listing
    }

    fn add_cells(&mut self, input: &Input, column: usize) {
        let is_id = input.table.columns.get(Role::Id) == Some(column);
        for (row, item) in input.table.rows().filter_map(|row| Some((row, input.item_of(row.index())?))) {
            let names: Vec<&str> = if is_id { vec![row.cell(column)] } else { stated(row.cell(column)).collect() };
            if names.len() > 1 {
                self.whole_cells.entry(fold(row.cell(column))).or_default().push(item);
            }
            self.of[item].extend(names.iter().filter(|name| !name.is_empty()).map(|name| self.values.add(name)));
        }
    }

    /// A group stands for its smallest parts.
    fn add_people(&mut self, input: &Input, key: Key) {
        let (people, who) = (&input.people, WhoColumns::of(&input.table));
        let people_of = |pool: usize| input.members(pool).filter_map(|member| input.person_of(member)).collect();
        let people_of_pools: Vec<Vec<usize>> = (0..input.catalogue.pools.len()).map(people_of).collect();
        let mut value_of = vec![None; people.names.len()];
        let mut value = |person: usize| *value_of[person].get_or_insert_with(|| self.values.add(&people.names[person]));
        for (row, item) in input.table.rows().filter_map(|row| Some((row, input.item_of(row.index())?))) {
            let mut named: Vec<usize> = match key {
                Key::Column(column) => who.names_in(row, column).filter_map(|name| people.get(name)).collect(),
                _ => who.names(row).filter_map(|name| people.get(name)).collect(),
            };
            if let (Key::Column(column), 2..) = (key, named.len()) {
                self.whole_cells.entry(fold(row.cell(column))).or_default().push(item);
            } else if key == Key::PeopleAndMembers {
                named.extend(input.also(item).iter().flat_map(|extra| &people_of_pools[extra.pool]));
            }
            self.of[item].extend(named.into_iter().flat_map(|person| people.smallest_parts(person)).map(&mut value));
        }
        // Those in no row have a value too, for the rules that hold for everyone.
        for person in (0..people.names.len()).filter(|&own| !matches!(key, Key::Column(_)) && !people.has_parts(own)) {
            value(person);
        }
        for group in (0..people.names.len()).filter(|&own| people.has_parts(own)) {
            let parts = people.smallest_parts(group).filter_map(|part| value_of[part]);
            self.groups.insert(fold(&people.names[group]), parts.collect());
        }
    }

    fn add_cells_of_people(&mut self, input: &Input, column: usize) {
        let (people, Some(table)) = (&input.people, input.other_table(Kind::People)) else { return };
        let of_person = |person: usize| {
            let cells = people.rows_with(table, column, person).into_iter().flat_map(|row| stated(row.cell(column)));
            cells.map(|name| self.values.add(name)).collect()
        };
        self.of_person = (0..people.names.len()).map(of_person).collect();
        let with_parts = |person: usize| people.smallest_parts(person).flat_map(|part| &self.of_person[part]).copied();
        let of_named: Vec<BTreeSet<usize>> = (0..people.names.len()).map(|own| with_parts(own).collect()).collect();
        for (item, values) in self.of.iter_mut().enumerate() {
            values.extend(input.who(item).iter().flat_map(|&person| &of_named[person]));
        }
    }

    fn add_cells_of_stock(&mut self, input: &Input, column: usize) {
        let Some(table) = input.stock_table() else { return };
        for row in table.kept_rows() {
            let values: Vec<usize> = stated(row.cell(column)).map(|name| self.values.add(name)).collect();
            for resource in input.catalogue.by_name.get(table.text(row, Role::Id)).cloned().into_iter().flatten() {
                self.of[resource].extend(&values);
            }
        }
    }

    /// Each goes by its own name, and by that of its row and of its pools.
    fn add_resources(&mut self, input: &Input) {
        let catalogue = &input.catalogue;
        for (resource, values) in self.of.iter_mut().enumerate() {
            let pools = input.pools_of(resource).map(|pool| &catalogue.pools[pool]);
            let names = [&catalogue.names[resource], &catalogue.kinds[resource]].into_iter().chain(pools);
            values.extend(names.map(|name| self.values.add(name)));
        }
    }

    /// The values that a cell lists, unless it is one as a whole. Other names are added to the `unknown` ones.
    pub fn listed(&self, cell: &str, unknown: &mut Vec<String>) -> FxHashSet<usize> {
        let called =
            |name: &str| self.values.get(name).map(|own| vec![own]).or_else(|| self.groups.get(&fold(name)).cloned());
        let names: Vec<&str> = if called(cell).is_some() { vec![cell] } else { items(cell).collect() };
        unknown.extend(names.iter().filter(|name| called(name).is_none()).map(|&name| name.to_owned()));
        names.into_iter().filter_map(called).flatten().collect()
    }

    /// The items whose whole cell is this list.
    pub fn with_whole_cell(&self, cell: &str) -> &[usize] {
        self.whole_cells.get(&fold(cell)).map_or(&[], Vec::as_slice)
    }
}

/// Makes each listing once.
pub(super) struct Listings<'a> {
    input: &'a Input,
    made: FxHashMap<Key, Rc<Listing>>,
}

impl<'a> Listings<'a> {
    pub fn new(input: &'a Input) -> Self {
        Self { input, made: FxHashMap::default() }
    }

    pub fn get(&mut self, key: Key) -> Rc<Listing> {
        self.made.entry(key).or_insert_with(|| Rc::new(Listing::new(self.input, key))).clone()
    }
}
