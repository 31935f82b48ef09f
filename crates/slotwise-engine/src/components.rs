//! The independent components of a programme, and those that need no search.

use super::programme::{Constraint, Programme, Term};
use crate::DisjointSets;

impl Programme {
    /// Each with the variable of this programme for each of its own, in order. Every constraint must have a term.
    pub fn components(self) -> Vec<(Self, Vec<u32>)> {
        let mut linked = DisjointSets::new(self.variables.len());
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

    /// The best solution, if taking the best variable of each choice and no other breaks nothing.
    pub fn plain_solution(&self) -> Option<Vec<i32>> {
        let is_choice =
            |own: &&Constraint| own.is_exact && own.limit == 1 && own.terms.iter().all(|term| term.factor == 1);
        let (mut values, mut is_in_choice) = (vec![0; self.variables.len()], vec![false; self.variables.len()]);
        for choice in self.constraints.iter().filter(is_choice) {
            let variables = || choice.terms.iter().map(|term| term.variable as usize);
            if variables().any(|variable| std::mem::replace(&mut is_in_choice[variable], true)) {
                return None;
            }
            let best = variables().rev().max_by_key(|&variable| self.variables[variable].gain)?;
            values[best] = self.variables[best].most.min(1);
        }
        let others_gain =
            self.variables.iter().zip(is_in_choice).any(|(own, is_in_choice)| own.gain > 0 && !is_in_choice);
        (!others_gain && self.allows(&values)).then_some(values)
    }

    /// Whether no sum in it could overflow.
    pub fn is_in_range(&mut self) -> bool {
        self.tidy();
        self.has_small_sums()
    }
}
