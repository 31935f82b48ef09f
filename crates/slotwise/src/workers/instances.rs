//! Which workers each kind of instance gets.

use super::fixed::{self, best_fit, pooling};
use super::free::{self, first_fit};
use super::learning::Learning;
use super::linked::{ejection, jobs::Jobs, occupancy::Occupancy, search::LinkedSearch};
use crate::Method;
use crate::model::kinds::{self, Kinds};
use crate::model::{Instance, Plan, seating};
use crate::solve::standing::Standing;
use crate::solve::worker::{Toolbox, Workers};
use crate::support::limits::Watch;

pub(crate) static TOOLBOX: Toolbox = Toolbox { solve_directly, quick_plan, trimmed, recruit };

fn solve_directly(instance: &Instance, standing: &mut Standing, is_part: bool, watch: &Watch) {
    if standing.is_closed() {
        standing.method = Method::Sweep;
    } else if instance.links.is_some() {
        // No method for linked rows does without search.
    } else if instance.is_fixed() {
        fixed::direct::solve_directly(instance, standing, is_part, watch);
    } else {
        free::direct::solve_directly(instance, standing, is_part, watch);
    }
}

/// A plan in about the time that sorting takes. It may leave out required rows.
pub(crate) fn quick_plan(instance: &Instance, watch: &Watch) -> Plan {
    if instance.links.is_some() {
        ejection::filled(instance, &Jobs::of(instance), &vec![None; instance.len()], watch)
    } else if instance.is_fixed() && kinds::has_many_classes(instance) {
        best_fit::solve(instance, &Kinds::new(instance), None)
    } else {
        first_fit::solve(instance, watch)
    }
}

pub(crate) fn trimmed(instance: &Instance, mut plan: Plan) -> Plan {
    if instance.links.is_some() {
        return Occupancy::trimmed(instance, &Jobs::of(instance), &plan).plan();
    }
    seating::trim(instance, &mut plan);
    plan
}

/// The first search that applies begins at once, and clause learning may join it.
fn recruit(instance: &Instance, standing: &Standing, round: u32) -> Workers<'static, Instance> {
    let searches = [LinkedSearch::for_part, free::search::for_part, pooling::for_part, fixed::search::for_part];
    let joining = match round {
        0 => searches.into_iter().find_map(|for_part| for_part(instance, standing)),
        _ => Learning::for_part(instance, round),
    };
    Vec::from_iter(joining)
}
