//! Decides among the plans of the best value, and gives out the resources.

use crate::methods::fixed::downgrade::downgrade;
use crate::methods::standing::Goal;
use crate::model::build::{Detail, Model};
use crate::model::{Plan, Seat, costs, seating};
use crate::problem::request::Request;
use crate::search::{self, Effort, fewest_resources};
use crate::support::limits::Watch;
use crate::{Options, Placement, Preference};

/// The rounds that go to staying near a previous plan when nothing asks for that.
const ROUNDS_TO_STAY_NEAR: u32 = 2;

/// A plan that is worth no less, and whether it is proved best by the preference.
pub(super) fn apply(
    request: &impl Request,
    model: &Model,
    plan: Plan,
    options: &Options,
    watch: &Watch,
) -> (Vec<Placement>, bool) {
    match options.preference {
        Some(Preference::FewestResources) => {
            let (plan, proved) = fewest_resources::solve(&model.instance, &vec![0; model.members.len()], plan, watch);
            let capacity = seating::peaks(&model.instance, &plan);
            (hand_out(request, model, plan, &capacity, &options.previous, watch), proved)
        }
        Some(Preference::FewestUpgrades) => {
            // Which grade a job asks for can differ between its windows, so this step has a model of its own.
            let charged = Model::new(request, Detail { charges_upgrades: true, ..Detail::default() });
            let start = charged.seats(request, model.placements(request, &plan).into_iter());
            let cheapest = search::solve(&charged.instance, Goal::Cost, start, Effort::FULL, watch);
            (
                hand_out(request, &charged, cheapest.plan, &charged.instance.capacity, &options.previous, watch),
                cheapest.proved,
            )
        }
        Some(Preference::FewestChanges) => {
            fewest_changes(request, model, &plan, &options.previous, Effort::FULL, watch)
        }
        None if options.previous.is_empty() => {
            (hand_out(request, model, plan, &model.instance.capacity, &[], watch), true)
        }
        None => (
            fewest_changes(request, model, &plan, &options.previous, Effort::rounds(ROUNDS_TO_STAY_NEAR), watch).0,
            true,
        ),
    }
}

/// Takes back needless upgrades, and gives each seat a resource. `capacity` are the units of each class that may be used.
fn hand_out(
    request: &impl Request,
    model: &Model,
    mut plan: Plan,
    capacity: &[u32],
    previous: &[Placement],
    watch: &Watch,
) -> Vec<Placement> {
    let stock = request.stock();
    if !stock.grades.is_empty() && model.instance.is_fixed() {
        let rank = |members: &Vec<u32>| {
            stock.grades.iter().position(|grade| Some(grade) == stock.resources[members[0] as usize].grade.as_ref())
        };
        let held = model.instance.with_series_held(&plan);
        downgrade(
            held.as_ref().unwrap_or(&model.instance),
            &mut plan,
            &model.members.iter().map(rank).collect::<Vec<_>>(),
            capacity,
            watch,
        );
    }
    if previous.is_empty() {
        return model.placements(request, &plan);
    }
    let homes = homes(model, previous);
    let mut uses = vec![0; stock.resources.len()];
    homes.iter().flatten().for_each(|&home| uses[home as usize] += 1);
    let most_used = |(members, &units): (&Vec<u32>, &u32)| {
        let mut members = members.clone();
        members.sort_by_key(|&member| std::cmp::Reverse(uses[member as usize]));
        members.truncate(units as usize);
        members
    };
    let members: Vec<Vec<u32>> = model.members.iter().zip(capacity).map(most_used).collect();
    let resources = seating::resources_near(&model.instance, &plan, &members, &homes);
    let place = |((seat, resource), &row): ((&Option<Seat>, Option<u32>), &u32)| {
        Some(Placement::new(row as usize, resource? as usize, (*seat)?.start + request.terms(row as usize).before))
    };
    plan.iter().zip(resources).zip(&model.origin).filter_map(place).collect()
}

/// The previous resource of each row of the model.
fn homes(model: &Model, previous: &[Placement]) -> Vec<Option<u32>> {
    let mut homes = vec![None; model.instance.len()];
    for placed in previous {
        if let Some(row) = model.rows_of(placed.row).find(|&row| homes[row].is_none()) {
            homes[row] = Some(placed.resource as u32);
        }
    }
    homes
}

/// Changes are counted on single resources, so this step has a model of its own.
fn fewest_changes(
    request: &impl Request,
    model: &Model,
    plan: &Plan,
    previous: &[Placement],
    effort: Effort,
    watch: &Watch,
) -> (Vec<Placement>, bool) {
    let apart = Model::new(request, Detail { keeps_resources_apart: true, ..Detail::default() });
    let resources = seating::resources_near(&model.instance, plan, &model.members, &homes(model, previous));
    let classes = apart.class_of(request.stock().resources.len());
    let start = plan
        .iter()
        .zip(resources)
        .map(|(seat, resource)| Some(Seat { class: classes[resource? as usize]?, ..(*seat)? }));
    let priced = costs::changes(
        &apart.instance,
        &apart.allowed_seats(request, previous.iter().map(|&placed| request.at_own_time(placed))),
    );
    let cheapest = search::solve(&priced, Goal::Cost, start.collect(), effort, watch);
    (apart.placements(request, &cheapest.plan), cheapest.proved)
}
