//! The state of the search, and episodes that seek more value.

use crate::model::links::CostKind;
use crate::model::{Instance, Plan};
use crate::support::limits::Watch;
use crate::workers::linked::jobs::{Bundle, Jobs, Spot};
use crate::workers::linked::journal::Journal;
use crate::workers::linked::occupancy::Occupancy;
use crate::workers::linked::spots::{Query, Scales, SpotFinder};
use crate::workers::linked::tally::{Merit, Tally};
use crate::workers::linked::work;
use crate::{Time, Value};

/// The weight of a bundle of average value. It is large so that fractions of it are whole numbers.
pub(super) const USUAL_WEIGHT: i64 = 1000;
/// A bundle of little value may still save a cost, so it is not ejected for nothing.
const LEAST_WEIGHT_WITH_GOALS: i64 = USUAL_WEIGHT / 4;
/// A required bundle weighs this many times as much, beside its value.
const REQUIRED_WEIGHT: i64 = 4;
/// A bundle ejects up to this many times its own weight. With less, the search stays too close to where it is.
pub(super) const BOLDNESS: i64 = 4;
/// A weight grows by up to its first amount when its bundle is refused, and by this many times less when it is placed.
const SLOWER_WHEN_PLACED: i64 = 4;
/// An ejected job stays away from its seat for up to this many steps.
const LONGEST_ABSENCE: u64 = 10;
/// Weights stop growing here, far below what is forbidden.
const MOST_WEIGHT: i64 = 1 << 32;
/// The clock is checked after this much work.
const WORK_BETWEEN_CHECKS: u64 = 1 << 19;
/// Short episodes begin with up to this many bundles that are left out.
pub(super) const MOST_SEEDS: usize = 8;
/// They have 4 steps, doubled again and again with the chance of a half, up to this many times.
const MOST_DOUBLINGS: u32 = 8;
/// How much a goal should weigh against an ejection is not known, so episodes try this rate and its halves.
pub(super) const HIGHEST_RATE: f64 = 16.0;
/// The usual delay is the plan's average, and no less than this many lengths of a job.
const USUAL_DELAY: f64 = 4.0;

/// A seat to which a job may not return before some step.
#[derive(Clone, Copy, Default)]
struct Ban {
    start: Time,
    class: u32,
    until: u64,
}

/// What each bundle weighs when an episode begins.
fn first_weights(instance: &Instance, jobs: &Jobs, has_goals: bool) -> Vec<i64> {
    let average = (instance.total_value() as f64 / jobs.bundles.len() as f64).max(f64::MIN_POSITIVE);
    let least = if has_goals { LEAST_WEIGHT_WITH_GOALS } else { 1 };
    let weight = |bundle: &Bundle| {
        let by_value = (USUAL_WEIGHT as f64 * bundle.value as f64 / average) as i64;
        (by_value.max(least) + i64::from(bundle.required) * REQUIRED_WEIGHT * USUAL_WEIGHT).min(MOST_WEIGHT)
    };
    jobs.bundles.iter().map(weight).collect()
}

fn usual_delay(jobs: &Jobs, merit: &Merit) -> f64 {
    let saving = jobs.goals.iter().zip(&merit.savings).find(|&(&kind, _)| kind == CostKind::Delay);
    let delay = saving.map_or(0, |(_, saving)| -saving);
    (delay as f64 / jobs.list.len() as f64).max(USUAL_DELAY * jobs.usual_length as f64)
}

pub(crate) struct Ejection<'a> {
    pub(super) occupancy: Occupancy<'a>,
    pub(super) finder: SpotFinder,
    pub(super) tally: Tally,
    /// For each bundle: what it weighs at the start of an episode, and now.
    first_weights: Vec<i64>,
    pub(super) weights: Vec<i64>,
    reweighed: Vec<usize>,
    pub(super) prices: Vec<f64>,
    pub(super) usual_delay: f64,
    pub(super) waiting: Vec<usize>,
    /// For each job, where it was last ejected from.
    bans: Vec<Ban>,
    step: u64,
    /// The plan that an episode goes back to: its merit, and the way there.
    pub(super) best: Merit,
    since_best: Journal,
    /// The way back to the best plan of all, while worse ones are accepted.
    pub(super) since_record: Option<Journal>,
    pub(super) next_check: u64,
}

impl<'a> Ejection<'a> {
    /// `has_goals` says whether costs count after the value.
    pub fn new(occupancy: Occupancy<'a>, has_goals: bool, seed: u64) -> Self {
        let (instance, jobs) = (occupancy.instance, occupancy.jobs);
        let tally = Tally::new(instance, jobs, &occupancy.spots, has_goals);
        let first_weights = first_weights(instance, jobs, has_goals);
        let mut finder = SpotFinder::new(&occupancy, seed);
        finder.work = work::SETTING_UP_A_JOB * jobs.list.len() as u64;

        let mut search = Self {
            usual_delay: usual_delay(jobs, &tally.merit),
            prices: vec![0.0; tally.merit.savings.len()],
            finder,
            best: tally.merit.clone(),
            tally,
            weights: first_weights.clone(),
            first_weights,
            reweighed: Vec::new(),

            waiting: Vec::new(),
            bans: vec![Ban::default(); jobs.list.len()],
            step: 0,
            since_best: Journal::new(jobs.list.len()),
            since_record: None,
            next_check: 0,
            occupancy,
        };
        search.set_prices(HIGHEST_RATE);
        search
    }

    pub fn plan(&self) -> Plan {
        self.occupancy.plan()
    }

    pub(super) fn jobs(&self) -> &'a Jobs {
        self.occupancy.jobs
    }

    pub(super) fn is_over(&mut self, until: u64, watch: &Watch) -> bool {
        if self.finder.work >= self.next_check {
            if watch.is_over() {
                return true;
            }
            self.next_check = self.finder.work + WORK_BETWEEN_CHECKS;
        }
        self.finder.work >= until
    }

    /// The bundles that are left out, in order of time.
    pub(super) fn left_out(&mut self) -> Vec<usize> {
        let jobs = self.jobs();
        let first_job = |bundle: usize| jobs.bundles[bundle].jobs[0];
        let mut bundles: Vec<usize> =
            (0..jobs.bundles.len()).filter(|&bundle| self.occupancy.spots[first_job(bundle)].is_none()).collect();
        bundles.sort_by_key(|&bundle| jobs.list[first_job(bundle)].reach.start);
        self.finder.work += work::PASSING_A_BUNDLE * jobs.bundles.len() as u64 + work::LISTING * bundles.len() as u64;
        bundles
    }

    /// Seeks more value, up to `enough`. `long_share` of the work goes to one episode with all that are left out.
    pub fn raise_value(&mut self, enough: Value, work: u64, long_share: f64, watch: &Watch) {
        let (began, jobs) = (self.finder.work, self.jobs());
        let is_wanted = |&bundle: &usize| jobs.bundles[bundle].value > 0;
        self.waiting = self.left_out().into_iter().filter(is_wanted).collect();
        self.episode(u64::MAX, enough, began + (work as f64 * long_share) as u64, watch);
        while self.tally.merit.value < enough && !self.is_over(began + work, watch) {
            let left_out: Vec<usize> = self.left_out().into_iter().filter(is_wanted).collect();
            if left_out.is_empty() {
                return;
            }
            // Listing them takes a pass over all bundles, so the list serves for several episodes.
            for _ in 0..=left_out.len() / 2 {
                self.seed_left_out(&left_out);
                let steps = self.random_steps();
                self.episode(steps, enough, began + work, watch);
            }
        }
    }

    pub(super) fn random_steps(&mut self) -> u64 {
        4 << self.finder.random.u32(..).trailing_zeros().min(MOST_DOUBLINGS)
    }

    pub(super) fn seed_left_out(&mut self, left_out: &[usize]) {
        let (first, count) = (self.finder.random.usize(..left_out.len()), self.finder.random.usize(1..=MOST_SEEDS));
        for &bundle in left_out.iter().cycle().skip(first).take(count.min(left_out.len())) {
            if self.occupancy.spots[self.jobs().bundles[bundle].jobs[0]].is_none() {
                self.waiting.push(bundle);
            }
        }
    }

    pub(super) fn episode(&mut self, steps: u64, enough: Value, until: u64, watch: &Watch) {
        let last_step = self.step.saturating_add(steps);
        while !self.waiting.is_empty()
            && self.step < last_step
            && self.best.value < enough
            && !self.is_over(until, watch)
        {
            self.step += 1;
            self.finder.work += work::STEP;
            let index = self.finder.random.usize(..self.waiting.len());
            let bundle = self.waiting.swap_remove(index);
            let is_placed = self.insert(bundle, None, true);
            if !is_placed {
                self.waiting.push(bundle);
            } else if self.tally.merit >= self.best {
                self.keep();
            }
            self.reweighed.extend((self.weights[bundle] == self.first_weights[bundle]).then_some(bundle));
            let most = self.first_weights[bundle] / if is_placed { SLOWER_WHEN_PLACED } else { 1 };
            let growth = self.finder.random.i64(1..=most.max(1));
            self.weights[bundle] = (self.weights[bundle] + growth).min(MOST_WEIGHT);
        }
        self.go_back();
    }

    /// Makes the present plan the best.
    pub(super) fn keep(&mut self) {
        self.best.copy_from(&self.tally.merit);
        self.since_best.take();
    }

    pub(super) fn restore(&mut self, spots: Vec<(usize, Option<Spot>)>) {
        for (job, _) in spots.iter() {
            self.set(*job, None);
        }
        for (job, spot) in spots {
            self.set(job, spot);
        }
    }

    fn go_back(&mut self) {
        let spots = self.since_best.take();
        self.restore(spots);
        self.since_best.take();
        for bundle in self.reweighed.drain(..) {
            self.weights[bundle] = self.first_weights[bundle];
        }
        self.waiting.clear();
        // No job is kept from anywhere any more.
        self.step += LONGEST_ABSENCE;
        self.finder.work += work::ENDING_AN_EPISODE;
    }

    pub(super) fn set(&mut self, job: usize, spot: Option<Spot>) {
        let (instance, jobs, old) = (self.occupancy.instance, self.jobs(), self.occupancy.lift(job));
        if let Some(old) = &old {
            self.tally.count(instance, jobs, job, old, -1);
        }
        self.since_best.note(job, &old);
        if let Some(journal) = &mut self.since_record {
            journal.note(job, &old);
        }
        if let Some(spot) = spot {
            self.tally.count(instance, jobs, job, &spot, 1);
            self.occupancy.place(job, spot);
        }
        self.finder.work += work::MOVE + work::MOVING_A_PERSON * jobs.list[job].people.len() as u64;
    }

    /// Makes the job's bundle wait, if it is placed. With `stays_away`, the job may not return at once.
    pub(super) fn eject(&mut self, job: usize, stays_away: bool) {
        let Some(spot) = &self.occupancy.spots[job] else { return };
        let until = if stays_away { self.step + self.finder.random.u64(2..=LONGEST_ABSENCE) } else { 0 };
        self.bans[job] = Ban { start: spot.start, class: spot.class(), until };
        let bundle = self.jobs().list[job].bundle;
        for &member in self.jobs().bundles[bundle].jobs.iter() {
            self.set(member, None);
        }
        self.waiting.push(bundle);
    }

    pub(super) fn query(&mut self, number: usize, from: Option<Time>, may_eject: bool) -> Query<'static> {
        let (job, Ban { start, class, until }) = (&self.jobs().list[number], self.bans[number]);
        let view = if job.is_fixed() { 0 } else { SpotFinder::view_length(&self.occupancy, job) };
        let from = from.unwrap_or_else(|| {
            if job.last_start().abs_diff(job.reach.start) <= view as u64 {
                return job.reach.start;
            }
            let window = job.windows[self.finder.random.usize(..job.windows.len())];
            let anywhere =
                self.finder.random.i64(window.first..=self.occupancy.last_end.clamp(window.first, window.last));
            let wished = job.target.filter(|_| !self.prices.is_empty() && self.finder.random.bool());
            wished.unwrap_or(anywhere).saturating_sub(view / 2)
        });
        Query { job: number, from, only: None, may_eject, avoids: (until > self.step).then_some((start, class)) }
    }

    pub(super) fn best_spot(&mut self, query: Query) -> Option<(i64, Spot)> {
        let scales = Scales { weights: &self.weights, prices: &self.prices, homes: &self.tally.homes };
        self.finder.best(&self.occupancy, &scales, query)
    }

    /// The bundles that must leave for a job to take a spot. Some may come twice.
    pub(super) fn victims(&mut self, number: usize, spot: &Spot, victims: &mut Vec<usize>) {
        let job = &self.jobs().list[number];
        for &person in &job.people {
            victims
                .extend(self.occupancy.people[person].during(job.attendance(spot.start)).map(|own| own.job as usize));
        }
        let scales = Scales { weights: &self.weights, prices: &self.prices, homes: &self.tally.homes };
        for &units in &spot.units {
            self.finder.eject(&self.occupancy, &scales, job, spot.start, units);
            victims.extend(&self.finder.victims);
        }
    }

    /// What the bundles of these jobs weigh together. Leaves one job of each.
    pub(super) fn weight_of(&self, victims: &mut Vec<usize>) -> i64 {
        let bundle = |job: &usize| self.jobs().list[*job].bundle;
        victims.sort_unstable_by_key(bundle);
        victims.dedup_by_key(|job| bundle(job));
        victims.iter().map(|job| self.weights[bundle(job)]).sum()
    }

    /// Places a bundle if what it must eject is not too heavy. Its jobs look from `from` on, or anywhere.
    pub(super) fn insert(&mut self, bundle: usize, from: Option<Time>, may_eject: bool) -> bool {
        let [only] = self.jobs().bundles[bundle].jobs[..] else { return self.insert_series(bundle, from, may_eject) };
        let query = self.query(only, from, may_eject);
        let Some((weight, spot)) = self.best_spot(query) else { return false };
        let mut victims = Vec::new();
        if may_eject && weight > 0 {
            self.victims(only, &spot, &mut victims);
        }
        let is_worth_it = self.weight_of(&mut victims) <= BOLDNESS * self.weights[bundle];
        if is_worth_it {
            for victim in victims {
                self.eject(victim, true);
            }
            self.set(only, Some(spot));
        }
        is_worth_it
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Detail, Model};
    use crate::problem::fit::{Job, Problem, Window};
    use crate::{Links, Stock};

    #[test]
    fn a_series_with_nowhere_to_look_uses_up_its_work() {
        let mut problem = Problem::new(vec![Job::new(1, vec![Window::new(0, 5)]); 2], Stock::like(1));
        problem.links = vec![Links { series: Some(0), ..Links::default() }; 2];
        let mut instance = Model::new(&problem, Detail::default()).instance;
        instance.capacity[0] = 0;
        let jobs = Jobs::new(&instance, instance.links.as_ref().unwrap());
        let mut search = Ejection::new(Occupancy::empty(&instance, &jobs), false, 0);
        search.raise_value(2, 10_000, 1.0, &Watch::unlimited());
        assert_eq!(search.plan(), [None, None]);
    }
}
