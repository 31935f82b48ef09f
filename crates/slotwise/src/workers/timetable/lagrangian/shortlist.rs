//! The choices that are left to each row once multipliers are known.
//!
//! A choice's *reduced cost* is what it costs beyond the row's cheapest. The reduced costs of a plan add up to no more
//! than its distance from the bound, so a plan near the bound has only choices of little reduced cost.

use super::multipliers::Multipliers;
use super::strips::Hold;
use crate::support::levels::HARD;
use crate::timetable::board::layout::{Board, Item};
use crate::timetable::domains::spots::Place;
use slotwise_engine::{Constraint, Programme, Term, merged};
use std::ops::Range;

/// A row with extras has a choice for each way to combine their classes, and no more than this many from one start.
const MOST_COMBINATIONS: usize = 64;
/// A longer list takes too long to make again and again.
const MOST_CHOICES: usize = 400_000;
/// About how many nanoseconds it takes to look at a place, and to list a choice.
const EFFORT_OF_A_PLACE: u64 = 15;
const EFFORT_OF_A_CHOICE: u64 = 100;

/// A place for each item of a row.
pub(super) struct Choice {
    places: Range<usize>,
    holds: Range<usize>,
    /// In the multipliers' units, and as a part of a usual row's value.
    exact_reduced_cost: i64,
    reduced_cost: f32,
}

pub(super) struct Bidder {
    pub items: Range<u32>,
    /// 0 if it is required.
    pub value: i64,
    pub is_required: bool,
    /// In the multipliers' units, if leaving it out is on the list.
    pub reduced_cost_of_absence: Option<i64>,
    pub choices: Range<usize>,
}

pub(crate) struct Shortlist {
    /// The rows that are required or have a value.
    pub(super) bidders: Vec<Bidder>,
    choices: Vec<Choice>,
    places: Vec<Place>,
    holds: Vec<Hold>,
    /// Of each cell.
    pub(super) capacities: Vec<i64>,
    pub work: u64,
}

/// Whether a plan that keeps to the capacities of the strips keeps to everything, and can be listed.
pub(crate) fn suits(board: &Board) -> bool {
    let combinations = |items: &[Item]| {
        let widest = items
            .iter()
            .map(|item| item.domain.offers.iter().map(|offer| board.sets[offer.set as usize].len()).max().unwrap_or(0));
        if items.len() == 1 { 1 } else { widest.fold(1, usize::saturating_mul) }
    };
    board.terms.len() == board.terms_of_rows.len()
        && board.pair_groups.is_empty()
        && !board.has_venues
        && board.classes.iter().all(|class| !class.is_shared || class.overlapping.is_empty())
        && board.items.chunk_by(|a, b| a.row == b.row).all(|items| combinations(items) <= MOST_COMBINATIONS)
}

impl Shortlist {
    /// The choices with no more than this reduced cost, and those of the plan that is to be `kept`. `None` if they are
    /// too many. The board must [suit](suits).
    pub fn new(board: &Board, multipliers: &Multipliers, most_reduced_cost: i128, kept: &[Place]) -> Option<Self> {
        Self::of_some(board, multipliers, most_reduced_cost, kept, |_| true)
    }

    /// The same for the rows whose first item `is_open`. The others stay as they are kept, and take their part of each
    /// cell.
    pub fn of_some(
        board: &Board,
        multipliers: &Multipliers,
        most_reduced_cost: i128,
        kept: &[Place],
        is_open: impl Fn(u32) -> bool,
    ) -> Option<Self> {
        let capacities =
            multipliers.strips.list.iter().flat_map(|strip| strip.cells.clone().map(|_| strip.capacity)).collect();
        let (bidders, choices, places, holds) = Default::default();
        let mut list = Self { bidders, choices, places, holds, capacities, work: 0 };
        let (mut found, mut all_places) = (Vec::new(), Vec::new());
        for first in board.units().filter(|&item| board.item(item).first == item) {
            let items = board.items_of(board.item(first).row);
            let Some(absence) = board.item(first).absence.first().filter(|_| is_open(first)) else {
                if !is_open(first) {
                    list.set_aside(board, multipliers, items, kept);
                }
                continue;
            };
            let (is_required, own_kept) = (absence.level == HARD, kept.get(items.start as usize..items.end as usize));
            found.clear();
            all_places.clear();
            for offer in &board.item(first).domain.offers {
                combine(
                    board,
                    multipliers,
                    items.clone(),
                    board.spots.get(offer.spot).moment(),
                    &mut all_places,
                    &mut found,
                );
            }
            let value = if is_required { 0 } else { absence.each };
            let absent = (!is_required).then_some(i128::from(value * multipliers.tariff.scale));
            let cheapest = found.iter().copied().chain(absent).min().unwrap_or(0);
            let limit = cheapest + most_reduced_cost;

            let first_choice = list.choices.len();
            for (&multiplier, own) in found.iter().zip(all_places.chunks(items.len())) {
                if multiplier <= limit || own_kept == Some(own) {
                    list.add(board, multipliers, items.clone(), own, capped(multiplier - cheapest));
                }
            }
            let reduced_cost_of_absence = absent.filter(|&cost| cost <= limit).map(|cost| capped(cost - cheapest));
            let choices = first_choice..list.choices.len();
            list.work += EFFORT_OF_A_PLACE * all_places.len() as u64 + EFFORT_OF_A_CHOICE * choices.len() as u64;
            list.bidders.push(Bidder { items, value, is_required, reduced_cost_of_absence, choices });
            (list.choices.len() <= MOST_CHOICES).then_some(())?;
        }
        Some(list)
    }

    fn set_aside(&mut self, board: &Board, multipliers: &Multipliers, items: Range<u32>, kept: &[Place]) {
        for item in items.filter(|&item| kept[item as usize].is_somewhere()) {
            for hold in multipliers.strips.holds(board, item, kept[item as usize]) {
                self.capacities[hold.cells].iter_mut().for_each(|capacity| *capacity -= hold.weight);
            }
        }
    }

    fn add(
        &mut self,
        board: &Board,
        multipliers: &Multipliers,
        items: Range<u32>,
        places: &[Place],
        reduced_cost: i64,
    ) {
        let (first_place, first_hold) = (self.places.len(), self.holds.len());
        self.places.extend(places);
        self.holds.extend(items.zip(places).flat_map(|(item, &place)| multipliers.strips.holds(board, item, place)));
        self.choices.push(Choice {
            places: first_place..self.places.len(),
            holds: first_hold..self.holds.len(),
            exact_reduced_cost: reduced_cost,
            reduced_cost: (reduced_cost as f64 / multipliers.usual_value()) as f32,
        });
    }

    pub fn len(&self) -> usize {
        self.choices.len()
    }

    #[inline]
    pub(super) fn holds(&self, choice: usize) -> &[Hold] {
        &self.holds[self.choices[choice].holds.clone()]
    }

    #[inline]
    pub(super) fn reduced_cost(&self, choice: usize) -> f32 {
        self.choices[choice].reduced_cost
    }

    pub(super) fn exact_reduced_cost(&self, choice: usize) -> i64 {
        self.choices[choice].exact_reduced_cost
    }

    pub(super) fn places(&self, choice: usize) -> &[Place] {
        &self.places[self.choices[choice].places.clone()]
    }

    /// The place of each item of the board, where these choices are taken.
    pub fn plan(&self, board: &Board, is_taken: impl Fn(usize) -> bool) -> Vec<Place> {
        let mut places = vec![Place::NOWHERE; board.items.len()];
        self.write(is_taken, &mut places);
        places
    }

    /// Changes the places of its own rows to these choices.
    pub fn write(&self, is_taken: impl Fn(usize) -> bool, places: &mut [Place]) {
        for bidder in &self.bidders {
            let own = &mut places[bidder.items.start as usize..bidder.items.end as usize];
            match bidder.choices.clone().find(|&choice| is_taken(choice)) {
                Some(choice) => own.copy_from_slice(self.places(choice)),
                None => own.fill(Place::NOWHERE),
            }
        }
    }

    /// What those of its rows are worth that have a place and are not required.
    pub fn value_in(&self, places: &[Place]) -> i64 {
        let placed = self.bidders.iter().filter(|bidder| places[bidder.items.start as usize].is_somewhere());
        placed.map(|bidder| bidder.value).sum()
    }

    pub fn has_choices_for_required(&self) -> bool {
        self.bidders.iter().all(|bidder| !bidder.is_required || !bidder.choices.is_empty())
    }

    /// What all rows that are not required are worth.
    pub fn total_value(&self) -> i64 {
        self.bidders.iter().map(|bidder| bidder.value).sum()
    }

    /// For each cell, what each choice takes of it. A choice is the variable of its number.
    pub(super) fn terms_of_cells(&self) -> Vec<Vec<Term>> {
        let mut of_cell = vec![Vec::new(); self.capacities.len()];
        for choice in 0..self.len() {
            for hold in self.holds(choice) {
                for cell in &mut of_cell[hold.cells.clone()] {
                    cell.push(Term::new(choice as u32, hold.weight));
                }
            }
        }
        of_cell.into_iter().map(merged).collect()
    }

    /// A variable for each choice, which gains the value of its row. `None` if a row that must be placed has no choice.
    pub fn programme(&self) -> Option<Programme> {
        let (mut programme, mut of_rows) = (Programme::default(), Vec::new());
        for bidder in &self.bidders {
            let mut terms = Vec::new();
            for choice in bidder.choices.clone() {
                let variable = programme.add_variable(1);
                programme.variables[choice].gain = bidder.value;
                terms.push(Term::new(variable, 1));
            }
            match (terms.len(), bidder.reduced_cost_of_absence.is_some()) {
                (0, false) => return None,
                (0 | 1, true) => {}
                (_, true) => of_rows.push(Constraint::at_most(terms, 1)),
                (_, false) => of_rows.push(Constraint::exactly(terms, 1)),
            }
        }

        let of_cell = self.terms_of_cells();
        let is_within = |cell: usize, other: usize| {
            self.capacities.get(other) == Some(&self.capacities[cell])
                && of_cell[cell].iter().all(|term| of_cell[other].binary_search(term).is_ok())
        };
        for (cell, (terms, &capacity)) in of_cell.iter().zip(&self.capacities).enumerate() {
            // Of neighbours with the same terms, the last stays.
            let is_implied = is_within(cell, cell + 1)
                || cell > 0 && is_within(cell, cell - 1) && terms.len() < of_cell[cell - 1].len();
            if terms.iter().map(|term| term.factor).sum::<i64>() > capacity && !is_implied {
                programme.constraints.push(Constraint::at_most(terms.clone(), capacity));
            }
        }
        programme.constraints.extend(of_rows);
        Some(Programme { items: self.bidders.len() as i64, ..programme })
    }
}

fn capped(reduced_cost: i128) -> i64 {
    reduced_cost.try_into().unwrap_or(i64::MAX)
}

/// Adds each way to give the items classes from one start: its places to `places`, and its price to `prices`.
fn combine(
    board: &Board,
    multipliers: &Multipliers,
    items: Range<u32>,
    moment: u32,
    places: &mut Vec<Place>,
    prices: &mut Vec<i128>,
) {
    let offers = items.clone().map(|item| board.item(item).domain.at(moment));
    let Some(ways) = offers.clone().try_fold(1, |ways, offer| Some(ways * board.sets[offer?.set as usize].len()))
    else {
        return;
    };
    for mut way in 0..ways {
        let (mut multiplier, first) = (0, places.len());
        for (item, offer) in items.clone().zip(offers.clone().flatten()) {
            let classes = &board.sets[offer.set as usize];
            let place = Place { spot: offer.spot, class: classes[way % classes.len()] };
            way /= classes.len();
            multiplier += i128::from(multipliers.tariff.multiplier(board, item, place));
            places.push(place);
        }
        // The multipliers count on it that a row takes no resource twice.
        let uses = |class: u32| places[first..].iter().filter(|place| place.class == class).count();
        if places[first..].iter().all(|place| uses(place.class) <= board.classes[place.class as usize].resources.len())
        {
            prices.push(multiplier);
        } else {
            places.truncate(first);
        }
    }
}
