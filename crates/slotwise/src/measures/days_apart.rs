//! For each pair of rows, the difference of their days.

use super::definition::{Definition, Figure, Minds};
use crate::Span;
use crate::timetable::terms::pairs::Judged;

pub(super) const MEASURE: Definition = Definition {
    figure: Figure::Number,
    minds: Minds::Nothing,
    holds_for_fewer_rows: |_, _| true,
    survives_rounding: |_, _| true,
    blame: |blamed| blamed.on_their_days(),
    add: |adder| {
        adder.spacings(adder.draft.each_spot(|spot| Span { start: spot.day, end: spot.day }), Judged::Distance)
    },
};
