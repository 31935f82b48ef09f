//! The table of slots: periods or sessions, perhaps with names.

use super::conventions::Surveyed;
use super::periods::Periods;
use super::spans::{self, Recurs, Spans};
use crate::Error;
use crate::cells::duration::{DAY, WEEK};
use crate::error::Complaint;
use crate::input::columns::Role;
use crate::input::names::fold;
use crate::input::scale::Scale;
use crate::limits;
use slotwise::{Span, Time};

pub(crate) struct Slot {
    recurs: Recurs,
    span: Span,
    name: String,
    /// The index of its row.
    row: usize,
}

/// In the order of how they recur, and of time.
pub(crate) struct Slots(Vec<Slot>);

impl Slots {
    pub fn read(file: &Surveyed, scale: &Scale) -> Result<Self, Error> {
        let (table, scales) = (&file.table, spans::scales(scale));
        let (times, mut slots, mut error) = (Spans::new(file, &scales), Vec::new(), Error::default());
        let cells = times.cells(Recurs::Never);
        for row in table.kept_rows() {
            match times.read(row) {
                Ok((_, spans)) if spans.is_empty() => error.push(*cells.backwards(row, true)),
                Ok((recurs, spans)) => {
                    let name = table.text(row, Role::Name);
                    slots.extend(spans.into_iter().map(|span| Slot {
                        recurs,
                        span,
                        name: name.to_owned(),
                        row: row.index(),
                    }));
                }
                Err(fault) => error.push(*fault),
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
        slots.sort_by_key(|slot| (slot.recurs as usize, slot.span));
        slots.dedup_by_key(|slot| (slot.recurs, slot.span));

        let slots = Self(slots);
        for [first, second] in slots.overlaps(scale) {
            let message = format!("overlaps the slot at {}", table.line_name(table.row(first).line));
            error.push(*cells.fault(
                table.row(second),
                Role::Start,
                Complaint::new(message, "let each slot end before the next begins"),
            ));
        }
        error.or(slots)
    }

    /// Pairs of rows, among the slots that occur once and among those that come round.
    fn overlaps(&self, scale: &Scale) -> Vec<[usize; 2]> {
        let day = DAY * scale.per_second();
        let mut occurrences = Vec::new();
        for slot in &self.0 {
            let shifts: Vec<Time> = match slot.recurs {
                Recurs::Never => vec![0],
                Recurs::Daily => (0..=7).map(|days| days * day).collect(),
                Recurs::Weekly => vec![0, WEEK * scale.per_second()],
            };
            let shifted = |by: Time| Span { start: slot.span.start + by, end: slot.span.end + by };
            occurrences.extend(shifts.into_iter().map(|by| (slot.recurs == Recurs::Never, shifted(by), slot.row)));
        }
        occurrences.sort_unstable();
        let meeting = occurrences.windows(2).filter(|pair| pair[0].0 == pair[1].0 && pair[1].1.start < pair[0].1.end);
        let mut pairs: Vec<[usize; 2]> = meeting.map(|pair| [pair[0].2, pair[1].2]).collect();
        pairs.sort_unstable();
        pairs.dedup();
        pairs
    }

    fn periods_of<'a>(slots: impl Iterator<Item = &'a Slot>) -> Periods {
        let mut periods = Periods::default();
        for slot in slots {
            periods.of_mut(slot.recurs).push(slot.span);
        }
        periods
    }

    pub fn periods(&self) -> Periods {
        Self::periods_of(self.0.iter())
    }

    pub fn called(&self, name: &str) -> Periods {
        let name = fold(name);
        Self::periods_of(self.0.iter().filter(|slot| fold(&slot.name) == name))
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

    /// That of the slot which begins then, or nothing.
    pub fn name_at(&self, start: Time, scale: &Scale) -> &str {
        let (day, since_midnight) = scale.on_wall_in_week(start);
        let keys = [
            (Recurs::Never, start),
            (Recurs::Daily, since_midnight),
            (Recurs::Weekly, day as Time * DAY * scale.per_second() + since_midnight),
        ];
        let find = |(recurs, start): (Recurs, Time)| {
            self.0.binary_search_by_key(&(recurs as usize, start), |slot| (slot.recurs as usize, slot.span.start)).ok()
        };
        keys.into_iter().find_map(find).map_or("", |index| &self.0[index].name)
    }
}
