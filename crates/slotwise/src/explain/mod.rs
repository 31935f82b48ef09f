//! Why rows do not fit, and what would help.

mod cause;
pub(crate) mod conflicts;
mod excerpt;
mod linked_cause;
mod linked_reasons;
mod linked_remedies;
pub(crate) mod reasons;
pub(crate) mod remedies;
pub(crate) mod venues;
pub(crate) mod what_if;
