//! A plan on a board, and the moves that change it.

mod crowding;
pub(super) mod hand_out;
pub(super) mod moves;
pub(super) mod obstacles;
pub(super) mod reseating;
mod rosters;
pub(super) mod scout;
pub(super) mod settle;
pub(super) mod state;
