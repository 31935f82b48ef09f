//! One row as it was understood, so that a misreading shows before anybody studies the plan.

use crate::input::columns::Role;
use crate::input::scale::TimeKind;
use crate::input::{Input, Problem};
use crate::text::{capitalised, in_words, list, list_of, plural, shortened, times};
use slotwise::Span;

/// So many people or wishes are named.
const NAMED: usize = 4;

/// The sentence for the first row, and one that lists the usual wishes if any apply.
pub(crate) fn of(input: &Input) -> Vec<String> {
    let wishes: Vec<String> = input.usual_wishes().map(|rule| rule.name.to_lowercase()).collect();
    let wishes = (!wishes.is_empty()).then(|| {
        format!(
            "The usual wishes apply: {}. slotwise import saves them as a table of rules, to change.",
            wishes.join("; ")
        )
    });
    (input.len() > 0).then(|| first_row(input)).into_iter().chain(wishes).collect()
}

/// "Line 2: Maths for 7A with Mrs Ames, five times a week, one period each."
pub(crate) fn first_row(input: &Input) -> String {
    let row_of = |item: usize| input.table.source_row(input.first_row(item));
    let items: Vec<usize> = (0..input.len()).take_while(|&item| row_of(item) == row_of(0)).collect();
    let parts = [Some(subject(input)), when(input), how_often(input, &items), how_long(input, &items)];
    let parts: Vec<String> = parts.into_iter().flatten().chain(demands(input)).collect();
    let line = input.table.line_name(input.table.row(input.first_row(0)).line);
    format!("{}: {}.", capitalised(&line), parts.join(", "))
}

fn subject(input: &Input) -> String {
    let of_trade = input.trade.map(|trade| input.filled(&trade.sentence, 0)).filter(|own| !own.is_empty());
    let name = of_trade.unwrap_or_else(|| match input.cell(0, Role::Name) {
        "" if input.table.columns.get(Role::Id).is_none() => format!("one {}", input.item_noun()),
        "" => input.table.id_as_found(input.first_row(0)).into_owned(),
        name => name.to_owned(),
    });
    let unnamed: Vec<usize> = input
        .who(0)
        .iter()
        .copied()
        .filter(|&own| !name.contains(&input.people.names[own]) && !input.is_row_itself(own, 0))
        .collect();
    let name = shortened(&name, 120).into_owned();
    match list_of(unnamed.iter().map(|&person| input.person(person)), unnamed.len(), NAMED) {
        _ if unnamed.is_empty() => name,
        people => format!("{name} with {people}"),
    }
}

/// With the name of the month, which shows whether it was taken for the day.
fn in_full(input: &Input, span: Span) -> String {
    let Some(day) = input.day(span.start).filter(|day| {
        input.scale.kind == TimeKind::Dated
            && input.names_at(span.start).is_none()
            && !input.when(span.start).contains(day)
    }) else {
        return input.during(span);
    };
    let weekday = day.split(' ').next().unwrap_or_default();
    input.during(span).replacen(weekday, &day, 1)
}

fn when(input: &Input) -> Option<String> {
    let has_window = [Role::Start, Role::End].iter().any(|&role| !input.cell(0, role).is_empty());
    match (&input.problem, input.windows(0).len()) {
        (Problem::Fit(_), _) if !has_window => None,
        (Problem::Fit(_), 1) if !input.is_fixed(0) => Some(format!("some time {}", in_full(input, input.reach(0)))),
        (Problem::Fit(_), windows @ 2..) => Some(format!("at one of {} times", in_words(windows))),
        _ => Some(in_full(input, input.reach(0))),
    }
}

fn how_often(input: &Input, items: &[usize]) -> Option<String> {
    let is_at_once = items.iter().all(|&item| input.is_fixed(item) && input.reach(item) == input.reach(0));
    let is_weekly = input.scale.kind == TimeKind::Weekly && input.scale.weeks.is_empty();
    match items.len() {
        1 if !is_weekly || is_at_once => None,
        count if is_at_once => Some(format!("{} needed", in_words(count))),
        count => Some(format!("{}{}", times(count), if is_weekly { " a week" } else { "" })),
    }
}

fn how_long(input: &Input, items: &[usize]) -> Option<String> {
    let Problem::Fit(problem) = &input.problem else { return None };
    let each = if items.len() > 1 { " each" } else { "" };
    let slots: Vec<usize> = items.iter().map(|&item| problem.jobs[item].slots).collect();
    let in_slots =
        |count: usize| format!("{} {}{}", in_words(count), input.slot_noun(), if count == 1 { "" } else { "s" });
    Some(match slots.iter().all(|&own| own == slots[0]) {
        _ if !problem.jobs[0].fills_slots => format!("{}{each}", input.scale.length(input.duration(0))),
        true => format!("{}{each}", in_slots(slots[0])),
        false => {
            format!("as {} {}s", slots.iter().map(usize::to_string).collect::<Vec<_>>().join("+"), input.slot_noun())
        }
    })
}

fn demands(input: &Input) -> Vec<String> {
    let (needs, noun) =
        (input.windows(0).first().and_then(|window| window.1).cloned().unwrap_or_default(), input.resource_noun());
    let allowed = needs
        .allowed
        .as_ref()
        .filter(|own| !own.is_empty() && !input.cell(0, Role::Resource).is_empty() && !input.nowhere.contains(&own[0]));
    let of_pools = input.also(0).iter().map(|extra| format!("with {}", input.asked_of(0, extra.pool)));
    let own = [
        needs.size.map(|size| format!("for {}", input.size(size.into()))),
        needs.grade.as_ref().map(|grade| format!("of the kind {grade}")),
        (!needs.features.is_empty()).then(|| format!("needing {}", list(&needs.features, NAMED))),
        allowed.map(|resources| format!("in {}", input.one_of(resources))),
        (input.quantity(0) > 1)
            .then(|| format!("taking {} {nouns}", in_words(input.quantity(0)), nouns = plural(noun))),
        (input.buffers(0)[0] > 0).then(|| format!("with {} before", input.scale.length(input.buffers(0)[0]))),
        (input.buffers(0)[1] > 0).then(|| format!("with {} after", input.scale.length(input.buffers(0)[1]))),
    ];
    own.into_iter().flatten().chain(of_pools).collect()
}
