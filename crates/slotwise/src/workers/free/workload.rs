//! A part laid out for the searches of `fit`.
//!
//! Time is counted from 0 in the largest unit that every early start is a multiple of, with the stretches that no
//! window covers taken out. So the user's unit of time makes no difference to the search.

use crate::model::closures::Closures;
use crate::model::{Instance, Plan, Seat};
use crate::{Span, Time, Value};
use rustc_hash::FxHashMap;
use slotwise_engine::common_divisor;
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
    pub saving: i32,
    /// Whether nothing is better for the job.
    pub is_best: bool,
    /// Whether the calendar of its class rules out some of its starts.
    pub meets_closures: bool,
}

pub(crate) struct TickedJob {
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

/// Where a stretch that windows cover begins.
#[derive(Clone, Copy)]
struct StretchStart {
    start: Time,
    first: Tick,
}

pub(crate) struct Workload {
    /// By latest start.
    pub jobs: Vec<TickedJob>,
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
    closures: Option<Closures>,
    stretches: Vec<StretchStart>,
}

impl Workload {
    pub fn new(instance: &Instance) -> Self {
        let spans_of = |row: usize| {
            instance
                .windows(row)
                .iter()
                .map(move |own| Span { start: own.first, end: own.last + instance.rows[row].length })
        };
        let mut spans: Vec<Span> = (0..instance.len()).flat_map(spans_of).collect();
        spans.sort_unstable();
        // Closures may end at any time.
        let mut unit = instance
            .rows
            .iter()
            .fold(u64::from(instance.closures.is_some()), |unit, row| common_divisor(unit, row.length as u64));
        spans.dedup_by(|next, kept| {
            let overlaps = next.start < kept.end;
            if overlaps {
                unit = common_divisor(unit, next.start.abs_diff(kept.start));
                kept.end = kept.end.max(next.end);
            }
            overlaps
        });
        let (mut horizon, mut stretches) = (0, Vec::new());
        for Span { start, end } in spans {
            stretches.push(StretchStart { start, first: horizon });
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
            closures: instance.closures.clone(),
            stretches,
        };
        workload.add_jobs(instance);
        workload
    }

    fn add_jobs(&mut self, instance: &Instance) {
        let mut rows: Vec<usize> = (0..instance.len()).collect();
        rows.sort_by_cached_key(|&row| instance.choices(row).map(|(_, window)| window.last).max());
        let mut latest_alike = FxHashMap::default();
        for (job, row) in (0..).zip(rows) {
            let (terms, known) = (instance.rows[row], self.slots.len());
            for (class, window) in instance.choices(row) {
                let mut slot = Slot {
                    first: self.tick(window.first),
                    last: self.tick(window.last),
                    length: terms.length as u64 / self.unit,
                    job,
                    class,
                    saving: i32::from(terms.absent_cost) - i32::from(window.cost),
                    is_best: instance.is_best(row, window),
                    meets_closures: window.meets_closures,
                };
                (slot.first, slot.last) = (self.start_from(&slot, slot.first), self.start_by(&slot, slot.last));
                self.slots.push(slot);
            }
            let own = &self.slots[known..];
            let likeness: Vec<_> =
                own.iter().map(|slot| (slot.first, slot.last, slot.class, slot.saving, slot.meets_closures)).collect();
            self.jobs.push(TickedJob {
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

    pub fn has_equal_values(&self) -> bool {
        self.jobs.iter().all(|job| job.value == self.jobs[0].value)
    }

    pub fn length(&self, job: usize) -> Tick {
        self.slots[self.jobs[job].slots.clone()].first().map_or(1, |slot| slot.length)
    }

    /// The last tick at or before a time that some window covers.
    fn tick(&self, time: Time) -> Tick {
        let StretchStart { start, first } =
            self.stretches[self.stretches.partition_point(|stretch| stretch.start <= time) - 1];
        first + time.abs_diff(start) / self.unit
    }

    fn time(&self, tick: Tick) -> Time {
        let StretchStart { start, first } =
            self.stretches[self.stretches.partition_point(|stretch| stretch.first <= tick) - 1];
        start.wrapping_add_unsigned((tick - first) * self.unit)
    }

    /// The slot's first start from `tick` on. It lies after the slot's last if there is none.
    #[inline]
    pub fn start_from(&self, slot: &Slot, tick: Tick) -> Tick {
        let tick = tick.max(slot.first);
        match self.closures.as_ref().filter(|_| slot.meets_closures && tick <= slot.last) {
            None => tick,
            Some(closures) => {
                let (from, held) = (self.time(tick), slot.length as Time - closures.gap);
                let start =
                    closures.calendar(slot.class).first_start(from, from.wrapping_add_unsigned(slot.last - tick), held);
                start.map_or(slot.last + 1, |start| tick + start.abs_diff(from))
            }
        }
    }

    /// The slot's last start up to `tick`. There must be one.
    #[inline]
    pub fn start_by(&self, slot: &Slot, tick: Tick) -> Tick {
        let tick = tick.min(slot.last);
        match self.closures.as_ref().filter(|_| slot.meets_closures && tick > slot.first) {
            None => tick,
            Some(closures) => {
                let (until, held) = (self.time(tick), slot.length as Time - closures.gap);
                let start = closures.calendar(slot.class).last_start(
                    until.wrapping_sub_unsigned(tick - slot.first),
                    until,
                    held,
                );
                start.map_or(slot.first, |start| tick - until.abs_diff(start))
            }
        }
    }

    /// The ticks in which machines can do work of value, all together. Closures count only as far as they are quick to
    /// add up.
    pub fn machine_time(&self) -> f64 {
        const MOST_CLOSURES: usize = 1 << 20;
        let all = self.horizon as f64 * self.machines.len() as f64;
        let Some(closures) = &self.closures else { return all };
        let ends = self.stretches.iter().skip(1).map(|stretch| stretch.first).chain([self.horizon]);
        let covered: Vec<Span> = (self.stretches.iter().zip(ends))
            .map(|(&StretchStart { start, first }, end)| Span { start, end: start.wrapping_add_unsigned(end - first) })
            .collect();
        let closed_on = |(class, machines): (usize, &Range<usize>)| {
            let closed = covered.iter().flat_map(|&span| closures.calendar(class as u32).closed_during(span));
            let lost = closed
                .take(MOST_CLOSURES / self.machines_of.len())
                .map(|span| span.end.abs_diff(span.start).saturating_sub(closures.gap as u64));
            lost.sum::<u64>() as f64 * machines.len() as f64
        };
        all - self.machines_of.iter().enumerate().map(closed_on).sum::<f64>()
    }

    pub fn plan(&self, schedule: &Schedule) -> Plan {
        let mut plan = vec![None; self.jobs.len()];
        for &(slot, tick) in schedule {
            let Slot { job, class, .. } = self.slots[slot as usize];
            plan[self.jobs[job as usize].row] = Some(Seat { class, start: self.time(tick) });
        }
        plan
    }

    /// The plan with its starts rounded down to ticks, which keeps it valid.
    pub fn schedule(&self, plan: &Plan) -> Schedule {
        let locate = |job: &TickedJob| {
            let seat = plan[job.row]?;
            let start = self.tick(seat.start);
            let allows = |&slot: &usize| {
                self.slots[slot].class == seat.class
                    && start <= self.slots[slot].last
                    && self.start_from(&self.slots[slot], start) == start
            };
            Some((job.slots.clone().filter(allows).max_by_key(|&slot| self.slots[slot].saving)? as u32, start))
        };
        self.jobs.iter().filter_map(locate).collect()
    }
}
