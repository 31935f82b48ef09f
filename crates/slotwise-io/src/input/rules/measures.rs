//! What each measure is called, and what kind of limit it takes.

use crate::error::Complaint;
use crate::text::{list, nearest};
use slotwise::Measure;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Quantity {
    Count,
    Time,
    Size,
}

#[derive(Clone, Copy)]
pub(crate) struct Known {
    pub measure: Measure,
    pub name: &'static str,
    pub quantity: Quantity,
    /// Whether it means nothing where times are plain numbers.
    pub needs_days: bool,
}

const fn known(measure: Measure, name: &'static str, quantity: Quantity, needs_days: bool) -> Known {
    Known { measure, name, quantity, needs_days }
}

pub(super) const ROWS: Known = known(Measure::Rows, "rows", Quantity::Count, false);
pub(super) const OUT_OF_ORDER: Known = known(Measure::OutOfOrder, "out of order", Quantity::Count, false);

const MEASURES: [Known; 14] = [
    ROWS,
    known(Measure::Time, "time", Quantity::Time, false),
    known(Measure::Days, "days", Quantity::Count, true),
    known(Measure::Starts, "starts", Quantity::Count, false),
    known(Measure::Resources, "resources", Quantity::Count, false),
    known(Measure::AtOnce, "at once", Quantity::Count, false),
    known(Measure::Idle, "idle", Quantity::Time, false),
    known(Measure::LateStart, "late start", Quantity::Time, true),
    known(Measure::Stretch, "stretch", Quantity::Time, false),
    known(Measure::Pause, "pause", Quantity::Time, false),
    known(Measure::Apart, "apart", Quantity::Time, false),
    known(Measure::DaysApart, "days apart", Quantity::Count, true),
    OUT_OF_ORDER,
    known(Measure::Spare, "spare", Quantity::Size, false),
];

/// Regardless of case, and of what stands between the words.
pub(super) fn called(cell: &str) -> Result<Known, Complaint> {
    let letters = |text: &str| text.chars().filter(|sign| sign.is_alphanumeric()).collect::<String>().to_lowercase();
    MEASURES.into_iter().find(|known| letters(known.name) == letters(cell)).ok_or_else(|| {
        let names = MEASURES.map(|known| known.name);
        let all = format!("the measures are {}", list(&names, names.len()));
        Complaint::new(
            "is no measure",
            nearest(cell, names).map_or(all.clone(), |near| format!("did you mean {near}? Otherwise, {all}")),
        )
    })
}
