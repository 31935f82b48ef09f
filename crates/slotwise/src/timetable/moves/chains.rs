//! The main move of every search: an item goes somewhere, and those in its way give way.
//!
//! They go the opposite way by the same distance, and so may push others in turn. For items of one length that swaps
//! two times for all the items that they connect (a Kempe chain), which fits even where no class has a free period.

use super::crowding::{Entry, make_room};
use super::frequency::{Frequency, needs_exchanges};
use super::seats;
use super::state::State;
use crate::support::levels::HARD;
use crate::timetable::domains::extras::Role;
use crate::timetable::domains::spots::Offer;
use crate::timetable::domains::spots::{NONE, Place, Spot};

/// About how many nanoseconds it takes to plan an item's part in a move, and to look at one cell or class for it.
pub(super) const EFFORT_OF_A_SHIFT: u64 = 30;
pub(super) const EFFORT_OF_A_LOOK: u64 = 2;
/// So much chance is added to the weight of one who could make room, to break ties.
const CHANCE_IN_A_PRICE: f32 = 0.1;

/// An aim that names a class mostly names one that the item's kin has, if there is any.
const CHANCE_OF_JOINING_KIN: f32 = 0.8;

/// What becomes of those in the way.
#[derive(Clone, Copy)]
pub(crate) struct Manner {
    /// Up to this many items move.
    pub longest_chain: usize,
    /// Whether an item that cannot move is left out. If not, the move fails.
    pub may_drop: bool,
}

/// How often a random aim should name a class. Where no cost depends on it, that only serves to make room.
#[inline]
pub(crate) fn chance_of_class(minds_class: bool) -> f32 {
    if minds_class { 0.5 } else { 0.1 }
}

/// Where the first item of a move is to go.
#[derive(Clone, Copy)]
pub(crate) struct Aim {
    pub offer: Offer,
    /// With none it takes a free class, its own if it can.
    pub class: Option<u32>,
    /// The moment that those in the way are sent to. An item that is placed sends them to its own.
    pub retreat: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Shift {
    pub item: u32,
    pub from: Place,
    /// With none it is left out.
    pub offer: Option<Offer>,
    /// The moment that it leaves.
    retreat: u32,
    /// The class that it would like; and if that is taken, the one that it tries next.
    pub class: u32,
    pub second_class: u32,
    /// Whether it pushes others out of the class that it would like.
    insists: bool,
}

impl Shift {
    /// For a move that names all its items itself, so that none is pushed.
    pub fn to(state: &State, item: u32, offer: Offer, class: u32) -> Self {
        Self { offer: Some(offer), class, second_class: state.place(item).class, ..Self::away(state, item) }
    }

    fn away(state: &State, item: u32) -> Self {
        Self {
            item,
            from: state.place(item),
            offer: None,
            retreat: NONE,
            class: NONE,
            second_class: NONE,
            insists: false,
        }
    }
}

/// To move a reserve is to move its row, which then insists on that resource.
#[inline]
fn of_principal(state: &State, item: u32, aim: Aim) -> Option<(u32, Aim)> {
    let board = state.board;
    if !board.is_reserve(item) {
        return Some((item, aim));
    }
    let first = board.item(item).first;
    let offer = board.item(first).domain.beside(board.spots.get(aim.offer.spot), &board.spots)?;
    let class =
        Some(board.sets[aim.offer.set as usize][0]).filter(|class| board.sets[offer.set as usize].contains(class));
    let own_moment = state.place(first).is_somewhere().then(|| board.spots.get(state.place(first).spot).moment());
    Some((first, Aim { offer, class, retreat: own_moment.unwrap_or(aim.retreat) }))
}

pub(crate) struct Mover {
    pub random: fastrand::Rng,
    pub(super) shifts: Vec<Shift>,
    /// While a move is planned, those who insist on a class; and then all who have found a place.
    pub(super) arrivals: Vec<(u32, Place)>,
    leavers: Vec<u32>,
    /// For each item, the number of the last move that it had a part in.
    stamps: Vec<u64>,
    moves: u64,
    /// The tie that this move has last called, and to which moment. Each of thousands of units would call it again.
    last_call: Option<(u32, u32)>,
    /// Of the two kinds of exchange.
    pub(super) of_resources: Option<Frequency>,
    pub(super) of_people: Frequency,
}

impl Mover {
    pub fn new(state: &State, seed: u64) -> Self {
        let (random, stamps) = (fastrand::Rng::with_seed(seed), vec![0; state.places.len()]);
        Self {
            random,
            shifts: Vec::new(),
            arrivals: Vec::new(),
            leavers: Vec::new(),
            stamps,
            moves: 0,
            last_call: None,
            of_resources: needs_exchanges(state.board).then_some(Frequency::AT_FIRST),
            of_people: Frequency::AT_FIRST,
        }
    }

    #[inline]
    pub fn pick<T: Copy>(&mut self, among: &[T]) -> Option<T> {
        (!among.is_empty()).then(|| among[self.random.u32(..among.len() as u32) as usize])
    }

    /// A random aim for the item, which names a class with this chance, and then keeps its time as often as not.
    #[inline]
    pub fn random_aim(&mut self, state: &State, item: u32, chance_of_class: f32) -> Option<Aim> {
        let (board, place) = (state.board, state.place(item));
        let (domain, moment) = (&board.item(item).domain, |spot: u32| board.spots.get(spot).moment());
        let retreat = moment(if place.is_somewhere() { place.spot } else { self.pick(&domain.offers)?.spot });
        let mut offer = self.pick(&domain.offers)?;
        let classes = &board.sets[offer.set as usize];
        if classes.len() == 1 || (offer.spot != place.spot && self.random.f32() >= chance_of_class) {
            return (offer.spot != place.spot).then_some(Aim { offer, class: None, retreat });
        }
        if place.is_somewhere() && self.random.bool() {
            offer = domain.beside(board.spots.get(place.spot), &board.spots)?;
        }
        let classes = &board.sets[offer.set as usize];
        let class = self.class_of_kin(state, item).filter(|class| classes.contains(class));
        let class = class.or_else(|| self.pick(classes))?;
        (Place { spot: offer.spot, class } != place).then_some(Aim { offer, class: Some(class), retreat })
    }

    #[inline]
    fn class_of_kin(&mut self, state: &State, item: u32) -> Option<u32> {
        let kin = state.board.item(item).kin.as_ref().filter(|_| self.random.f32() < CHANCE_OF_JOINING_KIN)?;
        Some(state.place(self.pick(kin)?).class)
    }

    /// Makes the move, which the caller then keeps or takes back. If it fails, nothing has changed.
    #[inline]
    pub fn shift(&mut self, state: &mut State, item: u32, aim: Aim, manner: Manner) -> bool {
        self.begin(state);
        let Some((item, aim)) = of_principal(state, item, aim) else { return false };
        let (from, classes) = (state.place(item), &state.board.sets[aim.offer.set as usize]);
        let class = aim.class.unwrap_or(if classes.len() == 1 { classes[0] } else { from.class });
        let insists = aim.class.is_some() || classes.len() == 1;
        self.add(
            state,
            Shift { item, from, offer: Some(aim.offer), retreat: aim.retreat, class, second_class: NONE, insists },
        );
        self.plan(state, manner) && self.carry_out(state, manner)
    }

    /// Leaves the items out, with their bundles.
    pub fn drop_out(&mut self, state: &mut State, items: &[u32]) -> bool {
        self.begin(state);
        for &item in items {
            self.add_dropped(state, item);
        }
        self.carry_out(state, Manner { longest_chain: 0, may_drop: true })
    }

    /// The first items of the rows that the last move has left out.
    pub fn dropped(&self, state: &State) -> impl Iterator<Item = u32> {
        let items = self.shifts.iter().map(|shift| shift.item);
        items.filter(|&item| !state.place(item).is_somewhere() && state.board.item(item).first == item)
    }

    /// An earlier move may still wait to be kept, and this one must see where its people are.
    #[inline]
    pub(super) fn begin(&mut self, state: &mut State) {
        state.enter_deferred_people();
        self.moves += 1;
        self.last_call = None;
        self.shifts.clear();
        self.arrivals.clear();
    }

    #[inline]
    pub(super) fn has_part(&self, item: u32) -> bool {
        self.stamps[item as usize] == self.moves
    }

    #[inline]
    pub(super) fn add(&mut self, state: &State, shift: Shift) {
        self.stamps[shift.item as usize] = self.moves;
        self.shifts.push(shift);
        // A divisible row gives up all its resources, and chooses afresh.
        if let Some(seating) = state.board.item(shift.item).seating {
            for reserve in state.board.seatings[seating as usize].items.clone().skip(1) {
                self.stamps[reserve as usize] = self.moves;
                self.shifts.extend(state.place(reserve).is_somewhere().then(|| Shift::away(state, reserve)));
            }
        }
    }

    fn add_dropped(&mut self, state: &State, item: u32) {
        for &item in state.board.bundle_of(&state.board.principal(item)) {
            if !self.has_part(item) {
                self.add(state, Shift::away(state, item));
            }
        }
    }

    /// Lists all who have to move, and changes nothing.
    #[inline]
    fn plan(&mut self, state: &mut State, manner: Manner) -> bool {
        let (board, mut next) = (state.board, 0);
        while let Some(&shift) = self.shifts.get(next) {
            next += 1;
            let Some(offer) = shift.offer else { continue };
            let (own, spot) = (board.item(shift.item), board.spots.get(offer.spot));
            state.work +=
                EFFORT_OF_A_SHIFT + EFFORT_OF_A_LOOK * (own.cliques.len() * spot.attended.range().len()) as u64;
            if (own.tie.is_some() || own.bundle.is_some()) && !self.take_along(state, &shift, spot) {
                return false;
            }
            for &clique in &own.cliques {
                for cell in spot.attended.range() {
                    let holder = state.holder(board.clique_base(clique) + cell);
                    if holder.is_some_and(|other| {
                        !self.has_part(other) && !self.give_way(state, other, &shift, spot, manner)
                    }) {
                        return false;
                    }
                }
            }
            if manner.may_drop && manner.longest_chain == 0 {
                self.oust_partners(state, shift.item, offer);
            }
            if own.seating.is_some() && own.first == shift.item && !self.divide(state, next - 1, offer) {
                return false;
            }
            let has_room = if board.has_loads {
                self.clear_loads(state, next - 1, offer, manner)
            } else {
                !shift.insists || self.clear_class(state, &shift, spot, manner)
            };
            if !has_room {
                return false;
            }
        }
        true
    }

    /// Chooses the resources of a divisible row, and adds a shift for each reserve that it takes.
    fn divide(&mut self, state: &mut State, index: usize, offer: Offer) -> bool {
        let shift = self.shifts[index];
        let arrivals = self.arrivals.len();
        let chosen = seats::choose(
            state,
            shift.item,
            offer,
            shift.insists.then_some(shift.class),
            |state, item, class, comes| {
                let place = Place { spot: offer.spot, class };
                self.arrivals.extend(comes.then_some((item, place)));
                if comes { 0.0 } else { self.find_leavers(state, item, place) }
            },
        );
        self.arrivals.truncate(arrivals);
        let Some(chosen) = chosen else { return false };
        self.shifts[index] = Shift { class: chosen[0].1, insists: true, ..shift };
        for &(item, class) in &chosen[1..] {
            let offer = state.board.item(item).domain.beside(state.board.spots.get(offer.spot), &state.board.spots);
            self.shifts.push(Shift { item, from: Place::NOWHERE, offer, class, insists: true, ..shift });
        }
        true
    }

    /// Adds those that must start with the item; and of its bundle, those that are missing or share the class it
    /// leaves.
    fn take_along(&mut self, state: &State, shift: &Shift, spot: &Spot) -> bool {
        let (board, own) = (state.board, state.board.item(shift.item));
        let is_in_bundle = |other: u32| own.bundle.is_some() && board.item(other).bundle == own.bundle;
        let call = own.tie.map(|tie| (tie, spot.moment()));
        let is_new_call = std::mem::replace(&mut self.last_call, call) != call;
        for &item in own.tie.iter().filter(|_| is_new_call).flat_map(|&tie| &board.ties[tie as usize]) {
            let from = state.place(item);
            let is_elsewhere = match from.is_somewhere().then(|| board.spots.get(from.spot)) {
                Some(old) => old.start != spot.start || (old.venue != spot.venue && board.item(item).row == own.row),
                None => is_in_bundle(item),
            };
            if is_elsewhere && !self.has_part(item) {
                let Some(offer) = board.item(item).domain.beside(spot, &board.spots) else { return false };
                let classes = &board.sets[offer.set as usize];
                let class = if classes.len() == 1 { classes[0] } else { from.class };
                self.add(
                    state,
                    Shift {
                        item,
                        from,
                        offer: Some(offer),
                        class,
                        second_class: NONE,
                        insists: classes.len() == 1,
                        ..*shift
                    },
                );
            }
        }
        let bundle = board.bundle_of(&shift.item);
        let is_one_row = board.item(bundle[0]).row == board.item(bundle[bundle.len() - 1]).row;
        if is_one_row || shift.from.is_somewhere() && (!shift.insists || shift.class == shift.from.class) {
            return true;
        }
        for &item in bundle {
            let (from, domain) = (state.place(item), &board.item(item).domain);
            let is_first_unit = board.items_of(board.item(item).row).start == item;
            let is_in_series = own.series.is_some() && board.item(item).series == own.series;
            let follows =
                if from.is_somewhere() { is_in_series && from.class == shift.from.class } else { is_first_unit };
            if follows && !self.has_part(item) && board.item(item).row != own.row {
                let offer = if from.is_somewhere() {
                    domain.beside(board.spots.get(from.spot), &board.spots)
                } else {
                    self.pick(&domain.offers)
                };
                let Some(offer) = offer else { return false };
                let insists = is_in_series && shift.insists && board.sets[offer.set as usize].contains(&shift.class);
                self.add(
                    state,
                    Shift {
                        item,
                        from,
                        offer: Some(offer),
                        retreat: board.spots.get(offer.spot).moment(),
                        insists,
                        ..*shift
                    },
                );
            }
        }
        true
    }

    /// Leaves out those with whom the item would break a rule that must hold.
    fn oust_partners(&mut self, state: &State, item: u32, offer: Offer) {
        let board = state.board;
        for run in board.item(item).partners.iter().filter(|run| board.pair_costs[run.pair_cost as usize].level == HARD)
        {
            for partner in &run.others {
                let theirs = state.place(partner.item);
                if theirs.is_somewhere() && board.pair_costs[run.pair_cost as usize].cost(offer.spot, theirs.spot) > 0 {
                    self.add_dropped(state, partner.item);
                }
            }
        }
    }

    /// Makes room in the class that a shift insists on.
    #[inline]
    fn clear_class(&mut self, state: &mut State, shift: &Shift, spot: &Spot, manner: Manner) -> bool {
        let class = &state.board.classes[shift.class as usize];
        let Some(base) = class.base else { return true };
        for cell in spot.held.range() {
            let other = if class.resources.len() == 1 {
                state.holder(base + cell)
            } else if state.memory.get(base + cell) >= class.resources.len() as i64 {
                self.one_in_full_cell(state, shift.class, cell)
            } else {
                None
            };
            if other.is_some_and(|other| !self.has_part(other) && !self.give_way(state, other, shift, spot, manner)) {
                return false;
            }
        }
        true
    }

    /// Makes room for a shift on a board with loads. An extra that insists on no class is given one here, since its row
    /// cannot do without it.
    fn clear_loads(&mut self, state: &mut State, index: usize, offer: Offer, manner: Manner) -> bool {
        let (mut shift, classes) = (self.shifts[index], &state.board.sets[offer.set as usize]);
        if !shift.insists {
            if state.board.item(shift.item).role == Role::Unit {
                return true;
            }
            let mut lightest = (f32::INFINITY, None);
            for &class in classes.iter().filter(|&&class| class == shift.class).chain(classes) {
                let weight = self.find_leavers(state, shift.item, Place { spot: offer.spot, class });
                lightest = if weight < lightest.0 { (weight, Some(class)) } else { lightest };
                if weight == 0.0 {
                    break;
                }
            }
            let Some(class) = lightest.1 else { return false };
            shift.class = class;
            self.shifts[index] = shift;
        }
        let (place, spot) = (Place { spot: offer.spot, class: shift.class }, state.board.spots.get(offer.spot));
        if self.find_leavers(state, shift.item, place).is_infinite() {
            return false;
        }
        self.arrivals.push((shift.item, place));
        (0..self.leavers.len()).all(|index| {
            self.has_part(self.leavers[index]) || self.give_way(state, self.leavers[index], &shift, spot, manner)
        })
    }

    /// Returns what they weigh, which is endless if there would be no room even so. Without weights, chance decides.
    fn find_leavers(&mut self, state: &mut State, item: u32, place: Place) -> f32 {
        let Self { random, arrivals, leavers, stamps, moves, .. } = self;
        let mut price = |other: u32| {
            let weight =
                if state.ledger.weights.is_empty() { 0.0 } else { state.weight_of(state.board.item(other).first) };
            weight + CHANCE_IN_A_PRICE * (f32::EPSILON + random.f32())
        };
        leavers.clear();
        let entry = Entry { item, place, arriving: arrivals };
        let (work, has_room) = make_room(state, &entry, |other| stamps[other as usize] == *moves, &mut price, leavers);
        let weight = if has_room { leavers.iter().copied().map(price).sum() } else { f32::INFINITY };
        state.work += work;
        weight
    }

    /// One that is moving anyway, or else any.
    fn one_in_full_cell(&mut self, state: &mut State, class: u32, cell: usize) -> Option<u32> {
        let is_there =
            |place: Place| place.class == class && state.board.spots.get(place.spot).held.range().contains(&cell);
        let items = &state.board.classes[class as usize].items;
        state.work += EFFORT_OF_A_LOOK * (items.len() / state.board.classes[class as usize].resources.len()) as u64;
        let (early, late) = items.split_at(self.random.usize(..items.len()));
        let moving = self.shifts.iter().find(|shift| is_there(shift.from)).map(|shift| shift.item);
        moving.or_else(|| late.iter().chain(early).copied().find(|&item| is_there(state.place(item))))
    }

    /// Plans for an item that is in the way of `pusher` at `taken`.
    #[inline]
    fn give_way(&mut self, state: &State, item: u32, pusher: &Shift, taken: &Spot, manner: Manner) -> bool {
        let (board, item) = (state.board, state.board.principal(item));
        let from = state.place(item);
        if !from.is_somewhere() {
            // A reserve has been left behind by its row.
            self.add_dropped(state, item);
            return true;
        }
        let (own, moment) = (board.item(item), board.spots.get(from.spot).moment());
        // With no way to go in time, it can only change its class.
        let is_same_time = pusher.retreat == taken.moment();
        let is_clear = |offer: &Offer| is_same_time || !board.spots.get(offer.spot).attended.meets(taken.attended);
        let opposite = moment.wrapping_add(pusher.retreat).wrapping_sub(taken.moment());
        let offer = own.domain.at(opposite).filter(is_clear).or_else(|| own.domain.at(pusher.retreat).filter(is_clear));
        let offer = offer.or_else(|| {
            own.domain.at(taken.attended.to).filter(|_| {
                taken.attended.meets(board.spots.get(from.spot).attended)
                    && pusher.retreat < taken.attended.to
                    && pusher.retreat > taken.moment()
            })
        });

        match offer.filter(|_| self.shifts.len() < manner.longest_chain) {
            Some(offer) => {
                let classes = &board.sets[offer.set as usize];
                let is_ousted = is_same_time && pusher.from.is_somewhere() && classes.contains(&pusher.from.class);
                let class = if classes.len() == 1 {
                    classes[0]
                } else if is_ousted {
                    pusher.from.class
                } else {
                    from.class
                };
                let insists = !(is_same_time && class == from.class)
                    && own.seating.is_none()
                    && (classes.len() == 1 || is_ousted && own.domain.offers.len() == 1);
                self.add(
                    state,
                    Shift {
                        item,
                        from,
                        offer: Some(offer),
                        retreat: moment,
                        class,
                        second_class: pusher.from.class,
                        insists,
                    },
                );
            }
            None if manner.may_drop => self.add_dropped(state, item),
            None => return false,
        }
        true
    }
}
