//! The least change that places everything. Each remedy is applied, and its plan passes the checker.

use crate::model::build::Model;
use crate::model::{Plan, Seat, seating};
use crate::problem::fit;
use crate::problem::request::Request;
use crate::search::{self, Attempt, fewest_resources};
use crate::support::common_divisor;
use crate::support::limits::Watch;
use crate::{Change, Closure, Error, Remedy, Time, check};

/// The fewest copies of existing resources with which every row fits. `best` is a plan to start from.
pub(crate) fn extra_resources(
    request: &impl Request,
    model: &Model,
    best: Option<Plan>,
    watch: &Watch,
) -> Result<Option<Remedy>, Error> {
    let mut instance = model.instance.clone();
    let mut plan = best.unwrap_or_else(|| seating::greedy(&instance));
    for (row, seat) in plan.iter_mut().enumerate() {
        instance.rows[row].required = true;
        *seat = seat.or(instance.choices(row).next().map(|(class, window)| Seat { class, start: window.first }));
    }
    let free = &model.instance.capacity;
    let extra = |plan: &Plan| -> Vec<u32> {
        seating::peaks(&model.instance, plan).iter().zip(free).map(|(peak, &free)| peak.saturating_sub(free)).collect()
    };
    let enough: u32 = extra(&plan).iter().sum();
    instance.capacity.iter_mut().for_each(|capacity| *capacity += enough);
    let (plan, least) = fewest_resources::solve(&instance, free, plan, watch);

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
    check::fit::check(&with_copies(request, &originals), &widened.placements(request, &plan))?.accepted()?;
    Ok(Some(Remedy {
        change: Change::ExtraResources(copies),
        least,
        beyond_help: model.unplaceable.iter().map(|entry| entry.0).collect(),
    }))
}

/// The request as a problem of `fit` with no row required, and with a copy of each of the `originals`.
fn with_copies(request: &impl Request, originals: &[usize]) -> fit::Problem {
    let job = |row: usize| {
        let terms = request.terms(row);
        let windows =
            request.openings(row).map(|w| fit::Window { earliest: w.earliest, deadline: w.deadline, needs: w.needs });
        fit::Job { before: terms.before, after: terms.after, ..fit::Job::new(terms.duration, windows.collect()) }
    };
    let mut problem = fit::Problem {
        jobs: (0..request.len()).map(job).collect(),
        needs: request.needs().to_vec(),
        stock: request.stock().clone(),
    };
    for &original in originals {
        let (copy, stock) = (problem.stock.resources.len(), &mut problem.stock);
        stock.resources.push(stock.resources[original].clone());
        let own = request.stock().closures.iter().filter(|closure| closure.resource == Some(original));
        stock.closures.extend(own.map(|closure| Closure { resource: Some(copy), span: closure.span }));
        let lists = problem.needs.iter_mut().filter_map(|needs| needs.allowed.as_mut());
        lists.filter(|allowed| allowed.contains(&original)).for_each(|allowed| allowed.push(copy));
    }
    problem
}

/// The least time by which all deadlines must move so that every job fits.
pub(crate) fn later_deadlines(problem: &fit::Problem, watch: &Watch) -> Result<Option<Remedy>, Error> {
    let extended = |by: Time| {
        let mut extended = with_copies(problem, &[]);
        for window in extended.jobs.iter_mut().flat_map(|job| &mut job.windows) {
            window.deadline = window.deadline.checked_add(by)?;
        }
        extended.validate().is_ok().then_some(extended)
    };
    // With time enough to run all jobs one after the other once everything has opened, only unmet needs remain.
    let windows = || problem.jobs.iter().flat_map(|job| &job.windows);
    let closures = || problem.stock.closures.iter().map(|closure| closure.span);
    let (Some(first), Some(last)) =
        (windows().map(|w| w.deadline).min(), windows().map(|w| w.earliest).chain(closures().map(|c| c.end)).max())
    else {
        return Ok(None);
    };
    let lengths = || problem.jobs.iter().flat_map(|job| [job.duration, job.before, job.after, problem.stock.gap]);
    let times = windows().flat_map(|w| [w.earliest, w.deadline]).chain(closures().flat_map(|c| [c.start, c.end]));
    let unit =
        times.map(|time| time.abs_diff(first)).chain(lengths().map(|length| length as u64)).fold(0, common_divisor)
            as Time;
    let ample = lengths()
        .fold(last.saturating_sub(first).max(0), |sum, length| sum.saturating_add(length).saturating_add(length));
    let Some(roomy) = extended(ample) else { return Ok(None) };
    let beyond_help: Vec<usize> = Model::new(&roomy, false).unplaceable.iter().map(|entry| entry.0).collect();

    // Whether the jobs fit with this many units more, if that can be told.
    let fits = |units: Time, rounds: u32| -> Result<Option<bool>, Error> {
        let Some(extended) = extended(units * unit) else { return Ok(None) };
        let model = Model::new(&extended, false);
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
