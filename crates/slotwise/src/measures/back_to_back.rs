//! For each pair of rows, 1 if one begins just as the other ends, and else 0.

use super::definition::{Definition, Figure, Minds};
use crate::timetable::terms::pairs::Judged;

pub(super) const MEASURE: Definition = Definition {
    figure: Figure::Number,
    minds: Minds::Nothing,
    holds_for_fewer_rows: |_, _| true,
    survives_rounding: |_, _| false,
    blame: |blamed| blamed.exactly(),
    add: |adder| adder.spacings(adder.draft.each_spot(|spot| spot.span()), Judged::Touching),
};
