//! Where and when each row could be, before any rule is looked at.

pub(crate) mod extras;
pub(crate) mod gauge;
pub(crate) mod grain;
pub(crate) mod listing;
pub(crate) mod plain;
pub(crate) mod spots;
