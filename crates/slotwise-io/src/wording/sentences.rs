//! Rules as sentences.

use super::NAMED;
use crate::cells::number::Decimal;
use crate::input::Input;
use crate::input::rules::measures::Quantity;
use crate::input::rules::stated::{Source, Stated};
use crate::text::{count, list_of, number, printable, quoted, shortened};
use slotwise::{Limit, Measure, Per, Rule};

/// Of a longer cell of a rule, a sentence has only the beginning.
const LONGEST_CELL: usize = 60;
/// A name is the user's own, and its end may be all that tells it from the next.
const LONGEST_NAME: usize = 160;

/// A rule with what the user wrote of it.
#[derive(Clone, Copy)]
pub(crate) struct Speaker<'a> {
    pub(super) input: &'a Input,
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

/// A header without its table's name, and without a capital that it has only as a header.
fn as_noun(header: &str) -> String {
    let own = ["resources.", "people.", "slots."].into_iter().find_map(|prefix| header.strip_prefix(prefix));
    let own = shortened(own.unwrap_or(header), LONGEST_CELL);
    if own.chars().skip(1).any(char::is_uppercase) { own.into_owned() } else { own.to_lowercase() }
}

impl Speaker<'_> {
    /// "2", "1h 30m" or "3 slots".
    pub fn amount(&self, amount: i64) -> String {
        let (scale, sign) = (&self.input.scale, if amount < 0 { "-" } else { "" });
        match self.stated.known.quantity {
            Quantity::Time if self.rule.is_in_slots => {
                format!("{sign}{}", count(amount.unsigned_abs() as usize, self.input.slot_noun()))
            }
            Quantity::Time if amount == 0 => "0".to_owned(),
            Quantity::Time => format!("{sign}{}", scale.length(amount.unsigned_abs())),
            Quantity::Size => Decimal::new(amount.into(), scale.size_digits).to_string(),
            Quantity::Count => number(amount),
        }
    }

    /// What the rule looks at, as a noun within a sentence; or nothing.
    pub(super) fn subject(&self) -> String {
        as_noun(&self.stated.of)
    }

    /// The measure with an amount or with limits in it, such as "at most 2" or "3h".
    pub(super) fn phrase(&self, amount: &str) -> String {
        let s = if amount == "1" || amount.ends_with(" 1") && !amount.contains(" to ") { "" } else { "s" };
        let (item, resource) = (self.input.item_noun(), self.input.resource_noun());
        let of = self.subject();
        let pair = if of.is_empty() { format!("two {item}s") } else { format!("two {item}s whose {of} differs") };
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
            Measure::Apart if amount == "no" => format!("no time between {pair}"),
            Measure::Apart if amount == "at least 0" => format!("no {pair} at once"),
            Measure::Apart => format!("{amount} between {pair}"),
            Measure::BackToBack if ["no", "at most 0"].contains(&amount) => format!("no {pair} back to back"),
            Measure::BackToBack if amount == "0" => format!("{pair} not back to back"),
            Measure::BackToBack => format!("{pair} back to back"),
            Measure::DaysApart => format!("{amount} day{s} between {pair}"),
            Measure::OutOfOrder => format!("{amount} pair{s} out of order"),
            Measure::Spare => format!("{amount} to spare"),
            Measure::Different if s.is_empty() || of.ends_with('s') => format!("{amount} {of}"),
            Measure::Different => format!("{amount} different {of}s"),
            Measure::Changes if amount == "no" => format!("no change of {of}"),
            Measure::Changes => format!("{amount} change{s} of {of}"),
            Measure::DailyChanges if amount == "no" => format!("no change of {of} within a day"),
            Measure::DailyChanges => format!("{amount} change{s} of {of} within days"),
            Measure::Gaps if amount == "no" => "no gaps".to_owned(),
            Measure::Gaps => format!("{amount} of gaps"),
            Measure::TimeInUse => format!("{amount} in use"),
            Measure::InARow if of.is_empty() => format!("{amount} day{s} in a row"),
            Measure::InARow => format!("{amount} {item}{s} in a row with one {of}"),
            Measure::Span => format!("{amount} from the first start to the last end"),
            Measure::Spread | Measure::SpreadOfTime if amount == "no" => "an even load".to_owned(),
            Measure::Spread => format!("loads that differ by {amount} {item}{s}"),
            Measure::SpreadOfTime => format!("loads that differ by {amount}"),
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
            Per::Day => " a day".to_owned(),
            Per::Week => " a week".to_owned(),
            Per::Slot => format!(" in each {}", self.input.slot_noun()),
            Per::Period => format!(" in each {}", as_noun(&self.stated.per)),
            Per::RunningDays => format!(" in any {}", count(self.rule.days as usize, "day")),
            _ => String::new(),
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
            Source::PreferredTime => "preferred time".to_owned(),
            Source::Table(_) if !name.is_empty() => shortened(name, LONGEST_NAME).into_owned(),
            Source::Table(_) if !only.is_empty() => {
                format!("{} for {}", self.demand(None), shortened(only, LONGEST_CELL))
            }
            Source::Table(_) if each.is_empty() => self.demand(None),
            Source::Table(_) => {
                let whom =
                    if each.eq_ignore_ascii_case("who") { "person".to_owned() } else { each.replace(',', " and") };
                format!("{} for {} {whom}", self.demand(None), if self.rule.everyone { "every" } else { "each" })
            }
        }
    }

    /// `"two a day" (at most 2 jobs a day)`, or the sentence alone if it has no name.
    pub fn called(&self, group: usize) -> String {
        match (self.stated.source, self.demand(Some(group))) {
            (Source::Follows, _) => self.whom(group),
            (_, demand) if self.stated.name.is_empty() => demand,
            (_, demand) => format!("\"{}\" ({demand})", printable(&shortened(&self.stated.name, LONGEST_NAME))),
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

    /// "Raise the most of "two a day" from 2 to 3".
    pub fn loosening(&self, limit: Limit, by: i64) -> String {
        if self.stated.source == Source::Follows {
            return "Let jobs start before those that they follow have ended".to_owned();
        }
        let (verb, side) = if limit == Limit::Most { ("Raise", "most") } else { ("Lower", "least") };
        let change = self.loosened(limit, by).map_or(format!("by {}", self.amount(by)), |[old, new]| {
            format!("from {} to {}", self.amount(old), self.amount(new))
        });
        format!("{verb} the {side} of \"{}\" {change}", self.title())
    }

    /// The old limit and the new one, if all groups have the same.
    pub fn loosened(&self, limit: Limit, by: i64) -> Option<[i64; 2]> {
        let (index, change) = if limit == Limit::Most { (1, by) } else { (0, -by) };
        let group = self.rule.groups.first().filter(|_| self.stated.limit_headers[index].is_none())?;
        let old = [group.least, group.most][index]?;
        Some([old, if self.rule.measure == Measure::Spare { old + change } else { (old + change).max(0) }])
    }
}
