//! The lengths of the rows, added.

use super::adder::Adder;
use super::definition::{Definition, Figure, Minds, has_no_least, is_forbidden};
use crate::Span;
use crate::timetable::domains::spots::Spot;
use crate::timetable::terms::periods::Part;
use crate::timetable::terms::total::Total;

pub(super) const MEASURE: Definition = Definition {
    figure: Figure::Time,
    minds: Minds::Nothing,
    holds_for_fewer_rows: |_, group| has_no_least(group),
    survives_rounding: |rule, group| rule.during.is_none() || is_forbidden(rule, group),
    blame: |blamed| blamed.at_any_time(),
    add: |adder| adder.alike(Part::Shown, Total::new(adder.draft.each_spot(|spot| time_counted(adder, spot)))),
};

pub(super) fn time_counted(adder: &Adder, spot: &Spot) -> i64 {
    let gauge = adder.draft.gauges.of_all_time(adder.rule.is_in_slots);
    let span = if adder.rule.is_in_slots { spot.span() } else { Span { start: spot.start, end: spot.extent.end } };
    let Some(during) = &adder.rule.during else { return gauge.length(span) };
    let parts = Span::joined(during.during(adder.draft.problem.rulebook.days.as_ref(), span));
    parts.into_iter().map(|part| gauge.length(part.overlap(span))).sum()
}
