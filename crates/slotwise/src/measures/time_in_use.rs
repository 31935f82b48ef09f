//! The time during which any of the rows runs.

use super::definition::{Definition, Figure, Minds, has_no_least};
use crate::timetable::board::shapes::Covering;
use crate::timetable::terms::ruler::Shape;

pub(super) const MEASURE: Definition = Definition {
    figure: Figure::Time,
    minds: Minds::Nothing,
    holds_for_fewer_rows: |_, group| has_no_least(group),
    // Rows that overlap may come to overlap less, or more.
    survives_rounding: |_, _| false,
    blame: |blamed| blamed.exactly(),
    add: |adder| adder.covers_by(Covering::Time, |_| Shape::Covered),
};
