//! Jobs of one length on one machine, all of which must fit (Scenery), in O(n log n).
//!
//! The method is that of Garey, Johnson, Simons and Tarjan (1981). Take the jobs by falling release. For a deadline D,
//! pack the jobs taken so far that are due by D as late as they can go; the first then starts at the *critical time*
//! `D − length · load − offset`, where the offset is time lost to forbidden regions. If the least critical time c
//! is before the current release r, nothing fits. If it is before `r + length`, no job may start in the open
//! interval `(c − length, r)`. Earliest deadline first, kept out of those regions, then never misses a deadline.
//!
//! A deadline is dropped for good once a later one is as critical, so the kept ones rise in critical time and each
//! stores only its load beyond its predecessor's. Sums are taken in 128 bits, so every 64-bit time is safe.

use crate::support::sort::{Sorted, sort_spans};
use crate::support::{PARALLEL_FROM, bitset::OrderedSet};
use crate::{Span, Time};
use std::{cmp::Reverse, collections::BinaryHeap};

/// How many jobs are fetched into the cache at a time.
const AHEAD: usize = 32;

/// A distinct deadline. All that a job needs of it lies together, since it is fetched at random.
#[derive(Clone, Copy)]
struct Deadline {
    time: Time,
    extra_load: u32,
    /// Its parent in its class, and its offset beyond the parent's, modulo 2⁶⁴. A root is its own parent.
    parent: u32,
    offset: u64,
}

/// The critical time of a deadline if it had no load.
#[inline]
fn unloaded(deadlines: &[Deadline], mut at: usize) -> i128 {
    let Deadline { time, mut offset, .. } = deadlines[at];
    while deadlines[at].parent as usize != at {
        at = deadlines[at].parent as usize;
        offset = offset.wrapping_add(deadlines[at].offset);
    }
    i128::from(time) - i128::from(offset)
}

/// Deadlines that are equal modulo the length, offset included, lose the same time at every later region. So they
/// form classes in a union-find by size, whose edges carry the differences.
struct Residues {
    length: u64,
    /// The residues in rising order, and each deadline's place among them. Both are empty where the length is so
    /// short that a residue serves as its own place.
    residues: Vec<u64>,
    places: Vec<u32>,
    /// The places that have a class, and the root and size of each.
    occupied: OrderedSet,
    roots: Vec<(u32, u32)>,
    /// Deadlines from this one on have a class.
    joined: usize,
}

impl Residues {
    fn new(deadlines: &[Deadline], length: Time) -> Self {
        let (mut residues, mut places) = (Vec::new(), Vec::new());
        let mut count = length as usize;
        if length as u64 > 2 * deadlines.len() as u64 {
            places.resize(deadlines.len(), 0);
            for deadline in Sorted::by_key(deadlines.len(), |at| deadlines[at].time.rem_euclid(length)).iter() {
                let residue = deadlines[deadline].time.rem_euclid(length) as u64;
                if residues.last() != Some(&residue) {
                    residues.push(residue);
                }
                places[deadline] = residues.len() as u32 - 1;
            }
            count = residues.len();
        }
        let (occupied, roots) = (OrderedSet::empty(count), vec![(0, 0); count]);
        Self { length: length as u64, residues, places, occupied, roots, joined: deadlines.len() }
    }

    /// Merges a class, given by its root and size, into the one at `place`.
    fn merge(&mut self, deadlines: &mut [Deadline], class: (u32, u32), place: usize) {
        let other = self.roots[place];
        let (smaller, larger) = if class.1 <= other.1 { (class.0, other.0) } else { (other.0, class.0) };
        let offset = deadlines[smaller as usize].offset.wrapping_sub(deadlines[larger as usize].offset);
        deadlines[smaller as usize] = Deadline { parent: larger, offset, ..deadlines[smaller as usize] };
        self.roots[place] = (larger, class.1 + other.1);
    }

    /// Accounts for a region of `width` that begins one length before the least critical time.
    fn forbid(&mut self, deadlines: &mut [Deadline], critical: Time, width: u64) {
        let length = self.length as i64;
        while let Some(time) =
            deadlines[..self.joined].last().map(|deadline| deadline.time).filter(|&time| time > critical)
        {
            self.joined -= 1;
            let place =
                self.places.get(self.joined).map_or_else(|| time.rem_euclid(length) as usize, |&place| place as usize);
            if self.occupied.contains(place) {
                self.merge(deadlines, (self.joined as u32, 1), place);
            } else {
                self.occupied.insert(place);
                self.roots[place] = (self.joined as u32, 1);
            }
        }
        let own = critical.rem_euclid(length) as u64;
        let home =
            if self.places.is_empty() { own as usize } else { self.residues.partition_point(|&residue| residue < own) };
        while let Some(next) = self.occupied.at_or_after(home + 1).or_else(|| self.occupied.at_or_after(0)) {
            let lost = self.residues.get(next).copied().unwrap_or(next as u64)
                + if next < home { self.length } else { 0 }
                - own;
            if next == home || lost >= width {
                break;
            }
            self.occupied.remove(next);
            let root = &mut deadlines[self.roots[next].0 as usize];
            root.offset = root.offset.wrapping_add(lost);
            self.merge(deadlines, self.roots[next], home);
        }
    }
}

/// The distinct deadlines in order. Each job's deadline is replaced by its rank among them.
fn rank_deadlines(jobs: &mut [[Time; 2]]) -> Vec<Deadline> {
    let by_deadline = Sorted::by_key(jobs.len(), |job| jobs[job][1]);
    let mut deadlines: Vec<Deadline> = Vec::with_capacity(jobs.len());
    for (position, job) in by_deadline.iter().enumerate() {
        let time = by_deadline.key(position, |job| jobs[job][1]);
        if deadlines.last().is_none_or(|last| last.time != time) {
            deadlines.push(Deadline { time, extra_load: 0, parent: deadlines.len() as u32, offset: 0 });
        }
        jobs[job][1] = deadlines.len() as Time - 1;
    }
    deadlines
}

/// The proof that all jobs fit, from which their starts follow.
pub(crate) struct Regions {
    /// The last allowed start before each region and the first after it, latest region first.
    forbidden: Vec<(i128, Time)>,
}

/// Finds the forbidden regions, or a span in which the jobs do not fit. The length must be positive.
pub(crate) fn find(windows: &[[Time; 2]], length: Time) -> Result<Regions, Span> {
    let count = windows.len();

    // In this order, jobs with short windows are near their neighbours by deadline too.
    let mut jobs = sort_spans(windows);
    let mut deadlines = rank_deadlines(&mut jobs);

    let mut classes = Residues::new(&deadlines, length);
    let mut kept = OrderedSet::full(deadlines.len());
    let mut forbidden: Vec<(i128, Time)> = Vec::new();
    let (mut front, mut critical) = (usize::MAX, i128::MAX);
    let (mut unfetched, mut untaken) = (&jobs[..], count);
    for released in jobs.chunk_by(|a, b| a[0] == b[0]).rev() {
        untaken -= released.len();
        if untaken < unfetched.len() && count > PARALLEL_FROM {
            // Each job waits on the one before, and so would each cache miss. Read in a batch, they overlap.
            let batch = unfetched.split_off(untaken.saturating_sub(AHEAD)..).unwrap_or_default();
            let fetch = |&[_, rank]: &[Time; 2]| {
                let due = kept.at_or_after(rank as usize).unwrap_or(0);
                deadlines[due].offset ^ deadlines[due.saturating_sub(1)].time as u64
            };
            std::hint::black_box(batch.iter().map(fetch).fold(0, |all, one| all ^ one));
        }
        let release = released[0][0];
        for &[_, rank] in released {
            let due = kept.at_or_after(rank as usize).expect("the last deadline is never dropped");
            deadlines[due].extra_load += 1;
            let mut time = unloaded(&deadlines, due) - i128::from(length) * i128::from(deadlines[due].extra_load);
            while let Some(earlier) = kept.before(due).filter(|&earlier| unloaded(&deadlines, earlier) >= time) {
                kept.remove(earlier);
                deadlines[due].extra_load += deadlines[earlier].extra_load;
                time -= i128::from(length) * i128::from(deadlines[earlier].extra_load);
                if earlier == front {
                    front = due;
                }
            }
            if due <= front {
                (front, critical) = (due, time);
            }
        }
        if critical < i128::from(release) {
            return Err(Span { start: release, end: deadlines[front].time });
        }
        let opens = critical - i128::from(length);
        if opens < i128::from(release) && forbidden.last().is_none_or(|last| opens < last.0) {
            classes.forbid(&mut deadlines, critical as Time, (i128::from(release) - opens) as u64);
            forbidden.push((opens, release));
        }
    }
    Ok(Regions { forbidden })
}

impl Regions {
    /// The start of each job: earliest deadline first, outside the regions.
    pub fn starts(mut self, windows: &[[Time; 2]], length: Time) -> Vec<Time> {
        let mut starts = vec![0; windows.len()];
        let by_release = Sorted::by_key(windows.len(), |job| windows[job][0]);
        let mut unreleased = by_release.iter().peekable();
        let mut waiting = BinaryHeap::new();
        let mut now = Time::MIN;
        for _ in windows {
            if let Some(&next) = unreleased.peek().filter(|_| waiting.is_empty()) {
                now = now.max(windows[next][0]);
            }
            while let Some((_, closes)) = self.forbidden.pop_if(|region| region.0 < i128::from(now)) {
                now = now.max(closes);
            }
            while let Some(job) = unreleased.next_if(|&job| windows[job][0] <= now) {
                waiting.push(Reverse((windows[job][1], job)));
            }
            if let Some(Reverse((_, job))) = waiting.pop() {
                starts[job] = now;
                now = now.saturating_add(length);
            }
        }
        starts
    }
}
