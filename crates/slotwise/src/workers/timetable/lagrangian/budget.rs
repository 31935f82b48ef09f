//! A shortlist as a question for clause learning: can a plan keep within a budget of reduced cost?
//!
//! What a plan leaves out beyond the multipliers' bound is its reduced costs, and the multipliers of the cells that it
//! leaves empty. With a small budget nearly every dear cell must be filled, which propagates at a small part of a
//! simplex method's cost.

use super::multipliers::Multipliers;
use super::shortlist::Shortlist;
use slotwise_engine::{Constraint, Programme, Term};

impl Shortlist {
    /// Its first variables are the choices, and it has no objective. Without a solution, no plan of the list keeps
    /// within the `budget`. The multipliers must be settled.
    pub fn programme_within(&self, multipliers: &Multipliers, budget: i64) -> Programme {
        let (mut programme, mut spent) = (Programme::default(), Vec::new());
        for choice in 0..self.len() {
            spent.push(Term::new(programme.add_variable(1), self.exact_reduced_cost(choice)));
        }
        for bidder in &self.bidders {
            let mut terms: Vec<Term> = bidder.choices.clone().map(|choice| Term::new(choice as u32, 1)).collect();
            if let Some(reduced_cost) = bidder.reduced_cost_of_absence {
                let is_absent = programme.add_variable(1);
                terms.push(Term::new(is_absent, 1));
                spent.push(Term::new(is_absent, reduced_cost));
            }
            programme.constraints.push(Constraint::exactly(terms, 1));
        }

        let cells = self.terms_of_cells().into_iter().zip(&self.capacities).zip(multipliers.of_empty_units());
        for ((mut terms, &capacity), multiplier) in cells {
            if multiplier > 0 {
                let empty = programme.add_variable(capacity.min(budget / multiplier) as u32);
                terms.push(Term::new(empty, 1));
                spent.push(Term::new(empty, multiplier));
                programme.constraints.push(Constraint::exactly(terms, capacity));
            } else if terms.iter().map(|term| term.factor).sum::<i64>() > capacity {
                programme.constraints.push(Constraint::at_most(terms, capacity));
            }
        }
        spent.retain(|term| term.factor > 0);
        programme.constraints.extend((!spent.is_empty()).then(|| Constraint::at_most(spent, budget)));
        Programme { items: self.bidders.len() as i64, ..programme }
    }
}
