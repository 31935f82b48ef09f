//! Local search over the order of jobs on each machine: remove a few neighbours, refill the hole, and keep the
//! result if it is not much worse.
//!
//! Each job in a sequence knows its earliest and latest start, so whether another fits between two is one comparison.

use super::workload::{Schedule, Tick, Workload};
use crate::Value;
use crate::support::bitset::OrderedSet;
use crate::support::limits::Watch;
use fastrand::Rng;

/// How many of the jobs left out are tried in each hole.
const TRIED: usize = 12;
/// A step makes up to this many holes, each of up to this many jobs.
const MOST_HOLES: usize = 3;
const MOST_IN_A_HOLE: usize = 4;
/// In choosing a place, against wasting the job's own length: chance, and a unit of cost.
const NOISE: f32 = 2.0;
const HARM_OF_A_COST: f32 = 8.0;
/// As shares of the mean value: what a unit of cost weighs, and the loss that annealing first accepts.
const WEIGHT_OF_A_COST: f64 = 0.1;
const FIRST_HEAT: f64 = 0.15;
/// Where values are all equal, nearly every step ties. A plan of shorter jobs has more room for the next, so shortness
/// then weighs more, and the search is kept cool enough to feel that.
const SHORTNESS: f64 = 0.3;
const SHORTNESS_IF_EQUAL: f64 = 3.0;
const FIRST_HEAT_IF_EQUAL: f64 = 0.05;
/// Shortness is weighed against the mean value, but against no more than this.
const MOST_FOR_SHORTNESS: f64 = 2.0;
/// The share of the first heat that is left at the end.
const LAST_HEAT: f64 = 0.05;
/// The share of its value that a job gains for each step in which it stays out.
const PRESSURE: f64 = 0.01;
/// Where some jobs must stay out, none may come to outweigh two others, or those that belong out would wreck the plan.
const MOST_PRESSURE: f64 = 1.9;
const WORK_PER_PLACE: u64 = 12;
const WORK_PER_MACHINE: u64 = 30;
const WORK_PER_STEP: u64 = 1500;
const STEPS_BETWEEN_CHECKS: u64 = 16;

#[derive(Clone, Copy)]
struct Sequenced {
    slot: u32,
    earliest: Tick,
    latest: Tick,
    length: Tick,
}

/// What the search is steered by, beside the true score.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Steering {
    /// Accept small losses, fewer as time goes on, and favour short jobs.
    Annealing,
    /// A job gains weight while it is left out, until it is worth displacing others.
    Pressure,
    /// The same without a limit, for when every job must get in.
    Insisting,
}

pub(crate) struct Sequences<'a> {
    workload: &'a Workload,
    machines: Vec<Vec<Sequenced>>,
    left_out: OrderedSet,
    required_out: usize,
    /// Value and saving.
    score: (Value, i64),
    weights: Vec<f64>,
    per_saving: f64,
    /// The change of weight in this step, and the way back: a machine, a place, and the slot that was there.
    change: f64,
    undo: Vec<(usize, usize, Option<u32>)>,
    random: Rng,
    work: u64,
}

impl<'a> Sequences<'a> {
    pub fn new(workload: &'a Workload, mut schedule: Schedule, seed: u64) -> Self {
        let mut sequences = Self {
            workload,
            machines: vec![Vec::new(); workload.machines.len()],
            left_out: OrderedSet::full(workload.jobs.len()),
            required_out: workload.jobs.iter().filter(|job| job.required).count(),
            score: (0, 0),
            weights: vec![0.0; workload.jobs.len()],
            per_saving: WEIGHT_OF_A_COST * workload.mean_value,
            change: 0.0,
            undo: Vec::new(),
            random: Rng::with_seed(seed),
            work: 0,
        };
        schedule.sort_by_key(|&(_, start)| start);
        let mut free_from = vec![0; workload.machines.len()];
        for (index, start) in schedule {
            let slot = &workload.slots[index as usize];
            if let Some(machine) =
                workload.machines_of[slot.class as usize].clone().find(|&machine| free_from[machine] <= start)
            {
                free_from[machine] = start + slot.length;
                sequences.machines[machine].push(Sequenced {
                    slot: index,
                    earliest: 0,
                    latest: 0,
                    length: slot.length,
                });
                sequences.count(index, 1);
            }
        }
        for machine in 0..workload.machines.len() {
            sequences.retime(machine, 0, sequences.machines[machine].len());
        }
        sequences
    }

    fn schedule(&self) -> Schedule {
        self.machines.iter().flatten().map(|entry| (entry.slot, entry.earliest)).collect()
    }

    /// Books a slot in (1) or out (-1).
    fn count(&mut self, slot: u32, sign: i32) {
        let slot = &self.workload.slots[slot as usize];
        let (index, job) = (slot.job as usize, &self.workload.jobs[slot.job as usize]);
        self.score = (self.score.0 + i64::from(sign) * job.value, self.score.1 + i64::from(sign * slot.saving));
        self.change += f64::from(sign) * (self.weights[index] + self.per_saving * f64::from(slot.saving));
        self.required_out = self.required_out.wrapping_add_signed(-sign as isize * isize::from(job.required));
        if sign > 0 { self.left_out.remove(index) } else { self.left_out.insert(index) }
    }

    /// Brings the times up to date after the entries in `from..to` are new, or something was removed there.
    fn retime(&mut self, machine: usize, from: usize, to: usize) {
        let (workload, entries) = (self.workload, &mut self.machines[machine]);
        let mut free = from.checked_sub(1).map_or(0, |before| entries[before].earliest + entries[before].length);
        for (index, entry) in entries.iter_mut().enumerate().skip(from) {
            let earliest = workload.start_from(&workload.slots[entry.slot as usize], free);
            if std::mem::replace(&mut entry.earliest, earliest) == earliest && index >= to {
                break;
            }
            free = earliest + entry.length;
        }
        let mut due = entries.get(to).map_or(Tick::MAX, |after| after.latest);
        for (index, entry) in entries[..to].iter_mut().enumerate().rev() {
            due = workload.start_by(&workload.slots[entry.slot as usize], due - entry.length);
            if std::mem::replace(&mut entry.latest, due) == due && index < from {
                break;
            }
        }
    }

    fn insert(&mut self, machine: usize, place: usize, slot: u32) {
        self.machines[machine].insert(
            place,
            Sequenced { slot, earliest: 0, latest: 0, length: self.workload.slots[slot as usize].length },
        );
        self.retime(machine, place, place + 1);
        self.count(slot, 1);
    }

    fn remove(&mut self, machine: usize, place: usize) -> u32 {
        let slot = self.machines[machine].remove(place).slot;
        self.retime(machine, place, place);
        self.count(slot, -1);
        slot
    }

    /// Puts the job where it delays the next one least, if it fits anywhere.
    fn place(&mut self, job: usize) {
        let workload = self.workload;
        let mut best: Option<(f32, usize, usize, usize)> = None;
        for index in workload.jobs[job].slots.clone() {
            let slot = &workload.slots[index];
            for machine in workload.machines_of[slot.class as usize].clone() {
                let entries = &self.machines[machine];
                self.work += WORK_PER_MACHINE;
                for place in entries.partition_point(|entry| entry.latest < slot.first + slot.length)..=entries.len() {
                    let free =
                        place.checked_sub(1).map_or(0, |before| entries[before].earliest + entries[before].length);
                    let (start, next) = (free.max(slot.first), entries.get(place));
                    self.work += WORK_PER_PLACE;
                    if start > slot.last {
                        break;
                    }
                    let fits = |start: Tick| next.is_none_or(|next| start + slot.length <= next.latest);
                    if let Some(start) =
                        fits(start).then(|| workload.start_from(slot, start)).filter(|&start| fits(start))
                    {
                        let delay = next.map_or(0, |next| (start + slot.length).saturating_sub(next.earliest));
                        let waste = (delay as f32 + (start - free).min(slot.length) as f32) / slot.length as f32;
                        let harm = waste + NOISE * self.random.f32() - HARM_OF_A_COST * slot.saving as f32;
                        best = best.filter(|best| best.0 <= harm).or(Some((harm, machine, place, index)));
                    }
                }
            }
        }
        if let Some((_, machine, place, slot)) = best {
            self.insert(machine, place, slot as u32);
            self.undo.push((machine, place, None));
        }
    }

    /// Removes a few jobs near where some job could go, and lists them with those left out that could use the hole.
    fn ruin(&mut self, jobs: &mut Vec<usize>) {
        let workload = self.workload;
        let any = self.random.usize(..workload.jobs.len());
        let wanted =
            self.left_out.at_or_after(any).or(self.left_out.before(any)).filter(|_| self.random.bool()).unwrap_or(any);
        let (mut from, mut to) = (Tick::MAX, 0);
        let mut time = None;
        for _ in 0..self.random.usize(1..=MOST_HOLES) {
            let Some(slot) = self.random.choice(&workload.slots[workload.jobs[wanted].slots.clone()]) else { return };
            let is_nearby = self.random.bool();
            let at =
                *time.insert(time.filter(|_| is_nearby).unwrap_or_else(|| self.random.u64(slot.first..=slot.last)));
            let machine = self.random.usize(workload.machines_of[slot.class as usize].clone());
            let count = self.random.usize(1..=MOST_IN_A_HOLE);
            let place = self.machines[machine]
                .partition_point(|entry| entry.earliest <= at)
                .saturating_sub(self.random.usize(..=count));
            for _ in 0..count {
                let Some(&entry) = self.machines[machine].get(place) else { break };
                (from, to) = (from.min(entry.earliest), to.max(entry.latest + entry.length));
                let slot = self.remove(machine, place);
                self.undo.push((machine, place, Some(slot)));
                jobs.push(workload.slots[slot as usize].job as usize);
            }
        }
        let removed = jobs.len();
        let alive = workload.jobs.partition_point(|job| job.last.saturating_add(workload.mean_length as Tick) < from);
        let left_out =
            std::iter::successors(self.left_out.at_or_after(alive), |&job| self.left_out.at_or_after(job + 1));
        for (seen, job) in left_out.take(16 * TRIED).filter(|&job| workload.jobs[job].first < to).enumerate() {
            // A uniform sample of them.
            match (
                jobs.contains(&job),
                if jobs.len() < removed + TRIED { None } else { Some(self.random.usize(..=seen)) },
            ) {
                (false, None) => jobs.push(job),
                (false, Some(replaced)) if replaced < TRIED => jobs[removed + replaced] = job,
                _ => {}
            }
        }
        if self.left_out.contains(wanted) && !jobs.contains(&wanted) {
            jobs.push(wanted);
        }
    }

    /// Puts the jobs back in a random order that favours the required, the heavy, and mostly the short.
    fn refill(&mut self, jobs: &[usize], order: &mut Vec<(bool, f64, usize)>) {
        let (workload, by_length) = (self.workload, [-1, -1, 0, 1][self.random.usize(..4)]);
        let length = |job: usize| workload.length(job) as f64 / workload.mean_length;
        order.clear();
        for &job in jobs {
            let merit = self.weights[job] * length(job).powi(by_length) * (0.3 + self.random.f64());
            order.push((workload.jobs[job].required, merit, job));
        }
        order.sort_by(|a, b| b.0.cmp(&a.0).then(b.1.total_cmp(&a.1)));
        for &(_, _, job) in order.iter() {
            self.place(job);
        }
    }

    fn take_back(&mut self) {
        while let Some((machine, place, slot)) = self.undo.pop() {
            match slot {
                Some(slot) => self.insert(machine, place, slot),
                None => drop(self.remove(machine, place)),
            }
        }
    }

    /// The best schedule seen in about this much work, if it beats the first. Stops early on reaching `enough`.
    pub fn improve(mut self, steering: Steering, work: u64, enough: (Value, i64), watch: &Watch) -> Option<Schedule> {
        let (workload, is_annealing) = (self.workload, steering == Steering::Annealing);
        let (shortness, first_heat) = if workload.has_equal_values() {
            (SHORTNESS_IF_EQUAL, FIRST_HEAT_IF_EQUAL)
        } else {
            (SHORTNESS, FIRST_HEAT)
        };
        let for_shortest = if is_annealing { shortness * workload.mean_value.min(MOST_FOR_SHORTNESS) } else { 0.0 };
        for (job, weight) in self.weights.iter_mut().enumerate() {
            *weight = workload.jobs[job].value as f64
                + for_shortest / (1.0 + workload.length(job) as f64 / workload.mean_length);
        }
        let most_pressure = if steering == Steering::Insisting { f64::MAX } else { MOST_PRESSURE };
        // Losses add up along a long timeline, so there they must be rarer.
        let heat = first_heat * workload.mean_value / (workload.jobs.len() as f64 / 100.0).max(1.0).sqrt();
        let (mut best, mut best_score, mut is_best_unsaved) = (None, self.score, false);
        let (mut jobs, mut order) = (Vec::new(), Vec::new());
        for step in 0u64.. {
            if best_score >= enough || self.work >= work || (step % STEPS_BETWEEN_CHECKS == 0 && watch.is_over()) {
                break;
            }
            (self.change, self.work) = (0.0, self.work + WORK_PER_STEP);
            self.undo.clear();
            jobs.clear();
            self.ruin(&mut jobs);
            self.refill(&jobs, &mut order);

            let temperature = if is_annealing { heat * LAST_HEAT.powf(self.work as f64 / work as f64) } else { 0.0 };
            let is_record = self.score > best_score;
            let is_accepted = self.required_out == 0
                && (is_record || self.change >= temperature * self.random.f64().max(1e-9).ln() - 1e-9);
            // Copying the schedule is slow, so the best is saved only when the search is about to leave it.
            if !is_accepted {
                self.take_back();
            } else if is_best_unsaved && self.score < best_score {
                self.take_back();
                (best, is_best_unsaved) = (Some(self.schedule()), false);
            } else if is_record {
                (best_score, is_best_unsaved) = (self.score, true);
            }
            for &job in jobs.iter().filter(|&&job| !is_annealing && self.left_out.contains(job)) {
                let value = workload.jobs[job].value as f64;
                self.weights[job] = (self.weights[job] + PRESSURE * value).min(most_pressure * value);
            }
        }
        if is_best_unsaved { Some(self.schedule()) } else { best }
    }
}
