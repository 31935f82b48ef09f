//! The complete method: clause learning, or branch and bound, on the programme of a whole board.

use super::statement::{self, Excerpt, Leeway, Statement};
use crate::solve::search::Trouble;
use crate::solve::task::{Task, TaskStanding};
use crate::solve::worker::{Outlook, Round, Worker};
use crate::support::levels::{Costs, VALUE};
use crate::support::limits::Watch;
use crate::timetable::board::layout::Board;
use crate::timetable::moves::hand_out::placements;
use crate::timetable::terms::tally::Use;
use crate::{Placement, Preference};
use slotwise_engine::{Branching, Learner, Programme, Solver, Style};

/// A larger programme is not stated: that alone would take a good part of a second.
const MOST_ENTRIES: usize = 3_000_000;
/// With this many places it gets a little more time than a search, and with more ever less. With fewer it gets more,
/// up to a limit: the searches then have their best plan at once.
const PLACES_FOR_A_FULL_SHARE: usize = 3000;
const MOST_FULL_SHARES: f64 = 5.0;
const FULL_SHARE: f64 = 1.5;
/// On a board that proves nothing it can only bring plans.
const FULL_SHARE_WITHOUT_PROOF: f64 = 0.5;
/// One that keeps near a plan waits while the best is this close to the bound, which the others then soon meet.
const CLOSE_ENOUGH: i64 = 4;
/// A few changes are found at once, and only cores can then end the search. They get at least this share for it.
const SHARE_OF_CORES_WHEN_CLOSE: f64 = 6.0;
const MOST_PLACES_FOR_CORES: usize = 150_000;
const MOST_PLACES_FOR_RELAXATION: usize = 15_000;
const MOST_PLACES_FOR_BRANCHING: usize = 100_000;
/// About how many nanoseconds it takes to state one place, with all that it is part of.
pub(super) const EFFORT_OF_A_PLACE: u64 = 3000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Engine {
    Learning(Style),
    /// For boards with loads, whose relaxations are mostly tight.
    Branching,
}

impl Engine {
    fn style(self) -> Style {
        if let Self::Learning(style) = self { style } else { Style::Relaxed }
    }
}

/// Why there is no programme to solve.
#[derive(PartialEq)]
pub(super) enum Unstated {
    /// For the memory or the time.
    TooLarge,
    Refuted,
}

impl Unstated {
    pub fn conclude(self, is_sound: bool, standing: &mut TaskStanding) -> Outlook {
        if is_sound && self == Self::Refuted {
            standing.refute(Trouble::default());
        }
        Outlook::Spent
    }
}

struct Running {
    solver: Box<dyn Solver>,
    choices: Vec<Use>,
    /// The cost is this less the objective.
    constant: i64,
}

pub(super) struct Prover<'b> {
    board: &'b Board,
    previous: &'b [Placement],
    engine: Engine,
    /// Whether what it proves holds for the problem, and not only for the board.
    is_sound: bool,
    /// Empty unless it keeps near a plan.
    leeways: Vec<Leeway>,
    places: usize,
    /// How much it gets of the share that the size calls for.
    part: f64,
    /// The work that it has saved up for stating the programme.
    saved: u64,
    running: Option<Running>,
    /// Whether it seeks the fewest changes. It learns that in its first turn.
    counts_changes: bool,
}

impl<'b> Prover<'b> {
    pub fn new(board: &'b Board, previous: &'b [Placement], engine: Engine, is_sound: bool, part: f64) -> Option<Self> {
        Self::of_any_size(board, previous, engine, is_sound, part).if_suited()
    }

    /// One that only brings plans, in which each item keeps within its leeway.
    pub fn within(board: &'b Board, previous: &'b [Placement], leeways: Vec<Leeway>, part: f64) -> Option<Self> {
        let places = (0..).zip(&leeways).map(|(item, leeway)| leeway.size(board, item)).sum();
        let free = Self::of_any_size(board, previous, Engine::Learning(Style::Cores), false, part);
        Self { leeways, places, ..free }.if_suited()
    }

    fn of_any_size(board: &'b Board, previous: &'b [Placement], engine: Engine, is_sound: bool, part: f64) -> Self {
        Self {
            board,
            previous,
            engine,
            is_sound,
            leeways: Vec::new(),
            places: statement::size(board, 0..board.items.len() as u32),
            part,
            saved: 0,
            running: None,
            counts_changes: false,
        }
    }

    fn if_suited(self) -> Option<Self> {
        let most_places = match self.engine {
            Engine::Learning(Style::Cores) => MOST_PLACES_FOR_CORES,
            Engine::Learning(Style::Relaxed) => MOST_PLACES_FOR_RELAXATION,
            Engine::Branching => MOST_PLACES_FOR_BRANCHING,
        };
        (self.places <= most_places).then_some(self)
    }

    fn begin(&self, standing: &TaskStanding, watch: &Watch) -> Result<Running, Unstated> {
        let items: Vec<u32> = (0..self.board.items.len() as u32).collect();
        let caps = standing.best_costs().filter(|_| self.board.objective > VALUE);
        let excerpt = Excerpt {
            items: &items,
            leeways: &self.leeways,
            counts: &|_| true,
            caps,
            has_classes: true,
            style: self.engine.style(),
            most_entries: MOST_ENTRIES,
        };
        let statement = statement::state(self.board, &excerpt, watch).ok_or(Unstated::TooLarge)?;
        if statement.is_refuted {
            return Err(Unstated::Refuted);
        }
        let constant = statement.constant + self.board.fixed_costs[self.board.objective];
        let (mut programme, choices) = statement.into_parts();
        let solver: Box<dyn Solver> = match self.engine {
            Engine::Learning(style) => Box::new(Learner::new(programme, style).ok_or(Unstated::TooLarge)?),
            Engine::Branching if programme.is_in_range() => {
                Box::new(Branching::new(Programme { dives_first: true, ..programme }))
            }
            Engine::Branching => return Err(Unstated::TooLarge),
        };
        Ok(Running { solver, choices, constant })
    }
}

impl Worker<Task<'_>> for Prover<'_> {
    fn name(&self) -> &'static str {
        match self.engine {
            _ if !self.leeways.is_empty() => "neighbourhood",
            Engine::Learning(style) => style.name(),
            Engine::Branching => "branch and bound",
        }
    }

    fn share(&self, standing: &TaskStanding) -> f64 {
        let is_close = |best: Costs| best[self.board.objective] - standing.least() <= CLOSE_ENOUGH;
        let is_close = standing.best_costs().is_some_and(is_close);
        if is_close && !self.leeways.is_empty() {
            return 0.0;
        }
        let by_size = PLACES_FOR_A_FULL_SHARE as f64 / self.places.max(1) as f64;
        let share = if self.is_sound {
            FULL_SHARE * by_size.min(MOST_FULL_SHARES)
        } else {
            FULL_SHARE_WITHOUT_PROOF * by_size.min(1.0)
        };
        if is_close && self.counts_changes && self.is_sound && self.engine == Engine::Learning(Style::Cores) {
            return share.max(SHARE_OF_CORES_WHEN_CLOSE);
        }
        // The workers that would take its time all wait for a first plan.
        if standing.has_plan() { share * self.part } else { share }
    }

    fn run(&mut self, task: &Task, standing: &mut TaskStanding, Round { work, .. }: Round, watch: &Watch) -> Outlook {
        self.saved += work;
        self.counts_changes = task.goals.last() == Some(&Preference::FewestChanges);
        if self.running.is_none() && self.saved >= EFFORT_OF_A_PLACE * self.places as u64 {
            match self.begin(standing, watch) {
                Ok(running) => self.running = Some(running),
                Err(why) => return why.conclude(self.is_sound, standing),
            }
        }
        let Some(Running { solver, choices, constant }) = &mut self.running else { return Outlook::Open };
        if let Some(best) = standing.best_costs() {
            solver.beat(*constant - best[self.board.objective]);
        }
        solver.run(work, watch);

        if self.is_sound && !solver.is_refuted() {
            standing.raise(*constant - solver.bound());
        } else if self.is_sound && !standing.has_plan() {
            standing.refute(Trouble::default());
        }
        if let Some(values) = solver.take_solution() {
            let places = Statement::places(choices, &values, self.board.items.len());
            standing.offer(task, placements(self.board, &places, self.previous));
        }
        Outlook::spent_if(solver.is_finished())
    }
}
