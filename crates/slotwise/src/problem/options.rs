//! What `assign` and `fit` are asked beside the best value.

use crate::{Limits, Placement};

/// Decides among plans of the best value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Preference {
    /// The fewest rows on a higher grade than they ask for.
    FewestUpgrades,
    /// The fewest resources in use.
    FewestResources,
    /// The fewest rows of [`Options::previous`] that move to another resource or time, or are left out.
    FewestChanges,
}

/// How to solve an [`assign`](crate::assign) or [`fit`](crate::fit) problem.
///
/// ```
/// let mut options = slotwise::Options::default();
/// options.preference = Some(slotwise::Preference::FewestResources);
/// options.what_if = true;
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Decides among plans of the best value.
    pub preference: Option<Preference>,
    /// An earlier plan, which need no longer be valid. Differences fill [`Outcome::moves`](crate::Outcome::moves).
    /// A booking whose own time has changed keeps its place if it keeps its resource.
    pub previous: Vec<Placement>,
    /// Fills [`Outcome::what_if`](crate::Outcome::what_if).
    pub what_if: bool,
    /// Fills [`Outcome::remedies`](crate::Outcome::remedies) when not everything is placed.
    pub remedies: bool,
    /// When to stop. The time is shared between the plan and the side questions.
    pub limits: Limits,
}
