//! The two workers that pack by multipliers: one searches the shortlist, and one proves it.

use crate::Placement;
use crate::solve::task::{Task, TaskStanding};
use crate::solve::worker::{Outlook, Round, Worker};
use crate::support::levels::VALUE;
use crate::support::limits::Watch;
use crate::timetable::board::layout::Board;
use crate::timetable::moves::hand_out::{placements, places_of};
use crate::workers::timetable::lagrangian::multipliers::Multipliers;
use crate::workers::timetable::lagrangian::overbooking::Overbooking;
use crate::workers::timetable::lagrangian::shortlist::{self, Shortlist};
use slotwise_engine::{Branching, Learner, Solver, Style};

/// A search allows each choice these parts of the reduced cost that a better plan could have in all, one after the
/// other.
const PARTS_OF_THE_REDUCED_COST: [f64; 4] = [0.1, 0.6, 0.3, 0.6];
/// But no more than this part of a usual row's value in the first round, twice as much in the second, and so on.
const MOST_REDUCED_COST: f64 = 0.6;
/// And this part of a usual row's value beyond that, since the multipliers are not exact.
const LEEWAY: f64 = 0.02;
/// Its first spell is this much work for each choice on its list. Each round of spells is twice as long as the last.
const FIRST_WORK_PER_CHOICE: u64 = 10_000;
/// The clock is checked after this much work.
const WORK_BETWEEN_CHECKS: u64 = 1_000_000;
/// A longer list is not proved.
const MOST_CHOICES_TO_PROVE: usize = 30_000;
/// Clause learning joins a proof whose budget of reduced cost is no more than this part of a usual row's value.
const MOST_BUDGET_TO_LEARN: f64 = 0.2;
/// It waits for this much work of branch and bound, which ends most proofs, and then takes half.
const WORK_BEFORE_LEARNING: u64 = 50_000_000;

/// What both begin with.
struct Dual<'b> {
    board: &'b Board,
    previous: &'b [Placement],
    multipliers: Multipliers<'b>,
    /// Whether what it proves holds for the problem, and not only for the board.
    is_sound: bool,
    share: f64,
}

impl<'b> Dual<'b> {
    fn new(board: &'b Board, previous: &'b [Placement], is_sound: bool, share: f64) -> Option<Self> {
        (share > 0.0 && board.objective == VALUE).then_some(())?;
        Some(Self { board, previous, multipliers: Multipliers::new(board)?, is_sound, share })
    }

    /// Works on the multipliers, and returns the work that is left once they are settled.
    fn settle(&mut self, best: i64, work: u64, watch: &Watch) -> Option<u64> {
        let until = self.multipliers.work + work;
        while !self.multipliers.is_settled()
            && self.multipliers.work < until
            && self.multipliers.least() < best
            && !watch.is_over()
        {
            self.multipliers.improve(best);
        }
        self.multipliers.is_settled().then(|| until.saturating_sub(self.multipliers.work))
    }

    /// Gives the standing the bound of the multipliers, or `least` if that is better.
    fn report(&self, least: i64, standing: &mut TaskStanding) {
        if self.is_sound {
            let worker = standing.worker();
            standing.by("Lagrangian bound").raise(self.multipliers.least());
            standing.by(worker).raise(least);
        }
    }

    /// What the rows of the list that are not required are worth, where a plan leaves out this much.
    fn value_beside(&self, list: &Shortlist, left_out: i64) -> i64 {
        list.total_value() + self.board.fixed_costs[VALUE] - left_out
    }
}

pub(super) struct Seeker<'b> {
    dual: Dual<'b>,
    /// With the work at which its spell ends.
    search: Option<(Overbooking, u64)>,
    spells: usize,
    /// What it begins with while there is no plan.
    hint: &'b [Placement],
    suits: bool,
}

impl<'b> Seeker<'b> {
    /// On a board that does not suit a shortlist, it ends once it has the bound of the multipliers.
    pub fn new(
        board: &'b Board,
        hint: &'b [Placement],
        previous: &'b [Placement],
        is_sound: bool,
        share: f64,
    ) -> Option<Self> {
        let dual = Dual::new(board, previous, is_sound, share)?;
        Some(Self { dual, search: None, spells: 0, hint, suits: shortlist::suits(board) })
    }

    /// Seeks any plan with the required rows. There are no multipliers yet, so every choice is on the list.
    fn seek_first_plan(&mut self, work: u64, watch: &Watch) -> Option<Vec<Placement>> {
        let Dual { board, multipliers, previous, .. } = &self.dual;
        if self.search.is_none() {
            let places = places_of(board, self.hint);
            let list = Shortlist::new(board, multipliers, 0, &places).filter(Shortlist::has_choices_for_required);
            self.search = list.map(|list| (Overbooking::new(list, &places, 0), 0));
            self.suits = self.search.is_some();
        }
        let (search, _) = self.search.as_mut()?;
        let until = search.work + work;
        while search.work < until && !watch.is_over() {
            if let Some((choices, _)) = search.run(-1, until.min(search.work + WORK_BETWEEN_CHECKS)) {
                let places = search.list.plan(board, |choice| choices.binary_search(&choice).is_ok());
                return Some(placements(board, &places, previous));
            }
        }
        None
    }

    fn next_spell(&mut self, plan: &[Placement], left_out: i64, seed: u64) -> Option<(Overbooking, u64)> {
        let (Dual { board, multipliers, .. }, places) = (&self.dual, places_of(self.dual.board, plan));
        let (part, round) = (
            PARTS_OF_THE_REDUCED_COST[self.spells % PARTS_OF_THE_REDUCED_COST.len()],
            self.spells / PARTS_OF_THE_REDUCED_COST.len(),
        );
        let reduced_cost = multipliers.reduced_cost_within(left_out - 1).max(0) as f64;
        let most_reduced_cost = (part * reduced_cost)
            .min(MOST_REDUCED_COST * multipliers.usual_value() * (round + 1) as f64)
            + LEEWAY * multipliers.usual_value();
        let list = Shortlist::new(board, multipliers, most_reduced_cost as i128, &places)?;
        let work = (FIRST_WORK_PER_CHOICE * list.len() as u64).saturating_mul(2u64.saturating_pow(round as u32));
        self.spells += 1;
        Some((Overbooking::new(list, &places, seed.wrapping_add(self.spells as u64)), work.max(WORK_BETWEEN_CHECKS)))
    }
}

impl Worker<Task<'_>> for Seeker<'_> {
    fn name(&self) -> &'static str {
        "overbooking"
    }

    fn share(&self, standing: &TaskStanding) -> f64 {
        if standing.has_plan() || self.suits { self.dual.share } else { 0.0 }
    }

    fn run(&mut self, task: &Task, standing: &mut TaskStanding, Round { work, .. }: Round, watch: &Watch) -> Outlook {
        if !standing.has_plan() {
            if let Some(plan) = self.seek_first_plan(work, watch) {
                standing.offer(task, plan);
            }
            return Outlook::Open;
        }
        let mut left_out = standing.costs()[VALUE];
        let left = self.dual.settle(left_out, work, watch);
        self.dual.report(0, standing);
        let Some(mut left) = left else { return Outlook::Open };
        let board = self.dual.board;
        let least = standing.least().max(self.dual.multipliers.least());
        let mut found: Option<Vec<Placement>> = None;
        while self.suits && left > 0 && left_out > least && !watch.is_over() {
            let running = self.search.take().filter(|(search, end)| search.work < *end);
            let plan = found.as_ref().unwrap_or(&standing.plan);
            let Some((mut search, end)) = running.or_else(|| self.next_spell(plan, left_out, watch.seed(0))) else {
                self.suits = false;
                break;
            };
            let (before, to_beat) = (search.work, self.dual.value_beside(&search.list, left_out));
            if let Some((choices, value)) = search.run(to_beat, before + left.min(WORK_BETWEEN_CHECKS)) {
                let places = search.list.plan(board, |choice| choices.binary_search(&choice).is_ok());
                (left_out, found) =
                    (left_out - (value - to_beat), Some(placements(board, &places, self.dual.previous)));
                search.work += search.list.work;
            }
            left = left.saturating_sub(search.work - before);
            self.search = Some((search, end));
        }
        if let Some(plan) = found {
            standing.offer(task, plan);
        }
        Outlook::spent_if(!self.suits)
    }
}

struct Proof {
    list: Shortlist,
    solver: Branching,
    /// Asks beside it for a plan that leaves out no more than the number, which was the bound, if that allows little
    /// reduced cost.
    learner: Option<(Learner, i64)>,
    /// The list has every plan that leaves out no more than this.
    covered: i64,
}

pub(super) struct Closer<'b> {
    dual: Dual<'b>,
    proof: Option<Proof>,
    /// No plan on the board leaves out less.
    least: i64,
}

impl<'b> Closer<'b> {
    pub fn new(board: &'b Board, previous: &'b [Placement], is_sound: bool, share: f64) -> Option<Self> {
        let dual = Dual::new(board, previous, is_sound, share).filter(|_| shortlist::suits(board))?;
        Some(Self { dual, proof: None, least: 0 })
    }

    /// Asks for a plan that is as good as the bound, or nearly so. The nearer, the shorter is the list.
    /// `Ok(None)` if there plainly is none, which raises the bound.
    fn begin(&mut self, best: i64) -> Result<Option<Proof>, ()> {
        let Dual { board, multipliers, .. } = &self.dual;
        let covered = (self.least + (best - self.least) / 2).min(best - 1);
        let list = Shortlist::new(board, multipliers, multipliers.reduced_cost_within(covered), &[])
            .filter(|list| list.len() <= MOST_CHOICES_TO_PROVE)
            .ok_or(())?;
        let Some(mut programme) = list.programme() else {
            self.least = covered + 1;
            return Ok(None);
        };
        programme.is_in_range().then_some(()).ok_or(())?;
        let mut solver = Branching::new(programme);
        solver.beat(self.dual.value_beside(&list, covered) - 1);
        let budget = multipliers.reduced_cost_within(self.least);
        let is_small = (0.0..=MOST_BUDGET_TO_LEARN * multipliers.usual_value()).contains(&(budget as f64));
        let learner =
            is_small.then(|| Learner::new(list.programme_within(multipliers, budget as i64), Style::Cores)).flatten();
        Ok(Some(Proof { list, solver, learner: learner.map(|own| (own, self.least)), covered }))
    }
}

impl Worker<Task<'_>> for Closer<'_> {
    fn name(&self) -> &'static str {
        "reduced costs"
    }

    fn share(&self, standing: &TaskStanding) -> f64 {
        if standing.has_plan() { self.dual.share } else { 0.0 }
    }

    fn run(&mut self, task: &Task, standing: &mut TaskStanding, Round { work, .. }: Round, watch: &Watch) -> Outlook {
        let best = standing.costs()[VALUE];
        let left = self.dual.settle(best, work, watch);
        self.dual.report(0, standing);
        let Some(left) = left else { return Outlook::Open };
        self.least = self.least.max(self.dual.multipliers.least()).max(standing.least());
        // A list that was made for a worse plan is needlessly long.
        self.proof.take_if(|proof| proof.covered >= best || proof.covered < self.least);
        if self.proof.is_none() && self.least < best {
            match self.begin(best) {
                Ok(proof) => self.proof = proof,
                Err(()) => return Outlook::Spent,
            }
        }
        let Some(Proof { list, solver, learner, covered }) = &mut self.proof else {
            self.dual.report(self.least, standing);
            return Outlook::spent_if(self.least >= best);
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
            solver.take_solution().or(learnt).map(|values| list.plan(self.dual.board, |choice| values[choice] == 1));
        // Taking a value from all that there is gives what is left out, and the other way round.
        self.least = self.least.max(self.dual.value_beside(list, solver.bound()).min(*covered + 1));
        if solver.is_finished() {
            self.proof = None;
        }
        if let Some(places) = places {
            standing.offer(task, placements(self.dual.board, &places, self.dual.previous));
        }
        self.dual.report(self.least, standing);
        Outlook::Open
    }
}
