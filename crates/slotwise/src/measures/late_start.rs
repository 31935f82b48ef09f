//! On each day, the free time from midnight to the first row.

use super::definition::{Definition, Figure, Minds, is_forbidden};
use crate::timetable::terms::ruler::Shape;

pub(super) const MEASURE: Definition = Definition {
    figure: Figure::TimeOfDay,
    minds: Minds::Nothing,
    holds_for_fewer_rows: |_, _| false,
    survives_rounding: |rule, group| is_forbidden(rule, group) && rule.during.is_none(),
    blame: |blamed| blamed.exactly(),
    add: |adder| adder.covers(|_| Shape::Before),
};
