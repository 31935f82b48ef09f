//! Turns the layouts that planners use into lists, one for each table of the trade.

pub(super) mod afternoons;
mod days;
mod entries;
pub(super) mod matrix;
mod matrix_kinds;
mod repeats;
mod round_robin;
mod splitting;
mod stacking;

pub(super) use entries::pairs as entry_pairs;

use super::choosing::{Choice, Reading};
use super::list::{List, Lists};
use super::settings::Settings;
use super::sheet::{Sheet, merit};
use crate::input::opener::{asked_horizon, near_future};
use crate::notes::Notes;
use crate::table::{Form, Purpose, SlotNames, Sought, Table, TimeLists};
use crate::trades::{Trade, Use};
use crate::{Error, Request};
use std::sync::atomic::AtomicBool;

/// The rows come first.
pub(super) fn lay_out(
    choice: Choice,
    sheets: Vec<Sheet>,
    settings: &Settings,
    request: &Request,
    cancel: &AtomicBool,
    notes: &mut Notes,
) -> Result<Lists, Error> {
    let (trade, mut all) = (choice.trade, Vec::new());
    for (mut sheet, reading) in sheets.into_iter().zip(choice.readings).filter_map(|(sheet, own)| Some((sheet, own?))) {
        if sheet.table.form == Form::Calendar && sheet.source.can_be_read_again() {
            sheet.table = calendar_as(reading.spec.used_as, &sheet, request, cancel, notes)?;
        }
        if reading.spec.used_as != Use::Rows {
            sheet.table.faults.clone().or(())?;
        }
        let mut list = days::with_own_day(as_list(sheet, reading, trade, request)?, settings, request);
        afternoons::spell_out(&mut list, notes);
        all.push(list);
    }
    let mut lists = Lists { trade, all: stacking::by_table(all, request, notes)?, current_plan: None, pins: None };
    if lists.first(Use::Rows).is_none() {
        let rows = match (lists.first(Use::Entries), lists.first(Use::Teams)) {
            (Some(entries), _) => entries::as_rows(entries, request)?,
            (_, Some(teams)) => round_robin::games(teams, lists.first(Use::Slots), settings, request)?,
            _ => unreachable!("a trade is only chosen for a table that leads"),
        };
        lists.all.push(rows);
    }
    lists.all.sort_by_key(|list| list.used_as);
    days::share_only_day(&mut lists, request);
    repeats::spell_out(lists.rows_mut(), request, notes)?;
    days::spread(&mut lists, settings, request, notes)?;
    splitting::kinds_of_people(&mut lists, request)?;
    Ok(lists)
}

/// One sheet by itself.
pub(super) fn as_list(sheet: Sheet, reading: Reading, trade: &'static Trade, request: &Request) -> Result<List, Error> {
    let mut list = List::new(sheet, trade, reading.spec, reading.fit);
    if list.is_exact {
        return Ok(list);
    } else if let Some(table) = splitting::filled_down(&list)? {
        list.table = table;
        list.looks[0].is_all_different = false;
    }
    if let Some(matrix) = list.fit.matrix.clone() {
        list = list.with_table(matrix.unfold(&list)?, list.spec, request);
        list.fit.matrix = Some(matrix);
    }
    for step in [splitting::pairs, splitting::labelled_times, splitting::one_row_each] {
        if let Some(table) = step(&list)? {
            list = list.with_table(table, list.spec, request);
        }
    }
    Ok(list)
}

/// Which events a calendar has depends on what it is for.
fn calendar_as(
    used_as: Use,
    sheet: &Sheet,
    request: &Request,
    cancel: &AtomicBool,
    notes: &mut Notes,
) -> Result<Table, Error> {
    let asked = asked_horizon(request);
    let (purpose, horizon) = match used_as {
        Use::Closed => (Purpose::Closures, near_future(Default::default())),
        Use::Open | Use::Slots => (Purpose::OpenTimes, near_future(asked)),
        _ => (Purpose::Rows, asked),
    };
    let lists = TimeLists { names: &SlotNames::default(), length: None };
    let sought =
        Sought { purpose, encoding: request.encoding.as_deref(), ..Sought::any(&merit, lists, horizon, cancel) };
    Table::read(&sheet.source, &sought, notes)
}
