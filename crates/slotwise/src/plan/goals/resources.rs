//! The fewest resources in use.

use super::definition::{Definition, Given, Stated, Traits, Turn};
use crate::Placement;
use crate::model::links::CostKind;
use crate::model::{Cost, Model, Plan, marking, seating};
use crate::problem::request::Request;
use crate::search::fewest_resources;
use crate::support::limits::Watch;
use rustc_hash::FxHashSet;

pub(super) struct Resources;

impl<R: Request> Definition<R> for Resources {
    fn traits(&self) -> Traits {
        Traits { turn: Turn::Last, minds_downgrading: false, keeps_units_idle: true, ..Traits::USUAL }
    }

    fn cost(&self, _: &Given<R>, plan: &[Placement]) -> i128 {
        plan.iter().map(|placed| placed.resource).collect::<FxHashSet<_>>().len() as i128
    }

    fn state(&self, _: &Given<R>, Stated { instance, plan, .. }: &mut Stated, bit: Cost) -> Option<CostKind> {
        let (free, used) = (vec![0; instance.capacity.len()], seating::peaks(instance, plan));
        *instance = marking::resources(instance, &free, &used, plan, bit)?;
        Some(CostKind::Marks(bit))
    }

    fn lower_alone(&self, given: &Given<R>, model: &Model, plan: &[Placement], watch: &Watch) -> Option<(Plan, i128)> {
        let (start, free) = (model.seats(given.request, plan.iter().copied()), vec![0; model.members.len()]);
        let (plan, least) = fewest_resources::solve(&model.instance, &free, start, watch);
        Some((plan, least.into()))
    }
}
