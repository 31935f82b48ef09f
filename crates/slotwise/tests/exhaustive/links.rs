//! People, series and quantities against exhaustive search.

use crate::for_seeds;
use crate::generate::Case;
use crate::linked_cases::{all_fit, any_plan, best, mixture, solve, tangle, value};
use fastrand::Rng;
use slotwise::fit::{self, Job, Problem, Window};
use slotwise::{
    Cause, Change, Closure, Error, Links, Options, Person, Placement, Reason, Repeating, Span, Status, Stock,
};

fn any_case(random: &mut Rng, most_rows: usize) -> Case {
    if random.u8(..6) == 0 { tangle(random) } else { mixture(random, most_rows) }
}

#[test]
fn values_are_best_and_reasons_are_true() {
    for_seeds(2500, |random| {
        let case = any_case(random, 7);
        let (problem, outcome) = (&case.problem, solve(&case, &Options::default()));
        let Some((most, ())) = best(problem, |_| ()) else { return assert_eq!(outcome.status, Status::Impossible) };
        assert_eq!((outcome.status, outcome.value, outcome.bound), (Status::Optimal, most, most), "{case:?}");
        let plan = outcome.plan.unwrap();
        assert_eq!(plan.chunk_by(|a, b| a.row == b.row).count() + outcome.left_out.len(), problem.jobs.len());
        for left in &outcome.left_out {
            assert!(left.proved && !matches!(left.reason, Reason::NotReached | Reason::NoValue), "{left:?} {case:?}");
            if let Reason::Busy { people, .. } = &left.reason {
                let mut changed = problem.clone();
                changed.links[left.row] = Links::with_people(people.clone());
                assert!(!all_fit(&changed, &[left.row]));
                changed.links[left.row].who.pop();
                assert!(all_fit(&changed, &[left.row]));
            }
        }
    });
}

#[test]
fn the_checker_accepts_just_the_valid_plans() {
    for_seeds(1500, |random| {
        let problem = mixture(random, 4).problem;
        let mut plans: Vec<Vec<Placement>> = Vec::new();
        any_plan(&problem, &mut |plan| {
            plans.push(plan.to_vec());
            false
        });
        for _ in 0..20.min(plans.len()) {
            let mut plan = plans[random.usize(..plans.len())].clone();
            let (index, resource) = (random.usize(..plan.len().max(1)), random.usize(..problem.stock.resources.len()));
            match random.u8(..5) {
                _ if plan.is_empty() => {}
                0 => plan[index].start += random.i64(-2..3),
                1 => plan[index].resource = resource,
                2 => drop(plan.remove(index)),
                _ => plan.push(Placement::new(random.usize(..problem.jobs.len()), resource, random.i64(0..9))),
            }
            plan.sort_by_key(|placed| (placed.row, placed.resource));
            let verdict = fit::check(&problem, &plan).unwrap();
            assert_eq!(verdict.violations.is_empty(), plans.contains(&plan), "{plan:?} {problem:?}");
            assert!(!verdict.violations.is_empty() || verdict.value == value(&problem, &plan));
        }
    });
}

#[test]
fn conflicts_are_minimal_and_name_the_people_that_they_need() {
    for_seeds(1200, |random| {
        let mut case = any_case(random, 6);
        case.problem.jobs.iter_mut().for_each(|job| job.required = true);
        let (problem, outcome) = (&case.problem, solve(&case, &Options::default()));
        assert_eq!(outcome.conflicts.is_empty(), outcome.status != Status::Impossible);
        for conflict in outcome.conflicts.iter().filter(|own| !matches!(own.cause, Cause::Unplaceable(_))) {
            let with_people = |people: &[usize]| {
                let mut changed = problem.clone();
                changed.links.iter_mut().for_each(|links| links.who.retain(|person| people.contains(person)));
                changed
            };
            let without = |list: &[usize], index: usize| [&list[..index], &list[index + 1..]].concat();
            let (rows, people) = (&conflict.rows, &conflict.people);
            assert!(conflict.minimal && !all_fit(&with_people(people), rows), "{conflict:?} {case:?}");
            assert!((0..rows.len()).all(|index| all_fit(problem, &without(rows, index))), "{conflict:?} {case:?}");
            assert!(
                (0..people.len()).all(|index| all_fit(&with_people(&without(people, index)), rows)),
                "{conflict:?} {case:?}"
            );
        }
    });
}

#[test]
fn what_if_is_the_best_value_with_the_row() {
    for_seeds(600, |random| {
        let (case, mut options) = (any_case(random, 6), Options::default());
        options.what_if = true;
        for answer in solve(&case, &options).what_if {
            let mut forced = case.problem.clone();
            forced.jobs[answer.row].required = true;
            assert_eq!((answer.value, answer.proved), (best(&forced, |_| ()).map(|own| own.0), true), "{case:?}");
        }
    });
}

fn with_copy(problem: &Problem, original: usize) -> Problem {
    let (mut changed, copy) = (problem.clone(), problem.stock.resources.len());
    changed.stock.resources.push(problem.stock.resources[original].clone());
    let own = problem.stock.closures.iter().filter(|closure| closure.resource == Some(original));
    changed.stock.closures.extend(own.map(|closure| Closure::new(closure.span.start, closure.span.end, Some(copy))));
    let lists = changed.needs.iter_mut().filter_map(|needs| needs.allowed.as_mut());
    lists.filter(|allowed| allowed.contains(&original)).for_each(|allowed| allowed.push(copy));
    changed
}

#[test]
fn remedies_work_and_offer_no_resource_that_does_not_help() {
    for_seeds(600, |random| {
        let (case, mut options) = (mixture(random, 4), Options::default());
        options.remedies = true;
        let problem = &case.problem;
        for remedy in solve(&case, &options).remedies {
            let helped: Vec<usize> = (0..problem.jobs.len()).filter(|row| !remedy.beyond_help.contains(row)).collect();
            let mut changed = problem.clone();
            match &remedy.change {
                Change::ExtraResources(copies) => {
                    let originals: Vec<usize> = copies.iter().flat_map(|&(like, count)| vec![like; count]).collect();
                    let add = |originals: &[usize]| {
                        originals.iter().fold(problem.clone(), |own, &like| with_copy(&own, like))
                    };
                    assert!(!remedy.least || !all_fit(&add(&originals[1..]), &helped), "{remedy:?} {case:?}");
                    changed = add(&originals);
                }
                Change::LaterDeadlines(later) if *later < 40 => {
                    changed
                        .jobs
                        .iter_mut()
                        .flat_map(|job| &mut job.windows)
                        .for_each(|window| window.deadline += later);
                }
                Change::MoreTime(people) => {
                    assert!(people.iter().all(|person| problem.links.iter().any(|links| links.who.contains(person))));
                    continue;
                }
                _ => continue,
            }
            assert!(all_fit(&changed, &helped), "{remedy:?} {case:?}");
        }
    });
}

fn one_person(jobs: Vec<Job>, machines: usize) -> Problem {
    let mut problem = Problem::new(jobs, Stock::like(machines));
    problem.stock.people = vec![Person::default()];
    problem.links = vec![Links::with_people(vec![0]); problem.jobs.len()];
    problem
}

#[test]
fn a_person_who_is_the_limit_is_named_and_no_room_is_offered() {
    let mut problem = one_person(vec![Job::new(1, vec![Window::new(0, 10)]); 9], 3);
    problem.jobs.iter_mut().for_each(|job| job.required = true);
    problem.stock.people[0].busy = vec![Span { start: 3, end: 5 }];
    let mut options = Options::default();
    options.remedies = true;
    let outcome = fit::solve(&problem, &options).unwrap();
    assert!(matches!(outcome.conflicts[0].cause, Cause::PersonOverloaded { person: 0, needed: 9, available: 8, .. }));
    let changes: Vec<Change> = outcome.remedies.into_iter().map(|remedy| remedy.change).collect();
    assert_eq!(changes, [Change::MoreTime(vec![0]), Change::LaterDeadlines(1)]);
}

#[test]
fn busy_times_that_repeat_need_no_deadline() {
    let mut problem = one_person(vec![Job::new(2, vec![Window::new(0, i64::MAX / 2)]); 300], 2);
    problem.stock.repeating = Some(Repeating::new(24, vec![Closure::new(17, 33, None)]));
    problem.stock.people = vec![Person::default(); 2];
    problem.stock.people[0].repeating = vec![Span { start: 9, end: 12 }];
    problem.stock.people[1].repeating = vec![Span { start: 12, end: 16 }];
    problem.links[0].who.push(1);
    let outcome = fit::solve(&problem, &Options::default()).unwrap();
    assert_eq!((outcome.status, outcome.value), (Status::Optimal, 299));
    assert!(matches!(&outcome.left_out[0].reason, Reason::Busy { people, .. } if people == &[0, 1]));
}

#[test]
fn bad_links_are_refused() {
    let refusal = |change: fn(&mut Problem)| {
        let mut problem = one_person(vec![Job::new(1, vec![Window::new(0, 5)]); 2], 2);
        change(&mut problem);
        fit::solve(&problem, &Options::default()).unwrap_err()
    };
    assert_eq!(refusal(|problem| problem.links[1].quantity = 0), Error::BadQuantity { row: 1 });
    assert_eq!(refusal(|problem| problem.links[0].who = vec![1]), Error::UnknownIndex { what: "person", index: 1 });
    assert_eq!(refusal(|problem| problem.links.push(Links::default())), Error::UnknownIndex { what: "row", index: 2 });
    assert_eq!(refusal(|problem| problem.stock.people[0].repeating.push(Span { start: 0, end: 1 })), Error::BadPeriod);
    let uneven = |problem: &mut Problem| {
        problem.links.iter_mut().for_each(|links| links.series = Some(7));
        problem.links[1].quantity = 2;
    };
    assert_eq!(refusal(uneven), Error::BadQuantity { row: 1 });
}
