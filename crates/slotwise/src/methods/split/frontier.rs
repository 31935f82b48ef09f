//! For every cut, the unbeaten pairs of programme sizes up to it, in about O(n²).
//!
//! `row(t)[x]` is the most events that one venue can hold by cut t while the other holds at least x. If the last
//! block is the first venue's, that is the maximum over s of `row(s)[x] + inside(s, t)`; the venues are symmetric,
//! so the row is that curve merged with its mirror image.
//!
//! For a fixed x only the running maximum over s matters. It is a staircase, kept as a string of bits with one bit
//! for each unit of rise. An event lifts everything up to its start: it clears the first bit after that, or raises
//! the top if there is none.

use super::cuts::{Between, Cuts};
use crate::support::limits::Watch;

pub(crate) struct Frontier {
    sizes: Vec<i16>,
    row_starts: Vec<usize>,
}

impl Frontier {
    /// Sizes are exact up to `cap` and reachable beyond it. Returns `None` when told to stop.
    pub fn new(cuts: &Cuts, cap: usize, watch: &Watch) -> Option<Self> {
        let widths: Vec<usize> = cuts.ended().into_iter().map(|ended| ended.min(cap) + 1).collect();
        let mut events = cuts.events.clone();
        events.sort_unstable_by_key(|event| event.right);
        let mut events = events.into_iter().peekable();
        let mut unfinished = vec![0; cuts.count];
        for event in cuts.events.iter() {
            unfinished[event.left as usize] += 1;
        }

        // A staircase rises by at most n in all, and loses at most one unit for each event.
        let stride = cap + 1;
        let mut rises = vec![0u64; (2 * cuts.events.len() / 64 + 2) * stride];
        let (mut tops, mut lengths) = (vec![0i16; stride], vec![0u16; stride]);
        let mut lengths_at: Vec<Vec<u16>> = vec![Vec::new(); cuts.count];
        let mut mirror = vec![0i16; stride];
        let mut frontier = Self { sizes: Vec::with_capacity(widths.iter().sum()), row_starts: vec![0] };
        for (cut, &width) in widths.iter().enumerate() {
            if cut % 64 == 63 && watch.is_over() {
                return None;
            }
            while let Some(Between { left, .. }) = events.next_if(|event| event.right as usize == cut) {
                let left = left as usize;
                lift(&mut rises, stride, &lengths_at[left], &lengths, &mut tops);
                unfinished[left] -= 1;
                if unfinished[left] == 0 {
                    lengths_at[left] = Vec::new();
                }
            }
            let known = widths[cut.saturating_sub(1)];
            mirror[..width].fill(0);
            for (other, &top) in tops[..known].iter().enumerate() {
                mirror[(top as usize).min(width - 1)] = other as i16;
            }
            let mut mirrored = 0;
            for size in (0..width).rev() {
                mirrored = mirrored.max(mirror[size]);
                if mirrored > tops[size] {
                    if size < known {
                        append(&mut rises[size..], stride, &mut lengths[size], (mirrored - tops[size]) as usize);
                    }
                    tops[size] = mirrored;
                }
            }
            lengths_at[cut] = lengths[..width].to_vec();
            frontier.sizes.extend_from_slice(&tops[..width]);
            frontier.row_starts.push(frontier.sizes.len());
        }
        Some(frontier)
    }

    #[inline]
    pub fn row(&self, cut: usize) -> &[i16] {
        &self.sizes[self.row_starts[cut]..self.row_starts[cut + 1]]
    }

    /// Turns every row around, so that a loop can walk it forward beside a row of another frontier.
    pub fn reversed(mut self) -> Self {
        for row in self.row_starts.windows(2) {
            self.sizes[row[0]..row[1]].reverse();
        }
        self
    }

    /// The best size of the smaller programme.
    pub fn best(&self, cuts: &Cuts) -> usize {
        self.row(cuts.last()).iter().enumerate().rposition(|(size, &other)| other as usize >= size).unwrap_or(0)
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
                    self.row(left).get(needed[1 - venue]).is_some_and(|&most| most as usize >= rest)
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

/// Adds one event to every staircase. `from` says where the rises after its start begin.
fn lift(rises: &mut [u64], stride: usize, from: &[u16], lengths: &[u16], tops: &mut [i16]) {
    for (size, ((&from, &length), top)) in from.iter().zip(lengths).zip(tops).enumerate() {
        let mut at = usize::from(from / 64) * stride + size;
        let mut later = rises[at] & (u64::MAX << (from % 64));
        for _ in from / 64..length / 64 {
            if later != 0 {
                break;
            }
            at += stride;
            later = rises[at];
        }
        rises[at] ^= later & later.wrapping_neg();
        *top += i16::from(later == 0);
    }
}

fn append(rises: &mut [u64], stride: usize, length: &mut u16, mut units: usize) {
    while units > 0 {
        let (word, bit) = (usize::from(*length / 64), usize::from(*length % 64));
        let taken = units.min(64 - bit);
        rises[word * stride] |= u64::MAX >> (64 - taken) << bit;
        *length += taken as u16;
        units -= taken;
    }
}
