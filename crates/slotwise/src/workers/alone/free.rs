//! The methods for rows that have a choice of time.

use super::generate::{Costs, Shape};
use super::{ALL_AIMS, Case, FOR_VALUE, test};
use crate::solve::standing::Aim;
use crate::workers::free::direct;
use crate::workers::free::knapsack::Knapsack;
use crate::workers::free::reseating;
use crate::workers::free::search::{PriceProver, try_stiffest};
use crate::workers::free::workload::Workload;
use crate::workers::linked::complete::TimeIndexed;

const AMPLE_WORK: u64 = 1 << 28;
const ONE_MACHINE: Shape = Shape { is_bare: true, resources: 1, slack: 5, ..Shape::FREE };
const EQUAL_LENGTHS: Shape = Shape { is_bare: true, has_equal_lengths: true, horizon: 5, ..Shape::FREE };

#[test]
fn the_methods_for_equal_lengths() {
    test(EQUAL_LENGTHS, FOR_VALUE, 1000, |Case { instance, standing, watch, .. }| {
        direct::for_equal_lengths(instance, standing, true, watch);
    });
}

#[test]
fn totals_and_the_fluid() {
    for method in [direct::compare_totals, direct::follow_fluid] {
        test(Shape { horizon: 4, ..Shape::FREE }, FOR_VALUE, 300, |case| method(&case.instance, &mut case.standing));
    }
}

#[test]
fn carlier() {
    test(ONE_MACHINE, FOR_VALUE, 300, |Case { instance, standing, watch, .. }| {
        direct::branch_and_bound(instance, standing, 4, watch);
    });
}

#[test]
fn the_stiffest_jobs() {
    test(Shape { rows: 13, resources: 1, slack: 1, horizon: 16, ..Shape::FREE }, &[Aim::All], 200, |case| {
        let round = case.round(0);
        try_stiffest(&case.instance, &mut case.standing, round, &case.watch);
    });
}

#[test]
fn prices() {
    test(Shape::FREE, ALL_AIMS, 300, |Case { instance, standing, watch, .. }| {
        PriceProver::new(instance, standing).tighten_prices(&Workload::new(instance), standing, 300, watch);
    });
}

#[test]
fn the_dynamic_programme() {
    test(Shape::FREE, ALL_AIMS, 400, |case| {
        let (workload, mut prover) = (Workload::new(&case.instance), PriceProver::new(&case.instance, &case.standing));
        // With one step the prices are poor, and leave the work to the programme.
        prover.tighten_prices(&workload, &mut case.standing, 1, &case.watch);
        case.run_to_the_end(|case, _| prover.run_beam(&workload, &case.instance, &mut case.standing, &case.watch));
    });
}

#[test]
fn the_knapsack() {
    for shape in [ONE_MACHINE, Shape::FREE] {
        test(shape, &[Aim::Value], 300, |Case { instance, standing, watch, .. }| {
            Knapsack::default().run(&Workload::new(instance), instance, standing, AMPLE_WORK, watch);
        });
    }
}

#[test]
fn reseating() {
    test(
        Shape { costs: Costs::Changes, ..Shape::FREE },
        &[Aim::Cost],
        500,
        |Case { instance, standing, watch, .. }| {
            if reseating::applies(instance) {
                reseating::solve(instance, standing, AMPLE_WORK, watch);
            }
        },
    );
}

#[test]
fn the_whole_programme() {
    for shape in [Shape::FREE, Shape::FIXED] {
        test(shape, ALL_AIMS, 300, |case| {
            let mut method = TimeIndexed::default();
            case.run_to_the_end(|case, round| {
                method.run(&case.instance, &mut case.standing, round.work / 16, &case.watch);
            });
        });
    }
}
