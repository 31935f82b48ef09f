//! Shortens the windows of jobs that have no real deadline, so that they cost no method more than any other job.
//!
//! Once all other jobs have ended, every window has opened and every target has passed, a *patient* job gains nothing
//! by waiting. So some best plan, with whichever rows it places, runs the patient jobs that are left as soon as the
//! calendars allow, at worst one after another.

use super::{Instance, Seat};
use crate::Time;

/// The calendars are asked at most this often, which takes some milliseconds.
const MOST_QUESTIONS: usize = 1 << 16;

/// Ends every window by a time that some best plan keeps to, and that `plan` keeps to as well.
pub(super) fn shorten(instance: &mut Instance, plan: impl Iterator<Item = Option<Seat>>) {
    let busy_rows = || (0..instance.len()).filter(|&row| !instance.is_idle(row));
    let all_work = busy_rows().map(|row| instance.rows[row].length as u64).fold(0, u64::saturating_add);
    let is_patient =
        |row: usize| instance.windows(row).iter().any(|window| window.last.abs_diff(window.first) / 2 > all_work);
    let patient: Vec<usize> = instance.jobs().filter(|&row| is_patient(row)).collect();
    if patient.is_empty() {
        return;
    }

    let mut settled = Time::MIN;
    for (row, seat) in plan.enumerate().filter(|&(row, _)| !instance.is_idle(row)) {
        let last_first = instance.windows(row).iter().map(|window| window.first).max();
        let target = instance.links.as_ref().and_then(|links| links.of_row[row].target);
        let end = if is_patient(row) {
            seat.map(|seat| seat.start + instance.rows[row].length)
        } else {
            Some(instance.reach(row).end)
        };
        settled = [last_first, target, end].into_iter().flatten().fold(settled, Time::max);
    }
    if let Some(horizon) = one_after_another(instance, &patient, settled) {
        instance.end_by(horizon);
    }
}

/// When the jobs have ended if they run one by one from `time` on, in the worst order and on the worst resources.
fn one_after_another(instance: &Instance, jobs: &[usize], mut time: Time) -> Option<Time> {
    // Twice its length lets a job move clear of those behind it, whose people may be needed before its own.
    let allowance = |row: usize| instance.rows[row].length.checked_mul(2);
    if instance.closures.is_none() {
        return jobs.iter().try_fold(time, |time, &row| time.checked_add(allowance(row)?));
    }
    let mut questions_left = MOST_QUESTIONS;
    for _ in jobs {
        let mut latest = time;
        for &row in jobs {
            latest = latest.max(longest_wait(instance, row, time, &mut questions_left)?.checked_add(allowance(row)?)?);
        }
        time = latest;
    }
    Some(time)
}

/// A time by which the job has had a start from `from` on, on whichever resources it is to have, if it ever has.
fn longest_wait(instance: &Instance, row: usize, from: Time, questions_left: &mut usize) -> Option<Time> {
    let mut start = from;
    loop {
        let asked = start;
        for window in instance.windows(row) {
            *questions_left = questions_left.checked_sub(instance.classes(window).len())?;
            let starts = instance
                .classes(window)
                .iter()
                .filter_map(|&class| instance.first_start(row, window, class, asked, Time::MAX));
            start = starts.fold(start, Time::max);
        }
        // The resources of a job with a quantity must be open together.
        if start == asked || !instance.is_copy(row + 1) {
            return Some(start);
        }
    }
}
