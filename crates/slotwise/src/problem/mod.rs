//! What the solvers are asked: the public types of each verb, the stock and the options.

pub(crate) mod as_jobs;
pub(crate) mod assign;
pub(crate) mod condense;
pub(crate) mod days;
pub(crate) mod fit;
pub(crate) mod links;
pub(crate) mod loads;
pub(crate) mod options;
pub(crate) mod people;
pub(crate) mod periods;
pub(crate) mod request;
pub(crate) mod rulebook;
pub(crate) mod rules;
pub(crate) mod soundness;
pub(crate) mod split;
pub(crate) mod stock;
pub(crate) mod wishes;
