//! A forward dynamic programme over partial schedules, of limited width.
//!
//! A state holds the time at which each machine is free and the jobs done that could still be started. It grows by
//! giving the first free machine its next job. States are dropped when their Lagrangian bound cannot beat the best
//! plan, or when another has done the same jobs no later and no worse. If a layer still has more states than the
//! width, the least promising are cut. The run is exact if nothing was cut, and otherwise what was cut gives a bound.

use super::prices::Prices;
use super::workload::{Schedule, Slot, Tick, Workload};
use crate::Value;
use crate::support::limits::Watch;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::collections::BTreeMap;
use std::hash::BuildHasher;

const NONE: u32 = u32::MAX;
const RETIRED: Tick = Tick::MAX;
/// The slots that are still open are listed after every so many, unless there are more than `MOST_LISTED`.
const CHECKPOINT: usize = 32;
const MOST_LISTED: usize = 1024;
/// A state is compared with at most this many others that have done the same jobs.
const MOST_COMPARED: usize = 64;
/// Many candidates turn out to be the same state, so this many times the width are kept.
const CANDIDATES_PER_STATE: usize = 8;
const STATES_BETWEEN_CHECKS: usize = 256;
const WORK_PER_STATE: u64 = 300;
const WORK_PER_OFFER: u64 = 20;
/// A run that would use more memory than this gives up.
const MOST_BYTES: usize = 300 << 20;

/// Prices, and the objective that a schedule must reach under them to be of interest.
pub(crate) struct Guide<'a> {
    pub prices: &'a Prices,
    pub wanted: f64,
}

/// The greater is the better, field by field.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    value: Value,
    saving: i32,
    jobs: u32,
}

struct PartialSchedule {
    score: Score,
    required_done: u32,
    done_end: u32,
    parent: u32,
    slot: u32,
    start: Tick,
    /// The previous state with the same key.
    alike: u32,
}

/// A state not yet built: its parent's first free machine takes `slot`, or retires.
#[derive(Clone, Copy)]
struct Extension {
    bound: f64,
    parent: u32,
    slot: u32,
}

#[derive(Default)]
struct Layer {
    candidates: Vec<Extension>,
    /// Candidates up to this bound have been cut.
    floor: Option<f64>,
}

pub(crate) struct Run {
    /// The best schedule of interest that was found.
    pub schedule: Option<Schedule>,
    /// The greatest bound, under the last guide, of anything cut. `None` makes the run exact.
    pub cut: Option<f64>,
    pub is_out_of_memory: bool,
    pub work: u64,
}

/// The slots of one class by first start, and every so often those before that are still open.
struct Agenda {
    slots: Vec<u32>,
    still_open: Vec<Vec<u32>>,
}

impl Agenda {
    fn new(workload: &Workload, mut slots: Vec<u32>) -> Self {
        slots.sort_by_key(|&slot| workload.slots[slot as usize].first);
        let (mut still_open, mut open) = (vec![Vec::new()], Vec::new());
        for passed in slots.chunks_exact(CHECKPOINT) {
            open.extend(passed);
            open.retain(|&slot: &u32| {
                workload.slots[slot as usize].last >= workload.slots[passed[CHECKPOINT - 1] as usize].first
            });
            // Long lists are not worth their memory: scanning from an earlier checkpoint costs as little.
            still_open.push(if open.len() <= MOST_LISTED { open.clone() } else { vec![NONE] });
        }
        Self { slots, still_open }
    }

    /// The slots that may be open at `now` or later; those that open later come in order.
    fn from(&self, workload: &Workload, now: Tick) -> impl Iterator<Item = u32> {
        let opened = self.slots.partition_point(|&slot| workload.slots[slot as usize].first <= now);
        let checkpoint =
            self.still_open[..=opened / CHECKPOINT].iter().rposition(|open| open[..] != [NONE]).unwrap_or(0);
        self.still_open[checkpoint].iter().chain(&self.slots[checkpoint * CHECKPOINT..]).copied()
    }
}

pub(crate) struct Beam<'a> {
    workload: &'a Workload,
    guides: &'a [Guide<'a>],
    width: usize,
    agendas: Vec<Agenda>,
    /// From each job on: the number of required jobs, and for each guide the sum of prices.
    required_from: Vec<u32>,
    prices_from: Vec<Vec<f64>>,
    all_required: bool,
    states: Vec<PartialSchedule>,
    times: Vec<Tick>,
    done: Vec<u32>,
    latest_alike: FxHashMap<u64, u32>,
    layers: BTreeMap<u64, Layer>,
    layer_width: f64,
    waiting: usize,
    cut: Option<f64>,
    is_done: Vec<bool>,
    offers: Vec<(u32, Tick)>,
    done_prices: Vec<f64>,
    work: u64,
}

impl<'a> Beam<'a> {
    /// The last guide ranks the states.
    pub fn new(workload: &'a Workload, guides: &'a [Guide<'a>], all_required: bool, width: usize) -> Self {
        let mut by_class = vec![Vec::new(); workload.machines_of.len()];
        for (index, slot) in (0..).zip(&workload.slots) {
            by_class[slot.class as usize].push(index);
        }
        let mut required_from = vec![0; workload.jobs.len() + 1];
        let mut prices_from = vec![vec![0.0; workload.jobs.len() + 1]; guides.len()];
        for (index, job) in workload.jobs.iter().enumerate().rev() {
            required_from[index] = required_from[index + 1] + u32::from(job.required || all_required);
            for (sums, guide) in prices_from.iter_mut().zip(guides) {
                sums[index] = sums[index + 1] + guide.prices.prices[index];
            }
        }
        let machine_time = workload.horizon as f64 * workload.machines.len() as f64;
        Self {
            workload,
            guides,
            width,
            agendas: by_class.into_iter().map(|slots| Agenda::new(workload, slots)).collect(),
            required_from,
            prices_from,
            all_required,
            states: vec![PartialSchedule {
                score: Score::default(),
                required_done: 0,
                done_end: 0,
                parent: NONE,
                slot: NONE,
                start: 0,
                alike: NONE,
            }],
            times: vec![0; workload.machines.len()],
            done: Vec::new(),
            latest_alike: FxHashMap::default(),
            layers: BTreeMap::new(),
            layer_width: (workload.mean_length / 4.0).max(machine_time / (32 * workload.jobs.len()) as f64).max(1.0),
            waiting: 0,
            cut: None,
            is_done: vec![false; workload.jobs.len()],
            offers: Vec::new(),
            done_prices: Vec::new(),
            work: 0,
        }
    }

    /// Looks for a schedule with a better value and saving than `to_beat`.
    pub fn run(mut self, mut to_beat: (Value, i32), watch: &Watch) -> Run {
        let (mut best, mut is_out_of_memory) = (None, false);
        let mut consider = |beam: &Self, index: usize| {
            let PartialSchedule { score: Score { value, saving, .. }, required_done, .. } = beam.states[index];
            if (value, saving) > to_beat && required_done == beam.required_from[0] {
                (to_beat, best) = ((value, saving), Some(index as u32));
            }
        };
        consider(&self, 0);
        self.expand(0, 0);
        'layers: while let Some((number, Layer { mut candidates, .. })) = self.layers.pop_first() {
            self.waiting -= candidates.len();
            candidates.sort_by(|a, b| b.bound.total_cmp(&a.bound));
            let first = self.states.len();
            for (count, candidate) in candidates.into_iter().enumerate() {
                if self.states.len() - first == self.width {
                    self.cut = Some(self.cut.map_or(candidate.bound, |cut| cut.max(candidate.bound)));
                    break;
                }
                is_out_of_memory = self.bytes() > MOST_BYTES;
                if is_out_of_memory || (count % STATES_BETWEEN_CHECKS == 0 && watch.is_over()) {
                    self.cut = Some(f64::MAX);
                    break 'layers;
                }
                self.work += WORK_PER_STATE + 8 * self.workload.machines.len() as u64;
                if self.build(candidate) {
                    consider(&self, self.states.len() - 1);
                    self.expand(self.states.len() - 1, number + 1);
                }
            }
        }
        let trace = |last: u32| {
            let states =
                std::iter::successors(self.states.get(last as usize), |state| self.states.get(state.parent as usize));
            states.filter(|state| state.slot != NONE).map(|state| (state.slot, state.start)).collect()
        };
        Run { schedule: best.map(trace), cut: self.cut, is_out_of_memory, work: self.work }
    }

    fn bytes(&self) -> usize {
        /// With its entry in the map of like states.
        const BYTES_PER_STATE: usize = 80;
        BYTES_PER_STATE * self.states.len()
            + size_of_val(&self.times[..])
            + size_of_val(&self.done[..])
            + size_of::<Extension>() * self.waiting
    }

    fn times_of(&self, state: usize) -> &[Tick] {
        &self.times[state * self.workload.machines.len()..][..self.workload.machines.len()]
    }

    fn done_range(&self, state: usize) -> std::ops::Range<usize> {
        state.checked_sub(1).map_or(0, |before| self.states[before].done_end as usize)
            ..self.states[state].done_end as usize
    }

    fn first_free(&self, state: usize) -> Option<(usize, Tick)> {
        self.times_of(state)
            .iter()
            .copied()
            .enumerate()
            .min_by_key(|&(_, time)| time)
            .filter(|&(_, time)| time != RETIRED)
    }

    /// Appends the candidate's state, unless another is as good.
    fn build(&mut self, Extension { parent, slot, .. }: Extension) -> bool {
        let (workload, count) = (self.workload, self.workload.machines.len());
        let Some((machine, now)) = self.first_free(parent as usize) else { return false };
        let PartialSchedule { mut score, mut required_done, .. } = self.states[parent as usize];
        let taken = workload.slots.get(slot as usize);
        let start = taken.map_or(now, |slot| workload.start_from(slot, now));
        let (times_begin, done_begin) = (self.times.len(), self.done.len());
        self.times.extend_from_within(parent as usize * count..(parent as usize + 1) * count);
        let times = &mut self.times[times_begin..];
        times[machine] = taken.map_or(RETIRED, |slot| start + slot.length);
        times[workload.machines_of[workload.machines[machine] as usize].clone()].sort_unstable();
        let (earliest, retired) =
            (times.iter().copied().min().unwrap_or(RETIRED), times.iter().filter(|&&time| time == RETIRED).count());

        let is_alive = |job: u32| workload.jobs[job as usize].last >= earliest;
        let mut kept = self.done_range(parent as usize);
        kept.start += self.done[kept.clone()].partition_point(|&job| !is_alive(job));
        self.done.extend_from_within(kept);
        if let Some(&Slot { job, saving, .. }) = taken {
            score = Score {
                value: score.value + workload.jobs[job as usize].value,
                saving: score.saving + saving,
                jobs: score.jobs + 1,
            };
            required_done += u32::from(workload.jobs[job as usize].required || self.all_required);
            if is_alive(job) {
                self.done.insert(done_begin + self.done[done_begin..].partition_point(|&other| other < job), job);
            }
        }

        // Counting jobs in the score, and retired machines in the key, keeps a state from beating its own successor.
        let key = FxBuildHasher.hash_one((&self.done[done_begin..], required_done, retired));
        let alike = self.latest_alike.get(&key).copied().unwrap_or(NONE);
        let others = std::iter::successors(Some(alike as usize), |&other| {
            self.states.get(other).map(|state| state.alike as usize)
        });
        let beats = |other: usize| {
            let (state, times) = (&self.states[other], self.times_of(other));
            state.score >= score
                && times.iter().zip(&self.times[times_begin..]).all(|(a, b)| a <= b)
                && state.required_done == required_done
                && times.iter().filter(|&&time| time == RETIRED).count() == retired
                && self.done[self.done_range(other)] == self.done[done_begin..]
        };
        if others.take_while(|&other| other != NONE as usize).take(MOST_COMPARED).any(beats) {
            self.times.truncate(times_begin);
            self.done.truncate(done_begin);
            return false;
        }
        self.latest_alike.insert(key, self.states.len() as u32);
        self.states.push(PartialSchedule {
            score,
            required_done,
            done_end: self.done.len() as u32,
            parent,
            slot,
            start,
            alike,
        });
        true
    }

    /// Lists what the first free machine may do next. Nothing starts after another job could have run and ended.
    fn list_offers(&mut self, state: usize, class: u32, now: Tick) {
        let (workload, done) = (self.workload, self.done_range(state));
        for &job in self.done[done.clone()].iter() {
            self.is_done[job as usize] = true;
        }
        self.offers.clear();
        let mut first_end = RETIRED;
        for index in self.agendas[class as usize].from(workload, now) {
            let slot = &workload.slots[index as usize];
            if slot.first >= first_end {
                break;
            }
            let is_next = || workload.jobs[slot.job as usize].twin.is_none_or(|twin| self.is_done[twin as usize]);
            if slot.last >= now && !self.is_done[slot.job as usize] && is_next() {
                let end = workload.start_from(slot, now) + slot.length;
                self.offers.push((index, end));
                first_end = if slot.is_best { first_end.min(end) } else { first_end };
            }
        }
        self.offers.extend((first_end == RETIRED).then_some((NONE, RETIRED)));
        for &job in self.done[done].iter() {
            self.is_done[job as usize] = false;
        }
    }

    fn expand(&mut self, state: usize, first_layer: u64) {
        let (workload, guides) = (self.workload, self.guides);
        let Some((machine, now)) = self.first_free(state) else { return };
        let class = workload.machines[machine];
        self.list_offers(state, class, now);
        self.work +=
            WORK_PER_OFFER * (self.offers.len() + self.done_range(state).len() + workload.machines.len()) as u64;
        let PartialSchedule { score, required_done, .. } = self.states[state];
        let others = || {
            self.times_of(state)
                .iter()
                .zip(&workload.machines)
                .enumerate()
                .filter(|&(other, _)| other != machine)
                .map(|(_, time_and_class)| time_and_class)
        };
        let next_free = others().map(|(&time, _)| time).min().unwrap_or(RETIRED);
        let others_time: f64 = others().map(|(&time, _)| time.min(workload.horizon) as f64).sum();
        let mut base = [0.0; 2];
        for (base, Guide { prices, .. }) in base.iter_mut().zip(guides) {
            let onward: f64 = others().map(|(&time, &class)| prices.onward(class, time)).sum();
            *base = prices.per_value * score.value as f64 + prices.per_saving * f64::from(score.saving) + onward;
        }

        // From each done job on: how many are required, and their prices under each guide.
        let done = &self.done[self.done_range(state)];
        let stride = guides.len() + 1;
        self.done_prices.clear();
        self.done_prices.resize((done.len() + 1) * stride, 0.0);
        for (index, &job) in done.iter().enumerate().rev() {
            let (own, later) = self.done_prices[index * stride..].split_at_mut(stride);
            own[0] = later[0] + f64::from(workload.jobs[job as usize].required || self.all_required);
            for column in 1..stride {
                own[column] = later[column] + guides[column - 1].prices.prices[job as usize];
            }
        }
        let alive_now = workload.jobs.partition_point(|job| job.last < now);

        'offers: for &(index, end) in &self.offers {
            let earliest = end.min(next_free);
            let nearby = workload.jobs[alive_now..].iter().take(8).position(|job| job.last >= earliest);
            let alive = alive_now
                + nearby.unwrap_or_else(|| workload.jobs[alive_now..].partition_point(|job| job.last < earliest));
            let done_alive = &self.done_prices[done.partition_point(|&job| (job as usize) < alive) * stride..];
            let slot = workload.slots.get(index as usize);
            let expires = slot.filter(|slot| (slot.job as usize) < alive);
            let rescued = expires.is_some_and(|slot| workload.jobs[slot.job as usize].required || self.all_required);
            if required_done + u32::from(rescued) + self.required_from[alive]
                < self.required_from[0] + done_alive[0] as u32
            {
                continue;
            }
            let mut bound = 0.0;
            for (column, Guide { prices, wanted }) in guides.iter().enumerate() {
                bound =
                    base[column] + prices.onward(class, end) + self.prices_from[column][alive] - done_alive[column + 1];
                if let Some(slot) = slot {
                    bound += prices.per_value * workload.jobs[slot.job as usize].value as f64
                        + prices.per_saving * f64::from(slot.saving);
                    bound -= if expires.is_none() { prices.prices[slot.job as usize] } else { 0.0 };
                }
                if bound < *wanted {
                    continue 'offers;
                }
            }
            let number =
                (((others_time + end.min(workload.horizon) as f64) / self.layer_width) as u64).max(first_layer);
            let layer = self.layers.entry(number).or_default();
            if layer.floor.is_some_and(|floor| bound <= floor) {
                continue;
            }
            layer.candidates.push(Extension { bound, parent: state as u32, slot: index });
            self.waiting += 1;
            let kept = CANDIDATES_PER_STATE * self.width;
            if layer.candidates.len() >= 2 * kept {
                let floor = layer.candidates.select_nth_unstable_by(kept, |a, b| b.bound.total_cmp(&a.bound)).1.bound;
                self.waiting -= layer.candidates.len() - kept;
                layer.candidates.truncate(kept);
                layer.floor = Some(floor);
                self.cut = Some(self.cut.map_or(floor, |cut| cut.max(floor)));
            }
        }
    }
}
