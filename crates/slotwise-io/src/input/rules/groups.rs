//! Which rows a rule is about: `each`, `only`, `where` and `everyone`.

use super::keys::{Headers, Key};
use super::listings::{Listing, Listings};
use crate::cells::list::items;
use crate::error::Complaint;
use crate::input::Input;
use crate::input::columns::Role;
use crate::limits;
use slotwise::Group;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

/// What a rule asks of its groups. Many rules ask the same.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Asked<'a> {
    pub each: &'a str,
    pub only: &'a str,
    pub conditions: &'a str,
    pub has_empty_groups: bool,
    /// Whether it needs a row's own resources, which a group of one member of a pool does not see.
    pub looks_at_resources: bool,
    /// Whether a person has only one of the rows of a block that name them.
    pub joins_blocks: bool,
}

/// The groups of a rule without their limits.
#[derive(Clone, Default)]
pub(super) struct Grouping {
    pub keys: Vec<Key>,
    pub groups: Vec<Group>,
    /// What each is called.
    pub names: Arc<[String]>,
    /// What `only` or `where` lists and no row has.
    pub unknown: Vec<String>,
    /// Whether rows that draw somebody from a pool do not count for that person, though they usually would.
    pub misses_members: bool,
}

/// What meets all conditions. `None` where no condition speaks of these.
struct Chosen {
    items: Vec<usize>,
    people: Option<Vec<bool>>,
    resources: Option<Vec<bool>>,
}

/// The resources on which a group's rows count. With neither, that is anywhere.
#[derive(Default)]
struct Place {
    name: Option<String>,
    resource: Option<usize>,
    resources: Arc<[usize]>,
}

pub(super) struct Grouper<'a> {
    input: &'a Input,
    pub headers: Headers<'a>,
    pub listings: Listings<'a>,
    memberships: usize,
}

/// Which of a rule's cells a complaint is about.
pub(super) type Blamed = (Role, Complaint);

fn narrow(kept: &mut Option<Vec<bool>>, meets: Vec<bool>) {
    let kept = kept.get_or_insert_with(|| vec![true; meets.len()]);
    kept.iter_mut().zip(meets).for_each(|(is_kept, meets)| *is_kept &= meets);
}

fn keeps(kept: Option<&Vec<bool>>, index: usize) -> bool {
    kept.is_none_or(|kept| kept[index])
}

/// Each way to take one value from each list.
fn combinations(lists: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let extended = |begun: Vec<Vec<usize>>, values: &Vec<usize>| {
        begun.iter().flat_map(|begun| values.iter().map(|&value| [&begun[..], &[value]].concat())).collect()
    };
    lists.iter().fold(vec![Vec::new()], extended)
}

impl<'a> Grouper<'a> {
    pub fn new(input: &'a Input) -> Self {
        Self { input, headers: Headers::new(input), listings: Listings::new(input), memberships: 0 }
    }

    pub fn grouping(&mut self, asked: Asked) -> Result<Grouping, Blamed> {
        let (input, mut unknown) = (self.input, Vec::new());
        let mut keys = self.headers.each(asked.each).map_err(|why| (Role::Each, why))?;
        if keys.is_empty() && !asked.only.is_empty() {
            let cure = "name one under each, or write a condition under where";
            return Err((Role::Only, Complaint::new("has no header to choose from", cure)));
        }
        let chosen = self.chosen(asked.conditions, &keys, &mut unknown).map_err(|why| (Role::Where, why))?;
        let is_by_stock = keys.iter().any(|key| key.is_of_stock());
        let sees_resources = asked.looks_at_resources || chosen.resources.is_some();
        let has_members = (0..input.catalogue.names.len()).any(|resource| input.person_of(resource).is_some());
        let misses_members = sees_resources && !is_by_stock && has_members && keys.contains(&Key::People);
        for key in keys.iter_mut().filter(|key| **key == Key::People && !is_by_stock && !sees_resources) {
            *key = Key::PeopleAndMembers;
        }

        let places = self.places(&keys, asked.only, chosen.resources.as_ref(), &mut unknown);
        let of_rows: Vec<Key> = keys.iter().copied().filter(|key| !key.is_of_stock()).collect();
        let listings: Vec<Rc<Listing>> = of_rows.iter().map(|&key| self.listings.get(key)).collect();
        let mut is_allowed: Vec<Vec<bool>> = listings.iter().map(|own| vec![true; own.values.names.len()]).collect();
        if !asked.only.is_empty() && !keys[0].is_of_stock() {
            let listed = listings[0].listed(asked.only, &mut unknown);
            is_allowed[0] = (0..is_allowed[0].len()).map(|value| listed.contains(&value)).collect();
        }
        for index in (0..of_rows.len()).filter(|&index| of_rows[index].names_people(input)) {
            for (is_allowed, name) in is_allowed[index].iter_mut().zip(&listings[index].values.names) {
                *is_allowed &= input.people.get(name).is_none_or(|person| keeps(chosen.people.as_ref(), person));
            }
        }

        let (mut groups, mut names) = (Vec::new(), Vec::new());
        for (values, mut rows) in self.members(asked, &chosen.items, &listings, &is_allowed, places.len())? {
            let own: Vec<&str> = listings.iter().zip(values).map(|(own, value)| &*own.values.names[value]).collect();
            if let Some(index) = of_rows.iter().position(|key| key.names_people(input))
                && asked.joins_blocks
                && !is_by_stock
                && chosen.resources.is_none()
                && let Some(person) = input.people.get(own[index])
            {
                join_blocks(input, person, &mut rows);
            }
            let mut group = Group::new(rows);
            group.people = own.iter().filter_map(|name| input.people.get(name)).collect();
            let drawn = of_rows.iter().position(|&key| key == Key::PeopleAndMembers);
            let member = drawn.and_then(|index| input.as_member(input.people.get(own[index])?));
            for place in &places {
                names.push(own.iter().copied().chain(place.name.as_deref()).collect::<Vec<_>>().join(", "));
                (group.resource, group.resources) = (place.resource.or(member), place.resources.clone());
                groups.push(group.clone());
            }
        }
        Ok(Grouping { keys, groups, names: names.into(), unknown, misses_members })
    }

    /// The items of each combination of allowed values, which has a group in each of so many places.
    fn members(
        &mut self,
        asked: Asked,
        items: &[usize],
        listings: &[Rc<Listing>],
        is_allowed: &[Vec<bool>],
        places: usize,
    ) -> Result<BTreeMap<Vec<usize>, Vec<usize>>, Blamed> {
        let mut counted = |lists: Vec<Vec<usize>>| {
            let groups = lists.iter().map(Vec::len).fold(places.max(1), usize::saturating_mul);
            self.memberships = self.memberships.saturating_add(groups);
            let message = "brings the rows in all groups of rules beyond 20,000,000";
            let too_many =
                || (Role::Each, Complaint::new(message, "plan a shorter time, or narrow the rules with where"));
            (self.memberships <= limits::MEMBERSHIPS).then(|| combinations(&lists)).ok_or_else(too_many)
        };
        let mut members = BTreeMap::<Vec<usize>, Vec<usize>>::new();
        if asked.has_empty_groups {
            let all = is_allowed.iter().map(|own| (0..own.len()).filter(|&value| own[value]).collect());
            members.extend(counted(all.collect())?.into_iter().map(|values| (values, Vec::new())));
        }
        for &item in items {
            let allowed = |(listing, is_allowed): (&Rc<Listing>, &Vec<bool>)| {
                listing.of[item].iter().copied().filter(|&value| is_allowed[value]).collect()
            };
            for values in counted(listings.iter().zip(is_allowed).map(allowed).collect())? {
                members.entry(values).or_default().push(item);
            }
        }
        Ok(members)
    }

    /// A condition on the people's table chooses people if the rule is for each, and else the rows that have them.
    fn chosen(&mut self, conditions: &str, keys: &[Key], unknown: &mut Vec<String>) -> Result<Chosen, Complaint> {
        let input = self.input;
        let mut chosen = Chosen { items: (0..input.len()).collect(), people: None, resources: None };
        for text in conditions.split([';', '\n']).map(str::trim).filter(|text| !text.is_empty()) {
            let cure = "write it like Subject=Maths,Physics or Kind!=Lab, with semicolons between several";
            let (header, listed) = text.split_once('=').ok_or_else(|| Complaint::new("is not a condition", cure))?;
            let (header, keeps_listed) = header.strip_suffix('!').map_or((header, true), |header| (header, false));
            let (header, listed) = (header.trim(), listed.trim());
            let key = self.headers.column(header).ok_or_else(|| self.headers.unknown(header, conditions, &[]))?;
            if let Key::OfSlots(_) = key {
                return Err(Complaint::new(
                    "names a column of the slots",
                    "write the periods that are meant under during",
                ));
            }
            let listing = self.listings.get(key);
            let (values, as_whole) = (listing.listed(listed, unknown), listing.with_whole_cell(listed));
            // Nothing after the sign asks for an empty cell.
            let is_listed =
                |own: &[usize]| own.iter().any(|value| values.contains(value)) || (listed.is_empty() && own.is_empty());
            if key.is_of_stock() {
                // Members of pools are in no building, say, and are not meant by "not in that one".
                let is_passed_over = |resource: usize, own: &[usize]| {
                    input.pool_of(resource).is_some()
                        && !keys.contains(&Key::Member)
                        && (own.is_empty() || !keeps_listed)
                };
                let meets = |(resource, own): (usize, &Vec<usize>)| {
                    is_listed(own) == keeps_listed && !is_passed_over(resource, own)
                };
                narrow(&mut chosen.resources, listing.of.iter().enumerate().map(meets).collect());
            } else if matches!(key, Key::OfPeople(_)) && keys.iter().any(|key| key.names_people(input)) {
                narrow(
                    &mut chosen.people,
                    listing.of_person.iter().map(|own| is_listed(own) == keeps_listed).collect(),
                );
            } else {
                let meets = |&item: &usize| is_listed(&listing.of[item]) || as_whole.binary_search(&item).is_ok();
                chosen.items.retain(|item| meets(item) == keeps_listed);
            }
        }
        Ok(chosen)
    }

    /// Each has a group of its own.
    fn places(
        &mut self,
        keys: &[Key],
        only: &str,
        chosen: Option<&Vec<bool>>,
        unknown: &mut Vec<String>,
    ) -> Vec<Place> {
        let input = self.input;
        let all = (0..input.catalogue.names.len()).filter(|&resource| keeps(chosen, resource));
        let together = |name: Option<String>, resources: Vec<usize>| {
            (!resources.is_empty()).then(|| Place { name, resource: None, resources: resources.into() })
        };
        let alone =
            |own: usize| Place { name: Some(input.resource_called(own)), resource: Some(own), ..Place::default() };
        let only = if keys.first().is_some_and(|key| key.is_of_stock()) { only } else { "" };
        match keys.iter().copied().find(|key| key.is_of_stock()) {
            None if chosen.is_none() => vec![Place::default()],
            None => Vec::from_iter(together(None, all.collect())),
            Some(key @ Key::OfStock(_)) => {
                let listing = self.listings.get(key);
                let listed = listing.listed(only, unknown);
                let mut of_value = vec![Vec::new(); listing.values.names.len()];
                for resource in all {
                    let values = listing.of[resource].iter().filter(|value| only.is_empty() || listed.contains(value));
                    values.for_each(|&value| of_value[value].push(resource));
                }
                listing
                    .values
                    .names
                    .iter()
                    .zip(of_value)
                    .filter_map(|(name, own)| together(Some(name.clone()), own))
                    .collect()
            }
            Some(key) if only.is_empty() => {
                all.filter(|&resource| input.pool_of(resource).is_some() == (key == Key::Member)).map(alone).collect()
            }
            Some(_) => {
                let named = named_resources(input, only, unknown);
                all.filter(|resource| named.binary_search(resource).is_ok()).map(alone).collect()
            }
        }
    }
}

/// Of the rows of a block that name the person or a group of theirs, keeps only the longest.
fn join_blocks(input: &Input, person: usize, items: &mut Vec<usize>) {
    let names_person = |item: usize| input.people.with_wholes(person).any(|own| input.who(item).contains(&own));
    let block_of = |item: usize| input.block(item).filter(|_| names_person(item));
    let length = |item: usize| (input.slots_taken(item), input.duration(item));
    let mut longest = BTreeMap::<usize, usize>::new();
    for (block, item) in items.iter().filter_map(|&item| Some((block_of(item)?, item))) {
        let known = longest.entry(block).or_insert(item);
        *known = if length(item) > length(*known) { item } else { *known };
    }
    items.retain(|&item| block_of(item).is_none_or(|block| longest[&block] == item));
}

/// Those that a cell names, by themselves or by their pools, in order.
fn named_resources(input: &Input, cell: &str, unknown: &mut Vec<String>) -> Vec<usize> {
    let catalogue = &input.catalogue;
    let names: Vec<&str> = if catalogue.by_name.get(cell).is_some() { vec![cell] } else { items(cell).collect() };
    let mut resources = Vec::new();
    for name in names {
        match (catalogue.by_name.get(name), catalogue.pool(name)) {
            (Some(named), _) => resources.extend(named.clone()),
            (None, Some(pool)) => resources.extend(input.members(pool)),
            (None, None) => unknown.push(name.to_owned()),
        }
    }
    resources.sort_unstable();
    resources
}
