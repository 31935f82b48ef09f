//! Why rows do not fit, and what would help.

mod cause;
mod chain;
pub(crate) mod conflicts;
mod diaries;
mod excerpt;
pub(crate) mod reasons;
pub(crate) mod remedies;
mod rivals;
pub(crate) mod ruled;
mod thinning;
pub(crate) mod venues;
pub(crate) mod what_if;
