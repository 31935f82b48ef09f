//! Why a row is left out.

use crate::cells::number::Decimal;
use crate::input::columns::{PassedOver, Role};
use crate::input::{Input, Problem};
use crate::text::{alternatives, list, list_of, number, plural, with_article};
use slotwise::{LeftOut, Needs, Reason, Unmet};

/// A name for the kind of reason, for programs.
pub(crate) fn kind(left: &LeftOut) -> &'static str {
    match left.reason {
        _ if !left.proved => "stopped",
        Reason::NoResource(_) | Reason::TooFew { .. } | Reason::PoolTooSmall { .. } | Reason::TooFewSeats => {
            "no-resource"
        }
        Reason::Busy { .. } => "busy",
        Reason::PeopleTaken { .. } => "people",
        Reason::Series { .. } | Reason::NoCommonResource | Reason::NoCommonStart => "series",
        Reason::WindowTooShort { .. } => "window-too-short",
        Reason::Closed => "closed",
        Reason::NoValue => "no-value",
        Reason::Rules { .. } => "rules",
        Reason::OffStep => "off-step",
        _ => "competes",
    }
}

pub(crate) fn left_out(input: &Input, left: &LeftOut) -> String {
    let reason = reason(input, left.row, &left.reason);
    if left.reason == Reason::NotReached {
        "the search stopped before it came to this row".to_owned()
    } else if left.proved {
        let rivals = if let Reason::Competes { rivals, .. } | Reason::Taken { rivals, .. } = &left.reason {
            [&[left.row], &rivals[..]].concat()
        } else {
            Vec::new()
        };
        input.how_to_unpin(&rivals).map_or(reason.clone(), |pins| format!("{reason}; {pins}"))
    } else {
        format!("the search stopped before it found a place or proved that there is none; in this plan, {reason}")
    }
}

pub(crate) fn reason(input: &Input, item: usize, reason: &Reason) -> String {
    let noun = input.resource_noun();
    if let Some(misfit) = against_own_pin(input, item, reason).or_else(|| super::loads::reason(input, item, reason)) {
        return misfit;
    }
    match reason {
        // The reason is that of the first window; no resource suits any.
        Reason::NoResource(unmet) => {
            input.windows(item)[0].1.map_or(format!("there is no {noun}"), |needs| no_resource(input, needs, unmet))
        }
        Reason::WindowTooShort { longest, .. } if input.is_cut_by_now(item) => match longest {
            0 => "its time is over by --now".to_owned(),
            _ => format!(
                "it takes {}, and only {} is left after --now",
                input.scale.length(input.duration(item)),
                input.scale.length(*longest)
            ),
        },
        Reason::WindowTooShort { longest: 0, .. } if input.table.is_grid => "no slot is marked for it".to_owned(),
        Reason::WindowTooShort { longest, .. } => {
            let window = if input.windows(item).len() > 1 { "longest window" } else { "window" };
            format!(
                "it takes {} and its {window} is only {}",
                input.scale.length(input.duration(item)),
                input.scale.length(*longest)
            )
        }
        Reason::Closed => {
            let buffers = if input.buffers(item) == [0, 0] { "" } else { ", counting set-up and clearing" };
            format!("{}, no {noun} that suits it is open for long enough{buffers}", input.during(input.reach(item)))
        }
        Reason::Competes { span, all_taken, resources, rivals, rival_count, .. } => {
            let named = input.first_names(rivals, *rival_count, 4);
            let (when, margins) = (input.during(*span), input.margins(&[&[item], &rivals[..]].concat()));
            // A resource that is closed then is not counted, though it would suit.
            let may_be_closed =
                input.has_own_closures && input.stock().is_some_and(|stock| *resources < stock.resources.len());
            let noun = if may_be_closed { format!("open {noun}") } else { noun.to_owned() };
            let suitable = match resources {
                1 if input.catalogue.names.len() == 1 => format!("the {noun} is"),
                1 => format!("the only {noun} that suits it is"),
                2 => format!("both {nouns} that suit it are", nouns = plural(&noun)),
                _ => format!("all {} {nouns} that suit it are", number(*resources), nouns = plural(&noun)),
            };
            if input.quantity(item) > 1 {
                let (wanted, suitable) = (number(input.quantity(item)), number(*resources));
                return format!(
                    "{when}, it needs {wanted} of the {suitable} {nouns} that suit it, and too many are taken by {named}{margins}",
                    nouns = plural(&noun)
                );
            }
            let how = match (all_taken, input.who(item)) {
                (true, _) => "taken by",
                (false, []) => "never free for long enough, because of",
                (false, _) => "never free for long enough while its people are, because of",
            };
            format!("{when}, {suitable} {how} {named}{margins}")
        }
        Reason::Busy { people, .. } => {
            let (when, names) = (input.during(input.reach(item)), input.persons(people));
            let while_open = if input.stock().is_some_and(|stock| {
                stock.closures.len() + stock.repeating.iter().flat_map(|rule| &rule.closures).count() > 0
            }) {
                format!(" while {one} is open", one = with_article(noun))
            } else {
                String::new()
            };
            let length = input.scale.length(input.duration(item));
            match people.len() {
                1 if input.is_fixed(item) => format!("{when}, {names} is busy"),
                1 => format!("{when}, {names} is never free for {length}{while_open}"),
                _ => format!("{when}, {names} have no free {length} in common{while_open}"),
            }
        }
        Reason::PeopleTaken { span, people, with_resources, rivals, rival_count, .. } => {
            let named = input.first_names(rivals, *rival_count, 4);
            let names: Vec<String> = people.iter().map(|&person| input.person(person)).collect();
            let (when, names, gap) = (input.during(*span), alternatives(&names), input.margins(&[]));
            let or_resources = if *with_resources && input.nowhere.len() < input.catalogue.names.len() {
                format!(", or too few {nouns} are free", nouns = plural(noun))
            } else {
                String::new()
            };
            let whenever = if input.is_fixed(item) { "" } else { "whenever it could take place, " };
            format!("{when}, {whenever}{names} is taken by {named}{gap}{or_resources}")
        }
        Reason::TooFew { resources, .. } => {
            let suit = if *resources == 1 { "suits it and is" } else { "suit it and are" };
            format!(
                "it needs {} {nouns}, and only {} {suit} open",
                number(input.quantity(item)),
                number(*resources),
                nouns = plural(noun)
            )
        }
        Reason::TooFewSeats => {
            let needed = input.places(input.size_of(item).unwrap_or(0).into());
            format!(
                "it needs {needed}, and the {nouns} that suit it never have so many at one time",
                nouns = plural(noun)
            )
        }
        Reason::Series { row, .. } if input.block(item).is_some() && input.block(item) == input.block(*row) => {
            format!("it must start together with {}, which has no place", input.name(*row))
        }
        Reason::NoCommonStart => {
            let is_fellow = |&other: &usize| other != item && input.block(other) == input.block(item);
            let fellows = input.names(&(0..input.len()).filter(is_fellow).collect::<Vec<_>>());
            format!("it must start together with {fellows}, and no time has room for them all")
        }
        Reason::Series { row, .. } => {
            let tie = if input.block(item).or(input.block(*row)).is_some() { "tied to" } else { "in a series with" };
            format!("it is {tie} {}, which has no place", input.name(*row))
        }
        Reason::NoCommonResource if input.quantity(item) > 1 => {
            format!(
                "no {} {nouns} can take every row of its series",
                number(input.quantity(item)),
                nouns = plural(noun)
            )
        }
        Reason::NoCommonResource => format!("no single {noun} can take every row of its series"),
        Reason::Rules { rules, .. } => {
            format!("wherever it has room, it would break a rule: {}", input.rules_in_words(rules))
        }
        Reason::OffStep => off_step(input, item),
        Reason::NoValue => "its value is 0, so the preference decides against it".to_owned(),
        Reason::BothVenues { rivals, .. } => {
            let [first, second] = rivals.map(|rival| input.name(rival));
            format!(
                "{}, it clashes with {first} in venue A and with {second} in venue B{}",
                input.during(input.reach(item)),
                input.margins(&[])
            )
        }
        _ => "it does not fit".to_owned(),
    }
}

fn off_step(input: &Input, item: usize) -> String {
    let (when, length) = (input.during(input.reach(item)), input.duration(item));
    let Problem::Fit(problem) = &input.problem else { return "it does not fit".to_owned() };
    let (job, step) = (&problem.jobs[item], input.scale.length(problem.rulebook.step.unwrap_or(1)));
    let slot = input.slot_noun();
    match (&input.slots, job.pinned_start) {
        (Some(slots), _) if job.slots == 1 && length > slots.longest() => format!(
            "it takes {} and the longest {slot} is only {}{}",
            input.scale.length(length),
            input.scale.length(slots.longest()),
            if input.trade.is_some() { "" } else { "; the column slots gives it several" }
        ),
        (Some(_), Some(start)) => {
            format!("it is pinned to {}, and no {slot}s that take it begin then", input.when(start))
        }
        (Some(_), None) if job.slots > 1 => {
            format!("{when}, it never has room for {} {slot}s in a row on one day", number(job.slots))
        }
        (Some(_), None) => format!("{when}, it has room in no {slot} that takes it"),
        (None, Some(start)) => format!("it is pinned to {}, which is not on a step of {step}", input.when(start)),
        (None, None) => format!("{when}, it has room only between the steps of {step}"),
    }
}

/// Why a pin breaks its own row's rules, which the library sees only as a narrow choice.
fn against_own_pin(input: &Input, item: usize, reason: &Reason) -> Option<String> {
    let (pin, place) = (input.pins.get(&item)?, input.pinned_to(item)?);
    let why = match reason {
        Reason::WindowTooShort { .. } if pin.start.is_some() => {
            let windows: Vec<String> = pin.own_windows.iter().map(|window| input.during(window.0)).collect();
            let place = if pin.resources.is_empty() { "" } else { " there" };
            format!("that lies outside its time{place}; it may run {}", list(&windows, 4).replace(" and ", " or "))
        }
        Reason::NoResource(unmet) if !pin.resources.is_empty() => {
            let needs = pin.own_windows[0].1.as_ref()?;
            let wanted = match unmet {
                Unmet::Grade => format!("grade {}", needs.grade.as_ref()?),
                Unmet::Size => format!("a size of {}", Decimal::new(needs.size?.into(), input.scale.size_digits)),
                Unmet::Feature(feature) => feature.clone(),
                _ => input.one_of(needs.allowed.as_ref()?),
            };
            format!("it needs {wanted}")
        }
        Reason::Closed if !pin.resources.is_empty() => "that is closed during its time".to_owned(),
        _ => return None,
    };
    let held = if pin.has_begun { "has begun on" } else { "is pinned to" };
    Some(format!("it {held} {place}, but {why}"))
}

/// Names the need that fails, together with those that narrowed the choice before it.
fn no_resource(input: &Input, needs: &Needs, unmet: &Unmet) -> String {
    let mut subject = format!("no {}", input.resource_noun());
    if let Some(size) = needs
        .size
        .filter(|_| !input.catalogue.least_sizes.is_empty() && input.table.columns.get(Role::Resource).is_none())
    {
        if matches!(unmet, Unmet::Allowed | Unmet::Size) {
            return format!("{subject} is for a size of {}", Decimal::new(size.into(), input.scale.size_digits));
        }
    } else if let Some(allowed) = &needs.allowed {
        subject += &format!(
            " in its list ({})",
            list_of(allowed.iter().map(|&resource| input.resource(resource)), allowed.len(), 3)
        );
    }
    let is_ordered =
        input.stock().is_some_and(|stock| stock.grades.last().is_some_and(|top| Some(top) != needs.grade.as_ref()));
    let grade = needs.grade.iter().map(|grade| format!("grade {grade}{}", if is_ordered { " or higher" } else { "" }));
    let size = needs
        .size
        .iter()
        .map(|&size| format!("a size of {} or more", Decimal::new(size.into(), input.scale.size_digits)));
    let (failing, met): (String, Vec<String>) = match unmet {
        Unmet::Grade => (grade.collect(), Vec::new()),
        Unmet::Size => (size.collect(), grade.collect()),
        Unmet::Feature(feature) => (
            feature.clone(),
            grade.chain(size).chain(needs.features.iter().take_while(|other| *other != feature).cloned()).collect(),
        ),
        _ => return format!("there is {subject}"),
    };
    if met.is_empty() {
        format!("{subject} has {failing}")
    } else {
        format!("{subject} with {} has {failing}", list(&met, 6))
    }
}

/// What `--what-if` found for a row, for a table.
pub(crate) fn what_if(input: &Input, answer: &slotwise::WhatIf) -> String {
    match (answer.value.map(|value| input.scale.value(value)), answer.proved) {
        (Some(value), true) => value.to_string(),
        (Some(value), false) => format!("at least {value}"),
        (None, true) => "impossible".to_owned(),
        (None, false) => "unknown".to_owned(),
    }
}

/// Why a row of a table is not read.
pub(crate) fn passed_over(why: PassedOver) -> &'static str {
    match why {
        PassedOver::Condition => "passed over by --where",
        PassedOver::Cancelled => "cancelled",
        PassedOver::Total => "passed over as a total",
        PassedOver::RepeatedHeader => "passed over as a header",
        PassedOver::OutsideRange => "outside --from and --to",
        PassedOver::Faulty => "passed over as faulty",
        PassedOver::Enrolment(_) => "joined to an earlier row with this id",
        PassedOver::Unplaced => "not placed",
        PassedOver::NothingToPlan => "nothing to plan",
    }
}
