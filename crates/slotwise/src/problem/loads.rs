//! Stock that is not one thing for one row: resources that are shared, made of parts, or taken beside another.
//!
//! All three are one idea. A row puts a *load* on several things, and no thing may bear more than it has.

use crate::support::matching::matching;
use crate::{Error, Resource, Stock};
use rustc_hash::FxHashSet;

/// No sum of the loads on one resource can overflow while each is at most this.
pub(crate) const LARGEST_SHARED_SIZE: i64 = 1 << 32;
/// The most pairs of a resource and a part of it, at any depth. Each is looked at whenever the resource is.
pub const MOST_PARTS: usize = 1_000_000;
/// The most resources that one is part of, at any depth. Each two of them shut each other out.
const MOST_WHOLES: usize = 255;

/// Some members of a pool, which a row takes beside its resource and for as long.
///
/// ```
/// use slotwise::assign::{self, Booking, Problem};
/// use slotwise::{Extra, Links, Options, Stock};
///
/// // Two rooms, but only one projector.
/// let mut stock = Stock::like(3);
/// stock.resources[2].pool = Some(0);
/// let mut problem = Problem::new(vec![Booking::new(9, 10); 2], stock);
/// problem.links = vec![Links::default(); 2];
/// problem.links.iter_mut().for_each(|links| links.also.push(Extra::new(0, 1)));
/// let outcome = assign::solve(&problem, &Options::default())?;
/// assert_eq!((outcome.value, outcome.plan.unwrap().len()), (1, 2));
/// # Ok::<(), slotwise::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Extra {
    /// The number that its members have as their [`pool`](Resource::pool), or as a further one.
    pub pool: usize,
    /// How many different members: at least 1.
    pub count: usize,
    /// The members that must be among them.
    pub pinned: Vec<usize>,
}

impl Extra {
    /// Any `count` members of a pool.
    pub fn new(pool: usize, count: usize) -> Self {
        Self { pool, count, pinned: Vec::new() }
    }

    pub(super) fn is_valid(&self, stock: &Stock) -> bool {
        let is_member = |&resource: &usize| stock.resources.get(resource).is_some_and(|own| own.is_in(self.pool));
        let different: FxHashSet<&usize> = self.pinned.iter().collect();
        self.count >= self.pinned.len().max(1)
            && different.len() == self.pinned.len()
            && self.pinned.iter().all(is_member)
    }
}

impl Resource {
    /// Its pool, and then its further ones.
    #[doc(hidden)]
    pub fn pools(&self) -> impl Iterator<Item = usize> {
        self.pool.into_iter().chain(self.further_pools.iter().copied())
    }

    pub(crate) fn is_in(&self, pool: usize) -> bool {
        self.pools().any(|own| own == pool)
    }

    /// What it gives to a divisible row that needs so many seats.
    pub(crate) fn seats_for(&self, needed: i64) -> i64 {
        self.size.map_or(needed, |size| size.clamp(0, needed))
    }

    /// How much it bears at once: its size if it is shared, and else one row.
    pub(crate) fn capacity(&self) -> i64 {
        self.size.filter(|_| self.shared).unwrap_or(1)
    }
}

impl Stock {
    /// Whether any resource is shared, has parts or is in a pool.
    #[doc(hidden)]
    pub fn has_loads(&self) -> bool {
        self.resources.iter().any(|resource| resource.shared || !resource.parts.is_empty() || resource.pool.is_some())
    }

    /// The resource itself, and then its parts at every depth, each once.
    #[doc(hidden)]
    pub fn with_parts(&self, resource: usize) -> Vec<usize> {
        let (mut found, mut next) = (vec![resource], 0);
        let mut seen = FxHashSet::from_iter([resource]);
        while let Some(&whole) = found.get(next) {
            found.extend(self.resources[whole].parts.iter().filter(|&&part| seen.insert(part)));
            next += 1;
        }
        found
    }

    /// The members of a pool.
    pub(crate) fn members(&self, pool: usize) -> impl Iterator<Item = usize> {
        (0..self.resources.len()).filter(move |&resource| self.resources[resource].is_in(pool))
    }

    /// For each of the extras, those of the members that serve it. As many serve as can.
    #[doc(hidden)]
    pub fn serving(&self, extras: &[Extra], members: &[usize]) -> Vec<Vec<usize>> {
        let posts_of = |(index, extra): (usize, &Extra)| std::iter::repeat_n(index, extra.count.min(members.len()));
        let posts: Vec<usize> = extras.iter().enumerate().flat_map(posts_of).collect();
        let can_fill = |member: usize, post: usize| self.resources[members[member]].is_in(extras[posts[post]].pool);
        let mut serving = vec![Vec::new(); extras.len()];
        for (&extra, holder) in posts.iter().zip(matching(members.len(), posts.len(), can_fill)) {
            serving[extra].extend(holder.map(|member| members[member]));
        }
        serving
    }

    /// How many seats each of the resources gives to a divisible row that needs so many. The largest are filled first.
    pub fn shares(&self, needed: i64, resources: &[usize]) -> Vec<i64> {
        let mut shares: Vec<i64> = resources.iter().map(|&own| self.resources[own].seats_for(needed.max(0))).collect();
        let mut largest_first: Vec<usize> = (0..shares.len()).collect();
        largest_first.sort_by_key(|&index| std::cmp::Reverse(shares[index]));
        let mut left = needed.max(0);
        for index in largest_first {
            shares[index] = shares[index].min(left);
            left -= shares[index];
        }
        shares
    }

    /// For each person, the resource that is that person.
    pub(crate) fn resources_of_people(&self) -> Vec<Option<usize>> {
        let mut of_person = vec![None; self.people.len()];
        for (resource, own) in self.resources.iter().enumerate() {
            if let Some(person) = own.person {
                of_person[person] = Some(resource);
            }
        }
        of_person
    }

    pub(super) fn validate_loads(&self) -> Result<(), Error> {
        let (mut people, mut parts) = (FxHashSet::default(), FxHashSet::default());
        for &part in self.resources.iter().flat_map(|resource| &resource.parts) {
            Error::limit_index("resource", part, self.resources.len())?;
            parts.insert(part);
        }
        let mut pairs = 0;
        let mut wholes = vec![0; if parts.is_empty() { 0 } else { self.resources.len() }];
        for (resource, own) in self.resources.iter().enumerate() {
            own.person.map_or(Ok(()), |person| Error::limit_index("person", person, self.people.len()))?;
            let has_size = own.size.is_some_and(|size| (1..=LARGEST_SHARED_SIZE).contains(&size));
            let stands_alone = own.pool.is_some() && own.parts.is_empty() && !parts.contains(&resource);
            let whole = if own.parts.is_empty() { Vec::new() } else { self.with_parts(resource) };
            let is_own_part = whole.iter().any(|&part| self.resources[part].parts.contains(&resource));
            let has_different_pools = own.pools().collect::<FxHashSet<_>>().len() == own.pools().count();
            if (own.shared && !has_size)
                || (!own.further_pools.is_empty() && (own.pool.is_none() || !has_different_pools))
                || own.person.is_some_and(|person| !stands_alone || !people.insert(person))
                || is_own_part
            {
                return Err(Error::BadResource { resource });
            }
            for &part in whole.iter().skip(1) {
                wholes[part] += 1;
                if wholes[part] > MOST_WHOLES {
                    return Err(Error::TooManyWholes { resource: part, limit: MOST_WHOLES });
                }
            }
            pairs += whole.len().saturating_sub(1);
            if pairs > MOST_PARTS {
                return Err(Error::TooManyParts { limit: MOST_PARTS });
            }
        }
        Ok(())
    }
}
