//! Branching on broken rules by itself, and the placements that each measure blames.

use super::{all_plans, best_and_start, brief, cases, for_tasks, run};
use crate::measures::{self, Scope};
use crate::solve::task::Start;
use crate::support::limits::Watch;
use crate::workers::relaxation::tree::Tree;
use crate::{Placement, Violation};
use slotwise::fit;
use std::cell::Cell;

#[test]
fn branching_claims_no_more_than_is_true_and_mostly_ends() {
    let (ended, tried) = (Cell::new(0), Cell::new(0));
    for_tasks(3000, 4, |task, _, case| {
        let start = Start { is_proved: true, ..Start::default() };
        let (best, standing) = best_and_start(task);
        let is_due = task.goals.is_empty() || best.is_some();
        let tree = Tree::for_part(task, start, &standing, u32::MAX, &Watch::unlimited()).filter(|_| is_due);
        let Some(mut tree) = tree else { return };
        let last = run(&mut tree, task, &standing, 200);
        assert!(best.is_none_or(|best| !last.is_impossible && last.least() <= best[task.level()]), "{case}");
        assert!(!last.has_plan() || all_plans(task).iter().any(|(costs, _)| *costs == last.costs()), "{case}");
        ended.set(ended.get() + usize::from(last.is_closed()));
        tried.set(tried.get() + usize::from(task.problem.has_only_rules()));
    });
    assert!(tried.get() > 500 && 4 * ended.get() >= 3 * tried.get(), "{ended:?} of {tried:?}");
}

#[test]
fn no_plan_that_keeps_a_rule_has_all_that_is_blamed_for_breaking_it() {
    let blamed = Cell::new(0);
    for_tasks(3000, 4, |task, random, case| {
        let mut problem = brief(task).problem.clone();
        problem.rulebook.rules.truncate(1);
        let Some(rule) = problem.rulebook.rules.first_mut().filter(|_| task.problem.has_only_rules()) else { return };
        rule.weight = Some(1);
        let mut plans = Vec::new();
        cases::each_plan(&problem, &mut |plan, _| plans.push(plan.to_vec()));
        problem.rulebook.rules[0].weight = None;
        let breaches = |plan: &[Placement]| {
            let violations = fit::check(&problem, plan).unwrap().violations.into_iter();
            violations.filter_map(|broken| if let Violation::Rule(breach) = broken { Some(breach) } else { None })
        };

        let Some(plan) = random.choice(&plans) else { return };
        for breach in breaches(plan) {
            let Some(nogood) = measures::blame(&problem, plan, &breach) else { continue };
            let has_all = |plan: &&Vec<Placement>| {
                nogood.iter().all(|&Scope { row, starts, resource }| {
                    let mut units = plan
                        .iter()
                        .filter(|placed| placed.row == row && (starts.start..starts.end).contains(&placed.start));
                    units.any(|placed| resource.is_none_or(|resource| resource == placed.resource))
                })
            };
            assert!(has_all(&plan), "{case}");
            assert!(
                plans.iter().filter(has_all).all(|other| breaches(other).any(|own| own.group == breach.group)),
                "{case}"
            );
            blamed.set(blamed.get() + 1);
        }
    });
    assert!(blamed.get() > 100, "{blamed:?}");
}
