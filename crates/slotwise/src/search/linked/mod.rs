//! Which methods linked rows get.

pub(super) mod cores;
pub(super) mod search;
mod selecting;
