//! On each day, the free time between the first row and the last.

use super::definition::{Definition, Figure, Minds, is_forbidden};
use crate::timetable::terms::ruler::Shape;

pub(super) const MEASURE: Definition = Definition {
    figure: Figure::Time,
    minds: Minds::Nothing,
    holds_for_fewer_rows: |_, _| false,
    survives_rounding: |rule, group| is_forbidden(rule, group) && rule.during.is_none(),
    blame: |blamed| blamed.exactly(),
    add: |adder| adder.covers(|_| Shape::Between),
};
