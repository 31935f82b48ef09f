//! The path from a problem of `split` to its checked outcome.

use crate::check::split::check;
use crate::explain;
use crate::problem::split::{Options, Problem};
use crate::support::limits::Watch;
use crate::workers::split::cuts::{Between, Cuts};
use crate::workers::split::forced;
use crate::workers::split::frontier::Frontier;
use crate::workers::split::handover::Handover;
use crate::{Error, Method, Outcome, Placement, Status, WhatIf};

/// With fewer events, the two tables are done before another core has woken.
const EVENTS_FOR_TWO_CORES: usize = 300;

/// What a method found.
struct Found {
    owners: Vec<usize>,
    forced: Vec<Option<usize>>,
    pairs: Vec<(usize, usize)>,
}

pub(crate) fn solve(problem: &Problem, options: &Options) -> Result<Outcome, Error> {
    let watch = Watch::new(&options.limits);
    let spans = problem.spans()?;
    let cuts = Cuts::new(&spans, |event| problem.events[event].required);
    let handover = Handover::new(&cuts);
    let one_cut = if options.what_if { handover.forced(&cuts) } else { Vec::new() };
    let exact = if problem.one_handover {
        let forced = one_cut.iter().copied().map(Some).collect();
        Some(Found { owners: handover.owners(), forced, pairs: handover.sizes.clone() })
    } else {
        any_handovers(&cuts, options, &watch)
    };
    let proved = exact.is_some();
    let found = exact.unwrap_or_else(|| Found { owners: handover.owners(), forced: Vec::new(), pairs: Vec::new() });

    let mut venues = venues(&cuts, &found.owners);
    let left_out = explain::venues::complete(&spans, &mut venues, proved);
    let place = |(row, venue): (usize, &Option<usize>)| venue.map(|venue| Placement::new(row, venue, spans[row][0]));
    let plan: Vec<Placement> = venues.iter().enumerate().filter_map(place).collect();
    let value = check(problem, &plan)?.accepted()?;
    let what_if = one_cut.iter().enumerate().map(|(row, &least)| {
        let exact = found.forced.get(row).copied().flatten().map(|size| size as i64);
        let known = if venues[row].is_some() { value } else { least as i64 };
        WhatIf { row, value: Some(exact.unwrap_or(known)), proved: exact.is_some() || (proved && known == value) }
    });
    Ok(Outcome {
        value,
        bound: if proved { value } else { spans.len() as i64 / 2 },
        methods: vec![if problem.one_handover || !proved { Method::Sweep } else { Method::DynamicProgramme }],
        plan: Some(plan),
        left_out,
        what_if: what_if.collect(),
        tradeoff: if options.tradeoff { unbeaten(found.pairs) } else { Vec::new() },
        ..Outcome::new(if proved { Status::Optimal } else { Status::Stopped })
    })
}

fn any_handovers(cuts: &Cuts, options: &Options, watch: &Watch) -> Option<Found> {
    let half = cuts.events.len() / 2;
    let forward = || Frontier::new(cuts, if options.tradeoff { cuts.events.len() } else { half }, watch);
    let backward = || Frontier::new(&cuts.mirrored(), half, watch);
    let (before, after) = if !options.what_if {
        (forward(), None)
    } else if cuts.events.len() > EVENTS_FOR_TWO_CORES {
        rayon::join(forward, backward)
    } else {
        (forward(), backward())
    };
    let before = before?;
    Some(Found {
        owners: before.owners(cuts, before.best(cuts)),
        pairs: before.last_row(cuts).into_iter().enumerate().map(|(size, other)| (size, other as usize)).collect(),
        forced: after.map(|after| forced::solve(cuts, before, after, watch)).unwrap_or_default(),
    })
}

/// The venue of each event that lies within one venue's block. The venue that opens is venue 0.
fn venues(cuts: &Cuts, owners: &[usize]) -> Vec<Option<usize>> {
    let blocks: Vec<usize> =
        owners.chunk_by(|a, b| a == b).enumerate().flat_map(|(block, run)| run.iter().map(move |_| block)).collect();
    let venue = |&Between { left, right }: &Between| {
        Some(blocks[left as usize]).filter(|&block| block == blocks[right as usize - 1])
    };
    cuts.events.iter().map(|event| venue(event).map(|block| block % 2)).collect()
}

/// The pairs that no other beats in both sizes, with the venues either way round, by rising first size.
fn unbeaten(pairs: Vec<(usize, usize)>) -> Vec<(usize, usize)> {
    let mut pairs: Vec<_> = pairs.into_iter().flat_map(|(first, second)| [(first, second), (second, first)]).collect();
    pairs.sort_unstable_by(|a, b| b.cmp(a));
    pairs.dedup_by(|next, kept| next.1 <= kept.1);
    pairs.reverse();
    pairs
}
