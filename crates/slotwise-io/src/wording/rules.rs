//! The rules that a plan breaks.

use crate::input::{Input, Problem};
use crate::text::{count, plural, quoted};
use rustc_hash::FxHashMap;
use slotwise::{Span, Verdict, Violation};

pub(crate) struct Broken {
    /// A name for the rule, for programs.
    pub rule: &'static str,
    pub ids: Vec<String>,
    pub message: String,
}

pub(crate) fn broken(input: &Input, verdict: &Verdict) -> Vec<Broken> {
    let Some(plan) = &input.plan else { return Vec::new() };
    let spans: FxHashMap<usize, Span> = plan
        .placements
        .iter()
        .rev()
        .map(|placed| (placed.row, Span { start: placed.start, end: input.end(placed) }))
        .collect();
    let span = |row: usize| spans[&row];
    let timed = |row: usize| format!("{} ({})", input.name(row), input.during(span(row)));
    let of = |rule, rows: &[usize], message| Broken {
        rule,
        ids: rows.iter().map(|&row| input.id(row).into_owned()).collect(),
        message,
    };
    let noun = input.resource_noun();

    let unknown = |id: &String| Broken {
        rule: "unknown-id",
        ids: vec![id.clone()],
        message: format!("{} is not in {}.", quoted(id), input.table.name),
    };
    let mut broken: Vec<Broken> = plan.unknown_ids.iter().map(unknown).collect();
    for (row, name, _) in &plan.unknown_resources {
        broken.push(of(
            "unknown-resource",
            &[*row],
            format!("{} is on {}, and there is no such {noun}.", input.name(*row), quoted(name)),
        ));
    }
    for (row, name, _) in &plan.unknown_members {
        broken.push(of(
            "unknown-resource",
            &[*row],
            format!("{} takes {}, which is in no pool.", input.name(*row), quoted(name)),
        ));
    }
    for &(row, length, own) in &plan.wrong_lengths {
        let (given, own) = (input.scale.length(length), input.scale.length(own));
        broken.push(of("wrong-length", &[row], format!("{} is given {given}, but it takes {own}.", input.name(row))));
    }
    for violation in &verdict.violations {
        broken.push(match *violation {
            Violation::Missing { row } if plan.unknown_resources.iter().any(|unknown| unknown.0 == row) => continue,
            Violation::Missing { row } => {
                of("required", &[row], format!("{} is required but not placed.", input.name(row)))
            }
            Violation::Repeated { row } => {
                of("repeated", &[row], format!("{} is placed more than once.", input.name(row)))
            }
            Violation::WrongTime { row } => {
                let own = match (&input.problem, input.windows(row).len()) {
                    (Problem::Fit(_), 1) => format!("lies outside its window, {}", input.during(input.reach(row))),
                    (Problem::Fit(_), _) => format!("lies within none of its windows on that {noun}"),
                    _ => format!("is fixed {}", input.during(input.reach(row))),
                };
                of("wrong-time", &[row], format!("{} {own}.", timed(row)))
            }
            Violation::Unsuitable { row, resource } => of(
                "unsuitable",
                &[row],
                format!(
                    "{} is on {}, which {}.",
                    input.name(row),
                    input.resource(resource),
                    shortcoming(input, row, resource)
                ),
            ),
            Violation::Closed { row, resource, closure } => of(
                "closed",
                &[row],
                format!(
                    "{} holds {}, which is closed {}.",
                    timed(row),
                    input.resource(resource),
                    input.during(closure)
                ),
            ),
            Violation::Overlap { rows, resource } => of(
                "overlap",
                &rows,
                format!(
                    "{} and {} hold {} at once{}.",
                    timed(rows[0]),
                    timed(rows[1]),
                    input.resource(resource),
                    input.margins(&rows)
                ),
            ),
            Violation::Overfull { ref rows, resource, at, load, .. } => {
                let (size, names) = (input.places(input.shared_size(resource).unwrap_or(0).into()), input.names(rows));
                let (resource, load, when, margins) =
                    (input.resource(resource), input.size(load.into()), input.when(at), input.margins(rows));
                of("overfull", rows, format!("{resource} has {size}, and from {when}, {names} take {load}{margins}."))
            }
            Violation::PartTwice { rows, resources, .. } => {
                let ([first, second], [one, other]) = (rows.map(timed), resources.map(|own| input.resource(own)));
                let margins = input.margins(&rows);
                of(
                    "parts",
                    &rows,
                    format!("{first} is on {one} and {second} on {other}, which cannot be used at once{margins}."),
                )
            }
            Violation::WrongExtras { row, pool, given, .. } => {
                let (name, pool, needed) = (input.name(row), input.pool(pool), input.asked_of(row, pool));
                of("also", &[row], format!("{name} is given {given} of {pool}, but it needs {needed}."))
            }
            Violation::WrongQuantity { row, given } => {
                let (given, quantity) = (count(given, noun), input.quantity(row));
                of("wrong-quantity", &[row], format!("{} is given {given}, but it needs {quantity}.", input.name(row)))
            }
            Violation::StartsApart { row } => of(
                "starts-apart",
                &[row],
                format!("{} does not get its {nouns} at one time.", input.name(row), nouns = plural(noun)),
            ),
            Violation::SeriesSplit { rows } => {
                let [first, second] = rows.map(|row| input.name(row));
                of(
                    "series",
                    &rows,
                    format!("{first} and {second} are in one series, but on different {nouns}.", nouns = plural(noun)),
                )
            }
            Violation::SeriesIncomplete { rows } => {
                let [first, second] = rows.map(|row| input.name(row));
                of("series", &rows, format!("{first} is placed, but {second} of its series is not."))
            }
            Violation::BlockApart { rows, .. } => {
                let [first, second] = rows.map(timed);
                of("together", &rows, format!("{first} and {second} must start together."))
            }
            Violation::BlockIncomplete { rows, .. } => {
                let [first, second] = rows.map(|row| input.name(row));
                of("together", &rows, format!("{first} is placed, but {second}, which must start with it, is not."))
            }
            Violation::TooFewSeats { row, seats, .. } => {
                let (given, needed) = (input.places(seats.into()), input.size(input.size_of(row).unwrap_or(0).into()));
                of("too-few-seats", &[row], format!("{} is given {given}, but it needs {needed}.", input.name(row)))
            }
            Violation::SpareResource { row, resource, .. } => {
                let (name, resource) = (input.name(row), input.resource(resource));
                of("spare-resource", &[row], format!("{name} is given {resource}, but could do without it."))
            }
            Violation::PersonTwice { rows, person } => {
                let ([first, second], person) = (rows.map(timed), input.person(person));
                of("person-twice", &rows, format!("{first} and {second} need {person} at once{}.", input.margins(&[])))
            }
            Violation::PersonBusy { row, person, busy } => {
                let (person, when) = (input.person(person), input.during(busy));
                of("busy", &[row], format!("{} needs {person}, who is busy {when}.", timed(row)))
            }
            Violation::OffStep { row } => {
                let starts = if input.slots.is_some() { "with slots that take it" } else { "on a step" };
                of("off-step", &[row], format!("{} does not start {starts}.", timed(row)))
            }
            Violation::Rule(ref breach) => of("rule", &breach.rows, input.rule(breach.rule).breach(breach)),
            Violation::BothVenues { rows } => of(
                "both-venues",
                &rows,
                format!(
                    "{} and {} run at once in different venues{}.",
                    timed(rows[0]),
                    timed(rows[1]),
                    input.margins(&rows)
                ),
            ),
            Violation::ExtraHandover { rows } => of(
                "handover",
                &rows,
                format!("The venues change over once more between {} and {}.", timed(rows[0]), timed(rows[1])),
            ),
            _ => of("other", &[], format!("{violation:?}")),
        });
    }
    // Runs of days overlap, and several may hold the same rows.
    broken.dedup_by(|next, kept| next.rule == "rule" && next.message == kept.message);
    broken
}

fn shortcoming(input: &Input, row: usize, resource: usize) -> String {
    let Some((stock, needs)) = input.stock().zip(input.windows(row).iter().find_map(|window| window.1)) else {
        return "does not suit it".to_owned();
    };
    let offer = &stock.resources[resource];
    if offer.pool.is_some() {
        "is too small".to_owned()
    } else if let Some(grade) =
        needs.grade.as_ref().filter(|_| needs.grade != offer.grade && !stock.is_upgrade(needs, offer))
    {
        format!("is not of grade {grade}")
    } else if offer.size.is_some() && offer.size < needs.size {
        "is too small".to_owned()
    } else if let Some(feature) = needs.features.iter().find(|feature| !offer.features.contains(feature)) {
        format!("lacks {feature}")
    } else {
        "is not in its list".to_owned()
    }
}
