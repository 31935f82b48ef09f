//! Methods for rows that have no choice of time.

pub(crate) mod best_fit;
pub(crate) mod direct;
pub(crate) mod downgrade;
pub(crate) mod evictions;
pub(crate) mod exchanges;
pub(crate) mod fewest_changes;
pub(crate) mod hall;
pub(crate) mod layout;
pub(crate) mod load_flow;
pub(crate) mod overflow_search;
pub(crate) mod peeling;
pub(crate) mod pooling;
pub(crate) mod relaxation;
pub(crate) mod search;
pub(crate) mod stretches;
pub(crate) mod two_classes;
pub(crate) mod two_grades;

/// Local searches keep a number or two for each class and moment; beyond this many they are left out.
pub(crate) const MOST_CELLS: usize = 1 << 26;
