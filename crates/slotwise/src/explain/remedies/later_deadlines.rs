//! The least time by which all deadlines must move so that every job fits. A pinned start stays where it is.

use crate::explain::excerpt::{self, Fit};
use crate::model::{Detail, Model};
use crate::problem::fit;
use crate::problem::request::Request;
use crate::support::common_divisor;
use crate::support::limits::Watch;
use crate::{Change, Error, Remedy, Time};

/// The effort for whether any extension helps, and how much more each pass of the bisection gets than the one before.
const ROUNDS_FOR_AMPLE: u32 = 4;
const ROUNDS_PER_PASS: u32 = 2;

pub(crate) fn find(problem: &fit::Problem, watch: &Watch) -> Result<Option<Remedy>, Error> {
    let Some(first) = problem.jobs.iter().flat_map(|job| &job.windows).map(|window| window.deadline).min() else {
        return Ok(None);
    };
    let (unit, ample) = (time_unit(problem, first), ample_extension(problem, first));
    let Some(roomy) = extended(problem, ample) else { return Ok(None) };
    let beyond_help: Vec<usize> =
        Model::new(&roomy, Detail::default()).unplaceable.into_iter().map(|(row, _)| row).collect();
    let fit_with = |units: Time, rounds: u32| match extended(problem, units * unit) {
        Some(extended) => excerpt::fit_all_but(&extended, beyond_help.len(), &[], rounds, watch),
        None => Ok(Fit::Unknown),
    };
    let (mut least, mut enough) = (0, ample / unit);
    if fit_with(enough, ROUNDS_FOR_AMPLE)? != Fit::Yes {
        return Ok(None);
    }

    let mut rounds = 0;
    while least < enough && !watch.is_over() {
        // Bisect once taking "unknown" for no, which lowers the answer, and once for yes, which raises the bound.
        for unknown_fits in [false, true] {
            let (mut low, mut high) = (least, enough);
            while low < high && !watch.is_over() {
                let units = low.midpoint(high);
                match fit_with(units, rounds)? {
                    Fit::Yes => (enough, high) = (units, units),
                    Fit::No => (least, low) = (units + 1, units + 1),
                    Fit::Unknown if unknown_fits => high = units,
                    Fit::Unknown => low = units + 1,
                }
            }
        }
        rounds += ROUNDS_PER_PASS;
    }
    Ok((enough > 0).then_some(Remedy {
        change: Change::LaterDeadlines(enough * unit),
        least: least >= enough,
        beyond_help,
    }))
}

/// `None` if a time would overflow.
fn extended(problem: &fit::Problem, by: Time) -> Option<fit::Problem> {
    let mut extended = problem.clone();
    for job in &mut extended.jobs {
        (job.value, job.required) = (1, false);
        for window in &mut job.windows {
            window.deadline = window.deadline.checked_add(by)?;
        }
    }
    extended.validate().is_ok().then_some(extended)
}

/// The greatest unit that all times and lengths are a whole number of apart. The least extension is a multiple of it.
fn time_unit(problem: &fit::Problem, origin: Time) -> Time {
    let stock = &problem.stock;
    let windows =
        problem.jobs.iter().flat_map(|job| &job.windows).flat_map(|window| [window.earliest, window.deadline]);
    let pins = problem.jobs.iter().filter_map(|job| job.pinned_start);
    let busy = stock.people.iter().flat_map(|person| person.busy.iter().chain(&person.repeating));
    let closures =
        stock.all_closures().map(|closure| &closure.span).chain(busy).flat_map(|span| [span.start, span.end]);
    let times = windows.chain(pins).chain(closures).filter(|time| ![Time::MIN, Time::MAX].contains(time));

    let mut lengths: Vec<Time> =
        problem.jobs.iter().flat_map(|job| [job.duration, job.before, job.after, stock.gap]).collect();
    if let Some(rule) = &stock.repeating {
        lengths.extend(rule.clock_changes.iter().map(|&(_, ahead)| ahead).chain([rule.period]));
    }
    times.map(|time| time.abs_diff(origin)).chain(lengths.into_iter().map(Time::unsigned_abs)).fold(0, common_divisor)
        as Time
}

/// An extension that leaves time to run all jobs one after the other once every window and resource has opened. Each
/// may have to wait for the repeating closures to come round.
fn ample_extension(problem: &fit::Problem, first_deadline: Time) -> Time {
    let stock = &problem.stock;
    let releases =
        problem.jobs.iter().flat_map(|job| job.windows.iter().map(|window| window.earliest).chain(job.pinned_start));
    let busy = stock.people.iter().flat_map(|person| &person.busy);
    let reopenings = stock.closures.iter().map(|closure| &closure.span).chain(busy).map(|span| span.end);
    let all_open = releases.chain(reopenings.filter(|&end| end < Time::MAX)).max().unwrap_or(first_deadline);

    let wait = stock.repeating.as_ref().map_or(0, |repeating| repeating.period);
    let lengths = problem.jobs.iter().flat_map(|job| [job.duration, job.before, job.after, stock.gap, wait]);
    let all_work = lengths.fold(0, Time::saturating_add);
    all_open.saturating_sub(first_deadline).max(0).saturating_add(all_work.saturating_mul(2))
}
