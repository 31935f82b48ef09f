//! The free time between the first row and the last, whatever their days.

use super::definition::{Definition, Figure, Minds};
use crate::timetable::terms::ruler::Shape;

pub(super) const MEASURE: Definition = Definition {
    figure: Figure::Time,
    minds: Minds::Nothing,
    holds_for_fewer_rows: |_, _| false,
    survives_rounding: |_, _| false,
    blame: |blamed| blamed.exactly(),
    add: |adder| adder.covers(|_| Shape::BetweenAll),
};
