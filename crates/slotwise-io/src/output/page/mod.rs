//! The timeline page: one file with its data, script and style inside, which loads nothing.

use crate::Report;
use crate::input::Problem;
use crate::input::columns::Role;
use crate::input::scale::TimeKind;
use crate::wording::{conflicts, goals, moves, reasons};
use serde_json::{Value, json};
use slotwise::{Closure, Outcome, Repeating, Span, Stock, Time};
use std::io::{self, Write};

/// Each module comes after those that it imports.
const MODULES: [&str; 6] = [
    include_str!("model.js"),
    include_str!("axis.js"),
    include_str!("draw.js"),
    include_str!("panels.js"),
    include_str!("grid.js"),
    include_str!("timeline.js"),
];

/// The modules as one, which needs no imports.
fn script() -> String {
    let lines = MODULES.iter().flat_map(|module| module.split_inclusive('\n'));
    lines.filter(|line| !line.starts_with("import ")).map(|line| line.strip_prefix("export ").unwrap_or(line)).collect()
}

pub(super) fn write(report: &Report, writer: &mut dyn Write) -> io::Result<()> {
    let Some(outcome) = report.outcome() else { return Ok(()) };
    // The data is the only place for users' text. With no "<" in it, it cannot end its element.
    let data = data(report, outcome).to_string().replace('<', "\\u003c");
    let page =
        include_str!("page.html").replace("/*STYLE*/", include_str!("page.css")).replace("/*SCRIPT*/", &script());
    writer.write_all(page.replacen("/*DATA*/", &data, 1).as_bytes())
}

/// Seconds on the wall clock, or the user's own numbers. Positions need not be exact; the text beside them is.
fn position(report: &Report, time: Time) -> Value {
    let scale = &report.input.scale;
    let offset = scale.zone.as_ref().and_then(|_| scale.local(time).1).map_or(0, |offset| offset.seconds());
    match scale.digits {
        0 => json!(time.saturating_add(offset.into())),
        _ => json!(time as f64 / scale.per_second() as f64 + f64::from(offset)),
    }
}

/// The time that the page shows. A window with no real deadline would squeeze the whole plan into one line, so it is cut
/// off some way after the last start.
fn drawn_time(report: &Report) -> Span {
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
    let is_real =
        |end: &Time| *end <= near || input.scale.kind != TimeKind::Dated || input.scale.local(*end).0.year() < 2099;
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

fn closures_during(stock: &Stock, drawn: Span) -> Vec<Closure> {
    let mut closures: Vec<Closure> =
        stock.closures.iter().filter(|closure| touches(closure.span, drawn)).cloned().collect();
    let Some(repeating) = &stock.repeating else { return closures };
    for rule in &repeating.closures {
        let spans = occurrences(repeating, rule.span, drawn, repeating.closures.len());
        closures.extend(spans.map(|own| Closure::new(own.start, own.end, rule.resource)));
    }
    closures
}

fn busy_during(stock: &Stock, person: usize, drawn: Span) -> Vec<Span> {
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

fn data(report: &Report, outcome: &Outcome) -> Value {
    let input = &report.input;
    let drawn = drawn_time(report);
    let span =
        |span: Span| json!([span.start.max(drawn.start), span.end.min(drawn.end)].map(|time| position(report, time)));
    let moved = moves::by_item(report);
    let shown_items: Vec<usize> = (0..input.len()).filter(|&item| report.shows_item(item)).collect();
    let is_hidden = |column: &usize| {
        [Role::Id, Role::Start, Role::End].iter().any(|&role| input.table.columns.get(role) == Some(*column))
    };
    let shown: Vec<usize> = (0..input.table.headers.len()).filter(|column| !is_hidden(column)).collect();
    let item = |item: usize| {
        let (placed, row) = (report.placement(item), input.table.row(input.first_row(item)));
        let own = placed.map_or(input.reach(item), |placed| Span { start: placed.start, end: report.end(placed) });
        let cells: Vec<_> = shown.iter().map(|&column| crate::text::shortened(row.cell(column), 200)).collect();
        let mut entry =
            json!({"label": input.label(item), "span": span(own), "when": input.during(own), "cells": cells});
        let [before, after] = input.buffers(item);
        let is_fit = matches!(input.problem, Problem::Fit(_));
        let extras = [
            ("lane", placed.map(|placed| json!(placed.resource))),
            ("quantity", Some(input.quantity(item)).filter(|&quantity| quantity > 1).map(Value::from)),
            (
                "moreLanes",
                report
                    .placements(item)
                    .get(1..)
                    .filter(|more| !more.is_empty())
                    .map(|more| more.iter().map(|placed| placed.resource).collect()),
            ),
            ("who", Some(input.who(item)).filter(|who| !who.is_empty()).map(|who| json!(who))),
            ("name", Some(input.cell(item, Role::Name)).filter(|name| !name.is_empty()).map(Value::from)),
            (
                "held",
                (before + after > 0).then(|| {
                    span(Span { start: own.start.saturating_sub(before), end: own.end.saturating_add(after) })
                }),
            ),
            ("windows", is_fit.then(|| windows(report, item).into_iter().map(span).collect())),
            ("length", is_fit.then(|| json!(input.duration(item) as f64 / input.scale.per_second() as f64))),
            ("grade", input.windows(item)[0].1.and_then(|needs| needs.grade.as_deref()).map(Value::from)),
            ("upgrade", placed.filter(|placed| input.is_upgrade(placed)).map(|_| json!(true))),
            ("moved", moved.get(&item).map(|message| json!(message))),
            ("reason", report.left_out(item).map(|left| json!(reasons::left_out(input, left)))),
            ("whatIf", outcome.what_if.get(item).map(|answer| json!(reasons::what_if(input, answer)))),
        ];
        extras
            .into_iter()
            .filter_map(|(name, value)| Some((name, value?)))
            .for_each(|(name, value)| entry[name] = value);
        entry
    };
    let stock = input.stock();
    let lane = |(resource, name): (usize, &String)| json!({"name": name, "group": stock.and_then(|stock| stock.resources[resource].grade.as_ref())});
    let closures = stock.map(|stock| closures_during(stock, drawn)).unwrap_or_default();
    let conflict = |conflict: &slotwise::Conflict| json!({"message": conflicts::conflict(input, conflict), "items": conflict.rows.iter().filter_map(|row| shown_items.binary_search(row).ok()).collect::<Value>(), "people": conflict.people, "span": span(conflict.span)});
    let mut is_named = vec![false; input.people.names.len()];
    shown_items.iter().flat_map(|&item| input.who(item)).for_each(|&person| is_named[person] = true);
    let person = |person: usize| {
        // A page for one person tells nothing of when the others are busy.
        let is_own = input.audience.as_ref().is_none_or(|audience| audience.person == Some(person));
        let busy = stock.filter(|_| is_own).map(|stock| busy_during(stock, person, drawn)).unwrap_or_default();
        is_named[person]
            .then(|| json!({"name": input.people.names[person], "busy": busy.into_iter().map(span).collect::<Value>()}))
    };
    let file = input.table.name.rsplit(['/', '\\']).next();
    json!({
        "title": file,
        "summary": report.summary(),
        "status": if outcome.plan.is_none() { "none" } else if outcome.status == slotwise::Status::Optimal { "optimal" } else { "stopped" },
        "axis": match input.scale.kind { TimeKind::Number => "number", TimeKind::Clock => "clock", TimeKind::Weekly => "weekly", TimeKind::Dated => "dated" },
        "datesOnly": report.as_dates,
        "isSplit": report.is_split(),
        "nouns": [input.item_noun(), input.resource_noun()],
        "value": report.value(outcome.value).to_string(),
        "grades": stock.map_or(&[][..], |stock| &stock.grades),
        "lanes": input.catalogue.names.iter().enumerate().map(lane).collect::<Value>(),
        "headers": shown.iter().map(|&column| input.table.headers[column].as_str()).collect::<Value>(),
        "items": shown_items.iter().copied().map(item).collect::<Value>(),
        "people": (0..input.people.names.len()).map(person).collect::<Value>(),
        "closures": closures.iter().map(|closure| json!({"span": span(closure.span), "lane": closure.resource})).collect::<Value>(),
        "conflicts": outcome.conflicts.iter().filter(|own| own.rows.iter().any(|&row| report.shows_item(row))).map(conflict).collect::<Value>(),
        "remedies": outcome.remedies.iter().map(|remedy| conflicts::remedy(input, remedy)).collect::<Value>(),
        "goals": goals::of(report).into_iter().map(|goal| goals::standing(&input.scale, goal)).collect::<Value>(),
        "tradeoff": outcome.tradeoff,
        "notes": input.notes.notes,
        "warnings": input.notes.warnings,
    })
}

/// A job's windows on its own resource, or on any if it has none, joined where they touch.
fn windows(report: &Report, item: usize) -> Vec<Span> {
    let resource = report.placement(item).map(|placed| placed.resource);
    let applies = |needs: Option<&slotwise::Needs>| {
        needs.and_then(|needs| needs.allowed.as_ref()).zip(resource).is_none_or(|(allowed, own)| allowed.contains(&own))
    };
    let mut spans: Vec<Span> =
        report.input.windows(item).into_iter().filter(|window| applies(window.1)).map(|window| window.0).collect();
    spans.sort_unstable();
    spans.dedup_by(|next, kept| (next.start <= kept.end).then(|| kept.end = kept.end.max(next.end)).is_some());
    spans
}
