//! States a board, or some of its items, as a programme.

use super::capacity;
use crate::support::distinct;
use crate::support::levels::{Costs, HARD};
use crate::support::limits::Watch;
use crate::timetable::board::layout::{Board, Item};
use crate::timetable::domains::spots::{Cells, Place, Spot};
use crate::timetable::terms::tally::{Use, at_one_time};
use rustc_hash::FxHashMap;
use slotwise_engine::{Formulation, Sum};
use slotwise_engine::{Programme, Style};

/// Twins are put in order start by start if they have no more offers than this.
const MOST_OFFERS_FOR_ORDER: usize = 100;

/// Something that has a cost.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Source {
    Item(u32),
    Term(u32),
    PairGroup(u32),
}

/// Where an item may be.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Leeway {
    Free,
    /// In any class at this spot.
    At(u32),
    Only(Place),
}

impl Leeway {
    fn allows_spot(self, spot: u32) -> bool {
        match self {
            Self::Free => true,
            Self::At(own) => own == spot,
            Self::Only(place) => place.is_somewhere() && place.spot == spot,
        }
    }

    /// Those of the classes of a spot that it allows.
    fn among<'a>(&'a self, classes: &'a [u32]) -> &'a [u32] {
        if let Self::Only(place) = self { std::slice::from_ref(&place.class) } else { classes }
    }

    /// As [`size`], for one item.
    pub fn size(self, board: &Board, item: u32) -> usize {
        match self {
            Self::Free => size(board, [item].into_iter()),
            Self::At(_) => size(board, [item].into_iter()) / board.item(item).domain.offers.len().max(1),
            Self::Only(_) => 1,
        }
    }
}

/// Some items, with all that holds for them whatever the others do.
pub(super) struct Excerpt<'a> {
    /// In order.
    pub items: &'a [u32],
    /// For each item of the board, or empty if all are free. Unless they are, the programme proves nothing.
    pub leeways: &'a [Leeway],
    /// Whether its costs on the last level are to count.
    pub counts: &'a dyn Fn(Source) -> bool,
    /// On each earlier level, no plan of interest costs more.
    pub caps: Option<Costs>,
    /// If not, all that depends on classes is left out, but for the pooled limits of loads; and a solution is no plan.
    pub has_classes: bool,
    /// The solver that it is meant for.
    pub style: Style,
    pub most_entries: usize,
}

pub(super) struct Statement {
    /// Its objective is `constant` less the cost.
    pub programme: Programme,
    pub constant: i64,
    /// Whether it is plain without search that it has no solution.
    pub is_refuted: bool,
    /// Where the cost comes from.
    pub sources: Vec<Source>,

    /// A variable for each place of each item.
    choices: Vec<Use>,
}

impl Statement {
    pub fn places(choices: &[Use], values: &[i32], items: usize) -> Vec<Place> {
        let mut places = vec![Place::NOWHERE; items];
        for chosen in choices.iter().filter(|own| values[own.variable as usize] == 1) {
            places[chosen.item as usize] = chosen.place;
        }
        places
    }

    pub fn into_parts(self) -> (Programme, Vec<Use>) {
        (self.programme, self.choices)
    }
}

/// The variables of one item.
#[derive(Default)]
struct Variables {
    /// One for each spot, with the number of its set as the class; and one for each place.
    times: Vec<Use>,
    places: Vec<Use>,
    is_absent: Sum,
}

struct Stating<'a> {
    board: &'a Board,
    excerpt: &'a Excerpt<'a>,
    formulation: Formulation,
    variables: FxHashMap<u32, Variables>,
    /// For each level.
    costs: Vec<Sum>,
    sources: Vec<Source>,
    watch: &'a Watch,
}

/// How many places the items have: a first measure of the programme's size.
pub(super) fn size(board: &Board, items: impl Iterator<Item = u32>) -> usize {
    let of_item = |item: u32| {
        let offers = &board.item(item).domain.offers;
        offers.first().map_or(0, |offer| offers.len().saturating_mul(board.sets[offer.set as usize].len()))
    };
    items.map(of_item).fold(0, usize::saturating_add)
}

/// `None` if it is too large, or the time is up.
pub(super) fn state(board: &Board, excerpt: &Excerpt, watch: &Watch) -> Option<Statement> {
    let (mut formulation, costs) = (Formulation::new(excerpt.most_entries), vec![Sum::default(); board.objective + 1]);
    formulation.is_for_relaxation = excerpt.style == Style::Relaxed;
    let mut stating =
        Stating { board, excerpt, formulation, variables: FxHashMap::default(), costs, sources: Vec::new(), watch };
    for &item in excerpt.items {
        stating.add_item(item);
        stating.goes_on()?;
    }
    stating.add_cliques_and_classes()?;
    stating.add_terms()?;
    stating.add_pair_groups()?;
    if excerpt.leeways.is_empty() {
        stating.order_twins();
        stating.order_reserves();
    }
    stating.goes_on()?;

    let Stating { mut formulation, mut costs, mut variables, sources, .. } = stating;
    let objective = costs.pop()?;
    for (level, cost) in costs.into_iter().enumerate() {
        if let Some(cap) = if level == HARD { Some(0) } else { excerpt.caps.map(|caps| caps[level]) } {
            formulation.at_most(cost, cap - board.fixed_costs[level]);
        }
    }
    if formulation.is_too_large() {
        return None;
    }
    let of_item = |own: Variables| if excerpt.has_classes { own.places } else { own.times };
    let choices = excerpt.items.iter().filter_map(|item| variables.remove(item)).flat_map(of_item).collect();
    let is_refuted = formulation.is_refuted;
    let programme = formulation.minimising(&objective, excerpt.items.len());
    Some(Statement { programme, constant: objective.constant, is_refuted, sources, choices })
}

impl Stating<'_> {
    fn goes_on(&self) -> Option<()> {
        (!self.formulation.is_too_large() && !self.watch.is_over()).then_some(())
    }

    fn counts(&self, source: Source, level: usize) -> bool {
        level < self.board.objective || (self.excerpt.counts)(source)
    }

    fn add_cost(&mut self, source: Source, level: usize, cost: &Sum, each: i64) {
        if self.counts(source, level) && !cost.is_constant(0) {
            self.costs[level].add(cost, each);
            self.sources.extend((level == self.board.objective).then_some(source));
        }
    }

    /// Whether nothing asks when an item is but its classes. A relaxation is then much smaller without those variables.
    fn needs_no_times(&self, own: &Item) -> bool {
        let is_loose =
            own.cliques.is_empty() && own.terms.is_empty() && own.pair_groups.is_empty() && own.tie.is_none();
        self.board.has_loads && self.excerpt.has_classes && self.formulation.is_for_relaxation && is_loose
    }

    fn add_item(&mut self, item: u32) {
        let (own, mut variables) = (self.board.item(item), Variables::default());
        // The items of a row or a block start together, so they share the variables of its first.
        let first = self.variables.get(&own.leader).map(|first| (first.times.clone(), first.is_absent.clone()));
        let moment = |spot: u32| self.board.spots.get(spot).sitting();
        let is_reserve = self.board.is_reserve(item);
        let needs_no_times = self.needs_no_times(own);
        let leeway = self.excerpt.leeways.get(item as usize).copied().unwrap_or(Leeway::Free);
        let offers = || own.domain.offers.iter().filter(|offer| leeway.allows_spot(offer.spot));
        for offer in offers().filter(|_| needs_no_times) {
            for &class in leeway.among(&self.board.sets[offer.set as usize]) {
                variables.places.push(Use {
                    item,
                    place: Place { spot: offer.spot, class },
                    variable: self.formulation.variable(1),
                });
            }
        }
        // Without classes, the first item stands for all the seats of its row.
        for offer in offers().filter(|_| !needs_no_times && (self.excerpt.has_classes || !is_reserve)) {
            let time = match &first {
                Some((times, _)) => match times.binary_search_by_key(&moment(offer.spot), |own| moment(own.place.spot))
                {
                    Ok(index) if is_reserve => {
                        let is_taken = self.formulation.variable(1);
                        self.formulation.at_most(Sum::of([is_taken]).plus(&Sum::of([times[index].variable]), -1), 0);
                        is_taken
                    }
                    Ok(index) => times[index].variable,
                    Err(_) => continue,
                },
                None => self.formulation.variable(1),
            };
            let classes = leeway.among(&self.board.sets[offer.set as usize]);
            let at = |class: u32, variable: u32| Use { item, place: Place { spot: offer.spot, class }, variable };
            // Nothing is gained by another class where one never runs short, unless some cost depends on that.
            let ample =
                classes.iter().find(|&&class| !own.minds_class && self.board.classes[class as usize].base.is_none());
            variables.times.push(at(offer.set, time));
            if !self.excerpt.has_classes {
                continue;
            } else if let Some(&class) = ample.or(classes.first().filter(|_| classes.len() == 1)) {
                variables.places.push(at(class, time));
            } else {
                let places: Vec<Use> = classes.iter().map(|&class| at(class, self.formulation.variable(1))).collect();
                self.formulation.exactly(Sum::of(places.iter().map(|own| own.variable)).plus(&Sum::of([time]), -1), 0);
                variables.places.extend(places);
            }
            if self.formulation.is_too_large() {
                return;
            }
        }

        let first = first.filter(|_| !is_reserve);
        let has_same_times = first.as_ref().is_some_and(|(times, _)| times.len() == variables.times.len());
        let may_be_absent = own.absence.iter().all(|price| price.level != HARD);
        let is_absent = first.map_or_else(|| self.formulation.number(may_be_absent.into()), |(_, is_absent)| is_absent);
        if !has_same_times {
            let choices = if needs_no_times { &variables.places } else { &variables.times };
            self.formulation.exactly(Sum::of(choices.iter().map(|own| own.variable)).plus(&is_absent, 1), 1);
        }
        for price in own.absence.iter().filter(|_| self.excerpt.has_classes || !is_reserve) {
            self.add_cost(Source::Item(item), price.level, &is_absent, price.each);
        }
        for unary_cost in
            own.unary_costs.iter().filter(|unary_cost| self.excerpt.has_classes || !unary_cost.minds_class)
        {
            let mut units = Sum::default();
            for own in if unary_cost.minds_class || needs_no_times { &variables.places } else { &variables.times } {
                if let cost @ 1.. = (unary_cost.units)(own.place) {
                    units.add(&Sum::of([own.variable]), cost);
                }
            }
            self.add_cost(Source::Item(item), unary_cost.price.level, &units, unary_cost.price.each);
        }
        self.variables.insert(item, Variables { is_absent, ..variables });
    }

    /// Those of the items that are in the excerpt; and whether all are.
    fn uses(&self, items: &[u32], classes: &[u32], minds_class: bool) -> (Vec<Use>, bool) {
        let (mut uses, mut is_whole) = (Vec::new(), true);
        for item in items {
            match self.variables.get(item) {
                Some(own) if !classes.is_empty() => {
                    uses.extend(own.places.iter().filter(|own| classes.binary_search(&own.place.class).is_ok()))
                }
                Some(own) => uses.extend(if minds_class { &own.places } else { &own.times }),
                None => is_whole = false,
            }
        }
        (uses, is_whole)
    }

    fn of_items<T: Ord, I: IntoIterator<Item = T>>(&self, of: impl Fn(u32) -> I) -> Vec<T> {
        distinct(self.excerpt.items.iter().flat_map(|&item| of(item)))
    }

    fn add_cliques_and_classes(&mut self) -> Option<()> {
        let board = self.board;
        for clique in self.of_items(|item| board.item(item).cliques.iter().copied()) {
            self.limit_cells(self.uses(&board.cliques[clique as usize].items, &[], false).0, |spot| spot.attended, 1);
            self.goes_on()?;
        }
        if board.has_loads && !self.excerpt.has_classes {
            let times: Vec<Use> =
                self.excerpt.items.iter().flat_map(|item| &self.variables[item].times).copied().collect();
            capacity::limit_pooled(board, &times, &mut self.formulation);
        }
        let mut of_class = vec![Vec::new(); board.classes.len()];
        for own in self.excerpt.items.iter().flat_map(|item| &self.variables[item].places) {
            of_class[own.place.class as usize].push(*own);
        }
        for classes in &board.overlaps {
            let uses: Vec<Use> = classes.iter().flat_map(|&class| &of_class[class as usize]).copied().collect();
            capacity::limit_overlap(board, &uses, &mut self.formulation);
            self.goes_on()?;
        }
        for (class, uses) in board.classes.iter().zip(of_class).filter(|(class, _)| class.base.is_some()) {
            if class.is_shared {
                capacity::limit_shared(board, class, &uses, &mut self.formulation);
            } else if class.overlapping.is_empty() {
                self.limit_cells(uses, |spot| spot.held, class.resources.len());
            }
            self.goes_on()?;
        }
        Some(())
    }

    /// No cell has more than `capacity` of the uses.
    fn limit_cells(&mut self, uses: Vec<Use>, cells_of: impl Fn(&Spot) -> Cells, capacity: usize) {
        if uses.chunk_by(|a, b| a.item == b.item).count() <= capacity {
            return;
        }
        for together in at_one_time(&uses, |own| cells_of(self.board.spots.get(own.place.spot))) {
            self.formulation.at_most(together, capacity as i64);
            if self.formulation.is_too_large() {
                return;
            }
        }
    }

    fn add_terms(&mut self) -> Option<()> {
        let board = self.board;
        let of_item = |item: u32| {
            board.item(item).terms.iter().copied().chain(board.item(item).class_terms.iter().map(|own| own.1))
        };
        for number in self.of_items(of_item) {
            let (term, source) = (&board.terms[number as usize], Source::Term(number));
            let is_implied =
                board.terms_of_rows.binary_search(&number).is_ok() && self.variables.contains_key(&term.items[0]);
            if !is_implied && self.counts(source, term.price.level) && (self.excerpt.has_classes || !term.minds_class())
            {
                let (uses, is_whole) = self.uses(&term.items, &term.classes.0, term.tally.minds_class());
                let units = term.state(uses, is_whole, &board.spots, &mut self.formulation);
                self.add_cost(source, term.price.level, &units, term.price.each);
                self.goes_on()?;
            }
        }
        Some(())
    }

    fn add_pair_groups(&mut self) -> Option<()> {
        let board = self.board;
        for number in self.of_items(|item| board.item(item).pair_groups.iter().copied()) {
            let (pair_group, source) = (&board.pair_groups[number as usize], Source::PairGroup(number));
            let pair_cost = &board.pair_costs[pair_group.pair_cost as usize];
            if self.counts(source, pair_cost.level) && (self.excerpt.has_classes || pair_group.class.is_none()) {
                let cost = pair_cost
                    .state(&self.uses(&pair_group.items, pair_group.class.as_slice(), false).0, &mut self.formulation);
                self.add_cost(source, pair_cost.level, &cost, pair_group.times);
                self.goes_on()?;
            }
        }
        Some(())
    }

    /// The first item of a divisible row has the lowest of its classes, and like reserves are taken in their order.
    fn order_reserves(&mut self) {
        for seating in &self.board.seatings {
            let places = |item: u32| self.variables.get(&item).map(|own| &own.places);
            let Some(items) = seating.items.clone().map(places).collect::<Option<Vec<_>>>() else { continue };
            let mut last: Option<(u32, Sum)> = None;
            for own in items[1..].iter().filter(|own| !own.is_empty()) {
                let class = own[0].place.class;
                let is_taken = Sum::of(own.iter().map(|own| own.variable));
                let allows_it = match last.take().filter(|(last_class, _)| *last_class == class) {
                    Some((_, is_last_taken)) => is_last_taken,
                    None => Sum::of(items[0].iter().filter(|own| own.place.class <= class).map(|own| own.variable)),
                };
                self.formulation.at_most(is_taken.clone().plus(&allows_it, -1), 0);
                last = Some((class, is_taken));
            }
        }
    }

    /// Of two twins, the first starts no later, and is not left out before the second.
    fn order_twins(&mut self) {
        let mut last_twin = FxHashMap::default();
        for &item in self.excerpt.items {
            let counts = self.counts(Source::Item(item), self.board.objective);
            let Some(earlier) = last_twin.insert((self.board.item(item).twin, counts), item) else { continue };
            let (first, second) = (&self.variables[&earlier].times, &self.variables[&item].times);
            let mut lead = Sum::default();
            for (index, (first, second)) in first.iter().zip(second).enumerate() {
                let (offers, step) = (
                    self.variables[&item].times.len(),
                    Sum::of([second.variable]).plus(&Sum::of([first.variable]), -1),
                );
                let is_start_by_start = offers <= MOST_OFFERS_FOR_ORDER;
                lead.add(&step, if is_start_by_start { 1 } else { (offers - index) as i64 });
                if is_start_by_start || index + 1 == offers {
                    self.formulation.at_most(lead.clone(), 0);
                }
            }
        }
    }
}
