//! The columns that CSV adds, for a caller who joins them to a frame of their own.

use super::sheet::{Cell, Column, Sheet};
use crate::{Report, TextColumn};

impl Report {
    /// For each line of the plan, the number of its row in the table, from 1; and the columns, of which the first is the id.
    /// Rows from other files have no line.
    #[doc(hidden)]
    pub fn added_columns(&self) -> (Vec<u32>, Vec<TextColumn>) {
        let (mut sheet, table) = (Sheet::new(self), &self.input.table);
        let added = sheet.columns.iter().copied().zip(sheet.headers.iter().map(String::as_str));
        let added = added.filter(|(column, _)| !matches!(column, Column::Input(_) | Column::Id));
        let (kinds, headers): (Vec<Column>, Vec<&str>) = [(Column::Id, "id")].into_iter().chain(added).unzip();
        let mut columns = vec![TextColumn::default(); headers.len()];
        columns.iter_mut().zip(headers).for_each(|(column, header)| column.header = header.to_owned());
        sheet.columns = kinds;
        let mut numbers = Vec::new();
        for row in table.rows().filter(|&row| table.origin_of(row.line).is_none()) {
            for placed in sheet.lines(row) {
                numbers.push(row.line);
                let mut columns = columns.iter_mut();
                sheet.cells(row, placed, |_, cell| {
                    let text = match cell {
                        Cell::Text(text) => text,
                        Cell::Time(time) => self.input.scale.exact(time, self.as_dates).into(),
                    };
                    columns.next().into_iter().for_each(|column| column.push((&text, false)));
                });
            }
        }
        (numbers, columns)
    }
}
