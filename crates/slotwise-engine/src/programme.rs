//! An integer programme, and what its solvers have in common.

use crate::Clock;
use crate::common_divisor;

/// Sums up to this leave room to add or subtract another.
const LARGEST_SUM: i64 = 1 << 61;

/// Maximise a sum of whole variables from 0 up, subject to sums that are at most a limit.
#[derive(Clone, Default)]
pub struct Programme {
    pub variables: Vec<Variable>,
    /// Those of neighbouring moments should be neighbours.
    pub constraints: Vec<Constraint>,
    /// About the most that the variables add up to.
    pub items: i64,
    /// Whether a good solution is wanted before a proof.
    pub dives_first: bool,
    /// Variables that each decide many others, and so are branched on first. In order.
    pub leading: Vec<u32>,
    /// Decides between solutions that are equally good.
    pub seed: u64,
}

#[derive(Clone, Copy)]
pub struct Variable {
    pub gain: i64,
    pub most: i32,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Term {
    pub variable: u32,
    pub factor: i64,
}

impl Term {
    pub fn new(variable: u32, factor: i64) -> Self {
        Self { variable, factor }
    }
}

/// Adds up the factors of each variable.
pub fn merged(terms: impl IntoIterator<Item = Term>) -> Vec<Term> {
    let mut terms: Vec<Term> = terms.into_iter().collect();
    terms.sort_unstable();
    terms.dedup_by(|next, kept| {
        let is_same = next.variable == kept.variable;
        if is_same {
            kept.factor += next.factor;
        }
        is_same
    });
    terms.retain(|term| term.factor != 0);
    terms
}

#[derive(Clone, Default)]
pub struct Constraint {
    /// No variable comes twice.
    pub terms: Vec<Term>,
    pub limit: i64,
    /// Whether the sum must be the limit, and no less.
    pub is_exact: bool,
    /// Whether every factor is 1 or -1, and how far the sum can range. [`Programme::tidy`] fills these in.
    pub(super) is_count: bool,
    pub(super) span: i64,
}

impl Constraint {
    pub fn at_most(terms: Vec<Term>, limit: i64) -> Self {
        Self { terms, limit, ..Self::default() }
    }

    pub fn exactly(terms: Vec<Term>, limit: i64) -> Self {
        Self { is_exact: true, ..Self::at_most(terms, limit) }
    }

    /// That a variable of 0 or 1 is 1.
    pub fn holds(variable: u32) -> Self {
        Self::exactly(vec![Term::new(variable, 1)], 1)
    }
}

/// What a *column* may be: a variable, or after those the slack of a constraint.
#[derive(Clone, Copy)]
pub(super) struct Bounds {
    pub least: i64,
    pub most: i64,
}

/// A search for the best solution that can be left and taken up again. Effort is counted, not timed, so that runs
/// repeat.
pub trait Solver: Send + Sync {
    /// From now on, only solutions with a greater objective are of interest.
    fn beat(&mut self, objective: i64);

    /// Searches for about this much work.
    fn run(&mut self, work: u64, clock: &dyn Clock);

    /// The best solution that it has found itself since this was last asked.
    fn take_solution(&mut self) -> Option<Vec<i32>>;

    /// No solution has a greater objective. Nothing is known of those that were of no interest, so it is never below
    /// the objective that was to be beaten.
    fn bound(&self) -> i64;

    fn is_finished(&self) -> bool;

    /// Whether it has shown that there is no solution at all. Once it has been told of one, it never has.
    fn is_refuted(&self) -> bool;
}

impl Programme {
    pub fn add_variable(&mut self, most: u32) -> u32 {
        self.variables.push(Variable { gain: 0, most: most as i32 });
        self.variables.len() as u32 - 1
    }

    pub fn objective(&self, values: &[i32]) -> i64 {
        self.variables.iter().zip(values).map(|(variable, &value)| variable.gain * i64::from(value)).sum()
    }

    pub(super) fn allows(&self, values: &[i32]) -> bool {
        self.constraints.iter().all(|constraint| {
            let sum: i64 =
                constraint.terms.iter().map(|term| term.factor * i64::from(values[term.variable as usize])).sum();
            sum == constraint.limit || (sum < constraint.limit && !constraint.is_exact)
        })
    }

    /// Whether no sum could overflow even if its variables were all at their most. The programme must be tidy.
    pub(super) fn has_small_sums(&self) -> bool {
        let gains = self.variables.iter().map(|variable| variable.gain.abs().saturating_mul(variable.most.into()));
        gains.fold(0, i64::saturating_add) <= LARGEST_SUM && self.constraints.iter().all(|own| own.span <= LARGEST_SUM)
    }

    /// Divides each constraint by what its factors have in common. Returns the bounds of the columns.
    pub(super) fn tidy(&mut self) -> Vec<Bounds> {
        let mut bounds: Vec<Bounds> =
            self.variables.iter().map(|own| Bounds { least: 0, most: own.most.into() }).collect();
        for constraint in &mut self.constraints {
            constraint.is_count = constraint.terms.iter().all(|term| term.factor.abs() == 1);
            if !constraint.is_count && !constraint.is_exact {
                let factors = constraint.terms.iter().map(|term| term.factor.unsigned_abs());
                let unit = factors.fold(0, common_divisor).max(1) as i64;
                for term in &mut constraint.terms {
                    term.factor /= unit;
                }
                constraint.limit = constraint.limit.div_euclid(unit);
            }

            let extremes =
                constraint.terms.iter().map(|term| term.factor.saturating_mul(bounds[term.variable as usize].most));
            let least = extremes.clone().filter(|&extreme| extreme < 0).fold(0, i64::saturating_add);
            constraint.span = extremes.map(i64::abs).fold(0, i64::saturating_add);
            let most_slack = constraint.limit.saturating_sub(least);
            bounds.push(Bounds { least: 0, most: if constraint.is_exact { most_slack.min(0) } else { most_slack } });
        }
        bounds
    }
}
