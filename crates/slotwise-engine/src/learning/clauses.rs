//! A programme in the hands of the library, batsat, which decides, learns clauses and restarts.

use super::relaxation::Relaxation;
use super::sums::Weighted;
use super::theory::{Arithmetic, Listener, Timed};
use crate::Clock;
use crate::programme::{Programme, Term};
use batsat::{Lit, SolverInterface, SolverOpts, lbool};
use rustc_hash::FxHashSet;

/// The library keeps learnt clauses in proportion to the given ones, and here most constraints are no clauses.
const LEAST_CLAUSES_KEPT: i32 = 5000;

pub(super) enum Reply {
    Solution(Vec<i32>),
    /// One of these literals, which were assumed to be false, must hold. With none, there is no solution at all.
    Core(Vec<Lit>),
    OutOfWork,
}

/// A sum of weighted literals and a constant.
#[derive(Default)]
pub(super) struct Expression {
    pub terms: Vec<Weighted>,
    pub constant: i64,
}

pub(super) struct Clauses {
    library: batsat::Solver<Listener>,
    pub arithmetic: Arithmetic,
}

impl Clauses {
    pub fn new(programme: Programme, relaxation: Option<Relaxation>) -> Self {
        let constraints = programme.constraints.clone();
        let arithmetic = Arithmetic::new(programme, relaxation);
        let options = SolverOpts { min_learnts_lim: LEAST_CLAUSES_KEPT, ..SolverOpts::default() };
        let mut clauses =
            Self { library: batsat::Solver::new(options, Listener(arithmetic.signals.clone())), arithmetic };

        for variable in 0..clauses.arithmetic.programme.variables.len() {
            clauses.new_counter(clauses.arithmetic.programme.variables[variable].most as usize);
        }
        for constraint in constraints {
            let signs: &[i64] = if constraint.is_exact { &[1, -1] } else { &[1] };
            for &sign in signs {
                let sum = clauses.expression(&constraint.terms, sign);
                clauses.limit(sum.terms, sign * constraint.limit - sum.constant);
            }
        }
        clauses
    }

    /// New literals that say that some number is at least 1, at least 2, and so on.
    pub fn new_counter(&mut self, most: usize) -> Vec<Lit> {
        let mut units: Vec<Lit> = Vec::new();
        for _ in 0..most {
            let unit = Lit::new(self.library.new_var_default(), true);
            self.arithmetic.add_literal();
            if let Some(&before) = units.last() {
                self.require_one(vec![before, !unit]);
            }
            units.push(unit);
        }
        units
    }

    /// The terms times `sign`, in literals.
    pub fn expression(&self, terms: &[Term], sign: i64) -> Expression {
        let mut sum = Expression::default();
        for term in terms.iter().filter(|term| term.factor != 0) {
            let factor = sign * term.factor;
            for unit in self.arithmetic.literals.units(term.variable as usize) {
                sum.terms.push(Weighted { literal: if factor > 0 { unit } else { !unit }, weight: factor.abs() });
                sum.constant += factor.min(0);
            }
        }
        sum
    }

    pub fn require_one(&mut self, mut literals: Vec<Lit>) {
        self.library.add_clause_reuse(&mut literals);
    }

    pub fn limit(&mut self, terms: Vec<Weighted>, limit: i64) {
        let total: i64 = terms.iter().map(|term| term.weight).sum();
        if limit < 0 {
            self.arithmetic.is_refuted = true;
        } else if total <= limit {
            // It cannot be exceeded.
        } else if terms.iter().all(|term| total - term.weight <= limit) {
            self.require_one(terms.iter().map(|term| !term.literal).collect());
        } else {
            self.arithmetic.sums.add(terms, limit);
        }
    }

    /// Seeks a solution in which the `refused` literals are false, until the work reaches `until`.
    pub fn solve(&mut self, refused: &[Lit], until: u64, clock: &dyn Clock) -> Reply {
        let assumptions: Vec<Lit> = refused.iter().map(|&literal| !literal).collect();
        self.arithmetic.begin(assumptions.len(), until);
        let mut theory = Timed { arithmetic: &mut self.arithmetic, clock };
        let verdict = self.library.solve_limited_th(&mut theory, &assumptions);
        if self.arithmetic.is_refuted {
            Reply::Core(Vec::new())
        } else if let Some(values) = self.arithmetic.solution.take() {
            Reply::Solution(values)
        } else if verdict == lbool::TRUE {
            Reply::Solution(self.values())
        } else if verdict == lbool::FALSE {
            // The library documents a subset of the assumptions, and returns their negations. Going by the variables
            // is right either way.
            let blamed: FxHashSet<_> = self.library.unsat_core().iter().map(Lit::var).collect();
            let core: Vec<Lit> = refused.iter().copied().filter(|literal| blamed.contains(&literal.var())).collect();
            assert!(core.len() >= blamed.len(), "the library blames a literal that was not assumed");
            Reply::Core(core)
        } else {
            Reply::OutOfWork
        }
    }

    fn values(&self) -> Vec<i32> {
        let Arithmetic { programme, literals, .. } = &self.arithmetic;
        let value =
            |variable| literals.units(variable).filter(|&unit| self.library.value_lit(unit) == lbool::TRUE).count();
        (0..programme.variables.len()).map(|variable| value(variable) as i32).collect()
    }
}
