//! Which spots count for a rule, and in which of its periods.

use crate::support::distinct;
use crate::timetable::domains::spots::{NONE, Spot, Spots};
use crate::{Per, Rulebook, Span, Time, Times};

/// The part of a row that must meet a rule's times for the row to count.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Part {
    Start,
    Shown,
    Held,
}

impl Part {
    fn end(self, spot: &Spot) -> Time {
        match self {
            Self::Start => spot.start + 1,
            Self::Shown => spot.extent.end,
            Self::Held => spot.extent.held_until,
        }
    }
}

/// Periods are numbered from 0, in order of time.
pub(crate) struct Periods {
    of_spot: Vec<u32>,
    pub count: usize,
}

impl Periods {
    pub fn new(spots: &Spots, rulebook: &Rulebook, per: Per, during: Option<&Times>, part: Part) -> Self {
        let period = |spot: &Spot| {
            let span = Span { start: spot.start, end: part.end(spot) };
            let counts = during.is_none_or(|during| during.meets(rulebook.days.as_ref(), span));
            counts.then(|| rulebook.period_of(per, spot.day))
        };
        let periods: Vec<Option<i64>> = spots.list.iter().map(period).collect();
        let known = distinct(periods.iter().flatten());
        let number =
            |period: &Option<i64>| period.map_or(NONE, |own| known.partition_point(|&&other| other < own) as u32);
        Self { of_spot: periods.iter().map(number).collect(), count: known.len() }
    }

    /// `None` if the spot does not count.
    #[inline]
    pub fn of(&self, spot: u32) -> Option<usize> {
        Some(self.of_spot[spot as usize]).filter(|&period| period != NONE).map(|period| period as usize)
    }
}
