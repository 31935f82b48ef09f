//! For each pair of rows, the time from the end of one to the start of the other.

use super::adder::Adder;
use super::blame::{Blamed, Nogood};
use super::definition::{Definition, Figure, Minds};
use crate::Span;
use crate::timetable::terms::pairs::Judged;

pub(super) const MEASURE: Definition = Definition {
    figure: Figure::Time,
    minds: Minds::Nothing,
    holds_for_fewer_rows: |_, _| true,
    survives_rounding: |_, _| true,
    blame,
    add,
};

/// Two that are too close stay so while each moves by less than half of what is missing.
fn blame(blamed: &Blamed) -> Nogood {
    let missing = blamed.group.least.zip(blamed.breach.measured).map_or(0, |(least, measured)| least - measured);
    let slack = (missing - 1).max(0) / 2;
    blamed.within(|_, start| Span { start: start.saturating_sub(slack), end: start.saturating_add(slack + 1) })
}

fn add(adder: &mut Adder) {
    let gauge = adder.draft.gauges.of_all_time(adder.rule.is_in_slots);
    let read = |span: Span| Span { start: gauge.reading(span.start), end: gauge.reading(span.end) };
    adder.spacings(adder.draft.each_spot(|spot| read(spot.span())), Judged::Distance);
}
