//! The fewest placements on a higher grade than their rows ask for.

use super::definition::{Definition, Given, Stated, Traits, Turn};
use crate::Placement;
use crate::model::Cost;
use crate::model::Detail;
use crate::model::links::CostKind;
use crate::problem::request::Request;

pub(super) struct Upgrades;

impl<R: Request> Definition<R> for Upgrades {
    fn traits(&self) -> Traits {
        Traits { turn: Turn::First, is_plain: true, minds_start: true, minds_downgrading: false, ..Traits::USUAL }
    }

    fn cost(&self, given: &Given<R>, plan: &[Placement]) -> i128 {
        plan.iter().filter(|placed| given.request.is_upgrade(placed)).count() as i128
    }

    /// Which grade a job asks for can differ between its windows, so the model is built with these marks.
    fn detail(&self, _: &Given<R>, detail: &mut Detail) {
        detail.marks_upgrades = true;
    }

    fn state(&self, _: &Given<R>, _: &mut Stated, bit: Cost) -> Option<CostKind> {
        Some(CostKind::Marks(bit))
    }
}
