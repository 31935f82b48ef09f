//! Two solvers for integer programmes: branch and bound, and clause learning.
//!
//! Both use a dual simplex in floating point, whose every conclusion is checked in integers. So their bounds are exact
//! to the unit whatever the size of the values. `docs/architecture.md` says which parts are a library's, and why.
//!
//! This crate knows nothing of schedules. It serves Slotwise alone, and its interface may change in any release.

#![allow(missing_docs, reason = "it has no public interface, and only what its names leave open is said")]

mod branching;
mod certificate;
mod components;
mod disjoint_sets;
mod equations;
mod factors;
mod formulation;
mod learning;
mod programme;
mod simplex;
#[cfg(test)]
mod tests;

pub use branching::Branching;
pub use disjoint_sets::DisjointSets;
pub use formulation::{Formulation, Sum};
pub use learning::{Learner, Style};
pub use programme::{Constraint, Programme, Solver, Term, Variable, merged};

/// Tells a solver when to stop short of the work that it was given.
pub trait Clock {
    fn is_over(&self) -> bool;
}

pub fn common_divisor(first: u64, second: u64) -> u64 {
    if second == 0 { first } else { common_divisor(second, first % second) }
}
