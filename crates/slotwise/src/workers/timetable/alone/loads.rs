//! The bounds and searches that only boards with loads have, each by itself.

use super::{WORK, all_plans, best_and_start, finest_board, for_tasks, run};
use crate::Preference;
use crate::solve::task::{Note, Task};
use crate::support::distinct;
use crate::support::levels::VALUE;
use crate::support::limits::Watch;
use crate::workers::timetable::lagrangian::multipliers::Multipliers;
use crate::workers::timetable::lagrangian::shortlist::{self, Shortlist};
use crate::workers::timetable::packers::{Closer, Seeker};
use crate::workers::timetable::patches::Patcher;
use crate::workers::timetable::pooled::Pooled;
use crate::workers::timetable::prover::Prover;
use crate::workers::timetable::{fewest, nearby};
use slotwise_engine::{Learner, Solver, Style};
use std::cell::Cell;

#[test]
fn pooling_claims_no_more_than_is_true() {
    let tight = Cell::new(0);
    for_tasks(1200, 4, |task, _, case| {
        let board = finest_board(task);
        let Some(mut pooled) = Pooled::new(&board, 1.0).filter(|_| board.has_loads) else { return };
        let (Some(best), start) = best_and_start(task) else { return };
        let last = run(&mut pooled, task, &start, u32::MAX);
        let truth = best[board.objective];
        assert!(!last.is_impossible && last.least() <= truth, "{} {truth} {case}", last.least());
        tight.set(tight.get() + usize::from(last.least() == truth && truth > board.fixed_costs[board.objective]));
    });
    assert!(tight.get() > 20, "{tight:?}");
}

#[test]
fn multipliers_claim_no_more_than_is_true() {
    let tight = Cell::new(0);
    for_tasks(3000, 4, |task, _, case| {
        let board = finest_board(task);
        let Some(mut multipliers) = Multipliers::new(&board).filter(|_| board.has_loads && board.objective == VALUE)
        else {
            return;
        };
        let (Some(best), _) = best_and_start(task) else { return };
        while !multipliers.is_settled() {
            multipliers.improve(best[VALUE] + 2);
            assert!(multipliers.least() <= best[VALUE], "{case}");
        }
        tight.set(
            tight.get()
                + usize::from(multipliers.least() == best[VALUE] && multipliers.least() > board.fixed_costs[VALUE]),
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
        let Some(mut closer) = Closer::new(&board, &[], true, 1.0).filter(|_| board.has_loads) else { return };
        let mut plans = all_plans(task);
        let Some(truth) = plans.first().map(|(costs, _)| costs[VALUE]) else { return };
        let start = task.standing(plans.pop().map(|(_, plan)| plan));
        let closed = run(&mut closer, task, &start, 20);
        assert_eq!([closed.costs()[VALUE], closed.least()], [truth; 2], "{case}");
        let searched = run(&mut Seeker::new(&board, &[], &[], true, 1.0).unwrap(), task, &start, 20);
        assert!(searched.least() <= truth, "{case}");
        let reached = searched.costs()[VALUE];
        found.set(found.get() + usize::from(reached == truth));
        sought.set(sought.get() + 1);
    });
    assert!(sought.get() > 50 && 10 * found.get() >= 9 * sought.get(), "{found:?} of {sought:?}");
}

#[test]
fn the_busiest_moment_claims_no_more_resources_than_are_needed() {
    let tight = Cell::new(0);
    for_tasks(1500, 4, |task, _, case| {
        let task = Task { goals: &[Preference::FewestResources], ..task };
        let board = finest_board(task);
        let Some(best) = board.has_loads.then(|| best_and_start(task).0).flatten() else { return };
        let (least, truth) = (fewest::resources(&board, best[VALUE]), best[board.objective]);
        assert!(least <= truth, "{least} {truth} {case}");
        tight.set(tight.get() + usize::from(least == truth && truth > 0));
    });
    assert!(tight.get() > 50, "{tight:?}");
}

/// The previous plan is a random one, so some rows have lost their place.
#[test]
fn plans_from_the_rings_keep_every_rule_and_mostly_are_the_nearest() {
    let (nearest, sought) = (Cell::new(0), Cell::new(0));
    for_tasks(4000, 4, |task, _, case| {
        let task = Task { goals: &[Preference::FewestChanges], ..task };
        let (board, watch) = (finest_board(task), Watch::unlimited());
        let Some((Some(best), start)) = board.has_loads.then(|| best_and_start(task)) else { return };
        let rings = nearby::rings(&board, task.previous, &start.plan, &watch);
        if rings.is_empty() || task.previous.is_empty() || start.costs() == best {
            return;
        }
        let mut reached = start.costs();
        for leeways in rings {
            let last = run(&mut Prover::within(&board, task.previous, leeways, 1.0).unwrap(), task, &start, u32::MAX);
            assert!(last.least() == 0 && !last.is_impossible, "{case}");
            reached = reached.min(last.costs());
        }
        nearest.set(nearest.get() + usize::from(reached == best));
        sought.set(sought.get() + 1);
    });
    assert!(sought.get() > 20 && 4 * nearest.get() >= 3 * sought.get(), "{nearest:?} of {sought:?}");
}

#[test]
fn a_budget_of_reduced_cost_is_refuted_only_below_the_best_plan() {
    let refuted = Cell::new(0);
    for_tasks(6000, 5, |task, _, case| {
        let board = finest_board(task);
        let suits = board.has_loads && board.objective == VALUE && shortlist::suits(&board);
        let Some(mut multipliers) = Multipliers::new(&board).filter(|_| suits) else { return };
        let (Some(best), _) = best_and_start(task) else { return };
        while !multipliers.is_settled() {
            multipliers.improve(best[VALUE] + 2);
        }
        let is_refuted = |left_out: i64| {
            let budget = multipliers.reduced_cost_within(left_out).max(0);
            let list = Shortlist::new(&board, &multipliers, budget, &[]).unwrap();
            let mut learner = Learner::new(list.programme_within(&multipliers, budget as i64), Style::Cores).unwrap();
            while !learner.is_finished() {
                learner.run(WORK, &Watch::unlimited());
            }
            learner.is_refuted()
        };
        assert!(!is_refuted(best[VALUE]), "{case}");
        refuted.set(refuted.get() + usize::from(multipliers.least() < best[VALUE] && is_refuted(best[VALUE] - 1)));
    });
    assert!(refuted.get() > 0, "{refuted:?}");
}

/// The relaxed plan is a best plan, and the search begins with the worst.
#[test]
fn patches_keep_every_rule_and_mostly_reach_the_relaxed_plan() {
    let (reached, sought) = (Cell::new(0), Cell::new(0));
    for_tasks(6000, 5, |task, _, _| {
        let board = finest_board(task);
        let Some(mut patcher) = Patcher::new(&board, &[], 1.0).filter(|_| board.has_loads) else { return };
        let plans = all_plans(task);
        let Some(((best, plan), (_, worst))) = plans.first().zip(plans.last()).filter(|(best, worst)| best.0 < worst.0)
        else {
            return;
        };
        let mut start = task.standing(Some(worst.clone()));
        start.notes.relaxed_plan = Note::new(0, distinct(plan.iter().map(|placed| (placed.row, placed.start))));
        reached.set(reached.get() + usize::from(run(&mut patcher, task, &start, 4).costs() == *best));
        sought.set(sought.get() + 1);
    });
    assert!(sought.get() > 30 && 10 * reached.get() >= 9 * sought.get(), "{reached:?} of {sought:?}");
}
