//! Availability grids, as polls export them: a column for each time slot, and yes or no in the cells.
//!
//! Here such a header is found and put into one row. `time_columns` then reads the cells.

use super::answers::answer;
use super::block::{Block, Row};
use super::header;
use super::time_lists::{Spelling, TimeLists};
use crate::cells::{range, stamp};
use crate::limits;

/// A slot's heading may stand in this many rows: month, day and time.
const MOST_HEADER_ROWS: usize = 3;

/// The times that head a column of a grid.
pub(super) enum Heading {
    Stretches(Vec<[String; 2]>),
    Start(String),
}

impl Heading {
    /// Without `lists`, only plain times count.
    pub fn new(header: &str, lists: Option<TimeLists>, is_free_time: bool) -> Option<Self> {
        // Forms put the slot in brackets after their question.
        let text = header.strip_suffix(']').and_then(|text| text.rsplit_once('[')).map_or(header, |own| own.1);
        if let Some(ends) = range::split(text) {
            return Some(Self::Stretches(vec![ends]));
        }
        match stamp::parse(text).map(|own| own.clock) {
            Some(Some(_)) => Some(Self::Start(text.to_owned())),
            Some(None) => Some(Self::Stretches(vec![[text.to_owned(), text.to_owned()]])),
            None => match <[_; 1]>::try_from(lists?.items(text, &[], is_free_time)?).ok()? {
                [item] if item.spelling == Spelling::Start => Some(Self::Start(item.stretches.first()?[0].clone())),
                [item] if item.spelling == Spelling::Day => None,
                [item] => Some(Self::Stretches(item.stretches)),
            },
        }
    }
}

pub(super) struct Grid {
    pub header_rows: std::ops::Range<usize>,
    /// One for each column.
    pub headers: Vec<String>,
    slots: Vec<usize>,
}

/// The grid in a block, if it holds one.
pub(super) fn find(block: &Block, lists: TimeLists) -> Option<Grid> {
    let top: Vec<Row> = block.rows().take(header::DEPTH + 1).collect();
    let ending_at = |last: usize, is_wanted: &dyn Fn(usize) -> bool| {
        let heights = 1..=MOST_HEADER_ROWS.min(last + 1);
        let headers = heights.map(|height| flatten(&top, last + 1 - height..last + 1, lists, is_wanted));
        // The tallest header that still names its slots says most about them.
        headers.max_by_key(|grid| grid.slots.len()).filter(|grid| grid.slots.len() > 1)
    };
    let has_answers = |grid: &Grid| {
        let first_row = top.get(grid.header_rows.end);
        first_row.is_some_and(|row| grid.slots.iter().all(|&column| answer(row.cell(column)).is_some()))
    };
    // The numbers of periods below their days would pass for answers.
    let goes_on = |grid: &Grid| {
        let taller = flatten(&top, grid.header_rows.start..grid.header_rows.end + 1, lists, &|_| true);
        taller.slots.len() > grid.slots.len() && has_answers(&taller)
    };
    // Most rows fail on the few columns that have an answer below them, which is much quicker to see.
    let may_head = |&last: &usize| ending_at(last, &|column| answer(top[last + 1].cell(column)).is_some()).is_some();
    let grids = (0..top.len().saturating_sub(1)).filter(may_head).filter_map(|last| ending_at(last, &|_| true));
    grids.into_iter().find(|grid| has_answers(grid) && !goes_on(grid))
}

/// A cell of an upper row stands for the columns up to the next. The day comes before the month above it.
fn flatten(
    top: &[Row],
    header_rows: std::ops::Range<usize>,
    lists: TimeLists,
    is_wanted: &dyn Fn(usize) -> bool,
) -> Grid {
    let mut grid = Grid { header_rows: header_rows.clone(), headers: Vec::new(), slots: Vec::new() };
    // Below a header, names of slots and labelled times are the cells of a list.
    let is_title =
        |row: &Row| row.cells().filter(|cell| !cell.is_empty()).count() <= 2 && row.cells().skip(2).all(str::is_empty);
    let lists = top[..header_rows.start].iter().all(is_title).then_some(lists);
    let Some((times, upper)) = top[header_rows].split_last() else { return grid };
    let mut above = vec![""; upper.len()];
    for column in 0..times.width().min(limits::COLUMNS) {
        for (cell, row) in above.iter_mut().zip(upper).filter(|(_, row)| !row.cell(column).is_empty()) {
            *cell = row.cell(column);
        }
        let own = times.cell(column);
        let upwards = above.iter().rev().copied().collect::<Vec<_>>().join(" ");
        let readings = [format!("{upwards} {own}"), format!("{own} {upwards}")].map(|text| text.trim().to_owned());
        match readings
            .into_iter()
            .find(|text| !own.is_empty() && is_wanted(column) && Heading::new(text, lists, true).is_some())
        {
            Some(heading) => {
                grid.slots.push(column);
                grid.headers.push(heading);
            }
            None => {
                let just_above = upper.last().map_or("", |row| row.cell(column));
                grid.headers.push(if own.is_empty() { just_above } else { own }.to_owned());
            }
        }
    }
    grid
}

/// Polls count their yeses in a last row.
pub(super) fn drop_tallies(block: &mut Block) {
    let is_tally = |row: Row| ["count", "total", "sum", "anzahl"].contains(&row.cell(0).to_lowercase().as_str());
    block.records = block.records.iter().copied().filter(|&record| !is_tally(block.row(record, 0))).collect();
}
