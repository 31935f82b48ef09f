//! What a board is built from.

use crate::problem::fit::Problem;
use crate::support::levels::VALUE;
use crate::timetable::terms::term::Price;
use crate::{Placement, Preference, Rule};

/// What is to be lowered: the value that is left out, and then the goals in turn.
#[derive(Clone, Copy)]
pub(crate) struct Brief<'a> {
    pub problem: &'a Problem,
    /// The same [without its rules](crate::timetable::domains::plain::without_rules).
    pub plain: &'a Problem,
    pub goals: &'a [Preference],
    pub previous: &'a [Placement],
}

impl<'a> Brief<'a> {
    pub fn objective(&self) -> usize {
        VALUE + self.goals.len()
    }

    /// `None` for a wish that plays no part.
    pub fn price_of(&self, rule: &Rule) -> Option<Price> {
        let Some(each) = rule.weight else { return Some(Price::HARD) };
        let position = self.goals.iter().position(|&goal| goal == Preference::LeastPenalty).filter(|_| each > 0)?;
        Some(Price { level: VALUE + 1 + position, each })
    }

    /// Those that play a part.
    pub fn rules(&self) -> impl Iterator<Item = &'a Rule> {
        self.problem.rulebook.rules.iter().filter(|rule| self.price_of(rule).is_some())
    }
}
