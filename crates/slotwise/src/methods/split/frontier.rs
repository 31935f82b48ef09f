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
}

impl Staircases {
    /// Adds one event to each. `from` has their tops at its start.
    fn lift(&mut self, from: &[u32]) {
        let (stride, rises, summaries) = (self.tops.len(), &mut self.rises[..], &mut self.summaries[..]);
        let cap = stride as u32 - 1;
        for (size, ((&from, ceiling), top)) in from.iter().zip(&mut self.ceilings).zip(&mut self.tops).enumerate() {
            let mut at = (from / 64) as usize * stride + size;
            let mut later = rises[at] & (u64::MAX << (from % 64));
            let mut word = from / 64 + 1;
            while later == 0 && word * 64 < *ceiling {
                let summary = &mut summaries[(word / 64) as usize * stride + size];
                if *summary >> (word % 64) == 0 {
                    word = (word + 1).next_multiple_of(64);
                    continue;
                }
                word += (*summary >> (word % 64)).trailing_zeros();
                at = word as usize * stride + size;
                later = rises[at];
                *summary ^= u64::from(later == 0) << (word % 64);
            }
            rises[at] ^= later & later.wrapping_neg();
            *ceiling = (*ceiling).min(if later == 0 { from } else { u32::MAX });
            *top += u32::from((later == 0) & (*top < cap));
        }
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
        };
        let (mut rows, mut from, mut image) = (Rows::new(&widths), Vec::new(), vec![0; stride]);
        let mut goes_on = (1..).map(|steps: usize| !steps.is_multiple_of(ROWS_BETWEEN_CHECKS) || !watch.is_over());
        for (cut, &width) in widths.iter().enumerate() {
            while let Some(Between { left, .. }) = events.next_if(|event| event.right as usize == cut) {
                rows.read(left as usize, &mut from);
                staircases.lift(&from);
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
