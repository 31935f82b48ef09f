//! A table as one of a trade's, with a row for each thing.

use super::looks::Look;
use super::matching::{self, Fit, Match, own_columns, role_called};
use super::sheet::Sheet;
use crate::cells::is_placeholder;
use crate::cells::list::items;
use crate::error::Complaint;
use crate::input::columns::{Known, PassedOver, Role, Shape};
use crate::input::names::{Numbering, fold};
use crate::table::{Row, Sense, SlotNames, Table, TimeLists};
use crate::trades::{ColumnSpec, TableSpec, Trade, Use, phrase};
use crate::{Error, Request, Source};
use rustc_hash::FxHashSet;

#[derive(Clone)]
pub(super) struct List {
    pub source: Source,
    pub title: String,
    pub table: Table,
    /// Of the columns that were not derived.
    pub looks: Vec<Look>,
    pub sense: Option<Sense>,
    /// Whether an option has said what it is for.
    pub is_given: bool,
    pub is_exact: bool,
    pub trade: &'static Trade,
    pub spec: &'static TableSpec,
    /// That of its `spec`, until a step finds it to serve better as another.
    pub used_as: Use,
    pub fit: Fit,
    /// All but the roles and aliases, which its `fit` has.
    pub known: Known,
    is_passed_over: Vec<bool>,
}

pub(super) struct Lists {
    pub trade: &'static Trade,
    pub all: Vec<List>,
    /// Where rows are now, if they say so themselves.
    pub current_plan: Option<List>,
    /// The rows that have a start of their own among others that have none.
    pub pins: Option<List>,
}

impl Lists {
    pub fn of(&self, used_as: Use) -> impl Iterator<Item = &List> {
        self.all.iter().filter(move |list| list.used_as == used_as)
    }

    pub fn first(&self, used_as: Use) -> Option<&List> {
        self.of(used_as).next()
    }

    pub fn first_mut(&mut self, used_as: Use) -> Option<&mut List> {
        self.all.iter_mut().find(|list| list.used_as == used_as)
    }

    /// Once they are laid out, the rows are the first list.
    pub fn rows(&self) -> &List {
        &self.all[0]
    }

    pub fn rows_mut(&mut self) -> &mut List {
        &mut self.all[0]
    }

    pub fn take(&mut self, used_as: Use) -> Vec<List> {
        self.all.extract_if(.., |list| list.used_as == used_as).collect()
    }
}

/// The column that goes by this name of Slotwise's.
fn own_column(name: &str) -> &'static ColumnSpec {
    own_columns().iter().find(|own| own.header == name).unwrap_or_else(|| panic!("{name} is no name of a column"))
}

impl List {
    pub fn new(sheet: Sheet, trade: &'static Trade, spec: &'static TableSpec, fit: Fit) -> Self {
        let Sheet { source, title, table, looks, sense, given_use, is_exact, .. } = sheet;
        let (known, is_passed_over) = Default::default();
        Self {
            source,
            title,
            table,
            looks,
            sense,
            is_given: given_use.is_some(),
            is_exact,
            trade,
            spec,
            used_as: spec.used_as,
            fit,
            known,
            is_passed_over,
        }
    }

    /// The same rows with only these roles, and without those that lack any of the `needed`.
    pub fn with_only(&self, roles: &[Role], needed: &[Role]) -> Self {
        let mut list = self.clone();
        list.fit.harmless.extend(self.unmatched());
        list.fit.matches.iter_mut().for_each(|own| own.role = own.role.filter(|role| roles.contains(role)));
        let lacking = list.rows_where(|row| needed.iter().any(|&role| list.text(row, role).is_empty()));
        list.pass_over(&lacking, PassedOver::NothingToPlan);
        list
    }

    /// Another table in this one's place, with its columns matched anew.
    pub fn with_table(&self, table: Table, spec: &'static TableSpec, request: &Request) -> Self {
        let lists = TimeLists { names: &SlotNames::default(), length: None };
        let mut sheet = Sheet { is_exact: self.is_exact, ..Sheet::of(self.source.clone(), self.title.clone(), table) };
        sheet.find_times(lists);
        for (look, header) in sheet.looks.iter_mut().zip(&sheet.table.headers) {
            look.is_shared =
                self.looks.iter().zip(&self.table.headers).any(|(own, named)| named == header && own.is_shared);
        }
        let mut fit = matching::fit(&sheet, self.trade, spec, request, true);
        fit.choices.extend(&self.fit.choices);
        fit.matrix = None;
        Self { sense: self.sense.or(sheet.sense), is_given: self.is_given, ..Self::new(sheet, self.trade, spec, fit) }
    }

    /// A table in Slotwise's own columns, whose rows come from this one's.
    pub fn with_own_table(&self, table: Table, used_as: Use) -> Self {
        let matched = |(column, header): (usize, &String)| Match {
            spec: own_column(header),
            column,
            role: role_called(header, used_as),
        };
        let fit = Fit { matches: table.headers.iter().enumerate().map(matched).collect(), ..Fit::default() };
        let (known, is_passed_over) = Default::default();
        let spec = self.trade.table(used_as).unwrap_or(self.spec);
        Self { looks: super::looks::of(&table), table, spec, used_as, fit, known, is_passed_over, ..self.clone() }
    }

    pub fn sheet_name(&self) -> String {
        let is_silently_busy =
            self.sense == Some(Sense::Busy) && Sense::of(&self.title) == self.sense && self.used_as != Use::Closed;
        if is_silently_busy { format!("{} not available", self.spec.name) } else { self.spec.name.clone() }
    }

    /// Its table, under the headers that `--column` has said its columns to be.
    pub fn with_chosen_headers(&self, request: &Request) -> Table {
        let mut table = self.table.clone();
        let is_chosen =
            |header: &String| self.fit.choices.iter().any(|&number| fold(&request.columns[number].1) == fold(header));
        for own in self.fit.matches.iter().filter(|own| is_chosen(&self.table.headers[own.column])) {
            table.headers[own.column].clone_from(&own.spec.header);
        }
        table
    }

    pub fn all_with(&self, role: Role) -> impl Iterator<Item = Match> + '_ {
        self.fit.matches.iter().copied().filter(move |own| own.role == Some(role))
    }

    pub fn get(&self, role: Role) -> Option<usize> {
        self.all_with(role).next().map(|own| own.column)
    }

    /// The same, unless it has no cells.
    pub fn filled(&self, role: Role) -> Option<usize> {
        self.get(role).filter(|&column| self.has_cells(column))
    }

    pub fn has_cells(&self, column: usize) -> bool {
        self.looks
            .get(column)
            .map_or_else(|| self.rows().any(|row| !row.cell(column).is_empty()), |look| look.shape.is_some())
    }

    /// Whether some column that could say when has one of these shapes.
    pub fn has_shape(&self, shapes: &[Shape]) -> bool {
        let is_other = |column: usize| self.fit.harmless.contains(&column) || self.get(Role::Duration) == Some(column);
        (0..self.looks.len())
            .any(|column| !is_other(column) && self.looks[column].shape.is_some_and(|own| shapes.contains(&own)))
    }

    /// The column that says on which days a row's clock times are.
    pub fn days_beside_times(&self) -> Option<usize> {
        let holds_days = |&column: &usize| {
            matches!(self.looks[column].shape, Some(Shape::Date | Shape::Weekdays))
                && Sense::of(&self.table.headers[column]) != Some(Sense::Busy)
        };
        self.get(Role::Date).or_else(|| self.unmatched().find(holds_days))
    }

    /// The filled columns for a step.
    pub fn for_step(&self, step: &'static str) -> impl Iterator<Item = usize> + '_ {
        self.fit
            .matches
            .iter()
            .filter(move |own| own.spec.role == step && self.has_cells(own.column))
            .map(|own| own.column)
    }

    pub fn headed(&self, header: &str) -> Option<Match> {
        self.fit.matches.iter().copied().find(|own| own.spec.header == header)
    }

    /// The columns of which nothing is known.
    pub fn unmatched(&self) -> impl Iterator<Item = usize> + '_ {
        let is_known = |column: &usize| {
            self.fit.matches.iter().any(|own| own.column == *column)
                || self.fit.harmless.contains(column)
                || self.fit.carried.contains(column)
                || self.known.is_carried(*column)
        };
        (0..self.looks.len()).filter(move |column| !is_known(column) && self.has_cells(*column))
    }

    /// Lists of times are known by their cells. This gives each the trade's header with the same sense, to be shown.
    pub fn match_lists_of_times(&mut self) {
        for spec in self.spec.columns.iter().filter(|own| own.role == matching::step::TIMES) {
            let is_it = |&column: &usize| {
                let is_free =
                    self.fit.matches.iter().all(|own| own.column != column) && !self.fit.carried.contains(&column);
                is_free && Sense::of(&self.table.headers[column]) == Sense::of(&spec.header)
            };
            let found = (0..self.looks.len()).find(is_it).filter(|_| self.headed(&spec.header).is_none());
            self.fit.matches.extend(found.map(|column| Match { spec, column, role: None }));
        }
    }

    /// Those that count.
    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        self.table.rows().filter(|row| !self.is_passed_over.get(row.index()).is_some_and(|&is_so| is_so))
    }

    pub fn pass_over(&mut self, rows: &[usize], why: PassedOver) {
        self.is_passed_over.resize(if rows.is_empty() { self.is_passed_over.len() } else { self.table.len() }, false);
        for &row in rows {
            self.is_passed_over[row] = true;
            self.known.passed_over.push((row, why));
        }
    }

    pub fn rows_where(&self, test: impl Fn(Row) -> bool) -> Vec<usize> {
        self.rows().filter(|&row| test(row)).map(|row| row.index()).collect()
    }

    /// What a row says under a role; nothing if the cell says nothing.
    pub fn text<'a>(&self, row: Row<'a>, role: Role) -> &'a str {
        self.get(role).map_or("", |column| stated(row, column))
    }

    pub fn label(&self, row: Row) -> String {
        phrase::fill(&self.trade.label, |header| {
            let cells =
                self.fit.matches.iter().filter(|own| own.spec.header == header).map(|own| stated(row, own.column));
            cells.filter(|cell| !cell.is_empty()).collect::<Vec<_>>().join(", ")
        })
    }

    /// The names in one of its columns of people.
    pub fn people<'a>(row: Row<'a>, own: Match) -> Vec<&'a str> {
        use crate::input::names::Separators;
        let separators = if own.spec.is_one_name == Some(true) { Separators::NONE } else { Separators::ALL };
        separators.people(row.cell(own.column)).collect()
    }

    /// Everybody whom its rows name, folded.
    pub fn everybody(&self) -> FxHashSet<String> {
        let names = self.all_with(Role::Who).flat_map(|own| self.rows().flat_map(move |row| Self::people(row, own)));
        names.map(fold).collect()
    }

    /// The different items of a column, in the order in which they come.
    pub fn values(&self, column: usize) -> Numbering {
        let mut values = Numbering::default();
        for item in self.rows().flat_map(|row| items(stated(row, column))) {
            values.add(item);
        }
        values
    }

    /// A cell for every row; an empty one for those that do not count.
    pub fn cells(&self, mut cell: impl FnMut(Row) -> Result<String, (usize, Complaint)>) -> Result<Vec<String>, Error> {
        let (mut cells, mut error) = (vec![String::new(); self.table.len()], Error::default());
        for row in self.rows() {
            match cell(row) {
                Ok(text) => cells[row.index()] = text,
                Err((column, complaint)) => error.push(self.table.fault(row, column, complaint)),
            }
        }
        error.or(cells)
    }

    /// The same where nothing can go wrong.
    pub fn plain_cells(&self, mut cell: impl FnMut(Row) -> String) -> Vec<String> {
        self.cells(|row| Ok(cell(row))).unwrap_or_default()
    }

    /// Takes their roles from the columns that have this one. They are then only shown.
    pub fn retire(&mut self, role: Role) {
        for own in self.fit.matches.iter_mut().filter(|own| own.role == Some(role)) {
            own.role = None;
        }
    }

    /// Adds a column under one of Slotwise's own names. It replaces any with its role, unless that is people.
    pub fn derive(&mut self, name: &str, cells: &[String]) {
        let role = role_called(name, self.used_as);
        // A fault in its cells is best looked for in the column that it replaces.
        let replaced = role.filter(|&role| role != Role::Who).and_then(|role| self.get(role));
        let header = replaced.map_or(name.to_owned(), |column| self.table.headers[column].clone());
        role.into_iter().filter(|&role| role != Role::Who).for_each(|role| self.retire(role));
        let column = self.table.add_column(&header, cells);
        self.known.derived.push(column);
        self.fit.matches.push(Match { spec: own_column(name), column, role });
    }

    /// Gives a column other cells for planning. Its own stay for those who get the plan.
    pub fn rewrite(&mut self, column: usize, cells: &[String]) {
        let added = self.table.add_column(&self.table.headers[column].clone(), cells);
        self.known.derived.push(added);
        for own in self.fit.matches.iter_mut().filter(|own| own.column == column) {
            own.column = added;
            self.known.carried.push((column, Some(own.spec.header.as_str())));
        }
    }

    /// Gives a column that has no role this one.
    pub fn give_role(&mut self, column: usize, name: &str) {
        let role = role_called(name, self.used_as);
        match self.fit.matches.iter_mut().find(|own| own.column == column && own.role.is_none()) {
            Some(own) => own.role = role,
            None => self.fit.matches.push(Match { spec: own_column(name), column, role }),
        }
    }

    /// The same, in place of the columns that have it now.
    pub fn replace_role(&mut self, column: usize, name: &str) {
        role_called(name, self.used_as).into_iter().for_each(|role| self.retire(role));
        self.give_role(column, name);
    }

    /// Puts another list's rows below its own. Columns are paired by what they are read as, and else by their headers.
    pub fn absorb(&mut self, other: &Self) -> Result<(), Error> {
        let key = |list: &Self, column: usize| match list.fit.matches.iter().find(|own| own.column == column) {
            Some(Match { role: Some(role), .. })
                if list.used_as != Use::Rows || ![Role::Who, Role::Name].contains(role) =>
            {
                format!("{role:?}")
            }
            Some(own) => format!("as {}", own.spec.header),
            None => format!("headed {}", list.table.headers[column]),
        };
        let mut sources: Vec<Option<usize>> = vec![None; self.table.headers.len()];
        for column in 0..other.table.headers.len() {
            if let Some(own) =
                (0..sources.len()).find(|&own| sources[own].is_none() && key(self, own) == key(other, column))
            {
                sources[own] = Some(column);
                continue;
            }
            let added = sources.len();
            sources.push(Some(column));
            self.table.headers.push(other.table.headers[column].clone());
            self.fit.matches.extend(
                other.fit.matches.iter().filter(|own| own.column == column).map(|own| Match { column: added, ..*own }),
            );
            self.fit
                .harmless
                .extend((other.fit.harmless.contains(&column) || other.known.is_carried(column)).then_some(added));
        }
        let rows_before = self.table.len();
        self.table.stack(&other.table, &sources)?;
        self.table.is_grid |= other.table.is_grid;
        self.looks = super::looks::of(&self.table);
        self.fit.choices.extend(&other.fit.choices);
        for &(row, why) in &other.known.passed_over {
            self.pass_over(&[rows_before + row], why);
        }
        Ok(())
    }

    /// All that the reader is to know.
    pub fn for_reader(&self) -> Known {
        let mut known =
            Known { is_exact: self.is_exact, includes_last_days: !self.trade.counts_nights(), ..self.known.clone() };
        let is_limit = |header: &str| self.trade.rules.iter().any(|rule| rule.least == header || rule.most == header);
        for &Match { spec, column, role } in &self.fit.matches {
            let is_own_name = own_columns().iter().any(|own| std::ptr::eq(own, spec));
            known
                .aliases
                .extend((!is_own_name || known.derived.contains(&column)).then_some((spec.header.as_str(), column)));
            known.single_names.extend((spec.is_one_name == Some(true)).then_some(column));
            match role.filter(|_| self.has_cells(column) || is_own_name) {
                Some(role) if role == Role::Who || known.roles.iter().all(|own| own.0 != role) => {
                    // The reader has its own checks for its own names.
                    known.roles.extend(
                        (!is_own_name || known.derived.contains(&column) || !self.is_headed_so(column, spec))
                            .then_some((role, column)),
                    );
                }
                // If its rule does not apply, such a column must draw a warning.
                _ if is_limit(&spec.header) => {}
                _ => known.carried.push((column, Some(spec.header.as_str()))),
            }
        }
        known.carried.extend(self.fit.harmless.iter().map(|&column| (column, None)));
        known
    }

    fn is_headed_so(&self, column: usize, spec: &ColumnSpec) -> bool {
        self.looks.get(column).and_then(|look| look.keys.first()) == Some(&spec.header.replace('-', ""))
            && !matches!(spec.header.as_str(), "who" | "start" | "end" | "date" | "status")
    }
}

/// A cell, or nothing if it only says that there is nothing.
pub(super) fn stated(row: Row<'_>, column: usize) -> &str {
    Some(row.cell(column)).filter(|cell| !is_placeholder(cell)).unwrap_or_default()
}
