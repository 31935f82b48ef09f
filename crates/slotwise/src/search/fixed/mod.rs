//! Which methods rows at fixed times get.

pub(super) mod direct;
pub(super) mod pooling;
pub(super) mod search;
