//! How many different values the rows have.

use super::adder::Adder;
use super::definition::{Definition, Figure, Minds, has_no_least};
use crate::timetable::terms::periods::Part;
use crate::timetable::terms::variety::Variety;
use std::sync::Arc;

pub(super) const MEASURE: Definition = Definition {
    figure: Figure::Number,
    minds: Minds::Nothing,
    holds_for_fewer_rows: |_, group| has_no_least(group),
    survives_rounding: |rule, group| has_no_least(group) || rule.during.is_none(),
    blame: |blamed| blamed.at_any_time(),
    add,
};

fn add(adder: &mut Adder) {
    let lens = adder.lens();
    adder.counted(Part::Held, |draft, group, members, periods| {
        Arc::new(Variety::Values { values: lens.values(draft, group, members), periods: periods.count })
    });
}
