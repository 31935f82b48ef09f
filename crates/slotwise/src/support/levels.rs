//! Costs come in *levels*, of which each counts only where all before it are equal.

/// Broken rules, and required rows that are left out.
pub(crate) const HARD: usize = 0;
/// The value of the rows that are left out. The goals follow.
pub(crate) const VALUE: usize = 1;
/// Those two, and one for each goal there is.
pub(crate) const LEVELS: usize = 9;

pub(crate) type Costs = [i64; LEVELS];
