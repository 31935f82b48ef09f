//! Checks the rules that tie rows together, straight from their definitions.

use crate::problem::request::Request;
use crate::{Closure, Links, Person, Placement, Span, Stock, Time, Violation};
use std::collections::BTreeMap;

/// The indices of the plan must be valid.
pub(super) fn violations(request: &impl Request, plan: &[Placement]) -> Vec<Violation> {
    if request.links().is_empty() {
        return Vec::new();
    }
    let mut placements: Vec<Vec<Placement>> = vec![Vec::new(); request.len()];
    for placed in plan.iter() {
        placements[placed.row].push(*placed);
    }
    [quantities, series, blocks, people].iter().flat_map(|broken| broken(request, &placements)).collect()
}

/// A resource that is given twice to one row is an overlap, which is found with the others.
fn quantities(request: &impl Request, placements: &[Vec<Placement>]) -> Vec<Violation> {
    let mut violations = Vec::new();
    for (row, own) in placements.iter().enumerate().filter(|(_, own)| !own.is_empty()) {
        let quantity = request.links_of(row).quantity;
        if quantity > 1 && own.len() != quantity {
            violations.push(Violation::WrongQuantity { row, given: own.len() });
        }
        if let Some(needed) = request.seats(row) {
            let seats_of = |placed: &Placement| request.stock().resources[placed.resource].seats_for(needed);
            let seats = own.iter().map(seats_of).fold(0, i64::saturating_add);
            violations.extend((seats < needed).then_some(Violation::TooFewSeats { row, seats }));
            let spare = own.iter().find(|placed| seats - seats_of(placed) >= needed);
            violations.extend(spare.map(|placed| Violation::SpareResource { row, resource: placed.resource }));
        }
        if !request.takes_one(row) && own.iter().any(|placed| placed.start != own[0].start) {
            violations.push(Violation::StartsApart { row });
        }
    }
    violations
}

/// The rows that have each number.
fn sets(request: &impl Request, number_of: fn(&Links) -> Option<usize>) -> impl Iterator<Item = Vec<usize>> {
    let mut members: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for (row, links) in request.links().iter().enumerate() {
        if let Some(number) = number_of(links) {
            members.entry(number).or_default().push(row);
        }
    }
    members.into_values()
}

fn blocks(request: &impl Request, placements: &[Vec<Placement>]) -> Vec<Violation> {
    let mut violations = Vec::new();
    for rows in sets(request, |links| links.together) {
        let (placed, missing): (Vec<usize>, Vec<usize>) = rows.iter().partition(|&&row| !placements[row].is_empty());
        let Some(&first) = placed.first() else { continue };
        let elsewhen = placed.iter().find(|&&row| placements[row][0].start != placements[first][0].start);
        violations.extend(elsewhen.map(|&other| Violation::BlockApart { rows: [first, other] }));
        violations.extend(missing.first().map(|&other| Violation::BlockIncomplete { rows: [first, other] }));
    }
    violations
}

fn series(request: &impl Request, placements: &[Vec<Placement>]) -> Vec<Violation> {
    let resources = |row: usize| {
        let mut resources: Vec<usize> = placements[row].iter().map(|placed| placed.resource).collect();
        resources.sort_unstable();
        resources
    };
    let mut violations = Vec::new();
    for rows in sets(request, |links| links.series) {
        let (placed, missing): (Vec<usize>, Vec<usize>) = rows.iter().partition(|&&row| !placements[row].is_empty());
        let Some(&first) = placed.first() else { continue };
        let elsewhere = placed.iter().find(|&&row| resources(row) != resources(first));
        violations.extend(elsewhere.map(|&other| Violation::SeriesSplit { rows: [first, other] }));
        violations.extend(missing.first().map(|&other| Violation::SeriesIncomplete { rows: [first, other] }));
    }
    violations
}

fn people(request: &impl Request, placements: &[Vec<Placement>]) -> Vec<Violation> {
    let stock = request.stock();
    let mut diaries: Vec<Vec<(Span, usize)>> = vec![Vec::new(); stock.people.len()];
    for placed @ &Placement { row, start, .. } in placements.iter().filter_map(|own| own.first()) {
        let span = Span { start, end: request.held_until(placed) };
        for &person in request.links_of(row).who.iter() {
            diaries[person].push((span, row));
        }
    }
    let mut violations = Vec::new();
    for (person, mut diary) in diaries.into_iter().enumerate() {
        diary.sort_unstable();
        diary.dedup();
        // Latest first, so that those that have passed can be dropped.
        let mut busy: Vec<Span> = stock.people[person].busy.iter().copied().filter(|own| own.start < own.end).collect();
        busy.sort_unstable_by(|a, b| b.cmp(a));
        let mut latest: Option<(Time, usize)> = None;
        for (span, row) in diary {
            if let Some((_, other)) =
                latest.filter(|(end, _)| i128::from(*end) + i128::from(stock.gap) > span.start.into())
            {
                violations.push(Violation::PersonTwice { rows: [other, row], person });
            }
            latest = latest.max(Some((span.end, row)));
            while busy.pop_if(|own| own.end <= span.start).is_some() {}
            let once = busy.last().copied().filter(|own| own.start < span.end);
            let met = once.or_else(|| repeating_during(stock, &stock.people[person], span));
            violations.extend(met.map(|busy| Violation::PersonBusy { row, person, busy }));
        }
    }
    violations
}

pub(super) fn repeating_during(stock: &Stock, person: &Person, span: Span) -> Option<Span> {
    let rule = stock.repeating.as_ref()?;
    person.repeating.iter().filter_map(|own| rule.first_during(&Closure::new(own.start, own.end, None), span)).min()
}
