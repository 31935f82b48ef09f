//! Resources that are shared, made of parts or in a pool; and what rows take from pools.

use super::catalogue::Catalogue;
use super::cells::Cells;
use super::circles::{self, Sources};
use crate::cells::list::items;
use crate::cells::{is_placeholder, yes_or_no};
use crate::cure::Cure;
use crate::error::{Complaint, Fault};
use crate::input::columns::{Role, Shape};
use crate::table::Row;
use crate::text::{alternatives, list, nearest, quoted};
use crate::{Error, limits};
use rustc_hash::FxHashSet;
use slotwise::{Extra, Stock};
use std::collections::BTreeMap;
use std::ops::Range;

/// Fills in the stock from the columns that refer to other rows, once all resources are known.
pub(crate) fn read_stock(cells: &Cells, catalogue: &mut Catalogue, stock: &mut Stock) -> Result<(), Error> {
    let (table, mut error) = (cells.table, Error::default());
    if [Role::Shared, Role::Parts, Role::PartOf, Role::Pool].iter().all(|&role| table.columns.get(role).is_none()) {
        return Ok(());
    }
    stock.default_size = Some(10i64.pow(cells.values.scale.size_digits));
    let mut sources = Sources::new();
    for row in table.kept_rows() {
        let own = catalogue.by_name.get(cells.text(row, Role::Id)).cloned().unwrap_or_default();
        let steps = [
            share(cells, row, own.clone(), stock),
            join_pools(cells, row, own.clone(), catalogue, stock),
            note_parts(cells, row, own, catalogue, &mut sources),
        ];
        for fault in steps.into_iter().filter_map(Result::err) {
            error.push(*fault);
        }
    }
    let parts = circles::parts(cells, &sources, &catalogue.names).map_err(|fault| error.push(*fault));
    for (resource, parts) in stock.resources.iter_mut().zip(parts.unwrap_or_default()) {
        resource.parts = parts;
    }
    if !stock.resources.is_empty() && stock.resources.iter().all(|resource| resource.pool.is_some()) {
        let cure = "add the rooms or machines with an empty pool; for people alone, one row with a large count will do";
        error.append(Error::new(&table.name, "every resource is in a pool, so none is left for a row to be on", cure));
    }
    error.or(())
}

fn share(cells: &Cells, row: Row, own: Range<usize>, stock: &mut Stock) -> Result<(), Box<Fault>> {
    if cells.read(row, Role::Shared, yes_or_no)? != Some(true) {
        return Ok(());
    }
    let table = cells.table;
    for resource in &mut stock.resources[own] {
        resource.shared = true;
        let complaint = match resource.size {
            Some(1..=limits::SHARED_SIZE) => continue,
            Some(1..) => Complaint::new(
                "shares a resource whose size is too large or too fine",
                "round the sizes, or use a larger unit",
            ),
            _ => {
                Complaint::new("shares a resource that has no size above 0", "say under size how much it holds at once")
            }
        };
        let numbers = table
            .columns
            .unused()
            .find(|&column| table.columns.is_open(Role::Size) && table.shape(column) == Shape::Number);
        let cure = numbers
            .map(|column| Cure::new("if this says how much it holds, give", [table.setting(Role::Size, column)]));
        return Err(cells.fault(row, Role::Shared, cure.into_iter().fold(complaint, Complaint::offering)));
    }
    Ok(())
}

fn join_pools(
    cells: &Cells,
    row: Row,
    own: Range<usize>,
    catalogue: &mut Catalogue,
    stock: &mut Stock,
) -> Result<(), Box<Fault>> {
    let names = items(cells.text(row, Role::Pool)).filter(|name| !is_placeholder(name));
    let mut seen = FxHashSet::default();
    let pools: Vec<usize> = names.map(|name| catalogue.add_pool(name)).filter(|&pool| seen.insert(pool)).collect();
    let Some((&first, further)) = pools.split_first() else { return Ok(()) };
    for resource in &mut stock.resources[own] {
        let differs = resource.pool.is_some() && resource.pools().collect::<FxHashSet<usize>>() != seen;
        (resource.pool, resource.further_pools) = (Some(first), further.to_vec());
        if differs {
            return Err(cells.fault(
                row,
                Role::Pool,
                Complaint::new("differs from an earlier row of this resource", "make them agree"),
            ));
        }
    }
    Ok(())
}

fn note_parts<'a>(
    cells: &Cells,
    row: Row<'a>,
    own: Range<usize>,
    catalogue: &Catalogue,
    sources: &mut Sources<'a>,
) -> Result<(), Box<Fault>> {
    for (role, name) in [(Role::Parts, "resources.parts"), (Role::PartOf, "resources.part-of")] {
        let listed = |cell: &str| {
            if is_placeholder(cell) && catalogue.by_name.get(cell).is_none() {
                Ok(Vec::new())
            } else {
                catalogue.listed(cell, name)
            }
        };
        let others = cells.read(row, role, listed)?.unwrap_or_default();
        let refuse = |message: &str, cure: &str| Err(cells.fault(row, role, Complaint::new(message, cure)));
        if role == Role::Parts && own.len() > 1 && !others.is_empty() {
            return refuse("would make all resources of this count of the same parts", "give each a row of its own");
        } else if own.len().saturating_mul(others.len()).saturating_add(sources.len()) > slotwise::MOST_PARTS {
            return refuse("brings the parts beyond 1,000,000", "list fewer");
        }
        for (resource, &other) in own.clone().flat_map(|resource| others.iter().map(move |other| (resource, other))) {
            sources.insert(if role == Role::Parts { (resource, other) } else { (other, resource) }, (row, role));
        }
    }
    Ok(())
}

/// "2 panel", "2x panel" or "panel x2", as the number and the name.
fn counted(item: &str) -> Option<(&str, &str)> {
    let signs = ['x', 'X', '×', '*'];
    let name = item.trim_start_matches(|sign: char| sign.is_ascii_digit());
    if name.len() < item.len() {
        let after_sign = name.trim_start().strip_prefix(signs).filter(|rest| rest.starts_with(' '));
        return Some((&item[..item.len() - name.len()], after_sign.unwrap_or(name).trim()));
    }
    let before = item.trim_end_matches(|sign: char| sign.is_ascii_digit());
    let name = before.trim_end().strip_suffix(signs).filter(|name| name.ends_with(' ') && before.len() < item.len())?;
    Some((&item[before.len()..], name.trim()))
}

/// A pool by its name, perhaps in the plural; or by the id of the one row of the stock that it consists of.
fn pool_called(name: &str, catalogue: &Catalogue, stock: &Stock) -> Option<usize> {
    let of_row = || {
        let own = catalogue.by_name.get(name).filter(|own| own.len() > 1)?;
        let pool = stock.resources[own.start].pool?;
        let members = stock.resources.iter().filter(|resource| resource.pools().any(|own| own == pool));
        (members.count() == own.len()).then_some(pool)
    };
    catalogue.pool(name).or_else(of_row).or_else(|| catalogue.pool(name.strip_suffix(['s', 'S'])?))
}

/// What one item of an `also` cell asks for.
fn extra(item: &str, catalogue: &Catalogue, stock: &Stock) -> Option<Result<Extra, Complaint>> {
    let member = || {
        let member = catalogue.by_name.get(item).filter(|own| own.len() == 1 && catalogue.pool(item).is_none())?.start;
        let mut extra = Extra::new(stock.resources[member].pool?, 1);
        extra.pinned.push(member);
        Some(extra)
    };
    if let Some(extra) = member().or_else(|| Some(Extra::new(pool_called(item, catalogue, stock)?, 1))) {
        return Some(Ok(extra));
    }
    let (number, name) = counted(item)?;
    let (pool, count) =
        (pool_called(name, catalogue, stock)?, number.parse().ok().filter(|&count| count <= limits::MEMBERS_OF_A_ROW));
    Some(
        count
            .map(|count| Extra::new(pool, count))
            .ok_or_else(|| Complaint::new("asks for too many", "give a number up to 1000")),
    )
}

/// What a cell of the column `also` asks for, in the order of the pools. The name of a member pins it.
pub(crate) fn extras(cell: &str, catalogue: &Catalogue, stock: &Stock) -> Result<Vec<Extra>, Complaint> {
    let listed: Vec<&str> = if catalogue.by_name.get(cell).is_some() { vec![cell] } else { items(cell).collect() };
    let mut of_pool = BTreeMap::<usize, Extra>::new();
    for item in listed {
        let own = match extra(item, catalogue, stock) {
            Some(own) => own?,
            None if is_placeholder(item) => continue,
            None => return Err(unknown_pool(item, cell, catalogue)),
        };
        let all = of_pool.entry(own.pool).or_insert(Extra::new(own.pool, 0));
        if own.pinned.iter().all(|member| !all.pinned.contains(member)) {
            all.count += own.count;
            all.pinned.extend(own.pinned);
            all.pinned.sort_unstable();
        }
    }
    Ok(of_pool.into_values().filter(|extra| extra.count > 0).collect())
}

fn unknown_pool(item: &str, cell: &str, catalogue: &Catalogue) -> Complaint {
    let name = counted(item).map_or(item, |(_, name)| name);
    let message =
        if name == cell { "is not a pool".to_owned() } else { format!("names {}, which is not a pool", quoted(name)) };
    let cure = match (nearest(name, catalogue.pools.iter().map(String::as_str)), &catalogue.pools[..]) {
        _ if catalogue.by_name.get(name).is_some() => "ask for its pool, or give it one in the stock".to_owned(),
        (Some(near), _) => format!("did you mean {}?", quoted(near)),
        (None, []) => "name one under pool in the stock".to_owned(),
        (None, pools @ ([_] | [_, _] | [_, _, _])) => format!("use {}", alternatives(pools)),
        (None, pools) => format!("use one of {}", list(pools, 8)),
    };
    Complaint::new(message, cure).or_without("also")
}
