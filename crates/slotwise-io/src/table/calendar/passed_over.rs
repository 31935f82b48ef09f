//! What a calendar holds that becomes no row.

use crate::notes::Notes;
use crate::text::{count, list};
use std::collections::BTreeSet;

#[derive(Default)]
pub(super) struct PassedOver {
    pub cancelled: usize,
    pub ended_before_start: usize,
    /// Changes to occurrences that lie after the end of their series.
    pub stale_changes: usize,
    /// Events that are shown as free time, in a calendar of closures.
    pub free: usize,
    pub no_events: usize,
    /// The names of events that take no time.
    pub instants: BTreeSet<String>,
}

impl PassedOver {
    /// `is_all` says that no row is left.
    pub fn tell(self, name: &str, is_all: bool, notes: &mut Notes) {
        let kinds = [
            (self.cancelled, "cancelled event", ""),
            (self.ended_before_start, "repeating event", " whose rule ends before it starts"),
            (self.stale_changes, "changed occurrence", " after the end of its series"),
            (self.no_events, "to-do, journal or free/busy item", ""),
        ];
        for (number, noun, which) in kinds.into_iter().filter(|kind| kind.0 > 0) {
            notes.note(format!("{name}: passed over {}{which}", count(number, noun)));
        }
        if self.free > 0 {
            let events = count(self.free, "event");
            let text =
                format!("{name}: passed over {events} shown as free time; to keep them, give --column closed.status=");
            // Lists of public holidays mark every day so.
            if is_all { notes.warn(text) } else { notes.note(text) }
        }
        if !self.instants.is_empty() {
            let names = list(&Vec::from_iter(self.instants), 5);
            notes.note(format!("{name}: passed over events that take no time: {names}"));
        }
    }
}
