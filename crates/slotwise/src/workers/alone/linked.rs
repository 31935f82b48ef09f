//! The methods for linked rows.

use super::generate::{Costs, Shape};
use super::{ALL_AIMS, Case, FOR_VALUE, test};
use crate::Method;
use crate::workers::linked::complete::{BranchAndBound, Complete, Engine};
use crate::workers::linked::jobs::Jobs;
use crate::workers::linked::programme::Size;
use slotwise_engine::Style;

use crate::solve::standing::Aim;
use crate::workers::linked::cores;
use crate::workers::linked::search::LinkedProver;
use crate::workers::linked::selection::Selection;
use crate::workers::linked::{reordering, sequencing};

const ANY_SIZE: Size = Size { choices: usize::MAX, entries: usize::MAX };
const AMPLE_WORK: u64 = 1 << 30;

fn ends_with_the_truth<E: Engine>(shape: Shape, new: impl Fn() -> Complete<E>) {
    test(shape, ALL_AIMS, 300, |case| {
        let (jobs, mut method) = (Jobs::of(&case.instance), new());
        case.run_to_the_end(|case, round| {
            method.run(&case.instance, &jobs, &mut case.standing, round.work / 16, &case.watch);
        });
    });
}

#[test]
fn branching() {
    ends_with_the_truth(Shape::LINKED, || Complete::new(BranchAndBound, ANY_SIZE));
}

#[test]
fn learning_from_cores() {
    ends_with_the_truth(Shape::LINKED, || Complete::new(Style::Cores, ANY_SIZE));
}

#[test]
fn learning_from_the_relaxation() {
    ends_with_the_truth(Shape::LINKED, || Complete::new(Style::Relaxed, ANY_SIZE));
}

#[test]
fn learning_on_rows_without_links() {
    ends_with_the_truth(Shape::FREE, || Complete::new(Style::Cores, ANY_SIZE));
    ends_with_the_truth(Shape::FIXED, || Complete::new(Style::Relaxed, ANY_SIZE));
}

#[test]
fn cores_of_classes_and_of_people() {
    for method in [cores::of_classes, cores::of_people] {
        test(Shape::LINKED, FOR_VALUE, 300, |case| {
            let round = case.round(2);
            method(&case.instance, &Jobs::of(&case.instance), &mut case.standing, round, &case.watch);
        });
    }
}

#[test]
fn dropping_the_links() {
    test(Shape::LINKED, ALL_AIMS, 400, |case| {
        let (round, jobs) = (case.round(3), Jobs::of(&case.instance));
        let method = if case.standing.aim == Aim::Cost { LinkedProver::relax_cost } else { LinkedProver::relax_value };
        method(&mut LinkedProver::new(), &case.instance, &jobs, &mut case.standing, round, &case.watch);
    });
}

#[test]
fn selection() {
    test(Shape { rows: 8, slack: 0, ..Shape::LINKED }, FOR_VALUE, 300, |Case { instance, standing, watch, .. }| {
        let (bound, _) =
            Selection::new(instance, &Jobs::of(instance)).unwrap().run(standing.wanted(), AMPLE_WORK, watch);
        standing.limit_value(bound);
    });
}

#[test]
fn delay_in_turn() {
    let shape = Shape { is_bare: true, has_equal_lengths: true, slack: 5, costs: Costs::Lateness, ..Shape::LINKED };
    test(shape, &[Aim::Cost], 400, |Case { instance, standing, .. }| {
        if let Some(plan) = sequencing::in_turn(instance, &Jobs::of(instance)) {
            standing.close(instance, plan, Method::FirstCome);
        }
    });
}

#[test]
fn delay_on_one_machine() {
    for is_bare in [true, false] {
        let shape = Shape { is_bare, resources: 1, rows: 7, slack: 5, costs: Costs::Lateness, ..Shape::LINKED };
        test(shape, &[Aim::Cost], 400, |Case { instance, standing, watch, .. }| {
            if let Some(plan) = sequencing::on_one_machine(instance, &Jobs::of(instance), AMPLE_WORK, watch) {
                standing.close(instance, plan, Method::DynamicProgramme);
            }
        });
    }
}

#[test]
fn reordering_keeps_the_value_and_mostly_finds_the_least_delay() {
    let (found, sought) = (std::cell::Cell::new(0), std::cell::Cell::new(0));
    let shape = Shape { is_bare: true, resources: 1, rows: 7, slack: 5, costs: Costs::Lateness, ..Shape::LINKED };
    test(shape, &[Aim::Cost], 400, |Case { instance, standing, watch, truth, seed }| {
        let (value, least) = (standing.value(), truth.least_cost(standing.value(), standing.held_costs()));
        if let Some(plan) = reordering::anneal(instance, &Jobs::of(instance), &standing.plan, 200_000, *seed, watch) {
            assert!(super::exhaustive::is_valid(instance, &plan), "seed {seed}");
            standing.offer(instance, plan);
            assert_eq!(standing.value(), value, "seed {seed}");
            found.set(found.get() + usize::from(standing.cost() == least));
            sought.set(sought.get() + 1);
        }
        standing.limit_cost(least);
    });
    assert!(sought.get() > 20 && 3 * found.get() >= 2 * sought.get(), "{found:?} of {sought:?}");
}
