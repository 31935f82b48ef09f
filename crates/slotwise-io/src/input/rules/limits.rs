//! The least and the most of a rule: one for all its groups, or for each its own from a column.

use super::measures::{Known, Quantity};
use crate::cells::{is_placeholder, number};
use crate::error::{Complaint, Fault};
use crate::input::Input;
use crate::input::columns::{Kind, Labelled, Role};
use crate::input::read::links::WhoColumns;
use crate::input::read::values::Values;
use crate::table::Row;
use crate::text::{nearest, quoted};
use rustc_hash::FxHashMap;
use slotwise::{Group, Rulebook};

/// Larger limits leave no room to add them up.
const LARGEST: i64 = 1 << 58;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Amount {
    pub number: i64,
    pub is_in_slots: bool,
}

pub(super) struct LimitReader<'a> {
    pub input: &'a Input,
    pub values: &'a Values<'a>,
    pub known: Known,
}

/// A column with a limit for each resource, person or group.
pub(super) struct LimitColumn<'a> {
    pub table: &'a Labelled,
    pub column: usize,
}

impl<'a> LimitReader<'a> {
    /// `unit` is the one that a header names.
    pub fn amount(&self, text: &str, unit: Option<number::Decimal>) -> Result<Amount, Complaint> {
        let (values, name, lower) = (self.values, self.known.name, text.to_lowercase());
        let whole = |text: &str| {
            values
                .amount(text.trim(), 0)
                .ok()
                .filter(|_| number::parse(text.trim(), values.habits.mark).is_ok_and(|own| own.scaled(0).is_ok()))
        };
        let slots =
            ["slots", "slot", "periods", "period"].iter().find_map(|word| lower.strip_suffix(word)).and_then(whole);
        let number = match (self.known.quantity, slots) {
            (Quantity::Time, Some(_)) if self.input.slots.is_none() => {
                Err(Complaint::new("counts slots, but there are none", "give --slots, or write a time such as 2h"))
            }
            (Quantity::Time, Some(_)) if self.input.rulebook().is_some_and(Rulebook::slots_overlap) => {
                Err(Complaint::new("counts slots, but those of different resources overlap", "write a time such as 2h"))
            }
            (Quantity::Time, Some(number)) => Ok(number),
            (Quantity::Time, None) => values.length(text, unit).map_err(|why| {
                let cure = format!("{name} is limited by a time: write it like 45m, 3h or 2 slots");
                if values.scale.kind == crate::input::scale::TimeKind::Number { why } else { Complaint { cure, ..why } }
            }),
            (Quantity::Count, _) => whole(text).ok_or_else(|| {
                Complaint::new("is no whole number from 0 up", format!("{name} is limited by a count, such as 2"))
            }),
            (Quantity::Size, _) => number::parse(text, values.habits.mark)
                .and_then(|own| own.scaled(values.scale.size_digits))
                .map_err(|why| Complaint { cure: format!("{name} is limited by a size, such as 10 or -5"), ..why }),
        }?;
        let amount = Amount { number, is_in_slots: slots.is_some() && self.known.quantity == Quantity::Time };
        (number.unsigned_abs() <= LARGEST as u64)
            .then_some(amount)
            .ok_or_else(|| Complaint::new("is too large", "leave the cell empty for no limit"))
    }

    /// The tables in which a group's own limit could stand, the likeliest first.
    fn tables(&self, is_by_resource: bool) -> impl Iterator<Item = &'a Labelled> + use<'a> {
        let others = self.input.other_tables.iter();
        let stock = self.input.stock_table().filter(|_| is_by_resource);
        let of_people = others.filter(|table| table.columns.kind == Kind::People || table.columns.kind.lists_times());
        stock.into_iter().chain([&self.input.table]).chain(of_people)
    }

    /// The column with this header. If there is none, `why` says what the cell is not either.
    pub fn column(&self, header: &str, is_by_resource: bool, why: Complaint) -> Result<LimitColumn<'a>, Complaint> {
        let found = self
            .tables(is_by_resource)
            .find_map(|table| Some(LimitColumn { table, column: table.column_headed(header)? }));
        found.ok_or_else(|| {
            if !header.starts_with(char::is_alphabetic) {
                return why;
            }
            let near =
                nearest(header, self.tables(is_by_resource).flat_map(|table| &table.headers).map(String::as_str));
            let cure = near.map_or(format!("{}; or name a column that has each one's limit", why.cure), |near| {
                format!("did you mean {}?", quoted(near))
            });
            Complaint::new("is neither a limit nor the header of a column", cure)
        })
    }

    /// Each group's limit, or none where its cells are empty.
    pub fn of_groups(
        &self,
        LimitColumn { table, column }: &LimitColumn,
        groups: &[Group],
    ) -> Result<Vec<Option<Amount>>, Box<Fault>> {
        let (input, who) = (self.input, WhoColumns::of(table));
        let mut rows_of = FxHashMap::<usize, Vec<Row>>::default();
        for row in table.rows().filter(|row| !row.cell(*column).is_empty() && !is_placeholder(row.cell(*column))) {
            let owners: Vec<usize> = match table.columns.kind {
                Kind::People => break,
                Kind::Resources => {
                    input.catalogue.by_name.get(table.text(row, Role::Id)).cloned().into_iter().flatten().collect()
                }
                kind if kind.lists_times() => who.names(row).filter_map(|name| input.people.get(name)).collect(),
                _ => input.item_of(row.index()).into_iter().collect(),
            };
            for owner in owners {
                rows_of.entry(owner).or_default().push(row);
            }
        }

        let limit = |group: &Group| {
            let of = |owner: &usize| rows_of.get(owner).cloned().unwrap_or_default();
            // Whoever has no limit of their own has that of their nearest group.
            let of_person = |&person: &usize| match table.columns.kind {
                Kind::People => input.people.rows_with(table, *column, person),
                _ => input
                    .people
                    .with_wholes(person)
                    .map(|own| of(&own))
                    .find(|rows| !rows.is_empty())
                    .unwrap_or_default(),
            };
            let rows: Vec<Row> = match table.columns.kind {
                Kind::Resources => group.resource.iter().chain(&*group.resources).flat_map(of).collect(),
                kind if kind == Kind::People || kind.lists_times() => group.people.iter().flat_map(of_person).collect(),
                _ => group.rows.iter().flat_map(of).collect(),
            };
            let mut found: Option<(Amount, Row)> = None;
            for row in rows.into_iter().filter(|row| !is_placeholder(row.cell(*column))) {
                let fault = |why: Complaint| Box::new(table.fault(row, *column, why));
                let amount = self.amount(row.cell(*column), table.columns.headings[*column].unit).map_err(fault)?;
                let (first, first_row) = *found.get_or_insert((amount, row));
                if first != amount {
                    let message = format!(
                        "differs from the limit at {}, which is for the same group of a rule",
                        table.line_name(first_row.line)
                    );
                    return Err(fault(Complaint::new(message, "make them agree, or leave one empty")));
                }
            }
            Ok(found.map(|(amount, _)| amount))
        };
        groups.iter().map(limit).collect()
    }
}
