//! What an input says of resources that are shared, made of parts or in a pool.

use super::Input;
use rustc_hash::FxHashSet;
use slotwise::{Extra, Placement, Resource};

impl Input {
    fn resources(&self) -> &[Resource] {
        self.stock().map_or(&[], |stock| &stock.resources)
    }

    /// The first pool that a resource is a member of.
    #[inline]
    pub fn pool_of(&self, resource: usize) -> Option<usize> {
        self.resources().get(resource)?.pool
    }

    /// The person that a resource is.
    pub fn person_of(&self, resource: usize) -> Option<usize> {
        self.resources().get(resource)?.person
    }

    /// The member of a pool that a person is.
    pub fn as_member(&self, person: usize) -> Option<usize> {
        let resource = self.catalogue.by_name.get(&self.people.names[person])?.start;
        (self.person_of(resource) == Some(person)).then_some(resource)
    }

    pub fn members(&self, pool: usize) -> impl Iterator<Item = usize> {
        (0..self.resources().len()).filter(move |&resource| self.pools_of(resource).any(|own| own == pool))
    }

    pub fn pools_of(&self, resource: usize) -> impl Iterator<Item = usize> {
        self.resources().get(resource).into_iter().flat_map(Resource::pools)
    }

    /// The seats that an item has on each of its resources, if it is shared out over them by its size.
    pub fn shares(&self, units: &[Placement]) -> Option<Vec<i64>> {
        let item = units.first().map(|placed| placed.row).filter(|&item| self.is_divisible(item))?;
        let resources: Vec<usize> = units.iter().map(|placed| placed.resource).collect();
        Some(self.stock()?.shares(self.size_of(item)?, &resources))
    }

    pub fn size_of(&self, item: usize) -> Option<i64> {
        self.windows(item).into_iter().filter_map(|(_, needs)| needs?.size).max()
    }

    pub fn also(&self, item: usize) -> &[Extra] {
        self.links().get(item).map_or(&[], |links| &links.also)
    }

    /// The size of a resource that is shared.
    pub fn shared_size(&self, resource: usize) -> Option<i64> {
        self.resources().get(resource).filter(|own| own.shared)?.size
    }

    /// What an item takes of a shared resource.
    pub fn load(&self, item: usize) -> i64 {
        self.size_of(item).filter(|&size| size > 0).or(self.stock().and_then(|stock| stock.default_size)).unwrap_or(1)
    }

    /// For each resource, the others that cannot be in use while it is, in order. Empty if none has parts.
    pub fn overlapping(&self) -> Vec<Vec<usize>> {
        let Some(stock) = self.stock().filter(|stock| stock.resources.iter().any(|own| !own.parts.is_empty())) else {
            return Vec::new();
        };
        let wholes: Vec<Vec<usize>> = (0..stock.resources.len()).map(|resource| stock.with_parts(resource)).collect();
        let mut users = vec![Vec::new(); wholes.len()];
        for (resource, parts) in wholes.iter().enumerate() {
            for &part in parts {
                users[part].push(resource);
            }
        }
        let others = |(resource, parts): (usize, &Vec<usize>)| {
            let all: FxHashSet<usize> =
                parts.iter().flat_map(|&part| &users[part]).copied().filter(|&other| other != resource).collect();
            let mut all = Vec::from_iter(all);
            all.sort_unstable();
            all
        };
        wholes.iter().enumerate().map(others).collect()
    }
}
