//! Gives each job a start and a machine within its windows, placing the most value.

pub use crate::check::fit::check;
pub use crate::problem::fit::{Job, Problem, Window};

use crate::{Error, Options, Outcome, plan};

/// Finds the best schedule.
///
/// # Errors
///
/// Fails if a job takes no time, a window ends before it starts, a number is negative or overflows, or an index is
/// unknown.
///
/// # Example
///
/// ```
/// use slotwise::fit::{self, Job, Problem, Window};
/// use slotwise::{Options, Stock};
///
/// let jobs = vec![Job::new(2, vec![Window::new(0, 5)]), Job::new(2, vec![Window::new(1, 3)])];
/// let outcome = fit::solve(&Problem::new(jobs, Stock::like(1)), &Options::default())?;
/// let starts: Vec<_> = outcome.plan.iter().flatten().map(|placed| placed.start).collect();
/// assert_eq!(starts, [3, 1]);
/// # Ok::<(), slotwise::Error>(())
/// ```
pub fn solve(problem: &Problem, options: &Options) -> Result<Outcome, Error> {
    plan::solve(problem, options)
}
