//! The periods that the columns of the slots name: sessions, half-days, terms, rounds or weeks.

use super::periods::Periods;
use super::slots::{Slot, Slots, periods_of};
use super::spans::Recurs;
use crate::cells::duration::DAY;
use crate::cells::is_dash;
use crate::input::columns::{DAY_NAME, Labelled, Role};
use crate::input::names::{Numbering, fold};
use crate::input::scale::{Scale, TimeKind};
use rustc_hash::{FxHashMap, FxHashSet};
use slotwise::{Per, Period, Span, Time};
use std::collections::BTreeMap;

#[derive(Clone, Copy)]
pub(crate) struct NamedPeriods<'a> {
    pub slots: &'a Slots,
    /// That of the slots.
    pub table: &'a Labelled,
    pub scale: &'a Scale,
}

/// The slots that go by each name, with the column that gives it.
pub(crate) struct Index<'a> {
    named: FxHashMap<String, (usize, Vec<&'a Slot>)>,
    periods: NamedPeriods<'a>,
}

impl<'a> NamedPeriods<'a> {
    fn value(&self, slot: &Slot, column: usize) -> &'a str {
        let is_week = self.table.columns.get(Role::Week) == Some(column);
        let cell = Some(self.table.row(slot.row).cell(column)).filter(|cell| !is_dash(cell)).unwrap_or_default();
        let week = (slot.span.start / self.scale.week_length()) as usize;
        self.scale.weeks.get(week).filter(|_| is_week).map_or(cell, String::as_str)
    }

    /// The names of the day and of the slot in which a time lies, if the slots have names for their days.
    pub fn names_at(&self, time: Time) -> Option<[&'a str; 2]> {
        let (days, slots) = (self.table.column_headed(DAY_NAME)?, &self.slots.0);
        let slot =
            slots.get(slots.partition_point(|slot| slot.span.end <= time)).filter(|slot| slot.span.start <= time)?;
        let row = self.table.row(slot.row);
        Some([row.cell(days), self.table.text(row, Role::Name)])
            .filter(|[day, _]| slot.recurs == Recurs::Never && !day.is_empty())
    }

    /// From the first slot to the last, if their days have names.
    pub fn time_of_named_days(&self) -> Option<Span> {
        let whole = Span { start: self.slots.0.first()?.span.start, end: self.slots.0.last()?.span.end };
        self.names_at(whole.start).map(|_| whole)
    }

    /// The first and the last slot within a span.
    pub fn ends_within(&self, span: Span) -> Option<[Time; 2]> {
        let slots = &self.slots.0;
        let first = slots.get(slots.partition_point(|slot| slot.span.end <= span.start))?;
        let last = slots[..slots.partition_point(|slot| slot.span.start < span.end)].last()?;
        Some([first.span.start, last.span.start]).filter(|[first, last]| first <= last)
    }

    /// The periods of a column, and the name of each value.
    pub fn of_column(&self, column: usize) -> (Vec<Period>, Vec<String>) {
        let mut values = Numbering::default();
        let number =
            |slot: &Slot| Some(self.value(slot, column)).filter(|own| !own.is_empty()).map(|own| values.add(own));
        let value_of_slot: Vec<Option<usize>> = self.slots.0.iter().map(number).collect();
        let mut entries = BTreeMap::<(usize, &[usize]), Vec<&Slot>>::new();
        for (slot, value) in self.slots.0.iter().zip(&value_of_slot) {
            if let Some(value) = *value {
                entries.entry((value, &slot.resources)).or_default().push(slot);
            }
        }
        let renews = self.renewal(&value_of_slot);
        let period = |((value, resources), slots): ((usize, &[usize]), Vec<&Slot>)| {
            let mut period = Period::new(value, periods_of(slots).times());
            (period.resources, period.renews) = (resources.to_vec(), renews);
            period
        };
        (entries.into_iter().map(period).collect(), values.names)
    }

    /// A name that comes back after another, as "Morning" does, stands for a new period each time: each day if days
    /// have several names, and else each week. One that never does, such as "Round 1", stands for one period.
    fn renewal(&self, value_of_slot: &[Option<usize>]) -> Per {
        let mut of_resources = FxHashMap::<&[usize], Vec<(&Slot, Option<usize>)>>::default();
        for (slot, &value) in self.slots.0.iter().zip(value_of_slot) {
            of_resources.entry(&slot.resources).or_default().push((slot, value));
        }
        // Names that take turns from resource to resource come back too, unless they run side by side.
        let all: Vec<(&Slot, Option<usize>)> = self.slots.0.iter().zip(value_of_slot.iter().copied()).collect();
        let is_one_line =
            all.windows(2).all(|pair| pair[0].1 == pair[1].1 || pair[0].0.span.end <= pair[1].0.span.start);
        let (mut comes_back, mut divides_days) = (false, false);
        for slots in of_resources.values().chain(is_one_line.then_some(&all)) {
            let mut runs = slots.chunk_by(|a, b| a.1 == b.1).filter_map(|run| run[0].1);
            let mut seen = FxHashSet::default();
            comes_back |= !runs.all(|value| seen.insert(value));
            divides_days |=
                slots.windows(2).any(|pair| pair[0].1 != pair[1].1 && self.day(pair[0].0) == self.day(pair[1].0));
        }
        let some_recur = |recurs: Recurs| self.slots.0.iter().any(|slot| slot.recurs == recurs);
        let weeks_repeat = some_recur(Recurs::Weekly) && self.scale.kind == TimeKind::Dated;
        match self.scale.kind {
            TimeKind::Number | TimeKind::Clock => Per::Plan,
            _ if some_recur(Recurs::Daily) || (comes_back && divides_days) => Per::Day,
            _ if weeks_repeat || comes_back => Per::Week,
            _ => Per::Plan,
        }
    }

    /// Tells the day of a slot from that of the next.
    fn day(&self, slot: &Slot) -> Time {
        let offset = self.scale.local(slot.span.start).1.filter(|_| slot.recurs == Recurs::Never);
        (slot.span.start.div_euclid(self.scale.per_second()) + offset.map_or(0, |own| own.seconds().into()))
            .div_euclid(DAY)
    }

    /// A slot goes by its name, and by its cell in each further column, with or without the header before it.
    pub fn index(self) -> Index<'a> {
        let columns = &self.table.columns;
        let mut named = FxHashMap::<String, (usize, Vec<&Slot>)>::default();
        for column in [Role::Name, Role::Week].into_iter().filter_map(|role| columns.get(role)).chain(columns.unused())
        {
            let header = &self.table.headers[column];
            for (slot, value) in self.slots.0.iter().map(|slot| (slot, self.value(slot, column))) {
                let names = [value.to_string(), format!("{header} {value}"), format!("{header}={value}")];
                for name in names.iter().filter(|_| !value.is_empty()) {
                    let (owner, slots) = named.entry(fold(name)).or_insert((column, Vec::new()));
                    slots.extend((*owner == column).then_some(slot));
                }
            }
        }
        Index { named, periods: self }
    }
}

impl Index<'_> {
    pub fn column_of(&self, name: &str) -> Option<usize> {
        Some(self.named.get(&fold(name))?.0)
    }

    /// Whether it is in the column of the slots' own names.
    pub fn is_own_name(&self, name: &str) -> bool {
        self.column_of(name).is_some_and(|column| self.periods.table.columns.get(Role::Name) == Some(column))
    }

    /// The slots of that name, on these weekdays or else on all.
    pub fn called(&self, name: &str, weekdays: Option<&[u8]>) -> Periods {
        let slots = self.named.get(&fold(name)).map_or(&[][..], |(_, slots)| slots);
        let Some(weekdays) = weekdays else { return periods_of(slots.iter().copied()) };
        let (scale, mut periods) = (self.periods.scale, Periods::default());
        for &&Slot { recurs, span, .. } in slots {
            let on = |&weekday: &u8| {
                let midnight = Time::from(weekday) * DAY * scale.per_second();
                Span { start: span.start + midnight, end: span.end + midnight }
            };
            let (weekday, _) =
                if recurs == Recurs::Never { scale.on_wall_in_week(span.start) } else { scale.weekday(span.start) };
            match recurs {
                Recurs::Daily => periods.weekly.extend(weekdays.iter().map(on)),
                _ => periods.of_mut(recurs).extend(weekdays.contains(&(weekday as u8)).then_some(span)),
            }
        }
        periods
    }
}
