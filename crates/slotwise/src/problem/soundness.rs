//! Refuses a rulebook that is out of range, or that does not fit its problem.

use super::rulebook::Rulebook;
use super::rules::{Group, Measure, Of, Per, Rule};
use crate::{Error, Stock, Time};

/// The most pairs that the groups of all rules on pairs may have together. Checking a plan may look at each.
pub const MOST_PAIRS: usize = 1_000_000_000;
/// Limits and weights up to this leave room to add and subtract them.
const LARGEST_NUMBER: i64 = 1 << 60;
/// Times that repeat are spelled out for each day of a row.
const MOST_DAYS_OF_A_ROW: i64 = 10_000;
/// A rule is counted once for each day with which a run can begin.
const MOST_RUNNING_DAYS: i64 = 366;

/// `longest` is the duration of the longest row.
pub(super) fn validate(rulebook: &Rulebook, rows: usize, longest: Time, stock: &Stock) -> Result<(), Error> {
    if !has_sound_starts(rulebook, stock) {
        return Err(Error::BadStarts);
    }
    let mut pairs = 0usize;
    for (number, rule) in rulebook.rules.iter().enumerate() {
        let has_sound_terms = has_sound_terms(rulebook, rule, longest) && looks_at_what_it_can(rulebook, rule, stock);
        let mut checked_rows: &[usize] = &[];
        for group in &rule.groups {
            let is_checked = std::ptr::eq(checked_rows, &*group.rows);
            if !(has_sound_terms && (is_checked || group.rows.is_sorted_by(|a, b| a < b)) && is_sound(rule, group)) {
                return Err(Error::BadRule { rule: number });
            }
            if matches!(rule.measure, Measure::Apart | Measure::DaysApart | Measure::BackToBack | Measure::OutOfOrder)
                && !is_checked
            {
                pairs = pairs.saturating_add(group.rows.len().saturating_mul(group.rows.len()) / 2);
            }
            checked_rows = &group.rows;
            group.rows.last().map_or(Ok(()), |&row| Error::limit_index("row", row, rows))?;
            let last_resource = group.kept_to().last();
            last_resource
                .map_or(Ok(()), |&resource| Error::limit_index("resource", resource, stock.resources.len()))?;
            group.people.iter().try_for_each(|&person| Error::limit_index("person", person, stock.people.len()))?;
        }
    }
    if pairs > MOST_PAIRS { Err(Error::TooManyPairs { limit: MOST_PAIRS }) } else { Ok(()) }
}

fn has_sound_starts(rulebook: &Rulebook, stock: &Stock) -> bool {
    let Rulebook { step, slots, slots_of_resources, periods, planned_days, days, .. } = rulebook;
    let days = days.as_ref();
    let has_sound_slots = || match slots {
        None => slots_of_resources.is_empty() && periods.is_empty(),
        Some(all) if slots_of_resources.is_empty() => all.can_be_slots(days) && !all.overlap(days),
        Some(all) => {
            let of_units = slots_of_resources.iter().zip(&stock.resources).filter(|(_, own)| own.pool.is_none());
            all.can_be_slots(days)
                && slots_of_resources.len() == stock.resources.len()
                && slots_of_resources.iter().all(|own| own.can_be_slots(days) && own.is_part_of(all))
                && of_units.into_iter().all(|(own, _)| !own.overlap(days))
        }
    };
    let has_sound_periods = || {
        periods.iter().flatten().all(|period| {
            period.times.can_be_slots(days)
                && matches!(period.renews, Per::Plan | Per::Day | Per::Week)
                && period.resources.is_sorted_by(|a, b| a < b)
                && period.resources.last().is_none_or(|&last| last < slots_of_resources.len())
        })
    };
    step.is_none_or(|step| step > 0)
        && days.map_or(planned_days.is_empty(), |days| days.is_valid())
        && planned_days.is_sorted_by(|a, b| a < b)
        && planned_days
            .iter()
            .all(|day| day.unsigned_abs() <= (LARGEST_NUMBER / days.map_or(1, |days| days.length)) as u64)
        && has_sound_slots()
        && has_sound_periods()
}

fn has_sound_terms(rulebook: &Rulebook, rule: &Rule, longest: Time) -> bool {
    let days = rulebook.days.as_ref();
    let has_too_long_rows = days.is_some_and(|days| longest / days.length > MOST_DAYS_OF_A_ROW);
    let has_its_periods = match rule.per {
        Per::Plan | Per::Day | Per::Week => true,
        Per::Slot => rulebook.slots.is_some(),
        Per::Period => rule.column < rulebook.periods.len(),
        Per::RunningDays => (1..=MOST_RUNNING_DAYS).contains(&rule.days),
    };
    let mosts = || rule.groups.iter().filter_map(|group| group.most);
    rule.unit >= 1
        && has_its_periods
        && rule.weight.is_none_or(|weight| (0..=LARGEST_NUMBER).contains(&weight))
        && (!rule.is_in_slots || (rulebook.slots.is_some() && !rulebook.slots_overlap()))
        && rule.during.as_ref().is_none_or(|during| during.is_valid(days) && !(during.repeats() && has_too_long_rows))
        && (!rule.measure.compares_groups() || mosts().min() == mosts().max())
}

fn looks_at_what_it_can(rulebook: &Rulebook, rule: &Rule, stock: &Stock) -> bool {
    let must_look = matches!(rule.measure, Measure::Different | Measure::Changes | Measure::DailyChanges);
    let may_look = must_look
        || matches!(rule.measure, Measure::InARow | Measure::Apart | Measure::DaysApart | Measure::BackToBack);
    match &rule.of {
        None => !must_look,
        Some(Of::Row) => may_look && rule.groups.iter().all(|group| group.values.len() == group.rows.len()),
        Some(Of::Resource(values)) => may_look && values.len() == stock.resources.len(),
        Some(Of::Period(column)) => may_look && *column < rulebook.periods.len(),
    }
}

fn is_sound(rule: &Rule, group: &Group) -> bool {
    let is_in_range =
        |number: i64| (rule.measure == Measure::Spare || number >= 0) && number.unsigned_abs() <= LARGEST_NUMBER as u64;
    [0, group.rows.len()].contains(&group.ranks.len())
        && [0, group.rows.len()].contains(&group.values.len())
        && (group.resource.is_none() || group.resources.is_empty())
        && group.resources.is_sorted_by(|a, b| a < b)
        && group.least.into_iter().chain(group.most).all(is_in_range)
        && group.least.zip(group.most).is_none_or(|(least, most)| least <= most)
        && (group.least.is_none() || !rule.measure.compares_groups())
}
