//! A true reason for each linked row that a plan leaves out.

use super::reasons::{NAMED, Occupancy, overlapping};
use crate::methods::linked::ejection;
use crate::methods::linked::jobs::Jobs;
use crate::model::build::{Detail, Model};
use crate::model::links::Links;
use crate::problem::request::Request;
use crate::support::limits::Watch;
use crate::{LeftOut, Placement, Reason, Span, Time};
use rayon::prelude::*;
use std::collections::BTreeSet;

/// Once the time is up, this many resources are still looked at for rows that are not proved, and a plan of up to this
/// many rows is still filled. Each takes about a tenth of a second.
const RESOURCES_IN_OVERTIME: usize = 1 << 17;
const ROWS_FILLED_IN_OVERTIME: usize = 20_000;

/// As [`reasons::complete`](super::reasons::complete), for the rows of the model. `is_open` marks those not proved.
pub(super) fn complete(
    request: &impl Request,
    model: &Model,
    plan: &mut Vec<Placement>,
    is_open: &[bool],
    may_add: bool,
    watch: &Watch,
) -> Vec<LeftOut> {
    let Some(links) = &model.instance.links else { return Vec::new() };
    let jobs = Jobs::new(&model.instance, links);
    let first_row = |job: usize| jobs.list[job].rows.start;
    let original = |job: usize| model.origin[first_row(job)] as usize;
    let is_missing = |plan: &[Placement], job: usize| plan.binary_search_by_key(&original(job), |own| own.row).is_err();
    let mut missing: Vec<_> = jobs.bundles.iter().filter(|bundle| is_missing(plan, bundle.jobs[0])).collect();
    let mut left_out = Vec::new();

    let has_time = model.instance.len() <= ROWS_FILLED_IN_OVERTIME || !watch.is_over();
    if missing.iter().any(|bundle| if is_open[first_row(bundle.jobs[0])] { has_time } else { bundle.value == 0 }) {
        let fuller = filled(request, plan, watch);
        for bundle in missing.extract_if(.., |bundle| !is_missing(&fuller, bundle.jobs[0])) {
            for row in bundle.jobs.iter().map(|&job| original(job)) {
                if bundle.value == 0 && !may_add {
                    left_out.push(LeftOut { row, reason: Reason::NoValue, proved: true });
                } else {
                    plan.extend(
                        fuller[fuller.partition_point(|own| own.row < row)..].iter().take_while(|own| own.row == row),
                    );
                }
            }
        }
        plan.sort_by_key(|placed| placed.row);
    }

    let diaries = Diaries::new(request, model, links, plan);
    left_out.par_extend(missing.into_par_iter().enumerate().flat_map_iter(|(number, bundle)| {
        let proved = !is_open[first_row(bundle.jobs[0])];
        let is_skipped =
            !proved && number * request.stock().resources.len() >= RESOURCES_IN_OVERTIME && watch.is_over();
        let obstacle =
            |&job: &usize| if is_skipped { Some(Reason::NotReached) } else { diaries.obstacle(first_row(job)) };
        let reasons: Vec<Option<Reason>> = bundle.jobs.iter().map(obstacle).collect();
        let shared = match reasons.iter().position(Option::is_some) {
            Some(index) => Reason::Series { row: original(bundle.jobs[index]) },
            None if bundle.jobs.len() > 1 => Reason::NoCommonResource,
            None => Reason::NotReached,
        };
        let left = move |(&job, reason): (&usize, Option<Reason>)| LeftOut {
            row: original(job),
            reason: reason.unwrap_or(shared.clone()),
            proved,
        };
        bundle.jobs.iter().zip(reasons).map(left)
    }));
    left_out
}

/// The plan with every other bundle that has room on the resources as they are given out.
fn filled(request: &impl Request, plan: &[Placement], watch: &Watch) -> Vec<Placement> {
    let apart = Model::new(request, Detail { keeps_resources_apart: true, ..Detail::default() });
    let Some(links) = &apart.instance.links else { return plan.to_vec() };
    let start = apart.seats(request, plan.iter().copied());
    apart.placements(request, &ejection::filled(&apart.instance, &Jobs::new(&apart.instance, links), &start, watch))
}

struct Diaries<'a> {
    model: &'a Model,
    links: &'a Links,
    resources: Occupancy<'a>,
    /// For each person, their rows in order, with the gap.
    people: Vec<Vec<(Span, usize)>>,
}

impl<'a> Diaries<'a> {
    fn new(request: &impl Request, model: &'a Model, links: &'a Links, plan: &[Placement]) -> Self {
        let mut people = vec![Vec::new(); request.stock().people.len()];
        for &Placement { row, start, .. } in plan.chunk_by(|a, b| a.row == b.row).map(|units| &units[0]) {
            let span = Span { start, end: start + request.terms(row).duration + request.stock().gap };
            request.links_of(row).who.iter().for_each(|&person| people[person].push((span, row)));
        }
        people.iter_mut().for_each(|diary| diary.sort_unstable());
        let mut resources = Occupancy::new(request, model, plan);
        resources.count_classes();
        Self { model, links, resources, people }
    }

    /// What keeps the job out, if it has no room even without its series.
    fn obstacle(&self, row: usize) -> Option<Reason> {
        let mut people = self.links.people_of(row).to_vec();
        let gap = self.links.people.gap;
        if self.has_start(row, &people, true) {
            return None;
        } else if people.is_empty() || !self.has_start(row, &[], true) {
            return Some(self.resources.rivals(row, gap));
        }
        let with_resources = self.has_start(row, &people, false);
        for index in (0..people.len()).rev() {
            let person = people.remove(index);
            if self.has_start(row, &people, with_resources) {
                people.insert(index, person);
            }
        }
        let span = self.model.instance.attendance(self.links, row);
        let met = people.iter().flat_map(|&person| overlapping(&self.people[person as usize], span, |own| own.0));
        let rivals: BTreeSet<(Span, usize)> = met.copied().collect();
        Some(Reason::PeopleTaken {
            span: span.without(gap),
            people: people.into_iter().map(|person| person as usize).collect(),
            with_resources,
            rivals: rivals.iter().map(|own| own.1).take(NAMED).collect(),
            rival_count: rivals.len(),
        })
    }

    /// Whether there is a start at which these people are free, and with `heeds_uses`, enough resources too.
    fn has_start(&self, row: usize, people: &[u32], heeds_uses: bool) -> bool {
        let (tie, mut start) = (self.links.ties[row], Time::MIN);
        while let Some(open) = self.resources.enough_from(row, start, heeds_uses) {
            let span = Span { start: open + tie.lead, end: open + tie.lead + tie.duration + self.links.people.gap };
            let met = people
                .iter()
                .filter_map(|&person| overlapping(&self.people[person as usize], span, |own| own.0).last());
            let next = met.map(|own| own.0.end.saturating_sub(tie.lead)).fold(open, Time::max);
            if next == start {
                return true;
            }
            start = next;
        }
        false
    }
}
