//! The starts that some best plan keeps to.
//!
//! Unless a job would rather start later, some best plan starts each as early as the others allow: when a window or a
//! calendar opens, or when another job ends or lets its people go. If some would, then every job rests against another,
//! or against such a time or a target, on one side or the other. So the starts are those times, and all that follows
//! from them.

use super::jobs::{Jobs, LinkedJob};
use crate::Time;
use crate::model::{Cost, Instance, StartWindow};
use rustc_hash::FxHashSet;

/// A start of a job, with the classes that it may take then and their marks.
pub(super) struct Start {
    pub time: Time,
    pub offers: Vec<Offer>,
}

/// A class that is open at a start.
#[derive(Clone, Copy)]
pub(super) struct Offer {
    pub class: u32,
    pub marks: Cost,
}

/// Leaves one offer for each class, in order, with the marks that all of its offers have.
pub(super) fn merge_offers(offers: &mut Vec<Offer>) {
    offers.sort_by_key(|offer| offer.class);
    offers.dedup_by(|next, kept| {
        let is_same = next.class == kept.class;
        if is_same {
            kept.marks &= next.marks;
        }
        is_same
    });
}

/// An instant that a job may rest against.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Edge {
    ResourceFrom(Time),
    PeopleFrom(Time),
    ResourceUntil(Time),
    PeopleUntil(Time),
}

struct Listing<'a> {
    instance: &'a Instance,
    jobs: &'a Jobs,
    looks_both_ways: bool,
    times: Vec<FxHashSet<Time>>,
    seen: FxHashSet<Edge>,
    edges: Vec<Edge>,
    room: usize,
}

/// For each job its starts in order, unless that takes more than about `most` choices of a start and a class.
pub(super) fn list(instance: &Instance, jobs: &Jobs, most: usize) -> Option<Vec<Vec<Start>>> {
    /// Looking at a job that cannot start at an edge is this many times cheaper than a choice.
    const LOOKS_PER_CHOICE: usize = 32;
    let looks_both_ways = jobs.list.iter().any(|job| job.target.is_some_and(|target| target > job.reach.start));
    let times = vec![FxHashSet::default(); jobs.list.len()];
    let mut listing =
        Listing { instance, jobs, looks_both_ways, times, seen: FxHashSet::default(), edges: Vec::new(), room: most };
    for (number, job) in jobs.list.iter().enumerate() {
        for window in &job.windows {
            listing.rest_after(number, window, window.first)?;
            if looks_both_ways {
                let wished = job.target.unwrap_or(window.last).clamp(window.first, window.last);
                listing.rest_after(number, window, wished)?;
                listing.rest_at_edges(number, window)?;
            }
        }
    }
    let free: Vec<usize> = (0..jobs.list.len()).filter(|&job| !jobs.list[job].is_fixed()).collect();
    while let Some(edge) = listing.edges.pop() {
        listing.room = listing.room.checked_sub(free.len() / LOOKS_PER_CHOICE)?;
        free.iter().try_for_each(|&job| listing.follow(job, edge))?;
    }
    let starts_of = |(job, times): (&LinkedJob, FxHashSet<Time>)| {
        let mut times: Vec<Time> = times.into_iter().collect();
        times.sort_unstable();
        let starts = times.into_iter().map(|time| Start { time, offers: offers(instance, job, time) });
        let units =
            |start: &Start| start.offers.iter().map(|offer| instance.capacity[offer.class as usize]).sum::<u32>();
        starts.filter(|start| units(start) >= job.quantity()).collect()
    };
    Some(jobs.list.iter().zip(listing.times).map(starts_of).collect())
}

fn offers(instance: &Instance, job: &LinkedJob, time: Time) -> Vec<Offer> {
    let mut offers = Vec::new();
    for window in job.windows.iter().filter(|window| (window.first..=window.last).contains(&time)) {
        let is_open = |&&class: &&u32| {
            instance.capacity[class as usize] > 0
                && instance.first_start(job.rows.start, window, class, time, time).is_some()
        };
        offers
            .extend(instance.classes(window).iter().filter(is_open).map(|&class| Offer { class, marks: window.cost }));
    }
    merge_offers(&mut offers);
    offers
}

impl Listing<'_> {
    fn follow(&mut self, number: usize, edge: Edge) -> Option<()> {
        let job = &self.jobs.list[number];
        let time = match edge {
            Edge::PeopleFrom(_) | Edge::PeopleUntil(_) if job.people.is_empty() => return Some(()),
            Edge::ResourceFrom(time) => time,
            Edge::PeopleFrom(time) => time.saturating_sub(job.lead),
            Edge::ResourceUntil(time) => time.saturating_sub(job.length),
            Edge::PeopleUntil(time) => time.saturating_sub(job.lead + job.attended),
        };
        for window in job.windows.iter().take_while(|window| window.first <= time).filter(|window| window.last >= time)
        {
            match edge {
                Edge::ResourceFrom(_) | Edge::PeopleFrom(_) => self.rest_after(number, window, time)?,
                _ => self.add(number, window, time)?,
            }
        }
        Some(())
    }

    /// Adds the first start from `time` on that the calendars allow, for each class.
    fn rest_after(&mut self, number: usize, window: &StartWindow, time: Time) -> Option<()> {
        if !window.meets_closures {
            return self.add(number, window, time);
        }
        let (instance, job) = (self.instance, &self.jobs.list[number]);
        let mut times = vec![time];
        while let Some(time) = times.pop() {
            for &class in instance.classes(window) {
                let Some(start) = instance.first_start(job.rows.start, window, class, time, window.last) else {
                    continue;
                };
                // Several classes must be open together, which may be later than any of them is alone.
                let is_new = !self.times[number].contains(&start);
                self.add(number, window, start)?;
                times.extend((job.quantity() > 1 && start > time).then_some(start));
                self.room = self.room.checked_sub(usize::from(!is_new))?;
            }
        }
        Some(())
    }

    /// Adds the last start of the window, and where calendars apply, both ends of each open stretch.
    fn rest_at_edges(&mut self, number: usize, window: &StartWindow) -> Option<()> {
        self.add(number, window, window.last)?;
        let (instance, row) = (self.instance, self.jobs.list[number].rows.start);
        for &class in instance.classes(window).iter().filter(|_| window.meets_closures) {
            for (first, last) in instance.open_parts(row, window, class) {
                self.room = self.room.checked_sub(1)?;
                self.add(number, window, first)?;
                self.add(number, window, last)?;
            }
        }
        Some(())
    }

    fn add(&mut self, number: usize, window: &StartWindow, start: Time) -> Option<()> {
        if !self.times[number].insert(start) {
            return Some(());
        }
        self.room = self.room.checked_sub(self.instance.classes(window).len().max(1))?;
        let (job, both) = (&self.jobs.list[number], self.looks_both_ways);
        let (attendance, has_people) = (job.attendance(start), !job.people.is_empty());
        let edges = [
            (Edge::ResourceFrom(start + job.length), true),
            (Edge::PeopleFrom(attendance.end), has_people),
            (Edge::ResourceUntil(start), both),
            (Edge::PeopleUntil(attendance.start), both && has_people),
        ];
        self.edges
            .extend(edges.into_iter().filter(|&(edge, counts)| counts && self.seen.insert(edge)).map(|own| own.0));
        Some(())
    }
}
