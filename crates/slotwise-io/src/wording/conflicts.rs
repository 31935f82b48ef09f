//! Why required rows cannot all be placed, and what would help.

use super::loads;
use super::reasons::reason;
use crate::input::Input;
use crate::text::{capitalised, count, list, list_of, number, plural};
use slotwise::{Cause, Change, Conflict, Per, Remedy, Step};

/// How many steps of a chain are told.
const TOLD: usize = 5;

pub(crate) fn conflict(input: &Input, conflict: &Conflict) -> String {
    let Conflict { rows, span, resources, people, cause, .. } = conflict;
    let (when, items, names) = (capitalised(&input.during(*span)), input.items(rows.len()), input.names(rows));
    let (needed_resource, margins) = (input.one_of(resources), input.margins(rows));
    let units: usize = rows.iter().map(|&row| input.quantity(row)).sum();
    let mut message = match cause {
        _ if !conflict.rules.is_empty() => under_rules(input, conflict),
        Cause::Unplaceable(why) => format!("{names} cannot be placed: {}.", reason(input, rows[0], why)),
        Cause::Crowded { .. } | Cause::PoolShort { .. } => loads::cause(input, conflict).unwrap_or_default(),
        Cause::PersonTwice { person, .. } => {
            format!("{when}, {items} need {} at once{}: {names}.", input.person(*person), input.margins(&[]))
        }
        Cause::PersonOverloaded { person, needed, available, .. } => {
            let (needed, available) = (input.scale.length(*needed), input.scale.length(*available));
            let (person, gap) = (input.person(*person), input.margins(&[]));
            format!(
                "{when}, {person} has {items} that take {needed} in all{gap}, and only {available} free for them: {names}."
            )
        }
        Cause::Overfull if units > rows.len() => {
            let (units, noun, there_are) = (number(units), input.resource_noun(), number(resources.len()));
            format!(
                "{when}, {items} need {units} {nouns} together{margins}, and only {there_are} suit them: {names}.",
                nouns = plural(noun)
            )
        }
        Cause::NoArrangement if rows.len() == 1 && people.is_empty() => {
            let is_in_series = input.links().get(rows[0]).is_some_and(|links| links.series.is_some());
            let company = match (is_in_series, input.block(rows[0])) {
                (true, _) => " with the rest of its series",
                (false, Some(_)) => " with the rows that must start together with it",
                (false, None) => "",
            };
            format!("{when}, no arrangement fits {names}{company}.")
        }
        Cause::NoArrangement if !people.is_empty() => {
            format!("{when}, no arrangement fits {items}{margins}: {names}.")
        }
        Cause::Overfull if resources.len() == 1 => {
            format!("{when}, {items} need {needed_resource} at once{margins}: {names}.")
        }
        Cause::Overfull => {
            let comma = if margins.is_empty() { "" } else { "," };
            format!(
                "{when}, {items} need {needed_resource}{margins}{comma} and there are {}: {names}.",
                number(resources.len())
            )
        }
        Cause::Overloaded { needed, available, .. } => {
            let supply = if resources.len() == 1 {
                "there is only".to_owned()
            } else {
                format!("the {} have only", number(resources.len()))
            };
            let (needed, available) = (input.scale.length(*needed), input.scale.length(*available));
            format!(
                "{when}, {items} need {needed_resource} for {needed} in all{margins}, and {supply} {available}: {names}."
            )
        }
        Cause::Chain(steps) => format!("{items} cannot all be placed{margins}: {}.", chain(input, steps)),
        _ => format!("{when}, {items} need {needed_resource}{margins}, and no arrangement fits them all: {names}."),
    };
    message += &loads::background(input, conflict);
    message += &ties(input, conflict);
    if conflict.minimal {
        message
    } else {
        message + " The search stopped before it had narrowed this set down, so fewer of them may be to blame."
    }
}

fn under_rules(input: &Input, Conflict { rows, rules, cause, .. }: &Conflict) -> String {
    let (items, names) = (input.items(rows.len()), input.names(rows));
    if let (Cause::TooFewPeriods { periods, .. }, &[(number, group)]) = (cause, &rules[..]) {
        let rule = input.rule(number);
        let periods = count(*periods, if rule.rule.per == Per::Week { "week" } else { "day" });
        let subject = Some(rule.whom(group))
            .filter(|whom| !whom.is_empty())
            .map_or("There are".to_owned(), |whom| format!("{whom} has"));
        return format!("{subject} {items}, {periods} for them, and the rule {}: {names}.", rule.called(group));
    }
    let subject = if rows.is_empty() {
        "No plan is possible".to_owned()
    } else if rows.len() == 1 {
        format!("{names} cannot be placed")
    } else {
        format!("{items} ({names}) cannot all be placed")
    };
    format!(
        "{subject} under {}: {}.",
        if rules.iter().all(|own| own.0 == rules[0].0) { "this rule" } else { "these rules" },
        input.rules_in_words(rules)
    )
}

/// The people, the pins and the series that a conflict rests on, beyond what its cause says.
fn ties(input: &Input, Conflict { rows, people, cause, .. }: &Conflict) -> String {
    let mut others = people.clone();
    match cause {
        Cause::Unplaceable(_) => return String::new(),
        Cause::TooFewPeriods { .. } => others.clear(),
        Cause::PersonTwice { person, .. } | Cause::PersonOverloaded { person, .. } => {
            others.retain(|other| other != person)
        }
        _ => {}
    }
    let mut series: Vec<usize> = rows.iter().filter_map(|&row| input.series(row)).collect();
    series.sort_unstable();
    let has_series = *cause == Cause::NoArrangement && series.windows(2).any(|pair| pair[0] == pair[1]);
    let pinned = |&row: &usize| {
        let holds = if input.pins.get(&row)?.has_begun { "has begun on" } else { "is pinned to" };
        Some(format!("{} {holds} {}", input.name(row), input.pinned_to(row)?))
    };
    let pinned: Vec<String> = rows.iter().filter_map(pinned).collect();
    // Where days have only names, a window that leaves no choice is a lock.
    let locked = rows.iter().filter(|&&row| input.has_named_days() && input.is_fixed(row));
    let locked: Vec<String> = locked.map(|&row| format!("{} (id {})", input.name(row), input.id(row))).collect();
    let has_block = rows.len() > 1 && rows.iter().any(|&row| input.block(row).is_some());
    let also = if others.len() < people.len() { " also" } else { "" };
    let sentences = [
        (!others.is_empty()).then(|| format!(" This{also} rests on the time of {}.", input.persons(&others))),
        (!pinned.is_empty()).then(|| format!(" {}.", list(&pinned, TOLD))),
        (!locked.is_empty()).then(|| format!(" Locked in time: {}.", list(&locked, TOLD))),
        input.how_to_unpin(rows).map(|pins| format!(" {}.", capitalised(&pins))),
        has_series.then(|| format!(" The rows of a series must keep to one {}.", input.resource_noun())),
        has_block.then(|| " The rows of a block must all start together.".to_owned()),
    ];
    sentences.into_iter().flatten().collect()
}

fn chain(input: &Input, steps: &[Step]) -> String {
    let tell = |step: &Step| {
        let (name, blockers) =
            (input.name(step.row), list_of(step.because.iter().map(|&row| input.name(row)), step.because.len(), 3));
        let (resource, when) = (input.one_of(&step.resources), input.during(step.span));
        let (length, reach) = (input.duration(step.row), input.reach(step.row));
        let has_choice = reach.end.abs_diff(reach.start) > length as u64;
        let need = if has_choice {
            format!("{} between {} and {}", input.scale.length(length), input.when(reach.start), input.when(reach.end))
        } else {
            format!("a place {when}")
        };
        let when = if has_choice { format!("at least {when}") } else { when };
        match (step.resources.is_empty(), step.because.len()) {
            (true, 1) => format!("so {blockers} leaves no room for {name}, which needs {need}"),
            (true, _) => format!("so {blockers} leave no room for {name}, which needs {need}"),
            (false, 0) => format!("{name} must have {resource} {when}"),
            (false, 1) => format!("{name} must then have {resource} {when}, since {blockers} is in its way"),
            (false, _) => format!("{name} must then have {resource} {when}, since {blockers} are in its way"),
        }
    };
    // In a long chain, the rows that simply have no choice go without saying.
    let told: Vec<&Step> = steps.iter().filter(|step| steps.len() <= TOLD || !step.because.is_empty()).collect();
    let mut sentences: Vec<String> =
        told.iter().skip(told.len().saturating_sub(TOLD - 1).max(1)).map(|step| tell(step)).collect();
    if told.len() > TOLD {
        sentences.insert(0, format!("{} more steps follow", number(told.len() - TOLD)));
    }
    sentences.splice(..0, told.first().map(|step| tell(step)));
    sentences.join("; ")
}

pub(crate) fn remedy(input: &Input, remedy: &Remedy) -> String {
    let (change, least) = match &remedy.change {
        Change::ExtraResources(copies) => {
            let noun = input.resource_noun();
            let describe = |&(like, copies): &(usize, usize)| {
                let more = format!("{} more {noun}{}", number(copies), if copies == 1 { "" } else { "s" });
                if let Some(pool) = input.pool_of(like) {
                    let (original, model) = (like, model_for_copy(input, like));
                    let are_alike = input.members(pool).all(|member| model_for_copy(input, member) == model);
                    let like = if are_alike { String::new() } else { format!(" like {model}") };
                    let pools: Vec<String> = input.pools_of(original).map(|pool| input.pool(pool)).collect();
                    format!("{} more{like} to {}", number(copies), list(&pools, TOLD))
                } else if input.catalogue.is_given || input.names_by_itself(like) {
                    format!("{more} like {}", model_for_copy(input, like))
                } else {
                    more
                }
            };
            (format!("Add {}", list(&copies.iter().map(describe).collect::<Vec<_>>(), 12)), "Fewer will not do.")
        }
        Change::LargerResource { resource, by, .. } => {
            let size = input.shared_size(*resource).unwrap_or(0);
            let (name, new, old) =
                (input.resource(*resource), input.places((size + by).into()), input.size(size.into()));
            (format!("Give {name} {new} instead of {old}"), "Fewer will not do.")
        }
        Change::LaterDeadlines(later) => {
            (format!("Move every deadline {} later", input.scale.length(*later)), "Less will not do.")
        }
        Change::LooserRule { rule, limit, by, .. } => (input.rule(*rule).loosening(*limit, *by), "Less will not do."),
        Change::MoreTime(people) => return more_time(input, remedy, people),
        _ => ("Change the problem".to_owned(), ""),
    };
    let rest = if remedy.beyond_help.is_empty() {
        String::new()
    } else {
        format!(" but {}", input.names(&remedy.beyond_help))
    };
    format!(
        "{change}, and everything{rest} fits. {}",
        if remedy.least { least } else { "The search stopped, so less might do." }
    )
}

fn more_time(input: &Input, remedy: &Remedy, people: &[usize]) -> String {
    let (names, nouns) =
        (list_of(people.iter().map(|&person| input.person(person)), people.len(), 12), input.resource_noun());
    let rest = if remedy.beyond_help.is_empty() {
        String::new()
    } else {
        format!(" That does not help {}.", input.names(&remedy.beyond_help))
    };
    let (is, doubt) = if remedy.least { ("is", "") } else { ("seems", " The search stopped, so less might do.") };
    format!(
        "The time of {names} {is} short, and more {nouns}s would not make up for it. Free more of it, or let others stand in.{rest}{doubt}"
    )
}

/// What a copy of a resource is to be like: its row of the stock, if raising that row's count would do, and else the
/// resource itself.
pub(crate) fn model_for_copy(input: &Input, resource: usize) -> &str {
    if input.names_by_itself(resource) { &input.catalogue.names[resource] } else { &input.catalogue.kinds[resource] }
}
