//! Builds the boards of a part one after another, and checks the plans that their workers claim.

use super::build::{Cut, build};
use super::team;
use super::tracks::{self, Track};
use crate::Placement;
use crate::problem::request::Request;
use crate::solve::search::Trouble;
use crate::solve::task::{Claim, Task, TaskStanding};
use crate::solve::worker::Workers;
use crate::support::levels::{HARD, VALUE};
use crate::support::limits::Watch;
use crate::timetable::board::brief::Brief;
use crate::timetable::board::layout::Board;
use crate::timetable::domains::listing::Unbuilt;
use std::sync::OnceLock;

/// The next board joins after this many rounds.
const ROUNDS_FOR_A_TRACK: u32 = 8;
/// A board that is too large is tried again with a grain that is so many times coarser, and so often.
const COARSER: i64 = 4;
const MOST_COARSENINGS: usize = 6;
/// About how many nanoseconds the checker takes for a row in a group. With thousands of students that is more than a
/// round, so better plans wait until so many times that work has been done.
const EFFORT_OF_A_CHECK: u64 = 150;
const WORK_PER_CHECK: u64 = 20;

/// A board, and the plan that its searches begin with.
type Built = (Board, Vec<Placement>);

/// Holds the boards of a part for as long as their workers live.
pub(crate) struct Shelf(Vec<(Track, OnceLock<Built>)>);

impl Shelf {
    pub fn new(brief: Option<Brief>) -> Self {
        Self(brief.iter().flat_map(tracks::of).map(|track| (track, OnceLock::new())).collect())
    }
}

pub(crate) struct Boards<'a> {
    task: Task<'a>,
    shelf: &'a Shelf,
    tried: usize,
    rounds_since_last: u32,
    work_since_check: u64,
}

impl<'a> Boards<'a> {
    pub fn new(task: Task<'a>, shelf: &'a Shelf) -> Self {
        Self { task, shelf, tried: 0, rounds_since_last: 0, work_since_check: 0 }
    }

    pub fn are_untried(&self) -> bool {
        self.tried == 0 && !self.shelf.0.is_empty()
    }

    /// The workers of the next board, if that is due.
    pub fn recruit(
        &mut self,
        standing: &mut TaskStanding,
        hint: &[Placement],
        are_idle: bool,
        watch: &Watch,
    ) -> Workers<'a, Task<'a>> {
        self.rounds_since_last += 1;
        let is_due = self.tried == 0 || are_idle || self.rounds_since_last >= ROUNDS_FOR_A_TRACK;
        let has_more = self.tried < self.shelf.0.len();
        let Some(brief) = (is_due && has_more).then(|| self.task.brief_to_search()).flatten() else {
            return Vec::new();
        };
        self.rounds_since_last = 0;
        while let Some((track, cell)) = self.shelf.0.get(self.tried) {
            let is_first = self.tried == 0;
            self.tried += 1;
            let near_miss = &standing.notes.near_miss;
            let start: &[Placement] = match standing.has_plan() {
                _ if is_first && near_miss.stamp > 0 => near_miss.content.as_slice(),
                true => &standing.plan,
                false => hint,
            };
            match built(&brief, *track, &[start, &standing.plan].concat(), is_first, watch) {
                Ok((board, track)) => {
                    let (board, start) = cell.get_or_init(|| (board, start.to_vec()));
                    if self.task.problem.is_plain() {
                        // It has its own provers.
                        return team::searches(brief, board, start, 1.0, 0, watch);
                    }
                    standing.notes.has_had_board = true;
                    take_plain_bounds(board, track, is_first, standing);
                    return team::of(brief, board, start, track, is_first, watch);
                }
                Err(Unbuilt::TooLarge) if is_first => {
                    standing.notes.is_too_large = !self.task.problem.is_plain();
                    self.tried = self.shelf.0.len();
                }
                Err(Unbuilt::TooLarge) => {}
                Err(Unbuilt::OutOfTime) => break,
            }
        }
        Vec::new()
    }

    /// Further searches of the first board.
    pub fn reinforce(&self, cores: usize, watch: &Watch) -> Workers<'a, Task<'a>> {
        let first = self.shelf.0.first().filter(|(track, _)| !track.cut.is_relaxed).and_then(|(_, built)| built.get());
        let team =
            |(brief, (board, start)): (Brief<'a>, &'a Built)| team::reinforcements(brief, board, start, cores, watch);
        self.task.brief_to_search().zip(first).map_or(Vec::new(), team)
    }

    /// Has the checker look at a claimed plan, if that is due after so much more work. With `None` it is.
    pub fn check_claim(&mut self, standing: &mut TaskStanding, work: Option<u64>, watch: &Watch) {
        self.work_since_check = self.work_since_check.saturating_add(work.unwrap_or(u64::MAX));
        let Some(claim) = &standing.notes.claim else { return };
        let groups = self.task.problem.request.rulebook().rules.iter().flat_map(|rule| &rule.groups);
        let effort = EFFORT_OF_A_CHECK * groups.map(|group| group.rows.len() as u64).sum::<u64>();
        let would_close = claim.costs[self.task.level()] <= standing.least();
        let is_due = would_close || !standing.has_plan() || self.work_since_check >= WORK_PER_CHECK * effort;
        let Some(Claim { costs: claimed, plan, worker }) = standing.notes.claim.take_if(|_| is_due) else { return };

        self.work_since_check = 0;
        let costs = self.task.costs_by(self.task.verdict(&plan).as_ref(), &plan);
        if costs[HARD] > 0 || costs < claimed {
            let broken = self.task.verdict(&plan).and_then(|verdict| verdict.violations.into_iter().next());
            return watch.fail(format!("{worker} counted {claimed:?} for a plan that costs {costs:?}: {broken:?}"));
        }
        standing.by(worker).take(costs, plan.to_vec());
    }
}

/// `further` are placements whose starts it is to have. The first board is made coarser if need be.
fn built(
    brief: &Brief,
    mut track: Track,
    further: &[Placement],
    is_first: bool,
    watch: &Watch,
) -> Result<(Board, Track), Unbuilt> {
    let problem = brief.problem;
    let has_choice = |row: usize| {
        problem.openings(row).any(|at| at.deadline.saturating_sub(at.earliest) > problem.jobs[row].duration)
    };
    let may_coarsen = is_first && problem.rulebook.slots.is_none() && (0..problem.jobs.len()).any(has_choice);
    let mut board = build(brief, track.cut, further, watch);
    for _ in 0..MOST_COARSENINGS {
        if may_coarsen && matches!(board, Err(Unbuilt::TooLarge)) {
            track = Track { cut: Cut { grain: track.cut.grain.saturating_mul(COARSER), ..track.cut }, is_sound: false };
            board = build(brief, track.cut, further, watch);
        }
    }
    board.map(|board| {
        let is_sound = track.is_sound && !board.is_cut_short;
        (board, Track { is_sound, ..track })
    })
}

/// Those that a board shows without any search.
fn take_plain_bounds(board: &Board, track: Track, is_first: bool, standing: &mut TaskStanding) {
    // The rows that have no place at all are the same on every board.
    let knows_absences = is_first && board.objective == VALUE;
    if track.is_sound || knows_absences {
        standing.by("rows alone").raise(board.fixed_costs[board.objective]);
    }
    if knows_absences && board.fixed_costs[HARD] > 0 {
        standing.refute(Trouble::default());
    }
    if let Some(best) = standing.best_costs().filter(|_| track.is_sound) {
        let of_resources = super::fewest::resources(board, best[VALUE]);
        standing.by("busiest moment").raise(board.fixed_costs[board.objective] + of_resources);
    }
}
