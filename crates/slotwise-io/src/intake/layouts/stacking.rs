//! Several sheets of one table become one: a sheet for each class or day, or two exports.

use crate::intake::list::List;
use crate::notes::Notes;
use crate::table::{Row, Table};
use crate::trades::Use;
use crate::{Error, Request};
use rustc_hash::{FxHashMap, FxHashSet};

/// Tables of times and of rules stay apart, since the reader takes several.
pub(super) fn by_table(mut lists: Vec<List>, request: &Request, notes: &mut Notes) -> Result<Vec<List>, Error> {
    let mut stacked = Vec::new();
    while !lists.is_empty() {
        let first = lists.remove(0);
        let stays_apart = matches!(first.used_as, Use::Closed | Use::Open | Use::Rules);
        let mut same =
            Vec::from_iter(lists.extract_if(.., |other| !stays_apart && std::ptr::eq(other.spec, first.spec)));
        same.insert(0, first);
        drop_copies(&mut same, notes);
        if same.len() == 1 {
            stacked.extend(same);
            continue;
        }
        let are_matrices = same.iter().all(|list| list.fit.matrix.is_some());
        let mut whole = with_title(same.remove(0), request);
        for list in same {
            whole.absorb(&with_title(list, request))?;
        }
        let table = if are_matrices { merged(&whole.table)? } else { whole.table.clone() };
        stacked.push(whole.with_table(table, whole.spec, request));
    }
    Ok(stacked)
}

/// An earlier export beside a later one adds nothing.
fn drop_copies(lists: &mut Vec<List>, notes: &mut Notes) {
    fn cells(row: Row<'_>) -> Vec<&str> {
        row.cells().collect()
    }
    let is_within = |own: &List, other: &List| {
        let is_like = own.table.headers == other.table.headers
            && own.table.len() <= other.table.len()
            && own.table.sheet == other.table.sheet;
        is_like && {
            let known: FxHashSet<Vec<&str>> = other.table.rows().map(cells).collect();
            own.table.rows().all(|row| known.contains(&cells(row)))
        }
    };
    for index in (0..lists.len()).rev() {
        let is_named_by_title = title_column(&lists[index]).is_some();
        let whole = (0..lists.len())
            .find(|&other| other != index && !is_named_by_title && is_within(&lists[index], &lists[other]));
        if let Some(whole) = whole {
            notes.note(format!(
                "{} is passed over, since {} has all its rows",
                lists[index].table.name, lists[whole].table.name
            ));
            lists.remove(index);
        }
    }
}

/// The column that the names of sheets stand for: what a matrix would have across, or else in its cells.
fn title_column(list: &List) -> Option<&'static str> {
    let layout = list.spec.matrix.as_ref().filter(|_| list.used_as == Use::Rows && list.fit.matrix.is_none())?;
    let specs = layout.across.iter().take(1).chain(layout.text.first()).filter_map(|name| list.spec.column(name));
    specs
        .map(|spec| spec.header.as_str())
        .find(|header| list.headed(header).is_none())
        .filter(|_| !list.fit.is_called_so)
}

fn with_title(list: List, request: &Request) -> List {
    let Some(header) = title_column(&list) else { return list };
    let mut table = list.table.clone();
    table.add_column(header, &vec![list.title.clone(); table.len()]);
    list.with_table(table, list.spec, request)
}

/// A matrix of hours and one of teachers speak of the same lessons.
fn merged(table: &Table) -> Result<Table, Error> {
    let width = table.headers.len();
    let keys: Vec<usize> = (0..width).filter(|&column| table.rows().all(|row| !row.cell(column).is_empty())).collect();
    let (mut rows, mut places) = (Vec::<(u32, Vec<String>)>::new(), FxHashMap::default());
    for row in table.rows() {
        let place =
            *places.entry(keys.iter().map(|&column| row.cell(column)).collect::<Vec<_>>()).or_insert(rows.len());
        let fills_in = |(_, cells): &&mut (u32, Vec<String>)| {
            keys.len() < width
                && (0..width).all(|own| keys.contains(&own) || cells[own].is_empty() || row.cell(own).is_empty())
        };
        match rows.get_mut(place).filter(fills_in) {
            Some((_, cells)) => {
                (0..width).filter(|own| !keys.contains(own)).for_each(|own| cells[own] += row.cell(own))
            }
            None => rows.push((row.line, (0..width).map(|own| row.cell(own).to_owned()).collect())),
        }
    }
    table.relaid(&table.headers, rows)
}
