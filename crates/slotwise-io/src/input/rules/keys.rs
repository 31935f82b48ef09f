//! What the headers in a rule stand for: a column of the rows, of the people, of the stock or of the slots.

use super::measures;
use crate::cells::list::items;
use crate::error::Complaint;
use crate::input::Input;
use crate::input::columns::{Heading, Kind, Labelled, Role};
use crate::table::Row;
use crate::text::{list, nearest, quoted};
use slotwise::Measure;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Key {
    Column(usize),
    /// The people of all columns.
    People,
    /// Those, and the people of the pools that a row draws on. They count for the rows that take them.
    PeopleAndMembers,
    /// A column of the table of people.
    OfPeople(usize),
    /// The resource in the plan.
    Resource,
    /// The members of pools in the plan.
    Member,
    /// A column of the stock.
    OfStock(usize),
    /// A column of the slots.
    OfSlots(usize),
}

impl Key {
    /// Whether the resources in the plan give its values, and not the table.
    pub fn is_of_stock(self) -> bool {
        matches!(self, Self::Resource | Self::Member | Self::OfStock(_))
    }

    /// Whether its values are people.
    pub fn names_people(self, input: &Input) -> bool {
        matches!(self, Self::People | Self::PeopleAndMembers)
            || input.table.columns.who().any(|column| self == Self::Column(column))
    }
}

fn means_resource(header: &str) -> bool {
    ["resource", "machine"].contains(&Heading::new(header).name.as_str())
}

/// Whether a row of a table of rules measures resources or holds for each, where there is no stock to name them.
pub(in crate::input) fn concerns_resources(rules: &Labelled, row: Row) -> bool {
    items(rules.text(row, Role::Each)).chain([rules.text(row, Role::Of)]).any(means_resource)
        || measures::called(rules.text(row, Role::Measure)).is_ok_and(|known| known.measure == Measure::Resources)
}

/// Finds columns by their headers, and notes which have been named.
pub(super) struct Headers<'a> {
    input: &'a Input,
    pub named_columns: Vec<(Kind, usize)>,
}

impl<'a> Headers<'a> {
    pub fn new(input: &'a Input) -> Self {
        Self { input, named_columns: Vec::new() }
    }

    /// In the order in which they are asked for a header.
    fn tables(&self) -> impl Iterator<Item = &'a Labelled> + use<'a> {
        let input = self.input;
        let others =
            [Kind::People, Kind::Resources, Kind::Slots].into_iter().filter_map(|kind| input.other_table(kind));
        [&input.table].into_iter().chain(others)
    }

    /// The column with this header. One such as `resources.Building` is sought in that table only.
    pub fn column(&mut self, header: &str) -> Option<Key> {
        if Heading::new(header).name == "who" && self.input.table.columns.who().next().is_some() {
            return Some(Key::People);
        }
        let with_prefix = |table: &'a Labelled| {
            let own = header.strip_prefix(table.columns.kind.prefix()).filter(|own| own.len() < header.len())?;
            Some((table, table.column_called(own)?))
        };
        let found = self.tables().find_map(with_prefix);
        let Some((table, column)) =
            found.or_else(|| self.tables().find_map(|own| Some((own, own.column_called(header)?))))
        else {
            return means_resource(header).then_some(Key::Resource);
        };
        self.named_columns.push((table.columns.kind, column));
        let has_role = |role: Role| table.columns.get(role) == Some(column);
        Some(match table.columns.kind {
            Kind::People if has_role(Role::Id) => Key::People,
            Kind::People => Key::OfPeople(column),
            Kind::Resources if has_role(Role::Id) => Key::Resource,
            Kind::Resources => Key::OfStock(column),
            Kind::Slots if has_role(Role::Resource) => Key::Resource,
            Kind::Slots => Key::OfSlots(column),
            _ => Key::Column(column),
        })
    }

    /// The same, but the columns that say where a row may be and what it takes stand for what the plan gives it.
    pub fn key(&mut self, header: &str) -> Option<Key> {
        let columns = &self.input.table.columns;
        match self.column(header)? {
            _ if Heading::new(header).name == "resource" => Some(Key::Resource),
            Key::Column(column) if columns.get(Role::Resource) == Some(column) => Some(Key::Resource),
            Key::Column(column) if columns.get(Role::Also) == Some(column) => Some(Key::Member),
            key => Some(key),
        }
    }

    /// Those that a cell of `each` lists.
    pub fn each(&mut self, cell: &str) -> Result<Vec<Key>, Complaint> {
        let whole = Some(cell).filter(|cell| !cell.is_empty()).and_then(|whole| self.key(whole));
        let mut keys = Vec::from_iter(whole);
        for header in items(cell).filter(|_| whole.is_none()) {
            let key = self.key(header).ok_or_else(|| self.unknown(header, cell, &["resource"]))?;
            keys.extend((!keys.contains(&key)).then_some(key));
        }
        if keys.iter().any(|key| matches!(key, Key::OfSlots(_))) {
            Err(Complaint::new("names a column of the slots", "write that under per"))
        } else if keys.iter().filter(|key| key.is_of_stock()).count() > 1 {
            Err(Complaint::new("groups by the stock in two ways", "write a rule for each"))
        } else {
            Ok(keys)
        }
    }

    /// `more` are the words that would do beside headers.
    pub fn unknown(&self, header: &str, cell: &str, more: &[&str]) -> Complaint {
        let is_offered = |table: &Labelled, column: usize| {
            std::ptr::eq(table, &self.input.table) || matches!(table.columns.roles_of(column)[..], [] | ["name"])
        };
        let mut known: Vec<&str> = Vec::new();
        for table in self.tables() {
            let offered = (0..table.headers.len()).filter(|&column| is_offered(table, column));
            known.extend(offered.map(|column| table.headers[column].as_str()));
        }
        known.extend(more);
        let all = format!("use one of {}", list(&known.iter().map(|own| quoted(own)).collect::<Vec<_>>(), 12));
        let cure = nearest(header, known)
            .map_or(all.clone(), |near| format!("did you mean {}? Otherwise, {all}", quoted(near)));
        let lacks_role = ["who", "also"].contains(&header);
        let cure = if lacks_role { format!("say which column that is with --column {header}=HEADER") } else { cure };
        let subject = if header == cell { String::new() } else { format!("has {}, which ", quoted(header)) };
        let names: Vec<&str> = self.tables().map(|table| table.name.as_str()).collect();
        Complaint::new(format!("{subject}is no column of {}", crate::text::alternatives(&names)), cure)
    }
}
