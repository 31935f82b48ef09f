//! The result in one line.

use super::goals;
use crate::Report;
use crate::history::Event;
use crate::input::columns::Role;
use crate::input::scale::Scale;
use crate::report::Answer;
use crate::text::{count, number};
use slotwise::{Outcome, Progress, Status};

pub(crate) fn method(outcome: &Outcome) -> String {
    match outcome.methods.iter().map(|method| method.name()).collect::<Vec<_>>() {
        names if names.is_empty() => "inspection".to_owned(),
        names => names.join(", "),
    }
}

/// How far a search has come.
pub(crate) fn standing(scale: &Scale, now: Progress, is_for_page: bool) -> String {
    let (value, bound) = (scale.value(now.value), scale.value(now.bound));
    match (is_for_page, now.goal) {
        (true, Some(goal)) => goals::verdict(scale, goal),
        (true, None) => format!("The best plan so far has the value {value}, and none can have more than {bound}."),
        (false, Some(goal)) => format!("value {value}, bound {bound}; {}", goals::standing(scale, goal)),
        (false, None) => format!("value {value}, bound {bound}"),
    }
}

/// "  0.031 s  bound  value 65 (pooled stock)".
pub(crate) fn event(scale: &Scale, event: &Event) -> String {
    let amount = event
        .goal
        .map_or_else(|| scale.value(event.amount as i64).to_string(), |goal| goals::amount(scale, goal, event.amount));
    format!("{:8.3} s  {:5}  {} {amount} ({})", event.elapsed.as_secs_f64(), event.kind(), event.level(), event.worker)
}

impl Report {
    /// The result in one line.
    pub fn summary(&self) -> String {
        summary(self)
    }
}

fn summary(report: &Report) -> String {
    let outcome = match &report.answer {
        Answer::Checked(verdict) => {
            return match super::rules::broken(&report.input, verdict).len() {
                0 if report.input.trade.is_some() => "The plan keeps every rule.".to_owned(),
                0 => format!("The plan keeps every rule. Its value is {}.", report.value(verdict.value)),
                broken => format!("The plan breaks {}.", count(broken, "rule")),
            };
        }
        Answer::Solved(outcome) => outcome,
    };
    if report.input.trade.is_some() || (report.input.is_for_page && !report.is_split()) {
        return super::plain_summary::summary(report, outcome);
    }
    let (value, bound) = (report.value(outcome.value), report.value(outcome.bound));
    let doubts: Vec<String> =
        goals::of(report).into_iter().filter_map(|goal| goals::doubt(&report.input, goal)).collect();
    let proof = match outcome.status {
        Status::Impossible => {
            let more = if outcome.more_conflicts { "at least " } else { "" };
            return format!(
                "Impossible: the required {}s cannot all be placed ({more}{}).",
                report.input.item_noun(),
                count(outcome.conflicts.len(), "conflict")
            );
        }
        _ if outcome.plan.is_none() => {
            return "Stopped before any plan placed all required rows; whether one exists is not known.".to_owned();
        }
        Status::Optimal if report.input.is_for_page && report.input.len() == 0 => {
            return format!("There is nothing to plan: {} has no rows that count.", report.input.table.name);
        }
        // The page says beside the summary what has been proved.
        Status::Optimal if report.input.is_for_page => return format!("{}.", placed(report, outcome)),
        Status::Optimal => format!("Proved optimal ({}).", method(outcome)),
        _ if outcome.value == outcome.bound && doubts.is_empty() => "The value is proved best.".to_owned(),
        _ if outcome.value == outcome.bound => format!("The value is proved best. Stopped: {}.", doubts.join("; ")),
        _ => format!(
            "Stopped: {}.",
            [vec![format!("the best value is between {value} and {bound}")], doubts].concat().join("; ")
        ),
    };
    format!("{}. {proof}", placed(report, outcome))
}

fn placed(report: &Report, outcome: &Outcome) -> String {
    let (input, loads, plan) = (&report.input, report.loads(), report.plan());
    let mut text = match outcome.left_out.len() {
        0 if input.len() < 2 => format!("{} placed", input.items(input.len())),
        0 => format!("All {} placed", input.items(input.len())),
        _ => format!("{} of {} placed", number(input.len() - outcome.left_out.len()), input.items(input.len())),
    };
    text += &match report.is_split() {
        true => format!(", {} in venue A and {} in venue B", number(loads[0]), number(loads[1])),
        false => format!(" on {}", count(loads.iter().filter(|&&load| load > 0).count(), input.resource_noun())),
    };
    let details = [
        (!outcome.left_out.is_empty()).then(|| format!("{} left out", number(outcome.left_out.len()))),
        (input.table.columns.get(Role::Value).is_some()).then(|| format!("value {}", report.value(outcome.value))),
        Some(plan.iter().filter(|placed| input.is_upgrade(placed)).count())
            .filter(|&upgrades| upgrades > 0)
            .map(|upgrades| count(upgrades, "upgrade")),
        input.plan.is_some().then(|| count(super::moves::moves(report).len(), "change")),
    ];
    let of_goals = outcome.goals.iter().map(|&goal| goals::detail(&input.scale, goal));
    details.into_iter().chain(of_goals).flatten().fold(text, |text, detail| format!("{text}, {detail}"))
}
