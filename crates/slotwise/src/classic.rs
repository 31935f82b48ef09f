//! Three classic questions on bare arrays, for callers with millions of rows and no other rules.
//!
//! These run the same solvers that [`assign`](crate::assign) and [`fit`](crate::fit) choose for such problems, without
//! the cost of describing each row. The fourth classic, NOI Carnival, is [`split`](crate::split) itself.
//! Every span is `[start, end]`, with the end excluded.

use crate::model::timeline::Timeline;
use crate::support::limits::Watch;
use crate::support::{PARALLEL_FROM, side_by_side};
use crate::workers::fixed::two_grades;
use crate::workers::free::{regions, unit};
use crate::{Error, MOST_ROWS, Time};
use rayon::prelude::*;
use std::sync::atomic::{AtomicUsize, Ordering};

/// The check fetches this many rows on all cores, and then goes through them while they are in the cache.
const CHECKED_AT_A_TIME: usize = 4 * PARALLEL_FROM;

/// Printing Machine: the most jobs of length 1 that one machine can do within their windows.
///
/// # Errors
///
/// Fails if there are more than [`MOST_ROWS`] windows.
///
/// ```
/// assert_eq!(slotwise::classic::most_unit_jobs(&[[1, 3], [1, 3], [2, 3]]), Ok(2));
/// ```
pub fn most_unit_jobs(windows: &[[Time; 2]]) -> Result<usize, Error> {
    Error::limit_rows(windows.len(), MOST_ROWS)?;
    Ok(unit::count(windows))
}

/// Scenery: whether one machine can do a job of `length` within each window.
///
/// # Errors
///
/// Fails if `length` is not positive, or there are more than [`MOST_ROWS`] windows.
///
/// ```
/// // The first job has to wait for the second.
/// assert_eq!(slotwise::classic::equal_jobs_fit(&[[0, 5], [1, 3]], 2), Ok(true));
/// ```
pub fn equal_jobs_fit(windows: &[[Time; 2]], length: Time) -> Result<bool, Error> {
    Error::limit_rows(windows.len(), MOST_ROWS)?;
    if length <= 0 {
        return Err(Error::EmptySpan { row: 0 });
    }
    Ok(regions::find(windows, length).is_ok())
}

/// Projectors: a resource for every span, or `None` if there are too few.
///
/// Resources `0..higher` are of the higher grade and the next `lower` of the lower. The first `demanding` spans
/// need the higher grade; the others take either.
///
/// # Errors
///
/// Fails if a span does not end after it starts, or there are more than [`MOST_ROWS`] spans.
///
/// ```
/// let plan = slotwise::classic::assign_two_grades(&[[4, 6], [1, 3], [2, 6]], 1, 1, 1);
/// assert_eq!(plan, Ok(Some(vec![0, 0, 1])));
/// ```
pub fn assign_two_grades(
    spans: &[[Time; 2]],
    demanding: usize,
    higher: usize,
    lower: usize,
) -> Result<Option<Vec<usize>>, Error> {
    Error::limit_rows(spans.len(), MOST_ROWS)?;
    if let Some(row) = spans.iter().position(|span| span[0] >= span[1]) {
        return Err(Error::EmptySpan { row });
    }
    let timeline = Timeline::new(spans.len(), |row| spans[row]);
    let order = || (0..spans.len()).map(|position| timeline.row(position));
    let needs_higher: Vec<bool> = order().map(|row| row < demanding).collect();
    // With a higher resource for every span, the lower ones are never needed; their numbers could overflow.
    let lower = if higher >= spans.len() { 0 } else { lower };
    let Ok(is_lower) = two_grades::solve(&timeline, &needs_higher, higher, lower, &Watch::unlimited()) else {
        return Ok(None);
    };
    let units = timeline.hand_out(2, |position| is_lower[position].into());
    // The rows are written at random, so both cores share the waiting for memory.
    let plan: Vec<AtomicUsize> = side_by_side(spans.len(), |_| AtomicUsize::new(0));
    (0..spans.len()).into_par_iter().with_min_len(PARALLEL_FROM).for_each(|position| {
        let resource = units[position] as usize + if is_lower[position] { higher } else { 0 };
        plan[timeline.row(position)].store(resource, Ordering::Relaxed);
    });
    let plan: Vec<usize> = plan.into_iter().map(AtomicUsize::into_inner).collect();
    let allowed = |row: usize| if row < demanding { higher } else { higher.saturating_add(lower) };
    if !is_valid(spans, &plan, allowed, |position| timeline.row(position)) {
        return Err(Error::Internal("two grades: the plan breaks a rule".to_owned()));
    }
    Ok(Some(plan))
}

/// Checks a plan in O(n). The order is only a hint: a wrong one can fail a good plan but never pass a bad one.
fn is_valid(
    spans: &[[Time; 2]],
    plan: &[usize],
    allowed: impl Fn(usize) -> usize,
    row_at: impl Fn(usize) -> usize + Sync + Send,
) -> bool {
    let mut free_from = vec![Time::MIN; plan.iter().max().map_or(0, |last| last + 1)];
    let mut valid = plan.iter().enumerate().all(|(row, &resource)| resource < allowed(row));
    for first in (0..spans.len()).step_by(CHECKED_AT_A_TIME) {
        let count = CHECKED_AT_A_TIME.min(spans.len() - first);
        let fetch = |row: usize| (spans[row], plan[row]);
        // A row that came twice would overlap itself.
        for ([start, end], resource) in side_by_side(count, |offset| fetch(row_at(first + offset))) {
            valid &= std::mem::replace(&mut free_from[resource], end) <= start;
        }
    }
    valid
}

#[cfg(test)]
mod tests {
    use super::is_valid;

    #[test]
    fn the_check_rejects_broken_plans_and_hints() {
        let spans = [[0, 2], [1, 3], [2, 4]];
        assert!(is_valid(&spans, &[0, 1, 0], |_| 2, |at| at));
        assert!(!is_valid(&spans, &[0, 1, 1], |_| 2, |at| at));
        assert!(!is_valid(&spans, &[0, 1, 0], |_| 1, |at| at));
        assert!(!is_valid(&spans, &[0, 1, 1], |_| 2, |at| [0, 1, 1][at]));
    }
}
