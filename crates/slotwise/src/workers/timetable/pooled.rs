//! A bound for boards with loads: all beds as one dorm, all of a panel as one number.
//!
//! Without a variable for each class the programme is small and has no like classes to swap. It also falls into many
//! components, since only the moments that could be overfull tie rows together.

use super::prover::{EFFORT_OF_A_PLACE, Unstated};
use super::statement::{self, Excerpt};
use crate::solve::search::Trouble;
use crate::solve::task::{Note, Task, TaskStanding};
use crate::solve::worker::{Outlook, Round, Worker};
use crate::support::distinct;
use crate::support::levels::VALUE;
use crate::support::limits::Watch;
use crate::timetable::board::layout::Board;
use crate::timetable::domains::spots::Place;
use crate::timetable::terms::tally::Use;
use slotwise_engine::{Branching, Solver, Style};
use std::collections::VecDeque;

/// A larger programme would take a good part of a second to state.
const MOST_OFFERS: usize = 300_000;
const MOST_ENTRIES: usize = 6_000_000;

/// Each component gets at least this much work in its turn, so that the small ones end at once.
const LEAST_WORK: u64 = 200_000;

struct Component {
    solver: Branching,
    /// The variable of the whole programme for each of its own.
    variables: Vec<u32>,
    has_solution: bool,
}

struct PooledSearch {
    open: VecDeque<Component>,
    /// The cost is this less the objectives of the open components.
    constant: i64,
    choices: Vec<Use>,
    /// The best that is known for each variable.
    values: Vec<i32>,
}

pub(super) struct Pooled<'b> {
    board: &'b Board,
    /// The work that it must still save up before it states the programme. With a large share it saves faster.
    debt: u64,
    running: Option<PooledSearch>,
    share: f64,
}

impl<'b> Pooled<'b> {
    pub fn new(board: &'b Board, share: f64) -> Option<Self> {
        let offers: usize = board.units().map(|item| board.item(item).domain.offers.len()).sum();
        let pooled = Self { board, debt: EFFORT_OF_A_PLACE * offers as u64, running: None, share };
        (share > 0.0 && offers <= MOST_OFFERS).then_some(pooled)
    }

    fn begin(&self, standing: &TaskStanding, watch: &Watch) -> Result<PooledSearch, Unstated> {
        let board = self.board;
        let items: Vec<u32> = (0..board.items.len() as u32).collect();
        let caps = standing.best_costs().filter(|_| board.objective > VALUE);
        let excerpt = Excerpt {
            items: &items,
            counts: &|_| true,
            caps,
            has_classes: false,
            style: Style::Relaxed,
            leeways: &[],
            most_entries: MOST_ENTRIES,
        };
        let statement = statement::state(board, &excerpt, watch).ok_or(Unstated::TooLarge)?;
        if statement.is_refuted {
            return Err(Unstated::Refuted);
        }
        let mut constant = statement.constant + board.fixed_costs[board.objective];
        let (programme, choices) = statement.into_parts();
        let (mut values, mut open) = (vec![0; programme.variables.len()], VecDeque::new());
        for (mut own, variables) in programme.components() {
            if let Some(plain) = own.plain_solution() {
                constant -= own.objective(&plain);
                scatter(&plain, &variables, &mut values);
            } else if own.is_in_range() {
                own.dives_first = true;
                open.push_back(Component { solver: Branching::new(own), variables, has_solution: false });
            } else {
                return Err(Unstated::TooLarge);
            }
        }
        Ok(PooledSearch { open, constant, choices, values })
    }
}

fn scatter(own: &[i32], variables: &[u32], values: &mut [i32]) {
    for (&value, &variable) in own.iter().zip(variables) {
        values[variable as usize] = value;
    }
}

impl Worker<Task<'_>> for Pooled<'_> {
    fn name(&self) -> &'static str {
        "pooling"
    }

    fn share(&self, _: &TaskStanding) -> f64 {
        self.share
    }

    fn run(&mut self, _: &Task, standing: &mut TaskStanding, round: Round, watch: &Watch) -> Outlook {
        self.debt = self.debt.saturating_sub((round.work as f64 * self.share.max(1.0)) as u64);
        let mut is_new = self.debt == 0 && self.running.is_none();
        if is_new {
            match self.begin(standing, watch) {
                Ok(running) => self.running = Some(running),
                Err(why) => return why.conclude(true, standing),
            }
        }
        let Some(PooledSearch { open, constant, choices, values }) = &mut self.running else { return Outlook::Open };

        let (mut left, each) = (round.work, (round.work / open.len().max(1) as u64).max(LEAST_WORK));
        while left > 0
            && !watch.is_over()
            && let Some(mut component) = open.pop_front()
        {
            let before = component.solver.work();
            component.solver.run(each, watch);
            left = left.saturating_sub((component.solver.work() - before).max(1));
            if let Some(own) = component.solver.take_solution() {
                scatter(&own, &component.variables, values);
                (component.has_solution, is_new) = (true, true);
            }
            if !component.solver.is_finished() {
                open.push_back(component);
            } else if !component.solver.is_refuted() {
                *constant -= component.solver.bound();
            } else {
                let involved = choices.iter().filter(|own| component.variables.binary_search(&own.variable).is_ok());
                let rows = distinct(involved.map(|own| self.board.item(own.item).row));
                standing.refute(Trouble { rows, span: None });
                return Outlook::Spent;
            }
        }

        standing.raise(*constant - open.iter().map(|component| component.solver.bound()).sum::<i64>());
        if is_new && open.iter().all(|component| component.has_solution) {
            let times = statement::Statement::places(choices, values, self.board.items.len());
            standing.notes.relaxed_plan = Note::new(round.number, starts(self.board, &times));
        }
        Outlook::spent_if(open.is_empty())
    }
}

fn starts(board: &Board, places: &[Place]) -> Vec<(usize, crate::Time)> {
    let placed = board.items.iter().zip(places).filter(|(_, place)| place.is_somewhere());
    distinct(placed.map(|(item, place)| (item.row, board.spots.get(place.spot).start)))
}
