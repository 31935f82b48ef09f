//! The linear relaxation as a source of conflicts. It sees at once that five jobs do not fit four rooms, which clauses
//! learn only by trying every order.
//!
//! Each conclusion is read off a [`Certificate`], and so rests on integers. Its reason is the literals that narrowed
//! the certificate's columns, without as many of the lightest as it can spare.

use super::literals::{Literals, Meaning};
use crate::Clock;
use crate::certificate::Certificate;
use crate::programme::{Bounds, Programme};
use crate::simplex::{End, Simplex};
use batsat::Lit;

/// Below the root, the simplex gets this much work at a time. It goes on from there at the next decision.
const WORK_PER_DECISION: u64 = 1 << 24;

/// The true literals that a certificate rests on, each with what it takes off the bound, the lightest first.
pub(super) struct Grounds(Vec<(Lit, i128)>);

impl Grounds {
    /// Lists the literals that remain when a weight of less than `margin` is dropped.
    pub fn explain(&self, mut margin: i128, because: &mut Vec<Lit>) {
        for &(literal, weight) in &self.0 {
            if weight < margin {
                margin -= weight;
            } else {
                because.push(literal);
            }
        }
    }
}

pub(super) enum Finding {
    Nothing,
    /// The true literals leave nothing that is wanted, by this margin.
    Conflict(Grounds, i128),
    /// These literals must hold too, each by its margin.
    Implied(Grounds, Vec<(Lit, i128)>),
    Solution(Vec<i32>),
}

pub(super) struct Relaxation {
    simplex: Simplex,
    /// Of every column, as the true literals leave them.
    bounds: Vec<Bounds>,
    /// For each true literal of a variable, that variable and its bounds before.
    earlier: Vec<(usize, Bounds)>,
    /// The variables whose bounds the simplex has not been told.
    changed: Vec<usize>,
    /// No solution that is wanted has a greater objective.
    pub bound: i64,
}

impl Relaxation {
    pub fn new(programme: &Programme, bounds: Vec<Bounds>) -> Self {
        let simplex = Simplex::new(programme, &bounds);
        Self { simplex, bounds, earlier: Vec::new(), changed: Vec::new(), bound: i64::MAX }
    }

    pub fn work(&self) -> u64 {
        self.simplex.work
    }

    pub fn narrow(&mut self, meaning: Meaning) {
        let (Meaning::AtLeast(variable, _) | Meaning::AtMost(variable, _)) = meaning;
        let bounds = &mut self.bounds[variable];
        self.earlier.push((variable, *bounds));
        match meaning {
            Meaning::AtLeast(_, least) => bounds.least = bounds.least.max(least),
            Meaning::AtMost(_, most) => bounds.most = bounds.most.min(most),
        }
        self.changed.push(variable);
    }

    /// Takes back the last narrowing.
    pub fn widen(&mut self) {
        if let Some((variable, bounds)) = self.earlier.pop() {
            self.bounds[variable] = bounds;
            self.changed.push(variable);
        }
    }

    /// Solves the relaxation for an objective of at least `wanted`. `decided` are the true literals that do not always
    /// hold; without any, it takes up to `work`.
    pub fn examine(
        &mut self,
        programme: &Programme,
        literals: &Literals,
        decided: &[Lit],
        wanted: i64,
        work: u64,
        clock: &dyn Clock,
    ) -> Finding {
        for variable in self.changed.drain(..) {
            self.simplex.set_bounds(variable, self.bounds[variable]);
        }
        let (is_root, before) = (decided.is_empty(), self.simplex.work);
        let until = before.saturating_add(if is_root { work } else { WORK_PER_DECISION });
        let end = self.simplex.solve(Some(wanted), until, clock);
        let has_not_moved = end == End::Optimal && self.simplex.work == before;
        if has_not_moved && !is_root && !self.simplex.is_below(wanted) {
            return Finding::Nothing;
        }

        let certificate = Certificate::of_objective(programme, &self.bounds, &mut self.simplex);
        if is_root {
            self.bound = self.bound.min(certificate.bound());
        }
        let room = certificate.room(wanted);
        if room < 0 {
            return Finding::Conflict(grounds(&certificate, literals, decided), -room);
        }
        if end == End::Infeasible
            && let Some(refutation) = Certificate::of_infeasibility(programme, &self.bounds, &mut self.simplex)
        {
            return Finding::Conflict(grounds(&refutation, literals, decided), -refutation.room(0));
        }
        if end == End::Optimal
            && let Some(values) = self.whole_solution(programme, wanted)
        {
            return Finding::Solution(values);
        }

        let implied = self.implied(&certificate, programme, literals, wanted);
        if implied.is_empty() {
            Finding::Nothing
        } else {
            Finding::Implied(grounds(&certificate, literals, decided), implied)
        }
    }

    fn whole_solution(&self, programme: &Programme, wanted: i64) -> Option<Vec<i32>> {
        let values = (0..programme.variables.len()).map(|variable| self.simplex.whole_value(variable));
        let values: Vec<i32> = values.collect::<Option<_>>()?;
        (programme.objective(&values) >= wanted && programme.allows(&values)).then_some(values)
    }

    /// The bounds beyond which a variable alone would cost more than the certificate has room for.
    fn implied(
        &self,
        certificate: &Certificate,
        programme: &Programme,
        literals: &Literals,
        wanted: i64,
    ) -> Vec<(Lit, i128)> {
        let narrowed = certificate.narrowed(&self.bounds[..programme.variables.len()], wanted);
        let literal_and_margin = |(variable, new): (usize, Bounds)| {
            let old = self.bounds[variable];
            let literal = if new.least > old.least {
                literals.at_least(variable, new.least)
            } else {
                !literals.at_least(variable, new.most + 1)
            };
            let steps_too_far = i128::from(new.most - new.least + 1);
            (literal, certificate.gain(variable).abs() * steps_too_far - certificate.room(wanted))
        };
        narrowed.map(literal_and_margin).collect()
    }
}

fn grounds(certificate: &Certificate, literals: &Literals, decided: &[Lit]) -> Grounds {
    let weighted = |&literal: &Lit| {
        let weight = match literals.meaning(literal)? {
            Meaning::AtLeast(variable, _) => -certificate.gain(variable),
            Meaning::AtMost(variable, _) => certificate.gain(variable),
        };
        (weight > 0).then_some((literal, weight))
    };
    // Of equal weights the latest are dropped first, which lets the search go further back.
    let mut grounds: Vec<(Lit, i128)> = decided.iter().rev().filter_map(weighted).collect();
    grounds.sort_by_key(|&(_, weight)| weight);
    Grounds(grounds)
}
