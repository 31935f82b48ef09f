//! The goals, and how far one has come. Both the progress and the outcome tell of them.

/// Decides among plans of the best value. Where rows are counted, one with a quantity counts for each of its resources.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Preference {
    /// The fewest rows on a higher grade than they ask for.
    FewestUpgrades,
    /// The fewest resources in use.
    FewestResources,
    /// The fewest rows of [`Options::previous`](crate::Options::previous) that move to another resource or time, or are
    /// left out.
    FewestChanges,
    /// The least sum of distances, early or late, from each job's start to its [target](crate::Wishes::target).
    LeastDelay,
    /// Over all [groups](crate::Wishes::group), the fewest resources that each uses beyond its first.
    FewestSwitches,
    /// The fewest rows on a resource that is not among those that they [prefer](crate::Wishes::preferred).
    Preferred,
    /// The least that the broken [wishes](crate::Rule::weight) cost. With any wish it comes last, unless it is named.
    LeastPenalty,
}

impl Preference {
    /// The name that results carry.
    pub fn name(self) -> &'static str {
        match self {
            Self::FewestUpgrades => "fewest-upgrades",
            Self::FewestResources => "fewest-resources",
            Self::FewestChanges => "fewest-changes",
            Self::LeastDelay => "least-delay",
            Self::FewestSwitches => "fewest-switches",
            Self::Preferred => "preferred",
            Self::LeastPenalty => "least-penalty",
        }
    }
}

/// What a plan costs by one preference. It is proved least when the bound has reached the value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Goal {
    /// Which.
    pub preference: Preference,
    /// What the plan costs: a count, or for delay a number of ticks.
    pub value: i128,
    /// No plan that is best by the value and by the earlier goals costs less.
    pub bound: i128,
}
