//! The two workers that pack by rents: one searches the shortlist, and one proves it.

use super::worker::{Report, Standing, Worker};
use crate::Placement;
use crate::engine::{Branching, Learner, Solver, Style};
use crate::support::limits::Watch;
use crate::timetable::board::layout::Board;
use crate::timetable::market::overbooking::Overbooking;
use crate::timetable::market::rents::Rents;
use crate::timetable::market::shortlist::{self, Shortlist};
use crate::timetable::play::hand_out::{placements, places_of};
use crate::timetable::terms::ledger::VALUE;

/// A search allows each choice these parts of the regret that a better plan could have in all, one after the other.
const PARTS_OF_THE_REGRET: [f64; 4] = [0.1, 0.6, 0.3, 0.6];
/// But no more than this part of a usual row's value in the first round, twice as much in the second, and so on.
const MOST_REGRET: f64 = 0.6;
/// And this part of a usual row's value beyond that, since the rents are not exact.
const LEEWAY: f64 = 0.02;
/// Its first spell is this much work for each choice on its list. Each round of spells is twice as long as the last.
const FIRST_WORK_PER_CHOICE: u64 = 10_000;
/// The clock is checked after this much work.
const WORK_BETWEEN_CHECKS: u64 = 1_000_000;
/// A longer list is not proved.
const MOST_CHOICES_TO_PROVE: usize = 30_000;
/// Clause learning joins a proof whose budget of regret is no more than this part of a usual row's value.
const MOST_BUDGET_TO_LEARN: f64 = 0.2;
/// It waits for this much work of branch and bound, which ends most proofs, and then takes half.
const WORK_BEFORE_LEARNING: u64 = 50_000_000;

/// What both begin with.
struct Market<'b> {
    board: &'b Board,
    previous: &'b [Placement],
    rents: Rents<'b>,
    /// Whether what it proves holds for the problem, and not only for the board.
    is_sound: bool,
    share: f64,
}

impl<'b> Market<'b> {
    fn new(board: &'b Board, previous: &'b [Placement], is_sound: bool, share: f64) -> Option<Self> {
        (share > 0.0 && board.objective == VALUE).then_some(())?;
        Some(Self { board, previous, rents: Rents::new(board)?, is_sound, share })
    }

    /// Works on the rents, and returns the work that is left once they are settled.
    fn settle(&mut self, best: i64, work: u64, watch: &Watch) -> Option<u64> {
        let until = self.rents.work + work;
        while !self.rents.is_settled() && self.rents.work < until && self.rents.least() < best && !watch.is_over() {
            self.rents.improve(best);
        }
        self.rents.is_settled().then(|| until.saturating_sub(self.rents.work))
    }

    fn report(&self, least: i64) -> Report {
        Report { least: if self.is_sound { least.max(self.rents.least()) } else { 0 }, ..Report::default() }
    }

    /// What the rows of the list that are not required are worth, where a plan leaves out this much.
    fn value_beside(&self, list: &Shortlist, left_out: i64) -> i64 {
        list.total_value() + self.board.fixed_costs[VALUE] - left_out
    }
}

pub(super) struct Seeker<'b> {
    market: Market<'b>,
    /// With the work at which its spell ends.
    search: Option<(Overbooking, u64)>,
    spells: usize,
    /// What it begins with while there is no plan.
    hint: &'b [Placement],
    suits: bool,
}

impl<'b> Seeker<'b> {
    /// On a board that does not suit a shortlist, it ends once it has the bound of the rents.
    pub fn new(
        board: &'b Board,
        hint: &'b [Placement],
        previous: &'b [Placement],
        is_sound: bool,
        share: f64,
    ) -> Option<Self> {
        let market = Market::new(board, previous, is_sound, share)?;
        Some(Self { market, search: None, spells: 0, hint, suits: shortlist::suits(board) })
    }

    /// Seeks any plan with the required rows. There are no rents yet, so every choice is on the list.
    fn seek_first_plan(&mut self, work: u64, watch: &Watch) -> Report {
        let Market { board, rents, previous, .. } = &self.market;
        if self.search.is_none() {
            let places = places_of(board, self.hint);
            let list = Shortlist::new(board, rents, 0, &places).filter(Shortlist::has_choices_for_required);
            self.search = list.map(|list| (Overbooking::new(list, &places, 0), 0));
            self.suits = self.search.is_some();
        }
        let Some((search, _)) = &mut self.search else { return Report::default() };
        let until = search.work + work;
        while search.work < until && !watch.is_over() {
            if let Some((choices, _)) = search.run(-1, until.min(search.work + WORK_BETWEEN_CHECKS)) {
                let places = search.list.plan(board, |choice| choices.binary_search(&choice).is_ok());
                return Report { plan: Some((placements(board, &places, previous), None)), ..Report::default() };
            }
        }
        Report::default()
    }

    fn next_spell(&mut self, plan: &[Placement], left_out: i64) -> Option<(Overbooking, u64)> {
        let (Market { board, rents, .. }, places) = (&self.market, places_of(self.market.board, plan));
        let (part, round) =
            (PARTS_OF_THE_REGRET[self.spells % PARTS_OF_THE_REGRET.len()], self.spells / PARTS_OF_THE_REGRET.len());
        let regret = rents.regret_within(left_out - 1).max(0) as f64;
        let most_regret =
            (part * regret).min(MOST_REGRET * rents.usual_value() * (round + 1) as f64) + LEEWAY * rents.usual_value();
        let list = Shortlist::new(board, rents, most_regret as i128, &places)?;
        let work = (FIRST_WORK_PER_CHOICE * list.len() as u64).saturating_mul(2u64.saturating_pow(round as u32));
        self.spells += 1;
        Some((Overbooking::new(list, &places, self.spells as u64), work.max(WORK_BETWEEN_CHECKS)))
    }
}

impl Worker for Seeker<'_> {
    fn share(&self, standing: &Standing) -> f64 {
        if standing.best.is_some() || self.suits { self.market.share } else { 0.0 }
    }

    fn run(&mut self, standing: &Standing, work: u64, watch: &Watch) -> Report {
        let Some(best) = &standing.best else { return self.seek_first_plan(work, watch) };
        let Some(mut left) = self.market.settle(best.costs[VALUE], work, watch) else { return self.market.report(0) };
        let (board, least) = (self.market.board, standing.least.max(self.market.rents.least()));
        if !self.suits {
            return Report { is_spent: true, ..self.market.report(0) };
        }
        let (mut left_out, mut found) = (best.costs[VALUE], None::<Vec<Placement>>);
        while left > 0 && left_out > least && !watch.is_over() {
            let running = self.search.take().filter(|(search, end)| search.work < *end);
            let Some((mut search, end)) =
                running.or_else(|| self.next_spell(found.as_ref().unwrap_or(&best.plan), left_out))
            else {
                return Report { is_spent: true, plan: found.map(|plan| (plan, None)), ..self.market.report(0) };
            };
            let (before, to_beat) = (search.work, self.market.value_beside(&search.list, left_out));
            if let Some((choices, value)) = search.run(to_beat, before + left.min(WORK_BETWEEN_CHECKS)) {
                let places = search.list.plan(board, |choice| choices.binary_search(&choice).is_ok());
                (left_out, found) =
                    (left_out - (value - to_beat), Some(placements(board, &places, self.market.previous)));
                search.work += search.list.work;
            }
            left = left.saturating_sub(search.work - before);
            self.search = Some((search, end));
        }
        Report { plan: found.map(|plan| (plan, None)), ..self.market.report(0) }
    }
}

struct Proof {
    list: Shortlist,
    solver: Branching,
    /// Asks beside it for a plan that leaves out no more than the number, which was the bound, if that allows little regret.
    learner: Option<(Learner, i64)>,
    /// The list has every plan that leaves out no more than this.
    covered: i64,
}

pub(super) struct Closer<'b> {
    market: Market<'b>,
    proof: Option<Proof>,
    /// No plan on the board leaves out less.
    least: i64,
}

impl<'b> Closer<'b> {
    pub fn new(board: &'b Board, previous: &'b [Placement], is_sound: bool, share: f64) -> Option<Self> {
        let market = Market::new(board, previous, is_sound, share).filter(|_| shortlist::suits(board))?;
        Some(Self { market, proof: None, least: 0 })
    }

    /// Asks for a plan that is as good as the bound, or nearly so. The nearer, the shorter is the list.
    /// `Ok(None)` if there plainly is none, which raises the bound.
    fn begin(&mut self, best: i64) -> Result<Option<Proof>, ()> {
        let Market { board, rents, .. } = &self.market;
        let covered = (self.least + (best - self.least) / 2).min(best - 1);
        let list = Shortlist::new(board, rents, rents.regret_within(covered), &[])
            .filter(|list| list.len() <= MOST_CHOICES_TO_PROVE)
            .ok_or(())?;
        let Some(mut programme) = list.programme() else {
            self.least = covered + 1;
            return Ok(None);
        };
        programme.is_in_range().then_some(()).ok_or(())?;
        let mut solver = Branching::new(programme);
        solver.beat(self.market.value_beside(&list, covered) - 1);
        let budget = rents.regret_within(self.least);
        let is_small = (0.0..=MOST_BUDGET_TO_LEARN * rents.usual_value()).contains(&(budget as f64));
        let learner =
            is_small.then(|| Learner::new(list.programme_within(rents, budget as i64), Style::Cores)).flatten();
        Ok(Some(Proof { list, solver, learner: learner.map(|own| (own, self.least)), covered }))
    }
}

impl Worker for Closer<'_> {
    fn share(&self, standing: &Standing) -> f64 {
        if standing.best.is_some() { self.market.share } else { 0.0 }
    }

    fn run(&mut self, standing: &Standing, work: u64, watch: &Watch) -> Report {
        let Some(best) = standing.best.as_ref().map(|best| best.costs[VALUE]) else { return Report::default() };
        let Some(left) = self.market.settle(best, work, watch) else { return self.market.report(0) };
        self.least = self.least.max(self.market.rents.least()).max(standing.least);
        // A list that was made for a worse plan is needlessly long.
        self.proof.take_if(|proof| proof.covered >= best || proof.covered < self.least);
        if self.proof.is_none() && self.least < best {
            match self.begin(best) {
                Ok(proof) => self.proof = proof,
                Err(()) => return Report { is_spent: true, ..self.market.report(self.least) },
            }
        }
        let Some(Proof { list, solver, learner, covered }) = &mut self.proof else {
            return Report { is_spent: self.least >= best, ..self.market.report(self.least) };
        };

        let for_learning = if learner.is_some() && solver.work() > WORK_BEFORE_LEARNING { left / 2 } else { 0 };
        solver.run(left - for_learning, watch);
        if let Some((learner, asked)) = learner.as_mut().filter(|_| for_learning > 0 && !solver.is_finished()) {
            learner.run(for_learning, watch);
            if learner.is_refuted() {
                self.least = self.least.max(*asked + 1);
            }
        }
        let learnt = learner.take_if(|(own, _)| own.is_finished()).and_then(|(mut own, _)| own.take_solution());
        let places =
            solver.take_solution().or(learnt).map(|values| list.plan(self.market.board, |choice| values[choice] == 1));
        // Taking a value from all that there is gives what is left out, and the other way round.
        self.least = self.least.max(self.market.value_beside(list, solver.bound()).min(*covered + 1));
        if solver.is_finished() {
            self.proof = None;
        }
        let plan = places.map(|places| (placements(self.market.board, &places, self.market.previous), None));
        Report { plan, ..self.market.report(self.least) }
    }
}
