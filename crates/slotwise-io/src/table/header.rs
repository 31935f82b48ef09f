//! Finds the header among the top rows. It may lie below titles, and take two rows.

use super::block::{Block, Row};
use super::{Merit, Sought};
use crate::cells::duration;
use crate::limits;

/// How far down a header is looked for.
pub(super) const DEPTH: usize = 50;

#[derive(Default)]
pub(super) struct Header {
    pub rows_above: usize,
    pub height: usize,
    pub names: Vec<String>,
    pub merit: Merit,
}

/// The first header that names the needed columns, or else the one that names most.
pub(super) fn find(block: &Block, sought: &Sought) -> Header {
    let top: Vec<Row> = block.rows().take(DEPTH + 1).collect();
    let mut best = Header::default();
    // A setting such as "Year:" with its value is no more of a header than a title is.
    let filled = |header: &Header| match header.names.iter().filter(|name| !name.is_empty()).collect::<Vec<_>>()[..] {
        [label, _] if label.ends_with(':') => 1,
        ref names => names.len().min(2),
    };
    for (index, &row) in top.iter().enumerate().take(DEPTH) {
        let judged = |names: Vec<String>, height: usize| {
            let merit = (sought.merit)(&names.iter().take(limits::COLUMNS).map(String::as_str).collect::<Vec<_>>());
            Header { rows_above: index, height, names, merit }
        };
        let mut header = judged(row.cells().map(str::to_owned).collect(), 1);
        if let Some(&below) = top.get(index + 1).filter(|below| is_labels(**below)) {
            // A second row that names as much by itself makes the first a title.
            let alone = judged(below.cells().map(str::to_owned).collect(), 1).merit;
            for both in [joined(row, below), overlaid(row, below)].map(|names| judged(names, 2)) {
                let only_adds_units = header.height == 1 && both.merit == header.merit && below.cells().all(is_unit);
                if both.merit.is_complete && (both.merit > header.merit.max(alone) || only_adds_units) {
                    header = both;
                }
            }
        }
        // Among rows that name nothing, one with several cells is likelier than a title.
        if index == 0 || (header.merit, filled(&header)) > (best.merit, filled(&best)) {
            best = header;
        }
        if best.merit.is_complete {
            break;
        }
    }
    best
}

fn is_labels(row: Row) -> bool {
    row.cells().all(|cell| cell.len() < 60 && !cell.contains(|character: char| character.is_ascii_digit()))
}

fn is_unit(cell: &str) -> bool {
    let is_bracketed = cell.starts_with(['(', '[']) && cell.ends_with([')', ']']);
    cell.is_empty() || is_bracketed || (cell.len() > 1 && duration::unit(&cell.to_lowercase()).is_some())
}

/// "Start" above "Date" and "Time" gives "Start Date" and "Start Time".
fn joined(upper: Row, lower: Row) -> Vec<String> {
    let mut group = "";
    let name = |column: usize| match (upper.cell(column), lower.cell(column)) {
        (above, below) if below.is_empty() || above == below => {
            group = "";
            above.to_owned()
        }
        (above, below) => {
            group = if above.is_empty() { group } else { above };
            format!("{group} {below}").trim_start().to_owned()
        }
    };
    (0..upper.width().max(lower.width())).map(name).collect()
}

/// "Time" above "From" and "To" gives "From" and "To".
fn overlaid(upper: Row, lower: Row) -> Vec<String> {
    let has_group = (1..lower.width()).any(|column| upper.cell(column).is_empty() && !lower.cell(column).is_empty());
    let name = |column: usize| match lower.cell(column) {
        below if has_group && !below.is_empty() => below.to_owned(),
        _ => upper.cell(column).to_owned(),
    };
    (0..upper.width().max(lower.width())).map(name).collect()
}
