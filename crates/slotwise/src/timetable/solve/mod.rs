//! The searches and provers of a board, and the driver that gives them their turns.

#[cfg(test)]
mod alone;
mod anneal;
pub(super) mod driver;
mod excerpts;
mod halves;
mod prover;
mod relaxation;
mod repair;
mod statement;
mod timeless;
mod tracks;
pub(super) mod worker;
