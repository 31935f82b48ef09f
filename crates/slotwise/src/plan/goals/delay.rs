//! The least sum of distances, early or late, from each job's start to its target.

use super::definition::{Definition, Given, Stated, Traits};
use crate::Placement;

use crate::model::Cost;
use crate::model::links::CostKind;
use crate::problem::request::Request;

pub(super) struct Delay;

impl<R: Request> Definition<R> for Delay {
    fn traits(&self) -> Traits {
        Traits { minds_start: true, ..Traits::USUAL }
    }

    fn cost(&self, given: &Given<R>, plan: &[Placement]) -> i128 {
        let delay =
            |units: &[Placement]| Some(i128::from(given.request.target(units[0].row)?.abs_diff(units[0].start)));
        plan.chunk_by(|a, b| a.row == b.row).filter_map(delay).sum()
    }

    fn state(&self, given: &Given<R>, Stated { model, instance, .. }: &mut Stated, _: Cost) -> Option<CostKind> {
        for (link, &row) in
            instance.links.as_mut()?.of_row.iter_mut().zip(&model.origin).filter(|(link, _)| !link.is_copy)
        {
            link.target = given.request.target(row as usize).map(|target| target.saturating_sub(link.lead));
        }
        Some(CostKind::Delay)
    }
}
