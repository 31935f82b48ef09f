//! The searches and provers of a board, and the driver that gives them their turns.

#[cfg(test)]
mod alone;
mod anneal;
mod capacity;
pub(super) mod driver;
mod excerpts;
mod fewest;
mod halves;
mod nearby;
mod packers;
pub(super) mod parts;
mod patches;
mod pooled;
mod prover;
mod relaxation;
mod repair;
mod statement;
mod team;
mod timeless;
mod tracks;
pub(super) mod worker;
