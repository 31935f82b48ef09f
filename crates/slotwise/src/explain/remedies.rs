//! The least change that places everything. Each remedy is applied, and its plan passes the checker.

use super::{excerpt, linked_remedies};
use crate::model::build::{Detail, Model};
use crate::model::{Instance, Plan, seating};
use crate::problem::fit;
use crate::problem::request::Request;
use crate::search::{self, Attempt, fewest_resources};
use crate::support::common_divisor;
use crate::support::limits::Watch;
use crate::{Change, Error, Remedy, Time, check};

/// Rows times pairs of classes. Each pair may take a search, which is not worth a noticeable wait.
const MOST_WORK_FOR_PLAINER_COPIES: usize = 20_000;

/// The remedies that both verbs have. `best` is a plan to start from.
pub(crate) fn find(
    request: &impl Request,
    model: &Model,
    best: Option<Plan>,
    watch: &Watch,
) -> Result<Vec<Remedy>, Error> {
    let plan = best.unwrap_or_else(|| search::quick_plan(&model.instance, watch));
    if model.instance.links.is_some() {
        linked_remedies::find(request, &model.placements(request, &plan), watch)
    } else {
        Ok(extra_resources(request, model, plan, watch)?.into_iter().collect())
    }
}

/// The fewest copies of existing resources with which every row fits.
fn extra_resources(
    request: &impl Request,
    model: &Model,
    mut plan: Plan,
    watch: &Watch,
) -> Result<Option<Remedy>, Error> {
    let mut instance = model.instance.clone();
    for (row, seat) in plan.iter_mut().enumerate() {
        instance.rows[row].required = true;
        *seat = seat.or(instance.any_seat(row));
    }
    let free = &model.instance.capacity;
    let extra = |plan: &Plan| -> Vec<u32> {
        seating::peaks(&model.instance, plan).iter().zip(free).map(|(peak, &free)| peak.saturating_sub(free)).collect()
    };
    let enough: u32 = extra(&plan).iter().sum();
    instance.capacity.iter_mut().for_each(|capacity| *capacity += enough);
    let (plan, least) = fewest_resources::solve(&instance, free, plan, watch);
    let least = least >= extra(&plan).iter().sum();
    let plan = with_plainer_copies(request, model, instance.clone(), plan, watch);

    let (mut members, mut copies, mut originals) = (model.members.clone(), Vec::new(), Vec::new());
    for (members, count) in members.iter_mut().zip(extra(&plan)).filter(|(_, count)| *count > 0) {
        copies.push((members[0] as usize, count as usize));
        for _ in 0..count {
            members.push((request.stock().resources.len() + originals.len()) as u32);
            originals.push(members[0] as usize);
        }
    }
    if copies.is_empty() {
        return Ok(None);
    }
    let widened = Model { instance, origin: model.origin.clone(), unplaceable: Vec::new(), members };
    let (mut changed, _) = excerpt::of(request, 0..request.len());
    excerpt::add_copies(&mut changed, &originals);
    check::fit::check(&changed, &widened.placements(request, &plan))?.accepted()?;
    Ok(Some(Remedy {
        change: Change::ExtraResources(copies),
        least,
        beyond_help: model.unplaceable.iter().map(|entry| entry.0).collect(),
    }))
}

/// Trades copies of fine resources for copies of plainer ones, which cost less, while every row still fits.
fn with_plainer_copies(
    request: &impl Request,
    model: &Model,
    mut instance: Instance,
    mut plan: Plan,
    watch: &Watch,
) -> Plan {
    let free = &model.instance.capacity;
    if instance.len() * free.len() * free.len() > MOST_WORK_FOR_PLAINER_COPIES {
        return plan;
    }
    let fineness = |class: usize| {
        let (stock, member) = (request.stock(), model.members[class][0] as usize);
        let resource = &stock.resources[member];
        let rank = stock.grades.iter().position(|grade| Some(grade) == resource.grade.as_ref());
        (rank, resource.size.unwrap_or(i64::MAX), resource.features.len())
    };
    let mut classes: Vec<usize> = (0..free.len()).collect();
    classes.sort_by_key(|&class| fineness(class));
    for &fine in classes.iter().rev() {
        for &plain in classes.iter().take_while(|&&plain| fineness(plain) < fineness(fine)) {
            while !watch.is_over() {
                let peaks = seating::peaks(&instance, &plan);
                instance.capacity = peaks.iter().zip(free).map(|(&peak, &free)| peak.max(free)).collect();
                if instance.capacity[fine] == free[fine] {
                    break;
                }
                instance.capacity[fine] -= 1;
                instance.capacity[plain] += 1;
                let mut start = plan.clone();
                seating::trim(&instance, &mut start);
                let Attempt::Found(found) = search::place_all(instance.clone(), Some(start), 1, watch) else { break };
                plan = found.plan;
            }
        }
    }
    plan
}

/// The greatest unit that all times and lengths are a whole number of apart. The least extension is a multiple of it.
fn time_unit(problem: &fit::Problem, origin: Time) -> Time {
    let stock = &problem.stock;
    let windows =
        problem.jobs.iter().flat_map(|job| &job.windows).flat_map(|window| [window.earliest, window.deadline]);
    let busy = stock.people.iter().flat_map(|person| person.busy.iter().chain(&person.repeating));
    let closures =
        stock.all_closures().map(|closure| &closure.span).chain(busy).flat_map(|span| [span.start, span.end]);
    let times =
        windows.chain(closures).filter(|time| ![Time::MIN, Time::MAX].contains(time)).map(|time| time.abs_diff(origin));
    let lengths = problem.jobs.iter().flat_map(|job| [job.duration, job.before, job.after, stock.gap]);
    let cycle =
        stock.repeating.iter().flat_map(|rule| rule.clock_changes.iter().map(|change| change.1).chain([rule.period]));
    times.chain(lengths.chain(cycle).map(Time::unsigned_abs)).fold(0, common_divisor) as Time
}

/// An extension that leaves time to run all jobs one after the other once every window and resource has opened. Each
/// may have to wait for the repeating closures to come round.
fn ample_extension(problem: &fit::Problem, first_deadline: Time) -> Time {
    let releases = problem.jobs.iter().flat_map(|job| &job.windows).map(|window| window.earliest);
    let busy = problem.stock.people.iter().flat_map(|person| &person.busy);
    let reopenings = problem
        .stock
        .closures
        .iter()
        .map(|closure| &closure.span)
        .chain(busy)
        .map(|span| span.end)
        .filter(|&end| end < Time::MAX);
    let all_open = releases.chain(reopenings).max().unwrap_or(first_deadline);
    let wait = problem.stock.repeating.as_ref().map_or(0, |repeating| repeating.period);
    let lengths = problem.jobs.iter().flat_map(|job| [job.duration, job.before, job.after, problem.stock.gap, wait]);
    lengths.fold(all_open.saturating_sub(first_deadline).max(0), |sum, length| {
        sum.saturating_add(length).saturating_add(length)
    })
}

/// The least time by which all deadlines must move so that every job fits.
pub(crate) fn later_deadlines(problem: &fit::Problem, watch: &Watch) -> Result<Option<Remedy>, Error> {
    let extended = |by: Time| {
        let (mut extended, _) = excerpt::of(problem, 0..problem.jobs.len());
        for window in extended.jobs.iter_mut().flat_map(|job| &mut job.windows) {
            window.deadline = window.deadline.checked_add(by)?;
        }
        extended.validate().is_ok().then_some(extended)
    };
    let Some(first) = problem.jobs.iter().flat_map(|job| &job.windows).map(|window| window.deadline).min() else {
        return Ok(None);
    };
    let (unit, ample) = (time_unit(problem, first), ample_extension(problem, first));
    let Some(roomy) = extended(ample) else { return Ok(None) };
    let beyond_help: Vec<usize> =
        Model::new(&roomy, Detail::default()).unplaceable.iter().map(|entry| entry.0).collect();

    // Whether the jobs fit with this many units more, if that can be told.
    let fits = |units: Time, rounds: u32| -> Result<Option<bool>, Error> {
        let Some(extended) = extended(units * unit) else { return Ok(None) };
        let model = Model::new(&extended, Detail::default());
        if model.unplaceable.len() > beyond_help.len() {
            return Ok(Some(false));
        }
        match search::place_all(model.instance.clone(), None, rounds, watch) {
            Attempt::Found(answer) => {
                check::fit::check(&extended, &model.placements(&extended, &answer.plan))?.accepted().map(|_| Some(true))
            }
            Attempt::Impossible(_) => Ok(Some(false)),
            Attempt::Unknown(_) => Ok(None),
        }
    };
    let (mut least, mut enough) = (0, ample / unit);
    if fits(enough, 4)? != Some(true) {
        return Ok(None);
    }
    let mut rounds = 0;
    while least < enough && !watch.is_over() {
        // Bisect once taking "unknown" for no, which lowers the answer, and once for yes, which raises the bound.
        for unknown_fits in [false, true] {
            let (mut low, mut high) = (least, enough);
            while low < high && !watch.is_over() {
                let units = low.midpoint(high);
                let verdict = fits(units, rounds)?;
                match verdict {
                    Some(true) => enough = units,
                    Some(false) => least = units + 1,
                    None => {}
                }
                if verdict.unwrap_or(unknown_fits) { high = units } else { low = units + 1 }
            }
        }
        rounds += 2;
    }
    Ok((enough > 0).then_some(Remedy {
        change: Change::LaterDeadlines(enough * unit),
        least: least >= enough,
        beyond_help,
    }))
}
