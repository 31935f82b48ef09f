//! Lists for each row the starts that it could have alone, each with the classes of resources that would take it.

use super::extras::{Catalogue, Offers, Pools, Role};
use super::spots::{NONE, Offer, Spot, Spots, Timing};
use crate::model::calendar::Calendar;
use crate::model::{Model, SetTable, StartWindow};
use crate::problem::fit::Problem;
use crate::problem::request::Request;
use crate::problem::rulebook::Extent;
use crate::support::distinct;
use crate::support::limits::Watch;
use crate::{Rulebook, Span, Time};
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

/// A row's later starts are not looked at, and then nothing is proved.
const MOST_STARTS_OF_A_ROW: usize = 20_000;
/// In all distinct domains together: some hundreds of megabytes, with what is built on them.
const MOST_OFFERS: usize = 20_000_000;
const MOST_SPOTS: usize = 2_000_000;
/// The calendars are asked this often, for some milliseconds, before the clock counts.
const QUESTIONS_IN_OVERTIME: usize = 1 << 20;

/// Why a timetable was not built.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unbuilt {
    TooLarge,
    OutOfTime,
}

/// The offers of a row, in order of time. It has one for each start, unless resources have slots of their own.
pub(crate) struct Domain {
    pub offers: Vec<Offer>,
    first_moment: u32,
    /// One offer for each moment from the first to the last. Those without any have no spot.
    by_moment: Vec<Offer>,
}

impl Domain {
    pub fn new(offers: Vec<Offer>, spots: &Spots) -> Self {
        let moment = |offer: &Offer| spots.get(offer.spot).moment();
        let (first_moment, mut by_moment) = (offers.first().map_or(0, moment), Vec::new());
        for offer in &offers {
            by_moment.resize((moment(offer) - first_moment) as usize, Offer { spot: NONE, set: NONE });
            by_moment.push(*offer);
        }
        Self { offers, first_moment, by_moment }
    }

    #[inline]
    pub fn at(&self, moment: u32) -> Option<Offer> {
        self.by_moment.get(moment.wrapping_sub(self.first_moment) as usize).copied().filter(|offer| offer.spot != NONE)
    }

    pub fn all_at(&self, moment: u32, spots: &Spots) -> &[Offer] {
        let first_from = |moment: u32| self.offers.partition_point(|offer| spots.get(offer.spot).moment() < moment);
        &self.offers[first_from(moment)..first_from(moment + 1)]
    }

    /// One at the start of that spot, and in the same slots if it can be.
    #[inline]
    pub fn beside(&self, spot: &Spot, spots: &Spots) -> Option<Offer> {
        let is_alike = |offer: &Offer| spots.get(offer.spot).venue == spot.venue;
        let any = self.at(spot.moment())?;
        Some(any)
            .filter(is_alike)
            .or_else(|| self.all_at(spot.moment(), spots).iter().copied().find(is_alike))
            .or(Some(any))
    }
}

/// Which starts are listed.
pub(crate) struct Sieve {
    /// Multiples of this, and the first start of each window.
    pub grain: Time,
    /// And these, in order.
    pub further: Vec<Time>,
    /// Or instead: the first start after each stretch that a row cannot have, and one grain after another from there.
    pub is_back_to_back: bool,
    /// Whether a divisible row that can have one resource with all its seats is offered only those.
    pub is_undivided: bool,
    /// No window is followed beyond this.
    pub until: Time,
}

/// The domain of a row's units, and those of its extras.
pub(crate) struct RowDomains {
    pub own: Arc<Domain>,
    pub extras: Vec<(Role, Arc<Domain>)>,
    /// The pools that are too short at some start that the row would have otherwise.
    pub short_pools: Vec<usize>,
}

pub(crate) struct Domains {
    pub spots: Spots,
    pub sets: SetTable,
    /// For each row of the model.
    pub of_row: Vec<Arc<RowDomains>>,
    /// Whether some window goes on beyond its last offer.
    pub is_cut_short: bool,
}

struct Lister<'a> {
    problem: &'a Problem,
    model: &'a Model,
    sieve: &'a Sieve,
    /// The rulebook's days, with the grain as the step.
    grid: Rulebook,
    calendars: &'a (Vec<Calendar>, Vec<u32>),
    /// As in [`Rulebook::lanes`], and the first resource of each lane.
    lane_of: Vec<usize>,
    lanes: Vec<usize>,
    sets: SetTable,
    timings: Vec<Timing>,
    spot_of: FxHashMap<Timing, u32>,
    is_cut_short: bool,
    questions: usize,
}

/// `model` is that of the `plain` problem, with classes for the pools. The resources of each class must have one calendar.
pub(crate) fn list(
    problem: &Problem,
    plain: &Problem,
    model: &Model,
    sieve: &Sieve,
    watch: &Watch,
) -> Result<Domains, Unbuilt> {
    let calendars = Calendar::of_stock(&plain.stock);
    let pools = Pools::new(problem, &model.members, &calendars);
    let mut lister = Lister {
        problem,
        model,
        sieve,
        grid: Rulebook { step: Some(sieve.grain), days: problem.rulebook.days.clone(), ..Rulebook::default() },
        calendars: &calendars,
        lanes: distinct(problem.rulebook.lanes()),
        lane_of: problem.rulebook.lanes(),
        sets: SetTable::default(),
        timings: Vec::new(),
        spot_of: FxHashMap::default(),
        is_cut_short: false,
        questions: 0,
    };
    let (instance, mut numbers, mut lists, mut offers) = (&model.instance, FxHashMap::default(), Vec::new(), 0);
    let mut list_of_row = Vec::with_capacity(instance.len());
    for row in 0..instance.len() {
        let job = &problem.jobs[model.origin[row] as usize];
        let windows: Vec<_> = instance.windows(row).iter().map(|own| (own.first, own.last, own.set)).collect();
        let busy_people = instance.links.as_ref().map(|links| (links, links.of_row[row].crew));
        let busy_people =
            busy_people.filter(|(links, clique)| links.people.has_busy_times(*clique)).map(|(_, clique)| clique);
        let wants = pools.wants(model.origin[row] as usize);
        let seats = problem.seats(model.origin[row] as usize);
        let key = (job.length(), job.pinned_start, job.before, job.after, windows, busy_people, wants.clone(), seats);
        list_of_row.push(*numbers.entry(key).or_insert_with(|| {
            let mut own = lister.offers(row);
            own.retain(|offer| seats.is_none_or(|needed| lister.seats(offer.set, needed) >= needed));
            let own =
                seats.filter(|_| sieve.is_undivided).and_then(|needed| lister.undivided(&own, needed)).unwrap_or(own);
            let list = match &wants {
                Some(wants) => {
                    lister.questions += own.len() * pools.questions(wants);
                    pools.offers(wants, &own, &mut lister)
                }
                None => Offers { own, extras: Vec::new(), short_pools: Vec::new() },
            };
            offers += list.own.len() * (1 + list.extras.len());
            lists.push(list);
            lists.len() - 1
        }));
        if offers > MOST_OFFERS || lister.timings.len() > MOST_SPOTS {
            return Err(Unbuilt::TooLarge);
        } else if lister.questions > QUESTIONS_IN_OVERTIME && watch.is_over() {
            return Err(Unbuilt::OutOfTime);
        }
    }

    let spots = Spots::new(&lister.timings, problem.stock.gap, &problem.rulebook);
    let moments_spanned = |list: &Offers| {
        let ends = list.own.first().zip(list.own.last());
        (1 + list.extras.len())
            * ends.map_or(0, |(first, last)| (spots.get(last.spot).moment() - spots.get(first.spot).moment()) as usize)
    };
    if lists.iter().map(moments_spanned).fold(0, usize::saturating_add) > 2 * MOST_OFFERS {
        return Err(Unbuilt::TooLarge);
    }
    let domain = |offers: Vec<Offer>| Arc::new(Domain::new(offers, &spots));
    let domains_of = |Offers { own, extras, short_pools }: Offers| {
        let extras = extras.into_iter().map(|(role, offers)| (role, domain(offers))).collect();
        Arc::new(RowDomains { own: domain(own), extras, short_pools })
    };
    let domains: Vec<Arc<RowDomains>> = lists.into_iter().map(domains_of).collect();
    let of_row = list_of_row.into_iter().map(|number| domains[number].clone()).collect();
    Ok(Domains { spots, sets: lister.sets, of_row, is_cut_short: lister.is_cut_short })
}

impl Catalogue for Lister<'_> {
    fn timing(&self, spot: u32) -> Timing {
        self.timings[spot as usize]
    }

    fn spot(&mut self, timing: Timing) -> u32 {
        *self.spot_of.entry(timing).or_insert_with(|| {
            self.timings.push(timing);
            self.timings.len() as u32 - 1
        })
    }

    fn sets(&mut self) -> &mut SetTable {
        &mut self.sets
    }
}

impl Lister<'_> {
    fn offers(&mut self, row: usize) -> Vec<Offer> {
        let (windows, mut found) = (self.model.instance.windows(row), Vec::new());
        for window in windows {
            self.walk(row, window, (MOST_STARTS_OF_A_ROW / windows.len()).max(MOST_STARTS_OF_A_ROW / 10), &mut found);
        }
        found.sort_unstable_by_key(|(timing, _)| (timing.start, timing.venue));

        let mut offers = Vec::new();
        for together in found.chunk_by(|a, b| a.0 == b.0) {
            let (timing, mut set) = together[0];
            if together.len() > 1 {
                set = self.sets.number(distinct(together.iter().flat_map(|own| self.sets.get(own.1)).copied()));
            }
            offers.push(Offer { spot: self.spot(timing), set });
        }
        offers
    }

    /// Looks at up to `most` starts of a window.
    fn walk(&mut self, row: usize, window: &StartWindow, most: usize, found: &mut Vec<(Timing, u32)>) {
        let (instance, original) = (&self.model.instance, self.model.origin[row] as usize);
        let (job, classes) = (&self.problem.jobs[original], instance.classes(window));
        let whole_set = self.sets.number(classes.to_vec());
        let mut from = window.first + job.before;
        for turn in 0..most {
            self.questions += if window.meets_closures { 2 * classes.len() } else { 1 };
            let first_open = |&class: &u32| instance.first_start(row, window, class, from - job.before, Time::MAX);
            let asked = if window.meets_closures { classes } else { &classes[..1] };
            let open = asked.iter().filter_map(first_open).min().map(|taking| taking + job.before);
            let Some(start) = open.and_then(|open| self.next_start(open, turn == 0)) else { return };
            if start > window.last + job.before {
                return;
            } else if start > self.sieve.until && turn > 0 {
                break;
            }

            for (venue, offering) in self.venues(original, start, classes) {
                let Some(extent) = self.extent(row, window, start, venue) else { continue };
                let timing = Timing { start, extent, before: job.before, after: job.after, venue: venue as u32 };
                let taking = start - job.before;
                let has_tail = extent.held_until > start + job.duration;
                let takes_it = |&class: &u32| {
                    instance.first_start(row, window, class, taking, taking).is_some()
                        && (!has_tail
                            || self.is_open(class, Span { start, end: extent.held_until.saturating_add(job.after) }))
                };
                if !window.meets_closures && !has_tail && offering.len() == classes.len() {
                    found.push((timing, whole_set));
                } else {
                    let own: Vec<u32> = offering.iter().copied().filter(takes_it).collect();
                    found.extend((!own.is_empty()).then(|| (timing, self.sets.number(own))));
                }
            }
            from = start.saturating_add(if self.sieve.is_back_to_back { self.sieve.grain } else { 1 });
        }
        self.is_cut_short = true;
    }

    /// Sorts the classes by the slots that one of the user's rows would have in them. Each sort goes by the first
    /// resource of the whole stock that has those.
    fn venues<'c>(&mut self, row: usize, start: Time, classes: &'c [u32]) -> Vec<(usize, Cow<'c, [u32]>)> {
        if self.lanes.is_empty() {
            return vec![(0, Cow::Borrowed(classes))];
        }
        self.questions += self.lanes.len();
        let length = self.problem.jobs[row].length();
        let mut firsts = FxHashMap::default();
        let mut venue_of_lane = FxHashMap::default();
        for &lane in &self.lanes {
            if let Some(sitting) = self.problem.rulebook.sitting(start, length, lane) {
                venue_of_lane.insert(lane, *firsts.entry(sitting).or_insert(lane));
            }
        }
        let mut of_venue = BTreeMap::<usize, Cow<[u32]>>::new();
        for &class in classes {
            if let Some(&venue) = venue_of_lane.get(&self.lane_of[self.model.members[class as usize][0] as usize]) {
                of_venue.entry(venue).or_default().to_mut().push(class);
            }
        }
        of_venue.into_iter().collect()
    }

    /// What the resources of a set could give to a divisible row.
    fn seats(&self, set: u32, needed: i64) -> i64 {
        let resources = self.sets.get(set).iter().flat_map(|&class| &self.model.members[class as usize]);
        resources.map(|&own| self.problem.stock.resources[own as usize].seats_for(needed)).fold(0, i64::saturating_add)
    }

    /// The offers with only the classes of which one resource has all seats. `None` if no start has any.
    fn undivided(&mut self, offers: &[Offer], needed: i64) -> Option<Vec<Offer>> {
        let (resources, members) = (&self.problem.stock.resources, &self.model.members);
        let is_enough = |&class: &u32| resources[members[class as usize][0] as usize].seats_for(needed) >= needed;
        let narrowed = |offer: &Offer| {
            let classes: Vec<u32> = self.sets.get(offer.set).iter().copied().filter(is_enough).collect();
            (!classes.is_empty()).then(|| Offer { set: self.sets.number(classes), ..*offer })
        };
        Some(offers.iter().filter_map(narrowed).collect()).filter(|offers: &Vec<Offer>| !offers.is_empty())
    }

    /// The first time from `from` on that is worth a look.
    fn next_start(&self, from: Time, is_first: bool) -> Option<Time> {
        let rulebook = &self.problem.rulebook;
        if let Some(slots) = &rulebook.slots {
            return slots.next_start(rulebook.days.as_ref(), from);
        } else if is_first || self.sieve.is_back_to_back {
            return rulebook.next_step(from);
        }
        let further = self.sieve.further.get(self.sieve.further.partition_point(|&own| own < from));
        self.grid.next_step(from).into_iter().chain(further.copied()).min()
    }

    /// `None` if the step, the slots or the row's people rule out a start that its window has.
    fn extent(&self, row: usize, window: &StartWindow, start: Time, venue: usize) -> Option<Extent> {
        let original = self.model.origin[row] as usize;
        let job = &self.problem.jobs[original];
        let extent = self.problem.rulebook.extent(start, job.length(), venue)?;
        let are_people_free = self.model.instance.links.as_ref().is_none_or(|links| {
            let mut calendars = links.people.calendars(links.of_row[row].crew);
            calendars.all(|calendar| calendar.first_start(start, start, extent.held_until - start).is_some())
        });
        // A job that fills its slots lasts longer than the model knows.
        let is_in_window = extent.end <= window.last + job.before + job.duration;
        (self.problem.rulebook.next_step(start) == Some(start)
            && job.pinned_start.is_none_or(|pinned| pinned == start)
            && are_people_free
            && is_in_window)
            .then_some(extent)
    }

    fn is_open(&self, class: u32, span: Span) -> bool {
        let (calendars, calendar_of) = self.calendars;
        let calendar = &calendars[calendar_of[self.model.members[class as usize][0] as usize] as usize];
        calendar.first_start(span.start, span.start, span.end - span.start).is_some()
    }
}
