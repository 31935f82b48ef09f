//! Holds a plan against the rules of its rulebook: each group and period by itself, by the plain measures beside this.

use super::measures::{Closed, Finding, Reckoner, Use};
use crate::problem::request::Request;
use crate::{Breach, Group, Measure, Placement, Rule, Span, Verdict, Violation};
use rayon::prelude::*;
use std::collections::BTreeSet;

/// Fewer groups take less time than handing them to another thread.
const GROUPS_FOR_A_THREAD: usize = 16;

/// The verdict with the rules and wishes that the plan breaks. The indices of the plan must be valid.
pub(super) fn judged(request: &impl Request, plan: &[Placement], mut verdict: Verdict) -> Verdict {
    let rules = &request.rulebook().rules;
    if rules.is_empty() {
        return verdict;
    }
    let uses = PlanIndex::new(request, plan);
    let closed = Closed::new(request.stock());
    let of_rule = |(number, rule): (usize, &Rule)| -> Vec<Breach> {
        let of_group = |(index, group): (usize, &Group)| {
            let reckoner =
                Reckoner { rulebook: request.rulebook(), stock: request.stock(), closed: &closed, rule, group };
            let breach = move |Finding { rows, span, measured, units }| Breach {
                rule: number,
                group: index,
                rows,
                span,
                measured,
                units,
            };
            findings(&reckoner, uses.of(rule, group, request)).into_iter().map(breach)
        };
        rule.groups.par_iter().enumerate().with_min_len(GROUPS_FOR_A_THREAD).flat_map_iter(of_group).collect()
    };
    let breaches: Vec<Vec<Breach>> = rules.par_iter().enumerate().map(of_rule).collect();
    for (rule, breaches) in rules.iter().zip(breaches) {
        match rule.weight {
            None => verdict.violations.extend(breaches.into_iter().map(Violation::Rule)),
            Some(weight) => {
                let cost = |breach: &Breach| i128::from(breach.units) * i128::from(weight);
                verdict.penalty = breaches.iter().map(cost).fold(verdict.penalty, i128::saturating_add);
                verdict.broken_wishes.extend(breaches);
            }
        }
    }
    verdict
}

fn findings(reckoner: &Reckoner, mut uses: Vec<Use>) -> Vec<Finding> {
    let period = |own: &Use| reckoner.rulebook.period_of(reckoner.rule.per, own.day);
    uses.sort_by_key(|own| (own.held, own.row));
    uses.chunk_by(|a, b| period(a) == period(b)).flat_map(|in_period| reckoner.findings(in_period)).collect()
}

/// The plan by rows and by resources.
struct PlanIndex {
    starts: Vec<Option<i64>>,
    resources_of_row: Vec<Vec<usize>>,
    rows_of_resource: Vec<Vec<usize>>,
}

impl PlanIndex {
    fn new(request: &impl Request, plan: &[Placement]) -> Self {
        let mut uses = Self {
            starts: vec![None; request.len()],
            resources_of_row: vec![Vec::new(); request.len()],
            rows_of_resource: vec![Vec::new(); request.stock().resources.len()],
        };
        let of_person = request.stock().resources_of_people();
        for placed @ &Placement { row, resource, start } in plan {
            if uses.starts[row].is_none() {
                uses.starts[row] = Some(start);
                let attended: BTreeSet<usize> =
                    request.links_of(row).who.iter().filter_map(|&person| of_person[person]).collect();
                for resource in attended {
                    uses.rows_of_resource[resource].push(row);
                }
            }
            uses.resources_of_row[row].extend(request.is_unit(placed).then_some(resource));
            uses.rows_of_resource[resource].push(row);
        }
        uses
    }

    /// The placed rows of a group that count for the rule.
    fn of<'a>(&'a self, rule: &Rule, group: &'a Group, request: &impl Request) -> Vec<Use<'a>> {
        let rulebook = request.rulebook();
        let places: Vec<usize> = match group.resource {
            Some(resource) => {
                self.rows_of_resource[resource].iter().filter_map(|row| group.rows.binary_search(row).ok()).collect()
            }
            None => (0..group.rows.len()).collect(),
        };
        let as_use = |place: usize| {
            let row = group.rows[place];
            let start = self.starts[row]?;
            let resources = group.resource.as_ref().map_or(&self.resources_of_row[row][..], std::slice::from_ref);
            let (held, rank) = (
                Span { start, end: request.held_until(row, start) },
                group.ranks.get(place).copied().unwrap_or(place as i64),
            );
            Some(Use {
                row,
                held,
                end: request.end(row, start),
                day: rulebook.day_of(start),
                rank,
                resources,
                size: request.size(row),
            })
        };
        let counts = |own: &Use| {
            let end = match rule.measure {
                Measure::Starts => own.held.start.saturating_add(1),
                Measure::Time => own.end,
                _ => own.held.end,
            };
            rule.during
                .as_ref()
                .is_none_or(|during| !during.during(rulebook.days.as_ref(), Span { end, ..own.held }).is_empty())
        };
        places.into_iter().filter_map(as_use).filter(counts).collect()
    }
}
