//! The time from the first start to the last end.

use super::definition::{Definition, Figure, Minds, has_no_least};
use crate::timetable::board::shapes::Covering;
use crate::timetable::terms::ruler::Shape;

pub(super) const MEASURE: Definition = Definition {
    figure: Figure::Time,
    minds: Minds::Nothing,
    holds_for_fewer_rows: |_, group| has_no_least(group),
    // A limit that is kept stays so, but one that is missed may be missed by more.
    survives_rounding: |rule, group| rule.weight.is_none() && (has_no_least(group) || rule.during.is_none()),
    blame: |blamed| blamed.exactly(),
    add: |adder| adder.covers_by(Covering::Time, |_| Shape::Whole),
};
