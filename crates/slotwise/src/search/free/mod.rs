//! Which methods rows with a choice of time get.

pub(super) mod direct;
pub(super) mod search;
