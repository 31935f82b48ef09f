//! Where a plan breaks a rule: who has what and when, against which limit.

use super::NAMED;
use super::sentences::Speaker;
use crate::input::rules::stated::Source;
use crate::text::{capitalised, count, list, number, shortened};
use slotwise::{Breach, Measure, Per};

impl Speaker<'_> {
    pub fn breach(&self, breach: &Breach) -> String {
        let (input, whom) = (self.input, self.whom(breach.group));
        let (when, names, limit) = (self.period(breach), input.names(&breach.rows), self.called(breach.group));
        match (self.stated.source, breach.extremes) {
            (Source::Follows, _) => format!("{whom}, but starts before that has ended."),
            (Source::PreferredTime, _) => {
                format!("{names} is{when}, and not at {}.", shortened(&self.stated.during, 60))
            }
            (Source::Reluctance, _) if whom == names || whom.is_empty() => {
                format!("{names} is{when}, which suits only if need be.")
            }
            (Source::Reluctance, _) => format!("{whom} has {names}{when}, which suits only if need be."),
            (Source::Table(_), Some(extremes)) => {
                let [busiest, least_busy] =
                    extremes.map(|(group, load)| format!("{} has {}", self.whom(group), self.load(load)));
                format!("{busiest} and {least_busy}{when}, against {limit}.")
            }
            (Source::Table(_), None) if breach.rows.is_empty() => {
                let whom = if whom.is_empty() { "There is".to_owned() } else { format!("{whom} has") };
                format!("{whom} no {}{when}, against {limit}.", input.item_noun())
            }
            (Source::Table(_), None) if whom.is_empty() => {
                format!("{names}: {}{when}{}, against {limit}.", self.measured(breach), self.values(breach))
            }
            (Source::Table(_), None) => {
                format!("{whom} {}{when}{} ({names}), against {limit}.", self.deed(breach), self.values(breach))
            }
        }
    }

    fn load(&self, load: i64) -> String {
        if self.rule.measure == Measure::Spread { self.input.items(load as usize) } else { self.amount(load) }
    }

    fn measured(&self, breach: &Breach) -> String {
        match breach.measured {
            Some(measured) if measured < 0 && self.rule.measure == Measure::Apart => "an overlap".to_owned(),
            Some(measured) if measured < 0 => format!("{} too little room", self.amount(-measured)),
            Some(measured) => self.phrase(&self.amount(measured)),
            None => format!("{} outside the limit", count(breach.units as usize, "pair")),
        }
    }

    /// "has 3 jobs" or "changes building twice".
    fn deed(&self, breach: &Breach) -> String {
        let times = match (self.rule.measure, breach.measured) {
            (Measure::Changes | Measure::DailyChanges, Some(1)) => "once".to_owned(),
            (Measure::Changes | Measure::DailyChanges, Some(2)) => "twice".to_owned(),
            (Measure::Changes | Measure::DailyChanges, Some(times @ 3..)) => {
                format!("{} times", number(times))
            }
            _ => return format!("has {}", self.measured(breach)),
        };
        format!("changes {} {times}", self.subject())
    }

    /// What the rows have in the column that the rule looks at, after a comma.
    fn values(&self, breach: &Breach) -> String {
        let mut values = breach.values.clone();
        if self.rule.measure == Measure::Different {
            values.sort_unstable();
            values.dedup();
        }
        let names: Vec<_> = values.iter().map(|&value| shortened(&self.stated.values[value], 60)).collect();
        match (self.rule.measure, names.len()) {
            (_, 0) => String::new(),
            (Measure::Different | Measure::InARow, _) | (_, 1) => format!(", namely {}", list(&names, NAMED)),
            (_, 2..=NAMED) => format!(", from {}", names.join(" to ")),
            _ => format!(", from {} and on", names[..NAMED].join(" to ")),
        }
    }

    /// After a space: the period, or else the time from the first row to the last.
    fn period(&self, breach: &Breach) -> String {
        use Measure::{Changes, DailyChanges, Different, Spread, SpreadOfTime};
        let (input, start) = (self.input, breach.span.start);
        let is_of_whole_period = breach.rows.is_empty()
            || matches!(self.rule.measure, Changes | DailyChanges | Different | Spread | SpreadOfTime);
        let on_day = || input.day(start).map(|day| format!(" on {day}")).unwrap_or_default();
        match (self.rule.per, breach.period) {
            (_, Some(period)) => {
                let (header, name) = (&self.stated.per, shortened(&self.stated.periods[period], 60));
                // "2" alone says nothing.
                let header =
                    if name.chars().count() <= 2 { format!("{} ", capitalised(header)) } else { String::new() };
                let periods = input.rulebook().and_then(|rulebook| rulebook.periods[self.rule.column].first());
                let renews = periods.is_some_and(|own| own.renews != Per::Plan);
                format!(" in {header}{name}{}", if renews { on_day() } else { String::new() })
            }
            (Per::Slot, _) => format!(" at {}", input.when(start)),
            (Per::Plan, _) if is_of_whole_period => String::new(),
            (Per::Day, _) if is_of_whole_period => on_day(),
            (Per::Week, _) if is_of_whole_period => {
                let of_day = || input.day(start).map(|day| format!("the week of {day}"));
                input.scale.week_at(start).or_else(of_day).map(|week| format!(" in {week}")).unwrap_or_default()
            }
            _ => format!(" {}", input.during(breach.span)),
        }
    }
}
