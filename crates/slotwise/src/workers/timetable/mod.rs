//! The searches and provers of a board.

#[cfg(test)]
mod alone;
mod anneal;
pub(super) mod boards;
mod build;
mod capacity;
mod cooling;
mod crowds;
mod distances;
mod excerpts;
mod fewest;
pub(crate) mod finishing;
mod floors;
mod halves;
mod lagrangian;
mod nearby;
mod packers;
mod patches;
mod pooled;
mod prover;
mod repair;
mod round_robin;
mod statement;
mod team;
mod timeless;
mod tracks;
