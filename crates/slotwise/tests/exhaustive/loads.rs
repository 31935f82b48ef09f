//! Resources that are shared, made of parts or in a pool, with all else, against exhaustive search.

use crate::for_seeds;
use crate::ruled_cases::{self, each_plan};
use crate::rules::{
    assert_best, assert_conflicts_are_minimal, best_value, random_goals, solve, solve_with_checked_what_if,
};
use fastrand::Rng;
use slotwise::fit::{self, Job, Problem, Window};
use slotwise::{
    Cause, Change, Error, Extra, Links, Needs, Options, Placement, Reason, Resource, Status, Stock, Time, Violation,
};
use std::collections::BTreeSet;

fn problem(random: &mut Rng, most_rows: usize) -> Problem {
    let has_fixed_times = random.bool();
    let mut problem = ruled_cases::problem(random, most_rows, has_fixed_times);
    ruled_cases::add_loads(random, &mut problem);
    problem
}

fn with_parts(stock: &Stock, resource: usize) -> BTreeSet<usize> {
    stock.resources[resource].parts.iter().flat_map(|&part| with_parts(stock, part)).chain([resource]).collect()
}

/// Tick by tick, whether anything bears too much or is held while it is closed. There must be no slots.
fn is_overloaded(problem: &Problem, plan: &[Placement]) -> bool {
    let (stock, mut uses) = (&problem.stock, Vec::<(Time, Time, usize, i64)>::new());
    for (index, placed) in plan.iter().enumerate() {
        let (job, end) = (&problem.jobs[placed.row], placed.start + problem.jobs[placed.row].duration);
        let size = problem.needs[job.windows[0].needs.unwrap()].size.unwrap_or(1);
        uses.push((placed.start - job.before, end + job.after, placed.resource, size));
        let is_attended = |own: &usize| {
            stock.resources[*own].person.is_some_and(|person| problem.links[placed.row].who.contains(&person))
        };
        if plan[..index].iter().all(|earlier| earlier.row != placed.row) {
            uses.extend((0..stock.resources.len()).filter(is_attended).map(|own| (placed.start, end, own, i64::MAX)));
        }
    }
    let is_closed = |&(start, end, resource, _): &(Time, Time, usize, i64)| {
        let closures = stock
            .closures
            .iter()
            .filter(|closure| closure.resource.is_none_or(|own| with_parts(stock, resource).contains(&own)));
        let busy = stock.resources[resource].person.iter().flat_map(|&person| &stock.people[person].busy);
        closures.map(|closure| &closure.span).chain(busy).any(|span| span.start < end && start < span.end)
    };
    let is_too_much = |tick: Time| {
        let running: Vec<_> = uses.iter().filter(|own| (own.0..own.1 + stock.gap).contains(&tick)).collect();
        running.iter().any(|&&(.., resource, _)| {
            let Resource { shared, size, .. } = stock.resources[resource];
            let capacity = if shared { size.unwrap() } else { 1 };
            let load: i64 = running.iter().filter(|other| other.2 == resource).map(|other| other.3.min(capacity)).sum();
            load > capacity
                || running.iter().any(|other| {
                    other.2 != resource && !with_parts(stock, other.2).is_disjoint(&with_parts(stock, resource))
                })
        })
    };
    uses.iter().any(is_closed) || (-4..20).any(is_too_much)
}

#[test]
fn the_checker_finds_just_what_is_overloaded() {
    for_seeds(3000, |random| {
        let mut problem = problem(random, 3);
        problem.rulebook = Default::default();
        let plan = ruled_cases::previous(random, &problem);
        let is_of_loads = |broken: &Violation| match *broken {
            Violation::PersonTwice { person, .. } | Violation::PersonBusy { person, .. } => {
                problem.stock.resources.iter().any(|own| own.person == Some(person))
            }
            _ => matches!(
                broken,
                Violation::Overfull { .. }
                    | Violation::Overlap { .. }
                    | Violation::PartTwice { .. }
                    | Violation::Closed { .. }
            ),
        };
        let violations = fit::check(&problem, &plan).unwrap().violations;
        assert_eq!(
            violations.iter().any(is_of_loads),
            is_overloaded(&problem, &plan),
            "{violations:?} {plan:?} {problem:?}"
        );
    });
}

#[test]
fn plans_with_loads_are_the_best_by_every_goal() {
    for_seeds(900, |random| {
        let problem = problem(random, 4);
        let options = random_goals(random, &problem);
        assert_best(&problem, &options, &solve(&problem, &options));
    });
}

#[test]
fn conflicts_with_loads_need_each_of_their_rows_and_rules() {
    for_seeds(300, |random| {
        let mut problem = problem(random, 4);
        problem.jobs.iter_mut().for_each(|job| job.required = random.u8(..4) > 0);
        assert_conflicts_are_minimal(&problem);
    });
}

#[test]
fn what_if_and_reasons_know_the_loads() {
    for_seeds(400, |random| {
        let problem = problem(random, 4);
        let outcome = solve_with_checked_what_if(&problem);
        for left in &outcome.left_out {
            assert!(left.proved && left.reason != Reason::NotReached, "{left:?} {problem:?}");
            let kept: Vec<Placement> = match &left.reason {
                Reason::Taken { rivals, rival_count, .. } if rivals.len() == *rival_count => {
                    outcome.plan.iter().flatten().copied().filter(|placed| rivals.contains(&placed.row)).collect()
                }
                Reason::PoolTooSmall { .. } => Vec::new(),
                _ => continue,
            };
            // The rivals that are named keep the row out by themselves.
            let mut free = problem.clone();
            free.rulebook.rules.iter_mut().for_each(|rule| rule.weight = Some(0));
            free.links.iter_mut().for_each(|links| links.series = None);
            free.jobs.iter_mut().enumerate().for_each(|(row, job)| job.required = row == left.row);
            each_plan(&free, &mut |plan, _| {
                assert!(!kept.iter().all(|own| plan.contains(own)), "{left:?} {plan:?} {problem:?}")
            });
        }
    });
}

/// Its parts are copied too. Returns its index.
fn add_copy(resources: &mut Vec<Resource>, original: usize) -> usize {
    let mut copy = resources[original].clone();
    (copy.person, copy.parts) = (None, copy.parts.iter().map(|&part| add_copy(resources, part)).collect());
    resources.push(copy);
    resources.len() - 1
}

#[test]
fn more_room_and_more_members_are_the_least_that_place_everything() {
    let told = std::sync::atomic::AtomicUsize::new(0);
    for_seeds(300, |random| {
        let (mut problem, mut options) = (problem(random, 3), Options::default());
        problem.rulebook.rules.clear();
        options.remedies = true;
        for remedy in solve(&problem, &options).remedies {
            let mut changed = problem.clone();
            changed
                .jobs
                .iter_mut()
                .enumerate()
                .for_each(|(row, job)| job.required = !remedy.beyond_help.contains(&row));
            let mut less = changed.clone();
            match remedy.change {
                Change::LargerResource { resource, by, .. } => {
                    let size = problem.stock.resources[resource].size.unwrap();
                    (changed.stock.resources[resource].size, less.stock.resources[resource].size) =
                        (Some(size + by), Some(size + by - 1));
                }
                Change::ExtraResources(ref copies)
                    if copies.len() == 1 && problem.stock.resources[copies[0].0].pool.is_some() =>
                {
                    let (member, count) = copies[0];
                    for (problem, count) in [(&mut changed, count), (&mut less, count - 1)] {
                        for _ in 0..count {
                            add_copy(&mut problem.stock.resources, member);
                        }
                    }
                }
                _ => continue,
            }
            assert!(
                remedy.least && best_value(&changed).is_some() && best_value(&less).is_none(),
                "{remedy:?} {problem:?}"
            );
            told.fetch_add(1, std::sync::atomic::Ordering::Relaxed);
        }
    });
    assert!(told.into_inner() > 20);
}

#[test]
fn a_part_has_a_stated_number_of_wholes() {
    let with_wholes = |wholes: usize| {
        let mut problem = Problem::default();
        let mut whole = Resource::default();
        whole.parts = vec![0];
        problem.stock.resources = [vec![Resource::default()], vec![whole; wholes]].concat();
        problem.jobs = vec![Job::new(1, vec![Window::new(0, 1)]); 2];
        fit::solve(&problem, &Options::default()).map(|outcome| outcome.value)
    };
    assert_eq!(with_wholes(255).unwrap(), 1);
    assert!(matches!(with_wholes(256), Err(Error::TooManyWholes { resource: 0, limit: 255, .. })));
}

/// Copies of one problem, each on a day of its own, are cut apart and must each get its best plan.
#[test]
fn parts_add_up() {
    const COPIES: usize = 12;
    const APART: Time = 48;
    for_seeds(60, |random| {
        let mut one = problem(random, 4);
        (one.rulebook, one.stock.closures) = (Default::default(), Vec::new());
        one.stock.people.iter_mut().for_each(|person| person.busy.clear());
        one.wishes.iter_mut().for_each(|wishes| (wishes.group, wishes.target) = (None, None));
        let (mut all, mut options) = (one.clone(), Options::default());
        for copy in 1..COPIES {
            for (mut job, mut links) in one.jobs.iter().cloned().zip(one.links.iter().cloned()) {
                let by = APART * copy as Time;
                (job.windows[0].earliest, job.windows[0].deadline) =
                    (job.windows[0].earliest + by, job.windows[0].deadline + by);
                (job.pinned_start, links.series) =
                    (job.pinned_start.map(|start| start + by), links.series.map(|_| copy));
                all.jobs.push(job);
                all.links.push(links);
            }
            all.wishes.extend(one.wishes.clone());
        }
        options.further_preferences = vec![slotwise::Preference::LeastDelay, slotwise::Preference::Preferred];
        let (single, whole) = (solve(&one, &options), solve(&all, &options));
        assert_best(&one, &options, &single);
        assert_eq!((whole.status, whole.value), (single.status, single.value * COPIES as i64), "{one:?}");
        for (own, sum) in single.goals.iter().zip(&whole.goals) {
            assert_eq!(sum.value, own.value * COPIES as i128, "{one:?}");
        }
    });
}

fn parties(sizes: &[i64], beds: i64) -> Problem {
    let mut problem = Problem::new(Vec::new(), Stock::like(1));
    (problem.stock.resources[0].shared, problem.stock.resources[0].size) = (true, Some(beds));
    for (row, &size) in sizes.iter().enumerate() {
        let (mut needs, mut window) = (Needs::default(), Window::new(row as Time, 5));
        (needs.size, window.needs) = (Some(size), Some(row));
        problem.needs.push(needs);
        problem.jobs.push(Job::new(5 - row as Time, vec![window]));
    }
    problem
}

#[test]
fn a_full_dorm_is_told_in_beds() {
    let mut problem = parties(&[4, 1, 3], 6);
    let outcome = solve(&problem, &Options::default());
    assert!(
        matches!(outcome.left_out[0].reason, Reason::Taken { most_free: Some(1 | 2), rival_count: 2, .. }),
        "{outcome:?}"
    );
    problem.jobs.iter_mut().for_each(|job| job.required = true);
    let outcome = solve(&problem, &Options::default());
    assert_eq!(
        (outcome.status, &outcome.conflicts[0].rows[..], outcome.conflicts[0].span.start),
        (Status::Impossible, &[0, 2][..], 2)
    );
    assert!(matches!(outcome.conflicts[0].cause, Cause::Crowded { needed: 7, available: 6, .. }));
}

#[test]
fn unsound_loads_are_refused() {
    let refusal = |change: &dyn Fn(&mut Problem)| {
        let mut problem = parties(&[1], 2);
        problem.stock.resources.push(Resource::default());
        change(&mut problem);
        fit::solve(&problem, &Options::default()).unwrap_err()
    };
    assert_eq!(refusal(&|problem| problem.stock.resources[0].size = None), Error::BadResource { resource: 0 });
    let circle = |problem: &mut Problem| {
        (problem.stock.resources[0].parts, problem.stock.resources[1].parts) = (vec![1], vec![0])
    };
    assert_eq!(refusal(&circle), Error::BadResource { resource: 0 });
    assert_eq!(
        refusal(&|problem| problem.stock.resources[1].parts = vec![2]),
        Error::UnknownIndex { what: "resource", index: 2 }
    );
    let mut twice = Links::default();
    twice.also = vec![Extra::new(0, 1); 2];
    assert_eq!(refusal(&|problem| problem.links = vec![twice.clone()]), Error::BadExtra { row: 0 });
}
