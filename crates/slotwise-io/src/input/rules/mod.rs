//! The table of rules, and the rules that other tables imply.

mod during;
mod groups;
pub(super) mod implied;
pub(super) mod keys;
mod limits;
mod listings;
pub(crate) mod measures;
mod of;
mod per;
pub(crate) mod stated;
pub(super) mod table;
mod usual;
