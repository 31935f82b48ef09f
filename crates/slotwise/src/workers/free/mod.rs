//! Methods for rows that have a choice of time.

pub(crate) mod barriers;
pub(crate) mod beam;
pub(crate) mod carlier;
pub(crate) mod direct;
pub(crate) mod dispatching;
pub(crate) mod first_fit;
pub(crate) mod fluid;
pub(crate) mod knapsack;
pub(crate) mod prices;
pub(crate) mod regions;
pub(crate) mod reseating;
pub(crate) mod search;
pub(crate) mod sequences;
pub(crate) mod unit;
pub(crate) mod workload;
