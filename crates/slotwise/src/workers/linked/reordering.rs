//! Anneals the order of the jobs on one machine, for the least delay.
//!
//! Where the machine is nearly full, hardly any job can move without another missing its deadline. So a job may be late
//! for a while, at a fine; the next then begins as if it had been in time.

use super::jobs::Jobs;
use super::sequencing::{is_simple, plan};
use crate::Time;
use crate::model::{Instance, Plan};
use crate::support::limits::Watch;

/// About how many nanoseconds a move takes, and each job that it has to time.
const WORK_PER_MOVE: u64 = 40;
const WORK_PER_JOB: u64 = 3;
const MOVES_AT_ONE_TEMPERATURE: u32 = 256;
/// A job moves past no more than this many others.
const FARTHEST: usize = 25;
/// In usual lengths of a job, which is about what swapping two neighbours changes.
const HOTTEST: f64 = 4.0;
const COLDEST: f64 = 0.2;
/// The fine for a unit of lateness changes by this factor at each temperature: up if a job is late, and else down.
const PACE_OF_THE_FINE: f64 = 1.02;
const FINES: [f64; 2] = [1.0, 1e6];
/// One move in so many gives a job's place to one of the same value that is left out.
const MOVES_PER_REPLACEMENT: u32 = 16;

/// What has come of the jobs before some place in the order.
#[derive(Clone, Copy)]
struct Progress {
    free_from: Time,
    delay: f64,
    lateness: f64,
}

struct Order<'a> {
    jobs: &'a Jobs,
    placed: Vec<usize>,
    left_out: Vec<usize>,
    /// One for each place, and one for the end.
    progress: Vec<Progress>,
    work: u64,
}

impl Order<'_> {
    fn after(&self, before: Progress, number: usize) -> Progress {
        let job = &self.jobs.list[number];
        let start = before.free_from.max(job.reach.start);
        let in_time = start.min(job.last_start());
        Progress {
            free_from: in_time + job.length,
            delay: before.delay + in_time.abs_diff(job.target.unwrap_or(job.reach.start)) as f64,
            lateness: before.lateness + start.abs_diff(in_time) as f64,
        }
    }

    fn retime(&mut self, first: usize) {
        for place in first..self.placed.len() {
            self.progress[place + 1] = self.after(self.progress[place], self.placed[place]);
        }
        self.work += WORK_PER_JOB * (self.placed.len() - first) as u64;
    }

    /// By how much the cost has risen, if the order has changed only from `first` to `last` since it was timed.
    fn rise(&mut self, first: usize, last: usize, fine: f64) -> f64 {
        let (mut now, mut place) = (self.progress[first], first);
        while place < self.placed.len() && (place <= last || now.free_from != self.progress[place].free_from) {
            now = self.after(now, self.placed[place]);
            place += 1;
        }
        self.work += WORK_PER_JOB * (place - first) as u64;
        now.delay - self.progress[place].delay + fine * (now.lateness - self.progress[place].lateness)
    }

    /// Makes a random move, and keeps it unless the cost rises by more than is `allowed`.
    fn try_move(&mut self, allowed: f64, fine: f64, random: &mut fastrand::Rng) {
        self.work += WORK_PER_MOVE;
        let first = random.usize(..self.placed.len() - 1);
        if !self.left_out.is_empty() && random.u32(..MOVES_PER_REPLACEMENT) == 0 {
            return self.try_replacing(random.usize(..self.placed.len()), allowed, fine, random);
        }
        let last = random.usize(first + 1..self.placed.len().min(first + FARTHEST));
        let [swap, later, earlier]: [fn(&mut [usize]); 3] =
            [|jobs| jobs.swap(0, jobs.len() - 1), |jobs| jobs.rotate_left(1), |jobs| jobs.rotate_right(1)];
        let (make, take_back) = [(swap, swap), (later, earlier), (earlier, later)][random.usize(..3)];
        make(&mut self.placed[first..=last]);
        if self.rise(first, last, fine) <= allowed {
            self.retime(first)
        } else {
            take_back(&mut self.placed[first..=last])
        }
    }

    fn try_replacing(&mut self, place: usize, allowed: f64, fine: f64, random: &mut fastrand::Rng) {
        let other = random.usize(..self.left_out.len());
        let [old, new] =
            [self.placed[place], self.left_out[other]].map(|job| &self.jobs.bundles[self.jobs.list[job].bundle]);
        if old.value == new.value && !old.required {
            std::mem::swap(&mut self.placed[place], &mut self.left_out[other]);
            if self.rise(place, place, fine) <= allowed {
                self.retime(place)
            } else {
                std::mem::swap(&mut self.placed[place], &mut self.left_out[other])
            }
        }
    }

    /// Those of the jobs, if none is late.
    fn starts(&self) -> impl Iterator<Item = (usize, Time)> {
        let start = |(&job, after): (&usize, &Progress)| (job, after.free_from - self.jobs.list[job].length);
        self.placed.iter().zip(&self.progress[1..]).map(start)
    }
}

/// A plan of the same value as `start`. `None` if the method does not apply.
pub(crate) fn anneal(
    instance: &Instance,
    jobs: &Jobs,
    start: &Plan,
    work: u64,
    seed: u64,
    watch: &Watch,
) -> Option<Plan> {
    let has_one_window_each = jobs.list.iter().all(|job| job.windows.len() == 1);
    (is_simple(instance, jobs) && instance.capacity == [1] && has_one_window_each).then_some(())?;
    let start_of = |&job: &usize| start[jobs.list[job].rows.start].map(|seat| seat.start);
    let (mut placed, left_out): (Vec<usize>, _) = (0..jobs.list.len()).partition(|job| start_of(job).is_some());
    (placed.len() > 1).then_some(())?;
    placed.sort_by_key(start_of);
    let progress = vec![Progress { free_from: Time::MIN, delay: 0.0, lateness: 0.0 }; placed.len() + 1];
    let mut order = Order { jobs, placed, left_out, progress, work: 0 };
    order.retime(0);

    let end = order.placed.len();
    let (mut least, mut best) = (order.progress[end].delay, Vec::from_iter(order.starts()));
    let (mut random, mut fine) = (fastrand::Rng::with_seed(seed), end as f64);
    while order.work < work && !watch.is_over() {
        let cooled = (COLDEST / HOTTEST).powf(order.work as f64 / work as f64);
        let temperature = jobs.usual_length as f64 * HOTTEST * cooled;
        for _ in 0..MOVES_AT_ONE_TEMPERATURE {
            order.try_move(-temperature * random.f64().ln(), fine, &mut random);
            if order.progress[end].lateness == 0.0 && order.progress[end].delay < least {
                (least, best) = (order.progress[end].delay, order.starts().collect());
            }
        }
        let factor = if order.progress[end].lateness > 0.0 { PACE_OF_THE_FINE } else { 1.0 / PACE_OF_THE_FINE };
        fine = (fine * factor).clamp(FINES[0], FINES[1]);
    }
    Some(plan(jobs, best.into_iter()))
}
