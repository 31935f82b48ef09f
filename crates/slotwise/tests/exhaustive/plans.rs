//! Values, bounds and preferences of `assign` and `fit`.

use crate::generate::{Case, mixture};
use crate::{for_seeds, search};
use fastrand::Rng;
use slotwise::fit::{self, Job, Problem, Window};
use slotwise::{Error, Limits, Method, Needs, Options, Placement, Preference, Resource, Status, Stock, assign};
use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::time::Duration;

fn assert_best(case: &Case, options: &Options, cost: impl Fn(&[Placement]) -> usize) -> slotwise::Outcome {
    let mut options = options.clone();
    // Only there to turn an endless search into a failure.
    options.limits = Limits::default().time(Duration::from_secs(60));
    let (outcome, best) = (case.solve(&options), search::best(&case.problem, &cost));
    assert_eq!(outcome.plan.as_ref().map(|plan| (outcome.value, cost(plan))), best, "{case:?}");
    assert_eq!(outcome.status, if best.is_some() { Status::Optimal } else { Status::Impossible }, "{case:?}");
    assert_eq!(outcome.bound, outcome.value);
    outcome
}

fn preferring(preference: Preference) -> Options {
    let mut options = Options::default();
    options.preference = Some(preference);
    options
}

fn is_upgrade(problem: &Problem, placed: &Placement) -> bool {
    let needs = problem.jobs[placed.row].windows[0].needs;
    needs
        .is_some_and(|needs| problem.stock.is_upgrade(&problem.needs[needs], &problem.stock.resources[placed.resource]))
}

#[test]
fn the_value_is_the_best() {
    for_seeds(3000, |random| {
        let case = mixture(random, 7);
        let outcome = assert_best(&case, &Options::default(), |_| 0);
        if let Some(plan) = outcome.plan {
            let rows: BTreeSet<_> =
                plan.iter().map(|placed| placed.row).chain(outcome.left_out.iter().map(|left| left.row)).collect();
            assert_eq!([rows.len(), plan.len() + outcome.left_out.len()], [case.problem.jobs.len(); 2]);
        }
    });
}

#[test]
fn upgrades_are_fewest() {
    for_seeds(1500, |random| {
        let case = mixture(random, 7);
        let upgrades = |plan: &[Placement]| plan.iter().filter(|placed| is_upgrade(&case.problem, placed)).count();
        assert_best(&case, &preferring(Preference::FewestUpgrades), upgrades);
    });
}

#[test]
fn resources_are_fewest() {
    for_seeds(1500, |random| {
        let resources = |plan: &[Placement]| {
            plan.iter().fold(0u8, |used, placed| used | 1 << placed.resource).count_ones() as usize
        };
        assert_best(&mixture(random, 6), &preferring(Preference::FewestResources), resources);
    });
}

#[test]
fn changes_are_fewest() {
    for_seeds(2000, |random| {
        let case = mixture(random, 7);
        let mut options = preferring(Preference::FewestChanges);
        for (row, job) in case.problem.jobs.iter().enumerate() {
            let start = job.windows[0].earliest + if case.is_assign { 0 } else { random.i64(0..3) };
            let placed = Placement::new(row, random.usize(..case.problem.stock.resources.len()), start);
            options.previous.extend((random.u8(..5) > 0).then_some(placed));
        }
        let changes = |plan: &[Placement]| options.previous.iter().filter(|placed| !plan.contains(placed)).count();
        let outcome = assert_best(&case, &options, changes);
        assert_eq!(outcome.moves.len(), outcome.plan.map_or(0, |plan| changes(&plan)));
    });
}

#[test]
fn no_upgrade_is_needless() {
    for_seeds(1500, |random| {
        let case = mixture(random, 14);
        let Some(plan) = case.solve(&Options::default()).plan.filter(|_| case.is_assign) else { return };
        let stock = &case.problem.stock;
        for index in (0..plan.len()).filter(|&index| is_upgrade(&case.problem, &plan[index])) {
            for (lower, resource) in stock.resources.iter().enumerate() {
                let mut moved = plan.clone();
                moved[index].resource = lower;
                let is_lower = stock.is_upgrade(
                    &Needs::of_grade(resource.grade.as_ref().unwrap()),
                    &stock.resources[plan[index].resource],
                );
                assert!(!is_lower || !fit::check(&case.problem, &moved).unwrap().violations.is_empty(), "{case:?}");
            }
        }
    });
}

#[test]
fn shifting_and_scaling_time_and_shuffling_rows_keep_the_value() {
    for_seeds(600, |random| {
        let mut case = mixture(random, 14);
        let expected = case.solve(&Options::default());
        let (scale, shift) =
            [(60_000, 1 << 40), (1, i64::MIN + 1), (1, i64::MAX - 30), (1 << 58, i64::MIN / 2)][random.usize(..4)];
        let Problem { jobs, stock, .. } = &mut case.problem;
        stock.gap *= scale;
        let mut times: Vec<&mut i64> =
            stock.closures.iter_mut().flat_map(|closure| [&mut closure.span.start, &mut closure.span.end]).collect();
        random.shuffle(jobs);
        for job in jobs {
            (job.duration, job.before, job.after) = (job.duration * scale, job.before * scale, job.after * scale);
            times.extend(job.windows.iter_mut().flat_map(|window| [&mut window.earliest, &mut window.deadline]));
        }
        times.into_iter().for_each(|time| *time = *time * scale + shift);
        let outcome = case.solve(&Options::default());
        assert_eq!((outcome.status, outcome.value), (expected.status, expected.value));
    });
}

#[test]
fn very_fine_times_and_very_large_values_stay_exact() {
    for_seeds(500, |random| {
        let mut case = mixture(random, 7);
        case.problem.jobs.iter_mut().for_each(|job| job.value = (job.value << 40) + random.i64(0..3));
        let expected = search::best(&case.problem, |_| 0).map(|best| best.0);
        let Problem { jobs, stock, .. } = &mut case.problem;
        let scale = 1_000_003;
        stock.gap *= scale;
        stock.closures.iter_mut().for_each(|closure| {
            (closure.span.start, closure.span.end) = (closure.span.start * scale, closure.span.end * scale)
        });
        for job in jobs {
            (job.duration, job.before, job.after) = (job.duration * scale, job.before * scale, job.after * scale);
            // Opening a little earlier gains nothing, but leaves the times without a common unit.
            let early = if case.is_assign { 0 } else { random.i64(0..100) };
            job.windows
                .iter_mut()
                .for_each(|w| (w.earliest, w.deadline) = (w.earliest * scale - early, w.deadline * scale));
        }
        let outcome = case.solve(&Options::default());
        assert_eq!(outcome.plan.map(|_| outcome.value), expected);
    });
}

/// A case for one of the special methods, too large for exhaustive search.
fn special(random: &mut Rng) -> Case {
    let [is_assign, on_grid, in_order, values, required, unequal] =
        [3, 4, 3, 2, 4, 5].map(|one_in| random.u8(..one_in) == 0);
    let (count, length, machines) = (random.i64(8..18), random.i64(2..6), random.i64(1..4));
    let horizon = count * length / machines * random.i64(7..12) / 10;
    let job = |random: &mut Rng| {
        let duration = if is_assign || unequal { random.i64(1..2 * length) } else { length };
        let earliest = random.i64(0..horizon);
        let earliest = earliest - if on_grid { earliest % length } else { 0 };
        let slack = if is_assign {
            0
        } else if in_order {
            2 * length
        } else {
            random.i64(0..4 * length)
        };
        let mut job = Job::new(duration, vec![Window::new(earliest, earliest + duration + slack)]);
        job.windows[0].needs = (is_assign && !values).then(|| random.usize(..if on_grid { 3 } else { 2 }));
        (job.value, job.required) = (if values { random.i64(1..9) } else { 1 }, required && random.u8(..4) == 0);
        job
    };
    let mut problem = Problem::new((0..count).map(|_| job(random)).collect(), Stock::like(machines as usize));
    if is_assign && !values {
        problem.stock.resources.extend(vec![Resource::of_grade("high"); machines as usize]);
        problem.needs = vec![Needs::default(), Needs::of_grade("high"), Needs::default()];
        problem.needs[2].allowed = Some((0..machines as usize).collect());
    }
    Case { problem, is_assign }
}

#[test]
fn each_special_method_agrees_with_the_general_search() {
    let seen = std::cell::RefCell::new(BTreeSet::new());
    for_seeds(1200, |random| {
        let case = special(random);
        let outcome = case.solve(&Options::default());
        seen.borrow_mut().extend(outcome.methods.iter().copied());
        // Worthless jobs that are open throughout tie all into one part that no special method takes.
        let (mut general, mut tie) =
            (case.problem.clone(), Job::new(200, vec![Window::new(-10, 191), Window::new(500, 701)]));
        tie.value = 0;
        general.jobs.extend(vec![tie; general.stock.resources.len() + 1]);
        let expected = fit::solve(&general, &Options::default()).unwrap();
        assert_eq!((outcome.status, outcome.value), (expected.status, expected.value), "{case:?}");
    });
    use Method::*;
    let special = [
        Sweep,
        Flow,
        MinimumCostFlow,
        EarliestDeadline,
        Matroid,
        FirstCome,
        ForbiddenRegions,
        Barriers,
        BranchAndBound,
    ];
    assert!(special.iter().all(|method| seen.borrow().contains(method)), "{seen:?}");
}

/// Long enough that the zones and the engine have real work.
fn timetable(random: &mut Rng) -> Case {
    let names: Vec<String> = (0..4).map(|grade| grade.to_string()).collect();
    let mut stock = Stock::new((0..random.usize(4..7)).map(|index| Resource::of_grade(&names[index % 4])).collect());
    let (values, is_assign) = (random.bool(), random.u8(..4) > 0);
    let job = |random: &mut Rng| {
        let (start, length) = (random.i64(0..60), random.i64(1..9));
        let mut job = Job::new(length, vec![Window::new(start, start + length + i64::from(!is_assign))]);
        (job.windows[0].needs, job.value) =
            (Some(random.usize(..4).min(random.usize(..4))), if values { random.i64(1..20) } else { 1 });
        job
    };
    stock.grades.clone_from(&names);
    let mut problem = Problem::new((0..if is_assign { 70 } else { 45 }).map(|_| job(random)).collect(), stock);
    problem.needs = names.iter().map(|name| Needs::of_grade(name)).collect();
    Case { problem, is_assign }
}

#[test]
fn the_searches_for_fixed_and_for_free_times_agree() {
    for_seeds(30, |random| {
        let case = timetable(random);
        let options = preferring(Preference::FewestUpgrades);
        let mut free = case.problem.clone();
        // Half a tick of freedom changes nothing but the method.
        for job in &mut free.jobs {
            job.duration *= 2;
            let window = &mut job.windows[0];
            (window.earliest, window.deadline) = (2 * window.earliest, 2 * window.deadline + 1);
        }
        let measure = |outcome: slotwise::Outcome| {
            (outcome.value, outcome.plan.unwrap().iter().filter(|placed| is_upgrade(&free, placed)).count())
        };
        assert_eq!(measure(case.solve(&options)), measure(fit::solve(&free, &options).unwrap()));
    });
}

#[test]
fn a_stopped_run_brackets_the_optimum_and_a_proved_one_repeats() {
    let stopped = AtomicU32::new(0);
    for_seeds(60, |random| {
        let case = timetable(random);
        let best = case.solve(&Options::default());
        assert_eq!(best, case.solve(&Options::default()));
        for rounds in 0..3 {
            let (flag, reports) = (Arc::new(AtomicBool::new(false)), AtomicU32::new(0));
            let mut options = Options::default();
            options.limits = Limits::default().cancel_on(flag.clone()).on_progress(move |progress| {
                assert!(progress.value <= best.value && best.value <= progress.bound);
                flag.store(reports.fetch_add(1, Ordering::Relaxed) >= rounds, Ordering::Relaxed);
            });
            let outcome = case.solve(&options);
            assert!(outcome.value <= best.value && best.value <= outcome.bound);
            assert_eq!(outcome.status == Status::Optimal, outcome.value == outcome.bound);
            stopped.fetch_add(u32::from(outcome.status == Status::Stopped), Ordering::Relaxed);
        }
    });
    assert!(stopped.into_inner() > 0);
}

#[test]
fn a_replan_that_is_stopped_at_once_still_keeps_most_rows() {
    for_seeds(20, |random| {
        let booking = |random: &mut Rng| (random.i64(0..400), random.i64(1..12));
        let bookings =
            (0..600).map(|_| booking(random)).map(|(start, length)| assign::Booking::new(start, start + length));
        let mut problem = assign::Problem::new(bookings.collect(), Stock::default());
        problem.stock = Stock::like(assign::resources_needed(&problem).unwrap() + 1);
        let mut options = preferring(Preference::FewestChanges);
        options.previous = assign::solve(&problem, &Options::default()).unwrap().plan.unwrap();
        options
            .previous
            .iter_mut()
            .for_each(|placed| placed.resource = problem.stock.resources.len() - 1 - placed.resource);
        options.limits = Limits::default().time(Duration::ZERO);
        problem.bookings.push(assign::Booking::new(0, 60));
        let outcome = assign::solve(&problem, &options).unwrap();
        assert!(outcome.value == 601 && outcome.moves.len() < 30, "{}", outcome.moves.len());
    });
}

#[test]
fn bad_problems_are_refused() {
    let refusal = |change: fn(&mut Problem)| {
        let mut problem = Problem::new(vec![Job::new(1, vec![Window::new(0, i64::MAX)])], Stock::like(1));
        change(&mut problem);
        fit::solve(&problem, &Options::default()).err()
    };
    assert_eq!(refusal(|_| {}), None);
    assert_eq!(refusal(|problem| problem.stock.gap = 1), Some(Error::TimeOverflow { row: 0 }));
    assert_eq!(refusal(|problem| problem.stock.gap = -1), Some(Error::NegativeGap));
    assert_eq!(refusal(|problem| problem.jobs[0].duration = 0), Some(Error::EmptySpan { row: 0 }));
    assert_eq!(refusal(|problem| problem.jobs[0].windows[0].deadline = -1), Some(Error::EmptySpan { row: 0 }));
    assert_eq!(refusal(|problem| problem.jobs[0].value = -1), Some(Error::Negative { row: 0 }));
    assert_eq!(refusal(|problem| problem.jobs[0].value = i64::MAX), Some(Error::ValueOverflow));
    assert!(matches!(refusal(|problem| problem.jobs[0].windows[0].needs = Some(0)), Some(Error::UnknownIndex { .. })));
}
