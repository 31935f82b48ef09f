//! The least cost of broken wishes. Only a problem with rules has any, and `timetable` lowers that.

use super::definition::{Definition, Given, Stated, Traits};
use crate::Placement;
use crate::model::Cost;
use crate::model::links::CostKind;
use crate::problem::request::Request;

pub(super) struct Penalty;

impl<R: Request> Definition<R> for Penalty {
    fn traits(&self) -> Traits {
        Traits { minds_downgrading: false, ..Traits::USUAL }
    }

    fn cost(&self, _: &Given<R>, _: &[Placement]) -> i128 {
        0
    }

    /// No seat has its mark.
    fn state(&self, _: &Given<R>, _: &mut Stated, bit: Cost) -> Option<CostKind> {
        Some(CostKind::Marks(bit))
    }
}
