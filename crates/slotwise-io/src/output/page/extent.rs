//! The stretch of time that a page draws, and the closures within it.

use crate::Report;
use crate::input::Problem;
use crate::input::columns::Role;
use crate::input::scale::TimeKind;
use slotwise::{Closure, Repeating, Span, Stock, Time};

/// The time that the page shows. A window with no real deadline would squeeze the whole plan into one line, so it is cut
/// off some way after the last start.
pub(super) fn drawn_time(report: &Report) -> Span {
    if let Some(whole) = report.input.time_of_named_days() {
        return whole;
    }
    const LENGTHS_OF_THE_PLAN: Time = 20;
    let input = &report.input;
    let busy = |item: usize| match report.placement(item) {
        Some(placed) if matches!(input.problem, Problem::Fit(_)) => report.end(placed),
        _ if matches!(input.problem, Problem::Fit(_)) => input.reach(item).start.saturating_add(input.duration(item)),
        _ => input.reach(item).start.saturating_add(1),
    };
    let Span { start, end } = input.horizon;
    let last = (0..input.len()).map(busy).max().unwrap_or(end);
    let near = last.saturating_add(last.saturating_sub(start).saturating_mul(LENGTHS_OF_THE_PLAN));
    let is_real = |end: &Time| match input.scale.kind {
        _ if *end <= near => true,
        TimeKind::Dated => input.scale.local(*end).0.year() < 2099,
        _ => input.table.columns.get(Role::End).is_some(),
    };
    let real_end = (0..input.len()).map(|item| input.reach(item).end).filter(is_real).fold(last, Time::max);
    let margin = (0..input.len()).flat_map(|item| input.buffers(item)).max().unwrap_or(0);
    Span { start: start.saturating_sub(margin), end: real_end.saturating_add(margin) }
}

/// The occurrences of a repeating span within the drawn time, as far as a page can draw them if `rules` share it.
fn occurrences(repeating: &Repeating, own: Span, drawn: Span, rules: usize) -> impl Iterator<Item = Span> {
    const MOST_OCCURRENCES: usize = 200_000;
    let rule = Closure::new(own.start, own.end, None);
    let next =
        move |from: Time| repeating.first_during(&rule, Span { start: from, ..drawn }).filter(|_| from < drawn.end);
    std::iter::successors(next(drawn.start), move |last| next(last.end)).take(MOST_OCCURRENCES.div_ceil(rules))
}

fn touches(own: Span, drawn: Span) -> bool {
    own.end >= drawn.start && own.start <= drawn.end
}

pub(super) fn closures_during(stock: &Stock, drawn: Span) -> Vec<Closure> {
    let mut closures: Vec<Closure> =
        stock.closures.iter().filter(|closure| touches(closure.span, drawn)).cloned().collect();
    let Some(repeating) = &stock.repeating else { return closures };
    for rule in &repeating.closures {
        let spans = occurrences(repeating, rule.span, drawn, repeating.closures.len());
        closures.extend(spans.map(|own| Closure::new(own.start, own.end, rule.resource)));
    }
    closures
}

pub(super) fn busy_during(stock: &Stock, person: usize, drawn: Span) -> Vec<Span> {
    let (own, people) = (&stock.people[person], stock.people.len());
    let spelled_out = |repeating| {
        own.repeating.iter().flat_map(move |&span| occurrences(repeating, span, drawn, people * own.repeating.len()))
    };
    own.busy
        .iter()
        .copied()
        .filter(|&span| touches(span, drawn))
        .chain(stock.repeating.iter().flat_map(spelled_out))
        .collect()
}
