//! Checks resources that are shared, made of parts or taken beside another, straight from their definitions.

use super::links::repeating_during;
use crate::problem::request::Request;
use crate::support::matching::matching;
use crate::{Extra, Placement, Span, Stock, Time, Violation};
use std::collections::{BTreeMap, BTreeSet};

/// One row on one resource.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Holding {
    /// With the buffers, but not the gap.
    held: Span,
    row: usize,
    resource: usize,
    load: i64,
}

/// The indices of the plan must be valid. `held` includes the buffers.
pub(super) fn violations(
    request: &impl Request,
    plan: &[Placement],
    held: impl Fn(&Placement) -> [Time; 2],
) -> Vec<Violation> {
    let stock = request.stock();
    let as_use = |placed: &Placement| {
        let ([start, end], load) = (held(placed), request.load(placed.row));
        // A rule on spare room may let a row onto a resource that is too small. It then fills that.
        let load = load.min(stock.resources[placed.resource].capacity());
        Holding { held: Span { start, end }, row: placed.row, resource: placed.resource, load }
    };
    let taken: Vec<Holding> = plan.iter().map(as_use).collect();
    let mut uses = [taken.clone(), attendances(request, plan)].concat();
    uses.sort_unstable();
    [extras(request, plan), closed(stock, &uses), busy(stock, &taken), overfull(stock, &uses), parts(stock, &uses)]
        .concat()
}

/// A person who is in a pool is wholly held by their own rows.
fn attendances(request: &impl Request, plan: &[Placement]) -> Vec<Holding> {
    let (stock, mut uses) = (request.stock(), BTreeSet::new());
    let units = plan.iter().filter(|placed| request.is_unit(placed));
    let of_row: BTreeMap<usize, &Placement> = units.map(|placed| (placed.row, placed)).collect();
    let of_person = stock.resources_of_people();
    for (row, placed) in of_row {
        let held = Span { start: placed.start, end: request.held_until(placed) };
        for resource in request.links_of(row).who.iter().filter_map(|&person| of_person[person]) {
            uses.insert(Holding { held, row, resource, load: stock.resources[resource].capacity() });
        }
    }
    uses.into_iter().collect()
}

/// Each placed row has just the members of pools that it asks for, from its own start.
fn extras(request: &impl Request, plan: &[Placement]) -> Vec<Violation> {
    let (stock, mut violations) = (request.stock(), Vec::new());
    let mut of_row = BTreeMap::<usize, Vec<&Placement>>::new();
    for placed in plan {
        of_row.entry(placed.row).or_default().push(placed);
    }
    for (row, own) in of_row {
        let (links, pool_of) = (request.links_of(row), |placed: &&Placement| stock.resources[placed.resource].pool);
        let members: Vec<&Placement> = own.iter().copied().filter(|placed| pool_of(placed).is_some()).collect();
        if members.len() == own.len() {
            violations.push(Violation::WrongQuantity { row, given: 0 });
        } else if !members.is_empty() && own.iter().any(|placed| placed.start != own[0].start) {
            violations.push(Violation::StartsApart { row });
        }
        let given: Vec<usize> = members.iter().map(|placed| placed.resource).collect();
        let wrong = wrong_pools(stock, &links.also, &given).into_iter();
        violations.extend(wrong.map(|(pool, given)| Violation::WrongExtras { row, pool, given }));
        for &&Placement { resource, .. } in &members {
            let member = &stock.resources[resource];
            if member.shared && request.load(row) > member.capacity() {
                violations.push(Violation::Unsuitable { row, resource });
            }
        }
    }
    violations
}

/// The pools of which a row has not just what it asks for, each with the members that it is given. A member of several
/// pools goes to one that wants it.
fn wrong_pools(stock: &Stock, also: &[Extra], given: &[usize]) -> Vec<(usize, usize)> {
    let of_extra = |extra: &'_ Extra| {
        let free = std::iter::repeat_n(None, (extra.count - extra.pinned.len()).min(given.len() + 1));
        extra.pinned.iter().copied().map(Some).chain(free).map(|pinned| (extra.pool, pinned)).collect::<Vec<_>>()
    };
    let posts: Vec<(usize, Option<usize>)> = also.iter().flat_map(of_extra).collect();
    let can_fill = |member: usize, post: usize| {
        let (pool, pinned) = posts[post];
        stock.resources[given[member]].is_in(pool) && pinned.is_none_or(|pinned| pinned == given[member])
    };
    let holders = matching(given.len(), posts.len(), can_fill);

    let mut counts = BTreeMap::<usize, usize>::new();
    let mut wrong = BTreeSet::new();
    for (&(pool, _), holder) in posts.iter().zip(&holders) {
        *counts.entry(pool).or_default() += usize::from(holder.is_some());
        wrong.extend(holder.is_none().then_some(pool));
    }
    let without_post = (0..given.len()).filter(|&member| !holders.contains(&Some(member)));
    for pool in without_post.filter_map(|member| stock.resources[given[member]].pool) {
        *counts.entry(pool).or_default() += 1;
        wrong.insert(pool);
    }
    wrong.into_iter().map(|pool| (pool, counts[&pool])).collect()
}

/// A resource is closed when any of its parts is.
fn closed(stock: &Stock, uses: &[Holding]) -> Vec<Violation> {
    if stock.all_closures().next().is_none() {
        return Vec::new();
    }
    let on_parts = |own: &Holding| {
        let (row, held) = (own.row, own.held);
        stock.with_parts(own.resource).into_iter().map(move |part| (Placement::new(row, part, held.start), held.end))
    };
    let (placements, ends): (Vec<Placement>, Vec<Time>) = uses.iter().flat_map(on_parts).unzip();
    let mut violations = super::clashes::of(stock, &placements, |index| [placements[index].start, ends[index]]);
    // A closure of everything is told once for a row, and not for each part.
    let mut told = BTreeSet::new();
    violations
        .retain(|broken| matches!(*broken, Violation::Closed { row, closure, .. } if told.insert((row, closure))));
    violations
}

fn busy(stock: &Stock, taken: &[Holding]) -> Vec<Violation> {
    let while_busy = |own: &Holding| {
        let person = stock.resources[own.resource].person?;
        let meets = |busy: &Span| busy.start.max(own.held.start) < busy.end.min(own.held.end);
        let once = stock.people[person].busy.iter().copied().find(meets);
        let busy = once.or_else(|| repeating_during(stock, &stock.people[person], own.held))?;
        Some(Violation::PersonBusy { row: own.row, person, busy })
    };
    taken.iter().filter_map(while_busy).collect()
}

fn is_over_by(stock: &Stock, earlier: &Holding, later: &Holding) -> bool {
    i128::from(earlier.held.end) + i128::from(stock.gap) <= later.held.start.into()
}

/// No resource bears more than it has, nor one row twice. The uses are in order of time.
fn overfull(stock: &Stock, uses: &[Holding]) -> Vec<Violation> {
    let (mut running, mut violations) = (vec![Vec::<Holding>::new(); stock.resources.len()], Vec::new());
    for own in uses {
        let (resource, running) = (own.resource, &mut running[own.resource]);
        running.retain(|earlier| !is_over_by(stock, earlier, own));
        let is_shared = stock.resources[resource].shared;
        if let Some(other) = running.iter().find(|other| !is_shared || other.row == own.row) {
            let rows = [other.row, own.row];
            violations.push(match stock.resources[resource].person {
                Some(person) => Violation::PersonTwice { rows, person },
                None => Violation::Overlap { rows, resource },
            });
        }
        running.push(*own);
        let load: i64 = running.iter().map(|other| other.load).sum();
        if is_shared && load > stock.resources[resource].capacity() {
            let rows = running.iter().map(|other| other.row).collect();
            violations.push(Violation::Overfull { rows, resource, at: own.held.start, load });
            // The next row is then told only if it is too much by itself.
            running.pop();
        }
    }
    violations
}

/// No two different resources that have a part in common are in use at once. The uses are in order of time.
fn parts(stock: &Stock, uses: &[Holding]) -> Vec<Violation> {
    if stock.resources.iter().all(|resource| resource.parts.is_empty()) {
        return Vec::new();
    }
    let (mut running, mut violations) = (vec![Vec::<Holding>::new(); stock.resources.len()], Vec::new());
    for own in uses {
        let mut rival = None;
        for part in stock.with_parts(own.resource) {
            running[part].retain(|earlier| !is_over_by(stock, earlier, own));
            rival = rival.or(running[part].iter().copied().find(|other| other.resource != own.resource));
            running[part].push(*own);
        }
        violations.extend(rival.map(|other| Violation::PartTwice {
            rows: [other.row, own.row],
            resources: [other.resource, own.resource],
        }));
    }
    violations
}
