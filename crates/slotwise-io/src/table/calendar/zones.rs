//! The zones and times of a calendar.

use super::lines::{Component, Property};
use super::observances;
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
            let parts: Vec<_> = components[index + 1..].iter().take_while(|part| part.parent == Some(index)).collect();
            let name = definition.text("TZID");
            // A place has its whole history in the database. A name such as EST means what the file says it means.
            let place = zone::of_place(&name).or_else(|| zone::of_place(&definition.text("X-LIC-LOCATION")));
            let zone = place.or_else(|| observances::zone_of(&parts)).or_else(|| zone::named(&name))?;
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
