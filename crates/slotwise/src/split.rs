//! Shares events between two venues that never run at once, so that the smaller programme is as large as possible.
//!
//! Required events never conflict: one venue can hold them all. They can only lower the value.

pub use crate::check::split::check;
pub use crate::problem::split::{Event, MOST_EVENTS, Options, Problem};

use crate::{Error, Outcome, plan};

/// Finds the best split. The venues are resources 0 and 1.
///
/// # Errors
///
/// Fails if an event does not end after it starts, the gap is negative or overflows, or there are more than
/// [`MOST_EVENTS`] events.
///
/// # Example
///
/// ```
/// use slotwise::split::{self, Event, Options, Problem};
///
/// let events = [(0, 1), (1, 2), (1, 2), (2, 3)].map(|(start, end)| Event::new(start, end));
/// let outcome = split::solve(&Problem::new(events.to_vec()), &Options::default())?;
/// assert_eq!(outcome.value, 2);
/// # Ok::<(), slotwise::Error>(())
/// ```
pub fn solve(problem: &Problem, options: &Options) -> Result<Outcome, Error> {
    plan::split::solve(problem, options)
}
