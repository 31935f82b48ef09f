//! The zones and times of a calendar.

use super::lines::{Component, Property};
use super::recurrence::Rule;
use crate::cells::zone;
use crate::error::Complaint;
use jiff::civil::{Date, DateTime};
use jiff::tz::TimeZone;
use jiff::{Timestamp, ZonedDateTime};
use rustc_hash::FxHashMap;

/// A date, a floating time, or a time in a zone.
#[derive(Clone)]
pub(super) struct Moment {
    pub local: DateTime,
    pub zone: Option<TimeZone>,
    pub is_date: bool,
}

impl Moment {
    /// A time that the clock skips moves forward; one that it repeats is the first. Floating times count as UTC.
    pub fn zoned(&self) -> Result<ZonedDateTime, Complaint> {
        self.local.to_zoned_datetime(self.zone.clone().unwrap_or(TimeZone::UTC)).map_err(out_of_range)
    }

    pub fn instant(&self) -> Result<Timestamp, Complaint> {
        self.zoned().map(|zoned| zoned.timestamp())
    }

    /// The same instant as a local time beside `other`.
    pub fn local_like(&self, other: &Self) -> Result<DateTime, Complaint> {
        Ok(match (&self.zone, &other.zone) {
            (Some(_), Some(zone)) => zone.to_datetime(self.instant()?),
            _ => self.local,
        })
    }
}

pub(super) fn out_of_range(_: jiff::Error) -> Complaint {
    Complaint::new("lies outside the range of dates", "correct it in the calendar")
}

pub(super) struct Zones {
    defined: FxHashMap<String, TimeZone>,
    /// The zone that the calendar as a whole is kept in.
    pub home: Option<TimeZone>,
}

impl Zones {
    pub fn new(components: &[Component]) -> Self {
        let definitions = components.iter().enumerate().filter(|(_, component)| component.name == "VTIMEZONE");
        let define = |(index, definition): (usize, &Component)| {
            let observances: Vec<_> =
                components[index + 1..].iter().take_while(|part| part.parent == Some(index)).collect();
            let name = definition.text("TZID");
            // A place has its whole history in the database. A name such as EST means what the file says it means.
            let place = zone::of_place(&name).or_else(|| zone::of_place(&definition.text("X-LIC-LOCATION")));
            let zone = place.or_else(|| from_rules(&observances)).or_else(|| zone::named(&name))?;
            Some((name, zone))
        };
        let home = components.first().and_then(|calendar| zone::named(&calendar.text("X-WR-TIMEZONE")));
        Self { defined: definitions.filter_map(define).collect(), home }
    }

    /// Reads `text`, which is the value of `property` or one of a list there.
    pub fn moment(&self, property: &Property, text: &str) -> Result<Moment, Complaint> {
        let unreadable = |_| Complaint::new("is not a date or time", "write it like 20270301 or 20270301T090000");
        let (text, is_utc) = text.strip_suffix(['Z', 'z']).map_or((text, false), |text| (text, true));
        if !text.contains(['T', 't']) {
            return Ok(Moment { local: text.parse::<Date>().map_err(unreadable)?.into(), zone: None, is_date: true });
        }
        let unknown = |name| {
            Complaint::new(
                format!("is in the zone {name}, which is neither known nor defined"),
                "export the calendar with its zones",
            )
        };
        let zone = match property.parameter("TZID") {
            _ if is_utc => Some(TimeZone::UTC),
            Some(name) => {
                Some(self.defined.get(name).cloned().or_else(|| zone::named(name)).ok_or_else(|| unknown(name))?)
            }
            None => self.home.clone(),
        };
        Ok(Moment { local: text.parse().map_err(unreadable)?, zone, is_date: false })
    }
}

/// A zone with a name of the exporter's own making, from its latest standard and daylight rules.
fn from_rules(observances: &[&Component]) -> Option<TimeZone> {
    let latest =
        |name: &str| observances.iter().filter(|part| part.name == name).max_by_key(|part| part.text("DTSTART"));
    let offset = |part: &Component| zone::offset(&part.text("TZOFFSETTO"));
    let (standard, daylight) = (latest("STANDARD").or(latest("DAYLIGHT"))?, latest("DAYLIGHT"));
    let Some(daylight) = daylight.filter(|daylight| offset(daylight) != offset(standard)) else {
        return offset(standard).map(zone::fixed);
    };
    let posix_offset = |part: &Component| {
        offset(part)
            .map(|east| format!("{}{}:{:02}", if east > 0 { "-" } else { "" }, east.abs() / 3600, east.abs() / 60 % 60))
    };
    let change = |part: &Component| {
        let rule = Rule::parse(&part.text("RRULE")).filter(|rule| rule.until.is_none())?;
        let (&[month], &[(which, weekday)]) = (&rule.months[..], &rule.weekdays[..]) else { return None };
        // The second Sunday may also be given as the Sunday among the days 8 to 14.
        let which = match (which, &rule.month_days[..]) {
            (-1 | 1..=5, []) => which,
            (0, &[first @ (1 | 8 | 15 | 22), _, _, _, _, _, last]) if last == first + 6 => last / 7,
            (0, [-7, _, _, _, _, _, -1] | [25, _, _, _, _, _, 31]) => -1,
            _ => return None,
        };
        let time = part.text("DTSTART").parse::<DateTime>().ok()?.time();
        Some(format!("M{month}.{}.{}/{time}", if which < 0 { 5 } else { which }, (weekday + 1) % 7))
    };
    TimeZone::posix(&format!(
        "STD{}DST{},{},{}",
        posix_offset(standard)?,
        posix_offset(daylight)?,
        change(daylight)?,
        change(standard)?
    ))
    .ok()
}
