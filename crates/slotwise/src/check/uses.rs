//! The placed rows of a group, as its rule sees them.

use crate::problem::periods::{Division, PeriodKey};
use crate::problem::request::Request;
use crate::{Group, Measure, Of, Placement, Rule, Span, Time};
use std::collections::BTreeSet;

/// A placed row; or if the rule counts each resource, a row on one of them.
#[derive(Clone)]
pub(super) struct Use<'a> {
    pub row: usize,
    /// To the end of its last slot.
    pub held: Span,
    pub end: Time,
    pub day: i64,
    pub rank: i64,
    /// In what the rule looks at.
    pub value: Option<usize>,
    pub resources: &'a [usize],
    /// The resource whose slots it has.
    pub venue: usize,
    pub size: Option<i64>,
}

/// Where a plan misses a limit.
pub(super) struct Finding {
    pub rows: Vec<usize>,
    pub span: Span,
    pub measured: Option<i64>,
    pub units: i64,
    pub values: Vec<usize>,
}

impl Finding {
    pub fn of_pair(a: &Use, b: &Use, measured: i64) -> Self {
        let values = a.value.into_iter().chain(b.value).collect();
        Self { rows: vec![a.row, b.row], span: a.held.hull(b.held), measured: Some(measured), units: 1, values }
    }

    /// There must be at least one use.
    pub fn of(uses: &[Use], measured: i64, units: i64) -> Self {
        let mut rows: Vec<usize> = uses.iter().map(|own| own.row).collect();
        rows.dedup();
        let mut values: Vec<usize> = uses.iter().filter_map(|own| own.value).collect();
        values.dedup();
        Self { rows, span: hull(uses), measured: Some(measured), units, values }
    }
}

pub(super) fn hull(uses: &[Use]) -> Span {
    uses.iter().map(|own| own.held).fold(uses[0].held, Span::hull)
}

/// The time of a placed row.
#[derive(Clone, Copy)]
struct Stay {
    held: Span,
    end: Time,
    venue: usize,
}

/// The plan by rows and by resources.
pub(super) struct PlanIndex<'a, R> {
    request: &'a R,
    stays: Vec<Option<Stay>>,
    resources_of_row: Vec<Vec<usize>>,
    rows_of_resource: Vec<Vec<usize>>,
}

impl<'a, R: Request> PlanIndex<'a, R> {
    pub fn new(request: &'a R, plan: &[Placement]) -> Self {
        let mut index = Self {
            request,
            stays: vec![None; request.len()],
            resources_of_row: vec![Vec::new(); request.len()],
            rows_of_resource: vec![Vec::new(); request.stock().resources.len()],
        };
        let of_person = request.stock().resources_of_people();
        let (units, extras): (Vec<&Placement>, Vec<&Placement>) =
            plan.iter().partition(|placed| request.is_unit(placed));
        for placed @ &Placement { row, resource, start } in units.into_iter().chain(extras) {
            if index.stays[row].is_none() {
                let held = Span { start, end: request.held_until(placed) };
                index.stays[row] = Some(Stay { held, end: request.end(placed), venue: resource });
                let attended: BTreeSet<usize> =
                    request.links_of(row).who.iter().filter_map(|&person| of_person[person]).collect();
                for resource in attended {
                    index.rows_of_resource[resource].push(row);
                }
            }
            index.resources_of_row[row].extend(request.is_unit(placed).then_some(resource));
            index.rows_of_resource[resource].push(row);
        }
        index
    }

    /// The placed rows of a group that count for the rule, in order of time.
    pub fn of<'u>(&'u self, rule: &Rule, group: &'u Group) -> Vec<Use<'u>> {
        // Each is a row's place in the group, with resources that it has.
        let mut entries: Vec<(usize, &[usize])> = Vec::new();
        for resource in group.kept_to() {
            let places = self.rows_of_resource[*resource].iter().filter_map(|row| group.rows.binary_search(row).ok());
            entries.extend(places.map(|place| (place, std::slice::from_ref(resource))));
        }
        for (place, &row) in group.rows.iter().enumerate().take_while(|_| group.kept_to().is_empty()) {
            let resources = &self.resources_of_row[row][..];
            if rule.counts_each_resource(group) {
                entries.extend(resources.chunks(1).map(|one| (place, one)));
            } else {
                entries.push((place, resources));
            }
        }

        let rulebook = self.request.rulebook();
        let as_use = |(place, resources): (usize, &'u [usize])| {
            let row = group.rows[place];
            let Stay { held, end, venue } = self.stays[row]?;
            let value = rule.of.as_ref().and_then(|of| match of {
                Of::Row => group.values[place],
                Of::Resource(values) => values[resources[0]],
                Of::Period(column) => rulebook.named_period(*column, held.start, venue).map(|period| period.value),
            });
            let rank = group.ranks.get(place).copied().unwrap_or(place as i64);
            let size = self.request.size(row).filter(|_| self.request.seats(row).is_none());
            Some(Use { row, held, end, day: rulebook.day_of(held.start), rank, value, resources, venue, size })
        };
        let counts = |own: &Use| {
            let end = match rule.measure {
                Measure::Starts => own.held.start.saturating_add(1),
                Measure::Time | Measure::SpreadOfTime => own.end,
                _ => own.held.end,
            };
            let span = Span { end, ..own.held };
            rule.during.as_ref().is_none_or(|during| !during.during(rulebook.days.as_ref(), span).is_empty())
        };
        let mut uses: Vec<Use> = entries.into_iter().filter_map(as_use).filter(counts).collect();
        uses.sort_by_key(|own| (own.held, own.row));
        uses
    }

    /// The uses of each period that has any, in the order of their keys.
    pub fn by_period<'u>(&self, uses: &[Use<'u>], division: Division) -> Vec<(PeriodKey, Vec<Use<'u>>)> {
        let rulebook = self.request.rulebook();
        let keyed = |own: &Use<'u>| Some((rulebook.period_of(division, own.held.start, own.venue)?, own.clone()));
        let mut keyed: Vec<(PeriodKey, Use)> = uses.iter().filter_map(keyed).collect();
        keyed.sort_by_key(|(key, _)| *key);
        let mut periods: Vec<(PeriodKey, Vec<Use>)> = Vec::new();
        for (key, own) in keyed {
            match periods.last_mut().filter(|(last, _)| *last == key) {
                Some((_, uses)) => uses.push(own),
                None => periods.push((key, vec![own])),
            }
        }
        periods
    }
}
