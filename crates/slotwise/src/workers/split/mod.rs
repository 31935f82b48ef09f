//! Methods for sharing events between two venues.

pub(crate) mod cuts;
pub(crate) mod forced;
pub(crate) mod frontier;
pub(crate) mod handover;
mod inside;
mod rows;
