//! The one path from a problem of `assign` or `fit` to its checked outcome: the value, each goal in turn, the check,
//! and then the explanations.

mod early_starts;
pub(crate) mod enough;
mod finish;
mod levels;
mod moves;
mod relay;
pub(crate) mod split;

use crate::check::Checkable;
use crate::explain::{conflicts, remedies, what_if};
use crate::problem::condense::condensed;
use crate::problem::options::BetterPlans;
use crate::solve::task::Prepared;
use crate::support::limits::Watch;
use crate::{Change, Error, Options, Outcome, Placement, Status, WhatIf};
use levels::Levels;
use relay::Relay;

/// The share of the time that the plan gets if there are side questions, and that `--what-if` gets of the rest if
/// remedies follow.
const SHARE_BEFORE_SIDE_QUESTIONS: f64 = 0.5;

pub(crate) fn solve(request: &(impl Checkable + Clone), options: &Options) -> Result<Outcome, Error> {
    let watch = Watch::new(&options.limits).with_seed(options.seed);
    request.validate()?;
    for placed in &options.previous {
        Error::limit_index("row", placed.row, request.len())?;
        Error::limit_index("resource", placed.resource, request.stock().resources.len())?;
    }
    let (mut request, likes) = condensed(request)?;
    for placed in options.previous.iter().filter(|_| options.keep) {
        request.to_mut().require(placed.row);
    }
    let as_asked = |mut outcome: Outcome| {
        outcome.broken_wishes = likes.of_breaches(outcome.broken_wishes);
        for remedy in &mut outcome.remedies {
            if let Change::MoreTime(people) = &mut remedy.change {
                *people = likes.of_people(people);
            }
        }
        outcome
    };
    let better_plans = options.better_plans.as_ref();
    let hand_over = |outcome: Outcome| {
        if let Some(BetterPlans(_, listener)) = better_plans.filter(|_| watch.fault().is_none()) {
            listener(as_asked(outcome));
        }
    };
    let relay = better_plans.map(|&BetterPlans(pause, _)| Relay::new(pause, &hand_over));
    let outcome = solve_valid(request.as_ref(), options, relay.as_ref(), &watch);
    Error::from_faults(&watch)?;
    outcome.map(as_asked)
}

fn solve_valid(
    request: &dyn Checkable,
    options: &Options,
    relay: Option<&Relay>,
    watch: &Watch,
) -> Result<Outcome, Error> {
    let mut previous: Vec<Placement> = options.previous.iter().map(|&placed| request.at_own_time(placed)).collect();
    previous.sort_unstable_by_key(|placed| (placed.row, placed.resource));
    let problem = Prepared::new(request, &previous);
    let planning = watch.share_if(options.what_if || options.remedies, SHARE_BEFORE_SIDE_QUESTIONS);

    let levels = Levels::new(&problem, options, &previous, relay);
    let of_value = levels.best_value(&planning)?;
    let mut outcome = Outcome { methods: levels.methods(&of_value), ..Outcome::new(Status::Stopped) };
    if of_value.has_plan() {
        outcome = levels.pursue_goals(of_value, &planning)?;
    } else if of_value.is_impossible {
        outcome.status = Status::Impossible;
        (outcome.conflicts, outcome.more_conflicts) =
            conflicts::find(&problem, of_value.notes.culprits, &planning.silent());
    } else {
        outcome.bound = of_value.bound();
    }

    if let Some(relay) = relay.filter(|_| options.what_if || options.remedies) {
        relay.insist(&outcome);
    }
    if options.what_if {
        let watch = watch.share_if(options.remedies, SHARE_BEFORE_SIDE_QUESTIONS).silent();
        let proved = outcome.status == Status::Impossible;
        outcome.what_if = match &outcome.plan {
            Some(plan) => what_if::solve(&problem, plan, outcome.value, outcome.value == outcome.bound, &watch),
            None => (0..request.len()).map(|row| WhatIf { row, value: None, proved }).collect(),
        };
    }
    if options.remedies && outcome.lacks_rows() {
        outcome.remedies = remedies::find(&problem, outcome.plan.as_deref(), &watch.silent());
    }
    Ok(outcome)
}
