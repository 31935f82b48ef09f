//! The searches and provers of a board, and the driver that gives them their turns.

#[cfg(test)]
mod alone;
mod anneal;
mod capacity;
pub(super) mod driver;
mod excerpts;
mod halves;
pub(super) mod parts;
mod pooled;
mod prover;
mod relaxation;
mod repair;
mod statement;
mod timeless;
mod tracks;
pub(super) mod worker;
