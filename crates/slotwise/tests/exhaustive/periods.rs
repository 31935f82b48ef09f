//! Groups of people, blocks, divisible rows, named periods and the measures that look at values, mixed with all else,
//! against exhaustive search.

use crate::for_seeds;
use crate::period_cases::add_periods;
use crate::ruled_cases::{self, each_plan};
use crate::rules::{
    assert_best, assert_conflicts_are_minimal, best_value, random_goals, solve, solve_with_checked_what_if,
};
use fastrand::Rng;
use slotwise::fit::{self, Job, Problem, Window};
use slotwise::{
    Change, Days, Error, Group, Limit, Links, Measure, Of, Options, Per, Period, Person, Placement, Reason, Rule, Span,
    Stock, Times, Violation,
};
use std::collections::BTreeSet;

fn problem(random: &mut Rng, most_rows: usize) -> Problem {
    let has_fixed_times = random.u8(..4) == 0;
    let mut problem = ruled_cases::problem(random, most_rows, has_fixed_times);
    if random.u8(..3) == 0 {
        ruled_cases::add_loads(random, &mut problem);
    }
    add_periods(random, &mut problem, has_fixed_times);
    problem
}

#[test]
fn plans_with_periods_are_the_best_by_every_goal() {
    for_seeds(900, |random| {
        let problem = problem(random, 4);
        let options = random_goals(random, &problem);
        assert_best(&problem, &options, &solve(&problem, &options));
    });
}

#[test]
fn conflicts_with_periods_need_each_of_their_rows_and_rules() {
    for_seeds(300, |random| {
        let mut problem = problem(random, 4);
        problem.jobs.iter_mut().for_each(|job| job.required = random.u8(..4) > 0);
        assert_conflicts_are_minimal(&problem);
    });
}

#[test]
fn what_if_and_reasons_know_the_periods() {
    for_seeds(300, |random| {
        let problem = problem(random, 4);
        let outcome = solve_with_checked_what_if(&problem);
        for left in &outcome.left_out {
            assert!(left.proved && left.reason != Reason::NotReached, "{left:?} {problem:?}");
            // These two say that it has no room beside the plan, whatever the rules.
            if matches!(left.reason, Reason::NoCommonStart | Reason::TooFewSeats) {
                let mut free = problem.clone();
                free.rulebook.rules.iter_mut().for_each(|rule| rule.weight = Some(0));
                free.jobs.iter_mut().enumerate().for_each(|(row, job)| job.required = row == left.row);
                let kept = outcome.plan.as_ref().unwrap();
                each_plan(&free, &mut |plan, _| {
                    assert!(!kept.iter().all(|own| plan.contains(own)), "{left:?} {problem:?}")
                });
            }
        }
    });
}

#[test]
fn a_looser_rule_on_periods_is_the_least_that_places_everything() {
    for_seeds(200, |random| {
        let (mut problem, mut options) = (problem(random, 3), Options::default());
        problem.rulebook.rules.iter_mut().for_each(|rule| rule.weight = None);
        options.remedies = true;
        for remedy in solve(&problem, &options).remedies {
            let Change::LooserRule { rule, limit, by, .. } = remedy.change else { continue };
            let fits = |by: i64| {
                let mut looser = problem.clone();
                looser
                    .jobs
                    .iter_mut()
                    .enumerate()
                    .for_each(|(row, job)| job.required = !remedy.beyond_help.contains(&row));
                let lowest = if problem.rulebook.rules[rule].measure == Measure::Spare { -99 } else { 0 };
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

/// The person and all their groups.
fn with_wholes(stock: &Stock, person: usize) -> BTreeSet<usize> {
    stock.people[person].part_of.iter().flat_map(|&whole| with_wholes(stock, whole)).chain([person]).collect()
}

/// The checker restates the problem as the solver does, so that step is held against the definition here.
#[test]
fn the_checker_finds_just_the_clashes_of_the_smallest_parts() {
    for_seeds(3000, |random| {
        let mut problem = problem(random, 4);
        problem.rulebook = Default::default();
        let mut plan = ruled_cases::previous(random, &problem);
        plan.retain(|placed| problem.stock.resources[placed.resource].pool.is_none());
        let (stock, links) = (&problem.stock, &problem.links);
        let block_start = random.i64(0..4);
        plan.iter_mut()
            .filter(|placed| links[placed.row].together.is_some())
            .for_each(|placed| placed.start = block_start);
        let is_whole =
            (0..links.len()).all(|row| links[row].together.is_none() || plan.iter().any(|own| own.row == row));
        if !is_whole || stock.resources.iter().any(|resource| resource.person.is_some()) {
            return;
        }

        let clashes = |part: usize| {
            let wholes = with_wholes(stock, part);
            let own = || plan.iter().filter(|placed| links[placed.row].who.iter().any(|who| wholes.contains(who)));
            let end = |placed: &Placement| placed.start + problem.jobs[placed.row].duration;
            let is_busy = |placed: &Placement| {
                wholes
                    .iter()
                    .flat_map(|&whole| &stock.people[whole].busy)
                    .any(|busy| busy.start < end(placed) && placed.start < busy.end)
            };
            let meet = |a: &Placement, b: &Placement| {
                let is_one_block = links[a.row].together.is_some() && links[a.row].together == links[b.row].together;
                a.row != b.row && !is_one_block && a.start <= b.start && b.start < end(a) + stock.gap
            };
            own().any(|a| is_busy(a) || own().any(|b| meet(a, b)))
        };
        let has_no_parts = |&person: &usize| stock.people.iter().all(|other| !other.part_of.contains(&person));
        let violations = fit::check(&problem, &plan).unwrap().violations;
        let is_told = violations
            .iter()
            .any(|broken| matches!(broken, Violation::PersonTwice { .. } | Violation::PersonBusy { .. }));
        assert_eq!(is_told, (0..stock.people.len()).filter(has_no_parts).any(clashes), "{plan:?} {problem:?}");
    });
}

#[test]
fn like_groups_cost_and_are_told_as_often_as_there_are() {
    for_seeds(1000, |random| {
        let mut problem = problem(random, 4);
        problem.rulebook.rules.retain(|rule| !matches!(rule.measure, Measure::Spread | Measure::SpreadOfTime));
        let mut one_by_one = problem.clone();
        one_by_one.rulebook.rules.clear();
        for (rule, group) in
            problem.rulebook.rules.iter().flat_map(|rule| rule.groups.iter().map(move |group| (rule, group)))
        {
            let mut alone = rule.clone();
            alone.groups = vec![group.clone()];
            one_by_one.rulebook.rules.push(alone);
        }
        let plan = ruled_cases::previous(random, &problem);
        let [whole, single] = [&problem, &one_by_one].map(|problem| fit::check(problem, &plan).unwrap());
        assert_eq!(
            (whole.penalty, whole.broken_wishes.len(), whole.violations.len()),
            (single.penalty, single.broken_wishes.len(), single.violations.len()),
        );
    });
}

/// Rows of one hour, in days of ten hours whose halves are periods. Each is given as its start, resource and value.
fn figures(rows: &[(i64, usize, usize)], measure: Measure, change: impl Fn(&mut Rule)) -> Vec<i64> {
    let mut problem = Problem::new(vec![Job::new(1, vec![Window::new(0, 70)]); rows.len()], Stock::like(3));
    let daily = |hours: std::ops::Range<i64>| {
        Times::new(Vec::new(), hours.map(|start| Span { start, end: start + 1 }).collect(), Vec::new())
    };
    let mut halves = vec![Period::new(0, daily(0..5)), Period::new(1, daily(5..10))];
    halves.iter_mut().for_each(|half| half.renews = Per::Day);
    let rulebook = &mut problem.rulebook;
    (rulebook.days, rulebook.slots, rulebook.periods) = (Some(Days::new(10)), Some(daily(0..10)), vec![halves]);
    rulebook.planned_days = (0..5).collect();

    let mut group = Group::new(0..rows.len()).at_most(0);
    group.values = rows.iter().map(|row| Some(row.2)).collect();
    let mut rule = Rule::new(measure, vec![group]);
    rule.weight = Some(1);
    change(&mut rule);
    rulebook.rules.push(rule);
    let plan: Vec<Placement> = rows.iter().enumerate().map(|(row, own)| Placement::new(row, own.1, own.0)).collect();
    fit::check(&problem, &plan).unwrap().broken_wishes.iter().map(|breach| breach.measured.unwrap()).collect()
}

#[test]
fn each_figure_is_what_its_definition_says() {
    let rows = [(0, 0, 7), (2, 1, 7), (6, 2, 8), (11, 0, 7), (31, 0, 7)];
    let buildings = Of::Resource(vec![Some(0), Some(1), Some(1)]);
    assert_eq!(figures(&rows, Measure::Different, |rule| rule.of = Some(Of::Row)), [2]);
    assert_eq!(
        figures(&rows, Measure::Different, |rule| (rule.of, rule.per) = (Some(Of::Period(0)), Per::Day)),
        [2, 1, 1]
    );
    assert_eq!(figures(&rows, Measure::Changes, |rule| rule.of = Some(Of::Row)), [2]);
    assert_eq!(figures(&rows, Measure::Changes, |rule| (rule.of, rule.per) = (Some(buildings.clone()), Per::Day)), [1]);
    assert_eq!(figures(&rows, Measure::InARow, |rule| rule.of = Some(Of::Row)), [2, 1, 2]);
    assert_eq!(figures(&rows, Measure::InARow, |_| {}), [2, 1]);
    assert_eq!(figures(&rows, Measure::Span, |rule| rule.per = Per::Period), [3, 1, 1, 1]);
    assert_eq!(figures(&rows, Measure::LateStart, |rule| rule.per = Per::Period), [1, 1, 1]);
    assert_eq!(figures(&rows, Measure::Rows, |rule| (rule.per, rule.days) = (Per::RunningDays, 3)), [4, 2, 1]);
    assert_eq!(figures(&rows, Measure::Rows, |rule| rule.groups[0].resources = [1, 2].into()), [2]);
    assert_eq!(figures(&rows[..3], Measure::Apart, |rule| rule.of = Some(buildings.clone())), [1, 5]);

    let one_a_day = |rule: &mut Rule| {
        (rule.groups[0].least, rule.groups[0].most) = (Some(1), None);
        (rule.per, rule.everyone) = (Per::Day, true);
    };
    assert_eq!(figures(&rows, Measure::Rows, one_a_day), [0, 0]);
    let each_resource = |rule: &mut Rule| {
        rule.groups = vec![rule.groups[0].clone(); 3];
        rule.groups.iter_mut().enumerate().for_each(|(resource, group)| group.resource = Some(resource));
        rule.per = Per::Day;
    };
    assert_eq!(figures(&rows, Measure::Spread, each_resource), [1, 1]);
}

#[test]
fn a_divisible_row_has_enough_seats_and_none_to_spare() {
    let mut problem = Problem::new(vec![Job::new(1, vec![Window::new(0, 1)])], Stock::like(3));
    problem.stock.resources.iter_mut().zip([55, 90, 100]).for_each(|(room, size)| room.size = Some(size));
    problem.needs.push(Default::default());
    (problem.needs[0].size, problem.jobs[0].windows[0].needs) = (Some(150), Some(0));
    problem.links = vec![Links::default()];
    problem.links[0].is_divisible = true;
    let violations = |rooms: &[usize]| {
        let plan: Vec<Placement> = rooms.iter().map(|&room| Placement::new(0, room, 0)).collect();
        fit::check(&problem, &plan).unwrap().violations
    };
    assert!(matches!(violations(&[0, 1])[..], [Violation::TooFewSeats { seats: 145, .. }]));
    assert!(matches!(violations(&[0, 1, 2])[..], [Violation::SpareResource { resource: 0, .. }]));
    let rooms: Vec<usize> = solve(&problem, &Options::default()).plan.unwrap().iter().map(|own| own.resource).collect();
    assert_eq!((&rooms[..], &problem.stock.shares(150, &rooms)[..]), (&[0, 2][..], &[50, 100][..]));
}

#[test]
fn unsound_groups_and_periods_are_refused() {
    let refusal = |change: &dyn Fn(&mut Problem)| {
        let mut problem = Problem::new(vec![Job::new(1, vec![Window::new(0, 1)])], Stock::like(1));
        problem.stock.people = vec![Person::default(); 2];
        change(&mut problem);
        fit::solve(&problem, &Options::default()).unwrap_err()
    };
    let circle =
        |problem: &mut Problem| (problem.stock.people[0].part_of, problem.stock.people[1].part_of) = (vec![1], vec![0]);
    assert_eq!(refusal(&circle), Error::BadPerson { person: 0 });
    let with_rule = |measure: Measure, per: Per| {
        refusal(&|problem| {
            problem.rulebook.rules.push(Rule::new(measure, vec![Group::new([0]).at_least(1)]));
            problem.rulebook.rules[0].per = per;
        })
    };
    for (measure, per) in [(Measure::Changes, Per::Plan), (Measure::Spread, Per::Plan), (Measure::Rows, Per::Period)] {
        assert_eq!(with_rule(measure, per), Error::BadRule { rule: 0 });
    }
}
