//! The fewest resources in use.

use super::{Charged, Given, Rule};
use crate::Placement;
use crate::model::links::CostKind;
use crate::model::{Cost, marking, seating};
use crate::problem::request::Request;
use rustc_hash::FxHashSet;

pub(super) struct Resources;

impl<R: Request> Rule<R> for Resources {
    fn cost(&self, _: &Given<R>, plan: &[Placement]) -> i128 {
        plan.iter().map(|placed| placed.resource).collect::<FxHashSet<_>>().len() as i128
    }

    fn charge(&self, _: &Given<R>, Charged { instance, plan, .. }: &mut Charged, bit: Cost) -> Option<CostKind> {
        let (free, used) = (vec![0; instance.capacity.len()], seating::peaks(instance, plan));
        *instance = marking::resources(instance, &free, &used, plan, bit)?;
        Some(CostKind::Marks(bit))
    }
}
