//! A Lagrangian bound: let a job run any number of times, but charge a price for each.
//!
//! Each machine then takes the most profitable path through time on its own. The prices plus the paths bound every
//! schedule, whatever the prices are; subgradient steps bring that down to the bound of the time-indexed linear
//! programme. The best profit from each instant onward also bounds the rest of any partial schedule.
//!
//! Where ticks are too fine, paths run on coarser cells, with every start and length rounded down. Any schedule
//! survives that rounding, so the bound stays valid. Sums are in floating point and are widened by `slack`.

use super::workload::{Tick, TickedJob, Workload};
use crate::Value;
use crate::support::limits::Watch;

/// Paths run on up to this many cells for each job, but on no fewer than the first and in all no more than the second.
const CELLS_PER_JOB: usize = 64;
const CELLS: [usize; 2] = [1 << 13, 1 << 23];
/// The length of a step, as a share of the gap: at first, when starting afresh, and when it is no use going on.
const FIRST_STEP: f64 = 0.3;
const FRESH_STEP: f64 = 0.1;
const LEAST_STEP: f64 = 1e-4;
/// Steps grow by the first factor on success, and shrink by the second after `STALLS` failures.
const STEP_FACTORS: [f64; 2] = [1.1, 0.7];
const STALLS: u32 = 10;
/// With more steps than this in a round, the prices are as good as they will get.
const MOST_USEFUL_STEPS: u64 = 4000;
const WORK_PER_CELL: u64 = 15;

/// A slot in cells.
#[derive(Clone, Copy)]
struct Arc {
    first: u32,
    last: u32,
    length: u32,
    job: u32,
    gain: f64,
}

pub(crate) struct Prices {
    /// The objective is this times the value, plus the saving if that counts.
    pub per_value: f64,
    pub per_saving: f64,
    rate: f64,
    machine_time: f64,
    cell: Tick,
    cells: usize,
    /// For each class, by falling last start.
    arcs: Vec<Vec<Arc>>,
    floors: Vec<f64>,
    trial: Vec<f64>,
    direction: Vec<f64>,
    step: f64,
    stalled: u32,
    /// The best prices so far, their bound, and each class's profit from each cell onward.
    pub prices: Vec<f64>,
    pub bound: f64,
    onward: Vec<f64>,
    spare: Vec<f64>,
}

/// What a tick of machine time is worth: the gain per tick of the job at which a knapsack of all time is full.
fn going_rate(workload: &Workload, gains: &[f64], mut room: f64) -> f64 {
    let mut rates: Vec<(f64, f64)> = gains
        .iter()
        .enumerate()
        .map(|(job, gain)| (gain / workload.length(job) as f64, workload.length(job) as f64))
        .collect();
    rates.sort_by(|a, b| b.0.total_cmp(&a.0));
    let overflows = |&&(_, length): &&(f64, f64)| {
        room -= length;
        room < 0.0
    };
    rates.iter().find(overflows).or(rates.last()).map_or(0.0, |rate| rate.0.max(0.0))
}

impl Prices {
    pub fn new(workload: &Workload, per_value: f64, per_saving: f64, all_required: bool) -> Self {
        let classes = workload.machines_of.len().max(1);
        let most_cells = (CELLS_PER_JOB * workload.jobs.len()).max(CELLS[0]).min(CELLS[1] / classes).max(1);
        let cell = workload.horizon.div_ceil(most_cells as u64).max(1);
        let cells = (workload.horizon / cell) as usize + 2;
        let mut arcs = vec![Vec::new(); classes];
        let (mut floors, mut gains) = (Vec::new(), Vec::new());
        for job in &workload.jobs {
            let mut floor = if (job.required || all_required) && !job.slots.is_empty() { f64::MIN } else { 0.0 };
            let mut greatest = floor;
            for slot in &workload.slots[job.slots.clone()] {
                let gain = per_value * job.value as f64 + per_saving * f64::from(slot.saving);
                let [first, last, length] = [slot.first, slot.last, slot.length].map(|ticks| (ticks / cell) as u32);
                greatest = greatest.max(gain);
                if length == 0 {
                    floor = greatest;
                } else {
                    arcs[slot.class as usize].push(Arc { first, last, length, job: slot.job, gain });
                }
            }
            floors.push(floor);
            gains.push(greatest);
        }
        let machine_time = workload.machine_time();
        let rate = going_rate(workload, &gains, machine_time);
        let price = |job: usize| (gains[job] - rate * workload.length(job) as f64).max(floors[job]);
        let trial: Vec<f64> = (0..gains.len()).map(price).collect();
        for arcs in arcs.iter_mut() {
            arcs.sort_by_key(|arc| !arc.last);
        }
        Self {
            per_value,
            per_saving,
            rate,
            machine_time,
            cell,
            cells,
            arcs,
            floors,
            trial,
            direction: Vec::new(),
            step: FIRST_STEP,
            stalled: 0,
            bound: f64::MAX,
            prices: gains,
            onward: vec![0.0; classes * cells],
            spare: vec![0.0; classes * cells],
        }
    }

    /// The bound of the first prices, which needs no paths: no machine earns more than the going rate. It holds for
    /// the value, if that is the objective.
    pub fn knapsack_bound(&self, workload: &Workload) -> Value {
        let surplus =
            |(job, terms): (usize, &TickedJob)| (terms.value as f64 - self.rate * workload.length(job) as f64).max(0.0);
        let bound = workload.jobs.iter().enumerate().map(surplus).sum::<f64>() + self.rate * self.machine_time;
        (bound
            + 1e-6
            + workload.mean_value * (workload.jobs.len() as f64 + 4.0).powi(2) * 4.0 * f64::EPSILON
            + bound * 1e-12) as Value
    }

    pub fn objective(&self, value: Value, saving: i64) -> f64 {
        self.per_value * value as f64 + self.per_saving * saving as f64
    }

    /// More than the rounding error of any sum of these prices and profits.
    pub fn slack(&self, workload: &Workload) -> f64 {
        let magnitude = self.prices.iter().map(|price| 2.0 * price.abs()).sum::<f64>() + self.bound.abs();
        1e-7 + magnitude * f64::EPSILON * (self.cells + 4 * workload.jobs.len()) as f64
    }

    /// The most profit that one machine can make from `tick` on.
    #[inline]
    pub fn onward(&self, class: u32, tick: Tick) -> f64 {
        let cell = if self.cell == 1 { tick } else { tick / self.cell };
        self.onward[class as usize * self.cells + cell.min(self.cells as u64 - 1) as usize]
    }

    /// Finds each class's best path at the trial prices, counts the jobs on it, and returns the bound.
    fn evaluate(&mut self, workload: &Workload, uses: &mut [f64]) -> f64 {
        let mut bound: f64 = self.trial.iter().sum();
        let (mut open, mut unbeaten, mut taken) = (Vec::<Arc>::new(), Vec::<Arc>::new(), vec![(0, 0); self.cells]);
        for ((arcs, onward), machines) in
            self.arcs.iter().zip(self.spare.chunks_mut(self.cells)).zip(&workload.machines_of)
        {
            let profitable = arcs.iter().map(|arc| Arc { gain: arc.gain - self.trial[arc.job as usize], ..*arc });
            let mut profitable = profitable.filter(|arc| arc.gain > 0.0).peekable();
            open.clear();
            unbeaten.clear();
            let mut valid_from = 0;
            for cell in (0..self.cells - 1).rev() {
                let mut has_changed = cell < valid_from;
                while let Some(arc) = profitable.next_if(|arc| arc.last as usize >= cell) {
                    let place = open.partition_point(|other| (other.length, -other.gain) < (arc.length, -arc.gain));
                    open.insert(place, arc);
                    has_changed = true;
                }
                if has_changed {
                    // An arc matters only if it earns more than every shorter one.
                    open.retain(|arc| arc.first as usize <= cell);
                    unbeaten.clear();
                    for arc in &open {
                        if unbeaten.last().is_none_or(|shorter| shorter.gain < arc.gain) {
                            unbeaten.push(*arc);
                        }
                    }
                    valid_from = unbeaten.iter().map(|arc| arc.first as usize).max().unwrap_or(0);
                }
                let mut best = (onward[cell + 1], (u32::MAX, 1));
                for arc in &unbeaten {
                    let profit = arc.gain + onward[cell + arc.length as usize];
                    if profit > best.0 {
                        best = (profit, (arc.job, arc.length));
                    }
                }
                (onward[cell], taken[cell]) = best;
            }
            bound += machines.len() as f64 * onward[0];
            let mut cell = 0;
            while cell < self.cells - 1 {
                let (job, length) = taken[cell];
                if let Some(uses) = uses.get_mut(job as usize) {
                    *uses += machines.len() as f64;
                }
                cell += length as usize;
            }
        }
        bound
    }

    /// Takes up to `steps` steps, and stops once the bound is below `wanted`. `reached` is a known objective. Returns
    /// the work done.
    pub fn tighten(&mut self, workload: &Workload, reached: f64, wanted: f64, steps: u64, watch: &Watch) -> u64 {
        let mut uses = vec![0.0; self.trial.len()];
        // Steps that have dwindled get a fresh start, though not in every round.
        if self.step < 10.0 * LEAST_STEP && steps < MOST_USEFUL_STEPS {
            self.step = FRESH_STEP;
        }
        let work_per_step = WORK_PER_CELL * (self.onward.len() + 2 * workload.slots.len()) as u64;
        for taken in 0..steps {
            if self.step < LEAST_STEP || self.bound < wanted - 1e-3 || watch.is_over() {
                return taken * work_per_step;
            }
            uses.fill(0.0);
            let bound = self.evaluate(workload, &mut uses);
            if bound < self.bound - 1e-9 {
                self.step = (self.step * STEP_FACTORS[0]).min(2.0);
                (self.bound, self.stalled) = (bound, 0);
                self.prices.clone_from(&self.trial);
                std::mem::swap(&mut self.onward, &mut self.spare);
            } else {
                self.stalled += 1;
                self.step *= if self.stalled.is_multiple_of(STALLS) { STEP_FACTORS[1] } else { 1.0 };
            }
            // The volume algorithm: step from the best prices along an average of recent subgradients.
            if self.direction.is_empty() {
                self.direction = uses.iter().map(|uses| uses - 1.0).collect();
            }
            let blend = (0.3 * self.step).clamp(0.02, 0.1);
            let mut norm = 0.0;
            for (job, direction) in self.direction.iter_mut().enumerate() {
                *direction += blend * (uses[job] - 1.0 - *direction);
                norm +=
                    if *direction > 0.0 || self.prices[job] > self.floors[job] { *direction * *direction } else { 0.0 };
            }
            let reach = (self.step * (self.bound - reached.min(wanted - 0.5)) / norm.max(1e-9))
                .min(self.per_value * workload.mean_value + 1.0);
            for (job, trial) in self.trial.iter_mut().enumerate() {
                *trial = (self.prices[job] + reach * self.direction[job]).max(self.floors[job]);
            }
        }
        steps * work_per_step
    }
}
