//! Methods for rows that are tied together by people, series, quantities or goals.

pub(crate) mod cliques;
pub(crate) mod complete;
pub(crate) mod cores;
pub(crate) mod ejection;
pub(crate) mod jobs;
mod journal;
pub(crate) mod occupancy;
pub(crate) mod programme;
pub(crate) mod reordering;
pub(crate) mod search;
mod selecting;

pub(crate) mod selection;
pub(crate) mod sequencing;
mod spots;
mod starts;
mod tally;
mod twins;
mod work;
