//! A first plan for teams that all meet each other, by the circle method.
//!
//! Local search finds no such order by itself. With de Werra's choice of home and away, a leg has the fewest *breaks* (two
//! games running at home, or away) that are possible: two less than there are teams. Each further leg repeats the last
//! from its second round on, which costs four more and keeps return games far apart. Closed grounds decide which team gets
//! which place on the circle. What still does not fit is left to annealing.

use crate::problem::fit::Problem;
use crate::support::distinct;
use crate::support::limits::Watch;
use crate::timetable::board::layout::Board;
use crate::timetable::domains::spots::{Offer, Place};
use crate::timetable::moves::chains::{Aim, Mover};
use crate::timetable::moves::settle::GENTLY;
use crate::timetable::moves::state::State;
use crate::{Measure, Of, Rule, Time};
use slotwise_engine::DisjointSets;
use std::collections::BTreeMap;

/// The search alone does as well with fewer, and nobody plays a round robin with more.
const TEAMS: std::ops::RangeInclusive<usize> = 5..=64;
/// So many swaps of two places on the circle are tried for each pair of teams.
const SWAPS_PER_PAIR: usize = 30;
/// Teams that cannot meet in their round are as bad as this many that must meet the wrong way round.
const COST_OF_NO_OFFER: usize = 10;
/// Of the free starts in its round, a game takes the best of the first so many.
const OFFERS_COMPARED: usize = 12;

/// Teams that play each other, numbered from 0.
struct Division {
    teams: usize,
    /// For a pair of teams, the items of the games in which the first is at home.
    games: BTreeMap<[usize; 2], Vec<u32>>,
    legs: usize,
}

pub(super) struct RoundRobin<'b> {
    board: &'b Board,
    divisions: Vec<Division>,
    /// For each moment, the round that it lies in.
    rounds: Vec<usize>,
}

/// For each row, the people whom a rule on runs sees with one value and with the other; if that holds for all rows.
fn sides(problem: &Problem, rule: &Rule) -> Option<Vec<[usize; 2]>> {
    (matches!(rule.measure, Measure::InARow | Measure::Changes) && rule.of == Some(Of::Row)).then_some(())?;
    let mut seen = vec![Vec::new(); problem.jobs.len()];
    for (team, group) in rule.groups.iter().enumerate() {
        for (&row, value) in group.rows.iter().zip(group.values.iter()) {
            seen[row].extend(value.filter(|&value| value < 2).map(|value| (value, team)));
        }
    }
    let pair = |own: Vec<(usize, usize)>| match distinct(own)[..] {
        [(0, home), (1, away)] => Some([home, away]),
        _ => None,
    };
    seen.into_iter().map(pair).collect()
}

/// The places on the circle that meet in a round of the first leg, with the one at home first.
fn pairings(places: usize, round: usize) -> impl Iterator<Item = [usize; 2]> {
    let circle = places - 1;
    let with_centre = if round % 2 == 1 { [round, circle] } else { [circle, round] };
    let across = (1..places / 2).map(move |step| {
        let (ahead, behind) = ((round + step) % circle, (round + circle - step) % circle);
        if step % 2 == 1 { [ahead, behind] } else { [behind, ahead] }
    });
    [with_centre].into_iter().chain(across)
}

impl Division {
    /// With an odd number of teams, one place is a bye.
    fn places(&self) -> usize {
        self.teams.next_multiple_of(2)
    }

    fn rounds(&self) -> usize {
        self.legs * (self.places() - 1)
    }

    /// Each meeting of two places, as its round, its leg and the pair.
    fn fixtures(&self) -> Vec<(usize, usize, [usize; 2])> {
        let circle = self.places() - 1;
        let of_round = |round: usize| {
            let leg = round / circle;
            let pairs = pairings(self.places(), (round + leg) % circle);
            pairs.map(move |[home, away]| (round, leg, if leg.is_multiple_of(2) { [home, away] } else { [away, home] }))
        };
        (0..self.rounds()).flat_map(of_round).collect()
    }

    /// The game of two teams in a leg, and whether it is the wrong way round.
    fn game(&self, [home, away]: [usize; 2], leg: usize) -> Option<(u32, bool)> {
        let with = |pair: [usize; 2]| self.games.get(&pair).map_or(&[][..], Vec::as_slice);
        let (right, wrong) = (with([home, away]), with([away, home]));
        if right.len() == wrong.len() {
            return Some((*right.get(leg / 2)?, false));
        }
        let in_order = if home < away { right.iter().chain(wrong) } else { wrong.iter().chain(right) };
        in_order.copied().nth(leg).map(|game| (game, wrong.contains(&game)))
    }
}

impl<'b> RoundRobin<'b> {
    /// `None` unless a rule on runs shows the rows to be the games of one or several round robins.
    pub fn new(problem: &Problem, board: &'b Board) -> Option<Self> {
        let sides = problem.rulebook.rules.iter().find_map(|rule| sides(problem, rule))?;
        let mut linked = DisjointSets::new(sides.iter().flatten().max()? + 1);
        for &[home, away] in &sides {
            linked.join(home, away);
        }
        let mut rows_of = BTreeMap::<usize, Vec<usize>>::new();
        for (row, &[home, _]) in sides.iter().enumerate() {
            rows_of.entry(linked.root(home)).or_default().push(row);
        }
        let division = |rows: Vec<usize>| {
            let teams = distinct(rows.iter().flat_map(|&row| sides[row]));
            let mut games = BTreeMap::<[usize; 2], Vec<u32>>::new();
            for &row in &rows {
                let pair = sides[row].map(|team| teams.partition_point(|&other| other < team));
                games.entry(pair).or_default().extend(board.items_of(row).next());
            }
            let pairs = teams.len() * (teams.len() - 1) / 2;
            let legs = rows.len().div_ceil(pairs);
            // A few games may be missing.
            (TEAMS.contains(&teams.len()) && 10 * rows.len() >= 9 * legs * pairs).then_some(Division {
                teams: teams.len(),
                games,
                legs,
            })
        };
        let divisions: Vec<Division> = rows_of.into_values().filter_map(division).collect();
        let rounds = rounds(problem, &board.spots.moments, divisions.iter().map(Division::rounds).max()?)?;
        Some(Self { board, divisions, rounds })
    }

    fn offers(&self, game: u32, round: usize) -> &'b [Offer] {
        let offers = &self.board.item(game).domain.offers;
        let first_in = |round: usize| {
            offers.partition_point(|offer| self.rounds[self.board.spots.get(offer.spot).moment() as usize] < round)
        };
        &offers[first_in(round)..first_in(round + 1)]
    }

    /// The team at each place on the circle.
    fn draw(&self, division: &Division, random: &mut fastrand::Rng, watch: &Watch) -> Vec<usize> {
        let (places, fixtures) = (division.places(), division.fixtures());
        let of_place = |place: usize| fixtures.iter().filter(move |own| own.2.contains(&place)).copied().collect();
        let of_places: Vec<Vec<_>> = (0..places).map(of_place).collect();
        let cost = |teams: &[usize], swapped: [usize; 2]| {
            let of_fixture = |&(round, leg, pair): &(usize, usize, [usize; 2])| {
                let (game, is_wrong) = division.game(pair.map(|place| teams[place]), leg)?;
                let has_no_offer = |game: u32| self.offers(game, round).is_empty();
                // If the return game cannot stand in for it either, the whole round has to change.
                let is_stuck = || {
                    division.game([teams[pair[1]], teams[pair[0]]], leg).is_none_or(|(other, _)| has_no_offer(other))
                };
                Some(
                    usize::from(is_wrong)
                        + if has_no_offer(game) { if is_stuck() { COST_OF_NO_OFFER } else { 1 } } else { 0 },
                )
            };
            swapped.iter().flat_map(|&place| &of_places[place]).filter_map(of_fixture).sum::<usize>()
        };
        let mut teams: Vec<usize> = (0..places).collect();
        random.shuffle(&mut teams);
        for _ in (0..SWAPS_PER_PAIR * places * places / 2).take_while(|_| !watch.is_over()) {
            let swapped = [random.usize(..places), random.usize(..places)];
            let before = cost(&teams, swapped);
            teams.swap(swapped[0], swapped[1]);
            if cost(&teams, swapped) > before {
                teams.swap(swapped[0], swapped[1]);
            }
        }
        teams
    }

    /// Games that have no room in their round are nowhere.
    pub fn places(&self, mover: &mut Mover, watch: &Watch) -> Vec<Place> {
        let mut state = State::new(self.board);
        for division in &self.divisions {
            let teams = self.draw(division, &mut mover.random, watch);
            let mut meetings = BTreeMap::<[usize; 2], Vec<(u32, usize)>>::new();
            for (round, leg, [home, away]) in division.fixtures() {
                let game = division.game([teams[home], teams[away]], leg);
                meetings.entry([home.min(away), home.max(away)]).or_default().extend(game.map(|own| (own.0, round)));
            }
            for mut games in meetings.into_values().take_while(|_| !watch.is_over()) {
                if let [(first, early), (second, late), ..] = games[..]
                    && (self.offers(first, early).is_empty() || self.offers(second, late).is_empty())
                {
                    (games[0].0, games[1].0) = (second, first);
                }
                for (game, round) in games {
                    self.place(game, round, &mut state, mover);
                }
            }
        }
        state.places
    }

    fn place(&self, game: u32, round: usize, state: &mut State, mover: &mut Mover) {
        let aim = |&offer: &Offer| Aim { offer, class: None, retreat: self.board.spots.get(offer.spot).moment() };
        let with_costs = |aim: Aim| {
            let costs = mover.shift(state, game, aim, GENTLY).then(|| *state.costs());
            state.take_back();
            Some((costs?, aim))
        };
        let free = self.offers(game, round).iter().map(aim).filter_map(with_costs).take(OFFERS_COMPARED);
        if let Some((_, aim)) = free.min_by_key(|&(costs, _)| costs) {
            mover.shift(state, game, aim, GENTLY);
            state.keep();
        }
    }
}

/// For each moment its round: its week if there are enough of those, else its day, else itself.
fn rounds(problem: &Problem, moments: &[Time], needed: usize) -> Option<Vec<usize>> {
    let rulebook = &problem.rulebook;
    let week = |time: Time| rulebook.day_or_week(crate::Per::Week, rulebook.day_of(time));
    let periods: [&dyn Fn(Time) -> i64; 3] = [&week, &|time| rulebook.day_of(time), &|time| time];
    periods.into_iter().find_map(|period| {
        let known = distinct(moments.iter().map(|&time| period(time)));
        // Spare periods are shared out among the rounds.
        let round = |&time: &Time| known.partition_point(|&own| own < period(time)) * needed / known.len();
        (known.len() >= needed).then(|| moments.iter().map(round).collect())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn everyone_meets_everyone_in_turn_with_few_breaks() {
        for (teams, legs) in (6..=24).step_by(2).flat_map(|teams| [(teams, 1), (teams, 2)]) {
            let fixtures = Division { teams, games: BTreeMap::new(), legs }.fixtures();
            let games =
                distinct(fixtures.iter().map(|&(_, _, [a, b])| if legs == 1 { [a.min(b), a.max(b)] } else { [a, b] }));
            assert_eq!((games.len(), fixtures.len()), (legs * teams * (teams - 1) / 2, games.len()));
            let mut breaks = 0;
            for team in 0..teams {
                let own: Vec<_> = fixtures.iter().filter(|own| own.2.contains(&team)).collect();
                assert!(own.iter().map(|own| own.0).eq(0..legs * (teams - 1)));
                breaks += own.windows(2).filter(|pair| (pair[0].2[0] == team) == (pair[1].2[0] == team)).count();
            }
            assert_eq!(breaks, if legs == 1 { teams - 2 } else { 2 * teams });
        }
    }
}
