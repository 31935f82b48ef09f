//! How many rows are placed.

use super::blame::{Blamed, Nogood};
use super::definition::{Definition, Figure, Minds, has_no_least};
use crate::timetable::terms::periods::Part;
use crate::timetable::terms::total::Total;

pub(super) const MEASURE: Definition = Definition {
    figure: Figure::CountWithinRows,
    minds: Minds::Nothing,
    holds_for_fewer_rows: |_, group| has_no_least(group),
    survives_rounding: |rule, group| has_no_least(group) || rule.during.is_none(),
    blame,
    add: |adder| adder.alike(Part::Held, Total::new(adder.draft.each_spot(|_| 1))),
};

/// One more than the most are too many.
fn blame(blamed: &Blamed) -> Nogood {
    let mut nogood = blamed.at_any_time();
    nogood.truncate(blamed.group.most.map_or(usize::MAX, |most| most as usize + 1));
    nogood
}
