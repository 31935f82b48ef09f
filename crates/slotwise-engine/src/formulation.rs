//! Sums and truth values, from which a programme is put together.

use crate::{Constraint, Programme, Term, merged};

/// A sum of variables with factors, and a constant.
#[derive(Clone, Default)]
pub struct Sum {
    pub terms: Vec<Term>,
    pub constant: i64,
}

impl Sum {
    pub fn constant(constant: i64) -> Self {
        Self { terms: Vec::new(), constant }
    }

    pub fn of(variables: impl IntoIterator<Item = u32>) -> Self {
        Self { terms: variables.into_iter().map(|variable| Term::new(variable, 1)).collect(), constant: 0 }
    }

    pub fn add(&mut self, other: &Self, factor: i64) {
        self.terms.extend(other.terms.iter().map(|term| Term::new(term.variable, term.factor * factor)));
        self.constant += other.constant * factor;
    }

    #[must_use]
    pub fn plus(mut self, other: &Self, factor: i64) -> Self {
        self.add(other, factor);
        self
    }

    /// All its factors must be multiples of the divisor.
    pub fn divided(&self, divisor: i64) -> Self {
        let terms = self.terms.iter().map(|term| Term::new(term.variable, term.factor / divisor));
        Self { terms: terms.collect(), constant: self.constant / divisor }
    }

    /// The opposite of a sum that is 0 or 1.
    pub fn not(&self) -> Self {
        Self::constant(1).plus(self, -1)
    }

    pub fn is_constant(&self, constant: i64) -> bool {
        self.terms.is_empty() && self.constant == constant
    }
}

/// A programme as it grows. A *truth* is a sum that is 0 or 1.
pub struct Formulation {
    programme: Programme,
    /// How many more entries it may have. Below 0 it is given up, and nothing more is added.
    room: i64,
    /// Whether a constraint without variables is false.
    pub is_refuted: bool,
    /// Whether it is worth more variables to make the linear relaxation tight.
    pub is_for_relaxation: bool,
}

impl Formulation {
    pub fn new(most_entries: usize) -> Self {
        Self { programme: Programme::default(), room: most_entries as i64, is_refuted: false, is_for_relaxation: false }
    }

    pub fn is_too_large(&self) -> bool {
        self.room < 0
    }

    /// The programme whose objective is the cost's constant less the cost.
    pub fn minimising(self, cost: &Sum, items: usize) -> Programme {
        let mut programme = self.programme;
        for term in &cost.terms {
            programme.variables[term.variable as usize].gain -= term.factor;
        }
        Programme { items: items as i64, ..programme }
    }

    /// Counts work that adds nothing.
    pub fn spend(&mut self, entries: usize) {
        self.room -= entries as i64;
    }

    /// A whole number from 0 to `most`. Learning gives it a literal for each unit.
    pub fn variable(&mut self, most: i64) -> u32 {
        self.room = self.room.saturating_sub(most);
        self.programme.add_variable(if self.is_too_large() { 1 } else { most as u32 })
    }

    pub fn number(&mut self, most: i64) -> Sum {
        if most <= 0 { Sum::default() } else { Sum::of([self.variable(most)]) }
    }

    /// Has the variables of a sum branched on first. None may be older than those that lead already.
    pub fn lead(&mut self, sum: &Sum) {
        self.programme.leading.extend(sum.terms.iter().map(|term| term.variable));
    }

    pub fn at_most(&mut self, sum: Sum, limit: i64) {
        self.constrain(sum, limit, false);
    }

    pub fn exactly(&mut self, sum: Sum, limit: i64) {
        self.constrain(sum, limit, true);
    }

    fn constrain(&mut self, sum: Sum, limit: i64, is_exact: bool) {
        self.spend(sum.terms.len());
        if self.is_too_large() {
            return;
        }
        let (terms, limit) = (merged(sum.terms), limit - sum.constant);
        if terms.is_empty() {
            self.is_refuted |= limit < 0 || (is_exact && limit > 0);
        } else if is_exact {
            self.programme.constraints.push(Constraint::exactly(terms, limit));
        } else if self.greatest(&terms) > limit {
            self.programme.constraints.push(Constraint::at_most(terms, limit));
        }
    }

    fn greatest(&self, terms: &[Term]) -> i64 {
        let most = |term: &Term| i64::from(self.programme.variables[term.variable as usize].most);
        terms.iter().map(|term| term.factor.max(0).saturating_mul(most(term))).fold(0, i64::saturating_add)
    }

    /// The truth that any of these truths holds.
    pub fn any(&mut self, mut truths: Vec<Sum>) -> Sum {
        truths.retain(|truth| !truth.is_constant(0));
        if truths.iter().any(|truth| truth.is_constant(1)) {
            return Sum::constant(1);
        } else if truths.len() <= 1 && truths.iter().all(|truth| truth.terms.len() == 1) {
            return truths.pop().unwrap_or_default();
        }
        let any = self.number(1);
        let mut unsupported = any.clone();
        for truth in truths {
            unsupported.add(&truth, -1);
            self.at_most(truth.plus(&any, -1), 0);
        }
        self.at_most(unsupported, 0);
        any
    }

    /// The truth that all of them hold.
    pub fn all(&mut self, truths: &[&Sum]) -> Sum {
        self.any(truths.iter().map(|truth| truth.not()).collect()).not()
    }
}
