//! For every event, the best split that holds it.
//!
//! An event is held when one venue owns a block of cuts around it. One best-first branch and bound over rectangles
//! of blocks serves all events: the frontier at the last left cut, the events between the outermost cuts and the
//! frontier at the first right cut bound a rectangle. The first single block to come up is the best one for every
//! event inside it, and a rectangle that holds no unanswered event is dropped. No bound below O(n³) is proved.

use super::cuts::{Between, Cuts};
use super::frontier::Frontier;
use super::inside::Inside;
use super::rows::Reader;
use crate::support::limits::Watch;

/// At the largest sizes, this many rectangles take some hundredths of a second.
const STEPS_BETWEEN_CHECKS: u32 = 512;

#[derive(Clone, Copy)]
struct CutRange {
    first: u32,
    last: u32,
}

/// The blocks whose left cut is in `left` and whose right cut is in `right`, both inclusive.
#[derive(Clone, Copy)]
struct Rectangle {
    left: CutRange,
    right: CutRange,
}

/// The most that one venue holds outside a block while the other holds `size` there, if it can.
/// `after` is reversed.
#[inline(always)]
fn most_outside(before: &[u16], after: &[u16], size: usize) -> Option<u16> {
    let skipped = (size + 1).saturating_sub(after.len());
    let after = &after[after.len() + skipped - size - 1..];
    let before = before.get(skipped..).filter(|before| !before.is_empty())?;
    Some(before.iter().zip(after).fold(0, |most, (a, b)| most.max(a.saturating_add(*b))))
}

/// The greatest size, up to `ceiling`, that both venues reach when one also gets `inside`.
#[multiversion::multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn greatest_size(before: &[u16], after: &[u16], inside: u16, ceiling: usize) -> usize {
    let (mut reached, mut missed, mut size) = (0, ceiling + 1, ceiling);
    while reached + 1 < missed {
        let other = most_outside(before, after, size).map_or(0, |most| usize::from(most.saturating_add(inside)));
        // The other venue's size falls as this one's grows, so each probe narrows the range from both sides.
        if other >= size {
            (reached, missed) = (size, missed.min(other + 1));
        } else {
            (reached, missed) = (reached.max(other), size);
        }
        size = (reached + missed) / 2;
    }
    reached
}

/// `after` is the frontier of the mirrored cuts. An event that the search did not reach in time has `None`.
pub(crate) fn solve(cuts: &Cuts, before: Frontier, after: Frontier, watch: &Watch) -> Vec<Option<usize>> {
    let (inside, last, best) = (Inside::new(cuts), cuts.last() as u32, before.best(cuts));
    let (mut before, mut after) = (Reader::new(before.rows, false), Reader::new(after.rows, true));
    let mut answers = vec![None; cuts.events.len()];
    let mut unanswered: Vec<Vec<(u32, u32)>> = vec![Vec::new(); cuts.count];
    for (event, &Between { left, right }) in cuts.events.iter().enumerate() {
        unanswered[left as usize].push((right, event as u32));
    }
    for events in unanswered.iter_mut() {
        events.sort_unstable_by(|a, b| b.cmp(a));
    }
    // For each cut, the first cut by which an unanswered event that starts there or later has ended.
    let mut first_end = vec![u32::MAX; cuts.count + 1];
    let refresh = |first_end: &mut [u32], unanswered: &[Vec<(u32, u32)>], cut: usize| {
        first_end[cut] = unanswered[cut].last().map_or(u32::MAX, |&(right, _)| right).min(first_end[cut + 1]);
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
            if steps.is_multiple_of(STEPS_BETWEEN_CHECKS) && watch.is_over() {
                return answers;
            }
            // Shrink to the blocks that hold an unanswered event.
            right.first = right.first.max(first_end[left.first as usize]);
            if right.first > right.last {
                continue;
            }
            let lefts = &first_end[left.first as usize..=left.last as usize];
            left.last = left.first + lefts.partition_point(|&end| end <= right.last) as u32 - 1;
            let (row_before, row_after) = (before.row(left.last as usize), after.row((last - right.first) as usize));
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
                for cut in (0..right.first as usize).rev() {
                    let held = |&mut (end, _): &mut (u32, u32)| cut >= left.first as usize && end <= right.first;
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
