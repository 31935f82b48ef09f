//! Jobs of one length on like machines, all of which must fit: Simons' barriers method, in polynomial time.
//!
//! Starts are filled in order of time by earliest deadline. When a job comes too late, the last start before it that
//! went to a job with a later deadline came too soon: in any schedule it must wait for the first release among the
//! jobs that follow it. That barrier is recorded and the filling resumes there. Barriers only rise, and only to
//! releases, so there are at most n² of them.

use crate::support::limits::Watch;
use crate::{Span, Time};
use std::collections::BTreeSet;

/// `windows` are each job's first and last start. Returns the starts or where they fail; `None` when told to stop.
pub(crate) fn solve(
    windows: &[[Time; 2]],
    length: Time,
    machines: usize,
    watch: &Watch,
) -> Option<Result<Vec<Time>, Span>> {
    let mut unreleased: BTreeSet<(Time, usize)> = windows.iter().map(|window| window[0]).zip(0..).collect();
    let (mut waiting, mut released) = (BTreeSet::<(Time, usize)>::new(), BTreeSet::<(Time, usize)>::new());
    let (mut barriers, mut filled) = (vec![Time::MIN; windows.len()], Vec::<(Time, usize)>::new());
    while filled.len() < windows.len() {
        let machine_free = filled.len().checked_sub(machines).map_or(Time::MIN, |earlier| filled[earlier].0 + length);
        let first_release = released.first().or(unreleased.first())?.0;
        let now = filled
            .last()
            .map_or(Time::MIN, |&(start, _)| start)
            .max(machine_free)
            .max(barriers[filled.len()])
            .max(first_release);
        while let Some(&(release, job)) = released.last().filter(|&&(release, _)| release > now) {
            released.pop_last();
            waiting.remove(&(windows[job][1], job));
            unreleased.insert((release, job));
        }
        while let Some(&(release, job)) = unreleased.first().filter(|&&(release, _)| release <= now) {
            unreleased.pop_first();
            waiting.insert((windows[job][1], job));
            released.insert((release, job));
        }
        let &(last_start, job) = waiting.first()?;
        if now <= last_start {
            waiting.pop_first();
            released.remove(&(windows[job][0], job));
            filled.push((now, job));
            continue;
        }
        if watch.is_over() {
            return None;
        }
        let Some(pulled) = filled.iter().rposition(|&(_, other)| windows[other][1] > last_start) else {
            return Some(Err(Span { start: windows[job][0], end: last_start + length }));
        };
        barriers[pulled] =
            filled[pulled + 1..].iter().map(|&(_, other)| windows[other][0]).fold(windows[job][0], Time::min);
        for (_, job) in filled.drain(pulled..) {
            waiting.insert((windows[job][1], job));
            released.insert((windows[job][0], job));
        }
    }
    let mut starts = vec![0; windows.len()];
    for (start, job) in filled {
        starts[job] = start;
    }
    Some(Ok(starts))
}
