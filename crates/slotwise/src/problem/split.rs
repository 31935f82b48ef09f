//! What a split is asked to do.

use crate::{Error, Limits, Time};

/// The most events that a split takes, because its tables grow with the square of their number.
/// With [`Problem::one_handover`] this limit does not apply.
pub const MOST_EVENTS: usize = 100_000;

/// An event at a fixed time.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Event {
    /// When it begins.
    pub start: Time,
    /// When it ends; the other venue may begin then.
    pub end: Time,
    /// Whether it must be held.
    pub required: bool,
}

impl Event {
    /// An event that may be dropped.
    pub fn new(start: Time, end: Time) -> Self {
        Self { start, end, required: false }
    }
}

/// Events to share between two venues that never run at once. Events in one venue may overlap.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Problem {
    /// The rows.
    pub events: Vec<Event>,
    /// The least time between an event in one venue and an event in the other.
    pub gap: Time,
    /// Whether one venue must finish before the other begins.
    pub one_handover: bool,
}

impl Problem {
    /// A problem with no gap and any number of handovers.
    pub fn new(events: Vec<Event>) -> Self {
        Self { events, ..Self::default() }
    }

    /// The events' spans, each lengthened by the gap.
    pub(crate) fn spans(&self) -> Result<Vec<[Time; 2]>, Error> {
        Error::limit_rows(self.events.len(), if self.one_handover { crate::MOST_ROWS } else { MOST_EVENTS })?;
        if self.gap < 0 {
            return Err(Error::NegativeGap);
        }
        let span = |(row, event): (usize, &Event)| match event.end.checked_add(self.gap) {
            _ if event.end <= event.start => Err(Error::EmptySpan { row }),
            Some(end) => Ok([event.start, end]),
            None => Err(Error::TimeOverflow { row }),
        };
        self.events.iter().enumerate().map(span).collect()
    }
}

/// What to work out beside the plan, and for how long.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Fills [`Outcome::what_if`](crate::Outcome::what_if).
    pub what_if: bool,
    /// Fills [`Outcome::tradeoff`](crate::Outcome::tradeoff).
    pub tradeoff: bool,
    /// When to stop.
    pub limits: Limits,
}
