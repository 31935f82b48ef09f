//! How the time is shared between the steps.

/// The share of the time that the plan gets if there are side questions, and that `--what-if` gets of the rest if
/// remedies follow.
pub(super) const SHARE_BEFORE_SIDE_QUESTIONS: f64 = 0.5;
/// The share of the plan's time that the value gets if there is a goal, or a previous plan to stay near.
pub(super) const SHARE_BEFORE_PREFERENCE: f64 = 0.7;
