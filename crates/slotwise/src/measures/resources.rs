//! How many different resources the rows have.

use super::adder::Adder;
use super::definition::{Definition, Figure, Minds, has_no_least};
use crate::timetable::terms::periods::Part;

pub(super) const MEASURE: Definition = Definition {
    figure: Figure::Number,
    minds: Minds::Identity,
    holds_for_fewer_rows: |_, group| has_no_least(group),
    survives_rounding: |rule, group| has_no_least(group) || rule.during.is_none(),
    blame: |blamed| blamed.on_their_resources(),
    add,
};

fn add(adder: &mut Adder) {
    let periods = adder.periods(Part::Held);
    adder.each_group(true, |adder, index, members, allowance| {
        let count = adder.draft.count_of_resources(periods.clone(), allowance);
        adder.add_term(index, members, count);
    });
}
