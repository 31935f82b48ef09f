//! Where and when each row could be, before any rule is looked at.

pub(super) mod extras;
pub(super) mod gauge;
pub(super) mod grain;
pub(super) mod menus;
pub(super) mod plain;
pub(super) mod spots;
