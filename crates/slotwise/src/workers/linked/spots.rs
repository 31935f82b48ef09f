//! Finds the spot for a job where the rows that it must eject, and what it costs by the goals, weigh least.
//!
//! Sliding a job earlier meets no new row until it reaches the end of one, so only those ends are tried as starts.

use super::jobs::{LinkedJob, Spot, Units};
use super::occupancy::{Hold, Occupancy, Step, peak};
use super::starts::{Offer, merge_offers};
use super::tally::Home;
use super::work;
use crate::model::StartWindow;
use crate::model::links::CostKind;
use crate::{Span, Time};
use fastrand::Rng;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The weight of a bundle that must not be ejected. No sum of other weights reaches it.
pub(super) const FORBIDDEN: i64 = 1 << 44;
/// A job looks at a stretch of time in which about this many holds lie, but of no fewer or more lengths than these.
const HOLDS_IN_VIEW: Time = 2048;
const LENGTHS_IN_VIEW: [Time; 2] = [8, 256];
/// Choosing whom to eject from a class of several units is slow, so it is done for about this many of the starts.
const STARTS_WEIGHED: usize = 24;

/// What things weigh.
pub(super) struct Scales<'a> {
    /// For each bundle.
    pub weights: &'a [i64],
    /// For each goal that counts, the weight of one unit of its cost.
    pub prices: &'a [f64],
    pub homes: &'a [Vec<Home>],
}

#[derive(Clone, Copy)]
pub(super) struct Query<'a> {
    pub job: usize,
    /// The first start to look at.
    pub from: Time,
    /// The job must take one unit of each of these classes.
    pub only: Option<&'a [u32]>,
    pub may_eject: bool,
    /// A start and class that it must not take.
    pub avoids: Option<(Time, u32)>,
}

/// Starts in view that a window allows, on those of its classes that have one calendar or on all.
#[derive(Clone, Copy)]
struct Vacancy {
    window: StartWindow,
    calendar: Option<u32>,
}

/// Units that a job might take together: what each weighs, and what must be ejected for them.
#[derive(Clone, Copy)]
struct Lot {
    units: Units,
    each: i64,
    ejected: i64,
}

/// The lists are kept only to spare their allocation.
pub(super) struct SpotFinder {
    pub random: Rng,
    pub work: u64,
    /// The holds of the job's people. A job is among them if its stamp is the present one.
    blockers: Vec<Hold>,
    job_stamps: Vec<u64>,
    stamp: u64,
    /// In order of their first starts.
    openings: Vec<Vacancy>,
    starts: Vec<Time>,
    /// For each start, the weight of the blockers that it meets.
    blocked: Vec<i64>,
    offers: Vec<Offer>,
    profiles: Vec<(u64, Vec<Step>)>,
    view: Span,
    holds: Vec<Hold>,
    ends: BinaryHeap<Reverse<(Time, usize)>>,
    /// The jobs that the last call of [`eject`](Self::eject) chose.
    pub victims: Vec<usize>,
}

impl SpotFinder {
    pub fn new(occupancy: &Occupancy, seed: u64) -> Self {
        Self {
            random: Rng::with_seed(seed),
            work: 0,
            blockers: Vec::new(),
            job_stamps: vec![0; occupancy.spots.len()],
            stamp: 0,
            openings: Vec::new(),
            starts: Vec::new(),
            blocked: Vec::new(),
            offers: Vec::new(),
            profiles: vec![Default::default(); occupancy.classes.len()],
            view: Span { start: 0, end: 0 },
            holds: Vec::new(),
            ends: BinaryHeap::new(),
            victims: Vec::new(),
        }
    }

    /// How far beyond its first start a query looks.
    pub fn view_length(occupancy: &Occupancy, job: &LinkedJob) -> Time {
        let classes = occupancy.jobs.classes(job).iter();
        let units: Time = classes.map(|&class| Time::from(occupancy.instance.capacity[class as usize])).sum();
        let lengths = (HOLDS_IN_VIEW / units.max(1)).clamp(LENGTHS_IN_VIEW[0], LENGTHS_IN_VIEW[1]);
        occupancy.jobs.usual_length.saturating_mul(lengths)
    }

    /// The best spot in view, and its weight.
    pub fn best(&mut self, occupancy: &Occupancy, scales: &Scales, query: Query) -> Option<(i64, Spot)> {
        let job = &occupancy.jobs.list[query.job];
        self.look(occupancy, scales, query);
        let (mut best, mut ties) = (None, 0);
        let mut least = if query.may_eject { FORBIDDEN - 1 } else { i64::MAX };
        let (mut opened, mut open) = (0, Vec::<Vacancy>::new());
        for index in 0..self.starts.len() {
            let (start, blocked) = (self.starts[index], self.blocked[index]);
            let weight = blocked + delay_weight(occupancy, scales, job, start);
            if weight > least || (blocked > 0 && !query.may_eject) {
                continue;
            }
            while let Some(&next) = self.openings.get(opened).filter(|next| next.window.first <= start) {
                open.push(next);
                opened += 1;
            }
            open.retain(|opening| opening.window.last >= start);
            self.list_offers(occupancy, query, &open, start);
            let may_weigh = query.may_eject && self.random.usize(..self.starts.len()) < STARTS_WEIGHED;
            let chosen = if job.quantity() == 1 || query.only.is_some_and(|only| only.len() == 1) {
                self.one_class(occupancy, scales, query, start, least - weight, may_weigh)
            } else {
                self.several_classes(occupancy, scales, query, start, may_weigh)
            };
            let Some((more, units)) = chosen.filter(|(more, _)| weight + more <= least) else { continue };
            ties = if weight + more < least { 1 } else { ties + 1 };
            least = weight + more;
            if self.random.u32(..ties) == 0 {
                best = Some(Spot { start, units });
            }
            if least == 0 {
                break;
            }
        }
        best.map(|spot| (least, spot))
    }

    /// Lists the blockers and the starts in view, and what each start meets of the former.
    fn look(&mut self, occupancy: &Occupancy, scales: &Scales, query: Query) {
        let job = &occupancy.jobs.list[query.job];
        let [first, last] = self.list_openings(occupancy, query);
        self.view = Span { start: first, end: last + job.length };
        self.stamp += 1;
        self.blockers.clear();
        for &person in &job.people {
            for &own in occupancy.people[person].during(Span { start: first + job.lead, end: job.attendance(last).end })
            {
                self.work += work::PASSING_A_HOLD;
                if std::mem::replace(&mut self.job_stamps[own.job as usize], self.stamp) != self.stamp {
                    self.blockers.push(own);
                }
            }
        }
        self.list_starts(occupancy, query, [first, last]);
        self.blocked.clear();
        self.blocked.resize(self.starts.len() + 1, 0);
        for own in &self.blockers {
            let weight = scales.weights[occupancy.jobs.list[own.job as usize].bundle];
            self.blocked[self.starts.partition_point(|&start| job.attendance(start).end <= own.span.start)] += weight;
            self.blocked[self.starts.partition_point(|&start| start + job.lead < own.span.end)] -= weight;
        }
        for index in 1..self.starts.len() {
            self.blocked[index] += self.blocked[index - 1];
        }
        self.work += work::LOOK
            + work::LOOK_AT_A_PERSON * job.people.len() as u64
            + work::LOOK_AT_A_BLOCKER * self.blockers.len() as u64
            + work::LOOK_AT_A_START * self.starts.len() as u64;
    }

    /// Returns the first and the last start in view. The view begins where something is open.
    fn list_openings(&mut self, occupancy: &Occupancy, query: Query) -> [Time; 2] {
        let (instance, job) = (occupancy.instance, &occupancy.jobs.list[query.job]);
        let (mut first, row) = (query.from.clamp(job.reach.start, job.last_start()), job.rows.start);
        let calendar_of = |class: u32| instance.closures.as_ref().map(|closures| closures.of_class[class as usize]);
        let one_of_each = |window: &StartWindow| {
            let mut classes: Vec<u32> = query.only.unwrap_or(instance.classes(window)).to_vec();
            classes.sort_by_key(|&class| calendar_of(class));
            classes.dedup_by_key(|class| calendar_of(*class));
            classes
        };
        let next_open = |window: &StartWindow| {
            if !window.meets_closures {
                return Some(window.first.max(first)).filter(|&start| start <= window.last);
            }
            one_of_each(window)
                .into_iter()
                .filter_map(|class| instance.first_start(row, window, class, first, Time::MAX))
                .min()
        };
        first = job.windows.iter().filter_map(next_open).min().unwrap_or(first);
        let length = if job.is_fixed() { 0 } else { Self::view_length(occupancy, job) };
        let last = job.last_start().min(first.saturating_add(length));
        self.openings.clear();
        for window in job.windows.iter().filter(|window| window.first <= last && window.last >= first) {
            let window = StartWindow { first: window.first.max(first), last: window.last.min(last), ..*window };
            if !window.meets_closures {
                self.openings.push(Vacancy { window, calendar: None });
                continue;
            }
            for class in one_of_each(&window) {
                let opening = |(first, last)| Vacancy {
                    window: StartWindow { first, last, ..window },
                    calendar: calendar_of(class),
                };
                let known = self.openings.len();
                self.openings.extend(instance.open_parts(row, &window, class).map(opening));
                self.work += work::OPENING * (1 + self.openings.len() - known) as u64;
            }
        }
        self.openings.sort_by_key(|opening| opening.window.first);
        [first, last]
    }

    fn list_starts(&mut self, occupancy: &Occupancy, query: Query, [first, last]: [Time; 2]) {
        let (jobs, job) = (occupancy.jobs, &occupancy.jobs.list[query.job]);
        let (classes, starts) = (query.only.unwrap_or(jobs.classes(job)), &mut self.starts);
        starts.clear();
        if job.is_fixed() {
            return starts.push(first);
        }
        for &Vacancy { window: StartWindow { first, last, .. }, .. } in &self.openings {
            starts.extend([first].into_iter().chain(job.target.map(|target| target.clamp(first, last))));
            if jobs.usual_length == jobs.unit {
                starts.extend((1..=(last - first) / jobs.unit).map(|steps| first + steps * jobs.unit));
            }
        }
        if jobs.usual_length != jobs.unit {
            let may_be_early = job.target.is_some_and(|target| target > first);
            for own in &self.blockers {
                starts.push(own.span.end.saturating_sub(job.lead));
                starts.extend(may_be_early.then(|| own.span.start.saturating_sub(job.lead + job.attended)));
            }
            for own in classes.iter().flat_map(|&class| occupancy.classes[class as usize].during(self.view)) {
                starts.push(own.span.end);
                starts.extend(may_be_early.then(|| own.span.start.saturating_sub(job.length)));
            }
            starts.retain(|start| (first..=last).contains(start));
        }
        self.work += work::SEARCH * starts.len() as u64;
        starts.sort_unstable();
        starts.dedup();
    }

    fn list_offers(&mut self, occupancy: &Occupancy, query: Query, open: &[Vacancy], start: Time) {
        let instance = occupancy.instance;
        let calendar_of = |class: u32| instance.closures.as_ref().map(|closures| closures.of_class[class as usize]);
        self.offers.clear();
        for Vacancy { window, calendar } in open {
            let in_window = instance.classes(window);
            for &class in query.only.unwrap_or(in_window) {
                let is_allowed = instance.capacity[class as usize] > 0
                    && (query.only.is_none() || in_window.binary_search(&class).is_ok())
                    && query.avoids != Some((start, class))
                    && (calendar.is_none() || *calendar == calendar_of(class));
                self.offers.extend(is_allowed.then_some(Offer { class, marks: window.cost }));
                self.work += work::PASSING_A_CLASS;
            }
        }
        if open.len() > 1 {
            merge_offers(&mut self.offers);
        }
    }

    /// The class for a single unit that weighs least, and no more than `most`. Of free ones, the plainest.
    fn one_class(
        &mut self,
        occupancy: &Occupancy,
        scales: &Scales,
        query: Query,
        start: Time,
        mut most: i64,
        may_weigh: bool,
    ) -> Option<(i64, Vec<Units>)> {
        let (mut best, mut ties) = (None, 0);
        for index in 0..self.offers.len() {
            let offer = self.offers[index];
            let for_goals = seat_weight(occupancy, scales, query.job, offer);
            if for_goals > most {
                continue;
            }
            let Some(ejected) =
                self.weigh(occupancy, scales, query, start, Units { class: offer.class, count: 1 }, may_weigh)
            else {
                continue;
            };
            if for_goals + ejected <= most {
                ties = if for_goals + ejected < most { 1 } else { ties + 1 };
                most = for_goals + ejected;
                best = if self.random.u32(..ties) == 0 { Some(offer.class) } else { best };
                if most == 0 {
                    break;
                }
            }
        }
        best.map(|class| (most, vec![Units { class, count: 1 }]))
    }

    /// Takes the free units that cost least, and then ejects where that weighs least for each unit.
    fn several_classes(
        &mut self,
        occupancy: &Occupancy,
        scales: &Scales,
        query: Query,
        start: Time,
        may_weigh: bool,
    ) -> Option<(i64, Vec<Units>)> {
        let job = &occupancy.jobs.list[query.job];
        let mut wanted = job.quantity();
        let (mut lots, mut free_lots) = (Vec::new(), Vec::new());
        for index in 0..self.offers.len() {
            let offer = self.offers[index];
            let units = Units { class: offer.class, count: self.free(occupancy, offer.class, job.held(start)) };
            free_lots.push(Lot { units, each: seat_weight(occupancy, scales, query.job, offer), ejected: 0 });
        }
        lots.extend(free_lots.iter().filter(|lot| lot.units.count > 0));

        let short =
            wanted.saturating_sub(free_lots.iter().filter(|lot| lot.each == 0).map(|lot| lot.units.count).sum());
        for Lot { units: Units { class, count: free }, each, .. } in free_lots {
            let count = short.min(occupancy.instance.capacity[class as usize] - free);
            if count > 0
                && let Some(ejected) =
                    self.weigh(occupancy, scales, query, start, Units { class, count: free + count }, may_weigh)
            {
                lots.push(Lot { units: Units { class, count }, each: each + ejected / i64::from(count), ejected });
            }
        }
        lots.sort_by_key(|lot| (lot.each, lot.ejected > 0));

        let (mut weight, mut taken) = (0i64, Vec::<Units>::new());
        for Lot { units: Units { class, count }, each, ejected } in lots {
            let count = count.min(wanted);
            weight = weight.saturating_add(ejected.max(each.saturating_mul(count.into()))).min(FORBIDDEN);
            match taken.binary_search_by_key(&class, |units| units.class) {
                Ok(index) => taken[index].count += count,
                Err(index) => taken.insert(index, Units { class, count }),
            }
            wanted -= count;
            if wanted == 0 {
                return Some((weight, taken));
            }
        }
        None
    }

    /// How many units of a class are free throughout a span in view.
    fn free(&mut self, occupancy: &Occupancy, class: u32, held: Span) -> u32 {
        let (track, capacity) = (&occupancy.classes[class as usize], occupancy.instance.capacity[class as usize]);
        self.work += work::SEARCH;
        if capacity == 1 {
            return u32::from(track.during(held).next().is_none());
        }
        let (stamp, steps) = &mut self.profiles[class as usize];
        if std::mem::replace(stamp, self.stamp) != self.stamp {
            track.profile(self.view, steps);
            self.work += work::SEARCH * steps.len() as u64;
        }
        capacity - peak(steps, held)
    }

    /// The weight that must leave a class to free some units, beyond that which the job's people eject anyway.
    #[inline]
    fn weigh(
        &mut self,
        occupancy: &Occupancy,
        scales: &Scales,
        query: Query,
        start: Time,
        Units { class, count: units }: Units,
        may_weigh: bool,
    ) -> Option<i64> {
        let (jobs, job) = (occupancy.jobs, &occupancy.jobs.list[query.job]);
        let weight = |job: usize| scales.weights[jobs.list[job].bundle];
        if occupancy.instance.capacity[class as usize] == 1 {
            self.work += work::SEARCH;
            let mut ejected = 0;
            for own in occupancy.classes[class as usize].during(job.held(start)) {
                if !query.may_eject {
                    return None;
                }
                ejected +=
                    if self.is_blocker(occupancy, own, job.attendance(start)) { 0 } else { weight(own.job as usize) };
            }
            Some(ejected)
        } else if self.free(occupancy, class, job.held(start)) >= units {
            Some(0)
        } else if may_weigh {
            self.eject(occupancy, scales, job, start, Units { class, count: units });
            Some(self.victims.iter().map(|&victim| weight(victim)).sum())
        } else {
            None
        }
    }

    #[inline]
    fn is_blocker(&self, occupancy: &Occupancy, own: &Hold, attendance: Span) -> bool {
        self.job_stamps[own.job as usize] == self.stamp && {
            let other = occupancy.jobs.list[own.job as usize].attendance(own.span.start);
            other.start < attendance.end && attendance.start < other.end
        }
    }

    /// Chooses the jobs that leave a class, beside the blockers, so that some units are free for `job`. Wherever it is
    /// too full, the one goes that weighs least for the relief that it brings.
    pub fn eject(
        &mut self,
        occupancy: &Occupancy,
        scales: &Scales,
        job: &LinkedJob,
        start: Time,
        Units { class, count: units }: Units,
    ) {
        let (held, mut holds) = (job.held(start), std::mem::take(&mut self.holds));
        holds.clear();
        let all = occupancy.classes[class as usize].during(held);
        holds.extend(all.filter(|own| !self.is_blocker(occupancy, own, job.attendance(start))));
        holds.sort_by_key(|own| own.span.start.max(start));
        self.work += work::EJECTING + work::EJECTING_AMONG_A_HOLD * holds.len() as u64;
        self.victims.clear();
        self.ends.clear();
        let mut excess = i64::from(units) - i64::from(occupancy.instance.capacity[class as usize]);
        for index in 0..holds.len() {
            let now = holds[index].span.start.max(start);
            while let Some(&Reverse((_, ended))) = self.ends.peek().filter(|&&Reverse((end, _))| end <= now) {
                excess -= i64::from(std::mem::take(&mut holds[ended].units));
                self.ends.pop();
            }
            excess += i64::from(holds[index].units);
            self.ends.push(Reverse((holds[index].span.end, index)));
            let is_last_now = holds.get(index + 1).is_none_or(|next| next.span.start > now);
            while excess > 0 && is_last_now {
                let mut price = |own: &Hold| {
                    let relief = (own.span.end.min(held.end) - now) as f64 * i64::from(own.units).min(excess) as f64;
                    let weight = scales.weights[occupancy.jobs.list[own.job as usize].bundle];
                    weight as f64 * (1.0 + self.random.f64()) / relief
                };
                let priced = holds[..=index].iter_mut().filter(|own| own.units > 0).map(|own| (price(own), own));
                let Some((_, victim)) = priced.min_by(|(a, _), (b, _)| a.total_cmp(b)) else { break };
                excess -= i64::from(std::mem::take(&mut victim.units));
                self.victims.push(victim.job as usize);
                self.work += work::PRICING_A_HOLD * index as u64;
            }
        }
        self.holds = holds;
    }
}

/// No goal may outweigh what is forbidden.
fn weight_of_cost(price: f64, cost: i64) -> i64 {
    (price * cost as f64).min((FORBIDDEN >> 4) as f64) as i64
}

fn delay_weight(occupancy: &Occupancy, scales: &Scales, job: &LinkedJob, start: Time) -> i64 {
    let mut goals = occupancy.jobs.goals.iter().zip(scales.prices);
    let price = goals.find(|&(&kind, _)| kind == CostKind::Delay).map(|(_, &price)| price);
    price.map_or(0, |price| weight_of_cost(price, occupancy.instance.delay(job.target, start)))
}

#[inline]
fn seat_weight(occupancy: &Occupancy, scales: &Scales, job: usize, offer: Offer) -> i64 {
    let is_away = |group: usize| {
        !scales.homes[group].is_empty() && scales.homes[group].iter().all(|home| home.class != offer.class)
    };
    let counts = |kind: CostKind| match kind {
        CostKind::Marks(bit) => offer.marks & bit != 0,
        CostKind::Switches => occupancy.jobs.list[job].group.is_some_and(is_away),
        CostKind::Delay => false,
    };
    let goals = scales.prices.iter().zip(&occupancy.jobs.goals);
    goals.filter(|&(_, &kind)| counts(kind)).map(|(&price, _)| weight_of_cost(price, 1)).sum()
}
