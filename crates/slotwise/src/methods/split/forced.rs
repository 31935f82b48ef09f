//! For every event, the best split that holds it.
//!
//! An event is held when one venue owns a block of cuts around it. One best-first branch and bound over rectangles
//! of blocks serves all events: the frontier at the last left cut, the events between the outermost cuts and the
//! frontier at the first right cut bound a rectangle. The first single block to come up is the best one for every
//! event inside it, and a rectangle that holds no unanswered event is dropped. No bound below O(n³) is proved.

use super::{cuts::Cuts, frontier::Frontier};
use crate::support::limits::Watch;

/// The blocks whose left cut is in `left` and whose right cut is in `right`, both inclusive.
#[derive(Clone, Copy)]
struct Rectangle {
    left: (u16, u16),
    right: (u16, u16),
}

/// How many events lie between two cuts: a triangle of counts.
struct Inside {
    counts: Vec<u16>,
}

impl Inside {
    fn new(cuts: &Cuts) -> Self {
        let mut events = cuts.events.clone();
        events.sort_unstable_by_key(|event| event.1);
        let mut events = events.into_iter().peekable();
        let (mut counts, mut row) = (Vec::with_capacity(cuts.count * (cuts.count + 1) / 2), vec![0; cuts.count]);
        for right in 0..cuts.count {
            while let Some((left, _)) = events.next_if(|event| event.1 as usize == right) {
                for count in &mut row[..=left as usize] {
                    *count += 1;
                }
            }
            counts.extend_from_slice(&row[..=right]);
        }
        Self { counts }
    }

    fn between(&self, left: u16, right: u16) -> i16 {
        self.counts[usize::from(right) * (usize::from(right) + 1) / 2 + usize::from(left)] as i16
    }
}

/// The most that one venue holds outside a block while the other holds `size` there. `after` is reversed.
#[inline(always)]
fn most_outside(before: &[i16], after: &[i16], size: usize) -> i16 {
    let skipped = (size + 1).saturating_sub(after.len());
    let after = &after[after.len() + skipped - size - 1..];
    before
        .get(skipped..)
        .unwrap_or_default()
        .iter()
        .zip(after)
        .fold(i16::MIN, |most, (a, b)| most.max(a.wrapping_add(*b)))
}

/// The greatest size, up to `ceiling`, that both venues reach when one also gets `inside`.
#[multiversion::multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn greatest_size(before: &[i16], after: &[i16], inside: i16, ceiling: usize) -> usize {
    let (mut reached, mut missed, mut size) = (0, ceiling + 1, ceiling);
    while reached + 1 < missed {
        let other = most_outside(before, after, size).saturating_add(inside);
        // The other venue's size falls as this one's grows, so each probe narrows the range from both sides.
        if other >= size as i16 {
            (reached, missed) = (size, missed.min(other as usize + 1));
        } else {
            (reached, missed) = (reached.max(other.max(0) as usize), size);
        }
        size = (reached + missed) / 2;
    }
    reached
}

/// `after` is the reversed frontier of the mirrored cuts. An event that the search did not reach in time has `None`.
pub(crate) fn solve(cuts: &Cuts, before: &Frontier, after: &Frontier, watch: &Watch) -> Vec<Option<usize>> {
    let (inside, last, best) = (Inside::new(cuts), cuts.last() as u16, before.best(cuts));
    let mut answers = vec![None; cuts.events.len()];
    let mut unanswered: Vec<Vec<(u16, u32)>> = vec![Vec::new(); cuts.count];
    for (event, &(left, right)) in cuts.events.iter().enumerate() {
        unanswered[left as usize].push((right as u16, event as u32));
    }
    for events in unanswered.iter_mut() {
        events.sort_unstable_by(|a, b| b.cmp(a));
    }
    // For each cut, the first cut by which an unanswered event that starts there or later has ended.
    let mut first_end = vec![u16::MAX; cuts.count + 1];
    let refresh = |first_end: &mut [u16], unanswered: &[Vec<(u16, u32)>], cut: usize| {
        first_end[cut] = unanswered[cut].last().map_or(u16::MAX, |event| event.0).min(first_end[cut + 1]);
    };
    for cut in (0..cuts.count).rev() {
        refresh(&mut first_end, &unanswered, cut);
    }

    let mut by_bound = vec![Vec::new(); best + 1];
    by_bound[best].push(Rectangle { left: (0, last), right: (0, last) });
    let mut steps = 0u32;
    for size in (0..=best).rev() {
        while let Some(Rectangle { mut left, mut right }) = by_bound[size].pop() {
            steps = steps.wrapping_add(1);
            if steps.is_multiple_of(4096) && watch.is_over() {
                return answers;
            }
            // Shrink to the blocks that hold an unanswered event.
            right.0 = right.0.max(first_end[usize::from(left.0)]);
            if right.0 > right.1 {
                continue;
            }
            let lefts = &first_end[usize::from(left.0)..=usize::from(left.1)];
            left.1 = left.0 + lefts.partition_point(|&end| end <= right.1) as u16 - 1;
            let rows = (before.row(left.1.into()), after.row((last - right.0).into()));
            let bound = greatest_size(rows.0, rows.1, inside.between(left.0, right.1), size);
            if bound < size {
                by_bound[bound].push(Rectangle { left, right });
            } else if left.1 - left.0 > right.1 - right.0 {
                let middle = left.0.midpoint(left.1);
                by_bound[size].extend([(middle + 1, left.1), (left.0, middle)].map(|left| Rectangle { left, right }));
            } else if right.0 < right.1 {
                let middle = right.0.midpoint(right.1);
                by_bound[size]
                    .extend([(right.0, middle), (middle + 1, right.1)].map(|right| Rectangle { left, right }));
            } else {
                for cut in (0..usize::from(right.0)).rev() {
                    let held = |event: &mut (u16, u32)| cut >= usize::from(left.0) && event.0 <= right.0;
                    while let Some((_, event)) = unanswered[cut].pop_if(held) {
                        answers[event as usize] = Some(size);
                    }
                    refresh(&mut first_end, &unanswered, cut);
                }
            }
        }
        by_bound[size] = Vec::new();
    }
    answers
}
