//! What a plan costs by each goal.

use crate::Report;
use crate::cells::number::Decimal;
use crate::input::Input;
use crate::input::scale::Scale;
use crate::text::{capitalised, count, number};
use slotwise::{Goal, Preference};

/// The goals of a report. Moves from resources that are gone count too, though the library never saw them.
pub(crate) fn of(report: &Report) -> Vec<Goal> {
    let gone = report.input.plan.as_ref().map_or(0, |plan| plan.unknown_resources.len()) as i128;
    let mut goals = report.outcome().map_or(Vec::new(), |outcome| outcome.goals.clone());
    for goal in goals.iter_mut().filter(|goal| goal.preference == Preference::FewestChanges) {
        (goal.value, goal.bound) = (goal.value + gone, goal.bound + gone);
    }
    goals
}

pub(super) fn amount(scale: &Scale, preference: Preference, amount: i128) -> String {
    match preference {
        Preference::LeastDelay => scale.length(amount),
        Preference::LeastPenalty if scale.weight_digits > 0 => Decimal::new(amount, scale.weight_digits).to_string(),
        _ => number(amount),
    }
}

/// "least-delay 1h 10m, bound 1h 5m".
pub(super) fn standing(scale: &Scale, Goal { preference, value, bound, .. }: Goal) -> String {
    let [value, bound] = [value, bound].map(|own| amount(scale, preference, own));
    format!("{} {value}, bound {bound}", preference.name())
}

/// "least delay".
fn in_words(preference: Preference) -> String {
    if preference == Preference::Preferred {
        "fewest not as preferred".to_owned()
    } else {
        preference.name().replace('-', " ")
    }
}

/// "Least delay: 1h 10m, and no plan has less than 1h 5m."
pub(crate) fn verdict(scale: &Scale, Goal { preference, value, bound, .. }: Goal) -> String {
    let (name, cost) = (capitalised(&in_words(preference)), amount(scale, preference, value));
    if bound == value {
        format!("{name}: {cost}, proved.")
    } else {
        format!("{name}: {cost}, and no plan has less than {}.", amount(scale, preference, bound))
    }
}

/// The cost as part of a list, for the goals whose costs a summary does not tell in any case.
pub(super) fn detail(scale: &Scale, goal: Goal) -> Option<String> {
    match goal.preference {
        Preference::LeastDelay => Some(format!("delay {}", scale.length(goal.value))),
        Preference::LeastPenalty => Some(format!("penalty {}", amount(scale, goal.preference, goal.value))),
        Preference::FewestSwitches if goal.value == 1 => Some("1 switch".to_owned()),
        Preference::FewestSwitches => Some(format!("{} switches", number(goal.value))),
        Preference::Preferred => Some(format!("{} not as preferred", number(goal.value))),
        Preference::FewestUpgrades if goal.value == 0 => Some(count(0, "upgrade")),
        _ => None,
    }
}

/// How far a goal that is not proved may be from the least.
pub(super) fn doubt(input: &Input, Goal { preference, value, bound, .. }: Goal) -> Option<String> {
    let [least, most] = [bound, value].map(|own| amount(&input.scale, preference, own));
    let name = if input.is_for_page { format!("the {}", in_words(preference)) } else { preference.name().to_owned() };
    (bound < value).then(|| format!("{name} is between {least} and {most}"))
}
