//! On how many different days the rows start.

use super::definition::{Definition, Figure, Minds, has_no_least};
use crate::timetable::terms::periods::Part;
use crate::timetable::terms::variety::Variety;

pub(super) const MEASURE: Definition = Definition {
    figure: Figure::CountWithinRows,
    minds: Minds::Nothing,
    holds_for_fewer_rows: |_, group| has_no_least(group),
    survives_rounding: |rule, group| has_no_least(group) || rule.during.is_none(),
    blame: |blamed| blamed.on_their_days(),
    add: |adder| {
        let periods = adder.periods(Part::Held);
        adder.alike(Part::Held, Variety::of_times(adder.draft.spots(), &periods, |spot| spot.day));
    },
};
