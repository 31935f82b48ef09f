//! iCalendar events as rows: one for each occurrence.

mod free_busy;
mod lines;
mod observances;
mod passed_over;
mod recurrence;
mod starts;
mod zones;

use super::block::Block;
use super::{Form, Sought, Table};
use crate::cells::list::cell_of;
use crate::error::{Complaint, Fault};
use crate::notes::Notes;
use crate::text::{count, quoted};
use crate::{Error, limits};
use jiff::civil::{Date, DateTime};
use jiff::tz::TimeZone;
use jiff::{Span, ToSpan};
use lines::{Component, Property};
pub(super) use lines::{is_calendar, with_whole_letters};
use passed_over::PassedOver;
use rustc_hash::FxHashMap;
use starts::{Starts, rules};
use std::collections::{BTreeMap, BTreeSet};
use zones::{Moment, Zones, out_of_range};

/// The days for which recurrences are expanded. Rows are filtered exactly later, so these need only be generous.
#[derive(Clone, Copy, Default)]
pub(crate) struct Horizon {
    pub first: Option<Date>,
    pub last: Option<Date>,
}

/// What the events are read as, which decides what free time means.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    Rows,
    Closures,
    OpenTimes,
}

/// These fill a column only if an option names it.
const ON_REQUEST: [&str; 2] = ["UID", "TRANSP"];
const CARRIED: [&str; 4] = ["SUMMARY", "LOCATION", "CATEGORIES", "DESCRIPTION"];
/// A property `X-SLOTWISE-GRADE` fills the column `grade`.
const OWN: &str = "X-SLOTWISE-";

/// How many days and times all rules of a file may try: about a second's work.
const MOST_WORK: i64 = 10_000_000;

struct Reader<'a> {
    name: &'a str,
    zones: Zones,
    horizon: Horizon,
    purpose: Purpose,
    keeps_free_time: bool,
    /// The properties that fill the columns after the usual ones.
    extra: Vec<&'a str>,
    block: Block,
    work: i64,
    occurrences: usize,
    passed_over: PassedOver,
    unfinished: Vec<u32>,
}

pub(super) fn read(name: &str, text: &str, sought: &Sought, notes: &mut Notes) -> Result<Table, Error> {
    let is_asked_for = |name: &&str| sought.named_headers.iter().any(|header| header.eq_ignore_ascii_case(name));
    let components = lines::components(name, text)?;
    let events: Vec<&Component> = components.iter().filter(|component| component.name == "VEVENT").collect();
    let names = events.iter().flat_map(|event| &event.properties).map(|property| property.name.as_str());
    let extra: BTreeSet<&str> = names.filter(|name| name.strip_prefix(OWN).is_some_and(|own| own != "ID")).collect();
    let mut reader = Reader {
        name,
        zones: Zones::new(&components),
        horizon: sought.horizon,
        purpose: sought.purpose,
        keeps_free_time: sought.purpose != Purpose::Closures || sought.keeps_every_status,
        extra: extra.into_iter().chain(ON_REQUEST.into_iter().filter(is_asked_for)).collect(),
        block: Block::default(),
        work: MOST_WORK,
        occurrences: 0,
        passed_over: PassedOver::default(),
        unfinished: Vec::new(),
    };
    let own =
        reader.extra.iter().take(limits::COLUMNS).map(|name| name.strip_prefix(OWN).unwrap_or(name).to_lowercase());
    reader.block.push(
        0,
        ["id", "start", "end", "name", "location", "categories", "description"]
            .map(String::from)
            .into_iter()
            .chain(own),
    );

    let (mut numbers, mut series) = (FxHashMap::default(), Vec::<(String, Vec<&Component>)>::new());
    for &event in &events {
        let uid = event.get("UID").map_or(format!("line-{}", event.line), Property::text);
        let number = *numbers.entry(uid.clone()).or_insert(series.len());
        series.resize(series.len().max(number + 1), (uid, Vec::new()));
        series[number].1.push(event);
    }
    let mut error = Error::default();
    for (uid, mut events) in series {
        events.sort_by_key(|event| sequence(event));
        if let Err(fault) = reader.series(&uid, &events) {
            error.push(fault);
            if reader.work < 0 || reader.occurrences > limits::OCCURRENCES {
                return Err(error);
            }
        }
    }
    for other in components.iter().filter(|other| ["VTODO", "VJOURNAL", "VFREEBUSY"].contains(&other.name.as_str())) {
        match reader.free_busy(other) {
            Ok(is_read) => reader.passed_over.no_events += usize::from(!is_read),
            Err(fault) => error.push(fault),
        }
    }

    reader.passed_over.tell(name, reader.block.records.len() == 1, notes);
    let free = events.iter().filter(|event| is_free_time(event)).count();
    if free > 0 && sought.purpose == Purpose::Rows && !is_asked_for(&"TRANSP") {
        let (events, option) = (count(free, "event"), "--where \"transp!=transparent\"");
        notes.note(format!("{name}: read {events} shown as free time like any other; {option} passes them over"));
    }
    let table = Table::new(name, Form::Calendar, vec![reader.block]);
    Ok(Table { unfinished_series: reader.unfinished, faults: error, ..table })
}

impl Reader<'_> {
    fn fault(&self, property: &Property) -> impl Fn(Complaint) -> Fault + use<> {
        let (line, place, text) = (
            property.line,
            format!("{}, line {}, {}", self.name, property.line, property.name),
            property.value.clone(),
        );
        move |complaint| Fault { line, ..complaint.at(&place, &text) }
    }

    fn moment(&self, property: &Property) -> Result<Moment, Fault> {
        self.zones.moment(property, &property.value).map_err(self.fault(property))
    }

    fn start(&self, event: &Component) -> Result<Moment, Fault> {
        let missing = || {
            Complaint::new("this event has no DTSTART", "give it a start")
                .at(format!("{}, line {}", self.name, event.line), "")
        };
        self.moment(event.get("DTSTART").or(event.get("RECURRENCE-ID")).ok_or_else(missing)?)
    }

    /// How long the event lasts, if it says: days follow the calendar, and an end gives an exact length.
    fn length(&self, event: &Component, start: &Moment) -> Result<Option<Span>, Fault> {
        if let Some(property) = event.get("DTEND") {
            return between(start, &self.moment(property)?).map(Some).map_err(self.fault(property));
        }
        event.get("DURATION").map(|property| duration(&property.value).map_err(self.fault(property))).transpose()
    }

    /// The events that share a UID: the series itself, and changes to single occurrences.
    fn series(&mut self, uid: &str, events: &[&Component]) -> Result<(), Fault> {
        let (changes, masters): (Vec<&Component>, Vec<_>) =
            events.iter().partition(|event| event.get("RECURRENCE-ID").is_some());
        if let [.., older, newer] = masters[..]
            && older.text("SEQUENCE") == newer.text("SEQUENCE")
        {
            let twice = Complaint::new(
                format!("is also the UID of the event at line {}", older.line),
                "remove one, or give each its own UID",
            );
            return Err(twice.at(format!("{}, line {}", self.name, newer.line), uid));
        }
        let master = masters.last().copied();
        let start = self.start(master.unwrap_or(events[0]))?;
        let length = master.map(|master| self.length(master, &start)).transpose()?.flatten();
        let mut changed = BTreeMap::new();
        for (&change, property) in changes.iter().filter_map(|change| Some((change, change.get("RECURRENCE-ID")?))) {
            let original = self.moment(property)?;
            let local = if original.is_date {
                original.local.date().to_datetime(start.local.time())
            } else {
                original.local_like(&start).map_err(self.fault(property))?
            };
            changed.insert(
                if start.is_date { local.start_of_day() } else { local },
                (change, property.parameter("RANGE").is_some()),
            );
        }
        let horizon = self.horizon_before_shifts(&changed, &start, length)?;
        let mut starts = Starts::default();
        if let Some(master) = master {
            starts = self.starts(master, &start, horizon)?;
            // An occurrence that was changed and then deleted is gone; some programs exclude it in order to change it.
            let known = changed.len();
            changed.retain(|original, (change, is_onward)| {
                *is_onward || !starts.excludes(*original) || sequence(change) > sequence(master)
            });
            self.passed_over.cancelled += known - changed.len();
            // Cutting a series short leaves the changes to its later occurrences behind.
            let known = changed.len();
            changed
                .retain(|&original, (change, _)| !starts.has_ended_by(original) || sequence(change) > sequence(master));
            self.passed_over.stale_changes += known - changed.len();
            self.add_repeated_hour(uid, master, &starts, &changes, length)?;
        }
        let mut starts = starts.local;
        let recurs =
            !changed.is_empty() || master.is_some_and(|master| rules(master).chain(master.all("RDATE")).count() > 0);
        starts.extend(changed.keys().map(|&original| (original, None)));

        let mut ruling = master.map(|master| (master, Span::new(), length));
        for (original, own_length) in starts {
            let id = match (recurs, start.is_date) {
                (false, _) => {
                    Some(events[0].text("X-SLOTWISE-ID")).filter(|id| !id.is_empty()).unwrap_or_else(|| uid.to_owned())
                }
                (true, true) => format!("{uid}/{}", original.date()),
                (true, false) => format!("{uid}/{original}"),
            };
            let (event, begins, length) = if let Some(&(change, is_onward)) = changed.get(&original) {
                let begins = self.start(change)?;
                let length = self.length(change, &begins)?.or(length);
                if is_onward {
                    let moved = begins.local_like(&start).and_then(|local| original.until(local).map_err(out_of_range));
                    ruling = Some((change, moved.map_err(self.fault(&change.properties[0]))?, length));
                }
                (change, begins, length)
            } else {
                let Some((event, moved, length)) = ruling else { continue };
                (event, Moment { local: original.saturating_add(moved), ..start.clone() }, own_length.or(length))
            };
            self.add(id, event, master, &begins, length)
                .map_err(self.fault(event.get("DTSTART").unwrap_or(&event.properties[0])))?;
        }
        Ok(())
    }

    /// Adds the extra dates that only an instant can name, unless they have been changed.
    fn add_repeated_hour(
        &mut self,
        uid: &str,
        master: &Component,
        starts: &Starts,
        changes: &[&Component],
        length: Option<Span>,
    ) -> Result<(), Fault> {
        for (&instant, own_length) in &starts.in_repeated_hour {
            let mut originals = changes.iter().filter_map(|change| self.moment(change.get("RECURRENCE-ID")?).ok());
            if originals.all(|original| original.instant() != Ok(instant)) {
                let begins =
                    Moment { local: TimeZone::UTC.to_datetime(instant), zone: Some(TimeZone::UTC), is_date: false };
                self.add(format!("{uid}/{instant}"), master, None, &begins, own_length.or(length))
                    .map_err(self.fault(&master.properties[0]))?;
            }
        }
        Ok(())
    }

    /// The days on which a series must be expanded, given that changes may shift its later occurrences.
    fn horizon_before_shifts(
        &self,
        changed: &BTreeMap<DateTime, (&Component, bool)>,
        start: &Moment,
        length: Option<Span>,
    ) -> Result<Horizon, Fault> {
        let days = |from: DateTime, to: DateTime| to.duration_since(from).as_hours() / 24;
        let end = |begins: &Moment, length: Option<Span>| begins.local.saturating_add(length.unwrap_or(1.day()));
        let (mut latest_end, mut earliest_start) = (days(start.local, end(start, length)).max(0), 0);
        for (&original, &(change, _)) in changed.iter().filter(|(_, (_, is_onward))| *is_onward) {
            let begins = self.start(change)?;
            latest_end = latest_end.max(days(original, end(&begins, self.length(change, &begins)?.or(length))) + 1);
            earliest_start = earliest_start.min(days(original, begins.local) - 1);
        }
        let before = |day: Date, days: i64| day.saturating_sub(jiff::SignedDuration::from_hours(24 * days));
        Ok(Horizon {
            first: self.horizon.first.map(|first| before(first, latest_end + 1)),
            last: self.horizon.last.map(|last| before(last, earliest_start)),
        })
    }

    fn add(
        &mut self,
        id: String,
        event: &Component,
        master: Option<&Component>,
        start: &Moment,
        length: Option<Span>,
    ) -> Result<(), Complaint> {
        let is_cancelled = |event: &Component| event.text("STATUS").eq_ignore_ascii_case("CANCELLED");
        if is_cancelled(event) || master.is_some_and(is_cancelled) {
            self.passed_over.cancelled += 1;
            return Ok(());
        } else if is_free_time(event) && !self.keeps_free_time {
            self.passed_over.free += 1;
            return Ok(());
        }
        let text = |name: &str| cell(name, event, master);
        let begins = start.zoned()?;
        let ends = begins.checked_add(length.unwrap_or(i32::from(start.is_date).days())).map_err(out_of_range)?;
        if ends == begins {
            self.passed_over.instants.insert(quoted(&text("SUMMARY")));
            return Ok(());
        }
        let shown = |zoned: jiff::ZonedDateTime| match self
            .zones
            .home
            .as_ref()
            .filter(|_| start.zone == Some(TimeZone::UTC))
            .or(start.zone.as_ref())
        {
            None if start.is_date && zoned.datetime() == zoned.datetime().start_of_day() => zoned.date().to_string(),
            None => zoned.datetime().to_string(),
            Some(zone) => {
                let zoned = zoned.with_time_zone(zone.clone());
                let name = zone.iana_name().filter(|name| !["UTC", ""].contains(name)).map(|name| format!("[{name}]"));
                format!("{}{}", zoned.timestamp().display_with_offset(zoned.offset()), name.unwrap_or_default())
            }
        };
        let cells: Vec<String> = [id, shown(begins), shown(ends)]
            .into_iter()
            .chain(CARRIED.iter().chain(&self.extra).map(|name| text(name)))
            .collect();
        self.block.push(event.line, cells);
        if self.block.is_over_limit() {
            self.work = -1;
            return Err(Complaint::new(
                "brings the calendar beyond 1 GiB of text",
                "give a shorter range with --from and --to",
            ));
        }
        Ok(())
    }
}

/// A changed occurrence is whole in itself, so a place that it lacks is gone. Only what names it, and Slotwise's own
/// properties, which calendar programs do not copy, come from its series.
fn cell(name: &str, event: &Component, master: Option<&Component>) -> String {
    if name == "CATEGORIES" {
        return cell_of(&event.all("CATEGORIES").flat_map(Property::items).collect::<Vec<_>>());
    }
    let series = master.filter(|_| name == "SUMMARY" || name.starts_with(OWN));
    let mut properties = event.properties.iter().chain(series.iter().flat_map(|series| &series.properties));
    properties.find(|property| property.name == name).map(Property::text).unwrap_or_default()
}

fn is_free_time(event: &Component) -> bool {
    event.text("TRANSP").eq_ignore_ascii_case("TRANSPARENT")
}

/// How often the event has been revised.
fn sequence(event: &Component) -> u32 {
    event.text("SEQUENCE").parse().unwrap_or(0)
}

fn duration(text: &str) -> Result<Span, Complaint> {
    text.parse()
        .ok()
        .filter(|_| text.contains(['P', 'p']))
        .ok_or_else(|| Complaint::new("is not a duration", "write it like PT1H30M"))
}

fn between(start: &Moment, end: &Moment) -> Result<Span, Complaint> {
    let end = Moment { zone: end.zone.clone().or(start.zone.clone()), ..end.clone() };
    start.instant()?.until(end.instant()?).map_err(out_of_range)
}
