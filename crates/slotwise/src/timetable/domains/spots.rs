//! Time as a timetable sees it: a list of moments at which something may start.

use crate::problem::rulebook::Extent;
use crate::support::distinct;
use crate::{Rulebook, Span, Time};
use std::ops::Range;
use std::sync::Arc;

/// An index that points at nothing.
pub(crate) const NONE: u32 = u32::MAX;

/// Where an item is: a spot, and a class of resources.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    pub spot: u32,
    pub class: u32,
}

impl Place {
    pub const NOWHERE: Self = Self { spot: NONE, class: NONE };

    #[inline]
    pub fn is_somewhere(self) -> bool {
        self.spot != NONE
    }
}

/// The classes in which an item counts, in order. With none, it counts in any.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Classes(pub Arc<[u32]>);

impl Classes {
    pub fn is_any(&self) -> bool {
        self.0.is_empty()
    }

    pub fn only(&self) -> Option<u32> {
        if let [only] = self.0[..] { Some(only) } else { None }
    }

    #[inline]
    pub fn admit(&self, class: u32) -> bool {
        self.is_any() || self.0.binary_search(&class).is_ok()
    }
}

/// A spot that an item could have alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Offer {
    pub spot: u32,
    /// The number of a set of classes.
    pub set: u32,
}

/// Two stretches of time overlap if one holds the beginning of the other. So the beginnings are all the *cells* that
/// a person or a resource needs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Cells {
    pub from: u32,
    pub to: u32,
}

impl Cells {
    /// Those of the `beginnings` that lie in the span.
    pub fn of(beginnings: &[Time], span: Span) -> Self {
        let index = |time: Time| beginnings.partition_point(|&own| own < time) as u32;
        Self { from: index(span.start), to: index(span.end) }
    }

    #[inline]
    pub fn range(self) -> Range<usize> {
        self.from as usize..self.to as usize
    }

    #[inline]
    pub fn meets(self, other: Self) -> bool {
        self.from < other.to && other.from < self.to
    }
}

/// All that the time of a row decides.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Timing {
    pub start: Time,
    pub extent: Extent,
    pub before: Time,
    pub after: Time,
    /// The first resource that has these slots in these periods. It is 0 unless resources have slots of their own.
    pub venue: u32,
}

/// One start for the rows of one length, in the slots of one venue.
pub(crate) struct Spot {
    /// The moments at which its people can start nothing else. The first is its own.
    pub attended: Cells,
    /// The same for its resource, among the times at which a resource may be taken.
    pub held: Cells,
    pub start: Time,
    pub extent: Extent,
    /// With the buffers and the gap.
    pub held_span: Span,
    pub day: i64,
    pub venue: u32,
}

impl Spot {
    #[inline]
    pub fn moment(&self) -> u32 {
        self.attended.from
    }

    /// What the items of one row have in common.
    pub fn sitting(&self) -> (u32, u32) {
        (self.moment(), self.venue)
    }

    /// To the end of its last slot.
    pub fn span(&self) -> Span {
        Span { start: self.start, end: self.extent.held_until }
    }
}

pub(crate) struct Spots {
    pub list: Vec<Spot>,
    /// Every start, in order.
    pub moments: Vec<Time>,
    /// How many cells a resource has.
    pub resource_cells: usize,
}

impl Spots {
    pub fn new(timings: &[Timing], gap: Time, rulebook: &Rulebook) -> Self {
        let moments = distinct(timings.iter().map(|timing| timing.start));
        let takings = distinct(timings.iter().map(|timing| timing.start - timing.before));
        let spot = |&Timing { start, extent, before, after, venue }: &Timing| {
            let free_again = extent.held_until.saturating_add(gap);
            let held_span = Span { start: start - before, end: free_again.saturating_add(after) };
            let attended = Cells::of(&moments, Span { start, end: free_again });
            Spot {
                attended,
                held: Cells::of(&takings, held_span),
                start,
                extent,
                held_span,
                day: rulebook.day_of(start),
                venue,
            }
        };
        Self { list: timings.iter().map(spot).collect(), resource_cells: takings.len(), moments }
    }

    #[inline]
    pub fn get(&self, spot: u32) -> &Spot {
        &self.list[spot as usize]
    }

    /// From the first start to the last end.
    pub fn horizon(&self) -> Span {
        self.list.iter().map(Spot::span).reduce(Span::hull).unwrap_or(Span { start: 0, end: 0 })
    }
}
