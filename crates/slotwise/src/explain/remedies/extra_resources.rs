//! The fewest copies of existing resources with which as many rows fit as resources can help.

use super::change;
use super::roomy::Roomy;
use crate::explain::question::{self, Fit};
use crate::model::{Model, Plan, seating};
use crate::problem::fit::Problem;
use crate::solve::driver::Effort;
use crate::solve::search::Attempt;
use crate::support::limits::Watch;
use crate::workers::fewest_resources::FewestUnits;
use crate::workers::instances::{TOOLBOX, trimmed};
use crate::{Change, Remedy};

/// The effort for whether they do under the rules too. Without any, the plan at hand shows it.
pub(super) const ROUNDS_UNDER_RULES: u32 = 6;
/// Rows times pairs of classes. Each pair may take a search, which is not worth a noticeable wait.
const MOST_WORK_FOR_PLAINER_COPIES: usize = 20_000;

/// `roomy` is that of the problem without its rules.
pub(super) fn find(problem: &Problem, roomy: &Roomy, watch: &Watch) -> Option<Remedy> {
    let instance = &roomy.model.instance;
    let mut search = FewestUnits::new(instance, &roomy.stocked, &roomy.plan);
    search.0.run(Effort::FULL, watch);
    let plan = with_plainer_copies(roomy, search.plan(), watch);

    // The plan is given out on the user's stock with just the copies that are asked for.
    let resources = problem.stock.resources.len();
    let copied = roomy.copies.iter().flat_map(|&(original, count)| std::iter::repeat_n(original, count));
    let originals: Vec<usize> = (0..resources).chain(copied).collect();
    let mut members = roomy.model.members.clone();
    let mut wanted = Vec::new();
    for (class, extra) in seating::units_beyond(instance, &plan, &roomy.stocked).into_iter().enumerate() {
        wanted.extend((0..extra).map(|_| (originals[members[class][0] as usize], class)));
        members[class].retain(|&member| (member as usize) < resources);
    }
    wanted.sort_unstable();
    for (copy, &(_, class)) in (resources as u32..).zip(&wanted) {
        members[class].push(copy);
    }
    let counts = wanted.chunk_by(|a, b| a.0 == b.0).map(|alike| (alike[0].0, alike.len()));
    let change = Change::ExtraResources(counts.collect());
    let changed = change::applied(problem, &change).filter(|_| !wanted.is_empty())?;
    let model =
        Model { instance: instance.clone(), origin: roomy.model.origin.clone(), unplaceable: Vec::new(), members };
    let placements = model.placements(&changed, &plan);

    let is_left_out = |row: &usize| placements.binary_search_by_key(row, |placed| placed.row).is_err();
    let beyond_help: Vec<usize> = (0..problem.jobs.len()).filter(is_left_out).collect();
    let could_fewer_be_missed = roomy.spare.is_some_and(|each| wanted.len() > each + 1);
    let least = wanted.len() as i64 <= search.0.totals().least_cost && !could_fewer_be_missed;
    let fit = question::all_fit(changed, &beyond_help, &placements, ROUNDS_UNDER_RULES, watch);
    (fit == Fit::Yes).then_some(Remedy { change, least, beyond_help })
}

/// Trades copies of fine resources for copies of plainer ones, which cost less, while every row still fits.
fn with_plainer_copies(roomy: &Roomy, mut plan: Plan, watch: &Watch) -> Plan {
    let (stocked, roomy_instance) = (&roomy.stocked, &roomy.model.instance);
    let work = roomy_instance.len().saturating_mul(stocked.len()).saturating_mul(stocked.len());
    if work > MOST_WORK_FOR_PLAINER_COPIES || plan.contains(&None) {
        return plan;
    }
    let fineness = |class: usize| roomy.problem.stock.fineness(roomy.model.members[class][0] as usize);
    let mut classes: Vec<usize> = (0..stocked.len()).collect();
    classes.sort_by_key(|&class| fineness(class));

    let mut instance = roomy_instance.clone();
    for &fine in classes.iter().rev() {
        for &plain in classes.iter().take_while(|&&plain| fineness(plain) < fineness(fine)) {
            while !watch.is_over() {
                let extra = seating::units_beyond(&instance, &plan, stocked);
                instance.capacity = stocked.iter().zip(&extra).map(|(stocked, extra)| stocked + extra).collect();
                if extra[fine] == 0 || instance.capacity[plain] == roomy_instance.capacity[plain] {
                    break;
                }
                instance.capacity[fine] -= 1;
                instance.capacity[plain] += 1;
                let start = trimmed(&instance, plan.clone());
                let Attempt::Found(found) = TOOLBOX.place_all(instance.clone(), Some(start), 1, watch) else { break };
                plan = found.plan;
            }
        }
    }
    plan
}
