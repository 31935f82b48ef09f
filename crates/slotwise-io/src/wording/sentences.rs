//! Rules as sentences, and what breaks them.

use super::NAMED;
use crate::cells::number::Decimal;
use crate::input::Input;
use crate::input::rules::measures::Quantity;
use crate::input::rules::stated::{Source, Stated};
use crate::text::{count, list_of, number, quoted, shortened};
use slotwise::{Breach, Limit, Measure, Per, Rule};

/// Of a longer cell of a rule, a sentence has only the beginning.
const LONGEST_CELL: usize = 60;

/// A rule with what the user wrote of it.
#[derive(Clone, Copy)]
pub(crate) struct Speaker<'a> {
    input: &'a Input,
    pub rule: &'a Rule,
    pub stated: &'a Stated,
}

impl Input {
    /// Pairs of a rule and a group, in order, as a list in words.
    pub(super) fn rules_in_words(&self, rules: &[(usize, usize)]) -> String {
        let of_rule =
            |own: &[(usize, usize)]| self.rule(own[0].0).for_groups(&own.iter().map(|pair| pair.1).collect::<Vec<_>>());
        let mut named: Vec<String> = rules.chunk_by(|a, b| a.0 == b.0).flat_map(of_rule).collect();
        if let Some(more) = named.len().checked_sub(NAMED).filter(|&more| more > 1) {
            named.truncate(NAMED);
            named.push(format!("and {} more", number(more)));
        }
        named.join("; ")
    }

    pub(crate) fn rule(&self, number: usize) -> Speaker<'_> {
        let rules = self.rulebook().map_or(&[][..], |rulebook| &rulebook.rules);
        Speaker { input: self, rule: &rules[number], stated: &self.rules[number] }
    }
}

impl Speaker<'_> {
    /// "2", "1h 30m" or "3 slots".
    pub fn amount(&self, amount: i64) -> String {
        let (scale, sign) = (&self.input.scale, if amount < 0 { "-" } else { "" });
        match self.stated.known.quantity {
            Quantity::Time if self.rule.is_in_slots => {
                format!("{sign}{}", count(amount.unsigned_abs() as usize, "slot"))
            }
            Quantity::Time if amount == 0 => "0".to_owned(),
            Quantity::Time => format!("{sign}{}", scale.length(amount.unsigned_abs())),
            Quantity::Size => Decimal::new(amount.into(), scale.size_digits).to_string(),
            Quantity::Count => number(amount as usize),
        }
    }

    /// The measure with an amount or with limits in it, such as "at most 2" or "3h".
    fn phrase(&self, amount: &str) -> String {
        let s = if amount == "1" || amount.ends_with(" 1") && !amount.contains(" to ") { "" } else { "s" };
        let (item, resource) = (self.input.item_noun(), self.input.resource_noun());
        match self.rule.measure {
            Measure::Rows => format!("{amount} {item}{s}"),
            Measure::Time if amount == "no" => "no time".to_owned(),
            Measure::Time => amount.to_owned(),
            Measure::Days => format!("{amount} day{s}"),
            Measure::Starts => format!("{amount} starting time{s}"),
            Measure::Resources => format!("{amount} {resource}{s}"),
            Measure::AtOnce => format!("{amount} {item}{s} at once"),
            Measure::Idle if amount == "no" => "no waiting".to_owned(),
            Measure::Idle => format!("{amount} of waiting"),
            Measure::LateStart if amount == "no" => "no late start".to_owned(),
            Measure::LateStart => format!("a late start of {amount}"),
            Measure::Stretch => format!("{amount} without a break"),
            Measure::Pause if amount == "no" => "no break".to_owned(),
            Measure::Pause => format!("a break of {amount}"),
            Measure::Apart if amount == "no" => format!("no time between two {item}s"),
            Measure::Apart if amount == "at least 0" => format!("no two {item}s at once"),
            Measure::Apart => format!("{amount} between two {item}s"),
            Measure::DaysApart => format!("{amount} day{s} between two {item}s"),
            Measure::OutOfOrder => format!("{amount} pair{s} out of order"),
            Measure::Spare => format!("{amount} to spare"),
            _ => format!("{amount} {}", self.stated.known.name),
        }
    }

    /// Those of one group, or else of all.
    fn limits(&self, group: Option<usize>) -> String {
        let own = self.rule.groups.get(group.unwrap_or(0));
        let side = |index: usize, limit: Option<i64>| match self.stated.limit_headers[index]
            .as_ref()
            .filter(|_| group.is_none())
        {
            Some(header) => Some(quoted(header)),
            None => limit.map(|limit| self.amount(limit)),
        };
        match (side(0, own.and_then(|own| own.least)), side(1, own.and_then(|own| own.most))) {
            (Some(least), Some(most)) if least == most => format!("exactly {most}"),
            (Some(least), Some(most)) => format!("{least} to {most}"),
            (Some(least), None) => format!("at least {least}"),
            (None, Some(most)) if most.split(' ').next() == Some("0") && self.rule.measure != Measure::Spare => {
                "no".to_owned()
            }
            (None, Some(most)) => format!("at most {most}"),
            (None, None) => "any".to_owned(),
        }
    }

    /// "at most 2 jobs a day", with what narrows the rule, but not whom it is for.
    fn demand(&self, group: Option<usize>) -> String {
        let per = match self.rule.per {
            Per::Day => " a day",
            Per::Week => " a week",
            _ => "",
        };
        let part = |word: &str, cell: &str| {
            if cell.is_empty() { String::new() } else { format!(" {word} {}", shortened(cell, LONGEST_CELL)) }
        };
        format!(
            "{}{per}{}{}",
            self.phrase(&self.limits(group)),
            part("during", &self.stated.during),
            part("where", &self.stated.conditions)
        )
    }

    /// What a group is called, or nothing for all rows together.
    pub fn whom(&self, group: usize) -> String {
        shortened(&self.stated.groups[group], 2 * LONGEST_CELL).into_owned()
    }

    /// Its name, or else a sentence for all its groups.
    pub fn title(&self) -> String {
        let Stated { source, name, each, only, .. } = self.stated;
        match source {
            Source::Follows => "follows".to_owned(),
            Source::Reluctance => "if need be".to_owned(),
            Source::Table(_) if !name.is_empty() => shortened(name, LONGEST_CELL).into_owned(),
            Source::Table(_) if !only.is_empty() => {
                format!("{} for {}", self.demand(None), shortened(only, LONGEST_CELL))
            }
            Source::Table(_) if each.is_empty() => self.demand(None),
            Source::Table(_) if each.eq_ignore_ascii_case("who") => format!("{} for each person", self.demand(None)),
            Source::Table(_) => format!("{} for each {}", self.demand(None), each.replace(',', " and")),
        }
    }

    /// `"two a day" (at most 2 jobs a day)`, or the sentence alone if it has no name.
    pub fn called(&self, group: usize) -> String {
        match (self.stated.source, self.demand(Some(group))) {
            (Source::Follows, _) => self.whom(group),
            (_, demand) if self.stated.name.is_empty() => demand,
            (_, demand) => format!("{} ({demand})", quoted(&self.stated.name)),
        }
    }

    /// The same with whom it is for.
    fn for_group(&self, group: usize) -> String {
        match self.whom(group) {
            whom if whom.is_empty() || self.stated.source == Source::Follows => self.called(group),
            whom => format!("{} for {whom}", self.called(group)),
        }
    }

    /// The same for several groups, which are named together where their limits are the same.
    fn for_groups(&self, groups: &[usize]) -> Vec<String> {
        let is_alike =
            |a: &usize, b: &usize| self.stated.source != Source::Follows && self.called(*a) == self.called(*b);
        let together = |own: &[usize]| match own {
            [group] => self.for_group(*group),
            _ => format!(
                "{} for {}",
                self.called(own[0]),
                list_of(own.iter().map(|&group| self.whom(group)), own.len(), NAMED)
            ),
        };
        groups.chunk_by(is_alike).map(together).collect()
    }

    /// Who has what and when, against which limit.
    pub fn breach(&self, breach: &Breach) -> String {
        let (input, whom) = (self.input, self.whom(breach.group));
        let (when, names) = (input.during(breach.span), input.names(&breach.rows));
        let measured = match breach.measured {
            Some(measured) if measured < 0 && self.rule.measure == Measure::Apart => "an overlap".to_owned(),
            Some(measured) if measured < 0 => format!("{} too little room", self.amount(-measured)),
            Some(measured) => self.phrase(&self.amount(measured)),
            None => format!("{} outside the limit", count(breach.units as usize, "pair")),
        };
        match self.stated.source {
            Source::Follows => format!("{whom}, but starts before that has ended."),
            Source::Reluctance if whom == names || whom.is_empty() => {
                format!("{names} is {when}, which suits only if need be.")
            }
            Source::Reluctance => format!("{whom} has {names} {when}, which suits only if need be."),
            Source::Table(_) if whom.is_empty() => {
                format!("{}: {measured} {when}, against {}.", names, self.called(breach.group))
            }
            Source::Table(_) => {
                format!("{whom} has {measured} {when} ({names}), against {}.", self.called(breach.group))
            }
        }
    }

    /// "Raise the most of "two a day" from 2 to 3".
    pub fn loosening(&self, limit: Limit, by: i64) -> String {
        if self.stated.source == Source::Follows {
            return "Let jobs start before those that they follow have ended".to_owned();
        }
        let (verb, side, index, sign) =
            if limit == Limit::Most { ("Raise", "most", 1, 1) } else { ("Lower", "least", 0, -1) };
        let old = self
            .rule
            .groups
            .first()
            .and_then(|group| [group.least, group.most][index])
            .filter(|_| self.stated.limit_headers[index].is_none());
        let new =
            |old: i64| if self.rule.measure == Measure::Spare { old + sign * by } else { (old + sign * by).max(0) };
        let change = old.map_or(format!("by {}", self.amount(by)), |old| {
            format!("from {} to {}", self.amount(old), self.amount(new(old)))
        });
        format!("{verb} the {side} of \"{}\" {change}", self.title())
    }
}
