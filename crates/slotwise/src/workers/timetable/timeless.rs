//! States which class each item takes, whenever that is. A class has so many cells in all.
//!
//! Only the costs that depend on the class are counted. Twins are one variable for each class, which says how many go
//! there.

use crate::support::distinct;
use crate::support::levels::{Costs, HARD};
use crate::support::limits::Watch;
use crate::timetable::board::layout::{Board, Item};
use crate::timetable::domains::spots::Place;
use crate::timetable::terms::term::Term;
use slotwise_engine::Programme;
use slotwise_engine::{Formulation, Sum};
use std::collections::BTreeMap;

/// The least that an item costs in a class, and the fewest cells that it holds there.
#[derive(Clone, Copy)]
struct Stay {
    cost: i64,
    cells: i64,
}

/// For each class that some twins may take, how many of them do.
struct LikeItems {
    count: i64,
    in_class: Vec<(u32, u32)>,
}

/// Its objective is the negative of the cost. `None` if it is too large, or the time is up.
pub(super) fn state(board: &Board, caps: &Costs, most_entries: usize, watch: &Watch) -> Option<Programme> {
    let mut formulation = Formulation::new(most_entries);
    let (mut cost, mut absences) = (Sum::default(), vec![Sum::default(); board.objective]);
    let (mut loads, mut twins) = (vec![Sum::default(); board.classes.len()], BTreeMap::new());
    for item in &board.items {
        twins.entry(item.twin).or_insert(LikeItems { count: 0, in_class: Vec::new() }).count += 1;
    }

    for (&first, own) in &mut twins {
        let item = board.item(first);
        let absent =
            formulation.number(if item.absence.iter().any(|price| price.level == HARD) { 0 } else { own.count });
        for price in item.absence.iter().filter(|price| price.level < board.objective) {
            absences[price.level].add(&absent, price.each);
        }
        for (class, stay) in stays(board, item) {
            let variable = formulation.variable(own.count);
            cost.add(&Sum::of([variable]), stay.cost);
            loads[class as usize].add(&Sum::of([variable]), stay.cells);
            own.in_class.push((class, variable));
        }
        formulation.exactly(Sum::of(own.in_class.iter().map(|&(_, variable)| variable)).plus(&absent, 1), own.count);
        (!formulation.is_too_large() && !watch.is_over()).then_some(())?;
    }
    for (level, absence) in absences.into_iter().enumerate() {
        formulation.at_most(absence, caps[level] - board.fixed_costs[level]);
    }
    let cells = held_cells(board);
    for (class, load) in board.classes.iter().zip(loads).filter(|(class, _)| class.base.is_some() && !class.is_shared) {
        formulation.at_most(load, cells * class.resources.len() as i64);
    }
    for term in board.terms.iter().filter(|term| limits_classes_at_all_times(board, term)) {
        cost.add(&classes_beyond_most(board, term, &twins, &mut formulation), term.price.each);
    }

    (!formulation.is_too_large() && !cost.terms.is_empty()).then_some(())?;
    Some(formulation.minimising(&cost, board.items.len()))
}

fn stays(board: &Board, item: &Item) -> BTreeMap<u32, Stay> {
    let unary_costs = || {
        item.unary_costs.iter().filter(|unary_cost| unary_cost.minds_class && unary_cost.price.level == board.objective)
    };
    let mut stays = BTreeMap::new();
    for offer in &item.domain.offers {
        let cells = board.spots.get(offer.spot).held.range().len() as i64;
        for &class in &board.sets[offer.set as usize] {
            let cost = unary_costs()
                .map(|unary_cost| unary_cost.price.each * (unary_cost.units)(Place { spot: offer.spot, class }))
                .sum();
            let stay = stays.entry(class).or_insert(Stay { cost, cells });
            *stay = Stay { cost: stay.cost.min(cost), cells: stay.cells.min(cells) };
        }
    }
    stays
}

/// How many cells some spot holds.
fn held_cells(board: &Board) -> i64 {
    let (mut count, mut until) = (0, 0);
    for (from, to) in distinct(board.spots.list.iter().map(|spot| (spot.held.from, spot.held.to))) {
        count += i64::from(to.saturating_sub(from.max(until)));
        until = until.max(to);
    }
    count
}

/// Whether the term puts a price on the number of classes of its items, wherever in time they are.
fn limits_classes_at_all_times(board: &Board, term: &Term) -> bool {
    let always_counts =
        |&item: &u32| board.item(item).domain.offers.iter().all(|offer| term.periods.of(offer.spot).is_some());
    term.tally.counts_classes()
        && term.price.level == board.objective
        && term.classes.is_any()
        && term.periods.count == 1
        && term.items.iter().all(always_counts)
}

/// The term's units.
fn classes_beyond_most(
    board: &Board,
    term: &Term,
    twins: &BTreeMap<u32, LikeItems>,
    formulation: &mut Formulation,
) -> Sum {
    let Some(most) = term.allowance.most else { return Sum::default() };
    let mut in_use = BTreeMap::new();
    for own in distinct(term.items.iter().map(|&item| board.item(item).twin)).iter().map(|first| &twins[first]) {
        for &(class, variable) in &own.in_class {
            let is_used = *in_use.entry(class).or_insert_with(|| formulation.variable(1));
            formulation.at_most(Sum::of([variable]).plus(&Sum::of([is_used]), -own.count), 0);
        }
    }
    let units = formulation.number(in_use.len() as i64 - most);
    formulation.at_most(Sum::of(in_use.into_values()).plus(&units, -term.allowance.unit), most);
    units
}
