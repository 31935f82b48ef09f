//! How many different starts the rows have.

use super::adder::Adder;
use super::definition::{Definition, Figure, Minds, has_no_least};
use crate::Per;
use crate::timetable::domains::spots::Spot;
use crate::timetable::terms::periods::Part;
use crate::timetable::terms::variety::Variety;

pub(super) const MEASURE: Definition = Definition {
    figure: Figure::CountWithinRows,
    minds: Minds::Nothing,
    holds_for_fewer_rows: |_, group| has_no_least(group),
    survives_rounding: |_, group| has_no_least(group),
    blame: |blamed| blamed.exactly(),
    add,
};

/// Rows that must have one start also move as one.
fn add(adder: &mut Adder) {
    let is_whole_and_hard = adder.rule.weight.is_none() && adder.rule.per == Per::Plan && adder.rule.during.is_none();
    for group in adder.groups.iter().map(|&index| &adder.rule.groups[index]) {
        if is_whole_and_hard && group.most == Some(1) && group.kept_to().is_empty() {
            let mut items = adder.draft.members(group, true).items.to_vec();
            items.retain(|&item| !adder.draft.board.is_reserve(item));
            adder.draft.board.ties.push(items);
        }
    }
    let periods = adder.periods(Part::Start);
    adder.alike(Part::Start, Variety::of_times(adder.draft.spots(), &periods, Spot::moment));
}
