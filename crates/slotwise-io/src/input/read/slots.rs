//! The table of slots: periods or sessions, perhaps with names, and perhaps only on some resources.

use super::catalogue::Catalogue;
use super::cells::Cells;
use super::conventions::Surveyed;
use super::cycle;
use super::periods::{Periods, means_all};
use super::spans::{self, Recurs, Spans};
use crate::cells::duration::DAY;
use crate::cells::is_dash;
use crate::error::{Complaint, Fault};
use crate::input::columns::Role;
use crate::input::scale::Scale;
use crate::notes::Notes;
use crate::table::Row;
use crate::text::list;
use crate::{Error, limits};
use rustc_hash::FxHashSet;
use slotwise::{Span, Stock, Time, Times};
use std::collections::BTreeSet;
use std::sync::Arc;

pub(crate) struct Slot {
    pub(super) recurs: Recurs,
    pub(super) span: Span,
    name: String,
    /// Those that offer it, in order. With none, all do.
    pub(super) resources: Arc<[usize]>,
    /// The index of its row.
    pub(super) row: usize,
}

impl Slot {
    fn is_on(&self, resource: usize) -> bool {
        self.resources.is_empty() || self.resources.binary_search(&resource).is_ok()
    }
}

/// In the order of how they recur, and of time.
pub(crate) struct Slots(pub(super) Vec<Slot>);

pub(super) fn periods_of<'a>(slots: impl IntoIterator<Item = &'a Slot>) -> Periods {
    let mut periods = Periods::default();
    for slot in slots {
        periods.of_mut(slot.recurs).push(slot.span);
    }
    periods
}

/// Whether a cell of the column `resource` leaves its slot to all.
pub(crate) fn is_for_all(cell: &str) -> bool {
    cell.is_empty() || is_dash(cell) || means_all(cell)
}

fn resources_in(cells: &Cells, row: Row, catalogue: &Catalogue) -> Result<Arc<[usize]>, Box<Fault>> {
    let listed = |cell: &str| match catalogue.listed(cell, "slots.resource") {
        Err(_) if is_for_all(cell) => Ok(Vec::new()),
        listed => listed,
    };
    let resources: BTreeSet<usize> = cells.read(row, Role::Resource, listed)?.into_iter().flatten().collect();
    Ok(resources.into_iter().collect())
}

impl Slots {
    pub fn read(file: &Surveyed, scale: &Scale, catalogue: &Catalogue) -> Result<Self, Error> {
        let (table, scales) = (&file.table, spans::scales(scale));
        let (times, mut slots, mut error) = (Spans::new(file, &scales), Vec::new(), Error::default());
        let cells = times.cells(Recurs::Never);
        let of_row = |row: Row| {
            let (mut recurs, mut spans) = times.read_in_cycle(row)?;
            if spans.is_empty() {
                return Err(cells.backwards(row, true));
            } else if !scale.weeks.is_empty() {
                (recurs, spans) = (Recurs::Never, times.in_weeks(recurs, &spans, &cycle::all_shifts(scale)));
            }
            let (name, resources) = (table.text(row, Role::Name), resources_in(cells, row, catalogue)?);
            let slot =
                |span| Slot { recurs, span, name: name.to_owned(), resources: resources.clone(), row: row.index() };
            Ok(spans.into_iter().map(slot).collect::<Vec<Slot>>())
        };
        for row in table.kept_rows() {
            slots.extend(of_row(row).map_err(|fault| error.push(*fault)).unwrap_or_default());
            if slots.len() > limits::SLOTS {
                break;
            }
        }
        error.clone().or(())?;
        if slots.is_empty() || slots.len() > limits::SLOTS {
            return Err(Error::new(
                &table.name,
                "there must be from 1 to 100,000 slots",
                "write a row with a start and an end for each",
            ));
        }
        slots.sort_by_key(|slot| (slot.recurs, slot.span));

        let slots = Self(slots);
        let resources = if slots.are_for_all() { 1 } else { catalogue.names.len() };
        if slots.0.len().saturating_mul(resources) > limits::SLOTS_OF_RESOURCES {
            let message = "the slots times the resources exceed 20,000,000";
            return Err(Error::new(&table.name, message, "leave the column resource out, and give --open instead"));
        }
        let overlaps: BTreeSet<[usize; 2]> = (0..resources).flat_map(|own| slots.overlaps(own, scale)).collect();
        for [first, second] in overlaps {
            let message = format!("overlaps the slot at {}", table.line_name(table.row(first).line));
            let cure = "let each slot end before the next begins, or say under resource where each is";
            error.push(*cells.fault(table.row(second), Role::Start, Complaint::new(message, cure)));
        }
        error.or(slots)
    }

    fn are_for_all(&self) -> bool {
        self.0.iter().all(|slot| slot.resources.is_empty())
    }

    fn on(&self, resource: usize) -> impl Iterator<Item = &Slot> {
        self.0.iter().filter(move |slot| slot.is_on(resource))
    }

    /// Pairs of rows, among a resource's slots that occur once and among those that come round.
    fn overlaps(&self, resource: usize, scale: &Scale) -> Vec<[usize; 2]> {
        let mut slots: Vec<&Slot> = self.on(resource).collect();
        slots.dedup_by_key(|slot| (slot.recurs, slot.span));
        let mut occurrences = Vec::new();
        for slot in slots {
            let shifts: Vec<Time> = match slot.recurs {
                Recurs::Never if scale.weeks.is_empty() => vec![0],
                Recurs::Never => vec![0, scale.weeks.len() as Time * scale.week_length()],
                Recurs::Daily => (0..=7).map(|days| days * DAY * scale.per_second()).collect(),
                Recurs::Weekly => vec![0, scale.week_length()],
            };
            let occurrence = |by: Time| (slot.recurs == Recurs::Never, cycle::shifted(slot.span, by), slot.row);
            occurrences.extend(shifts.into_iter().map(occurrence));
        }
        occurrences.sort_unstable();
        let meeting = occurrences.windows(2).filter(|pair| pair[0].0 == pair[1].0 && pair[1].1.start < pair[0].1.end);
        meeting.map(|pair| [pair[0].2, pair[1].2]).collect()
    }

    pub fn times(&self) -> Times {
        periods_of(&self.0).times()
    }

    /// Those of each resource, or nothing if no slot names any. Members of pools go wherever their rows do.
    pub fn times_of_resources(&self, stock: &Stock) -> Vec<Times> {
        let of_resource = |resource: usize| match stock.resources[resource].pool {
            Some(_) => self.times(),
            None => periods_of(self.on(resource)).times(),
        };
        if self.are_for_all() { Vec::new() } else { (0..stock.resources.len()).map(of_resource).collect() }
    }

    /// Warns of the resources that have no slot at all.
    pub fn tell_unoffered(&self, table: &str, catalogue: &Catalogue, stock: &Stock, notes: &mut Notes) {
        if self.0.iter().any(|slot| slot.resources.is_empty()) {
            return;
        }
        let named: FxHashSet<usize> = self.0.iter().flat_map(|slot| slot.resources.iter().copied()).collect();
        let is_idle = |own: &usize| !named.contains(own) && stock.resources[*own].pool.is_none();
        let idle: Vec<&String> = (0..stock.resources.len()).filter(is_idle).map(|own| &catalogue.names[own]).collect();
        if !idle.is_empty() {
            notes.warn(format!("{table}: no slot is on {}, so nothing is planned there", list(&idle, 5)));
        }
    }

    /// The times between two slots of a day that last at least these `minutes`, and longer than the usual changeover. One of
    /// twice as many is long in any case.
    pub fn breaks(&self, minutes: i64, scale: &Scale) -> Periods {
        let (least, day) = (minutes * 60 * scale.per_second(), DAY * scale.per_second());
        let between = |pair: &[Slot]| {
            let span = Span { start: pair[0].span.end, end: pair[1].span.start };
            let is_within_day = span.start <= span.end && span.end - pair[0].span.start < day / 2;
            (pair[0].recurs == pair[1].recurs && is_within_day).then_some((pair[0].recurs, span))
        };
        let gaps: Vec<(Recurs, Span)> = self.0.windows(2).filter(|_| self.are_for_all()).filter_map(between).collect();
        let changeover = gaps.iter().map(|(_, span)| span.end - span.start).min().unwrap_or(0);
        let mut breaks = Periods::default();
        for (recurs, span) in gaps {
            let length = span.end - span.start;
            breaks
                .of_mut(recurs)
                .extend((length >= 2 * least || (length >= least && length > changeover)).then_some(span));
        }
        breaks
    }

    pub fn shortest(&self) -> Time {
        self.0.iter().map(|slot| slot.span.end - slot.span.start).min().unwrap_or(1)
    }

    pub fn longest(&self) -> Time {
        self.0.iter().map(|slot| slot.span.end - slot.span.start).max().unwrap_or(1)
    }

    pub fn have_names(&self) -> bool {
        self.0.iter().any(|slot| !slot.name.is_empty())
    }

    /// That of the slot which begins then on this resource, or on any; or nothing.
    pub fn name_at(&self, start: Time, resource: Option<usize>, scale: &Scale) -> &str {
        let (day, since_midnight) = scale.on_wall_in_week(start);
        let keys = [
            (Recurs::Never, start),
            (Recurs::Daily, since_midnight),
            (Recurs::Weekly, day as Time * DAY * scale.per_second() + since_midnight),
        ];
        let find = |key: (Recurs, Time)| {
            let later = &self.0[self.0.partition_point(|slot| (slot.recurs, slot.span.start) < key)..];
            let mut same = later.iter().take_while(|slot| (slot.recurs, slot.span.start) == key);
            same.find(|slot| resource.is_none_or(|resource| slot.is_on(resource)))
        };
        keys.into_iter().find_map(find).map_or("", |slot| &slot.name)
    }
}
