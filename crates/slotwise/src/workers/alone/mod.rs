//! Tests each bound and each exact method alone against exhaustive search.
//!
//! In a whole search, a complete method closes small cases before the other bounds have had their say, and a good first
//! plan hides a bound that is too strong. So here one method at a time starts from an arbitrary valid plan.

mod exhaustive;
mod fixed;
mod free;
mod generate;
mod linked;

use super::instances::TOOLBOX;
use crate::model::Instance;
use crate::solve::search::work_of;
use crate::solve::standing::{Aim, Standing};
use crate::solve::worker::Round;
use crate::support::limits::Watch;
use exhaustive::Truth;
use generate::Shape;

/// A method that is to end must do so within this many rounds.
const ROUNDS_TO_END: u32 = 14;

/// One instance, and what the method under test has made of it.
struct Case {
    instance: Instance,
    standing: Standing,
    watch: Watch,
    truth: Truth,
    seed: u64,
}

impl Case {
    fn round(&self, number: u32) -> Round {
        Round { number, seed: number.into(), work: work_of(number, self.instance.len()), toolbox: &TOOLBOX }
    }

    /// Fails unless the plan is valid and the bounds are true.
    fn verify(&self) {
        let (standing, seed) = (&self.standing, self.seed);
        assert_eq!(self.watch.fault(), None, "seed {seed}");
        assert!(exhaustive::is_valid(&self.instance, &standing.plan), "seed {seed}: {:?}", standing.plan);
        assert!(standing.bound() >= self.truth.best_value(), "seed {seed}: the bound is {}", standing.bound());
        if standing.aim == Aim::Cost {
            let least = self.truth.least_cost(standing.value(), standing.held_costs());
            assert!(standing.least_cost() <= least, "seed {seed}: the bound is {}, not {least}", standing.least_cost());
        }
    }

    /// Gives a method one round after another, and checks it after each, until it has closed the gap.
    fn run_to_the_end(&mut self, mut method: impl FnMut(&mut Self, Round)) {
        for number in 0..ROUNDS_TO_END {
            if self.standing.is_closed() {
                return;
            }
            method(self, self.round(number));
            self.verify();
        }
        panic!("seed {}: no proof", self.seed);
    }
}

/// Runs a method on `count` instances for each of the aims, or on `SLOTWISE_SEEDS` times as many. It must never claim
/// too much, and for each aim it must prove something about some instance.
fn test(shape: Shape, aims: &[Aim], count: u64, method: impl Fn(&mut Case)) {
    let factor = std::env::var("SLOTWISE_SEEDS").map_or(1, |factor| factor.parse().unwrap());
    for &aim in aims {
        let mut proofs = 0;
        for seed in 0..count * factor {
            let mut random = fastrand::Rng::with_seed(seed);
            let Some(instance) = generate::instance(shape, aim, &mut random) else { continue };
            let Some(truth) = Truth::new(&instance, aim, &mut random) else { continue };
            let standing = Standing::new(&instance, aim, truth.start.clone());
            if standing.is_closed() {
                continue;
            }

            let mut case = Case { instance, standing, watch: Watch::unlimited(), truth, seed };
            method(&mut case);
            case.verify();
            proofs +=
                usize::from(case.standing.bound() < case.instance.total_value() || case.standing.least_cost() > 0);
        }
        assert!(proofs > 0, "it proves nothing for {aim:?}");
    }
}

const ALL_AIMS: &[Aim] = &[Aim::All, Aim::Value, Aim::Cost];
const FOR_VALUE: &[Aim] = &[Aim::All, Aim::Value];

#[test]
fn a_bound_that_passes_a_plan_is_a_fault() {
    test(Shape::LINKED, &[Aim::Value, Aim::Cost], 40, |case| {
        let (mut wrong, watch) = (case.standing.clone(), Watch::unlimited());
        if wrong.aim == Aim::Cost {
            wrong.limit_cost(wrong.cost() + 1)
        } else {
            wrong.limit_value(wrong.value() - 1)
        }
        wrong.verify(&watch);
        assert!(watch.is_over() && matches!(crate::Error::from_faults(&watch), Err(crate::Error::Internal(_))));

        case.standing.limit_value(case.truth.best_value());
        case.standing.verify(&case.watch);
    });
}

#[test]
fn windows_without_a_deadline_keep_a_best_plan_when_shortened() {
    let (shape, shortened) = (Shape { has_endless_rows: true, rows: 4, ..Shape::LINKED }, std::cell::Cell::new(0));
    test(shape, &[Aim::Value, Aim::Cost], 200, |case| {
        let (whole, plan) = (&case.instance, &case.standing.plan);
        let part = crate::model::parts::Part::new(whole, (0..whole.len()).collect(), plan);
        let last_end = |instance: &Instance| (0..instance.len()).map(|row| instance.reach(row).end).max();
        shortened.set(shortened.get() + usize::from(last_end(&part.instance) < last_end(whole)));

        let within = Truth::new(&part.instance, case.standing.aim, &mut fastrand::Rng::with_seed(0)).unwrap();
        case.standing.limit_value(within.best_value());
        if case.standing.aim == Aim::Cost {
            case.standing.limit_cost(within.least_cost(case.standing.value(), case.standing.held_costs()));
        }
    });
    assert!(shortened.get() > 20);
}
