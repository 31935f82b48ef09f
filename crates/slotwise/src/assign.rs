//! Gives each booking a resource, placing the most value.

pub use crate::check::assign::check;
pub use crate::problem::assign::{Booking, Problem};

use crate::problem::request::Request;
use crate::{Error, Options, Outcome, plan};

/// Finds the best assignment. Unless the fewest changes are preferred, no booking is left on a higher grade while a
/// lower one that suits it has room.
///
/// # Errors
///
/// Fails if a booking does not end after it starts, a number is negative or overflows, or an index is unknown.
///
/// # Example
///
/// ```
/// use slotwise::assign::{self, Booking, Problem};
/// use slotwise::{Needs, Options, Resource, Status, Stock};
///
/// let mut stock = Stock::new(vec![Resource::of_grade("plain"), Resource::of_grade("hd")]);
/// stock.grades = vec!["plain".into(), "hd".into()];
/// let bookings = vec![Booking::new(1, 3), Booking::new(2, 6), Booking::new(4, 6).needing(0)];
/// let mut problem = Problem::new(bookings, stock);
/// problem.needs.push(Needs::of_grade("hd"));
///
/// let outcome = assign::solve(&problem, &Options::default())?;
/// assert_eq!((outcome.status, outcome.value), (Status::Optimal, 3));
/// # Ok::<(), slotwise::Error>(())
/// ```
pub fn solve(problem: &Problem, options: &Options) -> Result<Outcome, Error> {
    plan::solve(problem, options)
}

/// The fewest like resources that serve every booking, if needs, closures and people play no part. With series, it is a
/// number that is enough, and [`FewestResources`](crate::Preference::FewestResources) finds the least.
///
/// # Errors
///
/// Fails as [`solve`] does.
///
/// ```
/// use slotwise::assign::{self, Booking, Problem};
///
/// let bookings = vec![Booking::new(0, 2), Booking::new(1, 3), Booking::new(2, 4)];
/// assert_eq!(assign::resources_needed(&Problem::new(bookings, Default::default())), Ok(2));
/// ```
pub fn resources_needed(problem: &Problem) -> Result<usize, Error> {
    problem.validate()?;
    Ok(plan::enough::like_resources(problem))
}
