//! Reads from the weights of a search without a plan where the trouble is.

use crate::solve::task::Suspects;
use crate::support::distinct;
use crate::timetable::board::layout::{Board, Concern};
use crate::timetable::moves::state::State;

const ROWS: usize = 4;
/// A concern that weighs no more has hardly been worked on.
const WEIGHT_OF_A_SUSPECT: f32 = 2.0;
/// How many cliques each circle has. Most conflicts lie in one class, or in two or three with their busiest teachers.
const CIRCLES: [usize; 6] = [1, 2, 3, 5, 8, 12];

/// The first and the last item of a concern.
fn ends(board: &Board, number: u32) -> [u32; 2] {
    match board.concern(number) {
        Concern::Item(item, _) => [item; 2],
        Concern::Term(term, _) => {
            let items = &board.terms[term as usize].items;
            [items[0], items[items.len() - 1]]
        }
    }
}

pub(super) fn of(state: &State) -> Option<Suspects> {
    let (board, weights) = (state.board, &state.ledger.weights);
    let mut heaviest: Vec<u32> =
        (0..weights.len() as u32).filter(|&number| weights[number as usize] > WEIGHT_OF_A_SUSPECT).collect();
    heaviest.sort_by(|&a, &b| weights[b as usize].total_cmp(&weights[a as usize]));
    let rows: Vec<usize> = heaviest.iter().take(ROWS).map(|&number| board.item(ends(board, number)[0]).row).collect();

    // A rule is mostly about the clique that both its ends are in. Squares let a few heavy concerns outweigh many light ones.
    let mut blame = vec![0.0; board.cliques.len()];
    for &number in &heaviest {
        let [first, last] = ends(board, number).map(|item| &board.item(item).cliques);
        for &clique in first.iter().filter(|clique| last.binary_search(clique).is_ok()) {
            blame[clique as usize] += weights[number as usize].powi(2);
        }
    }
    let mut cliques: Vec<usize> = (0..blame.len()).filter(|&clique| blame[clique] > 0.0).collect();
    cliques.sort_by(|&a, &b| blame[b].total_cmp(&blame[a]));
    let circle = |size: usize| {
        let items = cliques.get(..size)?.iter().flat_map(|&clique| &board.cliques[clique].items);
        Some(distinct(items.map(|&item| board.item(item).row)))
    };
    (!rows.is_empty()).then(|| Suspects { rows, circles: CIRCLES.into_iter().map_while(circle).collect() })
}
