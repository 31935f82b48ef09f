//! Solves a task without its rules. For a plain problem that is the answer. Otherwise it gives bounds, and where the
//! rules bite little, its plan keeps them or a few branches do.

mod branches;
mod hand_out;
mod level;
pub(crate) mod plain;
pub(crate) mod tree;
