//! Checks a split against the rules. It shares no logic with the solvers.

use crate::problem::split::Problem;
use crate::{Error, Placement};
use crate::{Verdict, Violation};

/// Lists every rule that `plan` breaks, and its value. The venues are resources 0 and 1. Takes O(n log n).
///
/// # Errors
///
/// Fails if the problem itself is invalid, or a placement names a row or venue that does not exist.
pub fn check(problem: &Problem, plan: &[Placement]) -> Result<Verdict, Error> {
    problem.spans()?;
    let events = &problem.events;
    let mut violations = super::roll_call(plan, events.len(), 2, |row| events[row].required, |_| true)?;
    let mut by_start: Vec<&Placement> = plan.iter().collect();
    by_start.sort_unstable_by_key(|placed| (events[placed.row].start, placed.row));
    let (mut sizes, mut last_to_end, mut handovers) = ([0, 0], [None::<usize>; 2], 0);
    for (index, placed) in by_start.iter().enumerate() {
        let (event, venue) = (&events[placed.row], placed.resource);
        if placed.start != event.start {
            violations.push(Violation::WrongTime { row: placed.row });
        }
        if let Some(other) = last_to_end[1 - venue].filter(|&other| events[other].end + problem.gap > event.start) {
            violations.push(Violation::BothVenues { rows: [other, placed.row] });
        }
        if index > 0 && by_start[index - 1].resource != venue {
            handovers += 1;
            if problem.one_handover && handovers > 1 {
                violations.push(Violation::ExtraHandover { rows: [by_start[index - 1].row, placed.row] });
            }
        }
        if last_to_end[venue].is_none_or(|other| events[other].end < event.end) {
            last_to_end[venue] = Some(placed.row);
        }
        sizes[venue] += 1;
    }
    Ok(Verdict::new(sizes[0].min(sizes[1]), violations))
}
