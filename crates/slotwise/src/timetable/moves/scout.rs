//! Rates every offer of an item by the weight of those who would have to leave, without moving anything.

use super::chains::Aim;
use super::crowding::{Entry, make_room};
use super::grudges::Grudges;
use super::obstacles;
use super::state::State;
use crate::support::levels::HARD;
use crate::timetable::board::layout::Item;
use crate::timetable::domains::spots::{Offer, Place};

/// About how many nanoseconds it takes to rate an offer, and to look at one cell or partner for it.
const EFFORT_OF_AN_OFFER: u64 = 12;
const EFFORT_OF_A_LOOK: u64 = 3;
/// Of a longer domain, a random part is rated.
const MOST_OFFERS: usize = 128;

pub(crate) struct Rating {
    pub aim: Aim,
    /// Of those who would leave, with the grudge; and of that alone.
    pub weight: f32,
    pub grudge: f32,
}

pub(crate) struct Scout {
    /// For each item, the number of the last offer that it was in the way of.
    stamps: Vec<u64>,
    offers: u64,
    /// The places of the row's items that are rated so far, and those who would leave for the one at hand.
    arriving: Vec<(u32, Place)>,
    leavers: Vec<u32>,
    pub grudges: Grudges,
    /// The item that is rated, and its grudge against those in the way of the offer at hand.
    newcomer: u32,
    grudge: f32,
    /// The aims that were rated last.
    pub rated: Vec<Rating>,
    /// The offers that were found last at which one of the item's people is free.
    pub openings: Vec<Offer>,
}

fn some_offers<'b>(item: &'b Item, random: &mut fastrand::Rng) -> impl Iterator<Item = Offer> + use<'b> {
    let stride = item.domain.offers.len().div_ceil(MOST_OFFERS).max(1);
    item.domain.offers.iter().skip(random.usize(..stride)).step_by(stride).copied()
}

impl Scout {
    pub fn new(state: &State) -> Self {
        Self {
            stamps: vec![0; state.places.len()],
            offers: 0,
            arriving: Vec::new(),
            leavers: Vec::new(),
            grudges: Grudges::new(state.places.len()),
            newcomer: 0,
            grudge: 0.0,
            rated: Vec::new(),
            openings: Vec::new(),
        }
    }

    pub fn find_openings(&mut self, state: &mut State, item: u32, random: &mut fastrand::Rng) {
        let (board, own) = (state.board, state.board.item(item));
        self.openings.clear();
        for offer in some_offers(own, random) {
            let cells = board.spots.get(offer.spot).attended.range();
            let is_free =
                |&clique: &u32| cells.clone().all(|cell| state.holder(board.clique_base(clique) + cell).is_none());
            self.openings.extend(own.cliques.iter().any(is_free).then_some(offer));
            state.work += EFFORT_OF_A_LOOK * (1 + own.cliques.len()) as u64;
        }
    }

    /// The item must be missing, and the state have weights.
    pub fn rate(&mut self, state: &mut State, item: u32, random: &mut fastrand::Rng) {
        let (board, own) = (state.board, state.board.item(item));
        let mates = own.tie.map_or(std::slice::from_ref(&item), |tie| &board.ties[tie as usize]);
        self.rated.clear();
        'offers: for offer in some_offers(own, random) {
            self.offers += 1;
            (self.newcomer, self.grudge) = (item, 0.0);
            self.arriving.clear();
            for &mate in mates {
                self.stamps[mate as usize] = self.offers;
            }
            let moment = board.spots.get(offer.spot).moment();
            let (mut weight, class) = self.in_the_way(state, item, offer);
            for &mate in mates.iter().filter(|&&mate| mate != item) {
                let place = state.place(mate);
                let is_of_block = board.item(mate).first != own.first
                    && own.bundle.is_some()
                    && board.item(mate).bundle == own.bundle;
                let comes_too = is_of_block || (board.has_loads && board.item(mate).first == own.first);
                if if place.is_somewhere() { board.spots.get(place.spot).moment() != moment } else { comes_too } {
                    let spot = board.spots.get(offer.spot);
                    let Some(offer) = board.item(mate).domain.beside(spot, &board.spots) else { continue 'offers };
                    weight += self.in_the_way(state, mate, offer).0;
                }
            }
            let aim = Aim { offer, class, retreat: moment };
            self.rated.push(Rating { aim, weight: weight + self.grudge, grudge: self.grudge });
        }
    }

    #[inline]
    fn once(&mut self, state: &State, item: u32) -> f32 {
        if std::mem::replace(&mut self.stamps[item as usize], self.offers) == self.offers {
            return 0.0;
        }
        let weight = state.weight_of(item);
        self.grudge += weight * self.grudges.between(self.newcomer, item);
        weight
    }

    /// On a board with loads: the weight of the rows that would leave, and the class.
    fn lightest_class(&mut self, state: &mut State, item: u32, offer: Offer) -> (f32, Option<u32>) {
        let (board, mut lightest) = (state.board, (f32::INFINITY, None));
        for &class in &board.sets[offer.set as usize] {
            let entry = Entry { item, place: Place { spot: offer.spot, class }, arriving: &self.arriving };
            let is_gone = |other: u32| self.stamps[board.item(other).first as usize] == self.offers;
            let weight_of = |other: u32| state.weight_of(board.item(other).first);
            self.leavers.clear();
            let (work, has_room) = make_room(state, &entry, is_gone, weight_of, &mut self.leavers);
            let weight = self.leavers.iter().copied().map(weight_of).sum();
            state.work += work;
            if has_room && weight < lightest.0 {
                lightest = (weight, Some(class));
            }
            if has_room && self.leavers.is_empty() {
                break;
            }
        }
        self.arriving.extend(lightest.1.map(|class| (item, Place { spot: offer.spot, class })));
        lightest
    }

    /// A guess for a divisible row: as much as it weighs itself if seats are short, and more the more are.
    fn for_missing_seats(state: &mut State, item: u32, offer: Offer, seating: u32) -> f32 {
        let board = state.board;
        let (seating, classes) = (&board.seatings[seating as usize], &board.sets[offer.set as usize]);
        state.work += EFFORT_OF_AN_OFFER * classes.len() as u64;
        let missing = seating.needed - obstacles::free_seats(state, item, offer, seating);
        let part = if missing > 0 { 1.0 + missing as f32 / seating.needed as f32 } else { 0.0 };
        part * state.usual_absences[item as usize]
    }

    /// With the class to clear, if none is free.
    #[inline]
    fn in_the_way(&mut self, state: &mut State, item: u32, offer: Offer) -> (f32, Option<u32>) {
        let (board, own, spot) = (state.board, state.board.item(item), state.board.spots.get(offer.spot));
        state.work += EFFORT_OF_AN_OFFER
            + EFFORT_OF_A_LOOK
                * (own.cliques.len() * spot.attended.range().len()
                    + own.partners.iter().map(|run| run.others.len()).sum::<usize>()) as u64;
        let mut weight = 0.0;
        for &clique in &own.cliques {
            for cell in spot.attended.range() {
                weight += state.holder(board.clique_base(clique) + cell).map_or(0.0, |other| self.once(state, other));
            }
        }
        for run in own.partners.iter().filter(|run| board.pair_costs[run.pair_cost as usize].level == HARD) {
            for partner in &run.others {
                let theirs = state.place(partner.item);
                if theirs.is_somewhere() && board.pair_costs[run.pair_cost as usize].cost(offer.spot, theirs.spot) > 0 {
                    weight += self.once(state, partner.item);
                }
            }
        }

        if let Some(seating) = own.seating {
            return (weight + Self::for_missing_seats(state, item, offer, seating), None);
        } else if board.has_loads {
            let (of_class, class) = self.lightest_class(state, item, offer);
            return (weight + of_class, class);
        }
        let mut lightest = (f32::INFINITY, None);
        for &number in &board.sets[offer.set as usize] {
            let Some(cell) = state.full_cell(item, number, spot) else { return (weight, None) };
            let class = &board.classes[number as usize];
            let holders = class
                .base
                .filter(|_| class.resources.len() == 1)
                .map(|base| (base + cell..base + spot.held.to as usize).filter_map(|at| state.holder(at)));
            let weight_if_new =
                |other: u32| if self.stamps[other as usize] == self.offers { 0.0 } else { state.weight_of(other) };
            let own = holders.map_or(state.usual_absences[item as usize], |holders| {
                let mut last = None;
                holders.filter(|&other| last.replace(other) != Some(other)).map(weight_if_new).sum()
            });
            state.work += EFFORT_OF_A_LOOK;
            if own < lightest.0 {
                lightest = (own, Some(number));
            }
        }
        (weight + lightest.0, lightest.1)
    }
}
