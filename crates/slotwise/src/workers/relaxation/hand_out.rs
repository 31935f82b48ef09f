//! From seats to placements that look as a planner would have made them.

use crate::Placement;
use crate::goals::Given;
use crate::model::{Model, Plan, Seat, seating};
use crate::support::limits::Watch;
use crate::workers::fixed::downgrade::downgrade;

/// Gives each seat a resource, its previous one if it can. `capacity` are the units of each class that may be used.
/// With `downgrading`, needless upgrades are taken back first.
pub(super) fn hand_out(
    &Given { request, previous }: &Given,
    model: &Model,
    mut plan: Plan,
    capacity: &[u32],
    downgrading: Option<&Watch>,
) -> Vec<Placement> {
    let stock = request.stock();
    if let Some(watch) = downgrading.filter(|_| !stock.grades.is_empty() && model.instance.is_fixed()) {
        let rank = |members: &Vec<u32>| stock.grade_rank(members[0] as usize);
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
    for &home in homes.iter().flatten() {
        uses[home as usize] += 1;
    }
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
