//! Moves that swap many items at once, where no single one could go without breaking a rule.

use super::chains::{EFFORT_OF_A_LOOK, EFFORT_OF_A_SHIFT, Manner, Mover, Shift};
use super::state::State;
use crate::timetable::board::layout::{Board, Item};

/// A longer stretch of a rota seldom suits the other's leave.
const MOST_ITEMS_OF_TWO_RESOURCES: usize = 10;
/// Enough to reach across some nights and free days.
const MOST_CELLS_SEARCHED: usize = 64;
/// Rows of more people hardly ever differ in just one.
const MOST_CLIQUES_OF_A_GAME: usize = 3;
/// Some courses with all their lectures. A longer chain hardly ever leaves all in rooms that suit them.
const MOST_ITEMS_REHOUSED: usize = 20;
const WHOLE: Manner = Manner { longest_chain: 0, may_drop: false };

/// The clique that `other` has in the place of `own`'s clique `left`, if that is all in which their cliques differ.
fn stand_in(own: &Item, other: &Item, left: u32) -> Option<u32> {
    let mut new = other.cliques.iter().filter(|clique| !own.cliques.contains(clique));
    let is_alike = own.cliques.len() == other.cliques.len() && !other.cliques.contains(&left);
    new.next().copied().filter(|_| is_alike && new.next().is_none())
}

/// How many of the terms that count both items tell them apart.
fn unlikeness(board: &Board, item: u32, other: u32) -> usize {
    let common = board.item(item).terms.iter().filter(|term| board.item(other).terms.contains(term));
    common.map(|&term| &board.terms[term as usize].tally).filter(|own| own.kind_of(item) != own.kind_of(other)).count()
}

impl Mover {
    /// Now and then tries an exchange that begins with the item, and then says whether it was made.
    #[inline]
    pub fn perhaps_exchange(&mut self, state: &mut State, item: u32) -> Option<bool> {
        let draw = self.random.f32();
        if self.of_resources.as_ref().is_some_and(|own| draw < own.chance()) && state.board.item(item).minds_class {
            let is_made = self.exchange_resources(state, item).is_some();
            self.of_resources.as_mut().map(|own| own.note(is_made))
        } else if 1.0 - draw < self.of_people.chance() {
            let is_made = self.exchange_people(state, item).is_some();
            Some(self.of_people.note(is_made))
        } else {
            None
        }
    }

    /// Two resources swap all that they have for a while, from this item on or up to it. What lies within that time
    /// keeps its rest and its order. The move is kept or taken back like a [shift](Self::shift).
    pub fn exchange_resources(&mut self, state: &mut State, item: u32) -> Option<()> {
        self.begin(state);
        let (board, place) = (state.board, Some(state.place(item)).filter(|place| place.is_somewhere())?);
        let offer_of = |item: u32, spot: u32| board.item(item).domain.beside(board.spots.get(spot), &board.spots);
        let other_class = self.pick(&board.sets[offer_of(item, place.spot)?.set as usize])?;
        let classes = [place.class, other_class];
        let base = |class: u32| Some(&board.classes[class as usize]).filter(|own| own.holds_one())?.base;
        let bases = [base(place.class)?, base(other_class).filter(|_| other_class != place.class)?];

        let (wanted, goes_on) = (self.random.usize(2..=MOST_ITEMS_OF_TWO_RESOURCES), self.random.bool());
        let own_cell = board.spots.get(place.spot).held.range().start;
        for distance in 0..MOST_CELLS_SEARCHED {
            let cell = if goes_on { own_cell.checked_add(distance) } else { own_cell.checked_sub(distance) };
            let Some(cell) = cell.filter(|&cell| cell < board.spots.resource_cells && self.shifts.len() < wanted)
            else {
                break;
            };
            state.work += 2 * EFFORT_OF_A_LOOK;
            for side in [0, 1] {
                let Some(holder) = state.holder(bases[side] + cell).filter(|&own| !self.has_part(own)) else {
                    continue;
                };
                board.item(holder).seating.is_none().then_some(())?;
                let offer = offer_of(holder, state.place(holder).spot)?;
                self.add(state, Shift::to(state, holder, offer, classes[1 - side]));
                state.work += EFFORT_OF_A_SHIFT;
            }
        }
        self.carry_out(state, WHOLE).then_some(())
    }

    /// The item goes to another resource with those of its kin who share its own. Whoever is there at one of their times
    /// comes the other way, again with its kin. So kin that was together stays so, if both resources suit all.
    pub fn rehouse(&mut self, state: &mut State, item: u32) -> Option<()> {
        self.begin(state);
        let (board, place) = (state.board, Some(state.place(item)).filter(|place| place.is_somewhere())?);
        let offer_of = |item: u32, spot: u32| board.item(item).domain.beside(board.spots.get(spot), &board.spots);
        let offer = offer_of(item, place.spot).filter(|_| !board.has_loads)?;
        let other_class = self.pick(&board.sets[offer.set as usize]).filter(|&class| class != place.class)?;
        self.add(state, Shift::to(state, item, offer, other_class));

        let mut next = 0;
        while let Some(&Shift { item, from, class, .. }) = self.shifts.get(next) {
            next += 1;
            let kin = board.item(item).kin.as_deref().unwrap_or_default();
            state.work += EFFORT_OF_A_SHIFT + EFFORT_OF_A_LOOK * kin.len() as u64;
            let housemates = kin.iter().copied().filter(|&other| state.place(other).class == from.class);
            let in_the_way = board.spots.get(from.spot).held.range().flat_map(|cell| state.holders(class, cell));
            for other in housemates.chain(in_the_way) {
                if !self.has_part(other) {
                    let theirs = state.place(other);
                    let to = if theirs.class == class { from.class } else { class };
                    (self.shifts.len() < MOST_ITEMS_REHOUSED).then_some(())?;
                    self.add(state, Shift::to(state, other, offer_of(other, theirs.spot)?, to));
                }
            }
        }
        self.carry_out(state, WHOLE).then_some(())
    }

    /// Two teams swap the times at which they meet some opponents, beginning with this game, until neither plays twice
    /// at once. No opponent's free times change. (In the literature of leagues, this is the partial swap of teams.)
    pub fn exchange_people(&mut self, state: &mut State, item: u32) -> Option<()> {
        self.begin(state);
        let (board, cliques) = (state.board, &state.board.item(item).cliques);
        (2..=MOST_CLIQUES_OF_A_GAME).contains(&cliques.len()).then_some(())?;
        let team = self.pick(cliques)?;
        let opponent_in = |game: u32| board.item(game).cliques.iter().copied().find(|&clique| clique != team);
        let other_game = self.pick(&board.cliques[opponent_in(item)? as usize].items)?;
        let other_team = stand_in(board.item(item), board.item(other_game), team)?;

        let mut game = item;
        while !self.has_part(game) {
            let games = &board.cliques[opponent_in(game)? as usize].items;
            state.work += EFFORT_OF_A_SHIFT + 3 * EFFORT_OF_A_LOOK * games.len() as u64;
            let is_twin = |&other: &u32| {
                !self.has_part(other) && stand_in(board.item(game), board.item(other), team) == Some(other_team)
            };
            let twin = games.iter().copied().filter(is_twin).min_by_key(|&other| unlikeness(board, game, other))?;
            for [own, other] in [[game, twin], [twin, game]] {
                let (to, moved) = (Some(state.place(other)).filter(|to| to.is_somewhere())?, board.item(own));
                (moved.tie.is_none() && moved.seating.is_none()).then_some(())?;
                let offer = moved.domain.beside(board.spots.get(to.spot), &board.spots)?;
                self.add(state, Shift::to(state, own, offer, to.class));
            }
            let cell = board.spots.get(state.place(twin).spot).attended.range().start;
            let Some(next) = state.holder(board.clique_base(team) + cell) else { break };
            game = next;
        }
        self.carry_out_checked(state, WHOLE).then_some(())
    }
}
