//! What ties items together whatever the rules: people, quantities and series.

use super::draft::{Count, Draft, Members};
use super::layout::{Board, Clique};
use crate::problem::fit::Problem;
use crate::problem::request::Request;
use crate::timetable::domains::extras::Role;
use crate::timetable::domains::spots::Spot;
use crate::timetable::terms::tally::{Allowance, Tally};
use crate::timetable::terms::term::Price;
use crate::timetable::terms::total::Total;
use crate::timetable::terms::variety::Variety;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;

/// A clique is compared with no more than this many larger ones, so that thousands of students take milliseconds.
const MOST_CLIQUES_COMPARED: usize = 200;

/// Gives the board a clique for each person, but none whose items are all in another.
pub(crate) fn add_cliques(problem: &Problem, board: &mut Board) {
    let mut of_person = vec![Vec::new(); problem.stock.people.len()];
    for row in 0..problem.jobs.len() {
        for (item, &person) in board
            .items_of(row)
            .take(1)
            .flat_map(|item| problem.links_of(row).who.iter().map(move |person| (item, person)))
        {
            if of_person[person].last() != Some(&item) {
                of_person[person].push(item);
            }
        }
    }
    of_person.retain(|items| items.len() > 1);
    of_person.sort_unstable_by(|a, b| (Reverse(a.len()), a).cmp(&(Reverse(b.len()), b)));
    of_person.dedup();

    for items in of_person {
        let fewest = items.iter().map(|&item| &board.item(item).cliques).min_by_key(|cliques| cliques.len());
        let holds_all =
            |&clique: &u32| items.iter().all(|item| board.cliques[clique as usize].items.binary_search(item).is_ok());
        if fewest.is_some_and(|cliques| cliques.iter().take(MOST_CLIQUES_COMPARED).any(holds_all)) {
            continue;
        }
        for &item in &items {
            board.items[item as usize].cliques.push(board.cliques.len() as u32);
        }
        board.cliques.push(Clique { items });
    }
}

/// The items of a row start together. They and the rows of a series are placed together, and a series keeps its
/// resources.
pub(crate) fn add_bundles(draft: &mut Draft) {
    let (problem, periods) = (draft.problem, draft.whole_plan());
    let starts: Arc<dyn Tally> = Arc::new(Variety::of_times(draft.each_spot(Spot::moment)));
    let number: Arc<dyn Tally> = Arc::new(Total::new(draft.each_spot(|_| 1)));
    let count = |tally: &Arc<dyn Tally>, allowance| Count {
        tally: tally.clone(),
        periods: periods.clone(),
        allowance,
        grows_with_items: true,
    };

    let mut series = BTreeMap::<usize, Vec<u32>>::new();
    for row in 0..problem.jobs.len() {
        let items = draft.board.items_of(row);
        if items.len() > 1 {
            let first_term = draft.board.terms.len() as u32;
            draft.add_term(count(&starts, Allowance::at_most(1)), Members::anywhere(items.clone()), Price::HARD, None);
            draft.board.terms_of_rows.extend(first_term..draft.board.terms.len() as u32);
            draft.board.ties.push(items.clone().collect());
        }
        match problem.links_of(row).series {
            Some(number) => series.entry(number).or_default().extend(items),
            None => draft.board.bundles.extend((items.len() > 1).then(|| items.collect())),
        }
    }
    for items in series.into_values().filter(|items| items.len() > 1) {
        let quantity = problem.links_of(draft.board.item(items[0]).row).quantity as i64;
        let resources = draft.count_of_resources(periods.clone(), Allowance::at_most(quantity));
        let units = items.iter().copied().filter(|&item| draft.board.item(item).role == Role::Unit);
        draft.add_term(resources, Members::anywhere(units), Price::HARD, None);
        draft.board.bundles.push(items);
    }

    for (bundle, items) in (0..).zip(draft.board.bundles.clone()) {
        let all = Allowance { least: Some(items.len() as i64), most: None, unit: 1 };
        for &item in &items {
            draft.item_mut(item).bundle = Some(bundle);
        }
        let (first_term, row) = (draft.board.terms.len() as u32, draft.board.item(items[0]).row);
        let is_one_row = items.len() == draft.board.items_of(row).len();
        draft.add_term(count(&number, all), Members::anywhere(items), Price::HARD, None);
        draft.board.terms_of_rows.extend((first_term..draft.board.terms.len() as u32).filter(|_| is_one_row));
    }
}

/// Joins the ties that share an item, and tells each item its own.
pub(crate) fn join_ties(board: &mut Board) {
    let mut joined: Vec<Vec<u32>> = Vec::new();
    for tie in std::mem::take(&mut board.ties).into_iter().filter(|tie| tie.len() > 1) {
        let mut items = Vec::new();
        for item in tie {
            match board.item(item).tie {
                Some(earlier) => items.append(&mut joined[earlier as usize]),
                None => items.push(item),
            }
        }
        for &item in &items {
            board.items[item as usize].tie = Some(joined.len() as u32);
        }
        joined.push(items);
    }
    board.ties = joined;
}
