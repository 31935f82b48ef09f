//! Which rows a rule is about: `each`, `only` and `where`.

use super::measures;
use crate::cells::{is_placeholder, list::items};
use crate::error::Complaint;
use crate::input::Input;
use crate::input::columns::{Heading, Labelled, Role};
use crate::input::names::fold;
use crate::input::read::links::WhoColumns;
use crate::limits;
use crate::table::Row;
use crate::text::{list, nearest, quoted};
use rustc_hash::{FxHashMap, FxHashSet};
use slotwise::{Group, Measure};
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

/// What a header of a rule stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Key {
    Column(usize),
    /// The people of all columns.
    People,
    /// Those, and the people of the pools that a row draws on. They count for the rows that take them.
    PeopleAndMembers,
    /// The resource in the plan.
    Resource,
    /// The members of pools in the plan.
    Member,
}

impl Key {
    /// Whether the plan gives its values, and not the table.
    pub fn is_of_stock(self) -> bool {
        matches!(self, Self::Resource | Self::Member)
    }
}

fn means_resource(header: &str) -> bool {
    ["resource", "machine"].contains(&Heading::new(header).name.as_str())
}

/// Whether a row of a table of rules measures resources or holds for each, where there is no stock to name them.
pub(in crate::input) fn concerns_resources(rules: &Labelled, row: Row) -> bool {
    items(rules.text(row, Role::Each)).any(means_resource)
        || measures::called(rules.text(row, Role::Measure)).is_ok_and(|known| known.measure == Measure::Resources)
}

/// The values that the items have under a key. Cells are lists.
#[derive(Default)]
struct Listing {
    /// As they were first met.
    names: Vec<String>,
    numbers: FxHashMap<String, u32>,
    of_item: Vec<Vec<u32>>,
    /// Whole cells that are lists, folded, with their items.
    wholes: FxHashMap<String, Vec<usize>>,
}

impl Listing {
    fn add(&mut self, item: usize, name: &str) {
        let number = *self.numbers.entry(fold(name)).or_insert_with(|| {
            self.names.push(name.to_owned());
            self.names.len() as u32 - 1
        });
        self.of_item[item].push(number);
    }
}

/// The groups of a rule without their limits, and what each is called.
#[derive(Clone, Default)]
pub(super) struct Grouping {
    pub groups: Vec<Group>,
    pub names: Arc<[String]>,
    /// What `only` or `where` lists and no row has.
    pub unknown: Vec<String>,
}

struct Condition {
    listing: Rc<Listing>,
    keeps_listed: bool,
    values: FxHashSet<u32>,
    /// The items whose whole cell is what was written.
    as_whole: Vec<usize>,
}

pub(in crate::input) struct Grouper<'a> {
    input: &'a Input,
    listings: FxHashMap<Key, Rc<Listing>>,
    /// The columns of the main table that have been named.
    pub named_columns: Vec<usize>,
    memberships: usize,
}

/// Which of a rule's cells a complaint is about.
pub(super) type Blamed = (Role, Complaint);

impl<'a> Grouper<'a> {
    pub fn new(input: &'a Input) -> Self {
        Self { input, listings: FxHashMap::default(), named_columns: Vec::new(), memberships: 0 }
    }

    fn column_key(&mut self, header: &str) -> Option<Key> {
        let table = &self.input.table;
        if Heading::new(header).name == "who" && table.columns.who().next().is_some() {
            return Some(Key::People);
        }
        let column = table.column_called(header)?;
        self.named_columns.push(column);
        Some(Key::Column(column))
    }

    fn unknown_header(&self, header: &str, cell: &str, more: &[&str]) -> Complaint {
        let table = &self.input.table;
        let known: Vec<&str> = table.headers.iter().map(String::as_str).chain(more.iter().copied()).collect();
        let all = format!("use one of {}", list(&known.iter().map(|own| quoted(own)).collect::<Vec<_>>(), 12));
        let cure = nearest(header, known)
            .map_or(all.clone(), |near| format!("did you mean {}? Otherwise, {all}", quoted(near)));
        let subject = if header == cell { String::new() } else { format!("has {}, which ", quoted(header)) };
        Complaint::new(format!("{subject}is no column of {}", table.name), cure)
    }

    /// The column that says where a row may be stands for where it is; and so does the header of the stock's names.
    fn key(&mut self, header: &str) -> Option<Key> {
        let (table, name) = (&self.input.table, Heading::new(header).name);
        let column = table.column_called(header);
        let stock_id = self.input.stock_table().and_then(|stock| stock.columns.heading(Role::Id));
        let is_resource = name == "resource"
            || (column.is_some() && column == table.columns.get(Role::Resource))
            || (column.is_none() && (means_resource(header) || stock_id.is_some_and(|heading| heading.name == name)));
        if is_resource {
            Some(Key::Resource)
        } else if column.is_some() && column == table.columns.get(Role::Also) {
            Some(Key::Member)
        } else {
            self.column_key(header)
        }
    }

    pub(super) fn keys(&mut self, each: &str, measure: Measure) -> Result<Vec<Key>, Complaint> {
        let mut keys = self.listed_keys(each)?;
        let of_stock = keys.iter().filter(|key| key.is_of_stock()).count();
        if of_stock > 1 {
            return Err(Complaint::new("names both the resource and also", "write a rule for each"));
        }
        // These measures are of a row's own resources, which a group of one member does not see.
        let counts_members = of_stock == 0 && !matches!(measure, Measure::Resources | Measure::Spare);
        for key in keys.iter_mut().filter(|key| counts_members && **key == Key::People) {
            *key = Key::PeopleAndMembers;
        }
        Ok(keys)
    }

    fn listed_keys(&mut self, each: &str) -> Result<Vec<Key>, Complaint> {
        if let Some(key) = Some(each).filter(|each| !each.is_empty()).and_then(|whole| self.key(whole)) {
            return Ok(vec![key]);
        }
        let mut keys = Vec::new();
        for header in items(each) {
            let key = self.key(header).ok_or_else(|| self.unknown_header(header, each, &["resource"]))?;
            keys.extend((!keys.contains(&key)).then_some(key));
        }
        Ok(keys)
    }

    fn listing(&mut self, key: Key) -> Rc<Listing> {
        let (input, table) = (self.input, &self.input.table);
        let new = || {
            let mut listing = Listing { of_item: vec![Vec::new(); input.len()], ..Listing::default() };
            let who = WhoColumns::of(table);
            let people_of = |pool: usize| input.members(pool).filter_map(|member| input.person_of(member)).collect();
            let people_of_pools: Vec<Vec<usize>> = (0..input.catalogue.pools.len()).map(people_of).collect();
            for (row, item) in table.rows().filter_map(|row| Some((row, input.item_of(row.index())?))) {
                let names: Vec<&str> = match key {
                    Key::Column(column) if table.columns.who().any(|own| own == column) => {
                        who.names_in(row, column).collect()
                    }
                    Key::Column(column) if table.columns.get(Role::Id) == Some(column) => vec![row.cell(column)],
                    Key::Column(column) => items(row.cell(column)).filter(|name| !is_placeholder(name)).collect(),
                    Key::PeopleAndMembers => {
                        let drawn_on = input.also(item).iter().flat_map(|extra| &people_of_pools[extra.pool]);
                        who.names(row).chain(drawn_on.map(|&person| input.people.names[person].as_str())).collect()
                    }
                    _ => who.names(row).collect(),
                };
                if let (Key::Column(column), 2..) = (key, names.len()) {
                    listing.wholes.entry(fold(row.cell(column))).or_default().push(item);
                }
                for name in names.into_iter().filter(|name| !name.is_empty()) {
                    listing.add(item, name);
                }
            }
            for values in &mut listing.of_item {
                values.sort_unstable();
                values.dedup();
            }
            Rc::new(listing)
        };
        self.listings.entry(key).or_insert_with(new).clone()
    }

    fn condition(&mut self, text: &str, cell: &str, unknown: &mut Vec<String>) -> Result<Condition, Complaint> {
        let not_one = || {
            Complaint::new(
                "is not a condition",
                "write it like Subject=Maths,Physics or Kind!=Lab, with semicolons between several",
            )
        };
        let (header, listed) = text.split_once('=').ok_or_else(not_one)?;
        let (header, keeps_listed) =
            header.strip_suffix('!').map_or((header.trim(), true), |header| (header.trim(), false));
        let key = self.column_key(header).ok_or_else(|| self.unknown_header(header, cell, &[]))?;
        let listing = self.listing(key);
        let mut as_whole = listing.wholes.get(&fold(listed.trim())).cloned().unwrap_or_default();
        // Nothing after the sign asks for an empty cell.
        as_whole.extend(
            (0..listing.of_item.len()).filter(|&item| listed.trim().is_empty() && listing.of_item[item].is_empty()),
        );
        let values = known_values(&listing, listed.trim(), unknown);
        Ok(Condition { listing, keeps_listed, values, as_whole })
    }

    /// The items that meet all conditions.
    fn chosen(&mut self, conditions: &str, unknown: &mut Vec<String>) -> Result<Vec<usize>, Complaint> {
        let mut chosen: Vec<usize> = (0..self.input.len()).collect();
        for text in conditions.split([';', '\n']).map(str::trim).filter(|text| !text.is_empty()) {
            let Condition { listing, keeps_listed, values, as_whole } = self.condition(text, conditions, unknown)?;
            let is_listed = |item: usize| {
                listing.of_item[item].iter().any(|value| values.contains(value))
                    || as_whole.binary_search(&item).is_ok()
            };
            chosen.retain(|&item| is_listed(item) == keeps_listed);
        }
        Ok(chosen)
    }

    /// The resources that have a group each; or only `None`, if the resource plays no part.
    fn resources(&self, keys: &[Key], only: &str, unknown: &mut Vec<String>) -> Vec<Option<usize>> {
        let (input, catalogue) = (self.input, &self.input.catalogue);
        let Some(&key) = keys.iter().find(|key| key.is_of_stock()) else { return vec![None] };
        if keys[0] != key || only.is_empty() {
            let is_meant = |&resource: &usize| input.pool_of(resource).is_some() == (key == Key::Member);
            return (0..catalogue.names.len()).filter(is_meant).map(Some).collect();
        }
        let names: Vec<&str> = if catalogue.by_name.get(only).is_some() { vec![only] } else { items(only).collect() };
        let mut resources = Vec::new();
        for name in names {
            match (catalogue.by_name.get(name), catalogue.pool(name)) {
                (Some(named), _) => resources.extend(named.clone().map(Some)),
                (None, Some(pool)) => resources.extend(input.members(pool).map(Some)),
                (None, None) => unknown.push(name.to_owned()),
            }
        }
        resources.sort_unstable();
        resources.dedup();
        resources
    }

    pub(super) fn grouping(&mut self, keys: &[Key], only: &str, conditions: &str) -> Result<Grouping, Blamed> {
        if keys.is_empty() && !only.is_empty() {
            return Err((
                Role::Only,
                Complaint::new("has no header to choose from", "name one under each, or write a condition under where"),
            ));
        }
        let mut unknown = Vec::new();
        let chosen = self.chosen(conditions, &mut unknown).map_err(|why| (Role::Where, why))?;
        let listings: Vec<Rc<Listing>> =
            keys.iter().filter(|key| !key.is_of_stock()).map(|&key| self.listing(key)).collect();
        let allowed =
            (!only.is_empty() && !keys[0].is_of_stock()).then(|| known_values(&listings[0], only, &mut unknown));
        let resources = self.resources(keys, only, &mut unknown);

        let mut members = BTreeMap::<Vec<u32>, Vec<usize>>::new();
        for item in chosen {
            let combinations =
                listings.iter().map(|listing| listing.of_item[item].len()).fold(resources.len(), usize::saturating_mul);
            self.memberships = self.memberships.saturating_add(combinations);
            if self.memberships > limits::MEMBERSHIPS {
                return Err((
                    Role::Each,
                    Complaint::new(
                        "brings the rows in all groups of rules beyond 20,000,000",
                        "plan a shorter time, or narrow the rules with where",
                    ),
                ));
            }
            let mut combinations = vec![Vec::new()];
            for (index, listing) in listings.iter().enumerate() {
                let values = || {
                    listing.of_item[item]
                        .iter()
                        .filter(|value| index > 0 || allowed.as_ref().is_none_or(|allowed| allowed.contains(value)))
                };
                combinations = combinations
                    .iter()
                    .flat_map(|begun| values().map(|&value| [&begun[..], &[value]].concat()))
                    .collect();
            }
            for values in combinations {
                members.entry(values).or_default().push(item);
            }
        }

        let (mut groups, mut names) = (Vec::new(), Vec::new());
        for (values, rows) in members {
            let own: Vec<&str> =
                listings.iter().zip(values).map(|(listing, value)| &*listing.names[value as usize]).collect();
            let mut group = Group::new(rows);
            group.people = own.iter().filter_map(|name| self.input.people.get(name)).collect();
            let person = keys
                .iter()
                .position(|&key| key == Key::PeopleAndMembers)
                .and_then(|index| self.input.people.get(own[index]));
            let member = person.and_then(|person| self.input.as_member(person));
            for &resource in &resources {
                let on = resource.map(|resource| self.input.resource_called(resource));
                names.push(own.iter().copied().chain(on.as_deref()).collect::<Vec<_>>().join(", "));
                group.resource = resource.or(member);
                groups.push(group.clone());
            }
        }
        Ok(Grouping { groups, names: names.into(), unknown })
    }
}

/// Those that a cell lists, unless it is one as a whole.
fn known_values(listing: &Listing, cell: &str, unknown: &mut Vec<String>) -> FxHashSet<u32> {
    let number = |name: &str| listing.numbers.get(&fold(name)).copied();
    let names: Vec<&str> = if number(cell).is_some() { vec![cell] } else { items(cell).collect() };
    unknown.extend(names.iter().filter(|name| number(name).is_none()).map(|&name| name.to_owned()));
    names.into_iter().filter_map(number).collect()
}
