//! What the timeline's script is given of the slots and the broken wishes.

use crate::Report;
use crate::wording::wishes;
use rustc_hash::FxHashMap;
use serde_json::{Value, json};
use slotwise::{Breach, Span};

/// Nobody reads more, and a session of exams breaks a wish for most students.
const MOST_CASES_OF_A_WISH: usize = 200;
const MOST_CASES_OF_AN_ITEM: usize = 3;
/// With more days or slots than these, the grids have rows only where something is planned.
const MOST_DAYS_WITH_SLOTS: i64 = 800;
const MOST_SLOTS: usize = 10_000;

/// For each item that is part of a broken wish, the first few of those.
pub(super) fn broken_by_item(report: &Report) -> FxHashMap<usize, Vec<String>> {
    let mut messages = FxHashMap::<usize, Vec<String>>::default();
    for breach in wishes::broken(report).into_iter().flat_map(|wish| wish.breaches) {
        for &item in &breach.rows {
            let own = messages.entry(item).or_default();
            own.extend((own.len() < MOST_CASES_OF_AN_ITEM).then(|| report.input.rule(breach.rule).breach(breach)));
        }
    }
    messages
}

/// `items` are those that are shown, in order; and `place` writes a span.
pub(super) fn broken_wishes(report: &Report, items: &[usize], place: impl Fn(Span) -> Value) -> Value {
    let case = |breach: &&Breach| {
        let own: Vec<usize> = breach.rows.iter().filter_map(|row| items.binary_search(row).ok()).collect();
        json!({"message": report.input.rule(breach.rule).breach(breach), "items": own, "span": place(report.input.or_horizon(breach.span))})
    };
    let wish = |wish: wishes::BrokenWish| json!({"summary": wish.summary(), "cases": wish.breaches.iter().take(MOST_CASES_OF_A_WISH).map(case).collect::<Value>()});
    wishes::broken(report).into_iter().map(wish).collect()
}

/// Those that lie within the time that is planned and drawn.
pub(super) fn slots(report: &Report, drawn: Span, place: impl Fn(Span) -> Value) -> Value {
    let input = &report.input;
    let within = Span { start: drawn.start.max(input.horizon.start), end: drawn.end.min(input.horizon.end) };
    let slots = input.rulebook().and_then(|rulebook| {
        let is_short = rulebook
            .days
            .as_ref()
            .is_none_or(|days| within.end.saturating_sub(within.start) / days.length <= MOST_DAYS_WITH_SLOTS);
        Some(rulebook.slots.as_ref().filter(|_| is_short)?.during(rulebook.days.as_ref(), within))
            .filter(|slots| slots.len() <= MOST_SLOTS)
    });
    slots
        .into_iter()
        .flatten()
        .map(|slot| json!({"span": place(slot), "name": input.slot_name(slot.start, None)}))
        .collect()
}
