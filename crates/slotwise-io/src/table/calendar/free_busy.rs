//! `VFREEBUSY`: the times at which somebody is busy or free, without the events.

use super::lines::Component;
use super::zones::Moment;
use super::{Purpose, Reader, between, duration};
use crate::error::{Complaint, Fault};
use jiff::Span;

impl Reader<'_> {
    /// Adds a row for each busy period to closures, and for each free one to open times. Returns whether it added any.
    pub(super) fn free_busy(&mut self, list: &Component) -> Result<bool, Fault> {
        let mut has_added = false;
        for property in list.all("FREEBUSY") {
            let is_free = property.parameter("FBTYPE").is_some_and(|kind| kind.eq_ignore_ascii_case("FREE"));
            if self.purpose != if is_free { Purpose::OpenTimes } else { Purpose::Closures } {
                continue;
            }
            for period in property.items() {
                let read = || -> Result<(Moment, Span), Complaint> {
                    let unreadable = || Complaint::new("is not a period", "write it like 20270301T090000Z/PT1H");
                    let (start, end) = period.trim().split_once('/').ok_or_else(unreadable)?;
                    let start = self.zones.moment(property, start)?;
                    let length = duration(end).or_else(|_| between(&start, &self.zones.moment(property, end)?))?;
                    Ok((start, length))
                };
                let (start, length) = read().map_err(self.fault(property))?;
                let id = format!("{}/{}", list.text("UID"), start.local);
                self.add(id, list, None, &start, Some(length)).map_err(self.fault(property))?;
                has_added = true;
            }
        }
        Ok(has_added)
    }
}
