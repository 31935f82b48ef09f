//! Gives each job a start and a machine within its windows, placing the most value.

pub use crate::check::fit::check;
pub use crate::problem::fit::{Job, Problem, Window};

use crate::problem::request::Request;
use crate::support::limits::Watch;
use crate::{Error, Options, Outcome, explain, plan};

/// The share of the time that everything else gets if the least extension of the deadlines is to be found too.
const SHARE_BEFORE_LATER_DEADLINES: f64 = 0.8;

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
    let watch = Watch::new(&options.limits);
    // Under rules and loads, the remedies are found together.
    let moves_deadlines = options.remedies && problem.rulebook.is_empty() && !problem.has_loads();
    let mut outcome =
        plan::solve(problem, options, &watch.share_if(moves_deadlines, SHARE_BEFORE_LATER_DEADLINES), |plan| {
            check(problem, plan)
        })?;
    if moves_deadlines && outcome.lacks_rows() {
        outcome.remedies.extend(explain::remedies::later_deadlines::find(problem, &watch.silent())?);
    }
    Error::from_faults(&watch)?;
    Ok(outcome)
}
