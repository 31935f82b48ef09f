//! Whose rows are whose.

use crate::Report;
use rustc_hash::FxHashMap;
use slotwise::Span;

impl Report {
    /// The item's resources, without those that the user has not given.
    pub(in crate::output) fn given_places(&self, item: usize) -> impl Iterator<Item = usize> {
        self.placements(item).iter().map(|placed| placed.resource).filter(|&own| self.input.is_given(own))
    }

    /// Those that `--for` lets be shown, in the order of the table.
    pub(in crate::output) fn placed_items(&self) -> Vec<usize> {
        let mut items: Vec<usize> = self.shown_plan().map(|placed| placed.row).collect();
        items.dedup();
        items
    }

    /// These people by name with their items, but for stand-ins.
    pub(in crate::output) fn of_people(&self, people: impl IntoIterator<Item = usize>) -> Vec<(&str, Vec<usize>)> {
        let (mut items, stand_ins) = (self.items_of_people(), self.input.stand_ins());
        let with_items = |own: usize| (self.input.people.names[own].as_str(), std::mem::take(&mut items[own]));
        people.into_iter().filter(|&own| !stand_ins[own]).map(with_items).collect()
    }

    /// The resources that are `wanted` by name, with their items.
    pub(in crate::output) fn of_resources(&self, is_wanted: impl Fn(usize) -> bool) -> Vec<(&str, Vec<usize>)> {
        let all = self.input.catalogue.names.iter().map(String::as_str).zip(self.items_of_resources());
        all.enumerate().filter(|own| is_wanted(own.0)).map(|own| own.1).collect()
    }

    /// The people in pools whom no table names among its people.
    pub(in crate::output) fn of_other_members(&self) -> Vec<(&str, Vec<usize>)> {
        let input = &self.input;
        self.of_resources(|own| input.is_person_in_pool(own) && input.people.get(&input.catalogue.names[own]).is_none())
    }

    /// The rows without a resource, if the trade's lists show them.
    pub(super) fn vacant_items(&self) -> Vec<usize> {
        let are_shown = self.input.trade.is_some_and(|trade| trade.hand_out.vacant.is_some());
        let left_out = self.shown_left_out().filter(|_| are_shown).map(|own| own.row);
        left_out.filter(|&item| self.input.reach(item).start < self.input.reach(item).end).collect()
    }

    /// Where an item is in the plan, or else where it would be.
    pub(super) fn time_of(&self, item: usize) -> Span {
        let placed = self.placement(item).map(|placed| Span { start: placed.start, end: self.end(placed) });
        placed.unwrap_or_else(|| self.input.reach(item))
    }

    /// For each person, the items that hold them or some part of them.
    fn items_of_people(&self) -> Vec<Vec<usize>> {
        let people = &self.input.people;
        let mut overlapping = FxHashMap::default();
        self.dealt_to(people.names.len(), |item, owners| {
            for person in self.attendants(item) {
                owners.extend(overlapping.entry(person).or_insert_with(|| people.overlapping(person)).iter());
            }
        })
    }

    /// For each resource, the items that take it or some part of it.
    fn items_of_resources(&self) -> Vec<Vec<usize>> {
        let (input, overlapping) = (&self.input, self.input.overlapping());
        self.dealt_to(input.catalogue.names.len(), |item, owners| {
            let as_members = input.who(item).iter().filter_map(|&person| input.as_member(person));
            let own = self.placements(item).iter().map(|placed| placed.resource);
            for resource in self.members(item).chain(as_members).chain(own) {
                owners.push(resource);
                owners.extend(overlapping.get(resource).into_iter().flatten());
            }
        })
    }

    /// `add_owners` may name an owner of an item more than once.
    fn dealt_to(&self, count: usize, mut add_owners: impl FnMut(usize, &mut Vec<usize>)) -> Vec<Vec<usize>> {
        let (mut items, mut owners) = (vec![Vec::new(); count], Vec::new());
        for item in self.placed_items() {
            add_owners(item, &mut owners);
            for owner in owners.drain(..) {
                let is_new = items[owner].last() != Some(&item);
                items[owner].extend(is_new.then_some(item));
            }
        }
        items
    }
}
