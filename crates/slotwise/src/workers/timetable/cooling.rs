//! The course of a search that begins wild and ends calm.
//!
//! It cools again and again, each time twice as slowly. If it is told what time is left, a cooling that would take a
//! fair part of that takes all of it. From then on the run depends on the clock.

use std::time::Duration;
use web_time::Instant;

/// A cooling that took more than this part of the time that is left is followed by the last.
const PART_BEFORE_LAST: f64 = 1.0 / 40.0;
/// But not one of less work than this, so that a quick run takes the same course however slow the machine is.
const LEAST_WORK_BEFORE_LAST: u64 = 40_000_000;

/// How long a cooling lasts.
enum Pace {
    Counted {
        from: u64,
        work: u64,
    },
    /// All the time that was left.
    Timed(Duration),
}

pub(super) struct Cooling {
    pace: Pace,
    began: Instant,
}

impl Cooling {
    /// `work_so_far` is that of the search, here and below.
    pub fn after(last: Option<&Self>, first_work: u64, work_so_far: u64, time_left: Option<Duration>) -> Self {
        let pace = match last {
            Some(&Self { pace: Pace::Counted { work, .. }, began }) => {
                let is_last_due = |left: &Duration| {
                    work >= LEAST_WORK_BEFORE_LAST && began.elapsed() > left.mul_f64(PART_BEFORE_LAST)
                };
                let next = Pace::Counted { from: work_so_far, work: work.saturating_mul(2) };
                time_left.filter(is_last_due).map_or(next, Pace::Timed)
            }
            _ => Pace::Counted { from: work_so_far, work: first_work },
        };
        Self { pace, began: Instant::now() }
    }

    /// The part of it that is over, unless all is.
    pub fn done(&self, work_so_far: u64) -> Option<f64> {
        let done = match self.pace {
            Pace::Counted { from, work } => (work_so_far - from) as f64 / work as f64,
            Pace::Timed(length) => self.began.elapsed().as_secs_f64() / length.as_secs_f64(),
        };
        (done < 1.0).then_some(done)
    }
}

/// What falls from `first` to `last` by the same factor in equal times, once the part `done` is over.
pub(super) fn between(first: f64, last: f64, done: f64) -> f64 {
    first * (last / first).powf(done)
}
