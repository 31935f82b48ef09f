//! The methods, by what they apply to, and which of them a part gets.
//!
//! [`tasks`] is the door for a problem as the user states it. Its `relaxation` drops the rules and goes through
//! [`instances`] to the workers for `fixed` times, `free` times and `linked` rows. Rules, slots and loads add those
//! of the `timetable`.

#[cfg(test)]
mod alone;
pub(crate) mod fewest_resources;
pub(crate) mod fixed;
pub(crate) mod free;
pub(crate) mod instances;
mod learning;
mod linked;
mod packing;
pub(crate) mod parts;
pub(crate) mod relaxation;
pub(crate) mod split;
pub(crate) mod tasks;
pub(crate) mod timetable;
