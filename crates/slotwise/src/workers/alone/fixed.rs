//! The methods for rows at fixed times.

use super::generate::{Costs, Shape};
use super::{ALL_AIMS, Case, FOR_VALUE, test};
use crate::model::kinds::Kinds;
use crate::solve::standing::Aim;
use crate::workers::fixed::fewest_changes::FewestChanges;
use crate::workers::fixed::hall;
use crate::workers::fixed::layout::Layout;
use crate::workers::fixed::pooling::Pooling;
use crate::workers::fixed::relaxation::Relaxation;
use crate::workers::fixed::stretches::Stretches;
use crate::workers::fixed::{direct, search};
use crate::workers::free::reseating;
use crate::workers::packing::Minimise;
use fastrand::Rng;

const AMPLE_WORK: u64 = 1 << 28;
/// So long and thin that a stretch is not the whole at once.
const LONG: Shape = Shape { rows: 13, resources: 2, horizon: 26, ..Shape::FIXED };

#[test]
fn sweeps_and_flows() {
    test(Shape::FIXED, ALL_AIMS, 800, |Case { instance, standing, watch, .. }| {
        direct::solve_directly(instance, standing, true, watch);
    });
}

#[test]
fn like_units() {
    test(Shape::FIXED, FOR_VALUE, 300, |case| case.standing.limit_value(search::pooled_bound(&case.instance)));
}

#[test]
fn changing_resource_midway() {
    test(Shape::FIXED, FOR_VALUE, 300, |Case { instance, standing, watch, .. }| {
        let layout = Layout::new(instance);
        let mut relaxation = Relaxation::new(&layout);
        relaxation.run(&layout, &layout.classes(&standing.plan), AMPLE_WORK, watch);
        standing.limit_value(instance.total_value() - relaxation.least_loss());
    });
}

#[test]
fn changing_resource_midway_for_the_fewest() {
    let shape = Shape { rows: 6, costs: Costs::Resources, ..Shape::FIXED };
    test(shape, &[Aim::Cost], 400, |Case { instance, standing, watch, .. }| {
        if let Some((least, _)) = hall::cheapest(instance, &standing.plan, AMPLE_WORK, watch) {
            standing.limit_cost(least);
        }
    });
}

#[test]
fn stretches() {
    test(LONG, ALL_AIMS, 200, |case| {
        let (mut layout, is_cost) = (Layout::new(&case.instance), case.standing.aim == Aim::Cost);
        if is_cost && case.seed.is_multiple_of(2) {
            search::require_the_rest(&mut layout, &case.standing, AMPLE_WORK, &case.watch);
        }
        let mut stretches = Stretches::new(&layout, if is_cost { Minimise::Cost } else { Minimise::Loss });
        case.run_to_the_end(|Case { instance, standing, watch, .. }, round| {
            let mut classes = layout.classes(&standing.plan);
            stretches.solve(&layout, &mut classes, AMPLE_WORK, &mut Rng::with_seed(round.seed), watch);
            standing.offer(instance, layout.plan(instance, &classes));
            let least = stretches.least(&layout, &classes);
            if is_cost { standing.limit_cost(least) } else { standing.limit_value(instance.total_value() - least) }
        });
    });
}

#[test]
fn the_long_programme() {
    test(Shape::FIXED, &[Aim::Cost], 200, |Case { instance, standing, watch, .. }| {
        let layout = Layout::new(instance);
        let mut whole =
            Stretches::new(&layout, Minimise::Cost).whole(&layout, &layout.classes(&standing.plan)).unwrap();
        standing.limit_cost(whole.run(&layout, standing.cost(), AMPLE_WORK, watch).0);
    });
}

#[test]
fn pooling() {
    test(Shape { rows: 8, resources: 4, horizon: 5, ..Shape::FIXED }, FOR_VALUE, 300, |case| {
        let (round, mut pooling) = (case.round(4), Pooling::new(&case.instance, Kinds::new(&case.instance)));
        pooling.follow_pooled(&case.instance, &mut case.standing, round, &case.watch);
    });
}

#[test]
fn the_fewest_changes() {
    for by_relaxation in [false, true] {
        test(
            Shape { costs: Costs::Changes, ..Shape::FIXED },
            &[Aim::Cost],
            400,
            |Case { instance, standing, watch, .. }| {
                if !reseating::applies(instance) {
                    return;
                }
                let method = FewestChanges::new(Layout::new(instance));
                if by_relaxation {
                    method.relax(instance, standing, &mut method.without_home(), AMPLE_WORK, watch);
                } else {
                    method.exhaust_few(instance, standing, AMPLE_WORK, watch);
                }
            },
        );
    }
}
