//! The fewest copies of existing resources with which as many rows fit as resources can help.

use super::roomy::Roomy;
use crate::explain::excerpt;
use crate::model::Model;
use crate::model::{Plan, seating};
use crate::problem::request::Request;
use crate::search::{self, Attempt, fewest_resources};
use crate::support::limits::Watch;
use crate::{Change, Error, Remedy, check};
use std::collections::BTreeMap;

/// Rows times pairs of classes. Each pair may take a search, which is not worth a noticeable wait.
const MOST_WORK_FOR_PLAINER_COPIES: usize = 20_000;

pub(super) fn find(request: &impl Request, roomy: &Roomy, watch: &Watch) -> Result<Option<Remedy>, Error> {
    let instance = &roomy.model.instance;
    let (plan, fewest) = fewest_resources::solve(instance, &roomy.stocked, roomy.plan.clone(), watch);
    let plan = with_plainer_copies(roomy, plan, watch);

    // The plan is checked on the user's stock with just the copies that are asked for.
    let resources = request.stock().resources.len();
    let (mut members, mut copied) = (roomy.model.members.clone(), Vec::new());
    for (members, extra) in members.iter_mut().zip(seating::units_beyond(instance, &plan, &roomy.stocked)) {
        let original = roomy.originals[members[0] as usize];
        members.retain(|&member| (member as usize) < resources);
        for _ in 0..extra {
            members.push((resources + copied.len()) as u32);
            copied.push(original);
        }
    }
    if copied.is_empty() {
        return Ok(None);
    }
    let (mut changed, _) = excerpt::of(request, 0..request.len());
    excerpt::add_copies(&mut changed, &copied);
    let model =
        Model { instance: instance.clone(), origin: roomy.model.origin.clone(), unplaceable: Vec::new(), members };
    let placements = model.placements(&changed, &plan);
    check::fit::check(&changed, &placements)?.accepted()?;

    let mut counts = BTreeMap::new();
    for &original in &copied {
        *counts.entry(original).or_default() += 1;
    }
    let could_fewer_be_missed = roomy.spare.is_some_and(|each| copied.len() > each + 1);
    let is_left_out = |row: &usize| placements.binary_search_by_key(row, |placed| placed.row).is_err();
    Ok(Some(Remedy {
        change: Change::ExtraResources(counts.into_iter().collect()),
        least: copied.len() <= fewest as usize && !could_fewer_be_missed,
        beyond_help: (0..request.len()).filter(is_left_out).collect(),
    }))
}

/// Trades copies of fine resources for copies of plainer ones, which cost less, while every row still fits.
fn with_plainer_copies(roomy: &Roomy, mut plan: Plan, watch: &Watch) -> Plan {
    let (stocked, roomy_instance) = (&roomy.stocked, &roomy.model.instance);
    if roomy_instance.len() * stocked.len() * stocked.len() > MOST_WORK_FOR_PLAINER_COPIES || plan.contains(&None) {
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
                let start = search::trimmed(&instance, plan.clone());
                let Attempt::Found(found) = search::place_all(instance.clone(), Some(start), 1, watch) else { break };
                plan = found.plan;
            }
        }
    }
    plan
}
