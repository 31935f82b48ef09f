//! A data frame: its columns become rows, on all cores.

use super::block::{self, Block};
use super::{Sought, too_many_rows};
use crate::text_column::TextColumn;
use crate::{Error, limits};
use rayon::prelude::*;

/// Small enough to share out evenly, and large enough that the first block holds all that is looked at for a header.
const ROWS_PER_BLOCK: usize = 8192;

/// The rows are numbered from 1, as the records of JSON are.
pub(super) fn read(name: &str, columns: &[TextColumn], sought: &Sought) -> Result<Vec<Block>, Error> {
    let rows = columns.iter().map(TextColumn::rows).max().unwrap_or(0);
    let bytes: usize = columns.iter().map(TextColumn::bytes).sum();
    if rows > limits::ROWS || rows.saturating_mul(columns.len()) > limits::CELLS || bytes > limits::FILE_BYTES {
        return Err(too_many_rows(name));
    }
    let headers: Vec<&str> = if rows == 0 {
        sought.bare_header.to_vec()
    } else {
        columns.iter().map(|column| column.header.as_str()).collect()
    };
    let block = |first: usize| {
        let mut block = Block::default();
        if first == 0 {
            block.types.resize(headers.len(), block::UNSTATED);
            block.push(0, &headers);
        }
        for row in first..rows.min(first + ROWS_PER_BLOCK) {
            let cells = columns.iter().map(|column| column.cell(row));
            block.types.extend(cells.clone().map(|cell| if cell.1 { block::NUMBER } else { block::UNSTATED }));
            block.push(row as u32 + 1, cells.map(|cell| cell.0));
        }
        block
    };
    Ok((0..rows.max(1)).into_par_iter().step_by(ROWS_PER_BLOCK).map(block).collect())
}
