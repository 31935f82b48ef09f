//! A problem with resources to spare, and the most rows that it can place.

use super::change::add_copies;
use crate::explain::excerpt;
use crate::model::{Detail, Model};
use crate::model::{Plan, seating};
use crate::problem::fit;
use crate::problem::request::Request;
use crate::solve::driver::Effort;
use crate::solve::search::Attempt;
use crate::support::limits::Watch;
use crate::workers::instances::TOOLBOX;
use crate::{Placement, Span};
use std::collections::BTreeMap;

/// No more copies are made than this in all; or with series, where each must be a class of its own, than the second.
const MOST_COPIES: usize = 200_000;
const MOST_COPIES_WITH_SERIES: usize = 4_000;
/// A few copies are quick to search, and nearly always do: so many of each resource for each unit that is left out,
/// searched for so many rounds.
const FEW_COPIES_PER_UNIT: usize = 2;
const ROUNDS_WITH_FEW_COPIES: u32 = 4;

pub(super) struct Roomy {
    /// Each row is worth 1. The user's resources come first, and then any copies.
    pub problem: fit::Problem,
    /// The user's person for each of the problem.
    pub people: Vec<usize>,
    /// The resources that it has copies of, each with their number.
    pub copies: Vec<(usize, usize)>,
    /// A class may have more units than members.
    pub model: Model,
    /// The units of each class that the user has.
    pub stocked: Vec<u32>,
    /// Each resource has this many to spare, unless no number could do more.
    pub spare: Option<usize>,
    pub plan: Plan,
    /// Whether it is proved that no number of resources lets a plan place more rows.
    pub is_most: bool,
}

impl Roomy {
    /// `plan` is a valid one for `model`.
    pub fn new(request: &dyn Request, model: &Model, plan: Plan, watch: &Watch) -> Option<Self> {
        if !request.is_linked() {
            return Some(Self::with_larger_classes(request, model, plan));
        }
        let placements = model.placements(request, &plan);
        let is_left_out = |row: usize| placements.binary_search_by_key(&row, |placed| placed.row).is_err();
        let few = units(request, is_left_out).saturating_mul(FEW_COPIES_PER_UNIT);
        let ample = ample_units(request);
        let first = (few < ample)
            .then(|| Self::with_copies(request, &placements, few, Effort::rounds(ROUNDS_WITH_FEW_COPIES), watch))
            .flatten();
        if first.as_ref().is_some_and(|first| first.is_most || watch.is_over()) {
            return first;
        }
        let second = Self::with_copies(request, &placements, ample, Effort::FULL, watch);
        second.into_iter().chain(first).max_by_key(|roomy| (roomy.model.instance.value(&roomy.plan), roomy.is_most))
    }

    /// The user's rows that even this plan leaves out.
    pub fn left_out(&self) -> Vec<usize> {
        let is_placed = |row: usize| self.model.rows_of(row).any(|own| self.plan[own].is_some());
        (0..self.problem.jobs.len()).filter(|&row| !is_placed(row)).collect()
    }

    /// Without links, every row can simply take any seat, on as many units as that needs.
    fn with_larger_classes(request: &dyn Request, model: &Model, mut plan: Plan) -> Self {
        let (mut instance, stocked) = (model.instance.clone(), model.instance.capacity.clone());
        for (row, seat) in plan.iter_mut().enumerate() {
            instance.rows[row].required = true;
            *seat = seat.or(instance.any_seat(row));
        }
        let enough: u32 = seating::units_beyond(&instance, &plan, &stocked).iter().sum();
        for capacity in &mut instance.capacity {
            *capacity += enough;
        }

        let (problem, people) = excerpt::of(request, 0..request.len());
        let model =
            Model { instance, origin: model.origin.clone(), unplaceable: Vec::new(), members: model.members.clone() };
        Self { problem, people, copies: Vec::new(), model, stocked, spare: None, plan, is_most: true }
    }

    /// Series tell units apart, and a quantity may need more than there are, so here each copy is a resource.
    fn with_copies(
        request: &dyn Request,
        start: &[Placement],
        wanted: usize,
        effort: Effort,
        watch: &Watch,
    ) -> Option<Self> {
        let (mut problem, people) = excerpt::of(request, 0..request.len());
        let unlike = Model::new(&fit::Problem { links: Vec::new(), ..problem.clone() }, Detail::default()).members;
        let has_series = request.links().iter().any(|links| links.series.is_some());
        let most = if has_series { MOST_COPIES_WITH_SERIES } else { MOST_COPIES };
        let each = wanted.min(most.div_ceil(unlike.len().max(1)));
        let copies: Vec<(usize, usize)> = unlike.iter().map(|members| (members[0] as usize, each)).collect();
        add_copies(&mut problem, &copies);

        let model = Model::new(&problem, Detail::default());
        let hint = model.seats(&problem, start.iter().copied());
        let Attempt::Found(answer) = TOOLBOX.best_plan(&model.instance, Some(hint), effort, watch) else { return None };

        let resources = request.stock().resources.len();
        let stocked_of =
            |members: &Vec<u32>| members.iter().filter(|&&member| (member as usize) < resources).count() as u32;
        let spare = Some(each).filter(|&each| each < ample_units(request));
        let has_all = answer.totals.value as usize == request.len();
        Some(Self {
            stocked: model.members.iter().map(stocked_of).collect(),
            copies,
            is_most: has_all || (answer.is_proved() && spare.is_none()),
            plan: answer.plan,
            problem,
            people,
            model,
            spare,
        })
    }
}

/// How many units the chosen rows take if no two bundles share one.
fn units(request: &dyn Request, is_chosen: impl Fn(usize) -> bool) -> usize {
    let bundle_and_quantity = |row: usize| (request.links_of(row).series.ok_or(row), request.links_of(row).quantity);
    let quantities: BTreeMap<_, usize> =
        (0..request.len()).filter(|&row| is_chosen(row)).map(bundle_and_quantity).collect();
    quantities.into_values().fold(0, usize::saturating_add)
}

/// So many of each resource serve every plan: their own for each series, and for the other rows the most that could be
/// under way at once.
fn ample_units(request: &dyn Request) -> usize {
    let is_in_series = |row: usize| request.links_of(row).series.is_some();
    let mut steps = Vec::new();
    for row in (0..request.len()).filter(|&row| !is_in_series(row)) {
        let (terms, quantity) = (request.terms(row), request.links_of(row).quantity as i128);
        let windows = request.openings(row).map(|own| Span { start: own.earliest, end: own.deadline });
        if let Some(Span { start, end }) = windows.reduce(Span::hull) {
            steps.extend([(start - terms.before, quantity), (end + terms.after + request.stock().gap, -quantity)]);
        }
    }
    steps.sort_unstable();

    let (mut load, mut peak) = (0, 0);
    for (_, change) in steps {
        load += change;
        peak = peak.max(load);
    }
    usize::try_from(peak).unwrap_or(usize::MAX).saturating_add(units(request, is_in_series))
}
