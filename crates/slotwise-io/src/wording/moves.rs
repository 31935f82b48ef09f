//! How a plan differs from the previous one.

use crate::Report;
use crate::input::Problem;
use rustc_hash::{FxHashMap, FxHashSet};
use slotwise::{Placement, Time};

/// Of a row with a quantity, this many moves are told in its cell.
const MOST_TOLD: usize = 20;

pub(crate) struct Moved<'a> {
    pub item: usize,
    /// The resource and start that it had. The resource may be gone.
    pub from: (&'a str, Time),
    pub to: Option<Placement>,
}

pub(crate) fn moves(report: &Report) -> Vec<Moved<'_>> {
    let Some((outcome, previous)) =
        report.outcome().filter(|outcome| outcome.plan.is_some()).zip(report.input.plan.as_ref())
    else {
        return Vec::new();
    };
    let names = &report.input.catalogue.names;
    let known = outcome.moves.iter().map(|moved| Moved {
        item: moved.from.row,
        from: (&names[moved.from.resource], moved.from.start),
        to: moved.to,
    });
    // The resources that each row has kept, or that stand for another of its old ones.
    let accounted_for = previous.placements.iter().chain(outcome.moves.iter().filter_map(|moved| moved.to.as_ref()));
    let mut taken: FxHashSet<(usize, usize)> = accounted_for
        .filter(|placed| report.input.quantity(placed.row) > 1 || report.input.is_divisible(placed.row))
        .map(|placed| (placed.row, placed.resource))
        .collect();
    let gone = previous.unknown_resources.iter().map(|(item, name, start)| Moved {
        item: *item,
        from: (name, *start),
        to: report.placements(*item).iter().copied().find(|placed| taken.insert((*item, placed.resource))),
    });
    let mut moves: Vec<Moved> = known.chain(gone).collect();
    let had = previous.placements.iter().chain(outcome.moves.iter().filter_map(|moved| moved.to.as_ref()));
    let mut known_members: FxHashSet<(usize, usize)> = had
        .filter(|placed| report.input.pool_of(placed.resource).is_some())
        .map(|placed| (placed.row, placed.resource))
        .collect();
    for (item, name, start) in &previous.unknown_members {
        let successor = report.members(*item).find(|&member| known_members.insert((*item, member)));
        let to =
            successor.zip(report.placement(*item)).map(|(member, placed)| Placement::new(*item, member, placed.start));
        moves.extend(to.map(|to| Moved { item: *item, from: (name, *start), to: Some(to) }));
    }
    moves.sort_by_key(|moved| moved.item);
    moves
}

pub(crate) fn message(report: &Report, Moved { item, from, to }: &Moved) -> String {
    let input = &report.input;
    let place = |name: &str, start: Time| {
        if input.catalogue.by_name.get(name).is_some_and(|own| input.nowhere.contains(&own.start)) {
            return input.when(start);
        }
        let name = if input.catalogue.is_given { name.to_owned() } else { format!("{} {name}", input.resource_noun()) };
        if matches!(input.problem, Problem::Fit(_)) { format!("{name} at {}", input.when(start)) } else { name }
    };
    match to {
        Some(to) if input.pool_of(to.resource).is_some() => {
            format!("{} takes {} instead of {}.", input.name(*item), input.catalogue.names[to.resource], from.0)
        }
        Some(to) => format!(
            "{} moves from {} to {}.",
            input.name(*item),
            place(from.0, from.1),
            place(&input.catalogue.names[to.resource], to.start)
        ),
        None if report.placement(*item).is_some() => {
            format!("{} no longer needs {}.", input.name(*item), place(from.0, from.1))
        }
        None => format!("{} had {} and is now left out.", input.name(*item), place(from.0, from.1)),
    }
}

/// The changes of each item, in words.
pub(crate) fn by_item(report: &Report) -> FxHashMap<usize, String> {
    let of_item = |own: &[Moved]| {
        (own[0].item, own.iter().take(MOST_TOLD).map(|moved| message(report, moved)).collect::<Vec<_>>().join(" "))
    };
    moves(report).chunk_by(|a, b| a.item == b.item).map(of_item).collect()
}
