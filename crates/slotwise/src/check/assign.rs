//! Checks an assignment against the rules. It shares no logic with the solvers.

use super::Suitability;
use crate::problem::assign::Problem;
use crate::problem::request::Request;
use crate::{Error, Placement, Span, Verdict, Violation};

/// Lists every rule that `plan` breaks, and its value. Takes O(n), and more for rules on pairs.
///
/// # Errors
///
/// Fails if the problem itself is invalid, or a placement names a row or resource that does not exist.
pub fn check(problem: &Problem, plan: &[Placement]) -> Result<Verdict, Error> {
    super::whole(problem, plan, check_valid)
}

pub(crate) fn check_valid(problem: &Problem, plan: &[Placement]) -> Result<Verdict, Error> {
    let Problem { bookings, stock, .. } = problem;
    let (whole_plan, plan) = (plan, &*super::units(stock, plan)?);
    let takes_one = |row: usize| problem.takes_one(row);
    let mut violations =
        super::roll_call(plan, bookings.len(), stock.resources.len(), |row| bookings[row].required, takes_one)?;
    let each_row = || {
        let mut suitability = Suitability::new(problem);
        for placed @ &Placement { row, resource, start } in plan {
            if start != bookings[row].start {
                violations.push(Violation::WrongTime { row });
            }
            if !suitability.allows(row, bookings[row].needs, resource, Span { start, end: problem.end(placed) }) {
                violations.push(Violation::Unsuitable { row, resource });
            }
        }
        super::value(problem, plan)
    };
    let held = |placed: &Placement| {
        let booking = &bookings[placed.row];
        [booking.start - booking.before, booking.end + booking.after]
    };
    let (value, clashes) = rayon::join(each_row, || super::holding(problem, whole_plan, held));
    violations.extend(clashes?);
    violations.extend(super::links::violations(problem, plan));
    Ok(super::rules::judged(problem, whole_plan, Verdict::new(value, violations)))
}
