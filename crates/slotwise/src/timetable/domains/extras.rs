//! Lists where the members of pools could be that a row takes beside its resource.

use super::spots::{Offer, Timing};
use crate::model::SetTable;
use crate::model::calendar::Calendar;
use crate::problem::fit::Problem;
use crate::problem::request::Request;
use crate::support::distinct;
use crate::{Extra, Span};
use rustc_hash::FxHashMap;

/// What an item is to its row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Role {
    /// Its resource, or one of them.
    Unit,
    /// One member of this pool.
    Extra(usize),
    /// One of its people, who is also in a pool. No plan lists that.
    Attendance,
}

/// All that the offers of a row's extras depend on, beside its own.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Wants {
    also: Vec<Extra>,
    /// Those of its people that are resources.
    attending: Vec<usize>,
    /// 0 where no member of those pools is shared.
    load: i64,
}

/// The offers of a row and of each of its extras. They all have the same starts.
pub(super) struct Offers {
    pub own: Vec<Offer>,
    pub extras: Vec<(Role, Vec<Offer>)>,
    /// The pools that are too short at some start that the row would have otherwise.
    pub short_pools: Vec<usize>,
}

/// What the offers point at.
pub(super) trait Catalogue {
    fn timing(&self, spot: u32) -> Timing;
    fn spot(&mut self, timing: Timing) -> u32;
    fn sets(&mut self) -> &mut SetTable;
}

pub(super) struct Pools<'a> {
    problem: &'a Problem,
    /// The resources of each class, and the classes of each pool.
    members: &'a [Vec<u32>],
    classes: FxHashMap<usize, Vec<u32>>,
    class_of: FxHashMap<usize, u32>,
    of_person: Vec<Option<usize>>,
    calendars: &'a (Vec<Calendar>, Vec<u32>),
}

impl<'a> Pools<'a> {
    /// A member that is pinned or is a person must be a class of its own.
    pub fn new(problem: &'a Problem, members: &'a [Vec<u32>], calendars: &'a (Vec<Calendar>, Vec<u32>)) -> Self {
        let (mut classes, mut class_of) = (FxHashMap::<usize, Vec<u32>>::default(), FxHashMap::default());
        for (class, resources) in (0..).zip(members) {
            for pool in problem.stock.resources[resources[0] as usize].pools() {
                classes.entry(pool).or_default().push(class);
                class_of.insert(resources[0] as usize, class);
            }
        }
        Self { problem, members, classes, class_of, of_person: problem.stock.resources_of_people(), calendars }
    }

    /// `None` if the row takes nothing beside its resource.
    pub fn wants(&self, row: usize) -> Option<Wants> {
        let links = self.problem.links_of(row);
        let attending = distinct(links.who.iter().filter_map(|&person| self.of_person[person]));
        let classes = links.also.iter().flat_map(|extra| self.classes_of(extra.pool));
        let minds_load = classes.into_iter().any(|&class| self.problem.stock.resources[self.first(class)].shared);
        let load = if minds_load { self.problem.load(row) } else { 0 };
        (!links.also.is_empty() || !attending.is_empty()).then(|| Wants { also: links.also.clone(), attending, load })
    }

    fn classes_of(&self, pool: usize) -> &[u32] {
        self.classes.get(&pool).map_or(&[], Vec::as_slice)
    }

    fn first(&self, class: u32) -> usize {
        self.members[class as usize][0] as usize
    }

    /// How many calendars are asked for each start.
    pub fn questions(&self, wants: &Wants) -> usize {
        wants.also.iter().map(|extra| self.classes_of(extra.pool).len() + extra.count.min(self.members.len())).sum()
    }

    pub fn offers(&self, wants: &Wants, own: &[Offer], catalogue: &mut impl Catalogue) -> Offers {
        let mut offers = Offers { own: Vec::new(), extras: Vec::new(), short_pools: Vec::new() };
        for &offer in own {
            let timing = catalogue.timing(offer.spot);
            let mut found = Vec::new();
            let short = wants.also.iter().find(|extra| {
                let sets = self.sets_for(extra, wants, timing, catalogue.sets());
                found.extend(sets.iter().flatten().map(|&set| (Role::Extra(extra.pool), Offer { set, ..offer })));
                sets.is_none()
            });
            if let Some(extra) = short {
                offers.short_pools.extend(Some(extra.pool).filter(|pool| !offers.short_pools.contains(pool)));
                continue;
            }
            for resource in &wants.attending {
                let spot = catalogue.spot(Timing { before: 0, after: 0, ..timing });
                found.push((
                    Role::Attendance,
                    Offer { spot, set: catalogue.sets().number(vec![self.class_of[resource]]) },
                ));
            }

            offers.own.push(offer);
            offers.extras.resize(found.len(), (Role::Unit, Vec::new()));
            for ((role, list), (own_role, offer)) in offers.extras.iter_mut().zip(found) {
                *role = own_role;
                list.push(offer);
            }
        }
        offers
    }

    /// A set of classes for each member that is asked for, the pinned first. `None` if too few are open.
    fn sets_for(&self, extra: &Extra, wants: &Wants, timing: Timing, sets: &mut SetTable) -> Option<Vec<u32>> {
        let held =
            Span { start: timing.start - timing.before, end: timing.extent.held_until.saturating_add(timing.after) };
        let serves = |&class: &u32| {
            let (resource, (calendars, calendar_of)) = (self.first(class), self.calendars);
            let member = &self.problem.stock.resources[resource];
            let calendar = &calendars[calendar_of[resource] as usize];
            (!member.shared || wants.load <= member.capacity())
                && !wants.attending.contains(&resource)
                && calendar.first_start(held.start, held.start, held.end - held.start).is_some()
        };
        let open: Vec<u32> = self.classes_of(extra.pool).iter().copied().filter(serves).collect();
        let (pinned, free): (Vec<u32>, Vec<u32>) =
            open.iter().partition(|&&class| extra.pinned.contains(&self.first(class)));
        let members: usize = open.iter().map(|&class| self.members[class as usize].len()).sum();
        if pinned.len() < extra.pinned.len() || members < extra.count {
            return None;
        }
        let mut numbers: Vec<u32> = pinned.into_iter().map(|class| sets.number(vec![class])).collect();
        numbers.resize(extra.count, sets.number(free));
        Some(numbers)
    }
}
