//! The second step of reading: decides what each column is.
//!
//! The headers speak first (`by_header`), then phrases and cells (`span`, `times`, `lengths`), then the other tables
//! (`by_stock`, `people`). Cells that only their column or header makes clear are then spelled out (`respell`), so that
//! the third step can read each alone.

pub(super) mod added;
mod by_header;
pub(super) mod by_stock;
pub(super) mod edits;
pub(super) mod enrolments;
mod heading;
mod known;
pub(super) mod lengths;
pub(crate) mod loads;
pub(super) mod more;
pub(crate) mod ordering;
pub(super) mod patterns;
pub(crate) mod people;
pub(super) mod respell;
mod roles;
pub(super) mod selection;
pub(super) mod shape;
pub(crate) mod slot_names;
pub(super) mod span;
pub(super) mod terms;
pub(super) mod times;

use crate::Error;
use crate::cells::number::Decimal;
use crate::cells::{is_placeholder, yes_or_no};
use crate::cure::{Cure, Setting};
use crate::error::Complaint;
use crate::notes::{ColumnUse, Notes};
use crate::table::{Form, Row, Table};
use crate::text::{list, quoted};
pub(super) use by_header::merit;
pub(crate) use heading::{Heading, with_spaces};
pub(crate) use known::Known;
use roles::ROLES;
pub(crate) use roles::{BUFFERS, KINDS, Kind, REMARKS, RESOURCE_NOUNS, Role};
pub(crate) use selection::{PassedOver, TOTALS, says_cancelled};
pub(crate) use shape::Shape;
use std::borrow::Cow;
use std::collections::BTreeMap;

/// The header among the slots that gives days their own names. Results then call times by the names of day and slot.
pub(crate) const DAY_NAME: &str = "day-name";

/// Why a role has its column.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Grounds {
    Open,
    /// `--column`, which may also say that there is none.
    Choice,
    OwnName,
    Guess,
    /// The column is only shown, for want of a better one, and may yet be something else.
    StandIn,
}

#[derive(Clone)]
pub(crate) struct Columns {
    pub kind: Kind,
    pub headings: Vec<Heading>,
    index: [Option<usize>; ROLES],
    grounds: [Grounds; ROLES],
    /// The columns of people after the first.
    more_who: Vec<usize>,
    /// Columns whose headers would do as well for a role as the one that has it.
    rivals: Vec<(Role, usize)>,
    /// Which of the user's choices applied.
    pub applied_choices: Vec<usize>,
    /// Whether `--duration` stands in for an end.
    pub has_usual_duration: bool,
    pub known: Known,
}

impl Columns {
    fn new(kind: Kind, headings: Vec<Heading>) -> Self {
        let (index, grounds) = ([None; ROLES], [Grounds::Open; ROLES]);
        let (more_who, rivals, applied_choices, known) = Default::default();
        Self { kind, headings, index, grounds, more_who, rivals, applied_choices, has_usual_duration: false, known }
    }

    #[inline]
    pub fn get(&self, role: Role) -> Option<usize> {
        self.index[role as usize]
    }

    pub fn heading(&self, role: Role) -> Option<&Heading> {
        self.get(role).map(|column| &self.headings[column])
    }

    /// The seconds in the unit that the column's header names.
    #[inline]
    pub fn unit(&self, role: Role) -> Option<Decimal> {
        self.heading(role)?.unit
    }

    pub fn grounds(&self, role: Role) -> Grounds {
        self.grounds[role as usize]
    }

    /// Whether a guess may still fill the role.
    pub fn is_open(&self, role: Role) -> bool {
        self.grounds(role) == Grounds::Open && self.kind.name_of(role).is_some()
    }

    /// The names of the column's roles. One that holds ranges has two.
    pub fn roles_of(&self, column: usize) -> Vec<&'static str> {
        let entries = self.kind.entries().into_iter();
        let has = |role: Role| self.get(role) == Some(column) || (role == Role::Who && self.more_who.contains(&column));
        entries.filter(|entry| has(entry.0)).map(|entry| entry.1).collect()
    }

    pub fn unused(&self) -> impl Iterator<Item = usize> {
        (0..self.headings.len()).filter(|&column| !self.is_used(column))
    }

    /// The columns that play no part in the plan.
    pub fn unread(&self) -> impl Iterator<Item = usize> {
        (0..self.headings.len()).filter(|&column| !self.is_used(column) || self.is_stand_in(column))
    }

    pub fn is_stand_in(&self, column: usize) -> bool {
        self.get(Role::Name) == Some(column) && self.grounds(Role::Name) == Grounds::StandIn
    }

    fn is_used(&self, column: usize) -> bool {
        self.index.contains(&Some(column)) || self.more_who.contains(&column) || self.known.is_carried(column)
    }

    /// The columns of people.
    pub fn who(&self) -> impl Iterator<Item = usize> {
        self.get(Role::Who).into_iter().chain(self.more_who.iter().copied())
    }

    fn add_who(&mut self, column: usize, grounds: Grounds) {
        if self.get(Role::Who).is_none() {
            self.set(Role::Who, Some(column), grounds);
        } else if self.who().all(|known| known != column) {
            self.more_who.push(column);
        }
    }

    fn set(&mut self, role: Role, column: Option<usize>, grounds: Grounds) {
        (self.index[role as usize], self.grounds[role as usize]) = (column, grounds);
    }

    fn guess(&mut self, role: Role, column: usize) {
        self.set(role, Some(column), Grounds::Guess);
    }

    /// Moves a column from one role to another, if that is open.
    pub(super) fn recast(&mut self, from: Role, to: Role) {
        if self.is_open(to)
            && self.grounds(from) != Grounds::Choice
            && let Some(column) = self.release(from)
        {
            self.guess(to, column);
        }
    }

    /// Takes a role from its column, and returns that.
    fn release(&mut self, role: Role) -> Option<usize> {
        let column = self.get(role)?;
        self.set(role, None, Grounds::Open);
        self.rivals.retain(|rival| rival.0 != role);
        Some(column)
    }

    /// As [`release`](Self::release), and no guess or warning will bring the role up again.
    pub(super) fn set_aside(&mut self, role: Role) -> Option<usize> {
        let column = self.release(role);
        self.set(role, None, Grounds::Choice);
        column
    }

    fn missing(&self) -> Option<Role> {
        let is_given = |&role: &Role| self.get(role).is_some() || (role == Role::Duration && self.has_usual_duration);
        Some(self.kind.needed().iter().find(|any| !any.iter().any(is_given))?[0])
    }
}

/// A table with the roles of its columns, and the rows that count.
pub(crate) struct Labelled {
    table: Table,
    pub columns: Columns,
    /// For each row, why it is not read. Empty if all are.
    passed_over: Vec<Option<PassedOver>>,
    /// The columns that `--where` looks at.
    pub filters: Vec<usize>,
    /// Unused columns of which a note has told.
    pub accounted_for: Vec<usize>,
    /// The columns that rules name.
    pub ruled: Vec<usize>,
    /// For a role whose cells had to be spelled out, the text for each row.
    respelled: [Option<Vec<String>>; ROLES],
    /// If rows were spread over weekdays: each row's id, and the id of the row that it is one day of.
    spread_ids: Vec<(String, Option<String>)>,
    /// If so, also the index that each row had before.
    spread_from: Vec<usize>,
    /// For a row, the later ones that only add people to it.
    enrolled: BTreeMap<usize, Vec<usize>>,
    /// Whether some table of the run shows that commas belong to people's names.
    pub has_commas_in_names: bool,
    /// Which settings of `--unit` found a column.
    pub applied_units: Vec<usize>,
    /// Whether the start cannot be read from its cells as they stand.
    pub has_implied_times: bool,
}

impl std::ops::Deref for Labelled {
    type Target = Table;

    fn deref(&self) -> &Table {
        &self.table
    }
}

impl Labelled {
    /// `choices` are those of `--column`.
    pub(crate) fn by_header(table: Table, kind: Kind, choices: &[(String, String)], known: Known) -> Self {
        let mut passed_over = vec![None; if known.passed_over.is_empty() { 0 } else { table.len() }];
        for &(row, why) in &known.passed_over {
            passed_over[row] = Some(why);
        }
        let headers: Vec<&str> = table.headers.iter().map(String::as_str).collect();
        let columns = by_header::assign(kind, choices, &headers, known);
        let (filters, accounted_for, spread_ids, enrolled, applied_units) = Default::default();
        Self {
            table,
            columns,
            passed_over,
            filters,
            accounted_for,
            respelled: [const { None }; ROLES],
            spread_ids,
            enrolled,
            applied_units,
            spread_from: Vec::new(),
            ruled: Vec::new(),
            has_commas_in_names: false,
            has_implied_times: false,
        }
    }

    /// The row's cell for a role; empty if no column has that role.
    #[inline(always)]
    pub fn text<'a>(&'a self, row: Row<'a>, role: Role) -> &'a str {
        match (self.columns.get(role), &self.respelled[role as usize]) {
            (None, _) => "",
            (Some(column), None) => row.cell(column),
            (Some(_), Some(cells)) => &cells[row.index()],
        }
    }

    /// The id of a row: its own, or its number among the rows.
    #[inline]
    pub fn id(&self, index: usize) -> Cow<'_, str> {
        if let Some((id, _)) = self.spread_ids.get(index) {
            return id.into();
        }
        match self.columns.get(Role::Id).map(|column| self.row(index).cell(column)) {
            None | Some("") => (index + 1).to_string().into(),
            Some(id) => id.into(),
        }
    }

    /// The index of the row as it was found, before rows were spread over days.
    pub fn source_row(&self, index: usize) -> usize {
        self.spread_from.get(index).copied().unwrap_or(index)
    }

    pub fn has_patterns(&self) -> bool {
        !self.spread_ids.is_empty()
    }

    /// The id of the row with several weekdays that this is one of.
    pub fn pattern(&self, index: usize) -> Option<&str> {
        self.spread_ids.get(index)?.1.as_deref()
    }

    #[inline(always)]
    pub fn passed_over(&self, row: usize) -> Option<PassedOver> {
        *self.passed_over.get(row)?
    }

    pub fn passes_over_any(&self) -> bool {
        !self.passed_over.is_empty()
    }

    pub(super) fn pass_over(&mut self, rows: &[usize], why: PassedOver) {
        for &row in rows {
            self.passed_over.resize(self.table.len(), None);
            self.passed_over[row] = Some(why);
        }
    }

    pub fn kept_rows(&self) -> impl Iterator<Item = Row<'_>> {
        self.rows().filter(|row| self.passed_over(row.index()).is_none())
    }

    pub fn uses(&self) -> impl Iterator<Item = ColumnUse> {
        let known = &self.columns.known;
        self.headers.iter().enumerate().filter(|(column, _)| !known.derived.contains(column)).map(|(column, header)| {
            let mut read_as = self.columns.roles_of(column);
            read_as.extend(known.carried.iter().filter(|own| own.0 == column).filter_map(|own| own.1));
            read_as.extend(self.filters.contains(&column).then_some("where"));
            ColumnUse { table: self.columns.kind.noun(), header: header.clone(), read_as }
        })
    }

    /// The option that would give a column a role.
    pub fn setting(&self, role: Role, column: usize) -> Setting {
        let kind = self.columns.kind;
        Setting::column(format!("{}{}", kind.prefix(), kind.name_of(role).unwrap_or_default()), &self.headers[column])
    }

    /// The column with this header, or else the one that is read under this name.
    pub fn column_called(&self, name: &str) -> Option<usize> {
        let by_role = || (0..self.headers.len()).find(|&column| self.columns.roles_of(column).contains(&name));
        self.column_headed(name).or_else(by_role)
    }

    /// The column with this header, in its trade or in its file.
    pub fn column_headed(&self, name: &str) -> Option<usize> {
        self.columns.known.alias(name).or_else(|| self.columns.find(name, &self.headers))
    }

    pub fn into_table(self) -> Table {
        self.table
    }

    fn only_unused(&self, fits: impl Fn(usize) -> bool) -> Option<usize> {
        let mut found = self.columns.unused().filter(|&column| fits(column));
        found.next().filter(|_| found.next().is_none())
    }

    /// Gives an open role to the unused column that fits it, unless several do.
    fn guess_only(&mut self, role: Role, fits: impl Fn(&Self, usize) -> bool) {
        if self.columns.is_open(role)
            && let Some(only) = self.only_unused(|column| fits(self, column))
        {
            self.columns.guess(role, only);
        }
    }

    /// Gives the role to a column whose header names it, now that another table shows it to have a meaning.
    pub(super) fn adopt(&mut self, role: Role) {
        let words = self.columns.kind.words_for(role).unwrap_or_default();
        self.guess_only(role, |table, column| words.split(' ').any(|word| table.columns.headings[column].name == word));
    }

    /// The cells of a column that say something.
    fn filled(&self, column: usize) -> impl Iterator<Item = &str> {
        self.kept_rows().map(move |row| row.cell(column)).filter(|cell| !cell.is_empty() && !is_placeholder(cell))
    }

    /// The column of a role, unless the user has chosen it.
    fn unchosen(&self, role: Role) -> Option<usize> {
        self.columns.get(role).filter(|_| self.columns.grounds(role) != Grounds::Choice)
    }

    /// Takes the role from its column, with a warning if there is something to say `why`.
    fn give_up(&mut self, role: Role, why: Option<String>, notes: &mut Notes) {
        if let Some((column, why)) = self.columns.set_aside(role).zip(why) {
            notes.warn(format!("{}: {} is not used, since {why}", self.name, self.column_name(column)));
        }
    }

    pub fn is_locked(&self, row: Row) -> bool {
        yes_or_no(self.text(row, Role::Locked)) == Ok(true)
    }

    /// Ends the guessing: fails if a needed column is missing or in doubt, and tells the guesses.
    pub(super) fn settle(&self, notes: &mut Notes) -> Result<(), Error> {
        if self.headers.is_empty() {
            return Ok(());
        }
        if let Some(complaint) = self.missing_column().or_else(|| self.doubt()) {
            return Err(complaint.at(&self.header_place, "").into());
        }
        let mut error = Error::default();
        for flaw in self.flaws.iter().filter(|flaw| self.reads(flaw.line, flaw.column)) {
            error.push(self.fault_on(flaw.line, flaw.column, "", flaw.complaint.clone()));
        }
        let is_guessed = |column: usize| {
            let mut roles = self.columns.kind.entries().into_iter().map(|entry| entry.0);
            roles.any(|role| {
                !matches!(role, Role::Name | Role::Status)
                    && self.columns.get(role) == Some(column)
                    && self.columns.grounds(role) == Grounds::Guess
            }) || (self.columns.more_who.contains(&column) && self.columns.grounds(Role::Who) != Grounds::Choice)
        };
        let guess = |column: usize| {
            format!(
                "{} as {}",
                self.column_name(column),
                self.columns.roles_of(column).join(if self.columns.get(Role::End) == Some(column) {
                    " to "
                } else {
                    " and "
                })
            )
        };
        let guesses: Vec<String> = (0..self.headers.len()).filter(|&column| is_guessed(column)).map(guess).collect();
        if !guesses.is_empty() && self.form != Form::Calendar {
            notes.routine(format!("{}: read {}; --column changes that", self.name, list(&guesses, usize::MAX)));
        }
        error.or(())
    }

    /// Whether the cell on this line plays a part in the problem.
    fn reads(&self, line: u32, column: usize) -> bool {
        let is_passed_over = self.row_on(line).is_some_and(|row| self.passed_over(row).is_some());
        let is_only_shown = self.columns.get(Role::Name) == Some(column) || self.columns.known.is_carried(column);
        self.columns.is_used(column) && !is_only_shown && !is_passed_over
    }

    fn missing_column(&self) -> Option<Complaint> {
        let kind = Some(self.columns.kind).filter(|&kind| kind != Kind::Jobs)?;
        let name = kind.name_of(self.columns.missing()?)?;
        let found: Vec<String> = self.headers.iter().map(|header| quoted(header)).collect();
        let cure = format!("name a column {name}, or say which it is with --column {}{name}=HEADER", kind.prefix());
        Some(
            self.with_likeliest_span(Complaint::new(
                format!("there is no {name} column among {}", list(&found, 12)),
                cure,
            )),
        )
    }

    /// Offers the columns that are likeliest to be the start and the end.
    pub fn with_likeliest_span(&self, complaint: Complaint) -> Complaint {
        let Some([start, end]) = self.possible_spans().pop().filter(|_| !self.columns.kind.names_rows()) else {
            return complaint;
        };
        let settings = [self.setting(Role::Start, start), self.setting(Role::End, end)];
        complaint.offering(Cure::new("say which columns hold the times, perhaps with", settings))
    }

    fn doubt(&self) -> Option<Complaint> {
        let kind = self.columns.kind;
        let matters = |role: Role| !kind.names_rows() || role != Role::Duration;
        let is_unused = |rival: usize| self.columns.unused().any(|column| column == rival);
        let &(role, rival) = self.columns.rivals.iter().find(|&&(role, rival)| matters(role) && is_unused(rival))?;
        let (name, holder) = (kind.name_of(role)?, self.columns.get(role)?);
        let message =
            format!("both {} and {} could be the {name} column", self.column_name(holder), self.column_name(rival));
        let complaint =
            Complaint::new(message, format!("rename one, or choose with --column {}{name}=HEADER", kind.prefix()));
        Some(complaint.offering(Cure::new("rename one, or choose one, as with", [self.setting(role, holder)])))
    }
}
