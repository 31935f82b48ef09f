//! Solves a programme by learning clauses from conflicts.
//!
//! Branch and bound forgets why a branch failed, and meets the same failure again for every order of like resources.
//! Here each failure becomes a clause. The search and the learning are the library's; these files give it the
//! arithmetic, in 64 bits, and count its work.

mod clauses;
mod learner;
mod literals;
mod relaxation;
mod sums;
mod theory;

pub use learner::{Learner, Style};
