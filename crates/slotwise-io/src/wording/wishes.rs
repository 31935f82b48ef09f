//! The wishes that a plan breaks, rule by rule.

use crate::Report;
use crate::cells::number::Decimal;
use crate::input::Input;

use crate::report::Answer;
use crate::text::{capitalised, times};
use slotwise::Breach;

/// All that one wish is broken.
pub(crate) struct BrokenWish<'a> {
    pub title: String,
    /// Its number among the rows of the table of rules, from 1.
    pub number: Option<usize>,
    pub breaches: Vec<&'a Breach>,
    pub cost: Decimal,
}

impl BrokenWish<'_> {
    /// "No waiting for each person: broken 3 times, at a cost of 5."
    pub fn summary(&self) -> String {
        format!("{}: broken {}, at a cost of {}.", capitalised(&self.title), times(self.breaches.len()), self.cost)
    }
}

fn cost_in_units(input: &Input, breach: &Breach) -> i128 {
    i128::from(breach.units) * i128::from(input.rule(breach.rule).rule.weight.unwrap_or(0))
}

pub(crate) fn cost(input: &Input, breach: &Breach) -> Decimal {
    Decimal::new(cost_in_units(input, breach), input.scale.weight_digits)
}

/// Whether there is any wish, broken or not.
pub(crate) fn are_any(input: &Input) -> bool {
    input.rulebook().is_some_and(|rulebook| rulebook.rules.iter().any(|rule| rule.weight.is_some()))
}

/// Those that concern a row which `--for` lets be shown.
pub(crate) fn broken(report: &Report) -> Vec<BrokenWish<'_>> {
    let (input, breaches) = match &report.answer {
        Answer::Solved(outcome) => (&report.input, &outcome.broken_wishes),
        Answer::Checked(verdict) => (&report.input, &verdict.broken_wishes),
    };
    let is_shown =
        |breach: &&Breach| input.audience.is_none() || breach.rows.iter().any(|&item| report.shows_item(item));
    let shown: Vec<&Breach> = breaches.iter().filter(is_shown).collect();
    let source = |breach: &Breach| input.rules[breach.rule].source;
    let wish = |own: &[&'_ Breach]| {
        let number = source(own[0]).row();
        let cost = Decimal::new(own.iter().map(|breach| cost_in_units(input, breach)).sum(), input.scale.weight_digits);
        (input.rule(own[0].rule).title(), number, cost)
    };
    let by_rule = shown.chunk_by(|a, b| source(a) == source(b));
    by_rule
        .map(|own| (wish(own), own.to_vec()))
        .map(|((title, number, cost), breaches)| BrokenWish { title, number, breaches, cost })
        .collect()
}
