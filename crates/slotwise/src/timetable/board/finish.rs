//! The last steps of building a board, once all its costs are known.

use super::draft::MOST_WORDS;
use super::layout::{Board, Class, Item};
use crate::model::SetTable;
use crate::support::distinct;
use crate::support::levels::HARD;
use crate::timetable::domains::listing::Domain;
use crate::timetable::domains::spots::{Offer, Place};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// About how many nanoseconds these take, as an item is counted in or out.
const EFFORT_OF_AN_ITEM: u64 = 25;

const EFFORT_OF_A_TERM: u64 = 8;
const EFFORT_OF_A_PAIR: u64 = 2;

fn address<T: ?Sized>(shared: &Arc<T>) -> usize {
    Arc::as_ptr(shared).cast::<()>() as usize
}

/// Takes from the domains what breaks a rule wherever the other items are.
pub(crate) fn prune(board: &mut Board) {
    let (mut sets, mut pruned) = (SetTable::from(std::mem::take(&mut board.sets)), FxHashMap::default());
    for item in &mut board.items {
        let terms = item.terms.iter().map(|&term| &board.terms[term as usize]);
        let bans: Vec<_> = terms.filter(|term| term.price.level == HARD && term.allowance.most == Some(0)).collect();
        let unary_costs: Vec<_> =
            item.unary_costs.extract_if(.., |unary_cost| unary_cost.price.level == HARD).collect();
        let bans: Vec<_> = bans
            .into_iter()
            .filter(|term| item.domain.offers.iter().any(|offer| term.tally.rises_at(offer.spot)))
            .collect();
        if bans.is_empty() && unary_costs.is_empty() {
            continue;
        }
        let key = bans
            .iter()
            .map(|term| address(&term.tally))
            .chain(unary_costs.iter().map(|unary_cost| address(&unary_cost.units)));
        let key: Vec<usize> = key.chain([address(&item.domain)]).collect();
        let new_domain = || {
            let is_banned =
                |spot: u32| bans.iter().any(|term| term.periods.of(spot).is_some() && term.tally.rises_at(spot));
            let narrowed = |&Offer { spot, set }: &Offer| {
                let is_free =
                    |&class: &u32| unary_costs.iter().all(|unary_cost| (unary_cost.units)(Place { spot, class }) == 0);
                let classes: Vec<u32> = sets.get(set).iter().copied().filter(is_free).collect();
                (!classes.is_empty()).then(|| Offer { spot, set: sets.number(classes) })
            };
            let offers =
                item.domain.offers.iter().filter(|offer| !is_banned(offer.spot)).filter_map(narrowed).collect();
            // What the key points at is kept, so that no address comes twice.
            (Arc::new(Domain::new(offers, &board.spots)), item.domain.clone(), unary_costs.clone())
        };
        item.domain = pruned.entry(key).or_insert_with(new_domain).0.clone();
    }
    board.sets = sets.into_sets();
}

/// Keeps the rows of each block to the starts that all of them have.
pub(crate) fn align_blocks(board: &mut Board) {
    let Board { items, ties, spots, .. } = board;
    for tie in ties.iter() {
        let is_of_block = |&item: &u32| items[item as usize].leader != items[item as usize].first;
        let Some(leader) = tie.iter().copied().find(is_of_block).map(|item| items[item as usize].leader) else {
            continue;
        };
        let block: Vec<u32> =
            tie.iter().copied().filter(|&item| items[items[item as usize].first as usize].leader == leader).collect();
        let is_common = |moment: &u32| block.iter().all(|&item| items[item as usize].domain.at(*moment).is_some());
        let moment = |offer: &Offer| spots.get(offer.spot).moment();
        let common: Vec<u32> = items[leader as usize].domain.offers.iter().map(moment).filter(is_common).collect();
        for item in block {
            let domain = &mut items[item as usize].domain;
            if domain.offers.len() > common.len() {
                *domain = Arc::new(Domain::new(common.iter().filter_map(|&moment| domain.at(moment)).collect(), spots));
            }
        }
    }
}

/// Gives memory to the classes that could run short. `None` if the board would be too large.
pub(crate) fn seat_classes(board: &mut Board) -> Option<()> {
    let with_parts = board.classes.iter().filter(|class| !class.overlapping.is_empty()).count();
    (with_parts.saturating_mul(board.spots.resource_cells) <= MOST_WORDS).then_some(())?;
    let mut of_domain = FxHashMap::default();
    for (number, item) in (0..).zip(&board.items) {
        let classes = of_domain.entry(address(&item.domain)).or_insert_with(|| {
            let sets = distinct(item.domain.offers.iter().map(|offer| offer.set));
            distinct(sets.into_iter().flat_map(|set| &board.sets[set as usize]).copied())
        });
        for &class in classes.iter() {
            board.classes[class as usize].items.push(number);
        }
    }
    let could_run_short = |class: &Class| {
        let loads = class.items.iter().map(|&item| class.weight(board.items[item as usize].load));
        !class.overlapping.is_empty() || loads.sum::<i64>() > class.capacity
    };
    let is_short: Vec<bool> = board.classes.iter().map(could_run_short).collect();
    for (class, _) in board.classes.iter_mut().zip(is_short).filter(|(_, is_short)| *is_short) {
        class.base = Some(board.words);
        board.words = board.words.saturating_add(board.spots.resource_cells);
    }
    (board.words <= MOST_WORDS).then_some(())
}

/// Fills in each item's twin, effort and kin.
pub(crate) fn describe_items(board: &mut Board) {
    let mut firsts = FxHashMap::default();
    let mut twin = |(number, item): (u32, &Item)| {
        let all_terms = item.terms.iter().chain(item.class_terms.iter().map(|(_, term)| term));
        if item.bundle.is_some() {
            return number;
        }
        let kinds: Vec<u32> = all_terms.map(|&term| board.terms[term as usize].tally.kind_of(number)).collect();
        let unary_costs: Vec<_> =
            item.unary_costs.iter().map(|unary_cost| (unary_cost.price, address(&unary_cost.units))).collect();
        let memberships =
            (item.cliques.clone(), item.terms.clone(), item.class_terms.clone(), item.pair_groups.clone(), kinds);
        *firsts
            .entry((address(&item.domain), item.load, item.absence.clone(), unary_costs, memberships))
            .or_insert(number)
    };
    let found: Vec<(u32, u64)> = (0..).zip(&board.items).map(|own| (twin(own), effort(board, own.1))).collect();
    for (item, (twin, effort)) in board.items.iter_mut().zip(found) {
        (item.twin, item.effort) = (twin, effort);
        let terms = item.terms.iter().map(|&term| &board.terms[term as usize]);
        let on_resources = terms.filter(|term| term.tally.counts_classes() && term.allowance.most.is_some());
        item.kin = on_resources.map(|term| &term.items).min_by_key(|items| items.len()).cloned();
    }
}

fn effort(board: &Board, item: &Item) -> u64 {
    let Some(offer) = item.domain.offers.first() else { return EFFORT_OF_AN_ITEM };

    let terms = item.terms_in(board.sets[offer.set as usize][0]).map(|term| board.terms[term as usize].tally.effort());
    let in_large_pair_groups = item.large_pair_groups.iter().map(|&pair_group| &board.pair_groups[pair_group as usize]);
    let one_class =
        item.large_pair_groups.iter().any(|&pair_group| board.pair_groups[pair_group as usize].class.is_some());
    let pairs = item.partners.iter().map(|run| run.others.len()).sum::<usize>() / 2
        + in_large_pair_groups
            .map(|pair_group| pair_group.items.len())
            .take(if one_class { 1 } else { usize::MAX })
            .sum::<usize>();
    EFFORT_OF_AN_ITEM
        + terms
            .map(|effort| EFFORT_OF_A_TERM + effort)
            .chain(item.unary_costs.iter().map(|_| EFFORT_OF_A_TERM))
            .sum::<u64>()
        + EFFORT_OF_A_PAIR * pairs as u64
}
