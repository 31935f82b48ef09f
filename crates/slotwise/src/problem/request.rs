//! The one view of a problem of `assign` or `fit`: a booking is a job whose window leaves no choice.

use super::links::{self, NO_LINKS};
use super::soundness;
use super::wishes::{self, NO_WISHES};
use crate::{Error, Links, MOST_ROWS, MOST_VALUE, Needs, Per, Placement, Rulebook, Stock, Time, Value, Wishes};
use std::ops::Range;

/// The seats of all resources of a divisible row can then be added up.
const MOST_SEATS: i64 = 1 << 40;

/// A window as the user states it.
#[derive(Clone, Copy)]
pub(crate) struct Opening {
    pub earliest: Time,
    pub deadline: Time,
    pub needs: Option<usize>,
}

/// Everything about a booking or job except its windows.
#[derive(Clone, Copy)]
pub(crate) struct Terms {
    pub duration: Time,
    pub before: Time,
    pub after: Time,
    pub value: Value,
    pub required: bool,
}

/// The windows of a row.
pub(crate) struct Openings<'a> {
    pub request: &'a dyn Request,
    pub row: usize,
    pub indices: Range<usize>,
}

impl Iterator for Openings<'_> {
    type Item = Opening;

    #[inline]
    fn next(&mut self) -> Option<Opening> {
        self.indices.next().map(|index| self.request.opening(self.row, index))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.indices.size_hint()
    }
}

impl ExactSizeIterator for Openings<'_> {}

/// A problem of either verb.
pub(crate) trait Request: Sync {
    fn has_fixed_times(&self) -> bool;
    fn stock(&self) -> &Stock;
    fn needs(&self) -> &[Needs];
    fn links(&self) -> &[Links];
    fn wishes(&self) -> &[Wishes];
    fn rulebook(&self) -> &Rulebook;
    fn is_upgrade(&self, placed: &Placement) -> bool;
    fn require(&mut self, row: usize);
    fn parts_mut(&mut self) -> (&mut Stock, &mut [Links], &mut Rulebook);
    fn len(&self) -> usize;
    /// A duration that does not fit 64 bits is given as -1.
    fn terms(&self, row: usize) -> Terms;
    fn openings(&self, row: usize) -> Openings<'_>;
    fn opening(&self, row: usize, index: usize) -> Opening;

    /// Until when a row holds its people from a place, and but for its buffers its resources. The resource is one of its
    /// own, and no member of a pool.
    fn held_until(&self, placed: &Placement) -> Time {
        self.end(placed)
    }

    /// When it ends, as it is shown.
    fn end(&self, placed: &Placement) -> Time {
        placed.start.saturating_add(self.terms(placed.row).duration)
    }

    /// Orders rows by how long they hold their people from one start: by their slots, and then by their duration.
    fn hold(&self, row: usize) -> (usize, Time) {
        (1, self.terms(row).duration)
    }

    /// The size that it asks for: that of its first window which asks for any.
    fn size(&self, row: usize) -> Option<i64> {
        self.openings(row).find_map(|opening| self.needs()[opening.needs?].size)
    }

    fn largest_size(&self, row: usize) -> Option<i64> {
        let sizes = self.openings(row).filter_map(|opening| self.needs()[opening.needs?].size);
        sizes.filter(|&size| size > 0).max()
    }

    /// What it takes of a shared resource.
    fn load(&self, row: usize) -> i64 {
        self.largest_size(row).or(self.stock().default_size).unwrap_or(1).max(1)
    }

    /// The seats that it needs in all, if it may be divided over several resources.
    fn seats(&self, row: usize) -> Option<i64> {
        self.links_of(row).is_divisible.then(|| self.largest_size(row)).flatten()
    }

    /// Whether a plan has just one placement of it, beside the members of pools.
    fn takes_one(&self, row: usize) -> bool {
        self.links_of(row).quantity == 1 && self.seats(row).is_none()
    }

    /// Whether any resource is shared, has parts or is in a pool, or any row asks for one that is or is divisible.
    fn has_loads(&self) -> bool {
        self.stock().has_loads() || self.links().iter().any(|links| !links.also.is_empty() || links.is_divisible)
    }

    fn has_blocks(&self) -> bool {
        self.links().iter().any(|links| links.together.is_some())
    }

    /// Whether a placement is that of a row's resource, and not of a member of a pool.
    fn is_unit(&self, placed: &Placement) -> bool {
        self.stock().resources[placed.resource].pool.is_none()
    }

    /// The start that has no delay. A booking has no other time than its own, and so no target.
    fn target(&self, _row: usize) -> Option<Time> {
        None
    }

    fn links_of(&self, row: usize) -> &Links {
        self.links().get(row).unwrap_or(&NO_LINKS)
    }

    fn wishes_of(&self, row: usize) -> &Wishes {
        self.wishes().get(row).unwrap_or(&NO_WISHES)
    }

    fn is_linked(&self) -> bool {
        self.links().iter().any(|links| *links != NO_LINKS)
    }

    /// Whether upgrades are judged by the window that a row runs in, and not by its first.
    fn grades_by_window(&self) -> bool {
        true
    }

    /// A booking's time is the user's to change, so an old placement of it stands for the same resource at its new
    /// time.
    fn at_own_time(&self, placed: Placement) -> Placement {
        let own = self.openings(placed.row).next().filter(|_| self.has_fixed_times());
        Placement { start: own.map_or(placed.start, |opening| opening.earliest), ..placed }
    }

    fn validate(&self) -> Result<(), Error> {
        Error::limit_rows(self.len(), MOST_ROWS)?;
        self.stock().validate(self.needs())?;
        self.stock().validate_people()?;
        links::validate(self.links(), self.len(), self.stock())?;
        wishes::validate(self.wishes(), self.len(), self.stock())?;
        let (mut total, mut longest): (Value, Time) = (0, 0);
        for row in 0..self.len() {
            let Terms { duration, before, after, value, .. } = self.terms(row);
            if before < 0 || after < 0 || value < 0 {
                return Err(Error::Negative { row });
            }
            let tail = after.checked_add(self.stock().gap);
            let mut fits = tail.and_then(|tail| tail.checked_add(before)?.checked_add(duration)).is_some();
            for Opening { earliest, deadline, needs } in self.openings(row) {
                if deadline < earliest {
                    return Err(Error::EmptySpan { row });
                }
                needs.map_or(Ok(()), |index| Error::limit_index("set of needs", index, self.needs().len()))?;
                fits &= earliest.checked_sub(before).and(tail).and_then(|tail| deadline.checked_add(tail)).is_some();
            }
            if self.seats(row) > Some(MOST_SEATS) {
                return Err(Error::BadQuantity { row });
            }
            longest = longest.max(duration);
            match duration {
                0 => return Err(Error::EmptySpan { row }),
                _ if duration < 0 || !fits => return Err(Error::TimeOverflow { row }),
                _ => total = total.saturating_add(value),
            }
        }
        soundness::validate(self.rulebook(), self.len(), longest, self.stock())?;
        let Rulebook { periods, rules, .. } = self.rulebook();
        if self.has_fixed_times() && (!periods.is_empty() || rules.iter().any(|rule| rule.per == Per::Slot)) {
            return Err(Error::BadStarts);
        }
        if total > MOST_VALUE { Err(Error::ValueOverflow) } else { Ok(()) }
    }
}
