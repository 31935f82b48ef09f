//! The checkers accept just the valid plans.

use crate::generate::mixture;
use crate::{for_seeds, search};
use slotwise::split::{self, Event};
use slotwise::{Placement, Violation, assign, fit};

#[test]
fn assign_and_fit_accept_just_the_plans_that_exhaustive_search_finds() {
    for_seeds(6000, |random| {
        let case = mixture(random, 3);
        let mut plan = Vec::new();
        for (row, job) in case.problem.jobs.iter().enumerate() {
            let start = job.windows[0].earliest + [0, 0, 0, 0, 1, -1][random.usize(..6)];
            for _ in 0..[0, 1, 1, 1, 1, 1, 1, 2][random.usize(..8)] {
                plan.push(Placement::new(row, random.usize(..case.problem.stock.resources.len()), start));
            }
        }
        let verdict =
            if case.is_assign { assign::check(&case.assignment(), &plan) } else { fit::check(&case.problem, &plan) }
                .unwrap();
        assert_eq!(
            verdict.violations.is_empty(),
            search::any_plan(&case.problem, &mut |valid| valid == plan),
            "{case:?} {plan:?}"
        );
        assert_eq!(verdict.value, search::value(&case.problem, &plan));
    });
}

#[test]
fn split_names_each_broken_rule() {
    let mut problem = split::Problem::new(vec![Event::new(0, 2), Event::new(1, 3), Event::new(3, 4), Event::new(4, 5)]);
    let broken = |problem: &split::Problem, plan: &[(usize, usize, i64)]| {
        let plan: Vec<_> = plan.iter().map(|&(row, venue, start)| Placement::new(row, venue, start)).collect();
        split::check(problem, &plan).unwrap().violations
    };
    assert_eq!(broken(&problem, &[(0, 0, 0), (1, 0, 1), (2, 1, 3)]), []);
    assert_eq!(broken(&problem, &[(0, 0, 0), (1, 1, 1)]), [Violation::BothVenues { rows: [0, 1] }]);
    assert_eq!(broken(&problem, &[(0, 0, 1)]), [Violation::WrongTime { row: 0 }]);
    assert_eq!(broken(&problem, &[(0, 0, 0), (0, 0, 0)]), [Violation::Repeated { row: 0 }]);
    problem.one_handover = true;
    assert_eq!(broken(&problem, &[(0, 0, 0), (2, 1, 3), (3, 0, 4)]), [Violation::ExtraHandover { rows: [2, 3] }]);
    (problem.gap, problem.events[0].required) = (1, true);
    assert_eq!(
        broken(&problem, &[(1, 0, 1), (2, 1, 3)]),
        [Violation::Missing { row: 0 }, Violation::BothVenues { rows: [1, 2] }]
    );
    assert!(split::check(&problem, &[Placement::new(0, 2, 0)]).is_err());
}
