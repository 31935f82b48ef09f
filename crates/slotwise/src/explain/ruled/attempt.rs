//! Asks whether a changed problem has a plan.

use crate::explain::excerpt::Fit;
use crate::problem::fit::Problem;
use crate::support::limits::Watch;
use crate::timetable::{self, Brief, Patience, Standing, Task};
use crate::{Error, Placement};

/// Seeks the best value, beginning near the `hint`.
pub(super) fn best_value(
    problem: &Problem,
    hint: &[Placement],
    patience: Patience,
    watch: &Watch,
) -> Result<Standing, Error> {
    let plain = timetable::without_rules(problem);
    let task = Task { brief: Brief { problem, plain: &plain, goals: &[], previous: &[] }, cost_by: |_, _, _, _| 0 };
    match timetable::lower(task, None, hint, patience, watch) {
        Err(Error::TimetableTooLarge) => Ok(Standing::default()),
        other => other,
    }
}

/// Whether its required rows can all be placed.
pub(super) fn place_required(problem: &Problem, hint: &[Placement], turns: u32, watch: &Watch) -> Result<Fit, Error> {
    let standing = best_value(problem, hint, Patience { turns, enough: i64::MAX }, watch)?;
    Ok(match standing.best {
        Some(_) => Fit::Yes,
        None if standing.is_impossible => Fit::No,
        None => Fit::Unknown,
    })
}
