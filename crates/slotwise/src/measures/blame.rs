//! Widens the placements that break a rule to others that would break it too, so that a search can branch on them.

use crate::problem::fit::Problem;
use crate::{Breach, Group, Per, Placement, Rule, Span, Time};

const ANY_START: Span = Span { start: Time::MIN, end: Time::MAX };

/// A row with some start of these, and on this resource if one is named.
#[derive(Clone, Copy)]
pub(crate) struct Scope {
    pub row: usize,
    pub starts: Span,
    pub resource: Option<usize>,
}

/// A rule is broken if each row is within its scope.
pub(crate) type Nogood = Vec<Scope>;

/// A breach in a plan without slots.
pub(crate) struct Blamed<'a> {
    pub problem: &'a Problem,
    pub rule: &'a Rule,
    pub group: &'a Group,
    pub breach: &'a Breach,
    pub plan: &'a [Placement],
}

impl Blamed<'_> {
    fn units_of(&self, row: usize) -> &[Placement] {
        let units = &self.plan[self.plan.partition_point(|placed| placed.row < row)..];
        &units[..units.partition_point(|placed| placed.row == row)]
    }

    pub fn start_of(&self, row: usize) -> Time {
        self.units_of(row)[0].start
    }

    /// Each row within the starts that `widened` gives for it and its own, as far as it still counts for the same
    /// period.
    pub fn within(&self, widened: impl Fn(usize, Time) -> Span) -> Nogood {
        let scope = |&row: &usize| {
            let start = self.start_of(row);
            let counted = if self.rule.during.is_some() {
                Span { start, end: start + 1 }
            } else {
                self.period_of(self.rule.per, start)
            };
            Scope { row, starts: counted.overlap(widened(row, start)), resource: self.group.resource }
        };
        self.breach.rows.iter().map(scope).collect()
    }

    /// Each row at its very start.
    pub fn exactly(&self) -> Nogood {
        self.within(|_, start| Span { start, end: start + 1 })
    }

    pub fn on_their_days(&self) -> Nogood {
        self.within(|_, start| self.period_of(Per::Day, start))
    }

    pub fn at_any_time(&self) -> Nogood {
        self.within(|_, _| ANY_START)
    }

    /// Each row on each of its resources that count, at any time.
    pub fn on_their_resources(&self) -> Nogood {
        let on_each = |scope: Scope| {
            let resources = self.units_of(scope.row).iter().map(|placed| Some(placed.resource));
            let counted = resources.filter(move |&resource| scope.resource.is_none() || scope.resource == resource);
            counted.map(move |resource| Scope { resource, ..scope })
        };
        self.at_any_time().into_iter().flat_map(on_each).collect()
    }

    fn period_of(&self, per: Per, time: Time) -> Span {
        self.problem.rulebook.days.as_ref().map_or(ANY_START, |days| {
            let day = days.day_of(time);
            let (first, length) = match per {
                Per::Plan => return ANY_START,
                // Periods and slots need slots, which the plan has not. Days running are made of days.
                Per::Day | Per::RunningDays | Per::Period | Per::Slot => (day, 1),
                Per::Week => (days.monday_of(day), 7),
            };
            Span { start: days.midnight(first), end: days.midnight(first.saturating_add(length)) }
        })
    }
}
