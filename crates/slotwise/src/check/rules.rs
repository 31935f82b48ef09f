//! Holds a plan against the rules of its rulebook: each group and period by itself, by the plain measures beside this.

use super::measures::{Closed, Reckoner};
use super::uses::{Finding, PlanIndex, Use};
use crate::problem::periods::{Division, PeriodKey};
use crate::problem::request::Request;
use crate::{Breach, Group, Placement, Rule, Span, Verdict, Violation};
use rayon::prelude::*;
use std::collections::BTreeMap;

/// Fewer groups take less time than handing them to another thread.
const GROUPS_FOR_A_THREAD: usize = 16;

/// The verdict with the rules and wishes that the plan breaks. The indices of the plan must be valid.
pub(super) fn judged(request: &impl Request, plan: &[Placement], mut verdict: Verdict) -> Verdict {
    let rules = &request.rulebook().rules;
    if rules.is_empty() {
        return verdict;
    }
    let judge = Judge {
        request,
        index: PlanIndex::new(request, plan),
        closed: Closed::new(request.stock(), request.rulebook()),
    };
    let of_rule = |(number, rule): (usize, &Rule)| {
        if rule.measure.compares_groups() { judge.between_groups(number, rule) } else { judge.each_group(number, rule) }
    };
    let breaches: Vec<Vec<Breach>> = rules.par_iter().enumerate().map(of_rule).collect();
    for (rule, breaches) in rules.iter().zip(breaches) {
        match rule.weight {
            None => verdict.violations.extend(breaches.into_iter().map(Violation::Rule)),
            Some(weight) => {
                let cost = |breach: &Breach| {
                    let groups = if breach.extremes.is_some() { 1 } else { 1 + rule.groups[breach.group].likes };
                    (i128::from(breach.units) * i128::from(weight)).saturating_mul(groups as i128)
                };
                verdict.penalty = breaches.iter().map(cost).fold(verdict.penalty, i128::saturating_add);
                verdict.broken_wishes.extend(breaches);
            }
        }
    }
    verdict
}

struct Judge<'a, R> {
    request: &'a R,
    index: PlanIndex<'a, R>,
    closed: Closed,
}

impl<R: Request> Judge<'_, R> {
    fn reckoner<'r>(&'r self, rule: &'r Rule, group: &'r Group, division: Division) -> Reckoner<'r> {
        let request = self.request;
        Reckoner { rulebook: request.rulebook(), stock: request.stock(), closed: &self.closed, rule, group, division }
    }

    fn each_group(&self, number: usize, rule: &Rule) -> Vec<Breach> {
        let with_planned = |division: Division| {
            let planned =
                rule.everyone.then(|| self.request.rulebook().planned_periods(division, rule.during.as_ref()));
            (division, planned.unwrap_or_default())
        };
        let divisions: Vec<(Division, Vec<(PeriodKey, Span)>)> =
            Division::all_of(rule).into_iter().map(with_planned).collect();
        let of_group = |(index, group): (usize, &Group)| {
            let uses = self.index.of(rule, group);
            let mut breaches = Vec::new();
            for &(division, ref planned) in &divisions {
                let reckoner = self.reckoner(rule, group, division);
                let periods = self.index.by_period(&uses, division);
                let told = |key: PeriodKey, finding: Finding| breach(number, index, division.value_of(key), finding);
                for (key, uses) in &periods {
                    breaches.extend(reckoner.findings(uses).into_iter().map(|finding| told(*key, finding)));
                }
                let is_empty = |(key, _): &&(PeriodKey, Span)| periods.binary_search_by_key(key, |own| own.0).is_err();
                for &(key, span) in planned.iter().filter(is_empty) {
                    breaches.extend(reckoner.of_nothing(span).map(|finding| told(key, finding)));
                }
            }
            if divisions.len() > 1 || rule.everyone {
                breaches.sort_by_key(|breach| breach.span);
            }
            breaches
        };
        rule.groups.par_iter().enumerate().with_min_len(GROUPS_FOR_A_THREAD).flat_map_iter(of_group).collect()
    }

    /// A spread: the busiest group against the least busy.
    fn between_groups(&self, number: usize, rule: &Rule) -> Vec<Breach> {
        let groups: Vec<usize> = (0..rule.groups.len()).filter(|&index| rule.groups[index].most.is_some()).collect();
        let uses: Vec<Vec<Use>> = groups.iter().map(|&index| self.index.of(rule, &rule.groups[index])).collect();
        let mut breaches = Vec::new();
        for division in Division::all_of(rule) {
            let mut periods = BTreeMap::<PeriodKey, BTreeMap<usize, Vec<Use>>>::new();
            for (&index, uses) in groups.iter().zip(&uses) {
                for (key, uses) in self.index.by_period(uses, division) {
                    periods.entry(key).or_default().insert(index, uses);
                }
            }
            for (key, of_group) in periods {
                let reckoner = self.reckoner(rule, &rule.groups[groups[0]], division);
                let load = |&index: &usize| (index, of_group.get(&index).map_or(0, |uses| reckoner.load(uses)));
                let loads: Vec<(usize, i64)> = groups.iter().map(load).collect();
                let busiest = loads.iter().copied().rev().max_by_key(|&(_, load)| load).unwrap_or_default();
                let least_busy = loads.iter().copied().min_by_key(|&(_, load)| load).unwrap_or_default();
                let finding =
                    of_group.get(&busiest.0).and_then(|uses| reckoner.finding(uses, busiest.1 - least_busy.1));
                let extremes = Some([busiest, least_busy]);
                let told = |finding| Breach { extremes, ..breach(number, groups[0], division.value_of(key), finding) };
                breaches.extend(finding.map(told));
            }
        }
        breaches
    }
}

fn breach(rule: usize, group: usize, period: Option<usize>, finding: Finding) -> Breach {
    let Finding { rows, span, measured, units, values } = finding;
    Breach { rule, group, rows, span, measured, units, values, period, extremes: None }
}
