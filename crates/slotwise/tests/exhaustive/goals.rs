//! Each goal, and lists of them, against exhaustive search, with and without links.

use crate::for_seeds;
use crate::generate::Case;
use crate::linked_cases::{any_plan, best, mixture, solve};
use fastrand::Rng;
use slotwise::fit::{self, Job, Problem, Window};
use slotwise::{Limits, Links, Options, Placement, Preference, Status, Stock, Wishes};
use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};

const GOALS: [Preference; 6] = [
    Preference::FewestUpgrades,
    Preference::FewestResources,
    Preference::FewestChanges,
    Preference::LeastDelay,
    Preference::FewestSwitches,
    Preference::Preferred,
];

fn with_wishes(random: &mut Rng, most_rows: usize) -> Case {
    let mut case = mixture(random, most_rows);
    let (problem, has_targets) = (&mut case.problem, random.bool());
    if random.bool() {
        problem.links.fill(Links::default());
    }
    let resources = problem.stock.resources.len();
    for _ in 0..problem.jobs.len() {
        let mut wishes = Wishes::default();
        wishes.target = (has_targets && random.bool()).then(|| random.i64(-1..10));
        wishes.group = Some(random.usize(..3)).filter(|&group| group < 2);
        wishes.preferred = (0..random.usize(..3)).map(|_| random.usize(..resources)).collect();
        problem.wishes.push(wishes);
    }
    problem.grades_by_window = true;
    case
}

/// Some plan, of a problem that may have changed since.
fn previous(random: &mut Rng, problem: &Problem) -> Vec<Placement> {
    let mut found = Vec::new();
    any_plan(problem, &mut |plan| {
        found = plan.to_vec();
        random.u8(..20) == 0
    });
    for placed in found.iter_mut().filter(|placed| problem.links[placed.row].quantity == 1) {
        placed.resource =
            if random.u8(..4) == 0 { random.usize(..problem.stock.resources.len()) } else { placed.resource };
    }
    found
}

fn cost(case: &Case, previous: &[Placement], goal: Preference, plan: &[Placement]) -> i128 {
    let (problem, wishes) = (&case.problem, |placed: &Placement| &case.problem.wishes[placed.row]);
    let delay = |placed: &Placement| {
        let first = problem.jobs[placed.row].windows.iter().map(|window| window.earliest).min();
        wishes(placed).target.or(first).unwrap().abs_diff(placed.start) as usize
    };
    let used_by = |group: usize| {
        let own = plan.iter().filter(|placed| wishes(placed).group == Some(group));
        own.map(|placed| placed.resource).collect::<BTreeSet<_>>().len()
    };
    let is_unwelcome = |placed: &&Placement| {
        !wishes(placed).preferred.is_empty() && !wishes(placed).preferred.contains(&placed.resource)
    };
    (match goal {
        Preference::FewestUpgrades => plan.iter().filter(|placed| problem.is_upgrade(placed)).count(),
        Preference::FewestResources => plan.iter().map(|placed| placed.resource).collect::<BTreeSet<_>>().len(),
        Preference::FewestChanges => previous.iter().filter(|old| !plan.contains(old)).count(),
        Preference::LeastDelay if case.is_assign => 0,
        Preference::LeastDelay => plan.chunk_by(|a, b| a.row == b.row).map(|units| delay(&units[0])).sum(),
        Preference::FewestSwitches => (0..2).map(|group| used_by(group).saturating_sub(1)).sum(),
        _ => plan.iter().filter(is_unwelcome).count(),
    }) as i128
}

fn asking(goals: &[Preference], previous: &[Placement]) -> Options {
    let mut options = Options::default();
    (options.preference, options.further_preferences) = (Some(goals[0]), goals[1..].to_vec());
    options.previous = previous.to_vec();
    options
}

fn assert_best(case: &Case, goals: &[Preference], previous: &[Placement]) {
    let costs = |plan: &[Placement]| goals.iter().map(|&goal| cost(case, previous, goal, plan)).collect::<Vec<_>>();
    let (outcome, context) = (solve(case, &asking(goals, previous)), format!("{goals:?} {previous:?} {case:?}"));
    assert_eq!(outcome.plan.as_ref().map(|plan| (outcome.value, costs(plan))), best(&case.problem, costs), "{context}");
    if let Some(plan) = &outcome.plan {
        let told: Vec<[i128; 2]> = outcome.goals.iter().map(|goal| [goal.value, goal.bound]).collect();
        assert_eq!(told, costs(plan).into_iter().map(|cost| [cost; 2]).collect::<Vec<_>>(), "{context}");
        assert_eq!(outcome.status, Status::Optimal);
    }
}

#[test]
fn each_goal_is_met() {
    for_seeds(2400, |random| {
        let case = with_wishes(random, 6);
        let previous = if random.bool() { previous(random, &case.problem) } else { Vec::new() };
        assert_best(&case, &[GOALS[random.usize(..6)]], &previous);
    });
}

#[test]
fn lists_of_goals_are_met_in_both_orders() {
    for_seeds(1200, |random| {
        let (case, mut goals) = (with_wishes(random, 5), GOALS);
        let (previous, count) = (previous(random, &case.problem), [2, 2, 2, 3, 6][random.usize(..5)]);
        random.shuffle(&mut goals);
        assert_best(&case, &goals[..count], &previous);
        goals[..count].reverse();
        assert_best(&case, &goals[..count], &previous);
    });
}

#[test]
fn the_methods_for_delay_on_like_machines_are_exact() {
    for_seeds(1500, |random| {
        let (common, machines) = (random.bool().then(|| random.i64(1..4)), random.usize(1..3));
        let mut problem = Problem::new(Vec::new(), Stock::like(machines));
        for _ in 0..random.usize(2..=9 - 2 * machines) {
            let duration = common.unwrap_or(random.i64(1..4));
            let window = |random: &mut Rng| {
                let earliest = random.i64(0..10);
                Window::new(earliest, earliest + duration + random.i64(0..5))
            };
            let mut job = Job::new(duration, (0..1 + random.usize(..5) / 4).map(|_| window(random)).collect());
            (job.value, job.required) = ([1, 1, 1, 0, 3][random.usize(..5)], random.u8(..8) == 0);
            problem.jobs.push(job);
        }
        (problem.links, problem.wishes) =
            (vec![Links::default(); problem.jobs.len()], vec![Wishes::default(); problem.jobs.len()]);
        assert_best(&Case { problem, is_assign: false }, &[Preference::LeastDelay], &[]);
    });
}

#[test]
fn a_stopped_run_has_the_least_between_its_bound_and_its_value() {
    let stopped = AtomicU32::new(0);
    for_seeds(1500, |random| {
        let (case, goal) = (with_wishes(random, 6), GOALS[random.usize(..6)]);
        let (previous, cancel) = (previous(random, &case.problem), Arc::new(AtomicBool::new(false)));
        let (mut options, reports_left, flag) =
            (asking(&[goal], &previous), AtomicU32::new(random.u32(..2)), cancel.clone());
        options.limits = Limits::default().cancel_on(cancel).on_progress(move |progress| {
            let is_time = progress.goal.is_some() && reports_left.fetch_sub(1, Ordering::Relaxed) == 0;
            flag.fetch_or(is_time, Ordering::Relaxed);
        });
        let outcome = solve(&case, &options);
        let Some((_, least)) = best(&case.problem, |plan| cost(&case, &previous, goal, plan)) else { return };
        let told = outcome.goals[0];
        assert!((told.bound..=told.value).contains(&least), "{told:?} {least} {case:?}");
        assert_eq!(outcome.status == Status::Optimal, told.bound == told.value);
        stopped.fetch_add(u32::from(outcome.status == Status::Stopped), Ordering::Relaxed);
    });
    assert!(stopped.into_inner() > 20);
}

#[test]
fn without_a_goal_no_job_could_start_earlier_where_it_is() {
    for_seeds(1500, |random| {
        let case = with_wishes(random, 6);
        let Some(plan) = solve(&case, &Options::default()).plan else { return };
        for (placed, earlier) in plan.iter().flat_map(|placed| (0..placed.start).map(move |start| (placed, start))) {
            let mut changed = plan.clone();
            changed.iter_mut().filter(|own| own.row == placed.row).for_each(|own| own.start = earlier);
            assert!(
                !fit::check(&case.problem, &changed).unwrap().violations.is_empty(),
                "{placed:?} {plan:?} {case:?}"
            );
        }
    });
}

#[test]
fn kept_rows_stay_in_the_plan() {
    let mut jobs = vec![Job::new(3, vec![Window::new(0, 4)]); 2];
    jobs[1].value = 5;
    let mut options = Options::default();
    (options.previous, options.keep) = (vec![Placement::new(0, 0, 1)], true);
    let outcome = fit::solve(&Problem::new(jobs, Stock::like(1)), &options).unwrap();
    assert_eq!(outcome.plan, Some(options.previous));
}

#[test]
fn sums_of_delay_do_not_overflow() {
    let mut problem = Problem::new(vec![Job::new(1, vec![Window::new(i64::MAX - 9, i64::MAX - 1)]); 3], Stock::like(3));
    problem.wishes = vec![Wishes::default(); 3];
    problem.wishes.iter_mut().for_each(|wishes| wishes.target = Some(i64::MIN));
    let delay = fit::solve(&problem, &asking(&[Preference::LeastDelay], &[])).unwrap().goals[0];
    assert!(delay.bound <= delay.value && delay.value >= 3 * (i128::from(u64::MAX) - 9));
}
