//! Groups of people, and their parts.

use crate::{Error, Stock};
use rustc_hash::FxHashSet;

/// The most pairs of a person and a group that they are part of, at any depth.
const MOST_MEMBERSHIPS: usize = 5_000_000;

impl Stock {
    /// The person, and then the groups that they are part of at every depth, each once and the nearest first.
    #[doc(hidden)]
    pub fn with_wholes(&self, person: usize) -> Vec<usize> {
        let mut found = vec![person];
        let mut seen = FxHashSet::from_iter([person]);
        let mut next = 0;
        while let Some(&part) = found.get(next) {
            found.extend(self.people[part].part_of.iter().filter(|&&whole| seen.insert(whole)));
            next += 1;
        }
        found
    }

    /// For each person, whether somebody is part of them.
    #[doc(hidden)]
    pub fn have_parts(&self) -> Vec<bool> {
        let mut has_parts = vec![false; self.people.len()];
        for &whole in self.people.iter().flat_map(|person| &person.part_of) {
            has_parts[whole] = true;
        }
        has_parts
    }

    #[doc(hidden)]
    pub fn validate_people(&self) -> Result<(), Error> {
        let mut wholes = self.people.iter().flat_map(|person| &person.part_of);
        wholes.try_for_each(|&whole| Error::limit_index("person", whole, self.people.len()))?;
        let mut memberships = 0;
        for person in (0..self.people.len()).filter(|&person| !self.people[person].part_of.is_empty()) {
            let wholes = self.with_wholes(person);
            memberships += wholes.len() - 1;
            if wholes.iter().any(|&whole| self.people[whole].part_of.contains(&person)) {
                return Err(Error::BadPerson { person });
            } else if memberships > MOST_MEMBERSHIPS {
                return Err(Error::TooManyMemberships { limit: MOST_MEMBERSHIPS });
            }
        }
        let has_parts = self.have_parts();
        let mut members_of_pools = self.resources.iter().filter_map(|resource| resource.person);
        let group_in_a_pool = members_of_pools.find(|&person| has_parts.get(person) == Some(&true));
        group_in_a_pool.map_or(Ok(()), |person| Err(Error::BadPerson { person }))
    }
}
