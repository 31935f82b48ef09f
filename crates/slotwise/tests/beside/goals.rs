//! Each goal against exhaustive search, with and without links.

use crate::for_seeds;
use crate::linked_cases::{any_plan, best, mixture, solve};
use slotwise::{Options, Placement, Preference, Status};
use std::collections::BTreeSet;

#[test]
fn preferences_are_met_with_links() {
    for_seeds(2000, |random| {
        let (mut case, mut options) = (mixture(random, 6), Options::default());
        case.problem.grades_by_window = true;
        let preference =
            [Preference::FewestUpgrades, Preference::FewestResources, Preference::FewestChanges][random.usize(..3)];
        options.preference = Some(preference);
        any_plan(&case.problem, &mut |plan| {
            options.previous = plan.to_vec();
            random.u8(..20) == 0
        });
        let cost = |plan: &[Placement]| match preference {
            Preference::FewestUpgrades => plan.iter().filter(|placed| case.problem.is_upgrade(placed)).count(),
            Preference::FewestResources => plan.iter().map(|placed| placed.resource).collect::<BTreeSet<_>>().len(),
            _ => options.previous.iter().filter(|old| !plan.contains(old)).count(),
        };
        let outcome = solve(&case, &options);
        assert_eq!(
            outcome.plan.as_ref().map(|plan| (outcome.value, cost(plan))),
            best(&case.problem, cost),
            "{preference:?} {case:?}"
        );
        assert_ne!(outcome.status, Status::Stopped);
    });
}
