//! The constraints as equations with their slacks.
//!
//! The loads of two neighbouring moments differ only by what starts and ends between them. So where the difference of
//! two constraints is shorter than the second, it stands in for it, and a timeline becomes a flow.

use super::factors::{Entry, Lists};
use super::programme::{Constraint, Programme, Term};

pub(super) struct Equations {
    pub rows: Lists,
    pub limits: Vec<f64>,
    /// What each was divided by.
    pub scales: Vec<f64>,
}

pub(super) fn of(programme: &Programme) -> Equations {
    let (mut rows, mut limits, mut scales) = (Lists::default(), Vec::new(), Vec::new());
    let mut factors = vec![0i64; programme.variables.len()];
    let mut previous: Option<&Constraint> = None;
    for (slack, constraint) in (factors.len() as u32..).zip(&programme.constraints) {
        let scale = constraint.terms.iter().map(|term| term.factor.abs()).max().unwrap_or(1).max(1) as f64;
        let mut entries: Vec<Entry> = constraint
            .terms
            .iter()
            .map(|&Term { variable, factor }| Entry { index: variable, value: factor as f64 / scale })
            .collect();
        let mut limit = constraint.limit as f64 / scale;
        if let Some(before) = previous.filter(|_| scales.last() == Some(&scale)) {
            for term in &constraint.terms {
                factors[term.variable as usize] += term.factor;
            }
            for term in &before.terms {
                factors[term.variable as usize] -= term.factor;
            }
            let both = constraint.terms.iter().chain(&before.terms);
            let differences = both.map(|&Term { variable, .. }| Entry {
                index: variable,
                value: std::mem::take(&mut factors[variable as usize]) as f64 / scale,
            });
            let difference: Vec<Entry> = differences
                .filter(|entry| entry.value != 0.0)
                .chain([Entry { index: slack - 1, value: -1.0 }])
                .collect();
            if difference.len() < entries.len() {
                (entries, limit) = (difference, limit - before.limit as f64 / scale);
            }
        }
        rows.push(entries.into_iter().chain([Entry { index: slack, value: 1.0 }]));
        limits.push(limit);
        scales.push(scale);
        previous = Some(constraint);
    }
    Equations { rows, limits, scales }
}
