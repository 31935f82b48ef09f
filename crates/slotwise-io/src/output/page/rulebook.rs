//! What the timeline's script is given of the slots and the broken wishes.

use super::extent::{busy_during, closures_during};
use crate::Report;
use crate::input::Input;
use crate::text::list;
use crate::wording::wishes;
use rustc_hash::FxHashMap;
use serde_json::{Value, json};
use slotwise::{Breach, Measure, Span, Time};

/// Nobody reads more, and a session of exams breaks a wish for most students.
const MOST_CASES_OF_A_WISH: usize = 200;
const MOST_CASES_OF_AN_ITEM: usize = 3;
/// A wish about more rows than these, on several days, is broken by none of them in particular.
const MOST_ROWS_TO_BLAME: usize = 4;

/// A time in which somebody waits, and the items on either side. Before the first of a day there is only one.
struct Gap {
    span: Span,
    items: Vec<usize>,
}

/// Empty unless the wish is about waiting.
fn gaps(report: &Report, breach: &Breach) -> Vec<Gap> {
    let (input, rule) = (&report.input, report.input.rule(breach.rule).rule);
    if ![Measure::Idle, Measure::LateStart].contains(&rule.measure) {
        return Vec::new();
    }
    let span_of =
        |&item: &usize| report.placement(item).map(|own| (Span { start: own.start, end: report.end(own) }, item));
    let mut spans: Vec<(Span, usize)> = breach.rows.iter().filter_map(span_of).collect();
    spans.sort_unstable();
    let midnight = |time: Time| time - input.since_midnight(time);
    let (mut gaps, stock) = (Vec::new(), input.stock());
    for day in spans.chunk_by(|one, other| midnight(one.0.start) == midnight(other.0.start)) {
        let (mut busy_until, mut before) = (midnight(day[0].0.start), None);
        for &(span, item) in day {
            let between = Span { start: busy_until, end: span.start };
            let people = rule.groups[breach.group].people.iter().flat_map(|&own| input.people.with_wholes(own));
            let away: Vec<Span> =
                people.flat_map(|own| stock.map(|all| busy_during(all, own, between))).flatten().collect();
            let is_asked = before.is_some() == (rule.measure == Measure::Idle);
            let free =
                free_time(input, between, &away).filter(|_| is_asked && (before.is_some() || input.slots.is_some()));
            gaps.extend(free.map(|span| Gap { span, items: before.into_iter().chain([item]).collect() }));
            (busy_until, before) = (busy_until.max(span.end), Some(item));
        }
    }
    gaps
}

/// What could have been used of a time between two items.
fn free_time(input: &Input, between: Span, away: &[Span]) -> Option<Span> {
    let closures = input.stock().map(|stock| closures_during(stock, between)).unwrap_or_default();
    let closed = closures.iter().filter(|own| own.resource.is_none()).map(|own| &own.span).chain(away);
    let is_free = |time: &Span| !closed.clone().any(|own| own.start <= time.start && own.end >= time.end);
    if input.slots.is_none() {
        return Some(between).filter(|own| own.end - own.start > input.gap() && is_free(own));
    }
    let mut slots = input.slots_during(between);
    slots.retain(|slot| slot.start >= between.start && slot.end <= between.end && is_free(slot));
    Some(Span { start: slots.first()?.start, end: slots.last()?.end })
}

/// Of waiting, it says when that is.
fn message(report: &Report, breach: &Breach) -> String {
    let (input, rule) = (&report.input, report.input.rule(breach.rule));
    let times: Vec<String> = gaps(report, breach).iter().map(|gap| input.during(gap.span)).collect();
    let deed = if rule.rule.measure == Measure::Idle { "waits" } else { "has nothing yet" };
    match rule.whom(breach.group) {
        whom if whom.is_empty() || times.is_empty() => rule.breach(breach),
        whom => {
            format!("{whom} {deed} {}, against {}.", list(&times, MOST_CASES_OF_AN_ITEM), rule.called(breach.group))
        }
    }
}

/// The items to mark.
fn blamed(report: &Report, breach: &Breach) -> Vec<usize> {
    let is_of_one_day = report.input.day(breach.span.start) == report.input.day(breach.span.end - 1);
    let is_about_waiting = [Measure::Idle, Measure::LateStart].contains(&report.input.rule(breach.rule).rule.measure);
    match gaps(report, breach) {
        gaps if !gaps.is_empty() => gaps.into_iter().filter_map(|gap| gap.items.last().copied()).collect(),
        _ if breach.rows.len() <= MOST_ROWS_TO_BLAME || (is_of_one_day && !is_about_waiting) => breach.rows.clone(),
        _ => Vec::new(),
    }
}

/// For each item that is part of a broken wish, the first few of those.
pub(super) fn broken_by_item(report: &Report) -> FxHashMap<usize, Vec<String>> {
    let mut messages = FxHashMap::<usize, Vec<String>>::default();
    for breach in wishes::broken(report).into_iter().flat_map(|wish| wish.breaches) {
        for item in blamed(report, breach) {
            let own = messages.entry(item).or_default();
            own.extend((own.len() < MOST_CASES_OF_AN_ITEM).then(|| message(report, breach)));
        }
    }
    messages
}

/// `items` are those that are shown, in order; and `place` writes a span.
pub(super) fn broken_wishes(report: &Report, items: &[usize], place: impl Fn(Span) -> Value) -> Value {
    let shown = |rows: &[usize]| rows.iter().filter_map(|row| items.binary_search(row).ok()).collect::<Vec<usize>>();
    let case = |breach: &&Breach| {
        let (rule, gaps) = (report.input.rule(breach.rule), gaps(report, breach));
        let beside_gaps: Vec<usize> = gaps.iter().flat_map(|gap| gap.items.clone()).collect();
        json!({
            "message": message(report, breach),
            "items": shown(if gaps.is_empty() { &breach.rows } else { &beside_gaps }),
            "span": place(gaps.first().map_or(report.input.or_horizon(breach.span), |gap| gap.span)),
            "gaps": gaps.iter().map(|gap| place(gap.span)).collect::<Value>(),
            "people": rule.rule.groups[breach.group].people,
        })
    };
    let wish = |wish: wishes::BrokenWish| json!({"summary": wish.summary(), "cases": wish.breaches.iter().take(MOST_CASES_OF_A_WISH).map(case).collect::<Value>()});
    wishes::broken(report).into_iter().map(wish).collect()
}

/// Those that lie within the time that is planned and drawn.
pub(super) fn slots(report: &Report, drawn: Span, place: impl Fn(Span) -> Value) -> Value {
    let input = &report.input;
    let within = Span { start: drawn.start.max(input.horizon.start), end: drawn.end.min(input.horizon.end) };
    let day = |slot: Span| input.names_at(slot.start).map(|[day, _]| day);
    let slot = |slot: Span| json!({"span": place(slot), "name": input.slot_name(slot.start, None), "day": day(slot)});
    input.slots_during(input.time_of_named_days().unwrap_or(within)).into_iter().map(slot).collect()
}
