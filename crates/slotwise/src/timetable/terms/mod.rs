//! The kinds of count that rules and goals are made of. Each says how a move changes it, and how it is stated for the
//! complete method.

pub(crate) mod cover;
pub(crate) mod disorder;
pub(crate) mod ledger;
pub(crate) mod pairs;
pub(crate) mod peak;
pub(crate) mod periods;
pub(crate) mod ruler;
pub(crate) mod seating;
pub(crate) mod sequence;
pub(crate) mod sheets;
pub(crate) mod spaced;
pub(crate) mod spread;
pub(crate) mod tally;
pub(crate) mod term;
pub(crate) mod total;
pub(crate) mod values;
pub(crate) mod variety;
