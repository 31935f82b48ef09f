//! The least change of each kind that places everything: a looser limit, more of a resource, a larger one, or later deadlines.

use super::attempt;
use crate::explain::excerpt::{self, Fit};
use crate::model::{Detail, Model};
use crate::problem::fit::Problem;
use crate::problem::loads::LARGEST_SHARED_SIZE;
use crate::problem::request::Request;
use crate::support::common_divisor;
use crate::support::limits::Watch;
use crate::timetable;
use crate::{Change, Error, Group, Limit, Links, Measure, Placement, Remedy, Rule, Time};
use std::cmp::Reverse;
use std::collections::BTreeSet;

/// The turns for whether a change helps at all, and for each step towards the least. Every kind gets the first before any
/// gets the next.
const TURNS: [u32; 2] = [30, 200];
/// No more kinds of resource are tried, the finest first.
const MOST_KINDS: usize = 4;
/// With loads, each copy may be a class of its own, and so no more are tried.
const MOST_COPIES_WITH_LOADS: usize = 48;
/// A limit that is this far out limits nothing.
const NO_LIMIT: i64 = 1 << 59;

/// A change that can be made more or less.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Looser { rule: usize, limit: Limit, unit: i64 },
    Copies { resource: usize },
    Larger { resource: usize, unit: i64 },
    Later { unit: Time },
}

/// `hint` is a plan to start from.
pub(crate) fn find(
    problem: &Problem,
    may_move_deadlines: bool,
    hint: &[Placement],
    watch: &Watch,
) -> Result<Vec<Remedy>, Error> {
    let mut all_required = problem.clone();
    for job in &mut all_required.jobs {
        (job.value, job.required) = (0, true);
    }
    let (mut open, mut remedies, mut unproved) = (kinds(problem, may_move_deadlines), Vec::new(), Vec::new());
    for turns in TURNS {
        let kinds = std::mem::take(&mut open);
        for (index, &kind) in kinds.iter().enumerate().take_while(|_| !watch.is_over()) {
            let watch = watch.share(2.0 / (kinds.len() - index + 1) as f64);
            let search = Search { problem: &all_required, kind, hint, turns, watch: &watch };
            match search.least()? {
                Ok(remedy) if !remedy.least && turns != TURNS[TURNS.len() - 1] => {
                    open.push(kind);
                    unproved.push((kind, remedy));
                }
                Ok(remedy) => {
                    unproved.retain(|(own, _)| *own != kind);
                    remedies.push(remedy);
                }
                Err(Fit::Unknown) => open.push(kind),
                Err(_) => {}
            }
        }
    }
    remedies.extend(unproved.into_iter().map(|(_, remedy)| remedy));
    if remedies.is_empty() && !watch.is_over() {
        remedies.extend(copies_together(&all_required, hint, watch)?);
    }
    // Of several resources to copy or to enlarge, the one that needs the least is told.
    keep_least(&mut remedies, |change| {
        if let Change::ExtraResources(copies) = change { Some(copies[0].1 as i64) } else { None }
    });
    keep_least(&mut remedies, |change| if let Change::LargerResource { by, .. } = change { Some(*by) } else { None });
    Ok(remedies)
}

/// Where rooms and pools are short together: more of the finest resource and of each pool, and of none more than is needed.
fn copies_together(problem: &Problem, hint: &[Placement], watch: &Watch) -> Result<Option<Remedy>, Error> {
    let originals = kinds(problem, false)
        .into_iter()
        .filter_map(|kind| if let Kind::Copies { resource } = kind { Some(resource) } else { None });
    let (members, units): (Vec<usize>, Vec<usize>) =
        originals.partition(|&resource| problem.stock.resources[resource].pool.is_some());
    let ample = Search { problem, kind: Kind::Copies { resource: 0 }, hint, turns: 0, watch }.ample() as usize;
    let mut copies: Vec<(usize, usize)> =
        units.iter().take(1).chain(&members).map(|&resource| (resource, ample)).collect();
    if copies.len() < 2 {
        return Ok(None);
    }
    let plenty = copies.clone();
    let needed_beside = |index: usize, copies: &[(usize, usize)]| {
        let mut others = problem.clone();
        for (_, &(resource, count)) in copies.iter().enumerate().filter(|&(other, _)| other != index) {
            add_copies(&mut others, resource, count);
        }
        let kind = Kind::Copies { resource: copies[index].0 };
        Search { problem: &others, kind, hint, turns: TURNS[TURNS.len() - 1], watch }.amount().map(Result::ok)
    };
    let (mut least, mut beyond_help) = (copies.iter().all(|&(resource, _)| are_all_like(problem, resource)), None);
    for index in 0..copies.len() {
        let Some(found) = needed_beside(index, &copies)? else { return Ok(None) };
        // One more room may save several members, so a count is only least if plenty of all the others cannot lower it.
        least = least
            && match (index, found.amount) {
                (_, 0) => true,
                (0, _) => found.is_least,
                _ => needed_beside(index, &plenty)?.is_some_and(|floor| floor.is_least && floor.amount == found.amount),
            };
        (copies[index].1, beyond_help) = (found.amount as usize, Some(found.beyond_help));
    }
    copies.retain(|&(_, count)| count > 0);
    Ok(beyond_help.filter(|_| !copies.is_empty()).map(|beyond_help| Remedy {
        change: Change::ExtraResources(copies),
        least,
        beyond_help,
    }))
}

/// Whether no copies of other resources could do more.
fn are_all_like(problem: &Problem, resource: usize) -> bool {
    let resources = &problem.stock.resources;
    resources[resource].pool.is_some()
        || Model::new(&timetable::without_rules(problem), Detail::default()).members.len() == 1
            && (!problem.has_loads() || resources.iter().all(|own| own.pool.is_some() || *own == resources[resource]))
}

/// Keeps one of the remedies that have an `amount`, and all others.
fn keep_least(remedies: &mut Vec<Remedy>, amount: impl Fn(&Change) -> Option<i64>) {
    let mut least = remedies.iter().filter_map(|remedy| amount(&remedy.change)).min();
    remedies.retain(|remedy| amount(&remedy.change).is_none_or(|own| least.take_if(|least| *least == own).is_some()));
}

/// More room in the largest shared resources, and more members for the pools that rows ask for.
fn kinds_of_loads(problem: &Problem) -> Vec<Kind> {
    let stock = &problem.stock;
    let mut shared: Vec<usize> =
        (0..stock.resources.len()).filter(|&resource| stock.resources[resource].shared).collect();
    shared.sort_by_key(|&resource| Reverse(stock.resources[resource].size));
    let larger = |resource: usize| {
        let sizes = (0..problem.len()).map(|row| problem.load(row)).chain(stock.resources[resource].size);
        Kind::Larger { resource, unit: sizes.map(i64::unsigned_abs).fold(0, common_divisor) as i64 }
    };
    let pools: BTreeSet<usize> = problem.links.iter().flat_map(|links| &links.also).map(|extra| extra.pool).collect();
    let largest_members = pools
        .into_iter()
        .filter_map(|pool| stock.members(pool).min_by_key(|&member| Reverse(stock.resources[member].capacity())));
    let copies = largest_members.take(MOST_KINDS).map(|resource| Kind::Copies { resource });
    shared.into_iter().take(MOST_KINDS).map(larger).chain(copies).collect()
}

fn kinds(problem: &Problem, may_move_deadlines: bool) -> Vec<Kind> {
    let mut kinds = Vec::new();
    for (number, rule) in problem.rulebook.rules.iter().enumerate().filter(|(_, rule)| rule.weight.is_none()) {
        let has = |limit: fn(&Group) -> Option<i64>| rule.groups.iter().any(|group| limit(group).is_some());
        let limits = [(Limit::Most, has(|group| group.most)), (Limit::Least, has(|group| group.least))];
        let given = rule.groups.iter().flat_map(|group| [group.least, group.most]).flatten();
        let unit = if timetable::is_time(rule.measure) && !rule.is_in_slots {
            timetable::grain_of_every_plan(problem, given)
        } else {
            1
        };
        kinds.extend(limits.into_iter().filter(|own| own.1).map(|(limit, _)| Kind::Looser {
            rule: number,
            limit,
            unit,
        }));
    }
    kinds.extend(kinds_of_loads(problem));
    let largest = |members: &[u32]| {
        let members = members.iter().map(|&member| member as usize);
        members.min_by_key(|&member| Reverse(problem.stock.resources[member].capacity())).unwrap_or_default()
    };
    let model = Model::new(&timetable::without_rules(problem), Detail::default());
    kinds
        .extend(model.members.iter().rev().take(MOST_KINDS).map(|members| Kind::Copies { resource: largest(members) }));
    // Later deadlines give a choice even to jobs that have none now.
    let step = problem.rulebook.step.or(problem.rulebook.slots.is_none().then_some(1));
    let unit = timetable::grain_of_every_plan(problem, step.into_iter());
    kinds.extend(may_move_deadlines.then_some(Kind::Later { unit }));
    kinds
}

struct Search<'a> {
    /// All its rows are required.
    problem: &'a Problem,
    kind: Kind,
    hint: &'a [Placement],
    turns: u32,
    watch: &'a Watch,
}

/// How much of a change will do.
struct Enough {
    amount: i64,
    is_least: bool,
    beyond_help: Vec<usize>,
}

impl Search<'_> {
    /// How much will do, or else what is known of whether an ample change of the kind would.
    fn amount(&self) -> Result<Result<Enough, Fit>, Error> {
        let ample = self.ample();
        let Some(roomy) = self.changed(ample) else { return Ok(Err(Fit::No)) };
        let unplaceable = Model::new(&timetable::without_rules(&roomy), Detail::default()).unplaceable;
        let beyond_help: Vec<usize> = unplaceable.into_iter().map(|(row, _)| row).collect();
        let fit_with = |amount: i64| {
            let Some(mut changed) = self.changed(amount) else { return Ok(Fit::Unknown) };
            for &row in &beyond_help {
                changed.jobs[row].required = false;
            }
            attempt::place_required(&changed, self.hint, self.turns, self.watch)
        };
        if let lacking @ (Fit::No | Fit::Unknown) = fit_with(ample)? {
            return Ok(Err(lacking));
        }

        // Doubles from below, since the least is mostly small, and then bisects.
        let (mut too_little, mut enough, mut is_refuted) = (-1, ample, true);
        while too_little + 1 < enough && !self.watch.is_over() {
            let amount = if enough == ample { (2 * too_little).max(too_little + 1) } else { i64::MAX }
                .min(too_little.midpoint(enough).max(too_little + 1));
            match fit_with(amount)? {
                Fit::Yes => enough = amount,
                fit => (too_little, is_refuted) = (amount, fit == Fit::No),
            }
        }
        Ok(Ok(Enough { amount: enough, is_least: is_refuted && too_little + 1 == enough, beyond_help }))
    }

    /// The same as a remedy.
    fn least(&self) -> Result<Result<Remedy, Fit>, Error> {
        let Enough { amount: enough, is_least: least, beyond_help } = match self.amount()? {
            Ok(enough) => enough,
            Err(fit) => return Ok(Err(fit)),
        };
        let (change, least) = match self.kind {
            Kind::Looser { rule, limit, unit } => (Change::LooserRule { rule, limit, by: enough * unit }, least),
            Kind::Later { unit } => (Change::LaterDeadlines(enough * unit), least),
            Kind::Larger { resource, unit } => (Change::LargerResource { resource, by: enough * unit }, least),
            Kind::Copies { resource } => {
                let are_alike = are_all_like(self.problem, resource);
                (Change::ExtraResources(vec![(resource, enough as usize)]), least && (enough == 1 || are_alike))
            }
        };
        Ok(if enough > 0 && (least || enough < self.ample()) {
            Ok(Remedy { change, least, beyond_help })
        } else {
            Err(Fit::No)
        })
    }

    fn ample(&self) -> i64 {
        let (problem, jobs) = (self.problem, &self.problem.jobs);
        match self.kind {
            Kind::Looser { unit, .. } => NO_LIMIT / unit,
            Kind::Copies { .. } => {
                let further = |links: &Links| {
                    links.also.iter().map(|extra| extra.count).fold(links.quantity - 1, usize::saturating_add)
                };
                let all = problem.links.iter().map(further).fold(jobs.len(), usize::saturating_add);
                (if problem.has_loads() { all.min(MOST_COPIES_WITH_LOADS) } else { all }) as i64
            }
            Kind::Larger { resource, unit } => {
                let all = (0..jobs.len()).map(|row| problem.load(row)).fold(0, i64::saturating_add);
                all.min(LARGEST_SHARED_SIZE - problem.stock.resources[resource].capacity()) / unit
            }
            Kind::Later { unit } => {
                let windows = jobs.iter().flat_map(|job| &job.windows);
                let (first, last) =
                    (windows.clone().map(|own| own.earliest).min(), windows.map(|own| own.deadline).max());
                let whole = last.zip(first).map_or(0, |(last, first)| last.saturating_sub(first));
                let work = jobs
                    .iter()
                    .flat_map(|job| [job.duration, job.before, job.after, problem.stock.gap])
                    .fold(0, Time::saturating_add);
                let week = problem.rulebook.days.as_ref().map_or(0, |days| days.length.saturating_mul(7));
                whole.saturating_add(work).saturating_add(week) / unit + 1
            }
        }
    }

    /// `None` if a number would be out of range.
    fn changed(&self, amount: i64) -> Option<Problem> {
        let mut problem = self.problem.clone();
        match self.kind {
            Kind::Looser { rule, limit, unit } => loosen(&mut problem.rulebook.rules[rule], limit, amount * unit),
            Kind::Copies { resource } => add_copies(&mut problem, resource, amount as usize),
            Kind::Larger { resource, unit } => {
                let own = &mut problem.stock.resources[resource];
                own.size = Some(own.capacity() + amount * unit);
            }
            Kind::Later { unit } => {
                for window in problem.jobs.iter_mut().flat_map(|job| &mut job.windows) {
                    window.deadline = window.deadline.checked_add(amount.checked_mul(unit)?)?;
                }
            }
        }
        problem.validate().is_ok().then_some(problem)
    }
}

fn loosen(rule: &mut Rule, limit: Limit, by: i64) {
    for group in &mut rule.groups {
        match limit {
            Limit::Most => group.most = group.most.filter(|_| by < NO_LIMIT / 2).map(|most| most + by),
            Limit::Least if rule.measure == Measure::Spare => group.least = group.least.map(|least| least - by),
            Limit::Least => group.least = group.least.map(|least| (least - by).max(0)),
        }
    }
}

/// Each copy is under the rules of its original.
fn add_copies(problem: &mut Problem, resource: usize, count: usize) {
    let copies = problem.stock.resources.len()..problem.stock.resources.len() + count;
    excerpt::add_copies(problem, &vec![resource; count]);
    for rule in &mut problem.rulebook.rules {
        let own = rule.groups.iter().filter(|group| group.resource == Some(resource));
        let copied: Vec<Group> =
            own.flat_map(|group| copies.clone().map(|copy| Group { resource: Some(copy), ..group.clone() })).collect();
        rule.groups.extend(copied);
    }
}
