//! For every event, the best split that holds it.
//!
//! An event is held when one venue owns a block of cuts around it. One best-first branch and bound over rectangles
//! of blocks serves all events: the frontier at the last left cut, the events between the outermost cuts and the
//! frontier at the first right cut bound a rectangle. The first single block to come up is the best one for every
//! event inside it, and a rectangle that holds no unanswered event is dropped. No bound below O(n³) is proved.

use super::{
    cuts::{Between, Cuts},
    frontier::Frontier,
};
use crate::support::limits::Watch;

#[derive(Clone, Copy)]
struct CutRange {
    first: u16,
    last: u16,
}

/// The blocks whose left cut is in `left` and whose right cut is in `right`, both inclusive.
#[derive(Clone, Copy)]
struct Rectangle {
    left: CutRange,
    right: CutRange,
}

/// How many events lie between two cuts: a triangle of counts.
struct Inside {
    counts: Vec<u16>,
}

impl Inside {
    fn new(cuts: &Cuts) -> Self {
        let mut events = cuts.events.clone();
        events.sort_unstable_by_key(|event| event.right);
        let mut events = events.into_iter().peekable();
        let (mut counts, mut row) = (Vec::with_capacity(cuts.count * (cuts.count + 1) / 2), vec![0; cuts.count]);
        for right in 0..cuts.count {
            while let Some(Between { left, .. }) = events.next_if(|event| event.right as usize == right) {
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
    for (event, &Between { left, right }) in cuts.events.iter().enumerate() {
        unanswered[left as usize].push((right as u16, event as u32));
    }
    for events in unanswered.iter_mut() {
        events.sort_unstable_by(|a, b| b.cmp(a));
    }
    // For each cut, the first cut by which an unanswered event that starts there or later has ended.
    let mut first_end = vec![u16::MAX; cuts.count + 1];
    let refresh = |first_end: &mut [u16], unanswered: &[Vec<(u16, u32)>], cut: usize| {
        first_end[cut] = unanswered[cut].last().map_or(u16::MAX, |&(right, _)| right).min(first_end[cut + 1]);
    };
    for cut in (0..cuts.count).rev() {
        refresh(&mut first_end, &unanswered, cut);
    }

    let mut by_bound = vec![Vec::new(); best + 1];
    by_bound[best].push(Rectangle { left: CutRange { first: 0, last }, right: CutRange { first: 0, last } });
    let mut steps = 0u32;
    for size in (0..=best).rev() {
        while let Some(Rectangle { mut left, mut right }) = by_bound[size].pop() {
            steps = steps.wrapping_add(1);
            if steps.is_multiple_of(4096) && watch.is_over() {
                return answers;
            }
            // Shrink to the blocks that hold an unanswered event.
            right.first = right.first.max(first_end[usize::from(left.first)]);
            if right.first > right.last {
                continue;
            }
            let lefts = &first_end[usize::from(left.first)..=usize::from(left.last)];
            left.last = left.first + lefts.partition_point(|&end| end <= right.last) as u16 - 1;
            let (row_before, row_after) = (before.row(left.last.into()), after.row((last - right.first).into()));
            let bound = greatest_size(row_before, row_after, inside.between(left.first, right.last), size);
            if bound < size {
                by_bound[bound].push(Rectangle { left, right });
            } else if left.last - left.first > right.last - right.first {
                let middle = left.first.midpoint(left.last);
                by_bound[size].extend(
                    [CutRange { first: middle + 1, ..left }, CutRange { last: middle, ..left }]
                        .map(|left| Rectangle { left, right }),
                );
            } else if right.first < right.last {
                let middle = right.first.midpoint(right.last);
                by_bound[size].extend(
                    [CutRange { last: middle, ..right }, CutRange { first: middle + 1, ..right }]
                        .map(|right| Rectangle { left, right }),
                );
            } else {
                for cut in (0..usize::from(right.first)).rev() {
                    let held = |&mut (end, _): &mut (u16, u32)| cut >= usize::from(left.first) && end <= right.first;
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
