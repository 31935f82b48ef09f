//! The length of each unbroken run of rows.

use super::definition::{Definition, Figure, Minds, has_no_least};
use crate::timetable::terms::ruler::Shape;

pub(super) const MEASURE: Definition = Definition {
    figure: Figure::Time,
    minds: Minds::Nothing,
    holds_for_fewer_rows: |rule, group| has_no_least(group) && rule.weight.is_none(),
    survives_rounding: |rule, group| group.most.is_none() && rule.during.is_none() && rule.weight.is_none(),
    blame: |blamed| blamed.exactly(),
    add: |adder| adder.covers(Shape::Runs),
};
