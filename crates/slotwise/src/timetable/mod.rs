//! The form in which problems with rules, a step, slots or loads are searched.
//!
//! From the bottom up: `domains` lists where each row could be; `terms` count; `board` holds every rule and goal as a
//! cost; and `moves` changes a plan on a board.

pub(crate) mod board;
pub(crate) mod domains;
pub(crate) mod moves;
pub(crate) mod terms;
