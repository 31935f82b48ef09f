//! The placed rows as iCalendar events (RFC 5545).

use super::hand_out::HandOut;
use super::hand_out::captions::{Captions, own_id};
use super::hand_out::term::Term;
use crate::input::columns::Kind;
use crate::input::scale::TimeKind;
use crate::{Error, Report};
use jiff::civil::{DateTime, Weekday};
use jiff::tz::Offset;
use jiff::{SignedDuration, Timestamp, ToSpan};
use rustc_hash::FxHashMap;
use slotwise::{Placement, Time};
use std::io::{self, Write};

/// `SEQUENCE` counts the seconds from the start of 2026, so a later plan replaces an earlier one with no record kept of
/// that. It has 31 bits, which last until 2094.
const SEQUENCE_BEGINS: i64 = 1_767_225_600;
const UTC_ZONE: &str = "BEGIN:VTIMEZONE TZID:UTC BEGIN:STANDARD DTSTART:19700101T000000 TZOFFSETFROM:+0000 \
    TZOFFSETTO:+0000 END:STANDARD END:VTIMEZONE";

fn escaped(text: &str) -> String {
    let text =
        text.replace("\r\n", "\n").replace('\\', "\\\\").replace(';', "\\;").replace(',', "\\,").replace('\n', "\\n");
    text.replace(|character: char| character.is_control() && character != '\t', " ")
}

/// Writes a line, folded at 75 bytes and never within a character.
fn line(writer: &mut dyn Write, text: &str) -> io::Result<()> {
    let (mut rest, mut room) = (text, 75);
    while rest.len() > room {
        let end = (0..=room).rfind(|&end| rest.is_char_boundary(end)).unwrap_or(0);
        write!(writer, "{}\r\n ", &rest[..end])?;
        (rest, room) = (&rest[end..], 74);
    }
    write!(writer, "{rest}\r\n")
}

/// The id with every unusual byte spelled out, so that different ids never share a UID.
fn uid(id: &str) -> String {
    let spell = |byte: u8| {
        if byte.is_ascii_alphanumeric() || b"-_.".contains(&byte) {
            char::from(byte).to_string()
        } else {
            format!("%{byte:02X}")
        }
    };
    id.bytes().map(spell).collect::<String>() + "@slotwise"
}

/// FNV-1a, which unlike the hashes of maps is the same in every release and on every machine.
fn fingerprint<'a>(begun: u64, texts: impl IntoIterator<Item = &'a str>) -> u64 {
    const PRIME: u64 = 0x100_0000_01b3;
    let bytes = texts.into_iter().flat_map(|text| text.bytes().chain([0]));
    bytes.fold(begun, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(PRIME))
}

/// The UID of each item without an id of its own, whose number other plans have too. It comes from the row's cells, so
/// that it outlasts a new plan, and from the title, the term and the first slot, which tell one season from the next.
fn made_uids(report: &Report, options: &HandOut) -> FxHashMap<usize, String> {
    const OFFSET_BASIS: u64 = 0xcbf2_9ce4_8422_2325;
    let (input, table) = (&report.input, &report.input.table);
    let first_slot = input.other_table(Kind::Slots).and_then(|slots| slots.rows().next());
    let season = [&options.title, &options.term].into_iter().flatten().map(String::as_str);
    let of_plan = fingerprint(OFFSET_BASIS, season.chain(first_slot.into_iter().flat_map(|row| row.cells())));
    let own_columns = table.headers.len() - table.columns.known.derived.len();
    let mut twins = FxHashMap::<u64, usize>::default();
    let uid_of = |item: usize| {
        let of_row = fingerprint(of_plan, table.row(input.first_row(item)).cells().take(own_columns));
        let number = twins.entry(of_row).and_modify(|count| *count += 1).or_insert(1);
        (item, uid(&format!("{of_row:016x}-{number}")))
    };
    (0..input.len()).filter(|&item| own_id(input, item).is_empty()).map(uid_of).collect()
}

/// What all calendars of one plan have in common.
struct Calendars<'a> {
    report: &'a Report,
    captions: Captions<'a>,
    title: Option<&'a str>,
    term: Option<Term>,
    made_uids: FxHashMap<usize, String>,
    now: Timestamp,
}

impl Report {
    /// The name and the calendar of each person who has a row in the plan, or else of each resource.
    ///
    /// # Errors
    ///
    /// Fails if an option names nothing in the tables.
    #[doc(hidden)]
    pub fn calendars(&self, is_by_person: bool, options: &HandOut) -> Result<Vec<(&str, Vec<u8>)>, Error> {
        let owners = match is_by_person {
            true => [self.of_people(0..self.input.people.names.len()), self.of_other_members()].concat(),
            false => self.of_resources(|own| !self.input.is_person_in_pool(own)),
        };
        let (calendars, mut written) = (Calendars::new(self, options)?, Vec::new());
        let is_wanted = |name: &str| options.only.as_ref().is_none_or(|only| only == name);
        for (name, items) in owners.into_iter().filter(|(name, items)| !items.is_empty() && is_wanted(name)) {
            let mut bytes = Vec::new();
            calendars.write(&items, &mut bytes)?;
            written.push((name, bytes));
        }
        Ok(written)
    }

    /// The calendar of the whole plan.
    ///
    /// # Errors
    ///
    /// Fails as [`calendars`](Self::calendars) does, or if `writer` fails.
    #[doc(hidden)]
    pub fn write_calendar(&self, options: &HandOut, writer: &mut dyn Write) -> Result<(), Error> {
        Ok(Calendars::new(self, options)?.write(&self.placed_items(), writer)?)
    }
}

impl<'a> Calendars<'a> {
    fn new(report: &'a Report, options: &'a HandOut) -> Result<Self, Error> {
        Ok(Self {
            report,
            captions: Captions::new(report, options)?,
            title: options.title.as_deref(),
            term: Term::of(&report.input, options)?,
            made_uids: made_uids(report, options),
            now: Timestamp::now(),
        })
    }

    fn write(&self, items: &[usize], writer: &mut dyn Write) -> io::Result<()> {
        let zone = self.report.input.scale.zone.as_ref().and_then(|zone| zone.iana_name());
        let names = [
            zone.map(|name| format!("X-WR-TIMEZONE:{name}")),
            self.title.map(|title| format!("X-WR-CALNAME:{}", escaped(title))),
        ];
        let opening = ["BEGIN:VCALENDAR", "VERSION:2.0", "PRODID:-//Slotwise//Slotwise//EN"];
        opening
            .into_iter()
            .chain(names.iter().flatten().map(String::as_str))
            .try_for_each(|text| line(writer, text))?;
        let sequence = (self.now.as_second() - SEQUENCE_BEGINS).clamp(0, i32::MAX.into());
        let version = [self.now.strftime("DTSTAMP:%Y%m%dT%H%M%SZ").to_string(), format!("SEQUENCE:{sequence}")];
        let mut is_empty = true;
        for placed in items.iter().filter_map(|&item| self.report.placement(item)) {
            let Some(times) = self.times(placed) else { continue };
            let uid =
                self.made_uids.get(&placed.row).cloned().unwrap_or_else(|| uid(&self.report.input.id(placed.row)));
            line(writer, "BEGIN:VEVENT")?;
            line(writer, &format!("UID:{uid}"))?;
            version.iter().chain(&times).chain(&self.texts(placed.row)).try_for_each(|text| line(writer, text))?;
            line(writer, "END:VEVENT")?;
            is_empty = false;
        }
        // A calendar must hold some component, and a zone is one that no program shows.
        if is_empty {
            UTC_ZONE.split(' ').try_for_each(|text| line(writer, text))?;
        }
        line(writer, "END:VCALENDAR")
    }

    /// `None` for a weekly row that never comes within the term.
    fn times(&self, placed: &Placement) -> Option<Vec<String>> {
        let (scale, end) = (&self.report.input.scale, self.report.end(placed));
        if scale.kind == TimeKind::Weekly {
            return self.weekly_times(placed.start, end);
        }
        let written = |time: Time| match (self.report.as_dates, &scale.zone) {
            (true, _) => scale.local(time).0.strftime(";VALUE=DATE:%Y%m%d").to_string(),
            (false, None) => scale.local(time).0.strftime(":%Y%m%dT%H%M%S").to_string(),
            (false, Some(_)) => scale.instant(time).strftime(":%Y%m%dT%H%M%SZ").to_string(),
        };
        Some(vec![format!("DTSTART{}", written(placed.start)), format!("DTEND{}", written(end))])
    }

    /// A cycle begins with the week in which the term does; or without a term, on the coming Monday.
    fn weekly_times(&self, start: Time, end: Time) -> Option<Vec<String>> {
        let scale = &self.report.input.scale;
        let coming_monday = || Offset::UTC.to_datetime(self.now).date().nth_weekday(1, Weekday::Monday).ok();
        let first_day = self.term.map(|term| term.first).or_else(coming_monday)?;
        let monday = DateTime::from(first_day.saturating_sub(first_day.weekday().to_monday_zero_offset().days()));
        let weeks = scale.weeks.len().max(1) as i64;
        let after =
            |from: DateTime, ticks: Time| from.saturating_add(SignedDuration::from_secs(ticks / scale.per_second()));
        let cycle = weeks * scale.week_length();
        let in_first_cycle = after(monday, start.rem_euclid(cycle));
        let first = if in_first_cycle.date() < first_day { after(in_first_cycle, cycle) } else { in_first_cycle };
        let interval = if weeks > 1 { format!(";INTERVAL={weeks}") } else { String::new() };
        let until = self.term.map(|term| term.last.strftime(";UNTIL=%Y%m%dT235959").to_string()).unwrap_or_default();
        self.term.is_none_or(|term| first.date() <= term.last).then(|| {
            vec![
                first.strftime("DTSTART:%Y%m%dT%H%M%S").to_string(),
                after(first, end - start).strftime("DTEND:%Y%m%dT%H%M%S").to_string(),
                format!("RRULE:FREQ=WEEKLY{interval}{until}"),
            ]
        })
    }

    fn texts(&self, item: usize) -> Vec<String> {
        let (report, input) = (self.report, &self.report.input);
        let units = report.placements(item).iter().filter(|unit| report.shows(item, Some(unit.resource)));
        // Where the task is to find the like resources, their numbers are the answer.
        let is_told = |unit: &&Placement| input.is_given(unit.resource) || !input.has_any_machines;
        let places: Vec<&str> = units.filter(is_told).map(|unit| input.shown_resource(unit.resource)).collect();
        let members = report.names_of_members(item);
        let people = input.who(item).iter().filter(|&&person| !input.is_row_itself(person, item));
        let company: Vec<&str> =
            people.map(|&person| input.people.names[person].as_str()).chain(members.iter().copied()).collect();
        let taken = || members.iter().map(|name| escaped(name)).collect::<Vec<_>>().join(",");
        let lines = [
            Some(format!("SUMMARY:{}", escaped(&self.captions.label(item)))),
            Some(format!("LOCATION:{}", escaped(&places.join(", ")))),
            Some(format!("X-SLOTWISE-ID:{}", escaped(&input.id(item)))),
            // Few programs show the resources of an event, so the description names them too.
            (!company.is_empty()).then(|| format!("DESCRIPTION:{}", escaped(&company.join("; ")))),
            (!members.is_empty()).then(|| format!("RESOURCES:{}", taken())),
        ];
        lines.into_iter().flatten().collect()
    }
}
