//! The kinds of count that rules and goals are made of. Each says how a move changes it, and how it is stated for the
//! complete method.

pub(super) mod cover;
pub(super) mod disorder;
pub(super) mod gates;
pub(super) mod ledger;
pub(super) mod pairs;
pub(super) mod peak;
pub(super) mod periods;
pub(super) mod ruler;
pub(super) mod sheets;
pub(super) mod tally;
pub(super) mod term;
pub(super) mod total;
pub(super) mod variety;
