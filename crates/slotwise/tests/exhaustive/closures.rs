//! Closures that repeat, and closures that are too many to cut out of the windows.

use crate::generate::{Case, mixture};
use crate::{for_seeds, search};
use fastrand::Rng;
use slotwise::fit::{self, Job, Problem, Window};
use slotwise::{Closure, Limits, Options, Preference, Repeating, Status, Stock};
use std::time::Duration;

fn rule(random: &mut Rng, resources: usize) -> Repeating {
    let period = random.i64(4..10);
    let closure = |random: &mut Rng| {
        let start = random.i64(-9..9);
        Closure::new(start, start + random.i64(0..4), random.bool().then(|| random.usize(..resources)))
    };
    let mut repeating = Repeating::new(period, (0..random.usize(1..4)).map(|_| closure(random)).collect());
    if random.bool() {
        repeating.clock_changes = vec![(random.i64(0..7), 1), (random.i64(9..14), 0)];
    }
    repeating
}

/// The same problem with each occurrence up to time 40 as a closure of its own.
fn spelled_out(problem: &Problem) -> Problem {
    let mut plain = problem.clone();
    let repeating = plain.stock.repeating.take().unwrap();
    let instant =
        |wall: i64| wall - repeating.clock_changes.iter().rfind(|change| change.0 <= wall).map_or(0, |change| change.1);
    for (closure, number) in repeating.closures.iter().flat_map(|closure| (-9..20).map(move |number| (closure, number)))
    {
        let [start, end] =
            [closure.span.start, closure.span.end].map(|wall| instant(wall + number * repeating.period).clamp(-2, 40));
        plain.stock.closures.push(Closure::new(start, end, closure.resource));
    }
    plain
}

#[test]
fn a_rule_means_its_occurrences() {
    for_seeds(2000, |random| {
        let mut case = mixture(random, 7);
        case.problem.stock.repeating = Some(rule(random, case.problem.stock.resources.len()));
        let (outcome, plain) = (case.solve(&Options::default()), spelled_out(&case.problem));
        assert_eq!(
            outcome.plan.as_ref().map(|_| outcome.value),
            search::best(&plain, |_| 0).map(|best| best.0),
            "{case:?}"
        );
        let mut moved = outcome.plan.unwrap_or_default();
        moved.iter_mut().for_each(|placed| placed.start += i64::from(!case.is_assign));
        let is_valid = |problem: &Problem| fit::check(problem, &moved).unwrap().violations.is_empty();
        assert_eq!(is_valid(&case.problem), is_valid(&plain));
    });
}

/// A job that may run from 30 on for ever keeps closures from being cut out of any window. It fits after all others
/// if it fits at all.
fn with_endless_job(case: &Case) -> Case {
    let mut endless = case.clone();
    let mut job = Job::new(1, vec![Window::new(30, 1 << 40)]);
    job.value = 100;
    endless.problem.jobs.push(job);
    endless
}

#[test]
fn closures_that_stay_whole_give_the_same_answers() {
    for_seeds(120, |random| {
        let mut case = Case { is_assign: false, ..mixture(random, 7) };
        case.problem.stock.repeating = Some(rule(random, case.problem.stock.resources.len()));
        let mut options = Options::default();
        options.preference = random.bool().then_some(Preference::FewestUpgrades);
        let (short, endless) = (case.solve(&options), with_endless_job(&case).solve(&options));
        assert_eq!((short.status, short.value % 100), (endless.status, endless.value % 100), "{case:?}");
    });
}

#[test]
fn long_windows_over_own_shifts_are_searched_without_being_cut() {
    let mut random = Rng::with_seed(1);
    let job = |_| {
        let earliest = random.i64(0..24 * 300);
        Job::new(random.i64(2..8), vec![Window::new(earliest, earliest + 24 * 60)])
    };
    let mut problem = Problem::new((0..3000).map(job).collect(), Stock::like(4));
    problem.stock.repeating = Some(Repeating::new(
        24,
        (0..4).map(|shift| Closure::new(shift + 9, shift + 24, Some(shift as usize))).collect(),
    ));
    let mut options = Options::default();
    options.limits = Limits::default().time(Duration::from_millis(500));
    let outcome = fit::solve(&problem, &options).unwrap();
    // The machines are open for 12,960 hours, and the jobs take about 13,500.
    assert!(
        outcome.status == Status::Stopped && outcome.value > 2000 && outcome.bound < 3000,
        "{} of {}",
        outcome.value,
        outcome.bound
    );
}
