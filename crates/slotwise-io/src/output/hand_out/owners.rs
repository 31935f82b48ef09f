//! Whose rows are whose.

use crate::Report;
use rustc_hash::FxHashMap;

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

    /// For each person, the items that hold them or some part of them.
    pub(in crate::output) fn items_of_people(&self) -> Vec<Vec<usize>> {
        let people = &self.input.people;
        let mut overlapping = FxHashMap::default();
        self.dealt_to(people.names.len(), |item, owners| {
            for person in self.attendants(item) {
                owners.extend(overlapping.entry(person).or_insert_with(|| people.overlapping(person)).iter());
            }
        })
    }

    /// For each resource, the items that take it or some part of it.
    pub(in crate::output) fn items_of_resources(&self) -> Vec<Vec<usize>> {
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
