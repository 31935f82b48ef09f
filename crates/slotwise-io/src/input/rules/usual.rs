//! Whether one of a trade's own rules says anything about these tables.

use crate::input::Input;
use slotwise::{Measure, Per, Rule};

/// A wish that every plan keeps only costs time, and one that none can is no wish.
pub(super) fn applies(rule: &Rule, input: &Input) -> bool {
    if rule.weight.is_none() {
        return true;
    }
    let is_about_pairs =
        matches!(rule.measure, Measure::Rows | Measure::Idle | Measure::AtOnce | Measure::InARow | Measure::Apart);
    let least_rows = if is_about_pairs && !rule.everyone { 2 } else { 1 };
    let lacks_resources = rule.measure == Measure::Resources && !input.catalogue.is_given;
    (rule.per != Per::Day || input.spans_days())
        && !lacks_resources
        && rule.groups.iter().any(|group| group.rows.len() >= least_rows)
}
