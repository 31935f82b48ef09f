//! Plain passes over a plan: to fill it, to make it keep the rules, and to tidy it.

use super::chains::{Aim, Manner, Mover};
use super::state::State;
use crate::Time;
use crate::support::levels::{Costs, HARD};
use crate::support::limits::Watch;
use crate::timetable::board::layout::{Aspect, Concern};
use crate::timetable::domains::spots::Place;
use std::cmp::Reverse;

/// Nobody else moves, though a bundle comes whole.
pub(crate) const GENTLY: Manner = Manner { longest_chain: 0, may_drop: false };
/// The first plan weighs up to this many free places of an item, if none is perfect.
const PLACES_COMPARED: usize = 40;
/// Tidying changes no cost, so it is worth some tenths of a second at most.
const MOST_WORK_FOR_TIDYING: u64 = 200_000_000;

/// Every aim of an item, the earliest and plainest first. Classes are named where that could matter.
pub(crate) fn aims<'b>(state: &State<'b>, item: u32) -> impl Iterator<Item = Aim> + use<'b> {
    let (board, own) = (state.board, state.board.item(item));
    own.domain.offers.iter().flat_map(move |&offer| {
        let (classes, retreat) = (&board.sets[offer.set as usize], board.spots.get(offer.spot).moment());
        // A divisible row chooses its resources itself, unless that fails.
        let named = if own.minds_class { &classes[..] } else { &[] };
        let unnamed = (named.is_empty() || own.seating.is_some()).then_some(None);
        unnamed.into_iter().chain(named.iter().map(|&class| Some(class))).map(move |class| Aim {
            offer,
            class,
            retreat,
        })
    })
}

/// The items that are not placed, those with the least choice first.
fn missing(state: &State) -> Vec<u32> {
    let board = state.board;
    let mut items: Vec<u32> =
        board.units().filter(|&item| !state.place(item).is_somewhere() && !board.is_reserve(item)).collect();
    items.sort_by_cached_key(|&item| {
        let (own, first) =
            (board.item(item), board.item(item).domain.offers.first().map(|offer| board.spots.get(offer.spot)));
        let in_order_of_time = first.filter(|_| own.domain.offers.len() == 1).map(|spot| spot.held_span.start);
        let rivals: usize = own.cliques.iter().map(|&clique| board.cliques[clique as usize].items.len()).sum();
        let size = first.map_or(1, |spot| spot.attended.range().len()) * (1 + rivals);
        (
            own.absence.first().map(|price| (price.level, Reverse(price.each))),
            own.domain.offers.len() * 1000 / size,
            in_order_of_time,
            Reverse(own.load),
        )
    });
    items
}

/// Puts each missing item in the best of its free places. If it `keeps_rules`, only where that is no worse than none.
pub(crate) fn fill(state: &mut State, mover: &mut Mover, keeps_rules: bool, watch: &Watch) {
    let began = state.work;
    for item in missing(state) {
        if state.is_late(began, watch) {
            return;
        } else if state.place(item).is_somewhere() {
            continue;
        }
        let mut perfect = *state.costs();
        for price in state.board.bundle_of(&item).iter().flat_map(|&own| &state.board.item(own).absence) {
            perfect[price.level] -= price.each;
        }
        let (mut best, mut compared): (Option<(Costs, Aim)>, _) = (None, 0);
        for aim in aims(state, item) {
            if state.is_late(began, watch) {
                break;
            } else if !mover.shift(state, item, aim, GENTLY) {
                continue;
            }
            let costs = *state.costs();
            state.take_back();
            best = best.filter(|(known, _)| *known <= costs).or(Some((costs, aim)));
            compared += 1;
            if costs <= perfect
                || (compared >= PLACES_COMPARED && (!keeps_rules || best.is_some_and(|(best, _)| best[HARD] == 0)))
            {
                break;
            }
        }
        if best.is_some_and(|(_, aim)| mover.shift(state, item, aim, GENTLY))
            && keeps_rules
            && state.costs() > state.old_costs()
        {
            state.take_back();
        }
        state.keep();
    }
}

/// Puts the missing ones of these rows at their starts where they have room, in order of time and the largest first.
pub(crate) fn fill_at(state: &mut State, mover: &mut Mover, starts: &[(usize, Time)], watch: &Watch) {
    let (board, began) = (state.board, state.work);
    let mut items: Vec<(Time, u32)> =
        starts.iter().filter_map(|&(row, start)| Some((start, board.items_of(row).next()?))).collect();
    items.sort_by_key(|&(start, item)| (start, Reverse(board.item(item).load)));
    for (start, item) in items {
        let moment = board.spots.moments.binary_search(&start).ok().filter(|_| !state.place(item).is_somewhere());
        if state.is_late(began, watch) {
            return;
        } else if let Some((moment, offer)) =
            moment.and_then(|moment| Some((moment as u32, board.item(item).domain.at(moment as u32)?)))
        {
            mover.shift(state, item, Aim { offer, class: None, retreat: moment }, GENTLY);
            state.keep();
        }
    }
}

/// Leaves out items that need not be placed until no rule is broken. Returns whether that worked.
pub(crate) fn shed(state: &mut State, mover: &mut Mover, watch: &Watch) -> bool {
    let board = state.board;
    let absence = |item: u32| &board.item(board.principal(item)).absence;
    let value = |&item: &u32| absence(item).first().map(|price| (Reverse(price.level), price.each));
    let is_optional = |&item: &u32| absence(item).iter().all(|price| price.level != HARD);
    let began = state.work;
    while state.costs()[HARD] > 0 {
        let before = state.work;
        for concern in state.broken(HARD, watch).into_iter().map(|number| board.concern(number)) {
            while state.cost_of(concern, HARD) > 0 && !state.is_late(began, watch) {
                let item = match concern {
                    Concern::Item(_, Aspect::Absence) => return false,
                    Concern::Item(item, _) => Some(item).filter(is_optional),
                    Concern::Term(term, period) => state.counted(term, period).filter(is_optional).min_by_key(value),
                };
                let Some(item) = item else { break };
                mover.drop_out(state, &[item]);
                state.keep();
            }
        }
        if state.work == before {
            return false;
        }
    }
    true
}

/// Moves each item to the earliest time and the plainest class that cost no more, and puts twins in the order of their
/// rows.
pub(crate) fn tidy(state: &mut State, mover: &mut Mover, watch: &Watch) {
    let (board, began) = (state.board, state.work);
    let may_move = |&item: &u32| state.place(item).is_somewhere() && board.item(item).seating.is_none();
    let mut items: Vec<u32> = (0..board.items.len() as u32).filter(may_move).collect();
    let key = |state: &State, item: u32| (board.spots.get(state.place(item).spot).start, state.place(item).class);
    items.sort_by_key(|&item| key(state, item));
    for &item in &items {
        if state.is_late(began, watch) || state.work - began > MOST_WORK_FOR_TIDYING {
            break;
        }
        let now = key(state, item);
        let offers =
            board.item(item).domain.offers.iter().take_while(|offer| board.spots.get(offer.spot).start <= now.0);
        'offers: for &offer in offers {
            let spot = board.spots.get(offer.spot);
            state.work += 1 + board.item(item).cliques.len() as u64;
            let is_blocked = |&clique: &u32| {
                state.holder(board.clique_base(clique) + spot.moment() as usize).is_some_and(|other| other != item)
            };
            if board.item(item).cliques.iter().any(is_blocked) {
                continue;
            } else if state.is_late(began, watch) {
                break;
            }
            for &class in board.sets[offer.set as usize].iter().take_while(|&&class| (spot.start, class) < now) {
                if mover.shift(state, item, Aim { offer, class: Some(class), retreat: spot.moment() }, GENTLY) {
                    if state.costs() <= state.old_costs() {
                        state.keep();
                        break 'offers;
                    }
                    state.take_back();
                    if !board.item(item).minds_class {
                        break;
                    }
                }
            }
        }
    }

    gather(state, mover, watch);

    let mut by_twin: Vec<u32> = (0..board.items.len() as u32).collect();
    by_twin.sort_by_key(|&item| board.item(item).twin);
    let mut places = state.places.clone();
    for twins in by_twin.chunk_by(|&a, &b| board.item(a).twin == board.item(b).twin) {
        let mut own: Vec<_> = twins.iter().map(|&item| state.place(item)).collect();
        own.sort_by_key(|place| {
            (!place.is_somewhere(), place.is_somewhere().then(|| board.spots.get(place.spot).start), place.class)
        });
        for (&item, place) in twins.iter().zip(own) {
            places[item as usize] = place;
        }
    }
    state.load(&places, &Watch::unlimited());
}

/// Gives each divisible row as few resources as it can have at no more cost, and of those as few seats.
fn gather(state: &mut State, mover: &mut Mover, watch: &Watch) {
    let (board, began) = (state.board, state.work);
    for seating in &board.seatings {
        let first = seating.items.start;
        let taken = |state: &State| {
            let places = seating.items.clone().map(|item| state.place(item)).filter(|place| place.is_somewhere());
            let seats_of = |place: Place| board.classes[place.class as usize].pieces.first().and_then(|piece| piece.1);
            places.fold((0, 0), |(count, seats): (usize, i64), place| {
                (count + 1, seats.saturating_add(seats_of(place).unwrap_or(i64::MAX)))
            })
        };
        let Some(spot) =
            Some(state.place(first)).filter(|place| place.is_somewhere()).map(|place| board.spots.get(place.spot))
        else {
            continue;
        };
        let Some(offer) = board.item(first).domain.beside(spot, &board.spots) else { continue };
        for &class in &board.sets[offer.set as usize] {
            if state.is_late(began, watch) || state.work - began > MOST_WORK_FOR_TIDYING {
                return;
            }
            let before = taken(state);
            // Once it is out, it has no old resources to keep to.
            mover.drop_out(state, &[first]);
            let is_back = mover.shift(state, first, Aim { offer, class: Some(class), retreat: spot.moment() }, GENTLY);
            if is_back && state.costs() <= state.old_costs() && taken(state) < before {
                state.keep();
            } else {
                state.take_back();
            }
        }
    }
}
