//! A part laid out for the searches of `fit`.
//!
//! Time is counted from 0 in the largest unit that every early start is a multiple of, with the stretches that no
//! window covers taken out. So the user's unit of time makes no difference to the search.

use crate::model::{Instance, Plan, Seat};
use crate::support::common_divisor;
use crate::{Time, Value};
use rustc_hash::FxHashMap;
use std::ops::Range;

pub(crate) type Tick = u64;

/// One window of a job on one class.
#[derive(Clone, Copy)]
pub(crate) struct Slot {
    pub first: Tick,
    pub last: Tick,
    pub length: Tick,
    pub job: u32,
    pub class: u32,
    /// What taking the slot saves, against leaving the job out.
    pub saving: i8,
    /// Whether nothing is better for the job.
    pub is_best: bool,
}

pub(crate) struct Job {
    pub row: usize,
    pub value: Value,
    pub required: bool,
    pub slots: Range<usize>,
    /// Its earliest and latest start.
    pub first: Tick,
    pub last: Tick,
    /// An earlier job that is just like it.
    pub twin: Option<u32>,
}

/// A slot and a start for some jobs.
pub(crate) type Schedule = Vec<(u32, Tick)>;

pub(crate) struct Workload {
    /// By latest start.
    pub jobs: Vec<Job>,
    pub slots: Vec<Slot>,
    /// The class of each machine, in order of class.
    pub machines: Vec<u32>,
    pub machines_of: Vec<Range<usize>>,
    pub horizon: Tick,
    pub mean_length: f64,
    pub mean_value: f64,
    /// The cost of leaving every job out.
    pub full_cost: i64,
    unit: u64,
    /// Where each covered stretch begins, in real time and in ticks.
    stretches: Vec<(Time, Tick)>,
}

impl Workload {
    pub fn new(instance: &Instance) -> Self {
        let spans_of =
            |row: usize| instance.windows(row).iter().map(move |w| (w.first, w.last + instance.rows[row].length));
        let mut spans: Vec<(Time, Time)> = (0..instance.len()).flat_map(spans_of).collect();
        spans.sort_unstable();
        let mut unit = instance.rows.iter().fold(0, |unit, row| common_divisor(unit, row.length as u64));
        spans.dedup_by(|next, kept| {
            let overlaps = next.0 < kept.1;
            if overlaps {
                unit = common_divisor(unit, next.0.abs_diff(kept.0));
                kept.1 = kept.1.max(next.1);
            }
            overlaps
        });
        let (mut horizon, mut stretches) = (0, Vec::new());
        for (start, end) in spans {
            stretches.push((start, horizon));
            horizon += end.abs_diff(start) / unit;
        }

        let (mut machines, mut machines_of) = (Vec::new(), Vec::new());
        for (class, &capacity) in (0..).zip(&instance.capacity) {
            machines_of.push(machines.len()..machines.len() + instance.len().min(capacity as usize));
            machines.resize(machines_of[class as usize].end, class);
        }
        let count = instance.len() as f64;
        let mut workload = Self {
            jobs: Vec::new(),
            slots: Vec::new(),
            machines,
            machines_of,
            horizon,
            mean_length: instance.rows.iter().map(|row| (row.length as u64 / unit) as f64).sum::<f64>() / count,
            mean_value: (instance.total_value() as f64 / count).max(1.0),
            full_cost: instance.rows.iter().map(|row| i64::from(row.absent_cost)).sum(),
            unit,
            stretches,
        };
        workload.add_jobs(instance);
        workload
    }

    fn add_jobs(&mut self, instance: &Instance) {
        let mut rows: Vec<usize> = (0..instance.len()).collect();
        rows.sort_by_cached_key(|&row| instance.choices(row).map(|choice| choice.1.last).max());
        let mut latest_alike = FxHashMap::default();
        for (job, row) in (0..).zip(rows) {
            let (terms, known) = (instance.rows[row], self.slots.len());
            for (class, window) in instance.choices(row) {
                self.slots.push(Slot {
                    first: self.tick(window.first),
                    last: self.tick(window.last),
                    length: terms.length as u64 / self.unit,
                    job,
                    class,
                    saving: terms.absent_cost as i8 - window.cost as i8,
                    is_best: instance.is_best(row, window),
                });
            }
            let own = &self.slots[known..];
            let likeness: Vec<_> = own.iter().map(|slot| (slot.first, slot.last, slot.class, slot.saving)).collect();
            self.jobs.push(Job {
                row,
                value: terms.value,
                required: terms.required,
                slots: known..self.slots.len(),
                first: own.iter().map(|slot| slot.first).min().unwrap_or(0),
                last: own.iter().map(|slot| slot.last).max().unwrap_or(0),
                twin: latest_alike.insert((likeness, terms.length, terms.value, terms.required), job),
            });
        }
    }

    pub fn length(&self, job: usize) -> Tick {
        self.slots[self.jobs[job].slots.clone()].first().map_or(1, |slot| slot.length)
    }

    /// The last tick at or before a time that some window covers.
    fn tick(&self, time: Time) -> Tick {
        let (start, first) = self.stretches[self.stretches.partition_point(|stretch| stretch.0 <= time) - 1];
        first + time.abs_diff(start) / self.unit
    }

    pub fn plan(&self, schedule: &Schedule) -> Plan {
        let mut plan = vec![None; self.jobs.len()];
        for &(slot, tick) in schedule {
            let Slot { job, class, .. } = self.slots[slot as usize];
            let (start, first) = self.stretches[self.stretches.partition_point(|stretch| stretch.1 <= tick) - 1];
            plan[self.jobs[job as usize].row] =
                Some(Seat { class, start: start.wrapping_add_unsigned((tick - first) * self.unit) });
        }
        plan
    }

    /// The plan with its starts rounded down to ticks, which keeps it valid.
    pub fn schedule(&self, plan: &Plan) -> Schedule {
        let locate = |job: &Job| {
            let seat = plan[job.row]?;
            let start = self.tick(seat.start);
            let allows = |&slot: &usize| {
                self.slots[slot].class == seat.class
                    && (self.slots[slot].first..=self.slots[slot].last).contains(&start)
            };
            Some((job.slots.clone().filter(allows).max_by_key(|&slot| self.slots[slot].saving)? as u32, start))
        };
        self.jobs.iter().filter_map(locate).collect()
    }
}
