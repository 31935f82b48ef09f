//! The independent components of a programme, and those that need no search.

use super::programme::{Constraint, Programme, Term};
use crate::support::groups::Groups;

impl Programme {
    /// Each with the variable of this programme for each of its own, in order. Every constraint must have a term.
    pub fn components(self) -> Vec<(Self, Vec<u32>)> {
        let mut linked = Groups::new(self.variables.len());
        for pair in self.constraints.iter().flat_map(|constraint| constraint.terms.windows(2)) {
            linked.join(pair[0].variable as usize, pair[1].variable as usize);
        }
        let groups = linked.collect((0..self.variables.len()).map(|variable| (variable, variable)));
        let (mut homes, mut components) = (vec![(0, 0); self.variables.len()], Vec::new());
        for (number, group) in groups.into_iter().enumerate() {
            for (own, &variable) in (0..).zip(&group) {
                homes[variable] = (number, own);
            }
            let variables = group.iter().map(|&variable| self.variables[variable]).collect();
            let programme = Self { variables, items: self.items.min(group.len() as i64), ..Self::default() };
            components.push((programme, group.into_iter().map(|variable| variable as u32).collect()));
        }
        for constraint in self.constraints {
            let home = |term: &Term| homes[term.variable as usize];
            let (number, _) = home(&constraint.terms[0]);
            let terms = constraint.terms.iter().map(|term| Term::new(home(term).1, term.factor)).collect();
            components[number].0.constraints.push(Constraint { terms, ..constraint });
        }
        components
    }

    /// The best solution, if all that is asked is to choose one of the variables.
    pub fn plain_solution(&self) -> Option<Vec<i32>> {
        let [only] = &self.constraints[..] else { return None };
        let is_choice = only.is_exact && only.limit == 1 && only.terms.iter().all(|term| term.factor == 1);
        let best = (0..self.variables.len()).rev().max_by_key(|&variable| self.variables[variable].gain)?;
        (is_choice && self.variables[best].most > 0)
            .then(|| (0..self.variables.len()).map(|variable| (variable == best).into()).collect())
    }

    /// Whether no sum in it could overflow.
    pub fn is_in_range(&mut self) -> bool {
        self.tidy();
        self.has_small_sums()
    }
}
