//! The result for programs. `docs/result.schema.json` describes it.

use crate::cells::number::Decimal;
use crate::history::Event;
use crate::input::Input;
use crate::input::columns::Role;
use crate::input::scale::TimeKind;
use crate::notes::ColumnUse;
use crate::report::Answer;
use crate::table::VERSION;
use crate::wording::{conflicts, goals, moves, reasons, rules, summary, wishes};
use crate::{Conclusion, Report};
use serde_json::{Number, Value, json};
use slotwise::{
    Breach, Cause, Change, Conflict, Goal, LeftOut, Limit, Outcome, Placement, Preference, Reason, Remedy, Status,
    Step, Time,
};
use std::io::{self, Write};

/// Keeps every digit, which a float would not.
fn exact(number: Decimal) -> Value {
    number.to_string().parse::<Number>().map_or(Value::Null, Value::Number)
}

/// Writes an object a field at a time, and long lists an entry to a line, so that no tree of the whole is built.
struct Document<'a> {
    writer: &'a mut dyn Write,
    separator: &'static str,
    /// Whether the lists that grow with the rows are written.
    has_rows: bool,
}

impl Document<'_> {
    fn field(&mut self, name: &str, value: impl Into<Value>) -> io::Result<()> {
        write!(self.writer, "{}\n  \"{name}\": {}", std::mem::replace(&mut self.separator, ","), value.into())
    }

    fn rows<T: std::fmt::Display>(&mut self, name: &str, entries: impl Iterator<Item = T>) -> io::Result<()> {
        if self.has_rows { self.list(name, entries) } else { Ok(()) }
    }

    fn list<T: std::fmt::Display>(&mut self, name: &str, entries: impl Iterator<Item = T>) -> io::Result<()> {
        write!(self.writer, ",\n  \"{name}\": [")?;
        let mut separator = "";
        for entry in entries {
            write!(self.writer, "{}\n    {entry}", std::mem::replace(&mut separator, ","))?;
        }
        self.writer.write_all(if separator.is_empty() { b"]" } else { b"\n  ]" })
    }
}

pub(super) fn write(report: &Report, writer: &mut dyn Write, has_rows: bool) -> io::Result<()> {
    let mut document = Document { writer, separator: "{", has_rows };
    document.field("version", VERSION)?;
    if let Some(trade) = report.trade() {
        document.field("trade", trade)?;
    }
    match &report.answer {
        Answer::Solved(outcome) => solved(report, outcome, &mut document)?,
        Answer::Checked(verdict) => {
            let broken = rules::broken(&report.input, verdict);
            document.field("status", if broken.is_empty() { "valid" } else { "broken" })?;
            document.field("value", broken.is_empty().then(|| exact(report.value(verdict.value))))?;
            document.field("summary", report.summary())?;
            document.list(
                "violations",
                broken.iter().map(|broken| json!({"rule": broken.rule, "ids": broken.ids, "message": broken.message})),
            )?;
        }
    }
    if wishes::are_any(&report.input) {
        broken_wishes(report, &mut document)?;
    }
    if let Some(history) = &report.history {
        document.list("history", history.iter().map(|event| self::event(report, event)))?;
    }
    let column =
        |column: &ColumnUse| json!({"table": column.table, "header": column.header, "read_as": column.read_as});
    document.list("columns", report.input.notes.columns.iter().map(column))?;
    document.list("notes", report.input.notes.notes.iter().map(|note| json!(note)))?;
    document.list("warnings", report.input.notes.warnings.iter().map(|warning| json!(warning)))?;
    document.writer.write_all(b"\n}\n")
}

fn cost(input: &Input, goal: Preference, amount: i128) -> Value {
    let digits = match goal {
        Preference::LeastDelay => input.scale.digits,
        Preference::LeastPenalty => input.scale.weight_digits,
        _ => 0,
    };
    exact(Decimal::new(amount, digits))
}

fn event(report: &Report, event: &Event) -> Value {
    let amount = event
        .goal
        .map_or_else(|| exact(report.value(event.amount as i64)), |goal| cost(&report.input, goal, event.amount));
    let seconds = exact(Decimal::new(event.elapsed.as_micros() as i128, 6));
    json!({"seconds": seconds, "found": event.kind(), "of": event.level(), "amount": amount, "worker": event.worker})
}

fn broken_wishes(report: &Report, document: &mut Document) -> io::Result<()> {
    let (broken, terms) = (wishes::broken(report), Terms { report });
    let sum = |wish: &wishes::BrokenWish| json!({"rule": wish.title, "row": wish.number, "broken": wish.breaches.len(), "cost": exact(wish.cost), "message": wish.summary()});
    document.list("penalties", broken.iter().map(sum))?;
    document.rows("broken_wishes", broken.iter().flat_map(|wish| &wish.breaches).map(|breach| terms.breach(breach)))
}

fn solved(report: &Report, outcome: &Outcome, document: &mut Document) -> io::Result<()> {
    let (input, terms) = (&report.input, Terms { report });
    let status = match outcome.status {
        Status::Optimal => "optimal",
        Status::Impossible => "impossible",
        _ => "stopped",
    };
    document.field("status", status)?;
    document.field("value", outcome.plan.as_ref().map(|_| exact(report.value(outcome.value))))?;
    document
        .field("bound", (report.conclusion() != Conclusion::Impossible).then(|| exact(report.value(outcome.bound))))?;
    let goal = |goal: Goal| {
        let [value, bound] = [goal.value, goal.bound].map(|amount| cost(input, goal.preference, amount));
        json!({"name": goal.preference.name(), "value": value, "bound": bound})
    };
    document.list("goals", goals::of(report).into_iter().map(goal))?;
    document.field("method", summary::method(outcome))?;
    document.field("summary", report.summary())?;
    let times = match input.scale.kind {
        TimeKind::Number => "number",
        TimeKind::Clock => "clock",
        TimeKind::Weekly => "weekday",
        TimeKind::Dated if report.as_dates => "date",
        TimeKind::Dated => "date-time",
    };
    document.field("times", times)?;
    let names: Vec<Value> = input.catalogue.names.iter().map(|name| json!(name)).collect();
    let entry = |placed: &Placement| {
        let (id, start, end) = (terms.id(placed.row), terms.time(placed.start), terms.time(report.end(placed)));
        let name = match input.cell(placed.row, Role::Name) {
            "" => String::new(),
            name => format!(",\"name\":{}", Value::from(name)),
        };
        let slot = match input.slot_name(placed.start, Some(placed.resource)) {
            "" => String::new(),
            slot => format!(",\"slot\":{}", Value::from(slot)),
        };
        let also = match report.names_of_members(placed.row) {
            members if members.is_empty() => String::new(),
            members => format!(",\"also\":{}", Value::from(members)),
        };
        let size = report.share(placed).map(|share| format!(",\"size\":{share}")).unwrap_or_default();
        format!(
            "{{\"id\":{id}{name},\"resource\":{},\"start\":{start},\"end\":{end}{slot}{also}{size}}}",
            names[placed.resource]
        )
    };
    document.rows("plan", report.shown_plan().map(entry))?;
    document.rows("left_out", report.shown_left_out().map(|left| terms.left_out(left)))?;
    document.list("conflicts", outcome.conflicts.iter().map(|conflict| terms.conflict(conflict)))?;
    document.field("more_conflicts", outcome.more_conflicts)?;
    let what_if = outcome.what_if.iter().filter(|answer| report.shows_item(answer.row)).map(|answer| {
        json!({"id": terms.id(answer.row), "value": answer.value.map(|value| exact(report.value(value))), "proved": answer.proved})
    });
    document.rows("what_if", what_if)?;
    document.list("remedies", outcome.remedies.iter().map(|remedy| terms.remedy(remedy)))?;
    let moved = |moved: &moves::Moved| {
        let place = |resource: &str, start: Time| json!({"resource": resource, "start": terms.time(start)});
        let to = moved.to.map(|to| place(&input.catalogue.names[to.resource], to.start));
        json!({"id": terms.id(moved.item), "from": place(moved.from.0, moved.from.1), "to": to, "message": moves::message(report, moved)})
    };
    document.rows("moves", moves::moves(report).iter().filter(|moved| report.shows_item(moved.item)).map(moved))?;
    document.list("tradeoff", outcome.tradeoff.iter().map(|pair| json!([pair.0, pair.1])))
}

/// Turns the library's indices and ticks into the user's terms.
struct Terms<'a> {
    report: &'a Report,
}

impl Terms<'_> {
    fn id(&self, item: usize) -> Value {
        self.report.input.id(item).into()
    }

    fn ids(&self, items: &[usize]) -> Value {
        items.iter().map(|&item| self.id(item)).collect()
    }

    fn resources(&self, resources: &[usize]) -> Value {
        resources.iter().map(|&resource| self.report.input.catalogue.names[resource].as_str()).collect()
    }

    fn people(&self, people: &[usize]) -> Value {
        people.iter().map(|&person| self.report.input.people.names[person].as_str()).collect()
    }

    fn pools(&self, pools: &[usize]) -> Value {
        pools.iter().map(|&pool| self.report.input.catalogue.pools[pool].as_str()).collect()
    }

    fn time(&self, time: Time) -> Value {
        let scale = &self.report.input.scale;
        match scale.kind {
            TimeKind::Number => exact(scale.number(time)),
            _ => scale.exact(time, self.report.as_dates && scale.is_midnight(time)).into(),
        }
    }

    /// A rule for one of its groups.
    fn rule(&self, number: usize, group: usize) -> Value {
        let rule = self.report.input.rule(number);
        let row = rule.stated.source.row();
        json!({"rule": rule.title(), "row": row, "measure": rule.stated.known.name, "group": rule.stated.groups[group]})
    }

    fn rules(&self, rules: &[(usize, usize)]) -> Value {
        rules.iter().map(|&(rule, group)| self.rule(rule, group)).collect()
    }

    fn breach(&self, breach: &Breach) -> Value {
        let (input, mut entry) = (
            &self.report.input,
            self.rule(breach.rule, breach.extremes.map_or(breach.group, |[busiest, _]| busiest.0)),
        );
        let span = input.or_horizon(breach.span);
        (entry["ids"], entry["start"], entry["end"]) =
            (self.ids(&breach.rows), self.time(span.start), self.time(span.end));
        (entry["units"], entry["cost"]) = (breach.units.into(), exact(wishes::cost(input, breach)));
        entry["message"] = input.rule(breach.rule).breach(breach).into();
        entry
    }

    fn left_out(&self, left: &LeftOut) -> Value {
        let mut entry = json!({"id": self.id(left.row), "reason": reasons::left_out(&self.report.input, left), "kind": reasons::kind(left)});
        match &left.reason {
            Reason::Competes { span, rivals, .. } => {
                (entry["rivals"], entry["start"], entry["end"]) =
                    (self.ids(rivals), self.time(span.start), self.time(span.end))
            }
            Reason::PeopleTaken { span, people, rivals, .. } => {
                (entry["people"], entry["rivals"]) = (self.people(people), self.ids(rivals));
                (entry["start"], entry["end"]) = (self.time(span.start), self.time(span.end));
            }
            Reason::Taken { span, resources, pools, people, rivals, .. } => {
                (entry["rivals"], entry["start"], entry["end"]) =
                    (self.ids(rivals), self.time(span.start), self.time(span.end));
                (entry["resources"], entry["pools"], entry["people"]) =
                    (self.resources(resources), self.pools(pools), self.people(people));
            }
            Reason::PoolTooSmall { pools, .. } => entry["pools"] = self.pools(pools),
            Reason::Rules { rules, .. } => entry["rules"] = self.rules(rules),
            Reason::Busy { people, .. } => entry["people"] = self.people(people),
            Reason::BothVenues { rivals, .. } => entry["rivals"] = self.ids(rivals),
            _ => {}
        }
        entry
    }

    fn conflict(&self, conflict: &Conflict) -> Value {
        let (kind, steps): (_, &[Step]) = match &conflict.cause {
            Cause::Unplaceable(_) => ("unplaceable", &[]),
            Cause::Overfull => ("overfull", &[]),
            Cause::Crowded { .. } => ("crowded", &[]),
            Cause::PoolShort { .. } => ("pool-short", &[]),
            Cause::Overloaded { .. } => ("overloaded", &[]),
            Cause::PersonTwice { .. } => ("person-twice", &[]),
            Cause::PersonOverloaded { .. } => ("person-overloaded", &[]),
            Cause::TooFewPeriods { .. } => ("too-few-days", &[]),
            Cause::Chain(steps) => ("chain", steps),
            _ => ("no-arrangement", &[]),
        };
        let step = |step: &Step| {
            let (start, end) = (self.time(step.span.start), self.time(step.span.end));
            json!({"id": self.id(step.row), "resources": self.resources(&step.resources), "start": start, "end": end, "because": self.ids(&step.because)})
        };
        let span = if conflict.rows.is_empty() { self.report.input.horizon } else { conflict.span };
        let mut entry = json!({
            "ids": self.ids(&conflict.rows),
            "message": conflicts::conflict(&self.report.input, conflict),
            "kind": kind,
            "minimal": conflict.minimal,
            "start": self.time(span.start),
            "end": self.time(span.end),
            "resources": self.resources(&conflict.resources),
            "steps": steps.iter().map(step).collect::<Value>(),
        });
        if !conflict.rules.is_empty() {
            entry["rules"] = self.rules(&conflict.rules);
        }
        if let Cause::PoolShort { pool, .. } = conflict.cause {
            entry["pools"] = self.pools(&[pool]);
        }
        if !conflict.people.is_empty() {
            entry["people"] = self.people(&conflict.people);
        }
        entry
    }

    fn remedy(&self, remedy: &Remedy) -> Value {
        let input = &self.report.input;
        let mut entry = json!({"kind": null, "message": conflicts::remedy(input, remedy), "least": remedy.least, "beyond_help": self.ids(&remedy.beyond_help)});
        match &remedy.change {
            Change::ExtraResources(copies) => {
                let like = |resource: usize| conflicts::model_for_copy(input, resource);
                let copies = copies.iter().map(|&(resource, count)| match input.pool_of(resource) {
                    Some(pool) => json!({"like": like(resource), "count": count, "pool": input.catalogue.pools[pool]}),
                    None => json!({"like": like(resource), "count": count}),
                });
                (entry["kind"], entry["resources"]) = (json!("extra-resources"), copies.collect());
            }
            Change::LooserRule { rule, limit, by, .. } => {
                let rule = input.rule(*rule);
                let row = rule.stated.source.row();
                (entry["kind"], entry["rule"], entry["row"]) = (json!("looser-rule"), json!(rule.title()), json!(row));
                (entry["limit"], entry["by"]) =
                    (json!(if *limit == Limit::Most { "most" } else { "least" }), json!(rule.amount(*by)));
            }
            Change::LargerResource { resource, by, .. } => {
                (entry["kind"], entry["resource"]) =
                    (json!("larger-resource"), json!(input.catalogue.names[*resource]));
                entry["size"] = exact(Decimal::new(
                    (input.shared_size(*resource).unwrap_or(0) + by).into(),
                    input.scale.size_digits,
                ));
            }
            Change::MoreTime(people) => (entry["kind"], entry["people"]) = (json!("more-time"), self.people(people)),
            Change::LaterDeadlines(later) => {
                (entry["kind"], entry["extension"]) = (json!("later-deadlines"), exact(input.scale.number(*later)))
            }
            _ => {}
        }
        entry
    }
}
