//! Gives the tables that have been read to the solver.

use crate::Request;
use crate::input::columns::Role;
use crate::input::{Input, Problem};
use rustc_hash::FxHashMap;
use slotwise::{Limits, Links, Outcome, Placement, Preference, Violation, assign, fit, split};
use std::time::Duration;

/// A search that ends sooner hands nothing over, and no eye follows plans that come more often.
const PAUSE_BETWEEN_PLANS: Duration = Duration::from_millis(300);

pub(crate) type Solved = Result<Outcome, slotwise::Error>;
/// Gets better plans while the search goes on.
type Listener = Box<dyn Fn(Outcome) + Send + Sync>;

impl Request {
    pub(crate) fn solve(&self, input: &Input, limits: Limits, listener: Option<Listener>) -> Solved {
        let mut options = slotwise::Options::default();
        (options.what_if, options.remedies, options.keep, options.limits) =
            (self.what_if, self.remedies, self.keep, limits);
        options.further_preferences = self.goals();
        options.seed = self.seed;
        if input.prefers_current_resources && !self.goals().contains(&Preference::Preferred) {
            options.further_preferences.push(Preference::Preferred);
        }
        options.previous = input.plan.iter().flat_map(|plan| plan.placements.clone()).collect();
        let names_matter = self.previous.is_some()
            || input.pins.values().any(|pin| !pin.resources.is_empty())
            || input.has_rules_on_resources()
            || input.rulebook().is_some_and(|rulebook| !rulebook.slots_of_resources.is_empty());
        let has_resources_to_spare = match &input.problem {
            Problem::Assign(problem) => self.resources.is_none() && may_have_resources_to_spare(problem)?,
            Problem::Fit(_) => {
                let names_any = input.table.columns.get(Role::Resource).is_some() || input.has_own_closures;
                self.any_machines && !names_any && input.plan.is_none()
            }
            Problem::Split(_) => false,
        };
        let tidied =
            move |outcome| if has_resources_to_spare && !names_matter { on_first_resources(outcome) } else { outcome };
        if let Some(listener) = listener {
            options.on_better_plan(PAUSE_BETWEEN_PLANS, move |outcome| listener(tidied(outcome)));
        }
        match &input.problem {
            Problem::Assign(problem) => {
                options.preference = has_resources_to_spare.then_some(Preference::FewestResources);
                assign::solve(problem, &options).map(tidied)
            }
            Problem::Fit(problem) => fit::solve(problem, &options).map(|mut outcome| {
                outcome.remedies.retain(|remedy| input.can_state(&remedy.change));
                tidied(outcome)
            }),
            Problem::Split(problem) if !problem.one_handover && problem.events.len() > self.most_events => {
                Err(slotwise::Error::TooManyRows { rows: problem.events.len(), limit: self.most_events })
            }
            Problem::Split(problem) => {
                let mut own = split::Options::default();
                (own.what_if, own.tradeoff, own.limits) = (self.what_if, self.tradeoff, options.limits);
                split::solve(problem, &own)
            }
        }
    }
}

/// Without a stock there are enough like resources for all bookings. That is the least number only if there is no series,
/// and no person or closure keeps a booking out.
fn may_have_resources_to_spare(problem: &assign::Problem) -> Result<bool, slotwise::Error> {
    let stock = &problem.stock;
    let is_tied = |links: &Links| links.series.or(links.together).is_some();
    if problem.links.iter().any(is_tied) || !problem.rulebook.rules.is_empty() {
        return Ok(true);
    } else if stock.resources.is_empty()
        || (stock.people.is_empty() && stock.closures.is_empty() && stock.repeating.is_none())
    {
        return Ok(false);
    }
    let on_one_resource =
        problem.bookings.iter().enumerate().map(|(row, booking)| Placement::new(row, 0, booking.start));
    let verdict = assign::check(problem, &on_one_resource.collect::<Vec<_>>())?;
    let keeps_out = |broken: &Violation| {
        matches!(broken, Violation::PersonTwice { .. } | Violation::PersonBusy { .. } | Violation::Closed { .. })
    };
    Ok(verdict.violations.iter().any(keeps_out))
}

/// Numbers like resources in the order of their first use.
fn on_first_resources(mut outcome: Outcome) -> Outcome {
    let mut numbers = FxHashMap::default();
    for placed in outcome.plan.iter_mut().flatten() {
        let next = numbers.len();
        placed.resource = *numbers.entry(placed.resource).or_insert(next);
    }
    outcome
}
