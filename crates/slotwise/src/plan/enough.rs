//! How many like resources serve all bookings.

use crate::Time;
use crate::model::timeline::Timeline;
use crate::problem::assign::Problem;
use crate::problem::request::Request;
use std::collections::BTreeMap;

struct Series {
    quantity: usize,
    spans: Vec<[Time; 2]>,
}

/// The least number, unless there are series. The problem must be valid.
pub(crate) fn like_resources(problem: &Problem) -> usize {
    let held = |row: usize| {
        let booking = &problem.bookings[row];
        [booking.start - booking.before, booking.end + booking.after + problem.stock.gap]
    };
    if !problem.is_linked() {
        let timeline = Timeline::new(problem.bookings.len(), held);
        return (0..timeline.moments()).map(|moment| timeline.running(moment)).max().unwrap_or(0);
    }
    let (mut series, mut steps) = (BTreeMap::<usize, Series>::new(), Vec::new());
    for (row, links) in (0..problem.len()).map(|row| (row, problem.links_of(row))) {
        match links.series {
            Some(number) => series
                .entry(number)
                .or_insert(Series { quantity: links.quantity, spans: Vec::new() })
                .spans
                .push(held(row)),
            None => steps.extend([(held(row)[0], links.quantity as i128), (held(row)[1], -(links.quantity as i128))]),
        }
    }
    steps.sort_unstable();
    let loads = steps.iter().scan(0, |load, (_, change)| {
        *load += change;
        Some(*load)
    });
    let for_single_rows = usize::try_from(loads.max().unwrap_or(0)).unwrap_or(usize::MAX);
    for_single_rows.saturating_add(for_series(series.into_values().collect()))
}

/// Gives each series, the largest first, the first set of resources that is free for it.
fn for_series(mut series: Vec<Series>) -> usize {
    series.sort_by_key(|Series { quantity, spans }| (std::cmp::Reverse(*quantity), spans[0]));
    let mut sets: Vec<(usize, BTreeMap<Time, Time>)> = Vec::new();
    for Series { quantity, spans } in series {
        let is_free = |uses: &BTreeMap<Time, Time>, [start, end]: [Time; 2]| {
            uses.range(..end).next_back().is_none_or(|(_, &until)| until <= start)
        };
        let first =
            sets.iter().position(|(_, uses)| spans.iter().all(|&span| is_free(uses, span))).unwrap_or(sets.len());
        sets.resize(sets.len().max(first + 1), (quantity, BTreeMap::new()));
        let (_, uses) = &mut sets[first];
        uses.extend(spans.into_iter().map(|[start, end]| (start, end)));
    }
    sets.iter().fold(0, |sum, &(quantity, _)| sum.saturating_add(quantity))
}
