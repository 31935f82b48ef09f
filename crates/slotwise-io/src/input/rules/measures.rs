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

/// Whether a measure looks at a column, which `of` names.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Looks {
    Never,
    May,
    Must,
}

#[derive(Clone, Copy)]
pub(crate) struct Known {
    pub measure: Measure,
    pub name: &'static str,
    pub quantity: Quantity,
    /// Whether it means nothing where times are plain numbers.
    pub needs_days: bool,
    pub looks: Looks,
}

const fn known(measure: Measure, name: &'static str, quantity: Quantity) -> Known {
    Known { measure, name, quantity, needs_days: false, looks: Looks::Never }
}

impl Known {
    const fn by_days(self) -> Self {
        Self { needs_days: true, ..self }
    }

    const fn looking(self, looks: Looks) -> Self {
        Self { looks, ..self }
    }

    pub fn is_spread(self) -> bool {
        matches!(self.measure, Measure::Spread | Measure::SpreadOfTime)
    }
}

pub(super) const ROWS: Known = known(Measure::Rows, "rows", Quantity::Count);
pub(super) const STARTS: Known = known(Measure::Starts, "starts", Quantity::Count);
pub(super) const OUT_OF_ORDER: Known = known(Measure::OutOfOrder, "out of order", Quantity::Count).looking(Looks::May);
/// What `spread` is if its limit is a time.
pub(super) const SPREAD_OF_TIME: Known = known(Measure::SpreadOfTime, "spread", Quantity::Time);

const MEASURES: [Known; 23] = [
    ROWS,
    known(Measure::Time, "time", Quantity::Time),
    known(Measure::Days, "days", Quantity::Count).by_days(),
    STARTS,
    known(Measure::Resources, "resources", Quantity::Count),
    known(Measure::AtOnce, "at once", Quantity::Count),
    known(Measure::Idle, "idle", Quantity::Time),
    known(Measure::LateStart, "late start", Quantity::Time).by_days(),
    known(Measure::Stretch, "stretch", Quantity::Time),
    known(Measure::Pause, "pause", Quantity::Time),
    known(Measure::Apart, "apart", Quantity::Time).looking(Looks::May),
    known(Measure::DaysApart, "days apart", Quantity::Count).by_days().looking(Looks::May),
    OUT_OF_ORDER,
    known(Measure::Spare, "spare", Quantity::Size),
    known(Measure::Different, "different", Quantity::Count).looking(Looks::Must),
    known(Measure::Changes, "changes", Quantity::Count).looking(Looks::Must),
    known(Measure::InARow, "in a row", Quantity::Count).looking(Looks::May),
    known(Measure::Span, "span", Quantity::Time),
    known(Measure::Spread, "spread", Quantity::Count),
    known(Measure::DailyChanges, "daily changes", Quantity::Count).by_days().looking(Looks::Must),
    known(Measure::Gaps, "gaps", Quantity::Time),
    known(Measure::TimeInUse, "time in use", Quantity::Time),
    known(Measure::BackToBack, "back to back", Quantity::Count).looking(Looks::May),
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
