//! When rows can be, and so which verb plans them.

use super::lengths;
use super::slots::{self, MINUTE};
use crate::error::Complaint;
use crate::input::columns::{Role, Shape};
use crate::input::opener::nanoseconds;
use crate::intake::asking;
use crate::intake::list::{List, Lists};
use crate::intake::settings::Settings;
use crate::notes::Notes;
use crate::table::{Row, SlotNames, days_of};
use crate::trades::{Times, Use};
use crate::{Error, Request, Verb};
use rustc_hash::FxHashMap;
use std::sync::atomic::AtomicBool;

/// Without lengths, a slot this long is taken for a stretch of time that holds several rows.
const LONG_SLOT: i64 = 180 * MINUTE;

pub(super) fn has_windows(rows: &List) -> bool {
    rows.fit.matches.iter().any(|own| ["earliest", "deadline"].contains(&own.spec.header.as_str()))
}

/// Rows at fixed times may only name them, as "Early" does beside a table of shifts.
pub(super) fn give_named_times(lists: &mut Lists, names: &SlotNames) -> Result<(), Error> {
    if lists.trade.times != Times::Fixed || lists.take(Use::Slots).is_empty() || lists.rows().get(Role::Start).is_some()
    {
        return Ok(());
    }
    let rows = lists.rows_mut();
    let Some(first) = rows.get(Role::Name) else { return Ok(()) };
    for (end, name) in ["start", "end"].into_iter().enumerate() {
        let time = |row: Row| {
            let day = days_of(rows.text(row, Role::Date)).and_then(|mut days| days.pop()).unwrap_or_default();
            let found =
                rows.all_with(Role::Name).find_map(|own| names.stretches(row.cell(own.column), &day, false)?.pop());
            let unknown = || {
                (
                    first,
                    Complaint::new("has no times", "add it to the table of times, or give this row a start and an end"),
                )
            };
            Ok(found.ok_or_else(unknown)?[end].rsplit(' ').next().unwrap_or_default().to_owned())
        };
        rows.derive(name, &rows.cells(time)?);
    }
    Ok(())
}

/// Rows that all have their times only need resources, whatever their trade.
pub(super) fn choose_verb(lists: &mut Lists, request: &mut Request) {
    let rows = lists.rows();
    let is_timed = |row: Row| {
        slots::clock_of(rows.text(row, Role::Start).split(['-', '–']).next().unwrap_or_default())
            .or(slots::clock_of(rows.text(row, Role::Start)))
            .is_some()
    };
    let are_all_timed =
        || lists.first(Use::Slots).is_none() && !rows.spec.is_made_from_polls && rows.rows().all(is_timed);
    let is_fixed = match lists.trade.times {
        _ if has_windows(rows) => false,
        Times::Fixed => true,
        Times::Free => are_all_timed(),
        Times::Current => false,
    };
    request.verb = if is_fixed { Verb::Assign } else { Verb::Fit };
    for list in lists.all.iter_mut().filter(|list| matches!(list.used_as, Use::Rows | Use::Closed | Use::Open)) {
        // "Start date" and "End date" without times are the start and the end.
        if let (None, None, Some(first), Some(last)) =
            (list.get(Role::Start), list.get(Role::End), list.get(Role::Date), list.get(Role::EndDate))
        {
            [Role::Date, Role::EndDate].into_iter().for_each(|role| list.retire(role));
            list.give_role(first, "start");
            list.give_role(last, "end");
        } else if let (None, Some(last)) = (list.get(Role::End), list.get(Role::EndDate)) {
            list.retire(Role::EndDate);
            list.give_role(last, "end");
        }
    }
}

/// Whether some table says when anything at all can be, and not just when somebody can come.
pub(super) fn has_times_for_all(lists: &Lists) -> bool {
    let stock = lists.first(Use::Resources);
    let names = stock.and_then(|stock| Some(stock.values(stock.get(Role::Id)?))).unwrap_or_default();
    let is_of_nobody = |times: &List| {
        times.rows().any(|row| {
            Some(times.text(row, Role::Who))
                .is_some_and(|who| who.is_empty() || (names.get(who).is_some() && lists.first(Use::Pool).is_none()))
        })
    };
    lists.first(Use::Slots).is_some()
        || lists.of(Use::Open).any(is_of_nobody)
        || stock.is_some_and(|stock| stock.filled(Role::Start).or(stock.filled(Role::Date)).is_some())
}

/// `shortest_answer` is the shortest time that a poll asks about.
pub(super) fn complete(
    lists: &mut Lists,
    settings: &Settings,
    request: &mut Request,
    shortest_answer: Option<i64>,
    cancel: &AtomicBool,
    notes: &mut Notes,
) -> Result<(), Error> {
    if request.verb == Verb::Fit {
        take_hours_from_title(lists, settings, request, notes);
        supply_times(lists, request, notes)?;
        take_length_from_title(lists, settings, request, notes);
        open_long_slots(lists, request, cancel);
    } else if lists.rows().get(Role::End).is_none() {
        take_length_from_title(lists, settings, request, notes);
    }
    let (trade, rows) = (lists.trade, lists.rows());
    let has_length = rows.get(Role::Duration).is_some_and(|column| rows.rows().all(|row| !row.cell(column).is_empty()));
    let times = rows.looks.iter().filter(|look| matches!(look.shape, Some(Shape::Clock | Shape::DateTime))).count();
    let has_ranges = rows.looks.iter().any(|look| look.shape == Some(Shape::Range));
    let has_end = request.verb == Verb::Assign
        && (rows.get(Role::End).is_some()
            || has_ranges
            || (times > 1 && rows.unmatched().any(|own| rows.looks[own].is_of_times())));
    if has_length || has_end || request.duration.is_some() || lists.first(Use::Slots).is_some() {
        return Ok(());
    }
    let cure = "a column Length or --duration changes that";
    if let Some(minutes) = shortest_answer.map(|own| own / MINUTE) {
        notes.note(format!(
            "each {} without a length takes {minutes} minutes, as the poll's times do; {cure}",
            trade.row
        ));
        request.duration = Some(format!("{minutes}m"));
    } else if let Some(usual) = &trade.usual_duration {
        notes
            .warn(format!("{}: each {} without a length is taken to last {usual}; {cure}", rows.table.name, trade.row));
        request.duration = Some(usual.clone());
    } else if request.verb == Verb::Assign
        && times == 0
        && rows.get(Role::Date).is_some()
        && rows.get(Role::Start).is_none()
    {
        request.duration = Some("1d".to_owned());
    }
    Ok(())
}

fn take_hours_from_title(lists: &Lists, settings: &Settings, request: &mut Request, notes: &mut Notes) {
    let is_unsaid = !has_times_for_all(lists) && request.times().next().is_none() && settings.titles.dates.len() <= 1;
    if let Some([start, end]) = settings.titles.hours.as_ref().filter(|_| is_unsaid) {
        notes.note(format!("the {}s are planned from {start} to {end}, as the title says", lists.trade.row));
        (request.from, request.to) = (Some(settings.on_its_date("from", start)), Some(settings.on_its_date("to", end)));
    }
}

fn take_length_from_title(lists: &Lists, settings: &Settings, request: &mut Request, notes: &mut Notes) {
    let rows = lists.rows();
    let is_unsaid =
        request.duration.is_none() && [Role::Duration, Role::Slots].iter().all(|&role| rows.filled(role).is_none());
    let has_ranges = rows.looks.iter().any(|look| look.shape == Some(Shape::Range));
    if let Some(minutes) = settings.titles.length.filter(|_| is_unsaid && !has_ranges).map(|own| own / MINUTE) {
        notes.note(format!(
            "each {} takes {minutes} minutes, as the title says; a column Length changes that",
            lists.trade.row
        ));
        request.duration = Some(format!("{minutes}m"));
    }
}

/// Asks for the times if nothing bounds the rows. Polls do, and a round robin can do with numbered rounds.
fn supply_times(lists: &mut Lists, request: &Request, notes: &mut Notes) -> Result<(), Error> {
    let (trade, rows) = (lists.trade, lists.rows());
    let Some(spec) = trade.table(Use::Slots).filter(|spec| spec.is_needed) else { return Ok(()) };
    let has_own_bounds = request.times().next().is_some() || rows.filled(Role::Start).is_some();
    let needs_slots = rows.filled(Role::Slots).is_some() && lists.first(Use::Slots).is_none();
    if (has_times_for_all(lists) || has_own_bounds) && !needs_slots {
        let is_dated = |list: &List| slots::has_dates(list) && list.used_as != Use::Closed;
        if spec.needs_dates
            && request.to.is_none()
            && !lists.all.iter().any(is_dated)
            && lists.all.iter().any(slots::has_days)
        {
            notes.warn(format!(
                "the times have no dates, so all {}s are planned into one week; for a season, give --from and --to",
                trade.row
            ));
        }
    } else if rows.spec.is_made_from_polls && lists.first(Use::Open).is_some() {
        // Whoever has not answered is still not asked to come at night.
        let times = [Role::Date, Role::EndDate, Role::Start, Role::End, Role::Duration];
        let mut for_all: Vec<List> = lists.of(Use::Open).map(|poll| poll.with_only(&times, &[])).collect();
        for_all.iter_mut().for_each(|list| list.table.set_costs(Default::default(), 0));
        lists.all.extend(for_all);
    } else if lists.first(Use::Teams).is_some() && lists.of(Use::Closed).chain(lists.of(Use::Open)).next().is_none() {
        notes.note(format!("there are no {}, so the {}s are planned in rounds", spec.name.to_lowercase(), trade.row));
        lists.all.push(rounds(rows)?);
    } else {
        return Err(asking::for_table(trade, spec, request));
    }
    Ok(())
}

/// As many as the busiest needs; and one more for each time round if an odd number leaves one out.
fn rounds(rows: &List) -> Result<List, Error> {
    let (mut games, mut opponents) = (FxHashMap::<&str, usize>::default(), FxHashMap::<&str, Vec<&str>>::default());
    for row in rows.rows() {
        let sides: Vec<&str> = rows.all_with(Role::Who).take(2).map(|own| row.cell(own.column)).collect();
        for (&side, &other) in sides.iter().zip(sides.iter().rev()) {
            *games.entry(side).or_default() += 1;
            let met = opponents.entry(side).or_default();
            met.extend((!met.contains(&other)).then_some(other));
        }
    }
    let needed = |(side, &own): (&&str, &usize)| {
        if opponents[side].len() % 2 == 0 { own + own / opponents[side].len() } else { own }
    };
    let rounds = 1..=games.iter().map(needed).max().unwrap_or(1) as u32;
    let round = |number: u32| (number, vec![format!("Round {number}"), number.to_string(), (number + 1).to_string()]);
    Ok(rows.with_own_table(rows.table.relaid(&["name", "start", "end"], rounds.map(round))?, Use::Slots))
}

/// Sessions that hold several rows, or that a row outlasts, are times at which to be open.
fn open_long_slots(lists: &mut Lists, request: &Request, cancel: &AtomicBool) {
    let (rows, Some(table)) = (lists.rows(), lists.first(Use::Slots).filter(|table| table.spec.holds_several)) else {
        return;
    };
    let times = slots::read(table, request, cancel);
    let is_whole_day = |length: i64| length % slots::DAY == 0;
    let Some(longest_slot) = times.iter().map(|slot| slot.end - slot.start).filter(|&own| !is_whole_day(own)).max()
    else {
        return;
    };
    let usual = request.duration.as_deref().and_then(nanoseconds);
    let lengths: Vec<i64> = rows.rows().filter_map(|row| lengths::of_row(rows, row).or(usual)).collect();
    let are_open = match lengths.iter().min().zip(lengths.iter().max()) {
        // Such slots were cut for their rows.
        Some(_)
            if times.len() >= lengths.len() && times.iter().all(|slot| lengths.contains(&(slot.end - slot.start))) =>
        {
            false
        }
        Some((&shortest, &longest)) => longest_slot >= shortest.saturating_mul(2) || longest > longest_slot,
        None => longest_slot >= LONG_SLOT,
    };
    for table in lists.all.iter_mut().filter(|list| are_open && list.used_as == Use::Slots) {
        table.retire(Role::Name);
        table.used_as = Use::Open;
    }
}
