//! What ties items together whatever the rules: people, quantities, series and blocks.

use super::draft::{Count, Draft, Members};
use super::layout::{Board, Clique};
use crate::problem::fit::Problem;
use crate::problem::request::Request;
use crate::support::distinct;
use crate::timetable::domains::spots::{Classes, Spot};
use crate::timetable::terms::periods::Periods;
use crate::timetable::terms::tally::{Allowance, Tally};
use crate::timetable::terms::term::Price;
use crate::timetable::terms::total::Total;
use crate::timetable::terms::variety::Variety;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;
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

/// The tallies of the terms that hold items together, each over the whole plan.
struct Bonds {
    periods: Arc<Periods>,
    starts: Arc<dyn Tally>,
    sittings: Arc<dyn Tally>,
    number: Arc<dyn Tally>,
}

impl Bonds {
    fn new(draft: &mut Draft) -> Self {
        let periods = draft.whole_plan();
        Self {
            starts: Arc::new(Variety::of_times(draft.spots(), &periods, Spot::moment)),
            sittings: Arc::new(Variety::of_times(draft.spots(), &periods, Spot::sitting)),
            number: Arc::new(Total::new(draft.each_spot(|_| 1))),
            periods,
        }
    }

    /// Returns the numbers of the terms that it has added, which may be none.
    fn hold(&self, draft: &mut Draft, tally: &Arc<dyn Tally>, allowance: Allowance, members: Members) -> Range<u32> {
        let first_term = draft.board.terms.len() as u32;
        let count = Count { tally: tally.clone(), periods: self.periods.clone(), allowance, grows_with_items: true };
        draft.add_term(count, members, Price::HARD, None);
        first_term..draft.board.terms.len() as u32
    }

    /// Either none of the members is placed, or so many.
    fn hold_all_or_none(&self, draft: &mut Draft, all: usize, members: Members) -> Range<u32> {
        self.hold(draft, &self.number, Allowance { least: Some(all as i64), most: None, unit: 1 }, members)
    }
}

/// The items of a row start together, and so do the rows of a block. They and the rows of a series are placed together,
/// and a series keeps its resources.
pub(crate) fn add_bundles(draft: &mut Draft) {
    let problem = draft.problem;
    let bonds = Bonds::new(draft);
    let mut series = BTreeMap::<usize, Vec<usize>>::new();
    let mut blocks = BTreeMap::<usize, Vec<usize>>::new();
    for row in 0..problem.jobs.len() {
        let (links, items) = (problem.links_of(row), draft.board.items_of(row));
        if items.len() > 1 {
            let terms = bonds.hold(draft, &bonds.sittings, Allowance::at_most(1), Members::anywhere(items.clone()));
            draft.board.terms_of_rows.extend(terms);
            draft.board.ties.push(principals(&draft.board, &[row]));
        }
        for item in items {
            draft.item_mut(item).series = links.series;
        }
        for (sets, number) in [(&mut series, links.series), (&mut blocks, links.together)] {
            if let Some(number) = number {
                sets.entry(number).or_default().push(row);
            }
        }
    }
    for rows in series.values() {
        keep_resources(draft, &bonds, rows);
    }
    for rows in blocks.values() {
        start_together(draft, &bonds, rows);
    }

    for rows in problem.bundles().collect((0..problem.len()).map(|row| (row, row))) {
        let items = principals(&draft.board, &rows);
        // A row without a place has no item, and keeps the others out.
        let without_place = rows.iter().filter(|&&row| draft.units_of(row).is_empty()).count();
        if !items.is_empty() && items.len() + without_place > 1 {
            for &item in &items {
                draft.item_mut(item).bundle = Some(draft.board.bundles.len() as u32);
            }
            let terms = bonds.hold_all_or_none(draft, items.len() + without_place, Members::anywhere(items.clone()));
            draft.board.terms_of_rows.extend(terms.filter(|_| rows.len() == 1));
            draft.board.bundles.push(items);
        }
    }
}

/// The items of the rows, but for reserves.
fn principals(board: &Board, rows: &[usize]) -> Vec<u32> {
    rows.iter().flat_map(|&row| board.items_of(row)).filter(|&item| !board.is_reserve(item)).collect()
}

fn keep_resources(draft: &mut Draft, bonds: &Bonds, rows: &[usize]) {
    let units: Arc<[u32]> = rows.iter().flat_map(|&row| draft.units_of(row)).collect();
    if rows.iter().all(|&row| draft.problem.seats(row).is_none()) {
        let quantity = draft.problem.links_of(rows[0]).quantity as i64;
        let resources = draft.count_of_resources(bonds.periods.clone(), Allowance::at_most(quantity));
        return draft.add_term(resources, Members { items: units, classes: Classes::default() }, Price::HARD, None);
    }
    let offers = units.iter().flat_map(|&item| &draft.board.item(item).domain.offers);
    let sets = distinct(offers.map(|offer| offer.set));
    for class in distinct(sets.into_iter().flat_map(|set| &draft.board.sets[set as usize]).copied()) {
        bonds.hold_all_or_none(draft, rows.len(), Members { items: units.clone(), classes: Classes([class].into()) });
    }
}

fn start_together(draft: &mut Draft, bonds: &Bonds, rows: &[usize]) {
    let firsts: Vec<u32> = rows.iter().filter_map(|&row| draft.units_of(row).next()).collect();
    for &first in firsts.iter().filter(|_| draft.problem.rulebook.slots_of_resources.is_empty()) {
        draft.board.items[first as usize].leader = firsts[0];
    }
    bonds.hold(draft, &bonds.starts, Allowance::at_most(1), Members::anywhere(firsts.clone()));
    draft.board.ties.push(firsts);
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
