//! The table of slots: the days and ends that it leaves out, and the names that it gives to times.

use super::lengths;
use crate::Request;
use crate::cells::stamp::{self, NANOSECONDS};
use crate::input::columns::{Kind, Role, Shape, slot_names};
use crate::input::names::Numbering;
use crate::input::opener::Opener;
use crate::input::{Shelf, Slot};
use crate::intake::layouts::afternoons;
use crate::intake::list::List;
use crate::notes::Notes;
use crate::table::{Horizon, NamedSlot, Row, SlotNames, clock_text, part_of_day};
use crate::trades::{Times, Trade, Use};
use rustc_hash::FxHashMap;
use std::sync::atomic::AtomicBool;

pub(super) const MINUTE: i64 = 60 * NANOSECONDS;
const HOUR: i64 = 60 * MINUTE;
pub(super) const DAY: i64 = 24 * HOUR;
/// When the first of a day's slots begins if they have only names.
const FIRST_START: i64 = 8 * HOUR;

/// Shifts name their times as slots do.
pub(in crate::intake) fn use_that_names_times(trade: &Trade, has_slots: bool) -> Option<Use> {
    let has_polls = trade.times == Times::Fixed && trade.tables.iter().any(|spec| spec.is_made_from_polls);
    if has_slots { Some(Use::Slots) } else { has_polls.then_some(Use::Rows) }
}

/// The list's times on the wall clock, as far as they can be read.
pub(super) fn read(list: &List, request: &Request, cancel: &AtomicBool) -> Vec<NamedSlot> {
    let mut known = list.for_reader();
    known.carried.retain(|own| list.all_with(Role::Name).all(|name| name.column != own.0));
    // A column with a meaning of its own, such as the skill that a shift needs, names no time.
    let others: Vec<_> = known.roles.extract_if(.., |own| Kind::Slots.name_of(own.0).is_none()).collect();
    known.carried.extend(others.into_iter().map(|own| (own.1, None)));
    // Those who offer to do the bar have a skill, and are not free for all else that happens then.
    let first_name = list.spec.column_called("name").map(|own| &own.header);
    for other in
        list.all_with(Role::Name).filter(|own| list.used_as == Use::Rows && Some(&own.spec.header) != first_name)
    {
        known.roles.retain(|own| own.1 != other.column);
        known.carried.push((other.column, None));
    }
    let (mut shelf, mut unheard) = (Shelf::new(cancel), Notes::default());
    shelf.trade = Some(list.trade);
    shelf.stock(Kind::Slots, Slot::First, list.table.clone(), known);
    let opened = Opener::new(request, &shelf, &mut unheard).open(&list.source, Kind::Slots, Horizon::default());
    opened.map(slot_names::of).unwrap_or_default()
}

pub(in crate::intake) fn slot_names(lists: Vec<List>, request: &Request, cancel: &AtomicBool) -> SlotNames {
    let of_list = |mut list: List| {
        lengths::choose_units(&mut list);
        afternoons::spell_out(&mut list, &mut Notes::default());
        if list.used_as == Use::Slots {
            super::tidying::pass_over_idle_rows(&mut list, request, &mut Notes::default());
            fill_in(&mut list, None, None, &mut Notes::default());
        }
        read(&list, request, cancel)
    };
    let are_slots = lists.iter().all(|list| list.trade.times != Times::Fixed);
    SlotNames::new(lists.into_iter().flat_map(of_list).collect(), are_slots)
}

pub(super) fn has_days(list: &List) -> bool {
    let has_day = |cell: &str| !crate::table::day_in(cell).is_empty();
    list.get(Role::Date).is_some()
        || list.get(Role::Start).and_then(|own| list.looks.get(own)).is_some_and(|look| look.mostly(has_day))
        || list.has_shape(&[Shape::Date, Shape::DateTime, Shape::Weekdays])
}

pub(super) fn has_dates(list: &List) -> bool {
    let has_year = |cell: &str| cell.split(|sign: char| !sign.is_ascii_digit()).any(|run| run.len() == 4);
    list.has_shape(&[Shape::Date, Shape::DateTime])
        || list.looks.iter().any(|look| look.is_of_times() && look.mostly(has_year))
}

/// `length` is that of a slot without an end, in nanoseconds.
pub(super) fn fill_in(slots: &mut List, days: Option<&str>, length: Option<i64>, notes: &mut Notes) {
    let lists_times = slots.table.is_grid
        || (slots.get(Role::Start).is_none()
            && slots.looks.iter().any(|look| look.mostly(|cell| cell.contains([',', ';']) && cell.contains(':'))));
    if lists_times {
        return;
    }
    if let Some(days) = days.or(slots.trade.days.as_deref()).filter(|_| !has_days(slots)) {
        notes.note(format!(
            "{} names no days, so its times hold on {days}; a column Day changes that",
            slots.table.name
        ));
        slots.derive("date", &vec![days.to_owned(); slots.table.len()]);
    }
    let clocks: Vec<usize> = slots
        .unmatched()
        .filter(|&own| matches!(slots.looks[own].shape, Some(Shape::Clock | Shape::Range | Shape::DateTime)))
        .collect();
    for (column, name) in
        clocks.into_iter().zip(["start", "end"].into_iter().skip(usize::from(slots.get(Role::Start).is_some())))
    {
        if name == "start" || slots.get(Role::End).is_none() {
            slots.give_role(column, name);
        }
    }
    let days = slots.unmatched().find(|&own| slots.looks[own].is_of_times());
    if let Some(column) = days.filter(|_| slots.get(Role::Date).or(slots.get(Role::Start)).is_none()) {
        slots.give_role(column, "date");
    }
    // A date with a time is a start.
    if let Some(column) = slots.get(Role::Date).filter(|&own| {
        slots.get(Role::Start).is_none()
            && slots.looks.get(own).is_some_and(|look| matches!(look.shape, Some(Shape::DateTime | Shape::Range)))
    }) {
        slots.retire(Role::Date);
        slots.give_role(column, "start");
    }
    match slots.filled(Role::Start) {
        Some(start) if slots.filled(Role::End).is_none() && slots.looks[start].shape != Some(Shape::Range) => {
            add_ends(slots, length, notes)
        }
        Some(_) => {}
        None => add_times(slots, notes),
    }
}

pub(super) fn clock_of(cell: &str) -> Option<i64> {
    stamp::parse(cell)
        .or_else(|| {
            stamp::parse(&stamp::bare_clock(cell)?).map(|own| stamp::Stamp { clock: own.clock, ..Default::default() })
        })?
        .clock
}

/// A slot ends when the next begins, if that is sooner than its length.
fn add_ends(slots: &mut List, length: Option<i64>, notes: &mut Notes) {
    let day_and_place = |row: Row| {
        let day = stamp::parse(slots.text(row, Role::Start)).and_then(|own| own.day).map(crate::table::day_text);
        (day, slots.text(row, Role::Date).to_owned(), slots.text(row, Role::Resource).to_owned())
    };
    let mut starts = FxHashMap::<_, Vec<i64>>::default();
    for row in slots.table.rows() {
        starts.entry(day_and_place(row)).or_default().extend(clock_of(slots.text(row, Role::Start)));
    }
    starts.values_mut().for_each(|own| own.sort_unstable());
    let to_next = |row: Row| {
        let (own, all) = (clock_of(slots.text(row, Role::Start))?, &starts[&day_and_place(row)]);
        all.get(all.partition_point(|&start| start <= own)).map(|next| next - own)
    };
    let usual = length.or(slots.rows().filter_map(to_next).min()).unwrap_or(HOUR);
    let end = |row: Row| {
        let length = lengths::of_row(slots, row).unwrap_or(usual.min(to_next(row).unwrap_or(usual)));
        clock_of(slots.text(row, Role::Start)).map(|start| clock_text(start + length)).unwrap_or_default()
    };
    let ends = slots.plain_cells(end);
    if slots.filled(Role::Duration).is_none() {
        let (name, minutes) = (&slots.table.name, usual / MINUTE);
        notes.note(format!(
            "{name} has no ends, so each time lasts {minutes} minutes at most; a column End changes that"
        ));
    }
    slots.retire(Role::Duration);
    slots.derive("end", &ends);
}

/// A day alone is one slot. Several on one day are "morning" and "afternoon", or else an hour each.
fn add_times(slots: &mut List, notes: &mut Notes) {
    let mut days = Numbering::default();
    let is_one_a_day = slots.rows().enumerate().all(|(index, row)| days.add(slots.text(row, Role::Date)) == index);
    if let Some(dates) = slots.get(Role::Date).filter(|_| is_one_a_day || slots.get(Role::Name).is_none()) {
        // Dates alone keep the plan in dates. An end that is a date takes in the whole of it.
        if slots.rows().all(|row| stamp::parse(row.cell(dates)).and_then(|own| own.day?.date(None)).is_some()) {
            slots.retire(Role::Date);
            slots.give_role(dates, "start");
            return slots.derive("end", &slots.plain_cells(|row| row.cell(dates).to_owned()));
        }
        slots.derive("start", &vec!["00:00".to_owned(); slots.table.len()]);
        return slots.derive("end", &vec!["24:00".to_owned(); slots.table.len()]);
    }
    let mut names = Numbering::default();
    let times: Vec<[String; 2]> = slots
        .table
        .rows()
        .map(|row| {
            let name = slots.text(row, Role::Name);
            let start = FIRST_START + HOUR * names.add(name) as i64;
            part_of_day(name).map_or([clock_text(start), clock_text(start + HOUR)], |ends| ends.map(str::to_owned))
        })
        .collect();
    notes.warn(format!(
        "{} has no times, so some are made up in the order of its names; add the columns Start and End",
        slots.table.name
    ));
    for (end, name) in ["start", "end"].into_iter().enumerate() {
        slots.derive(name, &times.iter().map(|own| own[end].clone()).collect::<Vec<_>>());
    }
}
