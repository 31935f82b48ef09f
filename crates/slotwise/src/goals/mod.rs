//! The goals that decide among plans of the best value. Each is one file, and a line in [`of`].

mod changes;
mod definition;
mod delay;
mod penalty;
mod preferred;
mod resources;
mod switches;
mod upgrades;

pub(crate) use definition::{AddsUp, Definition, Distinction, Given, Stated};

use crate::model::{Detail, Model, linking};
use crate::{Placement, Preference};

pub(crate) fn of(goal: Preference) -> &'static Definition {
    match goal {
        Preference::FewestUpgrades => &upgrades::GOAL,
        Preference::FewestResources => &resources::GOAL,
        Preference::FewestChanges => &changes::GOAL,
        Preference::LeastDelay => &delay::GOAL,
        Preference::FewestSwitches => &switches::GOAL,
        Preference::Preferred => &preferred::GOAL,
        Preference::LeastPenalty => &penalty::GOAL,
    }
}

pub(crate) fn any(goals: &[Preference], holds: impl Fn(&Definition) -> bool) -> bool {
    goals.iter().any(|&goal| holds(of(goal)))
}

/// `penalty` is what the checker has counted for the plan's broken wishes.
pub(crate) fn cost(goal: Preference, given: &Given, plan: &[Placement], penalty: i128) -> i128 {
    let Definition { cost: Some(cost), counts_extras, .. } = of(goal) else { return penalty };
    if *counts_extras || !given.request.stock().has_loads() {
        return cost(given, plan);
    }
    let units: Vec<Placement> = plan.iter().copied().filter(|placed| given.request.is_unit(placed)).collect();
    cost(given, &units)
}

/// States the goals in an instance, with a valid plan. Returns it with the constant of the last.
pub(crate) fn state(goals: &[Preference], given: &Given, plan: &[Placement]) -> Option<(Stated, i128)> {
    let mut detail = Detail::default();
    for &goal in goals {
        match of(goal).tells_apart {
            Distinction::Nothing | Distinction::Resource => {}
            Distinction::Upgrades => detail.marks_upgrades = true,
            Distinction::Labels(labels) => detail.add_labels(labels(given.request)),
            Distinction::PreviousResource | Distinction::ResourceInGroups => detail.keeps_resources_apart = true,
        }
    }
    let model = Model::new(given.request, detail);
    let plan = model.seats(given.request, plan.iter().copied());
    let mut stated = Stated { instance: model.instance.clone(), model, plan };

    let statements: Vec<_> = goals.iter().filter_map(|&goal| of(goal).on_instance.as_ref()).collect();
    let needs_no_links = matches!(statements[..], [only] if only.needs_no_links);
    if !needs_no_links && stated.instance.links.is_none() {
        stated.instance.links = Some(linking::loose(given.request, &stated.model));
    }
    let mut order: Vec<usize> = (0..statements.len()).collect();
    order.sort_by_key(|&index| statements[index].order);
    let mut kinds = vec![None; statements.len()];
    for (bit, index) in order.into_iter().enumerate() {
        kinds[index] = Some((statements[index].state)(given, &mut stated, 1 << bit)?);
    }
    if let Some(links) = &mut stated.instance.links {
        links.goals = kinds.into_iter().flatten().collect();
    }
    let constant = (statements.last()?.constant)(given, &stated.model);
    Some((stated, constant))
}
