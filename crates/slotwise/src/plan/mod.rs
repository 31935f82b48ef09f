//! The one path from a problem of `assign` or `fit` to its checked outcome.

pub(crate) mod enough;
mod goals;
mod hand_out;
mod ruled;
mod shares;
pub(crate) mod split;

use crate::explain::{conflicts, reasons, remedies, what_if};
use crate::model::{Detail, Model};
use crate::problem::as_jobs::AsJobs;
use crate::problem::request::Request;
use crate::search::{self, Answer, Attempt, Effort};
use crate::support::limits::Watch;
use crate::timetable;
use crate::{Error, Move, Options, Outcome, Placement, Reason, Status, Verdict, Violation, WhatIf};
use goals::Pursuit;
use rustc_hash::FxHashSet;
use shares::{SHARE_BEFORE_PREFERENCE, SHARE_BEFORE_SIDE_QUESTIONS};
use std::borrow::Cow;

pub(crate) fn solve(
    request: &impl AsJobs,
    options: &Options,
    watch: &Watch,
    check: impl Fn(&[Placement]) -> Result<Verdict, Error>,
) -> Result<Outcome, Error> {
    validate(request, options)?;
    let mut request = Cow::Borrowed(request);
    for placed in options.previous.iter().filter(|_| options.keep) {
        request.to_mut().require(placed.row);
    }
    let request = request.as_ref();
    let outcome = if request.rulebook().is_empty() && !request.has_loads() {
        without_rules(request, options, watch, check)?
    } else {
        with_rules(request, options, watch, check)?
    };
    Error::from_faults(watch)?;
    Ok(outcome)
}

fn with_rules<R: AsJobs>(
    request: &R,
    options: &Options,
    watch: &Watch,
    check: impl Fn(&[Placement]) -> Result<Verdict, Error>,
) -> Result<Outcome, Error> {
    let (problem, rulebook) = (request.as_jobs(), request.rulebook());
    // Where all times are on the step, the plain methods keep to it of themselves, and they are much faster.
    let is_on_step = |step: i64| {
        timetable::common_unit(
            &problem,
            (0..request.len())
                .filter_map(|row| request.target(row))
                .chain(options.previous.iter().map(|old| old.start)),
        ) % step
            == 0
    };
    if rulebook.rules.is_empty()
        && !request.has_loads()
        && (R::HAS_FIXED_TIMES || rulebook.slots.is_none() && rulebook.step.is_none_or(is_on_step))
    {
        let is_off_step = std::cell::Cell::new(false);
        let noting = |plan: &[Placement]| {
            check(plan).inspect(|verdict| {
                is_off_step.set(verdict.violations.iter().any(|own| matches!(own, Violation::OffStep { .. })))
            })
        };
        let outcome = without_rules(request, options, watch, noting);
        if !is_off_step.get() {
            return outcome;
        }
    }

    let mut previous: Vec<Placement> = options.previous.iter().map(|&placed| request.at_own_time(placed)).collect();
    previous.sort_unstable_by_key(|placed| (placed.row, placed.resource));
    let mut outcome = ruled::solve(&problem, R::HAS_FIXED_TIMES, options, &previous, watch)?;
    if let Some(plan) = &outcome.plan {
        check(plan)?.accepted()?;
        outcome.moves = moves(request, &options.previous, plan);
    }
    Ok(outcome)
}

fn without_rules(
    request: &impl Request,
    options: &Options,
    watch: &Watch,
    check: impl Fn(&[Placement]) -> Result<Verdict, Error>,
) -> Result<Outcome, Error> {
    let model = Model::new(request, Detail::default());
    let planning = watch.share_if(options.what_if || options.remedies, SHARE_BEFORE_SIDE_QUESTIONS);
    let (mut outcome, best) = match best_value(request, &model, options, &planning) {
        Some(Attempt::Found(answer)) => {
            let is_as_good = |plan: &[Placement]| {
                check(plan).is_ok_and(|own| own.violations.is_empty() && own.value == answer.value)
            };
            let mut outcome = with_plan(
                request,
                &model,
                &answer,
                options,
                is_as_good,
                &planning.after_value(answer.value, answer.bound),
            );
            outcome.value = check(outcome.plan.as_deref().unwrap_or_default())?.accepted()?;
            if !(answer.value..=answer.bound).contains(&outcome.value) {
                return Err(Error::Internal(format!("a plan worth {} has the bound {}", outcome.value, answer.bound)));
            }
            if outcome.value == outcome.bound {
                mark_value_as_proved(&mut outcome);
            }
            (outcome, Some(answer))
        }
        Some(Attempt::Unknown(Answer { methods, .. })) => {
            (Outcome { methods, bound: model.instance.total_value(), ..Outcome::new(Status::Stopped) }, None)
        }
        impossible => {
            let methods = if let Some(Attempt::Impossible(answer)) = impossible { answer.methods } else { Vec::new() };
            let (conflicts, more_conflicts) = conflicts::find(request, &model, &planning.silent());
            (Outcome { methods, conflicts, more_conflicts, ..Outcome::new(Status::Impossible) }, None)
        }
    };
    if options.what_if {
        let (watch, proved) = (
            watch.share_if(options.remedies, SHARE_BEFORE_SIDE_QUESTIONS).silent(),
            outcome.status == Status::Impossible,
        );
        outcome.what_if = match &best {
            Some(answer) => what_if::solve(request.len(), &model, answer, &watch),
            None => (0..request.len()).map(|row| WhatIf { row, value: None, proved }).collect(),
        };
    }
    if options.remedies && outcome.lacks_rows() {
        outcome.remedies.extend(remedies::find(request, &model, best.map(|answer| answer.plan), &watch.silent())?);
    }
    Ok(outcome)
}

fn validate(request: &impl Request, options: &Options) -> Result<(), Error> {
    request.validate()?;
    for placed in &options.previous {
        Error::limit_index("row", placed.row, request.len())?;
        Error::limit_index("resource", placed.resource, request.stock().resources.len())?;
    }
    Ok(())
}

/// `None` if a required row has no place even alone.
fn best_value(request: &impl Request, model: &Model, options: &Options, watch: &Watch) -> Option<Attempt> {
    if model.unplaceable.iter().any(|&(row, _)| request.terms(row).required) {
        return None;
    }
    let has_previous = !options.previous.is_empty();
    let hint =
        has_previous.then(|| model.seats(request, options.previous.iter().map(|&placed| request.at_own_time(placed))));
    let watch = watch.share_if(!options.goals().is_empty() || has_previous, SHARE_BEFORE_PREFERENCE);
    Some(search::best_plan(&model.instance, hint, Effort::FULL, &watch))
}

/// Applies the goals to a plan of the best value, and explains what is left out and what has moved.
fn with_plan(
    request: &impl Request,
    model: &Model,
    answer: &Answer,
    options: &Options,
    is_as_good: impl Fn(&[Placement]) -> bool,
    watch: &Watch,
) -> Outcome {
    let mut pursuit = Pursuit::run(request, model, answer, options, is_as_good, watch);
    let may_add = !pursuit.has_goals();
    let left_out = reasons::complete(request, model, &mut pursuit.placements, &answer.open_rows, may_add, watch);
    let (goals, placements) = (pursuit.results(watch), pursuit.placements);

    Outcome {
        bound: answer.bound,
        goals,
        methods: answer.methods.clone(),
        left_out,
        moves: moves(request, &options.previous, &placements),
        plan: Some(placements),
        ..Outcome::new(Status::Stopped)
    }
}

/// A plan may meet its bound only after the search for the value has stopped, in a later step that finds room for more.
fn mark_value_as_proved(outcome: &mut Outcome) {
    for left in &mut outcome.left_out {
        left.proved |= left.reason != Reason::NotReached;
    }
    if outcome.goals.iter().all(|goal| goal.bound == goal.value) {
        outcome.status = Status::Optimal;
    }
}

/// Pairs each old placement that is gone with a new one of its row and pool, while there are any.
fn moves(request: &impl Request, previous: &[Placement], plan: &[Placement]) -> Vec<Move> {
    let (mut previous, mut moves) = (previous.to_vec(), Vec::new());
    previous.sort_by_key(|placed| placed.row);
    for old in previous.chunk_by(|a, b| a.row == b.row) {
        let current = plan[plan.partition_point(|placed| placed.row < old[0].row)..].iter();
        let current = current.take_while(|placed| placed.row == old[0].row);
        // A member of a pool goes where its row goes, so only another member is a move.
        let place =
            |placed: &Placement| (placed.resource, request.is_unit(placed).then(|| request.at_own_time(*placed).start));
        let [had, has]: [FxHashSet<_>; 2] = [old.iter().map(place).collect(), current.clone().map(place).collect()];
        let mut new: Vec<Placement> = current.filter(|placed| !had.contains(&place(placed))).copied().collect();
        new.reverse();
        let pool = |placed: &Placement| request.stock().resources[placed.resource].pool;
        for &from in old.iter().filter(|from| !has.contains(&place(from))) {
            let successor = new.iter().rposition(|own| pool(own) == pool(&from));
            if successor.is_some() || request.is_unit(&from) {
                moves.push(Move { from, to: successor.map(|index| new.remove(index)) });
            }
        }
    }
    moves
}
