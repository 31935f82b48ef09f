//! Packs the rows of a board with loads by the rents of its cells, without a look at rules and series.
//!
//! `rents` bound the value and say which places a better plan could afford. Those are its `shortlist`, on which
//! `overbooking` searches, and which is small enough to prove.

mod budget;
pub(super) mod overbooking;
pub(super) mod rents;
pub(super) mod shortlist;
mod strips;
