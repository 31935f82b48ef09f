//! A bound in two halves that share no cost: the times without resources, and the resources without times.
//!
//! Each half is far smaller than the whole, which has a variable for every time in every room.

use super::prover::EFFORT_OF_A_PLACE;
use super::statement::{self, Excerpt};
use super::timeless;
use crate::solve::task::{Task, TaskStanding};
use crate::solve::worker::{Outlook, Round, Worker};
use crate::support::levels::{Costs, VALUE};
use crate::support::limits::Watch;
use crate::timetable::board::layout::Board;
use slotwise_engine::{Learner, Solver, Style};

/// Larger halves would take longer to state than they are likely to be worth.
const MOST_OFFERS: usize = 60_000;
const MOST_ENTRIES: usize = 2_000_000;
/// Bounds matter less than plans, so it gets a small part of the time. But one that rises may soon end the search.
const SHARE: f64 = 0.25;
const SHARE_WHILE_RISING: f64 = 1.2;

struct Half {
    learner: Learner,
    /// The cost is this less the objective.
    constant: i64,
}

impl Half {
    fn least(&self) -> i64 {
        if self.learner.is_refuted() { 0 } else { (self.constant - self.learner.bound()).max(0) }
    }
}

pub(super) struct Halves<'b> {
    board: &'b Board,
    /// The work that it must still save up before it states them.
    debt: u64,
    halves: Option<Vec<Half>>,
    /// How many turns it has had, and in which its own bound last rose, and to what.
    turns: u32,
    last_rise: u32,
    least: i64,
}

impl<'b> Halves<'b> {
    /// `None` where the halves would be no simpler than the whole.
    pub fn new(board: &'b Board) -> Option<Self> {
        let offers: usize = board.items.iter().map(|item| item.domain.offers.len()).sum();
        let has_choice = board.sets.iter().any(|classes| classes.len() > 1);
        let halves =
            Self { board, debt: EFFORT_OF_A_PLACE * offers as u64, halves: None, turns: 0, last_rise: 0, least: 0 };
        (board.objective > VALUE && has_choice && offers <= MOST_OFFERS).then_some(halves)
    }

    fn state(&self, caps: Costs, watch: &Watch) -> Vec<Half> {
        let items: Vec<u32> = (0..self.board.items.len() as u32).collect();
        let excerpt = Excerpt {
            items: &items,
            counts: &|_| true,
            caps: Some(caps),
            has_classes: false,
            style: Style::Cores,
            leeways: &[],
            most_entries: MOST_ENTRIES,
        };
        let of_times = statement::state(self.board, &excerpt, watch).and_then(|statement| {
            Some(Half { constant: statement.constant, learner: Learner::new(statement.programme, Style::Cores)? })
        });
        let of_classes = timeless::state(self.board, &caps, MOST_ENTRIES, watch)
            .and_then(|programme| Some(Half { constant: 0, learner: Learner::new(programme, Style::Relaxed)? }));
        of_times.into_iter().chain(of_classes).collect()
    }
}

impl Worker<Task<'_>> for Halves<'_> {
    fn name(&self) -> &'static str {
        "halves"
    }

    fn share(&self, standing: &TaskStanding) -> f64 {
        match standing.has_plan() {
            false => 0.0,
            true if self.turns < 2 * self.last_rise => SHARE_WHILE_RISING,
            true => SHARE,
        }
    }

    fn run(&mut self, _: &Task, standing: &mut TaskStanding, Round { work, .. }: Round, watch: &Watch) -> Outlook {
        self.debt = self.debt.saturating_sub(work);
        if let (0, None, Some(best)) = (self.debt, &self.halves, standing.best_costs()) {
            self.halves = Some(self.state(best, watch));
        }
        let Some(halves) = &mut self.halves else { return Outlook::Open };
        let is_open = |half: &Half| !half.learner.is_finished();
        let work_of_each = work / halves.iter().filter(|half| is_open(half)).count().max(1) as u64;
        for half in halves.iter_mut().filter(|half| is_open(half)) {
            half.learner.run(work_of_each, watch);
        }
        let least = halves.iter().map(Half::least).sum();
        self.turns += 1;
        if least > self.least {
            (self.last_rise, self.least) = (self.turns, least);
        }
        standing.raise(self.board.fixed_costs[self.board.objective] + least);
        Outlook::spent_if(!halves.iter().any(is_open))
    }
}
