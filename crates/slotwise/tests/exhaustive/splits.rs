//! `split` against every way to give out the events.

use crate::for_seeds;
use slotwise::split::{self, Event, Options, Problem};
use slotwise::{Error, Limits, Reason, Status};
use std::time::Duration;

fn everything() -> Options {
    let mut options = Options::default();
    (options.what_if, options.tradeoff) = (true, true);
    options
}

fn problem(spans: &[(i64, i64)]) -> Problem {
    Problem::new(spans.iter().map(|&(start, end)| Event::new(start, end)).collect())
}

/// Every valid split, as the two venues' sets of events.
fn splits(problem: &Problem) -> Vec<[u32; 2]> {
    let (events, all) = (&problem.events, (1u32 << problem.events.len()) - 1);
    let mask = |holds: &dyn Fn(&Event) -> bool| {
        (0..).zip(events).filter(|(_, event)| holds(event)).map(|(at, _)| 1u32 << at).sum::<u32>()
    };
    let clashes =
        |a: &Event| mask(&|b| b.start < a.end + problem.gap && (problem.one_handover || a.start < b.end + problem.gap));
    let (clashes, required): (Vec<u32>, _) = (events.iter().map(clashes).collect(), mask(&|event| event.required));
    let with_largest_second = |first: u32| {
        [first, (0..events.len()).filter(|at| first >> at & 1 == 1).fold(all, |rest, at| rest & !clashes[at])]
    };
    (0..=all).map(with_largest_second).filter(|[first, second]| (first | second) & required == required).collect()
}

#[test]
fn values_what_if_and_tradeoff_are_exact() {
    for_seeds(3000, |random| {
        let (horizon, longest, required) = (random.i64(1..20), random.i64(1..8), random.u8(..3) == 0);
        let spans: Vec<_> = (0..random.usize(..12))
            .map(|_| (random.i64(0..horizon), random.i64(1..=longest)))
            .map(|(at, length)| (at, at + length))
            .collect();
        let mut problem = problem(&spans);
        problem.events.iter_mut().for_each(|event| event.required = required && random.u8(..4) == 0);
        (problem.gap, problem.one_handover) = (random.i64(-3..3).max(0), random.u8(..3) == 0);
        let (splits, outcome) = (splits(&problem), split::solve(&problem, &everything()).unwrap());
        let value = |[first, second]: &[u32; 2]| i64::from(first.count_ones().min(second.count_ones()));
        assert_eq!(Some(outcome.value), splits.iter().map(value).max(), "{problem:?}");
        assert_eq!(outcome.value, split::solve(&problem, &Options::default()).unwrap().value);
        for (row, answer) in outcome.what_if.iter().enumerate() {
            assert_eq!(
                answer.value,
                splits.iter().filter(|split| (split[0] | split[1]) >> row & 1 == 1).map(value).max(),
                "{problem:?}"
            );
        }
        let sizes: Vec<_> = splits
            .iter()
            .map(|split| split.map(|set| set.count_ones() as usize))
            .flat_map(|[a, b]| [(a, b), (b, a)])
            .collect();
        assert!(outcome.tradeoff.iter().all(|pair| sizes.contains(pair)));
        assert!(outcome.tradeoff.is_sorted_by(|a, b| a.0 < b.0 && a.1 > b.1));
        assert!(sizes.iter().all(|size| outcome.tradeoff.iter().any(|pair| pair.0 >= size.0 && pair.1 >= size.1)));
        for left in &outcome.left_out {
            let Reason::BothVenues { rivals, .. } = left.reason else { panic!("{left:?}") };
            let own = spans[left.row];
            assert!(
                rivals
                    .iter()
                    .all(|&rival| spans[rival].0 < own.1 + problem.gap && own.0 < spans[rival].1 + problem.gap)
            );
        }
    });
}

#[test]
fn what_if_agrees_with_requiring_the_event_on_larger_problems() {
    for_seeds(12, |random| {
        let longest = [5, 40, 400][random.usize(..3)];
        let spans: Vec<_> = (0..330)
            .map(|_| (random.i64(0..1000), random.i64(1..longest)))
            .map(|(at, length)| (at, at + length))
            .collect();
        for answer in split::solve(&problem(&spans), &everything()).unwrap().what_if.iter().step_by(11) {
            let mut forced = problem(&spans);
            forced.events[answer.row].required = true;
            assert_eq!(answer.value, Some(split::solve(&forced, &Options::default()).unwrap().value));
        }
    });
}

#[test]
fn one_handover_is_a_different_problem() {
    let mut problem = problem(&[(0, 1), (1, 2), (1, 2), (2, 3)]);
    assert_eq!(split::solve(&problem, &everything()).unwrap().value, 2);
    problem.one_handover = true;
    assert_eq!(split::solve(&problem, &everything()).unwrap().value, 1);
}

#[test]
fn tables_mean_at_least() {
    let outcome = split::solve(&problem(&[(3, 4), (3, 4), (2, 3)]), &everything()).unwrap();
    assert!(outcome.value == 1 && outcome.what_if.iter().all(|answer| answer.value == Some(1)));
}

#[test]
fn limits_are_honoured() {
    let spans: Vec<_> = (0..=split::MOST_EVENTS as i64).map(|at| (at, at + 2)).collect();
    assert!(matches!(split::solve(&problem(&spans), &everything()), Err(Error::TooManyRows { .. })));
    let mut options = everything();
    options.limits = Limits::default().time(Duration::ZERO);
    let outcome = split::solve(&problem(&spans[..1000]), &options).unwrap();
    assert_eq!((outcome.status, outcome.value, outcome.bound), (Status::Stopped, 499, 500));
    assert!(outcome.what_if.iter().all(|answer| !answer.proved));
}
