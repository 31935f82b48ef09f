//! What single terms cost in every plan, by counting alone.

use super::statement;
use crate::support::levels::{Costs, HARD, VALUE};
use crate::timetable::board::layout::Board;
use crate::timetable::domains::spots::Place;
use crate::timetable::terms::tally::Allowance;
use crate::timetable::terms::term::Term;
use std::collections::BTreeMap;

/// Listing more would take some hundredths of a second.
const MOST_PLACES: usize = 3_000_000;

/// Whether every plan of interest has it. `best` are the costs of the best plan, which a better one must equal on the
/// levels before the last.
pub(super) fn is_surely_placed(board: &Board, best: Option<Costs>, item: u32) -> bool {
    let has_all_value = board.objective > VALUE && best.is_some_and(|best| best[VALUE] == board.fixed_costs[VALUE]);
    let mut prices = board.item(board.item(item).first).absence.iter();
    !board.is_reserve(item)
        && prices.any(|own| own.each > 0 && (own.level == HARD || (own.level == VALUE && has_all_value)))
}

/// Each term that costs something on a level in every such plan, with that cost.
pub(super) fn of(board: &Board, level: usize, best: Option<Costs>) -> Vec<(u32, i64)> {
    let mut places = 0;
    let mut is_affordable = |term: &Term| {
        places = statement::size(board, term.items.iter().copied()).saturating_add(places);
        places <= MOST_PLACES
    };
    let terms = (0..)
        .zip(&board.terms)
        .filter(|(_, term)| term.price.level == level && term.tally.has_floor() && term.classes.is_any());
    let certain = terms
        .filter(|(_, term)| term.items.iter().all(|&item| is_surely_placed(board, best, item)) && is_affordable(term));
    certain.filter_map(|(number, term)| Some((number, least_cost(board, term).filter(|&cost| cost > 0)?))).collect()
}

/// `None` if an item has a choice of periods.
fn least_cost(board: &Board, term: &Term) -> Option<i64> {
    let mut of_period = BTreeMap::<usize, Vec<(u32, Vec<Place>)>>::new();
    for &item in term.items.iter() {
        let offers = &board.item(item).domain.offers;
        let period = term.periods.of(offers.first()?.spot);
        offers.iter().all(|offer| term.periods.of(offer.spot) == period).then_some(())?;
        let places = offers
            .iter()
            .flat_map(|offer| board.sets[offer.set as usize].iter().map(|&class| Place { spot: offer.spot, class }));
        if let Some(period) = period {
            of_period.entry(period).or_default().push((item, places.collect()));
        }
    }
    let most = Allowance { least: None, ..term.allowance };
    Some(of_period.values().map(|items| most.units(term.tally.floor(items)) * term.price.each).sum())
}
