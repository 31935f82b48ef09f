//! Which spots count for a rule, and in which of its periods.

use crate::problem::periods::{Division, PeriodKey};
use crate::support::distinct;
use crate::timetable::domains::spots::{NONE, Spot, Spots};
use crate::{Rulebook, Span, Time, Times};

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

/// All that the periods of a rule depend on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Scheme<'a> {
    pub division: Division,
    /// Whether each period is cut further, into its days.
    pub is_by_day: bool,
    pub during: Option<&'a Times>,
    pub part: Part,
    /// Whether the planned periods count even if they are empty.
    pub everyone: bool,
}

impl Scheme<'_> {
    pub const WHOLE_PLAN: Self =
        Self { division: Division::Plan, is_by_day: false, during: None, part: Part::Held, everyone: false };

    pub fn by_day(self) -> Self {
        match self.division {
            Division::Plan | Division::Days | Division::Weeks => {
                Self { division: Division::Days, everyone: false, ..self }
            }
            _ => Self { is_by_day: true, everyone: false, ..self },
        }
    }
}

/// Periods are numbered from 0. Those of the calendar are in order of time.
pub(crate) struct Periods {
    of_spot: Vec<u32>,
    pub count: usize,
    /// For each, whether it counts even if it is empty.
    pub always_count: Vec<bool>,
}

impl Periods {
    pub fn new(spots: &Spots, rulebook: &Rulebook, scheme: Scheme) -> Self {
        let Scheme { division, is_by_day, during, part, everyone } = scheme;
        let period = |spot: &Spot| {
            let span = Span { start: spot.start, end: part.end(spot) };
            during.is_none_or(|during| during.meets(rulebook.days.as_ref(), span)).then_some(())?;
            Some((if is_by_day { spot.day } else { 0 }, rulebook.period_of(division, spot.start, spot.venue as usize)?))
        };
        let periods: Vec<Option<(i64, PeriodKey)>> = spots.list.iter().map(period).collect();
        let planned = if everyone { rulebook.planned_periods(division, during) } else { Vec::new() };
        let planned: Vec<(i64, PeriodKey)> = planned.into_iter().map(|(key, _)| (0, key)).collect();

        let known = distinct(periods.iter().flatten().chain(&planned));
        let number =
            |period: &Option<_>| period.map_or(NONE, |own| known.partition_point(|&&other| other < own) as u32);
        Self {
            of_spot: periods.iter().map(number).collect(),
            count: known.len(),
            always_count: known.iter().map(|key| planned.binary_search(key).is_ok()).collect(),
        }
    }

    /// `None` if the spot does not count.
    #[inline]
    pub fn of(&self, spot: u32) -> Option<usize> {
        Some(self.of_spot[spot as usize]).filter(|&period| period != NONE).map(|period| period as usize)
    }

    /// Lists the different pairs of a period and a key that the spots have, in order, and tells each spot its own.
    pub fn keyed<K: Ord + Copy>(&self, spots: &Spots, key_of: impl Fn(&Spot) -> K) -> (Vec<(u32, K)>, Vec<u32>) {
        let keys = || self.of_spot.iter().copied().zip(spots.list.iter().map(&key_of));
        let known = distinct(keys().filter(|&(period, _)| period != NONE));
        let of_spot = keys().map(|own| known.partition_point(|&other| other < own) as u32).collect();
        (known, of_spot)
    }
}
