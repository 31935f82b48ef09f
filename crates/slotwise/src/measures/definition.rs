//! What a measure must say about itself. No fact has a default, since a wrong one makes a false proof.

use super::adder::Adder;
use super::blame::{Blamed, Nogood};
use crate::{Group, Rule};

pub(crate) struct Definition {
    pub figure: Figure,
    pub minds: Minds,
    /// Whether leaving a row out can never make a group miss its limits by more.
    pub holds_for_fewer_rows: fn(&Rule, &Group) -> bool,
    /// Whether a group is no worse off if every start is rounded down to a grain that divides all times and limits.
    /// Rounding keeps each row's day, and every "at least so far" or "at most so far" between two starts; but rows may
    /// come to touch that did not, and cease to overlap each other or the rule's times.
    pub survives_rounding: fn(&Rule, &Group) -> bool,
    /// Placements that break the rule in every plan that has them all. It is asked only of a group that holds for fewer
    /// rows, and [`Blamed::exactly`] is then always right. The wider they are, the sooner branching ends.
    pub blame: fn(&Blamed) -> Nogood,
    /// Puts the groups of a rule on a board, by the counts in `timetable/terms`.
    pub add: fn(&mut Adder),
}

/// What its limits are.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Figure {
    /// A number from 0 up that is never above that of the group's rows.
    CountWithinRows,
    /// Any other number.
    Number,
    /// A length of time.
    Time,
    /// One that is counted from midnight.
    TimeOfDay,
}

impl Figure {
    pub fn is_time(self) -> bool {
        matches!(self, Self::Time | Self::TimeOfDay)
    }
}

/// What it must know of a row's resource, beside what its rule [looks at](Rule::of).
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Minds {
    Nothing,
    Size,
    /// Which of several like ones it is.
    Identity,
}

/// Whether the group has no least that a figure from 0 up could miss.
pub(super) fn has_no_least(group: &Group) -> bool {
    group.least.is_none_or(|least| least == 0)
}

/// Whether the figure must be 0.
pub(super) fn is_forbidden(rule: &Rule, group: &Group) -> bool {
    has_no_least(group) && group.most == Some(0) && rule.weight.is_none()
}
