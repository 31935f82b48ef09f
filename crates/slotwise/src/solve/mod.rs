//! How a search runs, whatever it searches: one driver gives named workers their rounds, on one standing for each part.
//!
//! It runs at two depths. A [`Task`](task::Task) is a problem as the user states it, and its plans are placements. An
//! [`Instance`](crate::model::Instance) is one without rules, and its plans are seats.

pub(crate) mod driver;
pub(crate) mod search;
pub(crate) mod standing;
pub(crate) mod strands;
pub(crate) mod task;
pub(crate) mod worker;
