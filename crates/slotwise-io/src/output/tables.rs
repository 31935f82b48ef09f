//! Tables to work on: a trade's template, as a workbook or for the page's forms, and the lists that some files stand for.

use super::xlsx::plain_number;
use crate::Error;
use crate::table::Table;
use crate::trades::{self, ColumnSpec, TableSpec, Times, Trade, Use};
use rust_xlsxwriter::{Format, Note, Workbook, Worksheet, XlsxError};
use rustc_hash::FxHashSet;
use serde_json::{Value, json};

/// In characters. Wider cells are read in the formula bar.
const WIDEST_COLUMN: usize = 50;
/// Of a sheet's name, with room for a number.
const LONGEST_NAME: usize = 27;

fn saved(workbook: Result<Workbook, XlsxError>) -> Result<Vec<u8>, Error> {
    let refuse = |error: XlsxError| {
        Error::new("the output", format!("a workbook cannot hold these tables: {error}"), "give fewer or shorter rows")
    };
    workbook.and_then(|mut workbook| workbook.save_to_buffer()).map_err(refuse)
}

fn fill<'a>(
    sheet: &mut Worksheet,
    headers: &[&str],
    rows: impl Iterator<Item = Vec<&'a str>>,
) -> Result<(), XlsxError> {
    sheet.write_row_with_format(0, 0, headers.iter().copied(), &Format::new().set_bold())?.set_freeze_panes(1, 0)?;
    let mut widths: Vec<usize> = headers.iter().map(|header| header.chars().count()).collect();
    for (down, cells) in (1..).zip(rows) {
        for (across, cell) in (0..).zip(cells).filter(|(_, cell)| !cell.is_empty()) {
            widths[usize::from(across)] = widths[usize::from(across)].max(cell.chars().count());
            match plain_number(cell).filter(|number| number.fract() == 0.0) {
                Some(number) => sheet.write_number(down, across, number)?,
                None => sheet.write_string(down, across, cell)?,
            };
        }
    }
    for (across, width) in (0..).zip(widths) {
        sheet.set_column_width(across, width.min(WIDEST_COLUMN) as f64 + 3.0)?;
    }
    Ok(())
}

pub(crate) fn workbook(tables: &[(String, Table)]) -> Result<Vec<u8>, Error> {
    let write = || {
        let (mut workbook, mut taken) = (Workbook::new(), FxHashSet::default());
        for (name, table) in tables {
            let name: String = name.chars().take(LONGEST_NAME).collect();
            let numbered = (2..).map(|number| format!("{name} {number}"));
            let free =
                [name.clone()].into_iter().chain(numbered).find(|own| taken.insert(own.clone())).unwrap_or_default();
            let headers: Vec<&str> = table.headers.iter().map(String::as_str).collect();
            let rows = table.rows().map(|row| (0..headers.len()).map(|column| row.cell(column)).collect());
            fill(workbook.add_worksheet().set_name(free)?, &headers, rows)?;
        }
        Ok(workbook)
    };
    saved(write())
}

fn example(spec: &TableSpec, sheet: &mut Worksheet) -> Result<(), XlsxError> {
    let headers: Vec<&str> = spec.shown_columns().map(|column| column.header.as_str()).collect();
    let rows = spec.shown_columns().map(|column| column.examples.len()).min().unwrap_or(0);
    fill(
        sheet.set_name(&spec.name)?,
        &headers,
        (0..rows).map(|row| spec.shown_columns().map(|own| own.examples[row].as_str()).collect()),
    )?;
    for (across, column) in (0..).zip(spec.shown_columns()) {
        sheet.insert_note(0, across, &Note::new(&column.note).add_author_prefix(false))?;
    }
    Ok(())
}

fn about(trade: &Trade, specs: &[&TableSpec]) -> Vec<String> {
    let mut lines = vec![
        format!("{} plans {}.", trade.title, trade.plans),
        "The rows are made up. Replace them with yours, and empty the sheets and columns that you do not need."
            .to_owned(),
        "Each header has a note. Then give this workbook to slotwise plan, or drop it on the page.".to_owned(),
    ];
    for spec in specs {
        lines.extend([
            String::new(),
            format!("{}{}: {}.", spec.name, if spec.is_needed { "" } else { ", if you like" }, spec.about),
        ]);
        lines.extend(spec.shown_columns().map(|column| format!("    {} – {}", column.header, column.note)));
    }
    lines
}

/// A workbook to fill in, with a few made-up rows and a note on each column.
///
/// # Errors
///
/// Fails if there is no such trade.
pub fn template(trade: &str) -> Result<Vec<u8>, Error> {
    let trade = trades::called(trade, "the trade")?;
    let specs: Vec<&TableSpec> = trade.tables.iter().filter(|spec| spec.shown_columns().next().is_some()).collect();
    let write = || {
        let mut workbook = Workbook::new();
        specs.iter().try_for_each(|spec| example(spec, workbook.add_worksheet()))?;
        workbook.add_worksheet().set_name("About")?.set_column_width(0, 110)?.write_column(
            0,
            0,
            about(trade, &specs),
        )?;
        Ok(workbook)
    };
    saved(write())
}

/// Each trade with its tables and their columns, from which the page makes its checklist, forms and menus.
pub fn outlines_of_trades() -> Value {
    let column =
        |own: &ColumnSpec| json!({"header": own.header, "role": own.role, "note": own.note, "examples": own.examples});
    let table = |spec: &TableSpec| {
        json!({
            "name": spec.name,
            "about": spec.about,
            "use": spec.used_as.keyword(),
            "isNeeded": spec.is_needed,
            "isPool": spec.used_as == Use::Pool,
            "columns": spec.columns.iter().map(column).collect::<Value>(),
        })
    };
    let trade = |trade: &Trade| {
        json!({
            "name": trade.name,
            "title": trade.title,
            "plans": trade.plans,
            "row": trade.row,
            "verb": if trade.times == Times::Fixed { "assign" } else { "fit" },
            "tables": trade.tables.iter().map(table).collect::<Value>(),
        })
    };
    trades::all().iter().map(trade).collect()
}
