//! Whole variables as literals. A variable has one for each of its units, which says that it is at least so large.

use crate::programme::Programme;
use batsat::{Lit, Var};
use std::ops::Range;

pub(super) struct Literals {
    /// For each variable and one more, the number of its first literal.
    firsts: Vec<u32>,
    /// For each literal, its variable.
    owners: Vec<u32>,
}

/// A literal's variable, and the least or the most that it may be if the literal holds.
#[derive(Clone, Copy)]
pub(super) enum Meaning {
    AtLeast(usize, i64),
    AtMost(usize, i64),
}

impl Literals {
    pub fn new(programme: &Programme) -> Self {
        let (mut firsts, mut owners) = (vec![0], Vec::new());
        for (number, variable) in (0..).zip(&programme.variables) {
            owners.resize(owners.len() + variable.most as usize, number);
            firsts.push(owners.len() as u32);
        }
        Self { firsts, owners }
    }

    fn numbers(&self, variable: usize) -> Range<u32> {
        self.firsts[variable]..self.firsts[variable + 1]
    }

    /// That the variable is at least 1, at least 2, and so on.
    pub fn units(&self, variable: usize) -> impl Iterator<Item = Lit> + use<> {
        self.numbers(variable).map(|number| Lit::new(Var::unsafe_from_idx(number), true))
    }

    /// `least` must be from 1 to the most that the variable can be.
    pub fn at_least(&self, variable: usize, least: i64) -> Lit {
        Lit::new(Var::unsafe_from_idx(self.firsts[variable] + least as u32 - 1), true)
    }

    pub fn meaning(&self, literal: Lit) -> Option<Meaning> {
        let variable = *self.owners.get(literal.var().idx() as usize)? as usize;
        let below = i64::from(literal.var().idx() - self.firsts[variable]);
        Some(if literal.sign() { Meaning::AtLeast(variable, below + 1) } else { Meaning::AtMost(variable, below) })
    }
}
