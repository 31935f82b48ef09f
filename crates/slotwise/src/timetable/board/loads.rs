//! What the classes of a board bear: shared ones, those that have parts in common, and those of pools.

use super::draft::{Count, Draft, Members};
use super::layout::Board;
use crate::Stock;
use crate::problem::fit::Problem;
use crate::support::distinct;
use crate::timetable::domains::extras::Role;
use crate::timetable::domains::spots::Classes;
use crate::timetable::terms::tally::{Allowance, Tally};
use crate::timetable::terms::term::Price;
use crate::timetable::terms::total::Total;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::sync::Arc;

/// The resources that must each be a class of their own.
pub(crate) fn told_apart(problem: &Problem) -> impl Iterator<Item = usize> {
    let resources = problem.stock.resources.iter().enumerate();
    let special = resources.filter(|(_, own)| own.shared || own.person.is_some() || !own.parts.is_empty());
    let pinned = problem.links.iter().flat_map(|links| &links.also).flat_map(|extra| &extra.pinned);
    special.flat_map(|(resource, own)| own.parts.iter().copied().chain([resource])).chain(pinned.copied())
}

/// The members of each pool that have one label.
pub(crate) fn classes_of_pools(stock: &Stock, labels: &[u32]) -> Vec<Vec<u32>> {
    let (mut numbers, mut classes) = (FxHashMap::default(), Vec::<Vec<u32>>::new());
    for (resource, own) in stock.resources.iter().enumerate().filter(|(_, own)| own.pool.is_some()) {
        let class = *numbers.entry((own.pool, &own.further_pools, labels[resource])).or_insert(classes.len());
        classes.resize(classes.len().max(class + 1), Vec::new());
        classes[class].push(resource as u32);
    }
    classes
}

/// Tells each class what it is made of, and which others it shuts out.
pub(crate) fn add_parts(stock: &Stock, board: &mut Board) {
    let mut of_piece = BTreeMap::<usize, Vec<u32>>::new();
    for (number, class) in (0..).zip(&mut board.classes) {
        let all = class.resources.iter().flat_map(|&resource| stock.with_parts(resource as usize));
        let pieces = all.filter(|&part| stock.resources[part].parts.is_empty());
        class.pieces = pieces.map(|piece| (piece, stock.resources[piece].size)).collect();
        for &(piece, _) in &class.pieces {
            of_piece.entry(piece).or_default().push(number);
        }
    }
    board.overlaps = distinct(of_piece.into_values().filter(|classes| classes.len() > 1));
    for classes in &board.overlaps {
        for &class in classes {
            board.classes[class as usize].overlapping.extend(classes.iter().filter(|&&other| other != class));
        }
    }
    for class in &mut board.classes {
        class.overlapping = distinct(std::mem::take(&mut class.overlapping));
    }
}

/// A shared resource could bear two items of one row, which must have different resources.
pub(crate) fn keep_items_apart(draft: &mut Draft) {
    if !draft.board.classes.iter().any(|class| class.is_shared) {
        return;
    }
    let (periods, tally): (_, Arc<dyn Tally>) = (draft.whole_plan(), Arc::new(Total::new(draft.each_spot(|_| 1))));
    for row in 0..draft.problem.jobs.len() {
        let (board, items) = (&draft.board, draft.board.items_of(row).collect::<Vec<_>>());
        let mut terms = Vec::new();
        let could_meet = |&a: &u32, &b: &u32| match [a, b].map(|item| board.item(item).role) {
            [Role::Extra(_), Role::Extra(_)] if board.pools_overlap => true,
            [a, b] => a == b,
        };
        for alike in items.chunk_by(could_meet).filter(|alike| alike.len() > 1) {
            let sets = distinct(alike.iter().flat_map(|&item| &board.item(item).domain.offers).map(|offer| offer.set));
            let classes = distinct(sets.into_iter().flat_map(|set| &board.sets[set as usize]).copied());
            let shared = classes.into_iter().filter(|&class| board.classes[class as usize].is_shared);
            let items: Arc<[u32]> = alike.into();
            terms.extend(shared.map(|class| Members { items: items.clone(), classes: Classes([class].into()) }));
        }
        for members in terms {
            let count = Count {
                tally: tally.clone(),
                periods: periods.clone(),
                allowance: Allowance::at_most(1),
                grows_with_items: true,
            };
            draft.add_term(count, members, Price::HARD, None);
        }
        if draft.is_too_large() {
            return;
        }
    }
}
