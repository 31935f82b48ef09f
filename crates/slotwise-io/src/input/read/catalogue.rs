//! The resources with their names, and the needs that rows have of them.

use super::cells::Cells;
use crate::cells::list::items;
use crate::cells::{is_dash, is_placeholder};
use crate::error::{Complaint, Fault};
use crate::input::columns::Role;
use crate::input::names::{Names, fold};
use crate::table::Row;
use crate::text::{list, quoted};
use crate::trades::NOWHERE;
use crate::{Error, Request, Verb, limits};
use slotwise::{Needs, Resource, Stock};
use std::ops::Range;

#[derive(Default)]
pub(crate) struct Catalogue {
    pub names: Vec<String>,
    /// For each resource, the id of the row that it comes from.
    pub kinds: Vec<String>,
    /// Each resource, and each row with a count, by name.
    pub by_name: Names<Range<usize>>,
    /// The name of each pool.
    pub pools: Vec<String>,
    pool_numbers: Names<usize>,
    /// The spelling under which each grade and feature was first met.
    grades: Names<String>,
    features: Names<String>,
    /// Whether the user listed the resources. If not, they have no grade, size or features.
    pub is_given: bool,
    /// For each resource, the least size that it serves. Empty if the stock has no such column.
    pub least_sizes: Vec<i64>,
}

fn spelling(known: &mut Names<String>, name: &str) -> String {
    known.get(name).cloned().unwrap_or_else(|| {
        known.insert(name, name.to_owned());
        name.to_owned()
    })
}

impl Catalogue {
    /// Like resources with these names.
    pub fn named(names: impl IntoIterator<Item = String>) -> (Self, Stock) {
        let mut catalogue = Self::default();
        for name in names {
            catalogue.add(name.clone(), name);
        }
        let stock = Stock::like(catalogue.names.len());
        (catalogue, stock)
    }

    pub fn numbered(count: usize) -> (Self, Stock) {
        Self::named((1..=count).map(|number| number.to_string()))
    }

    fn add(&mut self, name: String, kind: String) -> bool {
        let is_new = self.by_name.insert(&name, self.names.len()..self.names.len() + 1);
        self.names.extend(is_new.then_some(name));
        self.kinds.extend(is_new.then_some(kind));
        is_new
    }

    /// Those that a trade supplies because each row must have one.
    pub fn nowhere(&self, request: &Request, has_trade: bool) -> Range<usize> {
        match (has_trade, self.is_given) {
            (true, true) => self.by_name.get(NOWHERE).cloned().unwrap_or_default(),
            (true, false) if request.verb == Verb::Fit && request.machines.is_none() => 0..self.names.len(),
            _ => 0..0,
        }
    }

    pub fn pool(&self, name: &str) -> Option<usize> {
        self.pool_numbers.get(name).copied()
    }

    /// Returns its number, whether it is new or not.
    pub fn add_pool(&mut self, name: &str) -> usize {
        self.pool(name).unwrap_or_else(|| {
            self.pool_numbers.insert(name, self.pools.len());
            self.pools.push(name.to_owned());
            self.pools.len() - 1
        })
    }

    pub fn read(cells: &Cells, grades: &[String]) -> Result<(Self, Stock), Error> {
        let (mut catalogue, mut stock, mut error) =
            (Self { is_given: true, ..Self::default() }, Stock::default(), Error::default());
        for grade in grades.iter().map(|grade| grade.trim()) {
            if grade.is_empty() || !catalogue.grades.insert(grade, grade.to_owned()) {
                return Err(Error::new(
                    "--grades",
                    "a grade is empty or listed twice",
                    "list each grade once, lowest first",
                ));
            }
            stock.grades.push(grade.to_owned());
        }
        for row in cells.table.kept_rows() {
            catalogue.add_row(cells, row, &mut stock).unwrap_or_else(|fault| error.push(*fault));
        }
        error.or((catalogue, stock))
    }

    fn add_row(&mut self, cells: &Cells, row: Row, stock: &mut Stock) -> Result<(), Box<Fault>> {
        let id =
            Some(cells.text(row, Role::Id)).filter(|id| !id.is_empty()).ok_or_else(|| cells.empty(row, Role::Id))?;
        let mut resource = Resource::default();
        resource.grade = cells.read(row, Role::Grade, |grade| match stock.grades[..] {
            [] if is_dash(grade) => Err(Complaint::new("is no grade", "leave the cell empty")),
            [] => Ok(spelling(&mut self.grades, grade)),
            _ => self.grade(grade, stock),
        })?;
        resource.size =
            cells.read(row, Role::Size, |size| cells.values.amount(size, cells.values.scale.size_digits))?;
        resource.features = items(cells.text(row, Role::Needs))
            .filter(|feature| !is_dash(feature))
            .map(|feature| spelling(&mut self.features, feature))
            .collect();
        let count = cells.read(row, Role::Count, |count| cells.values.amount(count, 0))?;
        // A resource may have a row for each of its opening hours.
        let is_same = |known: &Range<usize>| {
            let is_silent = resource == Resource::default() && count.is_none();
            let agrees =
                stock.resources.get(known.start) == Some(&resource) && known.len() as i64 == count.unwrap_or(1);
            self.kinds.get(known.start).is_some_and(|kind| kind == id) && (is_silent || agrees)
        };
        if cells.table.has_opening_hours() && self.by_name.get(id).is_some_and(is_same) {
            return Ok(());
        }
        let first = self.names.len();
        if count.unwrap_or(1) > (limits::RESOURCES - first) as i64 {
            let role = if count.is_some() { Role::Count } else { Role::Id };
            return Err(cells.fault(
                row,
                role,
                Complaint::new("brings the stock beyond 100,000 resources", "list only as many as could be needed"),
            ));
        }
        let is_new = match count {
            Some(count) => {
                self.by_name.insert(id, first..first + count as usize)
                    && (1..=count).all(|number| self.add(format!("{id}-{number}"), id.to_owned()))
            }
            None => self.add(id.to_owned(), id.to_owned()),
        };
        stock.resources.resize(self.names.len(), resource);
        if cells.table.columns.get(Role::Least).is_some() {
            let least =
                cells.read(row, Role::Least, |size| cells.values.amount(size, cells.values.scale.size_digits))?;
            self.least_sizes.resize(self.names.len(), least.unwrap_or(0));
        }
        is_new.then_some(()).ok_or_else(|| {
            cells.fault(
                row,
                Role::Id,
                Complaint::new(
                    "names a resource that is listed already",
                    "give each its own id, or use a count column",
                ),
            )
        })
    }

    fn grade(&self, grade: &str, stock: &Stock) -> Result<String, Complaint> {
        match self.grades.get(grade) {
            Some(known) => Ok(known.clone()),
            None if stock.grades.is_empty() && !is_placeholder(grade) => Ok(grade.to_owned()),
            None => Err(Complaint::new(
                format!("is not among the grades {}", list(&stock.grades, 10)),
                "correct it, or add it to --grades",
            )),
        }
    }

    /// The resources that a cell names by their own names, and not by the id of a row with a count.
    pub fn singled_out<'a>(&'a self, cell: &'a str) -> impl Iterator<Item = usize> {
        std::iter::once(cell).chain(items(cell)).filter_map(|name| {
            let resource = self.by_name.get(name).filter(|named| named.len() == 1)?.start;
            (fold(name) == fold(&self.names[resource])).then_some(resource)
        })
    }

    /// The resources that a cell lists. A row with a count stands for all of its own.
    pub fn listed(&self, cell: &str, column_name: &str) -> Result<Vec<usize>, Complaint> {
        if let Some(one) = self.by_name.get(cell) {
            return Ok(one.clone().collect());
        }
        let unknown = |name: &str| {
            let message = if name == cell {
                "is not a resource".to_owned()
            } else {
                format!("names {}, which is not a resource", quoted(name))
            };
            Complaint::new(message, format!("use {}", list(&self.names, 5).replace(" and ", " or ")))
                .or_without(column_name)
        };
        let ranges: Result<Vec<_>, _> =
            items(cell).map(|name| self.by_name.get(name).cloned().ok_or_else(|| unknown(name))).collect();
        let mut ranges = ranges?;
        ranges.sort_by_key(|range| (range.start, range.end));
        ranges.dedup();
        Ok(ranges.into_iter().flatten().collect())
    }

    /// The resources that a row's cell lists for it to be on.
    fn outside_pools(&self, cell: &str, stock: &Stock) -> Result<Vec<usize>, Complaint> {
        let listed = self.listed(cell, "resource")?;
        match listed.iter().find(|&&resource| stock.resources[resource].pool.is_some()) {
            Some(&member) => Err(Complaint::new(
                format!("names {}, which is in a pool", quoted(&self.names[member])),
                "write that under also",
            )),
            None => Ok(listed),
        }
    }

    /// What a row asks for. `roles` are the columns that count.
    pub fn needs(&self, cells: &Cells, row: Row, roles: &[Role], stock: &Stock) -> Result<Needs, Box<Fault>> {
        let mut needs = Needs::default();
        for &role in roles {
            match role {
                Role::Grade => needs.grade = cells.read(row, role, |grade| self.grade(grade, stock))?,
                Role::Size => {
                    needs.size =
                        cells.read(row, role, |size| cells.values.amount(size, cells.values.scale.size_digits))?
                }
                Role::Resource => needs.allowed = cells.read(row, role, |cell| self.outside_pools(cell, stock))?,
                _ => {
                    needs.features = items(cells.text(row, role))
                        .filter(|name| self.features.get(name).is_some() || !is_placeholder(name))
                        .map(|name| self.features.get(name).map_or(name, |known| known).to_owned())
                        .collect()
                }
            }
        }
        Ok(needs)
    }
}
