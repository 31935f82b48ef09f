//! The most jobs of length 1 on like machines (Printing Machine), in O(n) after sorting.
//!
//! A slot is one machine for one tick. Taking jobs by rising deadline and giving each the first free slot of its
//! window yields a largest matching, because every window is a run of slots. Only the slots that a schedule without
//! deadlines would fill can matter, so there are never more than a few per job, however wide the range of time.

use crate::Time;
use crate::support::sort::{Sorted, extremes, sort_packed};
use crate::support::{PARALLEL_FROM, bitset::OrderedSet, max_tree::MaxTree};
use rayon::prelude::*;

enum Slots {
    /// Time is dense: the slots are simply counted from `origin`.
    Counted { origin: Time, machines: u64, count: usize },
    /// The time of each slot, and the first slot of each job.
    Listed { times: Vec<Time>, first: Vec<u32> },
}

impl Slots {
    fn new(windows: &[[Time; 2]], machines: usize) -> Self {
        let (origin, last) = extremes(windows.len(), |job| windows[job][0]);
        let dense = last.abs_diff(origin).saturating_mul(machines as u64);
        if dense < (64 * windows.len() as u64).min(1 << 31) {
            return Self::Counted { origin, machines: machines as u64, count: dense as usize + windows.len() };
        }
        Self::listed(windows, machines)
    }

    fn listed(windows: &[[Time; 2]], machines: usize) -> Self {
        let by_release = Sorted::by_key(windows.len(), |job| windows[job][0]);
        let mut times = by_release.gather(|job| windows[job][0]);
        let (mut first, mut opening) = (vec![0; windows.len()], 0);
        for (slot, job) in by_release.iter().enumerate() {
            let release = times[slot];
            if slot >= machines {
                times[slot] = release.max(times[slot - machines].saturating_add(1));
            }
            while times[opening] < release {
                opening += 1;
            }
            first[job] = opening as u32;
        }
        Self::Listed { times, first }
    }

    fn count(&self) -> usize {
        match self {
            Self::Counted { count, .. } => *count,
            Self::Listed { times, .. } => times.len(),
        }
    }

    #[inline]
    fn first(&self, job: usize, release: Time) -> usize {
        match self {
            Self::Counted { origin, machines, .. } => (release.abs_diff(*origin) * machines) as usize,
            Self::Listed { first, .. } => first[job] as usize,
        }
    }

    #[inline]
    fn time(&self, slot: usize) -> Time {
        match self {
            Self::Counted { origin, machines: 1, .. } => origin.saturating_add(slot as i64),
            Self::Counted { origin, machines, .. } => origin.saturating_add((slot as u64 / machines) as i64),
            Self::Listed { times, .. } => times[slot],
        }
    }
}

/// Calls `place(job, start)` for each job of a largest schedule. There must be a machine.
pub(crate) fn schedule(windows: &[[Time; 2]], machines: usize, place: impl FnMut(usize, Time)) {
    fill(windows, &Slots::new(windows, machines), place);
}

fn fill(windows: &[[Time; 2]], slots: &Slots, mut place: impl FnMut(usize, Time)) {
    let mut free = OrderedSet::full(slots.count());
    let jobs = Sorted::by_key(windows.len(), |job| windows[job][1])
        .gather(|job| (job as u32, slots.first(job, windows[job][0]) as u32, windows[job][1]));
    for (job, first, deadline) in jobs {
        if let Some(slot) = free.at_or_after(first as usize).filter(|&slot| slots.time(slot) < deadline) {
            free.remove(slot);
            place(job as usize, slots.time(slot));
        }
    }
}

/// The size of a largest schedule on one machine.
pub(crate) fn count(windows: &[[Time; 2]]) -> usize {
    // A window with a slot for every job has room whatever the others do.
    let is_tight = |window: &&[Time; 2]| window[1].saturating_sub(window[0]) < windows.len() as i64;
    if windows.iter().step_by(64).filter(is_tight).count() < windows.len() / 128 {
        let tight: Vec<[Time; 2]> = windows.par_iter().with_min_len(PARALLEL_FROM).filter(is_tight).copied().collect();
        return windows.len() - tight.len() + count_all(&tight);
    }
    count_all(windows)
}

fn count_all(windows: &[[Time; 2]]) -> usize {
    let (slots, mut placed) = (Slots::new(windows, 1), 0);
    let Slots::Counted { origin, count, .. } = slots else {
        fill(windows, &slots, |_, _| placed += 1);
        return placed;
    };
    // A count need not know which job is which, so the window itself can travel through the sort.
    let end = |job: usize| windows[job][1].max(origin).abs_diff(origin).min(count as u64);
    let jobs = sort_packed(windows.len(), |job| end(job) << 32 | windows[job][0].abs_diff(origin), count.ilog2() + 1);
    let mut free = OrderedSet::full(count);
    jobs.into_iter().map(|job| usize::from(free.take_first(job as u32 as usize, (job >> 32) as usize).is_some())).sum()
}

/// The jobs of a schedule of the greatest weight, in O(n log n).
///
/// The sets that fit form a matroid. Jobs enter by rising deadline; when one overfills a run of slots, the jobs
/// released in the shortest such run are a circuit, and its lightest member leaves.
pub(crate) fn heaviest(windows: &[[Time; 2]], machines: usize, weight: impl Fn(usize) -> i64) -> Vec<usize> {
    let slots = Slots::listed(windows, machines);
    let count = windows.len();
    let first = |job: usize| slots.first(job, windows[job][0]);
    let by_first = Sorted::by_key(count, |job| first(job) as i64);
    let firsts = by_first.gather(first);
    let mut leaf = vec![0; count];
    for (position, job) in by_first.iter().enumerate() {
        leaf[job] = count + position;
    }

    const ABSENT: (i64, usize) = (i64::MAX, usize::MAX);
    let mut lightest = vec![ABSENT; 2 * count];
    let set = |lightest: &mut [(i64, usize)], mut node: usize, entry| {
        lightest[node] = entry;
        while node > 1 {
            node /= 2;
            lightest[node] = lightest[2 * node].min(lightest[2 * node + 1]);
        }
    };
    // reach[s] is s plus the number of kept jobs whose first slot is s or later.
    let mut reach = MaxTree::new((0..count).map(|slot| slot as i64));
    let mut end = 0;
    for job in Sorted::by_key(count, |job| windows[job][1]).iter().filter(|&job| windows[job][0] < windows[job][1]) {
        while end < count && slots.time(end) < windows[job][1] {
            end += 1;
        }
        reach.add_to_prefix(first(job) + 1, 1);
        set(&mut lightest, leaf[job], (weight(job), job));
        if let Some(overfull) = reach.last_reaching(first(job) + 1, end as i64 + 1) {
            let (mut low, mut high) = (count + firsts.partition_point(|&slot| slot < overfull), 2 * count);
            let mut least = ABSENT;
            while low < high {
                least = least.min(lightest[low]).min(lightest[high - 1]);
                (low, high) = (low.div_ceil(2), high / 2);
            }
            reach.add_to_prefix(first(least.1) + 1, -1);
            set(&mut lightest, leaf[least.1], ABSENT);
        }
    }
    (0..count).filter(|&job| lightest[leaf[job]] != ABSENT).collect()
}
