//! Wholes and their parts, among resources or people, which must not form a circle.

use super::cells::Cells;
use crate::error::{Complaint, Fault};
use crate::input::columns::Role;
use crate::table::Row;
use crate::text::quoted;
use std::collections::BTreeMap;

/// For a whole and one of its parts, the cell that says so.
pub(super) type Sources<'a> = BTreeMap<(usize, usize), (Row<'a>, Role)>;

/// The parts of each of the things with these names.
pub(super) fn parts(cells: &Cells, sources: &Sources, names: &[String]) -> Result<Vec<Vec<usize>>, Box<Fault>> {
    let mut parts = vec![Vec::new(); names.len()];
    for &(whole, part) in sources.keys() {
        parts[whole].push(part);
    }
    let Some(circle) = circle(&parts) else { return Ok(parts) };
    let (row, role) = sources[&(circle[0], circle[1 % circle.len()])];
    let names: Vec<&str> = circle.iter().chain(&circle[..1]).map(|&own| names[own].as_str()).collect();
    let chain = if names.len() > 8 { [&names[..4], &["…"], &names[names.len() - 2..]].concat() } else { names };
    let message = format!("makes {} a part of itself, in a circle ({})", quoted(chain[0]), chain.join(" has "));
    let cure = if role == Role::Parts {
        "list parts only beside their whole, and not the other way round"
    } else {
        "name a whole only beside its parts, and not the other way round"
    };
    Err(cells.fault(row, role, Complaint::new(message, cure)))
}

/// Things of which each has the next as a part, and the last the first.
fn circle(parts: &[Vec<usize>]) -> Option<Vec<usize>> {
    #[derive(Clone, Copy, PartialEq)]
    enum Visit {
        Ahead,
        OnPath,
        Done,
    }
    let mut visits = vec![Visit::Ahead; parts.len()];
    for first in 0..parts.len() {
        // Each thing on the path, with how many of its parts have been followed.
        let mut path = Vec::from_iter((visits[first] == Visit::Ahead).then_some((first, 0)));
        while let Some((whole, followed)) = path.pop() {
            let Some(&part) = parts[whole].get(followed) else {
                visits[whole] = Visit::Done;
                continue;
            };
            visits[whole] = Visit::OnPath;
            path.push((whole, followed + 1));
            match visits[part] {
                Visit::OnPath => {
                    return Some(path.iter().map(|&(own, _)| own).skip_while(|&own| own != part).collect());
                }
                Visit::Ahead => path.push((part, 0)),
                Visit::Done => {}
            }
        }
    }
    None
}
