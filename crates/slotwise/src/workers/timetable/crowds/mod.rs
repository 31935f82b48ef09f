//! A bound for wishes that keep pairs apart, as in an exam session.
//!
//! In a *crowd*, every two exams have a student in common. So they need different sittings, and if they are many, some
//! come close (`spacing`). Each pair has as many students as it has, and lends them to the crowds that it is in; what the
//! crowds then cost adds up. Good crowds are found by giving each pair a price that rises as it is used, after Garg and
//! Könemann. Prices only guide: the shares are worked out in whole numbers.

mod spacing;

use super::floors;
use crate::solve::task::{Task, TaskStanding};
use crate::solve::worker::{Outlook, Round, Worker};
use crate::support::distinct;
use crate::support::levels::Costs;
use crate::support::limits::Watch;
use crate::timetable::board::layout::{Board, Item, Partner};

/// The table of pairs then takes 36 MB.
const MOST_ITEMS: usize = 3000;
const MOST_SPOTS: usize = 500;
const NO_PAIR: u32 = u32::MAX;
/// Of so many crowds that grow from random pairs, the best is kept. The price of a pair rises by this part when all its
/// students are lent once more. Both were set on four universities, where half or twice as much gives about the same.
const CROWDS_COMPARED: usize = 8;
const RISE: f64 = 0.3;
/// The bound is worked out at this many crowds, and then at each doubling until that brings less than one part in so many.
const FIRST_CROWDS: usize = 256;
const MOST_CROWDS: usize = 1 << 17;
const LEAST_GAIN: i64 = 50;
/// Each pass hands what some pairs have left to the crowds that can use it.
const PASSES_OF_SHARING: usize = 4;
/// Shares are counted in this part of a student.
const PARTS: i128 = 1 << 16;
/// About how many nanoseconds it takes to look at a pair.
const EFFORT_OF_A_LOOK: u64 = 3;
/// It is soon done.
const SHARE: f64 = 0.3;

struct Pair {
    items: [u32; 2],
    /// How often its cost counts.
    times: u32,
    price: f64,
}

struct Crowd {
    items: Vec<u32>,
    /// How many students each of its pairs is asked to lend it.
    times: u32,
}

struct Packing {
    pairs: Vec<Pair>,
    /// For each two items, the number of their pair.
    numbers: Vec<u32>,
    neighbours: Vec<Vec<u32>>,
    /// For each size of a crowd.
    least_costs: Vec<i64>,
    crowds: Vec<Crowd>,
    work: u64,
}

/// The pair cost of the last level under which the items have most partners, with their number.
pub(super) fn commonest_wish(board: &Board) -> Option<(u32, usize)> {
    let mut partners = vec![0; board.pair_costs.len()];
    for run in board.items.iter().flat_map(|item| &item.partners) {
        partners[run.pair_cost as usize] += run.others.len();
    }
    let wishes = (0..).zip(partners).filter(|&(number, _)| board.pair_costs[number as usize].level == board.objective);
    wishes.max_by_key(|&(_, partners)| partners).filter(|&(_, partners)| partners > 0)
}

fn partners(item: &Item, pair_cost: u32) -> impl Iterator<Item = &Partner> {
    item.partners.iter().filter(move |run| run.pair_cost == pair_cost).flat_map(|run| &run.others)
}

impl Packing {
    fn new(board: &Board, pair_cost: u32, best: Option<Costs>, watch: &Watch) -> Option<Self> {
        let count = board.items.len();
        let (mut pairs, mut numbers, mut neighbours) =
            (Vec::new(), vec![NO_PAIR; count * count], vec![Vec::new(); count]);
        let is_placed = |item: u32| floors::is_surely_placed(board, best, item);
        for (first, own) in (0..).zip(&board.items).filter(|&(item, _)| is_placed(item)) {
            (!watch.is_over()).then_some(())?;
            let has_person_of =
                |other: u32| board.item(other).cliques.iter().any(|clique| own.cliques.binary_search(clique).is_ok());
            let counts = |other: &&Partner| other.item < first && is_placed(other.item) && has_person_of(other.item);
            for &Partner { item: second, times } in partners(own, pair_cost).filter(counts) {
                for [from, to] in [[first, second], [second, first]] {
                    numbers[from as usize * count + to as usize] = pairs.len() as u32;
                    neighbours[from as usize].push(to);
                }
                pairs.push(Pair { items: [first, second], times, price: 1.0 / f64::from(times) });
            }
        }

        let paired = board.items.iter().zip(&neighbours).filter(|(_, others)| !others.is_empty());
        let offered = distinct(paired.flat_map(|(item, _)| &item.domain.offers).map(|offer| offer.spot));
        let least_costs = spacing::least_costs(&offered, &board.spots, &board.pair_costs[pair_cost as usize], watch)?;
        let can_cost = least_costs.iter().any(|&cost| cost > 0);
        can_cost.then_some(Self { pairs, numbers, neighbours, least_costs, crowds: Vec::new(), work: 0 })
    }

    #[inline]
    fn number(&self, first: u32, second: u32) -> usize {
        self.numbers[first as usize * self.neighbours.len() + second as usize] as usize
    }

    #[inline]
    fn price(&self, first: u32, second: u32) -> Option<f64> {
        self.pairs.get(self.number(first, second)).map(|pair| pair.price)
    }

    fn pairs_of(&self, items: &[u32]) -> impl Iterator<Item = usize> {
        (0..items.len()).flat_map(move |last| items[..last].iter().map(move |&other| self.number(items[last], other)))
    }

    /// Adds the cheapest item to a pair, again and again. Returns the crowd that had the most cost for its price.
    fn grow(&mut self, [first, second]: [u32; 2]) -> (f64, Vec<u32>) {
        let with_price = |&other: &u32| Some((other, self.price(first, other)?));
        let mut candidates: Vec<(u32, f64)> = self.neighbours[first as usize].iter().filter_map(with_price).collect();
        let mut next = candidates.iter().copied().find(|&(other, _)| other == second);
        let (mut items, mut price, mut best) = (vec![first], 0.0, (0.0, 0));
        while let Some(((item, rise), &cost)) = next.zip(self.least_costs.get(items.len() + 1)) {
            items.push(item);
            price += rise;
            best = if cost as f64 / price > best.0 { (cost as f64 / price, items.len()) } else { best };
            self.work += EFFORT_OF_A_LOOK * candidates.len() as u64;
            candidates.retain_mut(|(other, sum)| self.price(item, *other).inspect(|price| *sum += price).is_some());
            next = candidates.iter().copied().min_by(|a, b| a.1.total_cmp(&b.1));
        }
        items.truncate(best.1);
        (best.0, items)
    }

    /// The crowd is empty if none was found that costs anything.
    fn add_crowd(&mut self, random: &mut fastrand::Rng) {
        let grown =
            (0..CROWDS_COMPARED).map(|_| self.grow(self.pairs[random.u32(..self.pairs.len() as u32) as usize].items));
        let items = grown.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default().1;
        let numbers: Vec<usize> = self.pairs_of(&items).collect();
        let times = numbers.iter().map(|&number| self.pairs[number].times).min().unwrap_or(0);
        for number in numbers {
            let pair = &mut self.pairs[number];
            pair.price *= 1.0 + RISE * f64::from(times) / f64::from(pair.times);
        }
        self.crowds.push(Crowd { items, times });
    }

    /// Each crowd gets the part of what it asks for that its most sought pair can give to all. So none lends too much.
    /// `None` if the time is up.
    fn bound(&mut self, watch: &Watch) -> Option<i64> {
        let mut shares: Vec<i128> = self.crowds.iter().map(|crowd| PARTS * i128::from(crowd.times)).collect();
        for _ in 0..PASSES_OF_SHARING {
            let mut asked = vec![0; self.pairs.len()];
            for (crowd, share) in self.crowds.iter().zip(&shares) {
                self.pairs_of(&crowd.items).for_each(|number| asked[number] += share);
            }
            for (crowd, share) in self.crowds.iter().zip(&mut shares).filter(|(_, share)| **share > 0) {
                (!watch.is_over()).then_some(())?;
                let given = |number: usize| *share * PARTS * i128::from(self.pairs[number].times) / asked[number];
                *share = self.pairs_of(&crowd.items).map(given).min().unwrap_or(0);
            }
        }
        let looks: usize = self.crowds.iter().map(|crowd| crowd.items.len().pow(2)).sum();
        self.work += EFFORT_OF_A_LOOK * (PASSES_OF_SHARING * looks) as u64;
        let costs = self.crowds.iter().map(|crowd| i128::from(self.least_costs[crowd.items.len()]));
        let parts: i128 = costs.zip(shares).map(|(cost, share)| cost * share).sum();
        // It is no more than some plan costs, so it fits.
        Some(((parts + PARTS - 1) / PARTS) as i64)
    }
}

pub(super) struct Crowds<'b> {
    board: &'b Board,
    pair_cost: u32,
    packing: Option<Packing>,
    /// The work that it has been given, and the last bound of its packing.
    allowed: u64,
    least: i64,
}

impl<'b> Crowds<'b> {
    pub fn new(board: &'b Board) -> Option<Self> {
        let is_small = board.items.len() <= MOST_ITEMS && board.spots.list.len() <= MOST_SPOTS;
        let (pair_cost, _) = commonest_wish(board).filter(|_| is_small)?;
        Some(Self { board, pair_cost, packing: None, allowed: 0, least: 0 })
    }
}

impl Worker<Task<'_>> for Crowds<'_> {
    fn name(&self) -> &'static str {
        "crowds"
    }

    fn share(&self, standing: &TaskStanding) -> f64 {
        if standing.has_plan() { SHARE } else { 0.0 }
    }

    fn run(&mut self, _: &Task, standing: &mut TaskStanding, round: Round, watch: &Watch) -> Outlook {
        let (board, best) = (self.board, standing.best_costs());
        self.packing = self.packing.take().or_else(|| Packing::new(board, self.pair_cost, best, watch));
        let Some(packing) = &mut self.packing else { return Outlook::Spent };
        let mut random = fastrand::Rng::with_seed(round.seed);
        self.allowed += round.work;
        while packing.work < self.allowed && !watch.is_over() {
            packing.add_crowd(&mut random);
            if packing.crowds.len() >= FIRST_CROWDS && packing.crowds.len().is_power_of_two() {
                let (before, Some(least)) = (self.least, packing.bound(watch)) else { break };
                let of_terms: i64 = floors::of(board, board.objective, best).iter().map(|&(_, cost)| cost).sum();
                standing.raise(board.fixed_costs[board.objective] + of_terms + least);
                self.least = least;
                if least - before <= before / LEAST_GAIN || packing.crowds.len() >= MOST_CROWDS {
                    return Outlook::Spent;
                }
            }
        }
        Outlook::Open
    }
}
