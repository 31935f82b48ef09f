//! The one path from a problem of `assign` or `fit` to its checked outcome.

pub(crate) mod split;

use crate::explain::{conflicts, reasons, remedies, what_if};
use crate::methods::fixed::downgrade::downgrade;
use crate::methods::standing::Goal;
use crate::model::build::{Detail, Model};
use crate::model::{Plan, Seat, costs, seating};
use crate::problem::request::Request;
use crate::search::{self, Answer, Attempt, Effort, fewest_resources};
use crate::support::limits::Watch;
use crate::{Error, Move, Options, Outcome, Placement, Preference, Status, Verdict, WhatIf};

pub(crate) fn solve(
    request: &impl Request,
    options: &Options,
    watch: &Watch,
    check: impl Fn(&[Placement]) -> Result<Verdict, Error>,
) -> Result<Outcome, Error> {
    request.validate()?;
    for placed in &options.previous {
        Error::limit_index("row", placed.row, request.len())?;
        Error::limit_index("resource", placed.resource, request.stock().resources.len())?;
    }
    let model = Model::new(request, Detail::default());
    let hint = (!options.previous.is_empty()).then(|| previous_seats(request, &model, &options.previous));
    let planning = watch.share(if options.what_if || options.remedies { 0.5 } else { 1.0 });
    let attempt = match model.unplaceable.iter().any(|&(row, _)| request.terms(row).required) {
        true => None,
        false => {
            let valuing = planning.share(if options.preference.is_some() { 0.7 } else { 1.0 });
            Some(search::best_plan(&model.instance, hint, Effort::FULL, &valuing))
        }
    };
    let every_row = |proved: bool| {
        (0..request.len()).filter(|_| options.what_if).map(|row| WhatIf { row, value: None, proved }).collect()
    };
    let (mut outcome, best) = match attempt {
        Some(Attempt::Found(answer)) => {
            let mut outcome = with_plan(request, &model, &answer, options, &planning);
            outcome.value = check(outcome.plan.as_deref().unwrap_or_default())?.accepted()?;
            if outcome.value < answer.value || outcome.value > answer.bound {
                return Err(Error::Internal(format!("a plan worth {} has the bound {}", outcome.value, answer.bound)));
            }
            if options.what_if {
                outcome.what_if = what_if::solve(
                    request.len(),
                    &model,
                    &answer,
                    &watch.share(if options.remedies { 0.5 } else { 1.0 }).silent(),
                );
            }
            (outcome, Some(answer.plan))
        }
        Some(Attempt::Unknown(Answer { methods, .. })) => (
            Outcome {
                methods,
                bound: model.instance.total_value(),
                what_if: every_row(false),
                ..Outcome::new(Status::Stopped)
            },
            None,
        ),
        impossible => {
            let methods = if let Some(Attempt::Impossible(answer)) = impossible { answer.methods } else { Vec::new() };
            let (conflicts, more_conflicts) = conflicts::find(request, &model, &planning.silent());
            (
                Outcome {
                    methods,
                    conflicts,
                    more_conflicts,
                    what_if: every_row(true),
                    ..Outcome::new(Status::Impossible)
                },
                None,
            )
        }
    };
    if options.remedies && outcome.plan.as_ref().is_none_or(|plan| plan.len() < request.len()) {
        outcome.remedies.extend(remedies::extra_resources(request, &model, best, &watch.silent())?);
    }
    Ok(outcome)
}

/// Applies the preference to a plan of the best value, gives out the resources, and explains what is left out.
fn with_plan(request: &impl Request, model: &Model, answer: &Answer, options: &Options, watch: &Watch) -> Outcome {
    let (instance, stock, watch) = (&model.instance, request.stock(), &watch.silent());
    let (charged, mut final_model);
    final_model = model;
    let (mut plan, mut is_preferred) = (answer.plan.clone(), true);
    match options.preference {
        Some(Preference::FewestResources) => {
            (plan, is_preferred) = fewest_resources::solve(instance, &vec![0; model.members.len()], plan, watch)
        }
        Some(Preference::FewestUpgrades) => {
            // Which grade a job asks for can differ between its windows, so this step has a model of its own.
            charged = Model::new(request, Detail { charges_upgrades: true, ..Detail::default() });
            let start = charged.seats(request, model.placements(request, &plan).into_iter());
            let cheapest = search::solve(&charged.instance, Goal::Cost, start, Effort::FULL, watch);
            final_model = &charged;
            (plan, is_preferred) = (cheapest.plan, cheapest.proved);
        }
        _ => {}
    }
    let mut placements = if options.preference == Some(Preference::FewestChanges) {
        let placements;
        (placements, is_preferred) = fewest_changes(request, model, &plan, &options.previous, watch);
        placements
    } else {
        let (model, instance) = (final_model, &final_model.instance);
        let resource_of = |class: u32| &stock.resources[model.members[class as usize][0] as usize];
        if !stock.grades.is_empty() && instance.is_fixed() {
            let rank =
                |class: u32| stock.grades.iter().position(|grade| Some(grade) == resource_of(class).grade.as_ref());
            let ranks: Vec<_> = (0..model.members.len() as u32).map(rank).collect();
            let is_capped = options.preference == Some(Preference::FewestResources);
            let capacity = if is_capped { seating::peaks(instance, &plan) } else { instance.capacity.clone() };
            downgrade(instance, &mut plan, &ranks, &capacity, watch);
        }
        model.placements(request, &plan)
    };
    let left_out = reasons::complete(request, model, &mut placements, &answer.open_rows, options.preference.is_none());
    let current =
        |row: usize| placements.binary_search_by_key(&row, |placed| placed.row).ok().map(|index| placements[index]);
    let has_moved = |&Move { from, to }: &Move| to != Some(at_own_time(request, from));
    let mut moves: Vec<Move> =
        options.previous.iter().map(|&from| Move { from, to: current(from.row) }).filter(has_moved).collect();
    moves.sort_by_key(|moved| moved.from.row);
    Outcome {
        bound: answer.bound,
        methods: answer.methods.clone(),
        plan: Some(placements),
        left_out,
        moves,
        ..Outcome::new(if answer.proved && is_preferred { Status::Optimal } else { Status::Stopped })
    }
}

/// Changes are counted on single resources, so this step has a model of its own.
fn fewest_changes(
    request: &impl Request,
    model: &Model,
    plan: &Plan,
    previous: &[Placement],
    watch: &Watch,
) -> (Vec<Placement>, bool) {
    let apart = Model::new(request, Detail { keeps_resources_apart: true, ..Detail::default() });
    let previous = previous_seats(request, &apart, previous);
    let homes: Vec<_> = previous.iter().map(|seat| seat.map(|seat| apart.members[seat.class as usize][0])).collect();
    let (resources, classes) = (
        seating::resources_near(&model.instance, plan, &model.members, &homes),
        apart.class_of(request.stock().resources.len()),
    );
    let start = plan
        .iter()
        .zip(resources)
        .map(|(seat, resource)| Some(Seat { class: classes[resource? as usize]?, ..(*seat)? }));
    let cheapest =
        search::solve(&costs::changes(&apart.instance, &previous), Goal::Cost, start.collect(), Effort::FULL, watch);
    (apart.placements(request, &cheapest.plan), cheapest.proved)
}

/// A booking's time is the user's to change, so an old placement of it stands for the same resource at its new time.
fn at_own_time<R: Request>(request: &R, placed: Placement) -> Placement {
    let own = request.openings(placed.row).next().filter(|_| R::HAS_FIXED_TIMES);
    Placement { start: own.map_or(placed.start, |opening| opening.earliest), ..placed }
}

/// The previous placements that the model's rows may still take, as seats.
fn previous_seats(request: &impl Request, model: &Model, previous: &[Placement]) -> Plan {
    model.seats(request, previous.iter().map(|&placed| at_own_time(request, placed)))
}
