//! Makes a plan ready for people: starts its jobs early, adds the rows that still have room, and explains the others.

use super::early_starts::start_early;
use crate::explain::{prospects, reasons};
use crate::solve::task::{Task, TaskStanding};
use crate::support::limits::Watch;
use crate::workers::timetable::finishing;
use crate::{LeftOut, Placement, Reason, goals};

/// `open_rows` are those of the parts whose value is not proved. Rows of no value are added only with `may_add`, or under
/// rules where that costs nothing.
pub(super) fn finished(
    task: Task,
    mut standing: TaskStanding,
    open_rows: &[usize],
    may_add: bool,
    watch: &Watch,
) -> (Vec<Placement>, Vec<LeftOut>) {
    let problem = task.problem;
    let may_start_early = !problem.request.has_fixed_times() && !goals::any(task.goals, |goal| goal.minds_start);
    let started_early = |mut plan: Vec<Placement>| {
        if may_start_early {
            start_early(problem.relaxed(), problem.model(), &mut plan);
        }
        plan
    };
    let Some(brief) = task.brief() else {
        let mut plan = started_early(standing.plan);
        let left_out = reasons::complete(problem.relaxed(), problem.model(), &mut plan, open_rows, may_add, watch);
        return (plan, left_out);
    };

    // A plan that was found without a board may be finished without one.
    let mut is_tidy = false;
    if problem.has_only_rules() && !standing.notes.has_had_board {
        let early = started_early(standing.plan.clone());
        if early != standing.plan {
            standing.offer(&task, early.clone());
        }
        let left_out = prospects::reasons(&brief, &standing.plan, &Default::default(), open_rows.is_empty(), watch);
        is_tidy = standing.plan == early;
        if is_tidy && left_out.iter().all(|left| left.reason != Reason::NotReached) {
            return (early, left_out);
        }
    }
    let prospects = finishing::finish(task, &mut standing, !is_tidy, watch);
    let left_out = prospects::reasons(&brief, &standing.plan, &prospects, open_rows.is_empty(), watch);
    (standing.plan, left_out)
}
