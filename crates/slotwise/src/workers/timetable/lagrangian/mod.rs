//! Packs the rows of a board with loads by the multipliers of its cells, without a look at rules and series.
//!
//! `multipliers` bound the value and say which places a better plan could afford. Those are its `shortlist`, on which
//! `overbooking` searches, and which is small enough to prove.

mod budget;
pub(crate) mod multipliers;
pub(crate) mod overbooking;
pub(crate) mod shortlist;
mod strips;
