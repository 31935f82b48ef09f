//! CSV in UTF-8, with commas.

use super::sheet::{Cell, Sheet};
use crate::Report;
use crate::cells::guard::starts_like_formula;
use crate::cells::number::{self, Mark};
use std::io::{self, Write};

/// Semicolons and tabs are quoted too: some spreadsheets split at them, which could lay a formula bare.
#[inline(always)]
fn needs_quotes(text: &[u8]) -> bool {
    let any = |bytes: &[u8]| {
        bytes
            .iter()
            .fold(false, |found, &byte| found | (byte == b',') | (byte == b'"') | (byte == b';') | (byte < b' '))
    };
    // Runs of a fixed length become single vector steps; the last may overlap the one before.
    text.last_chunk::<16>()
        .map_or_else(|| any(text), |last| any(last) || text.as_chunks::<16>().0.iter().any(|run| any(run)))
}

#[inline(always)]
fn push_cell(line: &mut Vec<u8>, text: &str) {
    if starts_like_formula(text) || needs_quotes(text.as_bytes()) {
        line.extend_from_slice(made_safe(text).as_bytes());
    } else {
        line.extend_from_slice(text.as_bytes());
    }
    line.push(b',');
}

#[cold]
fn made_safe(text: &str) -> String {
    let is_guarded = starts_like_formula(text) && text != "-" && number::parse(text, Some(Mark::Point)).is_err();
    match is_guarded || needs_quotes(text.as_bytes()) {
        true => format!("\"{}{}\"", if is_guarded { "'" } else { "" }, text.replace('"', "\"\"")),
        false => text.to_owned(),
    }
}

fn end_line(line: &mut Vec<u8>) {
    line.pop();
    line.push(b'\n');
}

pub(super) fn write(report: &Report, writer: &mut dyn Write) -> io::Result<()> {
    let (sheet, mut header) = (Sheet::new(report), Vec::new());
    sheet.headers.iter().for_each(|name| push_cell(&mut header, name));
    end_line(&mut header);
    writer.write_all(&header)?;
    let mut runs = report.input.table.runs().into_iter();
    let [mut filling, mut filled] = [(); 2].map(|()| vec![Vec::new(); 2 * rayon::current_num_threads()]);
    // One batch is written while the next is put together.
    while runs.len() > 0 || filled.iter().any(|lines| !lines.is_empty()) {
        let batch: Vec<_> = runs.by_ref().take(filling.len()).collect();
        rayon::in_place_scope(|scope| {
            for (place, run) in filling.iter_mut().zip(batch) {
                let sheet = &sheet;
                scope.spawn(move |_| {
                    // The buffers' lengths lie side by side, and two cores must not write to one cache line.
                    let mut own = std::mem::take(place);
                    let lines = &mut own;
                    for (row, placed) in run.flat_map(|row| sheet.lines(row).map(move |placed| (row, placed))) {
                        sheet.cells(row, placed, |column, cell| match cell {
                            Cell::Text(text) if report.input.has_decimal_comma && sheet.is_stored_time(row, column) => {
                                push_cell(lines, &number::unmistakable(text.into_owned()))
                            }
                            Cell::Text(text) => push_cell(lines, &text),
                            Cell::Time(time) if report.input.has_decimal_comma => {
                                push_cell(lines, &number::unmistakable(report.input.scale.exact(time, report.as_dates)))
                            }
                            Cell::Time(time) => push_cell(lines, &report.input.scale.exact(time, report.as_dates)),
                        });
                        end_line(lines);
                    }
                    *place = own;
                });
            }
            filled.iter().try_for_each(|lines| writer.write_all(lines))
        })?;
        filled.iter_mut().for_each(Vec::clear);
        std::mem::swap(&mut filling, &mut filled);
    }
    Ok(())
}
