//! Makes a remedy's change to a problem, as if the user had made it in their tables.

use crate::problem::fit::Problem;
use crate::problem::request::Request;
use crate::support::distinct;
use crate::{Change, Closure, Group, Limit, Measure, Of, Resource, Rule, Rulebook, Span, Stock};

/// A limit that is this far out limits nothing.
pub(super) const NO_LIMIT: i64 = 1 << 59;

/// `None` if a number would be out of range.
pub(super) fn applied(problem: &Problem, change: &Change) -> Option<Problem> {
    let mut problem = problem.clone();
    match *change {
        Change::ExtraResources(ref copies) => add_copies(&mut problem, copies),
        Change::LargerResource { resource, by } => {
            let resource = &mut problem.stock.resources[resource];
            resource.size = Some(resource.capacity() + by);
        }
        Change::LaterDeadlines(by) => {
            for window in problem.jobs.iter_mut().flat_map(|job| &mut job.windows) {
                window.deadline = window.deadline.checked_add(by)?;
            }
        }
        Change::MoreTime(ref people) => {
            for links in &mut problem.links {
                links.who.retain(|person| !people.contains(person));
            }
        }
        Change::LooserRule { rule, limit, by } => loosen(&mut problem.rulebook.rules[rule], limit, by),
    }
    problem.validate().is_ok().then_some(problem)
}

fn loosen(rule: &mut Rule, limit: Limit, by: i64) {
    let lowest = if rule.measure == Measure::Spare { i64::MIN } else { 0 };
    for group in &mut rule.groups {
        match limit {
            Limit::Most => group.most = group.most.filter(|_| by < NO_LIMIT / 2).map(|most| most + by),
            Limit::Least => group.least = group.least.map(|least| (least - by).max(lowest)),
        }
    }
}

/// Adds so many copies of each resource, in this order. A copy has its original's closures, hours and rules, and is
/// accepted wherever that is. It is no part of anything, and its parts are copies too, which follow it.
pub(super) fn add_copies(problem: &mut Problem, counts: &[(usize, usize)]) {
    let stock = &mut problem.stock;
    let mut copies_of = vec![Vec::new(); stock.resources.len()];
    for &(original, count) in counts {
        let pieces = stock.with_parts(original);
        for _ in 0..count {
            let first = stock.resources.len();
            let copy_of = |part: &usize| first + pieces.iter().take_while(|&piece| piece != part).count();
            for &piece in &pieces {
                let parts = stock.resources[piece].parts.iter().map(copy_of).collect();
                copies_of[piece].push(stock.resources.len());
                stock.resources.push(Resource { parts, person: None, ..stock.resources[piece].clone() });
            }
        }
    }

    let copied = |resource: Option<usize>, span: Span| {
        let copies = resource.map_or(&[][..], |resource| &copies_of[resource]);
        copies.iter().map(move |&copy| Closure { resource: Some(copy), span })
    };
    for closures in [&mut stock.closures].into_iter().chain(stock.repeating.as_mut().map(|rule| &mut rule.closures)) {
        let new: Vec<Closure> = closures.iter().flat_map(|closure| copied(closure.resource, closure.span)).collect();
        closures.extend(new);
    }
    for (resource, person) in stock.resources_of_people().into_iter().zip(&stock.people) {
        stock.closures.extend(person.busy.iter().flat_map(|&span| copied(resource, span)));
        if let Some(rule) = &mut stock.repeating {
            rule.closures.extend(person.repeating.iter().flat_map(|&span| copied(resource, span)));
        }
    }
    for allowed in problem.needs.iter_mut().filter_map(|needs| needs.allowed.as_mut()) {
        let new: Vec<usize> = allowed.iter().flat_map(|&resource| &copies_of[resource]).copied().collect();
        allowed.extend(new);
    }
    let copies =
        copies_of.iter().enumerate().flat_map(|(original, copies)| copies.iter().map(move |&copy| (copy, original)));
    copy_traits(&mut problem.rulebook, &distinct(copies));
    for rule in &mut problem.rulebook.rules {
        let groups = rule.groups.iter().filter_map(|group| Some((group, resource_to_copy(stock, group)?)));
        let copied = |(group, resource): (&Group, usize)| {
            copies_of[resource].iter().map(|&copy| Group { resource: Some(copy), ..group.clone() }).collect::<Vec<_>>()
        };
        let new: Vec<Group> = groups.flat_map(copied).collect();
        rule.groups.extend(new);
    }
}

/// The resource of a group, if a copy of that gets such a group too. A person's own rules stay with the person.
pub(super) fn resource_to_copy(stock: &Stock, group: &Group) -> Option<usize> {
    group
        .resource
        .filter(|&resource| stock.resources[resource].person.is_none_or(|person| !group.people.contains(&person)))
}

/// Gives each copy the slots, the periods and the values of its original, and a place in its lists of resources. `copies`
/// are pairs of a copy and its original, in order.
fn copy_traits(rulebook: &mut Rulebook, copies: &[(usize, usize)]) {
    let with_copies = |resources: &[usize]| {
        let own = copies.iter().filter(|(_, original)| resources.binary_search(original).is_ok());
        resources.iter().copied().chain(own.map(|&(copy, _)| copy)).collect::<Vec<_>>()
    };
    for period in rulebook.periods.iter_mut().flatten() {
        period.resources = with_copies(&period.resources);
    }
    for &(_, original) in copies {
        rulebook.slots_of_resources.extend(rulebook.slots_of_resources.get(original).cloned());
    }
    for rule in &mut rulebook.rules {
        if let Some(Of::Resource(values)) = &mut rule.of {
            for &(_, original) in copies {
                values.push(if rule.tells_copies_apart { Some(values.len()) } else { values[original] });
            }
        }
        for group in rule.groups.iter_mut().filter(|group| !group.resources.is_empty()) {
            group.resources = with_copies(&group.resources).into();
        }
    }
}
