//! For every cut, the unbeaten pairs of programme sizes up to it, in about O(n²).
//!
//! `row(t)[x]` is the most events that one venue can hold by cut t while the other holds at least x. If the last
//! block is the first venue's, that is the maximum over s of `row(s)[x] + inside(s, t)`; the venues are symmetric,
//! so the row is that curve merged with its mirror image.
//!
//! For a fixed x only the running maximum over s matters. It is a staircase, kept as a string of bits: a bit is set
//! if the staircase rose past that height at a cut. An event lifts everything up to its start: it clears the first bit
//! from the height that the top had there, or raises the top if there is none.

use super::cuts::{Between, Cuts};
use super::rows::Rows;
use crate::support::limits::Watch;
use std::ops::Range;

/// The clock is checked after this many rows were made or lifted.
const ROWS_BETWEEN_CHECKS: usize = 64;

pub(crate) struct Frontier {
    pub(super) rows: Rows,
}

/// One staircase for each size of the other venue.
struct Staircases {
    /// The first word of each, then the second of each, and so on.
    rises: Vec<u64>,
    /// In the same order, a bit for each of those words that may have a bit set.
    summaries: Vec<u64>,
    tops: Vec<u32>,
    /// From this height on, none of its bits is set.
    ceilings: Vec<u32>,
    /// During a lift: its first bit, if it has one, lies in a higher word.
    is_unsettled: Vec<bool>,
}

/// Adds one event to each staircase. `from` has their tops at its start.
#[multiversion::multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn lift(staircases: &mut Staircases, from: &[u32]) {
    let mut first = 0;
    while let Some(word) = from.get(first).map(|height| height / 64) {
        // The tops fall from size to size, so those that stood in one word are neighbours.
        let sizes = first..first + from[first..].partition_point(|height| height / 64 == word);
        first = sizes.end;
        if staircases.lift_within(word, sizes.clone(), from) {
            for size in sizes {
                if staircases.is_unsettled[size] {
                    staircases.lift_above(word, size, from[size]);
                }
            }
        }
    }
}

impl Staircases {
    /// Lifts those that this word settles, in a loop without branches. Returns whether any is left unsettled.
    #[inline(always)]
    fn lift_within(&mut self, word: u32, sizes: Range<usize>, from: &[u32]) -> bool {
        let (stride, word_end) = (self.tops.len(), (word + 1) * 64);
        let cap = stride as u32 - 1;
        let rises = &mut self.rises[word as usize * stride..][sizes.clone()];
        let (tops, ceilings) = (&mut self.tops[sizes.clone()], &mut self.ceilings[sizes.clone()]);
        let (from, is_unsettled) = (&from[sizes.clone()], &mut self.is_unsettled[sizes]);
        let mut is_any_unsettled = false;
        for at in 0..from.len() {
            let later = rises[at] & (u64::MAX << (from[at] % 64));
            rises[at] ^= later & later.wrapping_neg();
            let grows = (later == 0) & (ceilings[at] <= word_end);
            is_unsettled[at] = (later == 0) & !grows;
            is_any_unsettled |= is_unsettled[at];
            ceilings[at] = ceilings[at].min(if grows { from[at] } else { u32::MAX });
            tops[at] += u32::from(grows & (tops[at] < cap));
        }
        is_any_unsettled
    }

    /// Lifts one that has no bit from the height `from` to the end of that word.
    #[inline(always)]
    fn lift_above(&mut self, word: u32, size: usize, from: u32) {
        let (stride, mut word) = (self.tops.len(), word + 1);
        while word * 64 < self.ceilings[size] {
            let summary = &mut self.summaries[(word / 64) as usize * stride + size];
            if *summary >> (word % 64) == 0 {
                word = (word + 1).next_multiple_of(64);
                continue;
            }
            word += (*summary >> (word % 64)).trailing_zeros();
            let rises = &mut self.rises[word as usize * stride + size];
            if *rises != 0 {
                *rises &= *rises - 1;
                return;
            }
            *summary ^= 1 << (word % 64);
        }
        self.ceilings[size] = from;
        self.tops[size] += u32::from(self.tops[size] + 1 < stride as u32);
    }

    #[inline]
    fn rise(&mut self, size: usize, height: u32) {
        let mut top = self.tops[size];
        while top < height {
            let taken = (height - top).min(64 - top % 64);
            self.rises[(top / 64) as usize * self.tops.len() + size] |= u64::MAX >> (64 - taken) << (top % 64);
            self.summaries[(top / 64 / 64) as usize * self.tops.len() + size] |= 1 << (top / 64 % 64);
            top += taken;
        }
        (self.tops[size], self.ceilings[size]) = (height, height);
    }

    /// Merges the first `width` tops with their mirror image. Those from `known` on are new.
    fn mirror(&mut self, known: usize, width: usize, image: &mut [u32]) {
        image[..width].fill(0);
        for (other, &top) in (0..).zip(&self.tops[..known]) {
            image[top as usize] = other;
        }
        let mut mirrored = 0;
        for size in (0..width).rev() {
            mirrored = mirrored.max(image[size]);
            if size >= known {
                self.tops[size] = mirrored;
            } else if mirrored > self.tops[size] {
                self.rise(size, mirrored);
            }
        }
    }
}

impl Frontier {
    /// Sizes stop at `cap`. Returns `None` when told to stop.
    pub fn new(cuts: &Cuts, cap: usize, watch: &Watch) -> Option<Self> {
        let widths: Vec<usize> = cuts.ended().into_iter().map(|ended| ended.min(cap) + 1).collect();
        let mut events = cuts.events.clone();
        events.sort_unstable_by_key(|event| event.right);
        let mut events = events.into_iter().peekable();

        let stride = cap + 1;
        let mut staircases = Staircases {
            rises: vec![0; (cap / 64 + 1) * stride],
            summaries: vec![0; (cap / 64 / 64 + 1) * stride],
            tops: vec![0; stride],
            ceilings: vec![0; stride],
            is_unsettled: vec![false; stride],
        };
        let (mut rows, mut from, mut image) = (Rows::new(&widths), Vec::new(), vec![0; stride]);
        let mut goes_on = (1..).map(|steps: usize| !steps.is_multiple_of(ROWS_BETWEEN_CHECKS) || !watch.is_over());
        for (cut, &width) in widths.iter().enumerate() {
            while let Some(Between { left, .. }) = events.next_if(|event| event.right as usize == cut) {
                rows.read(left as usize, &mut from);
                lift(&mut staircases, &from);
                goes_on.next()?.then_some(())?;
            }
            staircases.mirror(widths[cut.saturating_sub(1)], width, &mut image);
            rows.push(&staircases.tops[..width]);
        }
        Some(Self { rows })
    }

    /// For each size of one venue, the most that the other can have in the end.
    pub fn last_row(&self, cuts: &Cuts) -> Vec<u32> {
        let mut row = Vec::new();
        self.rows.read(cuts.last(), &mut row);
        row
    }

    /// The best size of the smaller programme.
    pub fn best(&self, cuts: &Cuts) -> usize {
        self.last_row(cuts).iter().enumerate().rposition(|(size, &other)| other as usize >= size).unwrap_or(0)
    }

    /// The venue of each stretch between neighbouring cuts, in a split that gives both venues `size` events.
    pub fn owners(&self, cuts: &Cuts, size: usize) -> Vec<usize> {
        let mut owners = vec![0; cuts.last()];
        let (mut right, mut needed) = (cuts.last(), [size; 2]);
        let mut starting = vec![0; cuts.count];
        while right > 0 {
            starting.fill(0);
            for event in cuts.events.iter().filter(|event| event.right as usize <= right) {
                starting[event.left as usize] += 1;
            }
            let mut inside: usize = starting.iter().sum();
            // The longest block that works, so that handovers are few.
            let block = (0..right).find_map(|left| {
                let held = inside;
                inside -= starting[left];
                let serves = |venue: &usize| {
                    let rest = needed[*venue].saturating_sub(held);
                    self.rows.reaches(left, needed[1 - venue], rest)
                };
                (0..2).find(serves).map(|venue| (left, venue, held))
            });
            let (left, venue, held) = block.expect("every entry of the frontier comes from an earlier one");
            owners[left..right].fill(venue);
            needed[venue] = needed[venue].saturating_sub(held);
            right = left;
        }
        owners
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Too many events for exhaustive search, but enough that a staircase spans several words.
    #[test]
    fn rows_follow_the_plain_recurrence() {
        let mut random = fastrand::Rng::with_seed(1);
        for (longest, cap) in [(8, 150), (60, 300), (400, 150), (400, 70)] {
            let starts: Vec<i64> = (0..300).map(|_| random.i64(0..1000)).collect();
            let spans: Vec<_> = starts.into_iter().map(|start| [start, start + random.i64(1..longest)]).collect();
            let cuts = Cuts::new(&spans, |_| false);
            let frontier = Frontier::new(&cuts, cap, &Watch::unlimited()).unwrap();
            let (mut plain, mut read) = (vec![vec![0u32]], Vec::new());
            for (right, ended) in cuts.ended().into_iter().enumerate().skip(1) {
                let mut row = vec![0; ended.min(cap) + 1];
                for (left, earlier) in plain.iter().enumerate() {
                    let is_inside = |event: &&Between| event.left as usize >= left && event.right as usize <= right;
                    let inside = cuts.events.iter().filter(is_inside).count() as u32;
                    for (x, y) in earlier.iter().map(|y| (y + inside).min(cap as u32)).enumerate() {
                        row[x] = row[x].max(y);
                        row[y as usize] = row[y as usize].max(x as u32);
                    }
                }
                for x in (1..row.len()).rev() {
                    row[x - 1] = row[x - 1].max(row[x]);
                }
                frontier.rows.read(right, &mut read);
                assert_eq!(read, row, "{longest} {cap} {right}");
                plain.push(row);
            }
        }
    }
}
