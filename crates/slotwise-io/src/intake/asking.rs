//! Asks for what is missing, in the trade's words.

use super::choosing::{Choice, leads, readings};
use super::sheet::Sheet;
use crate::text::{alternatives, list, quoted};
use crate::trades::{self, TableSpec, Trade};
use crate::{Error, Request};

/// So many of the template's rows show what is asked for.
const SAMPLE_ROWS: usize = 2;
/// A trade is likely if it has this part of the best one's score, in percent.
const LIKELY: i32 = 75;
/// Less than one header of a trade's own says nothing.
const LEAST_SCORE: i32 = 4;

fn place(request: &Request) -> String {
    list(&request.files.iter().map(|source| source.name()).collect::<Vec<_>>(), 3)
}

pub(super) fn for_table(trade: &Trade, spec: &TableSpec, request: &Request) -> Error {
    let message = format!("{} needs its {}", trade.title.to_lowercase(), spec.name.to_lowercase());
    let cure = format!("start from slotwise new {} -o {0}.xlsx, or add a sheet or file like this:", trade.name);
    let mut error = Error::new(place(request), message, cure);
    error.sample = vec![String::new(); 1 + SAMPLE_ROWS];
    for column in spec.shown_columns().filter(|own| own.examples.iter().take(SAMPLE_ROWS).any(|cell| !cell.is_empty()))
    {
        let cells: Vec<&String> =
            [&column.header].into_iter().chain(column.examples.iter().take(SAMPLE_ROWS)).collect();
        let width = cells.iter().map(|cell| cell.len()).max().unwrap_or(0) + 2;
        error.sample.iter_mut().zip(cells).for_each(|(line, cell)| *line += &format!("{cell:width$}"));
    }
    error.sample = error.sample.iter().map(|line| line.trim_end().to_owned()).filter(|line| !line.is_empty()).collect();
    error
}

/// An export that failed leaves a file without rows. Some other table must not be planned in its place.
pub(super) fn for_empty_file(sheets: &[Sheet], choice: &Choice) -> Result<(), Error> {
    let has_named_rows = choice.readings.iter().flatten().any(|own| leads(own.spec.used_as) && own.fit.is_called_so);
    let names_rows = |sheet: &&Sheet| {
        let mut specs = trades::all().iter().flat_map(|trade| &trade.tables);
        specs.any(|spec| spec.is_needed && leads(spec.used_as) && spec.called.within(&sheet.title).is_some())
    };
    let mut empty = sheets.iter().filter(|sheet| {
        sheet.table.len() == 0 && sheet.table.sheet.is_none() && sheet.given_use.is_none() && !has_named_rows
    });
    empty.find(names_rows).map_or(Ok(()), |sheet| {
        Err(Error::new(&sheet.table.name, "there are no rows to plan", "export the file again, or leave it out"))
    })
}

/// No sheet says what is to be planned. The others may still tell the trade.
pub(super) fn for_rows(sheets: &[Sheet], asked: Option<&'static Trade>, request: &Request) -> Error {
    let score = |trade: &'static Trade| -> i32 {
        sheets
            .iter()
            .filter_map(|sheet| readings(sheet, trade, request, false).iter().map(|own| own.fit.score).max())
            .sum()
    };
    let mut scored: Vec<(i32, &Trade)> = trades::all().iter().map(|trade| (score(trade), trade)).collect();
    scored.sort_by_key(|(score, _)| -score);
    let best = scored.first().map_or(0, |own| own.0);
    let likely: Vec<&Trade> =
        scored.iter().filter(|own| best < LEAST_SCORE || 100 * own.0 >= LIKELY * best).map(|own| own.1).collect();
    let sure = asked.or(likely.first().copied().filter(|_| likely.len() == 1));
    let needed =
        sure.and_then(|trade| Some((trade, trade.tables.iter().find(|spec| spec.is_needed && leads(spec.used_as))?)));
    if let Some((trade, spec)) = needed {
        return for_table(trade, spec, request);
    }
    let headers: Vec<String> =
        sheets.iter().flat_map(|sheet| &sheet.table.headers).map(|header| quoted(header)).collect();
    if sheets.iter().all(|sheet| sheet.table.len() == 0) {
        return Error::new(
            place(request),
            "there are no rows to plan",
            "export the file again, or start from slotwise new",
        );
    }
    let message = format!("it is not clear from the headers {} what is to be planned", list(&headers, 8));
    let names = alternatives(&likely.iter().map(|trade| trade.name).collect::<Vec<_>>());
    Error::new(place(request), message, format!("say it with --as {names}; slotwise new shows the tables of each"))
}
