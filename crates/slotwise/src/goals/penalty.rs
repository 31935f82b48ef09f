//! The least cost of broken wishes.

use super::definition::{AddsUp, Definition, Distinction};

/// The wishes are among the rules, so their measures say what parts, grains and classes they need.
pub(super) const GOAL: Definition = Definition {
    cost: None,
    counts_extras: true,
    counts_resources: false,
    survives_rounding: true,
    adds_up: AddsUp::OverAnyParts,
    tells_apart: Distinction::Nothing,
    minds_start: false,
    minds_downgrading: false,
    on_instance: None,
    on_board: |_, _, _| {},
};
