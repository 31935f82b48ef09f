//! A problem without its rulebook, and with one thing for one row.
//!
//! It says where each row could be alone. Unless a resource is shared, every plan of the problem is also a plan for it,
//! once the members of pools are taken out.

use crate::problem::fit::{Job, Problem, Window};
use crate::problem::request::{Opening, Request};
use crate::{Closure, Needs, Rulebook, Span, Stock, Times};
use rustc_hash::FxHashMap;

/// Where a rule on spare room may take the place of the need to fit, that need is gone too. So it is for a divisible
/// row, of whose resources one stays.
pub(crate) fn without_rules(problem: &Problem) -> Problem {
    let mut plain = Problem { rulebook: Rulebook::default(), ..problem.clone() };
    if problem.has_loads() {
        drop_loads(&mut plain);
    }
    for links in &mut plain.links {
        links.together = None;
        links.is_divisible = false;
    }
    // A pinned job that fills its slots needs its windows beyond its duration.
    let fills_slots =
        |job: &&mut Job| problem.rulebook.slots.is_some() && job.fills_slots && job.pinned_start.is_some();
    for job in plain.jobs.iter_mut().filter(fills_slots) {
        let usable = |window: &Window| {
            let Span { start, end } = job.usable(window);
            Window { earliest: start, deadline: end, ..*window }
        };
        job.windows = job.windows.iter().map(usable).collect();
        job.pinned_start = None;
    }
    let mut waivers: FxHashMap<usize, Vec<Option<usize>>> = FxHashMap::default();
    let rulebook = &problem.rulebook;
    for (_, rule, group) in rulebook.waivers() {
        // A slot may hold a row beyond its window.
        let may_meet = |during: &Times, Opening { earliest: start, deadline: end, .. }| {
            rulebook.slots.is_some() || during.meets(rulebook.days.as_ref(), Span { start, end })
        };
        let may_count = |&&row: &&usize| {
            rule.during.as_ref().is_none_or(|during| problem.openings(row).any(|opening| may_meet(during, opening)))
        };
        for &row in group.rows.iter().filter(may_count) {
            let waived_on = waivers.entry(row).or_default();
            waived_on
                .extend(group.kept_to().iter().copied().map(Some).chain(group.kept_to().is_empty().then_some(None)));
        }
    }
    for row in (0..problem.links.len()).filter(|&row| problem.seats(row).is_some()) {
        waivers.insert(row, vec![None]);
    }

    let mut numbers = FxHashMap::default();
    for (row, job) in plain.jobs.iter_mut().enumerate() {
        let Some(waived_on) = waivers.get(&row) else { continue };
        for index in job.windows.iter_mut().filter_map(|window| window.needs.as_mut()) {
            let needs = &problem.needs[*index];
            *index = *numbers.entry((*index, waived_on)).or_insert_with(|| {
                plain.needs.push(waived(problem, needs, waived_on));
                plain.needs.len() - 1
            });
        }
    }
    plain
}

/// `None` among the resources stands for all.
fn waived(problem: &Problem, needs: &Needs, resources: &[Option<usize>]) -> Needs {
    let sizeless = Needs { size: None, ..needs.clone() };
    if resources.contains(&None) {
        return sizeless;
    }
    let suits = |&resource: &usize| {
        problem.stock.suits(if resources.contains(&Some(resource)) { &sizeless } else { needs }, resource)
    };
    Needs { allowed: Some((0..problem.stock.resources.len()).filter(suits).collect()), ..sizeless }
}

/// All that stays of them is the closures that they pass on, and that no row has a member of a pool as its resource.
fn drop_loads(plain: &mut Problem) {
    let whole = plain.stock.clone();
    let Stock { resources, closures, repeating, people, .. } = &mut plain.stock;
    let mut busy: Vec<&mut Vec<Span>> = people.iter_mut().map(|person| &mut person.busy).collect();
    pass_on(&whole, closures, &mut busy);
    if let Some(rule) = repeating {
        let mut busy: Vec<&mut Vec<Span>> = people.iter_mut().map(|person| &mut person.repeating).collect();
        pass_on(&whole, &mut rule.closures, &mut busy);
    }
    for resource in resources {
        (resource.shared, resource.parts, resource.person) = (false, Vec::new(), None);
    }
    for links in &mut plain.links {
        links.also.clear();
    }
}

/// A whole gets the closures of its parts. A person and the resource that they are get each other's.
fn pass_on(stock: &Stock, closures: &mut Vec<Closure>, busy: &mut [&mut Vec<Span>]) {
    let mut own_spans = vec![Vec::new(); stock.resources.len()];
    for closure in closures.iter() {
        if let Some(resource) = closure.resource {
            own_spans[resource].push(closure.span);
        }
    }
    for (resource, own) in stock.resources.iter().enumerate() {
        let closure = |&span: &Span| Closure { span, resource: Some(resource) };
        if !own.parts.is_empty() {
            closures.extend(stock.with_parts(resource)[1..].iter().flat_map(|&part| &own_spans[part]).map(closure));
        }
        if let Some(person) = own.person {
            closures.extend(busy[person].iter().map(closure));
            busy[person].extend(&own_spans[resource]);
        }
    }
}
