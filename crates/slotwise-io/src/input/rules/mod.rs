//! The table of rules, and the rules that other tables imply.

mod during;
pub(super) mod groups;
pub(super) mod implied;
mod limits;
pub(crate) mod measures;
pub(crate) mod stated;
pub(super) mod table;
