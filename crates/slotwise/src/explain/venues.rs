//! Says why an event is left out, and finds a place for those that have no reason to be.

use crate::{LeftOut, Reason, Time};
use std::collections::BTreeMap;

/// The times at which a venue runs: disjoint stretches by start, each with its end.
#[derive(Default)]
struct RunningTimes {
    stretches: BTreeMap<Time, Time>,
}

impl RunningTimes {
    fn overlaps(&self, [start, end]: [Time; 2]) -> bool {
        self.stretches.range(..end).next_back().is_some_and(|(_, &until)| until > start)
    }

    fn add(&mut self, [mut start, mut end]: [Time; 2]) {
        while let Some((&from, &until)) = self.stretches.range(..end).next_back().filter(|(_, until)| **until > start) {
            self.stretches.remove(&from);
            (start, end) = (start.min(from), end.max(until));
        }
        self.stretches.insert(start, end);
    }
}

/// Adds each dropped event that clashes with at most one venue, and names a rival in each venue for the others.
pub(crate) fn complete(spans: &[[Time; 2]], venues: &mut [Option<usize>], proved: bool) -> Vec<LeftOut> {
    let mut programmes = [RunningTimes::default(), RunningTimes::default()];
    let mut by_start: Vec<usize> = (0..spans.len()).collect();
    by_start.sort_unstable_by_key(|&event| spans[event]);
    for &event in &by_start {
        if let Some(venue) = venues[event] {
            programmes[venue].add(spans[event]);
        }
    }
    // A dropped event straddles a cut, so joining the venue that it touches adds no handover.
    for &event in &by_start {
        let clashes = [0, 1].map(|venue| programmes[venue].overlaps(spans[event]));
        if venues[event].is_none() && clashes != [true, true] {
            let venue = usize::from(clashes[1]);
            venues[event] = Some(venue);
            programmes[venue].add(spans[event]);
        }
    }
    // For each held event by start, the one that ends last among it and those before it.
    let reaches = [0, 1].map(|venue| {
        let held = by_start.iter().filter(|&&event| venues[event] == Some(venue));
        let latest = |latest: &mut Option<usize>, &event: &usize| {
            *latest = latest.filter(|&other| spans[other][1] > spans[event][1]).or(Some(event));
            latest.map(|latest| (spans[event][0], latest))
        };
        held.scan(None, latest).collect::<Vec<_>>()
    });
    let reason = |row: usize| {
        let rivals = [0, 1].map(|venue| reaches[venue][reaches[venue].partition_point(|r| r.0 < spans[row][1]) - 1].1);
        LeftOut { row, reason: Reason::BothVenues { rivals }, proved }
    };
    (0..spans.len()).filter(|&row| venues[row].is_none()).map(reason).collect()
}
