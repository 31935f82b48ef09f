//! A plan on a board, and the moves that change it.

mod carrying_out;
pub(crate) mod chains;
mod crowding;
pub(crate) mod exchanges;
pub(crate) mod frequency;
pub(crate) mod grudges;
pub(crate) mod hand_out;
pub(crate) mod obstacles;
pub(crate) mod reseating;
mod rosters;
pub(crate) mod scout;
mod seats;
pub(crate) mod settle;
pub(crate) mod state;
