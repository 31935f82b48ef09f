//! A table with its header, before it is known what it is for.

use super::gathering::Unread;
use super::looks::{self, Look, words_and_keys};
use super::matching::own_columns;
use crate::cells::list::items;
use crate::input::columns::{DAY_NAME, Shape};
use crate::input::names::fold;
use crate::input::opener::nanoseconds;
use crate::notes::Notes;
use crate::table::{Form, Horizon, Merit, Sense, SlotNames, Sought, Table, TimeColumns, TimeLists};
use crate::trades::{self, Use};
use crate::{Error, Request, Source};
use rustc_hash::FxHashSet;
use std::sync::atomic::AtomicBool;

/// Whether two tables have the same names is judged by this many rows of each.
const ROWS_COMPARED: usize = 2000;
/// A grid's header may begin this many rows below one that names nothing.
const FURTHER_HEADER_ROWS: usize = 3;

/// A row of a list may have two days, its first and its last.
const FEWEST_DAYS_OF_A_HEADER: usize = 4;

#[derive(Clone)]
pub(super) struct Sheet {
    pub source: Source,
    /// The name of the sheet, or else of the file.
    pub title: String,
    pub table: Table,
    pub looks: Vec<Look>,
    pub given_use: Option<Use>,
    /// The columns that say when each row's owner is free or busy.
    pub time_columns: Vec<usize>,
    /// What its headers, its cells or else its title say that its times are.
    pub sense: Option<Sense>,
    /// Whether an importer has written it, so that nothing in it is to be guessed.
    pub is_exact: bool,
    pub notes: Notes,
}

fn is_known_header(cell: &str) -> bool {
    if crate::cells::yes_or_no(cell).is_ok() {
        return false;
    }
    let (_, keys) = words_and_keys(cell);
    let mut columns = trades::all().iter().flat_map(|trade| &trade.tables).flat_map(|table| &table.columns);
    keys.first().is_some_and(|key| own_columns().iter().any(|own| own.header.replace('-', "") == *key))
        || columns.any(|column| keys.iter().any(|key| column.words.get(key).is_some()))
}

/// A header is a row in which some trade knows half of the cells.
pub(super) fn merit(cells: &[&str]) -> Merit {
    let filled: Vec<&str> = cells.iter().copied().filter(|cell| !cell.is_empty()).collect();
    let is_label = |cell: &&&str| !cell.ends_with(':') || filled.iter().all(|cell| cell.ends_with(':'));
    let named = filled.iter().filter(is_label).filter(|cell| is_known_header(cell)).count();
    let days = filled.iter().filter(|cell| crate::table::days_of(cell).is_some()).count();
    let named = named
        + if days >= FEWEST_DAYS_OF_A_HEADER && filled.first().is_some_and(|cell| !cell.contains(':')) {
            days
        } else {
            0
        };
    // A setting has a known name and a value. A header with a wider row above it has as much, and comes later.
    let is_setting = filled.len() == 2 && named == 1 && super::settings::key_of(filled[0]).is_some();
    Merit { is_complete: named > 1 && 2 * named >= filled.len(), named: if is_setting { 0 } else { named } }
}

/// The columns of a table that list times, as far as they say more than a wish.
pub(super) fn time_columns<'a>(
    table: &'a Table,
    looks: &[Look],
    lists: TimeLists<'a>,
    is_free_time: bool,
) -> TimeColumns<'a> {
    let mut found = TimeColumns::find(table, lists, true, is_free_time);
    let listed: Vec<usize> = found.columns().collect();
    let is_clock = |column: usize| matches!(looks[column].shape, Some(Shape::Clock | Shape::Range));
    // Beside its own times, a row's period or day is only what it is called.
    let has_own_times = (0..looks.len()).any(|column| !listed.contains(&column) && is_clock(column));
    let has_more_than_wishes = found.senses().any(|sense| sense != Some(Sense::Liked));
    found.retain(|column, sense| {
        let is_headed_by_time = table.is_grid || !crate::table::day_in(&table.headers[column]).is_empty();
        has_more_than_wishes && (sense.is_some() || is_headed_by_time || !has_own_times)
    });
    found
}

pub(super) fn sheets_of(
    tables: &[Unread],
    request: &Request,
    names: &SlotNames,
    cancel: &AtomicBool,
) -> Result<Vec<Sheet>, Error> {
    let lists = TimeLists { names, length: request.duration.as_deref().and_then(nanoseconds) };
    let mut sheets = tables.iter().map(|unread| Sheet::new(unread, lists, cancel)).collect::<Result<Vec<_>, _>>()?;
    mark_exact(&mut sheets);
    for sheet in &mut sheets {
        sheet.find_times(lists);
    }
    mark_shared_names(&mut sheets);
    Ok(sheets)
}

impl Sheet {
    /// Its times are yet to be [found](Self::find_times).
    fn new(unread: &Unread, lists: TimeLists, cancel: &AtomicBool) -> Result<Self, Error> {
        let mut notes = unread.notes.clone();
        let mut table =
            if unread.is_imported { unread.table.clone() } else { headed(&unread.table, lists, cancel, &mut notes)? };
        super::footnotes::set_apart(&mut table, &mut notes);
        let file = unread.source.name().rsplit(['/', '\\']).next().unwrap_or_default();
        let stem = file.rsplit_once('.').map_or(file, |(stem, _)| stem);
        let is_nameless =
            |sheet: &&str| crate::text::is_listed(&words_and_keys(sheet).1.pop().unwrap_or_default(), NAMELESS);
        let title = table.sheet.as_deref().filter(|sheet| !is_nameless(sheet)).unwrap_or(stem).to_owned();
        Ok(Self { notes, given_use: unread.given_use, ..Self::of(unread.source.clone(), title, table) })
    }

    /// Without its folder; or only the sheet, if that has a name.
    pub fn short_name(&self) -> String {
        match self.table.sheet.as_ref().filter(|sheet| **sheet == self.title) {
            Some(sheet) => format!("the sheet {}", crate::text::quoted(sheet)),
            None => self.source.name().rsplit(['/', '\\']).next().unwrap_or_default().to_owned(),
        }
    }

    pub fn of(source: Source, title: String, table: Table) -> Self {
        let (looks, time_columns, notes) = (looks::of(&table), Vec::new(), Notes::default());
        Self { source, title, table, looks, given_use: None, time_columns, sense: None, is_exact: false, notes }
    }

    /// Looks for the columns that list times, unless nothing is to be guessed; and for what its times mean.
    pub fn find_times(&mut self, lists: TimeLists) {
        let Self { table, looks, title, .. } = &*self;
        // Lunch beside a start and an end says nothing of what those are.
        let has_hours = looks.iter().any(|look| look.shape == Some(Shape::Clock));
        let is_aside = |header: &str| has_hours && trades::common().breaks.has(header);
        let (mut columns, mut of_cells) = (Vec::new(), Vec::new());
        if !self.is_exact {
            let mut found = time_columns(table, looks, lists, true);
            found.retain(|column, _| !is_aside(&table.headers[column]));
            columns.extend(found.columns().filter(|_| table.form != Form::Calendar));
            of_cells.extend(found.senses().flatten());
        }
        let of_times =
            looks.iter().zip(&table.headers).filter(|(look, header)| look.is_of_times() && !is_aside(header));
        let of_headers = of_times.filter_map(|(_, header)| Sense::of(header));
        self.sense = of_cells.into_iter().chain(of_headers).chain(Sense::of(title)).find(|&own| own != Sense::Liked);
        self.time_columns = columns;
    }
}

/// What spreadsheets call a new sheet.
const NAMELESS: &str = "sheet tabelle feuil feuille hoja foglio blad folha planilha pagina export data";

/// As a grid if it is one, either way round; and else as a list.
fn headed(unheaded: &Table, lists: TimeLists, cancel: &AtomicBool, notes: &mut Notes) -> Result<Table, Error> {
    let mut of_list = Notes::default();
    let list = unheaded.clone().headed(&Sought::any(&merit, lists, Horizon::default(), cancel), &mut of_list)?;
    let never_complete = |cells: &[&str]| Merit { is_complete: false, named: usize::from(!cells.is_empty()) };
    let as_grid = |table: Table, highest_row: usize| {
        let sought = Sought { may_be_grid: true, ..Sought::any(&never_complete, lists, Horizon::default(), cancel) };
        let is_grid = table.has_grid(lists, highest_row);
        is_grid.then(|| table.headed(&sought, &mut Notes::default()).ok()).flatten()
    };
    let is_other = |header: &&String| !is_known_header(header);
    // Without any yes, the columns are rooms that are yet to be filled.
    let has_answers = || {
        list.rows().any(|row| row.cells().skip(1).any(|cell| !cell.is_empty() && crate::table::answer(cell).is_some()))
    };
    let has_other_headers = || list.headers.iter().skip(1).filter(is_other).count() > 1 && has_answers();
    let rows_below = if list.headers.iter().any(|header| is_known_header(header)) { 0 } else { FURTHER_HEADER_ROWS };
    let is_all_known = list.headers.len() > 2
        && list
            .headers
            .iter()
            .all(|header| is_known_header(header) && !header.contains(|sign: char| sign.is_ascii_digit()));
    let turned = || as_grid(list.turned().filter(|_| has_other_headers())?, 0);
    if let Some(grid) = as_grid(unheaded.clone(), list.above.len() + rows_below)
        .or_else(turned)
        .filter(|_| list.form != Form::Calendar && !is_all_known)
    {
        return Ok(grid);
    }
    notes.extend(&of_list);
    let is_title = |header: &str| {
        trades::all().iter().flat_map(|trade| &trade.tables).any(|own| own.called.within(header).is_some())
    };
    match &list.headers[..] {
        [only] if list.len() > 0 && list.form != Form::Records && !is_known_header(only) && !is_title(only) => {
            notes.note(format!("{} has no header, so {} is read as its first name", list.name, list.column_name(0)));
            list.with_header_as_row("Name")
        }
        _ => Ok(list),
    }
}

/// An importer's tables are known by their slots, which have names for their days. So they stay exact in a workbook.
fn mark_exact(sheets: &mut [Sheet]) {
    let has = |sheet: &Sheet, header: &str| sheet.table.headers.iter().any(|own| own == header);
    if sheets.iter().any(|sheet| has(sheet, DAY_NAME)) {
        for sheet in
            sheets.iter_mut().filter(|sheet| ["id", "start", "measure"].iter().any(|header| has(sheet, header)))
        {
            sheet.is_exact = true;
        }
    }
}

/// What a header of one word may be the plural of, or the word itself.
fn singulars(words: &[String]) -> impl Iterator<Item = String> {
    let word = if let [only] = words { only.as_str() } else { "" };
    ["", "s", "es", "n", "en", "e"]
        .into_iter()
        .filter_map(move |ending| word.strip_suffix(ending))
        .filter(|stem| stem.len() > 1 && stem.contains(char::is_alphabetic))
        .map(str::to_owned)
}

pub(super) fn mark_shared_names(sheets: &mut [Sheet]) {
    let names_in = |sheet: &Sheet| -> FxHashSet<String> {
        let columns: Vec<usize> = (0..sheet.looks.len()).filter(|&column| sheet.looks[column].fits(None)).collect();
        let cells =
            sheet.table.rows().take(ROWS_COMPARED).flat_map(|row| columns.iter().map(move |&own| row.cell(own)));
        cells.flat_map(|cell| items(cell).chain([cell])).map(fold).collect()
    };
    let names: Vec<FxHashSet<String>> = sheets.iter().filter(|_| sheets.len() > 1).map(names_in).collect();
    for (index, sheet) in sheets.iter_mut().enumerate() {
        let others = || names.iter().enumerate().filter(|(other, _)| *other != index).map(|own| own.1);
        for look in sheet.looks.iter_mut().filter(|look| look.shape == Some(Shape::Number)) {
            look.kind_counted = others().find_map(|names| singulars(&look.words).find(|word| names.contains(word)));
        }
        for look in sheet.looks.iter_mut().filter(|look| look.shape == Some(Shape::Text)) {
            let is_name = |cell: &str| crate::table::answer(cell).is_none();
            look.is_shared = look.mostly(|cell| {
                is_name(cell) && others().any(|names| items(cell).all(|item| names.contains(&fold(item))))
            });
        }
    }
}
