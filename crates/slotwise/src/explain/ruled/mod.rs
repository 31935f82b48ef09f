//! Explanations where there are rules, a step or slots. Each asks the timetable's search about a changed problem, and
//! leaves to the plain explanations what the rules have no part in.

mod attempt;
pub(crate) mod conflicts;
mod loads;
pub(crate) mod reasons;
pub(crate) mod remedies;
pub(crate) mod what_if;
