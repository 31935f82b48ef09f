//! Lowers one level: gives the workers their turns, two at a time, and checks what they bring.

use super::tracks::{self, Track};
use super::worker::{Best, Report, Standing, Worker};
use super::{fewest, team};

use crate::problem::fit::Problem;
use crate::problem::request::Request;
use crate::support::limits::Watch;
use crate::timetable::board::build::{Brief, Cut, build};
use crate::timetable::board::layout::Board;
use crate::timetable::ground::menus::Unbuilt;
use crate::timetable::terms::ledger::{Costs, HARD, VALUE};
use crate::{Error, Placement, Preference, check};
use rayon::prelude::*;
use std::sync::OnceLock;

/// A turn is this much work at first, for each item and at least. Turns grow by a quarter, up to some 20 milliseconds.
const FIRST_WORK_PER_ITEM: u64 = 3000;
const LEAST_WORK: u64 = 100_000;
const MOST_WORK: u64 = 20_000_000;
/// The workers of a turn. It does not depend on the machine, so that results repeat.
const LANES: usize = 2;
/// The next board joins after this many turns.
const TURNS_FOR_A_TRACK: u32 = 8;

/// A board that is too large is tried again with a grain that is so many times coarser, and so often.
const COARSER: i64 = 4;
const MOST_COARSENINGS: usize = 6;

/// About how many nanoseconds the checker takes for a row in a group. With thousands of students that is more than a
/// turn, so better plans wait until so many times that work has been done.
const EFFORT_OF_A_CHECK: u64 = 150;
const WORK_PER_CHECK: u64 = 20;

/// A brief, with what a plan truly costs by a goal.
#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub brief: Brief<'a>,
    /// Its last two are the previous plan and the one to judge.
    pub cost_by: fn(Preference, &Problem, &[Placement], &[Placement]) -> i128,
}

impl Task<'_> {
    /// The plan with its costs, or the first rule that it breaks.
    pub fn judge(&self, plan: Vec<Placement>) -> Result<Best, Error> {
        let (problem, verdict) = (self.brief.problem, check::fit::check_valid(self.brief.problem, &plan)?);
        let (penalty, mut costs) = (verdict.penalty, Costs::default());
        costs[VALUE] = problem.jobs.iter().map(|job| job.value).sum::<i64>() - verdict.accepted()?;
        for (cost, &goal) in costs[VALUE + 1..].iter_mut().zip(self.brief.goals) {
            let exact = if goal == Preference::LeastPenalty {
                penalty
            } else {
                (self.cost_by)(goal, problem, self.brief.previous, &plan)
            };
            *cost = exact.try_into().map_err(|_| Error::TimetableTooLarge)?;
        }
        Ok(Best { plan, costs })
    }
}

/// When to stop short of a proof.
#[derive(Clone, Copy)]
pub(crate) struct Patience {
    pub turns: u32,
    /// A plan that costs no more will do.
    pub enough: i64,
}

impl Patience {
    pub const FULL: Self = Self::turns(u32::MAX);

    pub const fn turns(turns: u32) -> Self {
        Self { turns, enough: 0 }
    }
}

struct Hand<'b> {
    worker: Box<dyn Worker + 'b>,
    /// Its turns so far, each divided by its share.
    served: f64,
}

struct Driver<'b> {
    task: Task<'b>,
    standing: Standing,
    hands: Vec<Hand<'b>>,
    /// A plan that is said to be better than the best, and the work since the last check.
    unchecked: Option<Best>,
    work_since_check: u64,
    watch: &'b Watch,
}

/// As [`parts::lower`](super::parts::lower), on one board at a time for all rows.
pub(super) fn lower(
    task: Task,
    start: Option<Best>,
    hint: &[Placement],
    patience: Patience,
    watch: &Watch,
) -> Result<Standing, Error> {
    let (tracks, first_plan) =
        (tracks::of(&task.brief), start.as_ref().map_or(hint.to_vec(), |start| start.plan.clone()));
    let boards: Vec<OnceLock<(Board, Vec<Placement>)>> = tracks.iter().map(|_| OnceLock::new()).collect();
    let mut driver = Driver {
        task,
        standing: Standing { best: start, ..Standing::default() },
        hands: Vec::new(),
        unchecked: None,
        work_since_check: 0,
        watch,
    };
    let (mut waiting, mut work) =
        (tracks.iter().zip(&boards), (FIRST_WORK_PER_ITEM * task.brief.problem.len() as u64).max(LEAST_WORK));

    for turn in 0..patience.turns {
        if driver.is_closed(patience.enough) || (turn > 0 && watch.is_over()) {
            break;
        }
        let is_idle = driver.hands.iter().all(|hand| hand.worker.share(&driver.standing) == 0.0);
        if turn % TURNS_FOR_A_TRACK == 0 || is_idle {
            match waiting.next() {
                Some((track, cell)) => driver.open(*track, cell, &first_plan, turn == 0)?,
                None if is_idle => break,
                None => {}
            }
        }
        if !driver.is_closed(patience.enough) {
            driver.give_turn(work.min(MOST_WORK))?;
            driver.check_if_due(work, patience.enough)?;
        }
        work = MOST_WORK.min(work + work / 4);
    }
    driver.check_waiting()?;
    Ok(driver.standing)
}

impl<'b> Driver<'b> {
    fn is_closed(&self, enough: i64) -> bool {
        self.standing.is_closed(self.task.brief.objective(), enough)
    }

    /// Builds a track's board and takes on its workers. The first must succeed, if need be with a coarser grain.
    fn open(
        &mut self,
        mut track: Track,
        cell: &'b OnceLock<(Board, Vec<Placement>)>,
        first_plan: &[Placement],
        is_first: bool,
    ) -> Result<(), Error> {
        let start = self.standing.best.as_ref().map_or(first_plan, |best| &best.plan).to_vec();
        let mut built = build(&self.task.brief, track.cut, &start, self.watch);
        for _ in 0..MOST_COARSENINGS {
            if is_first && matches!(built, Err(Unbuilt::TooLarge)) && self.task.brief.problem.rulebook.slots.is_none() {
                track =
                    Track { cut: Cut { grain: track.cut.grain.saturating_mul(COARSER), ..track.cut }, is_sound: false };
                built = build(&self.task.brief, track.cut, &start, self.watch);
            }
        }
        match built {
            Ok(board) => {
                let (board, start) = cell.get_or_init(|| (board, start));
                self.take_on(
                    board,
                    start,
                    Track { is_sound: track.is_sound && !board.is_cut_short, ..track },
                    is_first,
                );
            }
            Err(Unbuilt::TooLarge) if is_first => return Err(Error::TimetableTooLarge),
            Err(_) => {}
        }
        Ok(())
    }

    fn take_on(&mut self, board: &'b Board, start: &'b [Placement], track: Track, is_first: bool) {
        let workers = team::of(self.task.brief, board, start, track, is_first, self.watch);
        if track.is_sound {
            let of_resources =
                self.standing.best.as_ref().map_or(0, |best| fewest::resources(board, best.costs[VALUE]));
            self.standing.least = self.standing.least.max(board.fixed_costs[board.objective] + of_resources);
        }
        if is_first && board.objective == VALUE {
            // The rows that have no place at all are the same on every board.
            self.standing.least = self.standing.least.max(board.fixed_costs[VALUE]);
            self.standing.is_impossible |= board.fixed_costs[HARD] > 0;
        }
        let now = self
            .hands
            .iter()
            .filter(|hand| hand.worker.share(&self.standing) > 0.0)
            .map(|hand| hand.served)
            .reduce(f64::min);
        self.hands.extend(workers.into_iter().map(|worker| Hand { worker, served: now.unwrap_or(0.0) }));
    }

    fn give_turn(&mut self, work: u64) -> Result<(), Error> {
        let (standing, watch) = (&self.standing, self.watch);
        let due = |hand: &Hand| hand.served + 1.0 / hand.worker.share(standing);
        let mut order: Vec<usize> =
            (0..self.hands.len()).filter(|&index| due(&self.hands[index]).is_finite()).collect();
        order.sort_by(|&a, &b| due(&self.hands[a]).total_cmp(&due(&self.hands[b])));
        order.truncate(LANES);
        let now = order.iter().map(|&index| self.hands[index].served).fold(f64::INFINITY, f64::min);

        let mut chosen = Vec::new();
        for (index, hand) in self.hands.iter_mut().enumerate() {
            if order.contains(&index) {
                hand.served = due(hand);
                chosen.push((index, hand));
            } else if !due(hand).is_finite() {
                // One that has nothing to do saves up no turns.
                hand.served = hand.served.max(now);
            }
        }

        let reports: Vec<(usize, Report)> =
            chosen.into_par_iter().map(|(index, hand)| (index, hand.worker.run(standing, work, watch))).collect();
        for (index, report) in reports.into_iter().rev() {
            if report.is_spent {
                self.hands.remove(index);
            }
            self.take(report)?;
        }
        Ok(())
    }

    fn check_if_due(&mut self, work: u64, enough: i64) -> Result<(), Error> {
        self.work_since_check += work;
        if let Some(waiting) = &self.unchecked {
            let groups = self.task.brief.problem.rulebook.rules.iter().flat_map(|rule| &rule.groups);
            let effort = EFFORT_OF_A_CHECK * groups.map(|group| group.rows.len() as u64).sum::<u64>();
            let would_close = waiting.costs[self.task.brief.objective()] <= enough.max(self.standing.least);
            if would_close || self.standing.best.is_none() || self.work_since_check >= WORK_PER_CHECK * effort {
                self.check_waiting()?;
            }
        }
        self.standing.tell(&self.task.brief, self.watch);
        Ok(())
    }

    fn check_waiting(&mut self) -> Result<(), Error> {
        let Some(Best { plan, costs: claimed }) = self.unchecked.take() else { return Ok(()) };
        let found = self.task.judge(plan)?;
        if found.costs < claimed {
            return Err(Error::Internal(format!("a plan that costs {:?} was counted as {claimed:?}", found.costs)));
        }
        self.work_since_check = 0;
        self.offer(found)
    }

    fn offer(&mut self, found: Best) -> Result<(), Error> {
        if self.standing.best.as_ref().is_none_or(|best| found.costs < best.costs) {
            self.standing.best = Some(found);
        }
        self.refuse_contradiction()
    }

    fn refuse_contradiction(&self) -> Result<(), Error> {
        if self.standing.is_impossible && self.standing.best.is_some() {
            return Err(Error::Internal("a plan was found where none was to exist".to_owned()));
        }
        Ok(())
    }

    fn take(&mut self, report: Report) -> Result<(), Error> {
        let Standing { best, least, is_impossible, culprits, suspects, sketch, sketches } = &mut self.standing;
        if let Some(new) = report.sketch {
            (*sketch, *sketches) = (new, *sketches + 1);
        }
        *least = report.least.max(*least);
        if report.is_impossible {
            (*is_impossible, *culprits) = (true, report.rows);
        } else if !report.rows.is_empty() {
            *suspects = report.rows;
        }
        match report.plan {
            Some((plan, Some(costs))) if best.iter().chain(&self.unchecked).all(|known| costs < known.costs) => {
                self.unchecked = Some(Best { plan, costs });
            }
            Some((plan, None)) => {
                if let Ok(found) = self.task.judge(plan) {
                    self.offer(found)?;
                }
            }
            _ => {}
        }
        self.refuse_contradiction()
    }
}
