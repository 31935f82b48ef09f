//! The length of each run of rows with one value, or of days with rows.

use super::adder::{Adder, Sequenced};
use super::definition::{Definition, Figure, Minds, has_no_least};
use crate::timetable::board::shapes::Covering;
use crate::timetable::terms::ruler::Shape;
use crate::timetable::terms::tally::Allowance;

pub(super) const MEASURE: Definition = Definition {
    figure: Figure::Number,
    minds: Minds::Nothing,
    // Two runs of one value join when the row between them goes.
    holds_for_fewer_rows: |rule, group| rule.of.is_none() && has_no_least(group),
    survives_rounding: |rule, group| rule.of.is_none() && (has_no_least(group) || rule.during.is_none()),
    blame: |blamed| blamed.on_their_days(),
    add,
};

fn add(adder: &mut Adder) {
    if adder.rule.of.is_some() {
        adder.sequences(Sequenced::Runs);
    } else {
        adder.covers_by(Covering::Day, |limits| Shape::Runs(Allowance { unit: 1, ..limits }));
    }
}
