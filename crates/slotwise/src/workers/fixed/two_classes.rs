//! The cheapest way to share rows between two classes, as a flow.

use super::layout::{Classes, Layout};
use super::load_flow::{self, Floors, Loading, Spans};
use crate::support::limits::Watch;

/// Shares the rows that are in two classes between them at the least cost.
pub(crate) fn share_out(layout: &Layout, classes: &mut Classes, pair: [u32; 2], watch: &Watch) -> Loading {
    let is_in = |position: usize, side: usize| classes[position] == Some(pair[side]);
    let is_flexible =
        |at: usize| (is_in(at, 0) || is_in(at, 1)) && pair.iter().all(|&class| layout.choice(at, class).is_some());
    let flexible: Vec<usize> = (0..layout.len()).filter(|&position| is_flexible(position)).collect();
    let cost = |position: usize| layout.cost(position, Some(pair[0])) - layout.cost(position, Some(pair[1]));
    let spans: Vec<_> = flexible
        .iter()
        .map(|&position| Spans { moments: layout.timeline.covered(position), cost: cost(position), count: 1 })
        .collect();
    let bound_to_first = layout.timeline.loads(|position| is_in(position, 0) && !is_flexible(position));
    let not_bound = layout.timeline.loads(|position| is_in(position, 1) || is_flexible(position));
    let units = pair.map(|class| layout.capacity[class as usize]);
    let limits: Vec<_> = bound_to_first
        .iter()
        .zip(not_bound)
        .map(|(bound, rest)| ((rest - units[1]).max(0), units[0] - bound))
        .collect();
    let result = load_flow::solve(&spans, &limits, Floors::Hard, watch);
    if let Loading::Chosen(chosen) = &result {
        for (position, &first) in flexible.into_iter().zip(chosen) {
            classes[position] = Some(pair[usize::from(first == 0)]);
        }
    }
    result
}
