//! The bounds and searches that only boards with loads have, each by itself.

use super::{WORK, best_and_start, finest_board, for_tasks};
use crate::Preference;
use crate::engine::{Learner, Solver, Style};
use crate::support::limits::Watch;
use crate::timetable::board::build::Brief;
use crate::timetable::ground::spots::distinct;
use crate::timetable::market::rents::Rents;
use crate::timetable::market::shortlist::{self, Shortlist};
use crate::timetable::solve::driver::Task;
use crate::timetable::solve::packers::{Closer, Seeker};
use crate::timetable::solve::patches::Patcher;
use crate::timetable::solve::pooled::Pooled;
use crate::timetable::solve::prover::Prover;
use crate::timetable::solve::worker::{Standing, Worker};
use crate::timetable::solve::{fewest, nearby};
use crate::timetable::terms::ledger::VALUE;
use std::cell::Cell;

#[test]
fn pooling_claims_no_more_than_is_true() {
    let tight = Cell::new(0);
    for_tasks(1200, 4, |task, _, case| {
        let board = finest_board(task);
        let Some(mut pooled) = Pooled::new(&board, 1.0).filter(|_| board.has_loads) else { return };
        let (Some(best), start) = best_and_start(task) else { return };
        let mut reports = std::iter::repeat_with(|| pooled.run(&start, WORK, &Watch::unlimited()));
        let (last, truth) = (reports.find(|report| report.is_spent).unwrap(), best.costs[board.objective]);
        assert!(!last.is_impossible && last.least <= truth, "{} {truth} {case}", last.least);
        tight.set(tight.get() + usize::from(last.least == truth && truth > board.fixed_costs[board.objective]));
    });
    assert!(tight.get() > 20, "{tight:?}");
}

#[test]
fn rents_claim_no_more_than_is_true() {
    let tight = Cell::new(0);
    for_tasks(3000, 4, |task, _, case| {
        let board = finest_board(task);
        let Some(mut rents) = Rents::new(&board).filter(|_| board.has_loads && board.objective == VALUE) else {
            return;
        };
        let (Some(best), _) = best_and_start(task) else { return };
        while !rents.is_settled() {
            rents.improve(best.costs[VALUE] + 2);
            assert!(rents.least() <= best.costs[VALUE], "{case}");
        }
        tight.set(
            tight.get() + usize::from(rents.least() == best.costs[VALUE] && rents.least() > board.fixed_costs[VALUE]),
        );
    });
    assert!(tight.get() > 20, "{tight:?}");
}

/// Both begin with the worst plan there is.
#[test]
fn the_shortlist_has_a_best_plan_and_proves_it() {
    let (found, sought) = (Cell::new(0), Cell::new(0));
    for_tasks(6000, 5, |task, _, case| {
        let board = finest_board(task);
        let Some(closer) = Closer::new(&board, &[], true, 1.0).filter(|_| board.has_loads) else { return };
        let mut plans = Vec::new();
        super::cases::each_plan(task.brief.problem, &mut |plan, _| plans.push(task.judge(plan.to_vec()).unwrap()));
        let Some(truth) = plans.iter().map(|own| own.costs[VALUE]).min() else { return };
        let end_of = |mut worker: Box<dyn Worker + '_>| {
            let mut standing =
                Standing { best: plans.iter().max_by_key(|own| own.costs).cloned(), ..Standing::default() };
            for _ in 0..20 {
                let report = worker.run(&standing, WORK, &Watch::unlimited());
                standing.best = report.plan.map(|(plan, _)| task.judge(plan).unwrap()).or(standing.best);
                standing.least = standing.least.max(report.least);
                assert!(standing.least <= truth, "{case}");
            }
            (standing.best.unwrap().costs[VALUE], standing.least)
        };
        assert_eq!(end_of(Box::new(closer)), (truth, truth), "{case}");
        let (reached, _) = end_of(Box::new(Seeker::new(&board, &[], &[], true, 1.0).unwrap()));
        found.set(found.get() + usize::from(reached == truth));
        sought.set(sought.get() + 1);
    });
    assert!(sought.get() > 50 && 10 * found.get() >= 9 * sought.get(), "{found:?} of {sought:?}");
}

#[test]
fn the_busiest_moment_claims_no_more_resources_than_are_needed() {
    let tight = Cell::new(0);
    for_tasks(1500, 4, |task, _, case| {
        let task = Task { brief: Brief { goals: &[Preference::FewestResources], ..task.brief }, ..task };
        let board = finest_board(task);
        let Some(best) = board.has_loads.then(|| best_and_start(task).0).flatten() else { return };
        let (least, truth) = (fewest::resources(&board, best.costs[VALUE]), best.costs[board.objective]);
        assert!(least <= truth, "{least} {truth} {case}");
        tight.set(tight.get() + usize::from(least == truth && truth > 0));
    });
    assert!(tight.get() > 50, "{tight:?}");
}

/// The previous plan is a random one, so some rows have lost their place.
#[test]
fn plans_from_the_rings_keep_every_rule_and_mostly_are_the_nearest() {
    let (nearest, sought) = (Cell::new(0), Cell::new(0));
    for_tasks(3000, 4, |task, _, case| {
        let task = Task { brief: Brief { goals: &[Preference::FewestChanges], ..task.brief }, ..task };
        let (board, watch) = (finest_board(task), Watch::unlimited());
        let Some((Some(best), start)) = board.has_loads.then(|| best_and_start(task)) else { return };
        let first = start.best.as_ref().unwrap();
        let rings = nearby::rings(&board, task.brief.previous, &first.plan, &watch);
        if rings.is_empty() || task.brief.previous.is_empty() || first.costs == best.costs {
            return;
        }
        let mut reached = first.costs;
        for leeways in rings {
            let mut prover = Prover::within(&board, task.brief.previous, leeways, 1.0).unwrap();
            loop {
                let report = prover.run(&start, WORK, &watch);
                assert!(report.least == 0 && !report.is_impossible, "{case}");
                reached = report.plan.map_or(reached, |(plan, _)| reached.min(task.judge(plan).unwrap().costs));
                if report.is_spent {
                    break;
                }
            }
        }
        nearest.set(nearest.get() + usize::from(reached == best.costs));
        sought.set(sought.get() + 1);
    });
    assert!(sought.get() > 20 && 4 * nearest.get() >= 3 * sought.get(), "{nearest:?} of {sought:?}");
}

#[test]
fn a_budget_of_regret_is_refuted_only_below_the_best_plan() {
    let refuted = Cell::new(0);
    for_tasks(6000, 5, |task, _, case| {
        let board = finest_board(task);
        let suits = board.has_loads && board.objective == VALUE && shortlist::suits(&board);
        let Some(mut rents) = Rents::new(&board).filter(|_| suits) else { return };
        let (Some(best), _) = best_and_start(task) else { return };
        while !rents.is_settled() {
            rents.improve(best.costs[VALUE] + 2);
        }
        let is_refuted = |left_out: i64| {
            let budget = rents.regret_within(left_out).max(0);
            let list = Shortlist::new(&board, &rents, budget, &[]).unwrap();
            let mut learner = Learner::new(list.programme_within(&rents, budget as i64), Style::Cores).unwrap();
            while !learner.is_finished() {
                learner.run(WORK, &Watch::unlimited());
            }
            learner.is_refuted()
        };
        assert!(!is_refuted(best.costs[VALUE]), "{case}");
        refuted
            .set(refuted.get() + usize::from(rents.least() < best.costs[VALUE] && is_refuted(best.costs[VALUE] - 1)));
    });
    assert!(refuted.get() > 0, "{refuted:?}");
}

/// The sketch is a best plan, and the search begins with the worst.
#[test]
fn patches_keep_every_rule_and_mostly_reach_the_sketch() {
    let (reached, sought) = (Cell::new(0), Cell::new(0));
    for_tasks(6000, 5, |task, _, _| {
        let board = finest_board(task);
        let Some(mut patcher) = Patcher::new(&board, &[], 1.0).filter(|_| board.has_loads) else { return };
        let mut plans = Vec::new();
        super::cases::each_plan(task.brief.problem, &mut |plan, _| plans.push(task.judge(plan.to_vec()).unwrap()));
        plans.sort_by_key(|own| own.costs);
        let Some(best) = plans.first().filter(|best| best.costs < plans[plans.len() - 1].costs) else { return };
        let sketch = distinct(best.plan.iter().map(|placed| (placed.row, placed.start)));
        let mut standing = Standing { best: plans.last().cloned(), sketch, sketches: 1, ..Standing::default() };
        for _ in 0..4 {
            let report = patcher.run(&standing, WORK, &Watch::unlimited());
            standing.best = report.plan.map(|(plan, _)| task.judge(plan).unwrap()).or(standing.best);
        }
        reached.set(reached.get() + usize::from(standing.best.unwrap().costs == best.costs));
        sought.set(sought.get() + 1);
    });
    assert!(sought.get() > 30 && 10 * reached.get() >= 9 * sought.get(), "{reached:?} of {sought:?}");
}
