//! Upgrades of jobs whose windows differ in grade.

use crate::{for_seeds, generate::mixture, search};
use slotwise::fit::{self, Problem};
use slotwise::{Options, Placement, Preference, Status};

/// A job is upgraded if its place would be wrong without the windows that ask for less than it gets.
fn is_upgrade(problem: &Problem, placed: &Placement) -> bool {
    let mut exact = problem.clone();
    let resource = &problem.stock.resources[placed.resource];
    exact.jobs.iter_mut().for_each(|job| job.required = false);
    exact.jobs[placed.row]
        .windows
        .retain(|window| window.needs.is_none_or(|needs| !problem.stock.is_upgrade(&problem.needs[needs], resource)));
    !fit::check(&exact, &[*placed]).unwrap().violations.is_empty()
}

#[test]
fn upgrades_are_fewest_by_the_window_that_is_used() {
    for_seeds(2500, |random| {
        let mut case = mixture(random, 5);
        if case.problem.jobs.iter().all(|job| job.windows.len() == 1) {
            return;
        }
        case.problem.grades_by_window = true;
        let upgrades = |plan: &[Placement]| plan.iter().filter(|placed| is_upgrade(&case.problem, placed)).count();
        let mut options = Options::default();
        options.preference = Some(Preference::FewestUpgrades);
        let outcome = case.solve(&options);
        assert_ne!(outcome.status, Status::Stopped);
        assert_eq!(
            outcome.plan.as_ref().map(|plan| (outcome.value, upgrades(plan))),
            search::best(&case.problem, upgrades)
        );
        assert!(
            outcome
                .plan
                .iter()
                .flatten()
                .all(|placed| case.problem.is_upgrade(placed) == is_upgrade(&case.problem, placed))
        );
    });
}
