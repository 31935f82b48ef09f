//! Chooses the resources of a divisible row: free ones before taken ones, its old ones before others, and else as few and
//! as small as will do.

use super::state::State;
use crate::timetable::domains::spots::Offer;

/// A class that the row could take next.
struct Candidate {
    class: u32,
    seats: i64,
    /// Its reserves that are not yet taken.
    reserves: std::ops::Range<u32>,
    /// How many of its resources the row had, and has not yet taken again.
    old: usize,
    /// What those weigh who would have to leave.
    weight: f32,
}

/// Each item with its class, the first item first. `None` if it finds no resources that will do.
///
/// `ask` gives the weight of an item in a class; or if its last argument is true, notes that the item comes there.
pub(super) fn choose(
    state: &mut State,
    first: u32,
    offer: Offer,
    wanted: Option<u32>,
    mut ask: impl FnMut(&mut State, u32, u32, bool) -> f32,
) -> Option<Vec<(u32, u32)>> {
    let board = state.board;
    let seating = &board.seatings[board.item(first).seating? as usize];
    let spot = board.spots.get(offer.spot);
    let mut reserves = first + 1..seating.items.end;
    let class_of =
        |reserve: u32| board.item(reserve).domain.offers.first().map(|offer| board.sets[offer.set as usize][0]);
    let mut candidates = Vec::new();
    for &class in board.sets[offer.set as usize].iter().filter(|&&class| seating.seats[class as usize] > 0) {
        while !reserves.is_empty() && class_of(reserves.start).is_none_or(|own| own < class) {
            reserves.start += 1;
        }
        let is_there = |&reserve: &u32| {
            let own = board.item(reserve).domain.beside(spot, &board.spots);
            class_of(reserve) == Some(class) && own.is_some_and(|own| own.spot == offer.spot)
        };
        let own = reserves.start..reserves.start + reserves.clone().take_while(is_there).count() as u32;
        let old = own.clone().chain([first]).filter(|&item| state.place(item).class == class).count();
        let weight = ask(state, first, class, false);
        candidates.push(Candidate { class, seats: seating.seats[class as usize], reserves: own, old, weight });
    }

    let mut chosen = Vec::new();
    let (mut missing, mut smallest) = (seating.needed, i64::MAX);
    while missing > 0 {
        let may_come = |own: &&mut Candidate| {
            let has_item = if chosen.is_empty() {
                wanted.is_none_or(|class| class == own.class)
            } else {
                !own.reserves.is_empty()
            };
            // A larger one would leave the smallest to spare.
            has_item && own.weight.is_finite() && own.seats - missing < smallest
        };
        let rank = |own: &Candidate| {
            let fit = if own.seats >= missing { own.seats - seating.needed - 1 } else { missing - own.seats };
            (own.weight / own.seats.min(missing) as f32, own.old == 0, fit)
        };
        let best = candidates.iter_mut().filter(may_come).min_by(|a, b| {
            let (a, b) = (rank(a), rank(b));
            a.0.total_cmp(&b.0).then((a.1, a.2).cmp(&(b.1, b.2)))
        })?;
        let item = if chosen.is_empty() { first } else { best.reserves.next()? };
        chosen.push((item, best.class));
        missing -= best.seats;
        smallest = smallest.min(best.seats);
        best.old = best.old.saturating_sub(1);
        ask(state, item, best.class, true);
        best.weight = if missing > 0 { ask(state, first, best.class, false) } else { 0.0 };
        // Its parts, and what it is part of, are taken with it.
        let overlapping = &board.classes[best.class as usize].overlapping;
        candidates.retain(|own| !overlapping.contains(&own.class));
        state.work += candidates.len() as u64;
    }
    Some(chosen)
}
