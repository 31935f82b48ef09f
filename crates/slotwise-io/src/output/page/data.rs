//! What the timeline's script is given.

use super::extent::{busy_during, closures_during, drawn_time};
use super::{remedies, rulebook};
use crate::Report;
use crate::input::Problem;
use crate::input::columns::Role;
use crate::input::scale::TimeKind;
use crate::output::hand_out::captions::Captions;
use crate::output::hand_out::choices_of_sheets;
use crate::text::shortened;
use crate::wording::{conflicts, goals, moves, reasons, wishes};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::{Value, json};
use slotwise::{Conflict, Goal, Needs, Outcome, Preference, Span, Status, Time};
use std::fmt::Write;

/// Of a longer cell, only the beginning is shown.
const MOST_CHARACTERS: usize = 200;

struct Data<'a> {
    report: &'a Report,
    outcome: &'a Outcome,
    drawn: Span,
    /// The items that `--for` lets be shown, and the columns whose cells say more than the bar does.
    items: Vec<usize>,
    columns: Vec<usize>,
    moves: FxHashMap<usize, String>,
    broken_wishes: FxHashMap<usize, Vec<String>>,
    /// The ids of `--require`.
    required: FxHashSet<&'a str>,
    captions: Option<Captions<'a>>,
    has_shared: bool,
}

pub(super) fn of(report: &Report, outcome: &Outcome) -> String {
    let hand_out = report.request.hand_out();
    let data = Data::new(report, outcome, Captions::new(report, &hand_out).ok());
    data.with_items(&data.all_else())
}

impl<'a> Data<'a> {
    fn new(report: &'a Report, outcome: &'a Outcome, captions: Option<Captions<'a>>) -> Self {
        let table = &report.input.table;
        let is_drawn = |column: usize| {
            [Role::Id, Role::Start, Role::End].iter().any(|&role| table.columns.get(role) == Some(column))
        };
        Self {
            report,
            outcome,
            drawn: drawn_time(report),
            items: (0..report.input.len()).filter(|&item| report.shows_item(item)).collect(),
            columns: (0..table.headers.len())
                .filter(|column| !is_drawn(*column) && !table.columns.known.derived.contains(column))
                .collect(),
            moves: moves::by_item(report),
            broken_wishes: rulebook::broken_by_item(report),
            required: report.request.require.iter().map(|id| id.trim()).collect(),
            captions,
            has_shared: (0..report.input.catalogue.names.len())
                .any(|resource| report.input.shared_size(resource).is_some()),
        }
    }

    /// The items are most of it, so they go straight to text, on all cores.
    fn with_items(&self, all_else: &Value) -> String {
        let items: Vec<String> = self.items.par_iter().map(|&item| self.item(item)).collect();
        format!("{{\"items\":[{}],{}", items.join(","), &all_else.to_string()[1..])
    }

    /// Seconds on the wall clock, or the user's own numbers. Positions need not be exact; the text beside them is.
    fn position(&self, time: Time) -> Value {
        let scale = &self.report.input.scale;
        let offset = scale.zone.as_ref().and_then(|_| scale.local(time).1).map_or(0, |offset| offset.seconds());
        match scale.digits {
            0 => json!(time.saturating_add(offset.into())),
            _ => json!(self.length(time) + f64::from(offset)),
        }
    }

    fn length(&self, ticks: Time) -> f64 {
        ticks as f64 / self.report.input.scale.per_second() as f64
    }

    fn size(&self, size: i64) -> f64 {
        size as f64 / 10f64.powi(self.report.input.scale.size_digits as i32)
    }

    fn span(&self, Span { start, end }: Span) -> Value {
        [start.max(self.drawn.start), end.min(self.drawn.end)].map(|time| self.position(time)).into_iter().collect()
    }

    fn item(&self, item: usize) -> String {
        let (report, input) = (self.report, &self.report.input);
        let (placed, row) = (report.placement(item), input.table.row(input.first_row(item)));
        let own = placed.map_or(input.reach(item), |placed| Span { start: placed.start, end: report.end(placed) });
        let ([before, after], is_fit) = (input.buffers(item), matches!(input.problem, Problem::Fit(_)));
        let held = Span { start: own.start.saturating_sub(before), end: own.end.saturating_add(after) };
        let more_lanes = report.placements(item).get(1..).filter(|more| !more.is_empty());
        let (id, label) = (input.id(item), input.label(item));
        let has_begun = input.pins.get(&item).map(|pin| pin.has_begun);
        let is_pinned = has_begun == Some(false) || self.required.contains(&*id);
        let cells = self.columns.iter().map(|&column| shortened(row.cell(column), MOST_CHARACTERS));
        // A row's number is no name for it.
        let is_captioned = report.request.label.is_some() || (label.starts_with('#') && !input.who(item).is_empty());
        let name = match self.captions.as_ref().filter(|_| is_captioned) {
            Some(captions) => captions.label(item),
            None => input.cell(item, Role::Name).to_owned(),
        };
        let fields: [(&str, Option<Value>); 30] = [
            ("id", (id != label).then(|| id.into())),
            ("span", Some(self.span(own))),
            ("when", Some(input.during(own).into())),
            ("cells", Some(cells.collect())),
            ("lane", placed.map(|placed| placed.resource.into())),
            ("moreLanes", more_lanes.map(|more| more.iter().map(|placed| placed.resource).collect())),
            (
                "also",
                Some(report.members(item).collect::<Vec<_>>()).filter(|members| !members.is_empty()).map(Value::from),
            ),
            ("load", self.has_shared.then(|| self.size(input.load(item)).into())),
            (
                "quantity",
                Some(input.quantity(item).max(report.placements(item).len()))
                    .filter(|&quantity| quantity > 1)
                    .map(Value::from),
            ),
            ("who", Some(report.attendants(item).collect::<Vec<_>>()).filter(|who| !who.is_empty()).map(Value::from)),
            ("row", input.table.has_patterns().then(|| input.table.source_row(row.index()).into())),
            ("series", input.series(item).map(Value::from)),
            ("name", (!name.is_empty()).then(|| name.into())),
            ("hue", self.captions.as_ref().and_then(|captions| captions.hue(item)).map(Value::from)),
            ("held", (held != own).then(|| self.span(held))),
            ("windows", is_fit.then(|| self.windows(item).into_iter().map(|span| self.span(span)).collect())),
            ("length", is_fit.then(|| self.length(input.duration(item)).into())),
            ("at", is_fit.then(|| input.scale.exact(own.start, false).into())),
            ("grade", input.windows(item)[0].1.and_then(|needs| needs.grade.as_deref()).map(Value::from)),
            ("upgrade", placed.filter(|placed| input.is_upgrade(placed)).map(|_| true.into())),
            ("pinned", is_pinned.then(|| input.pinned_to(item).map_or(true.into(), Value::from))),
            ("begun", input.pins.get(&item).filter(|pin| pin.has_begun || pin.is_there_already).map(|_| true.into())),
            ("misfit", input.pins.get(&item).filter(|pin| pin.is_misfit).map(|_| true.into())),
            ("required", (placed.is_none() && input.is_required(item)).then(|| true.into())),
            ("added", input.table.added_line(row).map(Value::from)),
            ("moved", self.moves.get(&item).map(|message| message.as_str().into())),
            ("breaks", self.broken_wishes.get(&item).map(|messages| messages.as_slice().into())),
            ("reason", report.left_out(item).map(|left| reasons::left_out(input, left).into())),
            ("whatIf", self.outcome.what_if.get(item).map(|answer| reasons::what_if(input, answer).into())),
            ("label", Some(label.into())),
        ];
        let (mut text, mut separator) = (String::new(), '{');
        for (name, value) in fields.into_iter().filter_map(|(name, value)| Some((name, value?))) {
            // Writing to a string cannot fail.
            let _ = write!(text, "{}\"{name}\":{value}", std::mem::replace(&mut separator, ','));
        }
        text + "}"
    }

    /// A job's own windows on its resource, or on any if it has none, joined where they touch.
    fn windows(&self, item: usize) -> Vec<Span> {
        let (input, resource) = (&self.report.input, self.report.placement(item).map(|placed| placed.resource));
        let windows: Vec<(Span, Option<&Needs>)> = match input.pins.get(&item) {
            Some(pin) => pin.own_windows.iter().map(|(span, needs)| (*span, needs.as_ref())).collect(),
            None => input.windows(item),
        };
        let applies = |needs: Option<&Needs>| {
            needs.and_then(|needs| needs.allowed.as_ref()).zip(resource).is_none_or(|(list, own)| list.contains(&own))
        };
        // A pin may have taken the job off the resource that its windows name.
        let is_elsewhere = !windows.iter().any(|window| applies(window.1));
        let mut spans: Vec<Span> =
            windows.into_iter().filter(|window| is_elsewhere || applies(window.1)).map(|window| window.0).collect();
        spans.sort_unstable();
        spans.dedup_by(|next, kept| (next.start <= kept.end).then(|| kept.end = kept.end.max(next.end)).is_some());
        spans
    }

    fn people(&self) -> Value {
        let input = &self.report.input;
        let mut is_named = vec![false; input.people.names.len()];
        self.items.iter().flat_map(|&item| self.report.attendants(item)).for_each(|person| is_named[person] = true);
        // The parts of a group have its rows, and a page for one of them shows no other part.
        let is_shown = |person: &usize| input.audience.as_ref().is_none_or(|audience| audience.people.contains(person));
        let is_named: Vec<bool> = (0..is_named.len())
            .map(|person| {
                is_named[person] || (is_shown(&person) && input.people.with_wholes(person).any(|own| is_named[own]))
            })
            .collect();
        let roles = input.people.columns_of_each(&input.table);
        let stand_ins = input.stand_ins();
        let describe = |person: usize| {
            // A page for one person tells nothing of when the others are busy.
            let is_own = input.audience.as_ref().is_none_or(|audience| audience.person == Some(person));
            let busy_in =
                |stock| input.people.with_wholes(person).flat_map(move |own| busy_during(stock, own, self.drawn));
            let busy = input.stock().filter(|_| is_own).map(busy_in);
            let busy: Value = busy.into_iter().flatten().map(|span| self.span(span)).collect();
            let own_roles: Vec<&String> = roles
                .get(person)
                .into_iter()
                .flatten()
                .filter(|&&column| input.is_users_column(column))
                .map(|&column| &input.table.headers[column])
                .collect();
            let wholes: Vec<usize> =
                input.people.with_wholes(person).skip(1).filter(|&whole| is_named[whole]).collect();
            let (name, is_stand_in) = (&input.people.names[person], stand_ins[person]);
            json!({"name": name, "busy": busy, "roles": own_roles, "wholes": wholes, "isStandIn": is_stand_in})
        };
        (0..is_named.len()).map(|person| is_named[person].then(|| describe(person))).collect()
    }

    fn conflict(&self, conflict: &Conflict) -> Option<Value> {
        let items: Vec<usize> = conflict.rows.iter().filter_map(|row| self.items.binary_search(row).ok()).collect();
        let message = conflicts::conflict(&self.report.input, conflict);
        let (people, span) = (&conflict.people, self.span(conflict.span));
        (!items.is_empty() || conflict.rows.is_empty()).then(
            || json!({"message": message, "items": items, "people": people, "span": span, "isMinimal": conflict.minimal}),
        )
    }

    /// Of as many resources as could be needed, those in use and one more.
    fn lanes(&self) -> usize {
        let (input, last_used) = (&self.report.input, self.report.plan().iter().map(|placed| placed.resource).max());
        let is_ample = input.has_any_machines
            || (!input.catalogue.is_given
                && input.has_rules_on_resources()
                && !matches!(input.problem, Problem::Fit(_)));
        if is_ample { last_used.map_or(1, |last| last + 2) } else { usize::MAX }
    }

    /// `overlapping` are the resources that have a part in common with it.
    fn lane(&self, resource: usize, overlapping: &[usize]) -> Value {
        let (input, stock) = (&self.report.input, self.report.input.stock());
        let own = stock.map(|stock| &stock.resources[resource]);
        let mut lane =
            json!({"name": input.catalogue.names[resource], "group": own.and_then(|own| own.grade.as_ref())});
        if input.nowhere.contains(&resource) || input.has_any_machines {
            lane["isNowhere"] = json!(true);
        }
        let Some((stock, own)) = stock.zip(own) else { return lane };
        let fields = [
            ("size", own.size.filter(|_| self.has_shared).map(|size| self.size(size).into())),
            ("isPerson", input.is_person_in_pool(resource).then(|| true.into())),
            ("isShared", own.shared.then(|| true.into())),
            ("parts", (!own.parts.is_empty()).then(|| stock.with_parts(resource)[1..].into())),
            ("overlapping", (!overlapping.is_empty()).then(|| overlapping.into())),
            ("pool", own.pool.map(|pool| input.catalogue.pools[pool].as_str().into())),
            ("person", own.person.map(Value::from)),
        ];
        for (name, value) in fields.into_iter().filter_map(|(name, value)| Some((name, value?))) {
            lane[name] = value;
        }
        lane
    }

    fn all_else(&self) -> Value {
        let (report, outcome, input) = (self.report, self.outcome, &self.report.input);
        let (stock, goals) = (input.stock(), goals::of(report));
        let overlapping = input.overlapping();
        let lane = |resource: usize| self.lane(resource, overlapping.get(resource).map_or(&[], Vec::as_slice));
        let closures = stock.map(|stock| closures_during(stock, self.drawn)).unwrap_or_default();
        let closures =
            closures.iter().map(|closure| json!({"span": self.span(closure.span), "lane": closure.resource}));
        let status = match outcome.status {
            _ if outcome.plan.is_none() => "none",
            Status::Optimal => "optimal",
            _ => "stopped",
        };
        let axis = match input.scale.kind {
            TimeKind::Number => "number",
            TimeKind::Clock => "clock",
            TimeKind::Weekly => "weekly",
            TimeKind::Dated => "dated",
        };
        // The page says in its own words what moves and which wishes are broken.
        let is_told = |goal: &&Goal| {
            !input.is_for_page || ![Preference::FewestChanges, Preference::LeastPenalty].contains(&goal.preference)
        };
        let is_changes = |goal: &&Goal| goal.preference == Preference::FewestChanges;
        json!({
            "title": input.table.name.rsplit(['/', '\\']).next(),
            "summary": report.summary(),
            "status": status,
            "axis": axis,
            "weeks": (0..input.scale.weeks.len()).map(|week| input.scale.week_called(week)).collect::<Value>(),
            "drawn": self.span(self.drawn),
            "gap": self.length(input.gap()),
            "decimals": input.scale.digits,
            "datesOnly": report.as_dates,
            "isSplit": report.is_split(),
            "isFit": matches!(input.problem, Problem::Fit(_)),
            "heading": report.request.title,
            "firstRole": input.trade.and_then(|trade| input.table.columns.known.alias(trade.view.as_ref()?)).map(|own| &input.table.headers[own]),
            "handOut": input.is_for_page.then(|| json!({"sheets": choices_of_sheets(input)})),
            "hasNamedDays": input.has_named_days(),
            "hasStock": input.catalogue.is_given,
            "hasOwnZones": input.has_own_zones,
            "zone": input.scale.zone.as_ref().and_then(|zone| zone.iana_name()),
            "nouns": [input.item_noun(), input.resource_noun()],
            "value": report.value(outcome.value).to_string(),
            "bound": report.value(outcome.bound).to_string(),
            "hasValues": input.table.columns.get(Role::Value).is_some(),
            "changesInDoubt": goals.iter().find(is_changes).map(|goal| (goal.value - goal.bound) as i64),
            "grades": stock.map_or(&[][..], |stock| &stock.grades),
            "lanes": (0..input.catalogue.names.len()).take(self.lanes()).map(lane).collect::<Value>(),
            "headers": self.columns.iter().map(|&column| input.table.headers[column].as_str()).collect::<Value>(),
            "people": self.people(),
            "closures": closures.collect::<Value>(),
            "conflicts": outcome.conflicts.iter().filter_map(|conflict| self.conflict(conflict)).collect::<Value>(),
            "remedies": outcome.remedies.iter().map(|remedy| conflicts::remedy(input, remedy)).collect::<Value>(),
            "cures": outcome.remedies.iter().filter(|_| input.is_for_page).map(|own| remedies::cure(input, own)).collect::<Value>(),
            "goals": goals.iter().filter(is_told).map(|&goal| goals::verdict(&input.scale, goal)).collect::<Value>(),
            "hasWishes": wishes::are_any(input),
            "brokenWishes": rulebook::broken_wishes(report, &self.items, |span| self.span(span)),
            "slots": rulebook::slots(report, self.drawn, |span| self.span(span)),
            "step": report.request.step.as_ref().and(input.rulebook().and_then(|rulebook| rulebook.step)).map(|step| self.length(step)),
            "tradeoff": outcome.tradeoff,
            "notes": input.notes.notes,
            "warnings": input.notes.warnings,
        })
    }
}
