//! A bound on the fewest resources of a board with loads: the largest must do for the busiest moment.

use super::capacity::Yardstick;
use crate::support::levels::VALUE;
use crate::timetable::board::layout::Board;
use crate::timetable::domains::extras::Role;
use crate::timetable::terms::term::Term;

/// What a row takes of a cell wherever it is placed, and its value unless it is required.
struct PeakDemand {
    worth: i64,
    value: Option<i64>,
}

/// What every plan that leaves out no more than this value costs on the last level, if that counts the resources in
/// use.
pub(super) fn resources(board: &Board, left_out: i64) -> i64 {
    let counts_resources = |term: &&Term| {
        let is_whole = term.periods.count == 1 && term.origin.is_none() && term.items.len() == board.units().count();
        term.price.level == board.objective && term.tally.counts_classes() && is_whole
    };
    let Some(term) = board.terms.iter().find(counts_resources).filter(|_| board.has_loads) else { return 0 };
    let spare = left_out - board.fixed_costs[VALUE];
    let needed = Yardstick::both(board).iter().map(|yardstick| needed_by(board, yardstick, spare)).max().unwrap_or(0);
    term.allowance.units(needed) * term.price.each
}

fn needed_by(board: &Board, yardstick: &Yardstick, spare: i64) -> i64 {
    let mut of_cell: Vec<Vec<PeakDemand>> = (0..board.spots.resource_cells).map(|_| Vec::new()).collect();
    for items in board.items.chunk_by(|a, b| a.row == b.row) {
        let first = &items[0];
        let items = if first.seating.is_some() { &items[..1] } else { items };
        let units = items.iter().filter(|item| item.role == Role::Unit).count() as i64;
        let (Some(earliest), Some(latest)) = (first.domain.offers.first(), first.domain.offers.last()) else {
            continue;
        };
        let certain = board.spots.get(latest.spot).held.from as usize..board.spots.get(earliest.spot).held.to as usize;
        if certain.is_empty()
            || first.domain.offers.iter().any(|offer| (board.spots.get(offer.spot).held.to as usize) < certain.end)
        {
            continue;
        }
        let offers = items.iter().filter(|item| item.role == Role::Unit).flat_map(|item| &item.domain.offers);
        let worth = units
            * offers.map(|offer| yardstick.demand(board, &board.sets[offer.set as usize], first)).min().unwrap_or(0);
        let value = first.optional_value();
        for cell in &mut of_cell[certain] {
            cell.push(PeakDemand { worth, value });
        }
    }
    let busiest = of_cell.iter_mut().map(|demands| least_demand(demands, spare)).max().unwrap_or(0);

    let is_of_units =
        |class: &usize| board.classes[*class].items.first().is_some_and(|&item| board.item(item).role == Role::Unit);
    let each = |class: usize| std::iter::repeat_n(yardstick.of_resource[class], board.classes[class].resources.len());
    let mut worths: Vec<i64> = (0..board.classes.len()).filter(is_of_units).flat_map(each).collect();
    worths.sort_unstable();
    let (mut supply, mut count) = (0, 0);
    while let Some(largest) = worths.pop().filter(|_| supply < busiest) {
        (supply, count) = (supply + i128::from(largest), count + 1);
    }
    count
}

/// What remains once the `spare` value has gone to the rows that take most for theirs, the last of them in part.
fn least_demand(demands: &mut [PeakDemand], mut spare: i64) -> i128 {
    let ratio = |one: &PeakDemand, other: &PeakDemand| i128::from(one.worth) * i128::from(other.value.unwrap_or(0));
    let mut remaining: i128 = demands.iter().map(|own| i128::from(own.worth)).sum();
    demands.sort_by_key(|own| own.value.is_none() || own.worth == 0);
    let optional = demands.partition_point(|own| own.value.is_some() && own.worth > 0);
    demands[..optional].sort_by(|a, b| ratio(b, a).cmp(&ratio(a, b)));
    for own in &demands[..optional] {
        let value = own.value.unwrap_or(0);
        if value > spare {
            return remaining - i128::from(own.worth) * i128::from(spare) / i128::from(value);
        }
        (remaining, spare) = (remaining - i128::from(own.worth), spare - value);
    }
    remaining
}
