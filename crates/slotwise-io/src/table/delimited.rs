//! Text with commas, semicolons, tabs or bars between its cells.

use super::block::{Block, Record, Row};
use super::{Sought, header, too_many_rows};
use crate::{Error, limits};
use csv_core::{ReadRecordResult, ReaderBuilder};
use memchr::memmem;
use rayon::prelude::*;
use std::borrow::Cow;

/// Longer text is read in pieces of about this size, on all cores.
const PIECE: usize = 1 << 19;

enum Trouble {
    /// A quote opens on this line of the piece and does not close.
    OpenQuote(u32),
    TooWide(u32),
}

pub(super) fn read(name: &str, text: &str, sought: &Sought) -> Result<(u8, Vec<Block>), Error> {
    let text = text.trim_end_matches('\u{1a}');
    // A table that is pasted from a chat comes in a fence. Its opening is then passed over as a title.
    let text = text.trim_end().strip_suffix("```").filter(|_| text.starts_with("```")).unwrap_or(text);
    let (first_line, rest) = text.split_once('\n').unwrap_or((text, ""));
    let (delimiter, text, first_line) = match first_line.trim_end_matches('\r').trim_matches('"').as_bytes() {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', delimiter, ..] if delimiter.is_ascii() => (*delimiter, rest, 2),
        _ => (detect(text, sought), text, 1),
    };
    let text = without_padding_before_quotes(text, delimiter);
    let (mut pieces, mut rest) = (Vec::new(), &text[..]);
    while let Some(end) = rest.as_bytes().get(PIECE..).and_then(|later| memchr::memchr(b'\n', later)) {
        pieces.push(&rest[..=PIECE + end]);
        rest = &rest[PIECE + end + 1..];
    }
    pieces.push(rest);
    let count = |piece: &&str| memchr::memchr_iter(b'\n', piece.as_bytes()).count();
    let lines: Vec<usize> = if pieces.len() > 1 { pieces.par_iter().map(count).collect() } else { vec![count(&rest)] };
    // Blank lines and breaks within cells are no rows, but not this many.
    let has_too_many_cells = || memchr::memchr_iter(delimiter, text.as_bytes()).count() > limits::CELLS;
    if lines.iter().sum::<usize>() > 2 * limits::ROWS || (text.len() > limits::CELLS && has_too_many_cells()) {
        return Err(too_many_rows(name));
    }
    let first_lines: Vec<u32> =
        lines.iter().scan(first_line, |line, &count| Some(std::mem::replace(line, *line + count as u32))).collect();
    let in_pieces = || {
        pieces
            .par_iter()
            .zip(&first_lines)
            .zip(&lines)
            .map(|((piece, &line), &lines)| split(piece, delimiter, line, lines))
            .collect()
    };
    // A piece that ends within quotes was cut in the middle of a cell.
    let blocks = match (pieces.len() > 1).then(in_pieces) {
        Some(Ok(blocks)) => Ok(blocks),
        _ => split(&text, delimiter, first_line, lines.iter().sum()).map(|block| vec![block]),
    };
    blocks.map(|blocks| (delimiter, blocks)).map_err(|trouble| match trouble {
        Trouble::OpenQuote(line) => Error::new(
            format!("{name}, line {line}"),
            "a quote opens here and never closes",
            "close it; a quote within a cell is written twice",
        ),
        Trouble::TooWide(line) => Error::new(
            format!("{name}, line {line}"),
            "there are more than 1000 columns",
            "remove those that are not needed",
        ),
    })
}

/// The line of the first row that a line break in a cell has cut into short ones: together they have `width` cells, and
/// one goes on in the middle of a sentence.
pub(super) fn broken_row<'a>(rows: impl Iterator<Item = Row<'a>>, width: usize) -> Option<u32> {
    let mut pieces: Vec<Row> = Vec::new();
    for row in rows {
        pieces.push(row);
        while 1 + pieces.iter().map(|piece| piece.width() - 1).sum::<usize>() > width || pieces.len() > header::DEPTH {
            pieces.remove(0);
        }
        let is_prose = |piece: &Row| piece.cell(0).starts_with(char::is_lowercase) && piece.cell(0).contains(' ');
        let is_whole = 1 + pieces.iter().map(|piece| piece.width() - 1).sum::<usize>() == width;
        if is_whole && pieces.len() > 1 && !is_prose(&pieces[0]) && pieces[1..].iter().any(is_prose) {
            return Some(pieces[0].line);
        } else if is_whole {
            pieces.clear();
        }
    }
    None
}

/// The separator under which the best header appears.
fn detect(text: &str, sought: &Sought) -> u8 {
    let sample = String::from_utf8_lossy(&text.as_bytes()[..text.len().min(1 << 14)]);
    let merit = |&delimiter: &u8| {
        let sample = without_padding_before_quotes(&sample, delimiter);
        // The sample may end within quotes, which one more quote then closes.
        let block = split(&sample, delimiter, 1, 0)
            .or_else(|_| split(&format!("{sample}\""), delimiter, 1, 0))
            .unwrap_or_default();
        let header = header::find(&block, sought);
        // A sign that parts the items of lists gives the rows all kinds of widths.
        let whole_rows = block.rows().take(block.records.len().saturating_sub(usize::from(text.len() > sample.len())));
        let is_regular = header.names.len() > 1 && whole_rows.into_iter().all(|row| row.width() == header.names.len());
        (header.merit, is_regular, header.names.len())
    };
    let present = [b'|', b'\t', b';'].into_iter().filter(|delimiter| sample.as_bytes().contains(delimiter));
    let candidates: Vec<u8> = present.chain([b',']).collect();
    if candidates.len() == 1 { b',' } else { candidates.into_iter().max_by_key(merit).unwrap_or(b',') }
}

/// People write `a, "b, c"`; the parser takes a quote for one only right at the start of a cell.
fn without_padding_before_quotes(text: &str, delimiter: u8) -> Cow<'_, str> {
    if memmem::find(text.as_bytes(), b" \"").is_none() {
        return text.into();
    }
    let (mut result, mut cell_start, mut is_quoted, mut has_closed) =
        (String::with_capacity(text.len()), 0, false, false);
    for character in text.chars() {
        let was_closed = std::mem::take(&mut has_closed);
        match character {
            '"' if is_quoted || was_closed => (is_quoted, has_closed) = (!is_quoted, is_quoted),
            '"' if result[cell_start..].bytes().all(|byte| byte == b' ') => {
                result.truncate(cell_start);
                is_quoted = true;
            }
            _ if !is_quoted && (character == '\n' || character == char::from(delimiter)) => {
                cell_start = result.len() + 1
            }
            _ => {}
        }
        result.push(character);
    }
    result.into()
}

fn split(text: &str, delimiter: u8, first_line: u32, expected_rows: usize) -> Result<Block, Trouble> {
    let mut reader = ReaderBuilder::new().delimiter(delimiter).build();
    let (mut input, mut output, mut written) = (text.as_bytes(), vec![0; text.len() + 2], 0);
    let (mut block, mut ends, mut blank_lines) = (Block::default(), vec![0; 1 << 14], 0);
    block.records.reserve(expected_rows + 1);
    loop {
        while let [end @ (b'\n' | b'\r'), rest @ ..] = input {
            (input, blank_lines) = (rest, blank_lines + u32::from(*end == b'\n'));
        }
        if input.is_empty() {
            break;
        }
        let line = first_line + blank_lines + reader.line() as u32 - 1;
        let (mut result, read, mut length, mut cells) = reader.read_record(input, &mut output[written..], &mut ends);
        input = &input[read..];
        if result == ReadRecordResult::InputEmpty {
            let last = reader.read_record(b"\n", &mut output[written + length..], &mut ends[cells..]);
            (result, length, cells) = (last.0, length + last.2, cells + last.3);
        }
        match result {
            ReadRecordResult::Record => {
                block.records.push(Record { first_cell: block.bounds.len() as u32 - 1, cells: cells as u32, line })
            }
            ReadRecordResult::OutputEndsFull => return Err(Trouble::TooWide(line)),
            _ => return Err(Trouble::OpenQuote(line)),
        }
        if block.records.len() == 1 {
            block.bounds.reserve((cells * (expected_rows + 1)).min(text.len()));
        }
        block.bounds.extend(ends[..cells].iter().map(|end| (written + end) as u32));
        written += length;
    }
    output.truncate(written);
    block.text = String::from_utf8(output).expect("only ASCII bytes were taken out of valid text");
    let mut records = std::mem::take(&mut block.records);
    records.retain(|&record| !block.row(record, 0).is_blank());
    Ok(Block { records, ..block })
}
