//! The one door to the integer-programming engine.
//!
//! The engine works in floating point. Its solutions are checked here in integers; its bounds cannot be, so they are
//! widened by one part in 10⁹ and are the only place where a proof rests on the engine.

pub(crate) mod packing;

use crate::support::common_divisor;
use crate::support::limits::Watch;
use microlp::{ComparisonOp, OptimizationDirection, Problem, SolveOptions};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

/// Objectives below this are bounded to the unit.
pub(crate) const EXACT_UP_TO: i64 = 900_000_000;

/// Maximise a sum of whole variables from 0 up, subject to sums that are at most a limit.
#[derive(Default)]
pub(crate) struct Programme {
    /// The gain and the upper limit of each variable.
    pub variables: Vec<(i64, i32)>,
    pub constraints: Vec<Constraint>,
}

pub(crate) struct Constraint {
    pub terms: Vec<(usize, i64)>,
    pub limit: i64,
}

#[derive(Default)]
pub(crate) struct Solved {
    pub values: Option<Vec<i32>>,
    pub bound: Option<i64>,
}

impl Constraint {
    /// Whether this one alone makes `other` hold. The terms of both must be in order.
    pub fn implies(&self, other: &Self) -> bool {
        let factor = |of: &Self, variable: usize| {
            of.terms.binary_search_by_key(&variable, |term| term.0).map_or(0, |at| of.terms[at].1)
        };
        self.limit <= other.limit
            && other.terms.iter().all(|&(variable, own)| factor(self, variable) >= own)
            && self.terms.iter().all(|&(variable, own)| own >= 0 || own >= factor(other, variable))
    }
}

impl Programme {
    pub fn objective(&self, values: &[i32]) -> i64 {
        self.variables.iter().zip(values).map(|(&(gain, _), &value)| gain * i64::from(value)).sum()
    }

    fn allows(&self, values: &[i32]) -> bool {
        let holds = |constraint: &Constraint| {
            let sum: i64 =
                constraint.terms.iter().map(|&(variable, factor)| factor * i64::from(values[variable])).sum();
            sum <= constraint.limit
        };
        self.variables.iter().zip(values).all(|(&(_, most), value)| (0..=most).contains(value))
            && self.constraints.iter().all(holds)
    }

    /// Improves on `start`, a solution, within a number of nodes. Work is counted in nodes so that runs repeat.
    pub fn solve(&self, start: &[i32], nodes: u64, watch: &Watch) -> Solved {
        if self.variables.is_empty() {
            return Solved { values: Some(Vec::new()), bound: Some(0) };
        }
        // Values that are all whole thousands, say, should cost no precision.
        let unit =
            self.variables.iter().fold(0, |unit, variable| common_divisor(unit, variable.0.unsigned_abs())).max(1)
                as i64;
        let mut problem = Problem::new(OptimizationDirection::Maximize);
        let variables: Vec<_> = self
            .variables
            .iter()
            .map(|&(gain, most)| problem.add_integer_var((gain / unit) as f64, (0, most)))
            .collect();
        for Constraint { terms, limit } in &self.constraints {
            let terms: Vec<_> = terms.iter().map(|&(variable, factor)| (variables[variable], factor as f64)).collect();
            problem.add_constraint(&terms, ComparisonOp::Le, *limit as f64);
        }
        let mut options = SolveOptions::default();
        options.node_limit = Some(nodes);
        options.time_limit = watch.remaining();
        options.warm_start =
            Some(variables.iter().zip(start).map(|(&variable, &value)| (variable, value.into())).collect());
        let Some(Ok(outcome)) = in_background(move || problem.solve_with(options), watch) else {
            return Solved::default();
        };

        let rounded = |solution: &microlp::Solution| {
            variables.iter().map(|&variable| solution.var_value(variable).round() as i32).collect()
        };
        let values = outcome.solution().map(rounded).filter(|values: &Vec<i32>| self.allows(values));
        let bound = if outcome.is_optimal() {
            values.as_ref().map(|values| (self.objective(values) / unit) as f64)
        } else {
            outcome.stats().best_bound
        };
        let known = self.objective(start).max(values.as_ref().map_or(i64::MIN, |values| self.objective(values)));
        let widened = bound.map(|bound| ((bound + 1e-4 + bound.abs() * 1e-9).floor() as i64).saturating_mul(unit));
        Solved { values, bound: widened.filter(|&bound| bound >= known) }
    }
}

/// The engine can overrun its time limit and cannot be cancelled, so it runs on a thread that can be left behind.
fn in_background<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static, watch: &Watch) -> Option<T> {
    if watch.is_over() {
        return None;
    }
    let (sender, receiver) = channel();
    std::thread::Builder::new().spawn(move || sender.send(work()).is_ok()).ok()?;
    loop {
        match receiver.recv_timeout(Duration::from_millis(10)) {
            Err(RecvTimeoutError::Timeout) if !watch.is_over() => {}
            result => return result.ok(),
        }
    }
}
