//! Reads the table of rules, a row at a time.

use super::during;
use super::groups::{Grouper, Grouping, Key};
use super::limits::{Amount, LimitReader};
use super::measures::{self, Known, Quantity};
use super::stated::{Source, Stated};
use crate::cells::duration::DAY;
use crate::cells::number;
use crate::error::{Complaint, Fault};
use crate::input::Input;
use crate::input::columns::{Kind, Role};
use crate::input::read::cells::Cells;
use crate::input::read::conventions::Surveyed;
use crate::input::scale::TimeKind;
use crate::notes::Notes;
use crate::table::Row;
use crate::text::{list, quoted};
use crate::{Error, limits};
use rustc_hash::FxHashMap;
use slotwise::{Group, Measure, Per, Rule, Time};
use std::sync::Arc;

/// Weights up to this leave room to add up all costs.
const LARGEST_WEIGHT: i64 = 1_000_000_000;

#[derive(Default)]
pub(in crate::input) struct Read {
    pub rules: Vec<(Rule, Stated)>,
    /// The columns of other tables that the rules name.
    pub named_columns: Vec<(Kind, usize)>,
}

struct Reader<'a> {
    input: &'a Input,
    cells: Cells<'a>,
    step: Option<Time>,
    grouper: Grouper<'a>,
    /// By the cells `each`, `only` and `where`, which many rules share.
    groupings: FxHashMap<([&'a str; 3], Vec<Key>), Grouping>,
    named_columns: Vec<(Kind, usize)>,
    groups: usize,
}

/// One side of a rule's limits.
struct Side {
    /// For each group.
    amounts: Vec<Option<Amount>>,
    header: Option<String>,
}

/// `step` is the one that the user gives.
pub(in crate::input) fn read(
    file: &Surveyed,
    input: &Input,
    step: Option<Time>,
    notes: &mut Notes,
) -> Result<Read, Error> {
    let table = &file.table;
    if table.len() > limits::RULES {
        return Err(Error::new(
            &table.name,
            "there are more than 10,000 rules",
            "let one rule hold for many with each and only",
        ));
    }
    let cells = Cells::new(table, file.habits, &input.scale);
    let mut reader = Reader {
        input,
        cells,
        step,
        grouper: Grouper::new(input),
        groupings: FxHashMap::default(),
        named_columns: Vec::new(),
        groups: 0,
    };
    let (mut rules, mut error) = (Vec::new(), Error::default());
    for row in table.kept_rows() {
        match reader.rule(row, notes) {
            Ok(rule) => rules.push(rule),
            Err(fault) => error.push(*fault),
        }
    }
    // A misspelt header would silently widen every rule.
    let is_filled = |&column: &usize| table.kept_rows().any(|row| !row.cell(column).is_empty());
    for column in table
        .columns
        .unused()
        .filter(is_filled)
        .filter(|&column| !table.columns.headings[column].mentions(crate::input::columns::REMARKS))
    {
        let near = crate::text::nearest(&table.headers[column], Kind::Rules.names())
            .map(|near| format!("; did you mean {near}?"));
        notes.warn(format!(
            "{}: {} is no column of rules, and is not used{}",
            table.name,
            table.column_name(column),
            near.unwrap_or_default()
        ));
    }
    let in_main = reader.grouper.named_columns.iter().map(|&column| (input.table.columns.kind, column));
    error.or(Read { rules, named_columns: in_main.chain(reader.named_columns).collect() })
}

impl<'a> Reader<'a> {
    fn fault(&self, row: Row, role: Role, complaint: Complaint) -> Box<Fault> {
        let role = if self.cells.table.columns.get(role).is_some() { role } else { Role::Measure };
        self.cells.fault(row, role, complaint)
    }

    fn text(&self, row: Row<'a>, role: Role) -> &'a str {
        if self.cells.is_stated(row, role) { self.cells.table.text(row, role) } else { "" }
    }

    fn rule(&mut self, row: Row<'a>, notes: &mut Notes) -> Result<(Rule, Stated), Box<Fault>> {
        let known = self
            .cells
            .read(row, Role::Measure, measures::called)?
            .ok_or_else(|| self.cells.empty(row, Role::Measure))?;
        let per = self.per(row, known)?;
        let keys = self
            .grouper
            .keys(self.text(row, Role::Each), known.measure)
            .map_err(|why| self.fault(row, Role::Each, why))?;
        let Grouping { mut groups, names, unknown } = self.grouping(row, &keys)?;
        let [least, most] = [Role::Least, Role::Most].map(|role| self.side(row, role, known, &keys, &groups));
        let (least, most, weight) = (least?, most?, self.weight(row)?);
        let is_in_slots = self.set_limits(row, &mut groups, &least, &most)?
            || (weight.is_some() && self.counts_slots(known, &groups));
        if known.measure == Measure::OutOfOrder {
            self.rank(&mut groups)?;
        }

        let mut rule = Rule::new(known.measure, groups);
        (rule.per, rule.weight, rule.is_in_slots) = (per, weight, is_in_slots);
        rule.during = self
            .cells
            .read(row, Role::During, |cell| during::read(cell, &self.cells.values, self.input.slots.as_ref()))?
            .map(|periods| periods.times());
        rule.unit = match known.quantity {
            Quantity::Time if !is_in_slots => self.unit_of_time(),
            Quantity::Size => 10i64.pow(self.input.scale.size_digits),
            _ => 1,
        };
        notes.warnings.extend(self.doubt(row, &rule, &unknown));
        let [name, each, only, conditions, during] =
            [Role::Name, Role::Each, Role::Only, Role::Where, Role::During].map(|role| self.text(row, role).to_owned());
        let (source, limit_headers) = (Source::Table(row.index() + 1), [least.header, most.header]);
        Ok((rule, Stated { source, known, name, each, only, conditions, during, limit_headers, groups: names }))
    }

    fn per(&self, row: Row, known: Known) -> Result<Per, Box<Fault>> {
        let per = self.cells.read(row, Role::Per, |cell| {
            match cell.to_lowercase().trim_start_matches("per ").trim_start_matches("a ") {
                "day" | "days" | "daily" => Ok(Per::Day),
                "week" | "weeks" | "weekly" => Ok(Per::Week),
                "plan" | "all" => Ok(Per::Plan),
                _ => Err(Complaint::new("is no period", "write day or week, or leave it empty for the whole plan")),
            }
        })?;
        let no_days =
            || Complaint::new("needs days, but the times are plain numbers", "give the rows dates or weekdays");
        match (per.unwrap_or_default(), self.input.scale.kind) {
            (Per::Day | Per::Week, TimeKind::Number) => Err(self.fault(row, Role::Per, no_days())),
            (_, TimeKind::Number) if known.needs_days => Err(self.fault(row, Role::Measure, no_days())),
            // A timetable of weekdays is one week, wherever it is taken to begin.
            (Per::Week, TimeKind::Weekly) => Ok(Per::Plan),
            (per, _) => Ok(per),
        }
    }

    fn grouping(&mut self, row: Row<'a>, keys: &[Key]) -> Result<Grouping, Box<Fault>> {
        let cells = [Role::Each, Role::Only, Role::Where].map(|role| self.text(row, role));
        let entry = (cells, keys.to_vec());
        if !self.groupings.contains_key(&entry) {
            let grouping =
                self.grouper.grouping(keys, cells[1], cells[2]).map_err(|(role, why)| self.fault(row, role, why))?;
            self.groupings.insert(entry.clone(), grouping);
        }
        self.groups += self.groupings[&entry].groups.len();
        if self.groups > limits::GROUPS {
            return Err(self.fault(
                row,
                Role::Each,
                Complaint::new(
                    "brings the groups of all rules beyond 2,000,000",
                    "narrow the rules with only or where",
                ),
            ));
        }
        Ok(self.groupings[&entry].clone())
    }

    fn side(
        &mut self,
        row: Row<'a>,
        role: Role,
        known: Known,
        keys: &[Key],
        groups: &[Group],
    ) -> Result<Side, Box<Fault>> {
        let (text, reader) =
            (self.text(row, role), LimitReader { input: self.input, values: &self.cells.values, known });
        let amount = Some(text)
            .filter(|text| !text.is_empty())
            .map(|text| reader.amount(text, self.cells.table.columns.unit(role)));
        match amount.transpose() {
            Ok(amount) => Ok(Side { amounts: vec![amount; groups.len()], header: None }),
            Err(why) => {
                let column = reader
                    .column(text, keys.iter().any(|key| key.is_of_stock()), why)
                    .map_err(|why| self.fault(row, role, why))?;
                let amounts = reader.of_groups(&column, groups)?;
                self.named_columns.push((column.table.columns.kind, column.column));
                Ok(Side { amounts, header: Some(text.to_owned()) })
            }
        }
    }

    /// Returns whether they count slots.
    fn set_limits(&self, row: Row<'a>, groups: &mut [Group], least: &Side, most: &Side) -> Result<bool, Box<Fault>> {
        if [Role::Least, Role::Most].iter().all(|&role| self.text(row, role).is_empty()) {
            return Err(self.fault(row, Role::Measure, Complaint::new("has no limit", "fill in least, most or both")));
        }
        let mut telling = least
            .amounts
            .iter()
            .chain(&most.amounts)
            .flatten()
            .filter(|amount| amount.number != 0 || amount.is_in_slots);
        let is_in_slots = telling.clone().any(|amount| amount.is_in_slots);
        if is_in_slots && telling.any(|amount| !amount.is_in_slots) {
            return Err(self.fault(
                row,
                Role::Most,
                Complaint::new("is not of the kind of the rule's other limits", "give all in slots, or all as times"),
            ));
        }
        for (group, (least, most)) in groups.iter_mut().zip(least.amounts.iter().zip(&most.amounts)) {
            (group.least, group.most) = (least.map(|own| own.number), most.map(|own| own.number));
            if group.least.zip(group.most).is_some_and(|(least, most)| least > most) {
                let message = format!("is above the most, {}", quoted(self.text(row, Role::Most)));
                return Err(self.fault(row, Role::Least, Complaint::new(message, "swap the two, or correct one")));
            }
        }
        Ok(is_in_slots)
    }

    /// Whether there are slots, and the limits of a time are all 0, which could as well be slots.
    fn counts_slots(&self, known: Known, groups: &[Group]) -> bool {
        let mut limits = groups.iter().flat_map(|group| [group.least, group.most]).flatten();
        self.input.slots.is_some()
            && known.quantity == Quantity::Time
            && known.measure != Measure::Time
            && limits.all(|limit| limit == 0)
    }

    fn weight(&self, row: Row) -> Result<Option<i64>, Box<Fault>> {
        let digits = self.input.scale.weight_digits;
        self.cells.read(row, Role::Weight, |cell| {
            let cure = "give a number up to 1000000000 for a wish, or leave it empty for a rule that must hold";
            let weight = self.cells.values.amount(cell, digits).map_err(|why| Complaint::new(why.message, cure))?;
            (weight / 10i64.pow(digits) <= LARGEST_WEIGHT)
                .then_some(weight)
                .ok_or_else(|| Complaint::new("is too large", cure))
        })
    }

    /// By how much of it a wish is missed once.
    fn unit_of_time(&self) -> Time {
        let (input, second) = (self.input, self.input.scale.per_second());
        let is_whole_days =
            || input.has_dates_only && (0..input.len()).all(|item| input.duration(item) % (DAY * second) == 0);
        let usual = match input.scale.kind {
            TimeKind::Number => second,
            _ if is_whole_days() => DAY * second,
            _ => 60 * second,
        };
        input.slots.as_ref().map(|slots| slots.shortest()).or(self.step).unwrap_or(usual)
    }

    /// A row with an empty `order` keeps its number in the table.
    fn rank(&self, groups: &mut [Group]) -> Result<(), Box<Fault>> {
        let (input, table) = (self.input, &self.input.table);
        let Some(column) = table.columns.get(Role::Order) else { return Ok(()) };
        let rank = |&item: &usize| {
            let row = table.row(input.first_row(item));
            let own = match row.cell(column) {
                "" => return Ok(item as i64 * 10i64.pow(limits::VALUE_DECIMALS)),
                cell => number::parse(cell, self.cells.values.habits.mark),
            };
            let rank = own.and_then(|own| own.rounded(limits::VALUE_DECIMALS).scaled(limits::VALUE_DECIMALS));
            rank.map_err(|why| {
                Box::new(table.fault(
                    row,
                    column,
                    Complaint::new(why.message, "number the rows in their order").or_without("order"),
                ))
            })
        };
        for group in groups {
            group.ranks = group.rows.iter().map(rank).collect::<Result<Arc<[i64]>, _>>()?;
        }
        Ok(())
    }

    /// What may make a rule do less than is meant.
    fn doubt(&self, row: Row, rule: &Rule, unknown: &[String]) -> Option<String> {
        let (place, input) = (self.cells.table.place(row.line), self.input);
        let has_effect = rule.groups.iter().any(|group| group.least.or(group.most).is_some());
        let has_sizes = || {
            input.table.columns.get(Role::Size).is_some()
                && input.stock().is_some_and(|stock| stock.resources.iter().any(|own| own.size.is_some()))
        };
        let names: Vec<String> = unknown.iter().map(|name| quoted(name)).collect();
        let effect = if has_effect { "" } else { ", so the rule has no effect" };
        if !names.is_empty() {
            Some(format!("{place}: no row has {}{effect}; check the spelling", list(&names, 5)))
        } else if !has_effect && input.len() > 0 {
            Some(format!("{place}: the rule meets no row, so it has no effect"))
        } else {
            (rule.measure == Measure::Spare && !has_sizes())
                .then(|| format!("{place}: the rule has no effect, since rows and resources do not both have a size"))
        }
    }
}
