//! The placed rows as iCalendar events (RFC 5545).

use crate::Report;
use crate::input::columns::Role;
use crate::input::scale::TimeKind;
use jiff::civil::Weekday;
use jiff::tz::Offset;
use jiff::{SignedDuration, Timestamp};
use rustc_hash::FxHashMap;
use slotwise::Placement;
use std::io::{self, Write};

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

impl Report {
    /// The name and the calendar of each person who has a row in the plan, or else of each resource.
    #[doc(hidden)]
    pub fn calendars(&self, is_by_person: bool) -> impl Iterator<Item = (&str, Vec<u8>)> {
        let names = if is_by_person { &self.input.people.names } else { &self.input.catalogue.names };
        let mut plans: Vec<Vec<&Placement>> = vec![Vec::new(); names.len()];
        let overlapping = self.input.overlapping();
        let (people, mut of_person) = (&self.input.people, FxHashMap::default());
        for placed in self.plan() {
            let mut owners: Vec<usize> = if is_by_person {
                let attendants = self.attendants(placed.row);
                attendants
                    .flat_map(|own| of_person.entry(own).or_insert_with(|| people.overlapping(own)).clone())
                    .collect()
            } else {
                let as_members = self.input.who(placed.row).iter().filter_map(|&person| self.input.as_member(person));
                let taken = self.members(placed.row).chain(as_members).chain([placed.resource]);
                taken.flat_map(|own| overlapping.get(own).into_iter().flatten().copied().chain([own])).collect()
            };
            owners.sort_unstable();
            owners.dedup();
            for owner in owners {
                plans[owner].push(placed);
            }
        }
        names.iter().zip(plans).filter(|(_, plan)| !plan.is_empty()).map(|(name, plan)| {
            let mut bytes = Vec::new();
            // Writing to memory cannot fail.
            let _ = write_events(self, &plan, &mut bytes);
            (name.as_str(), bytes)
        })
    }
}

pub(super) fn write(report: &Report, writer: &mut dyn Write) -> io::Result<()> {
    write_events(report, &report.shown_plan().collect::<Vec<_>>(), writer)
}

fn write_events(report: &Report, shown: &[&Placement], writer: &mut dyn Write) -> io::Result<()> {
    let (input, scale) = (&report.input, &report.input.scale);
    // A weekly timetable repeats from the coming Monday on.
    let is_weekly = scale.kind == TimeKind::Weekly;
    let today = Offset::UTC.to_datetime(Timestamp::now()).start_of_day();
    let monday = today.nth_weekday(1, Weekday::Monday).unwrap_or(today);
    let time = |time: slotwise::Time| match (report.as_dates, &scale.zone) {
        _ if is_weekly => monday
            .saturating_add(SignedDuration::from_secs(time / scale.per_second()))
            .strftime(":%Y%m%dT%H%M%S")
            .to_string(),
        (true, _) => scale.local(time).0.strftime(";VALUE=DATE:%Y%m%d").to_string(),
        (false, None) => scale.local(time).0.strftime(":%Y%m%dT%H%M%S").to_string(),
        (false, Some(_)) => scale.instant(time).strftime(":%Y%m%dT%H%M%SZ").to_string(),
    };
    let interval = Some(scale.weeks.len()).filter(|&weeks| weeks > 1).map(|weeks| format!(";INTERVAL={weeks}"));
    let recurrence = format!("RRULE:FREQ=WEEKLY{}", interval.unwrap_or_default());
    let stamp = Timestamp::now().strftime("DTSTAMP:%Y%m%dT%H%M%SZ").to_string();
    let zone = scale.zone.as_ref().and_then(|zone| zone.iana_name()).map(|name| format!("X-WR-TIMEZONE:{name}"));
    let opening = ["BEGIN:VCALENDAR", "VERSION:2.0", "PRODID:-//Slotwise//Slotwise//EN"];
    opening.into_iter().chain(zone.as_deref()).try_for_each(|text| line(writer, text))?;

    // A calendar must hold some component, and a zone is one that no program shows.
    if shown.is_empty() {
        UTC_ZONE.split(' ').try_for_each(|text| line(writer, text))?;
    }
    for units in shown.chunk_by(|a, b| a.row == b.row) {
        let placed = units[0];
        let resources: Vec<&str> = units.iter().map(|unit| input.shown_resource(unit.resource)).collect();
        let members = report.names_of_members(placed.row);
        let people = input.who(placed.row).iter().map(|&person| input.people.names[person].as_str());
        let company: Vec<&str> = people.chain(members.iter().copied()).collect();
        let (id, name) = (input.id(placed.row), input.cell(placed.row, Role::Name));
        let title = if input.trade.is_some() {
            input.label(placed.row)
        } else if name.is_empty() {
            id.clone()
        } else {
            name.into()
        };
        let lines = [
            "BEGIN:VEVENT".to_owned(),
            format!("UID:{}", uid(&id)),
            stamp.clone(),
            format!("DTSTART{}", time(placed.start)),
            format!("DTEND{}", time(report.end(placed))),
            format!("SUMMARY:{}", escaped(&title)),
            format!("LOCATION:{}", escaped(&resources.join(", "))),
            format!("X-SLOTWISE-ID:{}", escaped(&id)),
        ];
        // Few programs show the resources of an event, so the description names them too.
        let description = (!company.is_empty()).then(|| format!("DESCRIPTION:{}", escaped(&company.join("; "))));
        let taken = (!members.is_empty())
            .then(|| format!("RESOURCES:{}", members.iter().map(|name| escaped(name)).collect::<Vec<_>>().join(",")));
        let closing = description
            .as_deref()
            .into_iter()
            .chain(taken.as_deref())
            .chain(is_weekly.then_some(recurrence.as_str()))
            .chain(["END:VEVENT"]);
        lines.iter().map(String::as_str).chain(closing).try_for_each(|text| line(writer, text))?;
    }
    line(writer, "END:VCALENDAR")
}
