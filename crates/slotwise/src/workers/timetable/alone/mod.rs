//! Each count, search and bound by itself, against the checker and exhaustive search.

mod cases;
mod loads;
mod period_cases;
mod relaxation;

use super::anneal::{Anneal, Temper};
use super::crowds::Crowds;
use super::distances::Distances;
use super::excerpts::Excerpts;
use super::halves::Halves;
use super::prover::{Engine, Prover};
use super::repair::{Mood, Repair};
use super::tracks;
use crate::problem::condense::condensed;
use crate::problem::fit::Problem;
use crate::solve::driver::Effort;
use crate::solve::standing::{Aim, Form};
use crate::solve::task::{Note, Prepared, Start, Suspects, Task, TaskStanding};
use crate::solve::worker::{Outlook, Round, Worker};
use crate::support::levels::{Costs, HARD, VALUE};
use crate::support::limits::Watch;
use crate::timetable::board::brief::Brief;
use crate::timetable::board::layout::Board;
use crate::timetable::domains::extras::Role;
use crate::timetable::moves::chains::{Manner, Mover};
use crate::timetable::moves::hand_out::placements;
use crate::timetable::moves::reseating::Reseater;
use crate::timetable::moves::state::State;
use crate::workers::instances::TOOLBOX;
use crate::workers::tasks::lower;
use crate::workers::timetable::build::{Cut, build};
use crate::{Group, Measure, Per, Placement, Preference, Rule};
use slotwise_engine::Style;

const WORK: u64 = 1_000_000;

/// Calls `test` with random tasks that have up to two goals. Every other one has loads, and every third periods.
fn for_tasks(count: u64, most_rows: usize, test: impl Fn(Task, &mut fastrand::Rng, &str)) {
    for_changed_tasks(count, most_rows, |_| {}, test);
}

fn for_changed_tasks(
    count: u64,
    most_rows: usize,
    change: fn(&mut Problem),
    test: impl Fn(Task, &mut fastrand::Rng, &str),
) {
    let factor = std::env::var("SLOTWISE_SEEDS").map_or(1, |factor| factor.parse().unwrap());
    for seed in 0..count * factor {
        let random = &mut fastrand::Rng::with_seed(seed);
        let has_fixed_times = seed % 5 == 0 || seed % 6 == 1;
        let mut problem = cases::problem(random, most_rows, has_fixed_times);
        if seed % 2 == 1 {
            cases::add_loads(random, &mut problem);
        }
        if seed % 3 == 2 {
            period_cases::add_periods(random, &mut problem, has_fixed_times);
            problem = condensed(&problem).unwrap().0.into_owned();
        }
        change(&mut problem);
        let mut previous = cases::previous(random, &problem);
        previous.sort_by_key(|placed| (placed.row, placed.resource));
        let goals = [cases::GOALS[random.usize(..6)], Preference::LeastPenalty];
        let goals = [&goals[..0], &goals[..1], &goals[1..], &goals[1..], &goals[..]][random.usize(..5)];
        let previous = if goals.contains(&Preference::FewestChanges) { &previous[..] } else { &[] };

        let prepared = Prepared::new(&problem, previous);
        if !prepared.is_plain() {
            test(Task { problem: &prepared, goals, previous }, random, &format!("seed {seed}: {goals:?} {problem:?}"));
        }
    }
}

fn brief(task: Task) -> Brief {
    task.brief().unwrap()
}

/// What a plan costs straight from the definitions. `None` if it breaks a rule.
fn true_costs(task: Task, plan: &[Placement]) -> Option<Costs> {
    let mut costs = task.costs(Aim::Cost, &plan.to_vec());
    for (cost, &goal) in costs[VALUE + 1..].iter_mut().zip(task.goals) {
        *cost = cases::cost(goal, brief(task).problem, task.previous, plan) as i64;
    }
    (costs[HARD] == 0).then_some(costs)
}

/// Every valid plan, the best first.
fn all_plans(task: Task) -> Vec<(Costs, Vec<Placement>)> {
    let mut plans = Vec::new();
    cases::each_plan(brief(task).problem, &mut |plan, _| plans.push((true_costs(task, plan).unwrap(), plan.to_vec())));
    plans.sort_by_key(|(costs, _)| *costs);
    plans
}

/// Gives a worker up to so many rounds, and returns the standing then.
fn run<'a>(worker: &mut dyn Worker<Task<'a>>, task: Task<'a>, start: &TaskStanding, rounds: u32) -> TaskStanding {
    let mut standing = start.clone();
    let watch = Watch::unlimited();
    for number in 0..rounds {
        let round = Round { number, seed: 0, work: WORK, toolbox: &TOOLBOX };
        if standing.is_impossible || worker.run(&task, &mut standing, round, &watch) == Outlook::Spent {
            break;
        }
    }
    assert_eq!(watch.fault(), None);
    standing
}

fn finest_board(task: Task) -> Board {
    let cut = Cut { keeps_old_resources_apart: true, ..Cut::of(brief(task).problem.rulebook.step.unwrap_or(1)) };
    build(&brief(task), cut, &[], &Watch::unlimited()).unwrap()
}

/// The best plan, and where a search for the last level begins: with the worst among those that are as good before it.
fn best_and_start(task: Task) -> (Option<Costs>, TaskStanding) {
    let plans = all_plans(task);
    let best = plans.first().map(|(costs, _)| *costs);
    let level = task.level();
    let is_as_good = |costs: &Costs| level > VALUE && best.is_some_and(|best| costs[..level] == best[..level]);
    (best, task.standing(plans.into_iter().rfind(|(costs, _)| is_as_good(costs)).map(|(_, plan)| plan)))
}

#[test]
fn costs_after_random_moves_are_those_of_the_checker() {
    for_tasks(1500, 8, |task, random, case| {
        let board = finest_board(task);
        let mut state = State::new(&board);
        let (mut mover, mut reseater) = (Mover::new(&state, 0), Reseater::default());
        for item in (0..60).filter_map(|_| random.choice(0..board.items.len() as u32)).collect::<Vec<_>>() {
            let manner = Manner { longest_chain: random.usize(..6), may_drop: random.bool() };
            let has_moved = match (random.u8(..8), mover.random_aim(&state, item, 0.5)) {
                (0, _) => mover.exchange_resources(&mut state, item).is_some(),
                (1, _) => mover.exchange_people(&mut state, item).is_some(),
                (2, _) if !board.has_loads => mover.rehouse(&mut state, item).is_some(),
                (2..5, Some(aim)) if board.has_loads => reseater.shift(&mut state, &mut mover, item, aim),
                (_, aim) => aim.is_some_and(|aim| mover.shift(&mut state, item, aim, manner)),
            };
            assert!(has_moved || !state.is_amid_a_move(), "{case}");
            if has_moved && random.u8(..4) == 0 {
                state.take_back()
            } else {
                state.keep()
            }
            let mut afresh = State::new(&board);
            afresh.load(&state.places, &Watch::unlimited());
            assert_eq!((&afresh.places, afresh.costs()), (&state.places, state.costs()), "{case}");

            // No plan shows whether a person of a pool attends their own row, so the checker takes it that they do.
            // Nor does it show which of a row's items has which resource, or in whose slots a member of a pool is.
            let moment = |item: u32| {
                Some(state.place(item)).filter(|own| own.is_somewhere()).map(|own| board.spots.get(own.spot).sitting())
            };
            if (0..).zip(&board.items).any(|(item, own)| {
                (own.role == Role::Attendance || moment(item).is_some()) && moment(item) != moment(own.first)
            }) {
                assert!(state.costs()[HARD] > 0, "{case}");
                continue;
            }
            let judged = true_costs(task, &placements(&board, &state.places, task.previous));
            assert_eq!(judged, Some(*state.costs()).filter(|costs| costs[HARD] == 0), "{case}");
        }
    });
}

#[test]
fn each_prover_is_exact_on_each_sound_board() {
    for_tasks(700, 4, |task, _, case| {
        let ((best, start), objective) = (best_and_start(task), task.level());
        let tracks = tracks::of(&brief(task));
        for (index, track) in
            tracks.iter().enumerate().filter(|(_, track)| track.is_sound && (best.is_some() || objective == VALUE))
        {
            let board = build(&brief(task), track.cut, &[], &Watch::unlimited()).unwrap();
            for engine in [Engine::Learning(Style::Cores), Engine::Learning(Style::Relaxed), Engine::Branching] {
                let mut prover = Prover::new(&board, task.previous, engine, true, 1.0).unwrap();
                let last = run(&mut prover, task, &start, u32::MAX);
                let least = Some(last.least()).filter(|_| !last.is_impossible);
                let truth = best.map(|best| best[objective]);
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
        let rows: Vec<usize> = (0..brief(task).problem.jobs.len()).collect();
        let circles = (1..rows.len()).map(|count| rows[..count].to_vec()).collect();
        start.notes.suspects = Note::new(0, Suspects { rows, circles });
        let last = run(&mut Excerpts::new(&board, false), task, &start, 8);
        assert!(!last.is_impossible && last.least() <= best[board.objective], "{case}");
        total.set(total.get() + (last.least() - board.fixed_costs[board.objective].max(0)));
    });
    assert!(total.get() > 20);
}

#[test]
fn floors_claim_no_more_than_is_true() {
    let raised = std::cell::Cell::new(0);
    // Few cases have a floor by chance: the rows must be required, and the spread a wish for the whole plan.
    let make_uneven = |problem: &mut Problem| {
        problem.jobs.iter_mut().for_each(|job| job.required = true);
        for rule in problem.rulebook.rules.iter_mut().filter(|rule| rule.measure == Measure::Spread) {
            (rule.weight, rule.per, rule.during) = (Some(2), Per::Plan, None);
            rule.groups.iter_mut().for_each(|group| group.most = Some(0));
        }
    };
    for_changed_tasks(12_000, 4, make_uneven, |task, _, case| {
        let board = finest_board(task);
        if !board.terms.iter().any(|term| term.tally.has_floor()) {
            return;
        }
        let (Some(best), start) = best_and_start(task) else { return };
        let floors = super::floors::of(&board, board.objective, start.best_costs());
        let least = board.fixed_costs[board.objective] + floors.iter().map(|&(_, cost)| cost).sum::<i64>();
        assert!(least <= best[board.objective] && super::floors::of(&board, HARD, None).is_empty(), "{case}");
        raised.set(raised.get() + floors.len());
    });
    assert!(raised.get() > 3, "{raised:?}");
}

#[test]
fn halves_claim_no_more_than_is_true() {
    let tight = std::cell::Cell::new(0);
    for_tasks(1200, 4, |task, _, case| {
        let board = finest_board(task);
        let Some(mut halves) = Halves::new(&board) else { return };
        let (Some(best), start) = best_and_start(task) else { return };
        let least = run(&mut halves, task, &start, u32::MAX).least();
        let truth = best[board.objective];
        assert!(least <= truth, "{least} {truth} {case}");
        tight.set(tight.get() + usize::from(least == truth && least > board.fixed_costs[board.objective]));
    });
    assert!(tight.get() > 20, "{tight:?}");
}

#[test]
fn crowds_claim_no_more_than_is_true() {
    let (raised, tight) = (std::cell::Cell::new(0), std::cell::Cell::new(0));
    // Most rows get a person in common, and every rule is a wish to keep rows apart.
    let make_exams = |problem: &mut Problem| {
        for (row, (job, links)) in problem.jobs.iter_mut().zip(&mut problem.links).enumerate() {
            job.required |= row != 1;
            if row != 3 && links.together.is_none() {
                links.who = vec![0];
            }
        }
        for (number, rule) in (0..).zip(&mut problem.rulebook.rules) {
            let mut group = Group::new((number as usize % 2..problem.jobs.len()).collect::<Vec<_>>());
            group.least = Some(4 - number % 4);
            let (per, during) = (rule.per, rule.during.take());
            *rule = Rule::new(Measure::Apart, vec![group; 1 + number as usize % 2]);
            (rule.weight, rule.per, rule.during) = (Some(1 + number), per, during);
        }
    };
    for_changed_tasks(2500, 4, make_exams, |task, _, case| {
        let board = finest_board(task);
        let Some(mut crowds) = Crowds::new(&board) else { return };
        let (Some(best), start) = best_and_start(task) else { return };
        let (least, truth) = (run(&mut crowds, task, &start, u32::MAX).least(), best[board.objective]);
        assert!(least <= truth, "{least} {truth} {case}");
        raised.set(raised.get() + usize::from(least > 0));
        tight.set(tight.get() + usize::from(least > 0 && least == truth));
    });
    assert!(raised.get() > 50 && tight.get() > 10, "{raised:?} {tight:?}");
}

#[test]
fn each_search_brings_plans_that_cost_what_it_says() {
    let (found, sought) = (std::cell::Cell::new(0), std::cell::Cell::new(0));
    for_tasks(300, 4, |task, random, case| {
        let ((Some(best), start), board) = (best_and_start(task), finest_board(task)) else { return };
        let temper = [Temper::HOT, Temper::COOL, Temper::LENIENT][random.usize(..3)];
        let mut anneal = Anneal::new(&board, task.previous, temper, 0, 1.0);
        let manner =
            [|own| own, Repair::warm, Repair::homing, |own| Repair::calming(own, Mood::YIELDING)][random.usize(..4)];
        let mut repair = manner(Repair::new(&board, &start.plan, task.previous, 0, 1.0));
        let searches: [&mut dyn Worker<Task>; 2] = [&mut anneal, &mut repair];
        for search in searches.into_iter().filter(|search| search.share(&start) > 0.0) {
            let mut costs = start.best_costs();
            if let Some(claim) = run(search, task, &start, 1).notes.claim {
                costs = true_costs(task, &claim.plan);
                assert_eq!(costs, Some(claim.costs), "{case}");
            }
            found.set(found.get() + usize::from(costs == Some(best)));
            sought.set(sought.get() + 1);
        }
    });
    assert!(10 * found.get() >= 9 * sought.get(), "{found:?} of {sought:?}");
}

#[test]
fn the_plans_of_a_thrifty_board_cost_what_its_search_says() {
    let claims = std::cell::Cell::new(0);
    for_tasks(1500, 4, |task, random, case| {
        let task = Task { goals: &[], ..task };
        let cut = Cut { is_back_to_back: random.bool(), is_undivided: true, ..Cut::of(random.i64(1..=3)) };
        let board = build(&brief(task), cut, &[], &Watch::unlimited()).unwrap();
        let mut repair = Repair::new(&board, &[], task.previous, 0, 1.0).wanting_all();
        if let Some(claim) = run(&mut repair, task, &task.standing(None), 1).notes.claim {
            assert_eq!(true_costs(task, &claim.plan), Some(claim.costs), "{case}");
            claims.set(claims.get() + 1);
        }
    });
    assert!(claims.get() > 500, "{claims:?}");
}

#[test]
#[cfg_attr(target_family = "wasm", ignore = "it has no threads")]
fn on_many_cores_the_search_is_exact_and_repeats() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(7).build().unwrap();
    for_tasks(300, 4, |task, _, case| {
        let ((Some(best), start), watch) = (best_and_start(task), Watch::unlimited()) else { return };
        let beginning = Start { is_proved: true, ..Start::default() };
        let [first, second] =
            [(); 2].map(|()| pool.install(|| lower(task, start.clone(), beginning, Effort::FULL, &watch)));
        assert_eq!((watch.fault(), first.costs(), first.least()), (None, best, best[task.level()]), "{case}");
        assert_eq!(first.plan, second.plan, "{case}");
    });
}

#[test]
fn the_distances_claim_no_more_than_is_true() {
    let proofs = std::cell::Cell::new(0);
    for_tasks(8000, 4, |task, _, case| {
        let task = Task { goals: &[], ..task };
        let Some(mut bound) = Distances::new(brief(task).problem) else { return };
        let (best, start) = best_and_start(task);
        let last = run(&mut bound, task, &start, u32::MAX);
        assert!(best.is_none_or(|best| !last.is_impossible && last.least() <= best[VALUE]), "{case}");
        proofs.set(proofs.get() + usize::from(last.is_impossible || last.least() > 0));
    });
    assert!(proofs.get() > 10, "{proofs:?}");
}
