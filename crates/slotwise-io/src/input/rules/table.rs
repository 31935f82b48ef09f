//! Reads the table of rules, a row at a time.

use super::during::TimesReader;
use super::groups::{Asked, Grouper, Grouping};
use super::keys::Key;
use super::limits::{Amount, LimitReader};
use super::measures::{self, Known, Quantity, SPREAD_OF_TIME};
use super::of::{self, Subject};
use super::per::{self, Per};
use super::stated::{Source, Stated};
use super::usual;
use crate::cells::duration::DAY;
use crate::cells::{number, yes_or_no};
use crate::error::{Complaint, Fault};
use crate::input::Input;
use crate::input::columns::{Kind, Labelled, REMARKS, Role};
use crate::input::read::cells::Cells;
use crate::input::read::conventions::Surveyed;
use crate::input::scale::TimeKind;
use crate::notes::Notes;
use crate::table::Row;
use crate::text::{list, nearest, quoted};
use crate::{Error, limits};
use rustc_hash::FxHashMap;
use slotwise::{Group, Measure, Of, Period, Rule, Rulebook, Time};
use std::sync::Arc;

/// Weights up to this leave room to add up all costs.
const LARGEST_WEIGHT: i64 = 1_000_000_000;

#[derive(Default)]
pub(in crate::input) struct Read {
    pub rules: Vec<(Rule, Stated)>,
    /// The columns of other tables that the rules name.
    pub named_columns: Vec<(Kind, usize)>,
    /// The columns of the slots that they hold in or look at.
    pub periods: Vec<Vec<Period>>,
}

struct Reader<'a> {
    input: &'a Input,
    cells: Cells<'a>,
    step: Option<Time>,
    grouper: Grouper<'a>,
    times: TimesReader<'a>,
    groupings: FxHashMap<Asked<'a>, Grouping>,
    periods: Vec<Vec<Period>>,
    /// For a column of the slots, its place among those, and the names of its periods.
    columns_of_periods: FxHashMap<usize, (usize, Arc<[String]>)>,
    groups: usize,
}

/// One side of a rule's limits.
struct Side {
    /// For each group.
    amounts: Vec<Option<Amount>>,
    header: Option<String>,
}

/// The rules of all tables, which are numbered on through them. `step` is the one that the user gives.
pub(in crate::input) fn read(
    files: &[Surveyed],
    input: &Input,
    step: Option<Time>,
    notes: &mut Notes,
) -> Result<Read, Error> {
    let Some(first) = files.first() else { return Ok(Read::default()) };
    if files.iter().map(|file| file.table.len()).sum::<usize>() > limits::RULES {
        let cure = "let one rule hold for many with each and only";
        return Err(Error::new(&first.table.name, "there are more than 10,000 rules", cure));
    }
    let mut reader = Reader {
        input,
        cells: Cells::new(&first.table, first.habits, &input.scale),
        step,
        grouper: Grouper::new(input),
        groupings: FxHashMap::default(),
        times: TimesReader::new(input, first.habits),
        periods: Vec::new(),
        columns_of_periods: FxHashMap::default(),
        groups: 0,
    };
    let (mut rules, mut error, mut rows_before) = (Vec::new(), Error::default(), 0);
    for Surveyed { table, habits, .. } in files {
        reader.cells = Cells::new(table, *habits, &input.scale);
        let are_usual = table.columns.known.are_usual_rules;
        for row in table.kept_rows() {
            let mut unheard = Notes::default();
            match reader.rule(row, if are_usual { &mut unheard } else { notes }) {
                Ok((rule, _)) if are_usual && !usual::applies(&rule, input) => {}
                Ok((rule, stated)) => {
                    let source = stated.source.row().map_or(stated.source, |own| Source::Table(rows_before + own));
                    rules.push((rule, Stated { source, ..stated }));
                }
                // These tables lack what it is about. A fault in a cell of theirs is theirs, though.
                Err(fault) if are_usual && fault.cell.as_ref().is_none_or(|cell| cell.0 == table.name) => {}
                Err(fault) => error.push(*fault),
            }
        }
        warn_of_other_columns(table, notes);
        rows_before += table.len();
    }
    let named_columns = [reader.grouper.headers.named_columns, reader.times.named_columns].concat();
    error.or(Read { rules, named_columns, periods: reader.periods })
}

/// A misspelt header would silently widen every rule.
fn warn_of_other_columns(table: &Labelled, notes: &mut Notes) {
    let is_filled = |&column: &usize| table.kept_rows().any(|row| !row.cell(column).is_empty());
    for column in table.columns.unused().filter(is_filled).filter(|&own| !table.columns.headings[own].mentions(REMARKS))
    {
        let near = nearest(&table.headers[column], Kind::Rules.names()).map(|near| format!("; did you mean {near}?"));
        let (name, header) = (&table.name, table.column_name(column));
        notes.warn(format!("{name}: {header} is no column of rules, and is not used{}", near.unwrap_or_default()));
    }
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
        let known = self.measure(row)?;
        let mut subject = of::subject(self.text(row, Role::Of), known, &mut self.grouper).map_err(|why| {
            self.fault(row, if self.text(row, Role::Of).is_empty() { Role::Measure } else { Role::Of }, why)
        })?;
        let everyone = self.cells.read(row, Role::Everyone, yes_or_no)?.unwrap_or(false);
        let [name, each, only, conditions, during, of] =
            [Role::Name, Role::Each, Role::Only, Role::Where, Role::During, Role::Of].map(|role| self.text(row, role));
        let looks_at_resources = matches!(known.measure, Measure::Resources | Measure::Spare)
            || matches!(subject, Some(Subject::Key(key)) if key.is_of_stock());
        let joins_blocks = !matches!(known.measure, Measure::Different | Measure::Resources | Measure::Spare);
        let has_empty_groups = everyone || known.is_spread();
        let mut grouping =
            self.grouping(row, Asked { each, only, conditions, has_empty_groups, looks_at_resources, joins_blocks })?;

        let mut rule = Rule::new(known.measure, std::mem::take(&mut grouping.groups));
        let [least, most] =
            [Role::Least, Role::Most].map(|role| self.side(row, role, known, &grouping.keys, &rule.groups));
        let (least, most) = (least?, most?);
        (rule.weight, rule.everyone) = (self.weight(row)?, everyone);
        rule.is_in_slots = self.set_limits(row, &mut rule.groups, &least, &most)?
            || (rule.weight.is_some() && self.counts_slots(known, &rule.groups));
        if known.measure == Measure::OutOfOrder {
            let column = match subject.take() {
                None => self.input.table.columns.get(Role::Order),
                Some(Subject::Key(Key::Column(column))) => Some(column),
                Some(_) => {
                    let complaint =
                        Complaint::new("is no column of the rows", "name the one that numbers them in their order");
                    return Err(self.fault(row, Role::Of, complaint));
                }
            };
            column.map_or(Ok(()), |column| self.rank(&mut rule.groups, column))?;
        }
        rule.during = self.cells.read(row, Role::During, |cell| self.times.read(cell))?.map(|periods| periods.times());
        rule.unit = match known.quantity {
            Quantity::Time if !rule.is_in_slots => self.unit_of_time(),
            Quantity::Size => 10i64.pow(self.input.scale.size_digits),
            _ => 1,
        };
        let (per, periods) = self.set_periods(row, &mut rule, notes)?;
        let values = subject.map(|own| self.set_subject(row, own, &grouping.keys, &mut rule)).transpose()?;
        notes.warnings.extend(self.doubt(row, &rule, &grouping));

        let [name, each, only, conditions, during, of] = [name, each, only, conditions, during, of].map(str::to_owned);
        let (source, limit_headers) = (Source::Table(row.index() + 1), [least.header, most.header]);
        let (values, groups) = (values.unwrap_or_default(), grouping.names);
        let stated = Stated {
            source,
            known,
            name,
            each,
            only,
            conditions,
            during,
            of,
            per,
            periods,
            values,
            limit_headers,
            groups,
        };
        Ok((rule, stated))
    }

    fn measure(&self, row: Row<'a>) -> Result<Known, Box<Fault>> {
        let known = self.cells.read(row, Role::Measure, measures::called)?;
        let known = known.ok_or_else(|| self.cells.empty(row, Role::Measure))?;
        let needs_days = known.needs_days || (known.measure == Measure::InARow && self.text(row, Role::Of).is_empty());
        if needs_days && self.input.scale.kind == TimeKind::Number {
            return Err(self.fault(row, Role::Measure, per::no_days()));
        } else if !known.is_spread() {
            return Ok(known);
        }
        let (most, refuse) = (self.text(row, Role::Most), |role, message, cure| {
            Err(self.fault(row, role, Complaint::new(message, cure)))
        });
        if !self.text(row, Role::Least).is_empty() {
            refuse(Role::Least, "is a least, which a spread cannot have", "give the greatest difference under most")
        } else if self.text(row, Role::Each).is_empty() {
            refuse(Role::Measure, "has no groups to compare", "say under each whose loads are to be even")
        } else if most.starts_with(char::is_alphabetic) {
            refuse(Role::Most, "is no number and no time", "a spread has one limit for all, such as 1 or 2h")
        } else {
            let is_count = number::parse(most, self.cells.values.habits.mark).is_ok()
                && self.cells.table.columns.unit(Role::Most).is_none();
            Ok(if is_count || most.is_empty() { known } else { SPREAD_OF_TIME })
        }
    }

    /// The place of a column of the slots among the rulebook's periods, and the name of each of its values.
    fn periods_of(&mut self, column: usize) -> Result<(usize, Arc<[String]>), Complaint> {
        if !self.columns_of_periods.contains_key(&column) {
            let (periods, names) = self.input.named_periods().map(|own| own.of_column(column)).unwrap_or_default();
            if periods.len() > limits::PERIODS {
                return Err(Complaint::new("names more than 2,000 periods", "use slot, day or week instead"));
            }
            self.columns_of_periods.insert(column, (self.periods.len(), names.into()));
            self.periods.push(periods);
        }
        Ok(self.columns_of_periods[&column].clone())
    }

    /// Returns the header and the names of the periods, if a column of the slots gives them.
    fn set_periods(
        &mut self,
        row: Row,
        rule: &mut Rule,
        notes: &mut Notes,
    ) -> Result<(String, Arc<[String]>), Box<Fault>> {
        let per = self.cells.read(row, Role::Per, |cell| per::read(cell, self.input, &mut self.grouper.headers))?;
        match per.unwrap_or_default() {
            Per::Plan => {}
            Per::Day => rule.per = slotwise::Per::Day,
            Per::Week => rule.per = slotwise::Per::Week,
            Per::Slot => rule.per = slotwise::Per::Slot,
            Per::Days(days) => (rule.per, rule.days) = (slotwise::Per::RunningDays, days),
            Per::Column(column) => {
                let (place, names) = self.periods_of(column).map_err(|why| self.fault(row, Role::Per, why))?;
                (rule.per, rule.column) = (slotwise::Per::Period, place);
                let Some(slots) = self.input.other_table(Kind::Slots) else { return Ok(Default::default()) };
                let each = match self.periods[place].first().map(|period| period.renews) {
                    Some(slotwise::Per::Day) => Some("on each day"),
                    Some(slotwise::Per::Week) => Some("in each week"),
                    _ => None,
                };
                let note =
                    each.map(|each| format!("{}: {} names new periods {each}", slots.name, slots.column_name(column)));
                notes.notes.extend(note.filter(|note| !notes.notes.contains(note)));
                return Ok((slots.headers[column].clone(), names));
            }
        }
        Ok(Default::default())
    }

    /// Returns the names of the values that the rule looks at.
    fn set_subject(
        &mut self,
        row: Row,
        subject: Subject,
        keys: &[Key],
        rule: &mut Rule,
    ) -> Result<Arc<[String]>, Box<Fault>> {
        let input = self.input;
        let refuse = |reader: &Self, message, cure| Err(reader.fault(row, Role::Of, Complaint::new(message, cure)));
        let (of, names) = match subject {
            Subject::Role if !keys.iter().any(|key| key.names_people(input)) => {
                return refuse(self, "is that of a person, but the rule is for none", "write who under each");
            }
            Subject::Role => (Of::Row, of::give_roles(input, &mut rule.groups, &mut self.grouper).into()),
            Subject::Key(key) if key.is_of_stock() && keys.contains(&Key::Member) => {
                return refuse(
                    self,
                    "is of the resources that rows are on, which also does not see",
                    "write who under each",
                );
            }
            Subject::Key(Key::OfSlots(column)) => {
                let (place, names) = self.periods_of(column).map_err(|why| self.fault(row, Role::Of, why))?;
                (Of::Period(place), names)
            }
            Subject::Key(Key::Resource) => {
                rule.tells_copies_apart = true;
                let resources = 0..input.catalogue.names.len();
                let names = resources.clone().map(|resource| input.resource_called(resource)).collect();
                (Of::Resource(resources.map(Some).collect()), names)
            }
            Subject::Key(key) => {
                let (values, names) = of::values(&self.grouper.listings.get(key));
                if key.is_of_stock() {
                    (Of::Resource(values), names.into())
                } else {
                    of::give_values(&mut rule.groups, |_, item| values[item]);
                    (Of::Row, names.into())
                }
            }
        };
        rule.of = Some(of);
        Ok(names)
    }

    fn grouping(&mut self, row: Row<'a>, entry: Asked<'a>) -> Result<Grouping, Box<Fault>> {
        if !self.groupings.contains_key(&entry) {
            let grouping = self.grouper.grouping(entry).map_err(|(role, why)| self.fault(row, role, why))?;
            self.groupings.insert(entry, grouping);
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
                self.grouper.headers.named_columns.push((column.table.columns.kind, column.column));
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
            && !self.input.rulebook().is_some_and(Rulebook::slots_overlap)
            && known.quantity == Quantity::Time
            && !matches!(known.measure, Measure::Time | Measure::SpreadOfTime | Measure::TimeInUse)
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

    /// A row with an empty cell keeps its number in the table.
    fn rank(&self, groups: &mut [Group], column: usize) -> Result<(), Box<Fault>> {
        let (input, table) = (self.input, &self.input.table);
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
    fn doubt(&self, row: Row, rule: &Rule, grouping: &Grouping) -> Option<String> {
        let (place, input) = (self.cells.table.place(row.line), self.input);
        let is_met = |group: &Group| rule.everyone || !group.rows.is_empty();
        let has_effect = rule.groups.iter().any(|group| group.least.or(group.most).is_some() && is_met(group));
        let has_values = match &rule.of {
            Some(Of::Row) => rule.groups.iter().any(|group| group.values.iter().any(Option::is_some)),
            Some(Of::Resource(values)) => values.iter().any(Option::is_some),
            Some(Of::Period(column)) => !self.periods[*column].is_empty(),
            _ => true,
        };
        let has_periods = rule.per != slotwise::Per::Period || !self.periods[rule.column].is_empty();
        let has_sizes = || {
            input.table.columns.get(Role::Size).is_some()
                && input.stock().is_some_and(|stock| stock.resources.iter().any(|own| own.size.is_some()))
        };
        let names: Vec<String> = grouping.unknown.iter().map(|name| quoted(name)).collect();
        let effect = if has_effect { "" } else { ", so the rule has no effect" };
        if !names.is_empty() {
            Some(format!("{place}: no row has {}{effect}; check the spelling", list(&names, 5)))
        } else if !has_effect && input.len() > 0 {
            Some(format!("{place}: the rule meets no row, so it has no effect"))
        } else if !(has_values && has_periods) && input.len() > 0 {
            let role = if has_values { "per" } else { "of" };
            Some(format!("{place}: the column under {role} is empty for the rule's rows, so the rule has no effect"))
        } else if grouping.misses_members && !matches!(rule.measure, Measure::Resources | Measure::Spare) {
            Some(format!("{place}: the rule looks at resources, so it counts no row that draws a person from a pool"))
        } else {
            (rule.measure == Measure::Spare && !has_sizes())
                .then(|| format!("{place}: the rule has no effect, since rows and resources do not both have a size"))
        }
    }
}
