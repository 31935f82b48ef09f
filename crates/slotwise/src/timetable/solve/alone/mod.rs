//! Each count, search and bound by itself, against the checker and exhaustive search.

#[path = "../../../../tests/beside/ruled_cases.rs"]
mod cases;
mod loads;

use super::anneal::{Anneal, Temper};
use super::driver::Task;
use super::excerpts::Excerpts;
use super::halves::Halves;
use super::prover::{Engine, Prover};
use super::repair::Repair;
use super::tracks;
use super::worker::{Best, Standing, Worker};

use crate::Preference;
use crate::engine::Style;
use crate::support::limits::Watch;
use crate::timetable::board::build::{Brief, Cut, build};
use crate::timetable::board::layout::Board;
use crate::timetable::ground::extras::Role;
use crate::timetable::play::hand_out::placements;
use crate::timetable::play::moves::{Manner, Mover};
use crate::timetable::play::reseating::Reseater;
use crate::timetable::play::state::State;
use crate::timetable::terms::ledger::{HARD, VALUE};
use crate::timetable::without_rules;

const WORK: u64 = 1_000_000;

/// Calls `test` with random tasks that have up to two goals. Every other one has loads.
fn for_tasks(count: u64, most_rows: usize, test: impl Fn(Task, &mut fastrand::Rng, &str)) {
    let factor = std::env::var("SLOTWISE_SEEDS").map_or(1, |factor| factor.parse().unwrap());
    for seed in 0..count * factor {
        let random = &mut fastrand::Rng::with_seed(seed);
        let mut problem = cases::problem(random, most_rows, seed % 5 == 0 || seed % 6 == 1);
        if seed % 2 == 1 {
            cases::add_loads(random, &mut problem);
        }
        let (plain, previous) = (without_rules(&problem), cases::previous(random, &problem));
        let goals = [cases::GOALS[random.usize(..6)], Preference::LeastPenalty];
        let goals = [&goals[..0], &goals[..1], &goals[1..], &goals[1..], &goals[..]][random.usize(..5)];
        let previous = if goals.contains(&Preference::FewestChanges) { &previous[..] } else { &[] };

        let task = Task { brief: Brief { problem: &problem, plain: &plain, goals, previous }, cost_by: cases::cost };
        test(task, random, &format!("seed {seed}: {goals:?} {problem:?}"));
    }
}

fn finest_board(task: Task) -> Board {
    let cut = Cut {
        grain: task.brief.problem.rulebook.step.unwrap_or(1),
        keeps_old_resources_apart: true,
        is_relaxed: false,
        keeps_forbidden: false,
    };
    build(&task.brief, cut, &[], &Watch::unlimited()).unwrap()
}

/// The best plan, and where a search for the last level begins: with the worst among those that are as good before it.
fn best_and_start(task: Task) -> (Option<Best>, Standing) {
    let mut plans = Vec::new();
    cases::each_plan(task.brief.problem, &mut |plan, _| plans.push(task.judge(plan.to_vec()).unwrap()));
    let (best, objective) = (plans.iter().min_by_key(|own| own.costs).cloned(), task.brief.objective());
    plans.retain(|own| {
        objective > VALUE && best.as_ref().is_some_and(|best| own.costs[..objective] == best.costs[..objective])
    });
    (best, Standing { best: plans.into_iter().max_by_key(|own| own.costs), ..Standing::default() })
}

#[test]
fn costs_after_random_moves_are_those_of_the_checker() {
    for_tasks(1500, 8, |task, random, case| {
        let board = finest_board(task);
        let mut state = State::new(&board);
        let (mut mover, mut reseater) = (Mover::new(&state, 0), Reseater::default());
        for item in (0..60).filter_map(|_| random.choice(0..board.items.len() as u32)).collect::<Vec<_>>() {
            let manner = Manner { longest_chain: random.usize(..6), may_drop: random.bool() };
            let has_moved = mover.random_aim(&state, item, 0.5).is_some_and(|aim| {
                if board.has_loads && random.bool() {
                    reseater.shift(&mut state, &mut mover, item, aim)
                } else {
                    mover.shift(&mut state, item, aim, manner)
                }
            });
            if has_moved && random.u8(..4) == 0 {
                state.take_back()
            } else {
                state.keep()
            }

            // No plan shows whether a person of a pool attends their own row, so the checker takes it that they do.
            let moment = |item: u32| {
                Some(state.place(item)).filter(|own| own.is_somewhere()).map(|own| board.spots.get(own.spot).moment())
            };
            if (0..)
                .zip(&board.items)
                .any(|(item, own)| own.role == Role::Attendance && moment(item) != moment(own.first))
            {
                assert!(state.costs()[HARD] > 0, "{case}");
                continue;
            }
            let judged = task.judge(placements(&board, &state.places, task.brief.previous));
            assert_eq!(
                judged.ok().map(|best| best.costs),
                Some(*state.costs()).filter(|costs| costs[HARD] == 0),
                "{case}"
            );
        }
    });
}

#[test]
fn each_prover_is_exact_on_each_sound_board() {
    for_tasks(700, 4, |task, _, case| {
        let ((best, start), objective) = (best_and_start(task), task.brief.objective());
        let tracks = tracks::of(&task.brief);
        for (index, track) in
            tracks.iter().enumerate().filter(|(_, track)| track.is_sound && (best.is_some() || objective == VALUE))
        {
            let board = build(&task.brief, track.cut, &[], &Watch::unlimited()).unwrap();
            for engine in [Engine::Learning(Style::Cores), Engine::Learning(Style::Relaxed), Engine::Branching] {
                let mut prover = Prover::new(&board, task.brief.previous, engine, true, 1.0).unwrap();
                let last = std::iter::repeat_with(|| prover.run(&start, WORK, &Watch::unlimited()))
                    .find(|report| report.is_spent)
                    .unwrap();
                let (least, truth) =
                    (Some(last.least).filter(|_| !last.is_impossible), best.as_ref().map(|best| best.costs[objective]));
                assert!(truth.is_none_or(|truth| least.is_some_and(|least| least <= truth)), "{engine:?} {case}");
                assert!(index + 1 < tracks.len() || least == truth, "{least:?} {truth:?} {engine:?} {case}");
            }
        }
    });
}

#[test]
fn excerpts_claim_no_more_than_is_true() {
    let total = std::cell::Cell::new(0);
    for_tasks(500, 5, |task, _, case| {
        let ((Some(best), mut start), board) = (best_and_start(task), finest_board(task)) else { return };
        start.suspects = (0..task.brief.problem.jobs.len()).collect();
        let mut excerpts = Excerpts::new(&board);
        for _ in 0..8 {
            let report = excerpts.run(&start, WORK, &Watch::unlimited());
            assert!(!report.is_impossible && report.least <= best.costs[board.objective], "{case}");
            total.set(total.get() + report.least - board.fixed_costs[board.objective]);
        }
    });
    assert!(total.get() > 100);
}

#[test]
fn halves_claim_no_more_than_is_true() {
    let tight = std::cell::Cell::new(0);
    for_tasks(1200, 4, |task, _, case| {
        let board = finest_board(task);
        let Some(mut halves) = Halves::new(&board) else { return };
        let (Some(best), start) = best_and_start(task) else { return };
        let mut reports = std::iter::repeat_with(|| halves.run(&start, WORK, &Watch::unlimited()));
        let (least, truth) = (reports.find(|report| report.is_spent).unwrap().least, best.costs[board.objective]);
        assert!(least <= truth, "{least} {truth} {case}");
        tight.set(tight.get() + usize::from(least == truth && least > board.fixed_costs[board.objective]));
    });
    assert!(tight.get() > 20, "{tight:?}");
}

#[test]
fn each_search_brings_plans_that_cost_what_it_says() {
    let (found, sought) = (std::cell::Cell::new(0), std::cell::Cell::new(0));
    for_tasks(300, 4, |task, random, case| {
        let ((Some(best), start), board) = (best_and_start(task), finest_board(task)) else { return };
        let (first, previous) = (start.best.as_ref().map_or(&[][..], |best| &best.plan), task.brief.previous);
        let temper = if random.bool() { Temper::HOT } else { Temper::COOL };
        let anneal =
            start.best.is_some().then(|| Box::new(Anneal::new(&board, previous, temper, 0, 1.0)) as Box<dyn Worker>);
        for mut search in anneal
            .filter(|_| !board.items.is_empty())
            .into_iter()
            .chain([Box::new(Repair::new(&board, first, previous, 0, 1.0)) as _])
        {
            let mut costs = start.best.as_ref().map(|start| start.costs);
            if let Some((plan, claimed)) = search.run(&start, WORK, &Watch::unlimited()).plan {
                costs = task.judge(plan).ok().map(|own| own.costs);
                assert_eq!(costs, claimed, "{case}");
            }
            found.set(found.get() + usize::from(costs == Some(best.costs)));
            sought.set(sought.get() + 1);
        }
    });
    assert!(10 * found.get() >= 9 * sought.get(), "{found:?} of {sought:?}");
}
