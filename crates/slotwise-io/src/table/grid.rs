//! Availability grids, as polls export them: a column for each time slot, and yes or no in the cells.
//!
//! A grid becomes an ordinary table with a row for each yes, so that nothing after this step knows of grids.

use super::block::{Block, Row};
use super::{Sought, Table, header};
use crate::cells::stamp::{self, NANOSECONDS};
use crate::cells::{range, yes_or_no};
use crate::error::{Complaint, Fault};
use crate::notes::Notes;
use crate::text::{count, quoted};
use crate::{Error, limits};
use std::collections::BTreeSet;

/// A slot's heading may stand in this many rows: month, day and time.
const MOST_HEADER_ROWS: usize = 3;
/// The length of a slot that has only a start, if neither the next slot nor `--duration` tells.
const HOUR: i64 = 3600 * NANOSECONDS;

#[derive(Clone, Copy, PartialEq)]
enum Answer {
    Yes,
    IfNeedBe,
    No,
}

fn answer(cell: &str) -> Option<Answer> {
    match cell.to_lowercase().as_str() {
        "ok" | "available" | "free" => Some(Answer::Yes),
        "(ok)" | "(yes)" | "ifneedbe" | "if need be" | "if needed" | "maybe" => Some(Answer::IfNeedBe),
        "unavailable" | "not available" | "busy" | "unknown" | "?" | "✗" | "✘" => Some(Answer::No),
        other => yes_or_no(other).ok().map(|is_yes| if is_yes { Answer::Yes } else { Answer::No }),
    }
}

/// Whether the cell says that somebody is not available.
pub(super) fn says_no(cell: &str) -> bool {
    answer(cell) == Some(Answer::No)
}

/// A time that, as both ends of a slot, leaves it no length. A day alone would be the whole day.
pub(super) fn as_instant(time: &str) -> String {
    if stamp::parse(time).is_some_and(|own| own.clock.is_some()) { time.to_owned() } else { format!("{time} 00:00") }
}

struct Slot {
    column: usize,
    start: String,
    /// `None` if the heading gives only the start.
    end: Option<String>,
}

impl Slot {
    fn new(column: usize, heading: &str) -> Option<Self> {
        // Forms put the slot in brackets after their question.
        let heading = heading.strip_suffix(']').and_then(|text| text.rsplit_once('[')).map_or(heading, |own| own.1);
        if let Some([start, end]) = range::split(heading) {
            return Some(Self { column, start, end: Some(end) });
        }
        let is_whole_day = stamp::parse(heading)?.clock.is_none();
        Some(Self { column, start: heading.to_owned(), end: is_whole_day.then(|| heading.to_owned()) })
    }
}

pub(super) struct Grid {
    /// The index of the last row of the header.
    last_header_row: usize,
    slots: Vec<Slot>,
}

/// The grid in a block, if it holds one.
pub(super) fn find(block: &Block) -> Option<Grid> {
    let top: Vec<Row> = block.rows().take(header::DEPTH + 1).collect();
    let grid_from = |last: usize| {
        let headers = (1..=MOST_HEADER_ROWS.min(last + 1)).map(|height| slots(&top[last + 1 - height..=last]));
        // The tallest header that still names its slots says most about them.
        let slots = headers.max_by_key(Vec::len).filter(|slots| slots.len() > 1)?;
        let first_row = top.get(last + 1)?;
        slots
            .iter()
            .all(|slot| answer(first_row.cell(slot.column)).is_some())
            .then_some(Grid { last_header_row: last, slots })
    };
    (0..top.len()).find_map(grid_from)
}

/// A cell of an upper row stands for the columns up to the next. The day comes before the month above it.
fn slots(header: &[Row]) -> Vec<Slot> {
    let Some((times, upper)) = header.split_last() else { return Vec::new() };
    let mut above = vec![""; upper.len()];
    let slot = |column: usize| {
        for (cell, row) in above.iter_mut().zip(upper).filter(|(_, row)| !row.cell(column).is_empty()) {
            *cell = row.cell(column);
        }
        let own = Some(times.cell(column)).filter(|own| !own.is_empty())?;
        let upwards: Vec<&str> = above.iter().rev().copied().collect();
        let upwards = upwards.join(" ");
        let as_time = Slot::new(column, format!("{upwards} {own}").trim());
        as_time.or_else(|| Slot::new(column, format!("{own} {upwards}").trim()))
    };
    (0..times.width().min(limits::COLUMNS)).filter_map(slot).collect()
}

impl Grid {
    /// Gives an end to the slots that have only a start. Returns how long those are.
    fn close_slots(&mut self, usual_length: Option<i64>) -> Option<i64> {
        let clock = |slot: &Slot| stamp::parse(&slot.start)?.clock;
        let steps = self.slots.windows(2).filter_map(|pair| Some(clock(&pair[1])? - clock(&pair[0])?));
        let step = steps.filter(|&step| step > 0).min();
        let length = step.filter(|&step| step <= HOUR.max(usual_length.unwrap_or(0))).or(usual_length).unwrap_or(HOUR);
        let mut is_used = false;
        for slot in self.slots.iter_mut().filter(|slot| slot.end.is_none()) {
            let seconds = clock(slot).unwrap_or(0).saturating_add(length) / NANOSECONDS;
            slot.end = Some(format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60));
            is_used = true;
        }
        is_used.then_some(length)
    }

    /// Replaces the table's rows, header included. A row without a yes gets a slot of no length, so that it is not lost.
    pub(super) fn unfold(mut self, table: &mut Table, sought: &Sought, notes: &mut Notes) -> Result<(), Error> {
        let guessed_length = self.close_slots(sought.slot_length);
        let mut rows = table.blocks.iter().flat_map(|block| block.rows()).skip(self.last_header_row);
        let Some(header) = rows.next() else { return Ok(()) };
        let others: Vec<usize> =
            (0..header.width()).filter(|&column| self.slots.iter().all(|slot| slot.column != column)).collect();
        let (mut block, mut error, mut reluctant) = (Block::default(), Error::default(), BTreeSet::new());
        block.push(
            header.line,
            others.iter().map(|&column| header.cell(column)).chain(sought.bare_header[..2].iter().copied()),
        );
        let is_tally = |row: &Row| ["count", "total", "sum", "anzahl"].contains(&row.cell(0).to_lowercase().as_str());
        for row in rows.filter(|row| !is_tally(row)) {
            let known = block.records.len();
            let own = || others.iter().map(|&column| row.cell(column));
            for Slot { column, start, end } in &self.slots {
                match answer(row.cell(*column)) {
                    Some(Answer::No) => {}
                    Some(given) => {
                        reluctant.extend((given == Answer::IfNeedBe).then(|| (row.line, start.clone())));
                        block.push(row.line, own().chain([start.as_str(), end.as_deref().unwrap_or_default()]));
                    }
                    None => {
                        let place = format!("{}, column {}", table.place(row.line), quoted(header.cell(*column)));
                        let complaint =
                            Complaint::new("is neither yes nor no", "write yes or no, or leave the cell empty");
                        error.push(Fault { line: row.line, ..complaint.at(place, row.cell(*column)) });
                    }
                }
            }
            if block.records.len() == known {
                block.push(row.line, own().chain([as_instant(&self.slots[0].start).as_str(); 2]));
            }
            if block.is_over_limit() {
                return Err(super::too_many_rows(&table.name));
            }
        }
        let lengths =
            guessed_length.map(|length| format!(" of {} minutes", length / NANOSECONDS / 60)).unwrap_or_default();
        let last_resorts = match reluctant.len() {
            0 => String::new(),
            answers => format!("; {} such as \"if need be\" count as a last resort", count(answers, "answer")),
        };
        notes.note(format!(
            "{}: read as an availability grid with {}{lengths}{last_resorts}",
            table.name,
            count(self.slots.len(), "slot")
        ));
        (table.header_place, table.is_grid) = (table.place(header.line), true);
        table.reluctant = (reluctant, others.len());
        table.flaws.clear();
        table.replace_rows(block);
        table.faults.append(error);
        Ok(())
    }
}
