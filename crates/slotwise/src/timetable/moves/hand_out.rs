//! The way between places on a board and the user's rows and resources.

use crate::support::matching::matching;
use crate::timetable::board::layout::{Board, Class};
use crate::timetable::domains::extras::Role;
use crate::timetable::domains::spots::{Offer, Place};
use crate::{Placement, Span, Time};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::{BTreeMap, BTreeSet};

/// The place of each item in a plan, where its domain has that.
pub(crate) fn places_of(board: &Board, plan: &[Placement]) -> Vec<Place> {
    let mut class_of = FxHashMap::default();
    for (number, class) in (0..).zip(&board.classes) {
        class_of.extend(class.resources.iter().map(|&resource| (resource as usize, number)));
    }
    let mut places = vec![Place::NOWHERE; board.items.len()];
    for of_row in plan.chunk_by(|a, b| a.row == b.row && a.start == b.start) {
        let Ok(moment) = board.spots.moments.binary_search(&of_row[0].start) else { continue };
        let classes: Vec<u32> = of_row.iter().filter_map(|placed| class_of.get(&placed.resource).copied()).collect();
        let items = board.items_of(of_row[0].row);
        let Some(first) = items.clone().next().map(|first| board.item(first)) else { continue };
        let has_its_resource =
            |offer: &&Offer| classes.iter().any(|class| board.sets[offer.set as usize].contains(class));
        let Some(offer) = first.domain.all_at(moment as u32, &board.spots).iter().find(has_its_resource) else {
            continue;
        };

        let mut waiting = Vec::new();
        for item in items {
            let Some(offer) = board.item(item).domain.beside(board.spots.get(offer.spot), &board.spots) else {
                continue;
            };
            match board.item(item).role {
                Role::Attendance => {
                    places[item as usize] = Place { spot: offer.spot, class: board.sets[offer.set as usize][0] };
                }
                _ if places[item as usize].is_somewhere() => {}
                _ => waiting.push((item, offer)),
            }
        }
        let can_take = |class: usize, taker: usize| {
            board.sets[waiting[taker].1.set as usize].binary_search(&classes[class]).is_ok()
        };
        for (&(item, offer), taken) in waiting.iter().zip(matching(classes.len(), waiting.len(), can_take)) {
            places[item as usize] =
                taken.map_or(Place::NOWHERE, |class| Place { spot: offer.spot, class: classes[class] });
        }
    }
    places
}

/// An item that needs one of the resources of its class.
struct Reservation {
    held: Span,
    placed: Placement,
    /// The index in the class of the resource that it had at that time.
    old: Option<usize>,
}

/// Gives each placed item a resource of its class: its old one, where it has not moved in time and that can be.
pub(crate) fn placements(board: &Board, places: &[Place], previous: &[Placement]) -> Vec<Placement> {
    let mut old_resources = FxHashMap::<(usize, Time), Vec<usize>>::default();
    for old in previous {
        old_resources.entry((old.row, old.start)).or_default().push(old.resource);
    }
    let mut claims: Vec<Vec<Reservation>> = board.classes.iter().map(|_| Vec::new()).collect();
    for (item, place) in
        board.items.iter().zip(places).filter(|(item, place)| place.is_somewhere() && item.role != Role::Attendance)
    {
        let (spot, resources) = (board.spots.get(place.spot), &board.classes[place.class as usize].resources);
        let old = old_resources.get_mut(&(item.row, spot.start)).and_then(|old| {
            let index_of = |old: usize| resources.iter().position(|&resource| resource as usize == old);
            let which = old.iter().position(|&old| index_of(old).is_some())?;
            index_of(old.swap_remove(which))
        });
        claims[place.class as usize].push(Reservation {
            held: spot.held_span,
            placed: Placement::new(item.row, 0, spot.start),
            old,
        });
    }

    let mut plan = Vec::new();
    for (class, mut claims) in board.classes.iter().zip(claims) {
        claims.sort_by_key(|claim| (claim.held.start, claim.old.is_none()));
        let given = if class.is_shared { vec![0; claims.len()] } else { share_out(&claims, class.resources.len()) };
        plan.extend(
            claims
                .iter()
                .zip(given)
                .map(|(claim, index)| Placement { resource: class.resources[index] as usize, ..claim.placed }),
        );
    }
    let is_extra = |class: &&Class| class.items.first().is_some_and(|&item| board.item(item).role != Role::Unit);
    let extras: FxHashSet<u32> =
        board.classes.iter().filter(is_extra).flat_map(|class| class.resources.iter().copied()).collect();
    plan.sort_unstable_by_key(|placed| (placed.row, extras.contains(&(placed.resource as u32)), placed.resource));
    plan
}

/// Goes through the claims in order of time, which always succeeds. Each takes its old resource if that is free, or
/// else the free one on which it is in the way of the fewest that are still to come.
fn share_out(claims: &[Reservation], resources: usize) -> Vec<usize> {
    let mut awaited: Vec<BTreeMap<Time, usize>> = vec![BTreeMap::new(); resources];
    for (number, claim) in claims.iter().enumerate() {
        if let Some(old) = claim.old {
            awaited[old].entry(claim.held.start).or_insert(number);
        }
    }
    let mut free: BTreeSet<usize> = (0..resources).collect();
    let mut busy_until = BTreeSet::<(Time, usize)>::new();
    let mut displaced = FxHashSet::default();
    let give = |(number, claim): (usize, &Reservation)| {
        while busy_until.first().is_some_and(|&(end, _)| end <= claim.held.start) {
            free.extend(busy_until.pop_first().map(|(_, index)| index));
        }
        let in_the_way = |index: usize| awaited[index].range(claim.held.start..claim.held.end).map(|(_, &other)| other);
        let count =
            |&index: &usize| in_the_way(index).filter(|other| *other > number && !displaced.contains(other)).count();
        let harmless = || free.iter().copied().find(|index| count(index) == 0);
        let least_harmful = || free.iter().copied().min_by_key(count);
        // With none free the board was wrong, which the checker reports.
        let index = claim.old.filter(|old| free.contains(old)).or_else(harmless).or_else(least_harmful).unwrap_or(0);
        displaced.extend(in_the_way(index));
        free.remove(&index);
        busy_until.insert((claim.held.end, index));
        index
    };
    claims.iter().enumerate().map(give).collect()
}
