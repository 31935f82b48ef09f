//! How far apart the starts are that a search looks at.
//!
//! A problem may allow a start every minute while all its times are whole hours. Then whole hours are tried first.

use crate::problem::fit::{Job, Problem};
use crate::{Placement, Span, Time};
use slotwise_engine::common_divisor;

/// Starts are close enough for a first plan if the shortest job spans this many.
const STARTS_IN_A_JOB: Time = 4;
/// With more than this many, that first plan is worth a search of its own.
const MOST_STARTS_IN_A_JOB: Time = 12;
/// A week has about so many quarters of an hour.
const MOST_STARTS_IN_A_TIMETABLE: Time = 700;
/// Parts of a day on which people would start something: hours, quarters, ten minutes and so on.
const PARTS_OF_A_DAY: [Time; 10] = [1, 24, 48, 96, 144, 288, 1440, 8640, 17_280, 86_400];

pub(crate) fn step(problem: &Problem) -> Time {
    problem.rulebook.step.unwrap_or(1)
}

/// Whether any job has a choice of starts beyond the slots.
fn has_choice(problem: &Problem) -> bool {
    let is_loose = |job: &Job| {
        let reach = job.windows.iter().map(|window| job.usable(window)).reduce(Span::hull);
        reach.is_some_and(|reach| reach.end.saturating_sub(reach.start) > job.duration)
    };
    problem.rulebook.slots.is_none() && problem.jobs.iter().any(is_loose)
}

/// The greatest length that divides every time and length of the problem, and the `further` ones.
pub(crate) fn common_unit(problem: &Problem, further: impl Iterator<Item = Time>) -> Time {
    let (stock, rulebook) = (&problem.stock, &problem.rulebook);
    let windows = problem.jobs.iter().flat_map(|job| job.windows.iter().map(|window| job.usable(window)));
    let busy = stock.people.iter().flat_map(|person| person.busy.iter().chain(&person.repeating)).copied();
    let during = rulebook.rules.iter().flat_map(|rule| &rule.during).flat_map(|during| during.given());
    let spans = windows.chain(stock.all_closures().map(|closure| closure.span)).chain(busy).chain(during);
    let times = spans.flat_map(|span| [span.start, span.end]).filter(|time| ![Time::MIN, Time::MAX].contains(time));

    let lengths = problem.jobs.iter().flat_map(|job| [job.duration, job.before, job.after, stock.gap]);
    let periods = stock.repeating.iter().map(|rule| (rule.period, &rule.clock_changes));
    let clocks = periods.chain(rulebook.days.iter().map(|days| (days.length, &days.clock_changes)));
    let clocks = clocks.flat_map(|(period, changes)| changes.iter().map(|change| change.1).chain([period]));
    let unit = times.chain(lengths).chain(clocks).chain(further).map(Time::unsigned_abs).fold(0, common_divisor);
    Time::try_from(unit).unwrap_or(1).max(1)
}

/// A length of which every start, end and limit of time is a multiple, in every plan.
pub(crate) fn of_every_plan(problem: &Problem, limits: impl Iterator<Item = Time>) -> Time {
    let slots = problem.rulebook.slots.iter().flat_map(|slots| slots.given()).flat_map(|slot| [slot.start, slot.end]);
    common_unit(problem, slots.chain(limits).chain(has_choice(problem).then(|| step(problem))))
}

/// The coarsest grain on which all times of the problem lie, or else its step.
pub(crate) fn natural(problem: &Problem, further: impl Iterator<Item = Time>) -> Time {
    let step = step(problem);
    if !has_choice(problem) {
        return step;
    }
    Some(common_unit(problem, further)).filter(|unit| unit % step == 0).unwrap_or(step)
}

/// If rows share people and have a choice of starts: the greatest length of which all take a multiple, with their gaps.
///
/// Lessons of 45 minutes from 08:00 have a natural grain of 15. But where nobody has a free period, only every third of
/// those starts is of any use.
pub(crate) fn period(problem: &Problem) -> Option<Time> {
    let has_people = problem.links.iter().any(|links| !links.who.is_empty());
    (has_people && has_choice(problem)).then_some(())?;
    let taken =
        |job: &Job| [job.duration, job.before, job.after, problem.stock.gap].into_iter().fold(0, Time::saturating_add);
    Time::try_from(problem.jobs.iter().map(|job| taken(job).unsigned_abs()).fold(0, common_divisor)).ok()
}

/// Whether rows that share people choose among few starts, as lessons and exams do.
pub(crate) fn is_timetable(problem: &Problem, previous: &[Placement]) -> bool {
    let Some(period) = period(problem) else { return false };
    let natural = natural(problem, previous.iter().map(|old| old.start));
    // The natural grain has a board too, so it must not be far finer.
    let grain = period.clamp(natural, natural.saturating_mul(MOST_STARTS_IN_A_JOB));
    let leeway = |job: &Job| {
        let usable = job.windows.iter().map(|window| job.usable(window));
        usable.map(|span| span.end.saturating_sub(span.start) / grain).fold(0, Time::saturating_add)
    };
    problem.jobs.iter().all(|job| leeway(job) <= MOST_STARTS_IN_A_TIMETABLE)
}

/// A grain for a first plan, if the natural one is needlessly fine.
pub(crate) fn rough(problem: &Problem, natural: Time) -> Option<Time> {
    let (step, shortest) = (step(problem), problem.jobs.iter().map(|job| job.duration).min()?);
    if shortest / natural <= MOST_STARTS_IN_A_JOB || !has_choice(problem) {
        return None;
    }
    let wanted = shortest / STARTS_IN_A_JOB;
    let parts = problem.rulebook.days.iter().flat_map(|days| PARTS_OF_A_DAY.map(|parts| days.length / parts));
    let mut round = parts.filter(|&grain| grain <= wanted && grain % step == 0 && grain > natural);
    Some(round.next().unwrap_or(wanted / step * step))
}
