//! The result in a planner's words: "All 192 lessons are placed. Mr Adams waits once, on Tuesday. No plan does better."

use super::{moves, wishes};
use crate::Report;
use crate::input::columns::Role;
use crate::text::{capitalised, count, in_words, list, number, times};
use slotwise::{Breach, Measure, Outcome, Per, Preference, Status};

/// With more people or groups whose wishes are broken, they are only counted.
const MOST_TOLD: usize = 2;

pub(super) fn summary(report: &Report, outcome: &Outcome) -> String {
    let input = &report.input;
    let (row, placed) = (input.item_noun(), input.trade.and_then(|trade| trade.placed.as_deref()).unwrap_or("placed"));
    match (outcome.status, &outcome.plan) {
        (Status::Impossible, _) => return format!("No plan has all the {row}s that must be {placed}."),
        (_, None) => {
            return format!(
                "The search ended before any plan had all the {row}s that must be {placed}. There may be one."
            );
        }
        _ if input.len() == 0 => return format!("There are no {row}s to plan."),
        _ => {}
    }
    let (all, left_out) = (input.len(), outcome.left_out.len());
    let is = |count: usize| if count == 1 { "is" } else { "are" };
    let first = match left_out {
        0 if all == 1 => format!("The {row} is {placed}."),
        0 => format!("All {} are {placed}.", input.items(all)),
        _ => format!(
            "{} of {} {} {placed}, and {} {} not.",
            number(all - left_out),
            input.items(all),
            is(if all == 1 { 1 } else { all - left_out }),
            number(left_out),
            is(left_out)
        ),
    };
    let in_use = report.loads().iter().filter(|&&load| load > 0).count();
    let upgrades = report.plan().iter().filter(|placed| input.is_upgrade(placed)).count();
    let mut moved: Vec<usize> = moves::moves(report).iter().map(|moved| moved.item).collect();
    moved.dedup();
    let details = [
        (!input.catalogue.is_given && input.nowhere.is_empty() && !input.has_any_machines)
            .then(|| format!("That takes {}.", count(in_use, input.resource_noun()))),
        (input.table.columns.get(Role::Value).is_some() && outcome.value == outcome.bound)
            .then(|| format!("This plan is worth {}.", report.value(outcome.value))),
        (upgrades > 0).then(|| format!("{} {} upgraded.", number(upgrades), is(upgrades))),
        // The page tells of moves by itself.
        input.plan.as_ref().filter(|_| !input.is_for_page).map(|_| match moved.len() {
            0 => "Nothing moves.".to_owned(),
            1 => format!("{} moves.", input.name(moved[0])),
            several => format!("{} move.", input.items(several)),
        }),
    ];
    let sentences = [first].into_iter().chain(details.into_iter().flatten()).chain(broken_wishes(report, outcome));
    sentences.chain(proof(report, outcome)).collect::<Vec<_>>().join(" ")
}

fn broken_wishes(report: &Report, outcome: &Outcome) -> Vec<String> {
    let input = &report.input;
    let cases: Vec<&[Breach]> =
        outcome.broken_wishes.chunk_by(|one, other| (one.rule, one.group) == (other.rule, other.group)).collect();
    let sentence = |own: &&[Breach]| {
        let rule = input.rule(own[0].rule);
        let broken = input
            .trade?
            .rule(&rule.stated.name)
            .filter(|own| !own.broken.is_empty())?
            .broken
            .replace("{who}", &rule.whom(own[0].group).replace(", ", " "));
        let is_of_whole_plan = rule.rule.per == Per::Plan
            && matches!(rule.rule.measure, Measure::Resources | Measure::Spread | Measure::Rows);
        let mut days: Vec<String> = own.iter().filter_map(|breach| input.day(breach.span.start)).collect();
        days.dedup();
        Some(match (is_of_whole_plan, days.len()) {
            (true, _) => format!("{broken}."),
            (_, 1..=MOST_TOLD) if rule.rule.per == Per::Day => format!("{broken} on {}.", list(&days, MOST_TOLD)),
            (_, several) if rule.rule.per == Per::Day => format!("{broken} on {} days.", in_words(several)),
            (_, 1..=MOST_TOLD) if input.spans_days() => {
                format!("{broken} {}, on {}.", times(own.len()), list(&days, MOST_TOLD))
            }
            _ => format!("{broken} {}.", times(own.len())),
        })
    };
    if let Some(sentences) = cases
        .iter()
        .take(MOST_TOLD + 1)
        .map(sentence)
        .collect::<Option<Vec<String>>>()
        .filter(|own| own.len() <= MOST_TOLD)
    {
        return sentences;
    }
    let of_wish = |wish: &wishes::BrokenWish| {
        format!("\"{}\" is broken {}.", capitalised(&wish.title), times(wish.breaches.len()))
    };
    match &wishes::broken(report)[..] {
        few if few.len() <= MOST_TOLD => few.iter().map(of_wish).collect(),
        many => {
            vec![format!("{} wishes are broken, {} in all.", number(many.len()), times(outcome.broken_wishes.len()))]
        }
    }
}

fn proof(report: &Report, outcome: &Outcome) -> Option<String> {
    let input = &report.input;
    let counts_rows = input.table.columns.get(Role::Value).is_none();
    let stays_near = outcome.goals.iter().any(|goal| goal.preference == Preference::FewestChanges);
    Some(match outcome.status {
        _ if outcome.value < outcome.bound && counts_rows => {
            format!("The search stopped: a longer one might place up to {}.", input.items(outcome.bound as usize))
        }
        _ if outcome.value < outcome.bound => format!(
            "The search stopped: this plan is worth {}, and none more than {}.",
            report.value(outcome.value),
            report.value(outcome.bound)
        ),
        // After a change on the page, what is proved or in doubt is only how much moves.
        _ if input.is_for_page && (stays_near || report.request.keep) => return None,
        // After the number of rows that move, "no plan does better" would promise that no fewer can.
        Status::Optimal if !stays_near && !input.is_for_page && !outcome.moves.is_empty() => {
            "No plan does better, though one might move less.".to_owned()
        }
        Status::Optimal => "No plan does better.".to_owned(),
        _ if outcome.left_out.is_empty() => "The search stopped, so a longer one might find a better plan.".to_owned(),
        _ if counts_rows => "No plan places more. A longer search might do better otherwise.".to_owned(),
        _ => "No plan is worth more. A longer search might do better otherwise.".to_owned(),
    })
}
