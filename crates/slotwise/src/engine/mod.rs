//! Two solvers for integer programmes: branch and bound, and clause learning.
//!
//! Both use a dual simplex in floating point, whose every conclusion is checked in integers. So their bounds are exact
//! to the unit whatever the size of the values. `docs/architecture.md` says which parts are a library's, and why.

mod branching;
mod certificate;
mod components;
mod equations;
mod factors;
mod learning;
pub(crate) mod packing;
mod programme;
mod simplex;

pub(crate) use branching::Branching;
pub(crate) use learning::{Learner, Style};
pub(crate) use programme::{Constraint, Programme, Solver, Term, Variable, merged};

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::limits::Watch;

    const VARIABLES: u32 = 7;

    fn random_programme(seed: u64) -> Programme {
        let mut random = fastrand::Rng::with_seed(seed);
        let [gain_scale, factor_scale] = [(); 2].map(|()| [0, 0, 1_234_567, 1 << 44][random.usize(..4)]);
        let mut number = |scale: i64, least: i64| random.i64(least..4) * scale + random.i64(least..4);
        let variables =
            (0..VARIABLES as i32).map(|at| Variable { gain: number(gain_scale, -1), most: 1 + at % 2 }).collect();
        let constraint = |at: u64| {
            let terms = merged((0..VARIABLES).map(|variable| Term::new(variable, number(factor_scale, -1))));
            let limit = 2 * number(factor_scale, 0);
            if (seed + at).is_multiple_of(11) {
                Constraint::exactly(terms, limit)
            } else {
                Constraint::at_most(terms, limit)
            }
        };
        let constraints = (0..4).map(constraint).collect();
        Programme {
            variables,
            constraints,
            items: VARIABLES.into(),
            dives_first: seed.is_multiple_of(2),
            leading: (0..seed as u32 % 3).collect(),
            seed,
        }
    }

    fn agrees_with_exhaustive_search<S: Solver>(new: impl Fn(Programme) -> S) {
        for seed in 0..3000 {
            let programme = random_programme(seed);
            let point = |code: i32| (0..VARIABLES).map(|at| code / 3i32.pow(at) % 3).collect::<Vec<_>>();
            let is_within =
                |values: &[i32]| values.iter().zip(&programme.variables).all(|(&value, own)| value <= own.most);
            let solutions =
                (0..3i32.pow(VARIABLES)).map(point).filter(|values| is_within(values) && programme.allows(values));
            let best = solutions.map(|values| programme.objective(&values)).max();

            let mut solver = new(programme.clone());
            while !solver.is_finished() {
                solver.run(500, &Watch::unlimited());
                assert!(best.is_none_or(|best| solver.bound() >= best), "seed {seed}");
            }
            let solution = solver.take_solution();
            assert!(solution.iter().all(|values| programme.allows(values)), "seed {seed}");
            assert_eq!(solution.map(|values| programme.objective(&values)), best, "seed {seed}");
            assert!(best.is_none_or(|best| solver.bound() == best), "seed {seed}");
        }
    }

    #[test]
    fn branching_is_exact_to_the_unit() {
        agrees_with_exhaustive_search(Branching::new);
    }

    #[test]
    fn learning_from_cores_is_exact_to_the_unit() {
        agrees_with_exhaustive_search(|programme| Learner::new(programme, Style::Cores).unwrap());
    }

    #[test]
    fn learning_from_the_relaxation_is_exact_to_the_unit() {
        agrees_with_exhaustive_search(|programme| Learner::new(programme, Style::Relaxed).unwrap());
    }
}
