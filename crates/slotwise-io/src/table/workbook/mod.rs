//! Workbooks: xlsx, xls and ods.

mod archive;
mod sheet;
mod values;

use super::{Merit, Sought, Table, foreign, grid, header};
use crate::Error;
use crate::notes::Notes;
use crate::text::{list, quoted};
use archive::Contents;
use calamine::{Reader, SheetVisible, Sheets};
use std::io::Cursor;

struct Workbook<'a> {
    name: &'a str,
    sheets: Sheets<Cursor<&'a [u8]>>,
    contents: Contents,
}

/// Cells of one column that are shown as one. Rows and columns count from 0.
#[derive(Clone, Copy)]
struct Merge {
    top: u32,
    bottom: u32,
    column: u32,
}

pub(super) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0")
}

fn damaged(name: &str, why: impl std::fmt::Display) -> Error {
    Error::new(
        name,
        format!("this workbook cannot be read: {why}"),
        "open it and save it again without a password, as xlsx or CSV",
    )
}

fn too_large(name: &str) -> Error {
    Error::new(
        name,
        "this workbook unpacks to more than 512 MiB or 20,000,000 cells",
        "save the rows that are needed as CSV",
    )
}

pub(super) fn read(name: &str, bytes: &[u8], sought: &Sought, notes: &mut Notes) -> Result<Table, Error> {
    with_workbook(name, bytes, |workbook| {
        let sheet = match sought.sheet {
            Some(wanted) => workbook.named_sheet(wanted, sought)?,
            None => workbook.likeliest_sheet(sought, notes)?,
        };
        workbook.whole_sheet(&sheet)
    })
}

pub(super) fn read_all(name: &str, bytes: &[u8]) -> Result<Vec<Table>, Error> {
    with_workbook(name, bytes, |workbook| {
        workbook.visible_sheets().iter().map(|sheet| workbook.whole_sheet(sheet)).collect()
    })
}

fn with_workbook<T>(
    name: &str,
    bytes: &[u8],
    read: impl FnOnce(&mut Workbook) -> Result<T, Error>,
) -> Result<T, Error> {
    let contents = if bytes.starts_with(b"PK") { archive::inspect(name, bytes)? } else { Contents::default() };
    let open = || {
        let sheets = calamine::open_workbook_auto_from_rs(Cursor::new(bytes))
            .map_err(|error| foreign::in_archive(name, bytes).unwrap_or_else(|| damaged(name, error)))?;
        read(&mut Workbook { name, sheets, contents })
    };
    // The reader trusts some offsets in a damaged file.
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(open)).unwrap_or_else(|_| Err(damaged(name, "it is damaged")))
}

fn listed(sheets: &[String]) -> String {
    list(&sheets.iter().map(|sheet| quoted(sheet)).collect::<Vec<_>>(), 8)
}

impl Workbook<'_> {
    fn visible_sheets(&self) -> Vec<String> {
        let visible = self.sheets.sheets_metadata().iter().filter(|sheet| sheet.visible == SheetVisible::Visible);
        visible.map(|sheet| sheet.name.clone()).collect()
    }

    fn named_sheet(&self, wanted: &str, sought: &Sought) -> Result<String, Error> {
        let all = self.sheets.sheet_names();
        let by_name = all.iter().find(|sheet| sheet.trim().to_lowercase() == wanted.trim().to_lowercase());
        let by_number = || all.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
        by_name.or_else(by_number).cloned().ok_or_else(|| {
            let cure = format!("give {} one of {}", sought.sheet_option.unwrap_or_default(), listed(&all));
            Error::new(self.name, format!("there is no sheet {}", quoted(wanted)), cure)
        })
    }

    /// Of the visible sheets that no other table has taken, the first whose name and header fit best.
    fn likeliest_sheet(&mut self, sought: &Sought, notes: &mut Notes) -> Result<String, Error> {
        let mut sheets = self.visible_sheets();
        if let Some(option) = sought.sheet_option.filter(|_| !sought.taken_sheets.is_empty()) {
            sheets.retain(|sheet| !sought.taken_sheets.contains(sheet));
            if sheets.is_empty() {
                let message = "every sheet of this workbook holds another table already";
                return Err(Error::new(self.name, message, format!("add a sheet, or name one with {option}")));
            }
        }
        if sheets.len() <= 1 {
            return sheets.pop().ok_or_else(|| damaged(self.name, "it has no visible sheet"));
        }
        let mut fit = |sheet: &str| {
            let top = self.top_rows(sheet).unwrap_or_default();
            let mut merit = header::find(&top, sought).merit;
            if !merit.is_complete && sought.may_be_grid && grid::find(&top, sought.lists).is_some() {
                merit = Merit { is_complete: true, named: merit.named.max(1) };
            }
            let name_fit = (sought.name_fit)(sheet);
            (merit.named > 0 && name_fit > 0, merit.is_complete, name_fit, merit.named > 0)
        };
        let best = (0..sheets.len()).rev().max_by_key(|&index| fit(&sheets[index])).unwrap_or(0);
        let chosen = sheets.remove(best);
        if let Some(option) = sought.sheet_option {
            let (name, others) = (self.name, listed(&sheets));
            notes.note(format!("{name}: read sheet {} and not {others}; {option} changes that", quoted(&chosen)));
        }
        Ok(chosen)
    }
}
