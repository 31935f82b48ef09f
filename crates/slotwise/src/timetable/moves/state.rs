//! Where each item is, and what that costs. No person or resource is ever in two places; any rule may be broken.

use super::rosters::Rosters;
use crate::support::levels::{Costs, HARD};
use crate::support::limits::Watch;
use crate::timetable::board::layout::{ASPECTS, Aspect, Board, Class, Concern, Item, Partner};
use crate::timetable::domains::spots::{Place, Spot};
use crate::timetable::terms::ledger::{Ledger, Memory, Scales};
use crate::timetable::terms::tally::Step;
use std::sync::Arc;

/// About how many nanoseconds it takes to enter an item in a cell.
const EFFORT_OF_A_CELL: u64 = 3;
/// Passes work for some hundredths of a second before the clock counts.
const WORK_OF_A_LATE_PASS: u64 = 50_000_000;
/// About two milliseconds.
const WORK_BETWEEN_LOOKS: u64 = 2_000_000;

#[derive(Clone)]
pub(crate) struct State<'b> {
    pub board: &'b Board,
    pub places: Vec<Place>,
    pub memory: Memory,
    pub rosters: Rosters,
    pub ledger: Ledger,
    /// In about nanoseconds.
    pub work: u64,
    /// For each item, what leaving it out costs by the ledger's scales. Empty without weights.
    pub usual_absences: Vec<f32>,
    /// A place for each item, and what it weighs to be anywhere else.
    pub pull: Option<(Arc<[Place]>, f32)>,
    /// From which of the old places on the people are yet to be entered, which is not worth it for a move that may be
    /// taken back.
    people_behind_from: Option<usize>,
    /// What has changed since the last [`keep`](Self::keep).
    old_places: Vec<(u32, Place)>,
    old_costs: Costs,
}

#[inline]
fn pair_aspect(level: usize) -> Aspect {
    if level == HARD { Aspect::HardPairs } else { Aspect::SoftPairs }
}

impl<'b> State<'b> {
    /// With nothing placed.
    pub fn new(board: &'b Board) -> Self {
        let mut costs = board.fixed_costs;
        for price in board.items.iter().flat_map(|item| &item.absence) {
            costs[price.level] += price.each;
        }
        for term in board.terms.iter().filter(|term| term.allowance.least.is_some()) {
            costs[term.price.level] += term.cost_when_empty();
        }
        let (places, memory) = (vec![Place::NOWHERE; board.items.len()], Memory::new(board.words));
        Self {
            board,
            places,
            memory,
            rosters: Rosters::new(board),
            ledger: Ledger::new(costs, board.objective),
            work: 0,
            usual_absences: Vec::new(),
            pull: None,
            people_behind_from: None,
            old_places: Vec::new(),
            old_costs: costs,
        }
    }

    #[inline]
    pub fn place(&self, item: u32) -> Place {
        self.places[item as usize]
    }

    #[inline]
    pub fn costs(&self) -> &Costs {
        &self.ledger.costs
    }

    /// Those before the move at hand.
    #[inline]
    pub fn old_costs(&self) -> &Costs {
        &self.old_costs
    }

    /// Whether anything is yet to be kept or taken back.
    pub fn is_amid_a_move(&self) -> bool {
        !self.old_places.is_empty()
    }

    /// Those before the move at hand.
    pub fn old_places(&self) -> Vec<Place> {
        let mut places = self.places.clone();
        for &(item, place) in self.old_places.iter().rev() {
            places[item as usize] = place;
        }
        places
    }

    /// Gives every concern the weight 1.
    pub fn begin_weighing(&mut self, scales: Scales) {
        let usual = |item: &Item| item.absence.iter().map(|price| scales[price.level] * price.each as f32).sum();
        self.usual_absences = self.board.items.iter().map(usual).collect();
        (self.ledger.weights, self.ledger.scales) = (vec![1.0; self.board.concerns], scales);
    }

    /// What it would weigh to leave an item out. The state must have weights.
    #[inline]
    pub fn weight_of(&self, item: u32) -> f32 {
        self.ledger.weights[Aspect::Absence.of(item) as usize] * self.usual_absences[item as usize]
    }

    /// Whether so much has been done since `looked` that the clock needs another look. One move may take nanoseconds
    /// or, under thousands of rules, milliseconds, so moves are not what is counted.
    #[inline]
    pub fn is_clock_due(&self, looked: u64) -> bool {
        self.work - looked > WORK_BETWEEN_LOOKS
    }

    /// Whether the time is up, and some work has been done since `began` all the same.
    pub fn is_late(&self, began: u64, watch: &Watch) -> bool {
        self.work - began > WORK_OF_A_LATE_PASS && watch.is_over()
    }

    /// Takes as many of the places as do not clash. `None` if the time ran out first.
    pub fn load(&mut self, places: &[Place], watch: &Watch) -> Option<()> {
        let began = self.work;
        let differs = |state: &Self, item: u32| state.place(item) != places[item as usize];
        for item in 0..places.len() as u32 {
            if differs(self, item) {
                self.lift(item);
                self.keep();
                (!self.is_late(began, watch)).then_some(())?;
            }
        }
        for (item, &place) in (0..).zip(places) {
            if differs(self, item) && self.is_free(item, place) {
                self.put(item, place);
                self.keep();
                (!self.is_late(began, watch)).then_some(())?;
            }
        }
        Some(())
    }

    /// The people of the items that are counted out and in next are entered only once that matters.
    #[inline]
    pub fn defer_people(&mut self) {
        self.people_behind_from = Some(self.old_places.len());
    }

    #[inline]
    pub fn enter_deferred_people(&mut self) {
        let Some(first) = self.people_behind_from.take() else { return };
        let moved = std::mem::take(&mut self.old_places);
        for &(item, place) in moved[first..].iter().filter(|(_, place)| place.is_somewhere()) {
            self.hold_people(item, place, -1);
        }
        for &(item, _) in moved[first..].iter().filter(|(_, place)| !place.is_somewhere()) {
            self.hold_people(item, self.place(item), 1);
        }
        self.old_places = moved;
    }

    #[inline]
    pub fn keep(&mut self) {
        self.enter_deferred_people();
        if !self.rosters.is_empty() {
            for &(item, _) in &self.old_places {
                self.rosters.enter(self.board, item, self.places[item as usize]);
            }
        }
        self.memory.keep();
        self.old_places.clear();
        self.old_costs = self.ledger.costs;
        self.ledger.strain = 0.0;
        self.ledger.tilt = 0.0;
        self.ledger.raised.clear();
    }

    #[inline]
    pub fn take_back(&mut self) {
        self.memory.take_back();
        for &(item, place) in self.old_places.iter().rev() {
            self.places[item as usize] = place;
        }
        self.ledger.costs = self.old_costs;
        self.people_behind_from = None;
        self.old_places.clear();
        self.keep();
    }

    /// The item that holds a cell of a clique, or of a class with one resource.
    #[inline]
    pub fn holder(&self, at: usize) -> Option<u32> {
        (self.memory.get(at) as u32).checked_sub(1)
    }

    #[inline]
    pub fn are_people_free(&self, item: u32, spot: &Spot) -> bool {
        let is_free = |&clique: &u32| {
            spot.attended.range().all(|cell| self.memory.get(self.board.clique_base(clique) + cell) == 0)
        };
        self.board.item(item).cliques.iter().all(is_free)
    }

    /// About how many items have one of this one's people as the spot begins.
    #[inline]
    pub fn crowd_at(&self, item: u32, spot: u32) -> usize {
        let (moment, mut last) = (self.board.spots.get(spot).moment() as usize, None);
        let cliques = self.board.item(item).cliques.iter();
        let holders = cliques.filter_map(|&clique| self.holder(self.board.clique_base(clique) + moment));
        holders.filter(|&other| last.replace(other) != Some(other)).count()
    }

    /// What a cell of a class bears.
    #[inline]
    pub fn borne(&self, class: &Class, cell: usize) -> i64 {
        let word = class.base.map_or(0, |base| self.memory.get(base + cell));
        if class.holds_one() { word.min(1) } else { word }
    }

    /// The items in a cell of a class, but perhaps not those that have come since the last `keep`. Without loads, only
    /// a class that holds one tells.
    #[inline]
    pub fn holders(&self, class: u32, cell: usize) -> impl Iterator<Item = u32> {
        let own = &self.board.classes[class as usize];
        let only = own.base.filter(|_| own.holds_one()).and_then(|base| self.holder(base + cell));
        let several = if self.rosters.is_empty() { &[] } else { self.rosters.of(class, cell) };
        only.into_iter().chain(several.iter().copied().filter(move |&item| self.place(item).class == class))
    }

    /// A cell of the spot in which the class has no room for the item, or another with a part of it is in use.
    #[inline]
    pub fn full_cell(&self, item: u32, class: u32, spot: &Spot) -> Option<usize> {
        let class = &self.board.classes[class as usize];
        let base = class.base?;
        let most = if class.is_shared {
            class.capacity - class.weight(self.board.item(item).load)
        } else {
            class.capacity - 1
        };
        let full = spot.held.range().find(|cell| self.memory.get(base + cell) > most);
        if full.is_some() || class.overlapping.is_empty() {
            return full;
        }
        let mut others = class.overlapping.iter().filter_map(|&other| self.board.classes[other as usize].base);
        others.find_map(|base| spot.held.range().find(|cell| self.memory.get(base + cell) != 0))
    }

    pub fn is_free(&self, item: u32, place: Place) -> bool {
        let spot = || self.board.spots.get(place.spot);
        place.is_somewhere()
            && self.full_cell(item, place.class, spot()).is_none()
            && self.are_people_free(item, spot())
    }

    /// The place must be free, and the item nowhere.
    pub fn put(&mut self, item: u32, place: Place) {
        self.hold(item, place, 1);
        self.count(item, place, 1);
    }

    pub fn lift(&mut self, item: u32) {
        let place = self.place(item);
        if place.is_somewhere() {
            self.hold(item, place, -1);
            self.count(item, place, -1);
        }
    }

    /// Takes or frees the item's people and resource.
    fn hold(&mut self, item: u32, place: Place, sign: i64) {
        self.hold_people(item, place, sign);
        self.hold_class(item, place, sign);
    }

    #[inline]
    pub fn hold_people(&mut self, item: u32, place: Place, sign: i64) {
        let (board, mark) = (self.board, if sign > 0 { i64::from(item) + 1 } else { 0 });
        let (cliques, cells) = (&board.item(item).cliques, board.spots.get(place.spot).attended);
        self.work += EFFORT_OF_A_CELL * (cliques.len() * cells.range().len()) as u64;
        for &clique in cliques {
            for cell in cells.range() {
                self.memory.set(board.clique_base(clique) + cell, mark);
            }
        }
    }

    #[inline]
    pub fn hold_class(&mut self, item: u32, place: Place, sign: i64) {
        let (spot, class) = (self.board.spots.get(place.spot), &self.board.classes[place.class as usize]);
        let Some(base) = class.base else { return };
        self.work += EFFORT_OF_A_CELL * spot.held.range().len() as u64;
        let amount = if class.holds_one() { i64::from(item) + 1 } else { class.weight(self.board.item(item).load) };
        for cell in spot.held.range() {
            self.memory.add(base + cell, sign * amount);
        }
    }

    /// Enters the item's costs at a place, or takes them out.
    #[inline]
    pub fn count(&mut self, item: u32, place: Place, sign: i64) {
        let (board, own) = (self.board, self.board.item(item));
        self.work += own.effort;
        self.old_places.push((item, std::mem::replace(&mut self.places[item as usize], Place::NOWHERE)));

        if let Some((homes, pull)) = &self.pull
            && homes[item as usize] == place
        {
            self.ledger.strain -= sign as f32 * pull;
        }
        for price in &own.absence {
            self.ledger.charge(Aspect::Absence.of(item), price.level, -sign * price.each);
        }
        for unary_cost in &own.unary_costs {
            self.ledger.charge(
                Aspect::UnaryCosts.of(item),
                unary_cost.price.level,
                sign * unary_cost.price.each * (unary_cost.units)(place),
            );
        }
        let step = Step { item, place, sign, spots: &board.spots, places: &self.places };
        for term in own.terms_in(place.class) {
            board.terms[term as usize].change(&step, &mut self.memory, &mut self.ledger);
        }
        if !own.pair_groups.is_empty() {
            self.count_pairs(item, place, sign);
        }
        if sign > 0 {
            self.places[item as usize] = place;
        }
    }

    #[inline]
    fn count_pairs(&mut self, item: u32, place: Place, sign: i64) {
        let (board, own, ledger) = (self.board, self.board.item(item), &mut self.ledger);
        let has_tables = own.large_pair_groups.is_empty() && board.has_all_tables;
        if !has_tables || !ledger.weights.is_empty() {
            return for_each_broken_pair(board, &self.places, item, place, |other, level, cost| {
                ledger.costs[level] += sign * cost;
                if !ledger.weights.is_empty() {
                    ledger.weigh(pair_aspect(level).of(item), level, sign * cost);
                    ledger.weigh(pair_aspect(level).of(other), level, sign * cost);
                }
            });
        }
        // An exam has hundreds of partners, and no branch on their costs could be foreseen.
        for run in &own.partners {
            let (pair_cost, places) = (&board.pair_costs[run.pair_cost as usize], &self.places[..]);
            let Some(costs @ [.., _]) = pair_cost.costs_beside(place.spot) else { continue };
            let cost = |partner: &Partner| {
                costs[(places[partner.item as usize].spot as usize).min(costs.len() - 1)] * i64::from(partner.times)
            };
            ledger.costs[pair_cost.level] += sign * run.others.iter().map(cost).sum::<i64>();
        }
    }

    /// What a concern costs on one level. A pair counts for both its items.
    pub fn cost_of(&self, concern: Concern, level: usize) -> i64 {
        let (item, aspect) = match concern {
            Concern::Item(item, aspect) => (item, aspect),
            Concern::Term(term, period) => {
                let term = &self.board.terms[term as usize];
                return if term.price.level == level { term.cost(period, &self.memory) } else { 0 };
            }
        };
        let (own, place, mut cost) = (self.board.item(item), self.place(item), 0);
        match (aspect, place.is_somewhere()) {
            (Aspect::Absence, false) => {
                cost = own.absence.iter().filter(|price| price.level == level).map(|price| price.each).sum()
            }
            (Aspect::UnaryCosts, true) => {
                let unary_costs = own.unary_costs.iter().filter(|unary_cost| unary_cost.price.level == level);
                cost = unary_costs.map(|unary_cost| unary_cost.price.each * (unary_cost.units)(place)).sum();
            }
            (_, true) if aspect == pair_aspect(level) => {
                for_each_broken_pair(self.board, &self.places, item, place, |_, own, pair| {
                    cost += if own == level { pair } else { 0 }
                });
            }
            _ => {}
        }
        cost
    }

    /// Every concern that costs something on a level; or some of them, if the time runs out.
    pub fn broken(&self, level: usize, watch: &Watch) -> Vec<u32> {
        let mut work = 0;
        let has_time = |&item: &u32| {
            work += self.board.item(item).effort;
            work <= WORK_OF_A_LATE_PASS || !watch.is_over()
        };
        let of_items = (0..self.board.items.len() as u32)
            .take_while(has_time)
            .flat_map(|item| ASPECTS.map(|aspect| aspect.of(item)))
            .filter(|&number| self.cost_of(self.board.concern(number), level) > 0);
        let of_terms = self.board.terms.iter().filter(|term| term.price.level == level).flat_map(|term| {
            (0..term.periods.count)
                .filter(|&period| term.cost(period, &self.memory) > 0)
                .map(|period| term.first_concern + period as u32)
        });
        of_items.chain(of_terms).collect()
    }

    #[inline]
    pub fn counts(&self, term: u32, period: usize, item: u32) -> bool {
        let (term, place) = (&self.board.terms[term as usize], self.place(item));
        place.is_somewhere() && term.classes.admit(place.class) && term.periods.of(place.spot) == Some(period)
    }

    /// The placed items that a term counts in a period.
    pub fn counted(&self, term: u32, period: usize) -> impl Iterator<Item = u32> {
        self.board.terms[term as usize].items.iter().copied().filter(move |&item| self.counts(term, period, item))
    }
}

/// Tells of each other item, with the level and the cost, that the item at `place` makes a broken pair with.
#[inline]
pub(crate) fn for_each_broken_pair(
    board: &Board,
    places: &[Place],
    item: u32,
    place: Place,
    mut tell: impl FnMut(u32, usize, i64),
) {
    let mut judge = |pair_cost: u32, other: u32, times: i64| {
        let (pair_cost, theirs) = (&board.pair_costs[pair_cost as usize], places[other as usize]);
        let cost = if theirs.is_somewhere() { pair_cost.cost(place.spot, theirs.spot) } else { 0 };
        if cost != 0 {
            tell(other, pair_cost.level, cost * times);
        }
    };
    let own = board.item(item);
    for run in &own.partners {
        for partner in &run.others {
            judge(run.pair_cost, partner.item, partner.times.into());
        }
    }
    for pair_group in own.large_pair_groups.iter().map(|&pair_group| &board.pair_groups[pair_group as usize]) {
        let counts = |place: Place| pair_group.class.is_none_or(|class| class == place.class);
        for &other in pair_group.items.iter().take_while(|_| counts(place)) {
            if other != item && counts(places[other as usize]) {
                judge(pair_group.pair_cost, other, pair_group.times);
            }
        }
    }
}
