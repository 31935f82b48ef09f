//! The people, the series, the quantity and the extras of each row.

use super::catalogue::Catalogue;
use super::cells::Cells;
use super::loads;
use super::people::People;
use crate::cells::is_placeholder;
use crate::error::{Complaint, Fault};
use crate::input::columns::{Labelled, Role};
use crate::input::names::{Separators, fold};
use crate::table::Row;
use crate::{Error, limits};
use rustc_hash::{FxHashMap, FxHashSet};
use slotwise::{Links, Stock};

/// The columns of a table that name people, each with how it lists them.
pub(crate) struct WhoColumns(Vec<(usize, Separators)>);

impl WhoColumns {
    pub fn of(table: &Labelled) -> Self {
        Self::these(table, table.columns.who())
    }

    pub fn these(table: &Labelled, columns: impl IntoIterator<Item = usize>) -> Self {
        let separators = |column: usize| match table.columns.known.single_names.contains(&column) {
            true => Separators::NONE,
            false => Separators::of(|| table.rows().map(move |row| row.cell(column)), table.has_commas_in_names),
        };
        Self(columns.into_iter().map(|column| (column, separators(column))).collect())
    }

    /// Those in one of the columns.
    pub fn names_in<'a>(&self, row: Row<'a>, column: usize) -> impl Iterator<Item = &'a str> {
        self.0
            .iter()
            .filter(move |own| own.0 == column)
            .flat_map(move |&(_, separators)| separators.people(row.cell(column)))
    }

    pub fn names<'a>(&self, row: Row<'a>) -> impl Iterator<Item = &'a str> {
        self.0.iter().flat_map(move |&(column, separators)| separators.people(row.cell(column)))
    }
}

struct Reader<'a> {
    cells: &'a Cells<'a>,
    catalogue: &'a Catalogue,
    stock: &'a Stock,
    who: WhoColumns,
    people: People,
    /// By whether the series is a pattern of weekdays, and its name.
    series: FxHashMap<(bool, String), usize>,
}

/// The links of each item, or none if the table states none. `items` gives the item of each row that counts, if rows share
/// items.
pub(crate) fn read(
    cells: &Cells,
    catalogue: &Catalogue,
    stock: &Stock,
    items: Option<&[u32]>,
) -> Result<(Vec<Links>, People), Error> {
    let table = cells.table;
    if [Role::Who, Role::Series, Role::Quantity, Role::Also, Role::Together]
        .iter()
        .all(|&role| table.columns.get(role).is_none())
        && !table.has_patterns()
    {
        return Ok(Default::default());
    }
    let mut reader = Reader {
        cells,
        catalogue,
        stock,
        who: WhoColumns::of(table),
        people: People::default(),
        series: FxHashMap::default(),
    };
    let (mut links, mut first_rows, mut error) = (Vec::<Links>::new(), Vec::new(), Error::default());
    for (index, row) in table.kept_rows().enumerate() {
        let item = items.map_or(index, |items| items[index] as usize);
        if item == links.len() {
            links.push(Links::default());
            first_rows.push(row);
        }
        reader.add(row, &mut links[item]).unwrap_or_else(|fault| error.push(*fault));
        if reader.people.names.len() > limits::PEOPLE {
            let complaint = Complaint::new("brings the people beyond 1,000,000", "name classes or teams instead");
            return Err((*cells.fault(row, Role::Who, complaint)).into());
        }
    }
    let mut quantities = FxHashMap::default();
    for (own, &row) in links.iter().zip(&first_rows) {
        let takes = (own.quantity, own.is_divisible);
        if own.series.is_some_and(|series| *quantities.entry(series).or_insert(takes) != takes) {
            let cure = "the rows of a series take the same resources: make them agree, or start another series";
            error.push(*cells.fault(
                row,
                Role::Quantity,
                Complaint::new("differs from an earlier row of its series", cure),
            ));
        }
    }
    error.or((links, reader.people))
}

impl Reader<'_> {
    /// Rows of one job may each state a link or leave it out, but they must agree.
    fn add(&mut self, row: Row, links: &mut Links) -> Result<(), Box<Fault>> {
        let names = self.cells.table.with_enrolled(row).flat_map(|own| self.who.names(own));
        let mut who: Vec<usize> = names.map(|name| self.people.add(name)).collect();
        // They are shown in the row's order, in which the team at home comes first.
        let mut seen = FxHashSet::default();
        who.retain(|&person| seen.insert(person));
        let are_others = who.len() != links.who.len() || links.who.iter().any(|person| !seen.contains(person));
        let series = self.series_of(row);
        let is_divisible = ["any", "as needed"].contains(&fold(self.cells.text(row, Role::Quantity)).as_str());
        let quantity = if is_divisible { None } else { self.quantity(row)? };
        let also = self
            .cells
            .read(row, Role::Also, |cell| loads::extras(cell, self.catalogue, self.stock))?
            .unwrap_or_default();
        let differences = [
            (Role::Also, !also.is_empty() && !links.also.is_empty() && also != links.also),
            (Role::Who, !who.is_empty() && !links.who.is_empty() && are_others),
            (Role::Series, series.zip(links.series).is_some_and(|(own, known)| own != known)),
            (Role::Quantity, quantity.is_some_and(|own| links.quantity > 1 && own != links.quantity)),
            (Role::Quantity, (is_divisible && links.quantity > 1) || (links.is_divisible && quantity.is_some())),
        ];
        if let Some((role, _)) = differences.into_iter().find(|difference| difference.1) {
            return Err(self.cells.fault(row, role, super::jobs::disagreement()));
        }
        if !who.is_empty() {
            links.who = who;
        }
        if !also.is_empty() {
            links.also = also;
        }
        (links.series, links.quantity) = (series.or(links.series), quantity.unwrap_or(links.quantity));
        links.is_divisible |= is_divisible;
        Ok(())
    }

    fn series_of(&mut self, row: Row) -> Option<usize> {
        let stated = Some(self.cells.text(row, Role::Series)).filter(|name| !name.is_empty() && !is_placeholder(name));
        let key = stated
            .map(|name| (false, fold(name)))
            .or_else(|| Some((true, self.cells.table.pattern(row.index())?.to_owned())))?;
        let next = self.series.len();
        Some(*self.series.entry(key).or_insert(next))
    }

    fn quantity(&self, row: Row) -> Result<Option<usize>, Box<Fault>> {
        const DIGITS: u32 = 3;
        self.cells.read(row, Role::Quantity, |text| {
            let (thousandths, one) = (self.cells.values.amount(text, DIGITS)?, 10i64.pow(DIGITS));
            let is_valid = thousandths % one == 0 && (1..=limits::RESOURCES as i64).contains(&(thousandths / one));
            let cure = "give a whole number from 1 to 100000, or any for as many as its size needs";
            is_valid
                .then_some((thousandths / one) as usize)
                .ok_or_else(|| Complaint::new("is no number of resources", cure).or_without("quantity"))
        })
    }
}
