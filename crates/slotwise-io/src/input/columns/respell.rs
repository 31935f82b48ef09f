//! Spells out the cells that only their column or their header makes clear, so that each can then be read alone.

use super::lengths::LENGTHS;
use super::shape::Shape;
use super::{Kind, Labelled, Role};
use crate::Error;
use crate::cells::number::{self, Decimal};
use crate::cells::stamp::{self, NANOSECONDS};
use crate::cells::{range, weekday, yes_or_no};
use crate::cure::Cure;
use crate::error::Complaint;
use crate::notes::Notes;
use crate::table::{CellType, Form, Row};
use crate::text::quoted;

const TIMES: [Role; 2] = [Role::Start, Role::End];
const DAYS: [Role; 2] = [Role::Date, Role::EndDate];

/// What the other tables and the options say.
#[derive(Clone, Copy)]
pub(crate) struct Context {
    /// Whether times from several zones meet. If not, a zone in a header changes nothing.
    pub heeds_zones: bool,
    /// Whether some length has a unit, which plain numbers as times would not have.
    pub has_units: bool,
}

pub(crate) fn respell(table: &mut Labelled, context: Context, notes: &mut Notes) -> Result<(), Error> {
    table.split_ranges()?;
    let has_units = context.has_units || table.has_lengths_with_units();
    table.spell_out_dates(has_units, notes);
    table.spell_out_clocks(has_units, notes);
    table.drop_hidden_dates(notes);
    table.fill_whole_days();
    if context.heeds_zones {
        table.add_zones();
    }
    table.has_implied_times |= TIMES.iter().any(|&role| table.respelled[role as usize].is_some());
    table.spell_out_weekdays();
    table.spell_out_minutes();
    table.name_unit_of_times(notes);
    table.mark_stored_numbers();
    table.release_unlocked_rows();
    Ok(())
}

impl Labelled {
    /// Replaces the cells of a role for which `spell` has a spelling. Returns the first, before and after.
    fn respell(&mut self, role: Role, spell: impl Fn(&Self, Row, &str) -> Option<String>) -> Option<[String; 2]> {
        self.columns.get(role)?;
        let spelled = |row: Row| spell(self, row, self.text(row, role));
        let first = self.kept_rows().find_map(|row| Some([self.text(row, role).to_owned(), spelled(row)?]))?;
        let cells = self.rows().map(|row| spelled(row).unwrap_or_else(|| self.text(row, role).to_owned())).collect();
        self.respelled[role as usize] = Some(cells);
        Some(first)
    }

    fn tell(&self, change: Option<[String; 2]>, notes: &mut Notes) {
        if let Some([written, read]) = change {
            notes.routine(format!("{}: read {} as {read}, and others like it", self.name, quoted(&written)));
        }
    }

    fn split_ranges(&mut self) -> Result<(), Error> {
        let Some(start) = self
            .columns
            .get(Role::Start)
            .filter(|&start| self.shape(start) == Shape::Range || self.columns.get(Role::End) == Some(start))
        else {
            return Ok(());
        };
        if self.columns.get(Role::End) != Some(start) {
            let name = self.columns.kind.name_of(Role::End).unwrap_or_default();
            let cure =
                Cure::new("give each row one time here, or read both from it with", [self.setting(Role::End, start)]);
            let message = format!("is a stretch of time, but its {name} is not to come from here");
            let complaint = Complaint::new(message, "give each row one time here").offering(cure);
            return Err(self.fault(self.sampled_rows(start)[0], start, complaint).into());
        }
        // A day alone is its own end, which only a closure or a window may be. Any other lone time needs a duration.
        let may_be_day = self.columns.kind.lists_times() || self.columns.kind == Kind::Jobs;
        let lone_end = |text: &str| {
            stamp::parse(text).filter(|stamp| may_be_day && stamp.clock.is_none()).map(|_| text.to_owned())
        };
        self.respell(Role::End, |_, _, text| {
            range::split(text).map(|[_, end]| end).or(lone_end(text)).or(Some(String::new()))
        });
        self.respell(Role::Start, |_, _, text| range::split(text).map(|[start, _]| start));
        Ok(())
    }

    fn has_lengths_with_units(&self) -> bool {
        let has_unit = |role: Role| {
            self.columns.unit(role).is_some()
                || self.shape_of(role).is_some_and(|shape| shape != Shape::Number)
                    && self.columns.get(role).is_some_and(|column| !self.sample(column).is_empty())
        };
        LENGTHS.into_iter().any(has_unit)
    }

    /// `20270301`. Where nothing is added to times, their order is all that counts, and they may stay numbers.
    fn spell_out_dates(&mut self, has_units: bool, notes: &mut Notes) {
        let mut change = None;
        for role in DAYS.into_iter().chain(TIMES) {
            let Some(column) = self.columns.get(role) else { continue };
            let sample = self.sample(column);
            if sample.is_empty() || !sample.iter().all(|text| stamp::bare_date(text).is_some()) {
                continue;
            } else if has_units || DAYS.contains(&role) {
                change = change.or(self.respell(role, |_, _, text| stamp::bare_date(text)));
            } else if role == Role::Start && LENGTHS.iter().any(|&length| self.columns.get(length).is_some()) {
                let (name, example) = (&self.name, quoted(sample[0]));
                notes
                    .warn(format!("{name}: {example} is read as a number; if it is a date, give the durations a unit"));
            }
        }
        self.tell(change, notes);
    }

    /// `9.30`, `0930` or `9` beside a date.
    fn spell_out_clocks(&mut self, has_units: bool, notes: &mut Notes) {
        let has_days = self.columns.get(Role::Date).is_some_and(|column| !self.sample(column).is_empty());
        let is_beside_clocks =
            self.shape_of(Role::Start) == Some(Shape::Clock) && self.shape_of(Role::End) == Some(Shape::Number);
        let has_numbers = TIMES.iter().any(|&role| self.shape_of(role) == Some(Shape::Number));
        let is_in_hours = self.columns.unit(Role::Start).is_some();
        if has_numbers && !is_in_hours && (has_days || is_beside_clocks || (has_units && self.has_bare_clocks())) {
            let changes = TIMES.map(|role| self.respell(role, |_, _, text| stamp::bare_clock(text)));
            self.tell(changes.into_iter().flatten().next(), notes);
        }
    }

    /// A spreadsheet adds the day of typing to a time, and does not show it.
    fn drop_hidden_dates(&mut self, notes: &mut Notes) {
        let Some(start) = self.columns.get(Role::Start) else { return };
        let Some(&first) = self.sampled_rows(start).first() else { return };
        let Some(own_day) = stamp::parse(self.text(first, Role::Start)).and_then(|stamp| stamp.day) else { return };
        let given_day = stamp::parse(self.text(first, Role::Date)).and_then(|stamp| stamp.day?.date(None));
        let (name, example) = (self.name.clone(), quoted(first.cell(start)));
        if self.columns.get(Role::Date).is_some() && self.hides_date(first, start) {
            let clock = |role: Role, table: &Self, row: Row, text: &str| {
                let clock = stamp::parse(text).filter(|stamp| stamp.day.is_some())?.clock.unwrap_or(0);
                let clock = jiff::civil::Time::MIN.checked_add(jiff::SignedDuration::from_nanos(clock)).ok()?;
                table.hides_date(row, table.columns.get(role)?).then(|| clock.to_string())
            };
            let differs = given_day != own_day.date(None);
            let agrees = |row: &Row| self.text(*row, Role::Start).get(..10) == self.text(*row, Role::Date).get(..10);
            if self.kept_rows().all(|row| agrees(&row)) {
                return;
            }
            for role in TIMES {
                self.respell(role, |table, row, text| clock(role, table, row, text));
            }
            let example = if differs { format!(", such as {example}") } else { String::new() };
            notes.note(format!("{name}: passed over the dates that cells of times hold but do not show{example}"));
        } else if self.type_of(first, start).hides_date() {
            notes.warn(format!(
                "{name}: the starts show only times but hold dates too, such as {example}, and these are used"
            ));
        }
    }

    /// Calendars export a whole day with a flag and no times, and name its last day as its end.
    fn fill_whole_days(&mut self) {
        if self.columns.get(Role::AllDay).is_none() {
            return;
        }
        let is_whole = |table: &Self, row: Row| yes_or_no(table.text(row, Role::AllDay)) == Ok(true);
        let ends_next_midnight = |table: &Self, row: Row| {
            let is_midnight = stamp::parse(table.text(row, Role::End))
                .is_some_and(|end| end.clock.is_some_and(|clock| clock < NANOSECONDS));
            is_midnight && !["", table.text(row, Role::Date)].contains(&table.text(row, Role::EndDate))
        };
        if self.columns.get(Role::Date).is_some() {
            self.respell(Role::End, |table, row, _| {
                (is_whole(table, row) && !ends_next_midnight(table, row)).then(|| "24:00".into())
            });
            self.respell(Role::Start, |table, row, _| is_whole(table, row).then(|| "0:00".into()));
        } else {
            let is_one_day = |table: &Self, row: Row, end: &str| {
                let start = table.text(row, Role::Start);
                (end.is_empty() || end == start) && stamp::parse(start).is_some_and(|start| start.clock.is_none())
            };
            self.respell(Role::End, |table, row, end| {
                (is_whole(table, row) && is_one_day(table, row, end)).then(|| "24:00".into())
            });
        }
    }

    /// The zone that the header of a start or an end names. One serves both.
    pub(crate) fn header_zone(&self, role: Role) -> Option<&str> {
        [role, role.date(), Role::Start, Role::End].into_iter().find_map(|role| self.columns.heading(role)?.zone())
    }

    fn add_zones(&mut self) {
        for role in TIMES {
            let Some(zone) = self.header_zone(role).map(str::to_owned) else { continue };
            self.respell(role, |table, row, text| {
                let stamp = stamp::parse(text).filter(|stamp| stamp.clock.is_some() && stamp.zone.is_none())?;
                let date = stamp.day.or_else(|| stamp::parse(table.text(row, Role::Date))?.day)?;
                (stamp.offset.is_none() && !matches!(date, stamp::Day::Weekday(_))).then(|| format!("{text}[{zone}]"))
            });
        }
    }

    /// Beside a `locked` column, the resource of a row that is not locked is no demand.
    fn release_unlocked_rows(&mut self) {
        if self.columns.has_current_resources() {
            self.respell(Role::Resource, |table, row, _| (!table.is_locked(row)).then(String::new));
        }
    }

    /// `R` for Thursday.
    fn spell_out_weekdays(&mut self) {
        for role in DAYS {
            if self.shape_of(role) == Some(Shape::Weekdays) {
                self.respell(role, |_, _, text| match weekday::listed(text)?[..] {
                    [day] => Some(weekday::SHORT_NAMES[usize::from(day)].to_owned()),
                    _ => None,
                });
            }
        }
    }

    /// `3:30` under `Duration (mm:ss)`.
    fn spell_out_minutes(&mut self) {
        for role in LENGTHS {
            let Some(heading) = self.columns.heading(role) else { continue };
            let is_in_minutes = ["mm:ss", "m:ss", "min:sec", "min:s", "m:s"].contains(&heading.remark.as_str());
            if is_in_minutes {
                self.respell(role, |_, _, text| match text.split(':').collect::<Vec<_>>()[..] {
                    // A spreadsheet takes a typed 3:30 for hours and minutes.
                    [minutes, seconds]
                    | [minutes @ ("01" | "02" | "03" | "04" | "05" | "06" | "07" | "08" | "09"), seconds, "00"] => {
                        Some(format!("{minutes}m {seconds}s"))
                    }
                    _ => None,
                });
            }
        }
    }

    /// Lengths with a unit say nothing about times that are plain numbers, unless those count seconds since 1970.
    fn name_unit_of_times(&mut self, notes: &mut Notes) {
        let with_unit = LENGTHS.into_iter().find(|&role| self.columns.unit(role).is_some());
        let (Some(start), Some(length)) =
            (self.columns.get(Role::Start), with_unit.and_then(|role| self.columns.get(role)))
        else {
            return;
        };
        if self.has_implied_times
            || self.columns.unit(Role::Start).is_some()
            || self.columns.kind.names_rows()
            || self.shape(start) != Shape::Number
        {
            return;
        }
        // From September 2001 on, for three hundred years.
        let all_have = |digits: usize| {
            self.sample(start).iter().all(|text| text.split('.').next().is_some_and(|whole| whole.len() == digits))
        };
        let unix = [(10, Decimal::new(1, 0), "seconds"), (13, Decimal::new(1, 3), "milliseconds")]
            .into_iter()
            .find(|unit| all_have(unit.0));
        let (times, lengths) = (self.column_name(start), self.column_name(length));
        if let Some((_, unit, name)) = unix {
            notes.note(format!("{}: read {times} as {name} since 1970", self.name));
            self.columns.headings[start].unit = Some(unit);
        } else {
            notes.warn(format!(
                "{}: the times in {times} are plain numbers, read in the unit of {lengths}; if they have another, name it in their header",
                self.name
            ));
        }
    }

    /// A number that its file stores as a number is the same under any decimal mark. Only the numbers that are planned
    /// with lose the noise of formulas; all others are carried as they are.
    fn mark_stored_numbers(&mut self) {
        for role in TIMES
            .into_iter()
            .chain(LENGTHS)
            .chain([Role::Value, Role::Size, Role::Count, Role::Quantity])
            .filter(|_| self.has_types())
            .collect::<Vec<_>>()
        {
            let Some(column) = self.columns.get(role) else { continue };
            self.respell(role, |table, row, text| {
                if !matches!(table.type_of(row, column), CellType::Number(_)) {
                    return None;
                }
                let meant = number::without_noise(text).filter(|_| table.form == Form::Workbook);
                meant.or_else(|| number::reads_both_ways(text).then(|| text.to_owned())).map(number::unmistakable)
            });
        }
    }
}
