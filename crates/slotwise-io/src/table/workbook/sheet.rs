//! Reads one sheet as people see it: merged cells filled in, and formulas by their results.

use super::{Merge, Workbook, damaged, too_large, values};
use crate::error::Complaint;
use crate::table::block::{self, Block, CellType, TypeNumber};
use crate::table::{Flaw, Form, Table, header, too_many_rows};
use crate::text::quoted;
use crate::{Error, limits};
use calamine::{Data, DataRef, Dimensions, Reader, Sheets, Style};
use rustc_hash::FxHashMap;

/// No spreadsheet has more columns; a damaged file may claim to.
const LAST_COLUMN: u32 = 1 << 14;

/// How a cell is shown.
#[derive(Clone, Copy, Default)]
struct Look {
    /// Whether midnight is a time and not just a date.
    shows_time: bool,
    /// The type of a number with this look; that of a moment is the next.
    number_type: Option<TypeNumber>,
}

/// Gathers cells, which come in reading order, into rows.
#[derive(Default)]
struct Rows {
    block: Block,
    flaws: Vec<Flaw>,
    current: u32,
    cells: Vec<(String, TypeNumber)>,
    /// The merges that have not begun, the topmost last.
    merges: Vec<Merge>,
    /// For a column within a merge: the last row, and the cell.
    merged: FxHashMap<u32, (u32, (String, TypeNumber))>,
}

impl Rows {
    fn add(&mut self, (row, column): (u32, u32), data: &Data, look: Look) {
        if row != self.current {
            self.end_row();
            self.current = row;
        }
        let cell_type = match data {
            Data::Empty => return,
            Data::Bool(_) => block::TRUTH,
            Data::Int(_) | Data::Float(_) => look.number_type.unwrap_or(block::NUMBER),
            Data::DateTime(_) | Data::DateTimeIso(_) | Data::DurationIso(_) => {
                look.number_type.map_or(block::MOMENT, |number| number + 1)
            }
            _ => block::TEXT,
        };
        if let Data::Error(error) = data {
            let complaint =
                Complaint::new(format!("the formula gives the error {error}"), "correct it, or type a value");
            self.flaws.push(Flaw { line: row.saturating_add(1), column: column as usize, complaint });
        }
        *cell_at(&mut self.cells, column) = (values::text(data, look.shows_time), cell_type);
    }

    fn end_row(&mut self) {
        // A row with nothing of its own only makes the merged cells taller.
        if self.cells.is_empty() {
            return;
        }
        while let Some(merge) = self.merges.pop_if(|merge| merge.top <= self.current) {
            if let Some(cell) = self.cells.get(merge.column as usize).filter(|_| merge.top == self.current) {
                self.merged.insert(merge.column, (merge.bottom, cell.clone()));
            }
        }
        self.merged.retain(|_, (bottom, _)| *bottom >= self.current);
        for (&column, (_, cell)) in &self.merged {
            cell_at(&mut self.cells, column).clone_from(cell);
        }
        self.block.push_typed(self.current.saturating_add(1), &self.cells);
        self.cells.clear();
    }

    fn check_size(&self, name: &str) -> Result<(), Error> {
        if self.block.bounds.len() as u64 > limits::WORKBOOK_CELLS {
            Err(too_large(name))
        } else if self.block.is_over_limit() {
            Err(too_many_rows(name))
        } else {
            Ok(())
        }
    }
}

fn cell_at(cells: &mut Vec<(String, TypeNumber)>, column: u32) -> &mut (String, TypeNumber) {
    let column = column.min(LAST_COLUMN) as usize;
    cells.resize(cells.len().max(column + 1), Default::default());
    &mut cells[column]
}

/// The look of each style. The types that they need are added to `types`.
fn looks(styles: &[Style], types: &mut Vec<CellType>) -> Vec<Look> {
    let mut numbers = FxHashMap::default();
    let look = |style: &Style| {
        let Some(code) = style.number_format.as_ref().map(|format| &format.format_code) else { return Look::default() };
        let number_type = *numbers.entry(code.clone()).or_insert_with(|| {
            let number = TypeNumber::try_from(types.len() + 1).ok().filter(|_| !code.is_empty())? - 1;
            types.extend([CellType::Number(Some(code.clone())), CellType::Moment(Some(code.clone()))]);
            Some(number)
        });
        Look { shows_time: block::format_shows(code, 'h'), number_type }
    };
    styles.iter().map(look).collect()
}

impl Workbook<'_> {
    /// Enough rows to find the header.
    pub(super) fn top_rows(&mut self, sheet: &str) -> Result<Block, Error> {
        let mut rows = Rows::default();
        self.read_cells(sheet, &mut rows, header::DEPTH + 1, &mut block::BASIC_TYPES.to_vec())?;
        Ok(rows.block)
    }

    pub(super) fn whole_sheet(&mut self, sheet: &str) -> Result<Table, Error> {
        let mut table = Table::new(&format!("{}, sheet {}", self.name, quoted(sheet)), Form::Workbook, Vec::new());
        let mut rows = Rows { merges: self.merges(sheet)?, ..Rows::default() };
        self.read_cells(sheet, &mut rows, usize::MAX, &mut table.types)?;
        rows.flaws.extend(self.formulas_without_result(sheet)?);
        (table.sheet, table.flaws) = (Some(sheet.to_owned()), rows.flaws);
        table.replace_rows(rows.block);
        Ok(table)
    }

    fn read_cells(
        &mut self,
        sheet: &str,
        rows: &mut Rows,
        most: usize,
        types: &mut Vec<CellType>,
    ) -> Result<(), Error> {
        let name = self.name;
        if let Sheets::Xlsx(workbook) = &mut self.sheets {
            // Cell by cell: one stray cell far out would make the whole range enormous.
            let mut reader = workbook.worksheet_cells_reader(sheet).map_err(|error| damaged(name, error))?;
            let looks = looks(reader.styles(), types);
            while rows.block.records.len() < most
                && let Some((cell, style)) = reader.next_cell_with_style_id().map_err(|error| damaged(name, error))?
            {
                let look = looks.get(style).copied().unwrap_or_default();
                rows.add(cell.get_position(), &cell.get_value().clone().into(), look);
                rows.check_size(name)?;
            }
        } else {
            let range = self.sheets.worksheet_range(sheet).map_err(|error| damaged(name, error))?;
            let (top, left) = range.start().unwrap_or_default();
            // These forms do not tell how a cell is shown, so midnight is a time if its column has other times.
            let mut looks = vec![Look::default(); range.width()];
            for (_, column, data) in range.used_cells() {
                let is_moment = matches!(data, Data::DateTime(_) | Data::DateTimeIso(_));
                looks[column].shows_time |= is_moment && values::text(data, false).len() > "2027-03-01".len();
            }
            for (row, column, data) in range.used_cells() {
                if rows.block.records.len() >= most {
                    break;
                }
                rows.add((top + row as u32, left + column as u32), data, looks[column]);
                rows.check_size(name)?;
            }
        }
        rows.end_row();
        Ok(())
    }

    /// The merges that span rows, the topmost last. A cell that is merged across columns belongs to the first.
    fn merges(&mut self, sheet: &str) -> Result<Vec<Merge>, Error> {
        let convert = |area: Dimensions| Merge { top: area.start.0, bottom: area.end.0, column: area.start.1 };
        let number = self.sheets.sheet_names().iter().position(|own| own == sheet).unwrap_or(0);
        let mut merges: Vec<Merge> = match &mut self.sheets {
            Sheets::Xlsx(workbook) if self.contents.has_merges => {
                let areas = workbook.merge_cells_by_sheet_name(sheet).map_err(|error| damaged(self.name, error))?;
                areas.into_iter().map(convert).collect()
            }
            Sheets::Xls(workbook) => {
                workbook.merge_cells_by_sheet_name(sheet).into_iter().flatten().map(convert).collect()
            }
            _ => self.contents.ods_merges.get(number).cloned().unwrap_or_default(),
        };
        merges.retain(|merge| merge.top < merge.bottom);
        merges.sort_unstable_by_key(|merge| std::cmp::Reverse(merge.top));
        Ok(merges)
    }

    /// Programs that write workbooks store no result for a formula, or 0 for every one.
    fn formulas_without_result(&mut self, sheet: &str) -> Result<Vec<Flaw>, Error> {
        let (Sheets::Xlsx(workbook), true) = (&mut self.sheets, self.contents.has_formulas) else {
            return Ok(Vec::new());
        };
        let mut reader = workbook.worksheet_cells_reader(sheet).map_err(|error| damaged(self.name, error))?;
        let (mut empty, mut zero, mut has_result) = (Vec::new(), Vec::new(), false);
        while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(|error| damaged(self.name, error))? {
            match cell.value {
                _ if cell.formula.is_none() => {}
                DataRef::Empty => empty.push(cell.pos),
                DataRef::Float(0.0) => zero.push(cell.pos),
                DataRef::DateTime(moment) if moment.as_f64() == 0.0 => zero.push(cell.pos),
                _ => has_result = true,
            }
        }
        if self.contents.awaits_calculation && !has_result {
            empty.extend(zero);
        }
        let cure = "open the workbook in a spreadsheet and save it again";
        let complaint = Complaint::new("the result of this formula is not stored in the file", cure);
        let flaw = |(row, column): (u32, u32)| Flaw {
            line: row.saturating_add(1),
            column: column as usize,
            complaint: complaint.clone(),
        };
        Ok(empty.into_iter().map(flaw).collect())
    }
}
