//! The integer-programming engine: a dual simplex in floating point, whose every conclusion is checked in integers.
//!
//! So its bounds are exact to the unit whatever the size of the values, its work can be counted and taken up again, and
//! it stops when told. `docs/architecture.md` says why no library serves.

mod branching;
mod certificate;
mod factors;
pub(crate) mod packing;
mod simplex;

use crate::support::common_divisor;
pub(crate) use branching::Engine;

/// Maximise a sum of whole variables from 0 up, subject to sums that are at most a limit.
#[derive(Default)]
pub(crate) struct Programme {
    pub variables: Vec<Variable>,
    /// Those of neighbouring moments should be neighbours.
    pub constraints: Vec<Constraint>,
    /// About the most that the variables add up to.
    pub items: i64,
    /// Whether a good solution is wanted before a proof.
    pub dives_first: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Variable {
    pub gain: i64,
    pub most: i32,
}

#[derive(Clone, Default)]
pub(crate) struct Constraint {
    /// Variables with their factors. None comes twice.
    pub terms: Vec<(u32, i64)>,
    pub limit: i64,
    /// Whether the sum must be the limit, and no less.
    pub is_exact: bool,
    /// Whether every factor is 1 or -1, and how far the sum can range. The engine fills these in.
    is_count: bool,
    span: i64,
}

impl Constraint {
    pub fn at_most(terms: Vec<(u32, i64)>, limit: i64) -> Self {
        Self { terms, limit, ..Self::default() }
    }

    pub fn exactly(terms: Vec<(u32, i64)>, limit: i64) -> Self {
        Self { is_exact: true, ..Self::at_most(terms, limit) }
    }
}

impl Programme {
    pub fn objective(&self, values: &[i32]) -> i64 {
        self.variables.iter().zip(values).map(|(variable, &value)| variable.gain * i64::from(value)).sum()
    }

    fn allows(&self, values: &[i32]) -> bool {
        self.constraints.iter().all(|constraint| {
            let sum: i64 =
                constraint.terms.iter().map(|&(variable, factor)| factor * i64::from(values[variable as usize])).sum();
            sum == constraint.limit || (sum < constraint.limit && !constraint.is_exact)
        })
    }

    /// Divides each constraint by what its factors have in common. Returns the bounds of the variables and the slacks.
    fn tidy(&mut self) -> Vec<[i64; 2]> {
        let mut bounds: Vec<[i64; 2]> = self.variables.iter().map(|variable| [0, variable.most.into()]).collect();
        for constraint in &mut self.constraints {
            constraint.is_count = constraint.terms.iter().all(|term| term.1.abs() == 1);
            if !constraint.is_count && !constraint.is_exact {
                let unit =
                    constraint.terms.iter().map(|term| term.1.unsigned_abs()).fold(0, common_divisor).max(1) as i64;
                constraint.terms.iter_mut().for_each(|term| term.1 /= unit);
                constraint.limit = constraint.limit.div_euclid(unit);
            }
            let extremes =
                constraint.terms.iter().map(|&(variable, factor)| factor.saturating_mul(bounds[variable as usize][1]));
            let least = extremes.clone().filter(|&extreme| extreme < 0).fold(0, i64::saturating_add);
            constraint.span = extremes.map(i64::abs).fold(0, i64::saturating_add);
            let most_slack = constraint.limit.saturating_sub(least);
            bounds.push([0, if constraint.is_exact { most_slack.min(0) } else { most_slack }]);
        }
        bounds
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::limits::Watch;

    #[test]
    fn agrees_with_exhaustive_search_to_the_unit() {
        for seed in 0..3000 {
            let mut random = fastrand::Rng::with_seed(seed);
            let [gain_scale, factor_scale] = [(); 2].map(|()| [0, 0, 1_234_567, 1 << 44][random.usize(..4)]);
            let mut number = |scale: i64, least: i64| random.i64(least..4) * scale + random.i64(least..4);
            let variables: Vec<Variable> =
                (0..7).map(|at| Variable { gain: number(gain_scale, -1), most: 1 + at % 2 }).collect();
            let mut constraint = |at: u64| {
                let terms =
                    (0..7).map(|variable| (variable, number(factor_scale, -1))).filter(|term| term.1 != 0).collect();
                Constraint {
                    is_exact: (seed + at).is_multiple_of(11),
                    ..Constraint::at_most(terms, 2 * number(factor_scale, 0))
                }
            };
            let programme = Programme {
                variables,
                constraints: (0..4).map(&mut constraint).collect(),
                items: 7,
                dives_first: seed % 2 == 0,
            };
            let point = |code: i32| (0..7).map(|at| code / 3i32.pow(at) % 3).collect::<Vec<_>>();
            let is_within =
                |values: &Vec<i32>| values.iter().zip(&programme.variables).all(|(&value, own)| value <= own.most);
            let solutions = (0..3i32.pow(7)).map(point).filter(|values| is_within(values) && programme.allows(values));
            let best = solutions.map(|values| programme.objective(&values)).max();
            let gains = Programme { variables: programme.variables.clone(), ..Programme::default() };
            let mut engine = Engine::new(programme);
            while !engine.is_finished() {
                engine.run(500, &Watch::unlimited());
                assert!(best.is_none_or(|best| engine.bound() >= best), "seed {seed}");
            }
            assert_eq!(engine.take_solution().map(|values| gains.objective(&values)), best, "seed {seed}");
            assert!(best.is_none_or(|best| engine.bound() == best), "seed {seed}");
        }
    }
}
