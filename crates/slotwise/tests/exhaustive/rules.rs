//! Rules, steps and slots with all else, against exhaustive search.

use crate::for_seeds;
use crate::ruled_cases::{self, GOALS, cost, each_plan};
use slotwise::fit::{self, Job, Problem, Window};
use slotwise::{
    Cause, Change, Days, Error, Group, Limit, Limits, Links, Measure, Options, Outcome, Per, Placement, Preference,
    Reason, Rule, Span, Status, Stock, Times, Violation, assign,
};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

pub fn solve(problem: &Problem, options: &Options) -> Outcome {
    let mut options = options.clone();
    options.limits = Limits::default().time(Duration::from_secs(60));
    fit::solve(problem, &options).unwrap_or_else(|error| panic!("{error}: {problem:?}"))
}

pub fn best_value(problem: &Problem) -> Option<i64> {
    let mut best = None;
    each_plan(problem, &mut |_, verdict| best = best.max(Some(verdict.value)));
    best
}

/// The outcome must have the best value and then the least costs, all proved.
pub fn assert_best(problem: &Problem, options: &Options, outcome: &Outcome) {
    let mut goals = options.further_preferences.clone();
    if problem.rulebook.rules.iter().any(|rule| rule.weight.is_some()) && !goals.contains(&Preference::LeastPenalty) {
        goals.push(Preference::LeastPenalty);
    }
    let costs =
        |plan: &[Placement]| goals.iter().map(|&goal| cost(goal, problem, &options.previous, plan)).collect::<Vec<_>>();
    let mut best: Option<(i64, Vec<i128>)> = None;
    each_plan(problem, &mut |plan, verdict| {
        best = best.take().into_iter().chain([(-verdict.value, costs(plan))]).min()
    });
    let found = outcome.plan.as_ref().map(|plan| (-outcome.value, costs(plan)));
    assert_eq!(found, best, "{goals:?} {problem:?}");
    assert_eq!(
        outcome.status,
        if best.is_some() { Status::Optimal } else { Status::Impossible },
        "{goals:?} {problem:?}"
    );
    if let Some(plan) = &outcome.plan {
        assert_eq!(outcome.goals.iter().map(|goal| goal.value).collect::<Vec<_>>(), costs(plan));
        assert_eq!(outcome.broken_wishes, fit::check(problem, plan).unwrap().broken_wishes);
    }
}

pub fn random_goals(random: &mut fastrand::Rng, problem: &Problem) -> Options {
    let (mut options, count) = (Options::default(), random.usize(..3));
    options.further_preferences = random.choose_multiple(GOALS, count);
    random.shuffle(&mut options.further_preferences);
    if options.further_preferences.contains(&Preference::FewestChanges) || random.u8(..5) == 0 {
        options.previous = ruled_cases::previous(random, problem);
    }
    options
}

#[test]
fn plans_under_rules_are_the_best_by_every_goal() {
    for_seeds(700, |random| {
        let problem = ruled_cases::problem(random, 4, false);
        let options = random_goals(random, &problem);
        assert_best(&problem, &options, &solve(&problem, &options));
    });
}

#[test]
fn every_pair_of_goals_is_proved_where_no_row_has_a_place() {
    let (mut problem, mut options) = (Problem::default(), Options::default());
    problem.stock.resources = vec![slotwise::Resource::default()];
    problem.jobs = vec![fit::Job::new(5, vec![fit::Window::new(0, 2)])];
    (problem.links, problem.wishes) = (vec![slotwise::Links::default()], vec![slotwise::Wishes::default()]);
    options.previous = vec![Placement::new(0, 0, 0)];
    for goals in GOALS.iter().flat_map(|&first| GOALS.map(|second| [first, second])).filter(|[a, b]| a != b) {
        options.further_preferences = goals.to_vec();
        assert_best(&problem, &options, &solve(&problem, &options));
    }
}

#[test]
fn plans_that_are_handed_over_early_are_valid_and_claim_no_more_than_is_true() {
    let count = AtomicUsize::new(0);
    for_seeds(400, |random| {
        let mut problem = ruled_cases::problem(random, 4, false);
        if random.bool() {
            problem.rulebook.rules.clear();
        }
        let (mut options, early) = (random_goals(random, &problem), Arc::<Mutex<Vec<Outcome>>>::default());
        let kept = early.clone();
        options.on_better_plan(Duration::ZERO, move |own| kept.lock().unwrap().push(own));
        let best = fit::solve(&problem, &options).unwrap();
        assert_best(&problem, &options, &best);
        for outcome in early.lock().unwrap().iter() {
            let verdict = fit::check(&problem, outcome.plan.as_ref().unwrap()).unwrap();
            assert!(verdict.violations.is_empty() && verdict.value == outcome.value && outcome.bound >= best.value);
            let mut is_best_so_far = outcome.value == best.value;
            for (goal, least) in outcome.goals.iter().zip(&best.goals) {
                assert!(!is_best_so_far || goal.bound <= least.value, "{problem:?}");
                is_best_so_far &= goal.value == least.value;
            }
            assert!(is_best_so_far || outcome.status == Status::Stopped, "{problem:?}");
            count.fetch_add(1, Ordering::Relaxed);
        }
    });
    assert!(count.into_inner() > 100);
}

#[test]
fn bookings_under_rules_are_the_best_by_every_goal() {
    for_seeds(400, |random| {
        let mut problem = ruled_cases::problem(random, 6, true);
        problem.wishes.iter_mut().for_each(|wishes| wishes.target = None);
        let booking = |job: &Job| {
            let mut booking = assign::Booking::new(job.windows[0].earliest, job.windows[0].deadline);
            (booking.needs, booking.value, booking.required) = (job.windows[0].needs, job.value, job.required);
            (booking.before, booking.after) = (job.before, job.after);
            booking
        };
        let mut bookings = assign::Problem::new(problem.jobs.iter().map(booking).collect(), problem.stock.clone());
        (bookings.needs, bookings.links) = (problem.needs.clone(), problem.links.clone());
        (bookings.wishes, bookings.rulebook) = (problem.wishes.clone(), problem.rulebook.clone());
        let options = random_goals(random, &problem);
        assert_best(&problem, &options, &assign::solve(&bookings, &options).unwrap());
    });
}

#[test]
fn a_step_alone_is_kept() {
    for_seeds(200, |random| {
        let mut problem = ruled_cases::problem(random, 4, false);
        (problem.rulebook.rules, problem.rulebook.slots, problem.rulebook.step) =
            (Vec::new(), None, Some(random.i64(1..4)));
        let options = random_goals(random, &problem);
        assert_best(&problem, &options, &solve(&problem, &options));
    });
}

/// Just these rows are required, and just these groups must keep their limits.
fn has_plan(problem: &Problem, rows: &[usize], rules: &[(usize, usize)]) -> bool {
    let mut problem = problem.clone();
    for (row, job) in problem.jobs.iter_mut().enumerate() {
        job.required = rows.contains(&row);
    }
    let whole = problem.rulebook.rules.clone();
    for rule in &mut problem.rulebook.rules {
        rule.weight = Some(0);
    }
    for of_rule in rules.chunk_by(|a, b| a.0 == b.0) {
        let mut own = whole[of_rule[0].0].clone();
        own.groups = of_rule.iter().map(|&(_, group)| own.groups[group].clone()).collect();
        problem.rulebook.rules.push(own);
    }
    best_value(&problem).is_some()
}

#[test]
fn conflicts_need_each_of_their_rows_and_rules() {
    for_seeds(300, |random| {
        let mut problem = ruled_cases::problem(random, 4, false);
        problem.jobs.iter_mut().for_each(|job| job.required = random.u8(..4) > 0);
        assert_conflicts_are_minimal(&problem);
    });
}

pub fn assert_conflicts_are_minimal(problem: &Problem) {
    let outcome = solve(problem, &Options::default());
    assert_eq!(outcome.conflicts.is_empty(), outcome.plan.is_some());
    for conflict in &outcome.conflicts {
        let (rows, rules) = (&conflict.rows, &conflict.rules);
        assert!(conflict.minimal && !has_plan(problem, rows, rules), "{conflict:?} {problem:?}");
        for index in 0..rows.len() {
            assert!(
                has_plan(problem, &[&rows[..index], &rows[index + 1..]].concat(), rules),
                "{conflict:?} {problem:?}"
            );
        }
        for index in 0..rules.len() {
            assert!(
                has_plan(problem, rows, &[&rules[..index], &rules[index + 1..]].concat()),
                "{conflict:?} {problem:?}"
            );
        }
    }
}

/// Each answer must be proved, and the best value with that row required.
pub fn solve_with_checked_what_if(problem: &Problem) -> Outcome {
    let mut options = Options::default();
    options.what_if = true;
    let outcome = solve(problem, &options);
    for answer in &outcome.what_if {
        let mut forced = problem.clone();
        forced.jobs[answer.row].required = true;
        assert_eq!((answer.value, answer.proved), (best_value(&forced), true), "{problem:?}");
    }
    outcome
}

#[test]
fn what_if_and_reasons_know_the_rules() {
    for_seeds(250, |random| {
        let problem = ruled_cases::problem(random, 4, false);
        let outcome = solve_with_checked_what_if(&problem);
        for left in &outcome.left_out {
            assert!(left.proved && left.reason != Reason::NotReached, "{left:?} {problem:?}");
            let Reason::Rules { rules, .. } = &left.reason else { continue };
            let (plan, window) = (outcome.plan.clone().unwrap(), &problem.jobs[left.row].windows[0]);
            let is_named =
                |broken: &Violation| !matches!(broken, Violation::Rule(own) if !rules.contains(&(own.rule, own.group)));
            for (start, resource) in (window.earliest..window.deadline)
                .flat_map(|start| (0..problem.stock.resources.len()).map(move |own| (start, own)))
            {
                let with_row = [&plan[..], &[Placement::new(left.row, resource, start)]].concat();
                assert!(
                    fit::check(&problem, &with_row).unwrap().violations.iter().any(is_named),
                    "{left:?} {problem:?}"
                );
            }
        }
    });
}

#[test]
fn a_looser_rule_is_the_least_that_places_everything() {
    for_seeds(250, |random| {
        let (mut problem, mut options) = (ruled_cases::problem(random, 3, false), Options::default());
        problem.rulebook.rules.iter_mut().for_each(|rule| rule.weight = None);
        options.remedies = true;
        for remedy in solve(&problem, &options).remedies {
            let Change::LooserRule { rule, limit, by, .. } = remedy.change else { continue };
            let fits = |by: i64| {
                let (mut looser, lowest) =
                    (problem.clone(), if problem.rulebook.rules[rule].measure == Measure::Spare { -99 } else { 0 });
                for (row, job) in looser.jobs.iter_mut().enumerate() {
                    job.required = !remedy.beyond_help.contains(&row);
                }
                for group in &mut looser.rulebook.rules[rule].groups {
                    match limit {
                        Limit::Most => group.most = group.most.map(|most| most + by),
                        Limit::Least => group.least = group.least.map(|least| (least - by).max(lowest)),
                    }
                }
                best_value(&looser).is_some()
            };
            assert!(fits(by) && remedy.least && !fits(by - 1), "{remedy:?} {problem:?}");
        }
    });
}

fn lessons_of_one_person(lessons: usize, days: i64) -> Problem {
    let mut problem = Problem::new(vec![Job::new(60, vec![Window::new(0, days * 1440)]); lessons], Stock::like(3));
    problem.stock.people.push(Default::default());
    problem.links = vec![Links::with_people(vec![0]); lessons];
    problem.jobs.iter_mut().for_each(|job| job.required = true);
    problem.rulebook.days = Some(Days::new(1440));
    problem
}

#[test]
fn too_few_days_are_told_as_such() {
    let (mut problem, mut rule) =
        (lessons_of_one_person(7, 2), Rule::new(Measure::Rows, vec![Group::new(0..7).at_most(2)]));
    rule.per = Per::Day;
    problem.rulebook.rules = vec![Rule::new(Measure::Stretch, vec![Group::new(0..7).at_most(180)]), rule];
    let conflict = &solve(&problem, &Options::default()).conflicts[0];
    assert_eq!((conflict.rows.len(), &conflict.rules[..]), (5, &[(1, 0)][..]));
    assert!(matches!(conflict.cause, Cause::TooFewPeriods { periods: 2, .. }));
}

#[test]
fn slots_are_counted_without_their_changeovers() {
    let mut problem = lessons_of_one_person(2, 1);
    let slots = [480, 550, 620, 800].map(|start| Span { start, end: start + 60 });
    problem.rulebook.slots = Some(Times::new(Vec::new(), slots.to_vec(), Vec::new()));
    problem.stock.closures.push(slotwise::Closure::new(700, 760, None));
    let figure = |measure: Measure, is_in_slots: bool, starts: [i64; 2]| {
        let (mut problem, mut rule) = (problem.clone(), Rule::new(measure, vec![Group::new(0..2).at_most(0)]));
        (rule.weight, rule.is_in_slots) = (Some(1), is_in_slots);
        problem.rulebook.rules.push(rule);
        let verdict = fit::check(&problem, &[0, 1].map(|row| Placement::new(row, 0, starts[row]))).unwrap();
        verdict.broken_wishes.iter().map(|breach| breach.measured.unwrap()).collect::<Vec<_>>()
    };
    assert_eq!([figure(Measure::Idle, false, [480, 620]), figure(Measure::Idle, true, [480, 800])], [[60], [2]]);
    assert_eq!(figure(Measure::Stretch, false, [480, 550]), [130]);
    assert_eq!(figure(Measure::Stretch, true, [620, 800]), [1, 1]);
    assert_eq!(figure(Measure::LateStart, true, [620, 800]), [2]);
}

#[test]
fn unsound_rulebooks_are_refused() {
    let refusal = |change: &dyn Fn(&mut Problem)| {
        let mut problem = lessons_of_one_person(2, 1);
        change(&mut problem);
        fit::solve(&problem, &Options::default()).unwrap_err()
    };
    let overlapping = Times::new(Vec::new(), vec![Span { start: 0, end: 60 }, Span { start: 30, end: 90 }], Vec::new());
    assert_eq!(refusal(&|problem| problem.rulebook.slots = Some(overlapping.clone())), Error::BadStarts);
    assert_eq!(refusal(&|problem| problem.rulebook.step = Some(0)), Error::BadStarts);
    let backwards = Rule::new(Measure::Rows, vec![Group::new(0..2).at_least(2).at_most(1)]);
    assert_eq!(refusal(&|problem| problem.rulebook.rules.push(backwards.clone())), Error::BadRule { rule: 0 });
    let mut priceless = Rule::new(Measure::Time, vec![Group::new(0..2).at_most(0)]);
    priceless.weight = Some(1 << 60);
    assert_eq!(refusal(&|problem| problem.rulebook.rules.push(priceless.clone())), Error::TimetableTooLarge);
}
