//! How often the value differs from one row to the next.

use super::adder::Sequenced;
use super::definition::{Definition, Figure, Minds, has_no_least, is_forbidden};

pub(super) const MEASURE: Definition = Definition {
    figure: Figure::Number,
    minds: Minds::Nothing,
    holds_for_fewer_rows: |_, group| has_no_least(group),
    // Rows that come to start together may change their order.
    survives_rounding: is_forbidden,
    blame: |blamed| blamed.exactly(),
    add: |adder| adder.sequences(Sequenced::Changes),
};
