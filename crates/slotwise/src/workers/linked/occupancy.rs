//! Who holds each class and each person when, as jobs come and go.

use super::jobs::{Jobs, Spot, Units};
use crate::model::{Instance, Plan};
use crate::{Span, Time};
use std::cmp::Reverse;

/// A hold that is this many times the usual length is kept apart, so that it does not widen every look-up.
const LONG_FROM: Time = 16;

#[derive(Clone, Copy)]
pub(crate) struct Hold {
    pub span: Span,
    pub job: u32,
    pub units: u32,
}

/// The load of a class from some time on.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Step {
    time: Time,
    load: i64,
}

/// The holds of one class or person.
#[derive(Clone, Default)]
pub(crate) struct Track {
    /// In order of start.
    holds: Vec<Hold>,
    longest: Time,
    long_holds: Vec<Hold>,
}

impl Track {
    fn add(&mut self, own: Hold, is_long: bool) {
        if is_long {
            return self.long_holds.push(own);
        }
        self.longest = self.longest.max(own.span.end - own.span.start);
        self.holds.insert(self.holds.partition_point(|other| other.span.start <= own.span.start), own);
    }

    fn remove(&mut self, job: usize, start: Time, is_long: bool) {
        let first = if is_long { 0 } else { self.holds.partition_point(|other| other.span.start < start) };
        let holds = if is_long { &mut self.long_holds } else { &mut self.holds };
        if let Some(offset) = holds[first..].iter().position(|other| other.job as usize == job) {
            holds.remove(first + offset);
        }
    }

    /// The holds that overlap the span. Long ones come first, and the others in order of start.
    #[inline]
    pub fn during(&self, span: Span) -> impl Iterator<Item = &Hold> {
        let too_early = span.start.saturating_sub(self.longest);
        let near = self.holds[self.holds.partition_point(|own| own.span.start <= too_early)..].iter();
        let long = self.long_holds.iter().filter(move |own| own.span.start < span.end);
        long.chain(near.take_while(move |own| own.span.start < span.end)).filter(move |own| own.span.end > span.start)
    }

    /// Lists the instants at which the load changes around a span.
    pub fn profile(&self, span: Span, steps: &mut Vec<Step>) {
        steps.clear();
        for own in self.during(span) {
            let load = i64::from(own.units);
            steps.extend([
                Step { time: own.span.start.max(span.start), load },
                Step { time: own.span.end, load: -load },
            ]);
        }
        steps.sort_unstable();
        let mut load = 0;
        for step in steps.iter_mut() {
            load += step.load;
            step.load = load;
        }
    }
}

/// The highest load of a profile within a span.
pub(crate) fn peak(steps: &[Step], span: Span) -> u32 {
    let first = steps.partition_point(|step| step.time <= span.start);
    let within = steps[first..].iter().take_while(|step| step.time < span.end).map(|step| step.load);
    within.fold(first.checked_sub(1).map_or(0, |last| steps[last].load), i64::max) as u32
}

pub(crate) struct Occupancy<'a> {
    pub instance: &'a Instance,
    pub jobs: &'a Jobs,
    pub spots: Vec<Option<Spot>>,
    pub classes: Vec<Track>,
    pub people: Vec<Track>,
    /// No hold has ever ended later.
    pub last_end: Time,
}

impl<'a> Occupancy<'a> {
    pub fn empty(instance: &'a Instance, jobs: &'a Jobs) -> Self {
        Self {
            instance,
            jobs,
            spots: vec![None; jobs.list.len()],
            classes: vec![Track::default(); instance.capacity.len()],
            people: vec![Track::default(); jobs.of_person.len()],
            last_end: Time::MIN,
        }
    }

    /// The plan must be valid.
    pub fn of(instance: &'a Instance, jobs: &'a Jobs, plan: &Plan) -> Self {
        let mut spots: Vec<(usize, Spot)> =
            (0..jobs.list.len()).filter_map(|job| Some((job, jobs.spot(plan, job)?))).collect();
        spots.sort_by_key(|(_, spot)| spot.start);
        let mut occupancy = Self::empty(instance, jobs);
        for (job, spot) in spots {
            occupancy.place(job, spot);
        }
        occupancy
    }

    /// As much of any plan as is valid. Required bundles come first, and then the earliest.
    pub fn trimmed(instance: &'a Instance, jobs: &'a Jobs, plan: &Plan) -> Self {
        let mut order: Vec<_> = jobs.bundles.iter().collect();
        order.sort_by_key(|bundle| {
            (Reverse(bundle.required), plan[jobs.list[bundle.jobs[0]].rows.start].map(|seat| seat.start))
        });
        let (mut occupancy, mut steps) = (Self::empty(instance, jobs), Vec::new());
        for bundle in order {
            let Some(spots) = bundle.jobs.iter().map(|&job| jobs.spot(plan, job)).collect::<Option<Vec<Spot>>>() else {
                continue;
            };
            let units = spots[0].units.clone();
            for (&job, spot) in bundle.jobs.iter().zip(spots) {
                if spot.units != units || !occupancy.has_room(job, &spot, &mut steps) {
                    for &job in bundle.jobs.iter() {
                        occupancy.lift(job);
                    }
                    break;
                }
                occupancy.place(job, spot);
            }
        }
        occupancy
    }

    fn has_room(&self, job: usize, spot: &Spot, steps: &mut Vec<Step>) -> bool {
        let job = &self.jobs.list[job];
        let (held, attendance) = (job.held(spot.start), job.attendance(spot.start));
        let has_units = |&Units { class, count }: &Units| {
            self.classes[class as usize].profile(held, steps);
            peak(steps, held) + count <= self.instance.capacity[class as usize]
        };
        job.people.iter().all(|&person| self.people[person].during(attendance).next().is_none())
            && spot.units.iter().all(has_units)
    }

    fn is_long(&self, job: usize) -> bool {
        self.jobs.list[job].length / LONG_FROM >= self.jobs.usual_length
    }

    /// Nothing is checked.
    pub fn place(&mut self, number: usize, spot: Spot) {
        let (job, is_long) = (&self.jobs.list[number], self.is_long(number));
        for &Units { class, count: units } in &spot.units {
            self.classes[class as usize].add(Hold { span: job.held(spot.start), job: number as u32, units }, is_long);
        }
        for &person in &job.people {
            self.people[person].add(Hold { span: job.attendance(spot.start), job: number as u32, units: 1 }, is_long);
        }
        self.last_end = self.last_end.max(spot.start + job.length);
        self.spots[number] = Some(spot);
    }

    pub fn lift(&mut self, number: usize) -> Option<Spot> {
        let (spot, job, is_long) = (self.spots[number].take()?, &self.jobs.list[number], self.is_long(number));
        for &Units { class, .. } in spot.units.iter() {
            self.classes[class as usize].remove(number, spot.start, is_long);
        }
        for &person in job.people.iter() {
            self.people[person].remove(number, spot.start + job.lead, is_long);
        }
        Some(spot)
    }

    pub fn plan(&self) -> Plan {
        self.jobs.plan(&self.spots)
    }
}
