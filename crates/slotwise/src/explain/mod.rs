//! Why rows do not fit, and what would help. Whatever takes a search is a [`question`] about a changed problem.

mod cause;
mod causes_of_rules;
mod chain;
pub(crate) mod conflicts;
mod diaries;
mod excerpt;
mod loads;
pub(crate) mod prospects;
mod question;
pub(crate) mod reasons;
pub(crate) mod remedies;
mod rivals;
mod thinning;
pub(crate) mod venues;
pub(crate) mod what_if;
