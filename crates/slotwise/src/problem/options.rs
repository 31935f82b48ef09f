//! What `assign` and `fit` are asked beside the best value.

use crate::{Limits, Outcome, Placement, Preference};
use std::{fmt, sync::Arc, time::Duration};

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
    /// Decide in turn among the plans that are still equal. Each fills an entry of
    /// [`Outcome::goals`](crate::Outcome::goals).
    pub further_preferences: Vec<Preference>,
    /// Makes the rows of `previous` required. They may still move.
    pub keep: bool,
    /// An earlier plan, which need no longer be valid. Differences fill [`Outcome::moves`](crate::Outcome::moves).
    /// A booking whose own time has changed keeps its place if it keeps its resource.
    pub previous: Vec<Placement>,
    /// Fills [`Outcome::what_if`](crate::Outcome::what_if).
    pub what_if: bool,
    /// Fills [`Outcome::remedies`](crate::Outcome::remedies) when not everything is placed.
    pub remedies: bool,
    /// Another number gives the search other random choices, and so perhaps another plan.
    pub seed: u64,
    /// When to stop. The time is shared between the plan and the side questions.
    pub limits: Limits,
    pub(crate) better_plans: Option<BetterPlans>,
}

/// Who is to get better plans while the search goes on, and the shortest pause before each.
#[derive(Clone)]
pub(crate) struct BetterPlans(pub Duration, pub Arc<dyn Fn(Outcome) + Send + Sync>);

impl fmt::Debug for BetterPlans {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_tuple("BetterPlans").field(&self.0).finish_non_exhaustive()
    }
}

impl Options {
    /// Calls `listener` with what a stop would return, whenever the search has got further after a `pause`.
    #[doc(hidden)]
    pub fn on_better_plan(&mut self, pause: Duration, listener: impl Fn(Outcome) + Send + Sync + 'static) {
        self.better_plans = Some(BetterPlans(pause, Arc::new(listener)));
    }

    /// The preferences in order, each once.
    pub(crate) fn goals(&self) -> Vec<Preference> {
        let mut goals = Vec::new();
        for &goal in self.preference.iter().chain(&self.further_preferences) {
            goals.extend((!goals.contains(&goal)).then_some(goal));
        }
        goals
    }
}
